//! A journal's entries, and their bytes: a kind, a point, and then the rest.

use serde_json::{Value, json};
use slipfield_outcome::Outcome;

use super::block::{numbers, put_records, take_records};
use super::bytes::{put_counted, take, take_all, take_counted};
use super::pilot::PilotTrial;
use super::rows::take_record;
use crate::{Manifest, MeshTables, Proposal, Setup};

// The kinds are part of the format. Only version 1 wrote those that go by row.
const START: u8 = 0;
const RECORDS_BY_ROW: u8 = 1;
const TRIALS_BY_ROW: u8 = 2;
const SUMMARY: u8 = 3;
const RECORDS: u8 = 4;
const TRIALS: u8 = 5;
const MESH: u8 = 6;
const SETUP: u8 = 7;
const PROPOSAL: u8 = 8;
const PILOT: u8 = 9;

/// One step of a run. Points are numbered as in the latest manifest before the entry.
#[derive(Debug, Clone, PartialEq)]
#[allow(missing_docs, reason = "the variants describe their fields")]
pub enum Entry {
    /// What the run that begins here is meant to produce, and whether the journal stands alone,
    /// so that a results file of the same name holds nothing of use.
    Start { manifest: Manifest, afresh: bool },
    /// The mesh of the points that are set up after it.
    Mesh(MeshTables),
    /// Analyses that were made toward a point's setup.
    Pilot { point: u32, trials: Vec<PilotTrial> },
    /// What a point is sampled from.
    Proposal { point: u32, proposal: Proposal },
    /// A point has been set up.
    Setup { point: u32, setup: Setup },
    /// A point's outcomes from position `first` on.
    Outcomes { point: u32, first: u64, outcomes: Vec<Outcome> },
    /// Outcomes that an adaptive estimator asked for, by the id of their trial.
    Trials { point: u32, outcomes: Vec<(u64, Outcome)> },
    /// The summary of a finished point.
    Summary { point: u32, summary: Value },
}

impl Entry {
    pub(super) fn encode(&self) -> Vec<u8> {
        let head = |kind: u8, point: u32| [&[kind], &point.to_le_bytes()[..]].concat();
        let text = |kind: u8, point: u32, value: &Value| {
            [head(kind, point), value.to_string().into_bytes()].concat()
        };
        match self {
            Self::Start { manifest, afresh } => text(START, u32::from(*afresh), &json!(manifest)),
            Self::Mesh(mesh) => text(MESH, 0, &json!(mesh)),
            Self::Proposal { point, proposal } => text(PROPOSAL, *point, &json!(proposal)),
            Self::Setup { point, setup } => text(SETUP, *point, &json!(setup)),
            Self::Summary { point, summary } => text(SUMMARY, *point, summary),
            Self::Pilot { point, trials } => {
                let mut bytes = head(PILOT, *point);
                trials.iter().for_each(|trial| trial.put(&mut bytes));
                bytes
            }
            Self::Outcomes { point, first, outcomes } => {
                let mut bytes = head(RECORDS, *point);
                bytes.extend(first.to_le_bytes());
                put_records(&mut bytes, outcomes);
                bytes
            }
            Self::Trials { point, outcomes } => {
                let mut bytes = head(TRIALS, *point);
                let (ids, outcomes): (Vec<u64>, Vec<Outcome>) = outcomes.iter().cloned().unzip();
                put_counted(
                    &mut bytes,
                    &ids.into_iter().flat_map(u64::to_le_bytes).collect::<Vec<_>>(),
                );
                put_records(&mut bytes, &outcomes);
                bytes
            }
        }
    }

    pub(super) fn decode(mut bytes: &[u8]) -> Option<Self> {
        let bytes = &mut bytes;
        let [kind] = take(bytes)?;
        let point = u32::from_le_bytes(take(bytes)?);
        let index = |bytes: &mut &[u8]| take(bytes).map(u64::from_le_bytes);
        Some(match kind {
            START => {
                Self::Start { manifest: serde_json::from_slice(bytes).ok()?, afresh: point == 1 }
            }
            MESH => Self::Mesh(serde_json::from_slice(bytes).ok()?),
            PROPOSAL => Self::Proposal { point, proposal: serde_json::from_slice(bytes).ok()? },
            PILOT => Self::Pilot { point, trials: take_all(bytes, PilotTrial::take)? },
            SETUP => Self::Setup { point, setup: serde_json::from_slice(bytes).ok()? },
            SUMMARY => Self::Summary { point, summary: serde_json::from_slice(bytes).ok()? },
            RECORDS => {
                Self::Outcomes { point, first: index(bytes)?, outcomes: take_records(bytes)? }
            }
            RECORDS_BY_ROW => Self::Outcomes {
                point,
                first: index(bytes)?,
                outcomes: take_all(bytes, take_record)?,
            },
            TRIALS => {
                let ids = numbers(take_counted(bytes)?, u64::from_le_bytes);
                Self::Trials {
                    point,
                    outcomes: ids.into_iter().zip(take_records(bytes)?).collect(),
                }
            }
            TRIALS_BY_ROW => {
                let outcome = |bytes: &mut &[u8]| Some((index(bytes)?, take_record(bytes)?));
                Self::Trials { point, outcomes: take_all(bytes, outcome)? }
            }
            _ => return None,
        })
    }
}
