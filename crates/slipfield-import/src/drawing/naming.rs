//! Gives each region a material, from the layers that its lines are drawn on.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::cells::{AIR, Strip};
use super::layers::has_word;
use super::paths::{Form, Path};
use crate::findings::Findings;

/// A layer with no words but these names no soil.
const GENERIC_WORDS: &str = "layer layers outline boundary boundaries external ground surface terrain \
    section geometry lines";
/// A region smaller than a square of so many tolerances comes of lines that overshoot.
const SLIVER: f64 = 20.0;
/// Polygons whose areas differ by less than this share coincide.
const SAME_AREA: f64 = 1e-3;

#[derive(Default)]
struct Region {
    area: f64,
    /// The smallest closed path around the region.
    polygon: Option<usize>,
    /// The length of the region's top that each open path makes, under other soil and under the
    /// air.
    buried: BTreeMap<usize, f64>,
    exposed: BTreeMap<usize, f64>,
    /// The middle of one of the region's cells.
    inside: [f64; 2],
}

/// The name of each region's material. A sliver has none.
pub fn materials(
    strips: &[Strip],
    paths: &[Path],
    tolerance: f64,
    findings: &mut Findings,
) -> HashMap<usize, String> {
    let areas: Vec<f64> = paths.iter().map(Path::area).collect();
    let mut regions: BTreeMap<usize, Region> = BTreeMap::new();
    let mut bounding: HashSet<usize> = HashSet::new();
    for strip in strips {
        for (place, cell) in strip.cells.iter().enumerate().filter(|(_, cell)| cell.region != AIR) {
            let region = regions.entry(cell.region).or_default();
            region.area +=
                strip.width() * (cell.top[0] + cell.top[1] - cell.bottom[0] - cell.bottom[1]) / 2.0;
            region.polygon = smallest_around(&cell.within, paths, &areas);
            region.inside = [
                (strip.span[0] + strip.span[1]) / 2.0,
                cell.top.iter().chain(&cell.bottom).sum::<f64>() / 4.0,
            ];
            let above = strip.cells.get(place + 1).map_or(AIR, |above| above.region);
            let is_a_polygons = cell.roof.iter().any(|&path| paths[path].is_closed());
            if above != cell.region && !is_a_polygons {
                let tops = if above == AIR { &mut region.exposed } else { &mut region.buried };
                *tops.entry(cell.roof[0]).or_default() += strip.width();
            }
            let floor = place.checked_sub(1).map_or(&strip.floor, |below| &strip.cells[below].roof);
            bounding.extend(cell.roof.iter().chain(floor));
        }
    }
    let is_upright = |path: &Path| {
        path.points.iter().all(|point| (point[0] - path.points[0][0]).abs() <= tolerance)
    };
    for (_, path) in paths
        .iter()
        .enumerate()
        .filter(|(number, path)| !bounding.contains(number) && !is_upright(path))
    {
        let [x, y] = path.points[0];
        let what = format!(
            "the line from ({x:.2}, {y:.2}) bounds no soil, and is left out; close it, or leave its layer out with --layers"
        );
        findings.lose(&format!("Layer \"{}\"", path.layer), what);
    }

    let mut regions: Vec<(usize, Region)> = regions
        .into_iter()
        .filter(|(_, region)| region.area > (SLIVER * tolerance).powi(2))
        .collect();
    regions.sort_by(|a, b| b.1.inside[1].total_cmp(&a.1.inside[1]));
    let mut by_path = HashMap::<Option<usize>, String>::new();
    let mut names = HashMap::new();
    for (number, region) in regions {
        let longest = |tops: &BTreeMap<usize, f64>| {
            tops.iter().max_by(|a, b| a.1.total_cmp(b.1)).map(|top| *top.0)
        };
        let naming_path = longest(&region.buried).or(region.polygon).or(longest(&region.exposed));
        if naming_path.is_none() {
            let [x, y] = region.inside;
            findings.lose(
                &format!("({x:.2}, {y:.2})"),
                "no polygon covers this place, so it is given a soil of its own",
            );
        }
        if !by_path.contains_key(&naming_path) {
            let name = name(naming_path.map(|path| &paths[path]), &by_path);
            by_path.insert(naming_path, name);
        }
        names.insert(number, by_path[&naming_path].clone());
    }
    names
}

/// The smallest of the closed paths around a cell. A hatch does not hold what lies in its islands.
fn smallest_around(within: &[usize], paths: &[Path], areas: &[f64]) -> Option<usize> {
    let is_pierced = |&own: &usize| {
        let is_its_island = |&other: &usize| {
            paths[other].form == Form::Island
                && paths[other].layer == paths[own].layer
                && paths[other].pattern == paths[own].pattern
                && areas[other] <= areas[own]
        };
        paths[own].form != Form::Polygon && within.iter().any(is_its_island)
    };
    let around = || within.iter().copied().filter(|own| !is_pierced(own));
    let least = around().map(|own| areas[own]).reduce(f64::min)?;
    around().filter(|&own| areas[own] <= least * (1.0 + SAME_AREA)).min()
}

/// Whether a path's layer names a soil.
pub fn has_specific_name(path: &Path) -> bool {
    let layer = soil_name(path);
    let is_numbered = path.is_closed() && layer != "0" && layer.contains(char::is_numeric);
    let mut words =
        layer.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    is_numbered || words.any(|word| !has_word(word, GENERIC_WORDS))
}

fn soil_name(path: &Path) -> String {
    let layer = path.layer.trim();
    format!("{} {}", layer.strip_prefix("PROFILE_").unwrap_or(layer), path.pattern)
        .trim_end()
        .into()
}

/// The name of the soil that a path bounds. Polygons on one layer are one soil, but lines on one
/// layer separate different soils.
fn name(path: Option<&Path>, taken: &HashMap<Option<usize>, String>) -> String {
    let layer = &*path.map_or(String::new(), soil_name);
    let has_specific_name = path.is_some_and(has_specific_name);
    let is_free = |name: &String| !taken.values().any(|other| other == name);
    if has_specific_name && (path.is_some_and(|path| path.is_closed()) || is_free(&layer.into())) {
        return layer.into();
    }
    let (stem, first) = if has_specific_name { (layer, 2) } else { ("soil", 1) };
    (first..=taken.len() + 2)
        .map(|count| format!("{stem} {count}"))
        .find(is_free)
        .unwrap_or_default()
}
