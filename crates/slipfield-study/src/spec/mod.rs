//! What the user typed. These types are the one definition of a study's keys: their comments and
//! attributes become the JSON Schema, which in turn checks what users write. A default that depends
//! on another key is never written into them; see `resolve`.

#![allow(missing_docs, reason = "a comment here is part of the schema, and plain keys need none")]

mod analysis;
mod conditions;
mod envelope;
mod field;
mod group;
mod hazard;
mod line;
mod material;
mod quantity;
mod reliability;
mod slope;
mod support;
mod surface;
mod water;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use slipfield_input::units::System;
use slipfield_slope::Units;

pub use analysis::{AnalysisSpec, FunctionName, MethodName, SolverName};
pub use conditions::{Extent, LoadDirectionName, LoadSpec, Pressure, RecordSpec, SeismicSpec};
pub use envelope::CutOffSpec;
pub use field::{CorrelationName, FieldSpec, GeneratorName, Positive, Scale};
pub use group::GroupSpec;
pub use hazard::HazardSpec;
pub use line::{Coordinate, Line};
pub use material::{MaterialSpec, ObservationsSpec, ResponseSpec, UndrainedSpec};
pub use quantity::{CorrelationSpec, Family, Quantity, RandomSpec};
pub use reliability::{EstimatorName, ReliabilitySpec, Resolve};
pub use slope::{BaseSpec, EndName, EndsSpec, LayerSpec, SlopeSpec};
pub use support::{ActionName, BondSpec, PileSpec, PullName, ReinforcementSpec, Unlimited};
pub use surface::{Search, SurfaceSpec};
pub use water::{
    OwnWaterSpec, PressuresSpec, RetentionName, RetentionSpec, SeepageSpec, SideName, SideSpec,
    Varying, WaterName, WaterSpec,
};

/// A slipfield study: a `slope` with its `materials`, or a `formula` with its `variables`. Any
/// consistent units; angles in degrees; y up.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(title = "slipfield study")]
pub struct Spec {
    /// A title for tables and reports.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Labels tables and plots, and sets the default weight of water. Nothing is converted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub units: Option<UnitsName>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hazard: Option<HazardSpec>,
    /// What an import could not carry over, as sentences. Every result warns of each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<String>,
}

/// A system of units.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum UnitsName {
    /// m, kPa and kN/m3.
    Si,
    /// ft, psf and pcf.
    Imperial,
}

impl UnitsName {
    pub(crate) fn system(name: Option<Self>) -> System {
        match name {
            Some(Self::Si) => System::Si,
            Some(Self::Imperial) => System::Imperial,
            None => System::Unnamed,
        }
    }
    /// What they are called, and what water weighs in them.
    pub fn units(self) -> Units {
        match self {
            Self::Si => Units::SI,
            Self::Imperial => Units::IMPERIAL,
        }
    }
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
    pub fn units(&self) -> Units {
        self.units.map_or(Units::UNNAMED, UnitsName::units)
    }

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

    pub fn to_value(&self) -> Value {
        json!(self)
    }
}

/// A keyword as a study spells it.
pub fn keyword(choice: impl Serialize) -> String {
    json!(choice).as_str().unwrap_or_default().into()
}
