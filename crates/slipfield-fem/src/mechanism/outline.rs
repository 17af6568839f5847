//! The slip lines of a velocity field.
//!
//! Under the soil that moves faster than some level lies one line per sliding mass. A sharp band
//! gives the same line at every level; a blend of mechanisms gives each one over a range of levels.

use slipfield_slope::Point;

use super::SamplingGrid;
use super::grid::GridElement;

const LEVELS: usize = 16;
/// Soil moves clearly to one side if this share of its speed is sideways.
const SIDEWAYS: f64 = 0.3;

/// The underside of one mass at one level of speed.
#[derive(Clone)]
pub struct Outline {
    /// One point per vertical, from left to right.
    pub line: Vec<Point>,
    /// The x from the left of the first vertical's strip to the right of the last's.
    pub span: [f64; 2],
    /// The area between the line and the ground.
    pub area: f64,
    /// The greatest thickness of soil over the line.
    pub depth: f64,
    pub lowest: f64,
    /// The sum over verticals of the velocity in x at the line.
    pub drift: f64,
    /// The sum over verticals of the speed at the line.
    travel: f64,
}

impl Outline {
    const EMPTY: Self = Self {
        line: Vec::new(),
        span: [f64::INFINITY, f64::NEG_INFINITY],
        area: 0.0,
        depth: 0.0,
        lowest: f64::INFINITY,
        drift: 0.0,
        travel: 0.0,
    };

    pub fn ends(&self) -> [Point; 2] {
        [self.line[0], self.line[self.line.len() - 1]]
    }
}

/// Every outline, at evenly spaced levels of speed.
pub fn outlines(grid: &SamplingGrid, velocity: &[[f32; 2]]) -> Vec<Outline> {
    let speed: Vec<f32> = velocity.iter().map(|[x, y]| (x * x + y * y).sqrt()).collect();
    let sideways: Vec<f32> = velocity.iter().map(|[x, _]| *x).collect();
    let step = top_speed(grid, &speed) / LEVELS as f32;
    let mut open = [Outline::EMPTY; LEVELS];
    let mut closed = Vec::new();
    let mut close = |outlines: &mut [Outline]| {
        let begun = outlines.iter_mut().filter(|outline| !outline.line.is_empty());
        closed.extend(begun.map(|outline| std::mem::replace(outline, Outline::EMPTY)));
    };
    for vertical in &grid.verticals {
        let mut level = 0;
        let ground = vertical.samples.last().map_or(0.0, |sample| sample.y);
        let mut below = (vertical.samples.first().map_or(0.0, |sample| sample.y), 0.0);
        for sample in &vertical.samples {
            let here = sample.read(&speed);
            while level < LEVELS && here > (level as f32 + 0.5) * step {
                let share = ((level as f32 + 0.5) * step - below.1) / (here - below.1);
                let y = below.0 + f64::from(share) * (sample.y - below.0);
                let drift = f64::from(sample.read(&sideways));
                let speed = f64::from(here);
                // Under an embankment, two masses can part with no still soil between them.
                if open[level].drift < -SIDEWAYS * open[level].travel && drift > SIDEWAYS * speed {
                    close(&mut open[level..=level]);
                }
                let outline = &mut open[level];
                outline.line.push([vertical.x, y]);
                outline.span = [
                    outline.span[0].min(vertical.x - vertical.width / 2.0),
                    vertical.x + vertical.width / 2.0,
                ];
                outline.area += (ground - y) * vertical.width;
                outline.depth = outline.depth.max(ground - y);
                outline.lowest = outline.lowest.min(y);
                outline.drift += drift;
                outline.travel += speed;
                level += 1;
            }
            below = (sample.y, here);
        }
        close(&mut open[level..]);
    }
    close(&mut open);
    closed
}

/// Twice the typical speed of the moving soil, which a small, fast spot cannot dominate.
fn top_speed(grid: &SamplingGrid, speed: &[f32]) -> f32 {
    let mut flux = f32::MIN_POSITIVE;
    let mut energy = 0.0;
    for GridElement { corners, area, .. } in &grid.elements {
        let mean = corners.iter().map(|&node| speed[node as usize]).sum::<f32>() / 4.0;
        flux += area * mean;
        energy += area * mean * mean;
    }
    2.0 * energy / flux
}
