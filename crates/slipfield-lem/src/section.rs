//! The geometry that is prepared once for a slope, and shared by all its soils.

use std::collections::BTreeSet;
use std::sync::Arc;

use slipfield_slope::{Point, Polyline, Slope};

use crate::chords::{Chord, chords};
use crate::ground::Ground;
use crate::slicing::Slicer;
use crate::stations::load_edges;
use crate::strata::Strata;
use crate::supports::{self, Pieces};
use crate::{Settings, Surface, Target, floor};

pub struct Section {
    pub slope: Slope,
    pub settings: Settings,
    pub strata: Strata,
    pub ground: Ground,
    /// The line under which no slip surface passes.
    pub floor: Arc<Polyline>,
    /// The pieces of each support.
    pub support_pieces: Vec<Pieces>,
    /// The materials in the slope, each once.
    pub materials: Vec<usize>,
    /// The chords on which searches start. A given surface needs none.
    pub chords: Vec<Chord>,
    /// The edges of the loads, as distances along the ground.
    pub load_edges: Vec<f64>,
    /// Lines from which a non-circular search also starts, each from its entry to its exit.
    pub guides: Vec<Vec<Point>>,
}

impl Section {
    pub fn new(slope: &Slope, mut settings: Settings) -> Self {
        let strata = Strata::new(slope);
        let ground = Ground::new(slope.surface().points());
        let floor = Arc::new(floor::find(slope, &strata));
        if let Target::Given(Surface::Circle { centre, radius, floor: own, .. }) =
            &mut settings.target
        {
            let dips = floor::is_pierced(
                &floor,
                *centre,
                *radius,
                [centre[0] - *radius, centre[0] + *radius],
                0.0,
            );
            *own = (settings.scope.follows_base && dips).then(|| floor.clone());
        }
        let chords = match settings.target {
            Target::Given(_) => Vec::new(),
            _ => chords(slope, &strata, &ground, &settings.scope),
        };
        let materials = BTreeSet::from_iter(slope.materials()).into_iter().collect();
        let load_edges = load_edges(slope, &ground);
        Self {
            slope: slope.clone(),
            settings,
            strata,
            ground,
            floor,
            support_pieces: supports::pieces_of(slope),
            guides: Vec::new(),

            materials,
            chords,
            load_edges,
        }
    }

    pub fn slicer(&self, count: usize) -> Slicer<'_> {
        Slicer {
            slope: &self.slope,
            strata: &self.strata,
            ground: &self.ground,
            count,
            unit_weight: self.settings.typical_unit_weight,
        }
    }

    /// Where a searched surface begins and ends, for distances along the ground. A limit on the entry
    /// is a limit on the crack, so the surface then begins at the crack's foot.
    pub fn ends(&self, distances: [f64; 2]) -> [Point; 2] {
        let [[x, y], exit] = distances.map(|distance| self.ground.at(distance));
        let crack = self.slope.conditions.crack.filter(|_| self.settings.scope.entry.is_some());
        [[x, y - crack.map_or(0.0, |crack| crack.depth)], exit]
    }

    /// The point, raised to the floor if it is under it.
    pub fn over_the_floor(&self, [x, y]: Point) -> Point {
        [x, y.max(self.floor.elevation(x))]
    }

    /// The lowest level that a searched circle may touch.
    pub fn lowest_level(&self) -> f64 {
        if self.settings.scope.follows_base { f64::NEG_INFINITY } else { self.floor.y_range()[0] }
    }
}
