//! Accounts for all that a file holds.
//!
//! A parser enters each sheet, group, column, remark or entity as it finds it, and its accessors mark
//! what a reader takes. Parsers need a [`Ledger`], and the only way to one is [`Ledger::around`], which
//! gives back whatever was not marked. So a reader need do nothing to name what it passes over.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use slipfield_notes::{Code, Note};

use crate::words::first_few;

/// A list names so many items of one kind, and counts the rest.
const MOST_NAMED: usize = 100;
const MOST_REMARKS: usize = 20;
/// A name or a remark is cut to so many letters.
const LONGEST_NAME: usize = 80;

/// A kind of thing that a file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Item {
    /// A sheet of a workbook.
    Sheet,
    /// A sheet, a row, a column or a layer that its file does not show.
    Hidden,
    /// A group of an AGS file, or a section of another.
    Group,
    /// A column of values.
    Column,
    /// A named value in a file's header.
    Entry,
    /// A row of a table.
    Row,
    /// A drawn object.
    Entity,
    /// Words for a person to read.
    Remark,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Status {
    Unused,
    /// Unused, and known to have no bearing on the result.
    Excused,
    Used,
}

/// A handle on one item in a ledger, which records whether it was used.
#[derive(Debug, Clone)]
pub struct Mark(Rc<Cell<Status>>);

impl Mark {
    /// Records that the reader has taken the item.
    pub fn used(&self) {
        self.0.set(Status::Used);
    }

    /// Records that the item cannot change the result. If it is not used, it is still named.
    pub fn excused(&self) {
        if !self.is_used() {
            self.0.set(Status::Excused);
        }
    }

    /// Whether the reader has taken the item.
    pub fn is_used(&self) -> bool {
        self.0.get() == Status::Used
    }
}

/// The items of a file that is being read.
pub struct Ledger(RefCell<Vec<(Item, String, Mark)>>);

impl Ledger {
    /// Calls `read` with a new ledger. Returns its result, and the items that it did not use.
    pub fn around<T, E>(read: impl FnOnce(&Ledger) -> Result<T, E>) -> Result<(T, Unused), E> {
        let ledger = Self(RefCell::default());
        let found = read(&ledger)?;
        let mut unused = Unused::default();
        for (item, name, mark) in ledger.0.take() {
            match mark.0.get() {
                Status::Unused => unused.relevant.push((item, name)),
                Status::Excused => unused.harmless.push((item, name)),
                Status::Used => {}
            }
        }
        Ok((found, unused))
    }

    /// Enters an item as unused. The `name` is how a user would find it in the file.
    pub fn enter(&self, item: Item, name: &str) -> Mark {
        let mark = Mark(Rc::new(Cell::new(Status::Unused)));
        self.0.borrow_mut().push((item, name.into(), mark.clone()));
        mark
    }
}

/// The items that a reader did not use.
#[derive(Debug, Clone, Default)]
#[must_use = "what was not used must be named to the user"]
pub struct Unused {
    /// Items that may bear on the result.
    pub relevant: Vec<(Item, String)>,
    /// Items that are known not to bear on the result.
    pub harmless: Vec<(Item, String)>,
}

impl Unused {
    /// A warning of the items that may bear on the result, and an assumption that names the others.
    pub fn notes(&self, file: &str, code: Code) -> Vec<Note> {
        let warning = Self::phrase(&self.relevant).map(|items| {
            code.warning(format!("Not used in {file}, though it may matter: {items}."))
        });
        let assumption = Self::phrase(&self.harmless)
            .map(|items| Note::assumption(format!("Not used in {file}: {items}.")));
        warning.into_iter().chain(assumption).collect()
    }

    /// A list of items by their kinds, as in "the columns A, B; the sheet C". `None` if there are
    /// no items.
    pub fn phrase(items: &[(Item, String)]) -> Option<String> {
        let mut kinds: BTreeMap<Item, (Vec<String>, HashSet<String>)> = BTreeMap::new();
        for (item, name) in items {
            let (names, seen) = kinds.entry(*item).or_default();
            // Remarks that differ only in their numbers would crowd out the others.
            let gist =
                name.replace(|letter: char| *item == Item::Remark && letter.is_numeric(), "");
            names.extend(seen.insert(gist).then(|| shown(*item, name)));
        }
        let phrase = |(item, (names, _)): (Item, (Vec<String>, _))| {
            let noun = item.nouns()[usize::from(names.len() > 1)];
            let most = if item == Item::Remark { MOST_REMARKS } else { MOST_NAMED };
            Some(format!("the {noun} {}", first_few(names, most, ", ")?))
        };
        first_few(kinds.into_iter().filter_map(phrase), usize::MAX, "; ")
    }
}

impl Item {
    fn nouns(self) -> [&'static str; 2] {
        match self {
            Self::Sheet => ["sheet", "sheets"],
            Self::Hidden => ["hidden", "hidden"],
            Self::Group => ["group", "groups"],
            Self::Column => ["column", "columns"],
            Self::Entry => ["entry", "entries"],
            Self::Row => ["row", "rows"],
            Self::Entity => ["object", "objects"],
            Self::Remark => ["remark", "remarks"],
        }
    }
}

fn shown(item: Item, name: &str) -> String {
    let letters = name.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let mut shown: String = letters.take(LONGEST_NAME).collect();
    shown.extend((name.chars().count() > LONGEST_NAME).then_some('…'));
    if item == Item::Remark { format!("\"{shown}\"") } else { shown }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_is_entered_and_not_used_is_named() {
        let read = |ledger: &Ledger| {
            let [first, second, _] = ["A", "B", "C"].map(|name| ledger.enter(Item::Column, name));
            first.used();
            first.excused();
            second.excused();
            ledger.enter(Item::Remark, "Mean 12");
            ledger.enter(Item::Remark, "Mean 14");
            Ok::<_, ()>(())
        };
        let ((), unused) = Ledger::around(read).expect("no fault");
        let texts: Vec<_> = unused
            .notes("a.csv", Code::ReadingsLeftOut)
            .into_iter()
            .map(|note| note.text)
            .collect();
        assert_eq!(
            texts,
            [
                "Not used in a.csv, though it may matter: the column C; the remark \"Mean 12\".",
                "Not used in a.csv: the column B."
            ]
        );
    }
}
