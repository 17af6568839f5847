//! Random values that belong together: one material's properties, or a formula's variables.

use slipfield_field::{Correlation, FieldError, GaussianField, Generator, Mixing};
use slipfield_slope::Point;

use crate::study::spec::Variable;

pub struct Member {
    /// Its path in the study.
    pub name: String,
    pub stream: u64,
    pub variable: Variable,
    /// A value outside this range is moved to its edge, and counted.
    pub range: [f64; 2],
}

/// Where a field is averaged.
pub enum Support {
    /// Nowhere: each member is one variable.
    Everywhere,
    Polygons(Vec<Vec<Point>>, Correlation, Generator),
    Lines(Vec<[Point; 2]>, Correlation),
}

/// What the model's inputs mean.
enum Source {
    /// Standard normals, for this field.
    Normals(GaussianField),
    /// Each average's own distance from its mean, in standard deviations at a point, as the moment
    /// methods give it. These averages have this covariance.
    Deviations(Vec<Vec<f64>>),
}

pub struct RandomSet {
    pub members: Vec<Member>,
    mixing: Mixing,
    source: Source,
    /// Values per member.
    size: usize,
}

impl RandomSet {
    pub fn new(
        members: Vec<Member>,
        mixing: Mixing,
        support: &Support,
        by_moments: bool,
    ) -> Result<Self, FieldError> {
        let (size, source) = match support {
            Support::Everywhere if by_moments => (1, Source::Deviations(vec![vec![1.0]])),
            Support::Everywhere => (1, Source::Normals(GaussianField::uniform())),
            Support::Lines(lines, correlation) if by_moments => {
                (lines.len(), Source::Deviations(correlation.between_lines(lines)))
            }
            Support::Lines(lines, correlation) => {
                (lines.len(), Source::Normals(GaussianField::along(lines, correlation)?))
            }
            Support::Polygons(regions, correlation, generator) => (
                regions.len(),
                Source::Normals(GaussianField::new(regions, correlation, *generator)?),
            ),
        };
        Ok(Self { members, mixing, source, size })
    }

    /// Inputs per member.
    pub fn dimension(&self) -> usize {
        match &self.source {
            Source::Normals(field) => field.dimension(),
            Source::Deviations(_) => self.size,
        }
    }

    /// Between two of the set's inputs, when they are deviations.
    pub fn covariance(&self, a: usize, b: usize) -> f64 {
        let Source::Deviations(between_places) = &self.source else { return f64::from(a == b) };
        let between_members: f64 = self
            .mixing
            .row(a / self.size)
            .iter()
            .zip(self.mixing.row(b / self.size))
            .map(|(a, b)| a * b)
            .sum();
        between_members * between_places[a % self.size][b % self.size]
    }

    /// Writes one list per member, and gives the number of values that were out of range.
    pub fn sample(&self, inputs: &[f32], scratch: &mut Vec<f32>, lists: &mut Vec<Vec<f32>>) -> u32 {
        lists.resize_with(self.members.len(), || vec![0.0; self.size]);
        for ((list, own), Member { variable, .. }) in
            lists.iter_mut().zip(inputs.chunks(self.dimension())).zip(&self.members)
        {
            match &self.source {
                Source::Normals(field) => field.sample(own, scratch, list),
                Source::Deviations(_) => list.iter_mut().zip(own).for_each(|(value, &by)| {
                    *value = (variable.mean + variable.sd * f64::from(by)) as f32
                }),
            }
        }
        if let Source::Normals(_) = self.source {
            self.mixing.apply(lists);
            lists
                .iter_mut()
                .zip(&self.members)
                .for_each(|(list, member)| member.variable.distribution.transform(list));
        }
        let mut clipped = 0;
        for (list, member) in lists.iter_mut().zip(&self.members) {
            let [least, most] = member.range.map(|limit| limit as f32);
            for value in list {
                clipped += u32::from(*value < least) + u32::from(*value > most);
                *value = value.max(least).min(most);
            }
        }
        clipped
    }

    /// Each member's value in full precision, for a set with no field.
    pub fn scalars(&self, inputs: &[f32]) -> impl Iterator<Item = f64> {
        self.members.iter().enumerate().map(move |(index, Member { variable, .. })| {
            match self.source {
                Source::Normals(_) => variable.distribution.value_at(
                    self.mixing
                        .row(index)
                        .iter()
                        .zip(inputs)
                        .map(|(weight, &z)| weight * f64::from(z))
                        .sum(),
                ),
                Source::Deviations(_) => variable.mean + variable.sd * f64::from(inputs[index]),
            }
        })
    }
}
