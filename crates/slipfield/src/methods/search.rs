//! A search by slices, which finite elements check and guide.
//!
//! Circles miss a slide along a seam, a free search misses what none of its starts is near, and a free
//! surface can kink in a way that soil cannot follow. The elements' mechanism in the mean soil has none
//! of those faults, so it decides how every realisation is searched.

use std::sync::{Arc, OnceLock};

use slipfield_fem::InstructionSet;
use slipfield_field::Cells;
use slipfield_lem::{Method, Settings, Solution, Target};
use slipfield_notes::{Code, Note};
use slipfield_slope::{Slip, Water};
use slipfield_study::{Analysis, Problem, SlopeCase};

use super::elements::{Elements, MeshCache};
use super::method::{Analysed, Finding, SoilView, StabilityMethod};
use super::skin_slide::SkinSlide;
use super::slices::Slices;
use crate::realisation::Realisation;

/// Elements and slices agree more closely than this where their slides are alike.
const USUAL_AGREEMENT: f64 = 0.95;
/// The default mesh overstates FS by less than this share, so a free surface that is further under it
/// on the same slide owes that to its kinks.
const MESH_ERROR: f64 = 0.03;
/// A mesh shows a slip that is so many elements deep.
const ELEMENTS_TO_RESOLVE: f64 = 3.0;
/// A surface is made to bend up to so many times more gently, which is found in so many halvings.
const MOST_STIFFNESS: f64 = 8.0;
const HALVINGS: usize = 3;

pub struct CheckedSearch {
    section: SlopeCase,
    waters: Vec<Arc<Water>>,
    instruction_set: InstructionSet,
    /// The search that the study names.
    typed: Slices,
    /// It is made when first needed, since checking a study does without.
    checked: OnceLock<Checked>,
}

/// What the mean soil showed.
#[derive(Default)]
struct Checked {
    /// With their finding; none if they cannot take the study.
    elements: Option<(Arc<Elements>, Finding)>,
    /// The guided search of free surfaces, if there is to be one.
    free: Option<Slices>,
    /// The results in the mean soil of the circles and of that search, where each is made.
    mean: [Option<Solution>; 2],
    is_stiffened: bool,
}

impl CheckedSearch {
    pub fn new(
        section: &SlopeCase,
        waters: &[Arc<Water>],
        typed: Slices,
        instruction_set: InstructionSet,
    ) -> Self {
        Self {
            section: section.clone(),
            waters: waters.into(),
            instruction_set,
            typed,
            checked: OnceLock::new(),
        }
    }

    fn searches_circles(&self) -> bool {
        self.typed.settings().target == Target::CircularSearch
    }

    fn checked(&self) -> &Checked {
        self.checked.get_or_init(|| self.check())
    }

    fn check(&self) -> Checked {
        let mean = Realisation::of_mean_soil(&self.section);
        let circular = self.searches_circles().then(|| self.typed.solution(&mean).ok()).flatten();
        let mut checked = Checked { elements: self.solve_by_elements(&mean), ..Checked::default() };
        let to_beat = circular.as_ref().map_or(f64::INFINITY, |circle| USUAL_AGREEMENT * circle.fs);
        // Without the elements, only a search can tell whether a weak layer matters.
        let is_in_doubt = checked
            .elements
            .as_ref()
            .map_or(self.section.materials.len() > 1, |(_, found)| found.fs < to_beat);
        if !self.searches_circles() || (self.section.may_widen_search && is_in_doubt) {
            self.search_freely(&mean, &mut checked);
        }
        if checked.elements.is_none()
            && checked.mean[1].as_ref().is_some_and(|free| free.fs >= to_beat)
        {
            checked = Checked::default();
        }
        checked.mean[0] = circular;
        checked
    }

    fn solve_by_elements(&self, mean: &Realisation) -> Option<(Arc<Elements>, Finding)> {
        let section = self.section.by_elements()?;
        let Analysis::Elements(analysis) = &section.analysis else { return None };
        let elements = Elements::new(
            &section,
            &self.waters,
            analysis,
            self.instruction_set,
            &mut MeshCache::default(),
        )
        .ok()?;
        let found = elements.solve(mean).ok().filter(|found| found.fs.is_finite())?;
        Some((elements.into(), found))
    }

    fn search_freely(&self, mean: &Realisation, checked: &mut Checked) {
        let typed = self.typed.settings();
        let method =
            if typed.method.balances_only_moments() { Method::SPENCER } else { typed.method };
        let settings = Settings { method, target: Target::NonCircularSearch, ..typed.clone() };
        let Ok(mut free) = Slices::new(&self.section, &settings, true) else { return };
        free.guide(
            mean,
            &Vec::from_iter(checked.elements.iter().filter_map(|(_, found)| found.slip.as_ref())),
        );
        let mut solution = free.solution(mean).ok();
        let least = solution
            .as_ref()
            .and_then(|found| checked.least_for(&found.slip).filter(|&least| found.fs < least));
        if let Some(least) = least {
            solution = stiffen(&mut free, mean, least).or(solution);
            checked.is_stiffened = true;
        }
        (checked.free, checked.mean[1]) = (Some(free), solution);
    }

    /// The least safe of the searches, with its result and the FS of the circles.
    fn search(
        &self,
        realisation: &Realisation,
    ) -> Result<(&Slices, Solution, Option<f64>), Problem> {
        let Checked { free, mean, .. } = self.checked();
        let solve = |slices: &Slices, known: &Option<Solution>| {
            known
                .clone()
                .filter(|_| realisation.is_mean)
                .map_or_else(|| slices.solution(realisation), Ok)
        };
        let Some(free) = free else {
            return Ok((&self.typed, solve(&self.typed, &mean[0])?, None));
        };
        let circle = self.searches_circles().then(|| solve(&self.typed, &mean[0]).ok()).flatten();
        let circular_fs = circle.as_ref().map(|circle| circle.fs);
        match (circle, solve(free, &mean[1])) {
            (Some(circle), found) if !found.as_ref().is_ok_and(|found| found.fs < circle.fs) => {
                Ok((&self.typed, circle, circular_fs))
            }
            (_, found) => found.map(|found| {
                let circular_fs = circular_fs.or(found.circular_fs);
                (free, found, circular_fs)
            }),
        }
    }

    fn of_widening(&self) -> Option<Note> {
        let Checked { free, mean: [circle, found], .. } = self.checked();
        let by = if free.as_ref()?.settings().method == self.typed.settings().method {
            ""
        } else {
            ", by Spencer's method"
        };
        Some(Note::assumption(format!(
            "Circles miss a less safe slide, so free surfaces are searched too{by}. At the mean values circles give an FS of {:.3}, and free surfaces {:.3}. For circles alone, set analysis.surface.search to \"circular\".",
            circle.as_ref()?.fs,
            found.as_ref()?.fs
        )))
    }

    fn of_stiffening(&self) -> Option<Note> {
        self.checked().is_stiffened.then(|| Note::assumption("Finite elements show that this soil cannot slide on a sharply bent surface, so the free search takes only gentler ones."))
    }

    fn of_gap(&self) -> Option<Note> {
        let (_, found) = self.checked().elements.as_ref()?;
        let fs = self.solve(&Realisation::of_mean_soil(&self.section)).ok()?.fs;
        let scope = self.typed.settings().scope;
        let is_within = |range: Option<[f64; 2]>, x: f64| {
            range.is_none_or(|[from, to]| (from..=to).contains(&x))
        };
        let is_sought = |slip: &Slip| {
            is_within(scope.entry, slip.entry_x)
                && is_within(scope.exit, slip.exit_x)
                && slip.depth >= self.section.slope.conditions.minimum_depth / 2.0
        };
        if found.fs >= USUAL_AGREEMENT * fs || !found.slip.as_ref().is_none_or(is_sought) {
            return None;
        }
        let place = found.slip.as_ref().map_or(String::new(), |slip| {
            format!(", for a slide from x = {:.2} to {:.2}", slip.entry_x, slip.exit_x)
        });
        let advice = if self.checked().free.is_some() {
            "No slip surface closes that gap: soil may deform as well as slide, or be squeezed out between supports. Set analysis.method to \"fem\""
        } else {
            "Remove analysis.surface.search to search free surfaces too, or set analysis.method to \"fem\""
        };
        Some(Code::LowerByElements.warning(format!("At the mean values, finite elements give an FS of {:.3}, against {fs:.3} by slices{place}. {advice}.", found.fs)))
    }
}

impl Checked {
    /// The least FS that a slip can truly have, if the elements found the same slide and resolve it.
    fn least_for(&self, slip: &Slip) -> Option<f64> {
        let (elements, found) = self.elements.as_ref()?;
        let size = elements.mesh()?.size_within([slip.line[slip.line.len() / 2]; 2]);
        let is_skin = SkinSlide::new(elements.section(), None)
            .holds(slip.depth, found.material_shares.iter().copied());
        let is_shown =
            slip.depth > ELEMENTS_TO_RESOLVE * size && !is_skin && !found.status.is_unconverged();
        (is_shown && found.slip.as_ref()?.is_like(slip)).then_some((1.0 - MESH_ERROR) * found.fs)
    }
}

/// Leaves a search with the least stiffness at which the mean soil has that FS, and gives its result.
fn stiffen(free: &mut Slices, mean: &Realisation, least: f64) -> Option<Solution> {
    let mut solve = |stiffness: f64| {
        free.stiffen(stiffness);
        free.solution(mean).ok()
    };
    let (mut low, mut high, mut found) = (1.0, MOST_STIFFNESS, None);
    for _ in 0..HALVINGS {
        let middle = f64::sqrt(low * high);
        match solve(middle) {
            Some(solution) if solution.fs >= least => (high, found) = (middle, Some(solution)),
            _ => low = middle,
        }
    }
    let found = found.or_else(|| solve(high));
    free.stiffen(high);
    found
}

impl StabilityMethod for CheckedSearch {
    fn cells(&self, material: usize) -> Option<Cells> {
        self.typed.cells(material)
    }

    fn solve(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        Ok(self.search(realisation).map_or(Finding::NONE, |(_, solution, _)| solution.into()))
    }

    fn differentiate(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        Ok(self.search(realisation).map_or(Finding::NONE, |(slices, solution, _)| {
            slices.with_gradient(realisation, solution)
        }))
    }

    fn analyse(&self, realisation: &Realisation) -> Result<Analysed, Problem> {
        let (slices, solution, circular_fs) = self.search(realisation)?;
        let mut analysed = slices.in_full(realisation, solution);
        analysed.details.circular_fs = circular_fs;
        Ok(analysed)
    }

    fn prepare(&mut self, _: Option<&mut dyn Iterator<Item = Realisation>>) -> Result<(), Problem> {
        self.checked();
        Ok(())
    }

    fn by_elements(&self) -> Option<Arc<dyn StabilityMethod>> {
        self.checked().elements.as_ref().map(|(elements, _)| elements.clone() as _)
    }

    fn soil_view(&self) -> Option<&dyn SoilView> {
        self.typed.soil_view()
    }

    fn warnings(&self) -> Vec<Note> {
        self.typed.warnings()
    }

    fn doubts(&self) -> Vec<Note> {
        [self.of_gap(), self.of_widening(), self.of_stiffening()].into_iter().flatten().collect()
    }
}
