//! A mixture of normals, each shifted from the origin or spread wider, and the weights of its draws.

use rand::RngExt;
use sprs::CsMatI;
use sprs::prod::mul_acc_mat_vec_csc;

use crate::estimate::PLAIN_SHARE;
use crate::streams::{COMPONENT_STREAM, carry, stream};
use crate::{Input, Plane, draw};

/// A shift is a whole number of these parts of a standard deviation, so that it is stored exactly
/// and compresses well.
const STEPS_TO_A_DEVIATION: f64 = 128.0;
/// From this share of nonzero entries on, a matrix multiplies faster if it is stored dense.
const DENSE: f64 = 0.25;

/// The definition of a [`Mixture`], as it is stored. The shifts are the rows of a compressed sparse
/// matrix.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Shifts {
    /// The inputs whose normals are shifted.
    pub inputs: Vec<Input>,
    /// Each component's share of the draws. The rest of the draws are not shifted.
    pub shares: Vec<f64>,
    /// Each component's standard deviation.
    pub spreads: Vec<f64>,
    /// How many of `places` and `steps` each component has.
    pub lengths: Vec<u32>,
    /// The index of the normal that each entry shifts.
    pub places: Vec<u32>,
    /// The size of each entry's shift, in 128ths of a standard deviation.
    pub steps: Vec<i16>,
}

/// The density of importance sampling, h(x) = s₀ φ(x) + Σₖ sₖ φ((x - mₖ) / σₖ) / σₖⁿ.
///
/// φ is the standard normal density in n dimensions. Component k has the share sₖ, the shift mₖ and
/// the spread σₖ. A draw's weight is φ(x) / h(x).
#[derive(Debug, Clone, PartialEq)]
pub struct Mixture {
    shifts: Shifts,
    by_component: CsMatI<f32, u32>,
    by_normal: Columns,
    /// The logarithm of each component's share of the density at the origin, over the standard normal's.
    offsets: Vec<f64>,
    /// One over each component's variance.
    precisions: Vec<f64>,
    plain_share: f64,
}

/// The matrix of shifts by columns, which is the order that multiplies fastest. Both forms add the
/// same terms in the same order.
#[derive(Debug, Clone, PartialEq)]
enum Columns {
    Sparse(CsMatI<f32, u32>),
    Dense(Vec<f32>),
}

impl Columns {
    fn new(by_row: &CsMatI<f32, u32>) -> Self {
        if by_row.density() >= DENSE {
            let mut entries = vec![0.0; by_row.rows() * by_row.cols()];
            for (&entry, (row, column)) in by_row {
                entries[column as usize * by_row.rows() + row as usize] = entry;
            }
            Self::Dense(entries)
        } else {
            Self::Sparse(by_row.to_csc())
        }
    }

    /// Adds the product of the matrix and `normals` to `products`.
    fn multiply(&self, normals: &[f32], products: &mut [f32]) {
        match self {
            Self::Sparse(matrix) => mul_acc_mat_vec_csc(matrix.view(), normals, products),
            Self::Dense(entries) => {
                for (column, normal) in entries.chunks_exact(products.len()).zip(normals) {
                    products.iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry * normal);
                }
            }
        }
    }
}

impl Shifts {
    /// Adds a component at the point of a plane that lies at `distance` from the origin.
    pub(crate) fn push(&mut self, plane: &Plane, distance: f64, share: f64) {
        let before = self.places.len();
        for (place, &part) in plane.direction.iter() {
            let steps = (distance * f64::from(part) * STEPS_TO_A_DEVIATION).round() as i16;
            if steps != 0 {
                self.places.push(place as u32);
                self.steps.push(steps);
            }
        }
        self.lengths.push((self.places.len() - before) as u32);
        self.shares.push(share);
        self.spreads.push(1.0);
    }

    /// Adds a component that is centred on the origin, with a standard deviation of `spread`.
    pub(crate) fn push_wide(&mut self, spread: f64, share: f64) {
        self.lengths.push(0);
        self.shares.push(share);
        self.spreads.push(spread);
    }

    /// Shrinks the components so far, so that another can have this share.
    pub(crate) fn make_room(&mut self, share: f64) {
        let kept = 1.0 - share / (1.0 - PLAIN_SHARE);
        self.shares.iter_mut().for_each(|share| *share *= kept);
    }
}

impl Mixture {
    /// The mixture that `shifts` define. `None` if their parts do not fit together, as in a damaged
    /// file.
    pub fn new(shifts: Shifts) -> Option<Self> {
        let dimension = shifts
            .inputs
            .iter()
            .try_fold(0u32, |sum, input| sum.checked_add(input.dimension.try_into().ok()?))?;
        let ends = shifts.lengths.iter().scan(0u32, |end, &length| {
            *end = end.checked_add(length)?;
            Some(*end)
        });
        let values =
            shifts.steps.iter().map(|&steps| (f64::from(steps) / STEPS_TO_A_DEVIATION) as f32);
        let by_component = CsMatI::try_new(
            (shifts.shares.len(), dimension as usize),
            [0].into_iter().chain(ends).collect(),
            shifts.places.clone(),
            values.collect(),
        )
        .ok()?;
        let offset = |(shift, (share, spread)): (sprs::CsVecViewI<f32, u32>, (&f64, &f64))| {
            let square: f64 = shift.data().iter().map(|&part| f64::from(part).powi(2)).sum();
            share.ln() - f64::from(dimension) * spread.ln() - square / (2.0 * spread * spread)
        };
        let plain_share = 1.0 - shifts.shares.iter().sum::<f64>();
        (plain_share > 0.0 && shifts.spreads.len() == shifts.shares.len()).then(|| Self {
            offsets: by_component
                .outer_iterator()
                .zip(shifts.shares.iter().zip(&shifts.spreads))
                .map(offset)
                .collect(),
            by_normal: Columns::new(&by_component),
            precisions: shifts.spreads.iter().map(|spread| spread.powi(-2)).collect(),
            by_component,
            plain_share,
            shifts,
        })
    }

    /// The definition of the mixture.
    pub fn shifts(&self) -> &Shifts {
        &self.shifts
    }

    /// Writes the normals of one trial, and returns its weight. They are the normals of Monte Carlo
    /// with the same seed, but shifted. Any further normals that `inputs` have for finer detail are
    /// not shifted.
    pub fn fill(&self, inputs: &[Input], seed: u64, index: u64, normals: &mut [f32]) -> f64 {
        draw(inputs, seed, index, normals);
        if inputs != self.shifts.inputs {
            let mut own = vec![0.0; self.by_component.cols()];
            let weight = self.fill(&self.shifts.inputs, seed, index, &mut own);
            carry(&self.shifts.inputs, &own, inputs, normals);
            return weight;
        }
        let mut left: f64 = stream(&[seed, COMPONENT_STREAM, index]).random();
        let chosen = self.shifts.shares.iter().position(|share| {
            left -= share;
            left < 0.0
        });
        if let Some(component) = chosen {
            normals.iter_mut().for_each(|normal| *normal *= self.shifts.spreads[component] as f32);
            let shift = self.by_component.outer_view(component);
            shift
                .iter()
                .flat_map(|shift| shift.iter())
                .for_each(|(place, part)| normals[place] += part);
        }
        self.weight(normals)
    }

    /// Whether the mixture's trial at this index has this weight, which shows that a stored trial
    /// was drawn from it.
    pub fn has_drawn(&self, seed: u64, index: u64, weight: f64) -> bool {
        let mut normals = vec![0.0; self.by_component.cols()];
        (self.fill(&self.shifts.inputs, seed, index, &mut normals) - weight).abs() <= 1e-4 * weight
    }

    /// The standard normal density over the mixture's.
    pub(crate) fn weight(&self, normals: &[f32]) -> f64 {
        let mut products = vec![0.0f32; self.offsets.len()];
        self.by_normal.multiply(normals, &mut products);
        let square: f64 = normals.iter().map(|&normal| f64::from(normal).powi(2)).sum();
        // Resampling and rounding make runs of equal components, which share one exponential.
        let mut last_exponent = f64::NEG_INFINITY;
        let mut ratio = 0.0;
        let mut shifted = 0.0;
        for ((&product, offset), precision) in
            products.iter().zip(&self.offsets).zip(&self.precisions)
        {
            let exponent =
                offset + precision * f64::from(product) + (1.0 - precision) * square / 2.0;
            if exponent != last_exponent {
                last_exponent = exponent;
                ratio = exponent.exp();
            }
            shifted += ratio;
        }
        1.0 / (self.plain_share + shifted)
    }
}
