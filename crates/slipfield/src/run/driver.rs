//! Solves what a run still lacks, and journals it.

use std::ops::ControlFlow;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use slipfield_reliability::{Ended, Indices, MonteCarlo, Workers};
use slipfield_store::{Entry, Journal, Record};

use super::Progress;
use super::archive::Archive;
use crate::Error;
use crate::model::Model;
use crate::study::Point;

/// The longest that finished work waits before it is journalled.
const CHECKPOINT_PERIOD: Duration = Duration::from_millis(500);
/// Bounds the memory of one entry, however fast the trials.
const MAX_BLOCK: usize = 100_000;

pub struct Driver<'a> {
    pub journal: &'a mut Journal,
    pub archive: &'a mut Archive,
    pub workers: Workers,
    pub watch: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
    pub progress: Progress,
}

impl Driver<'_> {
    pub fn solve_point(
        &mut self,
        index: usize,
        point: &Point,
        mut indices: Indices,
    ) -> Result<Ended, Error> {
        self.progress.point = index;
        indices.positions.start = self.archive.count(index);
        if indices.positions.is_empty() {
            return Ok(Ended::Finished);
        }
        let Some(model) = self.prepare(point)? else { return Ok(Ended::Stopped) };
        let plan = MonteCarlo { seed: point.spec.reliability.seed, indices, safe_above: None };
        let mut checkpoints = Checkpoints {
            journal: self.journal,
            archive: self.archive,
            point: index,
            waiting: Vec::new(),
            saved_at: Instant::now(),
        };
        let mut saved = Ok(());
        let ended = plan.run(&model, &self.workers, |records| {
            self.progress.done += records.len() as u64;
            saved = checkpoints.add(records);
            if saved.is_err() { ControlFlow::Break(()) } else { (self.watch)(self.progress) }
        });
        saved.and_then(|()| checkpoints.save()).map(|()| ended)
    }

    /// A large model takes a while to set up, so that is done aside, and abandoned on a stop.
    fn prepare(&mut self, point: &Point) -> Result<Option<Model>, Error> {
        let ((sender, receiver), point) = (channel(), point.clone());
        std::thread::Builder::new()
            .spawn(move || sender.send(Model::new(&point)).ok())
            .map_err(Error::fault)?;
        while (self.watch)(self.progress).is_continue() {
            match receiver.recv_timeout(Duration::from_millis(100)) {
                Ok(model) => return model.map(Some),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Error::fault("the model could not be set up"));
                }
            }
        }
        Ok(None)
    }
}

struct Checkpoints<'a> {
    journal: &'a mut Journal,
    archive: &'a mut Archive,
    point: usize,
    waiting: Vec<Record>,
    saved_at: Instant,
}

impl Checkpoints<'_> {
    fn add(&mut self, records: Vec<Record>) -> Result<(), Error> {
        self.waiting.extend(records);
        if self.saved_at.elapsed() > CHECKPOINT_PERIOD || self.waiting.len() > MAX_BLOCK {
            self.save()
        } else {
            Ok(())
        }
    }

    fn save(&mut self) -> Result<(), Error> {
        self.saved_at = Instant::now();
        if !self.waiting.is_empty() {
            let records = std::mem::take(&mut self.waiting);
            let entry = Entry::Records {
                point: self.point as u32,
                first: self.archive.count(self.point),
                records,
            };
            self.archive.note(self.journal.append(&entry)?, &entry);
        }
        Ok(())
    }
}
