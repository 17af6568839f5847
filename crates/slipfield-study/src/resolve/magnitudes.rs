//! The sizes of loads, shaking and supports, any of which may be random.

use slipfield_input::words::first_few;
use slipfield_notes::{Code, Note};
use slipfield_slope::Magnitude;

use super::quantity::Uncertain;
use crate::Problem;
use crate::spec::{GroupSpec, Quantity};

/// No force or stress is greater, in any unit.
pub const GREATEST: f64 = 1e12;

/// One that was given as a random value.
#[derive(Debug, Clone)]
pub struct RandomMagnitude {
    /// Its path under `slope`.
    pub name: String,
    /// What it scales, by its ratio to its mean.
    pub magnitude: Magnitude,
    /// Its distribution.
    pub value: Uncertain,
    /// The name of its group. The values of one group and one key share their random numbers.
    pub group: Option<String>,
    /// Whether it has the same draw in a survived state, as a support always has.
    pub is_permanent: bool,
}

/// What is found besides the values, while loads and supports are resolved.
#[derive(Default)]
pub struct Magnitudes {
    pub random: Vec<RandomMagnitude>,
    /// Cautions.
    pub notes: Vec<Note>,
    /// Each support that was cut off, with the part that is left.
    pub clipped: Vec<String>,
    /// The group of the support in hand.
    pub group: Option<GroupSpec>,
    /// Whether the load in hand is permanent.
    pub is_permanent: bool,
}

impl Magnitudes {
    /// The random values and their notes, which have one sentence for all the supports that were cut off.
    pub fn into_parts(mut self) -> (Vec<RandomMagnitude>, Vec<Note>) {
        const MOST_NAMED: usize = 3;
        if let Some(named) = first_few(&self.clipped, MOST_NAMED, "; ") {
            self.notes.push(Code::Support.warning(format!("A support counts only where it is in the ground, between the sides and over the base: {named}.")));
        }
        (self.random, self.notes)
    }

    /// The value's mean, which must be from zero to the `most`.
    pub fn read(
        &mut self,
        typed: &Quantity,
        magnitude: Magnitude,
        most: f64,
        path: &[&str],
    ) -> Result<f64, Problem> {
        let mean = typed.mean();
        let refuse = |cause: String| Err(typed.mean_problem(cause).under(path));
        if mean < 0.0 {
            return refuse(format!("must be at least 0, but is {mean}"));
        } else if mean > most {
            return refuse(format!("must be at most {most}, but is {mean}"));
        }
        let is_an_action = matches!(magnitude, Magnitude::Kh | Magnitude::Load(_));
        let value = if is_an_action { typed.resolve_action() } else { typed.resolve() }
            .map_err(|problem| problem.under(path))?;
        if value.variable.is_some() && mean == 0.0 {
            return refuse("must be positive for a value that varies".into());
        }
        if value.family.is_some() {
            self.random.push(RandomMagnitude {
                name: path.join("."),
                magnitude,
                value,
                group: self
                    .group
                    .as_ref()
                    .and_then(|group| group.of(path.last()?))
                    .map(String::from),
                is_permanent: !is_an_action || self.is_permanent || typed.is_permanent(),
            });
        }
        Ok(mean)
    }
}
