//! Journals a run's work as it comes in.

use std::time::{Duration, Instant};

use slipfield_store::{Entry, Journal, Record};

use super::archive::Archive;
use crate::Error;

/// The longest that finished work waits before it is journalled.
const CHECKPOINT_PERIOD: Duration = Duration::from_millis(500);
/// Bounds the memory of one entry, however fast the trials.
const MAX_BLOCK: usize = 100_000;

pub struct Ledger<'a> {
    journal: &'a mut Journal,
    pub archive: &'a mut Archive,
    /// The next records of the point in hand.
    pub records: Vec<Record>,
    /// Its adaptive estimator's trials, by id.
    pub trials: Vec<(u64, Record)>,
    saved_at: Instant,
}

impl<'a> Ledger<'a> {
    pub fn new(journal: &'a mut Journal, archive: &'a mut Archive) -> Self {
        Self { journal, archive, records: Vec::new(), trials: Vec::new(), saved_at: Instant::now() }
    }

    pub fn append(&mut self, entry: &Entry) -> Result<(), Error> {
        self.archive.note(self.journal.append(entry)?, entry);
        Ok(())
    }

    pub fn save_if_due(&mut self, point: usize) -> Result<(), Error> {
        let is_due = self.saved_at.elapsed() > CHECKPOINT_PERIOD
            || self.records.len() + self.trials.len() > MAX_BLOCK;
        if is_due { self.save(point) } else { Ok(()) }
    }

    pub fn save(&mut self, point: usize) -> Result<(), Error> {
        self.saved_at = Instant::now();
        let (records, outcomes) =
            (std::mem::take(&mut self.records), std::mem::take(&mut self.trials));
        if !records.is_empty() {
            self.append(&Entry::Records {
                point: point as u32,
                first: self.archive.count(point),
                records,
            })?;
        }
        if !outcomes.is_empty() {
            self.append(&Entry::Trials { point: point as u32, outcomes })?;
        }
        Ok(())
    }
}
