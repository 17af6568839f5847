//! One realisation of a slope and what was found in it, as plain data for pictures.

mod solid;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use slipfield_fem::Mechanism;
use slipfield_mesh::Mesh;
use slipfield_report::section::{self, Drawing, Panel, Quantity, SoilArrays, VtkFormat};
use slipfield_slope::{Property, Slip, Slope, SupportForce, Units, Water};
use slipfield_study::{Case, SlopeCase};

use crate::methods::{SoilView, StabilityMethod};
use crate::realisation::Realisation;
use crate::{Error, properties};

pub struct Scene {
    pub section: SlopeCase,
    pub method: Box<dyn StabilityMethod>,
    pub realisation: Realisation,
    pub mechanism: Option<Mechanism>,
    pub slip: Option<Slip>,
    pub supports: Vec<SupportForce>,
    /// In three dimensions, the whole mechanism, and the slab whose section is shown.
    pub solid: Option<Box<slipfield_solid::Mechanism>>,
    pub slab: usize,
}

/// A scene on the cells that its pictures are drawn in. For slices they take a while to make.
pub struct Canvas<'a> {
    scene: &'a Scene,
    pub view: &'a dyn SoilView,
    pub cells: Arc<Mesh>,
    /// In three dimensions, these two are the slab's own.
    slope: Cow<'a, Slope>,
    realisation: Cow<'a, Realisation>,
}

impl fmt::Debug for Scene {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Scene").finish_non_exhaustive()
    }
}

impl Scene {
    /// The mean soil, with nothing found in it. None for a formula.
    pub fn new(case: &Case, method: Box<dyn StabilityMethod>) -> Option<Self> {
        let mut section = case.section()?.clone();
        if let Some(water) = method.mean_water() {
            section.slope.conditions.water = Some(Water::clone(water));
        }
        Some(Self {
            slab: method
                .solid()
                .map_or(0, |solid| solid::busiest_slab(&section.slope, solid.bricks())),
            solid: None,
            section,
            method,
            realisation: Realisation::mean(case),
            mechanism: None,
            slip: None,
            supports: Vec::new(),
        })
    }

    pub fn canvas(&self) -> Result<Canvas<'_>, Error> {
        if let Some(solid) = self.method.solid() {
            let (view, part) = solid.slab(self.slab, &self.realisation);
            let slope = Cow::Owned(self.section.slope.section_at(solid.bricks().middle(self.slab)));
            return Ok(Canvas {
                scene: self,
                view,
                cells: view.picture_cells()?,
                slope,
                realisation: Cow::Owned(part),
            });
        }
        let view = self
            .method
            .soil_view()
            .ok_or_else(|| Error::bad_input("this method has no section to draw"))?;
        Ok(Canvas {
            scene: self,
            view,
            cells: view.picture_cells()?,
            slope: Cow::Borrowed(&self.section.slope),
            realisation: Cow::Borrowed(&self.realisation),
        })
    }
}

impl Canvas<'_> {
    pub fn drawing(&self) -> Drawing<'_> {
        let Scene { section, method, mechanism, slip, supports, .. } = self.scene;
        Drawing {
            slope: &self.slope,
            units: section.units,
            names: section.material_names(),
            mesh: section::Mesh {
                nodes: &self.cells.nodes,
                elements: &self.cells.elements,
                materials: &self.cells.materials,
            },
            is_finite_element: method.mesh().is_some(),
            mechanism: mechanism.as_ref().map(|found| section::Mechanism {
                velocity: &found.velocity,
                dissipation: &found.dissipation,
            }),
            slip: slip.as_ref(),
            supports,
        }
    }

    /// The soil, and then any mechanism.
    pub fn to_svg(&self, title: &str) -> String {
        let drawing = self.drawing();
        let mut panels = drawing.soil_panels(&self.soil());
        panels.extend(self.permeability());
        panels.extend(self.envelopes());
        if let Some(mechanism) = drawing.mechanism {
            panels.extend([Panel::Band(mechanism), Panel::Deformed(mechanism)]);
        }
        self.with_plans(title, &panels)
    }

    pub fn to_vtk(&self, format: VtkFormat, slip_shares: Option<&[f32]>) -> Result<String, Error> {
        match self.scene.method.solid() {
            Some(solid) => self.solid_vtk(solid, format, slip_shares),
            None => Ok(self.drawing().to_vtk(format, &self.soil(), slip_shares)),
        }
    }

    /// Each value of an envelope that was drawn as a field.
    fn envelopes(&self) -> Vec<Panel<'static>> {
        let (realisation, section) = (&*self.realisation, &self.scene.section);
        let panel = |&property: &Property| {
            realisation
                .materials
                .iter()
                .find(|soil| soil.list(property).is_some_and(|list| list.len() > 1))?;
            let mut values = self.view.drawn(&self.cells, realisation, property);
            for (value, &material) in values.iter_mut().zip(&self.cells.materials) {
                *value =
                    realisation.materials[material].list(property).map_or(f32::NAN, |_| *value);
            }
            let mut name = properties::label(property).long_name.to_string();
            name[..1].make_ascii_uppercase();
            let caption = Units::heading(&name, properties::unit(property, section.units));
            Some(Panel::Field(Quantity { caption, values, is_hot: false }))
        };
        Property::OF_ENVELOPES.iter().filter_map(panel).collect()
    }

    /// None unless it was drawn.
    fn permeability(&self) -> Option<Panel<'static>> {
        let (realisation, section) = (&*self.realisation, &self.scene.section);
        section.slope.conditions.seepage.as_ref()?;
        realisation.materials.iter().find_map(|soil| soil.list(Property::Permeability))?;
        let values = self
            .view
            .acting(&self.cells, realisation, Property::Permeability)
            .into_iter()
            .map(f32::log10)
            .collect();
        Some(Panel::Field(Quantity {
            caption: "Permeability (its logarithm to base 10)".into(),
            values,
            is_hot: true,
        }))
    }

    fn soil(&self) -> SoilArrays {
        let acting = |property| self.view.acting(&self.cells, &self.realisation, property);
        SoilArrays {
            cohesion: acting(Property::Cohesion),
            tan_friction: acting(Property::TanFriction),
            unit_weight: acting(Property::UnitWeight),
        }
    }
}
