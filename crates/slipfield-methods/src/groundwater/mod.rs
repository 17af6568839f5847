//! Any stability method, in water that a flow gives or that differs between realisations. Each
//! realisation's water is found first. The method then solves it at each instant, and the worst counts.

mod critical_times;
mod event;
mod queue;
mod source;

use std::sync::{Arc, OnceLock};

use slipfield_fem::InstructionSet;
use slipfield_field::Cells;
use slipfield_notes::{Code, Note};
use slipfield_outcome::Status;
use slipfield_reliability::Trial;
use slipfield_slope::{Seepage, Water};
use slipfield_study::{Analysis, Problem, SlopeCase};

use super::slices::Slices;
use crate::finding::{Analysed, Finding};
use crate::flows::{self, Flows};
use crate::method::{
    Discretisation, MethodNotes, RealisationQueue, Remesh, Remeshing, SoilView, StabilityMethod,
    solve_all,
};
use crate::realisation::Realisation;
use critical_times::GUIDE_TOLERANCE;
use event::Event;
use queue::FlowQueue;
use source::Source;

/// FS is still falling at the last time if it lost this share since the one before.
const STILL_FALLING: f64 = 0.002;

/// Sets a method up on a section, for these waters of the mean soil.
pub type Build<'a> =
    &'a mut dyn FnMut(&SlopeCase, &[Arc<Water>]) -> Result<Box<dyn StabilityMethod>, Problem>;

pub struct InGroundwater {
    method: Box<dyn StabilityMethod>,
    source: Source,
    instruction_set: InstructionSet,
    /// The mean soil's FS at each instant, once that has been solved.
    mean_history: OnceLock<Vec<f64>>,
}

impl InGroundwater {
    /// A graded mesh follows the slips, and those the water. So the flow is found on a mesh of its own
    /// first, and again on the graded one.
    pub fn new(
        section: &SlopeCase,
        instruction_set: InstructionSet,
        build: Build,
    ) -> Result<Self, Problem> {
        let Some(seepage) = &section.slope.conditions.seepage else {
            return Ok(Self::of(
                build(section, &[])?,
                Source::new(section, None, 0),
                instruction_set,
            ));
        };
        let seepage = &critical_times::of_whole_event(section, seepage, instruction_set)?;
        let is_a_guide =
            matches!(&section.analysis, Analysis::Elements(analysis) if analysis.is_graded);
        let tolerance =
            if is_a_guide { seepage.tolerance.max(GUIDE_TOLERANCE) } else { seepage.tolerance };
        let flows =
            Flows::new(section, &Seepage { tolerance, ..seepage.clone() }, instruction_set)?;
        let waters = flows.waters(&flows.mean);
        let in_water = |instant: usize| section.in_water(&waters[instant]);
        let by_circles = |instant: usize| {
            Slices::circles(&in_water(instant), 1.0)
                .first()
                .map_or(f64::INFINITY, |circle| circle.fs)
        };
        let instants = (0..waters.len())
            .filter(|_| waters.len() > 1)
            .map(|instant| (by_circles(instant), instant));
        let worst = instants.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |found| found.1);
        let method = build(&in_water(worst), &waters)?;
        if !is_a_guide {
            return Ok(Self::of(method, Source::new(section, Some(flows), worst), instruction_set));
        }
        Self::on_its_mesh(section, Some(seepage), method, worst, instruction_set)
    }

    fn on_its_mesh(
        section: &SlopeCase,
        seepage: Option<&Seepage>,
        mut method: Box<dyn StabilityMethod>,
        worst: usize,
        instruction_set: InstructionSet,
    ) -> Result<Self, Problem> {
        let meshed = seepage.zip(method.mesh());
        let flows = meshed
            .map(|(seepage, mesh)| Flows::on_mesh(section, seepage, mesh.clone(), instruction_set));
        let source = Source::new(section, flows.transpose()?, worst);
        source.own_water().into_iter().for_each(|water| method.set_water(water));
        Ok(Self::of(method, source, instruction_set))
    }

    fn of(
        method: Box<dyn StabilityMethod>,
        source: Source,
        instruction_set: InstructionSet,
    ) -> Self {
        Self { method, source, instruction_set, mean_history: OnceLock::new() }
    }

    /// One realisation, with a finding for each instant.
    fn event(
        &self,
        realisation: &Realisation,
        trial: Trial,
    ) -> Result<(Event, Vec<Finding>), Problem> {
        let event = self.source.event(realisation, self.method.soil_view(), trial);
        let instants: Vec<Realisation> =
            (0..event.waters.len()).map(|instant| event.at(instant)).collect();
        let findings = match &instants[..] {
            [only] if trial.wants_gradient => vec![self.method.differentiate(only)?],
            [only] => vec![self.method.solve(only)?],
            _ => solve_all(&*self.method, &instants, trial)?,
        };
        if realisation.is_mean {
            self.mean_history.get_or_init(|| findings.iter().map(|found| found.fs).collect());
        }
        Ok((event, findings))
    }

    fn find(&self, realisation: &Realisation, trial: Trial) -> Result<Finding, Problem> {
        let (event, findings) = self.event(realisation, trial)?;
        Ok(event.conclude(findings, self.source.flows.as_ref(), self.method.soil_view()))
    }

    fn of_last_time(&self) -> Option<Note> {
        self.source.flows.as_ref().filter(|flows| {
            flows.seepage.times.len() > 1
                && !(flows.seepage.is_whole_event && flows.seepage.rain_stops())
        })?;
        if self.mean_history.get().is_none() {
            self.event(&Realisation::of_mean_soil(&self.source.section), Trial::new(0)).ok()?;
        }
        let [.., before, last] = self.mean_history.get()?[..] else {
            return None;
        };
        (last < (1.0 - STILL_FALLING) * before).then(|| Code::MissedTimes.warning(format!("At the mean values FS is still falling at the last time, from {before:.3} to {last:.3}; add later times.")))
    }
}

impl StabilityMethod for InGroundwater {
    fn cells(&self, material: usize) -> Option<Cells> {
        self.method.cells(material)
    }

    fn solve(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        self.find(realisation, Trial::new(0))
    }

    fn differentiate(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        self.find(realisation, Trial { wants_gradient: true, ..Trial::new(0) })
    }

    fn analyse(&self, realisation: &Realisation) -> Result<Analysed, Problem> {
        let (event, mut findings) = self.event(realisation, Trial::new(0))?;
        // An instant with no result at all is analysed, so that the method says why.
        let worst = findings
            .iter()
            .position(|finding| finding.fs.is_nan())
            .unwrap_or(Finding::place_of_worst(&findings));
        let Analysed { finding, mut details, mut warnings } =
            self.method.analyse(&event.at(worst))?;
        findings[worst] = finding;
        details.water = event.waters[worst].clone().or(self.source.own_water().cloned());
        let finding = event.conclude(findings, self.source.flows.as_ref(), None);
        let is_own_fault = self.source.flows.as_ref().is_some_and(|flows| flows.mean.is_converged);
        warnings.extend(
            (is_own_fault && finding.status == Status::FlowNotConverged)
                .then_some(flows::NOT_CONVERGED),
        );
        Ok(Analysed { finding, details, warnings })
    }

    fn prepare(
        &mut self,
        typical: Option<&mut dyn Iterator<Item = Realisation>>,
    ) -> Result<(), Problem> {
        self.method.prepare(typical)
    }

    fn drain(&self, queue: &mut dyn RealisationQueue) -> Result<(), Problem> {
        self.method.drain(&mut FlowQueue::new(&self.source, self.method.soil_view(), queue))
    }

    fn soil_view(&self) -> Option<&dyn SoilView> {
        self.method.soil_view()
    }

    fn discretisation(&self) -> Option<Discretisation<'_>> {
        Some(Discretisation { method: self, ..self.method.discretisation()? })
    }
}

impl Remesh for InGroundwater {
    fn remeshed(
        &self,
        remeshing: Remeshing,
        mean_is_rough: bool,
    ) -> Option<Box<dyn StabilityMethod>> {
        let method = self.method.discretisation()?.remeshed(remeshing, mean_is_rough)?;
        Some(Box::new(
            Self::on_its_mesh(
                &self.source.section,
                self.source.flows.as_ref().map(|flows| &flows.seepage),
                method,
                self.source.worst,
                self.instruction_set,
            )
            .ok()?,
        ))
    }
}

impl MethodNotes for InGroundwater {
    fn warnings(&self) -> Vec<Note> {
        let of_flow =
            self.source.flows.iter().flat_map(|flows| flows.warnings(&self.source.section));
        of_flow.chain(self.method.warnings()).collect()
    }

    fn notes_on_fields(&self) -> Vec<Note> {
        self.method.notes_on_fields()
    }

    fn cross_checks(&self) -> Vec<Note> {
        self.method.cross_checks().into_iter().chain(self.of_last_time()).collect()
    }
}
