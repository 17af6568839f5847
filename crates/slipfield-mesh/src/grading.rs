//! Where a mesh is finer than its element size, and how it grows back to that.

use slipfield_slope::Point;
use slipfield_slope::geometry::distance;

/// Away from a focus, the size grows by this share of the distance. It then doubles over about three
/// coarse cells, which leaves room for the triangles between two sizes.
const GROWTH: f64 = 0.213;

/// A rectangle in which the elements are smaller.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Focus {
    /// The rectangle's lower left and upper right corners.
    pub corners: [Point; 2],
    /// How many times the element size is halved there.
    pub halvings: u32,
}

/// How a mesh departs from being uniform. The default does not.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Grading {
    /// The places where the elements are smaller.
    pub foci: Vec<Focus>,
    /// Segments that get two rows of thin elements on top. A slip along the base, or along a stronger
    /// soil, is otherwise held half an element above it.
    pub floors: Vec<[Point; 2]>,
}

impl Grading {
    /// How many times `element_size` is halved in the finest part of the rectangle with these opposite corners.
    pub fn halvings(&self, element_size: f64, [a, b]: [Point; 2]) -> u32 {
        let share = |&Focus { corners: [low, high], halvings }: &Focus| {
            let gap = |axis: usize| {
                (low[axis] - a[axis].max(b[axis])).max(a[axis].min(b[axis]) - high[axis]).max(0.0)
            };
            share_after(halvings) + GROWTH * distance([0.0; 2], [gap(0), gap(1)]) / element_size
        };
        // A size is kept until it has grown to the next.
        (-self.foci.iter().map(share).fold(1.0, f64::min).log2()).ceil() as u32
    }
}

/// The size, as a share of the mesh's own.
pub fn share_after(halvings: u32) -> f64 {
    0.5f64.powi(halvings as i32)
}
