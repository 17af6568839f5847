//! Plain x-y charts, side by side on a page.

use slipfield_slope::Point;

use crate::svg::{INK, PAGE_WIDTH, Svg, ticks};

pub const COLOURS: [&str; 5] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#777777"];
const HEIGHT: f64 = 310.0;
const LEFT_MARGIN: f64 = 62.0;
const RIGHT_MARGIN: f64 = 18.0;
const TOP_MARGIN: f64 = 50.0;
const BOTTOM_MARGIN: f64 = 46.0;

pub enum Mark {
    Line(Vec<Point>),
    Dashed(Vec<Point>),
    Dots(Vec<Point>),
    /// Opposite corners.
    Bars(Vec<[Point; 2]>),
    /// A closed outline, drawn faintly.
    Band(Vec<Point>),
    /// Upper limits.
    Arrows(Vec<Point>),
}

#[derive(Default)]
pub struct Chart {
    /// The labels of the x axis and the y axis.
    pub labels: [String; 2],
    pub logarithmic: [bool; 2],
    pub series: Vec<Series>,
}

pub struct Series {
    mark: Mark,
    colour: &'static str,
    /// Its name in the legend; empty if it is not to be there.
    name: String,
}

impl Mark {
    fn points(&self) -> &[Point] {
        match self {
            Self::Line(points)
            | Self::Dashed(points)
            | Self::Dots(points)
            | Self::Band(points)
            | Self::Arrows(points) => points,
            Self::Bars(bars) => bars.as_flattened(),
        }
    }
}

impl Chart {
    pub fn new(x: &str, y: &str) -> Self {
        Self { labels: [x.into(), y.into()], ..Self::default() }
    }

    pub fn add(&mut self, mark: Mark, colour: &'static str, name: &str) {
        self.series.push(Series { mark, colour, name: name.into() });
    }

    /// The charts in a row.
    pub fn page(title: &str, charts: &[Self]) -> String {
        Self::grid(title, charts, charts.len())
    }

    /// The charts in rows of at most so many.
    pub fn grid(title: &str, charts: &[Self], columns: usize) -> String {
        let columns = columns.min(charts.len()).max(1);
        let mut svg = Svg::default();
        let width = PAGE_WIDTH / columns as f64;
        for (index, chart) in charts.iter().enumerate() {
            let corner = [(index % columns) as f64 * width, (index / columns) as f64 * HEIGHT];
            chart.draw(&mut svg, corner, width);
        }
        svg.finish(title, [PAGE_WIDTH, charts.len().div_ceil(columns).max(1) as f64 * HEIGHT])
    }

    fn draw(&self, svg: &mut Svg, [start, top]: Point, width: f64) {
        let scaled =
            |axis: usize, value: f64| if self.logarithmic[axis] { value.log10() } else { value };
        let ranges = [0, 1].map(|axis| {
            let values = || {
                self.series
                    .iter()
                    .flat_map(|series| series.mark.points())
                    .map(|point| scaled(axis, point[axis]))
                    .filter(|value| value.is_finite())
            };
            let [low, high] = [f64::min, f64::max].map(|pick| values().reduce(pick).unwrap_or(0.0));
            let room = if high > low { 0.05 * (high - low) } else { 0.5 };
            let room =
                if self.logarithmic[axis] { room.max((1.1 - (high - low)) / 2.0) } else { room };
            [
                if low == 0.0 && axis == 1 && !self.logarithmic[1] { 0.0 } else { low - room },
                high + room,
            ]
        });
        let edges = [
            [start + LEFT_MARGIN, start + width - RIGHT_MARGIN],
            [top + HEIGHT - BOTTOM_MARGIN, top + TOP_MARGIN],
        ];
        let along = |axis: usize, at: f64| {
            edges[axis][0]
                + (edges[axis][1] - edges[axis][0])
                    * ((at - ranges[axis][0]) / (ranges[axis][1] - ranges[axis][0])).clamp(0.0, 1.0)
        };
        let place = |point: &Point| [0, 1].map(|axis| along(axis, scaled(axis, point[axis])));
        for axis in 0..2 {
            let count = (edges[axis][1] - edges[axis][0]).abs() / [75.0, 40.0][axis];
            for (at, label) in axis_ticks(ranges[axis], count, self.logarithmic[axis]) {
                let at = along(axis, at);
                svg.line(
                    edges[1 - axis].map(|edge| if axis == 0 { [at, edge] } else { [edge, at] }),
                    "stroke=\"#e4e4e4\"",
                );
                let (position, anchor) = if axis == 0 {
                    ([at, edges[1][0] + 16.0], "middle")
                } else {
                    ([edges[0][0] - 6.0, at + 4.0], "end")
                };
                svg.text(position, 11.0, anchor, &label);
            }
        }
        svg.text(
            [(edges[0][0] + edges[0][1]) / 2.0, top + HEIGHT - 10.0],
            12.0,
            "middle",
            &self.labels[0],
        );
        svg.text([edges[0][0], top + 18.0], 13.0, "start", &self.labels[1]);
        let mut legend = edges[0][0];
        for Series { mark, colour, name } in &self.series {
            let points = mark.points().iter().map(place);
            let stroke = format!("stroke=\"{colour}\" stroke-width=\"1.6\"");
            let fill = format!("fill=\"{colour}\"");
            match mark {
                Mark::Line(_) => svg.line(points, &stroke),
                Mark::Dashed(_) => svg.line(points, &format!("{stroke} stroke-dasharray=\"5 4\"")),
                Mark::Dots(_) => svg.shapes(
                    points.map(|[x, y]| [[x - 3.5, y], [x, y - 3.5], [x + 3.5, y], [x, y + 3.5]]),
                    &fill,
                ),
                Mark::Arrows(_) => svg
                    .shapes(points.map(|[x, y]| [[x - 5.0, y], [x + 5.0, y], [x, y + 9.0]]), &fill),
                Mark::Band(_) => svg.shapes([points], &format!("{fill} fill-opacity=\"0.18\"")),
                Mark::Bars(bars) => svg.shapes(
                    bars.iter()
                        .map(|corners| corners.map(|corner| place(&corner)))
                        .map(|[a, b]| [a, [b[0], a[1]], b, [a[0], b[1]]]),
                    &fill,
                ),
            }
            if !name.is_empty() {
                svg.rectangle([legend, top + 30.0], [legend + 10.0, top + 40.0], &fill);
                svg.text([legend + 14.0, top + 39.0], 11.0, "start", name);
                legend += 26.0 + 6.4 * name.chars().count() as f64;
            }
        }
        svg.rectangle(
            [edges[0][0], edges[1][0]],
            [edges[0][1], edges[1][1]],
            &format!("fill=\"none\" stroke=\"{INK}\" stroke-width=\"0.8\""),
        );
    }
}

/// At least two where the range allows, since one gives no scale.
fn axis_ticks([low, high]: [f64; 2], count: f64, is_logarithmic: bool) -> Vec<(f64, String)> {
    let most = if is_logarithmic { high - low } else { f64::INFINITY };
    let mut tries =
        [1.0, 1.5, 2.5].into_iter().map(|more| ticks([low, high], most.min(more * count)));
    let found = tries.find(|found| found.len() > 1);
    if !is_logarithmic {
        return found.unwrap_or_else(|| ticks([low, high], count));
    }
    let tick = |digit: f64, power: f64| {
        let value = if power < 0.0 {
            digit / 10f64.powi(-power as i32)
        } else {
            digit * 10f64.powi(power as i32)
        };
        (
            power + digit.log10(),
            if power.abs() < 4.0 { value.to_string() } else { format!("{digit}e{power}") },
        )
    };
    match found {
        Some(found) => found.into_iter().map(|(power, _)| tick(1.0, power)).collect(),
        None => {
            let powers = (low.floor() as i32..=high.floor() as i32).map(f64::from);
            let all = powers.flat_map(|power| [1.0, 3.0].map(|digit| tick(digit, power)));
            all.filter(|tick| (low..=high).contains(&tick.0)).collect()
        }
    }
}
