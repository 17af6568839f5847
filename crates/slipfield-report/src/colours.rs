//! The colours of materials and of values.

use slipfield_slope::Point;

use crate::svg::{Svg, ticks};

/// Values are drawn in so many shades, which keeps the file small.
const SHADES: usize = 40;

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
    let from = ramp[place as usize];
    let to = ramp[place as usize + 1];
    let [red, green, blue] = [0, 1, 2].map(|k| {
        (f64::from(from[k]) + place.fract() * (f64::from(to[k]) - f64::from(from[k]))) as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Fills the `outline` of each value that is not NaN. The legend stands beside the panel with this `top`
/// and lower right `corner`, and its bottom is given back.
pub fn shade_cells(
    svg: &mut Svg,
    values: &[f32],
    ramp: Ramp,
    outline: impl Fn(usize) -> [Point; 4],
    top: f64,
    corner: Point,
) -> f64 {
    let [low, high] = [f32::min, f32::max]
        .map(|pick| f64::from(values.iter().copied().reduce(pick).unwrap_or(0.0)));
    let share = |value: f64| (value - low) / (high - low).max(f64::MIN_POSITIVE);
    let left = corner[0] + 16.0;
    let top = top + 14.0;
    let bottom = corner[1].clamp(top + 80.0, top + 200.0);
    let height = |share: f64| bottom - share * (bottom - top);
    for step in 0..SHADES {
        let colour = shade(ramp, step as f64 / (SHADES - 1) as f64);
        let style = format!("fill=\"{colour}\" stroke=\"{colour}\" stroke-width=\"0.6\"");
        let has_it = |&k: &usize| {
            !values[k].is_nan()
                && ((share(values[k].into()) * SHADES as f64) as usize).min(SHADES - 1) == step
        };
        svg.shapes((0..values.len()).filter(has_it).map(&outline), &style);
        svg.rectangle(
            [left, height(step as f64 / SHADES as f64)],
            [left + 12.0, height((step + 1) as f64 / SHADES as f64)],
            &style,
        );
    }
    for (value, label) in ticks([low, high], (bottom - top) / 30.0) {
        svg.text([left + 17.0, height(share(value)) + 4.0], 11.0, "start", &label);
    }
    bottom
}
