//! A search by slices, which finite elements check and guide.
//!
//! Circles miss a slide along a seam, a free search misses what none of its starts is near, and slices
//! let a mass pass a kink for nothing. The elements' mechanism in the mean soil has none of those
//! faults, so it decides how every realisation is searched.

use std::sync::{Arc, OnceLock};

use slipfield_fem::InstructionSet;
use slipfield_field::Cells;
use slipfield_lem::{Method, Settings, Solution, Surface, Target};
use slipfield_notes::{Code, Note};
use slipfield_slope::{Slip, Water};
use slipfield_study::{Analysis, Problem, SlopeCase};

use super::elements::{Elements, MeshCache};
use super::slices::Slices;
use crate::finding::{Analysed, Finding};
use crate::method::{MethodNotes, SoilView, StabilityMethod};
use crate::realisation::Realisation;

/// Elements and slices are within this ratio of each other where their slides are alike.
const USUAL_AGREEMENT: f64 = 1.05;
/// A default mesh errs high by about the first of these, and seldom by more than the second.
const MESH_ERROR: [f64; 2] = [1.01, 1.03];
/// Circles are this far over the elements under a footing, which is their worst with no weak layer.
const WITH_NO_WEAK_LAYER: f64 = 1.1;
/// A slip lies in one soil if that gives this share of its resistance.
const NEARLY_ALL: f64 = 0.99;

pub struct CheckedSearch {
    section: SlopeCase,
    waters: Vec<Arc<Water>>,
    instruction_set: InstructionSet,
    /// The search that the study names.
    typed: Arc<Slices>,
    /// It is made when first needed, since checking a study does without.
    checked: OnceLock<Checked>,
}

/// What the mean soil showed.
struct Checked {
    /// The finite elements, with their finding; none if they cannot take the study.
    elements: Option<(Arc<Elements>, Finding)>,
    /// Each realisation gets those of these that there are.
    circles: Option<Search>,
    free: Option<Search>,
}

struct Search {
    slices: Arc<Slices>,
    /// Its result in the mean soil.
    mean: Result<Solution, Problem>,
    /// What the shearing within the mass multiplies the FS of a polyline by.
    gain: f64,
}

/// The least safe result of the searches.
struct Found<'a> {
    slices: &'a Slices,
    solution: Solution,
    gain: f64,
    /// The least FS of the circles, if free surfaces were searched too.
    circular_fs: Option<f64>,
}

impl Search {
    fn new(slices: Arc<Slices>, mean: &Realisation) -> Self {
        Self { mean: slices.solution(mean), slices, gain: 1.0 }
    }

    fn mean_fs(&self) -> f64 {
        self.mean.as_ref().map_or(f64::INFINITY, |solution| self.gain * solution.fs)
    }

    fn find(&self, realisation: &Realisation) -> Result<Found<'_>, Problem> {
        let solution = if realisation.is_mean {
            self.mean.clone()
        } else {
            self.slices.solution(realisation)
        }?;
        let gain = if matches!(solution.surface, Surface::Polyline(_)) { self.gain } else { 1.0 };
        Ok(Found { slices: &self.slices, gain, circular_fs: solution.circular_fs, solution })
    }
}

impl Found<'_> {
    fn fs(&self) -> f64 {
        self.gain * self.solution.fs
    }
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
            typed: typed.into(),
            checked: OnceLock::new(),
        }
    }

    fn names_circles(&self) -> bool {
        self.typed.settings().target == Target::CircularSearch
    }

    fn checked(&self) -> &Checked {
        self.checked.get_or_init(|| self.check())
    }

    fn check(&self) -> Checked {
        let mean = &Realisation::of_mean_soil(&self.section);
        let elements = self.solve_by_elements(mean);
        let by_elements = elements.as_ref().map(|(_, found)| found);
        let mut circles = self.names_circles().then(|| Search::new(self.typed.clone(), mean));
        let to_beat = circles.as_ref().map_or(f64::INFINITY, Search::mean_fs) / USUAL_AGREEMENT;
        // Without the elements, only a search can tell whether a weak layer matters.
        let is_in_doubt =
            by_elements.map_or(self.section.materials.len() > 1, |found| found.fs < to_beat);
        let is_wanted = circles.is_none() || (self.section.may_widen_search && is_in_doubt);
        let free = is_wanted.then(|| self.search_freely(mean, by_elements)).flatten();
        let free = free
            .filter(|free| circles.is_none() || by_elements.is_some() || free.mean_fs() < to_beat);
        if circles.is_none() && free.as_ref().is_some_and(|free| free.gain > 1.0) {
            circles = self
                .slices_for(Target::CircularSearch)
                .map(|slices| Search::new(slices.into(), mean));
        }
        Checked { elements, circles, free }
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

    /// A search for this `target`, by a method that can take any surface.
    fn slices_for(&self, target: Target) -> Option<Slices> {
        let typed = self.typed.settings();
        let method =
            if typed.method.balances_only_moments() { Method::SPENCER } else { typed.method };
        Slices::new(&self.section, &Settings { method, target, ..typed.clone() }, true).ok()
    }

    fn search_freely(&self, mean: &Realisation, by_elements: Option<&Finding>) -> Option<Search> {
        let mut slices = self.slices_for(Target::NonCircularSearch)?;
        slices.guide(mean, by_elements.and_then(|found| found.slip.as_ref()));
        let search = Search::new(slices.into(), mean);
        let compared = search
            .mean
            .as_ref()
            .ok()
            .zip(by_elements)
            .filter(|_| self.section.counts_internal_shear);
        let gain = compared.and_then(|(free, found)| gain_by_internal_shear(free, found));
        Some(Search { gain: gain.unwrap_or(1.0), ..search })
    }

    fn search(&self, realisation: &Realisation) -> Result<Found<'_>, Problem> {
        let Checked { circles, free, .. } = self.checked();
        match [circles, free].map(|search| search.as_ref().map(|search| search.find(realisation))) {
            [Some(Ok(circle)), Some(Ok(free))] => {
                let circular_fs = Some(circle.fs());
                Ok(Found { circular_fs, ..if free.fs() < circle.fs() { free } else { circle } })
            }
            [Some(Ok(only)), _] | [_, Some(Ok(only))] => Ok(only),
            [Some(Err(problem)), _] | [_, Some(Err(problem))] => Err(problem),
            [None, None] => {
                Err(Problem::new(&["analysis", "surface"], "no search could be set up"))
            }
        }
    }

    fn of_widening(&self) -> Option<Note> {
        let Checked { circles, free, .. } = self.checked();
        let (circles, free) =
            circles.as_ref().zip(free.as_ref()).filter(|_| self.names_circles())?;
        let by = if free.slices.settings().method == self.typed.settings().method {
            ""
        } else {
            ", by Spencer's method"
        };
        Some(Note::assumption(format!(
            "Circles may miss a less safe slide here, so free surfaces are searched too{by}. At the mean values circles give an FS of {:.3}, and free surfaces {:.3}. For circles alone, set analysis.surface.search to \"circular\".",
            circles.mean_fs(),
            free.mean_fs()
        )))
    }

    fn of_internal_shear(&self) -> Option<Note> {
        let free = self.checked().free.as_ref().filter(|free| free.gain > 1.0)?;
        Some(Note::assumption(format!(
            "The least safe free surface has kinks that soil cannot pass without shearing within itself. Slices take that to cost nothing, and give {:.3} at the mean values. Finite elements show what it costs, so the FS of a free surface is raised by {:.0}%. To leave that out, set analysis.surface.internal_shear to false.",
            free.mean_fs() / free.gain,
            100.0 * (free.gain - 1.0)
        )))
    }

    fn of_gap(&self) -> Option<Note> {
        let (_, found) = self.checked().elements.as_ref()?;
        let fs = self.search(&Realisation::of_mean_soil(&self.section)).ok()?.fs();
        let scope = self.typed.settings().scope;
        let is_within = |range: Option<[f64; 2]>, x: f64| {
            range.is_none_or(|[from, to]| (from..=to).contains(&x))
        };
        // Elements can only discourage a slide that is shallower than the minimum.
        let is_sought = |slip: &Slip| {
            is_within(scope.entry, slip.entry_x)
                && is_within(scope.exit, slip.exit_x)
                && slip.depth >= self.section.slope.conditions.minimum_depth / 2.0
        };
        if fs <= USUAL_AGREEMENT * found.fs || !found.slip.as_ref().is_none_or(is_sought) {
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

/// The ratio that brings a `free` surface up to the elements' FS, if it is further under that than the two
/// methods can err, and its sharersks must be the cause. Along a seam they need not be, since a mesh errs high
/// there; so circles must come near the elements, as they do only where there is none.
fn gain_by_internal_shear(free: &Solution, by_elements: &Finding) -> Option<f64> {
    let fs = by_elements.fs;
    let circular_fs = free.circular_fs?;
    let has_no_seam = (fs / USUAL_AGREEMENT..fs * WITH_NO_WEAK_LAYER).contains(&circular_fs);
    let is_the_same_slide = by_elements.slip.as_ref()?.is_like(&free.slip)
        || free.material_shares.iter().any(|&share| share > NEARLY_ALL);
    let is_too_low =
        free.fs * USUAL_AGREEMENT * MESH_ERROR[1] < fs && !by_elements.status.is_unconverged();
    (has_no_seam && is_the_same_slide && is_too_low).then(|| fs / MESH_ERROR[0] / free.fs)
}

impl StabilityMethod for CheckedSearch {
    fn cells(&self, material: usize) -> Option<Cells> {
        self.typed.cells(material)
    }

    fn solve(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        Ok(self
            .search(realisation)
            .map_or(Finding::NONE, |found| Finding::from(found.solution).scaled(found.gain)))
    }

    fn differentiate(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        Ok(self.search(realisation).map_or(Finding::NONE, |found| {
            found.slices.with_gradient(realisation, found.solution).scaled(found.gain)
        }))
    }

    fn analyse(&self, realisation: &Realisation) -> Result<Analysed, Problem> {
        let Found { slices, solution, gain, circular_fs } = self.search(realisation)?;
        // Surfaces that were passed over hid nothing, if the elements find no less safe slide.
        let is_confirmed = !solution.by_bishop_instead
            && self.checked().elements.is_some()
            && self.of_gap().is_none();
        let Analysed { finding, mut details, mut warnings } = slices.in_full(realisation, solution);
        warnings.retain(|note| !(is_confirmed && note.code == Some(Code::NotConverged)));
        details.circular_fs = circular_fs;
        details.associated_fs = details.associated_fs.map(|fs| gain * fs);
        Ok(Analysed { finding: finding.scaled(gain), details, warnings })
    }

    fn prepare(&mut self, _: Option<&mut dyn Iterator<Item = Realisation>>) -> Result<(), Problem> {
        self.checked();
        Ok(())
    }

    fn checking_elements(&self) -> Option<Arc<dyn StabilityMethod>> {
        self.checked().elements.as_ref().map(|(elements, _)| elements.clone() as _)
    }

    fn soil_view(&self) -> Option<&dyn SoilView> {
        self.typed.soil_view()
    }
}

impl MethodNotes for CheckedSearch {
    fn warnings(&self) -> Vec<Note> {
        self.typed.warnings()
    }

    fn cross_checks(&self) -> Vec<Note> {
        [self.of_gap(), self.of_widening(), self.of_internal_shear()]
            .into_iter()
            .flatten()
            .collect()
    }
}
