//! Runs a limit state on every thread, and brings the outcomes back to the calling thread.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// Messages travel in batches about this far apart, so that quick trials do not pay for a wake-up.
const BATCH_PERIOD: Duration = Duration::from_millis(20);

/// Whether work ran to its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub enum Ended {
    /// Everything asked for was done.
    Finished,
    /// The consumer called a stop.
    Stopped,
}

/// A pool of threads.
pub struct Workers(ThreadPool);

/// A worker's channel to the calling thread.
pub struct Outbox<'a, Message> {
    sender: SyncSender<Vec<Message>>,
    batch: Vec<Message>,
    sent_at: Instant,
    stop: &'a AtomicBool,
}

impl<Message> Outbox<'_, Message> {
    pub fn send(&mut self, message: Message) {
        self.batch.push(message);
        if self.sent_at.elapsed() > BATCH_PERIOD {
            self.flush();
        }
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    fn flush(&mut self) {
        // This fails only after a stop, when the batch is no longer wanted.
        self.sender.send(std::mem::take(&mut self.batch)).ok();
        self.sent_at = Instant::now();
    }
}

impl Workers {
    /// Starts the threads.
    pub fn new(threads: NonZeroUsize) -> Result<Self, ThreadPoolBuildError> {
        ThreadPoolBuilder::new().num_threads(threads.get()).build().map(Self)
    }

    /// Runs `job` with rayon's parallel iterators on these threads.
    pub fn install<R: Send>(&self, job: impl FnOnce() -> R + Send) -> R {
        self.0.install(job)
    }

    /// Starts a `job` on these threads, and does not wait for it.
    pub fn spawn(&self, job: impl FnOnce() + Send + 'static) {
        self.0.spawn(job);
    }

    /// Runs `work` once on every thread. `consume` is called often even if nothing comes, with an
    /// empty batch, so that it can call a stop.
    pub(crate) fn gather<Message: Send>(
        &self,
        work: impl Fn(&mut Outbox<Message>) + Sync,
        mut consume: impl FnMut(Vec<Message>) -> ControlFlow<()>,
    ) -> Ended {
        let stop = &AtomicBool::new(false);
        let work = &work;
        self.0.in_place_scope(|scope| {
            let (sender, receiver) = sync_channel(64 * self.0.current_num_threads());
            for _ in 0..self.0.current_num_threads() {
                let mut outbox = Outbox {
                    sender: sender.clone(),
                    batch: Vec::new(),
                    sent_at: Instant::now(),
                    stop,
                };
                scope.spawn(move |_| {
                    work(&mut outbox);
                    outbox.flush();
                });
            }
            drop(sender);
            loop {
                let batch = match receiver.recv_timeout(5 * BATCH_PERIOD) {
                    Err(RecvTimeoutError::Disconnected) => return Ended::Finished,
                    received => received.unwrap_or_default(),
                };
                if consume(batch).is_break() {
                    stop.store(true, Ordering::Relaxed);
                    return Ended::Stopped;
                }
            }
        })
    }
}
