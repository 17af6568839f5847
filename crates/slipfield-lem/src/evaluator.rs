//! The factor of safety of one soil on any surface: slice it, load the slices, and balance them.

use slipfield_slope::{External, Mode, Point, Slip};

use crate::equilibrium::{Balance, Equations};
use crate::forces::{self, Actions, Loaded};
use crate::mass::Mass;
use crate::section::Section;
use crate::supports::{Supports, Surroundings};
use crate::surface::SurfaceGeometry;
use crate::{Method, Rejection, Segment, Soil, Solution, Surface, drawdown, nonlinear};

/// The least depth of a searched mass, as a share of the lesser of its width and the slope's
/// height.
const LEAST_DEPTH: f64 = 0.005;
/// The least depth of a searched mass as a share of the slope's height. Under this, rounding would
/// decide its FS.
const LEAST_SIZE: f64 = 1e-4;

/// A polyline can bend until the slices push one another uphill, at a spuriously low FS. A search
/// sees FS raised by this times the negative lambda, which outweighs any gain and leads it back.
const UPHILL_PENALTY: f64 = 5.0;

/// Finds factors of safety for one soil, reusing its memory.
pub struct Evaluator<'a, S> {
    pub section: &'a Section,
    pub method: Method,
    pub circular_fs: Option<f64>,
    /// How many of the surfaces tried the method did not converge on.
    pub unconverged: u32,
    tried: u32,
    pub soil: &'a S,
    mass: Mass,
    supports: Supports<'a>,
    loaded: Loaded,
    /// The actions under which the soil consolidated, if some of it has no time to drain.
    consolidating: Option<External>,
    consolidated: Loaded,
}

impl<'a, S: Soil> Evaluator<'a, S> {
    /// An evaluator for one soil. `mass` has the slices of a given surface, or is empty for a
    /// search.
    pub fn new(section: &'a Section, soil: &'a S, mass: Mass) -> Self {
        let conditions = &section.slope.conditions;
        let water = soil.water().or(conditions.water.as_ref());
        let external = soil.external().unwrap_or(&conditions.external);
        let is_rapid =
            conditions.drawdown.is_some() || conditions.shakes_undrained_soil(external.seismic);
        Self {
            supports: Supports::new(
                &Surroundings { soil, water, external },
                &section.slope,
                &section.floor,
                &section.support_pieces,
                section.settings.scope.has_simple_supports,
            ),
            consolidating: is_rapid
                .then(|| external.while_consolidating(conditions.is_consolidated_under_shaking)),
            section,
            method: section.settings.method,
            circular_fs: None,
            unconverged: 0,
            tried: 0,
            soil,
            mass,
            loaded: Loaded::default(),
            consolidated: Loaded::default(),
        }
    }

    /// Whether the method balances both forces and moments.
    pub fn is_rigorous(&self) -> bool {
        matches!(self.method, Method::MorgensternPrice { .. })
    }

    /// The FS that a search minimises, for a surface whose ends are on the ground. It is infinite
    /// if the surface is rejected.
    pub fn fs(&mut self, surface: &Surface) -> f64 {
        self.fs_by(surface, self.method, self.section.settings.slices)
    }

    pub fn fs_by(&mut self, surface: &Surface, method: Method, slices: usize) -> f64 {
        let found = self.slice(surface, slices).and_then(|()| self.balance(surface, method));
        self.tried += 1;
        self.unconverged += u32::from(matches!(found, Err(Rejection::NoBalance)));
        let Ok((fs, balance)) = found else { return f64::INFINITY };
        match *surface {
            Surface::Circle { centre, radius, .. } if method != Method::Ordinary => {
                // A slice is flatter than the arc at its lower side, which more slices would find.
                let Mass { bases, direction, .. } = &self.mass;
                let sin = |slice: usize| {
                    let [x, _] = if *direction > 0.0 {
                        bases[slice].ends[1]
                    } else {
                        bases[bases.len() - 1 - slice].ends[0]
                    };
                    (direction * (centre[0] - x) / radius).max(-1.0)
                };
                let is_real = Equations::new(method, &self.loaded.slices).could_rise(sin, balance);
                if is_real { fs } else { f64::INFINITY }
            }
            Surface::Circle { .. } => fs,
            Surface::Polyline(_) => fs * (1.0 - UPHILL_PENALTY * balance.lambda.min(0.0)),
        }
    }

    /// Whether the solution on a polyline has a lambda that is positive, or nearly so.
    pub fn pushes_downhill(&mut self, surface: &Surface) -> bool {
        let sliced = self.slice(surface, self.section.settings.slices);
        let found = sliced.and_then(|()| self.balance(surface, self.method));
        found.is_ok_and(|(_, balance)| balance.lambda > -0.01)
    }

    pub fn slice(&mut self, surface: &Surface, count: usize) -> Result<(), Rejection> {
        let Section { slope, settings, .. } = self.section;
        self.section.slicer(count).slice(surface, surface.span(), &mut self.mass)?;
        // Water in a crack just behind a steep face would push off a sliver at any strength.
        let narrowest = slope
            .conditions
            .crack
            .filter(|crack| crack.water_unit_weight > 0.0)
            .map_or(0.0, |crack| crack.depth);
        let ends = self.mass.ends().map(|end| end[0]);
        let width = (ends[1] - ends[0]).abs();
        let height = slope.height();
        let least_depth = (LEAST_DEPTH * width.min(height)).max(LEAST_SIZE * height);
        // An arc is deepest between two slices' edges.
        let depth =
            self.mass.depth * if matches!(surface, Surface::Circle { .. }) { 1.01 } else { 1.0 };
        if width < narrowest || depth < slope.conditions.minimum_depth.max(least_depth) {
            return Err(Rejection::TooShallow);
        }
        let is_inside = |x: f64, range: Option<[f64; 2]>| {
            range.is_none_or(|[from, to]| (from - 1e-6 * width..=to + 1e-6 * width).contains(&x))
        };
        if is_inside(ends[0], settings.scope.entry) && is_inside(ends[1], settings.scope.exit) {
            Ok(())
        } else {
            Err(Rejection::NothingFound)
        }
    }

    /// The FS of the mass as last sliced, and the solution that gave it. The sliding alone may
    /// shorten a bar that the dilation of the slip stretches. That dilation falls as FS rises, so
    /// such a bar is judged at the FS that the mass has without it.
    pub fn balance(
        &mut self,
        surface: &Surface,
        method: Method,
    ) -> Result<(f64, Balance), Rejection> {
        self.supports.dilation = 0.0;
        let without = self.balance_as_supported(surface, method)?;
        if self.section.settings.scope.has_simple_supports
            || !self.supports.gains_by_dilation(&self.mass, 1.0 / without.0)
        {
            return Ok(without);
        }
        self.supports.dilation = 1.0 / without.0;
        match self.balance_as_supported(surface, method) {
            Ok(with) if with.0 < without.0 => {
                self.supports.dilation = 0.0;
                self.balance_as_supported(surface, method)
            }
            with => with,
        }
    }

    fn balance_as_supported(
        &mut self,
        surface: &Surface,
        method: Method,
    ) -> Result<(f64, Balance), Rejection> {
        let Section { slope, settings, .. } = self.section;
        let pivot = settings.moment_centre.unwrap_or_else(|| match surface {
            Surface::Circle { centre, .. } => *centre,
            Surface::Polyline(_) => fitted_centre(&self.mass),
        });
        let Self { mass, soil, supports, loaded, consolidating, consolidated, .. } = self;
        let water = soil.water().or(slope.conditions.water.as_ref());
        let drawn_down = slope.conditions.drawdown.as_ref();
        let external = soil.external().unwrap_or(&slope.conditions.external);
        let actions = Actions { water: drawn_down.or(water), external, supports };
        forces::load(slope, mass, *soil, actions, pivot, loaded);
        let balance = match consolidating {
            None => {
                nonlinear::solve(method, &mut loaded.slices, &mut loaded.nonlinear_bases).or_else(
                    |rejection| {
                        // Without friction, moments about a circle's centre settle F whatever lambda is.
                        let is_about_pivot =
                            matches!(surface, Surface::Circle { centre, .. } if *centre == pivot);
                        let is_settled = is_about_pivot
                            && matches!(method, Method::MorgensternPrice { .. })
                            && loaded.nonlinear_bases.is_empty()
                            && loaded.slices.iter().all(|slice| slice.strength.tan_friction == 0.0);
                        if is_settled {
                            Equations::new(Method::Ordinary, &loaded.slices).solve()
                        } else {
                            Err(rejection)
                        }
                    },
                )?
            }
            Some(external) => {
                forces::load(
                    slope,
                    mass,
                    *soil,
                    Actions { water, external, supports },
                    pivot,
                    consolidated,
                );
                drawdown::keep_consolidation(mass, *soil, consolidated, loaded);
                if let Some(waters) = water.zip(drawn_down) {
                    drawdown::keep_pore_pressure(mass, waters.into(), consolidated, loaded);
                }
                drawdown::three_stages(method, consolidated, loaded)?
            }
        };
        let correction = if method == Method::JanbuCorrected {
            Equations::new(method, &self.loaded.slices).correction()
        } else {
            1.0
        };
        Ok((balance.fs * correction, balance))
    }

    pub fn describe(&mut self, surface: Surface) -> Result<Solution, Rejection> {
        let slope = &self.section.slope;
        let (fs, balance) = self.balance(&surface, self.method)?;
        let mut material_shares = vec![0.0; slope.materials().max().unwrap_or(0) + 1];
        let mut in_tension = 0.0;
        for (slice, normal) in self
            .loaded
            .slices
            .iter()
            .zip(Equations::new(self.method, &self.loaded.slices).normal_forces(balance))
        {
            material_shares[slice.material] += slice.resistance(normal).max(0.0);
            in_tension += if normal < slice.pore_force && slice.strength.tan_friction > 0.0 {
                slice.length
            } else {
                0.0
            };
        }
        let total = material_shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        material_shares.iter_mut().for_each(|share| *share /= total);

        let Mass { bases, depth, area, .. } = &self.mass;
        let line: Vec<Point> =
            [bases[0].ends[0]].into_iter().chain(bases.iter().map(|base| base.ends[1])).collect();
        let [entry, exit] = self.mass.ends();
        let mode = Mode::of_surface(
            slope.surface(),
            entry[0],
            exit,
            line.iter().map(|point| point[1]).fold(f64::INFINITY, f64::min),
        );
        Ok(Solution {
            fs,
            lambda: balance.lambda,
            supports: self.supports.outcomes(&self.mass, balance.fs),
            surface,
            slip: Slip {
                mode,
                depth: *depth,
                entry_x: entry[0],
                exit_x: exit[0],
                sliding_area: *area,
                line,
            },
            material_shares,
            share_in_tension: in_tension
                / self.loaded.slices.iter().map(|slice| slice.length).sum::<f64>(),
            surfaces: self.tried.max(1),
            unconverged: self.unconverged,
            circular_fs: self.circular_fs,
            by_bishop_instead: self.method != self.section.settings.method,
        })
    }
}

/// The centre of the arc that has the surface's ends and sag, if that is no further than a hundred
/// chords away.
fn fitted_centre(mass: &Mass) -> Point {
    let from = mass.bases[0].ends[0];
    let to = mass.bases[mass.bases.len() - 1].ends[1];
    let chord = [to[0] - from[0], to[1] - from[1]];
    let sag = |base: &Segment| {
        chord[1] * (base.ends[1][0] - from[0]) - chord[0] * (base.ends[1][1] - from[1])
    };
    let ratio = (mass.bases.iter().map(sag).fold(0.0, f64::max)
        / (chord[0].powi(2) + chord[1].powi(2)))
    .clamp(1.25e-3, 0.5);
    let rise = 0.125 / ratio - ratio / 2.0;
    [(from[0] + to[0]) / 2.0 - rise * chord[1], (from[1] + to[1]) / 2.0 + rise * chord[0]]
}
