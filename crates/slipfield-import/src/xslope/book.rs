//! The workbook, and the version of its template, on which the places of its cells depend.

use slipfield_input::table::Grid;

use super::sheet::Sheet;

/// The range of template versions that xslope 1.1.2 reads.
const OLDEST_VERSION: u32 = 8;
const NEWEST_VERSION: u32 = 29;
/// xslope opens no workbook without these, so one that is missing may have been renamed.
const REQUIRED_SHEETS: [&str; 8] =
    ["main", "mat", "profile", "piezo", "dloads", "circles", "non-circ", "reinforce"];

/// The template's other sheets.
const OPTIONAL_SHEETS: [&str; 9] = [
    "plot",
    "polygon",
    "dloads (2)",
    "joints",
    "piles",
    "lloads",
    "seep bc",
    "seep bc (2)",
    "tseep",
];

const UNKNOWN_VERSION: &str =
    "slipfield does not know this version of the template; copy the model into a newer one";

#[derive(Clone, Copy)]
pub struct Book<'a> {
    pub grids: &'a [Grid],
    /// The template's version, or 0 if the workbook states none.
    pub version: u32,
}

impl<'a> Book<'a> {
    pub fn new(grids: &'a [Grid]) -> Result<Self, String> {
        let has = |name: &str| grids.iter().any(|grid| grid.name.eq_ignore_ascii_case(name));
        if !has("mat") {
            return Err("this workbook has no sheet \"mat\", so it is not xslope's".into());
        }
        let main = Sheet::find(grids, "main");
        let stated = main.at(3, 5);
        if main.beside("template version").is_some() && stated.is_blank() {
            return Err(stated.error(
                "the template's version belongs here; undo any move of this sheet's cells",
            ));
        }
        let version = stated.number().map_err(|_| stated.error(UNKNOWN_VERSION))?;
        let book = Self { grids, version: version.unwrap_or(0.0) as u32 };
        if book.version > NEWEST_VERSION {
            return Err(stated.error(format!(
                "the template is version {}, and the newest that slipfield knows is {NEWEST_VERSION}",
                book.version
            )));
        }
        match REQUIRED_SHEETS.iter().find(|name| book.has_known_layout() && !has(name)) {
            Some(name) => Err(format!("the sheet \"{name}\" of xslope's template is missing")),
            None => Ok(book),
        }
    }

    /// The sheets that the user has added, which xslope does not read.
    pub fn foreign_sheets(self) -> impl Iterator<Item = &'a Grid> {
        let is_own = |name: &str| {
            REQUIRED_SHEETS.iter().chain(&OPTIONAL_SHEETS).any(|own| own.eq_ignore_ascii_case(name))
        };
        self.grids.iter().filter(move |grid| self.has_known_layout() && !is_own(&grid.name))
    }

    pub fn sheet(self, name: &'a str) -> Sheet<'a> {
        Sheet::find(self.grids, name)
    }

    /// Whether the version fixes where the cells are. If not, they are found by their labels, and
    /// any value that is not understood is a loss.
    pub fn has_known_layout(self) -> bool {
        self.version >= OLDEST_VERSION
    }

    /// How many rows were inserted above a cell, given the version that inserted each.
    pub fn inserted(self, versions: &[u32]) -> usize {
        versions.iter().filter(|&&version| self.version >= version).count()
    }
}
