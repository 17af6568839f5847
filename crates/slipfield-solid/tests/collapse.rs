//! Smith and Griffiths' example 6.13, on the book's own 245 bricks.

use std::sync::Arc;

use slipfield_fem::{InstructionSet, Settings, Soil, Status};
use slipfield_mesh::{Boundary, Mesh};
use slipfield_slope::{Layer, Point, Polyline, Slope};
use slipfield_solid::{BrickMesh, Solver};

/// Another program's splitting in `f64` closes on this, with a bound of 1.64440. Clarabel stops at 1.6438.
const EXACT: f64 = 1.64441;

/// Five by five elements in the bank, and eight by three under it.
fn section() -> Mesh {
    let in_bank =
        |i: usize, j: usize| [(40.0 - 4.0 * j as f64) * i as f64 / 5.0, 5.0 + 2.0 * j as f64];
    let in_ground = |i: usize, j: usize| {
        [
            if i < 5 { 8.0 * i as f64 } else { 40.0 + 20.0 * (i - 5) as f64 / 3.0 },
            5.0 * j as f64 / 3.0,
        ]
    };
    let quads = |place: &dyn Fn(usize, usize) -> Point,
                 columns: usize,
                 rows: usize|
     -> Vec<([Point; 4], usize)> {
        let quad = |k: usize| {
            [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| place(k % columns + i, k / columns + j))
        };
        (0..columns * rows).map(|k| (quad(k), 0)).collect()
    };
    let loose =
        Mesh::of_loose_cells(quads(&in_bank, 5, 5).into_iter().chain(quads(&in_ground, 8, 3)));
    let mut nodes: Vec<Point> = Vec::new();
    let mut join = |node: u32| {
        let [x, y] = loose.nodes[node as usize];
        let known = nodes.iter().position(|other| (other[0] - x).hypot(other[1] - y) < 1e-9);
        nodes.extend(known.is_none().then_some([x, y]));
        known.unwrap_or(nodes.len() - 1) as u32
    };
    let elements = loose.elements.iter().map(|own| own.map(&mut join)).collect();
    let boundary = |&point: &Point| match point {
        [_, 0.0] => Some(Boundary::Base),
        [0.0, _] => Some(Boundary::Left),
        [60.0, _] => Some(Boundary::Right),
        _ => None,
    };
    let boundaries = nodes.iter().map(boundary).collect();
    Mesh { nodes, elements, boundaries, element_size: 3.0, ..loose }
}

fn soil(cohesion: impl Fn(usize) -> f32) -> Soil {
    Soil {
        cohesion: (0..49).map(cohesion).collect(),
        tan_friction: vec![0.0; 49],
        unit_weight: vec![20.0; 49],
        ..Soil::default()
    }
}

fn solver(settings: &Settings) -> Solver {
    let ground =
        Polyline::new(&[[0.0, 15.0], [20.0, 15.0], [40.0, 5.0], [60.0, 5.0]]).expect("a line");
    let slope = Slope::new(ground, 0.0, vec![Layer { material: 0, top: None }]).expect("a slope");
    let stations = (0..=5).map(|k| 8.0 * f64::from(k)).collect();
    let mesh = BrickMesh::new(
        (0..5).map(|_| Arc::new(section())).collect(),
        (0..5).collect(),
        stations,
        [true, false],
    );
    let soils = [60.0, 55.0, 50.0, 45.0, 40.0].map(|cohesion| soil(|_| cohesion));
    Solver::new(mesh.into(), &soils.each_ref().map(|soil| (&slope, soil)), settings)
        .expect("a sound mesh")
}

#[test]
fn it_tends_to_the_exact_factor_from_below() {
    for (tolerance, allowed) in [(0.01, 1e-3), (0.001, 2e-4)] {
        let found = solver(&Settings { tolerance, ..Settings::default() }).mean().clone();
        assert_eq!(found.status, Status::Converged);
        assert!(
            (found.fs / EXACT - 1.0).abs() < allowed && found.fs_lower < EXACT,
            "{} {}",
            found.fs,
            found.fs_lower
        );
        let slides = found.mechanism.unwrap().slides;
        assert!(slides.len() == 1 && slides[0].z[1] == 40.0 && slides[0].z[0] > 0.0, "{slides:?}");
    }
}

#[test]
fn a_result_depends_neither_on_the_threads_nor_on_its_neighbours() {
    let slabs = |seed: usize| {
        (0..5).map(|slab| soil(|k| 30.0 + ((k * 7 + slab * 13 + seed * 29) % 41) as f32)).collect()
    };
    let soils: Vec<Vec<Soil>> = (0..20).map(slabs).collect();
    let on = |threads: usize| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| solver(&Settings::default()))
    };
    let together = on(1).differentiate_all(&soils);
    assert!(on(3).differentiate_all(&soils[19..]) == together[19..]);
    for instruction_set in InstructionSet::available() {
        let other = solver(&Settings { instruction_set, ..Settings::default() })
            .differentiate_all(&soils[..1]);
        assert!((other[0].fs / together[0].fs - 1.0).abs() < 2e-3, "{instruction_set:?}");
    }
}
