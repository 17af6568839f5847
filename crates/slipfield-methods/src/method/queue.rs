//! The queue through which a method takes realisations, so that it can keep its lanes full.

use slipfield_reliability::Trial;
use slipfield_study::Problem;

use super::StabilityMethod;
use crate::finding::Finding;
use crate::realisation::Realisation;

/// One thread's source of realisations, and the place for what is found in them.
pub trait RealisationQueue {
    /// The next realisation to solve. After `None` there may be more, once another finding has come in.
    fn next(&mut self) -> Option<(Trial, &Realisation)>;

    /// Takes what was found in the trial with this `id`. Findings may come in any order.
    fn finish(&mut self, id: u64, finding: Finding);

    /// Whether to abandon the unfinished realisations.
    fn is_cancelled(&self) -> bool;
}

/// Solves some realisations on the calling thread, and gives their findings in order. Each is asked
/// for as the `pattern` is.
pub fn solve_all(
    method: &dyn StabilityMethod,
    realisations: &[Realisation],
    pattern: Trial,
) -> Result<Vec<Finding>, Problem> {
    solve_each(method, realisations, &|_| pattern, &|| false)
}

/// Solves some realisations as each is `asked` for by its place, and gives their findings in order.
/// Once it is cancelled, the unfinished ones have no result.
pub fn solve_each(
    method: &dyn StabilityMethod,
    realisations: &[Realisation],
    asked: &dyn Fn(usize) -> Trial,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Finding>, Problem> {
    let mut findings: Vec<Finding> = realisations.iter().map(|_| Finding::NONE).collect();
    solve_in_turn(method, realisations, asked, is_cancelled, &mut |place, found| {
        findings[place] = found
    })?;
    Ok(findings)
}

/// Solves some realisations, and hands each finding to `finish` with its place as soon as it is found.
pub fn solve_in_turn(
    method: &dyn StabilityMethod,
    realisations: &[Realisation],
    asked: &dyn Fn(usize) -> Trial,
    is_cancelled: &dyn Fn() -> bool,
    finish: &mut dyn FnMut(usize, Finding),
) -> Result<(), Problem> {
    method.drain(&mut List { realisations, asked, is_cancelled, finish, started: 0 })
}

struct List<'a> {
    realisations: &'a [Realisation],
    asked: &'a dyn Fn(usize) -> Trial,
    is_cancelled: &'a dyn Fn() -> bool,
    finish: &'a mut dyn FnMut(usize, Finding),
    started: usize,
}

impl RealisationQueue for List<'_> {
    fn next(&mut self) -> Option<(Trial, &Realisation)> {
        let place = self.started;
        let realisation = self.realisations.get(place)?;
        self.started += 1;
        Some((Trial { id: place as u64, ..(self.asked)(place) }, realisation))
    }

    fn finish(&mut self, id: u64, finding: Finding) {
        (self.finish)(id as usize, finding);
    }

    fn is_cancelled(&self) -> bool {
        (self.is_cancelled)()
    }
}
