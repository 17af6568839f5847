//! Meshes are valid, and follow the slope.

use std::collections::HashMap;

use crate::cases::{Case, generated_cases, seeded};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use slipfield_mesh::{Boundary, Focus, Grading, MAX_ELEMENTS, Mesh, MeshError};
use slipfield_slope::geometry::distance;

/// Convex elements with mid-side nodes in the middle, meeting side to side, whose free sides are
/// no longer in all than the slope's outline.
fn assert_valid(case: &Case, mesh: &Mesh, area_tolerance: f64) {
    let mut sides: HashMap<[u32; 3], f64> = HashMap::new();
    for (index, nodes) in mesh.elements.iter().enumerate() {
        let corners = mesh.corners(index);
        for k in 0..4 {
            let [a, b, c] = [0, 1, 2].map(|turn| corners[(k + turn) % 4]);
            assert!(
                (b[0] - a[0]) * (c[1] - b[1]) > (b[1] - a[1]) * (c[0] - b[0]),
                "element {index} is not convex"
            );
            let middle = mesh.nodes[nodes[k + 4] as usize];
            assert!(
                (0..2)
                    .all(|axis| (a[axis] + b[axis] - 2.0 * middle[axis]).abs() < 1e-6 * case.size)
            );
            let side = [nodes[k], nodes[k + 4], nodes[(k + 1) % 4]];
            if sides.remove(&[side[2], side[1], side[0]]).is_none() {
                assert!(
                    sides.insert(side, (a[0] - b[0]).hypot(a[1] - b[1])).is_none(),
                    "elements overlap"
                );
            }
        }
    }
    let slope = case.slope();
    let [left, right] = slope.surface().ends();
    let ground: f64 = case
        .ground
        .windows(2)
        .map(|pair| (pair[0][0] - pair[1][0]).hypot(pair[0][1] - pair[1][1]))
        .sum();
    let outline = ground + (right[0] - left[0]) + left[1] + right[1] - 2.0 * case.base;
    assert!(sides.values().sum::<f64>() < outline + 0.1 * case.size, "the mesh has a crack");
    for (material, expected) in slope.layer_areas().into_iter().enumerate() {
        let area: f64 = (0..mesh.elements.len())
            .filter(|&k| mesh.materials[k] == material)
            .map(|k| mesh.area(k))
            .sum();
        assert!(
            (area - expected).abs() < area_tolerance,
            "material {material} has area {area}, not {expected}"
        );
    }
}

#[test]
fn the_benchmark_is_fine_where_it_slips() {
    let case = Case::benchmark([120.0, 160.0], 1.0);
    let mesh = case.mesh();
    assert_valid(&case, &mesh, 1e-9);
    assert!((900..=1800).contains(&mesh.elements.len()));
    let near_the_slope =
        |&k: &usize| mesh.corners(k).iter().any(|corner| (10.0..=67.0).contains(&corner[0]));
    assert!((0..mesh.elements.len()).filter(near_the_slope).all(|k| mesh.area(k) <= 2.0));
}

#[test]
fn boundaries_are_named_whichever_way_the_slope_faces_and_when_subdivided() {
    let cut = Case::uniform(&[[0.0, 10.0], [20.0, 10.0], [20.0, 2.0]], [50.0, 0.0, 20.0], 1.0);
    for (sign, [high, low]) in
        [(1.0, [Boundary::Left, Boundary::Right]), (-1.0, [Boundary::Right, Boundary::Left])]
    {
        let coarse = cut.moved([sign, 1.0], [0.0; 2]).mesh();
        for mesh in [coarse.subdivided(), coarse] {
            for (&[x, y], &named) in mesh.nodes.iter().zip(&mesh.boundaries) {
                let expected = match [sign * x, y] {
                    [_, 0.0] => Some(Boundary::Base),
                    [0.0, _] => Some(high),
                    [20.0, ..=2.0] => Some(low),
                    [20.0, _] | [_, 10.0] => Some(Boundary::Ground),
                    _ => None,
                };
                assert_eq!(named, expected, "at {x}, {y}");
            }
        }
    }
}

#[test]
fn a_noisy_survey_keeps_its_area_and_needs_few_more_elements() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(3);
    let plain = Case::benchmark([120.0, 160.0], 1.0);
    let ground = plain.slope().surface().clone();
    let surveyed = |k: i32| {
        [
            f64::from(k) * 0.092,
            ground.elevation(f64::from(k) * 0.092) + rng.random_range(-0.05..0.05),
        ]
    };
    let case = Case { ground: (0..=1000).map(surveyed).collect(), ..plain.clone() }
        .moved([1.0, 1.0], [4.5e6, 1200.0]);
    let mesh = case.mesh();
    assert_valid(&case, &mesh, 0.05);
    assert!(mesh.elements.len() < plain.mesh().elements.len() * 13 / 10, "{}", mesh.elements.len());
}

#[test]
fn the_default_size_follows_the_height() {
    let case = Case::benchmark([120.0, 160.0], 1.0);
    let sizes =
        [1.0, 3.0].map(|scale| Mesh::default_size(&case.moved([scale; 2], [0.0; 2]).slope()));
    assert!((sizes[0] - 1.2).abs() < 1e-12 && (sizes[1] - 3.6).abs() < 1e-12);
}

#[test]
fn a_material_too_thin_to_mesh_is_named() {
    let mut case = Case::benchmark([120.0, 160.0], 1.0);
    case.tops.push(vec![[0.0, 9.999], [92.0, 9.999]]);
    assert_eq!(Mesh::new(&case.slope(), 1.0), Err(MeshError::LostMaterial { material: 1 }));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn generated_slopes_get_valid_meshes(case in generated_cases()) {
        // Boundaries move by at most a hundredth of an element, and only where they nearly touch.
        assert_valid(&case, &case.mesh(), 0.015 * case.size * case.slope().sides()[1]);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn so_do_they_when_graded_and_when_subdivided(case in generated_cases(), corner in 0..8usize, halvings in 1..=6u32) {
let slope = case.slope();
let at = case.ground[corner % case.ground.len()];
        let floor = slope.sides().map(|x| [x, case.base]);
        let grading = Grading { foci: vec![Focus { corners: [at; 2], halvings }], floors: vec![floor] };
        let mesh = Mesh::graded(&slope, case.size, &grading, MAX_ELEMENTS).unwrap();
        let tolerance = 0.015 * case.size * slope.sides()[1];
        assert_valid(&case, &mesh, tolerance);
        assert_valid(&case, &mesh.subdivided(), tolerance);
        let touches = |&k: &usize| mesh.corners(k).iter().any(|&corner| distance(corner, at) < mesh.smallest_size());
        prop_assert!((0..mesh.elements.len()).filter(touches).all(|k| mesh.area(k) < 8.0 * mesh.smallest_size().powi(2)));
    }
}
