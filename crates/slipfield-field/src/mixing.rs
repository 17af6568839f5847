//! Cross-correlation between properties, by the Cholesky factor of their correlation matrix.

/// The cross-correlation of standard normal variables or whole fields, as y = L z. L is the
/// Cholesky factor of their correlation matrix, and the z are independent.
#[derive(Debug, Clone, PartialEq)]
pub struct Mixing {
    /// The Cholesky factor of the correlation matrix, by rows.
    lower: Vec<Vec<f64>>,
}

impl Mixing {
    /// The mixing of `count` variables that are not correlated.
    pub fn independent(count: usize) -> Self {
        let row = |index: usize| (0..=index).map(|column| f64::from(column == index)).collect();
        Self { lower: (0..count).map(row).collect() }
    }

    /// The mixing of `count` variables that all equal the first.
    pub fn identical(count: usize) -> Self {
        let row = |index: usize| (0..=index).map(|column| f64::from(column == 0)).collect();
        Self { lower: (0..count).map(row).collect() }
    }

    /// The mixing of `count` variables, given the correlation of each pair that has one. `None` if
    /// the correlation matrix is not positive semidefinite.
    pub fn new(count: usize, pairs: &[(usize, usize, f64)]) -> Option<Self> {
        let correlation = |a: usize, b: usize| {
            let given = pairs.iter().find(|pair| [(a, b), (b, a)].contains(&(pair.0, pair.1)));
            given.map_or(f64::from(a == b), |pair| pair.2)
        };
        // By hand, because a correlation of exactly one must give an exactly zero pivot.
        let mut lower: Vec<Vec<f64>> = Vec::new();
        for index in 0..count {
            let mut row: Vec<f64> = Vec::new();
            for (column, earlier) in lower.iter().enumerate() {
                let left = correlation(index, column)
                    - row.iter().zip(earlier).map(|(a, b)| a * b).sum::<f64>();
                match earlier[column] {
                    0.0 if left.abs() > 1e-6 => return None,
                    0.0 => row.push(0.0),
                    pivot => row.push(left / pivot),
                }
            }
            let left = 1.0 - row.iter().map(|entry| entry * entry).sum::<f64>();
            if left < -1e-9 {
                return None;
            }
            row.push(if left < 1e-12 { 0.0 } else { left.sqrt() });
            lower.push(row);
        }
        Some(Self { lower })
    }

    /// A row of L, up to its diagonal: the weights of the independent variables in one correlated
    /// variable.
    pub fn row(&self, index: usize) -> &[f64] {
        &self.lower[index]
    }

    /// The correlation between two of the variables.
    pub fn correlation(&self, a: usize, b: usize) -> f64 {
        self.lower[a].iter().zip(&self.lower[b]).map(|(a, b)| a * b).sum()
    }

    /// Mixes equally long lists in place, entry by entry.
    pub fn apply(&self, lists: &mut [Vec<f32>]) {
        for (index, row) in
            self.lower.iter().enumerate().rev().filter(|(index, row)| row[*index] != 1.0)
        {
            let (earlier, rest) = lists.split_at_mut(index);
            rest[0].iter_mut().for_each(|value| *value *= row[index] as f32);
            for (other, &weight) in earlier.iter().zip(row) {
                rest[0]
                    .iter_mut()
                    .zip(other)
                    .for_each(|(value, other)| *value += weight as f32 * other);
            }
        }
    }

    /// The transpose of [`Self::apply`].
    pub fn pull_back(&self, lists: &mut [Vec<f32>]) {
        for (index, row) in self.lower.iter().enumerate() {
            let (earlier, rest) = lists.split_at_mut(index);
            for (other, &weight) in earlier.iter_mut().zip(row) {
                other.iter_mut().zip(&rest[0]).for_each(|(sum, rate)| *sum += weight as f32 * rate);
            }
            rest[0].iter_mut().for_each(|rate| *rate *= row[index] as f32);
        }
    }
}
