//! A slope from above, with z across the page and x down it.

use slipfield_slope::geometry::{bounds, cross, dot, minus};
use slipfield_slope::{Point, Slope, Units};

use crate::colours::{self, HEAT, STRENGTH};
use crate::scene::{Cells, Quantity};
use crate::svg::{INK, LEFT, PAGE_WIDTH, Svg, TALLEST, WIDEST, ticks};

/// Both axes have one scale, unless a side would then be shorter than this.
const SHORTEST: f64 = 110.0;
/// The section is cut into so many strips.
const STRIPS: usize = 90;
/// A crest or a toe is drawn where the ground turns by this much, in radians, unless it does so more often than this.
const LEAST_TURN: f64 = 0.15;
const MOST_BREAKS: usize = 12;

/// A section's mesh, drawn out along z.
pub struct Plan<'a> {
    /// The slope, with all its zones and loads.
    pub slope: &'a Slope,

    pub units: Units,
    /// The mesh of any slab.
    pub section: &'a Cells,
    /// The z of the slabs' faces.
    pub stations: &'a [f64],
    /// The z of the section which is shown with it.
    pub section_z: f64,
}

/// One view from above.
pub struct PlanPanel {
    /// A value for each brick, slab by slab.
    pub quantity: Quantity,

    pub over_depth: OverDepth,
}

/// How the values on one vertical become one.
#[derive(Clone, Copy)]
pub enum OverDepth {
    /// Their mean, weighted by the length in each brick.
    Mean,
    /// Their sum, each times its brick's length.
    Sum,
    /// The greatest.
    Most,
}

impl Plan<'_> {
    /// The panels as an SVG document. With none, it has one of the outline alone.
    pub fn to_svg(&self, title: &str, panels: &[PlanPanel]) -> String {
        let mut svg = Svg::default();
        let mut top = if title.is_empty() { 22.0 } else { 56.0 };
        svg.title(title);
        let [left, right] = self.slope.sides();
        let extent = [self.stations[self.stations.len() - 1], right - left];
        let scale = (WIDEST / extent[0]).min(TALLEST / extent[1]);
        let size = extent.map(|length| (length * scale).max(SHORTEST));
        let strips: Vec<f64> =
            (0..=STRIPS).map(|k| left + extent[1] * k as f64 / STRIPS as f64).collect();
        let verticals: Vec<_> =
            strips.windows(2).map(|pair| self.vertical((pair[0] + pair[1]) / 2.0)).collect();
        for panel in panels.iter().map(Some).chain(panels.is_empty().then_some(None)) {
            let place = |[z, x]: Point| {
                [LEFT + z / extent[0] * size[0], top + 8.0 + (x - left) / extent[1] * size[1]]
            };
            let corner = place([extent[0], right]);
            svg.text(
                [LEFT, top - 3.0],
                13.0,
                "start",
                panel.map_or("In plan", |panel| &panel.quantity.caption),
            );
            let legend_bottom = panel.map_or(0.0, |PlanPanel { quantity, over_depth }| {
                let slabs = quantity.values.chunks(self.section.elements.len());
                let values: Vec<f32> = slabs
                    .flat_map(|slab| verticals.iter().map(|vertical| over_depth.of(vertical, slab)))
                    .collect();
                let outline = |k: usize| {
                    [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| {
                        place([self.stations[k / STRIPS + i], strips[k % STRIPS + j]])
                    })
                };
                colours::shade_cells(
                    &mut svg,
                    &values,
                    if quantity.is_hot { HEAT } else { STRENGTH },
                    outline,
                    top - 6.0,
                    corner,
                )
            });
            self.overlay(&mut svg, &place, extent[0]);
            self.axes(&mut svg, &place, extent[0], size);
            top = (corner[1] + 50.0).max(legend_bottom + 28.0);
        }
        svg.finish(title, [PAGE_WIDTH, top - 22.0])
    }

    /// Each element on the vertical at `x`, with its length in that element.
    fn vertical(&self, x: f64) -> Vec<(usize, f32)> {
        let in_element = |element: usize| {
            let corners = self.section.corners(element);
            let sides = (0..4)
                .map(|k| [corners[k], corners[(k + 1) % 4]])
                .filter(|[a, b]| (a[0] <= x) != (b[0] <= x));
            let heights = sides.map(|[a, b]| a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]));
            Some((element, (heights.clone().reduce(f64::max)? - heights.reduce(f64::min)?) as f32))
        };
        (0..self.section.elements.len()).filter_map(in_element).collect()
    }

    /// The outline, the crests and toes, the zones of limited length, the loads, and the line of the section.
    fn overlay(&self, svg: &mut Svg, place: &dyn Fn(Point) -> Point, length: f64) {
        let [left, right] = self.slope.sides();
        let turns = |three: &&[Point]| {
            let [before, after] = [minus(three[1], three[0]), minus(three[2], three[1])];
            cross(before, after).atan2(dot(before, after)).abs() > LEAST_TURN
        };
        let breaks: Vec<f64> = self
            .slope
            .surface()
            .points()
            .windows(3)
            .filter(turns)
            .map(|three| three[1][0])
            .collect();
        for &x in breaks.iter().filter(|_| breaks.len() <= MOST_BREAKS) {
            svg.line([[0.0, x], [length, x]].map(place), "stroke=\"#666\" stroke-width=\"0.6\"");
        }
        let mut rectangle = |z: Option<[f64; 2]>, x: [f64; 2], style: &str| {
            let z = z.unwrap_or([0.0, length]);
            let x = x.map(|x| x.clamp(left, right));
            svg.rectangle(
                place([z[0], x[0]]),
                place([z[1], x[1]]),
                &format!("fill=\"none\" {style}"),
            );
        };
        for zone in self.slope.zones.iter().filter(|zone| zone.z.is_some()) {
            rectangle(
                zone.z,
                bounds(zone.outline()).map(|corner| corner[0]),
                "stroke=\"#009e73\" stroke-dasharray=\"2 3\" stroke-width=\"1.4\"",
            );
        }
        for load in &self.slope.conditions.external.surcharges {
            rectangle(load.z, load.x, "stroke=\"#6a3d9a\" stroke-width=\"1.6\"");
        }
        rectangle(None, [left, right], &format!("stroke=\"{INK}\""));
        svg.line(
            [left, right].map(|x| place([self.section_z, x])),
            "stroke=\"#2b7bba\" stroke-width=\"1.4\" stroke-dasharray=\"8 4\"",
        );
    }

    fn axes(&self, svg: &mut Svg, place: &dyn Fn(Point) -> Point, length: f64, size: [f64; 2]) {
        let [left, right] = self.slope.sides();
        let stroke = format!("stroke=\"{INK}\" stroke-width=\"0.8\"");
        for (z, label) in ticks([0.0, length], size[0] / 60.0) {
            let [across, down] = place([z, right]);
            svg.line([[across, down], [across, down + 4.0]], &stroke);
            svg.text([across, down + 16.0], 11.0, "middle", &label);
        }
        for (x, label) in ticks([left, right], size[1] / 35.0) {
            let [across, down] = place([0.0, x]);
            svg.line([[across - 4.0, down], [across, down]], &stroke);
            svg.text([across - 7.0, down + 4.0], 11.0, "end", &label);
        }
        let [across, down] = place([length, right]);
        svg.text(
            [across + 22.0, down + 18.0],
            11.0,
            "start",
            &Units::heading("z", self.units.length),
        );
        svg.text(
            [4.0, place([0.0, left])[1] - 10.0],
            11.0,
            "start",
            &Units::heading("x", self.units.length),
        );
    }
}

impl OverDepth {
    /// NaN where there is no soil.
    fn of(self, vertical: &[(usize, f32)], slab: &[f32]) -> f32 {
        let sum = || vertical.iter().map(|&(element, length)| length * slab[element]).sum::<f32>();
        match self {
            Self::Mean => sum() / vertical.iter().map(|part| part.1).sum::<f32>(),
            Self::Sum => sum(),
            Self::Most => {
                vertical.iter().map(|&(element, _)| slab[element]).fold(f32::NAN, f32::max)
            }
        }
    }
}
