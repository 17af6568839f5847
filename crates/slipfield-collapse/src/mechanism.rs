//! What is said of a mechanism in any number of dimensions.

/// A mechanism is multiple if other masses than the main one make up this share of what slides.
const SECOND_MASS_SHARE: f64 = 0.25;

/// Whether the `main` mass is too small a part of the `total` area or volume to stand for the mechanism.
pub fn is_multiple(main: f64, total: f64) -> bool {
    main < (1.0 - SECOND_MASS_SHARE) * total
}

/// How the plastic work done in shear is shared out. Each list sums to one, unless nothing yields.
pub struct WorkShares {
    /// The share of each cell.
    pub by_cell: Vec<f32>,
    /// The share of each material, up to the last that any cell has.
    pub by_material: Vec<f64>,
}

impl WorkShares {
    /// Shares out the `work` of each cell, given the material of each.
    pub fn new(mut work: Vec<f32>, materials: impl Iterator<Item = usize>) -> Self {
        let total = work.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        let mut by_material = Vec::new();
        for (share, material) in work.iter_mut().zip(materials) {
            *share /= total;
            by_material.resize(by_material.len().max(material + 1), 0.0);
            by_material[material] += f64::from(*share);
        }
        Self { by_cell: work, by_material }
    }
}
