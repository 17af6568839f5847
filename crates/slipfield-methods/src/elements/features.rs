//! The parts of a slope that need small elements. A search of circles in the mean soil says where
//! slips run and how large they are, so that a bank which is safe anyway costs nothing.

use std::collections::BTreeMap;
use std::sync::Arc;

use slipfield_lem::Solution;
use slipfield_mesh::Mesh;
use slipfield_slope::geometry::{
    between, bounds, cross, distance, distance_to_segment, dot, minus,
};
use slipfield_slope::{Point, Polyline, Seismic, Slip, Slope, Surcharge, Water, Zone};
use slipfield_study::SlopeCase;

use crate::skin_slide::SkinSlide;
use crate::slices::Slices;

/// A slip that is up to so many times as safe as the worst may govern in a random soil.
const RIVAL: f64 = 1.8;
/// One that is up to so many times as safe often does. The rest get elements twice as large.
const CLOSE_RIVAL: f64 = 1.25;
/// Elements across the root of a slip's area, which keeps the error near 1%, and the fewest across its depth.
const ACROSS_A_MASS: f64 = 11.0;
const ACROSS_A_DEPTH: f64 = 4.0;
/// Elements along a face that sheds its skin, and across a load.
const ALONG_A_SKIN: f64 = 50.0;
const ACROSS_A_LOAD: f64 = 12.0;
/// At a toe and at the edge of a load the strain is infinite, so elements are so many times smaller.
const AT_A_CORNER: f64 = 4.0;
/// Soil cannot slip on a rigid body, but only in the elements beside it, so at its corners they are smaller still.
const AT_A_RIGID_CORNER: f64 = 16.0;
/// The least turn at such a corner, in radians.
const SHARP_TURN: f64 = 0.5;
/// A slip comes out at a toe that is within this share of its depth.
const NEAR_A_TOE: f64 = 0.3;
/// The ground turns at a toe by at least this, in radians.
const LEAST_TURN: f64 = 0.15;
/// A slip touches a boundary that is within this share of its depth, and can run along one this steep.
const TOUCHING: f64 = 0.08;
const STEEPEST_FLOOR: f64 = 0.4;
/// A slip is covered by so many rectangles.
const PIECES: usize = 10;
/// A stratum is a seam where it is thinner than the element size, for at least so many of them.
const SHORTEST_SEAM: usize = 5;
/// Along a seam, elements are about this share of its thickness, but no smaller than this share of the rest.
const ALONG_A_SEAM: f64 = 0.85;
const LEAST_AT_A_SEAM: f64 = 0.25;

/// A field matters if its soil gives over this share of a slip's resistance. It gets about so many
/// elements at most, so that a run stays quick; the mesh's measured error allows for the rest.
const LEAST_SHARE: f64 = 0.05;
const MOST_FOR_A_FIELD: f64 = 3000.0;

/// Something that needs elements of a certain size.
#[derive(Clone)]
pub struct Feature {
    pub kind: Kind,
    /// Where it is, as rectangles, each by its lower left and upper right corners.
    pub rectangles: Vec<[Point; 2]>,
    pub size: f64,
    /// Whether it belongs to the worst slip or a close rival.
    pub is_critical: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Slip { depth: f64, fs: f64 },
    Skin,
    Corner,
    Load { width: f64 },
    Rigid { width: f64 },
    Seam,
    Field,
}

/// The size of a mesh's elements at the middle of a slip.
pub fn size_at(mesh: &Mesh, slip: &Slip) -> f64 {
    mesh.size_within([slip.line[slip.line.len() / 2]; 2])
}

/// The circles that [`find`] goes by. Any earthquake is left out, so that one mesh serves with it and without.
/// Of several `waters`, each face gets the one that is worst for it.
pub fn static_circles(section: &SlopeCase, waters: &[Arc<Water>]) -> Vec<Solution> {
    let mut section = section.clone();
    section.slope.conditions.external.seismic = Seismic::default();
    if waters.len() < 2 {
        return Slices::guiding_circles(&section, RIVAL);
    }
    let in_water = |water: &Arc<Water>| {
        section.slope.conditions.water = Some(Water::clone(water));
        Slices::guiding_circles(&section, RIVAL)
    };
    let by_time: Vec<Vec<Solution>> = waters.iter().map(in_water).collect();
    let of_face = |falls_right: bool| {
        let on_it = by_time.iter().map(|all| {
            all.iter()
                .filter(move |circle| (circle.slip.exit_x > circle.slip.entry_x) == falls_right)
                .cloned()
                .collect::<Vec<_>>()
        });
        on_it.filter(|own| !own.is_empty()).min_by(|a, b| a[0].fs.total_cmp(&b[0].fs))
    };
    let mut kept: Vec<Solution> = [false, true].into_iter().filter_map(of_face).flatten().collect();
    kept.sort_by(|a, b| a.fs.total_cmp(&b.fs));
    let worst = kept.first().map_or(0.0, |circle| circle.fs);
    kept.retain(|circle| circle.fs <= RIVAL * worst);
    kept
}

/// `element_size` is that of the rest of the mesh.
pub fn find(section: &SlopeCase, circles: &[Solution], element_size: f64) -> Vec<Feature> {
    let slope = &section.slope;
    let skin = SkinSlide::new(section, None);
    let mut features = Vec::new();
    let mut has_skin = false;
    for Solution { fs, slip, material_shares, .. } in circles {
        let is_critical = *fs <= CLOSE_RIVAL * circles[0].fs;
        let mut add = |kind: Kind, rectangles: Vec<[Point; 2]>, size: f64| {
            let size = if is_critical { size } else { 2.0 * size };
            features.push(Feature { kind, rectangles, size, is_critical });
        };
        let mut is_at_an_edge = false;
        for load in slope
            .conditions
            .external
            .surcharges
            .iter()
            .filter_map(|load| LoadOnSlip::new(slope, load, slip))
        {
            let size = load.width / ACROSS_A_LOAD;
            is_at_an_edge |= load.is_edge_failure;
            add(Kind::Load { width: load.width }, vec![load.soil], size);
            add(Kind::Corner, load.edges, size / AT_A_CORNER);
        }
        if skin.holds(slip.depth, material_shares.iter().copied()) {
            let face = face_about(slope.surface(), (slip.entry_x + slip.exit_x) / 2.0);

            // The solver is slow on a finely meshed skin, so only the worst is refined.
            if is_critical && !std::mem::replace(&mut has_skin, true) {
                add(Kind::Skin, along(face), distance(face[0], face[1]) / ALONG_A_SKIN);
            }
        } else if !is_at_an_edge {
            let size = (slip.sliding_area.sqrt() / ACROSS_A_MASS).min(slip.depth / ACROSS_A_DEPTH);
            add(Kind::Slip { depth: slip.depth, fs: *fs }, cover(slip), size);
            let toes = toes(slope.surface(), slip).map(|toe| [toe; 2]).collect();
            add(Kind::Corner, toes, size.min(element_size) / AT_A_CORNER);
        }
    }
    features.extend(seams(slope, circles, element_size));
    features.extend(
        slope
            .zones
            .iter()
            .filter(|_| !circles.is_empty())
            .flat_map(|zone| about_rigid(slope, zone)),
    );
    features.retain(|feature| !feature.rectangles.is_empty());
    features
}

/// A rigid wall or footing presses on the soil as a load does, and the strain is infinite at its corners.
fn about_rigid(slope: &Slope, zone: &Zone) -> Vec<Feature> {
    let [low, high] = bounds(zone.outline());
    let width = (high[0] - low[0]).max(high[1] - low[1]);
    let ring: Vec<Point> = zone.outline().iter().chain(zone.outline().get(1)).copied().collect();
    let is_sharp = |three: &&[Point]| {
        let [before, after] = [minus(three[1], three[0]), minus(three[2], three[1])];
        cross(before, after).atan2(dot(before, after)).abs() > SHARP_TURN
    };
    let is_buried =
        |&[x, y]: &Point| slope.material_at([x, y]).is_some() && y > slope.base_line().elevation(x);
    let corners: Vec<[Point; 2]> = ring
        .windows(3)
        .filter(is_sharp)
        .map(|three| three[1])
        .filter(is_buried)
        .map(|corner| [corner; 2])
        .collect();
    if !slope.rigid_materials.contains(&zone.material) || corners.is_empty() {
        return Vec::new();
    }
    let soil = [[low[0] - width / 2.0, low[1] - width / 2.0], [high[0] + width / 2.0, high[1]]];
    let size = width / ACROSS_A_LOAD;
    let feature = |kind, rectangles, size| Feature { kind, rectangles, size, is_critical: true };
    vec![
        feature(Kind::Rigid { width }, vec![soil], size),
        feature(Kind::Corner, corners, size / AT_A_RIGID_CORNER),
    ]
}

/// The gentle parts of the base and of other boundaries that a slip all but touches from above.
pub fn floors(slope: &Slope, circles: &[Solution], element_size: f64) -> Vec<[Point; 2]> {
    let base = slope.base_line().points().to_vec();
    let mut floors = Vec::new();
    for boundary in slope.boundaries().into_iter().chain([base]) {
        let segments = || {
            boundary.windows(2).map(|pair| {
                if pair[0][0] < pair[1][0] { [pair[0], pair[1]] } else { [pair[1], pair[0]] }
            })
        };
        let touches = |slip: &&Slip| {
            let Some(&lowest) = slip.line.iter().min_by(|a, b| a[1].total_cmp(&b[1])) else {
                return false;
            };
            let strata = slope.column(lowest[0]);
            let near = TOUCHING * slip.depth;
            // A seam has thin elements already.
            let is_in_a_seam = strata.windows(2).any(|pair| {
                (pair[1].1 - lowest[1]).abs() < near && pair[0].1 - pair[1].1 < element_size
            });
            !is_in_a_seam
                && slip.depth > element_size
                && segments().any(|segment| distance_to_segment(lowest, segment) < near)
        };
        let spans = circles.iter().map(|circle| &circle.slip).filter(touches).map(Slip::span);
        let Some([left, right]) = spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]) else {
            continue;
        };
        let is_floor = |[a, b]: &[Point; 2]| {
            a[0] < right && b[0] > left && (b[1] - a[1]).abs() < STEEPEST_FLOOR * (b[0] - a[0])
        };
        let clipped = |[a, b]: [Point; 2]| {
            [left, right].map(|x| between(a, b, ((x - a[0]) / (b[0] - a[0])).clamp(0.0, 1.0)))
        };
        floors.extend(segments().filter(is_floor).map(clipped));
    }
    floors
}

/// Where slips run through a field, elements must be small against theta, or they average its weak
/// spots away. A slip wanders, so that holds for the whole of each sliding mass.
pub fn of_fields(section: &SlopeCase, circles: &[Solution], element_size: f64) -> Option<Feature> {
    let slope = &section.slope;
    let worst = circles.first()?.fs;
    let critical = || circles.iter().filter(|circle| circle.fs <= CLOSE_RIVAL * worst);
    let is_crossed = |number: usize| {
        critical().any(|circle| {
            circle.material_shares.get(number).is_some_and(|&share| share > LEAST_SHARE)
        })
    };
    let crossed = section.materials.iter().enumerate().filter(|(number, _)| is_crossed(*number));
    let wanted = crossed.filter_map(|(_, material)| material.size_for_field()).reduce(f64::min)?;
    let mass = |slip: &Slip| -> Vec<[Point; 2]> {
        if slip.depth < element_size {
            return along(face_about(slope.surface(), (slip.entry_x + slip.exit_x) / 2.0));
        }
        let up_to_the_ground = |[low, high]: [Point; 2]| {
            [
                low,
                [
                    high[0],
                    slope.surface().elevation(low[0]).max(slope.surface().elevation(high[0])),
                ],
            ]
        };
        cover(slip).into_iter().map(up_to_the_ground).collect()
    };
    let rectangles: Vec<[Point; 2]> = critical().flat_map(|circle| mass(&circle.slip)).collect();
    let area = critical().map(|circle| circle.slip.sliding_area).fold(0.0, f64::max);
    let [low, high] = bounds(rectangles.as_flattened());
    let area = area.max(element_size * distance(low, high));
    let halvings = (element_size / wanted)
        .log2()
        .ceil()
        .min((element_size * (MOST_FOR_A_FIELD / area).sqrt()).log2().floor());
    (halvings > 0.0).then(|| Feature {
        kind: Kind::Field,
        rectangles,
        size: element_size / halvings.exp2(),
        is_critical: false,
    })
}

/// Rectangles along a straight face.
fn along(face: [Point; 2]) -> Vec<[Point; 2]> {
    let point = |k: usize| between(face[0], face[1], k as f64 / (4 * PIECES) as f64);
    (0..4 * PIECES).map(|k| bounds(&[point(k), point(k + 1)])).collect()
}

/// Rectangles along a slip's line.
fn cover(slip: &Slip) -> Vec<[Point; 2]> {
    let last = slip.line.len().saturating_sub(1);
    let piece =
        |k: usize| bounds(&slip.line[k * last / PIECES..=((k + 1) * last).div_ceil(PIECES)]);
    (0..PIECES).map(piece).collect()
}

/// A load that could drive a slip by itself.
struct LoadOnSlip {
    /// The width of the part that is within the section.
    width: f64,
    /// The rectangle of soil that it could push aside.
    soil: [Point; 2],
    /// The edges that the slip passes under, each as a rectangle of no size.
    edges: Vec<[Point; 2]>,
    /// Such a slip is as safe at any size, so its own size means nothing.
    is_edge_failure: bool,
}

impl LoadOnSlip {
    /// None if the load lies elsewhere, or is so small against the slip that it only adds weight.
    fn new(slope: &Slope, load: &Surcharge, slip: &Slip) -> Option<Self> {
        let ground = slope.surface();
        let [left, right] = slip.span();
        let [from, to] = load.x.map(|x| x.clamp(slope.sides()[0], slope.sides()[1]));
        let width = to - from;
        let on_the_ground = |x: f64| [x, ground.elevation(x)];
        let [low, high] = bounds(&[from, to].map(on_the_ground));
        let edges = load.x.into_iter().filter(|x| (left..=right).contains(x));
        let edges: Vec<_> = edges.map(|x| [on_the_ground(x); 2]).collect();
        let is_level = (ground.elevation(left) - ground.elevation(right)).abs() < slip.depth / 2.0;
        let smallest = if is_level { width / 2.0 } else { width / ACROSS_A_LOAD };
        (from <= right && left <= to && slip.depth < 2.0 * width).then(|| Self {
            width,
            soil: [[from - width / 2.0, low[1] - width / 2.0], [to + width / 2.0, high[1]]],
            is_edge_failure: !edges.is_empty() && slip.depth < smallest,
            edges,
        })
    }
}

/// The ends of the straight piece of ground at `x`.
fn face_about(ground: &Polyline, x: f64) -> [Point; 2] {
    let points = ground.points();
    let end = points.partition_point(|point| point[0] < x).clamp(1, points.len() - 1);
    [points[end - 1], points[end]]
}

/// The re-entrant corners of the ground near where a slip comes out. One on the base counts too.
fn toes(ground: &Polyline, slip: &Slip) -> impl Iterator<Item = Point> {
    let ends = [slip.line[0], slip.line[slip.line.len() - 1]];
    let exit = ends[usize::from(slip.exit_x > slip.entry_x)];
    let heading = |a: Point, b: Point| (b[1] - a[1]).atan2(b[0] - a[0]);
    let corners = ground.points().windows(3).filter(move |three| {
        heading(three[1], three[2]) - heading(three[0], three[1]) > LEAST_TURN
    });
    let reach = NEAR_A_TOE * slip.depth;
    corners
        .map(|three| three[1])
        .chain(ground.ends())
        .filter(move |&toe| distance(toe, exit) < reach)
}

/// Thin strata near the slips. A circle cannot follow one, so it may reach further than they do.
fn seams(slope: &Slope, circles: &[Solution], element_size: f64) -> Vec<Feature> {
    let [left, right] = slope.sides();
    let count = ((right - left) / element_size).ceil();
    let step = (right - left) / count;
    let reach = slope.height() / 2.0;
    let is_near = |x: f64| {
        circles.iter().any(|circle| {
            (circle.slip.span()[0] - reach..circle.slip.span()[1] + reach).contains(&x)
        })
    };
    let mut by_material: BTreeMap<usize, Vec<[Point; 2]>> = BTreeMap::new();
    for x in (0..count as usize).map(|k| left + (k as f64 + 0.5) * step).filter(|&x| is_near(x)) {
        let mut strata = slope.column(x);
        strata.dedup_by(|lower, upper| {
            upper.1 = if lower.0 == upper.0 { lower.1 } else { upper.1 };
            lower.0 == upper.0
        });
        // The soil at the ground is no seam, however thin.
        for pair in strata.windows(2).filter(|pair| pair[0].1 - pair[1].1 < element_size) {
            let rectangle = [[x - step / 2.0, pair[1].1], [x + step / 2.0, pair[0].1]];
            by_material.entry(pair[1].0).or_default().push(rectangle);
        }
    }
    let seam = |rectangles: Vec<[Point; 2]>| {
        let thickness = rectangles.iter().map(|[low, high]| high[1] - low[1]).sum::<f64>()
            / rectangles.len() as f64;
        let size =
            (ALONG_A_SEAM * thickness).clamp(LEAST_AT_A_SEAM * element_size, element_size / 2.0);
        Feature { kind: Kind::Seam, rectangles, size, is_critical: true }
    };
    by_material
        .into_values()
        .filter(|rectangles| rectangles.len() >= SHORTEST_SEAM)
        .map(seam)
        .collect()
}
