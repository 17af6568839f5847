//! One slope, ready for many soils.

use slipfield_slope::{Bond, Polyline, Slip, Slope};

use crate::evaluator::Evaluator;
use crate::search::{Circles, Found, guides, worst_polyline};
use crate::section::Section;
use crate::slicing::Mass;
use crate::surface::Trace;
use crate::{Method, Rejection, Segment, Settings, Soil, Solution, Surface, Target};

/// Bishop's circle stands in only if its FS is under this share of the rigorous method's, since
/// the two methods differ by about that much anyway.
const CLEARLY_LOWER: f64 = 0.98;

/// Circles are rivals only if they differ by about this share of their length.
const RIVALS_DIFFER: f64 = 0.2;

/// Threads share one analysis.
pub struct Analysis {
    section: Section,
    /// A given surface is sliced once.
    given: Option<Mass>,
}

/// The lines of a given surface's slices along which properties are averaged.
pub struct Segments<'a> {
    /// One for each slice.
    pub bases: &'a [Segment],
    /// The slices' centre lines, stratum by stratum.
    pub columns: &'a [Segment],
}

impl Analysis {
    /// Fails if a given surface does not cut off a mass of soil.
    pub fn new(slope: &Slope, settings: Settings) -> Result<Self, Rejection> {
        let (section, mut given) = (Section::new(slope, settings), None);
        if let Target::Given(surface) = &section.settings.target {
            let slicer = section.slicer(section.settings.slices);
            slicer.slice(surface, slicer.buried_span(surface)?, given.insert(Mass::default()))?;
        }
        Ok(Self { section, given })
    }

    /// Has a free search also start along some `slips`, and along the zones that are weakest in this soil.
    pub fn guide(&mut self, soil: &impl Soil, slips: &[&Slip]) {
        let mut evaluator = Evaluator::new(&self.section, soil, Mass::default());
        self.section.guides = guides::choose(&mut evaluator, slips);
    }

    /// As they were given, but that a circle has its floor.
    pub fn settings(&self) -> &Settings {
        &self.section.settings
    }

    /// The base, or the top of the rigid materials that rest on it.
    pub fn floor(&self) -> &Polyline {
        &self.section.floor
    }

    /// None unless the surface is given.
    pub fn segments(&self) -> Option<Segments<'_>> {
        self.given.as_ref().map(|mass| Segments { bases: &mass.bases, columns: &mass.columns })
    }

    /// The factor of safety of one soil.
    pub fn solve(&self, soil: &impl Soil) -> Result<Solution, Rejection> {
        let settings = &self.section.settings;
        let mut evaluator =
            Evaluator::new(&self.section, soil, self.given.clone().unwrap_or_default());
        if let Target::Given(surface) = &settings.target {
            return evaluator.describe(surface.clone());
        }
        let circles = Circles::rough(&mut evaluator);
        let found = if settings.target == Target::NonCircularSearch {
            worst_polyline(&mut evaluator, &circles)
        } else {
            circles.exact(&mut evaluator).into_iter().next().map(|found| found.circle)
        };
        let surface = passed_over_circle(&mut evaluator, &circles, found.as_ref())
            .or(found)
            .ok_or(Rejection::NothingFound)?;
        evaluator.slice(&surface, settings.slices)?;
        evaluator.describe(surface)
    }

    /// The worst circle, and then each other local minimum that is up to `times` as safe.
    pub fn rivals(&self, soil: &impl Soil, times: f64) -> Vec<Solution> {
        let mut evaluator = Evaluator::new(&self.section, soil, Mass::default());
        let circles = Circles::within(&mut evaluator, times);
        let Some(worst) = circles.exact(&mut evaluator).into_iter().next() else {
            return Vec::new();
        };
        let mut kept = vec![worst];
        let is_new = |kept: &[Found], found: &Found| {
            found.fs < times * kept[0].fs
                && !kept.iter().any(|other| other.outline.is_like(&found.outline, RIVALS_DIFFER))
        };
        for rough in circles.iter(&self.section) {
            // A rough descent may have stalled on its way to a circle that is kept already.
            let exact =
                is_new(&kept, &rough).then(|| Circles::only(&rough).exact(&mut evaluator).pop());
            let rival = exact.flatten().filter(|found| is_new(&kept, found));
            kept.extend(rival);
        }
        kept.sort_by(|a, b| a.fs.total_cmp(&b.fs));
        let describe = |Found { circle, .. }| {
            evaluator.slice(&circle, self.section.settings.slices).ok()?;
            evaluator.describe(circle).ok()
        };
        kept.into_iter().filter_map(describe).collect()
    }
}

/// A solution's surface, sliced once, on which other soils can be tried.
pub struct FixedSurface<'a> {
    section: &'a Section,
    surface: &'a Surface,
    method: Method,
    mass: Mass,
}

impl<'a> FixedSurface<'a> {
    /// `solution` is one that `analysis` gave.
    pub fn new(analysis: &'a Analysis, solution: &'a Solution) -> Result<Self, Rejection> {
        let (section, surface) = (&analysis.section, &solution.surface);
        let mut mass = analysis.given.clone().unwrap_or_default();
        if analysis.given.is_none() {
            section.slicer(section.settings.slices).slice(surface, surface.span(), &mut mass)?;
        }
        let method =
            if solution.by_bishop_instead { Method::Bishop } else { section.settings.method };
        Ok(Self { section, surface, method, mass })
    }

    /// The lines along which it reads the soil.
    pub fn segments(&self) -> Segments<'_> {
        Segments { bases: &self.mass.bases, columns: &self.mass.columns }
    }

    /// Those along which its supports do.
    pub fn segments_of_supports(&self) -> (Vec<Segment>, Vec<Segment>) {
        // The friction beside a bar with a typed bond only decides whether it acts.
        let bars = &self.section.slope.conditions.external.reinforcement;
        let matters = |number: usize| {
            bars.get(number).is_none_or(|bar| matches!(bar.bond, Bond::Interface { .. }))
        };
        let pieces = || {
            self.section
                .pieces
                .iter()
                .enumerate()
                .filter(|own| matters(own.0))
                .flat_map(|own| own.1)
        };
        let mut columns: Vec<Segment> = Vec::new();
        // The pieces of an upright pile lie under the same strata, each of which must come once.
        for column in pieces().flat_map(|piece| &piece.overburden.columns) {
            if !columns.contains(column) {
                columns.push(*column);
            }
        }
        (pieces().map(|piece| piece.segment).collect(), columns)
    }

    /// The factor of safety of a soil on it.
    pub fn fs(&self, soil: &impl Soil) -> Result<f64, Rejection> {
        let mut evaluator = Evaluator::new(self.section, soil, self.mass.clone());
        Ok(evaluator.balance(self.surface, self.method)?.0)
    }
}

/// Cohesive soil can leave a rigorous method with no balance on the very circles that are least
/// safe. To pass over them would overstate FS, so the method then becomes Bishop's.
fn passed_over_circle(
    evaluator: &mut Evaluator<impl Soil>,
    circles: &Circles,
    found: Option<&Surface>,
) -> Option<Surface> {
    let Settings { method, slices, .. } = evaluator.section.settings;
    if evaluator.unconverged == 0
        || !matches!(method, Method::MorgensternPrice { lambda: None, .. })
    {
        return None;
    }
    let least = found.map_or(f64::INFINITY, |surface| evaluator.fs(surface));
    evaluator.method = Method::Bishop;
    let worst = circles.exact(evaluator).into_iter().next();
    let passed_over = worst.filter(|Found { fs, circle, .. }| {
        let before = evaluator.unconverged;
        evaluator.fs_by(circle, method, slices);
        *fs < CLEARLY_LOWER * least && evaluator.unconverged > before
    });
    evaluator.method = if passed_over.is_some() { Method::Bishop } else { method };
    passed_over.map(|found| found.circle)
}
