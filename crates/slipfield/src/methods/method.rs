//! What every stability method does.

use std::sync::Arc;

use serde_json::Value;
use slipfield_fem::Mechanism;
use slipfield_field::Cells;
use slipfield_mesh::Mesh;
use slipfield_notes::Note;
use slipfield_reliability::Trial;
use slipfield_slope::{Property, Slip, SupportForce, Water};
use slipfield_solid::{self as solid, BrickMesh, Size};
use slipfield_store::Status;
use slipfield_study::Problem;

use crate::Error;
use crate::realisation::{Gradient, Realisation};

/// A way from one realisation to a factor of safety, set up for one case. Threads share it.
pub trait StabilityMethod: Send + Sync {
    /// The places at which it needs a material's field averaged; none if it takes no field.
    fn cells(&self, material: usize) -> Option<Cells>;

    /// The result for one realisation.
    fn solve(&self, realisation: &Realisation) -> Result<Finding, Problem>;

    /// The same with its gradient, if it has one.
    fn differentiate(&self, realisation: &Realisation) -> Result<Finding, Problem>;

    /// The same with all that `fs` and `replay` tell. It fails where there is no result.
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

    /// Its finite elements, which a results file keeps. In three dimensions, the first slab's section.
    fn mesh(&self) -> Option<&Arc<Mesh>> {
        None
    }

    /// The same method on another mesh; none if it has no mesh, or the slope cannot have that one.
    /// The mean soil may be solved roughly, if it is only a start for others.
    fn remeshed(
        &self,
        _remeshing: Remeshing,
        _mean_is_rough: bool,
    ) -> Option<Box<dyn StabilityMethod>> {
        None
    }

    /// The finite elements that have checked it, if it keeps any.
    fn by_elements(&self) -> Option<Arc<dyn StabilityMethod>> {
        None
    }

    /// That of the mean soil at its worst time, where a flow gives it.
    fn mean_water(&self) -> Option<&Arc<Water>> {
        None
    }

    /// Changes the water that a realisation has unless it brings its own. Nothing may have been solved yet.
    fn set_water(&mut self, _water: &Water) {}

    /// None if there is no soil to show.
    fn soil_view(&self) -> Option<&dyn SoilView> {
        None
    }

    /// None in plane strain.
    fn solid(&self) -> Option<&dyn SolidView> {
        None
    }

    /// What an engineer should know of this method on this case, whatever the realisation.
    fn warnings(&self) -> Vec<Note> {
        Vec::new()
    }

    /// The same of its fields, which a result at the mean values does not have.
    fn notes_on_fields(&self) -> Vec<Note> {
        Vec::new()
    }

    /// More warnings, which take a few analyses of the mean soil to find.
    fn doubts(&self) -> Vec<Note> {
        Vec::new()
    }
}

/// Another mesh of the same slope.
#[derive(Clone, Copy)]
pub enum Remeshing {
    /// With each element cut into four.
    Subdivided,
    /// With every size times this.
    Scaled(f64),
}

/// The soil as a method sees it, on eight-node cells.
pub trait SoilView {
    /// Cells that follow the ground and the materials.
    fn picture_cells(&self) -> Result<Arc<Mesh>, Error>;

    /// The cells on which the method reads its soil.
    fn field_cells(&self) -> Arc<Mesh>;

    /// A property as it acts in each cell, for either of those.
    fn acting(&self, cells: &Mesh, realisation: &Realisation, property: Property) -> Vec<f32>;

    /// The same as it was drawn, and zero where it is not random.
    fn drawn(&self, cells: &Mesh, realisation: &Realisation, property: Property) -> Vec<f32>;

    /// The transpose of that: adds `rates` by each cell's value to those by what was drawn.
    fn spread(&self, cells: &Mesh, property: Property, rates: &[f64], gradient: &mut Gradient);
}

/// A method in three dimensions, as slabs that each have a section.
pub trait SolidView {
    fn bricks(&self) -> &Arc<BrickMesh>;

    /// A slab's soil, with its own part of a realisation.
    fn slab(&self, slab: usize, realisation: &Realisation) -> (&dyn SoilView, Realisation);

    fn size(&self) -> Size;

    /// The most memory that so many copies of it take on so many threads. It is refused if there is less.
    fn bytes(&self, threads: usize, copies: usize) -> Result<usize, Problem>;

    /// A property as it acts in each brick.
    fn acting(&self, realisation: &Realisation, property: Property) -> Vec<f32> {
        let of_slab = |slab: usize| {
            let (view, own) = self.slab(slab, realisation);
            view.acting(self.bricks().section_of(slab), &own, property)
        };
        (0..self.bricks().slabs.len()).flat_map(of_slab).collect()
    }
}

/// How many finite elements a method has, or bricks.
pub fn element_count(method: &dyn StabilityMethod) -> Option<usize> {
    method
        .solid()
        .map(|solid| solid.bricks().count())
        .or(method.mesh().map(|mesh| mesh.elements.len()))
}

/// One thread's source of realisations, and the place for what is found in them.
pub trait RealisationQueue {
    /// After `None` there may be more, once another finding has come in.
    fn next(&mut self) -> Option<(Trial, &Realisation)>;
    /// Findings may come in any order.
    fn finish(&mut self, id: u64, finding: Finding);
    /// Whether to abandon the unfinished realisations.
    fn is_cancelled(&self) -> bool;
}

/// What a method found in one realisation, before the model factor and the verdict.
pub struct Finding {
    /// NaN if there is none, or if the realisation was screened.
    pub fs: f64,
    /// NaN if the method gives no bound.
    pub fs_lower: f64,
    pub status: Status,
    pub iterations: u32,
    pub slip: Option<Slip>,
    /// Each material's share of the dissipation, or for slices of the resistance.
    pub material_shares: Vec<f64>,
    /// By support; empty if the realisation was screened.
    pub supports: Vec<SupportForce>,
    /// Of finite elements. Its slip, its shares and its supports have been moved to the fields above.
    pub mechanism: Option<Mechanism>,
    /// In three dimensions, where the slip and the mechanism above are those of its critical slab.
    pub solid: Option<Box<solid::Mechanism>>,
    /// Only if it was asked for.
    pub gradient: Option<Gradient>,
    /// None without seepage.
    pub flow: Option<FlowFinding>,
}

/// What a realisation's flow adds to its finding.
pub struct FlowFinding {
    /// The greatest over its times, as is the next.
    pub discharge: f64,
    pub exit_gradient: f64,
    /// NaN if it is steady, or if the realisation was screened.
    pub critical_time: f64,
    /// Empty if it is steady, and NaN where screened.
    pub fs_at_time: Vec<f64>,
}

impl Finding {
    /// No result at all.
    pub const NONE: Self = Self {
        fs: f64::NAN,
        fs_lower: f64::NAN,
        status: Status::NotConverged,
        iterations: 0,
        slip: None,
        material_shares: Vec::new(),
        supports: Vec::new(),
        mechanism: None,
        solid: None,
        gradient: None,
        flow: None,
    };

    /// With its FS times a `factor`, for what its method leaves out.
    pub fn scaled(mut self, factor: f64) -> Self {
        self.fs *= factor;
        self.gradient.iter_mut().for_each(|gradient| gradient.scale(factor));
        self
    }
}

/// A finding in full.
pub struct Analysed {
    pub finding: Finding,
    pub details: Details,
    /// About this result in particular.
    pub warnings: Vec<Note>,
}

/// What only some methods can tell.
#[derive(Default)]
pub struct Details {
    pub flow_rule: Option<&'static str>,
    /// Where the flow is not associated, the FS that it would have if it were.
    pub associated_fs: Option<f64>,
    /// Where free surfaces were searched, the least FS of the circles.
    pub circular_fs: Option<f64>,
    /// In three dimensions, the FS that the critical slab would have in plane strain.
    pub plane_strain_fs: Option<f64>,
    /// In three dimensions, the slab in which the slip is least safe.
    pub critical_slab: Option<usize>,
    pub trials: Vec<slipfield_fem::Trial>,
    /// As `analysis.surface` would give it.
    pub surface: Option<Value>,
    pub lambda: Option<f64>,
    /// That in which the result was found, if it is not the study's own.
    pub water: Option<Arc<Water>>,
}

/// What estimators and tallies need to know of a method, which must not need it to be set up.
#[derive(Clone)]
pub struct Profile {
    /// A slip that ends this near a side touches it. None if the method does not choose the slip.
    pub side_margin: Option<f64>,
    /// The method can only discourage slides that are shallower than this.
    pub least_depth: f64,
    /// Of its finite elements, if it has any.
    pub element_size: Option<f64>,
    /// A result that did not converge is still trusted if it is further than this from one.
    pub trusted_beyond: f64,
    /// What to do about results that did not converge.
    pub advice: &'static str,
    /// For derivatives, in standard deviations. It must stand well clear of the method's own noise.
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

/// In order, on the calling thread. Each is asked for as the `pattern` is.
pub fn solve_all(
    method: &dyn StabilityMethod,
    realisations: &[Realisation],
    pattern: Trial,
) -> Result<Vec<Finding>, Problem> {
    solve_each(method, realisations, &|_| pattern, &|| false)
}

/// The same, with a request for each. Once it is cancelled, findings are missing or empty.
pub fn solve_each(
    method: &dyn StabilityMethod,
    realisations: &[Realisation],
    asked: &dyn Fn(&Realisation) -> Trial,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Finding>, Problem> {
    let mut list = List { realisations, asked, is_cancelled, findings: Vec::new() };
    method.drain(&mut list)?;
    Ok(list.findings)
}

struct List<'a> {
    realisations: &'a [Realisation],
    asked: &'a dyn Fn(&Realisation) -> Trial,
    is_cancelled: &'a dyn Fn() -> bool,
    /// One for each realisation that has been started.
    findings: Vec<Finding>,
}

impl RealisationQueue for List<'_> {
    fn next(&mut self) -> Option<(Trial, &Realisation)> {
        let id = self.findings.len();
        let realisation = self.realisations.get(id)?;
        self.findings.push(Finding::NONE);
        Some((Trial { id: id as u64, ..(self.asked)(realisation) }, realisation))
    }

    fn finish(&mut self, id: u64, finding: Finding) {
        self.findings[id as usize] = finding;
    }

    fn is_cancelled(&self) -> bool {
        (self.is_cancelled)()
    }
}
