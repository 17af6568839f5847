//! The picture of the flow in the mean soil.

use std::fmt;

use slipfield_methods::Flows;
use slipfield_report::scene::Scene;
use slipfield_report::{FlowNet, Panel, charts, stack};
use slipfield_seepage::State;
use slipfield_study::SlopeCase;

use crate::scene::plain_cells;

/// The most times of a transient flow that are drawn.
const TIMES_DRAWN: usize = 6;

/// What the picture needs. Flow lines take a while to trace, so none is traced until it is drawn.
pub struct FlowNets {
    pub title: String,
    pub section: SlopeCase,
    pub flows: Flows,
}

impl fmt::Debug for FlowNets {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("FlowNets").finish_non_exhaustive()
    }
}

impl FlowNets {
    pub fn to_svg(&self) -> String {
        let moments = self.flows.mean.states.len();
        let count = moments.min(TIMES_DRAWN);
        let mut documents: Vec<String> =
            (0..count).map(|k| self.net_at(k * (moments - 1) / (count - 1).max(1))).collect();
        documents.extend((moments > 1).then(|| self.histories()));
        stack(&self.title, &documents)
    }

    fn net_at(&self, moment: usize) -> String {
        let Self { title, section, flows } = self;
        let state = &flows.mean.states[moment];
        let net = flows.domain.flow_net(state);
        let mut slope = section.slope.clone();
        slope.conditions.water = Some(flows.water(state));
        let scene = Scene::of_materials(
            slope,
            section.units,
            section.material_names(),
            plain_cells(&flows.mesh),
        );
        let time = flows.seepage.times.get(moment);
        let when = time.map_or("Flow net".into(), |time| format!("At time {time}"));
        let caption = format!(
            "{when}: discharge {:.3e}; equipotentials (red) {:.3} apart, and flow lines (dark blue)",
            state.outflow, net.drop
        );
        let panel = Panel::FlowNet(FlowNet {
            caption,
            equipotentials: &net.equipotentials,
            flow_lines: &net.flow_lines,
        });
        scene.section_svg(if moment == 0 { title } else { "" }, &[panel])
    }

    fn histories(&self) -> String {
        let Flows { seepage, mean, .. } = &self.flows;
        let history = |value: fn(&State) -> f64| {
            let moments = seepage.times.iter().zip(&mean.states);
            moments.map(|(&time, state)| [time, value(state)]).collect()
        };
        charts::in_time(vec![
            (
                "Flow for unit width",
                vec![
                    ("out", history(|state| state.outflow)),
                    ("in", history(|state| state.inflow)),
                ],
            ),
            ("Exit gradient", vec![("", history(|state| state.exit_gradient))]),
        ])
    }
}
