//! What an estimator asks of a model: standard normals in, a factor of safety out.

use crate::Plane;

/// A group of standard normals with its own random stream, such as one property's field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Input {
    /// The key of the stream. Inputs with the same key draw the same numbers, whatever their
    /// dimension.
    pub stream: u64,
    /// The number of normals.
    pub dimension: usize,
}

/// One request for a factor of safety, at one point in the space of the normals.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Trial {
    /// A number that is unique within an estimate, and the same each time the estimate is made.
    pub id: u64,
    /// If the factor of safety is above this, its value is not needed.
    pub safe_above: Option<f64>,
    /// The likelihood ratio: the true density of the trial's normals, over the density that they
    /// were drawn from.
    pub weight: f64,
    /// Whether the outcome should come with its [`Plane`].
    pub wants_gradient: bool,
    /// Whether no count of failures rests on the trial, so that a model may give up early.
    pub is_rough: bool,
}

impl Trial {
    /// A trial to be solved in full, with a weight of one and no gradient.
    pub fn new(id: u64) -> Self {
        Self { id, safe_above: None, weight: 1.0, wants_gradient: false, is_rough: false }
    }
}

/// One thread's source of trials, and the place for their outcomes.
pub trait Trials<Outcome> {
    /// Writes the next trial's normals, input by input. After `None` there may be more once
    /// another outcome has come in.
    fn next(&mut self, normals: &mut [f32]) -> Option<Trial>;
    /// Takes the outcome of a trial. Outcomes may come in any order.
    fn finish(&mut self, id: u64, outcome: Outcome);
    /// Whether to abandon the unfinished trials.
    fn is_cancelled(&self) -> bool;
}

/// A model of failure. It pulls trials, so that it can work on several at once.
pub trait LimitState: Sync {
    /// The result of one trial.
    type Outcome: Send;

    /// The normals that a trial takes.
    fn inputs(&self) -> &[Input];

    /// Solves trials until there is none to start and none unfinished.
    fn evaluate(&self, trials: &mut dyn Trials<Self::Outcome>);

    /// The number of normals in all.
    fn dimension(&self) -> usize {
        self.inputs().iter().map(|input| input.dimension).sum()
    }
}

/// An outcome with a factor of safety. Failure is a value below one.
pub trait Safety {
    /// The factor of safety, or NaN if it is only known to be above the trial's limit.
    fn fs(&self) -> f64;
}

impl Safety for f64 {
    fn fs(&self) -> f64 {
        *self
    }
}

/// An outcome that can tell where the limit state lies.
pub trait Linearised: Safety {
    /// The tangent plane of the limit state. `None` if the trial did not ask for it, or there is no
    /// gradient.
    fn into_plane(self) -> Option<Plane>;
}
