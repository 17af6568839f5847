//! What importance sampling drew from, as a file holds it. With this, a realisation can be drawn
//! again without the pilot.

use rust_hdf5::{H5File, H5Group, Result};
use serde::{Deserialize, Serialize};

use crate::netcdf::{Dimension, Label, Variable};

pub const GROUP: &str = "proposal";
pub const DATASETS: [&str; 10] = [
    "input",
    "stream",
    "normals",
    "component",
    "share",
    "spread",
    "shifts",
    "shift",
    "normal",
    "steps",
];

/// A mixture of normals. Their shifts are the rows of a compressed sparse matrix.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Proposal {
    /// The random stream of each group of normals.
    pub streams: Vec<u64>,
    /// How many normals each group has.
    pub dimensions: Vec<u64>,
    /// Each component's share of the draws. What they leave of one is not shifted.
    pub shares: Vec<f64>,
    /// Each one's standard deviation.
    pub spreads: Vec<f64>,
    /// How many of `places` and `steps` each component has.
    pub lengths: Vec<u32>,
    /// Which normal.
    pub places: Vec<u32>,
    /// How far it is shifted, in 128ths.
    pub steps: Vec<i16>,
}

impl Proposal {
    pub(crate) fn write(&self, parent: &H5Group) -> Result<()> {
        let group = &parent.create_group(GROUP)?;
        let counting = |name, long_name, length| {
            Dimension::counting(group, Label::new(name, long_name), length)
        };
        let input = &[&counting("input", "group of standard normals", self.streams.len())?];
        Variable::filled(group, Label::new("stream", "random stream"), input, &self.streams)?;
        Variable::filled(
            group,
            Label::new("normals", "number of normals"),
            input,
            &self.dimensions,
        )?;
        let component = &[&counting("component", "component of the mixture", self.shares.len())?];
        Variable::filled(
            group,
            Label::new("share", "share of the draws"),
            component,
            &self.shares,
        )?;
        Variable::filled(
            group,
            Label::new("shifts", "number of shifts"),
            component,
            &self.lengths,
        )?;
        Variable::filled(
            group,
            Label::new("spread", "standard deviation"),
            component,
            &self.spreads,
        )?;
        let shift = &[&counting("shift", "shifts, component by component", self.places.len())?];
        Variable::filled(group, Label::new("normal", "index of the normal"), shift, &self.places)?;
        Variable::filled(group, Label::new("steps", "shift, in 128ths"), shift, &self.steps)
            .map(drop)
    }

    /// Reads a proposal from the group at `path`.
    pub(crate) fn read(file: &H5File, path: &str) -> Result<Self> {
        let dataset = |name: &str| file.dataset(&format!("{path}/{name}"));
        Ok(Self {
            streams: dataset("stream")?.read_raw()?,
            dimensions: dataset("normals")?.read_raw()?,
            shares: dataset("share")?.read_raw()?,
            spreads: dataset("spread")?.read_raw()?,
            lengths: dataset("shifts")?.read_raw()?,
            places: dataset("normal")?.read_raw()?,
            steps: dataset("steps")?.read_raw()?,
        })
    }
}
