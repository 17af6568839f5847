//! Progress on standard error: a bar on a terminal, and an occasional plain line elsewhere.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use slipfield::Progress;

use crate::failure::note;
use crate::interrupt;

const FIRST_LINE: Duration = Duration::from_secs(2);
const LONGEST_SILENCE: Duration = Duration::from_secs(300);

/// The Python package sets this, to draw a bar of its own from lines of `progress DONE TOTAL`.
const PLAIN_COUNTS: &str = "SLIPFIELD_PROGRESS_COUNTS";
const COUNTS_PERIOD: Duration = Duration::from_millis(100);

pub struct Display {
    gives_counts: bool,
    bar: Option<ProgressBar>,
    points: usize,
    /// When the first report came, and how much earlier runs had done.
    start: Option<(Instant, u64)>,
    /// At the latest report.
    done: u64,
    /// Lines are timed from here, whichever job is in hand.
    opened: Instant,
    next_line: Duration,
}

impl Display {
    /// From now on, an interrupt stops the job that this watches.
    pub fn new(points: usize) -> Self {
        interrupt::listen();
        let style = ProgressStyle::with_template("{wide_bar} {msg}")
            .unwrap_or(ProgressStyle::default_bar());
        let bar = || ProgressBar::new(1).with_style(style).with_finish(ProgressFinish::AndClear);
        let gives_counts = std::env::var_os(PLAIN_COUNTS).is_some();
        Self {
            bar: std::io::stderr().is_terminal().then(bar).filter(|bar| !bar.is_hidden()),
            gives_counts,
            points,
            start: None,
            done: 0,
            opened: Instant::now(),
            next_line: if gives_counts { Duration::ZERO } else { FIRST_LINE },
        }
    }

    pub fn watch(&mut self, progress: Progress) -> ControlFlow<()> {
        if progress.done < std::mem::replace(&mut self.done, progress.done) || progress.done == 0 {
            // Another job has begun, or this one is still being set up.
            self.start = None;
        }
        let (started, earlier) = *self.start.get_or_insert((Instant::now(), progress.done));
        let rate = progress.done.saturating_sub(earlier) as f64
            / started.elapsed().as_secs_f64().max(1e-3);
        let elapsed = self.opened.elapsed();
        if self.gives_counts {
            if elapsed >= self.next_line {
                note(&format!("progress {} {}", progress.done, progress.total));
                self.next_line = elapsed + COUNTS_PERIOD;
            }
        } else if let Some(bar) = &self.bar {
            bar.set_length(progress.total);
            bar.set_position(progress.done);
            bar.set_message(self.describe(progress, rate));
        } else if elapsed >= self.next_line {
            note(&self.describe(progress, rate));
            self.next_line = elapsed + elapsed.clamp(5 * FIRST_LINE, LONGEST_SILENCE);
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
