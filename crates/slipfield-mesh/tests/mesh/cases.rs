//! Slopes to test on, typed and generated. The tests of `slipfield-fem` include this file too.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use slipfield_mesh::Mesh;
use slipfield_slope::{Layer, Point, Polyline, Slope, Surcharge, Water, Zone};

pub const BENCHMARK_GROUND: [Point; 4] = [[0.0, 28.0], [30.0, 28.0], [62.0, 4.0], [92.0, 4.0]];

/// A slope with a material of its own for each layer, and (c, phi, unit weight) for each.
#[derive(Debug, Clone, Default)]
pub struct Case {
    pub ground: Vec<Point>,
    pub base: f64,
    pub tops: Vec<Vec<Point>>,
    pub soils: Vec<[f32; 3]>,
    pub size: f64,
    /// A level water table.
    pub water: Option<f64>,
    /// A surcharge's first x, its last x, and its pressure.
    pub surcharge: Option<[f64; 3]>,
    pub kh: f64,
    /// The outline of a lens of the first material.
    pub lens: Vec<Point>,
}

impl Case {
    pub fn uniform(ground: &[Point], soil: [f32; 3], size: f64) -> Self {
        Self {
            ground: ground.into(),
            base: 0.0,
            tops: Vec::new(),
            soils: vec![soil],
            size,
            ..Self::default()
        }
    }

    pub fn benchmark([upper, lower]: [f32; 2], size: f64) -> Self {
        let tops = vec![vec![[0.0, 10.0], [92.0, 10.0]]];
        let soils = vec![[upper, 0.0, 19.0], [lower, 0.0, 19.0]];
        Self { ground: BENCHMARK_GROUND.into(), base: 0.0, tops, soils, size, ..Self::default() }
    }

    pub fn try_slope(&self) -> Option<Slope> {
        let tops = [None].into_iter().chain(self.tops.iter().map(|top| Polyline::new(top).ok()));
        let layers = tops.enumerate().map(|(material, top)| Layer { material, top }).collect();
        let mut slope = Slope::new(Polyline::new(&self.ground).ok()?, self.base, layers).ok()?;
        slope.zones.extend(Zone::new(0, &self.lens));
        let level = |y: f64| {
            Some(Water::under(
                Polyline::new(&[[0.0, y], [1.0, y]]).ok()?,
                0.5 * f64::from(self.soils[0][2]),
            ))
        };
        slope.conditions.water = self.water.and_then(level);
        slope.conditions.external.surcharges.extend(self.surcharge.map(|[from, to, pressure]| {
            Surcharge::vertical([from.min(to), from.max(to)], [pressure; 2])
        }));
        slope.conditions.external.seismic.horizontal = self.kh;
        Some(slope)
    }

    pub fn slope(&self) -> Slope {
        self.try_slope().expect("a valid slope")
    }

    pub fn mesh(&self) -> Mesh {
        Mesh::new(&self.slope(), self.size).expect("a mesh")
    }

    /// The same slope with x and y mapped to `scale * x + shift`, and strength scaled to suit.
    pub fn moved(&self, scale: Point, shift: Point) -> Self {
        let map = |line: &Vec<Point>| {
            line.iter().map(|point| [0, 1].map(|k| scale[k] * point[k] + shift[k])).collect()
        };
        Self {
            ground: map(&self.ground),
            base: scale[1] * self.base + shift[1],
            tops: self.tops.iter().map(map).collect(),
            soils: self
                .soils
                .iter()
                .map(|&[c, phi, weight]| [c * scale[1] as f32 * 6.4, phi, weight * 6.4])
                .collect(),
            size: scale[1] * self.size,
            water: self.water.map(|y| scale[1] * y + shift[1]),
            surcharge: self.surcharge.map(|[from, to, pressure]| {
                [scale[0] * from + shift[0], scale[0] * to + shift[0], pressure * scale[1] * 6.4]
            }),
            kh: self.kh,
            lens: map(&self.lens),
        }
    }
}

pub fn seeded(cases: u32) -> ProptestConfig {
    let cases =
        std::env::var("PROPTEST_CASES").ok().and_then(|count| count.parse().ok()).unwrap_or(cases);
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        max_local_rejects: u32::MAX,
        ..ProptestConfig::default()
    }
}

/// Steps of the ground, the first levels of a top, each layer's drops, the soils and the size.
type Parts = (Vec<(f64, f64)>, [f64; 3], Vec<[f64; 3]>, Vec<[f32; 3]>, f64);

/// Benches, dams, vertical cuts and rough ground, over up to three more layers that may be
/// inclined, thin or pinched out, in clay, silt or sand.
pub fn generated_cases() -> impl Strategy<Value = Case> {
    let run = prop_oneof![1 => Just(0.0), 6 => 0.5..14.0];
    let steps = prop::collection::vec((run, 1.0..16.0), 1..6);
    let thickness = || prop_oneof![Just(0.0), 0.3..0.8, 1.0..6.0];
    let layers = prop::collection::vec([thickness(), thickness(), thickness()], 0..4);
    let soil = prop_oneof![
        3 => (15f32..90.0, 15f32..22.0).prop_map(|(c, weight)| [c, 0.0, weight]),
        4 => (3f32..40.0, 8f32..38.0, 15f32..22.0).prop_map(<[f32; 3]>::from),
        1 => (25f32..42.0, 15f32..22.0).prop_map(|(phi, weight)| [0.0, phi, weight]),
    ];
    let parts = (
        steps,
        [6.0..18.0, 6.0..18.0, 6.0..18.0],
        layers,
        prop::collection::vec(soil, 4),
        0.8..1.5,
    );
    let build = |(steps, start, layers, soils, size): Parts| {
        let mut ground = vec![[0.0, 13.0], [8.0, 13.0]];
        for (run, y) in steps {
            ground.push([ground[ground.len() - 1][0] + run, y]);
        }
        let [x, y] = ground[ground.len() - 1];
        ground.push([x + 8.0, y]);
        let mut levels = start;
        let top = |drops: &[f64; 3]| {
            levels = [0, 1, 2].map(|k| levels[k] - drops[k]);
            vec![[2.0, levels[0]], [0.45 * x + 3.0, levels[1]], [x + 7.0, levels[2]]]
        };
        Case {
            ground,
            base: 0.0,
            tops: layers.iter().map(top).collect(),
            soils,
            size,
            ..Case::default()
        }
    };
    let is_sound = |case: &Case| {
        case.try_slope().is_some_and(|slope| {
            slope.height() > 5.0 && slope.layer_areas().iter().all(|&area| area > 2.0)
        })
    };
    parts.prop_map(build).prop_filter("a valid slope", is_sound)
}
