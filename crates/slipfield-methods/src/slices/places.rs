//! Where slices read a material's field.

use slipfield_field::{Cells, MAX_CONDITIONED_VALUES, Raster};
use slipfield_lem::{Segment, Segments};
use slipfield_slope::{Point, Property, Slope};
use slipfield_study::Material;

/// The most cells in one material's raster.
const MOST_CELLS: f64 = 200_000.0;

#[derive(Clone)]
pub enum FieldSupport {
    /// Each property has one value for the whole material.
    Everywhere,
    /// For sampling: on a grid, which any surface can read.
    Raster(Raster),
    /// For methods that need few variables: along the slices of a given surface.
    Lines { lines: Vec<[Point; 2]>, by_slice: Vec<SliceLines> },
}

/// The places, among a material's lines, of those of one slice that lie in that material.
#[derive(Clone, Copy, Default)]
pub struct SliceLines {
    base: Option<usize>,
    column: Option<usize>,
}

impl FieldSupport {
    /// With `segments`, a field is averaged along them alone.
    pub fn new(
        slope: &Slope,
        number: usize,
        material: &Material,
        segments: Option<&Segments>,
    ) -> Self {
        let Some(field) = &material.set.field else { return Self::Everywhere };
        if let Some(segments) = segments {
            return Self::along(number, segments, material.varying.contains(&Property::UnitWeight));
        }
        // Conditioning is dense, so its grid is coarser.
        let most_cells = match field.observations {
            Some(_) => (MAX_CONDITIONED_VALUES / 2 / (material.correlations + 1)) as f64,
            None => MOST_CELLS,
        };
        // Materials that share a field share its grid.
        Self::Raster(raster(
            slope,
            &material.sharers,
            field.correlation.scale_of_fluctuation,
            most_cells,
        ))
    }

    fn along(material: usize, segments: &Segments, with_columns: bool) -> Self {
        let mut lines = Vec::new();
        let mut by_slice = vec![SliceLines::default(); segments.bases.len()];
        let mut add = |segment: &Segment| {
            lines.push(segment.ends);
            lines.len() - 1
        };
        for base in segments.bases.iter().filter(|base| base.material == material) {
            by_slice[base.slice].base = Some(add(base));
        }
        for column in
            segments.columns.iter().filter(|column| with_columns && column.material == material)
        {
            by_slice[column.slice].column.get_or_insert_with(|| add(column));
        }
        Self::Lines { lines, by_slice }
    }

    pub fn cells(&self) -> Option<Cells> {
        match self {
            Self::Everywhere => None,
            Self::Raster(raster) => Some(Cells::Polygons(raster.regions())),
            Self::Lines { lines, .. } => Some(Cells::Lines(lines.clone())),
        }
    }

    /// Rectangles that show all that varies in the material.
    pub fn rectangles(&self, slope: &Slope, number: usize, material: &Material) -> Vec<Vec<Point>> {
        let by_height = || raster(slope, &[number], [slope.height(); 2], MOST_CELLS);
        match self {
            Self::Raster(raster) => raster.regions(),
            _ if material.model.trend.is_some() => by_height().regions(),
            _ => by_height().merged().regions(),
        }
    }

    /// The mean of a property's `values` along a segment; none if it is not one of the lines.
    #[inline]
    pub fn average(&self, values: &[f32], segment: &Segment, property: Property) -> Option<f64> {
        Some(match self {
            Self::Everywhere => values[0].into(),
            Self::Raster(raster) => raster.average(values, segment.ends),
            Self::Lines { by_slice, .. } => values[line_of(by_slice, segment, property)?].into(),
        })
    }

    /// The transpose of [`Self::average`]: adds a rate by the mean to those `by_value`.
    pub fn spread(&self, by_value: &mut [f32], segment: &Segment, property: Property, rate: f64) {
        let mut add = |place: usize, share: f64| by_value[place] += (share * rate) as f32;
        match self {
            Self::Everywhere => add(0, 1.0),
            Self::Raster(raster) => raster.along(segment.ends, add),
            Self::Lines { by_slice, .. } => {
                line_of(by_slice, segment, property).into_iter().for_each(|line| add(line, 1.0));
            }
        }
    }
}

fn line_of(by_slice: &[SliceLines], segment: &Segment, property: Property) -> Option<usize> {
    let SliceLines { base, column } = *by_slice.get(segment.slice)?;
    if property == Property::UnitWeight { column } else { base }
}

/// Over the rectangle that holds some materials' layers and zones.
fn raster(slope: &Slope, materials: &[usize], theta: [f64; 2], most_cells: f64) -> Raster {
    let [left, right] = slope.sides();
    let top = slope.surface().y_range()[1];
    let mut corners: Vec<Point> = Vec::new();
    for (index, layer) in
        slope.layers().iter().enumerate().filter(|(_, layer)| materials.contains(&layer.material))
    {
        let next = slope.layers().get(index + 1).and_then(|next| next.top.as_ref());
        corners.push([left, next.map_or(slope.base(), |line| line.y_range()[0])]);
        corners.push([right, layer.top.as_ref().map_or(top, |line| line.y_range()[1])]);
    }
    corners.extend(
        slope
            .zones
            .iter()
            .filter(|zone| materials.contains(&zone.material))
            .flat_map(|zone| zone.outline()),
    );
    let bound = |pick: fn(f64, f64) -> f64| {
        let within =
            corners.iter().map(|[x, y]| [x.clamp(left, right), y.clamp(slope.base(), top)]);
        within.reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or_default()
    };
    let origin = bound(f64::min);
    let far = bound(f64::max);
    let extent = [0, 1].map(|axis| (far[axis] - origin[axis]).max(1e-6 * slope.height()));
    Raster::new(origin, extent, theta, most_cells)
}
