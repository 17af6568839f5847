//! Outcomes as version 1 of the journal held them: row by row, with each value known by its place.
//! They are still read, and no longer written.

use slipfield_outcome::{Mode, Outcome, Status};

use super::bytes::take;

pub fn take_record(bytes: &mut &[u8]) -> Option<Outcome> {
    let [failed, status, mode, measures] = take(bytes)?;
    let [iterations, clipped] = [take(bytes)?, take(bytes)?].map(u32::from_le_bytes);
    let mut number = || take(bytes).map(f64::from_le_bytes);
    let fs = number()?;
    let fs_lower = number()?;
    let measures: Vec<f64> = (0..measures).map(|_| number()).collect::<Option<_>>()?;
    let (&[slip_depth, entry_x, exit_x, sliding_area], shares) =
        measures.split_first_chunk().unwrap_or((&[f64::NAN; 4], &[]));
    Some(Outcome {
        fs,
        fs_lower,
        failed: failed == 1,
        status: Status::from_flag(status)?,
        mode: Mode::from_flag(mode)?,
        iterations,
        clipped,
        slip_depth,
        entry_x,
        exit_x,
        sliding_area,
        dissipation_share: shares.iter().map(|&share| share as f32).collect(),
        ..Outcome::default()
    })
}
