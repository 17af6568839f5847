//! The analysis of one slope, which is prepared once and then solved for many soils.

use slipfield_slope::{Polyline, Slip, Slope};

use crate::evaluator::Evaluator;
use crate::mass::Mass;
use crate::search::{Circles, LocalMinimum, guides, worst_polyline};
use crate::section::Section;
use crate::{Method, Rejection, Segment, Settings, Soil, Solution, Surface, Target};

/// Bishop's circle stands in only if its FS is under this share of the rigorous method's, since
/// the two methods differ by about that much anyway.
const CLEARLY_LOWER: f64 = 0.98;

/// Two local minima are distinct only if their circles differ by about this share of their length.
const DISTINCT_MINIMA: f64 = 0.2;

/// A slope that is prepared for the method of slices. Threads can share it, each solving its own
/// soil.
pub struct Analysis {
    pub(crate) section: Section,
    /// The slices of a given surface, which are cut only once.
    pub(crate) given: Option<Mass>,
}

/// The lines of a surface's slices along which properties are averaged.
pub struct Segments<'a> {
    /// The base of each slice.
    pub bases: &'a [Segment],
    /// The slices' centre lines, stratum by stratum.
    pub columns: &'a [Segment],
}

impl Analysis {
    /// Prepares a slope. It is an error if a given surface does not cut off a mass of soil.
    pub fn new(slope: &Slope, settings: Settings) -> Result<Self, Rejection> {
        let section = Section::new(slope, settings);
        let mut given = None;
        if let Target::Given(surface) = &section.settings.target {
            let slicer = section.slicer(section.settings.slices);
            slicer.slice(surface, slicer.buried_span(surface)?, given.insert(Mass::default()))?;
        }
        Ok(Self { section, given })
    }

    /// Adds starting surfaces to a non-circular search: along a `slip` that another method found,
    /// and along the zones that are weakest in this soil.
    pub fn guide(&mut self, soil: &impl Soil, slip: Option<&Slip>) {
        let mut evaluator = Evaluator::new(&self.section, soil, Mass::default());
        self.section.guides = guides::choose(&mut evaluator, slip);
    }

    /// The settings as they were given, except that a given circle has gained its floor.
    pub fn settings(&self) -> &Settings {
        &self.section.settings
    }

    /// The base, or the top of the rigid materials that rest on it.
    pub fn floor(&self) -> &Polyline {
        &self.section.floor
    }

    /// The segments of a given surface. `None` if the surface is searched for.
    pub fn segments(&self) -> Option<Segments<'_>> {
        self.given.as_ref().map(|mass| Segments { bases: &mass.bases, columns: &mass.columns })
    }

    /// The factor of safety of one soil, on the given or the critical surface.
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

    /// The critical circle, and then each other local minimum whose FS is under `times` the
    /// critical one's.
    pub fn local_minima(&self, soil: &impl Soil, times: f64) -> Vec<Solution> {
        let mut evaluator = Evaluator::new(&self.section, soil, Mass::default());
        let circles = Circles::within(&mut evaluator, times);
        let Some(worst) = circles.exact(&mut evaluator).into_iter().next() else {
            return Vec::new();
        };
        let mut kept = vec![worst];
        let is_new = |kept: &[LocalMinimum], found: &LocalMinimum| {
            found.fs < times * kept[0].fs
                && !kept.iter().any(|other| other.extent.is_like(&found.extent, DISTINCT_MINIMA))
        };
        for rough in circles.iter(&self.section) {
            // A rough descent may have stalled on its way to a circle that is kept already.
            let exact =
                is_new(&kept, &rough).then(|| Circles::only(&rough).exact(&mut evaluator).pop());
            let minimum = exact.flatten().filter(|found| is_new(&kept, found));
            kept.extend(minimum);
        }
        kept.sort_by(|a, b| a.fs.total_cmp(&b.fs));
        let describe = |LocalMinimum { circle, .. }| {
            evaluator.slice(&circle, self.section.settings.slices).ok()?;
            evaluator.describe(circle).ok()
        };
        kept.into_iter().filter_map(describe).collect()
    }
}

/// The critical circle by Bishop's method, if a rigorous method has passed over it. The evaluator's
/// method then becomes Bishop's.
///
/// Cohesive soil can leave a rigorous method with no solution on the very circles that are least
/// safe, and to pass over them would overstate FS.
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
    let passed_over = worst.filter(|LocalMinimum { fs, circle, .. }| {
        let before = evaluator.unconverged;
        evaluator.fs_by(circle, method, slices);
        *fs < CLEARLY_LOWER * least && evaluator.unconverged > before
    });
    evaluator.method = if passed_over.is_some() { Method::Bishop } else { method };
    passed_over.map(|found| found.circle)
}
