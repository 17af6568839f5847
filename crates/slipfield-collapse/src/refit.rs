//! Fits the shear moduli to the mechanism that the mean soil is forming.
//!
//! The splitting is quickest where the modulus is about the stress over the strain rate. So the soil that
//! stays rigid is stiffened, which stops its creep sooner, and the slip band is left soft.

use slipfield_lanes::SingularStiffness;

use crate::{Metric, Start, Variables};

/// The band is widened by about so many elements, since each realisation's lies a little elsewhere.
const WIDENING: usize = 5;
/// Loose soil near the ground may slide in any realisation, and a thin slide strains fast. So an element is
/// taken to strain at least at this share of the band's rate, times the typical strength over its own.
const SKIN_STRAIN: f32 = 0.05;
const MOST_SKIN_STRAIN: f32 = 10.0;

/// An operator's part in refitting. A cell is any run of points that share a [`Metric`], and all
/// cells have as many points.
pub trait Refit {
    /// The components of a point's stress, of which the first is the mean stress.
    fn components(&self) -> usize;

    /// The present metric of each cell.
    fn metrics(&self) -> &[Metric];

    /// The sum of the weights of each cell's points.
    fn volumes(&self) -> Vec<f32>;

    /// The mean soil's strength under the overburden: the median, and that of each cell.
    fn typical_strengths(&self) -> (f32, Vec<f32>);

    /// Raises each cell's strain rate to the mean of those around it.
    fn widen(&self, rates: &mut [f32]);

    /// Multiplies each cell's first shear modulus by a factor, and factorises the stiffness again.
    /// If that fails, the operator must be left as it was.
    fn stiffen(&mut self, factors: &[f32]) -> Result<(), SingularStiffness>;
}

/// Makes soil that is rigid in all the `starts` about `contrast` times as stiff as the slip band, and
/// converts the starts to the new moduli. The old ones still serve if the new cannot be factorised.
pub fn refit(operator: &mut dyn Refit, starts: &mut [Start], contrast: f32) {
    let old = operator.metrics().to_vec();
    if operator.stiffen(&stiffening(operator, starts, contrast)).is_ok() {
        starts.iter_mut().for_each(|start| carry_over(&mut start.variables, &old, operator));
    }
}

/// The factor on each cell's first modulus: 1 / (its strain rate over the band's + 1 / contrast).
fn stiffening(operator: &dyn Refit, starts: &[Start], contrast: f32) -> Vec<f32> {
    let (median, strengths) = operator.typical_strengths();
    let volumes = operator.volumes();
    let of_skin = |strength: &f32| (SKIN_STRAIN * median / strength).clamp(0.0, MOST_SKIN_STRAIN);
    let mut greatest: Vec<f32> = strengths.iter().map(of_skin).collect();
    for start in starts {
        let mut rates = strain_rates(&start.variables, operator);
        (0..WIDENING).for_each(|_| operator.widen(&mut rates));
        let [mut work, mut moment] = [0.0; 2];
        for ((volume, strength), rate) in volumes.iter().zip(&strengths).zip(&rates) {
            let own = volume * strength * rate;
            work += own;
            moment += own * rate;
        }
        let in_the_band = moment / work;
        for (greatest, rate) in greatest.iter_mut().zip(rates) {
            *greatest = greatest.max(rate / in_the_band);
        }
    }
    greatest.into_iter().map(|rate| 1.0 / (rate + 1.0 / contrast)).collect()
}

/// Keeps a state's stress and velocity, while its flow changes with the modulus.
fn carry_over(variables: &mut Variables<f32>, old: &[Metric], operator: &dyn Refit) {
    let components = operator.components();
    let per_cell = variables.trial.len() / old.len();
    let cells =
        variables.trial.chunks_mut(per_cell).zip(variables.elastic_stress.chunks_mut(per_cell));
    for ((trials, elastics), (old, new)) in cells.zip(old.iter().zip(operator.metrics())) {
        let shear = new.shear / old.shear;
        let bulk = shear * new.bulk_ratio / old.bulk_ratio;
        for (k, (trial, elastic)) in trials.iter_mut().zip(elastics).enumerate() {
            let ratio = if k % components == 0 { bulk } else { shear };
            *trial += (ratio - 1.0) * *elastic;
            *elastic *= ratio;
        }
    }
}

/// The size of D^-1 e, summed over the points of each cell.
fn strain_rates(variables: &Variables<f32>, operator: &dyn Refit) -> Vec<f32> {
    let metrics = operator.metrics();
    let cells = variables.elastic_stress.chunks(variables.elastic_stress.len() / metrics.len());
    let of_cell = |(cell, metric): (&[f32], &Metric)| {
        let size = |stress: &[f32]| {
            let volumetric = (stress[0] / metric.bulk_ratio).powi(2);
            stress[1..].iter().fold(volumetric, |sum, shear| sum + shear * shear).sqrt()
        };
        cell.chunks(operator.components()).map(size).sum::<f32>() / metric.shear
    };
    cells.zip(metrics).map(of_cell).collect()
}
