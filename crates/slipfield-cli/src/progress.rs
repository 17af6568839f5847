//! The progress of a job that counts its realisations.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration};
use slipfield::Progress;

use crate::failure::note;
use crate::{interrupt, screen};

/// The Python package sets this, to draw a bar of its own from lines of `progress DONE TOTAL`.
const PLAIN_COUNTS: &str = "SLIPFIELD_PROGRESS_COUNTS";
const PERIOD: Duration = Duration::from_millis(100);

pub fn is_drawn_by_the_caller() -> bool {
    std::env::var_os(PLAIN_COUNTS).is_some()
}

pub struct Display {
    gives_counts: bool,
    points: usize,
    pace: Pace,
    opened: Instant,
    next_report: Duration,
}

impl Display {
    /// From now on, an interrupt stops the job that this watches. If the job is too busy to notice, the
    /// command ends with the `last_words`.
    pub fn new(points: usize, last_words: &'static str) -> Self {
        interrupt::expect_checks(last_words);
        screen::step("Setting up");
        Self {
            gives_counts: is_drawn_by_the_caller(),
            points,
            pace: Pace::default(),
            opened: Instant::now(),
            next_report: Duration::ZERO,
        }
    }

    pub fn watch(&mut self, progress: Progress) -> ControlFlow<()> {
        let elapsed = self.opened.elapsed();
        let rate = self.pace.rate(elapsed, progress.done);
        if elapsed >= self.next_report {
            self.next_report = elapsed + PERIOD;
            if self.gives_counts {
                note(&format!("progress {} {}", progress.done, progress.total));
            } else {
                let counts = (progress.done > 0).then_some([progress.done, progress.total]);
                screen::show(self.describe(progress, rate), counts);
            }
        }
        interrupt::check()
    }

    fn describe(&self, Progress { done, total, point, .. }: Progress, rate: f64) -> String {
        let place = if self.points > 1 {
            format!("point {} of {}, ", point + 1, self.points)
        } else {
            String::new()
        };
        let pace = match Duration::try_from_secs_f64(total.saturating_sub(done) as f64 / rate) {
            Ok(left) if rate >= 10.0 => {
                format!("{}/s, {} left", HumanCount(rate as u64), HumanDuration(left))
            }
            Ok(left) => format!("{rate:.2}/s, {} left", HumanDuration(left)),
            Err(_) => "setting up".into(),
        };
        format!("{place}{}/{}, {pace}", HumanCount(done), HumanCount(total))
    }
}

/// The rate of the job in hand, when several follow one another.
#[derive(Default)]
struct Pace {
    /// When it began, and how much earlier runs had done.
    start: Option<(Duration, u64)>,
    done: u64,
}

impl Pace {
    fn rate(&mut self, now: Duration, done: u64) -> f64 {
        if done < std::mem::replace(&mut self.done, done) || done == 0 {
            // Another job has begun, or this one is still being set up.
            self.start = None;
        }
        let (started, earlier) = *self.start.get_or_insert((now, done));
        (done - earlier) as f64 / (now - started).as_secs_f64().max(1e-3)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_job_is_timed_by_itself() {
        let mut pace = Pace::default();
        let reports = [(0, 0), (50, 100), (60, 0), (70, 0), (72, 100)];
        let rates = reports.map(|(seconds, done)| pace.rate(Duration::from_secs(seconds), done));
        assert_eq!((rates[1], rates[4]), (2.0, 50.0));
    }
}
