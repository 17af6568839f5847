//! Bjerrum's correction of a field vane, which overstates the strength that plastic clay has in a slide.

use slipfield_notes::{Code, Note};

use super::sounding::{StrengthTest, Test};
use super::strength::Strength;

/// The COV of the error of a vane that cannot be corrected. The factor of the most plastic clays,
/// 0.6, is then two standard deviations under one.
const UNCORRECTED_COV: f64 = 0.2;
/// A sample within so many metres of a vane is taken to be of its soil.
const NEAR: f64 = 2.0;

/// The usual fit to Bjerrum's curve, μ = 1.7 - 0.54 log(PI). It passes one in lean clay, and no
/// strength is raised on that.
fn factor(plasticity_index: f64) -> f64 {
    (1.7 - 0.54 * plasticity_index.log10()).min(1.0)
}

/// A field vane's strength, corrected by Bjerrum's factor. `samples` are the depths and plasticity
/// indices in the vane's own hole, from the top down.
pub fn corrected(vane: &StrengthTest, samples: &[[f64; 2]], given: Option<f64>) -> Strength {
    let next = samples.partition_point(|sample| sample[0] < vane.depth);
    let around = &samples[next.saturating_sub(1)..samples.len().min(next + 1)];
    let distance = |sample: &&[f64; 2]| (sample[0] - vane.depth).abs();
    let nearest = around.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let known = nearest.filter(|sample| distance(sample) <= NEAR).map(|sample| sample[1]).or(given);
    let vane_factor = known.or(nearest.map(|sample| sample[1])).map(factor);
    Strength {
        value: vane.value * vane_factor.unwrap_or(1.0),
        bias_cov: known.is_none().then_some(UNCORRECTED_COV),
        vane_factor,
        ..Strength::of_test(vane)
    }
}

/// Notes on how the field vanes among these rows were corrected.
pub fn notes<'a>(rows: impl Iterator<Item = &'a Strength> + Clone) -> impl Iterator<Item = Note> {
    let vanes = rows.filter(|row| row.test == Test::FieldVane);
    let factors = vanes.clone().filter_map(|row| row.vane_factor);
    let range = factors.clone().reduce(f64::min).zip(factors.clone().reduce(f64::max));
    let corrected = range.map(|(least, most)| {
        Note::assumption(format!("{} field vanes are multiplied by Bjerrum's factor, from {least:.2} to {most:.2}, for the plasticity of the nearest sample or of --plasticity-index.", factors.count()))
    });
    let doubtful = vanes.filter(|row| row.bias_cov.is_some()).count();
    let shared = (doubtful > 0).then(|| {
        Code::ReadingsAssumed.warning(format!("{doubtful} field vanes have no plasticity index within {NEAR} m, and in plastic clay they overstate the strength. They share an error with a COV of {UNCORRECTED_COV}, which `fit` passes on as bias_cov; --plasticity-index corrects them."))
    });
    corrected.into_iter().chain(shared)
}
