//! A material's properties given its observations. Properties that are correlated are kriged
//! together, so that measuring one informs the others.

use crate::conditioning::{self, ConditionedFields};
use crate::{Correlation, FieldError, Mixing, Moments, Observation, Point};

/// A correlation smaller than this counts as zero.
const ROUNDING: f64 = 1e-12;

pub struct Cokriging {
    groups: Vec<Group>,
}

/// Members that are correlated with one another, and their fields.
struct Group {
    members: Vec<usize>,
    fields: ConditionedFields,
}

/// Sorts the members into groups that are independent of one another.
fn groups(mixing: &Mixing, members: usize) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for member in 0..members {
        let (linked, apart): (Vec<_>, _) = groups.into_iter().partition(|group| {
            group.iter().any(|&other| mixing.correlation(member, other).abs() > ROUNDING)
        });
        groups = apart;
        groups.push([linked.concat(), vec![member]].concat());
    }
    groups
}

/// The correlations within a group, and its observations, with its members numbered from zero.
fn of_group(
    group: &[usize],
    mixing: &Mixing,
    observations: &[Observation],
) -> (Vec<Vec<f64>>, Vec<Observation>) {
    let between =
        group.iter().map(|&a| group.iter().map(|&b| mixing.correlation(a, b)).collect()).collect();
    let own = |observed: &Observation| {
        Some(Observation {
            field: group.iter().position(|&member| member == observed.field)?,
            ..*observed
        })
    };
    (between, observations.iter().filter_map(own).collect())
}

impl Cokriging {
    /// The conditional moments of each member's Gaussian field at each of the `points`.
    pub fn at_points(
        points: &[Point],
        correlation: &Correlation,
        mixing: &Mixing,
        members: usize,
        observations: &[Observation],
    ) -> Result<Vec<Vec<Moments>>, FieldError> {
        let mut by_member = vec![Vec::new(); members];
        for group in groups(mixing, members) {
            let (between, observed) = of_group(&group, mixing, observations);
            let moments = conditioning::at_points(points, correlation, &between, &observed)?;
            for (&member, own) in group.iter().zip(moments.chunks(points.len().max(1))) {
                by_member[member] = own.into();
            }
        }
        Ok(by_member)
    }
    /// Refuses sizes past the limits.
    pub fn check(
        regions: usize,
        mixing: &Mixing,
        members: usize,
        observations: usize,
    ) -> Result<(), FieldError> {
        let largest = groups(mixing, members).iter().map(Vec::len).max().unwrap_or(1);
        ConditionedFields::check(regions * largest, observations)
    }

    /// Conditions the members' averages over `regions`. Each observation's `field` is the index of
    /// a member.
    pub fn new(
        regions: &[Vec<Point>],
        correlation: &Correlation,
        mixing: &Mixing,
        members: usize,
        observations: &[Observation],
    ) -> Result<Self, FieldError> {
        let fields = |group: Vec<usize>| {
            let (between, observed) = of_group(&group, mixing, observations);
            let fields = ConditionedFields::new(regions, correlation, &between, &observed)?;
            Ok(Group { members: group, fields })
        };
        Ok(Self {
            groups: groups(mixing, members).into_iter().map(fields).collect::<Result<_, _>>()?,
        })
    }

    /// Writes each member's Gaussian averages.
    pub fn sample(&self, normals: &[f32], lists: &mut [Vec<f32>]) {
        let size = lists[0].len();
        for Group { members, fields } in &self.groups {
            let own: Vec<f32> = members
                .iter()
                .flat_map(|member| &normals[member * size..][..size])
                .copied()
                .collect();
            let mut averages = vec![0.0; own.len()];
            fields.sample(&own, &mut averages);
            members
                .iter()
                .zip(averages.chunks(size))
                .for_each(|(&member, values)| lists[member].copy_from_slice(values));
        }
    }

    /// The transpose of the derivative of [`Self::sample`].
    pub fn pull_back(&self, by_average: &[Vec<f32>], by_normal: &mut [f32]) {
        let size = by_average[0].len();
        for Group { members, fields } in &self.groups {
            let own: Vec<f32> =
                members.iter().flat_map(|&member| &by_average[member]).copied().collect();
            let mut pulled = vec![0.0; own.len()];
            fields.pull_back(&own, &mut pulled);
            for (member, rates) in members.iter().zip(pulled.chunks(size)) {
                by_normal[member * size..][..size].copy_from_slice(rates);
            }
        }
    }

    /// The mean and the standard deviation of each of a member's Gaussian averages.
    pub fn moments(&self, member: usize) -> Vec<Moments> {
        let of_group = |Group { members, fields }: &Group| {
            let place = members.iter().position(|&other| other == member)?;
            let size = fields.mean.len() / members.len();
            Some(
                (place * size..(place + 1) * size)
                    .map(|k| Moments { mean: fields.mean[k], sd: fields.sd[k] })
                    .collect(),
            )
        };
        self.groups.iter().find_map(of_group).unwrap_or_default()
    }
}
