//! A random set on given cells: from a trial's inputs to a value of each member in each cell.

mod source;
mod transfer;

use std::sync::Arc;

use crate::cokriging::Cokriging;
use crate::downscaling::Downscaling;
use crate::resampling::Resampling;
use crate::{Cells, FieldError, Member, Mixing, Moments, Point, RandomSet};
use source::Source;

/// What a trial's inputs mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Inputs {
    /// Independent standard normals.
    Normals,
    /// Each value's own distance from its mean, in standard deviations at a point, as the moment
    /// methods give it.
    Deviations,
}

/// Draws realisations of one [`RandomSet`] on given cells. Clones share the costly factors.
#[derive(Clone)]
pub struct SetSampler {
    members: Vec<Member>,
    mixing: Mixing,
    source: Arc<Source>,
    /// How many cells the source gives values for.
    size: usize,
    /// The averaging from the source's cells onto those that are wanted, if they differ.
    resampling: Option<Arc<Resampling>>,
    /// The downscaling that replaces `resampling` if the cells that are wanted are the finer.
    downscaling: Option<Arc<Downscaling>>,
    /// If other sets share the field, the indices of this set's cells, and the number of cells in
    /// all.
    own_cells: Option<(Arc<[usize]>, usize)>,
}

impl SetSampler {
    /// Refuses a field that passes the limits on size, without building it.
    pub fn check(set: &RandomSet, cells: Option<&Cells>) -> Result<(), FieldError> {
        Source::check(set, cells)
    }

    /// A sampler for a set on some cells. Without a field, or without cells, each member is one
    /// variable. Only such variables, and averages along lines, can be given as
    /// [`Inputs::Deviations`].
    pub fn new(set: &RandomSet, cells: Option<&Cells>, inputs: Inputs) -> Result<Self, FieldError> {
        let size = cells.filter(|_| set.field.is_some()).map_or(1, Cells::count);
        Ok(Self::from_source(set, size, Source::new(set, cells, inputs)?))
    }

    fn from_source(set: &RandomSet, size: usize, source: Source) -> Self {
        Self {
            members: set.members.clone(),
            mixing: set.mixing.clone(),
            source: source.into(),
            size,
            resampling: None,
            downscaling: None,
            own_cells: None,
        }
    }

    /// Restricts the sampler to the cells whose indices in `of` are `own`, in that order.
    pub fn only(self, own: Vec<usize>, of: &Cells) -> Self {
        Self { own_cells: Some((own.into(), of.count())), ..self }
    }

    /// The number of inputs to each member.
    pub fn dimension(&self) -> usize {
        self.source_dimension()
            + self.downscaling.as_ref().map_or(0, |downscaling| downscaling.dimension())
    }

    fn source_dimension(&self) -> usize {
        self.source.dimension(self.size)
    }

    /// The covariance between two of the set's inputs.
    pub fn covariance(&self, a: usize, b: usize) -> f64 {
        let Source::Deviations(between_cells) = &*self.source else { return f64::from(a == b) };
        self.mixing.correlation(a / self.size, b / self.size)
            * between_cells[a % self.size][b % self.size]
    }

    /// Writes one list of values for each member, and returns how many were out of range. `scratch`
    /// is working memory, to be reused between calls.
    pub fn sample(&self, inputs: &[f32], scratch: &mut Vec<f32>, lists: &mut Vec<Vec<f32>>) -> u32 {
        self.standardised(inputs, scratch, lists);
        for (list, Member { variable, .. }) in lists.iter_mut().zip(&self.members) {
            if let Source::Deviations(_) = *self.source {
                list.iter_mut()
                    .for_each(|by| *by = (variable.mean + variable.sd * f64::from(*by)) as f32);
            } else {
                variable.distribution.transform(list);
            }
        }
        lists.iter_mut().zip(&self.members).map(|(list, member)| clip(list, member.range)).sum()
    }

    /// The chain rule through [`Self::sample`], which turns a result's derivatives by the members'
    /// values into its derivatives by the inputs.
    pub fn pull_back(&self, inputs: &[f32], by_value: &[Vec<f32>], by_input: &mut [f32]) {
        let mut lists = Vec::new();
        self.standardised(inputs, &mut Vec::new(), &mut lists);
        for ((list, rates), member) in lists.iter_mut().zip(by_value).zip(&self.members) {
            let distribution = &member.variable.distribution;
            let [least, most] = member.range;
            let mut values = list.clone();
            distribution.transform(&mut values);
            for ((z, rate), value) in list.iter_mut().zip(rates).zip(values) {
                *z = rate
                    * match *self.source {
                        Source::Deviations(_) => member.variable.sd as f32,
                        _ if (least..=most).contains(&value.into()) => distribution.rate_at(*z),
                        _ => 0.0,
                    };
            }
            if let Some((own, count)) = &self.own_cells {
                let mut all = vec![0.0; *count];
                own.iter().zip(&*list).for_each(|(&cell, rate)| all[cell] = *rate);
                *list = all;
            }
            if let Some(resampling) = &self.resampling {
                *list = resampling.pull_back(list, self.size);
            }
        }
        let Some(downscaling) = &self.downscaling else {
            return self.source.pull_back(&self.mixing, lists, by_input);
        };
        let (by_coarse, mut by_drawn): (Vec<_>, Vec<_>) =
            lists.iter().map(|list| downscaling.pull_back(list)).unzip();
        let first = self.source_dimension();
        let mut by_source = vec![0.0; first * self.members.len()];
        self.source.pull_back(&self.mixing, by_coarse, &mut by_source);
        self.mixing.pull_back(&mut by_drawn);
        for ((own, by_source), by_drawn) in
            by_input.chunks_mut(self.dimension()).zip(by_source.chunks(first)).zip(by_drawn)
        {
            own[..first].copy_from_slice(by_source);
            downscaling.pull_back_to_normals(&by_drawn, &mut own[first..]);
        }
    }

    /// The moments of a member's value in each cell. They are conditional if there are
    /// observations, and otherwise those at a point.
    pub fn moments(&self, member: usize) -> Vec<Moments> {
        let variable = &self.members[member].variable;
        let all = match &*self.source {
            Source::Conditioned(fields) => fields
                .moments(member)
                .into_iter()
                .map(|normal| variable.moments_given(normal))
                .collect(),
            _ => vec![Moments { mean: variable.mean as f32, sd: variable.sd as f32 }; self.size],
        };
        self.own_cells
            .as_ref()
            .map_or(all.clone(), |(own, _)| own.iter().map(|&cell| all[cell]).collect())
    }

    /// Each member's expected value at each of the `points`, given the set's observations. `None`
    /// if the set has none.
    pub fn conditional_means(
        set: &RandomSet,
        points: &[Point],
    ) -> Result<Option<Vec<Vec<f32>>>, FieldError> {
        let Some((field, observed)) =
            set.field.as_ref().and_then(|field| Some((field, field.observations.as_ref()?)))
        else {
            return Ok(None);
        };
        let normals = Cokriging::at_points(
            points,
            &field.correlation,
            &set.mixing,
            set.members.len(),
            observed,
        )?;
        let of_member = |(normals, member): (Vec<Moments>, &Member)| {
            let mut means: Vec<f32> = normals
                .into_iter()
                .map(|normal| member.variable.moments_given(normal).mean)
                .collect();
            clip(&mut means, member.range);
            means
        };
        Ok(Some(normals.into_iter().zip(&set.members).map(of_member).collect()))
    }

    /// Each member's value in full precision, for a set with no field.
    pub fn scalars(&self, inputs: &[f32]) -> impl Iterator<Item = f64> {
        self.members.iter().enumerate().map(move |(index, Member { variable, .. })| {
            if let Source::Deviations(_) = *self.source {
                return variable.mean + variable.sd * f64::from(inputs[index]);
            }
            let mixed =
                self.mixing.row(index).iter().zip(inputs).map(|(weight, &z)| weight * f64::from(z));
            variable.distribution.value_at(mixed.sum())
        })
    }

    /// Each member's Gaussian averages, or its deviations. Averaging always comes before the transform.
    fn standardised(&self, inputs: &[f32], scratch: &mut Vec<f32>, lists: &mut Vec<Vec<f32>>) {
        if let Some(downscaling) = &self.downscaling {
            let by_member =
                || inputs.chunks(self.dimension()).map(|own| own.split_at(self.source_dimension()));
            let of_source: Vec<f32> = by_member().flat_map(|own| own.0).copied().collect();
            self.draw_source(&of_source, scratch, lists);
            let mut drawn: Vec<Vec<f32>> =
                by_member().map(|own| downscaling.draw(own.1, scratch)).collect();
            self.mixing.apply(&mut drawn);
            lists
                .iter_mut()
                .zip(drawn)
                .for_each(|(list, drawn)| *list = downscaling.apply(list, &drawn));
        } else {
            self.draw_source(inputs, scratch, lists);
        }
        if let Some((own, _)) = &self.own_cells {
            lists.iter_mut().for_each(|list| *list = own.iter().map(|&cell| list[cell]).collect());
        }
    }

    fn draw_source(&self, inputs: &[f32], scratch: &mut Vec<f32>, lists: &mut Vec<Vec<f32>>) {
        lists.resize_with(self.members.len(), Vec::new);
        lists.iter_mut().for_each(|list| list.resize(self.size, 0.0));
        self.source.draw(&self.mixing, inputs, scratch, lists);
        if let Some(resampling) = &self.resampling {
            lists.iter_mut().for_each(|list| *list = resampling.apply(list));
        }
    }
}

/// Moves values that are out of range to its ends, and returns how many there were.
fn clip(values: &mut [f32], range: [f64; 2]) -> u32 {
    let [least, most] = range.map(|limit| limit as f32);
    let mut clipped = 0;
    for value in values {
        clipped += u32::from(*value < least) + u32::from(*value > most);
        *value = value.max(least).min(most);
    }
    clipped
}
