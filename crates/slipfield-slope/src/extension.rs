//! Extends a section past its sides, over level ground.

use crate::{Layer, Point, Polyline, Slope, Surcharge, Zone};

/// A zone or a load reaches a side if it ends within this share of the slope's height of it.
const SLACK: f64 = 2e-3;

impl Slope {
    /// The slope with lengths of level ground `added` on the left and on the right. Layers, zones
    /// and loads that reach a side go on level.
    pub fn extended(&self, added: [f64; 2]) -> Option<Self> {
        let sides = self.sides();
        let outer = [sides[0] - added[0], sides[1] + added[1]];
        let [first, last] = self.surface().ends();
        let mut ground: Vec<Point> = self.surface().points().to_vec();
        ground.insert(0, [outer[0], first[1]]);
        ground.push([outer[1], last[1]]);
        let layer = |layer: &Layer| Layer {
            material: layer.material,
            top: layer.top.as_ref().map(|top| top.between(sides)),
        };
        let layers = self.layers().iter().map(layer).collect();
        let mut wider =
            Self::on_base_line(Polyline::new(&ground).ok()?, self.base_line(), layers).ok()?;
        wider.rigid_materials.clone_from(&self.rigid_materials);
        wider.conditions = self.conditions.clone();
        let slack = SLACK * self.height();
        let ends = || (0..2).filter(|&end| added[end] > 0.0).map(|end| (sides[end], outer[end]));
        for zone in &self.zones {
            wider.zones.push(zone.clone());
            wider.zones.extend(ends().flat_map(|(side, far)| zone_beyond(zone, side, far, slack)));
        }
        let loads = &self.conditions.external.surcharges;
        let beyond = loads.iter().flat_map(|load| {
            ends().filter_map(move |(side, far)| load_beyond(load, side, far, slack))
        });
        wider.conditions.external.surcharges.extend(beyond);
        Some(wider)
    }
}

/// The level bands that continue a zone from the old `side` to the new one at `far`.
fn zone_beyond(zone: &Zone, side: f64, far: f64, slack: f64) -> Vec<Zone> {
    let inside = side + slack.copysign(side - far);
    let mut levels: Vec<f64> = zone.crossings(inside).collect();
    levels.sort_by(f64::total_cmp);
    let band = |pair: &[f64]| {
        let corners = [[inside, pair[0]], [far, pair[0]], [far, pair[1]], [inside, pair[1]]];
        let mut band =
            Zone::new(zone.material, &corners).ok().filter(|_| pair[1] - pair[0] > slack)?;
        band.z = zone.z;
        Some(band)
    };
    levels.chunks_exact(2).filter_map(band).collect()
}

/// The load that continues a distributed load, if that reaches the old `side` and stops short of
/// the new one at `far`.
fn load_beyond(load: &Surcharge, side: f64, far: f64, slack: f64) -> Option<Surcharge> {
    let end = usize::from(far > side);
    let outward = (far - side).signum();
    let edge = load.x[end];
    let goes_on = outward * (edge - side) > -slack && outward * (far - edge) > slack;
    (goes_on && load.face.is_none() && !load.is_line).then(|| Surcharge {
        x: [edge.min(far), edge.max(far)],
        pressure: [load.pressure[end]; 2],
        ..*load
    })
}
