//! What a batch is asked for, and what it gives.

use std::collections::BTreeMap;

use ndarray::{Array1, Array2, Array3, ArrayView1, Axis};
use slipfield_notes::{Code, Error, noted};
use slipfield_outcome::Outcome;

/// The limits on one call: its rows, and the values in the arrays that it gives (4 GB).
const MAX_REALISATIONS: usize = 10_000_000;
const MAX_VALUES: usize = 1_000_000_000;

/// What to find besides FS and the slip.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// Whether to give the gradient of FS. Default false.
    pub gradient: bool,
    /// Whether to give each velocity field and its dissipation. Default false.
    pub mechanisms: bool,
    /// Finite elements stop a realisation once its FS is proved to be above this, which is at least 1. Default: none.
    pub screen_above: Option<f64>,
}

/// The results of a batch, with a row for each realisation. They mean what they do in a results
/// file, and are NaN where they are not known.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Solved {
    /// The factor of safety.
    pub fs: Array1<f64>,
    /// A proven lower bound on that of the mesh.
    pub fs_lower: Array1<f64>,
    /// Whether it counts as a failure.
    pub failed: Array1<bool>,
    /// `converged`, `screened`, `not_converged` or `flow_not_converged`.
    pub status: Vec<&'static str>,
    /// `shallow`, `toe`, `deep`, `multiple` or `unresolved`.
    pub mode: Vec<&'static str>,
    /// The solver's iterations.
    pub iterations: Array1<u32>,
    /// The greatest vertical distance from the ground down to the slip surface.
    pub slip_depth: Array1<f64>,
    /// Where the slip surface leaves the ground behind the mass.
    pub entry_x: Array1<f64>,
    /// The x at which the slip surface comes out in front.
    pub exit_x: Array1<f64>,
    /// The area of the sliding mass.
    pub sliding_area: Array1<f64>,
    /// With seepage: the outflow for unit width; in time, its greatest.
    pub discharge: Array1<f64>,
    /// With seepage: the greatest hydraulic gradient out of the soil.
    pub exit_gradient: Array1<f64>,
    /// With a transient flow: the time of the least FS.
    pub critical_time: Array1<f64>,
    /// If asked for, the derivative of FS by each element's value of each property, or by the `normals`.
    pub gradient: BTreeMap<&'static str, Array2<f32>>,
    /// If asked for, each node's velocity, to any scale: (realisations, nodes, 2).
    pub velocity: Option<Array3<f32>>,
    /// With it, each element's share of the plastic work: (realisations, elements).
    pub dissipation: Option<Array2<f32>>,
    /// What an engineer should know before trusting these results.
    pub warnings: Vec<String>,
    /// The kind of each of the `warnings`.
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    pub assumptions: Vec<String>,
}

noted!(Solved);

/// Refuses a call that would give `width` values for each of `count` realisations, if that is too many.
pub fn check_size(count: usize, width: usize) -> Result<(), Error> {
    let most = MAX_REALISATIONS.min(MAX_VALUES / width.max(1));
    if count > most {
        return Err(Error::bad_input(format!(
            "there are {count} realisations, and the limit for one such call is {most}; split them into batches"
        )));
    }
    Ok(())
}

impl Solved {
    /// With nothing known. `mechanisms` has the numbers of nodes and elements, if they are wanted.
    pub(super) fn blank(
        count: usize,
        gradients: &[(&'static str, usize)],
        mechanisms: Option<[usize; 2]>,
    ) -> Self {
        let numbers = Array1::from_elem(count, f64::NAN);
        let rows = |width| Array2::from_elem((count, width), f32::NAN);
        Self {
            fs: numbers.clone(),
            fs_lower: numbers.clone(),
            failed: Array1::default(count),
            status: vec![""; count],
            mode: vec![""; count],
            iterations: Array1::zeros(count),
            slip_depth: numbers.clone(),
            entry_x: numbers.clone(),
            exit_x: numbers.clone(),
            discharge: numbers.clone(),
            exit_gradient: numbers.clone(),
            critical_time: numbers.clone(),
            sliding_area: numbers,
            gradient: gradients.iter().map(|&(name, width)| (name, rows(width))).collect(),
            velocity: mechanisms.map(|[nodes, _]| Array3::from_elem((count, nodes, 2), f32::NAN)),
            dissipation: mechanisms.map(|[_, elements]| rows(elements)),
            warnings: Vec::new(),
            warning_codes: Vec::new(),
            assumptions: Vec::new(),
        }
    }

    pub(super) fn set_outcome(&mut self, row: usize, outcome: &Outcome) {
        self.fs[row] = outcome.fs;
        self.fs_lower[row] = outcome.fs_lower;
        self.failed[row] = outcome.failed;
        self.status[row] = outcome.status.name();
        self.mode[row] = outcome.mode.name();
        self.iterations[row] = outcome.iterations;
        self.slip_depth[row] = outcome.slip_depth;
        self.entry_x[row] = outcome.entry_x;
        self.exit_x[row] = outcome.exit_x;
        self.sliding_area[row] = outcome.sliding_area;
        self.discharge[row] = outcome.discharge;
        self.exit_gradient[row] = outcome.exit_gradient;
        self.critical_time[row] = outcome.critical_time;
    }

    pub(super) fn set_gradient(&mut self, row: usize, name: &str, rates: &[f32]) {
        if let Some(array) = self.gradient.get_mut(name) {
            array.row_mut(row).assign(&ArrayView1::from(rates));
        }
    }

    pub(super) fn set_mechanism(&mut self, row: usize, velocity: &[[f32; 2]], dissipation: &[f32]) {
        if let Some((velocities, dissipations)) =
            self.velocity.as_mut().zip(self.dissipation.as_mut())
        {
            velocities.index_axis_mut(Axis(0), row).assign(&ndarray::aview2(velocity));
            dissipations.row_mut(row).assign(&ArrayView1::from(dissipation));
        }
    }
}
