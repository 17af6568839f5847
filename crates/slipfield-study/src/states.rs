//! A state is the study with some paths set, analysed on the same random numbers.

use slipfield_input::InputError;
use slipfield_input::words::same_word;
use slipfield_slope::Seismic;

use crate::reading::edit;
use crate::{Case, Problem, Setting, Survival};

const SURVIVED: [&str; 2] = ["reliability", "survived"];

/// How a state bears on the probability of failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Combination {
    /// The slope is known to have stood it, so pf is conditional on that.
    Given,
    /// The slope must stand it too. A realisation fails if it fails in any such state, and its FS is the worst.
    Any,
}

/// Another state of the same soil.
#[derive(Debug, Clone)]
pub struct State {
    /// The study in this state.
    pub case: Case,
    /// How it bears on pf.
    pub combination: Combination,
    /// Whether whatever fails in this state fails in the study's own too.
    pub is_milder: bool,
    /// Whether every material is described as it is in the study.
    pub keeps_the_materials: bool,
    /// The keys under which the state was typed.
    pub path: Vec<String>,
}

impl Case {
    /// Every state that the study describes besides its own.
    pub fn states(&self) -> Result<Vec<State>, InputError> {
        Ok(Vec::from_iter(self.survived()?))
    }

    /// The state that some `settings` make. They were typed under `path`, where any fault is placed.
    pub fn state(
        &self,
        path: &[&str],
        settings: &[Setting],
        combination: Combination,
    ) -> Result<State, InputError> {
        // Its fields are the study's, so it has the same ground beyond the sides.
        let added = self.section().and_then(|section| section.extension);
        let case = self.retyped(path, settings)?;
        let is_of_a_material = |setting: &Setting| same_word(setting.first_key(), "materials");
        Ok(State {
            case: added.and_then(|added| case.extended(added)).unwrap_or(case),
            combination,
            is_milder: false,
            keeps_the_materials: !settings.iter().any(is_of_a_material),
            path: path.iter().map(|&key| key.into()).collect(),
        })
    }

    /// A state has no states of its own.
    fn retyped(&self, path: &[&str], settings: &[Setting]) -> Result<Self, InputError> {
        let mut study = self.typed();
        study["reliability"]["survived"].take();
        for setting in settings {
            let keys = edit::split_path(&study, &setting.path);
            edit::set(&mut study, &keys, setting.value.clone())
                .map_err(|cause| self.error(Problem::new(&[&setting.path], cause).under(path)))?;
        }
        Self::of_value(study).map_err(|error| self.error_at_state(path, error.cause()))
    }

    /// Places a fault of one of its states in this study.
    pub fn error_in(&self, state: &State, cause: &str) -> InputError {
        self.error_at_state(&Vec::from_iter(state.path.iter().map(String::as_str)), cause)
    }

    fn error_at_state(&self, path: &[&str], cause: &str) -> InputError {
        self.error(Problem::new(path, format!("in this state: {cause}")))
    }

    /// The state in which the same soil is known to have stood, if pf is given that.
    pub fn survived(&self) -> Result<Option<State>, InputError> {
        let state = |survival| match survival {
            Survival::Static => Ok(self.without_earthquake()),
            Survival::Given => self.state(&SURVIVED, &self.survived_settings(), Combination::Given),
        };
        self.reliability.survival.map(state).transpose()
    }

    /// The resolved case is changed in place of the typed one, since a large sweep would be slow to read twice.
    fn without_earthquake(&self) -> State {
        let mut case = self.clone();
        case.reliability.survival = None;
        if let Some(section) = case.section_mut() {
            section.slope.conditions.external.seismic = Seismic::default();
        }
        State {
            case,
            combination: Combination::Given,
            is_milder: self.survived_a_milder_state(),
            keeps_the_materials: true,
            path: SURVIVED.map(String::from).into(),
        }
    }

    /// Whether it has survived a state that lacks only its earthquake, and draws nothing afresh.
    pub fn survived_a_milder_state(&self) -> bool {
        self.reliability.survival == Some(Survival::Static)
            && !self.section().is_some_and(|section| section.has_variable_actions())
    }

    fn survived_settings(&self) -> Vec<Setting> {
        let typed = &self.spec().reliability.survived;
        typed.iter().map(|(path, value)| Setting::new(path, value.clone())).collect()
    }

    /// The case that `reliability.survived` gives, if it gives one, with no ground added.
    pub(crate) fn survived_as_typed(&self) -> Result<Option<Self>, InputError> {
        let settings = self.survived_settings();
        (!settings.is_empty()).then(|| self.retyped(&SURVIVED, &settings)).transpose()
    }

    /// Whether it has a survived state that takes this path's value from the study.
    pub fn survived_inherits(&self, path: &str) -> bool {
        let study = self.typed();
        let is_fixed_by = |key: &str| {
            edit::overlap(&edit::split_path(&study, key), &edit::split_path(&study, path))
        };
        match self.reliability.survival {
            None => false,
            Some(Survival::Static) => !is_fixed_by("slope.seismic"),
            Some(Survival::Given) => {
                !self.spec().reliability.survived.keys().any(|key| is_fixed_by(key))
            }
        }
    }
}
