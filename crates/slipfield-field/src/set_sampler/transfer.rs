//! Samplers that give on a second mesh the realisations that the same normals gave on a first.

use super::source::Source;
use super::{Inputs, SetSampler};
use crate::downscaling::Downscaling;
use crate::polygon::bounds;
use crate::resampling::Resampling;
use crate::{Cells, FieldError, Generator, Point, RandomSet};

/// Two sets of cells fill the same rectangle if its corners agree to this share of its size.
const SAME_EXTENT: f64 = 1e-3;

impl SetSampler {
    /// A sampler on `cells` for the realisations that the same normals gave on `first`, with finer
    /// detail where `cells` are the finer.
    ///
    /// Subdivision depends only on the rectangle that the cells fill, so it simply goes on to
    /// further levels. The other generators spend a normal on each cell, so they draw on `first`
    /// as before, and that is downscaled or averaged onto `cells`. `on_first` is the set's sampler
    /// on `first`, if one has been built already.
    pub fn carried(
        set: &RandomSet,
        on_first: Option<&Self>,
        first: Option<&Cells>,
        cells: Option<&Cells>,
    ) -> Result<Self, FieldError> {
        match (&set.field, first, cells) {
            (Some(field), Some(Cells::Prisms(from)), Some(Cells::Prisms(to))) => {
                Ok(Self::from_source(set, to.count(), Source::in_prisms(field, &[from, to], to)?))
            }
            (Some(field), Some(Cells::Polygons(from)), Some(Cells::Polygons(to))) => {
                let is_aligned = fill_the_same_rectangle(from, to);
                let is_subdivided =
                    field.generator == Generator::Las && field.observations.is_none();
                if is_aligned && is_subdivided && Self::check(set, cells).is_ok() {
                    Self::new(set, cells, Inputs::Normals)
                } else if is_aligned
                    && to.len() > from.len()
                    && let Ok(downscaling) = Downscaling::new(from, to, &field.correlation)
                {
                    let coarse = Self::averaged(set, on_first, first, first)?;
                    Ok(Self { downscaling: Some(downscaling.into()), ..coarse })
                } else {
                    Self::averaged(set, on_first, first, cells)
                }
            }
            _ => Self::new(set, cells, Inputs::Normals),
        }
    }

    /// A sampler that draws on `first` and averages the result onto `cells`, which is exact if
    /// `cells` are the coarser. `on_first` is the set's sampler on `first`, if one has been built already.
    pub fn averaged(
        set: &RandomSet,
        on_first: Option<&Self>,
        first: Option<&Cells>,
        cells: Option<&Cells>,
    ) -> Result<Self, FieldError> {
        match (&set.field, first, cells) {
            (Some(field), Some(Cells::Prisms(from)), Some(Cells::Prisms(to))) => {
                Ok(Self::from_source(set, to.count(), Source::in_prisms(field, &[from], to)?))
            }
            (_, Some(Cells::Polygons(from)), Some(Cells::Polygons(to))) => Ok(Self {
                resampling: (from != to).then(|| Resampling::new(from, to).into()),
                downscaling: None,
                own_cells: None,
                ..on_first.cloned().map_or_else(|| Self::new(set, first, Inputs::Normals), Ok)?
            }),
            _ => Self::new(set, cells, Inputs::Normals),
        }
    }
}

fn fill_the_same_rectangle(first: &[Vec<Point>], second: &[Vec<Point>]) -> bool {
    let [first, second] = [first, second].map(|cells| bounds(cells.iter().flatten()));
    (0..2).all(|axis| {
        let slack = SAME_EXTENT * (first[1][axis] - first[0][axis]);
        (0..2).all(|corner| (first[corner][axis] - second[corner][axis]).abs() <= slack)
    })
}
