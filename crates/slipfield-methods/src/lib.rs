//! The ways from one realisation of a slope to its factor of safety. Each implements [`StabilityMethod`]
//! in a module of its own, and only [`build`] says which a case gets.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod choice;
mod elements;
mod finding;
mod flows;
mod formula;
mod groundwater;
mod method;
mod realisation;
mod search;
mod skin_slide;
mod slices;

pub use slipfield_fem::crack_opens_at;

pub use choice::{build, coarse_estimate, profile};
pub use elements::{Elements, MeshCache, instruction_set};
pub use finding::{Analysed, Details, Finding, FlowFinding};
pub use flows::{Flows, SEEPAGE_KEYS};
pub use method::{
    Discretisation, MethodNotes, Profile, RealisationQueue, Remeshing, SoilView, SolidView,
    StabilityMethod, solve_all, solve_each, solve_in_turn,
};
pub use realisation::{DrawnSoil, Gradient, Realisation, WaterRates};
pub use skin_slide::SkinSlide;
pub use slices::Slices;
