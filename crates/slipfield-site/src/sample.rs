//! The values of a table that a fit is made from.

use slipfield_input::InputError;
use slipfield_input::table::{BIAS_COLUMN, Table, is_like_a_void, readings};
use slipfield_input::units::{Dimension, System};
use slipfield_notes::{Code, Note};
use slipfield_numerics::median;
use slipfield_slope::Property;

use crate::FitOptions;
use crate::positions::{Positions, Region};
use crate::soundings::{INDEX_COLUMN, SAND_INDEX};
use crate::statistics::Profile;

/// A value of all nines is taken for a void if it is so many times the median.
const VOID_RATIO: f64 = 5.0;
/// Sand is warned of from this share of the readings.
const SANDY_SHARE: f64 = 0.05;

pub struct Sample {
    pub values: Vec<f64>,
    /// How many cells had no value.
    pub skipped: usize,
    /// The values that have a position, by sounding. Each reading's `gaussian` is as yet its
    /// measured value.
    pub profiles: Vec<Profile>,
    /// A metre, in the units of the elevations.
    pub metre: f64,
    /// The mean of the column `bias_cov`, if there is one.
    pub bias_cov: Option<f64>,
}

impl Sample {
    pub fn read(
        table: &Table,
        options: &FitOptions,
        property: Option<Property>,
        region: Option<Region>,
        warnings: &mut Vec<Note>,
    ) -> Result<Self, InputError> {
        let system = region.map(|region| region.system);
        let factor = factor(table, &options.column, property, system, warnings)?;
        let cells = readings(table.column(&options.column)?);
        let positions = Positions::read(table, options, system, warnings)?;
        let mut rows: Vec<usize> = (0..cells.len()).collect();
        positions.select(&mut rows, options, region, warnings)?;
        let selected = rows.len();
        rows.retain(|&row| cells[row].is_some());
        let skipped = selected - rows.len();
        warnings.extend((skipped > 0).then(|| {
            Code::ReadingsLeftOut
                .warning(format!("{skipped} blank, n/a or no-data cells were skipped."))
        }));
        let measured: Vec<(usize, f64)> =
            rows.iter().filter_map(|&row| Some((row, cells[row]?))).collect();
        refuse_voids(table, &measured)?;
        let measured: Vec<(usize, f64)> =
            measured.into_iter().map(|(row, value)| (row, factor * value)).collect();

        let beside = |name: &str| -> Result<Vec<f64>, InputError> {
            let column = table.optional_column(name)?.unwrap_or_default();
            Ok(rows.iter().filter_map(|&row| *column.get(row)?).collect())
        };
        let sandy = beside(INDEX_COLUMN)?.iter().filter(|&&index| index < SAND_INDEX).count();
        if sandy as f64 > SANDY_SHARE * rows.len() as f64 {
            warnings.push(Code::PoorFit.warning(format!("{sandy} of these readings look like sand, where a cone gives no undrained strength, and they make the layer seem stronger; narrow the layer, or run `soundings` without --keep-sand.")));
        }
        let biases = beside(BIAS_COLUMN)?;

        Ok(Self {
            values: measured.iter().map(|(_, value)| *value).collect(),
            skipped,
            profiles: positions.profiles(table, &measured, warnings),
            metre: 1.0 / Dimension::Length.of_study(positions.is_in_feet).factor,
            bias_cov: (!biases.is_empty())
                .then(|| biases.iter().sum::<f64>() / biases.len() as f64),
        })
    }
}

/// The factor that converts a column to the study's units, or with no study to the usual unit of
/// the column's own system.
fn factor(
    table: &Table,
    column: &str,
    property: Option<Property>,
    system: Option<System>,
    warnings: &mut Vec<Note>,
) -> Result<f64, InputError> {
    let Some(dimension) = property.and_then(|property| Dimension::of_key(property.key())) else {
        return Ok(1.0);
    };
    let unit = match table.unit(column, dimension) {
        Ok(Some(unit)) => unit,
        Ok(None) => return Ok(1.0),
        Err(error) if system.is_some() => return Err(error),
        Err(error) => {
            warnings.push(
                Code::MixedUnits
                    .warning(format!("The block is in the column's own unit. {error}.")),
            );
            return Ok(1.0);
        }
    };
    let system = system.unwrap_or(if unit.is_imperial { System::Imperial } else { System::Si });
    let factor = table.factor_to_study(column, dimension, system)?.unwrap_or(1.0);
    let wanted = dimension.of_study(system == System::Imperial);
    warnings.extend((unit != wanted || unit.is_imperial).then(|| {
        let shown = if wanted.name.is_empty() { "fractions" } else { wanted.name };
        Note::assumption(format!(
            "The column is in {}; the figures and the block are in {shown}.",
            unit.name
        ))
    }));
    Ok(factor)
}

fn refuse_voids(table: &Table, measured: &[(usize, f64)]) -> Result<(), InputError> {
    let sizes = measured.iter().map(|(_, value)| value.abs());
    let sizes = sizes.filter(|&size| !is_like_a_void(size));
    let median = median(sizes.clone()).unwrap_or(f64::INFINITY);
    let is_void = |value: f64| is_like_a_void(value) && value.abs() > VOID_RATIO * median;
    let largest = sizes.fold(0.0, f64::max);
    match measured.iter().find(|(_, value)| is_void(*value) && value.abs() > largest) {
        Some(&(row, value)) => Err(table.error(
            table.row_number(row),
            &format!("{value} looks like a code for no data; leave such cells blank, or write n/a"),
        )),
        None => Ok(()),
    }
}
