//! The key that says which random values share their random numbers.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Those of one name share their random numbers, key by key. An object gives a name for each key that
/// is shared, so {} shares none. By default, values that are typed alike are shared.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum GroupSpec {
    Name(String),
    ByKey(BTreeMap<String, String>),
}

impl GroupSpec {
    /// It shares nothing.
    pub const APART: Self = Self::ByKey(BTreeMap::new());

    /// The name under which one key is shared.
    pub fn of(&self, key: &str) -> Option<&str> {
        match self {
            Self::Name(name) => Some(name),
            Self::ByKey(names) => names.get(key).map(String::as_str),
        }
    }
}
