//! The flow alone, at the mean values.

mod nets;

use std::sync::Arc;

use serde::Serialize;
use slipfield_methods::{self as methods, Flows, SEEPAGE_KEYS};
use slipfield_model::warnings;
use slipfield_notes::{Code, Error, Noted, noted};
use slipfield_outcome::Status;
use slipfield_seepage::State;
use slipfield_slope::Point;
use slipfield_study::{Case, Problem};

use crate::Study;
use nets::FlowNets;

/// What [`seep`] gives besides the flow.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SeepOptions {
    /// Points `[x, y]` in the soil at which to give the head.
    pub piezometers: Vec<[f64; 2]>,
}

/// A flow through the mean soil. It serialises as `slipfield seep --json` prints it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Seep {
    /// The steady state, or that at the last time.
    #[serde(flatten)]
    pub state: SeepState,
    /// `converged`, or `flow_not_converged` if the rest is only the latest estimate.
    pub status: &'static str,
    /// All that entered, less what left and what was stored, as a share of the greater of the first two.
    pub imbalance: f64,
    /// Newton's iterations, in all.
    pub iterations: u32,
    /// The steps in time.
    pub steps: u32,
    /// The number of finite elements.
    pub elements: usize,
    /// The root of a typical element's area.
    pub element_size: f64,
    /// Each time of a transient flow.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub times: Vec<SeepState>,
    /// What an engineer should know before trusting the result.
    pub warnings: Vec<String>,
    /// The kind of each of the `warnings`.
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    pub assumptions: Vec<String>,
    #[serde(skip)]
    nets: Arc<FlowNets>,
}

noted!(Seep);

/// The flow at one time.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SeepState {
    /// The time; none if the flow is steady.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// All that leaves the soil, for unit width.
    pub discharge: f64,
    /// All that enters the soil, for unit width.
    pub inflow: f64,
    /// The greatest hydraulic gradient out of the soil, square to the ground or to a side that is typed as `seeps`.
    pub exit_gradient: f64,
    /// Where the exit gradient is; none if no water leaves the soil.
    pub exit: Option<[f64; 2]>,
    /// The piezometers, in the order that they were asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub piezometers: Vec<Piezometer>,
    /// The top of the water, as `[x, y]` from left to right. It follows any pond, and the base where the
    /// soil is dry.
    pub water_table: Vec<[f64; 2]>,
}

/// The water at one point.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Piezometer {
    /// Its x and y.
    pub at: [f64; 2],
    /// The total head.
    pub head: f64,
    /// The pore pressure, which is negative in suction.
    pub pore_pressure: f64,
}

/// Finds the flow with every property at its mean. The ground may be level.
pub fn seep(study: &Study, options: &SeepOptions) -> Result<Seep, Error> {
    study.0.base().check_meaning()?;
    of_case(study.0.base(), options)
}

pub(crate) fn of_case(case: &Case, options: &SeepOptions) -> Result<Seep, Error> {
    let missing = || {
        case.error(Problem::new(&SEEPAGE_KEYS, "this key is missing, so there is no flow to find"))
    };
    let (section, seepage) = case.section().zip(case.seepage()).ok_or_else(missing)?;
    if let Some([x, y]) =
        options.piezometers.iter().find(|&&point| section.slope.material_at(point).is_none())
    {
        return Err(Error::bad_input(format!(
            "the piezometer at x = {x}, y = {y} is not in the soil"
        )));
    }
    let flows = Flows::new(section, seepage, methods::instruction_set()?)
        .map_err(|problem| case.error(problem))?;
    let describe = |(moment, state): (usize, &State)| {
        let unit_weight = flows.water(state).unit_weight;
        let piezometer = |&at: &Point| {
            let head = state.heads.at(at);
            Piezometer { at, head, pore_pressure: unit_weight * (head - at[1]) }
        };
        SeepState {
            time: seepage.times.get(moment).copied(),
            discharge: state.outflow,
            inflow: state.inflow,
            exit_gradient: state.exit_gradient,
            exit: state.exit,
            piezometers: options.piezometers.iter().map(piezometer).collect(),
            water_table: flows.domain.water_table(state),
        }
    };
    let flow = &flows.mean;
    let states: Vec<SeepState> = flow.states.iter().enumerate().map(describe).collect();
    let notes: Vec<_> = warnings::of_import(case)
        .chain(warnings::of_water(section))
        .chain(flows.warnings(section))
        .collect();
    Ok(Seep {
        state: states.last().cloned().ok_or_else(|| Error::fault("the flow has no state"))?,
        status: if flow.is_converged { Status::Converged } else { Status::FlowNotConverged }.name(),
        imbalance: flow.imbalance,
        iterations: flow.iterations,
        steps: flow.steps,
        elements: flows.mesh.elements.len(),
        element_size: flows.mesh.element_size,
        warnings: Vec::new(),
        warning_codes: Vec::new(),
        assumptions: Vec::new(),
        times: if seepage.times.is_empty() { Vec::new() } else { states },
        nets: Arc::new(FlowNets {
            title: case.name().unwrap_or_default().into(),
            section: section.clone(),
            flows,
        }),
    }
    .noting(notes))
}

impl Seep {
    /// The flow net, as an SVG document. A transient flow has one for several of its times.
    pub fn to_svg(&self) -> String {
        self.nets.to_svg()
    }
}
