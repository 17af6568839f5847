//! The ways from one realisation's values to a factor of safety.

use slipfield_fem as fem;
use slipfield_lem as lem;
use slipfield_slope::{Mode, Slip, Slope};
use slipfield_store::{self as store, Record};

use super::elements::{Elements, instruction_set};
use super::random_set::Support;
use super::slices::{Places, Slices};
use super::{Feed, Values};
use crate::Error;
use crate::formula::Formula;
use crate::study::spec::FieldSpec;
use crate::study::{Point, Problem};

pub enum Engine {
    Elements(Box<Elements>),
    Slices(Box<Slices>),
    Formula(Formula),
}

/// What an engine found for one realisation.
pub enum Finding {
    Elements(fem::Solution),
    Slices(Result<lem::Solution, lem::Rejection>),
    Formula(f64),
}

impl Engine {
    pub fn new(point: &Point) -> Result<Self, Error> {
        let (spec, instruction_set) = (&point.spec, instruction_set()?);
        let build = || match spec.analysis.for_slices()? {
            _ if spec.formula.is_some() => spec.build_formula().map(Self::Formula),
            Some(settings) => Ok(Self::Slices(Slices::new(spec, settings)?.into())),
            None => Ok(Self::Elements(Elements::new(spec, instruction_set)?.into())),
        };
        build().map_err(|problem| point.error(problem))
    }

    pub fn slope(&self) -> Option<&Slope> {
        match self {
            Self::Elements(elements) => Some(&elements.section.slope),
            Self::Slices(slices) => Some(&slices.slope),
            Self::Formula(_) => None,
        }
    }

    /// Where this engine needs a material's field.
    pub(super) fn support(&self, material: usize, field: &FieldSpec) -> Result<Support, Problem> {
        let correlation = field.correlation(self.slope().map_or(1.0, Slope::height))?;
        let polygons = |regions| Support::Polygons(regions, correlation, field.generator());
        Ok(match self {
            Self::Elements(elements) => polygons(elements.section.regions(material)),
            Self::Slices(slices) => match slices.places(material) {
                Places::Raster(raster) => polygons(raster.regions()),
                Places::Lines(lines, _) => Support::Lines(lines.clone(), correlation),
                Places::Nowhere => Support::Everywhere,
            },
            Self::Formula(_) => Support::Everywhere,
        })
    }

    /// `is_mean` spares the finite elements a second solve of what they start from.
    pub fn solve(&self, values: &Values, is_mean: bool) -> Result<Finding, Problem> {
        Ok(match self {
            Self::Elements(elements) => {
                Finding::Elements(elements.solve((!is_mean).then_some(values))?)
            }
            Self::Slices(slices) => Finding::Slices(slices.solve(values)),
            Self::Formula(formula) => Finding::Formula(formula.evaluate(&values.variables)),
        })
    }

    /// On the calling thread, with the finite elements' lanes full.
    pub fn solve_all(&self, realisations: &[Values]) -> Result<Vec<Finding>, Problem> {
        let Self::Elements(elements) = self else {
            return realisations.iter().map(|values| self.solve(values, false)).collect();
        };
        let soils: Vec<_> = realisations.iter().map(|values| elements.soil(values)).collect();
        Ok(elements.solver()?.solve_all(&soils).into_iter().map(Finding::Elements).collect())
    }

    pub(super) fn evaluate(&self, feed: &mut Feed) {
        if let Self::Elements(elements) = self {
            return elements.evaluate(feed);
        }
        while !feed.is_cancelled()
            && let Some((trial, values)) = feed.next()
            && let Ok(finding) = self.solve(values, false)
        {
            feed.finish(trial.id, &finding);
        }
    }
}

impl Finding {
    pub fn slip(&self) -> Option<&Slip> {
        match self {
            Self::Elements(solution) => solution.mechanism.as_ref()?.slip.as_ref(),
            Self::Slices(solution) => Some(&solution.as_ref().ok()?.slip),
            Self::Formula(_) => None,
        }
    }

    /// Each material's share of the dissipation, or for slices of the resistance.
    pub fn material_shares(&self) -> &[f64] {
        match self {
            Self::Elements(fem::Solution { mechanism: Some(mechanism), .. }) => {
                &mechanism.material_shares
            }
            Self::Slices(Ok(solution)) => &solution.material_shares,
            _ => &[],
        }
    }

    /// Before the model factor and the verdict.
    pub(super) fn record(&self) -> Record {
        let (fs, fs_lower, iterations, status) = match self {
            Self::Elements(solution) => {
                (solution.fs, solution.fs_lower, solution.iterations, solution.status)
            }
            Self::Slices(Ok(solution)) => {
                let status = if solution.by_bishop_instead {
                    fem::Status::NotConverged
                } else {
                    fem::Status::Converged
                };
                (solution.fs, f64::NAN, solution.surfaces, status)
            }
            Self::Formula(value) if value.is_finite() => {
                (*value, f64::NAN, 0, fem::Status::Converged)
            }
            Self::Slices(Err(_)) | Self::Formula(_) => {
                (f64::NAN, f64::NAN, 0, fem::Status::NotConverged)
            }
        };
        let status = match status {
            fem::Status::Converged => store::Status::Converged,
            fem::Status::Screened => store::Status::Screened,
            fem::Status::NotConverged => store::Status::NotConverged,
        };
        let mode = self.slip().map_or(store::Mode::Unresolved, |slip| match slip.mode {
            Mode::Shallow => store::Mode::Shallow,
            Mode::Toe => store::Mode::Toe,
            Mode::Deep => store::Mode::Deep,
            Mode::Multiple => store::Mode::Multiple,
        });
        let measures = |slip: &Slip| {
            [&[slip.depth, slip.entry_x, slip.exit_x, slip.sliding_area], self.material_shares()]
                .concat()
        };
        Record {
            fs,
            fs_lower,
            failed: false,
            status,
            mode,
            iterations,
            clipped: 0,
            measures: self.slip().map_or(Vec::new(), measures),
        }
    }
}
