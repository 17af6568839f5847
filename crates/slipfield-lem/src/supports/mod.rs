//! The forces of the supports, each where it crosses the slip surface.
//!
//! Each kind of support has its own file, and an arm in each match here.

mod pieces;
mod pile;
mod reinforcement;

use slipfield_slope::geometry::{between, cross, dot, foot, minus};
use slipfield_slope::{Point, Polyline, Slope, Support, SupportForce, SupportLimit};

use crate::Soil;
use crate::mass::Mass;
use crate::slice::Slice;
pub use pieces::{Pieces, Surroundings};
use pile::EmbeddedPile;
use reinforcement::EmbeddedBar;

/// A point within this share of a support's length lies on it, and so counts as over it.
const ROUNDING: f64 = 1e-9;

/// The supports in one realisation's soil.
pub struct Supports<'a> {
    /// Each support with its line, in the order of their numbers.
    members: Vec<([Point; 2], Embedded<'a>)>,
    /// The slip surface opens at an angle whose tangent is this times the soil's tan(φ).
    pub dilation: f64,
}

/// One support, with the resistance that the soil gives it.
enum Embedded<'a> {
    Reinforcement(EmbeddedBar<'a>),
    Pile(EmbeddedPile<'a>),
}

/// What one member of a support exerts on the sliding mass.
struct Reaction {
    /// The unit vector along which the force acts.
    direction: Point,
    /// The size of the force, before any division by FS.
    force: f64,
    limit: SupportLimit,
    /// The width of slope that the member holds.
    spacing: f64,
    /// Whether FS divides the force.
    is_passive: bool,
}

/// A support's force where it crosses the base of a slice.
struct Crossing {
    number: usize,
    slice: usize,
    /// The force per unit width of the slope, before any division by FS.
    force: Point,
    is_passive: bool,
    outcome: SupportForce,
}

/// The pieces of each of a slope's supports.
pub fn pieces_of(slope: &Slope) -> Vec<Pieces> {
    let pieces = |support| match support {
        Support::Reinforcement(bar) => reinforcement::pieces(slope, bar),
        Support::Pile(pile) => pile::pieces(slope, pile),
    };
    slope.conditions.external.supports().map(pieces).collect()
}

impl Embedded<'_> {
    fn reaction(&self, share: f64, sliding: Point, dilation: f64) -> Option<Reaction> {
        match self {
            Self::Reinforcement(bar) => bar.reaction(share, sliding, dilation),
            Self::Pile(pile) => Some(pile.reaction(share, sliding)),
        }
    }

    fn depends_on_dilation(&self) -> bool {
        match self {
            Self::Reinforcement(_) => true,
            Self::Pile(_) => false,
        }
    }
}

impl<'a> Supports<'a> {
    /// Embeds the supports in one soil. `pieces` come from [`pieces_of`]. If the supports
    /// `are_simple`, every pile counts as anchored.
    pub fn new(
        ground: &Surroundings<'a, impl Soil>,
        slope: &Slope,
        floor: &Polyline,
        pieces: &[Pieces],
        are_simple: bool,
    ) -> Self {
        let embed = |(support, Pieces { pieces, .. }): (Support<'a>, &Pieces)| {
            let embedded = match support {
                Support::Reinforcement(bar) => {
                    Embedded::Reinforcement(EmbeddedBar::new(bar, pieces, ground))
                }
                Support::Pile(pile) => {
                    let is_anchored = are_simple || pile::is_anchored(pile, slope, floor);
                    Embedded::Pile(EmbeddedPile::new(pile, pieces, ground, slope, is_anchored))
                }
            };
            (support.line(), embedded)
        };
        Self { members: ground.external.supports().zip(pieces).map(embed).collect(), dilation: 0.0 }
    }

    /// Whether this `dilation` stretches some bar that the sliding alone would shorten.
    pub fn gains_by_dilation(&self, mass: &Mass, dilation: f64) -> bool {
        if !self.members.iter().any(|(_, member)| member.depends_on_dilation()) {
            return false;
        }
        let [without, with] = [0.0, dilation].map(|dilation| {
            let mut count = 0;
            self.each_crossing(mass, dilation, |_| count += 1);
            count
        });
        with > without
    }

    /// Adds the supports' forces to the slices of a mass, which run from left to right.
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

    /// The force in each support, at this factor of safety.
    pub fn outcomes(&self, mass: &Mass, fs: f64) -> Vec<SupportForce> {
        let mut outcomes = vec![SupportForce::IDLE; self.members.len()];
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
        for (number, &(line, ref member)) in self.members.iter().enumerate() {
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
                if (0.0..=1.0).contains(&share)
                    && let Some(reaction) = member.reaction(share, sliding, dilation)
                {
                    let Reaction { direction, force, limit, spacing, is_passive } = reaction;
                    let outcome = SupportForce { force, place: Some(place), limit: Some(limit) };
                    let force = direction.map(|part| part * force / spacing);
                    visit(Crossing { number, slice, force, is_passive, outcome });
                }
            }
        }
    }
}
