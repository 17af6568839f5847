//! The forces of reinforcement and piles, each where it crosses the slip surface.

use slipfield_slope::geometry::{between, cross, dot, foot, minus};
use slipfield_slope::{
    Bond, External, Pile, Point, Reinforcement, Slope, SupportForce, SupportLimit, Water,
};

use crate::slice::Slice;
use crate::slicing::Mass;
use crate::{Overburden, Segment, Soil};

/// Where what the soil gives a support varies along it, it is summed over so many equal pieces.
const PIECES_OF_A_SHEET: usize = 24;
const PIECES_OF_A_PILE: usize = 64;
/// A point within this share of a support's length lies on it, and so counts as over it.
const ROUNDING: f64 = 1e-9;

/// One of those pieces.
pub struct Piece {
    pub segment: Segment,
    pub overburden: Overburden,
}

/// By support; none where the soil does not matter.
pub fn pieces(slope: &Slope) -> Vec<Vec<Piece>> {
    let along = |[head, end]: [Point; 2], count: usize| {
        let piece = |k: usize| {
            let ends = [k, k + 1].map(|edge| between(head, end, edge as f64 / count as f64));
            let overburden = Overburden::new(slope, between(ends[0], ends[1], 0.5));
            let material = overburden.columns.last().map_or(0, |column| column.material);
            Piece { segment: Segment { slice: usize::MAX, material, ends }, overburden }
        };
        (0..count).map(piece).collect()
    };
    let External { reinforcement, piles, .. } = &slope.conditions.external;
    let of_bar = |bar: &Reinforcement| {
        let varies = matches!(bar.bond, Bond::Interface { .. });
        let bonded =
            [between(bar.line[0], bar.line[1], bar.free_length / bar.length()), bar.line[1]];
        along(bonded, if varies { PIECES_OF_A_SHEET } else { 0 })
    };
    let of_pile = |pile: &Pile| along(pile.line, pile.diameter.map_or(0, |_| PIECES_OF_A_PILE));
    reinforcement.iter().map(of_bar).chain(piles.iter().map(of_pile)).collect()
}

/// The supports in one soil.
pub struct Supports<'a> {
    external: &'a External,
    /// For each support, what the soil gives it per unit length on each of its pieces.
    grips: Vec<Vec<f64>>,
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
        pieces: &[Vec<Piece>],
        soil: &impl Soil,
        water: Option<&Water>,
    ) -> Self {
        let grips = |(number, pieces): (usize, &Vec<Piece>)| {
            let grip = |Piece { segment, overburden }: &Piece| {
                let stress =
                    overburden.effective(soil, water, segment, -soil.extra_pore_pressure(segment));
                if let Some(bar) = external.reinforcement.get(number) {
                    return bar.bond.rates(stress)[0];
                }
                let strength = soil.strength(segment);
                let envelope = soil.envelope(segment).unwrap_or_default();
                let load = external.spread_surcharge(segment.ends[0][0]);
                let gained = soil.consolidated_strength(segment, stress + load);
                let least_share = envelope.anisotropy.map_or(1.0, |own| own.ratio.min(1.0));
                external.piles[number - external.reinforcement.len()].flow_force(
                    (strength.cohesion + gained) * least_share,
                    strength.tan_friction,
                    stress,
                )
            };
            pieces.iter().map(grip).collect()
        };
        Self { external, grips: pieces.iter().enumerate().map(grips).collect() }
    }

    /// To the slices of a mass, which run from left to right.
    pub fn add_forces(&self, mass: &Mass, slices: &mut [Slice]) {
        self.each_crossing(mass, |Crossing { slice, force, is_passive, outcome, .. }| {
            let [left, right] = mass.bases[slice].ends;
            let arm = minus(outcome.place.unwrap_or(left), between(left, right, 0.5));
            slices[slice].add(force, cross(arm, force), mass.direction, is_passive);
        });
    }

    /// By support.
    pub fn outcomes(&self, mass: &Mass, fs: f64) -> Vec<SupportForce> {
        let mut outcomes = vec![SupportForce::IDLE; self.grips.len()];
        self.each_crossing(mass, |Crossing { number, is_passive, outcome, .. }| {
            let force = outcome.force / if is_passive { fs } else { 1.0 };
            if force >= outcomes[number].force {
                outcomes[number] = SupportForce { force, ..outcome };
            }
        });
        outcomes
    }

    fn each_crossing(&self, mass: &Mass, mut visit: impl FnMut(Crossing)) {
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
                let found =
                    (0.0..=1.0).contains(&share).then(|| self.force(number, share, sliding));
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
    ) -> Option<(Point, bool, SupportForce)> {
        let External { reinforcement, piles, .. } = self.external;
        let (along, (force, limit), spacing, is_passive) = match reinforcement.get(number) {
            Some(bar) => {
                let capacity = bar.capacity(bonds(bar, &self.grips[number], share));
                (pull(bar, sliding)?, capacity, bar.spacing, bar.is_passive)
            }
            None => {
                let pile = &piles[number - reinforcement.len()];
                let against =
                    pile.normal().map(|part| -dot(pile.normal(), sliding).signum() * part);
                (
                    against,
                    resistance(pile, &self.grips[number], share),
                    pile.spacing,
                    pile.is_passive,
                )
            }
        };
        let outcome = SupportForce { force, place: None, limit: Some(limit) };
        Some((along.map(|part| part * force / spacing), is_passive, outcome))
    }
}

/// The way that it pulls on the mass; none if the slide would shorten it.
fn pull(bar: &Reinforcement, sliding: Point) -> Option<Point> {
    let into_the_bed = -(cross(sliding, bar.axis()) * sliding[0]).signum();
    let axial = bar.axis().map(|part| into_the_bed * part);
    (dot(axial, sliding) < 0.0)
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
