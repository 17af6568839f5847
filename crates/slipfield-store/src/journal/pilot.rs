//! The analyses that come before a point's sample: those of a pilot, and of its other meshes.

use super::block::numbers;
use super::bytes::{put_counted, take, take_counted};

/// The outcome of one such analysis.
#[derive(Debug, Clone, PartialEq)]
pub struct PilotTrial {
    /// A digest of its mesh and its inputs.
    pub key: u64,
    /// Its factor of safety.
    pub fs: f64,
    /// Whether the solver converged.
    pub is_converged: bool,
    /// Where it puts the limit state, if it had a gradient.
    pub plane: Option<PilotPlane>,
}

/// A plane among the standard normals.
#[derive(Debug, Clone, PartialEq)]
pub struct PilotPlane {
    /// The plane's distance from the origin.
    pub distance: f64,
    /// The plane's distance from the trial.
    pub gap: f64,
    /// The normals on which it depends.
    pub places: Vec<u32>,
    /// The part of the plane's unit normal along each of those inputs.
    pub parts: Vec<f32>,
}

impl PilotTrial {
    pub(super) fn put(&self, bytes: &mut Vec<u8>) {
        bytes.extend(self.key.to_le_bytes());
        bytes.extend(self.fs.to_le_bytes());
        bytes.extend([self.is_converged, self.plane.is_some()].map(u8::from));
        if let Some(PilotPlane { distance, gap, places, parts }) = &self.plane {
            bytes.extend([distance, gap].into_iter().flat_map(|value| value.to_le_bytes()));
            put_counted(
                bytes,
                &Vec::from_iter(places.iter().flat_map(|place| place.to_le_bytes())),
            );
            put_counted(bytes, &Vec::from_iter(parts.iter().flat_map(|part| part.to_le_bytes())));
        }
    }

    pub(super) fn take(bytes: &mut &[u8]) -> Option<Self> {
        let key = u64::from_le_bytes(take(bytes)?);
        let fs = f64::from_le_bytes(take(bytes)?);
        let [is_converged, has_plane] = take(bytes)?.map(|flag| flag != 0);
        let mut plane = || {
            Some(PilotPlane {
                distance: f64::from_le_bytes(take(bytes)?),
                gap: f64::from_le_bytes(take(bytes)?),
                places: numbers(take_counted(bytes)?, u32::from_le_bytes),
                parts: numbers(take_counted(bytes)?, f32::from_le_bytes),
            })
        };
        Some(Self { key, fs, is_converged, plane: if has_plane { Some(plane()?) } else { None } })
    }
}
