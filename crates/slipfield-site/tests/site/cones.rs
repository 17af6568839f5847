//! How often a fit's intervals hold the truth, on soundings that are smoothed as a cone smooths them.

use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use slipfield_input::table::Cell;
use slipfield_site::{Fit, FitOptions, fit};

/// The soil is drawn at this step.
const STEP: f64 = 0.005;
const RISE: f64 = 1.5;
const LEAST_COVERAGE: f64 = 0.88;

const SITE: Site = Site {
    window: Window::Box(0.1),
    theta: 0.5,
    soundings: 1,
    length: 10.0,
    is_lognormal: true,
    spacing: 0.02,
    noise_share: 0.0,
};

#[derive(Debug, Clone, Copy)]
enum Window {
    None,
    Box(f64),
    Triangle(f64),
    Bell(f64),
    /// Only the soil ahead of the tip counts.
    Ahead(f64),
}

#[derive(Debug, Clone, Copy)]
struct Site {
    window: Window,
    theta: f64,
    soundings: usize,
    length: f64,
    is_lognormal: bool,
    spacing: f64,
    /// The share of the readings' variance that is an error of each one alone.
    noise_share: f64,
}

impl Window {
    fn weights(self) -> Vec<f64> {
        let over = |length: f64, shape: fn(f64) -> f64| {
            let count = (length / STEP).round();
            (0..count as u32).map(|k| shape((f64::from(k) + 0.5) / count)).collect()
        };
        match self {
            Self::None => vec![1.0],
            Self::Box(width) => over(width, |_| 1.0),
            Self::Triangle(width) => over(width, |at| at.min(1.0 - at)),
            Self::Bell(width) => over(2.0 * width, |at| (-32.0 * (at - 0.5).powi(2)).exp()),
            Self::Ahead(width) => over(2.0 * width, |at| (-4.0 * at).exp()),
        }
    }
}

impl Site {
    fn fit(self, rng: &mut Xoshiro256PlusPlus) -> Fit {
        let weights = self.window.weights();
        let total: f64 = weights.iter().sum();
        let kept = (-2.0 * STEP / self.theta).exp();
        let mut columns =
            ["sounding", "depth", "su"].map(|heading| (heading.to_string(), Vec::new()));
        for sounding in 0..self.soundings {
            let mut normal: f64 = rng.sample(StandardNormal);
            let at_step = |step: usize| {
                let fresh: f64 = rng.sample(StandardNormal);
                normal = kept * normal + (1.0 - kept * kept).sqrt() * fresh;
                let mean = 40.0 + RISE * STEP * step as f64;
                if self.is_lognormal {
                    mean * (0.3 * normal - 0.045).exp()
                } else {
                    mean + 6.0 * normal
                }
            };
            let soil: Vec<f64> =
                (0..(self.length / STEP) as usize + weights.len()).map(at_step).collect();
            let every = (self.spacing / STEP).round() as usize;
            for (step, near) in soil.windows(weights.len()).enumerate().step_by(every) {
                let mut su = near.iter().zip(&weights).map(|(a, b)| a * b).sum::<f64>() / total;
                if self.noise_share > 0.0 {
                    let error = (self.noise_share / (1.0 - self.noise_share)).sqrt()
                        * rng.sample::<f64, _>(StandardNormal);
                    su =
                        if self.is_lognormal { su * (0.3 * error).exp() } else { su + 6.0 * error };
                }
                let row = [
                    format!("S{sounding}"),
                    format!("{:.2}", STEP * step as f64),
                    format!("{su:.2}"),
                ];
                columns
                    .iter_mut()
                    .zip(row)
                    .for_each(|((_, cells), text)| cells.push(Cell::Text(text)));
            }
        }
        let mut options = FitOptions::new("su");
        options.depth = Some("depth".into());
        options.sounding = Some("sounding".into());
        fit(Path::new("site.csv"), Some(columns.into()), &options, None).expect("a fit")
    }

    /// The shares of fits whose intervals hold theta and the trend, and that give a theta at all.
    fn coverage(self, trials: u32) -> [f64; 3] {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(17);
        let mut hits = [0; 3];
        for _ in 0..trials {
            let found = self.fit(&mut rng);
            let trend = found.trend.expect("a trend");
            let outcomes = [
                found.theta_low.as_f64().is_none_or(|low| low < self.theta)
                    && found.theta_high.as_f64().is_none_or(|high| high > self.theta),
                (trend.per_depth_low..=trend.per_depth_high).contains(&RISE),
                found.theta.is_number(),
            ];
            hits.iter_mut().zip(outcomes).for_each(|(hits, is_hit)| *hits += u32::from(is_hit));
        }
        let shares = hits.map(|hits| f64::from(hits) / f64::from(trials));
        println!("{self:?}: theta, trend and finite {shares:.3?}");
        shares
    }
}

fn is_covered([theta, trend, finite]: [f64; 3]) -> bool {
    theta.min(trend) >= LEAST_COVERAGE && finite > 0.5
}

#[test]
fn a_cones_averaging_does_not_lengthen_theta() {
    assert!(is_covered(SITE.coverage(80)));
}

#[test]
#[ignore = "slow"]
fn intervals_from_one_sounding_hold_for_every_window() {
    hold_for_every_window(SITE);
}

#[test]
#[ignore = "slow"]
fn intervals_for_a_short_theta_hold_for_every_window() {
    hold_for_every_window(Site { theta: 0.25, length: 20.0, is_lognormal: false, ..SITE });
}

#[test]
#[ignore = "slow"]
fn intervals_from_five_soundings_hold_for_every_window() {
    hold_for_every_window(Site { theta: 1.5, soundings: 5, ..SITE });
}

fn hold_for_every_window(site: Site) {
    let shapes = [Window::Box, Window::Triangle, Window::Bell, Window::Ahead];
    let windows = shapes.into_iter().flat_map(|shape| [0.05, 0.1, 0.2].map(shape));
    let coverage = |window| Site { window, ..site }.coverage(200);
    let shares: Vec<[f64; 3]> = windows.chain([Window::None]).map(coverage).collect();
    assert!(shares.into_iter().all(is_covered));
}

#[test]
fn noise_in_sparse_readings_does_not_shorten_theta() {
    let site = Site {
        window: Window::None,
        theta: 3.0,
        soundings: 4,
        spacing: 0.5,
        noise_share: 0.5,
        ..SITE
    };
    assert!(site.coverage(80)[0] >= LEAST_COVERAGE);
}

#[test]
#[ignore = "slow"]
fn intervals_for_a_theta_of_one_metre_hold_at_every_spacing_and_noise() {
    hold_at_every_spacing_and_noise(Site { theta: 1.0, soundings: 1, length: 20.0, ..SITE });
}

#[test]
#[ignore = "slow"]
fn intervals_for_a_long_theta_hold_at_every_spacing_and_noise() {
    hold_at_every_spacing_and_noise(Site {
        window: Window::None,
        theta: 3.0,
        soundings: 4,
        is_lognormal: false,
        ..SITE
    });
}

fn hold_at_every_spacing_and_noise(site: Site) {
    let spacings = [0.02, 0.05, 0.1, 0.25, 0.5, 1.0].into_iter();
    let sites = spacings.flat_map(|spacing| {
        [0.0, 0.1, 0.25, 0.5].map(|noise_share| Site { spacing, noise_share, ..site })
    });
    let shares: Vec<f64> = sites.map(|site| site.coverage(400)[0]).collect();
    assert!(shares.iter().all(|&share| share >= LEAST_COVERAGE), "{shares:?}");
}
