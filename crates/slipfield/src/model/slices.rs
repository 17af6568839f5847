//! The engine for the methods of slices.

use slipfield_field::MAX_CONDITIONED_VALUES;
use slipfield_lem::{self as lem, Analysis, Rejection, Solution, Strength};
use slipfield_slope::{Point, Slope};

use super::Values;
use super::raster::{MOST_CELLS, Raster};
use crate::study::Problem;
use crate::study::spec::{MaterialSpec, Property, Spec};

pub struct Slices {
    pub slope: Slope,
    pub settings: lem::Settings,
    analysis: Analysis,
    materials: Vec<Part>,
}

/// Where a material's field is averaged.
pub enum Places {
    Nowhere,
    /// For sampling: on a grid, which any surface can read.
    Raster(Raster),
    /// For methods that need few variables: along the slices of a given surface. Each slice's base,
    /// and then its centre line, has a place among the lines if it is in this material.
    Lines(Vec<[Point; 2]>, Vec<[Option<usize>; 2]>),
}

struct Part {
    spec: MaterialSpec,
    /// What most bases have, worked out once.
    mean: Strength,
    places: Places,
}

impl Slices {
    pub fn new(spec: &Spec, settings: lem::Settings) -> Result<Self, Problem> {
        let slope = spec.build_slope()?;
        let analysis = Analysis::new(&slope, settings.clone())
            .map_err(|rejection| Problem::new(&["analysis", "surface"], rejection))?;
        let part = |(number, material): (usize, &MaterialSpec)| {
            // Conditioning is dense, so its grid is coarser.
            let shared_by = material.correlations.len() + 1;
            let most_cells = if material.observations.is_some() {
                (MAX_CONDITIONED_VALUES / 2 / shared_by) as f64
            } else {
                MOST_CELLS
            };
            let places = match (
                spec.field_of(material),
                analysis.supports().filter(|_| !spec.reliability.samples()),
            ) {
                (None, _) => Places::Nowhere,
                (Some(_), Some(supports)) => {
                    lines(number, supports, matches!(material.unit_weight.variable(), Ok(Some(_))))
                }
                (Some(field), None) => Places::Raster(Raster::new(
                    &slope,
                    number,
                    field.correlation(slope.height())?.scale_of_fluctuation,
                    most_cells,
                )),
            };
            let mean = Strength {
                cohesion: material.mean(Property::Cohesion),
                tan_friction: material.mean_tan_friction(),
                ru: material.has_ru().then(|| material.mean(Property::Ru)),
                undrained: material
                    .undrained
                    .map(|envelope| [envelope.d, envelope.psi.to_radians().tan()]),
            };
            Ok(Part { spec: material.clone(), mean, places })
        };
        let materials = spec
            .materials_in_use()
            .into_iter()
            .enumerate()
            .map(part)
            .collect::<Result<_, Problem>>()?;
        Ok(Self { slope, settings, analysis, materials })
    }

    pub fn places(&self, material: usize) -> &Places {
        &self.materials[material].places
    }

    pub fn solve(&self, values: &Values) -> Result<Solution, Rejection> {
        self.analysis.solve(&self.soil(values))
    }

    pub fn soil<'a>(&'a self, values: &'a Values) -> impl lem::Soil + 'a {
        Realised { materials: &self.materials, values }
    }
}

fn lines(material: usize, [bases, columns]: [&[lem::Support]; 2], with_columns: bool) -> Places {
    let (mut lines, mut places) = (Vec::new(), vec![[None; 2]; bases.len()]);
    for (kind, supports) in
        [bases, if with_columns { columns } else { &[] }].into_iter().enumerate()
    {
        for support in supports.iter().filter(|support| support.material == material) {
            places[support.slice][kind].get_or_insert_with(|| {
                lines.push(support.ends);
                lines.len() - 1
            });
        }
    }
    Places::Lines(lines, places)
}

struct Realised<'a> {
    materials: &'a [Part],
    values: &'a Values,
}

impl Realised<'_> {
    /// None where the property is not random.
    #[inline]
    fn average(&self, support: &lem::Support, property: Property) -> Option<f64> {
        let list = self.values.list(support.material, property)?;
        Some(match &self.materials[support.material].places {
            Places::Nowhere => list[0].into(),
            Places::Raster(raster) => raster.average(list, support.ends),
            Places::Lines(_, places) => list
                [places.get(support.slice)?[usize::from(property == Property::UnitWeight)]?]
            .into(),
        })
    }
}

impl lem::Soil for Realised<'_> {
    #[inline]
    fn strength(&self, base: &lem::Support) -> Strength {
        let Part { spec, mean, .. } = &self.materials[base.material];
        let mut cohesion = self.average(base, Property::Cohesion).unwrap_or(mean.cohesion);
        if spec.cohesion_gradient.is_some() {
            let rate = self
                .average(base, Property::CohesionGradient)
                .unwrap_or(spec.mean(Property::CohesionGradient));
            cohesion = (cohesion
                + rate * spec.depth_of_rise((base.ends[0][1] + base.ends[1][1]) / 2.0))
            .max(0.0);
        }
        let from_angle = || Some(self.average(base, Property::FrictionAngle)?.to_radians().tan());
        let tan_friction = self
            .average(base, Property::TanFriction)
            .or_else(from_angle)
            .unwrap_or(mean.tan_friction);
        Strength {
            cohesion,
            tan_friction,
            ru: mean.ru.map(|ru| self.average(base, Property::Ru).unwrap_or(ru)),
            ..*mean
        }
    }

    #[inline]
    fn unit_weight(&self, column: &lem::Support) -> f64 {
        self.average(column, Property::UnitWeight)
            .unwrap_or_else(|| self.materials[column.material].spec.unit_weight.mean())
    }
}
