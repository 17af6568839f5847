//! Solves the slopes that the mesh's tests define, and puts loads on them.

use proptest::prelude::*;
use slipfield_fem::{Settings, Soil, Solution, Solver};
use slipfield_mesh::Mesh;

use crate::cases::{Case, generated_cases};

impl Case {
    pub fn soil(&self, mesh: &Mesh) -> Soil {
        let column = |k: usize| mesh.materials.iter().map(move |&material| self.soils[material][k]);
        Soil {
            cohesion: column(0).collect(),
            tan_friction: column(1).map(|angle| angle.to_radians().tan()).collect(),
            unit_weight: column(2).collect(),
            ..Soil::default()
        }
    }

    pub fn solver(&self, settings: &Settings) -> Solver {
        let mesh = self.mesh();
        Solver::new(&self.slope(), &mesh, &self.soil(&mesh), settings).expect("a solver")
    }

    pub fn solve(&self) -> Solution {
        self.solver(&Settings::default()).solve_mean()
    }

    /// The exact FS by Clarabel, if it finds an answer.
    pub fn exact(&self, guess: f64) -> Option<f64> {
        let mesh = self.mesh();
        Some(slipfield_cone::solve(&self.slope(), &mesh, &self.soil(&mesh), guess).ok()?.fs)
    }
}

/// Generated slopes, some with a lens, water in or over them, a surcharge or an earthquake.
pub fn loaded_cases() -> impl Strategy<Value = Case> {
    use prop::option::of;
    let lens = of([2.0..20.0, 1.0..12.0, 3.0..15.0, 0.4..3.0]);
    let parts = (
        generated_cases(),
        of(2.0..17.0),
        of([0.5..6.0, 6.5..9.0, 5.0..60.0]),
        of(0.02..0.2),
        lens,
    );
    parts.prop_map(
        |(case, water, surcharge, kh, lens): (Case, _, _, Option<f64>, Option<[f64; 4]>)| {
            let diamond = |[x, y, length, thickness]: [f64; 4]| {
                vec![
                    [x, y],
                    [x + length / 2.0, y - thickness],
                    [x + length, y - 0.5],
                    [x + length / 2.0, y],
                ]
            };
            let loaded = Case { water, surcharge, kh: kh.unwrap_or(0.0), ..case };
            let with_lens = Case { lens: lens.map_or(Vec::new(), diamond), ..loaded.clone() };
            if Mesh::new(&with_lens.slope(), with_lens.size).is_ok() { with_lens } else { loaded }
        },
    )
}
