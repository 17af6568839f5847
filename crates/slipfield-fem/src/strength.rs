//! Each element's strength in the solvers' units: that of a realisation, and what is typical of the mean soil.

use slipfield_collapse::envelope::{self, Strength, StressUnit};
use slipfield_collapse::{Metric, Preconditioner, TypicalSoil, with_least_strength};

use crate::system::System;
use crate::{Material, Soil};

impl System {
    /// Each element's c and tan(phi), with any crack's extra pressure counted as cohesion.
    pub(crate) fn strength(&self, soil: &Soil) -> impl Iterator<Item = [f32; 2]> {
        let scale = 1.0 / self.stress_unit;
        let cracks = self.loading.cracks_in(soil.water.as_deref());
        let elements = soil.cohesion.iter().zip(&soil.tan_friction).enumerate();
        elements.map(move |(k, (cohesion, &tan))| {
            [
                (cohesion * self.share_in_crack(soil, k) + cracks[k].unwrap_or(0.0) * tan) * scale,
                tan,
            ]
        })
    }

    /// Each element's c and tan(phi), as the collapse solver takes them.
    pub fn held_strength(
        &self,
        soil: &Soil,
        typical_strength: f32,
    ) -> impl Iterator<Item = [f32; 2]> {
        self.strength(soil).map(move |line| with_least_strength(line, typical_strength))
    }

    /// The share of an element's cohesion that acts: the least in any direction if it may crack, and otherwise all.
    #[inline]
    pub(crate) fn share_in_crack(&self, soil: &Soil, element: usize) -> f32 {
        if self.cracks[element].is_none() {
            return 1.0;
        }
        envelope::of(&self.materials[element].criterion).least_share(soil.parameters(element))
    }

    /// The parameters of each element's envelope; none if no element has any.
    pub(crate) fn parameters(&self, soil: &Soil) -> impl Iterator<Item = [f32; 3]> {
        let cracks =
            self.loading.cracks_in(soil.water.as_deref().filter(|_| !soil.envelope.is_empty()));
        let mut unit = StressUnit::new(self.stress_unit);
        soil.envelope.iter().enumerate().map(move |(k, &parameters)| {
            let crack_pressure = cracks[k].unwrap_or(0.0);
            envelope::of(&self.criteria[k]).scaled(
                parameters,
                soil.cohesion[k],
                crack_pressure,
                &mut unit,
            )
        })
    }

    /// The median strength of the mean soil under the overburden, over the elements that F weakens.
    pub fn typical_strength(&self) -> f32 {
        let mut sorted: Vec<f32> = (self.typical_strengths().into_iter().zip(&self.criteria))
            .filter(|(_, criterion)| envelope::of(criterion).strength() == Strength::Finite)
            .map(|(strength, _)| strength)
            .collect();
        sorted.sort_by(f32::total_cmp);
        sorted.get(sorted.len() / 2).map_or(1.0, |median| median.max(1e-9))
    }

    /// Whether any realisation may have friction.
    pub fn has_friction(&self) -> bool {
        self.typical_tans().iter().any(|&tan| tan > 0.0)
    }

    /// Each element's metric. Where there is friction, kappa is the `frictional_bulk_ratio` over sin^2(phi).
    pub fn metrics(
        &self,
        typical_strength: f32,
        tolerance: f64,
        frictional_bulk_ratio: f32,
    ) -> Vec<Metric> {
        let preconditioner = Preconditioner {
            stress_unit: self.stress_unit,
            typical_strength,
            tolerance: tolerance as f32,
            frictional_bulk_ratio,
        };
        let mean = &self.means[0];
        let metric = |(k, (strength, tan_friction)): (usize, (f32, f32))| {
            preconditioner.metric(&TypicalSoil {
                material: Material { criterion: self.criteria[k], ..self.materials[k] },
                cohesion: mean.cohesion[k],
                parameters: mean.parameters(k),
                tan_friction,
                overburden: self.overburdens[k],
                strength,
                holds_up_a_face: self.has_steep_face && self.cracks[k].is_none(),
            })
        };
        self.typical_strengths()
            .into_iter()
            .zip(self.typical_tans())
            .enumerate()
            .map(metric)
            .collect()
    }

    /// Each element's strength in the mean soil, under its overburden.
    pub(crate) fn typical_strengths(&self) -> Vec<f32> {
        let lines = self.typical_lines().into_iter();
        lines.zip(&self.overburdens).map(|([c, tan], stress)| c + tan * stress).collect()
    }

    fn typical_tans(&self) -> Vec<f32> {
        let lines = self.typical_lines().into_iter();
        lines
            .zip(&self.materials)
            .map(|(line, material)| line[1].max(material.fallback_tan_friction))
            .collect()
    }

    /// Each element's c and tan(phi) in the mean soil; for a curve, those of its tangent under the overburden.
    fn typical_lines(&self) -> Vec<[f32; 2]> {
        let mut lines: Vec<[f32; 2]> = self.strength(&self.means[0]).collect();
        for (k, parameters) in self.parameters(&self.means[0]).enumerate() {
            lines[k] = envelope::of(&self.criteria[k]).typical_line(
                lines[k],
                parameters,
                self.overburdens[k],
            );
        }
        lines
    }
}
