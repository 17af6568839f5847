//! What a scene adds in three dimensions: its plans, and its bricks for ParaView.

use slipfield_report::section::{Panel, Quantity, SoilArrays, VtkFormat};
use slipfield_report::solid::{Bricks, OverDepth, Plan, PlanPanel};
use slipfield_report::stack;
use slipfield_slope::{Property, Slope, Units};
use slipfield_solid::BrickMesh;

use super::Canvas;
use crate::Error;
use crate::methods::SolidView;

/// That with the most zones and loads, and of those the nearest to the middle.
pub fn busiest_slab(slope: &Slope, bricks: &BrickMesh) -> usize {
    let count = bricks.slabs.len();
    let rank = |&slab: &usize| {
        let here =
            slope.limited_spans().filter(|[from, to]| (*from..*to).contains(&bricks.middle(slab)));
        (here.count(), count - slab.abs_diff(count / 2))
    };
    (0..count).max_by_key(rank).unwrap_or(0)
}

impl Canvas<'_> {
    /// The section's panels, under the plans of a solid's soil and slides.
    pub fn with_plans(&self, title: &str, panels: &[Panel]) -> String {
        let Some(solid) = self.scene.method.solid() else {
            return self.drawing().to_svg(title, panels);
        };
        let (units, count) = (self.scene.section.units, self.cells.elements.len());
        let plan = |caption: String, values: Vec<f32>, is_hot: bool, over_depth: OverDepth| {
            PlanPanel { quantity: Quantity { caption, values, is_hot }, over_depth }
        };
        let soil = self.solid_soil(solid);
        let friction = soil.friction_angles();
        let properties = [
            ("Cohesion", units.stress, soil.cohesion),
            ("Friction angle", "degrees", friction),
            ("Unit weight", units.unit_weight, soil.unit_weight),
        ];
        let varying = properties
            .into_iter()
            .filter(|(.., values)| values[count..] != values[..values.len() - count]);
        let mut plans: Vec<PlanPanel> = varying
            .map(|(name, unit, values)| {
                plan(
                    format!("{} in plan, averaged over the depth", Units::heading(name, unit)),
                    values,
                    false,
                    OverDepth::Mean,
                )
            })
            .collect();
        let thickness =
            format!("{} in plan", Units::heading("Thickness of the sliding soil", units.length));
        plans.extend(
            self.scene
                .solid
                .as_ref()
                .map(|found| plan(thickness, found.sliding.clone(), true, OverDepth::Sum)),
        );
        self.under_plans(solid, title, &plans, panels)
    }

    /// With no `plans`, one shows only where the section and the loads are.
    pub fn under_plans(
        &self,
        solid: &dyn SolidView,
        title: &str,
        plans: &[PlanPanel],
        panels: &[Panel],
    ) -> String {
        let (drawing, section_z) = (self.drawing(), solid.bricks().middle(self.scene.slab));
        let plan = Plan {
            slope: &self.scene.section.slope,
            units: drawing.units,
            section: &drawing.mesh,
            stations: &solid.bricks().stations,
            section_z,
        };
        stack(
            title,
            &[
                plan.to_svg(title, plans),
                drawing.to_svg(&format!("The section at z = {section_z:.2}"), panels),
            ],
        )
    }

    pub(super) fn solid_vtk(
        &self,
        solid: &dyn SolidView,
        format: VtkFormat,
        slip_shares: Option<&[f32]>,
    ) -> Result<String, Error> {
        let (mesh, found) = (solid.bricks(), self.scene.solid.as_deref());
        let soil = self.solid_soil(solid);
        let mut by_brick = vec![
            ("material", mesh.materials().map(|material| material as f32).collect()),
            ("friction_angle", soil.friction_angles()),
            ("cohesion", soil.cohesion),
            ("unit_weight", soil.unit_weight),
        ];
        by_brick.extend(found.into_iter().flat_map(|found| {
            [("dissipation", found.dissipation.clone()), ("sliding", found.sliding.clone())]
        }));
        by_brick.extend(slip_shares.map(|shares| ("slip_share", shares.into())));
        let bricks = Bricks {
            nodes: mesh.nodes(),
            bricks: mesh.bricks(),
            by_brick,
            velocity: found.map(|found| &found.velocity[..]),
        };
        bricks.to_vtk(format).map_err(Error::fault)
    }

    fn solid_soil(&self, solid: &dyn SolidView) -> SoilArrays {
        let acting = |property| solid.acting(&self.scene.realisation, property);
        SoilArrays {
            cohesion: acting(Property::Cohesion),
            tan_friction: acting(Property::TanFriction),
            unit_weight: acting(Property::UnitWeight),
        }
    }
}
