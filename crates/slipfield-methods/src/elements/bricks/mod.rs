//! Finite elements in three dimensions, as a stability method. Each slab's soil is that of a section.

mod memory;
mod parts;
mod slab_queue;
mod slabs;
mod small_slips;
mod warnings;

use std::sync::{Arc, OnceLock};

use slipfield_fem::{self as fem, InstructionSet, Soil};
use slipfield_field::{Cells, GaussianField, PrismSlab, Prisms};
use slipfield_mesh::{MAX_ELEMENTS, Mesh};
use slipfield_notes::{Code, Note};
use slipfield_slope::{Extrusion, Water};
use slipfield_solid::{BrickMesh, Size, Solution, Solver};
use slipfield_study::{ElementAnalysis, Material, Problem, SlopeCase};

use super::{Elements, MeshCache, NOT_CONVERGED, features, queue};
use crate::finding::{Analysed, Details, Finding};
use crate::method::{
    Discretisation, ElementKind, MethodNotes, RealisationQueue, Remesh, Remeshing, SoilView,
    SolidView, StabilityMethod,
};
use crate::realisation::{Gradient, Realisation};
use memory::{GIGABYTE, MAX_BRICKS};
use parts::SlabRanges;
use slab_queue::SlabQueue;
use small_slips::SmallSlip;

/// The section is graded only as far as keeps within so many bricks.
const MOST_GRADED_BRICKS: f64 = 8000.0;

pub struct Bricks {
    /// The slope with all its zones and loads.
    whole: SlopeCase,
    analysis: ElementAnalysis,
    extrusion: Extrusion,
    mesh: Arc<BrickMesh>,
    /// Each of the mesh's sections, in plane strain.
    sections: Vec<Elements>,
    parts: SlabRanges,
    /// These are made when first needed, since checking a study does without.
    size: OnceLock<Size>,
    solver: OnceLock<Result<Solver, Problem>>,
    /// The small slips of each section.
    small_slips: OnceLock<Vec<Vec<SmallSlip>>>,
}

impl Bricks {
    /// The section is graded for the slips in each slab, and in any of the `waters`.
    pub fn new(
        whole: &SlopeCase,
        waters: &[Arc<Water>],
        analysis: &ElementAnalysis,
        extrusion: Extrusion,
        instruction_set: InstructionSet,
    ) -> Result<Self, Problem> {
        memory::check_room_to_start()?;
        let mut analysis = analysis.clone();
        analysis.settings.instruction_set = instruction_set;
        let (sections, _) = slabs::sections(whole, extrusion);
        let guides = sections.iter().filter(|_| analysis.is_graded);
        let mut circles: Vec<_> =
            guides.flat_map(|section| features::static_circles(section, waters)).collect();
        circles.sort_by(|a, b| a.fs.total_cmp(&b.fs));
        let counts =
            slabs::counts(&whole.slope, extrusion, analysis.element_size, analysis.element_length);
        let slab_count: f64 = counts.iter().sum();
        let most = (MOST_GRADED_BRICKS / slab_count) as usize;
        let section = MeshCache::default().mesh(whole, &analysis, &circles, most)?;
        let count = slab_count * section.elements.len() as f64;
        if count > MAX_BRICKS {
            let cause = format!("this size gives {count:.0} bricks, and the limit is {MAX_BRICKS}");
            let bytes_of =
                |size| memory::needed(size, 0, rayon::current_num_threads(), 1, instruction_set);
            return Err(memory::refusal(&cause, (whole, &analysis, extrusion), count, &bytes_of));
        }
        let mesh = slabs::extrude(whole, &section, extrusion, &counts)?;
        Ok(Self::on_mesh(whole, analysis, extrusion, mesh))
    }

    fn on_mesh(
        whole: &SlopeCase,
        analysis: ElementAnalysis,
        extrusion: Extrusion,
        mesh: BrickMesh,
    ) -> Self {
        let in_plane = |(section, mesh): (&SlopeCase, &Arc<Mesh>)| {
            Elements::on_mesh(
                section,
                ElementAnalysis { extrusion: None, ..analysis.clone() },
                mesh.clone(),
            )
        };
        Self {
            sections: slabs::sections(whole, extrusion)
                .0
                .iter()
                .zip(&mesh.sections)
                .map(in_plane)
                .collect(),
            parts: SlabRanges::new(&mesh, whole.materials.len()),
            whole: whole.clone(),
            mesh: mesh.into(),
            size: OnceLock::new(),
            solver: OnceLock::new(),
            small_slips: OnceLock::new(),
            analysis,
            extrusion,
        }
    }

    fn section(&self, slab: usize) -> &Elements {
        &self.sections[self.mesh.slabs[slab]]
    }

    fn prisms(&self, material: usize) -> Prisms {
        let section = self.mesh.section();
        let slab = |slab: usize| PrismSlab {
            z: self.mesh.span(slab),
            polygons: self.section(slab).soils.elements_of(material).into(),
        };
        Prisms {
            polygons: (0..section.elements.len())
                .map(|element| section.corners(element).into())
                .collect(),
            slabs: (0..self.mesh.slabs.len())
                .map(slab)
                .filter(|slab| !slab.polygons.is_empty())
                .collect(),
        }
    }

    fn solver(&self) -> Result<&Solver, Problem> {
        let count = rayon::current_num_threads();
        let of_size =
            |cause: &dyn ToString| Problem::new(&["analysis", "element_size"], cause.to_string());
        let set_up = || {
            self.bytes(1, 1)?;
            let sections: Vec<_> =
                self.sections.iter().map(|own| (&own.section.slope, &own.soils.mean)).collect();
            let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
            let workers =
                pool.map_err(|error| of_size(&format!("cannot start {count} threads: {error}")))?;
            workers
                .install(|| Solver::new(self.mesh.clone(), &sections, &self.analysis.settings))
                .map_err(|error| of_size(&error))
        };
        // A thread of the caller's pool would take up other work while it waited, which might ask for this very solver.
        let aside = || {
            std::thread::scope(|scope| {
                scope.spawn(set_up).join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        };
        self.solver.get_or_init(aside).as_ref().map_err(Problem::clone)
    }

    /// Overwrites what is random in soils that began as the mean.
    fn fill(&self, realisation: &Realisation, soil: &mut [Soil]) {
        for (slab, own) in soil.iter_mut().enumerate() {
            self.section(slab).soils.fill(&self.parts.of(realisation, slab), own);
        }
    }

    /// The solver has already solved the mean soil, since every realisation starts from it.
    fn solution(&self, realisation: &Realisation) -> Result<Solution, Problem> {
        let solver = self.solver()?;
        let drawn = (!realisation.is_mean).then(|| {
            let mut soil: Vec<Soil> = (0..self.mesh.slabs.len())
                .map(|slab| self.section(slab).soils.mean.clone())
                .collect();
            self.fill(realisation, &mut soil);
            solver.differentiate_all(&[soil]).pop()
        });
        Ok(drawn.flatten().unwrap_or_else(|| solver.mean().clone()))
    }

    /// The finding has a gradient if the realisation is given.
    fn finding(&self, solution: Solution, differentiated: Option<&Realisation>) -> Finding {
        let Solution { status, fs, fs_lower, iterations, mechanism, gradient, trials } = solution;
        let gradient = differentiated
            .zip(gradient)
            .and_then(|(realisation, by_slab)| self.pull_back(realisation, &by_slab));
        let section = mechanism.as_ref().map(|found| found.section.clone());
        let in_plane = fem::Solution {
            status,
            fs,
            fs_lower,
            iterations,
            mechanism: section,
            gradient: None,
            trials,
        };
        Finding { solid: mechanism.map(Box::new), gradient, ..queue::finding(in_plane) }
    }

    fn pull_back(&self, realisation: &Realisation, by_slab: &[fem::Gradient]) -> Option<Gradient> {
        let solver = self.solver().ok()?;
        let mut whole = Gradient::zero(realisation);
        for (slab, rates) in by_slab.iter().enumerate() {
            let part = self.section(slab).pull_back_through(
                solver.section(slab),
                &self.parts.of(realisation, slab),
                rates,
            );
            self.parts.add(&mut whole, slab, part);
        }
        Some(whole)
    }

    /// Compares the mean soil's critical section with the same on the default mesh.
    fn of_coarse_section(&self) -> Option<Note> {
        let own =
            self.in_plane_strain(self.solver().ok()?.mean().mechanism.as_ref()?.critical_slab)?;
        warnings::of_section(
            own.solve(&Realisation::of_mean_soil(&own.section)).ok()?.fs,
            on_the_default_mesh(own)?.fs,
        )
    }

    fn small_slips(&self) -> &[Vec<SmallSlip>] {
        let of_section = |(place, section): (usize, &Elements)| {
            let length = slabs::free_length(&self.whole.slope, self.extrusion, &self.mesh, place);
            let is_wanted = self.analysis.counts_small_slips && section.section.could_fail();
            if is_wanted {
                SmallSlip::all(section, length, || on_the_default_mesh(section))
            } else {
                Vec::new()
            }
        };
        self.small_slips.get_or_init(|| self.sections.iter().enumerate().map(of_section).collect())
    }

    /// The least safe of the small slips, with its slab.
    fn worst_small_slip(&self, realisation: &Realisation) -> Option<(usize, &SmallSlip)> {
        let slips = (0..self.mesh.slabs.len()).flat_map(|slab| {
            self.small_slips()[self.mesh.slabs[slab]].iter().map(move |slip| (slab, slip))
        });
        let solved = slips.filter_map(|(slab, slip)| {
            Some((slip.solve(&self.parts.of(realisation, slab), false)?.fs, slab, slip))
        });
        solved.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, slab, slip)| (slab, slip))
    }

    fn on_small_slips(&self, realisation: &Realisation, wants_gradient: bool) -> Option<Finding> {
        let (slab, slip) = self.worst_small_slip(realisation)?;
        let found = slip.solve(&self.parts.of(realisation, slab), wants_gradient)?;
        let of_whole = |part: Gradient| {
            let mut whole = Gradient::zero(realisation);
            self.parts.add(&mut whole, slab, part);
            whole
        };
        Some(Finding { gradient: found.gradient.map(of_whole), ..found })
    }

    /// None if nothing could make that slab fail.
    fn in_plane_strain(&self, slab: usize) -> Option<&Elements> {
        Some(self.section(slab)).filter(|own| own.section.could_fail())
    }
}

/// The mean soil of a section, as a study in plane strain would have it.
fn on_the_default_mesh(own: &Elements) -> Option<Finding> {
    let element_size = Mesh::default_size(&own.section.slope);
    let usual = ElementAnalysis {
        element_size,
        is_graded: true,
        follows_theta: false,
        ..own.analysis.clone()
    };
    let usual = Elements::new(
        &own.section,
        &[],
        &usual,
        usual.settings.instruction_set,
        &mut MeshCache::default(),
    );
    usual.ok()?.solve(&Realisation::of_mean_soil(&own.section)).ok()
}

impl StabilityMethod for Bricks {
    fn cells(&self, material: usize) -> Option<Cells> {
        Some(Cells::Prisms(self.prisms(material)))
    }

    fn solve(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        let found = self.finding(self.solution(realisation)?, None);
        Ok(small_slips::least_safe(found, self.on_small_slips(realisation, false), None))
    }

    fn differentiate(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        let found = self.finding(self.solution(realisation)?, Some(realisation));
        Ok(small_slips::least_safe(found, self.on_small_slips(realisation, true), None))
    }

    fn analyse(&self, realisation: &Realisation) -> Result<Analysed, Problem> {
        let finding = self.solve(realisation)?;
        let of_bricks = finding.solid.as_ref().map(|found| found.critical_slab);
        let critical_slab = of_bricks.or_else(|| Some(self.worst_small_slip(realisation)?.0));
        let slab = critical_slab.unwrap_or(0);
        let section = self.section(slab);
        let part = self.parts.of(realisation, slab);
        let details = Details {
            flow_rule: Some(section.flow_rule(&section.soil(&part))),
            critical_slab,
            plane_strain_fs: match finding.solid {
                Some(_) => self
                    .in_plane_strain(slab)
                    .and_then(|section| Some(section.solution(&part).ok()?.fs)),
                None => Some(finding.fs),
            },
            ..Details::default()
        };
        let slide = finding.solid.as_ref().and_then(|found| found.slides.first());
        let unconverged = finding.status.is_unconverged().then_some(NOT_CONVERGED);
        let warnings = unconverged
            .into_iter()
            .chain(slide.and_then(|slide| warnings::of_slide(slide, &self.mesh)))
            .collect();
        Ok(Analysed { finding, details, warnings })
    }

    fn prepare(&mut self, _: Option<&mut dyn Iterator<Item = Realisation>>) -> Result<(), Problem> {
        self.small_slips();
        self.solver().map(drop)
    }

    fn drain(&self, upstream: &mut dyn RealisationQueue) -> Result<(), Problem> {
        self.solver()?.solve(&mut SlabQueue::new(self, upstream));
        Ok(())
    }

    fn soil_view(&self) -> Option<&dyn SoilView> {
        Some(self.section(0))
    }

    fn discretisation(&self) -> Option<Discretisation<'_>> {
        Some(Discretisation { elements: ElementKind::Bricks(self), method: self })
    }

    fn set_water(&mut self, water: &Water) {
        self.whole.slope.conditions.water = Some(water.clone());
        self.sections.iter_mut().for_each(|section| section.set_water(water));
    }
}

impl Remesh for Bricks {
    fn remeshed(
        &self,
        remeshing: Remeshing,
        mean_is_rough: bool,
    ) -> Option<Box<dyn StabilityMethod>> {
        let mesh = match remeshing {
            Remeshing::Subdivided => self.mesh.subdivided(),
            Remeshing::Scaled(factor) => {
                let Mesh { element_size, grading, .. } = &**self.mesh.section();
                let section =
                    Mesh::graded(&self.whole.slope, factor * element_size, grading, MAX_ELEMENTS)
                        .ok()?;
                let counts =
                    slabs::counts_in(&self.whole.slope, self.extrusion, &self.mesh).into_iter();
                let counts = slabs::rounded(counts.map(|count| count / factor).collect());
                slabs::extrude(&self.whole, &section, self.extrusion, &counts).ok()?
            }
        };
        let mut analysis = self.analysis.clone();
        analysis.settings.mean_is_rough = mean_is_rough;
        let other = Self::on_mesh(&self.whole, analysis, self.extrusion, mesh);
        let fits = other.mesh.count() as f64 <= MAX_BRICKS
            && other.bytes(rayon::current_num_threads(), 1).is_ok();
        fits.then(|| Box::new(other) as _)
    }
}

impl MethodNotes for Bricks {
    fn warnings(&self) -> Vec<Note> {
        // A slip that counts by itself needs no finer bricks.
        let of_section = |(section, small): (&Elements, &Vec<SmallSlip>)| {
            let mut own = section.warnings();
            own.retain(|note| small.is_empty() || note.code != Some(Code::CoarseMesh));
            own
        };
        let of_sections = self.sections.iter().zip(self.small_slips()).flat_map(of_section);
        let mut all = warnings::of_slabs(&self.whole, self.extrusion, &self.mesh);
        of_sections.for_each(|warning| all.extend((!all.contains(&warning)).then_some(warning)));
        all
    }

    fn notes_on_fields(&self) -> Vec<Note> {
        let is_default = self.analysis.is_graded
            && self.analysis.element_length == 2.0 * self.analysis.element_size;
        let of_sections = self.sections.iter().flat_map(Elements::notes_on_fields);
        of_sections.chain(warnings::of_fields(&self.whole, &self.mesh, is_default)).collect()
    }

    /// Each section is checked in plane strain, since the mesh may hide a slip in any.
    fn cross_checks(&self) -> Vec<Note> {
        let first_of = |section: usize| self.mesh.slabs.iter().position(|&own| own == section);
        let of_slab = |slab: usize| {
            let place = if self.sections.len() > 1 {
                format!("In the section at z = {:.2}: ", self.mesh.middle(slab))
            } else {
                String::new()
            };
            let notes = self.in_plane_strain(slab).into_iter().flat_map(Elements::cross_checks);
            let small = &self.small_slips()[self.mesh.slabs[slab]];
            // What Bishop's method finds needs no warning once it counts.
            notes
                .filter(|note| small.is_empty() || note.code != Some(Code::LowerBySlices))
                .chain(small.iter().map(SmallSlip::assumption))
                .map(move |note| note.after(&place))
        };
        (0..self.sections.len())
            .filter_map(first_of)
            .flat_map(of_slab)
            .chain(
                self.small_slips()
                    .iter()
                    .all(Vec::is_empty)
                    .then(|| self.of_coarse_section())
                    .flatten(),
            )
            .collect()
    }
}

impl SolidView for Bricks {
    fn bricks(&self) -> &Arc<BrickMesh> {
        &self.mesh
    }

    fn slab(&self, slab: usize, realisation: &Realisation) -> (&dyn SoilView, Realisation) {
        (self.section(slab), self.parts.of(realisation, slab))
    }

    fn size(&self) -> Size {
        *self.size.get_or_init(|| Size::of(&self.mesh))
    }

    fn bytes(&self, threads: usize, copies: usize) -> Result<usize, Problem> {
        let normals_of = |(number, material): (usize, &Material)| {
            let each =
                GaussianField::dimension_in_prisms(material.random_field()?, &self.prisms(number))
                    .ok()?;
            Some(each * material.varying.len())
        };
        let normals = self.whole.materials.iter().enumerate().filter_map(normals_of).sum();
        let bytes_of = |size| {
            memory::needed(size, normals, threads, copies, self.analysis.settings.instruction_set)
        };
        let bytes = bytes_of(self.size());
        let available = memory::available()?;
        if bytes as f64 <= available {
            return Ok(bytes);
        }
        let count = self.mesh.count();
        let on_threads = if threads > 1 { format!(" on {threads} threads") } else { String::new() };
        let cause = format!(
            "{count} bricks need {:.2} GB of memory{on_threads}, and {:.2} GB is free",
            bytes as f64 / GIGABYTE,
            available / GIGABYTE
        );
        Err(memory::refusal(
            &cause,
            (&self.whole, &self.analysis, self.extrusion),
            count as f64,
            &bytes_of,
        ))
    }
}
