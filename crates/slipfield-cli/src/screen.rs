//! What is shown on standard error while a command works: after a second, a line or a bar that keeps up
//! on a terminal, and an occasional plain line elsewhere. It has a thread of its own, so no step is silent.

use std::io::{IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const FIRST_WORD: Duration = Duration::from_secs(1);
const REDRAW_PERIOD: Duration = Duration::from_millis(100);
/// Plain lines come ever further apart, within these limits.
const SILENCES: [Duration; 2] = [Duration::from_secs(10), Duration::from_secs(300)];

struct Screen {
    /// What the command is doing. Nothing is shown while this is empty.
    step: String,
    /// How much of it is done, and of how much, if that is counted.
    counts: Option<[u64; 2]>,
    bar: Option<ProgressBar>,
}

static SCREEN: Mutex<Screen> = Mutex::new(Screen { step: String::new(), counts: None, bar: None });

fn screen() -> MutexGuard<'static, Screen> {
    SCREEN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn start() {
    let opened = Instant::now();
    let is_terminal = std::io::stderr().is_terminal() && !ProgressBar::new(1).is_hidden();
    let keep_up = move || {
        std::thread::sleep(FIRST_WORD);
        let mut next_line = Duration::ZERO;
        loop {
            let elapsed = opened.elapsed();
            let mut screen = screen();
            let is_working = !screen.step.is_empty();
            if is_working && is_terminal {
                screen.draw(elapsed);
            } else if is_working && elapsed >= next_line {
                writeln!(std::io::stderr(), "{}", screen.words(elapsed)).ok();
                next_line = elapsed + elapsed.clamp(SILENCES[0], SILENCES[1]);
            }
            drop(screen);
            std::thread::sleep(REDRAW_PERIOD);
        }
    };
    // With no thread to spare, the command works in silence.
    std::thread::Builder::new().spawn(keep_up).ok();
}

/// A step whose length is not known.
pub fn step(words: &str) {
    show(words.into(), None);
}

pub fn show(step: String, counts: Option<[u64; 2]>) {
    let mut screen = screen();
    screen.step = step;
    screen.counts = counts;
}

/// Wipes what is shown, so that something else can be printed. Nothing more is shown until the next step.
pub fn clear() {
    let mut screen = screen();
    screen.step.clear();
    screen.bar.take().into_iter().for_each(|bar| bar.finish_and_clear());
}

impl Screen {
    fn words(&self, elapsed: Duration) -> String {
        match self.counts {
            Some(_) => self.step.clone(),
            None => format!("{}, {} s so far", self.step, elapsed.as_secs()),
        }
    }

    fn draw(&mut self, elapsed: Duration) {
        let words = self.words(elapsed);
        let template = self.counts.map_or("{spinner} {msg}", |_| "{wide_bar} {msg}");
        let [done, total] = self.counts.unwrap_or([0, 1]);
        let bar = self.bar.get_or_insert_with(|| ProgressBar::new(total));
        bar.set_style(
            ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar()),
        );
        bar.set_length(total);
        bar.set_position(done);
        bar.set_message(words);
        bar.tick();
    }
}
