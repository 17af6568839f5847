//! Numbers as a Fortran program reads them.

/// The most values that are read, which leaves room for a soil's number in each element of the
/// largest mesh.
const MOST_WORDS: usize = 2 * slipfield_mesh::MAX_ELEMENTS;

/// Fortran's list-directed input: values separated by spaces or commas, `3*1` for a repeat, `d` for
/// `e`. Labels in quotes are passed over.
pub struct Numbers {
    /// The words that are left, the last first, each with its line number.
    words: Vec<(usize, String)>,
    last_line: usize,
}

impl Numbers {
    pub fn new(text: &str) -> Self {
        let mut words = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            for word in without_labels(line)
                .split(['!', '/'])
                .next()
                .unwrap_or_default()
                .split(|letter: char| letter.is_whitespace() || letter == ',')
                .filter(|word| !word.is_empty())
            {
                let (repeats, word) = word
                    .split_once('*')
                    .and_then(|(count, word)| Some((count.parse::<usize>().ok()?, word)))
                    .unwrap_or((1, word));
                words.extend(std::iter::repeat_n(
                    (number, word.to_string()),
                    repeats.min(MOST_WORDS.saturating_sub(words.len())),
                ));
            }
        }
        words.reverse();
        Self { words, last_line: text.lines().count() }
    }

    pub fn line_of_next_number(&self) -> Option<usize> {
        self.words.iter().rev().find(|(_, word)| fortran_number(word).is_some()).map(|word| word.0)
    }

    pub fn real(&mut self, name: &str) -> Result<f64, String> {
        self.within(name, f64::MIN..=f64::MAX)
    }

    pub fn within(
        &mut self,
        name: &str,
        range: std::ops::RangeInclusive<f64>,
    ) -> Result<f64, String> {
        let (line, word) = self.words.pop().ok_or_else(|| format!("line {}: the file ends before {name}, so it is cut off, or is not a data file of program 6.4 or Slope64", self.last_line))?;
        let value = fortran_number(&word).filter(|value| range.contains(value));
        value.ok_or_else(|| {
            format!(
                "line {line}: \"{}\" is not a possible value of {name}",
                word.chars().take(30).collect::<String>()
            )
        })
    }

    pub fn count(&mut self, name: &str, [least, most]: [usize; 2]) -> Result<usize, String> {
        let line = self.words.last().map_or(0, |word| word.0);
        let value =
            self.within(&format!("{name} (from {least} to {most})"), least as f64..=most as f64)?;
        if value.fract() == 0.0 {
            Ok(value as usize)
        } else {
            Err(format!("line {line}: {name} must be a whole number, not {value}"))
        }
    }
}

pub fn fortran_number(word: &str) -> Option<f64> {
    word.to_lowercase().replace('d', "e").parse().ok().filter(|value: &f64| value.is_finite())
}

fn without_labels(line: &str) -> String {
    let mut open = None;
    let keep = |letter: char| {
        let is_outside = open.is_none();
        if is_outside && ['"', '\''].contains(&letter) {
            open = Some(letter);
        } else if open == Some(letter) {
            open = None;
        }
        if is_outside && open.is_none() { letter } else { ' ' }
    };
    line.chars().map(keep).collect()
}
