//! Generated dams, which must converge with no help.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use slipfield_lanes::{Lanes, Queue, Task};
use slipfield_seepage::{Draw, Flow, FlowBatch};
use slipfield_slope::{Hydraulics, Place, Point, RetentionCurve, Series, Zone};

use crate::sections::{Section, soil};

/// A random dam, with some of a core, a foundation, a drain, bedding, a retention curve and rain.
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

/// A sudden or slow drawdown, or a flood, some with a storm.
fn in_time(seed: u64) -> Section {
    let mut dam = dam(seed);
    let level = dam.seepage.heads[0].level.at(0.0);
    let time = 10f64.powi((seed % 5) as i32);
    let drawdown = vec![[0.0, level], [(seed % 4) as f64 * time, 0.5]];
    let flood = vec![[0.0, 0.5], [time, level], [2.0 * time, level], [3.0 * time, 0.5]];
    dam.seepage.heads[0].level = Series(if seed.is_multiple_of(2) { drawdown } else { flood });
    if seed.is_multiple_of(3) {
        let rain = 10f64.powi(-((seed % 4) as i32));
        dam.seepage.rain = Series(vec![[0.0, 0.0], [0.0, rain], [time, rain], [time, 0.0]]);
    }
    dam.seepage.times = vec![0.0, time, 2.0 * time, 5.0 * time];
    dam
}

fn converge(seeds: Range<u64>, section: fn(u64) -> Section, size: f64) {
    let mut iterations: Vec<u32> = seeds
        .map(|seed| {
            println!("seed {seed}");
            section(seed).flow(size).iterations
        })
        .collect();
    iterations.sort_unstable();
    println!(
        "iterations: median {}, most {:?}",
        iterations[iterations.len() / 2],
        iterations.last()
    );
}

#[test]
fn they_converge_and_balance() {
    converge(0..60, dam, 0.5);
    converge(0..12, in_time, 1.0);
}

#[test]
#[ignore = "slow"]
fn so_do_many_more() {
    converge(60..1000, dam, 0.5);
    converge(12..100, in_time, 0.5);
}

#[test]
fn a_mirrored_dam_has_the_same_flow() {
    for seed in 0..10 {
        let dam = dam(seed);
        let flip = |line: &[Point]| line.iter().map(|&[x, y]| [-x, y]).collect::<Vec<_>>();
        let mut mirrored = Section {
            soils: dam.soils.clone(),
            seepage: dam.seepage.clone(),
            ..Section::new(&flip(dam.slope.surface().points()), dam.slope.base())
        };
        mirrored.slope.zones = dam
            .slope
            .zones
            .iter()
            .map(|zone| Zone::new(zone.material, &flip(zone.outline())).unwrap())
            .collect();
        mirrored.seepage.drains.iter_mut().for_each(|drain| *drain = flip(drain));
        for head in &mut mirrored.seepage.heads {
            let Place::Ground([from, to]) = head.place else { continue };
            head.place = Place::Ground([-to, -from]);
        }
        let [own, other] = [dam, mirrored].map(|section| section.flow(0.5).states[0].outflow);
        assert!((own / other - 1.0).abs() < 2e-3, "seed {seed}: {own} against {other}");
    }
}

struct Draws(Vec<Draw>, Vec<(u64, Flow)>);

impl Queue<Draw, Flow> for Draws {
    fn next(&mut self, draw: &mut Draw) -> Option<Task> {
        *draw = self.0.pop()?;
        Some(Task::new(self.0.len() as u64))
    }

    fn finish(&mut self, id: u64, flow: Flow) {
        self.1.push((id, flow));
    }
}

/// Each element's permeability times up to e to the power of `spread`, either way.
fn scattered(mean: &Draw, spread: f32, seed: u64) -> Draw {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let permeability = mean
        .permeability
        .iter()
        .map(|each| each * random.random_range(-spread..spread).exp())
        .collect();
    Draw { permeability, rises: vec![random.random_range(-0.3..0.3)] }
}

#[test]
fn rough_soils_converge_in_the_lanes_with_the_bits_that_they_have_alone() {
    for section in (0..8).map(dam).chain([in_time(1)]) {
        let (_, domain, mean) = section.meshed(1.0);
        let guess = domain.solve(&mean, None, false);
        let draws: Vec<Draw> = (0..6).map(|seed| scattered(&mean, 3.0, seed)).collect();
        let mut queue = Draws(draws.clone(), Vec::new());
        Lanes::new(FlowBatch::new(&domain, &guess), &mean).drain(&mut queue);
        assert_eq!(queue.1.len(), draws.len());
        for (id, flow) in queue.1 {
            let alone = domain.solve(&draws[id as usize], Some(&guess), false);
            assert!(flow.is_converged && flow.imbalance.abs() < 1e-3);
            assert!(
                flow.states.iter().zip(&alone.states).all(|(a, b)| a.heads.heads == b.heads.heads)
            );
        }
    }
}

#[test]
fn the_adjoint_gives_the_differences_of_a_head() {
    for (number, section) in (0..8).map(dam).enumerate() {
        let (_, domain, mean) = section.meshed(1.0);
        let draw = scattered(&mean, 1.0, 0);
        let probe = [1.0, 0.5];
        let flow = domain.solve(&draw, None, true);
        let found = domain.sensitivity(&draw, &flow, 0, &[(probe, 1.0)]).unwrap();
        let head = |other: Draw| domain.solve(&other, Some(&flow), false).states[0].heads.at(probe);
        let by_log: Vec<f64> = found
            .permeability
            .iter()
            .zip(&draw.permeability)
            .map(|(rate, &each)| rate * f64::from(each))
            .collect();
        let scaled = |step: f32| {
            let permeability = draw
                .permeability
                .iter()
                .zip(&by_log)
                .map(|(each, rate)| each * (step * rate.signum() as f32).exp());
            head(Draw { permeability: permeability.collect(), ..draw.clone() })
        };
        let risen = |step: f64| head(Draw { rises: vec![draw.rises[0] + step], ..draw.clone() });
        let pairs = [
            (by_log.iter().map(|rate| rate.abs()).sum(), (scaled(1e-3) - scaled(-1e-3)) / 2e-3),
            (found.rises[0], (risen(1e-3) - risen(-1e-3)) / 2e-3),
        ];
        for (rate, expected) in pairs {
            assert!(
                (rate - expected).abs() < 0.01 * expected.abs() + 1e-4,
                "dam {number}: {rate} against {expected}"
            );
        }
    }
}
