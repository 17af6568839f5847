//! Turns a trial's inputs into a realisation. A case's random values are defined apart from any mesh;
//! this averages their fields onto whatever cells it is given.

use std::borrow::Cow;
use std::collections::HashMap;

use slipfield_field::{Cells, FieldError, Inputs, Moments, SetSampler};
use slipfield_reliability::{Input, Sampling, Variables};
use slipfield_study::{Case, Problem};

use crate::random_sets::{CellsOf, NamedSet, Role, named_sets};
use crate::realisation::{DrawnSoil, Gradient, Realisation};

/// A factor that is drawn at or below zero is raised to this.
const LEAST_FACTOR: f64 = 1e-9;

/// By the streams of each set.
pub type SetSamplers = HashMap<Vec<u64>, SetSampler>;

pub struct Sampler {
    sets: Vec<DrawnSet>,
    inputs: Vec<Input>,
    mean: Realisation,
}

struct DrawnSet {
    named: NamedSet,
    sampler: SetSampler,
}

impl Sampler {
    pub fn new(case: &Case, cells: CellsOf, inputs: Inputs) -> Result<Self, Problem> {
        Self::build(case, cells, |named, cells| SetSampler::new(&named.set, cells, inputs))
    }

    /// Gives on `cells` the realisations that were first drawn on `first`. `on_first` are the
    /// [`Self::set_samplers`] of a sampler for those, if there is one.
    pub fn carried(
        case: &Case,
        on_first: &SetSamplers,
        first: CellsOf,
        cells: CellsOf,
    ) -> Result<Self, Problem> {
        Self::build(case, cells, |named, cells| {
            SetSampler::carried(
                &named.set,
                on_first.get(&named.streams),
                named.cells(first).as_ref(),
                cells,
            )
        })
    }

    /// Draws on `first`, and averages that onto `cells`, which are coarser.
    pub fn averaged(
        case: &Case,
        on_first: &SetSamplers,
        first: CellsOf,
        cells: CellsOf,
    ) -> Result<Self, Problem> {
        Self::build(case, cells, |named, cells| {
            SetSampler::averaged(
                &named.set,
                on_first.get(&named.streams),
                named.cells(first).as_ref(),
                cells,
            )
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

    pub fn set_samplers(&self) -> SetSamplers {
        self.sets.iter().map(|set| (set.named.streams.clone(), set.sampler.clone())).collect()
    }

    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    pub fn dimension(&self) -> usize {
        self.inputs.iter().map(|input| input.dimension).sum()
    }

    /// Where each of its inputs is among another sampler's; none if that lacks some.
    pub fn places_among(&self, other: &Self) -> Option<Vec<usize>> {
        let mut places = Vec::new();
        for input in &self.inputs {
            let before = &other.inputs[..other.inputs.iter().position(|own| own == input)?];
            let first: usize = before.iter().map(|input| input.dimension).sum();
            places.extend(first..first + input.dimension);
        }
        Some(places)
    }

    /// A place to sample into.
    pub fn blank(&self) -> Realisation {
        Realisation { is_mean: false, ..self.mean.clone() }
    }

    pub fn fill(&self, inputs: &[f32], scratch: &mut Vec<f32>, realisation: &mut Realisation) {
        realisation.clipped = 0;
        self.with_inputs(inputs).for_each(|(set, own)| set.fill(own, scratch, realisation));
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
        let mut materials = Cow::Borrowed(&gradient.materials[..]);
        let mut by_error = self.pull_back_shared_errors(inputs, &mut materials);
        for (DrawnSet { named, sampler }, own) in self.with_inputs(inputs) {
            let mut pulled = vec![0.0; own.len()];
            let by_value = match &named.role {
                Role::Material { number, .. } => &materials[*number].lists,
                Role::SharedError(_) => &vec![Vec::from_iter(by_error.pop())],
                Role::Formula(places) => {
                    &places.iter().map(|&place| vec![gradient.variables[place] as f32]).collect()
                }
                Role::Level { number, .. } => &vec![vec![gradient.rises[*number] as f32]],
                Role::Magnitudes { first, means } => {
                    let rates = gradient.factors[*first..].iter().zip(means);
                    &rates.map(|(rate, (_, mean))| vec![(rate / mean) as f32]).collect()
                }
                Role::ModelFactor => &vec![vec![(result / model_factor) as f32]],
            };
            sampler.pull_back(own, by_value, &mut pulled);
            by_input.extend(pulled.into_iter().map(|rate| model_factor as f32 * rate));
        }
        by_input
    }

    /// Makes the `rates` those by the values before any shared error, and gives those by the errors,
    /// from the last to the first.
    fn pull_back_shared_errors(&self, inputs: &[f32], rates: &mut Cow<[DrawnSoil]>) -> Vec<f32> {
        if !self.sets.iter().any(|set| matches!(set.named.role, Role::SharedError(_))) {
            return Vec::new();
        }
        let (mut realisation, mut stages) = (self.blank(), Vec::new());
        for (set, own) in self.with_inputs(inputs) {
            set.fill(own, &mut Vec::new(), &mut realisation);
            if let Role::SharedError(adjustment) = &set.named.role {
                let after = realisation.materials[adjustment.material].clone();
                stages.push((adjustment, set.sampler.scalars(own).sum(), after));
            }
        }
        let rates = rates.to_mut();
        let stages = stages.into_iter().rev();
        stages
            .map(|(step, drawn, after)| step.pull_back(drawn, &after, &mut rates[step.material]))
            .collect()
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

    /// Each material's own values, without the errors that all its readings share, which no more readings reveal.
    pub fn measurable(&self, sampling: Sampling, index: u64) -> Vec<DrawnSoil> {
        let (mut inputs, mut realisation) = (vec![0.0; self.dimension()], self.blank());
        sampling.fill(&self.inputs, index, &mut inputs);
        for (set, own) in self.with_inputs(&inputs) {
            if matches!(set.named.role, Role::Material { .. }) {
                set.fill(own, &mut Vec::new(), &mut realisation);
            }
        }
        realisation.materials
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
    fn fill(&self, own: &[f32], scratch: &mut Vec<f32>, realisation: &mut Realisation) {
        let Self { named, sampler } = self;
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
            Role::SharedError(adjustment) => {
                let soil = &mut realisation.materials[adjustment.material];
                realisation.clipped += adjustment.apply(sampler.scalars(own).sum(), soil);
            }
            &Role::Level { number, mean } => {
                realisation.rises.resize(realisation.rises.len().max(number + 1), 0.0);
                realisation.rises[number] = sampler.scalars(own).sum::<f64>() - mean;
            }
            Role::Magnitudes { first, means } => {
                realisation.factors.truncate(*first);
                for (&(magnitude, mean), value) in means.iter().zip(sampler.scalars(own)) {
                    realisation.clipped += u32::from(value < 0.0);
                    realisation.factors.push((magnitude, (value / mean).max(LEAST_FACTOR)));
                }
            }
            Role::ModelFactor => {
                let factor = sampler.scalars(own).sum::<f64>();
                realisation.clipped += u32::from(factor <= 0.0);
                realisation.model_factor = factor.max(LEAST_FACTOR);
            }
        }
    }

    fn input_count(&self) -> usize {
        self.sampler.dimension() * self.named.names.len()
    }
}
