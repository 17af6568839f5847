//! Fragility curves, which give pf between and beyond the levels at which it was estimated. The
//! reliability index β is interpolated, since it is far nearer to linear than pf.

use crate::{probability_of, reliability_index};

/// Where no failure was seen, pf is at most that of half a failure, which is this share of its upper limit.
const HALF_A_FAILURE: f64 = 0.1355;

/// An estimate of pf at one level of a hazard.
#[derive(Debug, Clone, Copy)]
pub struct FragilityPoint {
    /// The level of the swept value.
    pub level: f64,
    /// The estimate of pf, which is zero if no failure was seen.
    pub pf: f64,
    /// The confidence interval of pf, if it was sampled.
    pub interval: Option<[f64; 2]>,
    /// Whether pf may be exactly zero, as it is under a level that the slope has survived.
    pub can_vanish: bool,
}

/// A fragility curve, pf(level) = Φ(-β(level)), with β linear between the points.
pub struct Fragility {
    levels: Vec<f64>,
    /// Beta at each level, for the low end of pf, for its estimate, and for its high end.
    betas: [Vec<f64>; 3],
    /// Half the second derivative of beta about each level; zero at the ends, and where pf is only bounded.
    curvatures: Vec<f64>,
    /// For each interval between points, whether pf rises from zero in it. A linear beta would
    /// follow that far too late.
    rises_from_zero: Vec<bool>,
}

/// The reliability index, kept finite.
fn index(pf: f64) -> f64 {
    reliability_index(pf.clamp(1e-300, 1.0 - 1e-15)).unwrap_or(0.0)
}

impl Fragility {
    /// The curve through two or more points at rising levels.
    pub fn new(points: &[FragilityPoint]) -> Self {
        let levels: Vec<f64> = points.iter().map(|point| point.level).collect();
        let end = |side: usize| {
            points.iter().map(|own| index(own.interval.map_or(own.pf, |ends| ends[side]))).collect()
        };
        let seen: Vec<[f64; 2]> = (points.iter())
            .filter_map(|own| Some([own.level, reliability_index(own.pf)?]))
            .collect();
        let best: Vec<f64> = points.iter().map(|point| estimate(point, &seen)).collect();
        let slope = |k: usize| (best[k + 1] - best[k]) / (levels[k + 1] - levels[k]);
        let curvature = |k: usize| {
            let about = k.checked_sub(1).and_then(|first| points.get(first..=k + 1));
            match about.filter(|about| about.iter().all(|own| reliability_index(own.pf).is_some()))
            {
                Some(_) => (slope(k) - slope(k - 1)) / (levels[k + 1] - levels[k - 1]),
                None => 0.0,
            }
        };
        let from_zero = |pair: &[FragilityPoint]| {
            pair[0].can_vanish && (pair[0].pf == 0.0) != (pair[1].pf == 0.0)
        };
        Self {
            rises_from_zero: points.windows(2).map(from_zero).collect(),
            curvatures: (0..levels.len()).map(curvature).collect(),
            betas: [end(0), best, end(1)],
            levels,
        }
    }

    /// The lower limit of pf at a level, its estimate and its upper limit.
    ///
    /// The limits allow for curvature between the points. Past the more severe end the estimate
    /// goes on rising, and the upper limit is one. Past the milder end the estimate stays level,
    /// since pf often has a floor.
    pub fn at(&self, level: f64) -> [f64; 3] {
        let last = self.levels.len() - 1;
        let best = &self.betas[1];
        let k = self.stretch(level);
        let share = (level - self.levels[k]) / (self.levels[k + 1] - self.levels[k]);
        let straight = self.betas.each_ref().map(|beta| beta[k] + share * (beta[k + 1] - beta[k]));
        if self.rises_from_zero(level) {
            let [_, best, high] = self.betas.each_ref().map(|beta| {
                (1.0 - share) * probability_of(beta[k]) + share * probability_of(beta[k + 1])
            });
            return [0.0, best, high];
        }
        if (0.0..=1.0).contains(&share) {
            let [less, more] = self.sags(level);
            return [straight[0] + more, straight[1], straight[2] + less].map(probability_of);
        }
        let (end, other) = if share < 0.0 { (0, last) } else { (last, 0) };
        let [low, held, high] = self.betas.each_ref().map(|beta| probability_of(beta[end]));
        let onward = held.max(probability_of(straight[1]));
        if best[end] <= best[other] { [low, onward, 1.0] } else { [0.0, onward, high.max(onward)] }
    }

    /// Whether pf itself is interpolated linearly at a level, which errs high where it is small.
    pub fn rises_from_zero(&self, level: f64) -> bool {
        let k = self.stretch(level);
        self.rises_from_zero[k] && (self.levels[k]..=self.levels[k + 1]).contains(&level)
    }

    /// The greatest and the least that the estimate would be if β were curved between the points.
    pub fn if_curved(&self, level: f64) -> [f64; 2] {
        let beta = index(self.at(level)[1]);
        self.sags(level).map(|sag| probability_of(beta + sag))
    }

    /// The index of the first of the two points that a level lies between, or is nearest to.
    pub fn stretch(&self, level: f64) -> usize {
        self.levels.partition_point(|&own| own <= level).clamp(1, self.levels.len() - 1) - 1
    }

    /// How far under and over the straight line a parabola through a neighbouring point passes.
    fn sags(&self, level: f64) -> [f64; 2] {
        let k = self.stretch(level);
        let span = ((level - self.levels[k]) * (level - self.levels[k + 1])).min(0.0);
        let [a, b] = [self.curvatures[k] * span, self.curvatures[k + 1] * span];
        [a.min(b).min(0.0), a.max(b).max(0.0)]
    }
}

/// Beta at a point. Where none failed or all did, it is extrapolated from the two nearest levels
/// that had both outcomes.
fn estimate(point: &FragilityPoint, seen: &[[f64; 2]]) -> f64 {
    let (None, Some([low, high])) = (reliability_index(point.pf), point.interval) else {
        return index(point.pf);
    };
    let next = seen.partition_point(|own| own[0] < point.level);
    let onward = (seen.len() > 1).then(|| {
        let first = next.clamp(1, seen.len() - 1) - 1;
        let [from, a] = seen[first];
        let [to, b] = seen[first + 1];
        a + (b - a) * (point.level - from) / (to - from)
    });
    if point.pf == 0.0 {
        index(HALF_A_FAILURE * high).max(onward.unwrap_or(f64::NEG_INFINITY)).min(index(0.0))
    } else {
        index(1.0 - HALF_A_FAILURE * (1.0 - low)).min(onward.unwrap_or(f64::INFINITY))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact(levels: &[f64], beta: impl Fn(f64) -> f64) -> Fragility {
        let point = |&level: &f64| FragilityPoint {
            level,
            pf: probability_of(beta(level)),
            interval: None,
            can_vanish: false,
        };
        Fragility::new(&levels.iter().map(point).collect::<Vec<_>>())
    }

    #[test]
    fn the_ends_hold_a_curve_that_bends() {
        for curvature in [-0.2, 0.1] {
            let beta = |level: f64| 4.0 - level + curvature * level * level;
            let curve = exact(&[0.0, 1.0, 2.5, 3.0], beta);
            for level in (0..=30).map(|k| 0.1 * f64::from(k)).filter(|&level| level <= 3.0) {
                let [low, _, high] = curve.at(level);
                let truth = probability_of(beta(level));
                assert!(low <= truth * 1.000_001 && truth <= high * 1.000_001, "{level}");
            }
        }
    }

    #[test]
    fn it_rises_past_the_harsh_end_and_stays_level_past_the_mild_one() {
        for sign in [1.0, -1.0] {
            let curve = exact(&[-1.0, 1.0], |level| 3.0 - sign * level);
            let [harsh, mild] = [2.0 * sign, -2.0 * sign].map(|level| curve.at(level));
            assert!((harsh[1] / probability_of(1.0) - 1.0).abs() < 1e-6 && harsh[2] == 1.0);
            assert!((mild[1] / probability_of(4.0) - 1.0).abs() < 1e-6 && mild[0] == 0.0);
        }
    }
}
