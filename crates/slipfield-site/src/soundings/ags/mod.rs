//! The cones, vanes and triaxial tests of an AGS file.

mod cones;
mod dictionary;
mod groups;
mod holes;
mod lines;
mod remoulding;
mod strength_tests;

use std::collections::BTreeMap;

use slipfield_input::Ledger;
use slipfield_notes::Note;

use super::sounding::{LineError, Sounding};
use groups::Groups;

/// The soundings so far, by the names of their locations.
#[derive(Default)]
struct Site(BTreeMap<String, Sounding>);

impl Site {
    fn at(&mut self, name: &str) -> &mut Sounding {
        self.0
            .entry(name.into())
            .or_insert_with(|| Sounding { name: name.into(), ..Sounding::default() })
    }
}

pub fn read(
    text: &str,
    ledger: &Ledger,
    notes: &mut Vec<Note>,
) -> Result<Vec<Sounding>, LineError> {
    let groups = Groups::read(text, ledger)?;
    let mut site = Site::default();
    cones::read(&groups, &mut site, ledger)?;
    strength_tests::read(&groups, &mut site, ledger, notes)?;
    holes::read(&groups, &mut site, ledger, notes)?;
    groups.check_headings()?;
    Ok(site.0.into_values().collect())
}
