//! The long lists in a sweep's studies, such as an earthquake's record, each held once for all its points.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use xxhash_rust::xxh3::xxh3_128;

/// A list of so many items or more is a table.
const FEWEST_ROWS: usize = 200;
/// The one key of what stands in a table's place. No study has it.
const KEY: &str = "$table";

/// Each table as JSON, by its digest.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Tables(BTreeMap<String, Arc<str>>);

impl Tables {
    /// Takes the tables out of a study, and leaves their digests. Equal studies stay equal.
    pub fn pack(&mut self, mut study: Value) -> Value {
        match &mut study {
            Value::Array(rows) if rows.len() >= FEWEST_ROWS => {
                let text = study.to_string();
                let digest = format!("{:032x}", xxh3_128(text.as_bytes()));
                self.0.entry(digest.clone()).or_insert_with(|| text.into());
                return json!({ KEY: digest });
            }
            Value::Array(items) => items.iter_mut().for_each(|item| *item = self.pack(item.take())),
            Value::Object(members) => {
                members.values_mut().for_each(|member| *member = self.pack(member.take()))
            }
            _ => {}
        }
        study
    }

    /// The study that was packed.
    pub fn unpack(&self, study: &Value) -> Value {
        let table =
            study[KEY].as_str().and_then(|digest| serde_json::from_str(self.0.get(digest)?).ok());
        table.unwrap_or_else(|| match study {
            Value::Array(items) => items.iter().map(|item| self.unpack(item)).collect(),
            Value::Object(members) => {
                members.iter().map(|(key, member)| (key.clone(), self.unpack(member))).collect()
            }
            _ => study.clone(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_that_two_studies_share_is_held_once_and_comes_back_whole() {
        let outcome: Vec<[f64; 2]> =
            (0..500).map(|k| [0.01 * f64::from(k), f64::from(k).sin()]).collect();
        let studies =
            [1, 2].map(|scale| json!({ "layers": [{ "record": outcome }], "scale": scale }));
        let mut tables = Tables::default();
        let packed = studies.clone().map(|study| tables.pack(study));
        assert_eq!(tables.0.len(), 1);
        assert!(packed[0].to_string().len() < 100);
        assert_eq!(packed.map(|study| tables.unpack(&study)), studies);
    }
}
