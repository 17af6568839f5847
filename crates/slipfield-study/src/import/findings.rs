//! What an import has to tell its user.

/// A loss changes the other program's answer, and stops the import. A note does neither.
#[derive(Debug, Default)]
pub struct Findings {
    pub losses: Vec<String>,
    /// What the file does not say, and the study has made up. Results warn of these, as of losses.
    pub gaps: Vec<String>,
    pub notes: Vec<String>,
}

impl Findings {
    pub fn lose(&mut self, place: &str, what: impl std::fmt::Display) {
        let loss = format!("{place}: {what}.");
        if !self.losses.contains(&loss) {
            self.losses.push(loss);
        }
    }

    pub fn note(&mut self, place: &str, what: impl std::fmt::Display) {
        self.notes.push(format!("{place}: {what}."));
    }
}
