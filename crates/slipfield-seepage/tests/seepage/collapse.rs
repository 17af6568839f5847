//! The collapse of soil in a flow, against the cone program.

use std::sync::Arc;

use slipfield_fem::{Settings, Soil, Solver};
use slipfield_slope::{Place, Water};

use crate::sections::Section;

#[test]
fn the_lower_bound_holds_in_the_slopes_own_water_and_in_another() {
    // The shore is at a corner, since Simpson's rule and Gauss's differ over one.
    let ground = [[0.0, 8.0], [8.0, 8.0], [16.0, 4.0], [17.0, 3.0], [26.0, 3.0]];
    let section =
        Section::new(&ground, 0.0).head(Place::Ground([8.0, 26.0]), 4.0).head(Place::Side(0), 5.0);
    let (mesh, domain, mut draw) = section.meshed(1.5);
    let mut water = |rise: f64| {
        draw.rises = vec![0.0, rise];
        let state = domain.solve(&draw, None, false).states.remove(0);
        Water {
            unit_weight: 9.81,
            ponds: state.ponds,
            heads: Some(state.heads),
            ..Water::default()
        }
    };
    let mut slope = section.slope.clone();
    slope.conditions.water = Some(water(0.0));
    let all = |value: f32| vec![value; mesh.elements.len()];
    let mean = Soil {
        cohesion: all(4.0),
        tan_friction: all(0.5),
        unit_weight: all(20.0),
        ..Soil::default()
    };
    let soils = [mean.clone(), Soil { water: Some(Arc::new(water(3.0))), ..mean.clone() }];
    let found = Solver::new(&slope, &mesh, &mean, &Settings::default()).unwrap().solve_all(&soils);
    assert!(found[1].fs < 0.9 * found[0].fs);
    for (soil, solution) in soils.iter().zip(found) {
        let exact = slipfield_cone::solve(&slope, &mesh, soil, solution.fs).unwrap().fs;
        println!("{} and {} against {exact}", solution.fs, solution.fs_lower);
        assert!((solution.fs / exact - 1.0).abs() < 0.005 && solution.fs_lower < exact + 1e-4);
    }
}
