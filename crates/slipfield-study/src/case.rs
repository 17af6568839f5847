//! One point of a study's sweep.

use std::path::Path;
use std::sync::Arc;

use serde_json::{Map, Value};
use slipfield_input::InputError;
use slipfield_input::units::System;
use slipfield_mesh::Mesh;
use slipfield_reliability::Limit;
use slipfield_settings::elements::Method;
use slipfield_slope::{Extrusion, Seepage};

use crate::reading::edit::{self, differences};
use crate::reading::{Conformed, Draft, Source};
use crate::resolve::{self, defaults};
use crate::spec::{Positive, Spec, UnitsName, keyword};
use crate::{
    Analysis, ElementAnalysis, Hazard, Material, Problem, Reliability, Shaking, SlopeCase, Subject,
    ambiguities,
};

/// What a study resolves to at one point of its sweep. Changing the public fields changes what is
/// solved, and not what was typed.
#[derive(Debug, Clone)]
pub struct Case {
    /// The swept values, by path.
    pub parameters: Map<String, Value>,
    /// The slope or the formula.
    pub subject: Subject,
    /// How pf is estimated.
    pub reliability: Reliability,
    /// How likely each level of a swept value is.
    pub hazard: Option<Arc<Hazard>>,
    /// The record under which each realisation's displacement is found.
    pub shaking: Option<Arc<Shaking>>,
    typed: Arc<Spec>,
    source: Source,
}

impl Case {
    pub(crate) fn new(point: Conformed) -> Result<Self, InputError> {
        let Conformed { value, parameters, source } = point;
        let (typed, mut subject, reliability) =
            resolve::resolve(&value).map_err(|problem| source.error(problem))?;
        if let Subject::Slope(section) = &mut subject {
            section.notes.extend(source.table_notes.iter().cloned());
        }
        let located = |problem| source.error(problem);
        let hazard = resolve::hazard::resolve(&typed).map_err(located)?.map(Arc::new);
        let shaking = resolve::shaking::resolve(&typed).map_err(located)?.map(Arc::new);
        Ok(Self { parameters, subject, reliability, hazard, shaking, typed: typed.into(), source })
    }

    pub(crate) fn spec(&self) -> &Spec {
        &self.typed
    }

    pub(crate) fn spec_mut(&mut self) -> &mut Spec {
        Arc::make_mut(&mut self.typed)
    }

    /// Resolves another study in place of what was typed, as this point of this file.
    pub(crate) fn respecified(&self, spec: &Spec) -> Result<Self, InputError> {
        Self::new(Conformed {
            value: spec.to_value(),
            parameters: self.parameters.clone(),

            source: self.source.clone(),
        })
    }

    /// Refuses a study, or a state that it has survived, that could be read in two ways.
    pub fn check_meaning(&self) -> Result<(), InputError> {
        let Some(section) = self.section() else { return Ok(()) };
        ambiguities::check(&self.typed, section).map_err(|problem| self.error(problem))?;
        self.states()?.iter().filter(|state| state.case.spec() != self.spec()).try_for_each(
            |state| {
                let meaning = state.case.check_meaning();
                meaning.map_err(|error| self.error_in(state, &error.without_place()))
            },
        )
    }

    /// Refuses observations that their distribution cannot give.
    pub(crate) fn if_plausible(self) -> Result<Self, InputError> {
        for material in self.section().into_iter().flat_map(|section| &section.materials) {
            if let Some(cause) = &material.implausible {
                return Err(
                    self.error(Problem::new(&["materials", &material.name, "observations"], cause))
                );
            }
        }
        Ok(self)
    }

    /// Resolves the study that a results file holds for one point. A key that has been added since gets
    /// its default.
    pub fn stored(study: &Value, parameters: Map<String, Value>) -> Result<Self, InputError> {
        Ok(Self { parameters, ..Self::read(study, &[])? })
    }

    /// What this case would be without some keys, and then with settings as after `--set`.
    pub fn edited(&self, without: &[Vec<String>], settings: &[&str]) -> Result<Self, InputError> {
        let mut study = self.typed.to_value();
        for path in without {
            edit::set(&mut study, path, Value::Null).map_err(InputError::new)?;
        }
        Ok(Self { parameters: self.parameters.clone(), ..Self::read(&study, settings)? })
    }

    fn read(study: &Value, settings: &[&str]) -> Result<Self, InputError> {
        Self::of_draft(Draft::new("the stored study", &study.to_string(), Path::new(""), settings)?)
    }

    pub(crate) fn of_value(study: Value) -> Result<Self, InputError> {
        Self::of_draft(Draft::of_value(study, &[])?)
    }

    fn of_draft(mut draft: Draft) -> Result<Self, InputError> {
        let first = draft.sweep.swap_remove(0);
        Self::new(draft.conform(&first)?)
    }

    /// The study's title.
    pub fn name(&self) -> Option<&str> {
        self.typed.name.as_deref()
    }

    /// What the import that made the study could not carry over.
    pub fn left_out(&self) -> &[String] {
        &self.typed.left_out
    }

    /// `analysis.method` as a study spells it, or `formula`.
    pub fn method_name(&self) -> String {
        self.section().map_or("formula".into(), |_| keyword(self.typed.analysis.method))
    }

    /// The slope and its soils; none for a formula.
    pub fn section(&self) -> Option<&SlopeCase> {
        if let Subject::Slope(section) = &self.subject { Some(section) } else { None }
    }

    /// The slope and its soils, to be changed; none for a formula.
    pub fn section_mut(&mut self) -> Option<&mut SlopeCase> {
        if let Subject::Slope(section) = &mut self.subject { Some(section) } else { None }
    }

    /// The materials of the slope, in order of first use; none for a formula.
    pub fn materials(&self) -> &[Material] {
        self.section().map_or(&[], |section| &section.materials)
    }

    /// The names of the materials of the slope, in order of first use.
    pub fn material_names(&self) -> Vec<String> {
        self.section().map_or(Vec::new(), SlopeCase::material_names)
    }

    /// Where a result counts as a failure.
    pub fn limit(&self) -> Limit {
        match &self.subject {
            Subject::Slope(_) => Limit::UNITY,
            Subject::Formula(formula) => formula.limit,
        }
    }

    /// Whether anything was given as a random value.
    pub fn is_random(&self) -> bool {
        self.reliability.model_factor.family.is_some()
            || match &self.subject {
                Subject::Slope(section) => {
                    section.materials.iter().any(|material| !material.random.is_empty())
                        || !section.groundwater.random.is_empty()
                        || !section.magnitudes.is_empty()
                }
                Subject::Formula(formula) => {
                    formula.variables.iter().any(|(_, value)| value.family.is_some())
                }
            }
    }

    /// Whether a run measures the error of its mesh, which takes the collapse solver.
    pub fn measures_mesh_error(&self) -> bool {
        let is_wanted = |analysis: &ElementAnalysis| {
            analysis.settings.method == Method::Collapse && analysis.mesh_error != Some(false)
        };
        self.elements().is_some_and(is_wanted)
    }

    /// The settings of its finite elements; none if it has none.
    pub fn elements(&self) -> Option<&ElementAnalysis> {
        if let Analysis::Elements(analysis) = &self.section()?.analysis {
            Some(analysis)
        } else {
            None
        }
    }

    /// Its length and its ends; none in plane strain.
    pub fn extrusion(&self) -> Option<Extrusion> {
        self.elements()?.extrusion
    }

    /// Refuses three dimensions, for a job that works only in plane strain.
    pub fn refuse_a_solid(&self, what: &str) -> Result<(), InputError> {
        let cause = format!("{what} is not supported in three dimensions; set this to null");
        self.extrusion()
            .map_or(Ok(()), |_| Err(self.error(Problem::new(&["slope", "length"], cause))))
    }

    /// The units that the study names.
    pub fn system_of_units(&self) -> System {
        UnitsName::system(self.typed.units)
    }

    /// The name of the unit of length; none unless the study names its units.
    pub fn length_unit(&self) -> Option<&'static str> {
        Some(self.section()?.units.length).filter(|unit| !unit.is_empty())
    }

    /// Its seepage; none unless a flow gives its pore pressures.
    pub fn seepage(&self) -> Option<&Seepage> {
        self.section()?.slope.conditions.seepage.as_ref()
    }

    /// Whether two cases differ in nothing that the result at the mean values could depend on.
    pub fn has_the_means_of(&self, other: &Self) -> bool {
        let essence = |case: &Self| {
            let mut filled = defaults::written_out(&case.typed);
            filled.analysis.mesh_error = None;
            Spec {
                name: None,
                field: None,
                hazard: None,
                reliability: Default::default(),
                ..filled
            }
        };
        essence(self) == essence(other)
    }

    /// A copy with the size of a graded mesh typed in, which makes it uniform.
    pub fn ungraded(&self) -> Self {
        self.elements().map_or_else(|| self.clone(), |own| self.with_sizes(own.element_size, None))
    }

    /// A copy with these sizes typed in, so that its states have them too. It is unchanged if it cannot have them.
    pub fn with_sizes(&self, element_size: f64, element_length: Option<f64>) -> Self {
        let mut spec = self.spec().clone();
        spec.analysis.element_size = Some(Positive(element_size));
        spec.analysis.element_length =
            element_length.map(Positive).or(spec.analysis.element_length);
        self.respecified(&spec).unwrap_or_else(|_| self.clone())
    }

    /// A copy with so much level ground added on the left and on the right; none if it cannot have that.
    pub fn extended(&self, added: [f64; 2]) -> Option<Self> {
        let mut case = self.clone();
        let section = case.section_mut()?;
        section.extension = Some(added);
        if added != [0.0; 2] {
            section.slope = section.slope.extended(added)?;
            if let Analysis::Elements(analysis) = &section.analysis {
                Mesh::check_size(&section.slope, analysis.element_size).ok()?;
            }
        }
        Some(case)
    }

    /// The case by the finite elements that check its search by slices; none if they cannot take it.
    pub fn by_elements(&self) -> Option<Self> {
        Some(Self {
            subject: Subject::Slope(self.section()?.by_elements()?.into()),
            ..self.clone()
        })
    }

    /// Whether it confines where a search by slices enters or comes out.
    pub fn limits_its_search(&self) -> bool {
        self.typed
            .analysis
            .surface
            .as_ref()
            .is_some_and(|surface| surface.entry.or(surface.exit).is_some())
    }

    /// A copy for a result that draws no field, whose mesh need not follow one.
    pub fn without_following_theta(&self) -> Self {
        let mut case = self.clone();
        if let Some(section) = case.section_mut() {
            let own = if let Analysis::Elements(analysis) = &mut section.analysis {
                Some(analysis)
            } else {
                None
            };
            own.into_iter()
                .chain(&mut section.cross_check)
                .for_each(|analysis| analysis.follows_theta = false);
        }
        case
    }

    /// A copy of the case with another kh, and the same kv.
    pub fn with_kh(&self, kh: f64) -> Self {
        let mut case = self.clone();
        if let Some(section) = case.section_mut() {
            section.slope.conditions.external.seismic.horizontal = kh;
        }
        case
    }

    /// A dotted path as the study spells it, and what was typed there.
    pub fn typed_at(&self, path: &str) -> (String, Option<Value>) {
        let study = self.typed();
        let keys = edit::split_path(&study, path);
        (keys.join("."), edit::at(&study, &keys).cloned())
    }

    /// A copy with any flow stopped at its steady start, which is far quicker to set up.
    pub fn steady_case(&self) -> Self {
        let mut case = self.clone();
        if let Some(seepage) =
            case.section_mut().and_then(|section| section.slope.conditions.seepage.as_mut())
        {
            seepage.times.clear();
        }
        case
    }

    /// What was typed, with any table read in.
    pub fn typed(&self) -> Value {
        self.typed.to_value()
    }

    /// What was typed, with the defaults written out. Reading this gives the same case.
    pub fn written_out(&self) -> Value {
        defaults::written_out(&self.typed).to_value()
    }

    /// The keys that [`Self::written_out`] has and the user did not type.
    pub fn defaulted_keys(&self) -> Vec<Vec<String>> {
        let [typed, written] = [self.typed.to_value(), self.written_out()];
        differences(&typed, &written).into_iter().map(|difference| difference.path).collect()
    }

    /// Of a stored case that does not say what was typed, the keys that hold the defaults of its
    /// own solver, and so were most likely not.
    pub fn presumed_defaults(&self) -> Vec<Vec<String>> {
        let bare = defaults::without_solver_keys(Spec::clone(&self.typed));
        let [stored, refilled, bare] =
            [self.typed.to_value(), defaults::written_out(&bare).to_value(), bare.to_value()];
        let paths = differences(&bare, &refilled).into_iter().map(|difference| difference.path);
        paths.filter(|path| edit::at(&stored, path) == edit::at(&refilled, path)).collect()
    }

    /// Says where in the study a problem lies.
    pub fn error(&self, problem: Problem) -> InputError {
        self.source.error(problem)
    }
}
