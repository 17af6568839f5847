//! Turns a trial's inputs into a realisation. A case's random values are defined apart from any mesh;
//! this averages their fields onto whatever cells it is given.

use slipfield_field::{Cells, FieldError, Inputs, Member, Mixing, Moments, RandomSet, SetSampler};
use slipfield_reliability::{Input, Sampling, Variables};
use slipfield_slope::Property;
use slipfield_study::{Case, Problem, Subject};

use crate::realisation::{DrawnSoil, Gradient, Realisation};

/// A material's streams are `STREAMS_PER_MATERIAL * material + property`, and a variable's is its
/// place in alphabetical order. Changing any of these would change every result.
const STREAMS_PER_MATERIAL: u64 = 64;
const MODEL_FACTOR_STREAM: u64 = 1 << 32;
/// A model factor that is drawn at or below zero is raised to this.
const LEAST_MODEL_FACTOR: f64 = 1e-9;

/// Gives the cells of a material, by its number.
pub type CellsOf<'a> = &'a dyn Fn(usize) -> Option<Cells>;

pub struct Sampler {
    sets: Vec<DrawnSet>,
    inputs: Vec<Input>,
    mean: Realisation,
}

/// What a set's values are for.
enum Role {
    Material {
        number: usize,
        properties: Vec<Property>,
    },
    /// The places of a formula's random variables among all of its variables.
    Formula(Vec<usize>),
    ModelFactor,
}

/// One of a case's random sets, with a path in the study and a stream for each member.
struct NamedSet {
    role: Role,
    set: RandomSet,
    names: Vec<String>,
    streams: Vec<u64>,
    /// The keys that lead to its field.
    field_path: Vec<String>,
}

struct DrawnSet {
    named: NamedSet,
    sampler: SetSampler,
}

impl Sampler {
    pub fn new(case: &Case, cells: CellsOf, inputs: Inputs) -> Result<Self, Problem> {
        Self::build(case, cells, |named, cells| SetSampler::new(&named.set, cells, inputs))
    }

    /// Gives on `cells` the realisations that were first drawn on `first`.
    pub fn carried(case: &Case, first: CellsOf, cells: CellsOf) -> Result<Self, Problem> {
        Self::build(case, cells, |named, cells| {
            SetSampler::carried(&named.set, named.cells(first).as_ref(), cells)
        })
    }

    /// Draws on `first`, and averages that onto `cells`, which are coarser.
    pub fn averaged(case: &Case, first: CellsOf, cells: CellsOf) -> Result<Self, Problem> {
        Self::build(case, cells, |named, cells| {
            SetSampler::averaged(&named.set, named.cells(first).as_ref(), cells)
        })
    }

    /// Refuses fields past their limits without building them.
    pub fn check(case: &Case, cells: CellsOf) -> Result<(), Problem> {
        named_sets(case).iter().try_for_each(|named| {
            SetSampler::check(&named.set, named.cells(cells).as_ref())
                .map_err(|error| named.problem(&error))
        })
    }

    fn build(
        case: &Case,
        cells: CellsOf,
        draw: impl Fn(&NamedSet, Option<&Cells>) -> Result<SetSampler, FieldError>,
    ) -> Result<Self, Problem> {
        let (mut sets, mut inputs) = (Vec::new(), Vec::new());
        for named in named_sets(case) {
            let cells = named.cells(cells);
            // A given slip surface may not pass through this material at all.
            if matches!(&cells, Some(Cells::Lines(lines)) if lines.is_empty()) {
                continue;
            }
            let sampler = draw(&named, cells.as_ref()).map_err(|error| named.problem(&error))?;
            inputs.extend(
                named
                    .streams
                    .iter()
                    .map(|&stream| Input { stream, dimension: sampler.dimension() }),
            );
            sets.push(DrawnSet { named, sampler });
        }
        Ok(Self { sets, inputs, mean: Realisation::mean(case) })
    }

    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    pub fn dimension(&self) -> usize {
        self.inputs.iter().map(|input| input.dimension).sum()
    }

    /// A place to sample into.
    pub fn blank(&self) -> Realisation {
        Realisation { is_mean: false, ..self.mean.clone() }
    }

    pub fn fill(&self, inputs: &[f32], scratch: &mut Vec<f32>, realisation: &mut Realisation) {
        realisation.clipped = 0;
        for (DrawnSet { named, sampler }, own) in self.with_inputs(inputs) {
            match &named.role {
                Role::Material { number, properties } => {
                    let soil = &mut realisation.materials[*number];
                    soil.properties.clone_from(properties);
                    realisation.clipped += sampler.sample(own, scratch, &mut soil.lists);
                }
                Role::Formula(places) => {
                    for (&place, value) in places.iter().zip(sampler.scalars(own)) {
                        realisation.variables[place] = value;
                    }
                }
                Role::ModelFactor => {
                    let factor = sampler.scalars(own).sum::<f64>();
                    realisation.clipped += u32::from(factor <= 0.0);
                    realisation.model_factor = factor.max(LEAST_MODEL_FACTOR);
                }
            }
        }
    }

    /// From the `gradient` of a method's `result`, that of the result times the model factor, by
    /// each input.
    pub fn pull_back(
        &self,
        inputs: &[f32],
        result: f64,
        model_factor: f64,
        gradient: &Gradient,
    ) -> Vec<f32> {
        let mut by_input = Vec::with_capacity(inputs.len());
        for (DrawnSet { named, sampler }, own) in self.with_inputs(inputs) {
            let mut pulled = vec![0.0; own.len()];
            let by_value = match &named.role {
                Role::Material { number, .. } => &gradient.materials[*number].lists,
                Role::Formula(places) => {
                    &places.iter().map(|&place| vec![gradient.variables[place] as f32]).collect()
                }
                Role::ModelFactor => &vec![vec![(result / model_factor) as f32]],
            };
            sampler.pull_back(own, by_value, &mut pulled);
            by_input.extend(pulled.into_iter().map(|rate| model_factor as f32 * rate));
        }
        by_input
    }

    pub fn realisation(&self, sampling: Sampling, index: u64) -> Realisation {
        let mut inputs = vec![0.0; self.dimension()];
        sampling.fill(&self.inputs, index, &mut inputs);
        self.realisation_of(&inputs)
    }

    pub fn realisation_of(&self, inputs: &[f32]) -> Realisation {
        let mut realisation = self.blank();
        self.fill(inputs, &mut Vec::new(), &mut realisation);
        realisation
    }

    /// One of the moments of every random property, in place of its values.
    pub fn moment(&self, which: fn(Moments) -> f32) -> Realisation {
        let mut realisation = self.blank();
        for DrawnSet { named, sampler } in &self.sets {
            if let Role::Material { number, properties } = &named.role {
                let list = |member| sampler.moments(member).into_iter().map(which).collect();
                let lists = (0..properties.len()).map(list).collect();
                realisation.materials[*number] =
                    DrawnSoil { properties: properties.clone(), lists };
            }
        }
        realisation
    }

    /// Each member's path in the study, with the number of inputs that it takes.
    pub fn members(&self) -> impl Iterator<Item = (&str, usize)> {
        self.sets.iter().flat_map(|set| {
            set.named.names.iter().map(|name| (name.as_str(), set.sampler.dimension()))
        })
    }

    /// The value of each member that is one variable.
    pub fn named_values<'a>(&'a self, inputs: &'a [f32]) -> impl Iterator<Item = (&'a str, f64)> {
        let single = self.with_inputs(inputs).filter(|(set, _)| set.sampler.dimension() == 1);
        single.flat_map(|(set, own)| {
            set.named.names.iter().map(String::as_str).zip(set.sampler.scalars(own))
        })
    }

    /// The inputs' covariance and skews, for the moment methods.
    pub fn variables(&self) -> Variables {
        let mut variables = Variables { covariance: Vec::new(), skews: Vec::new() };
        for set @ DrawnSet { named, sampler } in &self.sets {
            let first = variables.skews.len();
            for own in 0..set.input_count() {
                let mut row = vec![0.0; self.dimension()];
                (0..set.input_count())
                    .for_each(|other| row[first + other] = sampler.covariance(own, other));
                variables.covariance.push(row);
                variables.skews.push(named.set.members[own / sampler.dimension()].variable.skew);
            }
        }
        variables
    }

    /// Each set, with its own part of a trial's inputs.
    fn with_inputs<'a>(
        &'a self,
        mut inputs: &'a [f32],
    ) -> impl Iterator<Item = (&'a DrawnSet, &'a [f32])> {
        self.sets.iter().map_while(move |set| Some((set, inputs.split_off(..set.input_count())?)))
    }
}

impl DrawnSet {
    fn input_count(&self) -> usize {
        self.sampler.dimension() * self.named.names.len()
    }
}

impl NamedSet {
    fn cells(&self, cells: CellsOf) -> Option<Cells> {
        match self.role {
            Role::Material { number, .. } if self.set.field.is_some() => cells(number),
            _ => None,
        }
    }

    fn problem(&self, error: &FieldError) -> Problem {
        Problem { path: self.field_path.clone(), cause: error.to_string() }
    }
}

/// In the order of a trial's inputs.
fn named_sets(case: &Case) -> Vec<NamedSet> {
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
                        .map(|&property| STREAMS_PER_MATERIAL * number as u64 + stream(property))
                        .collect(),
                    field_path: own_field.iter().chain(&["field"]).map(|&key| key.into()).collect(),
                    role: Role::Material { number, properties },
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
                field_path: Vec::new(),
                role: Role::Formula(places),
            });
        }
    }
    if let Some(variable) = case.reliability.model_factor.variable.clone() {
        let member = Member { variable, range: [f64::NEG_INFINITY, f64::INFINITY] };
        sets.push(NamedSet {
            role: Role::ModelFactor,
            set: RandomSet { members: vec![member], mixing: Mixing::independent(1), field: None },
            names: vec!["model_factor".into()],
            streams: vec![MODEL_FACTOR_STREAM],
            field_path: Vec::new(),
        });
    }
    sets.retain(|named| !named.names.is_empty());
    sets
}

/// Part of the key of a property's random stream, and so never to be changed.
fn stream(property: Property) -> u64 {
    match property {
        Property::Cohesion => 0,
        Property::FrictionAngle | Property::TanFriction => 1,
        Property::UnitWeight => 2,
        Property::Ru => 3,
        Property::CohesionGradient => 4,
    }
}
