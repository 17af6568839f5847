use std::path::Path;

use slipfield_store::ResultsReader;

use super::Stability;
use crate::Error;
use crate::model::{Engine, Sampler};
use crate::study::Point;

/// Solves one realisation of a results file again; by default the point's least safe. `settings`
/// change the stored study as `--set` does, to try another solver or mesh on the same field.
pub fn replay(
    file: impl AsRef<Path>,
    point: usize,
    realisation: Option<u64>,
    settings: &[&str],
) -> Result<Stability, Error> {
    let file = ResultsReader::open(file.as_ref())?;
    let last = file.manifest.points.len().saturating_sub(1);
    let stored = file.manifest.points.get(point).ok_or_else(|| {
        Error::bad_input(format!(
            "there is no point {point}; the file's points run from 0 to {last}"
        ))
    })?;
    let stored = Point::stored(stored, settings)?;
    let reliability = &stored.spec.reliability;
    if !reliability.samples() {
        return Err(Error::bad_input("this estimator draws no realisations to replay"));
    }
    let index = match realisation {
        Some(index) if index >= reliability.count() => {
            return Err(Error::bad_input(format!(
                "there is no realisation {index}; this point's run from 0 to {}",
                reliability.count() - 1
            )));
        }
        Some(index) => index,
        None => file
            .least_safe(point, 1, |fs| stored.spec.limit().safety(fs))?
            .first()
            .map(|worst| worst.0)
            .ok_or_else(|| {
                Error::bad_input("no realisation of this point was resolved; name one")
            })?,
    };
    let engine = Engine::new(&stored)?;
    let sampler = Sampler::new(&stored.spec, &engine).map_err(|problem| stored.error(problem))?;
    Stability::find(
        &stored,
        engine,
        sampler.realisation(reliability.sampling(), index),
        Some(index),
    )
}
