//! Turns one realisation of a slope, and what was found in it, into plain data for pictures.

use std::fmt;

use slipfield_mesh::Mesh;
use slipfield_methods::{Finding, Realisation, SoilView, SolidView, StabilityMethod};
use slipfield_notes::Error;
use slipfield_report::scene::{
    Cells, Mechanism, Quantity, Scene, SoilArrays, Solid, SolidMechanism,
};
use slipfield_slope::{Property, Units};
use slipfield_study::{Case, SlopeCase};

use crate::properties;

/// What a [`Scene`] is made from. Its cells take a while to make for slices, so that waits until it is drawn.
pub struct SceneSource {
    pub section: SlopeCase,
    pub method: Box<dyn StabilityMethod>,
    pub realisation: Realisation,
    pub finding: Finding,
    /// In three dimensions, the slab whose section is shown. By default it is the busiest.
    pub slab: Option<usize>,
}

impl fmt::Debug for SceneSource {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("SceneSource").finish_non_exhaustive()
    }
}

impl SceneSource {
    /// The mean soil, with nothing found in it. None for a formula.
    pub fn new(case: &Case, method: Box<dyn StabilityMethod>) -> Option<Self> {
        let section = case.section()?;
        let section =
            method.mean_water().map_or_else(|| section.clone(), |water| section.in_water(water));
        Some(Self {
            section,
            method,
            realisation: Realisation::mean(case),
            finding: Finding::NONE,
            slab: None,
        })
    }

    /// How the method sees the soil of the section that is shown, with that section's part of the realisation.
    pub fn view(&self) -> Result<(&dyn SoilView, Realisation), Error> {
        if let Some(solid) = self.method.solid() {
            return Ok(solid.slab(self.shown_slab(solid), &self.realisation));
        }
        let view = self.method.soil_view();
        let view = view.ok_or_else(|| Error::bad_input("this method has no section to draw"))?;
        Ok((view, self.realisation.clone()))
    }

    pub fn scene(&self) -> Result<Scene, Error> {
        self.scene_on(&*self.view()?.0.picture_cells()?)
    }

    /// The scene on the picture's cells, for a caller that has them already.
    pub fn scene_on(&self, cells: &Mesh) -> Result<Scene, Error> {
        let Self { section, method, finding, .. } = self;
        let (view, realisation) = self.view()?;
        let solid = method.solid().map(|solid| self.solid(solid));
        let shown = Shown { section, view, cells, realisation: &realisation };
        let mechanism = finding.mechanism.as_ref().map(|found| Mechanism {
            velocity: found.velocity.clone(),
            dissipation: found.dissipation.clone(),
        });
        Ok(Scene {
            slope: solid.as_ref().map_or_else(
                || section.slope.clone(),
                |solid| section.slope.section_at(solid.section_z),
            ),
            units: section.units,
            names: section.material_names(),
            mesh: plain_cells(cells),
            is_finite_element: method.mesh().is_some(),
            soil: soil_arrays(|property| view.acting(cells, &realisation, property)),
            fields: shown.permeability().into_iter().chain(shown.envelopes()).collect(),
            mechanism,
            slip: finding.slip.clone(),
            supports: finding.supports.clone(),
            solid,
        })
    }

    fn solid(&self, solid: &dyn SolidView) -> Solid {
        let mesh = solid.bricks();
        let slab = self.shown_slab(solid);
        Solid {
            slope: self.section.slope.clone(),
            stations: mesh.stations.clone(),
            slab,
            section_z: mesh.middle(slab),
            nodes: mesh.nodes(),
            bricks: mesh.bricks(),
            materials: mesh.materials().collect(),
            soil: soil_arrays(|property| solid.acting(&self.realisation, property)),
            mechanism: self.finding.solid.as_ref().map(|found| SolidMechanism {
                velocity: found.velocity.clone(),
                dissipation: found.dissipation.clone(),
                sliding: found.sliding.clone(),
            }),
        }
    }

    /// The busiest slab has the most zones and loads, and of those is the nearest to the middle.
    fn shown_slab(&self, solid: &dyn SolidView) -> usize {
        let count = solid.bricks().slabs.len();
        let rank = |&slab: &usize| {
            let z = solid.bricks().middle(slab);
            let here =
                self.section.slope.limited_spans().filter(|[from, to]| (*from..*to).contains(&z));
            (here.count(), count - slab.abs_diff(count / 2))
        };
        self.slab.or_else(|| (0..count).max_by_key(rank)).unwrap_or(0)
    }
}

pub fn plain_cells(mesh: &Mesh) -> Cells {
    Cells {
        nodes: mesh.nodes.clone(),
        elements: mesh.elements.clone(),
        materials: mesh.materials.clone(),
    }
}

fn soil_arrays(acting: impl Fn(Property) -> Vec<f32>) -> SoilArrays {
    SoilArrays {
        cohesion: acting(Property::Cohesion),
        tan_friction: acting(Property::TanFriction),
        unit_weight: acting(Property::UnitWeight),
    }
}

/// The section that is shown, with its soil.
struct Shown<'a> {
    section: &'a SlopeCase,
    view: &'a dyn SoilView,
    cells: &'a Mesh,
    realisation: &'a Realisation,
}

impl Shown<'_> {
    /// Each value of an envelope that was drawn as a field.
    fn envelopes(&self) -> impl Iterator<Item = Quantity> {
        let Self { section, view, cells, realisation } = *self;
        Property::OF_ENVELOPES.iter().filter_map(move |&property| {
            let lists = |material: usize| realisation.materials[material].list(property);
            (0..realisation.materials.len()).filter_map(lists).find(|list| list.len() > 1)?;
            let mut values = view.drawn(cells, realisation, property);
            for (value, &material) in values.iter_mut().zip(&cells.materials) {
                *value = lists(material).map_or(f32::NAN, |_| *value);
            }
            let mut name = properties::label(property).long_name.to_string();
            name[..1].make_ascii_uppercase();
            let caption = Units::heading(&name, properties::unit(property, section.units));
            Some(Quantity { caption, values, is_hot: false })
        })
    }

    /// None unless the permeability was drawn.
    fn permeability(&self) -> Option<Quantity> {
        self.section.slope.conditions.seepage.as_ref()?;
        self.realisation.materials.iter().find_map(|soil| soil.list(Property::Permeability))?;
        let values = self.view.acting(self.cells, self.realisation, Property::Permeability);
        Some(Quantity {
            caption: "Permeability (its logarithm to base 10)".into(),
            values: values.into_iter().map(f32::log10).collect(),
            is_hot: true,
        })
    }
}
