//! Turns a trial's inputs into a realisation. A case's random values are defined apart from any mesh;
//! this averages their fields onto whatever cells it is given.

use std::borrow::Cow;
use std::collections::HashMap;

use slipfield_field::{Cells, FieldError, Inputs, Moments, SetSampler};
use slipfield_methods::{DrawnSoil, Gradient, Realisation, StabilityMethod};
use slipfield_notes::Error;
use slipfield_reliability::{Input, Sampling, Variables};
use slipfield_study::{Case, Problem};

use crate::random_sets::{CellsOf, NamedSet, Role, named_sets};

/// A factor that is drawn at or below zero is raised to this.
const LEAST_FACTOR: f64 = 1e-9;

/// The seed of the soils from which screening learns. They are no part of the estimate.
const TYPICAL: Sampling = Sampling::Independent { seed: u64::MAX };

/// The sampler of each random set, by the names of its members.
pub type SetSamplers = HashMap<Vec<String>, SetSampler>;

/// Turns a trial's inputs into a realisation, on one method's cells.
pub struct Sampler {
    sets: Vec<DrawnSet>,
    inputs: Vec<Input>,
    mean: Realisation,
}

struct DrawnSet {
    named: NamedSet,
    sampler: SetSampler,
    /// Where each member's inputs begin among a trial's. Members that share a stream have the same.
    firsts: Vec<usize>,
}

impl Sampler {
    /// Draws a case's fields on the cells that a method needs.
    pub fn for_method(
        case: &Case,
        method: &dyn StabilityMethod,
        inputs: Inputs,
    ) -> Result<Self, Error> {
        let sampler = Self::new(case, &|material| method.cells(material), inputs);
        Ok(sampler.map_err(|problem| case.error(problem))?)
    }

    /// Has a method do the work that all realisations share, and with `screening` learn to screen them.
    pub fn prepare(
        &self,
        method: &mut dyn StabilityMethod,
        screening: bool,
    ) -> Result<(), Problem> {
        let typical: &mut dyn Iterator<Item = Realisation> =
            &mut (0..).map(|index| self.realisation(TYPICAL, index));
        method.prepare(screening.then_some(typical))
    }

    /// Draws a case's fields on each material's `cells`.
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
                on_first.get(&named.names),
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
                on_first.get(&named.names),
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
        let mut sets = Vec::new();
        let mut inputs: Vec<Input> = Vec::new();
        for named in named_sets(case) {
            let (cells, own) =
                named.cells_and_own(cells).map_or((None, None), |(cells, own)| (Some(cells), own));
            // A given slip surface may not pass through this material at all.
            if matches!(&cells, Some(Cells::Lines(lines)) if lines.is_empty())
                || own.as_ref().is_some_and(Vec::is_empty)
            {
                continue;
            }
            let mut sampler =
                draw(&named, cells.as_ref()).map_err(|error| named.problem(&error))?;
            if let Some((own, cells)) = own.zip(cells) {
                sampler = sampler.only(own, &cells);
            }
            let first_of = |&stream: &u64| {
                let input = Input { stream, dimension: sampler.dimension() };
                if !inputs.contains(&input) {
                    inputs.push(input);
                }
                first_place(&inputs, input).unwrap_or(0)
            };
            let firsts = named.streams.iter().map(first_of).collect();
            sets.push(DrawnSet { named, sampler, firsts });
        }
        Ok(Self { sets, inputs, mean: Realisation::mean(case) })
    }

    /// Its fields' samplers, which another mesh's can share.
    pub fn set_samplers(&self) -> SetSamplers {
        self.sets.iter().map(|set| (set.named.names.clone(), set.sampler.clone())).collect()
    }

    /// The streams that a trial draws from, in order.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// The number of inputs in a trial.
    pub fn dimension(&self) -> usize {
        self.inputs.iter().map(|input| input.dimension).sum()
    }

    /// For the sampler of another state: where each of its inputs is among the study's own, or none for
    /// one that is drawn afresh. None at all if the study lacks one that is not.
    pub fn places_among(&self, study: &Self) -> Option<Vec<Option<usize>>> {
        let mut places = Vec::new();
        for &input in &self.inputs {
            let is_fresh = |sampler: &Self| {
                sampler.sets.iter().any(|set| {
                    set.named.is_variable_action && set.named.streams.contains(&input.stream)
                })
            };
            let first = if is_fresh(self) && (is_fresh(study) || !study.inputs.contains(&input)) {
                None
            } else {
                Some(first_place(&study.inputs, input)?)
            };
            places.extend((0..input.dimension).map(|k| Some(first? + k)));
        }
        Some(places)
    }

    /// A realisation to be filled.
    pub fn blank(&self) -> Realisation {
        Realisation { is_mean: false, ..self.mean.clone() }
    }

    /// Overwrites all that is random in a realisation. `scratch` is only reused.
    pub fn fill(&self, inputs: &[f32], scratch: &mut Vec<f32>, realisation: &mut Realisation) {
        realisation.clipped = 0;
        self.with_inputs(inputs).for_each(|(set, own)| set.fill(&own, scratch, realisation));
    }

    /// Turns the `gradient` of a method's `result` into that of the result times the model factor, by
    /// each input.
    pub fn pull_back(
        &self,
        inputs: &[f32],
        result: f64,
        model_factor: f64,
        gradient: &Gradient,
    ) -> Vec<f32> {
        let mut by_input = vec![0.0; inputs.len()];
        let mut materials = Cow::Borrowed(&gradient.materials[..]);
        let mut by_error = self.pull_back_shared_errors(inputs, &mut materials);
        for (set @ DrawnSet { named, sampler, .. }, own) in self.with_inputs(inputs) {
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
            sampler.pull_back(&own, by_value, &mut pulled);
            set.places()
                .zip(pulled)
                .for_each(|(place, rate)| by_input[place] += model_factor as f32 * rate);
        }
        by_input
    }

    /// Makes the `rates` those by the values before any shared error, and gives those by the errors,
    /// from the last to the first.
    fn pull_back_shared_errors(&self, inputs: &[f32], rates: &mut Cow<[DrawnSoil]>) -> Vec<f32> {
        if !self.sets.iter().any(|set| matches!(set.named.role, Role::SharedError(_))) {
            return Vec::new();
        }
        let mut realisation = self.blank();
        let mut stages = Vec::new();
        for (set, own) in self.with_inputs(inputs) {
            set.fill(&own, &mut Vec::new(), &mut realisation);
            if let Role::SharedError(adjustment) = &set.named.role {
                let after = realisation.materials[adjustment.material].clone();
                stages.push((adjustment, set.sampler.scalars(&own).sum(), after));
            }
        }
        let rates = rates.to_mut();
        let stages = stages.into_iter().rev();
        stages
            .map(|(step, drawn, after)| step.pull_back(drawn, &after, &mut rates[step.material]))
            .collect()
    }

    /// The realisation with this index in a sample.
    pub fn realisation(&self, sampling: Sampling, index: u64) -> Realisation {
        let mut inputs = vec![0.0; self.dimension()];
        sampling.fill(&self.inputs, index, &mut inputs);
        self.realisation_of(&inputs)
    }

    /// The realisation that a trial's inputs give.
    pub fn realisation_of(&self, inputs: &[f32]) -> Realisation {
        let mut realisation = self.blank();
        self.fill(inputs, &mut Vec::new(), &mut realisation);
        realisation
    }

    /// Each material's own values, without the errors that all its readings share, which no more readings reveal.
    pub fn measurable(&self, sampling: Sampling, index: u64) -> Vec<DrawnSoil> {
        let mut inputs = vec![0.0; self.dimension()];
        let mut realisation = self.blank();
        sampling.fill(&self.inputs, index, &mut inputs);
        for (set, own) in self.with_inputs(&inputs) {
            if matches!(set.named.role, Role::Material { .. }) {
                set.fill(&own, &mut Vec::new(), &mut realisation);
            }
        }
        realisation.materials
    }

    /// One of the moments of every random property, in place of its values.
    pub fn moment(&self, which: fn(Moments) -> f32) -> Realisation {
        let mut realisation = self.blank();
        for DrawnSet { named, sampler, .. } in &self.sets {
            if let Role::Material { number, properties, .. } = &named.role {
                let list = |member| sampler.moments(member).into_iter().map(which).collect();
                let lists = (0..properties.len()).map(list).collect();
                realisation.materials[*number] =
                    DrawnSoil { properties: properties.clone(), lists };
            }
        }
        realisation
    }

    /// The path in the study of the first member that takes each input, with the number of normals in that.
    pub fn members(&self) -> impl Iterator<Item = (&str, usize)> {
        self.inputs.iter().filter_map(|input| {
            let mut members =
                self.sets.iter().flat_map(|set| set.named.streams.iter().zip(&set.named.names));
            Some((members.find(|member| *member.0 == input.stream)?.1.as_str(), input.dimension))
        })
    }

    /// The value of each member that is one variable.
    pub fn named_values<'a>(&'a self, inputs: &'a [f32]) -> impl Iterator<Item = (&'a str, f64)> {
        let single = self.with_inputs(inputs).filter(|(set, _)| set.sampler.dimension() == 1);
        single.flat_map(|(set, own)| {
            set.named
                .names
                .iter()
                .map(String::as_str)
                .zip(set.sampler.scalars(&own).collect::<Vec<_>>())
        })
    }

    /// The inputs' covariance and skews, for the moment methods.
    pub fn variables(&self) -> Variables {
        let count = self.dimension();
        let mut variables =
            Variables { covariance: vec![vec![0.0; count]; count], skews: vec![0.0; count] };
        for set @ DrawnSet { named, sampler, .. } in self.sets.iter().rev() {
            for (own, row) in set.places().enumerate() {
                for (other, column) in set.places().enumerate() {
                    variables.covariance[row][column] = sampler.covariance(own, other);
                }
                variables.skews[row] = named.set.members[own / sampler.dimension()].variable.skew;
            }
        }
        variables
    }

    /// Each set, with its own part of a trial's inputs.
    fn with_inputs<'a>(
        &'a self,
        inputs: &'a [f32],
    ) -> impl Iterator<Item = (&'a DrawnSet, Cow<'a, [f32]>)> {
        self.sets.iter().map(move |set| {
            let each = set.sampler.dimension();
            let is_in_a_row = set.firsts.windows(2).all(|pair| pair[1] == pair[0] + each);
            let own = if is_in_a_row {
                inputs[set.firsts[0]..][..each * set.firsts.len()].into()
            } else {
                set.places().map(|place| inputs[place]).collect()
            };
            (set, own)
        })
    }
}

/// Where an input's normals begin among those of all the `inputs`.
fn first_place(inputs: &[Input], input: Input) -> Option<usize> {
    let before = &inputs[..inputs.iter().position(|&other| other == input)?];
    Some(before.iter().map(|other| other.dimension).sum())
}

impl DrawnSet {
    fn fill(&self, own: &[f32], scratch: &mut Vec<f32>, realisation: &mut Realisation) {
        let Self { named, sampler, .. } = self;
        match &named.role {
            Role::Material { number, properties, .. } => {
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

    /// The place among a trial's inputs of each of its own.
    fn places(&self) -> impl Iterator<Item = usize> {
        self.firsts.iter().flat_map(|&first| first..first + self.sampler.dimension())
    }
}
