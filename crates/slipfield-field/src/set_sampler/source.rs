//! The generator that turns a set's inputs into Gaussian averages, chosen by the kind of cells and
//! by whether there are observations.

use super::Inputs;
use crate::cokriging::Cokriging;
use crate::{Cells, Field, FieldError, GaussianField, Mixing, Prisms, RandomSet};

pub enum Source {
    /// Each member is drawn from this field, and the members are then cross-correlated.
    Normals(GaussianField),
    /// Fields that are conditioned on observations, and are already cross-correlated.
    Conditioned(Cokriging),
    /// The inputs pass through unchanged, and the cells' averages have this covariance matrix.
    Deviations(Vec<Vec<f64>>),
}

impl Source {
    /// Refuses a field that passes the limits on size, without building it.
    pub fn check(set: &RandomSet, cells: Option<&Cells>) -> Result<(), FieldError> {
        let Some((field, cells)) = set.field.as_ref().zip(cells) else { return Ok(()) };
        match (cells, &field.observations) {
            (Cells::Lines(_), _) => Ok(()),
            (Cells::Polygons(regions), Some(observed)) => {
                Cokriging::check(regions.len(), &set.mixing, set.members.len(), observed.len())
            }
            (Cells::Polygons(regions), None) => {
                GaussianField::check(regions, &field.correlation, field.generator)
            }
            (Cells::Prisms(prisms), _) => {
                GaussianField::dimension_in_prisms(field, prisms).map(drop)
            }
        }
    }

    pub fn new(set: &RandomSet, cells: Option<&Cells>, inputs: Inputs) -> Result<Self, FieldError> {
        let Some((field, cells)) = set.field.as_ref().zip(cells) else {
            return Ok(match inputs {
                Inputs::Deviations => Self::Deviations(vec![vec![1.0]]),
                Inputs::Normals => Self::Normals(GaussianField::uniform()),
            });
        };
        let Field { correlation, generator, observations, .. } = field;
        match (cells, observations) {
            (Cells::Lines(lines), _) => match inputs {
                Inputs::Deviations => Ok(Self::Deviations(correlation.between_lines(lines))),
                Inputs::Normals => GaussianField::along(lines, correlation).map(Self::Normals),
            },
            (Cells::Polygons(regions), Some(observed)) => {
                Cokriging::new(regions, correlation, &set.mixing, set.members.len(), observed)
                    .map(Self::Conditioned)
            }
            (Cells::Polygons(regions), None) => {
                GaussianField::new(regions, correlation, *generator).map(Self::Normals)
            }
            (Cells::Prisms(prisms), _) => Self::in_prisms(field, &[prisms], prisms),
        }
    }

    /// Averages over `prisms`, of a subdivision that is fine enough for each of the `meshes`.
    pub fn in_prisms(
        field: &Field,
        meshes: &[&Prisms],
        prisms: &Prisms,
    ) -> Result<Self, FieldError> {
        GaussianField::in_prisms(field, meshes, prisms).map(Self::Normals)
    }

    /// The number of inputs to each member, if the source gives values for so many `cells`.
    pub fn dimension(&self, cells: usize) -> usize {
        match self {
            Self::Normals(field) => field.dimension(),
            Self::Conditioned(_) | Self::Deviations(_) => cells,
        }
    }

    /// Fills one list for each member. Each list must already have an entry for each cell.
    pub fn draw(
        &self,
        mixing: &Mixing,
        inputs: &[f32],
        scratch: &mut Vec<f32>,
        lists: &mut [Vec<f32>],
    ) {
        let dimension = self.dimension(lists.first().map_or(1, Vec::len));
        let by_member = lists.iter_mut().zip(inputs.chunks(dimension));
        match self {
            Self::Normals(field) => {
                by_member.for_each(|(list, own)| field.sample(own, scratch, list));
                mixing.apply(lists);
            }
            Self::Conditioned(fields) => fields.sample(inputs, lists),
            Self::Deviations(_) => by_member.for_each(|(list, own)| list.copy_from_slice(own)),
        }
    }

    /// The transpose of the derivative of [`Self::draw`].
    pub fn pull_back(&self, mixing: &Mixing, mut lists: Vec<Vec<f32>>, by_input: &mut [f32]) {
        match self {
            Self::Normals(field) => {
                mixing.pull_back(&mut lists);
                let by_member = by_input.chunks_mut(field.dimension());
                lists.iter().zip(by_member).for_each(|(list, own)| field.pull_back(list, own));
            }
            Self::Conditioned(fields) => fields.pull_back(&lists, by_input),
            Self::Deviations(_) => by_input.copy_from_slice(&lists.concat()),
        }
    }
}
