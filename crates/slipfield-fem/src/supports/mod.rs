//! Supports as part of the collapse problem. Each is a chain of links, and a link is one force with a
//! limit each way, which works on a sum of velocities as a stress does on a strain.
//!
//! Each kind of support has a file, and a variant of [`Role`] whose matches are all here.

mod bar;
mod builder;
mod capacity;
mod forces;
mod pile;

use slipfield_mesh::Mesh;
use slipfield_slope::{External, Point, Slope, SupportLimit};

use crate::{Criterion, VerticalStress};
use builder::Builder;
pub use forces::LinkState;

/// The support that a link belongs to, by its kind and its number among that kind, and the link's part in it.
#[derive(Clone, Copy)]
pub enum Role {
    Bar(usize, bar::Part),
    Pile(usize, pile::Part),
}

/// What a link's force is, whatever its support.
#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    /// An axial force that cannot be negative, and that the chain's other links must build up.
    Tension,
    /// A force that may have either sign.
    Force,
    /// A moment, over the element size.
    Moment,
    /// The push of an element's soil, whose strength limits it.
    SoilPressure { element: usize },
}

/// The soil about a link, on which its limits may depend.
#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    cohesion: f64,
    tan_friction: f64,
    /// The effective overburden.
    stress: f64,
    is_rigid: bool,
}

impl Role {
    #[inline]
    pub fn action(self) -> Action {
        match self {
            Self::Bar(_, part) => part.action(),
            Self::Pile(_, part) => part.action(),
        }
    }

    fn is_of_same_support(self, other: Self) -> bool {
        match self {
            Self::Bar(own, _) => matches!(other, Self::Bar(number, _) if number == own),
            Self::Pile(own, _) => matches!(other, Self::Pile(number, _) if number == own),
        }
    }

    fn is_passive(self, external: &External) -> bool {
        match self {
            Self::Bar(number, _) => external.reinforcement[number].is_passive,
            Self::Pile(number, _) => external.piles[number].is_passive,
        }
    }

    /// The distance along the slope from one member to the next.
    fn spacing(self, external: &External) -> f64 {
        match self {
            Self::Bar(number, _) => external.reinforcement[number].spacing,
            Self::Pile(number, _) => external.piles[number].spacing,
        }
    }

    /// The most that one member can carry, negative and then positive.
    fn limits(self, external: &External, soil: Surroundings, element_size: f64) -> [f64; 2] {
        match self {
            Self::Bar(number, part) => part.limits(&external.reinforcement[number], soil),
            Self::Pile(number, part) => part.limits(&external.piles[number], soil, element_size),
        }
    }

    /// How the support gives way if the link yields with this force.
    fn failure(self, force: f64) -> SupportLimit {
        match self {
            Self::Bar(_, part) => part.failure(force),
            Self::Pile(_, part) => part.failure(),
        }
    }
}

/// Nodes, each with the weights of its two velocities.
pub type Terms = Vec<(u32, [f32; 2])>;

pub struct Link {
    pub terms: Terms,
    pub role: Role,
    /// Whether FS divides the limits.
    pub is_passive: bool,
    /// The size of the elements about the link, against the mesh's own.
    pub size: f32,
    place: Point,
    /// The link's number among the vertical stresses, if its limits depend on one.
    stress_point: Option<usize>,
}

#[derive(Default)]
pub struct Supports {
    /// The links, support by support and in order along each.
    pub links: Vec<Link>,
    /// Nodes that follow the mesh's, and have one degree of freedom. Each has the soil's nodes that it
    /// lies among; none if it acts all along a pile.
    pub own_nodes: Vec<Vec<u32>>,
    /// The soil's nodes under each plate.
    pub plates: Vec<Vec<u32>>,
    stress: VerticalStress,
    /// The criterion of each element's material.
    criteria: Vec<Criterion>,
    element_size: f64,
}

impl Supports {
    /// Lays out a slope's supports. The nodes are in the mesh's numbering, followed by the supports' own.
    pub fn new(slope: &Slope, mesh: &Mesh, criteria: Vec<Criterion>) -> Self {
        // Every field is named, so that a new kind of support cannot be passed over.
        let External { reinforcement, piles, surcharges: _, seismic: _ } =
            &slope.conditions.external;
        let supports = Self { criteria, element_size: mesh.element_size, ..Self::default() };
        let mut builder = Builder { slope, mesh, supports, stress_points: Vec::new() };
        reinforcement.iter().enumerate().for_each(|(number, bar)| builder.add_bar(number, bar));
        piles.iter().enumerate().for_each(|(number, pile)| builder.add_pile(number, pile));
        Self {
            stress: VerticalStress::new(slope, mesh, &builder.stress_points),
            ..builder.supports
        }
    }
}
