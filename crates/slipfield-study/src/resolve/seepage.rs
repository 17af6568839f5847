//! The boundaries of a flow, checked against the section as far as that needs no mesh.

use slipfield_slope::{KnownHead, Place, Point, Seepage, Series, Slope};

use super::quantity::Uncertain;
use crate::Problem;
use crate::spec::{Coordinate, Quantity, SeepageSpec, SideName, SideSpec, Varying};

/// A level, a head, the rain or a table's rise that was given as a random value.
#[derive(Debug, Clone)]
pub struct RandomLevel {
    /// Its path in the study.
    pub name: String,
    /// Its place in [`Seepage::series`]; zero for a table's rise.
    pub number: usize,
    /// Its distribution.
    pub value: Uncertain,
    /// Whether it has the same draw in a survived state.
    pub is_permanent: bool,
}

/// What a [`SeepageSpec`] resolves to.
pub struct Boundaries {
    pub seepage: Seepage,
    /// The keys of each head, under `seepage`.
    pub paths: Vec<Vec<String>>,
    pub random: Vec<RandomLevel>,
}

impl SeepageSpec {
    pub(super) fn resolve(&self, slope: &Slope) -> Result<Boundaries, Problem> {
        let times: Vec<f64> = self.times.iter().map(|time| time.0).collect();
        if let Some(index) = (1..times.len()).find(|&k| times[k] <= times[k - 1]) {
            return Err(Problem::new(
                &["times", &index.to_string()],
                "each time must be later than the one before",
            ));
        }
        let stretch = |list: &str, index: usize, x: [Coordinate; 2]| {
            on_the_ground(x, slope)
                .map_err(|cause| Problem::new(&[list, &index.to_string()], cause))
        };
        let mut found = Boundaries {
            seepage: Seepage {
                heads: Vec::new(),
                drains: self.drains.iter().map(|drain| points(&drain.0)).collect(),
                sealed_ground: self
                    .sealed
                    .iter()
                    .enumerate()
                    .map(|(index, &x)| stretch("sealed", index, x))
                    .collect::<Result<_, _>>()?,
                sealed_sides: [false; 2],
                open_sides: [false; 2],
                is_whole_event: self.whole_event != Some(false),
                rain: Series::constant(0.0),
                times,
                tolerance: self.tolerance.unwrap_or(Seepage::TOLERANCE),
                iteration_ceiling: self.iteration_ceiling.unwrap_or(Seepage::ITERATION_CEILING),
            },
            paths: Vec::new(),
            random: Vec::new(),
        };
        for (index, level) in self.levels.iter().enumerate() {
            found.add_head(
                Place::Ground(stretch("levels", index, level.x)?),
                &level.level,
                &["levels", &index.to_string(), "level"],
            )?;
        }
        let sides = self.sides.clone().unwrap_or_default();
        for (number, (key, side)) in
            [("left", sides.left), ("right", sides.right)].into_iter().enumerate()
        {
            match side {
                Some(SideSpec::Head(head)) => {
                    found.add_head(Place::Side(number), &head, &["sides", key])?
                }
                Some(SideSpec::Named(SideName::Sealed)) => {
                    found.seepage.sealed_sides[number] = true
                }
                Some(SideSpec::Named(SideName::Seeps)) => found.seepage.open_sides[number] = true,
                None => {
                    // A side under a pond has no air to seep into.
                    found.seepage.sealed_sides[number] =
                        found.seepage.ever_floods(slope.surface().ends()[number])
                }
            }
        }
        for (index, head) in self.heads.iter().enumerate() {
            found.add_head(
                Place::Line(points(&head.line.0)),
                &head.head,
                &["heads", &index.to_string(), "head"],
            )?;
        }
        if let Some(rain) = &self.rain {
            found.seepage.rain = found.series(rain, &["rain"])?;
            if found.seepage.rain.0.iter().any(|point| point[1] < 0.0) {
                return Err(Problem::new(
                    &["rain"],
                    "must not be negative; evaporation is not modelled",
                ));
            }
        }
        if let Some(before) = self.rain_before {
            let Some(start) = found
                .seepage
                .times
                .first()
                .filter(|_| !matches!(self.rain, Some(Varying::Steady(Quantity::Random(_)))))
            else {
                return Err(Problem::new(
                    &["rain_before"],
                    "this needs \"times\", and rain that is not random",
                ));
            };
            let rain = &mut found.seepage.rain.0;
            if !matches!(self.rain, Some(Varying::Series(_))) {
                rain[0][0] = start.min(0.0);
            }
            let [time, first] = rain[0];
            if rain.get(1).is_some_and(|next| next[0] == time) {
                rain[0][1] = before;
            } else if first != before {
                rain.insert(0, [time, before]);
            }
        }
        Ok(found)
    }
}

impl Boundaries {
    fn add_head(&mut self, place: Place, typed: &Varying, path: &[&str]) -> Result<(), Problem> {
        let level = self.series(typed, path)?;
        self.seepage.heads.push(KnownHead { place, level });
        self.paths.push(path.iter().map(|&key| key.into()).collect());
        Ok(())
    }

    /// Resolves the level or the rain that has the next place in [`Seepage::series`].
    fn series(&mut self, typed: &Varying, path: &[&str]) -> Result<Series, Problem> {
        let points = match typed {
            Varying::Series(points) => {
                points.iter().map(|(time, value)| [time.0, value.0]).collect::<Vec<_>>()
            }
            Varying::Steady(quantity) => {
                let value = quantity.resolve_action().map_err(|problem| problem.under(path))?;
                let mean = value.mean;
                let name = format!("water.seepage.{}", path.join("."));
                self.random.extend(value.family.map(|_| RandomLevel {
                    name,
                    number: self.seepage.heads.len(),
                    value,
                    is_permanent: quantity.is_permanent(),
                }));
                return Ok(Series::constant(mean));
            }
        };
        if self.seepage.times.is_empty() {
            return Err(Problem::new(
                path,
                "a series in time needs \"times\", at which to find the flow",
            ));
        }
        let is_out_of_order = |&k: &usize| {
            points[k][0] < points[k - 1][0] || (k > 1 && points[k][0] == points[k - 2][0])
        };
        match (1..points.len()).find(is_out_of_order) {
            Some(index) => Err(Problem::new(
                &[&index.to_string()],
                "each point is [time, value], in order of time, and a step repeats its time once",
            )
            .under(path)),
            None => Ok(Series(points)),
        }
    }
}

fn points(typed: &[[Coordinate; 2]]) -> Vec<Point> {
    typed.iter().map(|point| point.map(|coordinate| coordinate.0)).collect()
}

fn on_the_ground([a, b]: [Coordinate; 2], slope: &Slope) -> Result<[f64; 2], String> {
    let [left, right] = slope.sides();
    let stretch = [a.0.min(b.0), a.0.max(b.0)];
    if stretch[1] < left || stretch[0] > right {
        return Err(format!(
            "this stretch is not on the ground, which runs from {left} to {right}"
        ));
    }
    Ok(stretch)
}
