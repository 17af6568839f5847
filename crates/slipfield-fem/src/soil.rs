/// One realisation's soil: a value per element, in the slope's own units.
#[derive(Debug, Clone, PartialEq)]
pub struct Soil {
    /// c.
    pub cohesion: Vec<f32>,
    /// tan(phi).
    pub tan_friction: Vec<f32>,
    /// Total unit weight.
    pub unit_weight: Vec<f32>,
}

impl Soil {
    /// Whether both put the same forces on the skeleton.
    pub(crate) fn loads_like(&self, other: &Self) -> bool {
        self.unit_weight == other.unit_weight
    }
}
