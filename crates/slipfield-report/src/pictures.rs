//! Which panels each picture of a scene has.

use std::collections::HashMap;

use slipfield_slope::Units;

use crate::plan::{OverDepth, Plan, PlanPanel};
use crate::scene::{Quantity, Scene, Solid};
use crate::section::Panel;
use crate::svg::stack;

impl Scene {
    /// The soil, and then any mechanism, as an SVG document.
    pub fn to_svg(&self, title: &str) -> String {
        let mut panels = self.soil_panels();
        panels.extend(self.fields.iter().cloned().map(Panel::Field));
        if let Some(mechanism) = &self.mechanism {
            panels.extend([Panel::Band(mechanism), Panel::Deformed(mechanism)]);
        }
        self.with_plans(title, &panels)
    }

    /// Some panels of the section as an SVG document, under the plans of a solid's soil and slides.
    pub fn with_plans(&self, title: &str, panels: &[Panel]) -> String {
        let plans = self.solid.as_ref().map_or(Vec::new(), |solid| self.plans(solid));
        self.under_plans(title, &plans, panels)
    }

    /// The `shares` of so many slides that pass each cell or brick, as an SVG document.
    pub fn slip_map(&self, shares: &[f32], count: usize) -> String {
        let caption = match self.solid {
            Some(_) => {
                format!("Where it slides: the share of {count} slides that take in each place")
            }
            None => {
                format!("Where it slips: the share of {count} slip surfaces that pass each place")
            }
        };
        let quantity = |values: &[f32]| Quantity {
            caption: caption.clone(),
            values: values.into(),
            is_hot: true,
        };
        let plan = PlanPanel { quantity: quantity(shares), over_depth: OverDepth::Most };
        self.under_plans("", &[plan], &[Panel::Field(quantity(self.in_section(shares)))])
    }

    /// Each property that varies within a material, or else the materials.
    fn soil_panels(&self) -> Vec<Panel<'_>> {
        let varies = |values: &Vec<f32>| {
            let mut first = HashMap::new();
            let mut cells = values.iter().zip(&self.mesh.materials);
            cells.any(|(value, material)| *first.entry(material).or_insert(value) != value)
        };
        let varying =
            self.soil.labelled(self.units).into_iter().filter(|(_, values)| varies(values));
        let field = |(caption, values)| Panel::Field(Quantity { caption, values, is_hot: false });
        let fields: Vec<Panel> = varying.map(field).collect();
        if fields.is_empty() { vec![Panel::Materials] } else { fields }
    }

    /// Each property that differs from slab to slab, and the thickness of what slides.
    fn plans(&self, solid: &Solid) -> Vec<PlanPanel> {
        let count = self.mesh.elements.len();
        let properties = solid.soil.labelled(self.units).into_iter();
        let varying =
            properties.filter(|(_, values)| values[count..] != values[..values.len() - count]);
        let of_soil = varying.map(|(name, values)| {
            let caption = format!("{name} in plan, averaged over the depth");
            PlanPanel {
                quantity: Quantity { caption, values, is_hot: false },
                over_depth: OverDepth::Mean,
            }
        });
        let of_slides = solid.mechanism.as_ref().map(|mechanism| {
            let name = Units::heading("Thickness of the sliding soil", self.units.length);
            let values = mechanism.sliding.clone();
            let quantity = Quantity { caption: format!("{name} in plan"), values, is_hot: true };
            PlanPanel { quantity, over_depth: OverDepth::Sum }
        });
        of_soil.chain(of_slides).collect()
    }

    /// A section in plane strain has no plan. A solid with no `plans` has one of its outline and its loads.
    fn under_plans(&self, title: &str, plans: &[PlanPanel], panels: &[Panel]) -> String {
        let Some(Solid { slope, stations, section_z, .. }) = &self.solid else {
            return self.section_svg(title, panels);
        };
        let plan =
            Plan { slope, units: self.units, section: &self.mesh, stations, section_z: *section_z };
        let section = self.section_svg(&format!("The section at z = {section_z:.2}"), panels);
        stack(title, &[plan.to_svg(title, plans), section])
    }
}
