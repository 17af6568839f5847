//! A section extruded along z.

use crate::Slope;

/// The extent and the end conditions of a slope in three dimensions, which starts at z = 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extrusion {
    /// The length along z.
    pub length: f64,
    /// Whether each end is fixed. A smooth end is a plane of symmetry.
    pub rough_ends: [bool; 2],
}

impl Slope {
    /// The range of z of each zone and load that does not run the whole length.
    pub fn limited_spans(&self) -> impl Iterator<Item = [f64; 2]> {
        let of_loads = self.conditions.external.surcharges.iter().map(|load| load.z);
        self.zones.iter().map(|zone| zone.z).chain(of_loads).flatten()
    }

    /// The cross-section at `z`, which has only the zones and the loads that are present there.
    pub fn section_at(&self, z: f64) -> Self {
        let is_here = |span: &mut Option<[f64; 2]>| {
            span.take().is_none_or(|[from, to]| (from..to).contains(&z))
        };
        let mut section = self.clone();
        section.zones.retain_mut(|zone| is_here(&mut zone.z));
        section.conditions.external.surcharges.retain_mut(|load| is_here(&mut load.z));
        section
    }
}
