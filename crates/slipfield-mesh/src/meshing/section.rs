//! The slope as the mesher sees it: in element sizes, from its lower left corner, with its bulk
//! on the left. Every slope of one shape then gets the same mesh.

use slipfield_slope::{Point, Polyline, Seepage, Slope, Surcharge, Water};

use super::thinning::thin;
use crate::grading::{Grading, share_after};
use slipfield_slope::geometry::{area, distance_to_line};

/// The thickness of the two rows of elements on a floor, in local element sizes.
const LINING: f64 = 0.463;

pub struct Section<'a> {
    slope: &'a Slope,
    pub grading: &'a Grading,
    origin: Point,
    /// The length of one unit along each axis; negative in x for a mirrored slope.
    unit: Point,
    pub ground: Polyline,
    /// The line of the base; none if it is level, at zero.
    pub base: Option<Polyline>,
    pub width: f64,
}

impl<'a> Section<'a> {
    pub fn new(slope: &'a Slope, element_size: f64, grading: &'a Grading) -> Self {
        let [left, right] = slope.sides();
        let mirrored = bulk_is_on_the_right(slope);
        let mut section = Self {
            slope,
            grading,
            origin: [if mirrored { right } else { left }, slope.base()],
            unit: [if mirrored { -element_size } else { element_size }, element_size],
            ground: slope.surface().clone(),
            base: None,
            width: (right - left) / element_size,
        };
        let ground = section.line(slope.surface().points());
        section.ground = Polyline::new(&ground).unwrap_or(section.ground);
        if !slope.has_level_base() {
            section.base = Polyline::new(&section.line(slope.base_line().points())).ok();
        }
        section
    }

    pub fn element_size(&self) -> f64 {
        self.unit[1]
    }

    pub fn is_mirrored(&self) -> bool {
        self.unit[0] < 0.0
    }

    pub fn to_world(&self, point: Point) -> Point {
        [0, 1].map(|axis| self.origin[axis] + point[axis] * self.unit[axis])
    }

    /// How many times the size is halved in the finest part of the rectangle with these opposite corners.
    pub fn halvings(&self, corners: [Point; 2]) -> u32 {
        self.grading.halvings(self.element_size(), corners.map(|corner| self.to_world(corner)))
    }

    /// The size of the elements about a point. It is one but near a focus.
    pub fn size_at(&self, point: Point) -> f64 {
        share_after(self.halvings([point; 2]))
    }

    pub fn material_at(&self, point: Point) -> Option<usize> {
        let [x, y] = self.to_world(point);
        // Thinning can move the meshed ground and base a little outside the surveyed ones.
        let y = if self.base.is_some() { y.max(self.slope.base_line().elevation(x)) } else { y };
        self.slope.material_at([x, y.min(self.slope.surface().elevation(x))])
    }

    pub fn is_over_base(&self, [x, y]: Point) -> bool {
        self.base.as_ref().is_none_or(|base| y > base.elevation(x))
    }

    /// Whether a point is within reach of a base that is not level.
    pub fn is_near_base(&self, point: Point, reach: f64) -> bool {
        self.base.as_ref().is_some_and(|base| distance_to_line(point, base.points()) < reach)
    }

    /// The outline first, since earlier points win when near ones are merged. Besides the
    /// materials, the mesh follows every line across which the load or the strength changes.
    pub fn segments(&self) -> Vec<[Point; 2]> {
        let [first, last] = self.ground.ends();
        let level = [[0.0, 0.0], [self.width, 0.0]];
        let box_sides =
            [&[first][..], self.base.as_ref().map_or(&level[..], Polyline::points), &[last]]
                .concat();
        let conditions = &self.slope.conditions;
        let tables = conditions
            .water
            .iter()
            .flat_map(Water::lines)
            .map(|line| line.spanning(self.slope.sides()));
        let seepage = conditions.seepage.as_ref();
        let of_water = tables.chain(seepage.into_iter().flat_map(Seepage::lines).cloned());
        let boundaries =
            self.slope.boundaries().into_iter().chain(of_water).map(|line| self.line(&line));
        let depths =
            conditions.crack.map(|crack| crack.depth).into_iter().chain([conditions.minimum_depth]);
        let lowered = |depth: f64| {
            self.ground.points().iter().map(|&[x, y]| [x, y - depth / self.unit[1]]).collect()
        };
        let lining = |floor: &[Point; 2]| {
            let floor = self.line(floor);
            let size = share_after(self.halvings([floor[0], floor[floor.len() - 1]]));
            floor.into_iter().map(|[x, y]| [x, y + LINING * size]).collect()
        };
        let shores = seepage
            .into_iter()
            .flat_map(Seepage::changes_on_the_ground)
            .map(|x| (x - self.origin[0]) / self.unit[0]);
        let load_ends = self
            .loaded_spans()
            .into_iter()
            .flatten()
            .chain(shores)
            .filter(|&x| x > 0.0 && x < self.width);
        let on_faces = conditions
            .external
            .surcharges
            .iter()
            .filter_map(|load| Some(load.face?.map(|y| [load.x[0], y])));
        let face_ends = on_faces.flatten().map(|end| vec![self.local(end); 2]);
        [box_sides, self.ground.points().to_vec()]
            .into_iter()
            .chain(boundaries)
            .chain(depths.filter(|&depth| depth > 0.0).map(lowered))
            .chain(self.grading.floors.iter().map(lining))
            .chain(load_ends.map(|x| vec![[x, self.ground.elevation(x)]; 2]))
            .chain(face_ends)
            .flat_map(|line| line.windows(2).map(|pair| [pair[0], pair[1]]).collect::<Vec<_>>())
            .collect()
    }

    /// The left and right ends of each surcharge.
    pub fn loaded_spans(&self) -> Vec<[f64; 2]> {
        let local = |load: &Surcharge| load.x.map(|x| (x - self.origin[0]) / self.unit[0]);
        self.slope
            .conditions
            .external
            .surcharges
            .iter()
            .map(local)
            .map(|[a, b]| [a.min(b), a.max(b)])
            .collect()
    }

    fn local(&self, point: Point) -> Point {
        [0, 1].map(|k| (point[k] - self.origin[k]) / self.unit[k])
    }

    fn line(&self, points: &[Point]) -> Vec<Point> {
        let mut line: Vec<Point> = points.iter().map(|&point| self.local(point)).collect();
        let is_closed = line.first() == line.last();
        let runs_backwards = if is_closed { area(&line) < 0.0 } else { self.is_mirrored() };
        if runs_backwards {
            line.reverse();
        }
        thin(line, &|point| self.size_at(point))
    }
}

fn bulk_is_on_the_right(slope: &Slope) -> bool {
    let [left, right] = slope.sides();
    let moment = |pair: &[Point]| {
        let [a, b] = [pair[0], pair[1]].map(|[x, y]| [x - (left + right) / 2.0, y - slope.base()]);
        (b[0] - a[0]) * (a[0] * (2.0 * a[1] + b[1]) + b[0] * (a[1] + 2.0 * b[1])) / 6.0
    };
    let total: f64 = slope.surface().points().windows(2).map(moment).sum();
    total > 1e-6 * slope.area() * (right - left)
}
