//! All that is random in a case, as named sets with their own streams of random numbers.

use std::mem::discriminant;

use slipfield_field::{Cells, FieldError, Member, Mixing, RandomSet, Variable};
use slipfield_slope::{Magnitude, Property};
use slipfield_study::{Case, Material, Problem, RandomLevel, RandomMagnitude, Subject};

use crate::shared_errors::Adjustment;

/// A material's streams are `STREAMS_PER_MATERIAL * material + property`, and a variable's is its
/// place in alphabetical order. Changing any of these would change every result.
const STREAMS_PER_MATERIAL: u64 = 64;
const MODEL_FACTOR_STREAM: u64 = 1 << 32;
/// That of the first random level; each has this plus its place among the boundaries.
const LEVEL_STREAMS: u64 = 1 << 33;
/// That of the first load, shaking or support; each has this plus a number for its key and its place.
const MAGNITUDE_STREAMS: u64 = 1 << 34;
/// Added to a property's stream, for the error of its mean and for its bias.
const SHARED_STREAMS: [u64; 2] = [16, 32];

/// Gives the cells of a material, by its number.
pub type CellsOf<'a> = &'a dyn Fn(usize) -> Option<Cells>;

/// What a set's values are for.
pub enum Role {
    Material {
        number: usize,
        properties: Vec<Property>,
        /// The materials that share some field with it, itself among them.
        kin: Vec<usize>,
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
    /// Whether a survived state draws it afresh.
    pub is_passing: bool,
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
            is_passing: false,
            field_path: Vec::new(),
        }
    }

    /// The cells that its field is drawn on.
    pub fn cells(&self, cells: CellsOf) -> Option<Cells> {
        self.cells_and_own(cells).map(|found| found.0)
    }

    /// The same, with the places of its own cells among them if other materials share the field.
    pub fn cells_and_own(&self, cells: CellsOf) -> Option<(Cells, Option<Vec<usize>>)> {
        match self.role {
            Role::Material { number, ref kin, .. } if self.set.field.is_some() => match kin[..] {
                [_] => cells(number).map(|cells| (cells, None)),
                _ => {
                    let parts: Vec<Cells> =
                        kin.iter().map(|&other| cells(other)).collect::<Option<_>>()?;
                    let (all, own) =
                        Cells::joined(&parts, kin.iter().position(|&other| other == number)?)?;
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

/// In the order of a trial's inputs.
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
                        .map(|&property| stream(material, property))
                        .collect(),
                    is_passing: false,
                    field_path: own_field.iter().chain(&["field"]).map(|&key| key.into()).collect(),
                    role: Role::Material { number, properties, kin: material.kin.clone() },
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
                is_passing: false,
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
            MODEL_FACTOR_STREAM,
        ));
    }
    for (number, material) in
        case.section().iter().flat_map(|section| &section.materials).enumerate()
    {
        for error in &material.shared_errors {
            sets.push(NamedSet::single(
                Role::SharedError(Adjustment::new(number, &material.model, error)),
                error.variable.clone(),
                format!("{}.{}", material.name, error.name()),
                stream(material, error.property) + SHARED_STREAMS[usize::from(error.is_bias)],
            ));
        }
    }
    for RandomLevel { name, number, value, is_permanent } in
        case.section().iter().flat_map(|section| &section.groundwater.random)
    {
        let (role, stream) =
            (Role::Level { number: *number, mean: value.mean }, LEVEL_STREAMS + *number as u64);
        sets.extend(value.variable.clone().map(|variable| NamedSet {
            is_passing: !is_permanent,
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
        let is_kin = |other: &RandomMagnitude| {
            own.group.is_some()
                && own.group == other.group
                && discriminant(&own.magnitude) == discriminant(&other.magnitude)
        };
        match groups.iter_mut().find(|group| is_kin(group[0].0)) {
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
            streams: group.iter().map(|(own, _)| magnitude_stream(own)).collect(),
            is_passing: !group[0].0.is_permanent,
            field_path: Vec::new(),
        }
    };
    groups.into_iter().map(set).collect()
}

/// Never to be changed.
fn magnitude_stream(own: &RandomMagnitude) -> u64 {
    let (key, number) = match own.magnitude {
        Magnitude::Kh => (0, 0),
        Magnitude::Load(number) => (1 + u64::from(own.name.ends_with("factor")), number),
        Magnitude::Strength(number) => (3, number),
        Magnitude::Bond(number) => (4, number),
        Magnitude::HeadBond(number) => (5, number),
        Magnitude::Adhesion(number) => (6, number),
        Magnitude::InterfaceFriction(number) => (7, number),
        Magnitude::Plate(number) => (8, number),
        Magnitude::EndPlate(number) => (9, number),
        Magnitude::Shear(number) => (10, number),
        Magnitude::Moment(number) => (11, number),
    };
    MAGNITUDE_STREAMS + (key << 20) + number as u64
}

/// That of a property that varies. Materials that share it have the same.
fn stream(material: &Material, property: Property) -> u64 {
    let member = material.varying.iter().position(|&other| other == property).unwrap_or(0);
    STREAMS_PER_MATERIAL * u64::from(material.streams[member]) + property.stream()
}
