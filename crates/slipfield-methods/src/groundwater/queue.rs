//! Stands between a queue of realisations and a stability method. Flows are solved in their own lanes,
//! as the method asks for more.

use std::collections::{HashMap, VecDeque};

use slipfield_lanes::{Lanes, Queue, Task};
use slipfield_reliability::Trial;
use slipfield_seepage::{Draw, Flow, FlowBatch};

use super::event::Event;
use super::source::Source;
use crate::finding::Finding;
use crate::method::{RealisationQueue, SoilView};
use crate::realisation::Realisation;

pub struct FlowQueue<'a> {
    flow_source: FlowSource<'a>,
    lanes: Option<Lanes<FlowBatch<'a>>>,
    /// The instant that was last handed out.
    current: Option<Realisation>,
    /// For each instant that the method holds, its trial's id and its place.
    instants: HashMap<u64, (u64, usize)>,
    handed_out: u64,
}

/// The queue as the flows' lanes see it.
struct FlowSource<'a> {
    source: &'a Source,
    view: Option<&'a dyn SoilView>,
    upstream: &'a mut dyn RealisationQueue,
    /// By the trial's id, with the findings that have come in and their places.
    events: HashMap<u64, (Event, Vec<(usize, Finding)>)>,
    /// Instants whose water is known.
    ready: VecDeque<(u64, usize)>,
}

impl<'a> FlowQueue<'a> {
    pub fn new(
        source: &'a Source,
        view: Option<&'a dyn SoilView>,
        upstream: &'a mut dyn RealisationQueue,
    ) -> Self {
        Self {
            flow_source: FlowSource {
                source,
                view,
                upstream,
                events: HashMap::new(),
                ready: VecDeque::new(),
            },
            lanes: source.flows.as_ref().map(|flows| {
                Lanes::new(FlowBatch::new(&flows.domain, &flows.mean), &Draw::default())
            }),
            current: None,
            instants: HashMap::new(),
            handed_out: 0,
        }
    }
}

impl RealisationQueue for FlowQueue<'_> {
    fn next(&mut self) -> Option<(Trial, &Realisation)> {
        let flow_source = &mut self.flow_source;
        match &mut self.lanes {
            Some(lanes) => while flow_source.ready.is_empty() && lanes.step(flow_source) {},
            None => drop(flow_source.next(&mut Draw::default())),
        }
        let (id, instant) = flow_source.ready.pop_front()?;
        let (event, _) = flow_source.events.get(&id)?;
        self.handed_out += 1;
        self.instants.insert(self.handed_out, (id, instant));
        // The verdict on a flow that did not converge rests on its FS alone.
        let is_sound = event.flow.as_ref().is_none_or(|flow| flow.is_converged);
        let trial = Trial {
            id: self.handed_out,
            safe_above: event.trial.safe_above.filter(|_| is_sound),
            ..event.trial
        };
        Some((trial, self.current.insert(event.at(instant))))
    }

    fn finish(&mut self, id: u64, finding: Finding) {
        let FlowSource { source, view, upstream, events, .. } = &mut self.flow_source;
        let Some((id, instant)) = self.instants.remove(&id) else { return };
        let Some((event, mut findings)) = events.remove(&id) else { return };
        findings.push((instant, finding));
        if findings.len() < event.waters.len() {
            events.insert(id, (event, findings));
            return;
        }
        findings.sort_by_key(|&(instant, _)| instant);
        let findings = findings.into_iter().map(|(_, finding)| finding).collect();
        upstream.finish(id, event.conclude(findings, source.flows.as_ref(), *view));
    }

    fn is_cancelled(&self) -> bool {
        self.flow_source.is_cancelled()
    }
}

impl Queue<Draw, Flow> for FlowSource<'_> {
    /// A realisation that needs no flow of its own is ready at once, and gives none.
    fn next(&mut self, draw: &mut Draw) -> Option<Task> {
        let (trial, realisation) = self.upstream.next()?;
        let event = self.source.begin(realisation, self.view, trial);
        self.ready.extend((0..event.waters.len()).map(|instant| (trial.id, instant)));
        let own = event.draw.clone();
        self.events.insert(trial.id, (event, Vec::new()));
        *draw = own?;
        Some(Task { wants_gradient: trial.wants_gradient, ..Task::new(trial.id) })
    }

    fn finish(&mut self, id: u64, flow: Flow) {
        let Some((event, _)) = self.events.get_mut(&id) else { return };
        self.source.complete(event, flow);
        self.ready.extend((0..event.waters.len()).map(|instant| (id, instant)));
    }

    fn is_cancelled(&self) -> bool {
        self.upstream.is_cancelled()
    }
}
