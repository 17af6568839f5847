//! Random values that belong together: one material's properties, or a formula's variables.

use slipfield_field::{Correlation, FieldError, GaussianField, Generator, Mixing, Observation};
use slipfield_slope::Point;

use super::conditioned::Conditioned;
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
    /// Polygons, given observations whose `field` is a member.
    Observed(Vec<Vec<Point>>, Correlation, Vec<Observation>),
}

/// What the model's inputs mean.
enum Source {
    /// Standard normals, for this field.
    Normals(GaussianField),
    /// Standard normals, for these fields, which are already mixed.
    Conditioned(Conditioned),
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
            Support::Observed(regions, correlation, observations) => (
                regions.len(),
                Source::Conditioned(Conditioned::new(
                    regions,
                    correlation,
                    &mixing,
                    members.len(),
                    observations,
                )?),
            ),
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
            Source::Conditioned(_) | Source::Deviations(_) => self.size,
        }
    }

    /// Between two of the set's inputs, when they are deviations.
    pub fn covariance(&self, a: usize, b: usize) -> f64 {
        let Source::Deviations(between_places) = &self.source else { return f64::from(a == b) };
        self.mixing.correlation(a / self.size, b / self.size)
            * between_places[a % self.size][b % self.size]
    }

    /// Writes one list per member, and gives the number of values that were out of range.
    pub fn sample(&self, inputs: &[f32], scratch: &mut Vec<f32>, lists: &mut Vec<Vec<f32>>) -> u32 {
        lists.resize_with(self.members.len(), || vec![0.0; self.size]);
        for ((list, own), Member { variable, .. }) in
            lists.iter_mut().zip(inputs.chunks(self.dimension())).zip(&self.members)
        {
            match &self.source {
                Source::Normals(field) => field.sample(own, scratch, list),
                Source::Conditioned(_) => {}
                Source::Deviations(_) => list.iter_mut().zip(own).for_each(|(value, &by)| {
                    *value = (variable.mean + variable.sd * f64::from(by)) as f32
                }),
            }
        }
        match &self.source {
            Source::Normals(_) => self.mixing.apply(lists),
            Source::Conditioned(fields) => fields.sample(inputs, lists),
            Source::Deviations(_) => {}
        }
        if !matches!(self.source, Source::Deviations(_)) {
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

    pub fn is_conditioned(&self) -> bool {
        matches!(self.source, Source::Conditioned(_))
    }

    /// The mean and the standard deviation of each of a member's values: conditional where there
    /// are observations, and otherwise those at a point.
    pub fn moments(&self, member: usize) -> Vec<[f32; 2]> {
        const GAUSS_HERMITE: [(f32, f32); 5] = [
            (-2.85697, 0.011_257_4),
            (-1.355_626, 0.222_076),
            (0.0, 0.533_333_2),
            (1.355_626, 0.222_076),
            (2.85697, 0.011_257_4),
        ];
        let variable = &self.members[member].variable;
        let Source::Conditioned(fields) = &self.source else {
            return vec![[variable.mean as f32, variable.sd as f32]; self.size];
        };
        let transformed = |[centre, spread]: [f32; 2]| {
            let mut values = GAUSS_HERMITE.map(|(node, _)| centre + spread * node);
            variable.distribution.transform(&mut values);
            let about = |mean: f32, power: i32| {
                values
                    .iter()
                    .zip(GAUSS_HERMITE)
                    .map(|(value, (_, weight))| weight * (value - mean).powi(power))
                    .sum::<f32>()
            };
            [about(0.0, 1), about(about(0.0, 1), 2).sqrt()]
        };
        fields.moments(member).into_iter().map(transformed).collect()
    }

    /// Each member's value in full precision, for a set with no field.
    pub fn scalars(&self, inputs: &[f32]) -> impl Iterator<Item = f64> {
        self.members.iter().enumerate().map(move |(index, Member { variable, .. })| {
            match self.source {
                Source::Normals(_) | Source::Conditioned(_) => variable.distribution.value_at(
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
