//! Extrapolates a result on several meshes to one whose elements have no size.

/// The law `value = limit + c size^order`, fitted by least squares. With two meshes it is Richardson's extrapolation.
pub struct PowerLaw {
    /// The value on a very fine mesh.
    pub limit: f64,
    /// The furthest that any mesh lies from the law.
    pub largest_residual: f64,
}

impl PowerLaw {
    /// Fits two or more meshes, each as its element size and its value.
    pub fn fit(meshes: &[[f64; 2]], order: f64) -> Self {
        let unit = meshes.last().map_or(1.0, |&[size, _]| size);
        let points = meshes.iter().map(|&[size, value]| ((size / unit).powf(order), value));
        let mean = |term: &dyn Fn((f64, f64)) -> f64| {
            points.clone().map(term).sum::<f64>() / meshes.len() as f64
        };
        let mean_x = mean(&|(x, _)| x);
        let mean_y = mean(&|(_, y)| y);
        let slope =
            mean(&|(x, y)| (x - mean_x) * (y - mean_y)) / mean(&|(x, _)| (x - mean_x).powi(2));
        let fitted = |x: f64| mean_y + slope * (x - mean_x);
        let residuals = points.clone().map(|(x, y)| (y - fitted(x)).abs());
        // Going by way of the last mesh keeps a plain halving free of rounding.
        Self { limit: fitted(1.0) - slope, largest_residual: residuals.fold(0.0, f64::max) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exact_law_is_recovered_and_a_halving_leaves_as_much_again() {
        let meshes = [4.0, 3.0, 1.5].map(|size: f64| [size, 1.25 + 0.03 * size.powf(1.7)]);
        let law = PowerLaw::fit(&meshes, 1.7);
        assert!((law.limit - 1.25).abs() < 1e-12 && law.largest_residual < 1e-12);
        assert!(PowerLaw::fit(&meshes, 1.0).largest_residual > 1e-3);
        for fall in [0.0123, -0.007, 1.0 / 3.0] {
            assert_eq!(PowerLaw::fit(&[[2.0, fall], [1.0, 0.0]], 1.0).limit, -fall);
        }
    }
}
