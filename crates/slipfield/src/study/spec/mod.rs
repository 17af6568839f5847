//! The keys of a study. These types are the one definition: their comments and attributes become
//! the JSON Schema, which in turn checks what users write.

mod analysis;
mod field;
mod material;
mod quantity;
mod reliability;
mod slope;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use slipfield_fem::Settings;

use super::Problem;
pub use analysis::AnalysisSpec;
pub use field::FieldSpec;
pub use material::{MaterialSpec, Property};
pub use quantity::Quantity;
pub use reliability::{Estimator, ReliabilitySpec};
pub use slope::SlopeSpec;

const MAX_MATERIALS: usize = 100;

/// A slipfield study. Any consistent units; angles in degrees; y up.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "slipfield study")]
pub struct Spec {
    /// A title for tables and reports.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub slope: SlopeSpec,
    /// The soils, by name.
    pub materials: BTreeMap<String, MaterialSpec>,
    /// Spatial variability. Without it, each random property is one variable per material.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<FieldSpec>,
    #[serde(default)]
    pub analysis: AnalysisSpec,
    #[serde(default)]
    pub reliability: ReliabilitySpec,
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
        if spec.materials.len() > MAX_MATERIALS {
            return Err(Problem::new(
                &["materials"],
                format!("there are more than the limit of {MAX_MATERIALS}"),
            ));
        }
        let defaults = spec.analysis.settings();
        for (name, material) in &mut spec.materials {
            material.resolve(&defaults).map_err(|problem| problem.under(&["materials", name]))?;
        }
        let in_slope = |problem: Problem| problem.under(&["slope"]);
        spec.slope.resolve_names(spec.materials.keys().map(String::as_str)).map_err(in_slope)?;
        let slope = spec.slope.build().map_err(in_slope)?;
        if let Some(field) = &spec.field {
            field.correlation(slope.height()).map_err(|problem| problem.under(&["field"]))?;
        }
        spec.analysis.resolve(&slope).map_err(|problem| problem.under(&["analysis"]))?;
        spec.reliability.resolve().map_err(|problem| problem.under(&["reliability"]))?;
        Ok(spec)
    }

    /// The finite-element solver's settings.
    pub fn settings(&self) -> Settings {
        let defaults = self.analysis.settings();
        let materials = self
            .slope
            .material_names()
            .iter()
            .map(|name| self.materials[name].constants(&defaults))
            .collect();
        Settings { materials, ..defaults }
    }

    pub fn to_value(&self) -> Value {
        json!(self)
    }
}
