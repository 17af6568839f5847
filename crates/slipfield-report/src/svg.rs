//! The little of SVG that the pictures need. Coordinates are pixels, with y down.

use slipfield_slope::Point;

/// The width of every picture, in pixels.
pub const PAGE_WIDTH: f64 = 920.0;
/// The left edge of a section or a plan, and the most room that it may take.
pub const LEFT: f64 = 70.0;
pub const WIDEST: f64 = 700.0;
pub const TALLEST: f64 = 330.0;
pub const INK: &str = "#222";

#[derive(Default)]
pub struct Svg(String);

pub const NAMESPACE: &str = "xmlns=\"http://www.w3.org/2000/svg\"";

/// Puts a space in place of each character that XML forbids.
pub fn printable(text: &str) -> String {
    text.replace(
        |letter: char| {
            (letter.is_control() && letter != '\n') || matches!(letter, '\u{fffe}' | '\u{ffff}')
        },
        " ",
    )
}

/// Makes text safe inside an element.
fn escape(text: &str) -> String {
    maud::Render::render(&printable(text)).into_string()
}

impl Svg {
    /// `style` is a list of attributes.
    pub fn line(&mut self, points: impl IntoIterator<Item = Point>, style: &str) {
        self.0 += &format!("<path d=\"{}\" fill=\"none\" {style}/>\n", path(points));
    }

    /// Several closed shapes in one style.
    pub fn shapes<Shape: IntoIterator<Item = Point>>(
        &mut self,
        shapes: impl IntoIterator<Item = Shape>,
        style: &str,
    ) {
        let outlines: String = shapes.into_iter().map(|shape| path(shape) + "Z").collect();
        if !outlines.is_empty() {
            self.0 += &format!("<path d=\"{outlines}\" {style}/>\n");
        }
    }

    pub fn rectangle(&mut self, [left, top]: Point, [right, bottom]: Point, style: &str) {
        self.shapes([[[left, top], [right, top], [right, bottom], [left, bottom]]], style);
    }

    /// `anchor` is `start`, `middle` or `end`.
    pub fn text(&mut self, [x, y]: Point, size: f64, anchor: &str, text: &str) {
        self.0 += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\" text-anchor=\"{anchor}\" fill=\"{INK}\">{}</text>\n",
            escape(text)
        );
    }

    /// Writes a title at the top of the page, small enough to fit it.
    pub fn title(&mut self, title: &str) {
        self.text(
            [PAGE_WIDTH / 2.0, 24.0],
            (1400.0 / title.chars().count() as f64).clamp(8.0, 15.0).floor(),
            "middle",
            title,
        );
    }

    pub fn finish(self, title: &str, [width, height]: Point) -> String {
        format!(
            "<svg {NAMESPACE} width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"DejaVu Sans, Verdana, sans-serif\" stroke-linejoin=\"round\" role=\"img\">\n<title>{}</title>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            escape(title),
            self.0
        )
    }
}

/// Joins SVG documents of this crate's making into one, each under the last.
pub fn stack(title: &str, documents: &[String]) -> String {
    let mut svg = Svg::default();
    let mut top = 0.0;
    for document in documents {
        let height = document
            .split("height=\"")
            .nth(1)
            .and_then(|rest| rest.split('"').next()?.parse::<f64>().ok());
        svg.0 += &format!("<g transform=\"translate(0 {top})\">{document}</g>\n");
        top += height.unwrap_or(0.0);
    }
    svg.finish(title, [PAGE_WIDTH, top])
}

fn path(points: impl IntoIterator<Item = Point>) -> String {
    points
        .into_iter()
        .enumerate()
        .map(|(k, [x, y])| format!("{}{x:.1} {y:.1}", if k == 0 { 'M' } else { 'L' }))
        .collect()
}

/// About `count` round values in a range, with their labels.
pub fn ticks([low, high]: [f64; 2], count: f64) -> Vec<(f64, String)> {
    let rough = (high - low) / count.max(1.0);
    if !rough.is_normal() {
        return vec![(low, format!("{low}"))];
    }
    let decade = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0, 10.0]
        .map(|digit| digit * decade)
        .into_iter()
        .find(|&step| step >= rough)
        .unwrap_or(rough);
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let steps = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
    steps.map(|k| k as f64 * step).map(|value| (value, format!("{value:.decimals$}"))).collect()
}
