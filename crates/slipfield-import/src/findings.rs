//! What an import has to tell its user.

use slipfield_input::{Item, Unused};

/// The losses, gaps and notes of an import. A loss changes the other program's answer, and stops
/// the import. A note does neither.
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

    /// Reports all that the reader did not use. An entity that is drawn and not read is a loss.
    pub fn account_for(&mut self, Unused { relevant, harmless }: Unused) {
        let (hidden, shown): (Vec<_>, Vec<_>) =
            relevant.into_iter().partition(|(item, _)| *item == Item::Hidden);
        let (drawn, others): (Vec<_>, Vec<_>) =
            shown.into_iter().partition(|(item, _)| *item == Item::Entity);
        if let Some(items) = Unused::phrase(&drawn) {
            self.lose("Left out", format!("{items}. Explode blocks and turn the rest into polylines, or name the layers to read with --layers"));
        }
        self.gaps.extend(
            Unused::phrase(&others)
                .map(|items| format!("Not used, though it may matter: {items}.")),
        );
        self.notes.extend(
            Unused::phrase(&[hidden, harmless].concat()).map(|items| format!("Not used: {items}.")),
        );
    }

    pub fn note(&mut self, place: &str, what: impl std::fmt::Display) {
        self.notes.push(format!("{place}: {what}."));
    }
}
