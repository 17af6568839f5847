//! Supports as part of the collapse problem. Each is a chain of links, and a link is one force with a
//! limit each way, which works on a sum of velocities as a stress does on a strain.
//!
//! ```text
//!   plate   o--T--o--T--o--T--o    A bar's own nodes move along it. They are joined by its
//!     |     |     |     |     |    tension, and tied to the soil by its bond and its plates.
//!    ===    *     *     *     *    A pile's move across it, and are joined by shear and moment.
//! ```

mod capacity;
mod forces;
mod layout;

use slipfield_slope::Point;

use crate::VerticalStress;
pub use forces::LinkState;

/// What a link's force is.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Tension,
    /// Along this length of a bar.
    Bond {
        length: f64,
    },
    /// At the head, or at the far end.
    Plate(usize),
    Shear,
    /// Over the element size.
    Moment,
    /// Of the soil of an element, on this length of a pile.
    Flow {
        length: f64,
        element: usize,
    },
}

/// Nodes, each with the weights of its two velocities.
pub type Terms = Vec<(u32, [f32; 2])>;

pub struct Link {
    pub terms: Terms,
    pub role: Role,
    /// Whether FS divides its limits.
    pub is_passive: bool,
    /// The size of the elements about it, against the mesh's own.
    pub size: f32,
    support: usize,
    place: Point,
    /// Its number in the vertical stresses, if its limits depend on one.
    gauge: Option<usize>,
}

#[derive(Default)]
pub struct Supports {
    /// Support by support, and in order along each.
    pub links: Vec<Link>,
    /// Nodes that follow the mesh's, and have one degree of freedom. Each has the soil's nodes that it
    /// lies among; none if it acts all along a pile.
    pub own_nodes: Vec<Vec<u32>>,
    /// The soil's nodes under each plate.
    pub plates: Vec<Vec<u32>>,
    stress: VerticalStress,
    /// By element.
    criteria: Vec<crate::Criterion>,
    element_size: f64,
}
