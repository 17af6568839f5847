//! The factor of safety of one soil on any surface: slice it, load the slices, and balance them.

use slipfield_slope::{Mode, Point, Slip, Slope};

use crate::equilibrium::{Balance, Equations};
use crate::forces::{self, Slice};
use crate::ground::Ground;
use crate::slicing::{Mass, Slicer};
use crate::strata::Strata;
use crate::{Method, Rejection, Settings, Soil, Solution, Support, Surface, drawdown};

/// What every soil of one slope shares.
pub struct Section {
    pub slope: Slope,
    pub settings: Settings,
    pub strata: Strata,
    pub ground: Ground,
}

/// Finds factors of safety for one soil, reusing its memory.
pub struct Evaluator<'a, S> {
    pub section: &'a Section,
    pub method: Method,
    pub circular_fs: Option<f64>,
    /// How many of the surfaces tried the method did not converge on.
    pub unconverged: u32,
    tried: u32,
    soil: &'a S,
    mass: Mass,
    slices: Vec<Slice>,
    before_drawdown: Vec<Slice>,
}

impl<'a, S: Soil> Evaluator<'a, S> {
    /// `mass` is that of a given surface, already sliced.
    pub fn new(section: &'a Section, soil: &'a S, mass: Mass) -> Self {
        Self {
            section,
            method: section.settings.method,
            circular_fs: None,
            unconverged: 0,
            tried: 0,
            soil,
            mass,
            slices: Vec::new(),
            before_drawdown: Vec::new(),
        }
    }

    /// For a surface whose ends are on the ground. Infinite if it is rejected.
    pub fn fs(&mut self, surface: &Surface) -> f64 {
        self.fs_by(surface, self.method, self.section.settings.slices)
    }

    pub fn fs_by(&mut self, surface: &Surface, method: Method, slices: usize) -> f64 {
        let found = self.slice(surface, slices).and_then(|()| self.balance(surface, method));
        self.tried += 1;
        self.unconverged += u32::from(matches!(found, Err(Rejection::NoBalance)));
        // A free surface can bend until the slices push one another uphill, at a spuriously low FS.
        let is_real = |(_, balance): &(f64, Balance)| {
            balance.lambda >= 0.0 || matches!(surface, Surface::Circle { .. })
        };
        found.ok().filter(is_real).map_or(f64::INFINITY, |(fs, _)| fs)
    }

    pub fn slice(&mut self, surface: &Surface, count: usize) -> Result<(), Rejection> {
        let Section { slope, strata, .. } = self.section;
        Slicer { slope, strata, count }.slice(surface, surface.span(), &mut self.mass)?;
        // Water in a crack just behind a steep face would push off a sliver at any strength.
        let narrowest = slope
            .conditions
            .crack
            .filter(|crack| crack.water_unit_weight > 0.0)
            .map_or(0.0, |crack| crack.depth);
        let bases = &self.mass.bases;
        let width = bases[bases.len() - 1].ends[1][0] - bases[0].ends[0][0];
        if width < narrowest
            || self.mass.depth < slope.conditions.minimum_depth.max(0.005 * slope.height())
        {
            Err(Rejection::TooShallow)
        } else {
            Ok(())
        }
    }

    fn balance(&mut self, surface: &Surface, method: Method) -> Result<(f64, Balance), Rejection> {
        let Section { slope, settings, .. } = self.section;
        let pivot = settings.moment_centre.unwrap_or_else(|| match surface {
            Surface::Circle { centre, .. } => *centre,
            Surface::Polyline(_) => fitted_centre(&self.mass),
        });
        forces::load(
            slope,
            &self.mass,
            self.soil,
            slope.conditions.water.as_ref(),
            pivot,
            &mut self.slices,
        );
        let balance = match &slope.conditions.drawdown {
            None => Equations::new(method, &self.slices).solve().or_else(|rejection| {
                // Without friction, moments about a circle's centre settle F whatever lambda is.
                let is_about_pivot =
                    matches!(surface, Surface::Circle { centre, .. } if *centre == pivot);
                let is_settled = is_about_pivot
                    && matches!(method, Method::MorgensternPrice { .. })
                    && self.slices.iter().all(|slice| slice.strength.tan_friction == 0.0);
                if is_settled {
                    Equations::new(Method::Ordinary, &self.slices).solve()
                } else {
                    Err(rejection)
                }
            })?,
            Some(after) => {
                std::mem::swap(&mut self.slices, &mut self.before_drawdown);
                forces::load(slope, &self.mass, self.soil, Some(after), pivot, &mut self.slices);
                drawdown::three_stages(method, &self.before_drawdown, &mut self.slices)?
            }
        };
        let correction = if method == Method::JanbuCorrected {
            Equations::new(method, &self.slices).correction()
        } else {
            1.0
        };
        Ok((balance.fs * correction, balance))
    }

    pub fn describe(&mut self, surface: Surface) -> Result<Solution, Rejection> {
        let slope = &self.section.slope;
        let (fs, balance) = self.balance(&surface, self.method)?;
        let (mut material_shares, mut in_tension) =
            (vec![0.0; slope.materials().max().unwrap_or(0) + 1], 0.0);
        for (slice, normal) in
            self.slices.iter().zip(Equations::new(self.method, &self.slices).normal_forces(balance))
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

        let Mass { bases, depth, area, direction, .. } = &self.mass;
        let line: Vec<Point> =
            [bases[0].ends[0]].into_iter().chain(bases.iter().map(|base| base.ends[1])).collect();
        let [entry, exit] = if *direction > 0.0 {
            [line[0], line[bases.len()]]
        } else {
            [line[bases.len()], line[0]]
        };
        let mode = Mode::of_surface(
            slope.surface(),
            entry[0],
            exit,
            line.iter().map(|point| point[1]).fold(f64::INFINITY, f64::min),
        );
        Ok(Solution {
            fs,
            lambda: balance.lambda,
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
                / self.slices.iter().map(|slice| slice.length).sum::<f64>(),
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
    let (from, to) = (mass.bases[0].ends[0], mass.bases[mass.bases.len() - 1].ends[1]);
    let chord = [to[0] - from[0], to[1] - from[1]];
    let sag = |base: &Support| {
        chord[1] * (base.ends[1][0] - from[0]) - chord[0] * (base.ends[1][1] - from[1])
    };
    let ratio = (mass.bases.iter().map(sag).fold(0.0, f64::max)
        / (chord[0].powi(2) + chord[1].powi(2)))
    .clamp(1.25e-3, 0.5);
    let rise = 0.125 / ratio - ratio / 2.0;
    [(from[0] + to[0]) / 2.0 - rise * chord[1], (from[1] + to[1]) / 2.0 + rise * chord[0]]
}
