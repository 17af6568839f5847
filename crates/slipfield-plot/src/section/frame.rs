//! A panel's place on the page, and what every panel shows: axes, ground, water and loads.

use slipfield_slope::{Point, Slope, Water};

use crate::svg::{INK, Svg, ticks};

const LEFT: f64 = 70.0;
const WIDEST: f64 = 700.0;
const TALLEST: f64 = 330.0;
/// Room above the section for loads, and for soil that heaves.
const HEADROOM: f64 = 22.0;
const WATER: &str = "#2b7bba";

/// Both axes have one scale.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    slope: &'a Slope,
    scale: f64,
    highest: f64,
    pub top: f64,
}

impl<'a> Frame<'a> {
    pub fn new(slope: &'a Slope, top: f64) -> Self {
        let [left, right] = slope.sides();
        let tables = slope
            .conditions
            .water
            .iter()
            .flat_map(|water| [left, right].map(|x| water.table.elevation(x)));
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
        let ([left, right], base, stroke) = (
            self.slope.sides(),
            self.slope.base(),
            format!("stroke=\"{INK}\" stroke-width=\"0.8\""),
        );
        let (bottom, label_width) =
            (self.corner()[1], 30.0 + 8.0 * left.abs().max(right.abs()).max(1.0).log10());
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
        let ([left, right], base) = (self.slope.sides(), self.slope.base());
        let outline =
            self.slope.surface().points().iter().copied().chain([[right, base], [left, base]]);
        svg.shapes([outline.map(|point| self.place(point))], &format!("fill=\"none\" {style}"));
    }

    pub fn conditions(&self, svg: &mut Svg) {
        let (conditions, ground) = (&self.slope.conditions, self.slope.surface());
        for (water, dashes) in conditions
            .water
            .iter()
            .map(|water| (water, "none"))
            .chain(conditions.drawdown.iter().map(|water| (water, "6 4")))
        {
            let table = self.along(water);
            let bed = ground.points().iter().chain(&table).map(|&[x, _]| [x, ground.elevation(x)]);
            let mut xs: Vec<f64> = bed.map(|point| point[0]).chain(self.steps(300)).collect();
            xs.sort_by(f64::total_cmp);
            let level = xs.iter().map(|&x| [x, water.table.elevation(x).max(ground.elevation(x))]);
            let pond = level.chain(xs.iter().rev().map(|&x| [x, ground.elevation(x)]));
            svg.shapes(
                [pond.map(|point| self.place(point))],
                &format!("fill=\"{WATER}\" fill-opacity=\"0.15\""),
            );
            svg.line(
                table.into_iter().map(|point| self.place(point)),
                &format!("stroke=\"{WATER}\" stroke-width=\"1.5\" stroke-dasharray=\"{dashes}\""),
            );
        }
        let heaviest = conditions
            .surcharges
            .iter()
            .flat_map(|load| load.pressure)
            .fold(f64::MIN_POSITIVE, f64::max);
        for load in &conditions.surcharges {
            for x in self
                .steps(70)
                .filter(|x| (load.x[0]..=load.x[1]).contains(x))
                .chain(load.x.map(|x| x.clamp(self.slope.sides()[0], self.slope.sides()[1])))
            {
                let ([across, tip], length) = (
                    self.place([x, ground.elevation(x)]),
                    5.0 + 13.0 * load.pressure_at(x) / heaviest,
                );
                let arrow = [
                    [across, tip - length],
                    [across, tip],
                    [across - 2.0, tip - 4.0],
                    [across + 2.0, tip - 4.0],
                    [across, tip],
                ];
                svg.line(arrow, &format!("stroke=\"{INK}\" stroke-width=\"0.8\""));
            }
        }
    }

    fn steps(&self, count: u32) -> impl Iterator<Item = f64> + use<> {
        let [left, right] = self.slope.sides();
        (0..=count).map(move |k| left + (right - left) * f64::from(k) / f64::from(count))
    }

    /// A table from side to side, kept over the base.
    fn along(&self, Water { table, .. }: &Water) -> Vec<Point> {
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
