//! Tells the soundings of one table apart: by their names, their places, and where depth starts again.

use std::collections::{BTreeMap, HashMap};

use slipfield_field::Point;

/// A cone that leans moves less than this between two rows, in metres.
const LONGEST_DRIFT: f64 = 1.0;
/// Rows are in no order if over this share of their steps go against the rest.
const MOST_REVERSALS: f64 = 0.35;

/// The cells of one row that tell which sounding it belongs to.
pub struct RowLocation<'a> {
    pub name: &'a str,
    pub plan: Option<Point>,
    /// The row's depth or level.
    pub along: Option<f64>,
}

/// The name and the rows of each sounding. Several may have one name.
pub fn soundings<'a>(rows: &[RowLocation<'a>]) -> Vec<(&'a str, Vec<usize>)> {
    let mut named: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    rows.iter()
        .enumerate()
        .for_each(|(number, row)| named.entry(row.name).or_default().push(number));
    let parts = |(name, own): (&'a str, Vec<usize>)| {
        let pushes = by_place(rows, own).into_iter().flat_map(|own| by_restart(rows, own));
        pushes.map(move |own| (name, own))
    };
    named.into_iter().flat_map(parts).collect()
}

fn by_place(rows: &[RowLocation], own: Vec<usize>) -> Vec<Vec<usize>> {
    let mut parts = vec![Vec::new()];
    let mut known: HashMap<[u64; 2], usize> = HashMap::new();
    let mut last: Option<Point> = None;
    let mut part = 0;
    for row in own {
        // A place may stand only in a sounding's first row.
        if let Some(plan) = rows[row].plan {
            let has_moved = last
                .is_some_and(|last| (plan[0] - last[0]).hypot(plan[1] - last[1]) > LONGEST_DRIFT);
            part = *known.entry(plan.map(f64::to_bits)).or_insert(if has_moved {
                parts.len()
            } else {
                part
            });
            parts.resize(parts.len().max(part + 1), Vec::new());
            last = Some(plan);
        }
        parts[part].push(row);
    }
    parts
}

/// Splits rows into soundings where the depth starts again. Depth starts again where it goes back
/// by over half of what the sounding has covered. A change of rods sets it back by far less.
fn by_restart(rows: &[RowLocation], own: Vec<usize>) -> Vec<Vec<usize>> {
    let values: Vec<f64> = own.iter().filter_map(|&row| rows[row].along).collect();
    let steps = |sign: f64| {
        values.windows(2).filter(|pair| sign * (pair[1] - pair[0]) > 0.0).count() as f64
    };
    let onward = if steps(1.0) >= steps(-1.0) { 1.0 } else { -1.0 };
    if steps(-onward) > MOST_REVERSALS * (steps(1.0) + steps(-1.0)) {
        return vec![own];
    }
    let mut parts = vec![Vec::new()];
    // The first and the last value of the sounding so far.
    let mut span: Option<[f64; 2]> = None;
    for row in own {
        if let Some(along) = rows[row].along.map(|along| onward * along) {
            if span
                .take_if(|&mut [first, last]| last > first && along < (first + last) / 2.0)
                .is_some()
            {
                parts.push(Vec::new());
            }
            span = Some([span.map_or(along, |span| span[0]), along]);
        }
        parts.last_mut().into_iter().for_each(|part| part.push(row));
    }
    parts
}
