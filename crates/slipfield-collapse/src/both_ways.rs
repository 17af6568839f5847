//! An earthquake on a slope with two faces: each realisation is shaken both ways, and the worse counts.

use std::collections::HashMap;

use slipfield_lanes::{Queue, Task};

use crate::{Solution, Status};

/// A doubt this small about FS is not worth reporting.
const NEGLIGIBLE: f64 = 0.002;

/// A soil on which an earthquake may act in either of two directions.
pub trait Seismic {
    /// The direction of the earthquake: zero toward the slope's higher face, and one toward the other.
    fn seismic_direction(&self) -> usize;
    /// Turns the earthquake to a direction.
    fn set_seismic_direction(&mut self, direction: usize);
}

/// A soil that is given in parts, such as the slabs of a solid.
impl<Part: Seismic> Seismic for Vec<Part> {
    fn seismic_direction(&self) -> usize {
        self[0].seismic_direction()
    }

    fn set_seismic_direction(&mut self, direction: usize) {
        self.iter_mut().for_each(|part| part.set_seismic_direction(direction));
    }
}

/// A queue that gives each of another's tasks twice.
pub struct BothWays<'a, Soil, Found> {
    upstream: &'a mut dyn Queue<Soil, Found>,
    /// The task whose second way is still to be started.
    halfway: Option<Task>,
    /// Each unfinished task's limit, and the solution that came first.
    open: HashMap<u64, (Option<f64>, Option<Found>)>,
}

impl<'a, Soil, Found> BothWays<'a, Soil, Found> {
    pub fn new(upstream: &'a mut dyn Queue<Soil, Found>) -> Self {
        Self { upstream, halfway: None, open: HashMap::new() }
    }
}

impl<Soil: Seismic, M, R> Queue<Soil, Solution<M, R>> for BothWays<'_, Soil, Solution<M, R>> {
    fn next(&mut self, soil: &mut Soil) -> Option<Task> {
        if let Some(task) = self.halfway.take() {
            soil.set_seismic_direction(1);
            return Some(Task { id: 2 * task.id + 1, ..task });
        }
        let task = self.upstream.next(soil)?;
        soil.set_seismic_direction(0);
        self.halfway = Some(task);
        self.open.insert(task.id, (task.safe_above, None));
        Some(Task { id: 2 * task.id, ..task })
    }

    fn finish(&mut self, id: u64, solution: Solution<M, R>) {
        match self.open.remove(&(id / 2)) {
            Some((limit, Some(other))) => {
                let [first, second] =
                    if id.is_multiple_of(2) { [solution, other] } else { [other, solution] };
                self.upstream.finish(id / 2, worse(first, second, limit));
            }
            Some((limit, None)) => drop(self.open.insert(id / 2, (limit, Some(solution)))),
            None => {}
        }
    }

    fn is_cancelled(&self) -> bool {
        self.upstream.is_cancelled()
    }
}

/// The solution of the two directions together, which is that with the lower FS.
pub fn worse<M, R>(
    first: Solution<M, R>,
    second: Solution<M, R>,
    safe_above: Option<f64>,
) -> Solution<M, R> {
    let fs_lower = first.fs_lower.min(second.fs_lower);
    let (mut lower, other) =
        if second.fs < first.fs || first.fs.is_nan() { (second, first) } else { (first, second) };
    if other.status == Status::Screened
        && lower.status == Status::Converged
        && safe_above.is_some_and(|limit| fs_lower > limit)
    {
        // Either way may be the worse, and both are safe.
        return Solution { fs_lower, iterations: lower.iterations + other.iterations, ..other };
    }
    if other.status == Status::NotConverged && other.fs_lower < lower.fs - NEGLIGIBLE {
        lower.status = Status::NotConverged;
    }
    Solution { fs_lower, iterations: lower.iterations + other.iterations, ..lower }
}
