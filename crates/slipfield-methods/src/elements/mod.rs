//! Finite-element strength reduction, as a stability method.

mod artificial_cohesion;
mod bricks;
mod cross_checks;
mod features;
mod meshes;
mod queue;
mod soil;
mod warnings;

use std::sync::{Arc, OnceLock};

use slipfield_fem::{
    self as fem, InstructionSet, Settings, SingularStiffness, Soil, Solution, Solver,
};
use slipfield_field::Cells;
use slipfield_lem as lem;
use slipfield_mesh::{MAX_ELEMENTS, Mesh};
use slipfield_notes::{Code, Error, Note};
use slipfield_slope::{Property, Seismic, Slope, StrengthModel, Water};
use slipfield_study::{ElementAnalysis, Material, Problem, SlopeCase};

use super::slices::Slices;
use crate::finding::{Analysed, Details, Finding};
use crate::method::{
    Discretisation, ElementKind, MethodNotes, Profile, RealisationQueue, Remesh, Remeshing,
    SoilView, StabilityMethod,
};
use crate::realisation::{Gradient, Realisation, WaterRates};
use artificial_cohesion::{ArtificialCohesion, DEEP_ENOUGH};
pub use bricks::Bricks;
pub use meshes::MeshCache;
use queue::{SoilQueue, finding};
use soil::ElementSoils;

/// Finite elements give FS to a few parts in ten thousand, so their differences need a long step.
const DIFFERENCE_STEP: f64 = 0.25;
/// Dilation within this share of the friction counts as associated flow, to allow for rounding.
const ASSOCIATED: f32 = 0.9999;

/// A rough analysis has elements so many times the default size.
const ROUGHNESS: f64 = 2.5;

const SURFACE_IS_IGNORED: Note = Code::UnusedKey
    .fixed("Finite elements find their own mechanism; analysis.surface applies only to slices.");
const NO_TENSION_AT_A_FACE: Note = Code::Tension.fixed("With no tension, a steep face sheds a slab that is thinner than any element, so FS may be a tenth or more too high. A slope.tension_crack is the usual model.");
const NOT_CONVERGED: Note = Code::NotConverged.fixed("The solver did not converge, so FS is only its latest estimate; raise analysis.iteration_ceiling.");

/// Strength reduction on quadrilaterals, in plane strain.
pub struct Elements {
    section: SlopeCase,
    analysis: ElementAnalysis,
    mesh: Arc<Mesh>,
    soils: ElementSoils,
    /// These are made when first needed, since checking a study does without.
    solver: OnceLock<Result<Solver, SingularStiffness>>,
    artificial_cohesion: OnceLock<ArtificialCohesion>,
    circles: OnceLock<Vec<lem::Solution>>,
    mean_solution: OnceLock<Solution>,
    mean_associated_fs: OnceLock<Option<f64>>,
}

impl Elements {
    /// Meshes a section. The mesh is graded for the slips in any of the `waters`, if there are several.
    pub fn new(
        section: &SlopeCase,
        waters: &[Arc<Water>],
        analysis: &ElementAnalysis,
        instruction_set: InstructionSet,
        meshes: &mut MeshCache,
    ) -> Result<Self, Problem> {
        let circles = OnceLock::new();
        let guides: &[_] = if analysis.is_graded {
            circles.get_or_init(|| features::static_circles(section, waters))
        } else {
            &[]
        };
        let mesh = meshes.mesh(section, analysis, guides, meshes::MOST_GRADED)?;
        let mut analysis = analysis.clone();
        analysis.settings.instruction_set = instruction_set;
        Ok(Self { circles, ..Self::on_mesh(section, analysis, mesh) })
    }

    /// The mean soil in plane strain, by the collapse solver on a coarse and uniform mesh.
    pub(crate) fn coarse_estimate(
        section: &SlopeCase,
        analysis: &ElementAnalysis,
        instruction_set: InstructionSet,
    ) -> Option<Finding> {
        let size = ROUGHNESS * Mesh::default_size(&section.slope);
        let materials = analysis.settings.materials.clone();
        let settings =
            Settings { instruction_set, materials, mean_is_rough: true, ..Settings::default() };
        let analysis =
            ElementAnalysis { settings, element_size: size, extrusion: None, ..analysis.clone() };
        let rough = Self::on_mesh(section, analysis, Mesh::new(&section.slope, size).ok()?.into());
        rough.solve(&Realisation::of_mean_soil(section)).ok()
    }

    fn on_mesh(section: &SlopeCase, analysis: ElementAnalysis, mesh: Arc<Mesh>) -> Self {
        Self {
            soils: ElementSoils::new(&mesh, section),
            section: section.clone(),
            analysis,
            mesh,
            solver: OnceLock::new(),
            artificial_cohesion: OnceLock::new(),
            circles: OnceLock::new(),
            mean_solution: OnceLock::new(),
            mean_associated_fs: OnceLock::new(),
        }
    }

    pub(crate) fn profile(slope: &Slope, analysis: &ElementAnalysis) -> Profile {
        Profile {
            side_margin: Some(analysis.element_size / 2.0),
            least_depth: DEEP_ENOUGH * slope.conditions.minimum_depth,
            element_size: Some(analysis.element_size),
            advice: "Raise analysis.iteration_ceiling.",
            difference_step: DIFFERENCE_STEP,
            ..Profile::default()
        }
    }

    /// What its solver is told.
    pub fn settings(&self) -> &Settings {
        &self.analysis.settings
    }

    /// A realisation's soil, as the solver takes it.
    pub fn soil(&self, realisation: &Realisation) -> Soil {
        let mut soil = self.soils.mean.clone();
        self.soils.fill(realisation, &mut soil);
        self.artificial_cohesion().added_to(soil)
    }

    fn artificial_cohesion(&self) -> &ArtificialCohesion {
        self.artificial_cohesion.get_or_init(|| {
            ArtificialCohesion::find(
                &self.section.slope,
                &self.mesh,
                &self.soils.mean,
                self.settings(),
            )
        })
    }

    /// The weak places of the mean soil, without any earthquake.
    fn circles(&self) -> &[lem::Solution] {
        self.circles.get_or_init(|| features::static_circles(&self.section, &[]))
    }

    fn solver(&self) -> Result<&Solver, Problem> {
        let solver = self.solver.get_or_init(|| {
            let mean = self.artificial_cohesion().added_to(self.soils.mean.clone());
            Solver::new(&self.section.slope, &self.mesh, &mean, self.settings())
        });
        solver.as_ref().map_err(|error| Problem::new(&["analysis", "element_size"], error))
    }

    /// The solver has already solved the mean soil, since every realisation starts from it.
    fn solution(&self, realisation: &Realisation) -> Result<Solution, Problem> {
        let solver = self.solver()?;
        let drawn = (!realisation.is_mean)
            .then(|| solver.differentiate_all(&[self.soil(realisation)]).pop());
        let mean = || self.mean_solution.get_or_init(|| solver.solve_mean()).clone();
        Ok(self.artificial_cohesion().subtract_effect(drawn.flatten().unwrap_or_else(mean)))
    }

    fn pull_back(&self, realisation: &Realisation, by_element: &fem::Gradient) -> Option<Gradient> {
        Some(self.pull_back_through(self.solver().ok()?.system(), realisation, by_element))
    }

    fn pull_back_through(
        &self,
        system: &fem::System,
        realisation: &Realisation,
        by_element: &fem::Gradient,
    ) -> Gradient {
        let soil = self.soil(realisation);
        let mut by_element = by_element.clone();
        let change = |others: [Soil; 2]| {
            let others = others.map(|mut other| {
                self.soils.refill(realisation, &mut other);
                other
            });
            system.change(&soil, others.each_ref(), &by_element)
        };
        let by_factor = |place: usize| {
            let (nudged, step) = realisation.nudged_externals(&self.section.slope, place);
            change(nudged.map(|external| Soil { external: Some(external), ..soil.clone() })) / step
        };
        let factors = (0..realisation.factors.len()).map(by_factor).collect();
        let (nudged, step) = realisation.nudged_waters(&self.section);
        let by_level = |waters: [Water; 2]| {
            change(waters.map(|water| Soil { water: Some(water.into()), ..soil.clone() })) / step
        };
        let levels = nudged.into_iter().map(by_level).collect();

        self.soils.through_overburden(realisation, &soil, &mut by_element);
        let of_water = |water: &Arc<Water>| {
            [system.by_head(water, &by_element), self.soils.by_head(water, &by_element)].concat()
        };
        let water =
            WaterRates { heads: realisation.water.as_ref().map_or(Vec::new(), of_water), levels };
        Gradient { factors, water, ..self.soils.pull_back(realisation, &soil, &by_element) }
    }

    /// The FS of collapse with associated flow; none if the soil's flow is associated anyway.
    fn associated_fs(&self, realisation: &Realisation) -> Option<f64> {
        let solve = || {
            let soil = Some(self.soil(realisation)).filter(|soil| self.dilates_less(soil))?;
            let mut settings = Settings {
                instruction_set: self.settings().instruction_set,
                ..Settings::default()
            };
            let associated = |material| fem::Material { tan_dilation: f32::INFINITY, ..material };
            settings.materials =
                self.settings().materials.iter().copied().map(associated).collect();
            let solver = Solver::new(&self.section.slope, &self.mesh, &soil, &settings).ok()?;
            Some(self.artificial_cohesion().subtract_effect(solver.solve_mean()).fs)
        };
        if realisation.is_mean { *self.mean_associated_fs.get_or_init(solve) } else { solve() }
    }

    fn dilates_less(&self, soil: &Soil) -> bool {
        let materials = &self.settings().materials;
        let mut elements = soil.tan_friction.iter().zip(&self.mesh.materials);
        elements.any(|(tan, &material)| materials[material].tan_dilation < ASSOCIATED * tan)
    }

    fn flow_rule(&self, soil: &Soil) -> &'static str {
        match (self.dilates_less(soil), self.settings().method) {
            (false, _) => "associated",
            (true, fem::Method::Collapse) => "Davis B",
            (true, fem::Method::Viscoplastic) => "non-associated",
        }
    }
}

impl StabilityMethod for Elements {
    fn cells(&self, material: usize) -> Option<Cells> {
        let elements = self.soils.elements_of(material).iter();
        Some(Cells::Polygons(elements.map(|&element| self.mesh.corners(element).into()).collect()))
    }

    fn solve(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        self.solution(realisation).map(finding)
    }

    fn differentiate(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        let solution = self.solution(realisation)?;
        let gradient =
            solution.gradient.as_ref().and_then(|rates| self.pull_back(realisation, rates));
        Ok(Finding { gradient, ..finding(solution) })
    }

    fn analyse(&self, realisation: &Realisation) -> Result<Analysed, Problem> {
        let solution = self.solution(realisation)?;
        let soil = self.soil(realisation);
        let asked: Vec<_> =
            self.analysis.trial_factors.iter().map(|&factor| (&soil, factor)).collect();
        let details = Details {
            flow_rule: Some(self.flow_rule(&soil)),
            associated_fs: self.associated_fs(realisation),
            trials: if asked.is_empty() {
                solution.trials.clone()
            } else {
                self.solver()?.try_factors(&asked)
            },
            ..Details::default()
        };
        let unconverged = (solution.status == fem::Status::NotConverged).then_some(NOT_CONVERGED);
        Ok(Analysed {
            finding: finding(solution),
            details,
            warnings: unconverged.into_iter().collect(),
        })
    }

    fn prepare(
        &mut self,
        typical: Option<&mut dyn Iterator<Item = Realisation>>,
    ) -> Result<(), Problem> {
        self.solver()?;
        if let Some(typical) = typical
            && let Some(Ok(mut solver)) = self.solver.take()
        {
            solver.prepare_screening(
                self.artificial_cohesion().level.greatest_rise,
                &mut typical.map(|realisation| self.soil(&realisation)),
            );
            self.solver = Ok(solver).into();
        }
        Ok(())
    }

    fn drain(&self, queue: &mut dyn RealisationQueue) -> Result<(), Problem> {
        self.solver()?.solve(&mut SoilQueue::new(
            &self.soils,
            self.artificial_cohesion(),
            &|realisation, rates| self.pull_back(realisation, rates),
            queue,
        ));
        Ok(())
    }

    fn soil_view(&self) -> Option<&dyn SoilView> {
        Some(self)
    }

    fn discretisation(&self) -> Option<Discretisation<'_>> {
        Some(Discretisation { elements: ElementKind::Quadrilaterals(&self.mesh), method: self })
    }

    fn set_water(&mut self, water: &Water) {
        self.section.slope.conditions.water = Some(water.clone());
        self.soils = ElementSoils::new(&self.mesh, &self.section);
    }
}

impl Remesh for Elements {
    fn remeshed(
        &self,
        remeshing: Remeshing,
        mean_is_rough: bool,
    ) -> Option<Box<dyn StabilityMethod>> {
        let slope = &self.section.slope;
        let mesh = match remeshing {
            Remeshing::Subdivided => self.mesh.subdivided(),
            Remeshing::Scaled(factor) => Mesh::graded(
                slope,
                factor * self.mesh.element_size,
                &self.mesh.grading,
                MAX_ELEMENTS,
            )
            .ok()?,
        };
        let mut analysis = self.analysis.clone();
        analysis.settings.mean_is_rough = mean_is_rough;
        let other = Self::on_mesh(&self.section, analysis, mesh.into());
        let artificial_cohesion = ArtificialCohesion::new(
            slope,
            &other.mesh,
            &other.soils.mean,
            self.artificial_cohesion().level.clone(),
        );
        Some(Box::new(Self { artificial_cohesion: artificial_cohesion.into(), ..other }))
    }
}

impl MethodNotes for Elements {
    fn warnings(&self) -> Vec<Note> {
        let of_material = |(number, material)| {
            warnings::of_seam(&self.mesh, material, self.soils.elements_of(number))
        };
        // A default mesh has refined every seam that lies near a slip.
        let materials =
            self.section.materials.iter().enumerate().filter(|_| !self.analysis.is_graded);
        let mut all: Vec<Note> = materials.filter_map(of_material).collect();
        let features = features::find(&self.section, self.circles(), self.mesh.element_size);
        all.extend(warnings::of_features(&self.mesh, &features, self.analysis.is_graded));
        all.extend(self.analysis.ignores_a_surface.then_some(SURFACE_IS_IGNORED));
        let has_cut_off = self
            .section
            .materials
            .iter()
            .any(|material| material.model.tensile_strength == Some(0.0));
        all.extend(
            (has_cut_off && self.mesh.has_steep_face(&self.section.slope))
                .then_some(NO_TENSION_AT_A_FACE),
        );
        all
    }

    fn notes_on_fields(&self) -> Vec<Note> {
        let worst = self.circles().first();
        let size = worst
            .map_or(self.mesh.element_size, |circle| features::size_at(&self.mesh, &circle.slip));
        let is_default = self.analysis.is_graded && self.analysis.follows_theta;
        self.section
            .materials
            .iter()
            .filter_map(|material| warnings::of_field(material, size, is_default))
            .collect()
    }

    fn cross_checks(&self) -> Vec<Note> {
        let mean = Realisation::of_mean_soil(&self.section);
        let (Ok(solver), Ok(found)) = (self.solver(), self.solution(&mean)) else {
            return Vec::new();
        };
        let method = self.settings().method;
        let associated = self.associated_fs(&mean);
        let collapse = self.artificial_cohesion().subtract_effect(solver.mean_collapse().clone());
        let by_flow = cross_checks::of_flow_rule(method, &found, &collapse, associated);
        let external = &self.section.slope.conditions.external;
        let is_plain = external.seismic == Seismic::default() && external.support_count() == 0;
        let circles = if is_plain { self.circles() } else { &Slices::circles(&self.section, 1.0) };
        let by_circles = circles
            .first()
            .and_then(|worst| cross_checks::of_circle(&self.section, &self.mesh, worst, found.fs));
        by_circles.into_iter().chain(by_flow).collect()
    }
}

impl SoilView for Elements {
    fn water(&self) -> Option<&Water> {
        self.section.slope.conditions.water.as_ref()
    }

    fn picture_cells(&self) -> Result<Arc<Mesh>, Error> {
        Ok(self.mesh.clone())
    }

    fn field_cells(&self) -> Arc<Mesh> {
        self.mesh.clone()
    }

    fn acting(&self, _: &Mesh, realisation: &Realisation, property: Property) -> Vec<f32> {
        let mut values =
            self.soils.by_element(realisation, |model, y, drawn| model.acting(property, y, drawn));
        let follows_overburden =
            |material: &Material| material.model.strength_model == StrengthModel::Consolidated;
        if property == Property::Cohesion && self.section.materials.iter().any(follows_overburden) {
            self.soils.add_consolidation(realisation, &mut values);
        }
        values
    }

    fn drawn(&self, _: &Mesh, realisation: &Realisation, property: Property) -> Vec<f32> {
        self.soils.by_element(realisation, |_, _, drawn| drawn(property).unwrap_or(0.0))
    }

    fn spread(&self, _: &Mesh, property: Property, rates: &[f64], gradient: &mut Gradient) {
        for (material, soil) in gradient.materials.iter_mut().enumerate() {
            let Some(list) = soil.list_mut(property) else { continue };
            for (place, &element) in self.soils.elements_of(material).iter().enumerate() {
                list[place.min(list.len() - 1)] += rates[element] as f32;
            }
        }
    }
}

/// The fastest instruction set that the processor has, unless `SLIPFIELD_SIMD` names another.
pub fn instruction_set() -> Result<InstructionSet, Error> {
    let available = InstructionSet::available();
    let Some(wanted) = std::env::var("SLIPFIELD_SIMD").ok().filter(|name| !name.is_empty()) else {
        return Ok(available[0]);
    };
    let named = available.iter().find(|set| set.name().eq_ignore_ascii_case(&wanted));
    named.copied().ok_or_else(|| {
        let names: Vec<&str> = available.iter().map(|set| set.name()).collect();
        Error::bad_input(format!(
            "SLIPFIELD_SIMD is \"{wanted}\", but this processor has only {}",
            names.join(", ")
        ))
    })
}
