//! The limits that a user may put on a search.

/// Which surfaces a search may try.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Scope {
    /// The range of x in which a surface leaves the ground behind the mass.
    pub entry: Option<[f64; 2]>,
    /// The range in which it comes out in front.
    pub exit: Option<[f64; 2]>,
    /// Whether a circle may reach the base and run along it.
    pub follows_base: bool,
    /// Whether a pile has its full force however short it is, and a bar has none unless the sliding
    /// alone stretches it. A search that guides a mesh then finds the slivers between the supports too.
    pub has_simple_supports: bool,
}
