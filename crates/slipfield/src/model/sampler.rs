//! Turns a trial's inputs into the study's random values.

use slipfield_field::{ConditionedFields, FieldError, GaussianField, Observation};
use slipfield_reliability::{Input, Sampling, Variables};

use super::random_set::{Member, RandomSet, Support};
use super::{Engine, conditioned};
use crate::study::Problem;
use crate::study::spec::{CorrelationSpec, Property, Quantity, Spec, mixing};

/// A material's streams are `STREAMS_PER_MATERIAL * material + property`, and a variable's is its
/// place in alphabetical order. Changing any of these would change every result.
const STREAMS_PER_MATERIAL: u64 = 64;
const MODEL_FACTOR_STREAM: u64 = 1 << 32;
const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// What a set's values are for.
#[derive(Clone)]
enum Role {
    Material(usize, Vec<Property>),
    /// The places of a formula's random variables among all of its variables.
    Formula(Vec<usize>),
    ModelFactor,
}

pub struct Sampler {
    sets: Vec<(Role, RandomSet)>,
    inputs: Vec<Input>,
    means: Values,
}

/// One realisation.
#[derive(Clone, Default)]
pub struct Values {
    /// By material: its random properties, and a list of values for each. A list has one value for
    /// each place where the engine averages the material's field, or one value for all.
    materials: Vec<(Vec<Property>, Vec<Vec<f32>>)>,
    /// A formula's.
    pub variables: Vec<f64>,
    pub model_factor: f64,
    /// How many values were outside their physical range.
    pub clipped: u32,
}

impl Values {
    /// With nothing random, so that engines use the means.
    pub fn mean(spec: &Spec) -> Self {
        Self {
            materials: vec![Default::default(); spec.material_names().len()],
            variables: spec.variables.values().map(Quantity::mean).collect(),
            model_factor: spec.reliability.model_factor.as_ref().map_or(1.0, Quantity::mean),
            clipped: 0,
        }
    }

    /// None where the property is not random.
    #[inline]
    pub fn list(&self, material: usize, property: Property) -> Option<&[f32]> {
        let (properties, lists) = &self.materials[material];
        Some(&lists[properties.iter().position(|&other| other == property)?])
    }
}

impl Sampler {
    pub fn new(spec: &Spec, engine: &Engine) -> Result<Self, Problem> {
        let mut sampler = Self { sets: Vec::new(), inputs: Vec::new(), means: Values::mean(spec) };
        let by_moments = spec.reliability.scheme(spec.uses_elements()).is_some();
        for plan in plans(spec, engine)? {
            let Plan { role, members, correlations, support, field_path } = plan;
            let keys: Vec<&str> = members.iter().map(|(key, _)| key.as_str()).collect();
            let mixing = mixing(correlations, &keys)?;
            let set = RandomSet::new(
                members.into_iter().map(|(_, member)| member).collect(),
                mixing,
                &support,
                by_moments,
            );
            let set = set.map_err(|error| field_problem(&field_path, &error))?;
            sampler.inputs.extend(
                set.members
                    .iter()
                    .map(|member| Input { stream: member.stream, dimension: set.dimension() }),
            );
            sampler.sets.push((role, set));
        }
        Ok(sampler)
    }

    /// Refuses fields past their limits without building them.
    pub fn check(spec: &Spec, engine: &Engine) -> Result<(), Problem> {
        for plan in plans(spec, engine)? {
            let checked = match &plan.support {
                Support::Polygons(regions, correlation, generator) => {
                    GaussianField::check(regions, correlation, *generator)
                }
                Support::Observed(regions, _, observations) => {
                    let keys: Vec<&str> =
                        plan.members.iter().map(|(key, _)| key.as_str()).collect();
                    let largest =
                        conditioned::groups(&mixing(plan.correlations, &keys)?, keys.len())
                            .iter()
                            .map(Vec::len)
                            .max();
                    ConditionedFields::check(
                        regions.len() * largest.unwrap_or(1),
                        observations.len(),
                    )
                }
                _ => Ok(()),
            };
            checked.map_err(|error| field_problem(&plan.field_path, &error))?;
        }
        Ok(())
    }

    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    pub fn dimension(&self) -> usize {
        self.inputs.iter().map(|input| input.dimension).sum()
    }

    /// A place to sample into.
    pub fn blank(&self) -> Values {
        self.means.clone()
    }

    pub fn fill(&self, mut inputs: &[f32], scratch: &mut Vec<f32>, values: &mut Values) {
        values.clipped = 0;
        for (role, set) in &self.sets {
            let own;
            (own, inputs) = inputs.split_at(set.dimension() * set.members.len());
            match role {
                Role::Material(material, properties) => {
                    let (names, lists) = &mut values.materials[*material];
                    names.clone_from(properties);
                    values.clipped += set.sample(own, scratch, lists);
                }
                Role::Formula(places) => places
                    .iter()
                    .zip(set.scalars(own))
                    .for_each(|(&place, value)| values.variables[place] = value),
                Role::ModelFactor => {
                    let factor = set.scalars(own).sum::<f64>();
                    values.clipped += u32::from(factor <= 0.0);
                    values.model_factor = factor.max(1e-9);
                }
            }
        }
    }

    pub fn realisation(&self, sampling: Sampling, index: u64) -> Values {
        let (mut inputs, mut values) = (vec![0.0; self.dimension()], self.blank());
        sampling.fill(&self.inputs, index, &mut inputs);
        self.fill(&inputs, &mut Vec::new(), &mut values);
        values
    }

    /// The properties of materials that have observations.
    pub fn conditioned_properties(&self) -> Vec<Property> {
        let is_conditioned = |property: &Property| {
            self.sets.iter().any(|(role, set)| set.is_conditioned() && matches!(role, Role::Material(_, properties) if properties.contains(property)))
        };
        Property::ALL.into_iter().filter(is_conditioned).collect()
    }

    /// The mean and the standard deviation of every random property, in place of its values.
    pub fn moments(&self) -> [Values; 2] {
        [0, 1].map(|which| {
            let mut values = self.blank();
            for (role, set) in &self.sets {
                if let Role::Material(material, properties) = role {
                    let list =
                        |member| set.moments(member).iter().map(|moments| moments[which]).collect();
                    values.materials[*material] =
                        (properties.clone(), (0..properties.len()).map(list).collect());
                }
            }
            values
        })
    }

    /// Each member's path in the study, with the number of inputs that it takes.
    pub fn members(&self) -> impl Iterator<Item = (&str, usize)> {
        self.sets.iter().flat_map(|(_, set)| {
            set.members.iter().map(|member| (member.name.as_str(), set.dimension()))
        })
    }

    /// The value of each member that is one variable.
    pub fn named_values(&self, mut inputs: &[f32]) -> Vec<(&str, f64)> {
        let mut named = Vec::new();
        for (_, set) in &self.sets {
            let own;
            (own, inputs) = inputs.split_at(set.dimension() * set.members.len());
            if set.dimension() == 1 {
                named.extend(
                    set.members.iter().map(|member| member.name.as_str()).zip(set.scalars(own)),
                );
            }
        }
        named
    }

    /// The inputs' covariance and skews, for the moment methods.
    pub fn variables(&self) -> Variables {
        let mut variables = Variables { covariance: Vec::new(), skews: Vec::new() };
        for (_, set) in &self.sets {
            let (first, count) = (variables.skews.len(), set.dimension() * set.members.len());
            for own in 0..count {
                let mut row = vec![0.0; self.dimension()];
                (0..count).for_each(|other| row[first + other] = set.covariance(own, other));
                variables.covariance.push(row);
                variables.skews.push(set.members[own / set.dimension()].variable.skew);
            }
        }
        variables
    }
}

/// A set before it is built.
struct Plan<'a> {
    role: Role,
    /// Each with the key by which the correlations name it.
    members: Vec<(String, Member)>,
    correlations: &'a [CorrelationSpec],
    support: Support,
    field_path: Vec<String>,
}

fn plans<'a>(spec: &'a Spec, engine: &Engine) -> Result<Vec<Plan<'a>>, Problem> {
    let plain = |role, members, correlations| Plan {
        role,
        members,
        correlations,
        support: Support::Everywhere,
        field_path: Vec::new(),
    };
    let mut plans = Vec::new();
    for (number, name) in spec.material_names().iter().enumerate() {
        let (material, mut properties, mut members) =
            (&spec.materials[name], Vec::new(), Vec::new());
        for property in Property::ALL {
            let Some(variable) =
                material.quantity(property).map(Quantity::variable).transpose()?.flatten()
            else {
                continue;
            };
            let (key, stream) =
                (property.label().name, STREAMS_PER_MATERIAL * number as u64 + property.stream());
            properties.push(property);
            members.push((
                key.into(),
                Member { name: format!("{name}.{key}"), stream, variable, range: property.range() },
            ));
        }
        let mut plan =
            plain(Role::Material(number, properties.clone()), members, &material.correlations[..]);
        if let Some(field) = spec.field_of(material).filter(|_| !plan.members.is_empty()) {
            plan.support = match (
                engine.support(number, field)?,
                engine.slope().filter(|_| material.observations.is_some()),
            ) {
                (Support::Polygons(regions, correlation, _), Some(slope)) => {
                    let of_member = |observed: Observation| {
                        Some(Observation {
                            field: properties
                                .iter()
                                .position(|&property| property == Property::ALL[observed.field])?,
                            ..observed
                        })
                    };
                    Support::Observed(
                        regions,
                        correlation,
                        material
                            .observed(name, number, slope)?
                            .used
                            .into_iter()
                            .filter_map(of_member)
                            .collect(),
                    )
                }
                (support, _) => support,
            };
            plan.field_path = if material.field.is_some() {
                vec!["materials".into(), name.clone()]
            } else {
                Vec::new()
            };
        }
        plans.push(plan);
    }
    let (mut places, mut members) = (Vec::new(), Vec::new());
    for (place, (name, quantity)) in spec.variables.iter().enumerate() {
        if let Some(variable) = quantity.variable()? {
            places.push(place);
            members.push((
                name.clone(),
                Member { name: name.clone(), stream: place as u64, variable, range: UNBOUNDED },
            ));
        }
    }
    plans.push(plain(Role::Formula(places), members, &spec.correlations));
    if let Some(variable) =
        spec.reliability.model_factor.as_ref().map(Quantity::variable).transpose()?.flatten()
    {
        let member = Member {
            name: "model_factor".into(),
            stream: MODEL_FACTOR_STREAM,
            variable,
            range: UNBOUNDED,
        };
        plans.push(plain(Role::ModelFactor, vec![(member.name.clone(), member)], &[]));
    }
    plans.retain(|plan| {
        !plan.members.is_empty()
            && !matches!(&plan.support, Support::Lines(lines, _) if lines.is_empty())
    });
    Ok(plans)
}

fn field_problem(parents: &[String], error: &FieldError) -> Problem {
    Problem::new(&["field"], error).under(&parents.iter().map(String::as_str).collect::<Vec<_>>())
}
