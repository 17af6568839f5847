//! The share of slip surfaces that pass each place.

use std::path::Path;

use rayon::prelude::*;
use slipfield_field::Inputs;
use slipfield_methods::{self as methods, MeshCache};
use slipfield_model::Sampler;
use slipfield_notes::Error;
use slipfield_outcome::Outcome;
use slipfield_reliability::{Trial, resample};
use slipfield_report::VtkFormat;
use slipfield_report::scene::SectionValues;
use slipfield_run::{StoredRun, mesh_error, no_proposal};
use slipfield_slope::Slip;
use slipfield_slope::geometry::distance_to_line;

use crate::scene::SceneSource;

/// A surface passes an element if it comes within this many element sizes of its centre.
const REACH: f64 = 0.75;
/// Realisations that one thread solves together, which is enough to keep its lanes full.
const BATCH: usize = 32;

/// Which realisations [`map`] solves again.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MapOptions {
    /// The point of the sweep. Default 0.
    pub point: usize,
    /// The most realisations to solve. Default 200.
    pub count: usize,
    /// Whether to take only those that fail. Default false.
    pub failures: bool,
}

impl Default for MapOptions {
    fn default() -> Self {
        Self { point: 0, count: 200, failures: false }
    }
}

/// Where a slope slips.
#[derive(Debug)]
pub struct SlipMap {
    source: SceneSource,
    shares: Vec<f32>,
    count: usize,
}

/// Solves the first realisations of a results file again, and finds where their slip surfaces pass.
/// Those of importance sampling are picked by their weights.
pub fn map(file: impl AsRef<Path>, options: &MapOptions) -> Result<SlipMap, Error> {
    let map = SlipMap::new(&StoredRun::open(file.as_ref())?, options)?;
    if map.count == 0 {
        return Err(Error::bad_input("this point has no slip surface of that kind to map"));
    }
    Ok(map)
}

impl SlipMap {
    pub(crate) fn new(
        run: &StoredRun,
        &MapOptions { point, count, failures }: &MapOptions,
    ) -> Result<Self, Error> {
        let nothing =
            || Error::bad_input(format!("point {point} has no realisations of a slope to map"));
        let (case, sample) = run.sampled(point)?.ok_or_else(nothing)?;
        let mut source = SceneSource::new(&case, methods::build(&case, &mut MeshCache::default())?)
            .ok_or_else(nothing)?;
        let mixture = run.mixture(point)?;
        let sampling = sample.sampling(mixture.as_ref()).ok_or_else(no_proposal)?;
        let indices: Vec<u64> = if let Some(mixture) = mixture.as_ref() {
            // Those of a shard whose pilot differed cannot be drawn again, and the rest stand for them.
            let picked = by_weight(run, point, count, failures)?.into_iter();
            picked
                .filter(|&(index, weight)| mixture.has_drawn(case.reliability.seed, index, weight))
                .map(|(index, _)| index)
                .collect()
        } else if failures {
            let limit = mesh_error::mean_limit(run.refined_limits(point)).max(1.0);
            let failed =
                run.file.least_safe(point, count, |fs| if fs < limit { 0.0 } else { f64::NAN })?;
            failed.into_iter().map(|(index, _)| index).collect()
        } else if case.reliability.survival.is_some() {
            run.file
                .least_safe(point, count, |_| 0.0)?
                .into_iter()
                .map(|(index, _)| index)
                .collect()
        } else {
            (0..sample.count).take(count).collect()
        };
        let located = |problem| case.error(problem);
        let sampler = Sampler::for_method(&case, &*source.method, Inputs::Normals)?;
        // A solid's mechanism is large, so only where it slides is kept.
        let solve = |indices: &[u64]| {
            let realisations: Vec<_> =
                indices.iter().map(|&index| sampler.realisation(sampling, index)).collect();
            let findings =
                methods::solve_all(&*source.method, &realisations, Trial::new(0))?.into_iter();
            Ok(findings
                .filter_map(|finding| {
                    Some((finding.slip?, finding.solid.map(|found| found.sliding)))
                })
                .collect())
        };
        let found: Vec<Vec<_>> =
            indices.par_chunks(BATCH).map(solve).collect::<Result<_, _>>().map_err(located)?;
        let (slips, sliding): (Vec<Slip>, Vec<Option<Vec<f32>>>) =
            found.into_iter().flatten().unzip();
        if let Some(bricks) = source.method.solid().map(|solid| solid.bricks().clone()) {
            let share = |brick: usize| {
                sliding.iter().flatten().map(|own| own[brick]).sum::<f32>()
                    / slips.len().max(1) as f32
            };
            let shares: Vec<f32> = (0..bricks.count()).map(share).collect();
            let by_slab =
                shares.chunks(bricks.section().elements.len()).map(|slab| slab.iter().sum::<f32>());
            source.slab = by_slab.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map(|most| most.0);
            return Ok(Self { shares, count: slips.len(), source });
        }
        let cells = source.view()?.0.picture_cells()?;
        let share = |cell: usize| {
            let centre = cells.centre(cell);
            let reach = REACH * cells.size_within([centre; 2]);
            slips.iter().filter(|slip| distance_to_line(centre, &slip.line) < reach).count() as f32
                / slips.len().max(1) as f32
        };
        Ok(Self {
            shares: (0..cells.elements.len()).into_par_iter().map(share).collect(),
            count: slips.len(),
            source,
        })
    }

    /// How many slip surfaces it is drawn from.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The map, as an SVG document.
    pub fn to_svg(&self) -> Result<String, Error> {
        Ok(self.source.scene()?.slip_map(&self.shares, self.count))
    }

    /// The map as a legacy VTK file for ParaView, with the cell array `slip_share`.
    pub fn to_vtk(&self) -> Result<String, Error> {
        self.export(VtkFormat::Legacy)
    }

    /// The map as an XML (`.vtu`) file for ParaView, with the cell array `slip_share`.
    pub fn to_vtu(&self) -> Result<String, Error> {
        self.export(VtkFormat::Xml)
    }

    fn export(&self, format: VtkFormat) -> Result<String, Error> {
        self.source.scene()?.to_vtk(format, Some(&self.shares)).map_err(Error::fault)
    }

    pub(crate) fn section_values(&self) -> Result<SectionValues, Error> {
        Ok(self.source.scene()?.section_values(Some(&self.shares)))
    }
}

/// Realisations that stand for a weighted sample, each with its weight, and as often as that is worth.
fn by_weight(
    run: &StoredRun,
    point: usize,
    count: usize,
    failures: bool,
) -> Result<Vec<(u64, f64)>, Error> {
    let weight = |outcome: Outcome| {
        let share = if failures { run.failing_share(point, &outcome) } else { 1.0 };
        outcome.likelihood() * share * outcome.weight
    };
    let weights: Vec<f64> =
        run.file.outcomes(point, 1).map(|outcome| outcome.map(weight)).collect::<Result<_, _>>()?;
    let count = count.min(weights.iter().filter(|&&weight| weight > 0.0).count());
    resample(&weights, count)
        .into_iter()
        .map(|row| Ok((run.file.realisation(point, row)?, weights[row])))
        .collect()
}
