//! One part of a run that is split across machines.

use std::fmt;
use std::str::FromStr;

use slipfield_notes::Error;

const MAX_SHARDS: u32 = 10_000;

/// One of N parts of a run, written `I/N` with I counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard(pub(crate) slipfield_store::Shard);

impl Shard {
    /// Part `index` of `count`.
    pub fn new(index: u32, count: u32) -> Result<Self, Error> {
        if !(1..=MAX_SHARDS).contains(&count) {
            return Err(Error::bad_input(format!(
                "the limits on the number of shards are 1 and {MAX_SHARDS}, not {count}"
            )));
        }
        if index >= count {
            return Err(Error::bad_input(format!(
                "{count} shards are counted from 0 to {}, so there is no shard {index}",
                count - 1
            )));
        }
        Ok(Self(slipfield_store::Shard { index, count }))
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        let (index, count) =
            numbers.ok_or_else(|| Error::bad_input("a shard is written I/N, such as 0/8"))?;
        Self::new(index, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.0.index, self.0.count)
    }
}
