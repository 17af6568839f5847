//! What a design's trials show.

use std::fmt;

use serde::{Deserialize, Serialize};
use slipfield_notes::{Code, Note, Noted, noted};
use slipfield_reliability::reliability_index;
use slipfield_report::charts::{self, Reliability};
use slipfield_report::table::{self, Column, UNKNOWN, column, fixed, pf};
use slipfield_run::Summary;

/// A trial meets the target if its beta is this near, or within this share of its own interval's width.
const NEAR: f64 = 0.002;
const NEAR_SHARE: f64 = 0.1;
const FURTHEST_NEAR: f64 = 0.03;

/// The value that meets a target. It displays as `slipfield design` prints it, and serialises as with `--json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Design {
    /// What was varied.
    pub path: String,
    /// The reliability index that was asked for.
    pub target_beta: f64,
    /// False if the search was interrupted.
    pub complete: bool,
    /// The value of the trial nearest the target; none if the target is not inside the range.
    pub value: Option<f64>,
    /// The lower end of the 95% interval of `value`, which stops at the range.
    pub value_low: Option<f64>,
    /// The upper end of the 95% interval of `value`.
    pub value_high: Option<f64>,
    /// The reliability index that was estimated at `value`.
    pub beta: Option<f64>,
    /// The probability of failure that was estimated at `value`.
    pub pf: Option<f64>,
    /// Every trial, from the lowest value.
    pub trials: Vec<DesignTrial>,
    /// What an engineer should know before trusting it.
    pub warnings: Vec<String>,
    /// The kind of each of the `warnings`.
    #[serde(default)]
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    #[serde(default)]
    pub assumptions: Vec<String>,
}

/// One run of a design's search.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DesignTrial {
    /// The value of the number that is varied.
    pub value: f64,
    /// The probability of failure, refined where it can be, and over any hazard.
    pub pf: f64,
    /// The ends of its 95% interval, if it has one.
    pub pf_interval: Option<[f64; 2]>,
    /// The reliability index; none if none failed, or all did.
    pub beta: Option<f64>,
    /// Whether pf allows for the mesh's error.
    pub is_refined: bool,
    /// The number of stability analyses.
    pub evaluations: u64,
    /// The warnings of its run.
    pub warnings: Vec<String>,
    /// The kind of each of the `warnings`.
    #[serde(default)]
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    #[serde(default)]
    pub assumptions: Vec<String>,
}

noted!(Design, DesignTrial);

impl DesignTrial {
    pub(super) fn of(value: f64, summary: &Summary) -> Option<Self> {
        let (pf, pf_interval, is_refined) = match (&summary.hazard, &summary.points[..]) {
            (Some(over), _) => {
                (over.pf, Some([over.pf_low, over.pf_high]), over.pf_refined.is_some())
            }
            (None, [point]) => {
                point.headline().map(|(pf, ends)| (pf, ends, point.pf_refined.is_some()))?
            }
            _ => return None,
        };
        let notes = summary
            .points
            .iter()
            .flat_map(Noted::notes)
            .chain(summary.hazard.iter().flat_map(Noted::notes));
        let evaluations = summary.points.iter().map(|point| point.evaluations).sum();
        Some(
            Self {
                value,
                pf,
                pf_interval,
                beta: reliability_index(pf),
                is_refined,
                evaluations,
                warnings: Vec::new(),
                warning_codes: Vec::new(),
                assumptions: Vec::new(),
            }
            .noting(notes),
        )
    }

    /// The least beta and the greatest, which may be infinite.
    fn betas(&self) -> [f64; 2] {
        let [low, high] = self.pf_interval.unwrap_or([self.pf; 2]);
        [high, low].map(|pf| reliability_index(pf).unwrap_or(f64::INFINITY.copysign(0.5 - pf)))
    }

    fn meets(&self, target: f64) -> bool {
        self.beta.map_or(self.pf == 0.0, |beta| beta >= target)
    }

    pub(super) fn miss(&self, target: f64) -> f64 {
        self.beta.map_or(f64::INFINITY, |beta| (beta - target).abs())
    }

    pub(super) fn is_near(&self, target: f64) -> bool {
        let [least, most] = self.betas();
        self.miss(target) <= NEAR.max(NEAR_SHARE * (most - least)).min(FURTHEST_NEAR)
    }
}

fn in_order(trials: &[DesignTrial]) -> Vec<&DesignTrial> {
    let mut sorted: Vec<&DesignTrial> = trials.iter().collect();
    sorted.sort_by(|a, b| a.value.total_cmp(&b.value));
    sorted
}

/// The first two neighbours of which only one meets the target.
pub fn bracket(trials: &[DesignTrial], target: f64) -> Option<[&DesignTrial; 2]> {
    let sorted = in_order(trials);
    sorted
        .windows(2)
        .map(|pair| [pair[0], pair[1]])
        .find(|[a, b]| a.meets(target) != b.meets(target))
}

/// Going from the first trial along the others, where the target leaves their intervals.
fn edge<'a>(onward: impl Iterator<Item = &'a DesignTrial>, target: f64) -> Option<f64> {
    let mut before: Option<&DesignTrial> = None;
    for trial in onward {
        let [least, most] = trial.betas();
        if let Some(before) = before.filter(|_| !(least..=most).contains(&target)) {
            let side = usize::from(target > most);
            let share =
                (target - before.betas()[side]) / (trial.betas()[side] - before.betas()[side]);
            let is_known = share.is_finite() && trial.beta.is_some();
            return Some(
                before.value
                    + if is_known { share.clamp(0.0, 1.0) } else { 1.0 }
                        * (trial.value - before.value),
            );
        }
        before = Some(trial);
    }
    before.map(|last| last.value)
}

impl Design {
    pub(super) fn unfinished(path: String, target_beta: f64, mut trials: Vec<DesignTrial>) -> Self {
        trials.sort_by(|a, b| a.value.total_cmp(&b.value));
        Self {
            path,
            target_beta,
            complete: false,
            value: None,
            value_low: None,
            value_high: None,
            beta: None,
            pf: None,
            trials,
            warnings: Vec::new(),
            warning_codes: Vec::new(),
            assumptions: Vec::new(),
        }
    }

    pub(super) fn concluded(path: String, target: f64, trials: Vec<DesignTrial>) -> Self {
        let mut design = Self { complete: true, ..Self::unfinished(path, target, trials) };
        let trials = &design.trials;
        let Some([a, b]) = bracket(trials, target) else {
            let nearest = trials.iter().min_by(|a, b| a.miss(target).total_cmp(&b.miss(target)));
            let notes =
                [vec![design.why_there_is_none()], nearest.map_or(Vec::new(), Noted::notes)];
            return design.noting(notes.concat());
        };
        // Where beta jumps over the target, the answer is the side that meets it.
        let nearer = if a.miss(target) < b.miss(target) { a } else { b };
        let found = if nearer.is_near(target) {
            nearer
        } else if a.meets(target) {
            a
        } else {
            b
        };
        design.value_low = edge(trials.iter().rev().filter(|own| own.value <= found.value), target);
        design.value_high = edge(trials.iter().filter(|own| own.value >= found.value), target);
        design.value = Some(found.value);
        design.beta = found.beta;
        design.pf = Some(found.pf);
        let mut notes = found.notes();
        let [least, most] = found.betas();
        if !(found.is_near(target) || (least..=most).contains(&target) || least > target) {
            notes.push(
                Code::DesignTarget.warning(
                    "No trial came near the target, and this one is not shown to meet it.",
                ),
            );
        } else if !found.is_near(target) {
            notes.push(Code::DesignTarget.warning(format!("Beta passes the target between {} and {} without coming near it, so the value is the one that meets it.", a.value, b.value)));
        }
        let is_clear =
            |trial: &&DesignTrial| !(trial.betas()[0]..=trial.betas()[1]).contains(&target);
        let clear: Vec<bool> =
            trials.iter().filter(is_clear).map(|trial| trial.meets(target)).collect();
        if clear.windows(2).filter(|pair| pair[0] != pair[1]).count() > 1 {
            notes.push(Code::DesignTarget.warning("Beta passes the target more than once in this range, and this is the lowest value at which it does."));
        }
        design.noting(notes)
    }

    fn why_there_is_none(&self) -> Note {
        let target = self.target_beta;
        let finding = match self.trials.iter().find(|trial| trial.meets(target)) {
            None => "no value that was tried meets it",
            Some(_) if self.trials.iter().all(|trial| trial.betas()[0] >= target) => {
                "every value that was tried meets it"
            }
            Some(_) => "every value that was tried seems to meet it, though not all are shown to",
        };
        Code::DesignTarget.warning(format!(
            "The target of beta = {target:.2} is not inside the range: {finding}. Try another range."
        ))
    }

    /// The table of trials, and the lines that go under it.
    pub(crate) fn parts(&self) -> (Vec<Column>, Vec<String>) {
        let trials = &self.trials;

        let columns = vec![
            column(&self.path, trials, |trial| self.shown(trial.value)),
            column("pf", trials, |trial| pf(Some(trial.pf), trial.pf_interval.map(|ends| ends[1]))),
            column("beta", trials, |trial| fixed(trial.beta, 3)),
            column("95% interval", trials, |trial| {
                let [least, most] = trial.betas();
                trial.pf_interval.map_or(UNKNOWN.into(), |_| format!("{least:.2} to {most:.2}"))
            }),
            column("evaluations", trials, |trial| trial.evaluations.to_string()),
        ];
        let mut lines =
            Vec::from_iter((!self.complete).then(|| "Incomplete: the search was stopped.".into()));
        if let (Some(value), Some(low), Some(high)) = (self.value, self.value_low, self.value_high)
        {
            let [value, low, high] = [value, low, high].map(|own| self.shown(own));
            lines.push(format!(
                "{} = {value} ({low} to {high}) gives beta {}, for a target of {:.2}.",
                self.path,
                fixed(self.beta, 2),
                self.target_beta
            ));
        }
        lines.extend(table::notes(self));
        (columns, lines)
    }

    /// Writes a value to about a thousandth of the range.
    fn shown(&self, value: f64) -> String {
        let span =
            self.trials.last().zip(self.trials.first()).map_or(1.0, |(a, b)| a.value - b.value);
        fixed(Some(value), (4.0 - span.log10()).clamp(0.0, 12.0) as usize)
    }

    /// Beta against the value, as an SVG document.
    pub fn to_svg(&self) -> String {
        let drawn = |trial: &DesignTrial| Reliability {
            x: trial.value,
            beta: trial.beta,
            interval: trial.betas(),
        };
        let trials: Vec<Reliability> = self.trials.iter().map(drawn).collect();
        charts::design(
            &self.path,
            &trials,
            self.target_beta,
            self.value_low.zip(self.value_high).map(Into::into),
        )
    }
}

impl fmt::Display for Design {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (columns, lines) = self.parts();
        write!(formatter, "{}\n{}", table::text(&columns), lines.join("\n"))
    }
}
