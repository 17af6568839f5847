//! What every stability method does.

mod queue;
mod views;

use std::sync::Arc;

use slipfield_field::Cells;
use slipfield_notes::Note;
use slipfield_slope::Water;
use slipfield_study::Problem;

use crate::finding::{Analysed, Finding};
use crate::realisation::Realisation;
pub use queue::{RealisationQueue, solve_all, solve_each, solve_in_turn};
pub use views::{Discretisation, ElementKind, SoilView, SolidView};

/// A way from one realisation to a factor of safety, set up for one case. Threads share it.
pub trait StabilityMethod: MethodNotes + Send + Sync {
    /// The cells over which it needs a material's field averaged; none if it takes no field.
    fn cells(&self, material: usize) -> Option<Cells>;

    /// Finds the FS of one realisation.
    fn solve(&self, realisation: &Realisation) -> Result<Finding, Problem>;

    /// Finds the FS of one realisation, and its gradient if it has one.
    fn differentiate(&self, realisation: &Realisation) -> Result<Finding, Problem>;

    /// Finds all that `fs` and `replay` tell of one realisation. It fails where there is no result.
    fn analyse(&self, realisation: &Realisation) -> Result<Analysed, Problem>;

    /// Does the work that all realisations share. With `typical` ones, it also learns to screen.
    fn prepare(
        &mut self,
        _typical: Option<&mut dyn Iterator<Item = Realisation>>,
    ) -> Result<(), Problem> {
        Ok(())
    }

    /// Solves all that a queue gives, on the calling thread. A method may work on several at once.
    fn drain(&self, queue: &mut dyn RealisationQueue) -> Result<(), Problem> {
        while !queue.is_cancelled()
            && let Some((trial, realisation)) = queue.next()
        {
            let finding = if trial.wants_gradient {
                self.differentiate(realisation)?
            } else {
                self.solve(realisation)?
            };
            queue.finish(trial.id, finding);
        }
        Ok(())
    }

    /// The soil as the method sees it; none for a formula.
    fn soil_view(&self) -> Option<&dyn SoilView>;

    /// The finite elements that give its FS; none if it has none.
    fn discretisation(&self) -> Option<Discretisation<'_>> {
        None
    }

    /// The finite elements that have checked its FS in the mean soil, if it keeps any.
    fn checking_elements(&self) -> Option<Arc<dyn StabilityMethod>> {
        None
    }

    /// Changes the water that a realisation has unless it brings its own. Nothing may have been solved yet.
    fn set_water(&mut self, _water: &Water) {}
}

/// What an engineer should know of a method on its case, whatever the realisation.
pub trait MethodNotes {
    /// The warnings and assumptions that follow from the set-up alone.
    fn warnings(&self) -> Vec<Note> {
        Vec::new()
    }

    /// The warnings and assumptions about its random fields, which a result at the mean values does not have.
    fn notes_on_fields(&self) -> Vec<Note> {
        Vec::new()
    }

    /// What other analyses of the mean soil show of its FS. These take a while to find.
    fn cross_checks(&self) -> Vec<Note> {
        Vec::new()
    }
}

/// A method that can be set up again on another mesh of its slope.
pub trait Remesh {
    /// None if the slope cannot have that mesh. The mean soil may be solved roughly, if it is only a
    /// start for other realisations.
    fn remeshed(
        &self,
        remeshing: Remeshing,
        mean_is_rough: bool,
    ) -> Option<Box<dyn StabilityMethod>>;
}

/// Another mesh of the same slope.
#[derive(Clone, Copy)]
pub enum Remeshing {
    /// Each element is cut in half along every axis.
    Subdivided,
    /// Every size is multiplied by this.
    Scaled(f64),
}

/// What estimators and tallies need to know of a method, without setting it up.
#[derive(Clone)]
pub struct Profile {
    /// A slip that ends this near a side touches it. None if the method does not choose the slip.
    pub side_margin: Option<f64>,
    /// The method can only discourage slides that are shallower than this.
    pub least_depth: f64,
    /// The size of its finite elements, if it has any.
    pub element_size: Option<f64>,
    /// A result that did not converge is still trusted if it is further than this from one.
    pub trusted_beyond: f64,
    /// What to do about results that did not converge.
    pub advice: &'static str,
    /// The step of a finite difference, in standard deviations. It must stand well clear of the method's own noise.
    pub difference_step: f64,
    /// Whether a field comes down to a few dozen variables, as it does on a given surface.
    pub has_few_variables: bool,
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            side_margin: None,
            least_depth: 0.0,
            element_size: None,
            trusted_beyond: f64::INFINITY,
            advice: "Replay one to see why.",
            difference_step: 1.0 / 32.0,
            has_few_variables: false,
        }
    }
}
