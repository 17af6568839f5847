//! A sounding as its file gives it, whatever the format, in metres and kilopascals.

use std::collections::BTreeMap;

use slipfield_field::Point;

/// The most soundings that one command reads.
pub const MOST_SOUNDINGS: usize = 10_000;

/// A line number in a file, and what is wrong there.
pub type LineError = (usize, String);

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Sounding {
    pub name: String,
    /// Easting and northing.
    pub plan: Option<Point>,
    /// The code of the coordinate system, if the file names one.
    pub grid: Option<String>,
    pub ground: Option<f64>,
    /// The code of the ground level's datum.
    pub datum: Option<String>,
    pub pushes: Vec<Push>,
    pub tests: Vec<StrengthTest>,
    /// The depth and the plasticity index of each of its samples that has one.
    pub plasticity: Vec<[f64; 2]>,
    /// How many readings were left out for each reason.
    pub dropped: BTreeMap<String, usize>,
}

/// One advance of one cone.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Push {
    /// The cone's net area ratio a.
    pub area_ratio: Option<f64>,
    /// The depth of the water table, which is negative where water stands over the ground.
    pub water_table: Option<f64>,
    /// Whether the file says that the push started under water, though perhaps not how deep.
    pub is_under_water: bool,
    pub zeroed: Option<Zeroed>,
    /// Whether the depths are already vertical, whatever the inclination of the hole.
    pub is_corrected_for_tilt: bool,
    /// The readings, from the top down.
    pub readings: Vec<ConeReading>,
}

/// Where a cone's sensors were set to zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Zeroed {
    /// In air, so that the readings include the weight of any water over the ground.
    InAir,
    OnTheBed,
    InTheBorehole,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ConeReading {
    /// The vertical depth under the ground.
    pub depth: f64,
    /// The distances east and north of the sounding's top.
    pub drift: Point,
    pub qc: Option<f64>,
    pub qt: Option<f64>,
    pub u2: Option<f64>,
    pub sleeve_friction: Option<f64>,
}

/// One record of a cone test, as any format may give it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Scan {
    /// The length along the rods.
    pub length: Option<f64>,
    /// The depth, already corrected for tilt.
    pub depth: Option<f64>,
    /// The angle from the vertical, in degrees.
    pub tilt: Option<f64>,
    /// The tilt in two planes at right angles.
    pub tilts: [Option<f64>; 2],
    pub qc: Option<f64>,
    pub qt: Option<f64>,
    pub u2: Option<f64>,
    pub sleeve_friction: Option<f64>,
    /// The sleeve's friction over qc, as a fraction.
    pub friction_ratio: Option<f64>,
}

/// A vane or a triaxial test.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StrengthTest {
    /// The vertical depth under the ground.
    pub depth: f64,
    /// The distances east and north of the sounding's top.
    pub drift: Point,
    pub kind: Test,
    /// The undrained strength, or for an effective stress test the friction angle.
    pub value: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Test {
    Cone,
    FieldVane,
    LaboratoryVane,
    Triaxial,
    EffectiveTriaxial,
}

impl Test {
    /// The kinds of test, as the table and the option `tests` spell them.
    pub const NAMES: [&str; 3] = ["cone", "vane", "triaxial"];

    pub fn name(self) -> &'static str {
        let [cone, vane, triaxial] = Self::NAMES;
        match self {
            Self::Cone => cone,
            Self::FieldVane | Self::LaboratoryVane => vane,
            Self::Triaxial | Self::EffectiveTriaxial => triaxial,
        }
    }
}

impl Scan {
    /// The depth gained for each length of rod, by ISO 22476-1. None if no tilt was measured.
    fn depth_per_length(&self) -> Option<f64> {
        let tangents = self.tilts.map(|tilt| tilt.map_or(0.0, |tilt| tilt.to_radians().tan()));
        let of_parts = self.tilts[0]
            .or(self.tilts[1])
            .map(|_| 1.0 / tangents[0].hypot(tangents[1]).hypot(1.0));
        self.tilt.map(|tilt| tilt.to_radians().cos()).or(of_parts)
    }
}

impl Sounding {
    /// Sets the position and the ground level, unless they are known already. Files write zeros for
    /// a position that was never surveyed, and a level of zero is then ignored too.
    pub fn locate(&mut self, plan: Option<Point>, ground: Option<f64>) {
        let is_surveyed = plan != Some([0.0; 2]);
        self.plan = self.plan.or(plan.filter(|_| is_surveyed));
        self.ground = self.ground.or(ground.filter(|&level| is_surveyed || level != 0.0));
    }

    /// Counts readings as left out. The `reason` must read on from a number of readings.
    pub fn drop(&mut self, count: usize, reason: &str) {
        if count > 0 {
            *self.dropped.entry(reason.into()).or_default() += count;
        }
    }

    pub fn cone(&self) -> impl Iterator<Item = &ConeReading> {
        self.pushes.iter().flat_map(|push| &push.readings)
    }

    pub fn readings(&self) -> usize {
        self.cone().count() + self.tests.len()
    }

    /// Keeps each scan as a reading of the `push`, or counts why not. The scans may be in any order.
    pub fn add_push(&mut self, mut push: Push, mut scans: Vec<Scan>, predrilled: f64) {
        let along = |scan: &Scan| scan.length.or(scan.depth).unwrap_or(f64::INFINITY);
        scans.sort_by(|a, b| along(a).total_cmp(&along(b)));
        // The last length, and the depth that it reached.
        let mut reached: Option<[f64; 2]> = None;
        let mut depth_per_length = 1.0;
        for scan in scans {
            depth_per_length = scan.depth_per_length().unwrap_or(depth_per_length);
            let stepped = |length| {
                reached.map_or(length, |[last, depth]| depth + depth_per_length * (length - last))
            };
            let depth = scan.depth.or(scan.length.map(stepped));
            reached = scan.length.zip(depth).map(<[f64; 2]>::from).or(reached);
            let Scan { qc, qt, u2, .. } = scan;
            match (depth, qc.or(qt)) {
                (Some(..0.0), _) => self.drop(1, "above the ground"),
                _ if along(&scan) < predrilled => self.drop(1, "in the pre-drilled hole"),
                (Some(depth), Some(resistance)) => {
                    let sleeve_friction = scan
                        .sleeve_friction
                        .or(scan.friction_ratio.map(|ratio| ratio * resistance));
                    let drift = [0.0; 2];
                    push.readings.push(ConeReading { depth, drift, qc, qt, u2, sleeve_friction });
                }
                _ => self.drop(1, "with no value"),
            }
        }
        self.pushes.push(push);
    }
}

/// Makes depths positive downward. Old files count them as negative, which shows where most of them
/// are.
pub fn turn_downward(scans: &mut [Scan]) {
    let parts: [fn(&mut Scan) -> &mut Option<f64>; 2] =
        [|scan| &mut scan.length, |scan| &mut scan.depth];
    for part in parts {
        let values = scans.iter_mut().filter_map(|scan| *part(scan));
        let balance: f64 = values.filter(|&value| value != 0.0).map(f64::signum).sum();
        if balance < 0.0 {
            scans
                .iter_mut()
                .filter_map(|scan| part(scan).as_mut())
                .for_each(|value| *value = 0.0 - *value);
        }
    }
}

/// Parses a number with a decimal point or a decimal comma.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let parsed = text.parse().or_else(|_| text.replace(',', ".").parse());
    parsed.ok().filter(|value: &f64| value.abs() < 1e30)
}

pub fn not_a_number(text: &str) -> String {
    format!("\"{}\" is not a number", text.trim().chars().take(30).collect::<String>())
}
