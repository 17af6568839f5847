//! The colours of materials and of values.

/// Even steps of a colour scale.
pub type Ramp = &'static [[u8; 3]];

/// Dark is strong, as is the custom in random finite element pictures.
pub const STRENGTH: Ramp =
    &[[253, 246, 214], [222, 190, 122], [163, 124, 74], [96, 72, 58], [38, 34, 44]];
pub const HEAT: Ramp =
    &[[247, 247, 244], [253, 212, 138], [243, 128, 60], [196, 38, 46], [92, 10, 50]];

const MATERIALS: [&str; 8] =
    ["#e8d3a2", "#b8c9a0", "#d9a98c", "#a9bfd1", "#c9b5d4", "#d7d77f", "#9fcfc4", "#c4c4c4"];

pub fn material(number: usize) -> &'static str {
    MATERIALS[number % MATERIALS.len()]
}

/// The colour a `share` of the way along a ramp.
pub fn shade(ramp: Ramp, share: f64) -> String {
    let place = share.clamp(0.0, 0.9999) * (ramp.len() - 1) as f64;
    let (from, to) = (ramp[place as usize], ramp[place as usize + 1]);
    let [red, green, blue] = [0, 1, 2].map(|k| {
        (f64::from(from[k]) + place.fract() * (f64::from(to[k]) - f64::from(from[k]))) as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}
