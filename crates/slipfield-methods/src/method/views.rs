//! What a method shows of its soil and its mesh. Only this file tells the kinds of mesh apart, so
//! that estimators and files need not.

use std::sync::Arc;

use slipfield_mesh::Mesh;
use slipfield_notes::Error;
use slipfield_slope::{Property, Water};
use slipfield_solid::{BrickMesh, Size};
use slipfield_study::Problem;

use super::{Remesh, Remeshing, StabilityMethod};
use crate::realisation::{Gradient, Realisation};

/// A mesh with more elements than this is too dear to subdivide for a few dozen realisations.
const MOST_SUBDIVIDED: usize = 10_000;
/// The limit for bricks is lower, since each becomes eight.
const MOST_SUBDIVIDED_BRICKS: usize = 1500;

/// The soil of a section as a method sees it, on eight-node cells.
pub trait SoilView {
    /// The water that a realisation has unless it brings its own. With seepage it is that of the mean
    /// soil at its worst time.
    fn water(&self) -> Option<&Water>;

    /// Cells that follow the ground and the materials.
    fn picture_cells(&self) -> Result<Arc<Mesh>, Error>;

    /// The cells on which the method reads its soil.
    fn field_cells(&self) -> Arc<Mesh>;

    /// A property as it acts in each of the `cells`, which are those for a picture or for a field.
    fn acting(&self, cells: &Mesh, realisation: &Realisation, property: Property) -> Vec<f32>;

    /// A property as it was drawn in each of the `cells`, and zero where it is not random.
    fn drawn(&self, cells: &Mesh, realisation: &Realisation, property: Property) -> Vec<f32>;

    /// The transpose of [`Self::drawn`]: adds `rates` by each cell's value to those by what was drawn.
    fn spread(&self, cells: &Mesh, property: Property, rates: &[f64], gradient: &mut Gradient);
}

/// A method in three dimensions, as slabs that each have a section.
pub trait SolidView {
    /// The mesh.
    fn bricks(&self) -> &Arc<BrickMesh>;

    /// A slab's soil, with its own part of a realisation.
    fn slab(&self, slab: usize, realisation: &Realisation) -> (&dyn SoilView, Realisation);

    /// The counts from which its time and memory follow.
    fn size(&self) -> Size;

    /// The most memory that so many copies of it take on so many threads. It is refused if there is less.
    fn bytes(&self, threads: usize, copies: usize) -> Result<usize, Problem>;

    /// A property as it acts in each brick.
    fn acting(&self, realisation: &Realisation, property: Property) -> Vec<f32> {
        let of_slab = |slab: usize| {
            let (view, own) = self.slab(slab, realisation);
            view.acting(self.bricks().section_of(slab), &own, property)
        };
        (0..self.bricks().slabs.len()).flat_map(of_slab).collect()
    }
}

/// A method's finite elements.
#[derive(Clone, Copy)]
pub struct Discretisation<'a> {
    pub(crate) elements: ElementKind<'a>,
    pub(crate) method: &'a dyn Remesh,
}

#[derive(Clone, Copy)]
pub enum ElementKind<'a> {
    Quadrilaterals(&'a Arc<Mesh>),
    Bricks(&'a dyn SolidView),
}

impl<'a> Discretisation<'a> {
    /// The mesh of the section; in three dimensions, that of the first slab.
    pub fn section(self) -> &'a Arc<Mesh> {
        match self.elements {
            ElementKind::Quadrilaterals(mesh) => mesh,
            ElementKind::Bricks(solid) => solid.bricks().section(),
        }
    }

    /// The slabs; none in plane strain.
    pub fn solid(self) -> Option<&'a dyn SolidView> {
        match self.elements {
            ElementKind::Quadrilaterals(_) => None,
            ElementKind::Bricks(solid) => Some(solid),
        }
    }

    /// The number of elements.
    pub fn count(self) -> usize {
        self.solid().map_or(self.section().elements.len(), |solid| solid.bricks().count())
    }

    /// The ratio of sizes that doubles the number of elements.
    pub fn doubling_ratio(self) -> f64 {
        self.solid().map_or(2f64.sqrt(), |_| 2f64.cbrt())
    }

    /// Whether a subdivided mesh is cheap enough to measure this one's error by.
    pub fn is_cheap_to_subdivide(self) -> bool {
        self.count() <= self.solid().map_or(MOST_SUBDIVIDED, |_| MOST_SUBDIVIDED_BRICKS)
    }

    /// The most memory that so many copies take on so many threads, which is refused if there is less.
    /// It is zero in plane strain, where the limit on elements keeps it small.
    pub fn bytes(self, threads: usize, copies: usize) -> Result<usize, Problem> {
        self.solid().map_or(Ok(0), |solid| solid.bytes(threads, copies))
    }

    /// The same method on another mesh; none if the slope cannot have that one. The mean soil may be
    /// solved roughly, if it is only a start for other realisations.
    pub fn remeshed(
        self,
        remeshing: Remeshing,
        mean_is_rough: bool,
    ) -> Option<Box<dyn StabilityMethod>> {
        self.method.remeshed(remeshing, mean_is_rough)
    }
}

impl dyn StabilityMethod + '_ {
    /// The mesh of its section, if it has finite elements.
    pub fn mesh(&self) -> Option<&Arc<Mesh>> {
        self.discretisation().map(Discretisation::section)
    }

    /// Its slabs, if it has three dimensions.
    pub fn solid(&self) -> Option<&dyn SolidView> {
        self.discretisation()?.solid()
    }

    /// The number of its finite elements, if it has any.
    pub fn element_count(&self) -> Option<usize> {
        self.discretisation().map(Discretisation::count)
    }

    /// The water of the mean soil, at its worst time if a flow gives it.
    pub fn mean_water(&self) -> Option<&Water> {
        self.soil_view()?.water()
    }

    /// A property as it acts throughout the slope: in each brick, or else in each of the section's `cells`.
    pub fn acting(
        &self,
        cells: &Mesh,
        realisation: &Realisation,
        property: Property,
    ) -> Option<Vec<f32>> {
        match self.solid() {
            Some(solid) => Some(solid.acting(realisation, property)),
            None => Some(self.soil_view()?.acting(cells, realisation, property)),
        }
    }
}
