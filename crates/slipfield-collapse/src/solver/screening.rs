//! The stresses that are kept to prove soils safe without a search.

use slipfield_lanes::{Batch, Job, Task, Vector};

use super::Solver;
use super::batch::CollapseBatch;
use crate::certificate::{self, Certificate};
use crate::goal::Goal;
use crate::{Operator, Screening, Seismic, Variables};

/// The most certificates that are kept for one seismic direction.
const MOST_CERTIFICATES: usize = 129;
/// The most soils that are looked at to choose the certificates.
const PILOT_SOILS: usize = 1000;
/// Certificates are found in rounds of so many, whatever the lanes, so that every processor keeps
/// the same ones.
const ROUND: usize = 16;
/// A stress that leans on one soil's strong spots would suit no other. So strengths are capped at this
/// share of the mean, which most realisations exceed at most places.
const STRENGTH_CAP: f32 = 0.9;
/// The iterations spent on each certificate.
const ITERATIONS: usize = 10;

/// The stresses of one seismic direction.
#[derive(Default)]
pub struct StoredStresses {
    certificates: Vec<Certificate>,
    /// The state from which a quick attempt starts. With none, no attempt is made.
    pub for_attempts: Option<Variables<f32>>,
}

impl<O: Operator> Solver<O> {
    /// Makes tasks that are safe above `limit` quicker, if the operator admits certificates. It keeps
    /// the stress of the mean soil, and of each `typical` soil that those before it fail to prove safe.
    pub fn prepare_screening(&mut self, limit: f64, typical: &mut dyn Iterator<Item = O::Soil>) {
        let Screening::ByCertificates(certifier) = self.operator.screening() else { return };
        for direction in 0..self.starts.len() {
            let mean = self.operator.mean_soil(direction);
            let turned = typical.take(PILOT_SOILS).map(|mut soil| {
                soil.set_seismic_direction(direction);
                soil
            });
            let mut pilot = turned.take_while(|soil| self.operator.has_mean_load(soil));
            let mut soils = vec![mean.clone()];
            while !soils.is_empty() {
                for stress in self.instruction_set.run(BalanceStresses(self, &soils)) {
                    if let Some(certificate) = certifier.certificate(&stress) {
                        let stored = &mut self.stored[direction];
                        stored.certificates.push(certificate);
                        stored.for_attempts.get_or_insert_with(|| Variables::of_stress(stress));
                    }
                }
                let room =
                    MOST_CERTIFICATES.saturating_sub(self.stored[direction].certificates.len());
                let unproved = pilot.by_ref().filter(|soil| self.prove(soil, limit).is_none());
                soils = unproved.take(room.min(ROUND)).collect();
                soils
                    .iter_mut()
                    .for_each(|soil| certifier.cap_strengths(soil, &mean, STRENGTH_CAP));
            }
        }
    }

    pub(super) fn store_mean_stresses(&mut self) {
        if let Screening::FromMeanStress = self.operator.screening() {
            for (stored, start) in self.stored.iter_mut().zip(&self.starts) {
                stored.for_attempts = Some(Variables::of_stress(start.variables.stress()));
            }
        }
    }

    /// A lower bound above `limit` for a soil that has the mean load, if a certificate gives one.
    #[inline(always)]
    pub(super) fn prove(&self, soil: &O::Soil, limit: f64) -> Option<f64> {
        let Screening::ByCertificates(certifier) = self.operator.screening() else { return None };
        let certificates = &self.stored[soil.seismic_direction()].certificates;
        certificate::prove(certificates, &certifier.strengths(soil), limit)
    }
}

/// Finds, for each soil, a stress that balances the load and is nearly admissible at its FS.
struct BalanceStresses<'a, O: Operator>(&'a Solver<O>, &'a [O::Soil]);

impl<O: Operator> Job for BalanceStresses<'_, O> {
    type Output = Vec<Vec<f32>>;

    fn run<V: Vector>(self, zero: V) -> Self::Output {
        let endless = Goal { tolerance: 0.0, iteration_ceiling: u32::MAX, ..self.0.goal };
        let mut batch = CollapseBatch::new(zero, self.0, endless);
        let mut stresses = Vec::new();
        for soils in self.1.chunks(V::LANES) {
            for (lane, soil) in soils.iter().enumerate() {
                batch.start(lane, soil, Task::new(0));
            }
            for _ in 0..ITERATIONS {
                batch.iterate();
                (0..soils.len()).for_each(|lane| drop(batch.update(lane)));
            }
            stresses.extend(batch.balanced_stresses(soils.len()));
        }
        stresses
    }
}
