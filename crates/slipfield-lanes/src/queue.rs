//! Keeps a solver's lanes full: as soon as one realisation is done, the next takes its lane.

/// One realisation to solve.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Task {
    /// The number that is handed back with the solution.
    pub id: u64,
    /// A limit above which the factor of safety need only be bounded, and not found.
    pub safe_above: Option<f64>,
    /// A guess at the factor of safety, where there is one.
    pub near: Option<f64>,
    /// Whether to give the gradient of the factor of safety too.
    pub wants_gradient: bool,
    /// Whether no verdict rests on the solution, so that it need not keep the other lanes waiting.
    pub is_rough: bool,
}

impl Task {
    /// A task to be solved in full, with no gradient.
    pub fn new(id: u64) -> Self {
        Self { id, safe_above: None, near: None, wants_gradient: false, is_rough: false }
    }
}

/// One thread's source of realisations, and the place for their solutions.
pub trait Queue<Soil, Solution> {
    /// Writes the next realisation into `soil`, which starts as the mean soil. After `None` it is
    /// asked again whenever another solution has come in; work ends when nothing is in a lane.
    fn next(&mut self, soil: &mut Soil) -> Option<Task>;
    /// Takes a solution. They come in any order.
    fn finish(&mut self, id: u64, solution: Solution);
    /// Whether to drop the unfinished realisations and return at once.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// A solver's state for several realisations that iterate in step.
pub trait Batch {
    /// What differs between realisations.
    type Soil: Clone;
    /// What is found for each.
    type Solution;
    /// How many realisations iterate at once.
    const LANES: usize;
    /// Puts a realisation in a free lane, unless it can be answered without iterating.
    fn start(&mut self, lane: usize, soil: &Self::Soil, task: Task) -> Option<Self::Solution>;
    /// Iterates every lane once.
    fn iterate(&mut self);
    /// Takes in a lane's latest iteration, and gives its solution when it is done.
    fn update(&mut self, lane: usize) -> Option<Self::Solution>;
}

/// A batch, and the task that each of its lanes holds.
pub struct Lanes<B: Batch> {
    batch: B,
    occupants: Vec<Option<u64>>,
    soil: B::Soil,
}

impl<B: Batch> Lanes<B> {
    /// Each realisation is written over a soil that begins as the `mean`.
    pub fn new(batch: B, mean: &B::Soil) -> Self {
        Self { batch, occupants: vec![None; B::LANES], soil: mean.clone() }
    }

    /// How many lanes hold no task.
    pub fn free_lanes(&self) -> usize {
        self.occupants.iter().filter(|occupant| occupant.is_none()).count()
    }

    /// Iterates until the queue and the lanes are empty.
    pub fn drain(&mut self, queue: &mut dyn Queue<B::Soil, B::Solution>) {
        while self.step(queue) {}
    }

    /// Fills the free lanes and iterates once. False when there was nothing to iterate.
    pub fn step(&mut self, queue: &mut dyn Queue<B::Soil, B::Solution>) -> bool {
        while let Some(lane) = self.occupants.iter().position(Option::is_none)
            && !queue.is_cancelled()
            && let Some(task) = queue.next(&mut self.soil)
        {
            match self.batch.start(lane, &self.soil, task) {
                Some(solution) => queue.finish(task.id, solution),
                None => self.occupants[lane] = Some(task.id),
            }
        }
        if queue.is_cancelled() || self.occupants.iter().all(Option::is_none) {
            return false;
        }
        self.batch.iterate();
        for (lane, occupant) in self.occupants.iter_mut().enumerate() {
            if let Some(id) = *occupant
                && let Some(solution) = self.batch.update(lane)
            {
                *occupant = None;
                queue.finish(id, solution);
            }
        }
        true
    }
}

/// A queue of given soils, which keeps their solutions in order.
pub struct SoilList<'a, Soil, Solution> {
    soils: Vec<(&'a Soil, Option<f64>)>,
    started: usize,
    wants_gradients: bool,
    solutions: Vec<(u64, Solution)>,
}

impl<'a, Soil, Solution> SoilList<'a, Soil, Solution> {
    /// Lists soils, each with its task's `safe_above`.
    pub fn new(soils: Vec<(&'a Soil, Option<f64>)>) -> Self {
        Self { soils, started: 0, wants_gradients: false, solutions: Vec::new() }
    }

    /// Has a solver `solve` each soil in full, and gives the solutions in the order of the soils.
    pub fn solve_all(
        soils: &'a [Soil],
        wants_gradients: bool,
        solve: impl FnOnce(&mut Self),
    ) -> Vec<Solution> {
        let soils = soils.iter().map(|soil| (soil, None)).collect();
        let mut list = Self { wants_gradients, ..Self::new(soils) };
        solve(&mut list);
        list.into_solutions()
    }

    /// The solutions in the order of the soils.
    pub fn into_solutions(mut self) -> Vec<Solution> {
        self.solutions.sort_by_key(|&(id, _)| id);
        self.solutions.into_iter().map(|(_, solution)| solution).collect()
    }
}

impl<Soil: Clone, Solution> Queue<Soil, Solution> for SoilList<'_, Soil, Solution> {
    fn next(&mut self, soil: &mut Soil) -> Option<Task> {
        let &(given, safe_above) = self.soils.get(self.started)?;
        soil.clone_from(given);
        self.started += 1;
        Some(Task {
            safe_above,
            wants_gradient: self.wants_gradients,
            ..Task::new(self.started as u64 - 1)
        })
    }

    fn finish(&mut self, id: u64, solution: Solution) {
        self.solutions.push((id, solution));
    }
}
