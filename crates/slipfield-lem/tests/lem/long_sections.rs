//! The searches on long generated sections, against the same searches on parts and mirror images.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use slipfield_lem::{Analysis, Extremes, Method, Segment, Soil, Solution, Strength, Target};
use slipfield_slope::{Crack, Layer, Point, Polyline, Slope, Surcharge, Water, Zone};

use crate::settings;

/// Faces, banks, ditches and dikes of very different sizes, far apart on uneven ground.
#[derive(Clone, Debug)]
struct Section {
    ground: Vec<Point>,
    base: f64,
    /// Each material's c and tan(phi). The second and third fill `zones`.
    soils: [[f64; 2]; 3],
    zones: Vec<Vec<Point>>,
    water: Option<Vec<Point>>,
    loads: Vec<Surcharge>,
    kh: f64,
    crack: Option<f64>,
    /// The amplitude of a wave in the logarithm of c, as in one realisation of a field.
    wave: f64,
    /// The sign of x, which is -1 in a mirror image.
    facing: f64,
}

impl Soil for Section {
    fn strength(&self, base: &Segment) -> Strength {
        let [c, tan_friction] = self.soils[base.material];
        let wave = || {
            let [x, y] = slipfield_slope::geometry::mean(&base.ends);
            let x = self.facing * x;
            (0.21 * x + 0.3 * y).sin() * (0.9 * y - 0.083 * x).cos()
        };
        let cohesion = if self.wave == 0.0 { c } else { c * (self.wave * wave()).exp() };
        Strength { cohesion, tan_friction, ru: None, undrained: None }
    }

    fn unit_weight(&self, _: &Segment) -> f64 {
        18.0
    }

    fn extremes(&self, material: usize) -> Extremes {
        Extremes {
            least_cohesion: self.soils[material][0] * (-self.wave).exp(),
            greatest_unit_weight: 18.0,
        }
    }
}

fn generated_ground(rng: &mut Xoshiro256PlusPlus) -> Vec<Point> {
    let mut ground = vec![[0.0, 0.0], [25.0, 0.0]];
    for _ in 0..rng.random_range(3..9) {
        let height = 0.4 * 25f64.powf(rng.random()) * if rng.random() { 1.0 } else { -1.0 };
        let mut face = |rise: f64| {
            let gradient = if rise.abs() < 2.0 { 0.0..2.0 } else { 0.8..4.0 };
            [rise.abs() * f64::max(rng.random_range(gradient) - 0.2, 0.0), rise]
        };
        let there = face(height);
        let back = face(-0.9 * height);
        let on = face(0.5 * height);
        let berm = [rng.random_range(0.3..2.0) * height.abs(), 0.0];
        let steps = match rng.random_range(0..3) {
            0 => vec![there],
            1 => vec![there, berm, back],
            _ => vec![there, berm, on],
        };
        let plain = [4.0 * 20f64.powf(rng.random()), rng.random_range(-0.3..0.3)];
        for [run, rise] in steps.into_iter().chain([plain]) {
            let [x, y] = ground[ground.len() - 1];
            ground.push([x + run, y + rise]);
        }
    }
    if rng.random_bool(0.7) {
        return ground;
    }
    // A survey has a point every metre or so, each a little off.
    let mut surveyed = Vec::new();
    for pair in ground.windows(2) {
        let count = (pair[1][0] - pair[0][0]).ceil().max(1.0);
        for step in 0..count as usize {
            let [x, y] = slipfield_slope::geometry::between(pair[0], pair[1], step as f64 / count);
            surveyed.push([x, y + rng.random_range(-0.03..0.03)]);
        }
    }
    surveyed
}

impl Section {
    fn generated(seed: u64) -> Self {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let ground = generated_ground(rng);
        let line = Polyline::new(&ground).expect("a ground");
        let width = line.ends()[1][0];
        let [low, high] = line.y_range();
        let mut soil = || match rng.random_range(0..3) {
            0 => [rng.random_range(12.0..50.0), 0.0],
            _ => [rng.random_range(1.5..12.0), rng.random_range(0.25..0.7)],
        };
        let soils = [soil(), soil(), soil()];
        let mut zones = Vec::new();
        for _ in 0..rng.random_range(0..3) {
            let [left, right] = [(); 2].map(|()| rng.random_range(low - 3.0..high));
            let thickness = 0.4 * 20f64.powf(rng.random());
            let [from, to] = [-1.0, width + 1.0];
            zones.push(vec![
                [from, left],
                [to, right],
                [to, right - thickness],
                [from, left - thickness],
            ]);
        }
        let depth = rng.random_range(0.5..4.0);
        let pond = low + rng.random_range(-1.0..1.0);
        let table = (0..=40).map(|k| width * f64::from(k) / 40.0).map(|x| {
            let near = (-4..=4).map(|k| line.elevation(x + f64::from(k) * width / 160.0));
            [x, (near.fold(high, f64::min) - depth).max(pond)]
        });
        let load = |rng: &mut Xoshiro256PlusPlus| {
            let from = rng.random_range(0.0..width - 12.0);
            let x = [from, from + rng.random_range(1.0..12.0)];
            Surcharge::vertical(x, [rng.random_range(10.0..120.0); 2])
        };
        Self {
            base: low - rng.random_range(2.0..12.0),
            soils,
            zones,
            water: rng.random_bool(0.5).then(|| table.collect()),
            loads: (0..rng.random_range(0..3)).map(|_| load(rng)).collect(),
            kh: if rng.random_bool(0.15) { 0.1 } else { 0.0 },
            crack: rng.random_bool(0.15).then(|| rng.random_range(0.2..1.0)),
            wave: if rng.random() { 0.6 } else { 0.0 },
            facing: 1.0,
            ground,
        }
    }

    fn mirrored(&self) -> Self {
        let flip = |line: &Vec<Point>| line.iter().map(|&[x, y]| [-x, y]).collect();
        let load = |load: &Surcharge| Surcharge { x: [-load.x[1], -load.x[0]], ..*load };
        Self {
            ground: flip(&self.ground),
            zones: self.zones.iter().map(flip).collect(),
            water: self.water.as_ref().map(flip),
            loads: self.loads.iter().map(load).collect(),
            facing: -1.0,
            ..self.clone()
        }
    }

    /// Stretches of several widths about each of some corners.
    fn parts(&self, count: usize) -> impl Iterator<Item = Self> {
        let line = Polyline::new(&self.ground).expect("a ground");
        (0..count).map(move |k| {
            let middle = self.ground[(2 * k + 1) * self.ground.len() / (2 * count)][0];
            let reach = [6.01, 17.01, 50.01][k % 3];
            let [from, to] = [(middle - reach).max(0.0), (middle + reach).min(line.ends()[1][0])];
            let inner = self.ground.iter().filter(|point| from < point[0] && point[0] < to);
            let [first, last] = [from, to].map(|x| [x, line.elevation(x)]);
            let ground = [first].into_iter().chain(inner.copied()).chain([last]).collect();
            Self { ground, ..self.clone() }
        })
    }

    fn solve(&self, method: Method, target: &Target, slices: usize) -> Option<Solution> {
        let layers = vec![Layer { material: 0, top: None }];
        let mut slope = Slope::new(Polyline::new(&self.ground).ok()?, self.base, layers).ok()?;
        slope
            .zones
            .extend(self.zones.iter().zip(1..).filter_map(|(zone, k)| Zone::new(k, zone).ok()));
        let table = self.water.as_ref().and_then(|table| Polyline::new(table).ok());
        slope.conditions.water = table.map(|table| Water::under(table, 9.81));
        slope.conditions.external.surcharges.clone_from(&self.loads);
        slope.conditions.external.seismic.horizontal = self.kh;
        slope.conditions.crack = self.crack.map(|depth| Crack { depth, water_unit_weight: 0.0 });
        Analysis::new(&slope, settings(method, target.clone(), slices)).ok()?.solve(self).ok()
    }
}

/// What is wrong with the search of one whole section, if anything.
fn miss(seed: u64, method: Method, target: &Target) -> Option<String> {
    let section = Section::generated(seed);
    let whole = section.solve(method, target, 40).expect("a surface");
    for other in section.parts(12).chain([section.mirrored()]) {
        let Some(other) = other.solve(method, target, 40) else { continue };
        // At a load's edge FS can fall for as long as the slip shrinks, and a search stops at a size
        // that follows the section's height.
        let allowed = if other.slip.depth < 0.01 { 1.05 } else { 1.01 };
        if whole.fs > allowed * other.fs {
            return Some(format!(
                "{seed}: {} against {} at x = {}",
                whole.fs, other.fs, other.slip.exit_x
            ));
        }
    }
    let method = if whole.by_bishop_instead { Method::Bishop } else { method };
    let pasted = section.solve(method, &Target::Given(whole.surface), 400).map(|found| found.fs);
    pasted
        .is_none_or(|fs| (fs / whole.fs - 1.0).abs() > 0.01)
        .then(|| format!("{seed}: {} is {pasted:?} with more slices", whole.fs))
}

fn check(method: Method, target: Target, seeds: std::ops::Range<u64>) {
    let misses: Vec<String> = seeds.filter_map(|seed| miss(seed, method, &target)).collect();
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
#[ignore = "slow"]
fn no_part_or_mirror_image_has_a_less_safe_circle_and_more_slices_change_nothing() {
    check(Method::Bishop, Target::CircularSearch, 0..30);
    check(Method::SPENCER, Target::CircularSearch, 30..40);
}

#[test]
#[ignore = "slow"]
fn the_same_holds_for_free_surfaces() {
    check(Method::SPENCER, Target::NonCircularSearch, 0..6);
}

#[test]
#[ignore = "slow"]
fn it_holds_for_circles_on_many_more_sections() {
    check(Method::Bishop, Target::CircularSearch, 30..300);
    check(Method::SPENCER, Target::CircularSearch, 40..150);
}

#[test]
#[ignore = "slow"]
fn it_holds_for_free_surfaces_on_many_more_sections() {
    check(Method::SPENCER, Target::NonCircularSearch, 6..30);
}
