//! `minimum_depth` for finite elements. They cannot forbid a shallow slide, so the frictional soil
//! within that depth gets a floor on its cohesion. That strengthens deep slides too, so the floor
//! is the lowest that makes the mean slope's slide deep enough.

use slipfield_fem::{Mesh, Method, Settings, Soil, Solver};
use slipfield_slope::Slope;

/// The floors to try, as shares of the weight of the minimum depth. The last adds at least 0.3 to
/// the FS of an infinite slope.
const SHARES: [f32; 7] = [0.0, 0.005, 0.01, 0.02, 0.04, 0.08, 0.15];
/// Elements blur a slide's depth, so this share of the minimum counts as reaching it.
pub const DEEP_ENOUGH: f64 = 0.9;

/// Elements, and the least cohesion of each.
pub struct Skin(Vec<(usize, f32)>);

impl Skin {
    pub fn new(slope: &Slope, mesh: &Mesh, mean_soil: &Soil, settings: &Settings) -> Self {
        let depth = slope.conditions.minimum_depth;
        let is_within = |&element: &usize| {
            let [x, y] = mesh.centre(element);
            slope.surface().elevation(x) - y < depth && mean_soil.tan_friction[element] > 0.0
        };
        let elements: Vec<usize> = (0..mesh.elements.len()).filter(is_within).collect();
        let with = |share: f32| {
            Self(
                elements
                    .iter()
                    .map(|&k| (k, share * depth as f32 * mean_soil.unit_weight[k]))
                    .collect(),
            )
        };
        let quick = Settings {
            instruction_set: settings.instruction_set,
            ..Settings::new(Method::Collapse)
        };
        let is_enough = |skin: &Self| {
            let solver = Solver::new(slope, mesh, &skin.over(mean_soil.clone()), &quick);
            let slip = solver.ok().and_then(|solver| solver.solve_mean().mechanism?.slip);
            slip.is_some_and(|slip| slip.depth >= DEEP_ENOUGH * depth)
        };
        let [lower @ .., highest] = SHARES;
        lower
            .into_iter()
            .map(with)
            .find(|skin| elements.is_empty() || is_enough(skin))
            .unwrap_or_else(|| with(highest))
    }

    pub fn apply(&self, soil: &mut Soil) {
        self.0.iter().for_each(|&(k, floor)| soil.cohesion[k] = soil.cohesion[k].max(floor));
    }

    pub fn over(&self, mut soil: Soil) -> Soil {
        self.apply(&mut soil);
        soil
    }
}
