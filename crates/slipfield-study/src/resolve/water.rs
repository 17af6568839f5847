//! The slope's water: where its pressures come from, and what each soil must then give.

use std::collections::HashMap;

use slipfield_mesh::Mesh;
use slipfield_notes::{Code, Note};
use slipfield_slope::{
    Aquifers, HeadField, MaterialWater, Point, Polyline, Property, RetentionCurve, Slope, Units,
    Water,
};

use super::material::Material;
use super::seepage::RandomLevel;
use crate::Problem;
use crate::spec::{Coordinate, OwnWaterSpec, PressuresSpec, Spec, WaterName, WaterSpec};

/// Given pressures are tried at so many places across the section, and up it.
const PROBES: [u32; 2] = [60, 20];
/// They are refused if they miss over this share of the soil, and warned of over the second.
const MOST_MISSED: f64 = 0.5;
const NOTABLY_MISSED: f64 = 0.05;
/// Pressure mostly rises with depth by between these multiples of the weight of water.
const NEAR_HYDROSTATIC: [f64; 2] = [0.2, 3.0];
/// Pressures at one place may differ by the head of this share of the slope's height.
const AGREEMENT: f64 = 0.01;

/// What makes the water differ between realisations, or must be solved for.
#[derive(Debug, Clone, Default)]
pub struct Groundwater {
    /// The random levels and rain, in the order of their random streams.
    pub random: Vec<RandomLevel>,
    /// Where the table has a rise, the water as it was drawn, and the mean of that rise.
    pub drawn: Option<(Water, f64)>,
    /// The keys of each of the flow's heads, under `seepage`.
    pub head_paths: Vec<Vec<String>>,
    /// The element size of the flow's mesh, whatever the stability method.
    pub element_size: f64,
    /// Whether that mesh is finer where the flow needs it.
    pub is_graded: bool,
    /// Cautions.
    pub notes: Vec<Note>,
}

/// Gives a slope its water. `materials` are those in use.
pub fn resolve(
    spec: &Spec,
    units: Units,
    materials: &[Material],
    slope: &mut Slope,
) -> Result<Groundwater, Problem> {
    let typed = spec.slope.as_ref().and_then(|slope| slope.water.as_ref());
    let unit_weight =
        typed.and_then(|water| water.unit_weight).map_or(units.water, |weight| weight.0);
    let mut water =
        Water { unit_weight, of_materials: own_waters(spec, materials)?, ..Water::default() };
    water.aquifers = aquifers(spec, materials, slope, &water).map(Into::into);
    let size = spec.analysis.element_size.map(|size| size.0);
    let mut found = Groundwater {
        element_size: size.unwrap_or_else(|| Mesh::default_size(slope)),
        is_graded: size.is_none(),
        ..Groundwater::default()
    };
    if let Some(typed) = typed {
        typed
            .resolve(slope, &mut water, &mut found)
            .map_err(|problem| problem.under(&["slope", "water"]))?;
    }
    for (number, material) in materials.iter().enumerate() {
        check_soil(material, water.of_materials.get(number), slope, &water)
            .map_err(|problem| problem.under(&["materials", &material.name]))?;
    }
    if slope.conditions.seepage.is_some() {
        Mesh::check_size(slope, found.element_size)
            .map_err(|error| Problem::new(&["analysis", "element_size"], error))?;
    }
    if let Some(drawdown) = spec.slope.as_ref().and_then(|slope| slope.drawdown.as_ref()) {
        let after = drawdown
            .table
            .resolve(&["table"])
            .and_then(|table| after_drawdown(&water, table, &found));
        slope.conditions.drawdown =
            Some(after.map_err(|problem| problem.under(&["slope", "drawdown"]))?);
    }
    let is_wet = water.lines().next().is_some()
        || water.heads.is_some()
        || slope.conditions.seepage.is_some();
    slope.conditions.water = is_wet.then_some(water);
    Ok(found)
}

impl WaterSpec {
    fn resolve(
        &self,
        slope: &mut Slope,
        water: &mut Water,
        found: &mut Groundwater,
    ) -> Result<(), Problem> {
        let refuse = |key: &str, cause: &str| Err(Problem::new(&[key], cause));
        water.table = self.table.as_ref().map(|line| line.resolve(&["table"])).transpose()?;
        water.is_phreatic = self.phreatic == Some(true);
        if self.seepage.is_some() && (self.table.is_some() || self.pressures.is_some()) {
            return refuse(
                "seepage",
                "this finds the pore pressures, and so stands in place of \"table\" and \"pressures\"; give ponds as its \"levels\"",
            );
        }
        let of_table = [("phreatic", water.is_phreatic), ("rise", self.rise.is_some())];
        if let Some((key, _)) = of_table
            .iter()
            .find(|(_, is_given)| *is_given && (self.table.is_none() || self.pressures.is_some()))
        {
            return refuse(key, "this applies only where a \"table\" gives the pore pressures");
        }
        if let Some(PressuresSpec::Rows(rows)) = &self.pressures {
            let heads = given_heads(rows, water.unit_weight, slope, &mut found.notes);
            water.heads = Some(heads.map_err(|cause| Problem::new(&["pressures"], cause))?);
        }
        if let Some(rise) = &self.rise {
            let value = rise.resolve_action().map_err(|problem| problem.under(&["rise"]))?;
            let risen = water.risen(slope.surface(), value.mean);
            found.drawn = Some((std::mem::replace(water, risen), value.mean));
            found.random.extend(value.family.map(|_| RandomLevel {
                name: "water.rise".into(),
                number: 0,
                value,
                is_permanent: rise.is_permanent(),
            }));
        }
        if let Some(seepage) = &self.seepage {
            let boundaries =
                seepage.resolve(slope).map_err(|problem| problem.under(&["seepage"]))?;
            slope.conditions.seepage = Some(boundaries.seepage);
            found.head_paths = boundaries.paths;
            found.random = boundaries.random;
        }
        Ok(())
    }
}

fn own_waters(spec: &Spec, materials: &[Material]) -> Result<Vec<MaterialWater>, Problem> {
    let own = |Material { name, model, .. }: &Material| {
        let typed = &spec.materials[name];
        let refuse = |key: &str, cause: &str| Err(Problem::new(&["materials", name, key], cause));
        match &typed.water {
            Some(OwnWaterSpec::Line(line)) => Ok(MaterialWater::Line {
                line: line.resolve(&["materials", name, "water"])?,
                follows_rise: typed.follows_rise != Some(false),
            }),
            _ if typed.follows_rise.is_some() => {
                refuse("follows_rise", "this applies only to a material's own line of \"water\"")
            }
            Some(OwnWaterSpec::Named(WaterName::Table)) if model.has_ru => {
                refuse("water", "give \"ru\" or \"water\", not both")
            }
            // An ru takes the place of the slope's water by itself.
            Some(OwnWaterSpec::Named(WaterName::None)) if !model.has_ru => Ok(MaterialWater::Dry),
            _ => Ok(MaterialWater::Shared),
        }
    };
    let all: Vec<_> = materials.iter().map(own).collect::<Result<_, _>>()?;
    Ok(if all.iter().all(|own| *own == MaterialWater::Shared) { Vec::new() } else { all })
}

/// None unless some material has its own line.
fn aquifers(spec: &Spec, materials: &[Material], slope: &Slope, water: &Water) -> Option<Aquifers> {
    let has_own_line: Vec<bool> =
        water.of_materials.iter().map(|own| matches!(own, MaterialWater::Line { .. })).collect();
    let is_felt = materials
        .iter()
        .map(|material| spec.materials[&material.name].water.is_none() && !material.model.has_ru);
    has_own_line.contains(&true).then(|| {
        Aquifers::new(
            slope.surface(),
            &slope.boundaries(),
            |x| slope.column(x),
            &has_own_line,
            is_felt.collect(),
        )
    })
}

fn check_soil(
    Material { model, .. }: &Material,
    own: Option<&MaterialWater>,
    slope: &Slope,
    water: &Water,
) -> Result<(), Problem> {
    let refuse = |key: &str, cause: &str| Err(Problem::new(&[key], cause));
    let seepage = slope.conditions.seepage.as_ref();
    let has_own_water = own.is_some_and(|own| *own != MaterialWater::Shared);
    let has_curve = seepage.is_some()
        && !matches!(model.hydraulics.retention.curve, RetentionCurve::Linear { .. });
    let knows_suction = !has_own_water && (has_curve || water.heads.is_some());
    if model.has_ru && has_own_water {
        refuse("water", "give \"ru\" or \"water\", not both")
    } else if model.suction.is_some() && (model.has_ru || own == Some(&MaterialWater::Dry)) {
        refuse(
            "suction_angle",
            "suction comes from the water, which this soil does not feel; remove its \"ru\" or \"water\"",
        )
    } else if model.suction.is_some_and(|suction| suction.limit.is_infinite()) && !knows_suction {
        refuse(
            "suction_limit",
            "this key is missing; over a water table or a linear front, suction would grow without end",
        )
    } else if seepage.is_some() && model.mean(Property::Permeability) == 0.0 {
        refuse("permeability", "this key is missing, and seepage needs it")
    } else if seepage.is_some_and(|seepage| !seepage.times.is_empty())
        && model.hydraulics.drainable_porosity == 0.0
    {
        refuse("drainable_porosity", "this key is missing, and seepage in time needs it")
    } else {
        Ok(())
    }
}

fn after_drawdown(water: &Water, after: Polyline, found: &Groundwater) -> Result<Water, Problem> {
    let Some(before) = water.table.as_ref().filter(|_| water.heads.is_none()) else {
        return Err(Problem::new(
            &[],
            "this needs \"water.table\", the state before; with seepage, give a falling level and \"times\"",
        ));
    };
    if !found.random.is_empty() {
        return Err(Problem::new(&[], "this cannot stand with a random \"water.rise\""));
    }
    let mut xs = before.points().iter().chain(after.points()).map(|point| point[0]);
    if xs.all(|x| after.elevation(x) > before.elevation(x)) {
        return Err(Problem::new(
            &["table"],
            "this is above \"water.table\", which is the state before the water falls",
        ));
    }
    Ok(Water { table: Some(after), ..water.clone() })
}

fn given_heads(
    rows: &[[Coordinate; 3]],
    unit_weight: f64,
    slope: &Slope,
    notes: &mut Vec<Note>,
) -> Result<HeadField, String> {
    let readings =
        || rows.iter().map(|&[x, y, pressure]| ([x.0, y.0], y.0 + pressure.0 / unit_weight));
    let mut seen = HashMap::new();
    for ([x, y], head) in readings() {
        if (*seen.entry([x, y].map(|at| (at + 0.0).to_bits())).or_insert(head) - head).abs()
            > AGREEMENT * slope.height()
        {
            return Err(format!(
                "there are two different pressures at x = {x}, y = {y}; keep those of one time"
            ));
        }
    }
    let field = HeadField::of_scattered(readings())
        .ok_or("these points lie in one line, and must spread over the section")?;
    let probes: Vec<Point> = probes(slope).collect();
    let share = |holds: &dyn Fn(Point) -> bool| {
        probes.iter().filter(|&&point| holds(point)).count() as f64 / probes.len() as f64
    };
    let missed = share(&|point| !field.triangulation.locate(point).is_inside);
    if missed > MOST_MISSED {
        return Err(format!(
            "these points leave {:.0}% of the section outside them; check that they have its coordinates",
            100.0 * missed
        ));
    }
    notes.extend((missed > NOTABLY_MISSED).then(|| Code::GivenPressures.warning(format!("The given pressures leave {:.0}% of the section outside them, where the head is taken from the nearest.", 100.0 * missed))));
    let deeper = 1e-3 * slope.height();
    let pressure_head = |[x, y]: Point| field.at([x, y]) - y;
    let wet = probes.iter().filter(|&&point| {
        field.triangulation.locate(point).is_inside && pressure_head(point).abs() > 1e-9 * deeper
    });
    let mut rates: Vec<f64> = wet
        .map(|&[x, y]| (pressure_head([x, y - deeper]) - pressure_head([x, y])) / deeper)
        .collect();
    rates.sort_by(f64::total_cmp);
    match rates.get(rates.len() / 2) {
        // Some programs count tension as positive.
        Some(&rate) if rate < -NEAR_HYDROSTATIC[0] => return Err("these pressures fall with depth; give compression as positive, and suction as negative".into()),
        Some(rate) if !(NEAR_HYDROSTATIC[0]..NEAR_HYDROSTATIC[1]).contains(rate) => notes.push(Code::MixedUnits.warning(format!("The given pressures mostly rise with depth {rate:.3} times as fast as still water's; check that they are pressures, in the study's units."))),
        _ => {}
    }
    Ok(field)
}

fn probes(slope: &Slope) -> impl Iterator<Item = Point> {
    let [left, right] = slope.sides();
    let shares = |count: u32| (0..count).map(move |k| (f64::from(k) + 0.5) / f64::from(count));
    let vertical = move |x: f64| {
        shares(PROBES[1]).map(move |up| {
            let base = slope.base_line().elevation(x);
            [x, base + up * (slope.surface().elevation(x) - base)]
        })
    };
    shares(PROBES[0]).flat_map(move |across| vertical(left + across * (right - left)))
}
