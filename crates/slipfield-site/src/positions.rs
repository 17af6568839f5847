//! Where each row of a table was measured, which rows a fit takes, and the soundings that they make up.

use std::collections::{BTreeMap, HashSet};

use slipfield_field::Point;
use slipfield_input::InputError;
use slipfield_input::table::{OFFSET_COLUMN, Table, scaled};
use slipfield_input::units::{Reference, System};
use slipfield_notes::{Code, Note};

use crate::FitOptions;
use crate::statistics::{Profile, Reading};

/// The part of a section that one material of a study fills.
#[derive(Clone, Copy)]
pub struct Region<'a> {
    /// Whether a point of the section is in the material.
    pub holds: &'a dyn Fn(Point) -> bool,
    /// The study's units, to which the table is converted.
    pub system: System,
}

type Column = Vec<Option<f64>>;

/// The positions of a table's rows. A coordinate that is not asked for is zero.
pub struct Positions {
    xs: Option<Column>,
    /// The elevations, or minus the depths if the table gives those.
    ys: Option<Column>,
    offsets: Option<Column>,
    names: Option<Vec<String>>,
    /// The factor that converted the table's depths or elevations.
    vertical_factor: f64,
    pub is_in_feet: bool,
}

impl Positions {
    pub fn read(
        table: &Table,
        options: &FitOptions,
        system: Option<System>,
        warnings: &mut Vec<Note>,
    ) -> Result<Self, InputError> {
        options.y.iter().try_for_each(|name| {
            table.check_reference(name, Reference::Datum, "give it as --depth")
        })?;
        options.depth.iter().try_for_each(|name| {
            table.check_reference(name, Reference::Ground, "give it as --y")
        })?;
        let offset = table.find(&[OFFSET_COLUMN]).filter(|_| options.x.is_some()).map(String::from);
        let names = [&options.y, &options.depth, &options.x, &offset].into_iter().flatten();
        let names: Vec<&str> = names.map(String::as_str).collect();
        let (factors, is_in_feet) = match system {
            Some(system) => {
                (table.coordinate_factors(&names, system)?, Some(system == System::Imperial))
            }
            None => table.length_factors(&names, None)?,
        };
        let is_in_feet = is_in_feet.unwrap_or(false);
        warnings.extend(
            (factors.iter().any(|&factor| factor != 1.0) || (is_in_feet && system.is_none())).then(
                || {
                    Note::assumption(format!(
                        "Theta and the trend are in {}.",
                        if is_in_feet { "feet" } else { "metres" }
                    ))
                },
            ),
        );
        let read = |name: &Option<String>| {
            let own = names.iter().zip(&factors).find(|(own, _)| Some(**own) == name.as_deref());
            own.map(|(name, &factor)| Ok::<_, InputError>(scaled(table.column(name)?, factor)))
                .transpose()
        };
        let mut depths = read(&options.depth)?;
        if let Some(depths) = &mut depths {
            let count =
                |sign: f64| depths.iter().flatten().filter(|&&depth| sign * depth > 0.0).count();
            let is_downward = count(1.0) == 0 && count(-1.0) > 0;
            if is_downward {
                warnings.push(
                    Code::ReadingsAssumed
                        .warning("No depth is positive, so each is taken by its size."),
                );
            } else if count(-1.0) > 0 {
                warnings.push(Code::ReadingsAssumed.warning(format!("{} depths are negative, and are taken as above the ground; if the column holds elevations, give it as --y.", count(-1.0))));
            }
            depths
                .iter_mut()
                .flatten()
                .for_each(|depth| *depth *= if is_downward { 1.0 } else { -1.0 });
        }
        Ok(Self {
            offsets: read(&offset)?,
            xs: read(&options.x)?,
            vertical_factor: factors.first().copied().unwrap_or(1.0),
            is_in_feet,
            ys: read(&options.y)?.or(depths),
            names: options.sounding.as_ref().map(|name| table.texts(name)).transpose()?,
        })
    }

    fn position(&self, row: usize) -> Option<Point> {
        let [x, y] = [&self.xs, &self.ys]
            .map(|column| column.as_ref().map_or(Some(0.0), |column| column[row]));
        Some([x? + 0.0, y? + 0.0])
    }

    /// Keeps the rows of one layer.
    pub fn select(
        &self,
        rows: &mut Vec<usize>,
        options: &FitOptions,
        region: Option<Region>,
        warnings: &mut Vec<Note>,
    ) -> Result<(), InputError> {
        let all = rows.len();
        if let Some(ends) = options.between {
            let ys = self.ys.as_ref().ok_or_else(|| {
                InputError::new("--between needs a column of depths or of elevations")
            })?;
            let is_depth = options.y.is_none();
            let [a, b] =
                ends.map(|end| self.vertical_factor * if is_depth { -end.abs() } else { end });
            rows.retain(|&row| ys[row].is_some_and(|y| (a.min(b)..=a.max(b)).contains(&y)));
            if rows.is_empty() {
                let (kind, sign) = if is_depth { ("depths", -1.0) } else { ("elevations", 1.0) };
                let [low, high] = [f64::min, f64::max].map(|pick| {
                    ys.iter()
                        .flatten()
                        .map(|y| sign * y / self.vertical_factor + 0.0)
                        .reduce(pick)
                        .unwrap_or(0.0)
                });
                return Err(InputError::new(format!(
                    "no row lies between the {kind} {} and {}; they run from {low} to {high}",
                    ends[0], ends[1]
                )));
            }
        }
        if let Some(Region { holds, .. }) = region {
            if self.xs.is_none() || options.y.is_none() {
                return Err(InputError::new(
                    "to find the rows in a material, give the columns --x and --y",
                ));
            }
            rows.retain(|&row| self.position(row).is_some_and(holds));
            if rows.is_empty() {
                return Err(InputError::new(
                    "no row lies in that material; x and y must be those of the study",
                ));
            }
        }
        let outside = all - rows.len();
        warnings.extend((outside > 0).then(|| {
            Code::ReadingsLeftOut.warning(format!(
                "{outside} of the {all} rows lie outside the layer, and are left out."
            ))
        }));
        Ok(())
    }

    /// Groups the measured values into soundings. Repeats at one position are averaged.
    pub fn profiles(
        &self,
        table: &Table,
        measured: &[(usize, f64)],
        warnings: &mut Vec<Note>,
    ) -> Vec<Profile> {
        if self.xs.is_none() && self.ys.is_none() {
            return Vec::new();
        }
        let mut soundings: BTreeMap<(&str, [u64; 2]), Vec<LocatedValue>> = BTreeMap::new();
        let mut unplaced = 0;
        for &(row, value) in measured {
            let name = self.names.as_ref().map_or("", |names| names[row].as_str());
            let Some(y) = self.ys.as_ref().map_or(Some(0.0), |ys| ys[row]) else {
                unplaced += 1;
                continue;
            };
            let offset = self.offsets.as_ref().and_then(|offsets| offsets[row]).unwrap_or(0.0);
            let plan = self.xs.as_ref().and_then(|xs| Some([xs[row]? + 0.0, offset + 0.0]));
            if name.is_empty() && plan.is_none() && self.xs.is_some() {
                unplaced += 1;
                continue;
            }
            let place = plan.filter(|_| name.is_empty() || self.ys.is_none()).unwrap_or_default();
            soundings.entry((name, place.map(f64::to_bits))).or_default().push(LocatedValue {
                row,
                plan,
                y,
                value,
            });
        }
        warnings.extend((unplaced > 0).then(|| {
            Code::ReadingsLeftOut.warning(format!(
                "{unplaced} values have no position, and are left out of the trend and theta."
            ))
        }));
        let mut differing = Vec::new();
        let mut profiles: Vec<Profile> =
            soundings.into_values().map(|rows| profile(rows, &mut differing)).collect();
        if let Some(rows) = differing.iter().min() {
            let [first, second] = rows.map(|row| table.row_number(row));
            warnings.push(Code::SoundingPlaces.warning(format!("{} places have contradictory repeats, first in rows {first} and {second}, which are averaged for the trend and theta. If they are different soundings, give --x or --sounding.", differing.len())));
        }
        let mut taken = HashSet::new();
        let mut shared = 0;
        for profile in &mut profiles {
            shared += usize::from(
                profile.plan.take_if(|plan| !taken.insert(plan.map(f64::to_bits))).is_some(),
            );
        }
        warnings.extend((shared > 0).then(|| {
            Code::SoundingPlaces.warning(format!("{shared} soundings stand where another does, and are taken as independent of the rest."))
        }));
        profiles
    }
}

struct LocatedValue {
    row: usize,
    plan: Option<Point>,
    y: f64,
    value: f64,
}

/// The profile of one sounding's rows. The first two rows that differ at each position are added to
/// `differing`.
fn profile(mut rows: Vec<LocatedValue>, differing: &mut Vec<[usize; 2]>) -> Profile {
    rows.sort_by(|a, b| a.y.total_cmp(&b.y));
    let average = |repeats: &[LocatedValue]| {
        let other = repeats.iter().find(|other| other.value != repeats[0].value);
        differing.extend(other.map(|other| [repeats[0].row, other.row]));
        let value = repeats.iter().map(|repeat| repeat.value).sum::<f64>() / repeats.len() as f64;
        Reading { y: repeats[0].y, value, gaussian: value }
    };
    // An inclined sounding is taken to stand at its middle.
    let plan = rows[rows.len() / 2].plan;
    Profile { plan, readings: rows.chunk_by(|a, b| a.y == b.y).map(average).collect() }
}
