//! Where a flow needs small elements.

use slipfield_mesh::Focus;
use slipfield_slope::{Point, Seepage, Slope};

/// The gradient is infinite at a tip, and the discharge errs as the size of the elements there.
const HALVINGS: u32 = 5;

/// The tips of drains, of lines of known head, and of sealed ground that meets a pond.
pub fn foci(slope: &Slope, seepage: &Seepage) -> Vec<Focus> {
    let [left, right] = slope.sides();
    let ground = slope.surface();
    let ends = seepage.lines().flat_map(|line| [line[0], line[line.len() - 1]]);
    let is_buried = |&[x, y]: &Point| {
        let is_at_a_corner = (x <= left || x >= right) && y <= slope.base_line().elevation(x);
        (left..=right).contains(&x)
            && y >= slope.base_line().elevation(x)
            && y < ground.elevation(x) - 1e-3 * slope.height()
            && !is_at_a_corner
    };
    let is_ponded = |&[x, y]: &Point| left < x && x < right && seepage.ever_floods([x, y]);
    let edges = seepage.sealed_ground.iter().flatten().map(|&x| [x, ground.elevation(x)]);
    let tips = ends.filter(is_buried).chain(edges.filter(is_ponded));
    tips.map(|tip| Focus { corners: [tip; 2], halvings: HALVINGS }).collect()
}
