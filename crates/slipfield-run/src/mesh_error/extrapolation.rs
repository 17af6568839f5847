//! From the same realisations' FS on two or three meshes, the FS on a very fine one.
//!
//! If each halving of the size changes ln FS r times less than the one before, all the halvings
//! that are still to come add up to 1 / (r - 1) of the last. That is one for an error of first order.

use slipfield_notes::{Code, Note};
use slipfield_reliability::Moments;
use slipfield_store::RefinedLimits;

use super::power_law::PowerLaw;

/// What is still to come is taken to lie in this range, which is that of orders from 0.74 to 1.6,
/// unless the meshes show otherwise.
const USUAL_REMAINDER: [f64; 2] = [0.5, 1.5];
/// The range if the order could not be checked.
const UNCHECKED_REMAINDER: [f64; 2] = [0.0, 3.0];
/// Outside this range of r, which is that of orders from 0.5 to 2, the result says so.
const EXPECTED_RATIO: [f64; 2] = [std::f64::consts::SQRT_2, 4.0];
const LARGEST_REMAINDER: f64 = 4.0;
/// Meshing a slope anew moves ln FS by about this, whatever the size.
const NOISE: f64 = 0.0025;
/// A mesh that overstates ln FS by more than this is too coarse to extrapolate from with confidence.
const LARGE_ERROR: f64 = 0.1;
/// The standard errors of the mean change that the interval allows for.
const STANDARD_ERRORS: f64 = 2.0;

/// The results on one mesh.
pub struct Solved {
    /// Its element size, as a share of the study's.
    size: f64,
    /// The logarithm of each FS; NaN where there is none.
    ln_fs: Vec<f64>,
    not_converged: usize,
}

impl Solved {
    /// Each of the `results` is an FS, and whether it converged.
    pub fn new(size: f64, results: Vec<(f64, bool)>) -> Self {
        Self {
            size,
            ln_fs: results.iter().map(|(fs, _)| fs.ln()).collect(),
            not_converged: results.iter().filter(|(_, converged)| !converged).count(),
        }
    }
}

#[derive(Default)]
pub struct Measurement {
    /// The FS under which a very fine mesh would fail; none if the error could not be measured.
    pub limits: Option<RefinedLimits>,
    pub notes: Vec<Note>,
}

impl Measurement {
    pub fn failed(cause: &str) -> Self {
        let warning = Code::MeshError.warning(format!(
            "The mesh's error could not be measured, since {cause}, so pf is that of this mesh. A mesh usually overstates FS; check with fs --refine."
        ));
        Self { limits: None, notes: vec![warning] }
    }
}

/// Each of `meshes` has twice or half the size of another, and one is the study's own.
pub fn extrapolate(mut meshes: Vec<Solved>) -> Measurement {
    meshes.sort_by(|a, b| a.size.total_cmp(&b.size));
    // A finer mesh may be too slow to converge. The coarser one then tells what it can.
    meshes.retain(|mesh| mesh.size >= 1.0 || 2 * mesh.not_converged <= mesh.ln_fs.len());
    let halving =
        |pair: &[Solved]| (pair[1].size == 2.0 * pair[0].size).then(|| falls(&pair[1], &pair[0]));
    let mut halvings = meshes.windows(2).map_while(halving);
    let Some(last) = halvings.next() else {
        return Measurement::failed("no other mesh of this slope could be solved");
    };
    let count = meshes[0].ln_fs.len();
    if 2 * last.len() <= count || meshes[..2].iter().any(|mesh| 2 * mesh.not_converged > count) {
        return Measurement::failed("most realisations near failure did not converge");
    }
    let (fall, standard_error) = mean_and_standard_error(&last);
    let before = halvings
        .next()
        .map(|falls| mean_and_standard_error(&falls).0)
        .filter(|fall| fall.is_finite());
    let (range, mut notes) = remainder(fall, before);
    let [least, most] = [range[0] * fall, range[1] * fall];
    let doubt = STANDARD_ERRORS * 2.0 * standard_error;
    // Without a finer mesh, nothing is known of how the realisations differ.
    let measured = if meshes[0].size < 1.0 { last } else { vec![0.0] };
    let limits = |to_come: f64| {
        let mut limits: Vec<f64> = measured.iter().map(|fall| (fall + to_come).exp()).collect();
        limits.sort_by(f64::total_cmp);
        limits
    };
    let to_come = still_to_come(fall);
    let error = mean_and_standard_error(&measured).0 + to_come;
    notes.extend((error.abs() > LARGE_ERROR).then(|| {
        Code::MeshError.warning(format!(
            "Near failure the mesh is wrong in FS by about {:.0}%, so pf is rough; reduce analysis.element_size.",
            100.0 * error.exp_m1().abs()
        ))
    }));
    let low = limits(least.min(most) - doubt);
    let high = limits(least.max(most) + doubt);
    Measurement { limits: Some(RefinedLimits { low, best: limits(to_come), high }), notes }
}

/// For each realisation, the FS by slices at which it would have an FS of one on a very fine mesh.
/// `solved` has the elements' own mesh, that of twice the size if it could be solved, and the slices.
pub fn limits_by_elements(solved: &[Solved]) -> Vec<f64> {
    let [own @ Solved { size: 1.0, .. }, coarser @ .., slices] = solved else { return Vec::new() };
    let to_come = coarser.first().map_or(0.0, |coarse| {
        still_to_come(mean_and_standard_error(&falls(coarse, own)).0.max(0.0))
    });
    let mut limits: Vec<f64> = falls(slices, own).iter().map(|gap| (gap + to_come).exp()).collect();
    limits.sort_by(f64::total_cmp);
    limits
}

/// What all further halvings add to the `last` one's fall in ln FS, if the error is of first order.
fn still_to_come(last: f64) -> f64 {
    -PowerLaw::fit(&[[2.0, last], [1.0, 0.0]], 1.0).limit
}

/// The fall in ln FS from one mesh to another, for each realisation that has both.
fn falls(coarse: &Solved, fine: &Solved) -> Vec<f64> {
    let falls = coarse.ln_fs.iter().zip(&fine.ln_fs).map(|(coarse, fine)| coarse - fine);
    falls.filter(|fall| fall.is_finite()).collect()
}

fn mean_and_standard_error(values: &[f64]) -> (f64, f64) {
    let mut moments = Moments::default();
    values.iter().for_each(|&value| moments.add(value, 1.0));
    (moments.mean().unwrap_or(f64::NAN), moments.sd().unwrap_or(0.0) / (values.len() as f64).sqrt())
}

/// The range of what is still to come, as a share of the `last` fall, given the one `before` it.
fn remainder(last: f64, before: Option<f64>) -> ([f64; 2], Vec<Note>) {
    let Some(before) = before else {
        let note = Note::assumption(
            "The mesh's error is taken to be of first order. That could not be checked, since no third mesh could be solved, so the interval of pf is widened.",
        );
        return (UNCHECKED_REMAINDER, vec![note]);
    };
    let ratio = before / last;
    let observed =
        if ratio > 1.0 { (1.0 / (ratio - 1.0)).min(LARGEST_REMAINDER) } else { LARGEST_REMAINDER };
    let [a, b] = EXPECTED_RATIO.map(|ratio| ratio * last);
    let is_expected = (a.min(b) - NOISE..=a.max(b) + NOISE).contains(&before);
    let note = (!is_expected && last.abs() > NOISE).then(|| {
                Note::assumption(format!(
            "The mesh's error is not of first order: near failure, FS changes by {:+.1}% and then by {:+.1}% as the elements are halved. The interval of pf is widened to allow for that.",
            100.0 * (-before).exp_m1(),
            100.0 * (-last).exp_m1()
        ))
    });
    let range = [USUAL_REMAINDER[0].min(observed), USUAL_REMAINDER[1].max(observed)];
    (range, note.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn measure(sizes: &[f64], order: f64) -> Measurement {
        measure_with(0.02, sizes, order)
    }

    /// With FS = 1 on the study's mesh, and an error in ln FS of `error size^order`.
    fn measure_with(error: f64, sizes: &[f64], order: f64) -> Measurement {
        let fs = |size: f64| (error * (size.powf(order) - 1.0)).exp();
        extrapolate(
            sizes.iter().map(|&size| Solved::new(size, vec![(fs(size), true); 8])).collect(),
        )
    }

    #[test]
    fn an_error_of_first_order_is_found_from_finer_or_from_coarser_meshes() {
        for sizes in [[1.0, 0.5, 2.0], [1.0, 2.0, 4.0]] {
            let found = measure(&sizes, 1.0);
            assert!((found.limits.unwrap().best[0].ln() - 0.02).abs() < 1e-12);
            assert!(found.notes.is_empty());
        }
    }

    #[test]
    fn another_order_is_told_of_and_lies_in_the_interval() {
        for order in [0.35, 2.5] {
            let found = measure_with(0.3, &[1.0, 0.5, 2.0], order);
            let RefinedLimits { low, high, .. } = found.limits.unwrap();
            assert!((low[0].ln() - 1e-9..high[0].ln() + 1e-9).contains(&0.3), "{low:?} {high:?}");
            assert!(found.notes[0].text.contains("not of first order"));
        }
    }

    #[test]
    fn a_finer_mesh_that_does_not_converge_is_passed_over() {
        let mesh = |size: f64| Solved::new(size, vec![((0.02 * size).exp(), size >= 1.0); 4]);
        let found = extrapolate([0.5, 1.0, 2.0].map(mesh).into());
        assert!((found.limits.unwrap().best[0].ln() - 0.02).abs() < 1e-12);
    }

    #[test]
    fn too_few_meshes_are_told_of() {
        assert!(measure(&[1.0, 0.5], 1.0).notes[0].text.contains("could not be checked"));
        let found = measure(&[1.0, 4.0], 1.0);
        assert!(found.limits.is_none() && found.notes[0].text.contains("could not be measured"));
    }
}
