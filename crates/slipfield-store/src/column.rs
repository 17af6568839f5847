//! One named column, and how its values pass between records and storage.

use crate::Record;
use crate::netcdf::Label;

pub struct Column {
    pub label: Label<'static>,
    pub access: Access,
    pub needs: Needs,
}

/// What a point must have for a column to be written. A list has one value for each material, time or slide.
#[derive(Clone, Copy, PartialEq)]
pub enum Needs {
    Nothing,
    Materials,
    Flow,
    Times,
    Shaking,
    Survival,
    Solid,
    Slides,
}

/// A column's type, with the way to its place in a record.
#[derive(Clone, Copy)]
pub enum Access {
    Real {
        get: fn(&Record) -> f64,
        set: fn(&mut Record, f64),
    },
    Count {
        get: fn(&Record) -> u32,
        set: fn(&mut Record, u32),
    },
    /// `set` gives none for a flag that has no meaning.
    Flag {
        meanings: &'static [&'static str],
        get: fn(&Record) -> u8,
        set: fn(&mut Record, u8) -> Option<()>,
    },
    /// Several values. A record with none is stored as NaN.
    List {
        get: fn(&Record) -> &[f32],
        set: fn(&mut Record, Vec<f32>),
    },
}

/// A column of consecutive records.
pub enum Values {
    Real(Vec<f64>),
    Count(Vec<u32>),
    Flag(Vec<u8>),
    /// Record by record.
    List(Vec<f32>),
}

impl Column {
    /// The longest of its lists in these records; zero if it holds no lists.
    pub fn width(&self, records: &[Record]) -> usize {
        let Access::List { get, .. } = self.access else { return 0 };
        records.iter().map(|record| get(record).len()).max().unwrap_or(0)
    }

    /// Lists are filled out to `width`.
    pub fn gather(&self, records: &[Record], width: usize) -> Values {
        match self.access {
            Access::Real { get, .. } => Values::Real(records.iter().map(get).collect()),
            Access::Count { get, .. } => Values::Count(records.iter().map(get).collect()),
            Access::Flag { get, .. } => Values::Flag(records.iter().map(get).collect()),
            Access::List { get, .. } => {
                let mut values = vec![f32::NAN; records.len() * width];
                for (row, record) in values.chunks_mut(width.max(1)).zip(records) {
                    row.iter_mut().zip(get(record)).for_each(|(place, value)| *place = *value);
                }
                Values::List(values)
            }
        }
    }

    /// None if the values are not this column's kind, are too few or too many, or hold an unknown flag.
    pub fn scatter(&self, values: Values, records: &mut [Record]) -> Option<()> {
        let count = records.len();
        let rows = records.iter_mut();
        match (self.access, values) {
            (Access::Real { set, .. }, Values::Real(values)) if values.len() == count => {
                rows.zip(values).for_each(|(record, value)| set(record, value));
            }
            (Access::Count { set, .. }, Values::Count(values)) if values.len() == count => {
                rows.zip(values).for_each(|(record, value)| set(record, value));
            }
            (Access::Flag { set, .. }, Values::Flag(flags)) if flags.len() == count => {
                rows.zip(flags).try_for_each(|(record, flag)| set(record, flag))?;
            }
            (Access::List { set, .. }, Values::List(values))
                if values.len().is_multiple_of(count) =>
            {
                for (record, row) in rows.zip(values.chunks((values.len() / count.max(1)).max(1))) {
                    if !row.iter().all(|value| value.is_nan()) {
                        set(record, row.into());
                    }
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// Whether every record has the default here, to the bit.
    pub fn is_blank(&self, records: &[Record]) -> bool {
        let blank = Record::default();
        let mut records = records.iter();
        match self.access {
            Access::Real { get, .. } => {
                records.all(|record| get(record).to_bits() == get(&blank).to_bits())
            }
            Access::Count { get, .. } => records.all(|record| get(record) == get(&blank)),
            Access::Flag { get, .. } => records.all(|record| get(record) == get(&blank)),
            Access::List { get, .. } => records.all(|record| get(record).is_empty()),
        }
    }
}
