//! The kinds of cell, as arrangements of nodes.

/// The nodes of one cell, in an order that tells its corners and its sides.
pub trait Cell {
    /// How many corners, and so sides, the cell has.
    const SIDES: usize;

    /// The corners, anticlockwise.
    fn corners(&self) -> &[u32];

    /// The start, middle and end of each side, anticlockwise from the first corner.
    fn sides(&self) -> impl Iterator<Item = [u32; 3]>;
}

/// Four corners anticlockwise, then the middles of the sides that start at those corners.
///
/// ```text
/// 3 --- 6 --- 2
/// |           |
/// 7           5
/// |           |
/// 0 --- 4 --- 1
/// ```
pub type Quadrilateral = [u32; 8];

impl Cell for Quadrilateral {
    const SIDES: usize = 4;

    #[inline]
    fn corners(&self) -> &[u32] {
        &self[..4]
    }

    #[inline]
    fn sides(&self) -> impl Iterator<Item = [u32; 3]> {
        (0..4).map(|k| [self[k], self[k + 4], self[(k + 1) % 4]])
    }
}
