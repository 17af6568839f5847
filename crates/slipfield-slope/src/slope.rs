//! The ground, the base and the layers, checked to fill the section once.

use serde::Serialize;

use crate::{Conditions, Point, Polyline, Zone};

/// A stratum. It fills from its top, cut off by the ground, to the next layer or the base.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Layer {
    /// An index into the caller's list of materials.
    pub material: usize,
    /// The upper boundary; the first layer starts at the ground and needs none.
    pub top: Option<Polyline>,
}

/// A cross-section: the ground, a rigid base, and the layers between them.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Slope {
    surface: Polyline,
    /// The rigid base, from side to side.
    base_line: Polyline,
    /// The lowest elevation of the base.
    base: f64,
    layers: Vec<Layer>,
    /// The numbers of the materials that cannot fail.
    pub rigid_materials: Vec<usize>,
    /// Polygons of material laid over the layers. Later zones lie over earlier ones.
    pub zones: Vec<Zone>,
    /// Water, loads and cracks.
    pub conditions: Conditions,
}

/// Why a cross-section is not a [`Slope`]. Layers are counted from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum SlopeError {
    #[error("the ground is level, so there is no slope, and no load stands on soil")]
    LevelGround,
    #[error("the base is above the ground, whose lowest point is at y = {lowest}")]
    BaseAboveGround { lowest: f64 },
    #[error(
        "the base is above the ground at x = {x}; give rock that comes out of the ground as a \"rigid\" material"
    )]
    BaseCrossesGround { x: f64 },
    #[error("a slope needs at least one layer")]
    NoLayers,
    #[error("every layer but the first needs a \"top\"")]
    MissingTop { layer: usize },
    #[error("the first layer's top is under the ground at x = {x}, which leaves a gap above it")]
    Gap { x: f64 },
    #[error(
        "this top crosses the top of the layer before it, and is above it at x = {x}; \
         list layers from the top down, and let tops coincide where a layer pinches out"
    )]
    Crossing { layer: usize, x: f64 },
    #[error(
        "this layer holds no soil: it lies wholly above the ground, the next top or below the base"
    )]
    EmptyLayer { layer: usize },
}

/// A fall in the ground counts as a face if it is at least this share of the slope's height.
const LEAST_FACE: f64 = 0.05;
/// Tops may cross by this share of the slope's height, as rounded coordinates do at a pinch-out.
const OVERLAP: f64 = 1e-3;

impl Slope {
    /// A slope on a level base. It is an error unless the layers fill the section with no gap and
    /// no overlap.
    pub fn new(surface: Polyline, base: f64, layers: Vec<Layer>) -> Result<Self, SlopeError> {
        Self::on_base_line(surface, &Polyline::level(base, [0.0, 1.0]), layers)
    }

    /// A slope on a base that need not be level, checked as by [`Self::new`]. The base goes on
    /// level where it stops short of a side.
    pub fn on_base_line(
        surface: Polyline,
        base_line: &Polyline,
        layers: Vec<Layer>,
    ) -> Result<Self, SlopeError> {
        let base_line = base_line.between(surface.ends().map(|end| end[0]));
        let [lowest, highest] = surface.y_range();
        let [base, _] = base_line.y_range();
        if lowest == highest && lowest <= base {
            return Err(SlopeError::LevelGround);
        }
        if lowest < base {
            return Err(SlopeError::BaseAboveGround { lowest });
        }
        if let Some(x) = base_line.first_rise_over(&surface, OVERLAP * (highest - lowest)) {
            return Err(SlopeError::BaseCrossesGround { x });
        }
        if layers.is_empty() {
            return Err(SlopeError::NoLayers);
        }
        if let Some(layer) = (1..layers.len()).find(|&layer| layers[layer].top.is_none()) {
            return Err(SlopeError::MissingTop { layer });
        }
        let slope = Self {
            surface,
            base_line,
            base,
            layers,
            rigid_materials: Vec::new(),
            zones: Vec::new(),
            conditions: Conditions::default(),
        };
        slope.check_order()?;
        let areas = slope.layer_areas();
        let negligible = 1e-9 * areas.iter().sum::<f64>();
        match areas.iter().position(|&area| area <= negligible) {
            Some(layer) => Err(SlopeError::EmptyLayer { layer }),
            None => Ok(slope),
        }
    }

    /// The ground.
    pub fn surface(&self) -> &Polyline {
        &self.surface
    }

    /// The lowest elevation of the rigid base.
    pub fn base(&self) -> f64 {
        self.base
    }

    /// The rigid base, from side to side. If it is level it has two points.
    pub fn base_line(&self) -> &Polyline {
        &self.base_line
    }

    /// Whether the base is level.
    pub fn has_level_base(&self) -> bool {
        self.base_line.y_range()[1] == self.base
    }

    /// The layers from the top down.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The x of the left and right sides.
    pub fn sides(&self) -> [f64; 2] {
        self.surface.ends().map(|end| end[0])
    }

    /// The height of the ground's highest point over its lowest, or over the base if the ground is
    /// level.
    pub fn height(&self) -> f64 {
        let [lowest, highest] = self.surface.y_range();
        highest - if self.is_level() { self.base } else { lowest }
    }

    /// Whether the ground has no fall at all. Only a load can then make it fail.
    pub fn is_level(&self) -> bool {
        let [lowest, highest] = self.surface.y_range();
        lowest == highest
    }

    /// The area of soil.
    pub fn area(&self) -> f64 {
        let strip = |pair: &[Point]| {
            (pair[1][0] - pair[0][0]) * ((pair[0][1] + pair[1][1]) / 2.0 - self.base)
        };
        let under = |line: &Polyline| line.points().windows(2).map(strip).sum::<f64>();
        under(&self.surface) - under(&self.base_line)
    }

    /// The area of each layer, before any zone is laid over it.
    pub fn layer_areas(&self) -> Vec<f64> {
        let area_under_top = |layer: usize| -> f64 {
            let Some(top) = self.layers.get(layer).map(|layer| self.top_of(layer)) else {
                return 0.0;
            };
            let strip = |span: [f64; 2]| {
                let [left, right] = self.clipped(top, span);
                let [first, last] = self.base_line.elevations(span);
                (span[1] - span[0]) * ((left + right) / 2.0 - (first + last) / 2.0)
            };
            self.straight_spans(&[top]).into_iter().map(strip).sum()
        };
        (0..self.layers.len()).map(|k| area_under_top(k) - area_under_top(k + 1)).collect()
    }

    /// The material at a point, or `None` outside the soil.
    pub fn material_at(&self, [x, y]: Point) -> Option<usize> {
        let [left, right] = self.sides();
        if x < left || x > right || y < self.base_line.elevation(x) || y > self.surface.elevation(x)
        {
            return None;
        }
        if let Some(zone) = self.zones.iter().rfind(|zone| zone.contains([x, y])) {
            return Some(zone.material);
        }
        let layer = self.layers.iter().rfind(|layer| y <= self.top_of(layer).elevation(x));
        Some(layer.unwrap_or(&self.layers[0]).material)
    }

    /// The lines between materials. They may run outside the soil.
    pub fn boundaries(&self) -> Vec<Vec<Point>> {
        let tops = self.layers[1..].iter().map(|layer| self.top_of(layer).spanning(self.sides()));
        tops.chain(self.zones.iter().map(|zone| zone.outline().to_vec())).collect()
    }

    /// The material of each layer and zone.
    pub fn materials(&self) -> impl Iterator<Item = usize> {
        self.layers
            .iter()
            .map(|layer| layer.material)
            .chain(self.zones.iter().map(|zone| zone.material))
    }

    /// The strata on the vertical at `x` from the ground down, each as its material and its bottom.
    pub fn column(&self, x: f64) -> Vec<(usize, f64)> {
        let ground = self.surface.elevation(x);
        let base = self.base_line.elevation(x);
        let tops = self.layers[1..].iter().map(|layer| self.top_of(layer).elevation(x));
        let cuts = tops.chain(self.zones.iter().flat_map(|zone| zone.crossings(x)));
        let mut levels: Vec<f64> =
            cuts.filter(|&y| y > base && y < ground).chain([ground, base.min(ground)]).collect();
        levels.sort_by(|a, b| b.total_cmp(a));
        levels.dedup();
        levels
            .windows(2)
            .filter_map(|pair| Some((self.material_at([x, (pair[0] + pair[1]) / 2.0])?, pair[1])))
            .collect()
    }

    /// The directions in which a slide may move, as 1 for right and -1 for left. That of the higher
    /// face comes first. An earthquake is applied in each.
    pub fn sliding_directions(&self) -> Vec<f64> {
        let fall = |direction: f64| {
            let mut top = f64::NEG_INFINITY;
            let mut fall = 0f64;
            for point in self.surface.points() {
                top = top.max(direction * point[1]);
                fall = fall.max(top - direction * point[1]);
            }
            fall
        };
        let directions = if fall(1.0) >= fall(-1.0) { [1.0, -1.0] } else { [-1.0, 1.0] };
        directions
            .into_iter()
            .filter(|&direction| self.is_level() || fall(direction) >= LEAST_FACE * self.height())
            .collect()
    }

    fn top_of<'a>(&'a self, layer: &'a Layer) -> &'a Polyline {
        layer.top.as_ref().unwrap_or(&self.surface)
    }

    fn check_order(&self) -> Result<(), SlopeError> {
        let first_rise = |lower: &Polyline, upper: &Polyline| {
            self.straight_spans(&[lower, upper]).into_iter().find_map(|span| {
                let lower = self.clipped(lower, span);
                let upper = self.clipped(upper, span);
                (0..2)
                    .find(|&end| lower[end] > upper[end] + OVERLAP * self.height())
                    .map(|end| span[end])
            })
        };
        if let Some(x) = first_rise(&self.surface, self.top_of(&self.layers[0])) {
            return Err(SlopeError::Gap { x });
        }
        for (above, pair) in self.layers.windows(2).enumerate() {
            if let Some(x) = first_rise(self.top_of(&pair[1]), self.top_of(&pair[0])) {
                return Err(SlopeError::Crossing { layer: above + 1, x });
            }
        }
        Ok(())
    }

    /// A line's y at both ends of a straight span, kept between the base and the ground.
    fn clipped(&self, line: &Polyline, span: [f64; 2]) -> [f64; 2] {
        let y = line.elevations(span);
        let ground = self.surface.elevations(span);
        let base = self.base_line.elevations(span);
        [0, 1].map(|end| y[end].min(ground[end]).max(base[end]))
    }

    /// Intervals of x over which the ground and each clipped line are straight.
    fn straight_spans(&self, lines: &[&Polyline]) -> Vec<[f64; 2]> {
        let [left, right] = self.sides();
        let spans = |cuts: &mut Vec<f64>| -> Vec<[f64; 2]> {
            cuts.sort_by(f64::total_cmp);
            cuts.dedup();
            cuts.windows(2).map(|pair| [pair[0], pair[1]]).collect()
        };
        let vertices = lines
            .iter()
            .flat_map(|line| line.points())
            .chain(self.surface.points())
            .chain(self.base_line.points());
        let mut cuts: Vec<f64> = vertices.map(|point| point[0].clamp(left, right)).collect();
        for span in spans(&mut cuts) {
            for line in lines {
                let y = line.elevations(span);
                for limit in [self.surface.elevations(span), self.base_line.elevations(span)] {
                    let start = y[0] - limit[0];
                    let end = y[1] - limit[1];
                    if start * end < 0.0 {
                        cuts.push(span[0] + (span[1] - span[0]) * start / (start - end));
                    }
                }
            }
        }
        spans(&mut cuts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_tops(tops: &[&[Point]]) -> Result<Slope, SlopeError> {
        let ground = Polyline::new(&[[0.0, 28.0], [30.0, 28.0], [62.0, 4.0], [92.0, 4.0]]).unwrap();
        let tops = [None].into_iter().chain(tops.iter().map(|top| Polyline::new(top).ok()));
        Slope::new(
            ground,
            0.0,
            tops.enumerate().map(|(material, top)| Layer { material, top }).collect(),
        )
    }

    #[test]
    fn the_ground_cuts_off_a_top_that_goes_on_level() {
        let slope = with_tops(&[&[[5.0, 10.0], [6.0, 10.0]]]).unwrap();
        assert_eq!(slope.layer_areas(), [756.0, 716.0]);
        let probes = [[1.0, 11.0], [1.0, 9.0], [80.0, 3.0], [80.0, 5.0]];
        assert_eq!(probes.map(|point| slope.material_at(point)), [Some(0), Some(1), Some(1), None]);
    }

    #[test]
    fn tops_may_cross_only_outside_the_soil() {
        let level: &[Point] = &[[0.0, 10.0], [92.0, 10.0]];
        assert!(with_tops(&[level, &[[0.0, 2.0], [92.0, 14.0]]]).is_ok());
        let crossing = with_tops(&[level, &[[0.0, 14.0], [92.0, 2.0]]]);
        assert_eq!(crossing, Err(SlopeError::Crossing { layer: 2, x: 0.0 }));
    }

    #[test]
    fn a_layer_without_soil_is_refused() {
        assert_eq!(
            with_tops(&[&[[0.0, -1.0], [9.0, -1.0]]]),
            Err(SlopeError::EmptyLayer { layer: 1 })
        );
        assert_eq!(
            with_tops(&[&[[0.0, 30.0], [9.0, 30.0]]]),
            Err(SlopeError::EmptyLayer { layer: 0 })
        );
    }
}
