//! Tells, from an outcome alone, the mechanisms that deserve a warning.

use slipfield_methods::{Profile, SkinSlide, crack_opens_at};
use slipfield_notes::{Code, Note};
use slipfield_outcome::Outcome;
use slipfield_slope::Slope;
use slipfield_study::Case;

/// In any soil, a slide shallower than this share of the height is unlikely to be the one of interest.
const TINY_DEPTH: f64 = 0.05;
/// The share is smaller under a footing on level ground, whose height is only the depth to its base.
const TINY_UNDER_A_FOOTING: f64 = 0.005;

/// Something about a mechanism that an engineer should know.
#[derive(Clone, Copy)]
pub enum Concern {
    /// The slip ends on a side of the section.
    TouchesASide,
    /// Only a skin of cohesionless soil slides.
    SkinSlide,
    /// The slide is tiny against the slope.
    Tiny,
    /// The slide is shallower than the study's minimum depth.
    TooShallow,
    /// The slide starts where finite elements put no tension crack.
    Uncracked,
}

impl Concern {
    /// Every concern, in the order in which they are told.
    pub const ALL: [Self; 5] =
        [Self::TouchesASide, Self::SkinSlide, Self::Tiny, Self::TooShallow, Self::Uncracked];

    /// The warning, whose words follow "the mechanism".
    pub fn warning(self) -> Note {
        let code = match self {
            Self::TouchesASide => Code::SideBoundary,
            Self::SkinSlide | Self::Tiny => Code::LocalSlide,
            Self::TooShallow => Code::TooShallow,
            Self::Uncracked => Code::Tension,
        };
        code.warning(format!("{}.", self.predicate()))
    }

    fn predicate(self) -> &'static str {
        match self {
            Self::TouchesASide => {
                "touches a side boundary, which may hold it back; extend the ground and compare"
            }
            Self::SkinSlide => {
                "is only a skin slide in soil with no cohesion; set analysis.minimum_depth to look for a deeper one"
            }
            Self::Tiny => {
                "is tiny against the slope, as at the edge of a load; set analysis.minimum_depth to look for a deeper one"
            }
            Self::Uncracked => {
                "starts on ground so steep that finite elements put no tension crack there; compare with spencer"
            }
            Self::TooShallow => {
                "is shallower than analysis.minimum_depth, which only a method of slices can enforce"
            }
        }
    }
}

/// Tells which concerns an outcome of one case raises.
#[derive(Clone, Default)]
pub struct MechanismCheck {
    /// Slips that end outside this range touch a side.
    clear: Option<[f64; 2]>,
    skin: SkinSlide,
    tiny_depth: f64,
    least_depth: f64,
    /// For finite elements with a crack: the slope, and their size.
    cracked: Option<(Slope, f64)>,
}

impl MechanismCheck {
    /// The check for a case whose method has this profile.
    pub fn new(case: &Case, profile: &Profile) -> Self {
        let Some((section, margin)) = case.section().zip(profile.side_margin) else {
            return Self::default();
        };
        let slope = &section.slope;
        // Where the ground ends on the base, the side has no height to touch.
        let limit = |[x, y]: [f64; 2], inward: f64| {
            x + inward * if y > slope.base_line().elevation(x) + margin { margin } else { -1.0 }
        };
        let [left, right] = slope.surface().ends();
        let has_minimum = slope.conditions.minimum_depth > 0.0;
        Self {
            clear: Some([limit(left, 1.0), limit(right, -1.0)]),
            skin: SkinSlide::new(section, profile.element_size),
            tiny_depth: if has_minimum {
                0.0
            } else if slope.is_level() {
                TINY_UNDER_A_FOOTING * slope.height()
            } else {
                TINY_DEPTH * slope.height()
            },
            least_depth: profile.least_depth,
            cracked: slope
                .conditions
                .crack
                .and(profile.element_size)
                .map(|size| (slope.clone(), size)),
        }
    }

    /// Whether it is a skin or a sliver, and no slide of the slope as a whole.
    pub fn is_local(&self, outcome: &Outcome) -> bool {
        self.raises(Concern::SkinSlide, outcome) || self.raises(Concern::Tiny, outcome)
    }

    /// Whether an outcome raises a concern.
    pub fn raises(&self, concern: Concern, outcome: &Outcome) -> bool {
        let Outcome { slip_depth, entry_x, exit_x, .. } = *outcome;
        let is_skin = || {
            self.skin.holds(slip_depth, outcome.dissipation_share.iter().map(|&share| share.into()))
        };
        match concern {
            Concern::TouchesASide => self.clear.is_some_and(|[left, right]| {
                entry_x.min(exit_x) < left || entry_x.max(exit_x) > right
            }),
            Concern::SkinSlide => is_skin(),
            Concern::Tiny => slip_depth < self.tiny_depth && !is_skin(),
            Concern::TooShallow => slip_depth < self.least_depth,
            Concern::Uncracked => self.cracked.as_ref().is_some_and(|(slope, size)| {
                entry_x.is_finite() && !crack_opens_at(slope, *size, entry_x)
            }),
        }
    }
}
