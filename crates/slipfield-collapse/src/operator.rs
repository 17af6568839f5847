//! What the solver asks of a discretisation.

use slipfield_lanes::Vector;

use crate::{Certify, Iterate, Readings, Refit, Seismic, Start};

/// A discretisation of the collapse problem: a balance matrix B' W, with W the weights of its stress
/// points, and a load f. The solver seeks the largest F at which admissible stresses s meet B' W s = f.
///
/// The solver sees only flat vectors: one entry for each component of each stress point, or one for
/// each row of the balance. What a row stands for, how points are grouped, and what soil each lane has
/// at a point are the operator's own affair.
///
/// The splitting's metric is an elastic modulus D, so each iteration solves with K = B' W D B.
/// A method that takes vectors must do its arithmetic inside [`Vector::compile`].
pub trait Operator {
    /// What differs from one realisation to the next.
    type Soil: Clone + Seismic;
    /// How the soil moves at failure.
    type Mechanism: Clone;
    /// The derivatives of FS by the values of a soil.
    type Gradient: Clone;
    /// Each lane's strengths, and anything that is kept from the first sweep to the second.
    type Workspace<V: Vector>;

    /// Whether one realisation is solved sooner on a single lane than on a whole register.
    const HAS_SINGLE_LANE_SOLVE: bool;

    /// In how many directions an earthquake acts: two on a slope with two faces, and otherwise one.
    fn seismic_directions(&self) -> usize;

    /// The soil at its mean values, with any earthquake in this direction.
    fn mean_soil(&self, direction: usize) -> Self::Soil;

    /// Whether a soil has the same load as the mean soil of its seismic direction.
    fn has_mean_load(&self, soil: &Self::Soil) -> bool;

    /// The load f, with an entry for each row of the balance.
    fn load(&self, soil: &Self::Soil) -> Vec<f32>;

    /// The state from which the mean soil is solved. It gives the size of each of the variables.
    fn unstressed(&self) -> Start;

    /// A workspace whose lanes hold no soil yet.
    fn workspace<V: Vector>(&self, zero: V) -> Self::Workspace<V>;

    /// Writes a soil's strengths into one lane.
    fn set_strengths<V: Vector>(
        &self,
        workspace: &mut Self::Workspace<V>,
        lane: usize,
        soil: &Self::Soil,
    );

    /// The first sweep. It splits each trial stress t into s + g, and subtracts B' W (s + r (e - g))
    /// from the `residual`, where r is [`Controls::rescale`](crate::Controls::rescale).
    fn subtract_forces<V: Vector>(
        &self,
        iterate: &mut Iterate<V, Self::Workspace<V>>,
        residual: &mut [V],
    );

    /// Replaces the `residual` by the correction to the velocity, which is K^-1 times it.
    fn solve<V: Vector>(&self, zero: V, residual: &mut [V]);

    /// The second sweep. It sets e to r e + D B `correction`, and t to s + r g + relaxation (e - r g).
    /// The stress s + e - r g is then in balance, and gives the lower bound.
    fn advance<V: Vector>(
        &self,
        iterate: &mut Iterate<V, Self::Workspace<V>>,
        correction: &[V],
    ) -> Readings<V>;

    /// The mechanism of a lane whose search has ended at this `factor`. If its soil is given, and
    /// anything yields, the gradient of FS comes with it.
    fn results<V: Vector>(
        &self,
        iterate: &Iterate<V, Self::Workspace<V>>,
        lane: usize,
        factor: f64,
        differentiated: Option<&Self::Soil>,
    ) -> (Self::Mechanism, Option<Self::Gradient>);

    /// How a soil may be proved safe without a search.
    fn screening(&self) -> Screening<'_, Self::Soil>;

    /// The operator's part in fitting D to a mean soil that is slow to converge, if it takes any.
    fn refit(&mut self) -> Option<&mut dyn Refit> {
        None
    }
}

/// The stored stresses by which a soil may be proved safe before its search begins.
pub enum Screening<'a, Soil> {
    /// No stress is stored, so the search itself must find the bound.
    BySearch,
    /// A quick attempt starts from the mean soil's stress at collapse.
    FromMeanStress,
    /// [`Solver::prepare_screening`](crate::Solver::prepare_screening) keeps certificates, and a quick
    /// attempt starts from the first of them.
    ByCertificates(&'a dyn Certify<Soil>),
}
