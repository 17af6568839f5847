//! The forces of reinforcement and piles, each where it crosses the slip surface.

use slipfield_slope::geometry::{between, cross, dot, foot, minus};
use slipfield_slope::{
    Bond, External, Pile, Point, Reinforcement, SupportForce, SupportLimit, Water,
};

use crate::Soil;
use crate::bearing;
use crate::pieces::Piece;
use crate::section::Section;
use crate::slice::Slice;
use crate::slicing::Mass;

/// A point within this share of a support's length lies on it, and so counts as over it.
const ROUNDING: f64 = 1e-9;

/// The supports in one soil.
pub struct Supports<'a> {
    external: &'a External,
    /// For each support, what the soil gives it per unit length on each of its pieces.
    grips: Vec<Vec<f64>>,
    /// For each pile, what the ground can bear of it per unit length on each of its pieces.
    bearings: Vec<Vec<f64>>,
    /// For each support, tan(phi) of the soil on each of its pieces.
    frictions: Vec<Vec<f64>>,
    /// The slip opens at an angle whose tangent is this times that of the soil's friction.
    pub dilation: f64,
}

/// A support's force where it crosses a base.
struct Crossing {
    number: usize,
    slice: usize,
    /// Per unit width of the slope, and before any division by FS.
    force: Point,
    is_passive: bool,
    outcome: SupportForce,
}

impl<'a> Supports<'a> {
    pub fn new(
        external: &'a External,
        section: &Section,
        soil: &impl Soil,
        water: Option<&Water>,
    ) -> Self {
        let mut supports = Self {
            external,
            grips: Vec::new(),
            bearings: Vec::new(),
            frictions: Vec::new(),
            dilation: 0.0,
        };
        for (number, pieces) in section.pieces.iter().enumerate() {
            let stress = |Piece { segment, overburden }: &Piece| {
                overburden.effective(soil, water, segment, -soil.extra_pore_pressure(segment))
            };
            let strength =
                |piece: &Piece| bearing::strength(soil, external, &piece.segment, stress(piece));
            if let Some(bar) = external.reinforcement.get(number) {
                let bonded = pieces.iter().filter(|_| matches!(bar.bond, Bond::Interface { .. }));
                supports.grips.push(bonded.map(|piece| bar.bond.rates(stress(piece))[0]).collect());
                supports
                    .frictions
                    .push(pieces.iter().map(|piece| strength(piece).tan_friction).collect());
                continue;
            }
            let pile = &external.piles[number - external.reinforcement.len()];
            let flowing = pieces.iter().filter(|_| pile.diameter.is_some());
            supports.grips.push(flowing.map(|piece| strength(piece).flow_force(pile)).collect());
            let is_anchored =
                section.settings.scope.has_simple_supports || bearing::is_anchored(pile, section);
            let borne = |piece: &Piece| {
                let is_rigid = section.slope.rigid_materials.contains(&piece.segment.material);
                if is_rigid { f64::INFINITY } else { strength(piece).bearing(pile) }
            };
            supports.bearings.push(pieces.iter().filter(|_| !is_anchored).map(borne).collect());
        }
        supports
    }

    /// Whether this `dilation` stretches some bar that the sliding alone would shorten.
    pub fn gains_by_dilation(&self, mass: &Mass, dilation: f64) -> bool {
        if self.external.reinforcement.is_empty() {
            return false;
        }
        let [without, with] = [0.0, dilation].map(|dilation| {
            let mut count = 0;
            self.each_crossing(mass, dilation, |_| count += 1);
            count
        });
        with > without
    }

    /// To the slices of a mass, which run from left to right.
    pub fn add_forces(&self, mass: &Mass, slices: &mut [Slice]) {
        self.each_crossing(
            mass,
            self.dilation,
            |Crossing { slice, force, is_passive, outcome, .. }| {
                let [left, right] = mass.bases[slice].ends;
                let arm = minus(outcome.place.unwrap_or(left), between(left, right, 0.5));
                slices[slice].add(force, cross(arm, force), mass.direction, is_passive);
            },
        );
    }

    /// By support.
    pub fn outcomes(&self, mass: &Mass, fs: f64) -> Vec<SupportForce> {
        let mut outcomes = vec![SupportForce::IDLE; self.grips.len()];
        self.each_crossing(
            mass,
            self.dilation,
            |Crossing { number, is_passive, outcome, .. }| {
                let force = outcome.force / if is_passive { fs } else { 1.0 };
                if force >= outcomes[number].force {
                    outcomes[number] = SupportForce { force, ..outcome };
                }
            },
        );
        outcomes
    }

    fn each_crossing(&self, mass: &Mass, dilation: f64, mut visit: impl FnMut(Crossing)) {
        for (number, line) in self.external.support_lines().enumerate() {
            let [left, right] = if line[0][0] <= line[1][0] { line } else { [line[1], line[0]] };
            let along = minus(right, left);
            let side =
                |point: Point| cross(along, minus(point, left)) + ROUNDING * dot(along, along);
            let slack = ROUNDING * dot(along, along).sqrt() * 10.0;
            let first = mass.bases.partition_point(|base| base.ends[1][0] < left[0] - slack);
            let near = mass.bases.iter().enumerate().skip(first);
            for (slice, base) in near.take_while(|(_, base)| base.ends[0][0] <= right[0] + slack) {
                let sides = base.ends.map(side);
                if (sides[0] > 0.0) == (sides[1] > 0.0) {
                    continue;
                }
                let place = between(base.ends[0], base.ends[1], sides[0] / (sides[0] - sides[1]));
                let share = foot(place, line);
                let chord = minus(base.ends[1], base.ends[0]);
                let sliding = chord.map(|part| mass.direction * part / dot(chord, chord).sqrt());
                let found = (0.0..=1.0)
                    .contains(&share)
                    .then(|| self.force(number, share, sliding, dilation));
                if let Some((force, is_passive, outcome)) = found.flatten() {
                    let outcome = SupportForce { place: Some(place), ..outcome };
                    visit(Crossing { number, slice, force, is_passive, outcome });
                }
            }
        }
    }

    /// Of a support that is crossed a `share` of the way along it, by soil that moves as `sliding`.
    fn force(
        &self,
        number: usize,
        share: f64,
        sliding: Point,
        dilation: f64,
    ) -> Option<(Point, bool, SupportForce)> {
        let External { reinforcement, piles, .. } = self.external;
        let (along, (force, limit), spacing, is_passive) = match reinforcement.get(number) {
            Some(bar) => {
                let capacity = bar.capacity(bonds(bar, &self.grips[number], share));
                let frictions = &self.frictions[number];
                let bonded_share =
                    (share * bar.length() - bar.free_length) / (bar.length() - bar.free_length);
                let piece =
                    ((bonded_share * frictions.len() as f64) as usize).min(frictions.len() - 1);
                (
                    pull(bar, sliding, dilation * frictions[piece])?,
                    capacity,
                    bar.spacing,
                    bar.is_passive,
                )
            }
            None => {
                let pile = &piles[number - reinforcement.len()];
                let against =
                    pile.normal().map(|part| -dot(pile.normal(), sliding).signum() * part);
                let own = resistance(pile, &self.grips[number], share);
                let held = bearing::under(
                    &self.bearings[number - reinforcement.len()],
                    pile.length(),
                    share,
                );
                // What the ground holds is its strength, which FS divides whatever the pile's action.
                if held < own.0 {
                    (against, (held, SupportLimit::Bearing), pile.spacing, true)
                } else {
                    (against, own, pile.spacing, pile.is_passive)
                }
            }
        };
        let outcome = SupportForce { force, place: None, limit: Some(limit) };
        Some((along.map(|part| part * force / spacing), is_passive, outcome))
    }
}

/// The way that it pulls on the mass; none if the slide would shorten it. The slip opens by
/// `tan_dilation` for each unit that it slides.
fn pull(bar: &Reinforcement, sliding: Point, tan_dilation: f64) -> Option<Point> {
    let into_the_bed = -(cross(sliding, bar.axis()) * sliding[0]).signum();
    let axial = bar.axis().map(|part| into_the_bed * part);
    (dot(axial, sliding) < tan_dilation * cross(sliding, axial).abs())
        .then(|| if bar.is_tangent { sliding.map(|part| -part) } else { axial })
}

/// Between a place and each end.
fn bonds(bar: &Reinforcement, grips: &[f64], share: f64) -> [f64; 2] {
    let bonded = bar.length() - bar.free_length;
    let before = (share * bar.length() - bar.free_length).max(0.0);
    match bar.bond {
        Bond::Perfect => [f64::INFINITY; 2],
        Bond::Even { .. } => {
            let [head, end] = bar.bond.rates(0.0);
            [head * before, end * (bonded - before)]
        }
        Bond::Interface { .. } => {
            let [head, whole] = [before, bonded].map(|length| sums(grips, bonded, length)[0]);
            [head, whole - head]
        }
    }
}

fn resistance(pile: &Pile, grips: &[f64], share: f64) -> (f64, SupportLimit) {
    let depth = share * pile.length();
    // Without a diameter, the pressure over the slip is taken to rise in proportion to depth.
    let (flow, arm) = match sums(grips, pile.length(), depth) {
        _ if grips.is_empty() => (f64::INFINITY, depth / 3.0),
        [force, moment] => (force, moment / force.max(f64::MIN_POSITIVE)),
    };
    let limits = [
        (pile.shear, SupportLimit::Shear),
        (pile.moment / arm, SupportLimit::Bending),
        (flow, SupportLimit::SoilFlow),
    ];
    limits.into_iter().fold(limits[0], |least, other| if other.0 < least.0 { other } else { least })
}

/// The force of the first `part` of equal pieces of a `length`, and its moment about where that ends.
fn sums(grips: &[f64], length: f64, part: f64) -> [f64; 2] {
    let step = length / grips.len() as f64;
    grips.iter().enumerate().fold([0.0; 2], |[force, moment], (k, grip)| {
        let left = (part - k as f64 * step).max(0.0);
        let covered = left.min(step);
        [force + grip * covered, moment + grip * covered * (left - covered / 2.0)]
    })
}
