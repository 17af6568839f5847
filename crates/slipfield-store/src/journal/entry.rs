//! A journal's entries, and their bytes. Numbers are little-endian.

use serde_json::Value;

use crate::{Manifest, Mode, Record, Status};

/// One step of a run. Points are numbered as in the latest manifest before the entry.
#[derive(Debug, Clone, PartialEq)]
#[allow(missing_docs, reason = "the variants describe their fields")]
pub enum Entry {
    /// What the run that begins here is meant to produce, and whether the journal stands alone,
    /// so that a results file of the same name holds nothing of use.
    Start { manifest: Manifest, afresh: bool },
    /// A point's records from position `first` on.
    Records { point: u32, first: u64, records: Vec<Record> },
    /// Outcomes that an adaptive estimator asked for, by the id of their trial.
    Trials { point: u32, outcomes: Vec<(u64, Record)> },
    /// The summary of a finished point.
    Summary { point: u32, summary: Value },
}

impl Entry {
    pub(super) fn encode(&self) -> Vec<u8> {
        let head = |kind: u8, point: u32| [&[kind], &point.to_le_bytes()[..]].concat();
        match self {
            Self::Start { manifest, afresh } => {
                [head(0, u32::from(*afresh)), serde_json::json!(manifest).to_string().into_bytes()]
                    .concat()
            }
            Self::Records { point, first, records } => {
                let mut bytes = head(1, *point);
                bytes.extend(first.to_le_bytes());
                records.iter().for_each(|record| put_record(&mut bytes, record));
                bytes
            }
            Self::Trials { point, outcomes } => {
                let mut bytes = head(2, *point);
                for (id, record) in outcomes {
                    bytes.extend(id.to_le_bytes());
                    put_record(&mut bytes, record);
                }
                bytes
            }
            Self::Summary { point, summary } => {
                [head(3, *point), summary.to_string().into_bytes()].concat()
            }
        }
    }

    pub(super) fn decode(mut bytes: &[u8]) -> Option<Self> {
        let bytes = &mut bytes;
        let ([kind], point) = (take(bytes)?, u32::from_le_bytes(take(bytes)?));
        Some(match kind {
            0 => Self::Start { manifest: serde_json::from_slice(bytes).ok()?, afresh: point == 1 },
            1 => Self::Records {
                point,
                first: u64::from_le_bytes(take(bytes)?),
                records: all(bytes, take_record)?,
            },
            2 => {
                let outcome = |bytes: &mut &[u8]| {
                    Some((u64::from_le_bytes(take(bytes)?), take_record(bytes)?))
                };
                Self::Trials { point, outcomes: all(bytes, outcome)? }
            }
            3 => Self::Summary { point, summary: serde_json::from_slice(bytes).ok()? },
            _ => return None,
        })
    }
}

fn put_record(bytes: &mut Vec<u8>, record: &Record) {
    bytes.extend([
        u8::from(record.failed),
        record.status as u8,
        record.mode as u8,
        record.measures.len() as u8,
    ]);
    bytes.extend([record.iterations, record.clipped].map(u32::to_le_bytes).as_flattened());
    for number in [&record.fs, &record.fs_lower].into_iter().chain(&record.measures) {
        bytes.extend(number.to_le_bytes());
    }
}

fn take_record(bytes: &mut &[u8]) -> Option<Record> {
    let [failed, status, mode, measures] = take(bytes)?;
    let [iterations, clipped] = [take(bytes)?, take(bytes)?].map(u32::from_le_bytes);
    let mut number = || take(bytes).map(f64::from_le_bytes);
    Some(Record {
        fs: number()?,
        fs_lower: number()?,
        measures: (0..measures).map(|_| number()).collect::<Option<_>>()?,
        failed: failed == 1,
        status: Status::from_flag(status)?,
        mode: Mode::from_flag(mode)?,
        iterations,
        clipped,
    })
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    let head;
    (head, *bytes) = bytes.split_first_chunk()?;
    Some(*head)
}

fn all<T>(bytes: &mut &[u8], item: impl Fn(&mut &[u8]) -> Option<T>) -> Option<Vec<T>> {
    std::iter::from_fn(|| (!bytes.is_empty()).then(|| item(bytes))).collect()
}
