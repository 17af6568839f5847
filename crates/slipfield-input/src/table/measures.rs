//! The unit of a column, wherever its table states it.

use super::{Table, bare, headings};
use crate::InputError;
use crate::units::{Dimension, Reference, System, Unit};

/// The texts that stand for no unit.
const NO_UNIT: [&str; 5] = ["", "-", "–", "1", "no"];
/// In a remark, a unit follows one of these or stands in brackets.
const BEFORE_A_UNIT: [&str; 3] = ["in", "unit", "units"];

impl Table {
    /// A column's unit, as its heading, a row under that or a remark gives it. A unit that is not
    /// known is an error.
    pub fn unit(&self, name: &str, dimension: Dimension) -> Result<Option<Unit>, InputError> {
        let Some(column) = self.place(name)? else { return Ok(None) };
        let heading = &self.headings[column];
        let refuse = |cause: String| {
            InputError::new(format!("{}, column \"{heading}\": {cause}", self.label))
        };
        let under = self.units.iter().filter_map(|row| row.get(column));
        // Several words under a heading describe it, unless they start with a unit.
        let under = under
            .map(|text| text.trim_matches(['(', ')', '[', ']']).to_string())
            .filter(|text| !text.contains(' ') || dimension.unit(text).is_some());
        let mut stated: Vec<String> =
            headings::unit(heading, dimension).into_iter().chain(under).collect();
        stated.retain(|text| !NO_UNIT.contains(&text.to_lowercase().as_str()));
        let mut known: Vec<Unit> = stated.iter().filter_map(|text| dimension.unit(text)).collect();
        if known.is_empty() {
            // A reference alone, as in "z (NAP)", is no unit.
            if let Some(text) = stated.iter().find(|text| Reference::of(text).is_none()) {
                let cause = dimension.refusal(text);
                return Err(refuse(format!("{cause}; end the heading with its unit, in brackets")));
            }
            known = self.units_in_remarks(heading, dimension);
        }
        match known.iter().find(|unit| **unit != known[0]) {
            Some(other) => Err(refuse(format!(
                "the table gives both {} and {} as its unit; give one, in brackets in the heading",
                known[0].name, other.name
            ))),
            None => Ok(known.pop()),
        }
    }

    /// Whether a column holds depths or elevations, if it says.
    pub fn reference(&self, name: &str) -> Option<Reference> {
        let column = self.place(name).ok()??;
        let under = self.units.iter().filter_map(|row| row.get(column));
        [&self.headings[column]].into_iter().chain(under).find_map(|text| Reference::of(text))
    }

    /// The units that the table's remarks give a column. A clause that names some columns speaks
    /// only of those.
    fn units_in_remarks(&self, heading: &str, dimension: Dimension) -> Vec<Unit> {
        let mut units = Vec::new();
        for (remark, mark) in &self.remarks {
            let is_of_units = remark.to_lowercase().contains("unit");
            for clause in remark.to_lowercase().replace(['(', '['], " in ").split([',', ';']) {
                let words: Vec<&str> = clause
                    .split([' ', ':', '=', ')', ']'])
                    .filter(|word| !word.is_empty())
                    .collect();
                let names = |heading: &str| {
                    let name = bare(heading);
                    words
                        .iter()
                        .any(|word| [word, word.trim_end_matches('s')].contains(&name.as_str()))
                };
                if !names(heading) && self.headings.iter().any(|other| names(other)) {
                    continue;
                }
                for (place, word) in words.iter().enumerate() {
                    let before = place.checked_sub(1).map_or("", |before| words[before]);
                    let is_after_a_number =
                        before.ends_with(|letter: char| letter.is_ascii_digit());
                    let is_stated =
                        BEFORE_A_UNIT.contains(&before) || (is_of_units && !is_after_a_number);
                    if let Some(unit) =
                        dimension.exactly(word).filter(|_| is_stated && *word != "in")
                    {
                        units.push(unit);
                        mark.used();
                    }
                }
            }
        }
        units
    }

    /// The factors that convert columns of lengths to metres or to feet, and whether they give
    /// feet.
    ///
    /// `is_imperial` asks for one of the two, and by default the first unit stated decides. A
    /// column with no unit is in feet or metres as its neighbours are. If none has a unit, nothing
    /// is converted.
    pub fn length_factors(
        &self,
        names: &[&str],
        is_imperial: Option<bool>,
    ) -> Result<(Vec<f64>, Option<bool>), InputError> {
        let units = names.iter().map(|name| self.unit(name, Dimension::Length));
        let units: Vec<Option<Unit>> = units.collect::<Result<_, _>>()?;
        let Some(first) = units.iter().flatten().next() else {
            return Ok((vec![1.0; names.len()], None));
        };
        let is_mixed = units.iter().flatten().any(|unit| unit.is_imperial != first.is_imperial);
        if let Some(place) = units.iter().position(Option::is_none).filter(|_| is_mixed) {
            return Err(InputError::new(format!(
                "{}: \"{}\" has no unit, and stands beside both feet and metres; give it one",
                self.label, names[place]
            )));
        }
        let is_imperial = is_imperial.unwrap_or(first.is_imperial);
        let [usual, wanted] =
            [first.is_imperial, is_imperial].map(|each| Dimension::Length.of_study(each));
        let factors = units.iter().map(|unit| unit.unwrap_or(usual).factor / wanted.factor);
        Ok((factors.collect(), Some(is_imperial)))
    }

    /// The factor that converts a column to a study's units. `None` if the column states no unit,
    /// and so is in those already.
    pub fn factor_to_study(
        &self,
        name: &str,
        dimension: Dimension,
        system: System,
    ) -> Result<Option<f64>, InputError> {
        let Some(unit) = self.unit(name, dimension)? else { return Ok(None) };
        let wanted = dimension.of_study(system == System::Imperial);
        if system == System::Unnamed && unit != wanted && dimension.of_study(true) != wanted {
            return Err(InputError::new(format!(
                "{}: \"{name}\" is in {}, and the study names no units to convert it to; give the study \"units\": \"si\" or \"imperial\"",
                self.label, unit.name
            )));
        }
        Ok(Some(unit.factor / wanted.factor))
    }

    /// The factors that give columns of coordinates in a study's units.
    pub fn coordinate_factors(
        &self,
        names: &[&str],
        system: System,
    ) -> Result<Vec<f64>, InputError> {
        names
            .iter()
            .try_for_each(|name| self.factor_to_study(name, Dimension::Length, system).map(drop))?;
        Ok(self.length_factors(names, Some(system == System::Imperial))?.0)
    }

    /// Refuses a column that says it is measured from elsewhere than it must be.
    pub fn check_reference(
        &self,
        name: &str,
        needed: Reference,
        advice: &str,
    ) -> Result<(), InputError> {
        if self.reference(name).is_none_or(|own| own == needed) {
            return Ok(());
        }
        let [held, wanted] = if needed == Reference::Datum {
            ["depths", "elevations"]
        } else {
            ["elevations", "depths"]
        };
        Err(InputError::new(format!(
            "{}: by its heading \"{name}\" holds {held}, not {wanted}; {advice}",
            self.label
        )))
    }
}

/// A column multiplied by a factor, to convert it to another unit.
pub fn scaled(column: Vec<Option<f64>>, factor: f64) -> Vec<Option<f64>> {
    column.into_iter().map(|value| Some(factor * value?)).collect()
}
