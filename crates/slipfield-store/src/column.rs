//! One named column, and how its values pass between outcomes and storage.

use slipfield_outcome::Outcome;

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
        get: fn(&Outcome) -> f64,
        set: fn(&mut Outcome, f64),
    },
    Count {
        get: fn(&Outcome) -> u32,
        set: fn(&mut Outcome, u32),
    },
    /// `set` gives none for a flag that has no meaning.
    Flag {
        meanings: &'static [&'static str],
        get: fn(&Outcome) -> u8,
        set: fn(&mut Outcome, u8) -> Option<()>,
    },
    /// Several values. An outcome with none is stored as NaN.
    List {
        get: fn(&Outcome) -> &[f32],
        set: fn(&mut Outcome, Vec<f32>),
    },
}

/// A column of consecutive outcomes.
pub enum Values {
    Real(Vec<f64>),
    Count(Vec<u32>),
    Flag(Vec<u8>),
    /// Record by outcome.
    List(Vec<f32>),
}

impl Column {
    /// The longest of its lists in these outcomes; zero if it holds no lists.
    pub fn width(&self, outcomes: &[Outcome]) -> usize {
        let Access::List { get, .. } = self.access else { return 0 };
        outcomes.iter().map(|outcome| get(outcome).len()).max().unwrap_or(0)
    }

    /// Lists are filled out to `width`.
    pub fn gather(&self, outcomes: &[Outcome], width: usize) -> Values {
        match self.access {
            Access::Real { get, .. } => Values::Real(outcomes.iter().map(get).collect()),
            Access::Count { get, .. } => Values::Count(outcomes.iter().map(get).collect()),
            Access::Flag { get, .. } => Values::Flag(outcomes.iter().map(get).collect()),
            Access::List { get, .. } => {
                let mut values = vec![f32::NAN; outcomes.len() * width];
                for (row, outcome) in values.chunks_mut(width.max(1)).zip(outcomes) {
                    row.iter_mut().zip(get(outcome)).for_each(|(place, value)| *place = *value);
                }
                Values::List(values)
            }
        }
    }

    /// None if the values are not this column's kind, are too few or too many, or hold an unknown flag.
    pub fn scatter(&self, values: Values, outcomes: &mut [Outcome]) -> Option<()> {
        let count = outcomes.len();
        let rows = outcomes.iter_mut();
        match (self.access, values) {
            (Access::Real { set, .. }, Values::Real(values)) if values.len() == count => {
                rows.zip(values).for_each(|(outcome, value)| set(outcome, value));
            }
            (Access::Count { set, .. }, Values::Count(values)) if values.len() == count => {
                rows.zip(values).for_each(|(outcome, value)| set(outcome, value));
            }
            (Access::Flag { set, .. }, Values::Flag(flags)) if flags.len() == count => {
                rows.zip(flags).try_for_each(|(outcome, flag)| set(outcome, flag))?;
            }
            (Access::List { set, .. }, Values::List(values))
                if values.len().is_multiple_of(count) =>
            {
                for (outcome, row) in rows.zip(values.chunks((values.len() / count.max(1)).max(1)))
                {
                    if !row.iter().all(|value| value.is_nan()) {
                        set(outcome, row.into());
                    }
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// Whether every outcome has the default here, to the bit.
    pub fn is_blank(&self, outcomes: &[Outcome]) -> bool {
        let blank = Outcome::default();
        let mut outcomes = outcomes.iter();
        match self.access {
            Access::Real { get, .. } => {
                outcomes.all(|outcome| get(outcome).to_bits() == get(&blank).to_bits())
            }
            Access::Count { get, .. } => outcomes.all(|outcome| get(outcome) == get(&blank)),
            Access::Flag { get, .. } => outcomes.all(|outcome| get(outcome) == get(&blank)),
            Access::List { get, .. } => outcomes.all(|outcome| get(outcome).is_empty()),
        }
    }
}
