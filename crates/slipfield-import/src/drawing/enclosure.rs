//! Makes a drawing's lines enclose its soil, by framing a drawing that has no outline and closing
//! gaps at loose ends.

use slipfield_slope::Point;

use super::cells::{AIR, Strip, strips};
use super::layers::has_word;
use super::paths::{Path, crossings, extent};
use crate::findings::Findings;
use crate::placeholders;

/// An end within so many tolerances of another line was meant to meet it.
const NEAR_MISS: f64 = 5.0;
/// In a closed drawing, a line that stops short by more than this share of the width may be no boundary.
const LONGEST_GAP: f64 = 0.02;
/// A drawing is closed if it encloses this share of its highest line's width.
const ENCLOSED: f64 = 0.9;
const BOTTOMS: &str = "base bottom depth rigid";

/// The strips of the soil. A frame may be added to the `paths`.
pub fn enclose(
    paths: &mut Vec<Path>,
    base: Option<f64>,
    tolerance: f64,
    findings: &mut Findings,
) -> Result<Vec<Strip>, String> {
    let summit = |path: &Path| (extent([path], 1)[1] / tolerance).round() as i64;
    let width = |path: &Path| extent([path], 0)[1] - extent([path], 0)[0];
    let highest = (0..paths.len())
        .max_by_key(|&k| (summit(&paths[k]), (width(&paths[k]) / tolerance) as i64))
        .unwrap_or(0);
    let is_soil = |strip: &&Strip| strip.cells.iter().any(|cell| cell.region != AIR);
    let drawn = paths.clone();
    bridge_near_misses(paths, tolerance);
    let enclosed: f64 = strips(paths, tolerance)?.iter().filter(is_soil).map(Strip::width).sum();
    // A bank may be drawn closed, on ground that is only lines.
    let widest = drawn.iter().map(width).fold(0.0, f64::max);
    let is_open = enclosed < ENCLOSED * width(&drawn[highest])
        || enclosed < widest / 2.0
        || !has_bottom(paths, tolerance)?;
    if is_open {
        *paths = drawn;
        paths.push(frame(paths, highest, base, tolerance, findings));
        bridge_near_misses(paths, tolerance);
    } else if base.is_some() {
        return Err("--base is for a drawing with no bottom, and this one is closed".into());
    }
    let soil = |paths: &[Path]| {
        let mut strips = strips(paths, tolerance)?;
        clear_above(&mut strips, highest);
        Ok::<_, String>(strips)
    };
    let first = soil(paths)?;
    carry_on_loose_ends(paths, &first, is_open, tolerance, findings);
    soil(paths)
}

/// Whether no line runs wholly under what is enclosed, as the top of a lower layer would.
fn has_bottom(paths: &[Path], tolerance: f64) -> Result<bool, String> {
    let strips = strips(paths, tolerance)?;
    let is_undercut = |strip: &&Strip| {
        strip.cells.first().is_some_and(|cell| cell.region == AIR)
            && strip.cells.iter().any(|cell| cell.region != AIR)
    };
    let [left, right] = extent(paths, 0);
    Ok(strips.iter().filter(is_undercut).map(Strip::width).sum::<f64>() < (right - left) / 2.0)
}

/// A frame of two sides and a bottom. The sides are at the ends of the highest line, unless it ends
/// on other lines.
fn frame(
    paths: &[Path],
    highest: usize,
    base: Option<f64>,
    tolerance: f64,
    findings: &mut Findings,
) -> Path {
    let ground = &paths[highest];
    let all = extent(paths, 0);
    let corner = |side: usize| {
        let outermost = |path: &Path| {
            let reach = extent([path], 0)[side];
            let there = path.points.iter().filter(|point| point[0] == reach);
            [reach, there.map(|point| point[1]).fold(f64::MIN, f64::max)]
        };
        let own = outermost(ground);
        let others = || paths.iter().filter(|&path| !std::ptr::eq(path, ground));
        let rests = others().any(|path| path.distance(own) <= NEAR_MISS * tolerance);
        if !ground.is_closed() && (!rests || (own[0] - all[side]).abs() <= tolerance) {
            return own;
        }
        let reaching =
            paths.iter().map(outermost).filter(|point| (point[0] - all[side]).abs() <= tolerance);
        reaching.max_by(|a, b| a[1].total_cmp(&b[1])).unwrap_or(own)
    };
    let [left, right] = [0, 1].map(corner);
    let [lowest, top] = extent(paths, 1);
    let is_base =
        |path: &Path| has_word(&path.layer, BOTTOMS) && extent([path], 1)[1] - lowest <= tolerance;
    let base = base.or(paths.iter().any(is_base).then_some(lowest));
    let ground_low = extent([ground], 1)[0].min(left[1]).min(right[1]);
    let base = placeholders::base(base, lowest, top - ground_low, findings);
    Path::drawn("", vec![left, [left[0], base], [right[0], base], right], false)
}

/// Each end of each open path, with its distance from the nearest other.
fn ends(paths: &[Path]) -> Vec<(usize, usize, f64)> {
    let open = (0..paths.len()).filter(|&k| !paths[k].is_closed());
    let end = |(own, which): (usize, usize)| {
        let others = (0..paths.len()).filter(|&other| other != own);
        let distances = others.map(|other| paths[other].distance(paths[own].end(which)[1]));
        (own, which, distances.fold(f64::INFINITY, f64::min))
    };
    open.flat_map(|own| [(own, 0), (own, 1)]).map(end).collect()
}

/// Extends each end that nearly meets another line across that line. The overshoot encloses
/// nothing, and does no harm.
fn bridge_near_misses(paths: &mut [Path], tolerance: f64) {
    for (own, which, distance) in ends(paths) {
        if distance > 1e-3 * tolerance && distance <= NEAR_MISS * tolerance {
            let [from, end] = paths[own].end(which);
            let share = 4.0 * NEAR_MISS * tolerance / (end[0] - from[0]).hypot(end[1] - from[1]);
            paths[own]
                .extend(which, [0, 1].map(|axis| end[axis] + share * (end[axis] - from[axis])));
        }
    }
}

/// Marks the cells above the ground as air. Where the highest line spans the soil it is the ground,
/// and a layer's top that crosses a valley encloses only air.
fn clear_above(strips: &mut [Strip], ground: usize) {
    let place = |strip: &Strip| strip.cells.iter().rposition(|cell| cell.roof.contains(&ground));
    let has_soil = |strip: &&Strip| strip.cells.iter().any(|cell| cell.region != AIR);
    if strips.iter().filter(has_soil).all(|strip| place(strip).is_some()) {
        for strip in strips {
            let first = place(strip).map_or(0, |place| place + 1);
            strip.cells[first..]
                .iter_mut()
                .filter(|cell| cell.within.is_empty())
                .for_each(|cell| cell.region = AIR);
        }
    }
}

/// Extends each line that stops inside the soil horizontally, as a layer's top is extended in a
/// study.
fn carry_on_loose_ends(
    paths: &mut [Path],
    strips: &[Strip],
    is_open: bool,
    tolerance: f64,
    findings: &mut Findings,
) {
    let [left, right] = extent(&*paths, 0);
    let is_in_soil = |point: Point| {
        strips.iter().find_map(|strip| strip.cell_at(point)).is_some_and(|cell| cell.region != AIR)
    };
    for (own, which, distance) in ends(paths) {
        let [from, end] = paths[own].end(which);
        // An end that was run on across a line is that far beyond it.
        if distance <= 5.0 * NEAR_MISS * tolerance || !is_in_soil(end) {
            continue;
        }
        let way = (end[0] - from[0]).signum();
        let ahead =
            crossings(paths.iter().flat_map(Path::sides), end[1]).map(|x| way * (x - end[0]));
        let gap = ahead.filter(|&gap| gap > tolerance).reduce(f64::min).unwrap_or(0.0);
        paths[own].extend(which, [end[0] + way * gap, end[1]]);
        let place = format!("Layer \"{}\"", paths[own].layer);
        let what = format!(
            "a line stops in the soil at ({:.2}, {:.2}), and is carried on level",
            end[0], end[1]
        );
        let is_long = extent([&paths[own]], 0)[1] - extent([&paths[own]], 0)[0] > 2.0 * gap;
        if gap <= LONGEST_GAP * (right - left) || (is_open && is_long) {
            findings.note(&place, what);
        } else {
            findings
                .lose(&place, format!("{what}; if it bounds no soil, leave it out with --layers"));
        }
    }
}
