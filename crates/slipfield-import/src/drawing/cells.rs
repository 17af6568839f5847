//! Cuts a drawing into vertical strips, and those into cells between its lines. Cells that no line
//! separates make one region, so it does not matter whether soil was drawn as polygons or as
//! boundaries.

use slipfield_slope::Point;
use slipfield_slope::geometry::y_at;

use super::paths::Path;

/// The most pairs of a line and a strip.
const MOST_CUTS: usize = 2_000_000;
/// The region of all that the lines do not enclose.
pub const AIR: usize = 0;
const TOO_MANY_CROSSINGS: &str =
    "its lines cross too often to be a section; name the section's layers with --layers";

/// A trapezium of a strip. Each pair of levels is at the left and the right.
pub struct Cell {
    pub bottom: [f64; 2],
    pub top: [f64; 2],
    /// The paths along the cell's top.
    pub roof: Vec<usize>,
    /// The closed paths that the cell is inside.
    pub within: Vec<usize>,
    pub region: usize,
}

pub struct Strip {
    pub span: [f64; 2],
    /// The paths along the bottom of the lowest cell.
    pub floor: Vec<usize>,
    /// The cells, from the bottom up.
    pub cells: Vec<Cell>,
}

/// One straight side of a path, from left to right.
#[derive(Clone, Copy)]
struct Side {
    ends: [Point; 2],
    path: usize,
}

impl Side {
    fn level(&self, x: f64) -> f64 {
        let [_, b] = self.ends;
        if x == b[0] { b[1] } else { y_at(self.ends, x) }
    }
}

impl Strip {
    pub fn width(&self) -> f64 {
        self.span[1] - self.span[0]
    }

    pub fn cell_at(&self, [x, y]: Point) -> Option<&Cell> {
        let level =
            |[left, right]: [f64; 2]| left + (right - left) * (x - self.span[0]) / self.width();
        let is_across = (self.span[0]..=self.span[1]).contains(&x);
        self.cells
            .iter()
            .find(|cell| is_across && (level(cell.bottom)..=level(cell.top)).contains(&y))
    }
}

/// Cuts the paths into strips. Lines within the `tolerance` of each other are one, and no region
/// reaches through a narrower gap.
pub fn strips(paths: &[Path], tolerance: f64) -> Result<Vec<Strip>, String> {
    let mut xs: Vec<f64> =
        paths.iter().flat_map(|path| &path.points).map(|point| point[0]).collect();
    xs.sort_by(f64::total_cmp);
    xs.dedup_by(|later, kept| *later - *kept <= tolerance);
    let snap = |[x, y]: Point| [xs[xs.partition_point(|&other| other <= x) - 1], y];
    let sides =
        paths.iter().enumerate().flat_map(|(path, own)| own.sides().map(move |ends| (path, ends)));
    let mut sides: Vec<Side> = sides
        .map(|(path, ends)| {
            let [a, b] = ends.map(snap);
            Side { ends: if a < b { [a, b] } else { [b, a] }, path }
        })
        .collect();
    sides.sort_by(|a, b| a.ends[0][0].total_cmp(&b.ends[0][0]));
    let (walls, sides): (Vec<Side>, Vec<Side>) =
        sides.into_iter().partition(|side| side.ends[0][0] == side.ends[1][0]);

    let mut strips = Vec::new();
    let mut active = Vec::<Side>::new();
    let mut room = MOST_CUTS;
    let mut coming = sides.into_iter().peekable();
    for pair in xs.windows(2) {
        active.retain(|side| side.ends[1][0] > pair[0]);
        active.extend(std::iter::from_fn(|| coming.next_if(|side| side.ends[0][0] <= pair[0])));
        room = room.checked_sub(active.len().pow(2) / 64).ok_or(TOO_MANY_CROSSINGS)?;
        for span in uncrossed(&active, [pair[0], pair[1]], tolerance).windows(2) {
            room = room.checked_sub(active.len()).ok_or(TOO_MANY_CROSSINGS)?;
            strips.push(strip(&active, [span[0], span[1]], paths, tolerance));
        }
    }
    join_regions(&mut strips, &walls, tolerance);
    Ok(strips)
}

/// The ends of a span, and wherever two sides cross in it.
fn uncrossed(sides: &[Side], span: [f64; 2], tolerance: f64) -> Vec<f64> {
    let levels: Vec<[f64; 2]> = sides.iter().map(|side| span.map(|x| side.level(x))).collect();
    let mut cuts = span.to_vec();
    for (place, first) in levels.iter().enumerate() {
        for second in &levels[..place] {
            let [start, end] = [first[0] - second[0], first[1] - second[1]];
            if start * end < 0.0 && start.abs().min(end.abs()) > tolerance / 2.0 {
                cuts.push(span[0] + (span[1] - span[0]) * start / (start - end));
            }
        }
    }
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|later, kept| *later - *kept <= 1e-6 * tolerance);
    cuts
}

fn strip(sides: &[Side], span: [f64; 2], paths: &[Path], tolerance: f64) -> Strip {
    let mut cuts: Vec<([f64; 2], usize)> =
        sides.iter().map(|side| (span.map(|x| side.level(x)), side.path)).collect();
    cuts.sort_by(|a, b| (a.0[0] + a.0[1]).total_cmp(&(b.0[0] + b.0[1])));
    let mut strip = Strip { span, floor: Vec::new(), cells: Vec::new() };
    let mut bottom = None;
    let mut within = Vec::<usize>::new();
    for line in cuts.chunk_by(|a, b| (0..2).all(|end| b.0[end] - a.0[end] <= tolerance)) {
        let (top, roof): (_, Vec<usize>) = (line[0].0, line.iter().map(|cut| cut.1).collect());
        let inside = within.clone();
        for &path in roof.iter().filter(|&&path| paths[path].is_closed()) {
            match within.iter().position(|&other| other == path) {
                Some(place) => drop(within.remove(place)),
                None => within.push(path),
            }
        }
        match bottom.replace(top) {
            Some(bottom) => {
                strip.cells.push(Cell { bottom, top, roof, within: inside, region: AIR })
            }
            None => strip.floor = roof,
        }
    }
    strip
}

/// Numbers each cell's region.
fn join_regions(strips: &mut [Strip], walls: &[Side], tolerance: f64) {
    let mut parents = vec![AIR];
    for cell in strips.iter_mut().flat_map(|strip| &mut strip.cells) {
        cell.region = parents.len();
        parents.push(cell.region);
    }
    let root = |parents: &mut [usize], mut region: usize| {
        while parents[region] != region {
            parents[region] = parents[parents[region]];
            region = parents[region];
        }
        region
    };
    // The levels between which each region meets one end of a strip, from the bottom up.
    let openings = |strip: Option<&Strip>, end: usize| {
        let cells = strip.map_or(&[][..], |strip| &strip.cells);
        let lowest = cells.first().map_or(0.0, |cell| cell.bottom[end]);
        let highest = cells.last().map_or(0.0, |cell| cell.top[end]);
        let own = cells.iter().map(|cell| ([cell.bottom[end], cell.top[end]], cell.region));
        let below = [([f64::MIN, lowest], AIR)].into_iter();
        below.chain(own).chain([([highest, f64::MAX], AIR)]).collect::<Vec<_>>()
    };
    for place in 0..=strips.len() {
        let left = place.checked_sub(1).map(|before| &strips[before]);
        let right = strips.get(place);
        let Some(x) = right.map(|strip| strip.span[0]).or(left.map(|strip| strip.span[1])) else {
            return;
        };
        let first = walls.partition_point(|wall| wall.ends[0][0] < x);
        let here = walls[first..].iter().take_while(|wall| wall.ends[0][0] == x);
        let mut here: Vec<[f64; 2]> = here.map(|wall| wall.ends.map(|end| end[1])).collect();
        here.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let others = openings(right, 0);
        for (own, region) in openings(left, 1) {
            let first = others.partition_point(|other| other.0[1] <= own[0]);
            for &(other, beside) in others[first..].iter().take_while(|other| other.0[0] < own[1]) {
                if is_open([own[0].max(other[0]), own[1].min(other[1])], &here, tolerance) {
                    let [a, b] = [region, beside].map(|region| root(&mut parents, region));
                    parents[a.max(b)] = a.min(b);
                }
            }
        }
    }
    strips
        .iter_mut()
        .flat_map(|strip| &mut strip.cells)
        .for_each(|cell| cell.region = root(&mut parents, cell.region));
}

/// Whether the walls, from the bottom up, leave a gap between two levels.
fn is_open([mut low, high]: [f64; 2], walls: &[[f64; 2]], tolerance: f64) -> bool {
    for wall in walls {
        if wall[0].min(high) - low > tolerance {
            return true;
        }
        low = low.max(wall[1]);
    }
    high - low > tolerance
}
