//! The circle that has two given ends and touches a given level.

use slipfield_numerics::bisect;
use slipfield_slope::Point;
use slipfield_slope::geometry::{between, distance, dot, minus};

use super::starts::Extent;
use crate::section::Section;
use crate::{Surface, floor};

/// The furthest that a centre may be from its chord, in lengths of the chord.
const FLATTEST: f64 = 1e4;
/// The minimum depth is checked at the ground's corners, and at these shares of the way along.
const DEPTH_CHECKS: [f64; 5] = [0.2, 0.35, 0.5, 0.65, 0.8];

/// The steps of the bisection for the arc that just clears a floor that is not level.
const HALVINGS: usize = 18;

pub struct Arc {
    pub circle: Surface,
    /// The extent that gives this circle with no adjustment.
    pub extent: Extent,
}

impl Arc {
    /// The arc with this extent, if there is an admissible one. An arc that would overhang, pass
    /// over a hollow or under the floor, or be too shallow becomes the nearest that does not. The
    /// least safe circle is often at such a limit, and a descent can then move along it.
    pub fn new(section: &Section, Extent { ends, level }: Extent) -> Option<Self> {
        let [entry, exit] = section.ends(ends);
        let [high, low] = if entry[1] >= exit[1] { [entry, exit] } else { [exit, entry] };
        let run = (low[0] - high[0]).abs();
        let drop = high[1] - low[1];
        let chord = distance(high, low);
        if run <= 1e-3 * chord {
            return None;
        }
        // The centre lies `rise` along `up` from the chord's middle, so a greater rise is a flatter arc.
        let direction = (low[0] - high[0]).signum();
        let middle = between(high, low, 0.5);
        let up = [direction * drop / chord, run / chord];
        let rise_through = |point: Point| {
            let offset = minus(point, middle);
            let under = -dot(offset, up);
            let rise = (chord * chord / 4.0 - dot(offset, offset)) / (2.0 * under);
            if under > 1e-9 * chord { rise } else { f64::INFINITY }
        };
        let corners = section.ground.between(ends).iter().copied();
        let mut flattest = corners.clone().map(rise_through).fold(FLATTEST * chord, f64::min);
        let depth = section.slope.conditions.minimum_depth;
        if depth > 0.0 {
            let checked =
                DEPTH_CHECKS.map(|share| section.ground.at(ends[0] + share * (ends[1] - ends[0])));
            let deep_enough = corners.chain(checked).map(|[x, y]| rise_through([x, y - depth]));
            flattest = flattest.min(deep_enough.fold(f64::NEG_INFINITY, f64::max));
        }
        let roundest = drop / 2.0 / up[1];
        // On a steep chord even the roundest arc is lowest beyond its end, so levels count from there.
        let datum = low[1] - (drop - run).max(0.0).powi(2) / (2.0 * run);
        let dip = datum - level.max(section.lowest_level());
        let mut rise = rise_to_touch(dip, [run, drop], up[1]).max(roundest).min(flattest);

        let span = [high[0].min(low[0]), high[0].max(low[0])];
        let circle = |rise: f64| {
            (
                [middle[0] + rise * up[0], middle[1] + rise * up[1]],
                (rise * rise + chord * chord / 4.0).sqrt(),
            )
        };
        let pierces = |rise: f64| {
            let (centre, radius) = circle(rise);
            floor::is_pierced(&section.floor, centre, radius, span, 1e-7 * chord)
        };
        let mut is_cut_off = pierces(rise);
        if is_cut_off && !section.settings.scope.follows_base && !pierces(flattest) {
            // The arcs on one chord nest, and are spread evenly by their angles.
            let rise_at = |angle: f64| chord / 2.0 / angle.tan();
            let angles = [flattest, rise].map(|rise| (chord / 2.0).atan2(rise));
            let [clear, _] = bisect(angles, HALVINGS, |angle| !pierces(rise_at(angle)));
            rise = rise_at(clear);
            is_cut_off = false;
        }
        let (centre, radius) = circle(rise);
        let bottom = centre[1] - radius;
        let dips_within = (span[0]..span[1]).contains(&centre[0]);
        let floor = is_cut_off.then(|| section.floor.clone());
        let level = datum + (low[1] - bottom) * if dips_within { -1.0 } else { 1.0 };
        (rise >= roundest && (section.settings.scope.follows_base || floor.is_none())).then_some(
            Self {
                circle: Surface::Circle { centre, radius, span, floor },
                extent: Extent { ends, level },
            },
        )
    }
}

/// The distance of the centre from the chord, for the circle whose lowest point is `dip` under the
/// lower end. A negative dip stands for the same depth, touched beyond that end.
fn rise_to_touch(dip: f64, [run, drop]: [f64; 2], cos: f64) -> f64 {
    let under_low = dip.abs().max(1e-9 * run);
    let under_high = drop + under_low;
    // Each end lies sqrt(2 R d - d^2) to the side of the point touched, where d is its height over it.
    let roots = (under_low * under_high).sqrt().copysign(dip);
    let past_high = if drop < 1e-9 * run {
        run / 2.0
    } else {
        (under_high * run - roots * (run * run + drop * drop).sqrt()) / drop
    };
    let radius = (past_high * past_high + under_high * under_high) / (2.0 * under_high);
    (radius - under_high + drop / 2.0) / cos * past_high.signum()
}
