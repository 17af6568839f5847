//! One trial of a pilot: fresh normals, spread wide or moved toward failure.

use std::sync::Arc;

use crate::streams::{PILOT_STREAM, stream_key};
use crate::{Input, Plane, draw};

/// The rule for the normals of one trial of a pilot.
#[derive(Debug, Clone, PartialEq)]
pub struct Placement {
    pub(crate) seed: u64,
    pub(crate) index: u64,
    pub(crate) at: Place,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Place {
    /// About the origin, with this standard deviation.
    Spread(f32),
    /// About the point of a plane that is nearest to the origin.
    Around(Arc<Plane>),
    /// At this height along a plane's direction.
    Onto { plane: Arc<Plane>, height: f64 },
}

impl Placement {
    /// Writes the trial's normals, for the inputs of the model that the pilot ran on.
    pub fn fill(&self, inputs: &[Input], normals: &mut [f32]) {
        self.draw(inputs, normals);
        match &self.at {
            Place::Spread(spread) => normals.iter_mut().for_each(|normal| *normal *= spread),
            Place::Around(plane) => plane.lift(normals, plane.height_of(normals) + plane.distance),
            Place::Onto { plane, height } => plane.lift(normals, *height),
        }
    }

    /// The trial's normals for a finer model, whose `inputs` extend the `first` ones on which the
    /// pilot ran.
    pub fn carried(&self, first: &[Input], inputs: &[Input]) -> Vec<f32> {
        let blank = |inputs: &[Input]| vec![0.0; inputs.iter().map(|input| input.dimension).sum()];
        let mut placed = blank(first);
        let mut normals = blank(inputs);
        self.fill(first, &mut placed);
        self.draw(inputs, &mut normals);
        crate::streams::carry(first, &placed, inputs, &mut normals);
        normals
    }

    /// Draws from the pilot's own streams. The weights are right only if no draw of the pilot comes
    /// again in the sample.
    fn draw(&self, inputs: &[Input], normals: &mut [f32]) {
        draw(inputs, stream_key(&[self.seed, PILOT_STREAM]), self.index, normals);
    }
}
