//! A panel's place on the page, and what every panel shows: axes, ground and water.

use slipfield_slope::{Point, Polyline, Slope, Water};

use crate::svg::{INK, LEFT, Svg, TALLEST, WIDEST, ticks};

/// Room above the section for loads, and for soil that heaves.
const HEADROOM: f64 = 22.0;
const WATER: &str = "#2b7bba";
/// Ground is wet if its head is within this share of the slope's height of it.
const WET: f64 = 1e-3;
const DRAIN: &str = "#009e73";

/// Both axes have one scale.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub slope: &'a Slope,
    /// Pixels to a unit of length.
    pub scale: f64,
    highest: f64,
    pub top: f64,
}

impl<'a> Frame<'a> {
    pub fn new(slope: &'a Slope, top: f64) -> Self {
        let [left, right] = slope.sides();
        let tables = slope.conditions.water.iter().flat_map(|water| {
            let at_sides = water.lines().flat_map(|line| [left, right].map(|x| line.elevation(x)));
            at_sides.chain(water.ponds.iter().map(|pond| pond.level))
        });
        let highest = tables.fold(slope.surface().y_range()[1], f64::max);
        Self {
            slope,
            scale: (WIDEST / (right - left)).min(TALLEST / (highest - slope.base())),
            highest,
            top,
        }
    }

    pub fn place(&self, [x, y]: Point) -> Point {
        [
            LEFT + (x - self.slope.sides()[0]) * self.scale,
            self.top + HEADROOM + (self.highest - y) * self.scale,
        ]
    }

    /// The lower right corner.
    pub fn corner(&self) -> Point {
        self.place([self.slope.sides()[1], self.slope.base()])
    }

    pub fn caption(&self, svg: &mut Svg, text: &str) {
        svg.text([LEFT, self.top - 3.0], 13.0, "start", text);
    }

    pub fn axes(&self, svg: &mut Svg, unit: &str) {
        let [left, right] = self.slope.sides();
        let base = self.slope.base();
        let stroke = format!("stroke=\"{INK}\" stroke-width=\"0.8\"");
        let bottom = self.corner()[1];
        let label_width = 30.0 + 8.0 * left.abs().max(right.abs()).max(1.0).log10();
        if !unit.is_empty() {
            svg.text([LEFT - 22.0, bottom + 16.0], 11.0, "end", &format!("({unit})"));
        }
        for (x, label) in ticks([left, right], (right - left) * self.scale / (1.5 * label_width)) {
            let [x, _] = self.place([x, base]);
            svg.line([[x, bottom], [x, bottom + 4.0]], &stroke);
            svg.text([x, bottom + 16.0], 11.0, "middle", &label);
        }
        for (y, label) in ticks([base, self.highest], (self.highest - base) * self.scale / 35.0) {
            let [_, y] = self.place([left, y]);
            svg.line([[LEFT - 4.0, y], [LEFT, y]], &stroke);
            svg.text([LEFT - 7.0, y + 4.0], 11.0, "end", &label);
        }
    }

    /// `style` is that of the ground's line.
    pub fn outline(&self, svg: &mut Svg, style: &str) {
        let base = self.slope.base_line().points().iter().rev();
        let outline = self.slope.surface().points().iter().chain(base).copied();
        svg.shapes([outline.map(|point| self.place(point))], &format!("fill=\"none\" {style}"));
    }

    pub fn conditions(&self, svg: &mut Svg) {
        let conditions = &self.slope.conditions;
        let ground = self.slope.surface();
        conditions.water.iter().for_each(|water| self.water(svg, water, "none"));
        conditions.drawdown.iter().for_each(|water| self.water(svg, water, "6 4"));
        if let Some(seepage) = &conditions.seepage {
            let placed =
                |line: &[Point]| line.iter().map(|&point| self.place(point)).collect::<Vec<_>>();
            for line in seepage.lines() {
                let colour = if seepage.drains.contains(line) { DRAIN } else { WATER };
                svg.line(
                    placed(line),
                    &format!("stroke=\"{colour}\" stroke-width=\"3\" stroke-linecap=\"round\""),
                );
            }
            for &[from, to] in &seepage.sealed_ground {
                let [left, right] = self.slope.sides();
                let liner: Vec<Point> =
                    ground.points_over([from.max(left), to.min(right)]).collect();
                svg.line(placed(&liner), &format!("stroke=\"{INK}\" stroke-width=\"2.5\""));
            }
        }
    }

    /// Its ponds, its lines, and the line of zero pressure of any heads.
    fn water(&self, svg: &mut Svg, water: &Water, dashes: &str) {
        let ground = self.slope.surface();
        let [left, right] = self.slope.sides();
        let stroke = |dashes: &str| {
            format!("stroke=\"{WATER}\" stroke-width=\"1.5\" stroke-dasharray=\"{dashes}\"")
        };
        let corners = ground.points().iter().chain(water.lines().flat_map(Polyline::points));
        let shores =
            corners.map(|point| point[0]).chain(water.ponds.iter().flat_map(|pond| pond.x));
        let beside = shores.flat_map(|x| {
            [-1e-6, 1e-6].map(|share| (x + share * (right - left)).clamp(left, right))
        });
        let mut xs: Vec<f64> = beside.chain(self.steps(300)).collect();
        xs.sort_by(f64::total_cmp);
        let level = xs.iter().map(|&x| [x, water.free_level(x).max(ground.elevation(x))]);
        let pond = level.chain(xs.iter().rev().map(|&x| [x, ground.elevation(x)]));
        svg.shapes(
            [pond.map(|point| self.place(point))],
            &format!("fill=\"{WATER}\" fill-opacity=\"0.15\""),
        );
        for (number, line) in water.lines().enumerate() {
            let is_own = number > 0 || water.table.is_none();
            svg.line(
                self.along(line).into_iter().map(|point| self.place(point)),
                &stroke(if is_own { "2 3" } else { dashes }),
            );
        }
        if let Some(heads) = &water.heads {
            // A seepage face has no pressure at all, and counts as wet.
            let pieces = heads.contour(|[_, y], head| head - y + 1e-9 * self.slope.height());
            let slack = 0.01 * self.slope.height();
            let is_in_soil = |&[x, y]: &Point| {
                (left..=right).contains(&x)
                    && y >= self.slope.base_line().elevation(x)
                    && y <= ground.elevation(x) + slack
            };
            let pieces = pieces.into_iter().filter(|piece| piece.iter().all(is_in_soil));
            // Where the soil is wet to the ground no contour passes, and the ground is the water table.
            let is_wet = |&[x, y]: &Point| {
                heads.at([x, y]) >= y - WET * self.slope.height() && water.free_level(x) <= y
            };
            let on_ground =
                xs.windows(2).map(|pair| [pair[0], pair[1]].map(|x| [x, ground.elevation(x)]));
            let pieces = pieces.chain(on_ground.filter(|piece| piece.iter().all(is_wet)));
            svg.shapes(pieces.map(|piece| piece.map(|point| self.place(point))), &stroke(dashes));
        }
    }

    fn steps(&self, count: u32) -> impl Iterator<Item = f64> + use<> {
        let [left, right] = self.slope.sides();
        (0..=count).map(move |k| left + (right - left) * f64::from(k) / f64::from(count))
    }

    /// A table from side to side, kept over the base.
    fn along(&self, table: &Polyline) -> Vec<Point> {
        let [left, right] = self.slope.sides();
        let within =
            table.points().iter().copied().filter(|point| point[0] > left && point[0] < right);
        let ends = [left, right].map(|x| [x, table.elevation(x)]);
        [ends[0]]
            .into_iter()
            .chain(within)
            .chain([ends[1]])
            .map(|[x, y]| [x, y.clamp(self.slope.base(), self.highest)])
            .collect()
    }
}
