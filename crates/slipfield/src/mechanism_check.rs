//! Tells, from a record alone, the mechanisms that deserve a warning.

use slipfield_slope::Property;
use slipfield_store::Record;
use slipfield_study::{Case, Material};

use crate::methods::Profile;

/// A slide is a skin if it is this thin against its length, and nearly all in soil with no cohesion.
const SKIN_SLENDERNESS: f64 = 0.12;
const NEARLY_ALL: f64 = 0.9;

/// Something about a mechanism that an engineer should know.
#[derive(Clone, Copy)]
pub enum Concern {
    TouchesASide,
    SkinSlide,
    TooShallow,
}

impl Concern {
    pub const ALL: [Self; 3] = [Self::TouchesASide, Self::SkinSlide, Self::TooShallow];

    /// What follows "the mechanism".
    pub fn predicate(self) -> &'static str {
        match self {
            Self::TouchesASide => {
                "touches a side boundary, which may hold it back; extend the ground and compare"
            }
            Self::SkinSlide => {
                "is only a skin slide in soil with no cohesion; set analysis.minimum_depth to look for a deeper one"
            }
            Self::TooShallow => {
                "is shallower than analysis.minimum_depth, which only a method of slices can enforce"
            }
        }
    }
}

#[derive(Clone, Default)]
pub struct MechanismCheck {
    /// Slips that end outside this range touch a side.
    clear: Option<[f64; 2]>,
    cohesionless: Vec<bool>,
    least_depth: f64,
}

impl MechanismCheck {
    pub fn new(case: &Case, profile: &Profile) -> Self {
        let Some((section, margin)) = case.section().zip(profile.side_margin) else {
            return Self::default();
        };
        let slope = &section.slope;
        // Where the ground ends on the base, the side has no height to touch.
        let limit = |[x, y]: [f64; 2], inward: f64| {
            x + inward * if y > slope.base() + margin { margin } else { -1.0 }
        };
        let [left, right] = slope.surface().ends();
        let may_skin = |Material { model, .. }: &Material| {
            slope.conditions.minimum_depth == 0.0
                && model.mean(Property::Cohesion) == 0.0
                && model.mean(Property::CohesionGradient) == 0.0
        };
        Self {
            clear: Some([limit(left, 1.0), limit(right, -1.0)]),
            cohesionless: section.materials.iter().map(may_skin).collect(),
            least_depth: profile.least_depth,
        }
    }

    pub fn raises(&self, concern: Concern, record: &Record) -> bool {
        let Record { slip_depth, entry_x, exit_x, .. } = *record;
        match concern {
            Concern::TouchesASide => self.clear.is_some_and(|[left, right]| {
                entry_x.min(exit_x) < left || entry_x.max(exit_x) > right
            }),
            Concern::SkinSlide => {
                let shares = record.dissipation_share.iter().zip(&self.cohesionless);
                let in_sand: f32 =
                    shares.filter(|(_, lacks)| **lacks).map(|(share, _)| share).sum();
                let is_thin = || {
                    slip_depth < SKIN_SLENDERNESS * (entry_x - exit_x).abs()
                        || self.cohesionless.iter().all(|&lacks| lacks)
                };
                f64::from(in_sand) > NEARLY_ALL && is_thin()
            }
            Concern::TooShallow => slip_depth < self.least_depth,
        }
    }
}
