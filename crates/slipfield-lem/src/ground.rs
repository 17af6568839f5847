//! Places on the ground by distance along it, so that a vertical face has places too.

use slipfield_slope::{Point, Slope};

use crate::Surface;
use crate::strata::{Strata, crossing, main_corners};

/// Stations on the sloping ground, besides its corners and outcrops.
const STATIONS_ON_SLOPE: usize = 7;
/// Stations beyond each end of it, at these multiples of the slope's height.
const STATIONS_BEYOND: [f64; 6] = [0.2, 0.5, 0.9, 1.5, 2.5, 4.5];
const MAX_OUTCROPS: usize = 12;

pub struct Ground {
    points: Vec<Point>,
    distances: Vec<f64>,
    /// The distances from which searches start.
    pub stations: Vec<f64>,
}

impl Ground {
    pub fn new(slope: &Slope, strata: &Strata) -> Self {
        let points = slope.surface().points().to_vec();
        let mut distances = vec![0.0];
        for pair in points.windows(2) {
            distances.push(
                distances[distances.len() - 1]
                    + (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]),
            );
        }
        let mut ground = Self { points, distances, stations: Vec::new() };
        let (height, corners) = (slope.height(), main_corners(slope));
        let distance_of = |corner: &Point| {
            ground.distances[ground.points.iter().take_while(|&point| point != corner).count()]
        };
        let sloping = corners
            .windows(2)
            .filter(|pair| (pair[1][1] - pair[0][1]).abs() > 0.03 * height)
            .flatten()
            .map(distance_of);
        let [first, last] = sloping.fold([ground.length(), 0.0], |[first, last]: [f64; 2], at| {
            [first.min(at), last.max(at)]
        });

        let mut stations: Vec<f64> = corners.iter().map(distance_of).collect();
        let outcrops = strata.boundaries.iter().flat_map(|&boundary| {
            ground.points.windows(2).filter_map(move |pair| crossing([pair[0], pair[1]], boundary))
        });
        stations.extend(outcrops.take(MAX_OUTCROPS).map(|x| ground.distance_at(x)));
        for load in slope.conditions.surcharges.iter().take(MAX_OUTCROPS) {
            let width = load.x[1] - load.x[0];
            stations.extend(
                [load.x[0] - width, load.x[0], load.x[1], load.x[1] + width]
                    .map(|x| ground.distance_at(x)),
            );
        }
        let count = STATIONS_ON_SLOPE.max(((last - first) / height * 1.5) as usize).min(30);
        let evenly = (1..count).map(|k| first + (last - first) * k as f64 / count as f64);
        for station in evenly.chain(
            STATIONS_BEYOND
                .iter()
                .flat_map(|share| [first - share * height, last + share * height]),
        ) {
            if (0.0..ground.length()).contains(&station)
                && stations.iter().all(|other| (other - station).abs() > 0.08 * height)
            {
                stations.push(station);
            }
        }
        stations.sort_by(f64::total_cmp);
        stations.dedup_by(|a, b| *a - *b < 0.01 * height);
        ground.stations = stations;
        ground
    }

    pub fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    pub fn at(&self, distance: f64) -> Point {
        let next = self
            .distances
            .partition_point(|&other| other <= distance)
            .clamp(1, self.points.len() - 1);
        let share = ((distance - self.distances[next - 1])
            / (self.distances[next] - self.distances[next - 1]))
            .clamp(0.0, 1.0);
        [0, 1].map(|axis| {
            self.points[next - 1][axis]
                + share * (self.points[next][axis] - self.points[next - 1][axis])
        })
    }

    pub fn distance_at(&self, x: f64) -> f64 {
        let next =
            self.points.partition_point(|point| point[0] <= x).clamp(1, self.points.len() - 1);
        let share = (x - self.points[next - 1][0])
            / (self.points[next][0] - self.points[next - 1][0]).max(f64::MIN_POSITIVE);
        self.distances[next - 1]
            + share.clamp(0.0, 1.0) * (self.distances[next] - self.distances[next - 1])
    }

    /// Whether a surface that is concave upward stays under the ground between two distances.
    pub fn covers(&self, surface: &Surface, [from, to]: [f64; 2]) -> bool {
        let [first, end] =
            [from, to].map(|distance| self.distances.partition_point(|&other| other < distance));
        let slack = 1e-9 * self.length();
        self.points[first..end].iter().all(|&[x, y]| surface.elevation(x) <= y + slack)
    }

    /// The distance at which a ray from inside the soil first meets the ground.
    pub fn hit(&self, from: Point, direction: Point) -> Option<f64> {
        let far = [0, 1].map(|axis| from[axis] + direction[axis] * 10.0 * self.length());
        let hits = self.points.windows(2).zip(&self.distances).filter_map(|(pair, distance)| {
            let x = crossing([from, far], [pair[0], pair[1]])?;
            let y = from[1] + (x - from[0]) * direction[1] / direction[0];
            Some(((x - from[0]).abs(), distance + (x - pair[0][0]).hypot(y - pair[0][1])))
        });
        hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|hit| hit.1)
    }
}
