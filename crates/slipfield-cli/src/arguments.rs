//! The arguments that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;
use slipfield::Study;

use crate::failure::{Failure, print, printable};

#[derive(Args)]
pub struct StudyFile {
    /// The study file, or - for standard input
    #[arg(value_name = "STUDY")]
    pub path: PathBuf,
    /// Change one value of the study, by its dotted path; `null` removes it. May be repeated
    #[arg(long = "set", value_name = "PATH=VALUE")]
    pub settings: Vec<String>,
}

impl StudyFile {
    pub fn read(&self) -> Result<Study, slipfield::Error> {
        if self.is_piped() {
            return Study::from_reader(std::io::stdin(), &borrowed(&self.settings));
        }
        Study::from_file(&self.path, &borrowed(&self.settings))
    }

    fn is_piped(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    pub fn sibling(&self, ending: &str) -> PathBuf {
        sibling(if self.is_piped() { Path::new("study") } else { &self.path }, ending)
    }
}

#[derive(Args)]
pub struct Format {
    /// Print JSON in place of a table
    #[arg(long)]
    pub json: bool,
}

impl Format {
    pub fn show<T: Serialize>(
        &self,
        result: &T,
        table: impl Fn(&T) -> String,
    ) -> Result<(), Failure> {
        if self.json {
            print(&serde_json::to_string_pretty(result).map_err(Failure::fault)?)
        } else {
            print(&printable(&table(result)))
        }
    }
}

/// An input's name with another ending, in the current folder.
pub fn sibling(input: &Path, ending: &str) -> PathBuf {
    let mut name = input.file_stem().unwrap_or_default().to_owned();
    name.push(ending);
    name.into()
}

pub fn borrowed(settings: &[String]) -> Vec<&str> {
    settings.iter().map(String::as_str).collect()
}

/// Reads `COUNT` numbers that stand between commas.
pub fn numbers<const COUNT: usize>(text: &str) -> Result<[f64; COUNT], String> {
    let number = |word: &str| word.trim().parse().ok().filter(|value: &f64| value.is_finite());
    let all: Option<Vec<f64>> = text.split(',').map(number).collect();
    all.and_then(|all| all.try_into().ok()).ok_or_else(|| match COUNT {
        1 => "expected a number".into(),
        _ => format!("expected {COUNT} numbers with decimal points, between commas"),
    })
}
