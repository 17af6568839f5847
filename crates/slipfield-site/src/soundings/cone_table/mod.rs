//! Cone tests as tables: one to a file or a sheet, or several under one another.

mod grouping;

use std::path::Path;

use slipfield_input::table::{Table, bare, is_like_a_void, is_named, plain, readings, scaled};
use slipfield_input::units::{Dimension, Reference};
use slipfield_input::words::suggest;
use slipfield_input::{InputError, Ledger};
use slipfield_notes::{Code, Note};

use super::SoundingOptions;
use super::column_roles::{Role, Roles};
use super::sounding::{MOST_SOUNDINGS, Push, Scan, Sounding, turn_downward};
use grouping::RowLocation;

/// A column with no unit is taken to be in megapascals if it stays under these: the first for the
/// cone's resistance, and the second for the other pressures.
const MOST_MEGAPASCALS: [f64; 2] = [120.0, 5.0];
/// Columns that cannot bear on strength.
const HARMLESS: [&str; 12] = [
    "reading",
    "no",
    "nr",
    "number",
    "index",
    "scan",
    "id",
    "time",
    "date",
    "temperature",
    "speed",
    "project",
];

type Column = Vec<Option<f64>>;

/// A table's columns, in metres and kilopascals.
struct Columns<'a> {
    table: &'a Table,
    roles: Roles<'a>,
    notes: &'a mut Vec<Note>,
}

/// The soundings in a file of tables. `stem` names a sounding that its table does not.
pub fn read(
    path: &Path,
    bytes: &[u8],
    stem: &str,
    options: &SoundingOptions,
    ledger: &Ledger,
    notes: &mut Vec<Note>,
) -> Result<Vec<Sounding>, InputError> {
    let roles = Roles(&options.columns);
    let tables = Table::every(path, bytes, roles.resistance_test(), None, ledger)?;
    if tables.is_empty() {
        return Err(InputError::new(format!(
            "{} is not GEF, BRO XML or AGS, and as a table it has no numbers under a heading qc or qt that is not hidden; --column qc=HEADING names another",
            path.display()
        )));
    }
    let headings = || tables.iter().flat_map(Table::headings).map(String::as_str);
    if let Some((_, given)) = options
        .columns
        .iter()
        .find(|(_, given)| !headings().any(|own| is_named(own, &plain(given))))
    {
        let advice = suggest(given, headings().take(50));
        return Err(InputError::new(format!(
            "{} has no column named \"{given}\"; {advice}",
            path.display()
        )));
    }
    let mut all = Vec::new();
    for table in &tables {
        let name = if table.sheet().is_empty() { stem } else { table.sheet() };
        all.extend(Columns { table, roles, notes }.soundings(name, options)?);
        table.excuse(|heading, _| HARMLESS.contains(&bare(heading).as_str()));
    }
    Ok(all)
}

impl Columns<'_> {
    fn soundings(
        &mut self,
        unnamed: &str,
        options: &SoundingOptions,
    ) -> Result<Vec<Sounding>, InputError> {
        let table = self.table;
        let find = |role| self.roles.find(table, role);
        let (role, vertical) = [Role::DEPTH, Role::LENGTH, Role::LEVEL]
            .into_iter()
            .find_map(|role| Some((role, find(role)?)))
            .ok_or_else(|| {
                InputError::new(format!(
                    "{} has no column named \"depth\"; --column depth=HEADING names another",
                    table.label()
                ))
            })?;
        let names = self.names(unnamed)?;
        let [along, eastings, northings, grounds] = self.lengths([
            Some(vertical),
            find(Role::EASTING),
            find(Role::NORTHING),
            find(Role::GROUND),
        ])?;
        let scans = self.scans(&along, role == Role::LENGTH)?;
        let plan = |row: usize| Some([eastings[row]?, northings[row]?]);
        let rows: Vec<RowLocation> = (0..along.len())
            .map(|row| RowLocation { name: &names[row], plan: plan(row), along: along[row] })
            .collect();
        let parts = grouping::soundings(&rows);
        if parts.len() > MOST_SOUNDINGS {
            return Err(InputError::new(format!(
                "{} passes the limit of {MOST_SOUNDINGS} soundings",
                table.label()
            )));
        }
        let mut soundings = Vec::new();
        for (name, own) in parts {
            let mut sounding = Sounding { name: name.into(), ..Sounding::default() };
            sounding.plan = own.iter().find_map(|&row| plan(row));
            sounding.ground = own.iter().find_map(|&row| grounds[row]);
            let mut scans: Vec<Scan> = own.iter().map(|&row| scans[row]).collect();
            let values: Vec<f64> = own.iter().filter_map(|&row| along[row]).collect();
            if role == Role::LEVEL || (role == Role::DEPTH && self.holds_levels(vertical, &values))
            {
                let ground = SoundingOptions::given(&options.ground, name).or(sounding.ground).ok_or_else(|| {
                    InputError::new(format!("{}: \"{vertical}\" holds levels, and their depths need the ground's; give --ground {name}=LEVEL, or a column \"ground\"", table.label()))
                })?;
                scans
                    .iter_mut()
                    .for_each(|scan| scan.depth = scan.depth.map(|level| ground - level));
            } else {
                turn_downward(&mut scans);
            }
            sounding.add_push(Push::default(), scans, 0.0);
            soundings.push(sounding);
        }
        Ok(soundings)
    }

    /// The name of each row's sounding. A name may stand only in a sounding's first row.
    fn names(&self, unnamed: &str) -> Result<Vec<String>, InputError> {
        let heading = self.roles.find(self.table, Role::NAME);
        let mut names =
            heading.map(|heading| self.table.texts(heading)).transpose()?.unwrap_or_default();
        // A column that only numbers the rows names no soundings.
        if names.len() > 1
            && names.windows(2).all(|pair| pair[0] != pair[1])
            && names.iter().all(|name| name.parse::<u64>().is_ok())
        {
            names.clear();
        }
        names.resize(self.table.row_count(), String::new());
        let mut last = unnamed.to_string();
        for name in &mut names {
            if name.is_empty() { name.clone_from(&last) } else { last.clone_from(name) }
        }
        Ok(names)
    }

    /// Whether a column that is headed as depth is one of levels: by its unit, or since it falls from above zero.
    fn holds_levels(&mut self, heading: &str, values: &[f64]) -> bool {
        if let Some(reference) = self.table.reference(heading) {
            return reference == Reference::Datum;
        }
        let Some((&first, &last)) = values.first().zip(values.last()) else { return false };
        let is_falling = first > 0.0 && last < first && (last < 0.0 || is_named(heading, "z"));
        self.notes.extend(is_falling.then(|| {
            Code::ReadingsAssumed.warning(format!("\"{heading}\" falls from above zero, so it is taken for levels; if it holds depths, end its heading with (m bgl)."))
        }));
        is_falling
    }

    fn scans(&mut self, along: &Column, is_length: bool) -> Result<Vec<Scan>, InputError> {
        let [qc, qt] = [Role::QC, Role::QT].map(|role| self.pressures(role, MOST_MEGAPASCALS[0]));
        let [u2, friction] =
            [Role::U2, Role::SLEEVE_FRICTION].map(|role| self.pressures(role, MOST_MEGAPASCALS[1]));
        let [qc, qt, u2, friction] = [qc?, qt?, u2?, friction?];
        let ratio = self.measures(Some(Role::FRICTION_RATIO), Dimension::Ratio, 0.01)?;
        let tilt = self.measures(is_length.then_some(Role::TILT), Dimension::Angle, 1.0)?;
        let scan = |row: usize| Scan {
            length: along[row].filter(|_| is_length),
            depth: along[row].filter(|_| !is_length),
            tilt: tilt[row],
            qc: qc[row],
            qt: qt[row],
            u2: u2[row],
            sleeve_friction: friction[row],
            friction_ratio: ratio[row],
            ..Scan::default()
        };
        Ok((0..along.len()).map(scan).collect())
    }

    fn blank(&self) -> Column {
        vec![None; self.table.row_count()]
    }

    /// The columns of lengths under these headings, in metres. The first is the depth.
    fn lengths(&mut self, headings: [Option<&str>; 4]) -> Result<[Column; 4], InputError> {
        let present: Vec<&str> = headings.into_iter().flatten().collect();
        let (factors, has_units) = self.table.length_factors(&present, Some(false))?;
        self.notes.extend(has_units.is_none().then(|| {
            Code::ReadingsAssumed
                .warning(format!("\"{}\" has no unit, and is taken as metres.", present[0]))
        }));
        let mut factors = factors.into_iter();
        let [a, b, c, d] = headings.map(|heading| match heading {
            Some(heading) => {
                Ok(scaled(readings(self.table.column(heading)?), factors.next().unwrap_or(1.0)))
            }
            None => Ok(self.blank()),
        });
        Ok([a?, b?, c?, d?])
    }

    /// The column in a role, in the dimension's base unit. `usual` is the size of its unit if it
    /// states none.
    fn measures(
        &self,
        role: Option<Role>,
        dimension: Dimension,
        usual: f64,
    ) -> Result<Column, InputError> {
        let Some(heading) = role.and_then(|role| self.roles.find(self.table, role)) else {
            return Ok(self.blank());
        };
        let factor = self.table.unit(heading, dimension)?.map_or(usual, |unit| unit.factor);
        Ok(scaled(readings(self.table.column(heading)?), factor))
    }

    fn pressures(&mut self, role: Role, most_megapascals: f64) -> Result<Column, InputError> {
        let Some(heading) = self.roles.find(self.table, role) else { return Ok(self.blank()) };
        let mut column = readings(self.table.column(heading)?);
        let real = column.iter().flatten().filter(|&&value| !is_like_a_void(value));
        let largest = real.fold(0.0, |largest, value| value.abs().max(largest));
        // In kilopascals 999 may be a true reading, but not if it is far above every other.
        column
            .iter_mut()
            .for_each(|cell| *cell = cell.filter(|value| value.abs() <= 2.0 * largest));
        let factor = self.table.unit(heading, Dimension::Pressure)?.map(|unit| unit.factor).unwrap_or_else(|| {
            let (unit, factor) = if largest < most_megapascals { ("MPa", 1e3) } else { ("kPa", 1.0) };
            self.notes.push(Code::ReadingsAssumed.warning(format!("\"{heading}\" has no unit, and by its size is taken as {unit}; write the unit in its heading.")));
            factor
        });
        Ok(scaled(column, factor))
    }
}
