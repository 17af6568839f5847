//! The lines of a drawing, and the joining that they need before they enclose anything.

use slipfield_slope::Point;

#[derive(Debug, Clone)]
pub struct Path {
    pub layer: String,
    /// The vertices. A closed path does not repeat its first.
    pub points: Vec<Point>,
    pub form: Form,
    /// The pattern of a hatch, if its layer has several.
    pub pattern: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Form {
    Line,
    Polygon,
    /// The edge of a hatch or a solid.
    Fill,
    /// The edge of a hole in a hatch.
    Island,
}

/// The least and the greatest of one coordinate.
pub fn extent<'a>(paths: impl IntoIterator<Item = &'a Path>, axis: usize) -> [f64; 2] {
    let values = paths.into_iter().flat_map(|path| &path.points).map(|point| point[axis]);
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

fn apart(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

impl Path {
    /// An open or a closed line, as the import itself draws them.
    pub fn drawn(layer: &str, points: Vec<Point>, is_closed: bool) -> Self {
        let form = if is_closed { Form::Polygon } else { Form::Line };
        Self { layer: layer.into(), points, form, pattern: String::new() }
    }

    pub fn is_closed(&self) -> bool {
        self.form != Form::Line
    }
    pub fn sides(&self) -> impl Iterator<Item = [Point; 2]> + Clone {
        let last = self.points.last().zip(self.points.first()).filter(|_| self.is_closed());
        self.points.windows(2).map(|pair| [pair[0], pair[1]]).chain(last.map(|(&a, &b)| [a, b]))
    }

    pub fn area(&self) -> f64 {
        self.sides().map(|[a, b]| (b[0] - a[0]) * (a[1] + b[1]) / 2.0).sum::<f64>().abs()
    }

    /// The first (0) or the last (1) segment, ordered so that the path's end comes second.
    pub fn end(&self, which: usize) -> [Point; 2] {
        let last = self.points.len() - 1;
        if which == 0 {
            [self.points[1], self.points[0]]
        } else {
            [self.points[last - 1], self.points[last]]
        }
    }

    pub fn extend(&mut self, which: usize, to: Point) {
        self.points.insert(which * self.points.len(), to);
    }

    pub fn distance(&self, point: Point) -> f64 {
        let to_side = |[a, b]: [Point; 2]| {
            let [dx, dy] = [b[0] - a[0], b[1] - a[1]];
            let share = (((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy))
                .clamp(0.0, 1.0);
            (point[0] - a[0] - share * dx).powi(2) + (point[1] - a[1] - share * dy).powi(2)
        };
        self.sides().map(to_side).fold(f64::INFINITY, f64::min).sqrt()
    }
}

/// Where some sides cross the level `y`.
pub fn crossings(sides: impl Iterator<Item = [Point; 2]>, y: f64) -> impl Iterator<Item = f64> {
    let sides = sides.filter(move |[a, b]| (a[1] <= y) != (b[1] <= y));
    sides.map(move |[a, b]| a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]))
}

/// Joins the open paths of each layer where just two ends meet, and closes those that come round.
pub fn joined(mut paths: Vec<Path>, tolerance: f64) -> Vec<Path> {
    paths.iter_mut().for_each(|path| path.points.dedup());
    paths.retain(|path| path.points.len() > 1);
    // A line that is drawn twice would make every end a fork.
    let mut seen = std::collections::HashSet::new();
    paths.retain(|path| {
        let forward: Vec<[u64; 2]> =
            path.points.iter().map(|point| point.map(f64::to_bits)).collect();
        let backward = forward.iter().rev().copied().collect();
        seen.insert((path.layer.clone(), path.pattern.clone(), path.form, forward.min(backward)))
    });
    // An end's number is twice its path's, and one more for the last.
    let at = |end: usize| paths[end / 2].end(end % 2)[1];
    let mut ends: Vec<usize> =
        (0..2 * paths.len()).filter(|end| !paths[end / 2].is_closed()).collect();
    ends.sort_by(|&a, &b| at(a)[0].total_cmp(&at(b)[0]));
    let only_neighbour = |end: usize| {
        let first = ends.partition_point(|&other| at(other)[0] < at(end)[0] - tolerance);
        let near = ends[first..]
            .iter()
            .copied()
            .take_while(|&other| at(other)[0] <= at(end)[0] + tolerance);
        let mut meeting = near.filter(|&other| {
            other != end
                && paths[other / 2].layer == paths[end / 2].layer
                && apart(at(other), at(end)) <= tolerance
        });
        meeting.next().filter(|_| meeting.next().is_none())
    };
    let partner =
        |end: usize| only_neighbour(end).filter(|&other| only_neighbour(other) == Some(end));

    let mut is_taken = vec![false; paths.len()];
    let mut chains = Vec::new();
    // Chains are followed from their loose ends, and what is then left is rings.
    let loose = ends.iter().copied().filter(|&end| partner(end).is_none());
    for start in loose.chain(ends.iter().copied()) {
        let mut points = Vec::new();
        let mut next = Some(start);
        while let Some(end) = next.filter(|end| !is_taken[end / 2]) {
            is_taken[end / 2] = true;
            let mut own = paths[end / 2].points.clone();
            if end % 2 == 1 {
                own.reverse();
            }
            points.pop();
            points.extend(own);
            next = partner(end ^ 1);
        }
        let is_closed = points.len() > 3 && apart(points[0], points[points.len() - 1]) <= tolerance;
        points.truncate(points.len() - usize::from(is_closed));
        chains.extend(
            (points.len() > 1).then(|| Path::drawn(&paths[start / 2].layer, points, is_closed)),
        );
    }
    paths.iter().filter(|path| path.is_closed()).cloned().chain(chains).collect()
}
