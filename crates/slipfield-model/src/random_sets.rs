//! All that is random in a case, as named sets with their own streams of random numbers.

use std::mem::discriminant;

use slipfield_field::{Cells, FieldError, Member, Mixing, RandomSet, Variable};
use slipfield_slope::{Magnitude, Property};
use slipfield_study::streams::{self, Component};
use slipfield_study::{Case, Material, Problem, RandomLevel, RandomMagnitude, Subject};

use crate::shared_errors::Adjustment;

/// Gives the cells of a material, by its number.
pub type CellsOf<'a> = &'a dyn Fn(usize) -> Option<Cells>;

/// What a set's values are for.
pub enum Role {
    Material {
        number: usize,
        properties: Vec<Property>,
        /// The materials that share some field with it, itself among them.
        sharers: Vec<usize>,
    },
    /// The places of a formula's random variables among all of its variables.
    Formula(Vec<usize>),
    ModelFactor,
    /// A level of water or the rain, by its place in a realisation's rises, with its mean.
    Level {
        number: usize,
        mean: f64,
    },
    /// Loads, shaking or supports, each with its mean. They take a realisation's factors from `first` on.
    Magnitudes {
        first: usize,
        means: Vec<(Magnitude, f64)>,
    },
    /// It changes what a material's own set drew.
    SharedError(Adjustment),
}

/// One of a case's random sets, with a path in the study and a stream for each member.
pub struct NamedSet {
    pub role: Role,
    pub set: RandomSet,
    pub names: Vec<String>,
    pub streams: Vec<u64>,
    /// Whether it varies in time, so that another state draws it afresh.
    pub is_variable_action: bool,
    /// The keys that lead to its field.
    field_path: Vec<String>,
}

impl NamedSet {
    fn single(role: Role, variable: Variable, name: String, stream: u64) -> Self {
        let member = Member { variable, range: [f64::NEG_INFINITY, f64::INFINITY] };
        Self {
            role,
            set: RandomSet { members: vec![member], mixing: Mixing::independent(1), field: None },
            names: vec![name],
            streams: vec![stream],
            is_variable_action: false,
            field_path: Vec::new(),
        }
    }

    /// The cells that its field is drawn on.
    pub fn cells(&self, cells: CellsOf) -> Option<Cells> {
        self.cells_and_own(cells).map(|found| found.0)
    }

    /// The cells that its field is drawn on, with the places of its own cells among them if other materials share the field.
    pub fn cells_and_own(&self, cells: CellsOf) -> Option<(Cells, Option<Vec<usize>>)> {
        match self.role {
            Role::Material { number, ref sharers, .. } if self.set.field.is_some() => match sharers
                [..]
            {
                [_] => cells(number).map(|cells| (cells, None)),
                _ => {
                    let parts: Vec<Cells> =
                        sharers.iter().map(|&other| cells(other)).collect::<Option<_>>()?;
                    let (all, own) =
                        Cells::joined(&parts, sharers.iter().position(|&other| other == number)?)?;
                    Some((all, Some(own)))
                }
            },
            _ => None,
        }
    }

    pub fn problem(&self, error: &FieldError) -> Problem {
        Problem { path: self.field_path.clone(), cause: error.to_string() }
    }
}

/// A case's random sets, in the order of a trial's inputs.
pub fn named_sets(case: &Case) -> Vec<NamedSet> {
    let mut sets = Vec::new();
    match &case.subject {
        Subject::Slope(section) => {
            for (number, material) in section.materials.iter().enumerate() {
                let properties = material.varying.clone();
                let own_field: &[&str] =
                    if material.has_own_field { &["materials", &material.name] } else { &[] };
                sets.push(NamedSet {
                    set: material.set.clone(),
                    names: properties
                        .iter()
                        .map(|property| format!("{}.{}", material.name, property.key()))
                        .collect(),
                    streams: properties
                        .iter()
                        .map(|&property| stream(material, property, Component::Value))
                        .collect(),
                    is_variable_action: false,
                    field_path: own_field.iter().chain(&["field"]).map(|&key| key.into()).collect(),
                    role: Role::Material { number, properties, sharers: material.sharers.clone() },
                });
            }
        }
        Subject::Formula(formula) => {
            let varies = |&place: &usize| formula.variables[place].1.variable.is_some();
            let places: Vec<usize> = (0..formula.variables.len()).filter(varies).collect();
            sets.push(NamedSet {
                set: formula.set.clone(),
                names: places.iter().map(|&place| formula.variables[place].0.clone()).collect(),
                streams: places.iter().map(|&place| place as u64).collect(),
                is_variable_action: false,
                field_path: Vec::new(),
                role: Role::Formula(places),
            });
        }
    }
    if let Some(variable) = case.reliability.model_factor.variable.clone() {
        sets.push(NamedSet::single(
            Role::ModelFactor,
            variable,
            "model_factor".into(),
            streams::MODEL_FACTOR,
        ));
    }
    for (number, material) in case.materials().iter().enumerate() {
        for error in &material.shared_errors {
            sets.push(NamedSet::single(
                Role::SharedError(Adjustment::new(number, &material.model, error)),
                error.variable.clone(),
                format!("{}.{}", material.name, error.name()),
                stream(
                    material,
                    error.property,
                    if error.is_bias { Component::Bias } else { Component::MeanError },
                ),
            ));
        }
    }
    for RandomLevel { name, number, value, is_permanent } in
        case.section().iter().flat_map(|section| &section.groundwater.random)
    {
        let role = Role::Level { number: *number, mean: value.mean };
        let stream = streams::of_level(*number);
        sets.extend(value.variable.clone().map(|variable| NamedSet {
            is_variable_action: !is_permanent,
            ..NamedSet::single(role, variable, name.clone(), stream)
        }));
    }
    sets.extend(of_magnitudes(case.section().map_or(&[], |section| &section.magnitudes)));
    sets.retain(|named| !named.names.is_empty());
    sets
}

/// One set for each, or for all those of one group that have one key.
fn of_magnitudes(magnitudes: &[RandomMagnitude]) -> Vec<NamedSet> {
    let mut groups: Vec<Vec<(&RandomMagnitude, Variable)>> = Vec::new();
    for (own, variable) in
        magnitudes.iter().filter_map(|own| Some((own, own.value.variable.clone()?)))
    {
        let is_shared_with = |other: &RandomMagnitude| {
            own.group.is_some()
                && own.group == other.group
                && discriminant(&own.magnitude) == discriminant(&other.magnitude)
        };
        match groups.iter_mut().find(|group| is_shared_with(group[0].0)) {
            Some(group) => group.push((own, variable)),
            None => groups.push(vec![(own, variable)]),
        }
    }
    let mut taken = 0;
    let set = |group: Vec<(&RandomMagnitude, Variable)>| {
        let member = |(_, variable): &(_, Variable)| Member {
            variable: variable.clone(),
            range: [0.0, f64::INFINITY],
        };
        let means = group.iter().map(|(own, _)| (own.magnitude, own.value.mean)).collect();
        taken += group.len();
        NamedSet {
            role: Role::Magnitudes { first: taken - group.len(), means },
            set: RandomSet {
                members: group.iter().map(member).collect(),
                mixing: Mixing::identical(group.len()),
                field: None,
            },
            names: group.iter().map(|(own, _)| own.name.clone()).collect(),
            streams: group
                .iter()
                .map(|(own, _)| streams::of_magnitude(own.magnitude, &own.name))
                .collect(),
            is_variable_action: !group[0].0.is_permanent,
            field_path: Vec::new(),
        }
    };
    groups.into_iter().map(set).collect()
}

/// The stream of a property that varies. Materials that share the property have the same.
fn stream(material: &Material, property: Property, component: Component) -> u64 {
    let member = material.varying.iter().position(|&other| other == property).unwrap_or(0);
    streams::of_property(material.streams[member], property, component)
}
