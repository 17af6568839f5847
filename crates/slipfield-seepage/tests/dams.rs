//! Generated dams, which must converge with no help.

mod common;

use common::{Section, soil};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use slipfield_slope::{Hydraulics, Place, RetentionCurve, Series};

/// With some of a core, a foundation, a drain, bedding, a retention curve and rain.
fn dam(seed: u64) -> Section {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut pick = |low: f64, high: f64| random.random_range(low..high);
    let [upstream, downstream] = [pick(15.0, 35.0), pick(15.0, 30.0)];
    let ground = [
        [-upstream - 10.0, 0.0],
        [-upstream, 0.0],
        [-2.0, 10.0],
        [2.0, 10.0],
        [downstream, 0.0],
        [downstream + 10.0, 0.0],
    ];
    let mut dam =
        Section::new(&ground, -pick(0.5, 6.0)).head(Place::Ground([-100.0, 0.0]), pick(3.0, 9.7));
    if pick(0.0, 1.0) < 0.5 {
        dam = dam.head(Place::Ground([0.0, 100.0]), pick(0.0, 2.0));
    }
    if pick(0.0, 1.0) < 0.7 {
        dam = dam.zone(
            &[[-100.0, 0.0], [100.0, 0.0], [100.0, -9.0], [-100.0, -9.0]],
            10f64.powf(pick(-5.0, 1.0)) as f32,
        );
    }
    if pick(0.0, 1.0) < 0.8 {
        let [foot, width, top, lean] =
            [-pick(0.0, 7.0), pick(1.0, 8.0), pick(9.7, 11.0), pick(-6.0, 2.0)];
        dam = dam.zone(
            &[[lean - width, foot], [lean + width, foot], [1.0, top], [-1.0, top]],
            10f64.powf(pick(-6.0, -1.0)) as f32,
        );
    }
    if pick(0.0, 1.0) < 0.3 {
        dam.seepage.drains.push(vec![[pick(4.0, 10.0), pick(0.0, 5.0)], [11.0, 0.0], [13.0, 0.0]]);
    }
    let has_curves = pick(0.0, 1.0) < 0.5;
    for (_, own) in &mut dam.soils {
        let alpha = 10f64.powf(pick(-1.0, 1.1));
        let curves = [
            RetentionCurve::VanGenuchten { alpha, n: pick(1.1, 4.5) },
            RetentionCurve::Exponential { alpha },
            RetentionCurve::Gardner { alpha, n: pick(2.0, 6.0), width: None },
            RetentionCurve::Linear { width: Some(0.5 / alpha) },
        ];
        let retention =
            if has_curves { soil(curves[pick(0.0, 4.0) as usize]) } else { Hydraulics::default() }
                .retention;
        *own = Hydraulics {
            retention,
            permeability_ratio: 10f64.powf(pick(-1.5, 1.0).min(0.0)),
            drainable_porosity: pick(0.02, 0.35),
            specific_storage: pick(-1e-3, 1e-3).max(0.0),
            bedding_angle: 0.0,
        };
    }
    if pick(0.0, 1.0) < 0.3 {
        dam.seepage.rain = Series::constant(10f64.powf(pick(-6.0, 0.0)));
    }
    dam
}

#[test]
fn explore() {
    let get =
        |name: &str, default: u64| std::env::var(name).map_or(default, |v| v.parse().unwrap());
    let (mut all, mut bad, mut time, mut nodes) = (Vec::new(), Vec::new(), 0.0, 0);
    for seed in get("FROM", 0)..get("FROM", 0) + get("COUNT", 200) {
        let mut dam = dam(seed);
        if get("TIMES", 0) > 0 {
            let level = dam.seepage.heads[0].level.at(0.0);
            let t = 10f64.powi((seed % 5) as i32);
            dam.seepage.heads[0].level = Series(if seed % 2 == 0 {
                vec![[0.0, level], [(seed % 4) as f64 * t, 0.5]]
            } else {
                vec![[0.0, 0.5], [t, level], [2.0 * t, level], [3.0 * t, 0.5]]
            });
            if seed % 3 == 0 {
                let r = 10f64.powi(-((seed % 4) as i32));
                dam.seepage.rain = Series(vec![[0.0, 0.0], [0.0, r], [t, r], [t, 0.0]]);
            }
            dam.seepage.times = vec![0.0, t, 2.0 * t, 5.0 * t];
        }
        let (_, domain, draw) = dam.meshed(0.5);
        let started = std::time::Instant::now();
        let flow = domain.solve(&draw, None, false);
        time += started.elapsed().as_secs_f64();
        nodes += domain.node_count() * flow.iterations as usize;
        if get("COUNT", 200) == 1 {
            println!("{:?}\n{:?}\n{:?}", dam.soils, dam.seepage, dam.slope.zones);
        }
        all.push((flow.iterations, flow.steps));
        if !flow.is_converged || flow.imbalance.abs() > 1e-3 {
            bad.push((seed, flow.iterations, flow.is_converged, flow.imbalance as f32));
        } else if flow.iterations > 60 + 8 * flow.steps {
            print!("{seed}:{} ", flow.iterations);
        }
    }
    all.sort();
    println!(
        "\nits {:?} bad {} {:.2?} ns/node/it {:.0}",
        [10, 50, 90, 99].map(|p| all[all.len() * p / 100]),
        bad.len(),
        &bad[..bad.len().min(12)],
        1e9 * time / nodes as f64
    );
}
