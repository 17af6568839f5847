//! Reads a results file.

use std::cmp::Ordering;
use std::error::Error;
use std::io::Read;
use std::path::{Path, PathBuf};

use rust_hdf5::{H5Attribute, H5File, H5Group, H5Type};
use serde::de::DeserializeOwned;
use serde_json::Value;
use slipfield_outcome::{Outcome, Status};

use crate::column::{Access, Values};
use crate::columns::{COLUMNS, IN_EVERY_FILE};
use crate::netcdf::CHUNK;
use crate::{
    FIRST_REVISION, FORMAT_VERSION, Manifest, MeshTables, PointManifest, Proposal, Setup, Shard,
    StoreError,
};

const SIGNATURE: &[u8; 8] = b"\x89HDF\r\n\x1a\n";

type Reading<T> = Result<T, Box<dyn Error>>;

/// An open results file.
pub struct ResultsReader {
    file: H5File,
    path: PathBuf,
    /// What the file is meant to hold.
    pub manifest: Manifest,
    /// The version that wrote it.
    pub slipfield_version: String,
    /// Whether it holds all of that.
    pub complete: bool,
    /// What it holds of each point.
    pub points: Vec<StoredPoint>,
}

/// What a file says of a point, besides its study and its outcomes.
pub struct StoredPoint {
    /// The point's summary, as `slipfield summary --json` gives it.
    pub summary: Value,
    /// How many outcomes.
    pub count: u64,
    /// Whether it lacks realisations before its last, as a partial merge may.
    pub has_gaps: bool,
    /// The oldest revision of the numerics that made any of its work.
    pub numerics_revision: u32,
    /// What was found before it was sampled; none if it was never set up, or in a file of the first release.
    pub setup: Option<Setup>,
}

impl ResultsReader {
    /// Opens a file, and says what is wrong with one that is not a whole results file.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let file = open_hdf5(path)?;
        if file.attr_string("content").ok().as_deref() != Some("results") {
            return Err(StoreError::Foreign(path.into()));
        }
        Self::index(file, path).map_err(|error| StoreError::damaged(path, error))
    }

    /// The study inside a file that `slipfield field` wrote, if it is one.
    pub fn study_of_field_file(path: &Path) -> Option<Value> {
        let file = open_hdf5(path).ok()?;
        let study = serde_json::from_str(&file.attr_string("study").ok()?).ok();
        study.filter(|_| file.attr_string("content").is_ok_and(|content| content == "field"))
    }

    /// A point's outcomes in order. `readers` is how many files are being read side by side, which
    /// share the memory of a few chunks.
    pub fn outcomes(
        &self,
        point: usize,
        readers: usize,
    ) -> impl Iterator<Item = Result<Outcome, StoreError>> + '_ {
        let count = self.points[point].count as usize;
        let block = CHUNK / readers.div_ceil(4).next_power_of_two().min(256);
        (0..count).step_by(block).flat_map(move |start| {
            let (outcomes, failure) = match self.read_block(point, start, block.min(count - start))
            {
                Ok(outcomes) => (outcomes, None),
                Err(error) => (Vec::new(), Some(Err(StoreError::damaged(&self.path, error)))),
            };
            outcomes.into_iter().map(Ok).chain(failure)
        })
    }

    /// Whether a point's mesh differs from the one at the root.
    pub fn has_own_mesh(&self, point: usize) -> bool {
        self.file.dataset(&format!("points/{point}/mesh/nodes")).is_ok()
    }

    /// The mesh of a point that has one.
    pub fn mesh(
        &self,
        point: usize,
        material_names: Vec<String>,
    ) -> Result<MeshTables, StoreError> {
        let path =
            if self.has_own_mesh(point) { format!("points/{point}/mesh") } else { "mesh".into() };
        MeshTables::read(&self.file, &path, material_names)
            .map_err(|error| StoreError::damaged(&self.path, error))
    }

    /// What importance sampling drew a point from; none for any other estimator.
    pub fn proposal(&self, point: usize) -> Result<Option<Proposal>, StoreError> {
        let path = format!("points/{point}/{}", crate::proposal::GROUP);
        let is_there = self.file.dataset(&format!("{path}/share")).is_ok();
        let read = is_there.then(|| Proposal::read(&self.file, &path)).transpose();
        read.map_err(|error| StoreError::damaged(&self.path, error))
    }

    /// The outcome of one realisation; none if the file lacks it.
    pub fn outcome(&self, point: usize, realisation: u64) -> Result<Option<Outcome>, StoreError> {
        let mut low = 0;
        let mut high = self.points[point].count as usize;
        while low < high {
            let row = low + (high - low) / 2;
            match self.realisation(point, row)?.cmp(&realisation) {
                Ordering::Less => low = row + 1,
                Ordering::Greater => high = row,
                Ordering::Equal => {
                    let read = self.read_block(point, row, 1).map(|mut outcomes| outcomes.pop());
                    return read.map_err(|error| StoreError::damaged(&self.path, error));
                }
            }
        }
        Ok(None)
    }

    /// The index of the realisation in one of a point's rows.
    pub fn realisation(&self, point: usize, row: usize) -> Result<u64, StoreError> {
        let read = self.read_rows::<i64>(point, "realisation", row, 1);
        read.map(|indices| indices[0] as u64)
            .map_err(|error| StoreError::damaged(&self.path, error))
    }

    /// The paths of the datasets, groups and attributes that this release would not write.
    pub fn additions(&self) -> Result<Vec<String>, StoreError> {
        crate::additions::find(&self.file, &self.manifest)
            .map_err(|error| StoreError::damaged(&self.path, error))
    }

    /// Reads every outcome, so that the checksum of each compressed chunk is checked.
    pub fn verify(&self) -> Result<(), StoreError> {
        (0..self.points.len())
            .flat_map(|point| self.outcomes(point, 1))
            .try_for_each(|outcome| outcome.map(drop))
    }

    /// The `count` realisations whose `safety`, given their FS, is least and not NaN, with their indices.
    /// Those that a survived state left out are passed over.
    pub fn least_safe(
        &self,
        point: usize,
        count: usize,
        safety: impl Fn(f64) -> f64,
    ) -> Result<Vec<(u64, Outcome)>, StoreError> {
        struct Candidate {
            safety: f64,
            row: usize,
            outcome: Outcome,
        }
        let mut least: Vec<Candidate> = Vec::new();
        for (row, outcome) in self.outcomes(point, 1).enumerate() {
            let outcome = outcome?;
            let safety = safety(outcome.fs);
            let place = least.partition_point(|other| other.safety <= safety);
            if !safety.is_nan() && place < count && outcome.status != Status::FailsStatically {
                least.insert(place, Candidate { safety, row, outcome });
                least.truncate(count);
            }
        }
        let with_index =
            |Candidate { row, outcome, .. }| Ok((self.realisation(point, row)?, outcome));
        least.into_iter().map(with_index).collect()
    }

    fn index(file: H5File, path: &Path) -> Reading<Self> {
        let shard = Shard {
            index: number(file.attr("shard_index"))?,
            count: number(file.attr("shard_count"))?,
        };
        if shard.index >= shard.count {
            return Err("its shard number is out of range".into());
        }
        let mut manifest = Manifest {
            format_version: number(file.attr("format_version"))?,
            study: serde_json::from_str(&file.attr_string("study")?)?,
            shard,
            numerics_revision: number(file.attr("numerics_revision")).unwrap_or(FIRST_REVISION),
            points: Vec::new(),
            tables: Default::default(),
        };
        let mut points = Vec::new();
        for index in 0..file.dataset("point")?.total_elements()? {
            let group = file.root_group().group("points")?.group(&index.to_string())?;
            manifest.points.push(PointManifest {
                parameters: json(&group, "parameters")?,
                study: manifest.tables.pack(json(&group, "study")?),
                defaults: json(&group, "defaults").ok(),
            });
            let indices = file.dataset(&format!("points/{index}/realisation"))?;
            let count = indices.total_elements()?;
            let last = count.checked_sub(1).map(|last| indices.read_slice::<i64>(&[last], &[1]));
            points.push(StoredPoint {
                summary: json(&group, "summary")?,
                count,
                has_gaps: last
                    .transpose()?
                    .is_some_and(|last| last[0] as u64 >= count * u64::from(shard.count)),
                numerics_revision: number(group.attr("numerics_revision"))
                    .unwrap_or(manifest.numerics_revision),
                setup: json(&group, "setup").ok(),
            });
        }
        Ok(Self {
            slipfield_version: file.attr_string("slipfield_version")?,
            complete: number(file.attr("complete"))? == 1,
            file,
            path: path.into(),
            manifest,
            points,
        })
    }

    fn read_rows<T: H5Type>(
        &self,
        point: usize,
        name: &str,
        start: usize,
        count: usize,
    ) -> Reading<Vec<T>> {
        let dataset = self.file.dataset(&format!("points/{point}/{name}"))?;
        let mut counts = dataset.shape()?;
        let mut starts = vec![0; counts.len()];
        *starts.first_mut().ok_or("a dataset has no rows")? = start as u64;
        counts[0] = count as u64;
        Ok(if counts.contains(&0) { Vec::new() } else { dataset.read_slice(&starts, &counts)? })
    }

    fn read_block(&self, point: usize, start: usize, count: usize) -> Reading<Vec<Outcome>> {
        let has_materials = self.manifest.points[point].study["formula"].is_null();
        let mut outcomes = vec![Outcome::default(); count];
        for (place, column) in COLUMNS.iter().enumerate() {
            let name = column.label.name;
            if place >= IN_EVERY_FILE
                && self.file.dataset(&format!("points/{point}/{name}")).is_err()
            {
                continue;
            }
            let values = match column.access {
                Access::Real { .. } => Values::Real(self.read_rows(point, name, start, count)?),
                Access::Count { .. } => Values::Count(self.read_rows(point, name, start, count)?),
                Access::Flag { .. } => Values::Flag(self.read_rows(point, name, start, count)?),
                Access::List { .. } if has_materials => {
                    Values::List(self.read_rows(point, name, start, count)?)
                }
                Access::List { .. } => continue,
            };
            column.scatter(values, &mut outcomes).ok_or(format!("{name} has an unknown value"))?;
        }
        Ok(outcomes)
    }
}

fn json<T: DeserializeOwned>(group: &H5Group, name: &str) -> Reading<T> {
    Ok(serde_json::from_str(&group.attr_string(name)?)?)
}

fn open_hdf5(path: &Path) -> Result<H5File, StoreError> {
    let mut head = Vec::new();
    let raw = std::fs::File::open(path).map_err(|error| StoreError::unreadable(path, error))?;
    (&raw).take(48).read_to_end(&mut head).map_err(|error| StoreError::unreadable(path, error))?;
    if !head.starts_with(SIGNATURE) {
        return Err(StoreError::NotHdf5(path.into()));
    }
    // Superblocks from version 2 on give the file's length at byte 28.
    let promised = head
        .get(28..36)
        .filter(|_| head[8] >= 2)
        .and_then(|bytes| bytes.try_into().ok())
        .map_or(48, u64::from_le_bytes);
    let length = raw.metadata().map_err(|error| StoreError::unreadable(path, error))?.len();
    if length < promised {
        return Err(StoreError::damaged(path, format!("it has {length} of its {promised} bytes")));
    }
    let file = H5File::options()
        .no_locking()
        .open(path)
        .map_err(|error| StoreError::damaged(path, error))?;
    match (file.attr_string("slipfield_version"), number(file.attr("format_version"))) {
        (Ok(_), Ok(version)) if version > FORMAT_VERSION => {
            Err(StoreError::Newer { path: path.into(), version, readable: FORMAT_VERSION })
        }
        (Ok(_), Ok(_)) => Ok(file),
        _ => Err(StoreError::Foreign(path.into())),
    }
}

fn number(attribute: rust_hdf5::Result<H5Attribute>) -> Reading<u32> {
    let values = attribute?.read_numeric_as::<i128>()?;
    Ok(u32::try_from(*values.first().ok_or("an attribute is empty")?)?)
}
