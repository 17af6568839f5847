//! The pieces along a support at which its soil is read.

use slipfield_slope::geometry::between;
use slipfield_slope::{Bond, External, Pile, Point, Reinforcement, Slope};

use crate::{Overburden, Segment};

/// What the soil gives a support varies along it, and is summed over so many equal pieces.
const PIECES_OF_A_SHEET: usize = 24;
const PIECES_OF_A_PILE: usize = 64;
/// A bar with a typed bond needs only the friction of the soil that a slip crosses it in.
const PIECES_OF_A_BAR: usize = 8;

/// One piece of a support, with the soil over it.
pub struct Piece {
    pub segment: Segment,
    pub overburden: Overburden,
}

/// By support. Those of a bar cover its bonded length.
pub fn of_supports(slope: &Slope) -> Vec<Vec<Piece>> {
    let along = |[head, end]: [Point; 2], count: usize| {
        let piece = |k: usize| {
            let ends = [k, k + 1].map(|edge| between(head, end, edge as f64 / count as f64));
            let overburden = Overburden::new(slope, between(ends[0], ends[1], 0.5));
            let material = overburden.columns.last().map_or(0, |column| column.material);
            Piece { segment: Segment { slice: usize::MAX, material, ends }, overburden }
        };
        (0..count).map(piece).collect()
    };
    let External { reinforcement, piles, .. } = &slope.conditions.external;
    let of_bar = |bar: &Reinforcement| {
        let is_a_sheet = matches!(bar.bond, Bond::Interface { .. });
        let bonded =
            [between(bar.line[0], bar.line[1], bar.free_length / bar.length()), bar.line[1]];
        along(bonded, if is_a_sheet { PIECES_OF_A_SHEET } else { PIECES_OF_A_BAR })
    };
    let of_pile = |pile: &Pile| along(pile.line, PIECES_OF_A_PILE);
    reinforcement.iter().map(of_bar).chain(piles.iter().map(of_pile)).collect()
}
