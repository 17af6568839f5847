//! The searches on generated benched slopes, against a brute-force grid and against themselves.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use slipfield_lem::{Analysis, Extremes, Method, Segment, Soil, Strength, Surface, Target};
use slipfield_slope::{Layer, Polyline, Slope};

use crate::settings;

/// Two faces with a bench between, over three level layers with these c and tan(phi).
#[derive(Debug, Clone)]
struct Benched {
    runs: [f64; 3],
    bench_level: f64,
    tops: [f64; 2],
    soils: [[f64; 2]; 3],
}

impl Soil for Benched {
    fn strength(&self, base: &Segment) -> Strength {
        let [cohesion, tan_friction] = self.soils[base.material];
        Strength { cohesion, tan_friction, ru: None, undrained: None }
    }

    fn unit_weight(&self, _: &Segment) -> f64 {
        19.0
    }

    fn extremes(&self, material: usize) -> Extremes {
        Extremes { least_cohesion: self.soils[material][0], greatest_unit_weight: 19.0 }
    }
}

impl Benched {
    /// The slope with x multiplied by `facing`, and then moved by `shift`.
    fn slope(&self, facing: f64, shift: f64) -> Slope {
        let line = |points: &[[f64; 2]]| {
            Polyline::new(&points.iter().map(|[x, y]| [facing * x + shift, *y]).collect::<Vec<_>>())
                .ok()
        };
        let [a, b, c] = self.runs;
        let level = self.bench_level;
        let ground = line(&[
            [-25.0, 20.0],
            [0.0, 20.0],
            [a, level],
            [a + b, level],
            [a + b + c, 6.0],
            [a + b + c + 20.0, 6.0],
        ]);
        let tops = [None].into_iter().chain(self.tops.map(|y| line(&[[0.0, y], [1.0, y]])));
        let layers = tops.enumerate().map(|(material, top)| Layer { material, top }).collect();
        Slope::new(ground.expect("a ground"), 0.0, layers).expect("a slope")
    }

    fn fs(&self, slope: &Slope, method: Method, target: Target) -> f64 {
        let analysis = Analysis::new(slope, settings(method, target, 40));
        analysis.and_then(|analysis| analysis.solve(self)).map_or(f64::INFINITY, |found| found.fs)
    }
}

fn benched() -> impl Strategy<Value = Benched> {
    let soil = || prop_oneof![[20.0..70.0, 0.0..1e-9], [4.0..25.0, 0.2..0.7]];
    let parts = (
        [5.0..18.0, 1.0..14.0, 5.0..18.0],
        10.0..16.0,
        [9.0..17.0, 2.0..8.0],
        [soil(), soil(), soil()],
    );
    parts.prop_map(|(runs, bench_level, tops, soils)| Benched { runs, bench_level, tops, soils })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn no_circle_of_a_fine_grid_beats_the_search(case in benched()) {
        let slope = case.slope(1.0, 0.0);
        let circle = |k: u32| {
            let [x, y, bottom] = [k % 30, k / 30 % 16, k / 480].map(f64::from);
            let centre = [1.7 * x - 2.0, 14.0 + 2.2 * y];
            Surface::Circle { centre, radius: centre[1] - 0.01 - 0.5 * bottom, span: [f64::NEG_INFINITY, f64::INFINITY], floor: None }
        };
        let best = (0..480 * 28).map(|k| case.fs(&slope, Method::Bishop, Target::Given(circle(k)))).fold(f64::INFINITY, f64::min);
        let found = case.fs(&slope, Method::Bishop, Target::CircularSearch);
        prop_assert!(best.is_finite() && found < 1.002 * best, "{found} against {best}");
    }

    #[test]
    fn a_search_survives_mirroring_and_shifting_and_a_free_surface_does_no_worse(case in benched()) {
        let circular = case.fs(&case.slope(1.0, 0.0), Method::SPENCER, Target::CircularSearch);
        let moved = case.fs(&case.slope(-1.0, 4.5e6), Method::SPENCER, Target::CircularSearch);
        // Spencer's least FS can lie on the ragged edge past which it has no balance; Bishop's cannot.
        prop_assert!((moved / circular - 1.0).abs() < 0.01, "{moved} against {circular}");
        let [here, there] = [(1.0, 0.0), (-1.0, 4.5e6)].map(|(facing, shift)| case.fs(&case.slope(facing, shift), Method::Bishop, Target::CircularSearch));
        prop_assert!((there / here - 1.0).abs() < 0.002, "{there} against {here}");
        prop_assert!(case.fs(&case.slope(1.0, 0.0), Method::SPENCER, Target::NonCircularSearch) <= circular);
    }
}

#[test]
fn where_spencer_has_no_balance_on_the_worst_circle_bishop_stands_in() {
    let soils = [[16.957, 0.266], [58.552, 0.0], [12.644, 0.476]];
    let case =
        Benched { runs: [5.773, 2.417, 6.623], bench_level: 11.693, tops: [9.426, 5.139], soils };
    let slope = case.slope(1.0, 0.0);
    let settings = settings(Method::SPENCER, Target::CircularSearch, 40);
    let found = Analysis::new(&slope, settings).unwrap().solve(&case).unwrap();
    assert!(found.by_bishop_instead);
    assert_eq!(found.fs, case.fs(&slope, Method::Bishop, Target::CircularSearch));
    assert!(case.fs(&slope, Method::SPENCER, Target::Given(found.surface)).is_infinite());
}
