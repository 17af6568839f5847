//! Slips that are too small for the bricks to show, as in the bank of a ditch. Each is too small for
//! the slope's ends to hold it, so it counts by its FS in plane strain, in that slab's soil.

use slipfield_lem::{Method, Scope, Settings, Solution, Target};
use slipfield_notes::Note;
use slipfield_slope::geometry::distance;
use slipfield_slope::{Property, Slip};
use slipfield_study::SlopeCase;

use crate::elements::Elements;
use crate::elements::features::size_at;
use crate::finding::Finding;
use crate::method::StabilityMethod;
use crate::realisation::{DrawnSoil, Gradient, Realisation};
use crate::skin_slide::SkinSlide;
use crate::slices::Slices;

/// Bricks cannot show a slip that is under so many of them deep.
const BRICKS_TO_RESOLVE: f64 = 3.0;
/// Nothing holds a slip if it has so many times its own width along the slope to slide in.
const WIDTHS_TO_BE_FREE: f64 = 3.0;
const SLICES: usize = 30;

pub struct SmallSlip {
    /// Bishop's method on its circle.
    slices: Slices,
    /// The FS by fine elements over that, at the mean values.
    ratio: f64,
    /// By material, the places in a slab's lists of the bricks that it runs through.
    places: Vec<Vec<usize>>,
    mean: Solution,
}

impl SmallSlip {
    /// The small slips of one section of the bricks, which runs for some `length` between anything that could hold
    /// them. `finely` solves its mean soil on the default mesh.
    pub fn all(
        coarse: &Elements,
        length: f64,
        finely: impl FnOnce() -> Option<Finding>,
    ) -> Vec<Self> {
        let Ok(shown) = coarse.solve(&Realisation::of_mean_soil(&coarse.section)) else {
            return Vec::new();
        };
        let is_hidden = |circle: &&Solution| {
            let Slip { depth, entry_x, exit_x, .. } = &circle.slip;
            *depth < BRICKS_TO_RESOLVE * size_at(&coarse.mesh, &circle.slip)
                && WIDTHS_TO_BE_FREE * (exit_x - entry_x).abs() < length
                && !shown.slip.as_ref().is_some_and(|slip| slip.is_like(&circle.slip))
        };
        let mut all: Vec<Self> = coarse
            .circles()
            .iter()
            .filter(is_hidden)
            .filter_map(|circle| Self::new(coarse, circle))
            .collect();
        if let Some(Finding { fs, slip: Some(slip), .. }) = all.first().and_then(|_| finely()) {
            // No slip is less safe than the one that fine elements find, unless it is a skin that they cannot show.
            let skin = SkinSlide::new(&coarse.section, None);
            for own in &mut all {
                let is_skin =
                    skin.holds(own.mean.slip.depth, own.mean.material_shares.iter().copied());
                if !is_skin && (own.mean.fs < fs || own.mean.slip.is_like(&slip)) {
                    own.ratio = fs / own.mean.fs;
                }
            }
        }
        all
    }

    fn new(coarse: &Elements, circle: &Solution) -> Option<Self> {
        let mut section: SlopeCase = coarse.section.clone();
        section.materials.iter_mut().for_each(|material| material.set.field = None);
        let settings = Settings {
            method: Method::Bishop,
            slices: SLICES,
            target: Target::Given(circle.surface.clone()),
            scope: Scope::default(),
            moment_centre: None,
            typical_unit_weight: section.materials[0].model.mean(Property::UnitWeight),
        };
        let slices = Slices::new(&section, &settings, true).ok()?;
        let mean = slices.solution(&Realisation::of_mean_soil(&section)).ok()?;
        let nearest = |material: usize| {
            let elements = coarse.soils.elements_of(material);
            let nearest_to = |&point: &[f64; 2]| {
                let away = |&place: &usize| distance(coarse.mesh.centre(elements[place]), point);
                (0..elements.len()).min_by(|a, b| away(a).total_cmp(&away(b)))
            };
            circle.slip.line.iter().filter_map(nearest_to).collect()
        };
        Some(Self {
            slices,
            ratio: 1.0,
            places: (0..section.materials.len()).map(nearest).collect(),
            mean,
        })
    }

    /// Finds its FS in one slab's `part` of a realisation. Any gradient is by that part.
    pub fn solve(&self, part: &Realisation, wants_gradient: bool) -> Option<Finding> {
        let averaged = |(soil, places): (&DrawnSoil, &Vec<usize>)| {
            let mean = |list: &Vec<f32>| {
                vec![
                    places.iter().map(|&place| list[place.min(list.len() - 1)]).sum::<f32>()
                        / places.len() as f32,
                ]
            };
            // A material that this slab lacks is left at its mean.
            if places.is_empty() {
                DrawnSoil::default()
            } else {
                DrawnSoil {
                    properties: soil.properties.clone(),
                    lists: soil.lists.iter().map(mean).collect(),
                }
            }
        };
        let own =
            part.with_materials(part.materials.iter().zip(&self.places).map(averaged).collect());
        let solution = self.slices.solution(&own).ok()?;
        let found = if wants_gradient {
            self.slices.with_gradient(&own, solution)
        } else {
            solution.into()
        };
        Some(
            Finding { gradient: found.gradient.map(|rates| self.spread(part, rates)), ..found }
                .scaled(self.ratio),
        )
    }

    /// The transpose of the averaging along the slip.
    fn spread(&self, part: &Realisation, rates: Gradient) -> Gradient {
        let mut materials = Gradient::zero(part).materials;
        for ((soil, by_mean), places) in
            materials.iter_mut().zip(&rates.materials).zip(&self.places)
        {
            for (list, rate) in soil.lists.iter_mut().zip(&by_mean.lists) {
                let last = list.len() - 1;
                places
                    .iter()
                    .for_each(|&place| list[place.min(last)] += rate[0] / places.len() as f32);
            }
        }

        Gradient { materials, ..rates }
    }

    pub fn assumption(&self) -> Note {
        let [from, to] = self.mean.slip.span();
        Note::assumption(format!(
            "The bricks are too coarse to show the slip from x = {from:.2} to {to:.2}, so it counts by its FS in plane strain, which is {:.3} at the mean values. To leave it out, set analysis.small_slips to false.",
            self.ratio * self.mean.fs
        ))
    }
}

/// The finding of the bricks, unless a `small` slip is less safe.
pub fn least_safe(bricks: Finding, small: Option<Finding>, safe_above: Option<f64>) -> Finding {
    // A screened realisation is known only to be above its limit.
    let to_beat = if bricks.fs.is_nan() { safe_above.unwrap_or(f64::NAN) } else { bricks.fs };
    match small {
        Some(small) if small.fs < to_beat => small,
        Some(small) => Finding {
            fs_lower: if small.fs < bricks.fs_lower { small.fs } else { bricks.fs_lower },
            ..bricks
        },
        None => bricks,
    }
}
