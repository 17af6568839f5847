//! One slip surface, sliced once, for the factors of safety of many soils.

use crate::evaluator::Evaluator;
use crate::mass::Mass;
use crate::section::Section;
use crate::surface::SurfaceGeometry;
use crate::{Analysis, Method, Rejection, Segment, Segments, Soil, Solution, Surface};

/// A solution's surface, sliced once, on which other soils can be tried.
pub struct FixedSurface<'a> {
    section: &'a Section,
    surface: &'a Surface,
    method: Method,
    mass: Mass,
}

impl<'a> FixedSurface<'a> {
    /// Slices the surface of a `solution` that `analysis` gave.
    pub fn new(analysis: &'a Analysis, solution: &'a Solution) -> Result<Self, Rejection> {
        let section = &analysis.section;
        let surface = &solution.surface;
        let mut mass = analysis.given.clone().unwrap_or_default();
        if analysis.given.is_none() {
            section.slicer(section.settings.slices).slice(surface, surface.span(), &mut mass)?;
        }
        let method =
            if solution.by_bishop_instead { Method::Bishop } else { section.settings.method };
        Ok(Self { section, surface, method, mass })
    }

    /// The lines along which the slices read the soil.
    pub fn segments(&self) -> Segments<'_> {
        Segments { bases: &self.mass.bases, columns: &self.mass.columns }
    }

    /// The lines along which the supports read the soil: their own pieces, and the columns over
    /// those.
    pub fn segments_of_supports(&self) -> (Vec<Segment>, Vec<Segment>) {
        let pieces = || {
            let all = self.section.support_pieces.iter();
            all.filter(|own| own.affect_force).flat_map(|own| &own.pieces)
        };
        let mut columns: Vec<Segment> = Vec::new();
        // The pieces of an upright pile lie under the same strata, each of which must come once.
        for column in pieces().flat_map(|piece| &piece.overburden.columns) {
            if !columns.contains(column) {
                columns.push(*column);
            }
        }
        (pieces().map(|piece| piece.segment).collect(), columns)
    }

    /// The factor of safety of a soil on this surface.
    pub fn fs(&self, soil: &impl Soil) -> Result<f64, Rejection> {
        let mut evaluator = Evaluator::new(self.section, soil, self.mass.clone());
        Ok(evaluator.balance(self.surface, self.method)?.0)
    }
}
