//! The keys of a study. These types are the one definition: their comments and attributes become
//! the JSON Schema, which in turn checks what users write.

mod analysis;
mod conditions;
mod field;
mod material;
mod observations;
mod quantity;
mod reliability;
mod slope;
mod surface;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use slipfield_reliability::Limit;
use slipfield_slope::Slope;

use super::Problem;
use crate::formula::Formula;
pub use analysis::{AnalysisSpec, StabilityMethod};
pub use field::{FieldSpec, Positive};
pub use material::{MaterialSpec, Property};
pub use quantity::{CorrelationSpec, Quantity, Variable, mixing};
pub use reliability::{Estimator, ReliabilitySpec};
pub use slope::SlopeSpec;

/// The most materials, and the most variables of a formula.
const MAX_NAMES: usize = 200;

/// A slipfield study: a `slope` with its `materials`, or a `formula` with its `variables`. Any
/// consistent units; angles in degrees; y up.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(title = "slipfield study")]
pub struct Spec {
    /// A title for tables and reports.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slope: Option<SlopeSpec>,
    /// The soils, by name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub materials: BTreeMap<String, MaterialSpec>,
    /// Spatial variability. Without it, each random property is one variable per material.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<FieldSpec>,
    /// In place of a slope: the factor of safety as an expression of the variables.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    /// The formula's variables, by name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub variables: BTreeMap<String, Quantity>,
    /// Between the formula's variables, as [name, name, coefficient].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub correlations: Vec<CorrelationSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<FailureSpec>,
    pub analysis: AnalysisSpec,
    pub reliability: ReliabilitySpec,
}

/// Another limit on a formula than FS < 1: one of `below` and `above`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FailureSpec {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub below: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub above: Option<f64>,
}

impl Spec {
    pub fn schema() -> &'static Value {
        static SCHEMA: LazyLock<Value> = LazyLock::new(|| {
            let settings =
                SchemaSettings::draft2020_12().with(|settings| settings.inline_subschemas = true);
            let mut schema = settings.into_generator().into_root_schema_for::<Spec>().to_value();
            schema["properties"]["$schema"] =
                json!({ "description": "For editors.", "type": "string" });
            schema["properties"]["sweep"] = json!({
                "description": "Dotted paths with lists of values (every combination), or a list of objects of path and value (one point each).",
                "anyOf": [
                    { "type": ["object", "null"], "additionalProperties": { "type": "array", "minItems": 1 } },
                    { "type": "array", "minItems": 1, "items": { "type": "object" } },
                ],
            });
            schema
        });
        &SCHEMA
    }

    /// From a value that fits the schema: checks what the schema cannot, and fills in defaults.
    pub fn resolve(value: &Value) -> Result<Self, Problem> {
        let mut spec = Self::deserialize(value).map_err(|error| Problem::new(&[], error))?;
        let (own, others): (_, &[&str]) = match spec.formula {
            Some(_) => ("formula", &["slope", "materials", "field"]),
            None => ("slope", &["variables", "correlations", "failure"]),
        };
        if let Some(key) = others.iter().find(|&&key| value.get(key).is_some()) {
            return Err(Problem::new(
                &[key],
                format!(
                    "this key does not belong in a study of a \"{own}\"; a study has a slope and materials, or a formula and variables"
                ),
            ));
        }
        if spec.materials.len() + spec.variables.len() > MAX_NAMES {
            return Err(Problem::new(
                &[],
                format!("there are more materials or variables than the limit of {MAX_NAMES}"),
            ));
        }
        if spec.formula.is_some() {
            spec.resolve_formula()?
        } else {
            spec.resolve_slope()?
        }
        let is_shaken = spec.slope.as_ref().is_some_and(|slope| slope.seismic.is_some());
        spec.reliability.resolve(is_shaken).map_err(|problem| problem.under(&["reliability"]))?;
        Ok(spec)
    }

    fn resolve_slope(&mut self) -> Result<(), Problem> {
        let defaults =
            (self.analysis.method == StabilityMethod::Fem).then(|| self.analysis.for_elements());
        for (name, material) in &mut self.materials {
            material
                .resolve(defaults.as_ref())
                .map_err(|problem| problem.under(&["materials", name]))?;
        }
        if let Some(slope) = &mut self.slope {
            if self.materials.is_empty() {
                return Err(Problem::new(&["materials"], "this key is missing or empty"));
            }
            slope
                .resolve_names(self.materials.keys().map(String::as_str))
                .map_err(|problem| problem.under(&["slope"]))?;
        }
        let slope = self.build_slope()?;
        if let Some(field) = &self.field {
            field.correlation(slope.height()).map_err(|problem| problem.under(&["field"]))?;
        }
        for (name, field) in self
            .materials
            .iter()
            .filter_map(|(name, material)| Some((name, material.field.as_ref()?)))
        {
            field
                .correlation(slope.height())
                .map_err(|problem| problem.under(&["materials", name, "field"]))?;
        }
        for (number, (name, material)) in self
            .material_names()
            .iter()
            .zip(self.materials_in_use())
            .enumerate()
            .filter(|(_, (_, material))| material.observations.is_some())
        {
            let refuse =
                |cause: &str| Err(Problem::new(&["materials", name, "observations"], cause));
            if self.field_of(material).is_none() {
                return refuse("observations condition a random field, so this needs a \"field\"");
            } else if !self.reliability.samples() {
                return refuse(
                    "observations need a sampling estimator: \"monte-carlo\", \"latin-hypercube\" or \"subset\"",
                );
            } else if matches!(
                material.quantity(Property::CohesionGradient),
                Some(Quantity::Random(_))
            ) {
                return refuse(
                    "observations need a fixed cohesion_gradient, so that it can be taken off them",
                );
            }
            material.observed(name, number, &slope)?;
        }
        self.analysis.resolve(&slope).map_err(|problem| problem.under(&["analysis"]))
    }

    fn resolve_formula(&mut self) -> Result<(), Problem> {
        for (name, quantity) in &self.variables {
            quantity.variable().map_err(|problem| problem.under(&["variables", name]))?;
        }
        let random =
            self.variables.iter().filter(|(_, quantity)| matches!(quantity, Quantity::Random(_)));
        quantity::resolve_correlations(
            &mut self.correlations,
            &random.map(|(name, _)| name.as_str()).collect::<Vec<_>>(),
        )?;
        if self.failure.is_some_and(|failure| failure.below.is_some() == failure.above.is_some()) {
            return Err(Problem::new(&["failure"], "give one of \"below\" and \"above\""));
        }
        self.build_formula().map(drop)
    }

    pub fn build_slope(&self) -> Result<Slope, Problem> {
        let spec =
            self.slope.as_ref().ok_or_else(|| Problem::new(&["slope"], "this key is missing"))?;
        let mut slope = spec.build().map_err(|problem| problem.under(&["slope"]))?;
        slope.conditions.minimum_depth = self.analysis.minimum_depth.unwrap_or(0.0);
        Ok(slope)
    }

    pub fn build_formula(&self) -> Result<Formula, Problem> {
        let names: Vec<&str> = self.variables.keys().map(String::as_str).collect();
        Formula::parse(self.formula.as_deref().unwrap_or_default(), &names)
            .map_err(|cause| Problem::new(&["formula"], cause))
    }

    /// In order of first use. A material's place here, not its name, picks its random streams.
    pub fn material_names(&self) -> Vec<String> {
        self.slope.as_ref().map_or(Vec::new(), SlopeSpec::material_names)
    }

    /// In the same order.
    pub fn materials_in_use(&self) -> Vec<&MaterialSpec> {
        self.material_names().iter().map(|name| &self.materials[name]).collect()
    }

    /// A material's own field, or else the study's.
    pub fn field_of<'a>(&'a self, material: &'a MaterialSpec) -> Option<&'a FieldSpec> {
        material.field.as_ref().or(self.field.as_ref())
    }

    pub fn uses_elements(&self) -> bool {
        self.slope.is_some() && self.analysis.method == StabilityMethod::Fem
    }

    pub fn is_random(&self) -> bool {
        let mut quantities = self.variables.values().chain(&self.reliability.model_factor);
        self.materials_in_use().iter().any(|material| material.is_random())
            || quantities.any(|quantity| matches!(quantity, Quantity::Random(_)))
    }

    pub fn limit(&self) -> Limit {
        let given = self.failure.and_then(|failure| {
            failure.below.map(Limit::Below).or(failure.above.map(Limit::Above))
        });
        given.unwrap_or(Limit::UNITY)
    }

    pub fn to_value(&self) -> Value {
        json!(self)
    }
}

/// A keyword as a study spells it.
pub fn keyword(choice: impl Serialize) -> String {
    json!(choice).as_str().unwrap_or_default().into()
}
