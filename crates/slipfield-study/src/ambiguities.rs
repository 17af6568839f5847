//! Studies that can be read in two ways, of which neither is a safe default. Each is refused with the
//! keys that settle it, and what each would mean. A results file may still hold such a study.

use slipfield_slope::{Place, Point, Property, Slope, StrengthModel};

use crate::spec::{Quantity, RandomSpec, SideSpec, Spec, Varying, WaterSpec};
use crate::{Material, Problem, SlopeCase, verticals};

/// Soil is from this many times as heavy as water to this many, unless their units differ.
const SOIL_OVER_WATER: [f64; 2] = [0.5, 5.0];
/// A series of rain opens wet if its first value is over this share of its greatest.
const WET_OPENING: f64 = 0.1;
/// Water shallower than this share of the slope's height is of no account.
const SHALLOW: f64 = 0.01;
/// With the storage of a usual clay, pressures lag a fall unless the permeability times its duration
/// is over this share of the slope's height.
const QUICK_TO_DRAIN: f64 = 0.1;
/// Soils are looked for on so many verticals.
const VERTICALS: u32 = 200;

type Check = fn(&Spec, &SlopeCase) -> Option<Problem>;

pub fn check(spec: &Spec, section: &SlopeCase) -> Result<(), Problem> {
    let checks: [Check; 7] =
        [of_water_weight, of_bond, of_ru, of_drawdown, of_levels, of_rain, of_storage];
    checks.iter().find_map(|check| check(spec, section)).map_or(Ok(()), Err)
}

/// Whether the study leaves the weight of its water to a default that its soils do not fit.
pub fn misfits_water(spec: &Spec, section: &SlopeCase) -> bool {
    of_water_weight(spec, section).is_some()
}

fn typed_water(spec: &Spec) -> Option<&WaterSpec> {
    spec.slope.as_ref()?.water.as_ref()
}

fn of_water_weight(spec: &Spec, section: &SlopeCase) -> Option<Problem> {
    let conditions = &section.slope.conditions;
    let is_wet = conditions.water.is_some()
        || conditions.crack.is_some_and(|crack| crack.water_unit_weight > 0.0);
    if !is_wet || typed_water(spec).is_some_and(|water| water.unit_weight.is_some()) {
        return None;
    }
    let soils = section
        .materials
        .iter()
        .filter(|material| material.model.strength_model != StrengthModel::Rigid);
    let heaviest =
        soils.map(|material| material.model.mean(Property::UnitWeight)).reduce(f64::max)?;
    let [least, most] = SOIL_OVER_WATER.map(|ratio| ratio * section.units.water);
    // Under a footing, soil is often taken as weightless.
    (heaviest > most || (heaviest < least && !section.slope.is_level())).then(|| {
        Problem::new(&["slope", "water", "unit_weight"], format!(
            "water weighs {} by default, which does not fit soil that weighs {heaviest}. Set \"units\" to \"si\" for 9.81 kN/m3 or to \"imperial\" for 62.4 pcf, or give this key in the study's own units",
            section.units.water
        ))
    })
}

fn of_bond(spec: &Spec, _: &SlopeCase) -> Option<Problem> {
    let mut bars = spec.slope.as_ref()?.reinforcement.iter();
    let number = bars
        .position(|bar| bar.bond.is_none() && bar.interface.is_none() && bar.end_plate.is_none())?;
    Some(Problem::new(
        &["slope", "reinforcement", &number.to_string(), "bond"],
        "nothing says what holds this support in the ground. Give a \"bond\" per unit length, a sheet's \"interface\", or the \"end_plate\" of a tie; or set \"bond\" to \"unlimited\" if it can never pull out",
    ))
}

/// The bottom of each stratum on some verticals, with its material.
fn bottoms(slope: &Slope) -> impl Iterator<Item = (usize, Point)> {
    verticals(slope, VERTICALS)
        .flat_map(|x| slope.column(x).into_iter().map(move |(material, y)| (material, [x, y])))
}

/// The soils that have an ru, and do not say what becomes of the slope's water in them.
pub fn with_ru_under_water<'a>(spec: &Spec, section: &'a SlopeCase) -> Vec<&'a Material> {
    let slope = &section.slope;
    let Some(water) = &slope.conditions.water else { return Vec::new() };
    let may_rise = slope.conditions.seepage.is_some() || !section.groundwater.random.is_empty();
    let is_wet = |number: usize| {
        may_rise
            || bottoms(slope).any(|(material, point)| {
                material == number && water.submergence(material, point) > SHALLOW * slope.height()
            })
    };
    let is_unsaid = |material: &Material| {
        material.model.has_ru && spec.materials[&material.name].water.is_none()
    };
    let materials = section.materials.iter().enumerate();
    materials
        .filter(|&(number, material)| is_unsaid(material) && is_wet(number))
        .map(|found| found.1)
        .collect()
}

fn of_ru(spec: &Spec, section: &SlopeCase) -> Option<Problem> {
    let name = &with_ru_under_water(spec, section).first()?.name;
    Some(Problem::new(
        &["materials", name, "ru"],
        "this soil is under the slope's water too, and only one of the two can give its pore pressure. Remove \"ru\" to take the water's, or set the soil's \"water\" to \"none\" to take ru's alone",
    ))
}

/// The soils with friction whose water falls, and that do not say whether they drain.
pub fn drawn_down<'a>(spec: &Spec, section: &'a SlopeCase) -> Vec<&'a Material> {
    let slope = &section.slope;
    let Some((before, after)) =
        slope.conditions.water.as_ref().zip(slope.conditions.drawdown.as_ref())
    else {
        return Vec::new();
    };
    let falls = |(material, point): &(usize, Point)| {
        let [full, left] =
            [before, after].map(|water| water.pressure_head(*material, *point).max(0.0));
        full - left > SHALLOW * slope.height()
    };
    let reached: Vec<usize> = bottoms(slope).filter(falls).map(|(material, _)| material).collect();
    let is_unsaid = |Material { name, model, .. }: &Material| {
        let has_friction = match model.strength_model {
            StrengthModel::MohrCoulomb => model.tan_friction::<f64>(|_| None) > 0.0,
            StrengthModel::Curved(_) => true,
            StrengthModel::Consolidated | StrengthModel::Rigid => false,
        };
        has_friction && !model.has_ru && spec.materials[name].undrained.is_none()
    };
    let materials = section.materials.iter().enumerate();
    materials
        .filter(|(number, material)| reached.contains(number) && is_unsaid(material))
        .map(|found| found.1)
        .collect()
}

fn of_drawdown(spec: &Spec, section: &SlopeCase) -> Option<Problem> {
    let name = &drawn_down(spec, section).first()?.name;
    Some(Problem::new(
        &["materials", name, "undrained"],
        "the drawdown reaches this soil, and nothing says whether it drains. Set \"undrained\" to false if it drains as fast as the water falls; to {\"b_bar\": 1} if it keeps its pore pressure, less the weight taken off; or to {\"d\", \"psi\"}, its undrained envelope",
    ))
}

/// Each random level, head or rise, with its keys under `slope.water`.
fn random_levels(water: &WaterSpec) -> Vec<(String, &RandomSpec)> {
    let mut all = Vec::from_iter(water.rise.iter().map(|rise| ("rise".to_string(), rise)));
    if let Some(seepage) = &water.seepage {
        let levels = seepage
            .levels
            .iter()
            .enumerate()
            .map(|(k, own)| (format!("levels.{k}.level"), &own.level));
        let heads =
            seepage.heads.iter().enumerate().map(|(k, own)| (format!("heads.{k}.head"), &own.head));
        let sides =
            seepage.sides.iter().flat_map(|sides| [("left", &sides.left), ("right", &sides.right)]);
        let sides = sides.filter_map(|(key, side)| {
            if let Some(SideSpec::Head(head)) = side {
                Some((format!("sides.{key}"), head))
            } else {
                None
            }
        });
        for (path, typed) in levels.chain(heads).chain(sides) {
            if let Varying::Steady(quantity) = typed {
                all.push((format!("seepage.{path}"), quantity));
            }
        }
    }
    all.into_iter()
        .filter_map(
            |(path, typed)| {
                if let Quantity::Random(random) = typed { Some((path, random)) } else { None }
            },
        )
        .collect()
}

/// Whether a hazard is that of a level of water.
pub fn is_of_a_level(path: &str) -> bool {
    let path = path.to_lowercase();
    path.starts_with("slope.water") && !path.contains("rain") && !path.contains("unit_weight")
}

fn of_levels(spec: &Spec, _: &SlopeCase) -> Option<Problem> {
    let levels = random_levels(typed_water(spec)?)
        .into_iter()
        .map(|(path, random)| (format!("slope.water.{path}"), random));
    let hazard = spec.hazard.iter().filter(|hazard| is_of_a_level(&hazard.path));
    let hazard = hazard.filter_map(|hazard| {
        Some(("hazard.distribution".to_string(), hazard.distribution.as_ref()?))
    });
    levels.chain(hazard).find_map(|(path, random)| {
        let (key, cause) = if random.cov.is_some() {
            ("cov", "a level has no natural zero, so its \"cov\" would depend on the datum. Give its \"sd\", in the unit of length, and its \"distribution\"")
        } else if random.distribution.is_none() && random.sd != Some(0.0) {
            ("distribution", "a level needs this key, since its tail decides pf. Give \"normal\" for an error in a known level, or \"gumbel\" for the highest of a period; \"lognormal\" depends on the datum")
        } else {
            return None;
        };
        Some(Problem::new(&[key], cause).under(&path.split('.').collect::<Vec<_>>()))
    })
}

/// The first value of rain that is already heavy when the flow starts, steady, from it.
pub fn wet_opening(spec: &Spec, section: &SlopeCase) -> Option<f64> {
    let typed = typed_water(spec)?.seepage.as_ref().filter(|typed| typed.rain_before.is_none())?;
    let seepage =
        section.slope.conditions.seepage.as_ref().filter(|seepage| !seepage.times.is_empty())?;
    let first = seepage.rain.0[0][1];
    // Steady rain beside a level that changes is the background, and no storm.
    let is_the_event = match typed.rain.as_ref()? {
        Varying::Series(_) => true,
        Varying::Steady(Quantity::Fixed(_)) => {
            seepage.heads.iter().all(|head| head.level.knots().next().is_none())
        }
        Varying::Steady(Quantity::Random(_)) => false,
    };
    (is_the_event
        && first > WET_OPENING * seepage.rain.highest()
        && !seepage.rain.steps_at(seepage.rain.0[0][0]))
    .then_some(first)
}

fn of_rain(spec: &Spec, section: &SlopeCase) -> Option<Problem> {
    let first = wet_opening(spec, section)?;
    Some(Problem::new(
        &["slope", "water", "seepage", "rain_before"],
        format!(
            "the rain opens at {first}, and the flow starts steady, as if that had always fallen. Set \"rain_before\" to the usual rain before the storm, which may be 0, or to {first} if that is meant"
        ),
    ))
}

/// The soils that are too slow to follow a falling level, and do not say how much water they store.
pub fn lagging<'a>(spec: &Spec, section: &'a SlopeCase) -> Vec<&'a Material> {
    let height = section.slope.height();
    let heads = section.slope.conditions.seepage.iter().flat_map(|seepage| &seepage.heads);
    let falls = heads
        .flat_map(|head| head.level.0.windows(2))
        .filter(|pair| pair[0][1] - pair[1][1] > SHALLOW * height);
    // The time that the quickest of them would take to pass the slope's whole height.
    let duration = falls
        .map(|pair| (pair[1][0] - pair[0][0]) * height / (pair[0][1] - pair[1][1]))
        .fold(f64::INFINITY, f64::min);
    let lags = |Material { name, model, .. }: &&Material| {
        let has_friction = model.tan_friction::<f64>(|_| None) > 0.0;
        has_friction
            && spec.materials[name].specific_storage.is_none()
            && model.mean(Property::Permeability) * duration < QUICK_TO_DRAIN * height
    };
    section.materials.iter().filter(lags).collect()
}

fn of_storage(spec: &Spec, section: &SlopeCase) -> Option<Problem> {
    let name = &lagging(spec, section).first()?.name;
    Some(Problem::new(
        &["materials", name, "specific_storage"],
        "a level falls faster than this soil can drain, so its storage decides how far its pressures lag. Give it, as mv times the weight of water; or set it to 0 if the pressures follow at once, which gives the highest FS",
    ))
}

/// Left and right: whether the flow leaves that side's condition unsaid, so that it may seep.
pub fn unsaid_sides(section: &SlopeCase) -> [bool; 2] {
    [0, 1].map(|side| {
        section.slope.conditions.seepage.as_ref().is_some_and(|seepage| {
            let has_head = seepage.heads.iter().any(|head| head.place == Place::Side(side));
            !has_head && !seepage.sealed_sides[side] && !seepage.open_sides[side]
        })
    })
}
