//! Pictures of a section and its mechanism.

pub mod chart;
mod colours;
mod frame;
mod panels;
pub mod svg;
mod vtk;

use std::fmt;

use slipfield_fem::{Mechanism, Mesh, Soil};
use slipfield_lem::{Soil as _, Support};
use slipfield_slope::{Slip, Slope};

use crate::model::{Engine, Finding, Places, Values};
use crate::study::spec::{Property, Spec};
use crate::{Error, Stability};
pub use panels::{Panel, Quantity};

/// One realisation of a slope, and what was found in it.
pub struct Scene {
    pub spec: Spec,
    pub engine: Engine,
    pub values: Values,
    pub finding: Option<Finding>,
}

/// A scene on a mesh. For slices the mesh only serves to show the soil.
pub struct Drawing<'a> {
    pub slope: &'a Slope,
    pub names: Vec<String>,
    pub mesh: Mesh,
    pub is_finite_element: bool,
    pub soil: Soil,
    pub mechanism: Option<&'a Mechanism>,
    pub slip: Option<&'a Slip>,
}

impl fmt::Debug for Scene {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Scene").finish_non_exhaustive()
    }
}

impl Scene {
    pub fn drawing(&self) -> Result<Drawing<'_>, Error> {
        let (slope, mesh, soil) = match &self.engine {
            Engine::Elements(elements) => (
                &elements.section.slope,
                elements.section.mesh.clone(),
                elements.section.soil(&self.values),
            ),
            Engine::Slices(slices) => {
                let mesh = Mesh::new(&slices.slope, Mesh::default_size(&slices.slope)).map_err(
                    |error| Error::bad_input(format!("cannot draw this slope: {error}")),
                )?;
                let realised = slices.soil(&self.values);
                let at = |k: usize| Support {
                    slice: usize::MAX,
                    material: mesh.materials[k],
                    ends: [mesh.centre(k); 2],
                };
                let by_element = |value: &dyn Fn(&Support) -> f64| {
                    (0..mesh.elements.len()).map(|k| value(&at(k)) as f32).collect()
                };
                let soil = Soil {
                    cohesion: by_element(&|place| realised.strength(place).cohesion),
                    tan_friction: by_element(&|place| realised.strength(place).tan_friction),
                    unit_weight: by_element(&|place| realised.unit_weight(place)),
                    ru: Vec::new(),
                    face: 0,
                };
                (&slices.slope, mesh, soil)
            }
            Engine::Formula(_) => return Err(Error::bad_input("a formula has no section to draw")),
        };
        let mechanism = if let Some(Finding::Elements(solution)) = &self.finding {
            solution.mechanism.as_ref()
        } else {
            None
        };
        let (names, slip) =
            (self.spec.material_names(), self.finding.as_ref().and_then(Finding::slip));
        Ok(Drawing {
            slope,
            names,
            mesh,
            is_finite_element: self.spec.uses_elements(),
            soil,
            mechanism,
            slip,
        })
    }

    /// The drawn values of one property on the drawing's mesh. Where it is not random it is its
    /// mean, with any rise with depth, if `as_soil`, and otherwise zero.
    pub fn property(&self, property: Property, as_soil: bool) -> Result<Vec<f32>, Error> {
        let (mesh, materials, mut places) = (
            self.drawing()?.mesh,
            self.spec.materials_in_use(),
            vec![0; self.spec.material_names().len()],
        );
        let value = |(element, &material): (usize, &usize)| {
            let (centre, spec) = (mesh.centre(element), materials[material]);
            places[material] += 1;
            let drawn = self.values.list(material, property).map(|list| match &self.engine {
                Engine::Slices(slices) if let Places::Raster(raster) = slices.places(material) => {
                    raster.average(list, [centre; 2])
                }
                _ => list[(places[material] - 1).min(list.len() - 1)].into(),
            });
            let rise = if property == Property::Cohesion {
                spec.mean(Property::CohesionGradient) * spec.depth_of_rise(centre[1])
            } else {
                0.0
            };
            (if as_soil {
                drawn.unwrap_or(spec.mean(property)) + rise
            } else {
                drawn.unwrap_or(0.0)
            }) as f32
        };
        Ok(mesh.materials.iter().enumerate().map(value).collect())
    }

    pub fn to_svg(&self, found: &Stability) -> Result<String, Error> {
        let drawing = self.drawing()?;
        let mut panels = drawing.soil_panels();
        if let Some(mechanism) = drawing.mechanism {
            panels.extend([Panel::Band(mechanism), Panel::Deformed(mechanism)]);
        }
        let which =
            found.realisation.map_or("mean values".into(), |index| format!("realisation {index}"));
        let name = self.spec.name.as_ref().map_or(String::new(), |name| format!("{name}, "));
        Ok(drawing.to_svg(&format!("{name}{which}: FS = {:.3}, {}", found.fs, found.mode), &panels))
    }
}
