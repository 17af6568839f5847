//! Where a realisation's water comes from: a flow, or a table that rises.

use std::sync::Arc;

use slipfield_reliability::Trial;
use slipfield_seepage::{Draw, Flow};
use slipfield_slope::{Property, Water};
use slipfield_study::SlopeCase;

use super::event::Event;
use crate::flows::Flows;
use crate::method::SoilView;
use crate::realisation::Realisation;

pub struct Source {
    pub section: SlopeCase,
    pub flows: Option<Flows>,
    /// The instant of the mean flow that is the method's own water.
    pub worst: usize,
    mean_waters: Vec<Arc<Water>>,
}

impl Source {
    pub fn new(section: &SlopeCase, flows: Option<Flows>, worst: usize) -> Self {
        let mean_waters = flows.as_ref().map_or(Vec::new(), |flows| flows.waters(&flows.mean));
        Self { section: section.clone(), flows, worst, mean_waters }
    }

    pub fn own_water(&self) -> Option<&Arc<Water>> {
        self.mean_waters.get(self.worst)
    }

    /// It solves any flow alone.
    pub fn event(
        &self,
        realisation: &Realisation,
        view: Option<&dyn SoilView>,
        trial: Trial,
    ) -> Event {
        let mut event = self.begin(realisation, view, trial);
        if let Some((flows, draw)) =
            self.flows.as_ref().zip(event.draw.as_ref()).filter(|_| event.waters.is_empty())
        {
            let flow = flows.domain.solve(draw, Some(&flows.mean), trial.wants_gradient);
            self.complete(&mut event, flow);
        }
        event
    }

    /// An event that has no waters yet needs the flow of its draw.
    pub fn begin(
        &self,
        realisation: &Realisation,
        view: Option<&dyn SoilView>,
        trial: Trial,
    ) -> Event {
        let mut event = Event {
            trial,
            realisation: realisation.clone(),
            draw: None,
            flow: None,
            waters: Vec::new(),
        };
        let Some(flows) = &self.flows else {
            let risen = self.section.groundwater.drawn.as_ref().zip(realisation.rises.first());
            event.waters = vec![risen.map(|((drawn, mean), rise)| {
                drawn.risen(self.section.slope.surface(), mean + rise).into()
            })];
            return event;
        };
        let is_drawn =
            realisation.materials.iter().any(|soil| soil.list(Property::Permeability).is_some());
        let drawn = view
            .filter(|_| is_drawn)
            .map(|view| view.acting(&flows.mesh, realisation, Property::Permeability));
        if is_drawn || !realisation.rises.is_empty() {
            let permeability = drawn.unwrap_or_else(|| flows.mean_draw.permeability.clone());
            event.draw = Some(Draw { permeability, rises: realisation.rises.clone() });
        } else {
            let others = self.mean_waters.iter().enumerate();
            event.waters = others
                .map(|(instant, water)| (instant != self.worst).then(|| water.clone()))
                .collect();
            event.flow = Some(flows.mean.clone());
        }
        event
    }

    pub fn complete(&self, event: &mut Event, flow: Flow) {
        event.waters = self.flows.iter().flat_map(|flows| flows.waters(&flow)).map(Some).collect();
        event.flow = Some(flow.into());
    }
}
