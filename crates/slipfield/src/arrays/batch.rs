//! A caller's rows as a limit state, so that they fill the lanes and the threads as a run's do.

use std::collections::HashMap;

use slipfield_methods::{Finding, Gradient, Realisation, RealisationQueue, StabilityMethod};
use slipfield_model::{Classifier, Sampler};
use slipfield_outcome::Outcome;
use slipfield_reliability::{Input, LimitState, Trial, Trials};
use slipfield_report::scene::Mechanism;

use super::soils::GivenSoils;
use super::solved::SolveOptions;
use super::values::Values;

pub enum Rows<'a> {
    Soils(GivenSoils<'a>),
    Normals(Values<'a>, &'a Sampler),
}

impl Rows<'_> {
    pub fn count(&self) -> usize {
        match self {
            Self::Soils(soils) => soils.count,
            Self::Normals(normals, _) => normals.shape().0,
        }
    }

    pub fn check_values(&self) -> Result<(), crate::Error> {
        match self {
            Self::Soils(soils) => soils.check_values(),
            Self::Normals(normals, _) => normals.check_values("normals", |_, _| None),
        }
    }

    /// The name and the width of each array of the gradient.
    pub fn gradient_shapes(&self, elements: usize) -> Vec<(&'static str, usize)> {
        match self {
            Self::Soils(soils) => soils
                .differentiated()
                .into_iter()
                .map(|property| (property.key(), elements))
                .collect(),
            Self::Normals(_, sampler) => vec![("normals", sampler.dimension())],
        }
    }

    /// One row's gradient, in the order of [`Self::gradient_shapes`].
    fn gradients(
        &self,
        row: usize,
        fs: f64,
        model_factor: f64,
        gradient: &Gradient,
    ) -> Vec<Vec<f32>> {
        match self {
            Self::Soils(soils) => soils
                .differentiated()
                .into_iter()
                .map(|property| soils.by_element(row, gradient, property))
                .collect(),
            Self::Normals(normals, sampler) => {
                let mut inputs = Vec::new();
                normals.read(row, &mut inputs);
                vec![sampler.pull_back(&inputs, fs, model_factor, gradient)]
            }
        }
    }
}

pub struct Batch<'a, 'rows> {
    pub method: &'a dyn StabilityMethod,
    pub classifier: Classifier,
    pub rows: &'a Rows<'rows>,
    pub options: SolveOptions,
}

/// What was found in one row.
pub struct Row {
    pub outcome: Outcome,
    /// Each array of the gradient; empty if there is none.
    pub gradients: Vec<Vec<f32>>,
    pub mechanism: Option<Mechanism>,
}

impl LimitState for Batch<'_, '_> {
    type Outcome = Row;

    /// A trial's id is its row, and it draws nothing.
    fn inputs(&self) -> &[Input] {
        &[]
    }

    fn evaluate(&self, trials: &mut dyn Trials<Row>) {
        let realisation = match self.rows {
            Rows::Soils(soils) => soils.blank(),
            Rows::Normals(_, sampler) => sampler.blank(),
        };
        let mut feed = Feed {
            batch: self,
            trials,
            realisation,
            values: Vec::new(),
            scratch: Vec::new(),
            open: HashMap::new(),
        };
        // Whatever could go wrong here has already done so when the model was set up.
        self.method.drain(&mut feed).ok();
    }
}

struct Feed<'a, 'rows> {
    batch: &'a Batch<'a, 'rows>,
    trials: &'a mut dyn Trials<Row>,
    realisation: Realisation,
    values: Vec<f32>,
    scratch: Vec<f32>,
    /// Each unfinished row's model factor, and its count of clipped values.
    open: HashMap<u64, (f64, u32)>,
}

impl RealisationQueue for Feed<'_, '_> {
    fn next(&mut self) -> Option<(Trial, &Realisation)> {
        let id = self.trials.next(&mut [])?.id;
        match self.batch.rows {
            Rows::Soils(soils) => soils.fill(id as usize, &mut self.values, &mut self.realisation),
            Rows::Normals(normals, sampler) => {
                normals.read(id as usize, &mut self.values);
                sampler.fill(&self.values, &mut self.scratch, &mut self.realisation);
            }
        }
        let Realisation { model_factor, clipped, .. } = self.realisation;
        self.open.insert(id, (model_factor, clipped));
        let SolveOptions { gradient: wants_gradient, screen_above, .. } = self.batch.options;
        let safe_above = screen_above.map(|limit| limit / model_factor);
        Some((Trial { safe_above, wants_gradient, ..Trial::new(id) }, &self.realisation))
    }

    fn finish(&mut self, id: u64, finding: Finding) {
        let Some((model_factor, clipped)) = self.open.remove(&id) else { return };
        let Batch { rows, classifier, options, .. } = self.batch;
        let gradients = finding
            .gradient
            .as_ref()
            .map(|gradient| rows.gradients(id as usize, finding.fs, model_factor, gradient));
        let row = Row {
            outcome: classifier.outcome(&finding, model_factor, clipped),
            gradients: gradients.unwrap_or_default(),
            mechanism: finding.mechanism.filter(|_| options.mechanisms).map(|found| Mechanism {
                velocity: found.velocity,
                dissipation: found.dissipation,
            }),
        };
        self.trials.finish(id, row);
    }

    fn is_cancelled(&self) -> bool {
        self.trials.is_cancelled()
    }
}
