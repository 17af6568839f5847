//! States that the slope must all stand. A realisation's outcome is that of the one in which it is least safe.

use std::mem::replace;

use slipfield_methods::Finding;
use slipfield_notes::Error;
use slipfield_outcome::Outcome;

use super::follow_up::{FollowUp, Pending, Primary};
use super::same_soil::SameSoil;
use crate::classifier::Classifier;
use crate::evaluation::tangent_plane;

pub struct AnyState {
    states: Vec<(SameSoil, Classifier)>,
}

impl AnyState {
    pub fn new(primary: Primary, states: Vec<SameSoil>) -> Result<Self, Error> {
        if let Some(own) = states.first().filter(|_| primary.case.section().is_none()) {
            let cause = "a formula has no factor of safety by which to find its worst state";
            return Err(primary.case.error_in(&own.state, cause).into());
        }
        let with_classifier = |own: SameSoil| {
            let classifier = Classifier::new(&own.state.case);
            (own, classifier)
        };
        Ok(Self { states: states.into_iter().map(with_classifier).collect() })
    }
}

impl FollowUp for AnyState {
    fn is_needed(&self, _: Primary, _: &Pending) -> bool {
        true
    }

    fn apply(&self, primary: Primary, batch: &mut [&mut Pending], is_cancelled: &dyn Fn() -> bool) {
        let solve =
            |(own, _): &(SameSoil, _)| own.solve(batch, |trial| trial, is_cancelled).into_iter();
        let mut by_state: Vec<_> = self.states.iter().map(solve).collect();
        for pending in batch {
            let others =
                by_state.iter_mut().filter_map(Iterator::next).map(|solved| solved.finding);
            let own = replace(&mut pending.finding, Finding::NONE);
            let safe_above = pending.trial.safe_above.map(|limit| limit / pending.model_factor);
            let (place, worst) =
                Finding::worst([own].into_iter().chain(others).collect(), safe_above);
            let governing = place.checked_sub(1).map(|place| &self.states[place]);
            let classifier = governing.map_or(primary.classifier, |(_, classifier)| classifier);
            let Pending { inputs, model_factor, evaluation, finding, .. } = &mut **pending;
            let Outcome { weight, clipped, .. } = evaluation.outcome;
            evaluation.outcome =
                Outcome { weight, ..classifier.outcome(&worst, *model_factor, clipped) };
            if let Some((own, _)) = governing {
                evaluation.plane = own.rates(inputs, *model_factor, &worst).and_then(|rates| {
                    tangent_plane(primary.case, inputs, evaluation.outcome.fs, &rates)
                });
            }
            *finding = worst;
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;
    use slipfield_field::Inputs;
    use slipfield_reliability::{LimitState, Linearised, Sampling, Trial, Trials};
    use slipfield_study::{Case, Combination, Setting, Study};

    use crate::{Evaluation, Model, Needs};

    const COUNT: u64 = 48;

    struct Drawn<'a> {
        model: &'a Model,
        pattern: Trial,
        found: Vec<Option<Evaluation>>,
    }

    impl Trials<Evaluation> for Drawn<'_> {
        fn next(&mut self, normals: &mut [f32]) -> Option<Trial> {
            let id = Some(self.found.len() as u64).filter(|&id| id < COUNT)?;
            Sampling::Independent { seed: 3 }.fill(self.model.inputs(), id, normals);
            self.found.push(None);
            Some(Trial { id, ..self.pattern })
        }

        fn finish(&mut self, id: u64, evaluation: Evaluation) {
            self.found[id as usize] = Some(evaluation);
        }

        fn is_cancelled(&self) -> bool {
            false
        }
    }

    /// The clay governs as the study stands, and the fill in the other state, in about as many realisations.
    fn cases() -> (Case, Vec<Setting>) {
        let study = json!({
            "slope": {
                "surface": [[0, 10], [15, 10], [25, 5], [38, 5]],
                "base": 0,
                "extend": false,
                "layers": [{ "material": "fill" }, { "material": "clay", "top": [[0, 5], [38, 5]] }],
            },
            "materials": {
                "fill": { "unit_weight": 20, "cohesion": { "mean": 30, "cov": 0.3 } },
                "clay": { "unit_weight": 20, "cohesion": { "mean": 18, "cov": 0.31 } },
            },
            "analysis": { "element_size": 2 },
        });
        let settings = [("fill", 14), ("clay", 40)]
            .map(|(name, mean)| Setting::new(format!("materials.{name}.cohesion.mean"), mean));
        (Study::from_value(study, &[]).unwrap().base().clone(), settings.into())
    }

    /// In the study's own state, in the other, and in both.
    fn solved(pattern: Trial) -> [Vec<Evaluation>; 3] {
        let (case, settings) = cases();
        let state = case.state(&["stages", "0"], &settings, Combination::Any).unwrap();
        let needs = Needs { inputs: Inputs::Normals, screening: false, is_sampled: true };
        let each = [(case.clone(), vec![]), (state.case.clone(), vec![]), (case, vec![state])];
        each.map(|(case, states)| {
            let model = Model::with_states(case, states, needs).unwrap();
            let mut drawn = Drawn { model: &model, pattern, found: Vec::new() };
            model.evaluate(&mut drawn);
            drawn.found.into_iter().map(Option::unwrap).collect()
        })
    }

    #[test]
    fn each_realisation_has_the_outcome_and_the_gradient_of_its_worst_state() {
        let [own, other, both] = solved(Trial { wants_gradient: true, ..Trial::new(0) });
        let mut governed = [0, 0];
        for ((own, other), both) in own.into_iter().zip(other).zip(both) {
            let is_other = other.outcome.fs < own.outcome.fs;
            governed[usize::from(is_other)] += 1;
            let worst = if is_other { other } else { own };
            assert_eq!(both.outcome.fs, worst.outcome.fs);
            assert_eq!(both.outcome.mode, worst.outcome.mode);
            let [both, worst] = [both, worst].map(|found| found.into_plane().unwrap());
            assert_eq!((both.distance, both.direction), (worst.distance, worst.direction));
        }
        assert!(governed.iter().all(|&count| count >= 10), "{governed:?}");
    }

    #[test]
    fn a_screened_realisation_fails_if_it_fails_in_any_state() {
        let [own, other, both] = solved(Trial { safe_above: Some(1.0), ..Trial::new(0) });
        let failed =
            |all: &[Evaluation]| Vec::from_iter(all.iter().map(|found| found.outcome.failed));
        let either: Vec<bool> =
            failed(&own).iter().zip(failed(&other)).map(|(a, b)| a | b).collect();
        assert_eq!(failed(&both), either);
        assert!(either != failed(&own) && either != failed(&other));
    }
}
