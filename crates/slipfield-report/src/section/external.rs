//! Loads and supports, as every panel shows them.

use slipfield_slope::geometry::{between, distance};
use slipfield_slope::{Point, SupportForce, Surcharge, Traction};

use super::frame::Frame;
use crate::svg::{INK, Svg};

const SUPPORT: &str = "#5e3c99";
/// On the page: between a load's arrows, and the least and the greatest of their lengths.
const ARROW_GAP: f64 = 10.0;
const ARROWS: [f64; 2] = [5.0, 18.0];

impl Frame<'_> {
    pub fn loads(&self, svg: &mut Svg) {
        let loads = &self.slope.conditions.external.surcharges;
        let heaviest =
            loads.iter().flat_map(|load| load.pressure).fold(f64::MIN_POSITIVE, f64::max);
        for load in loads {
            for (tip, [right, up], pressure) in self.arrows(load) {
                let [x, y] = self.place(tip);
                let length = ARROWS[0] + (ARROWS[1] - ARROWS[0]) * pressure / heaviest;
                let at = |back: f64, aside: f64| {
                    [x - back * right + aside * up, y + back * up + aside * right]
                };
                let arrow = [at(length, 0.0), [x, y], at(4.0, -2.0), at(4.0, 2.0), [x, y]];
                svg.line(arrow, &format!("stroke=\"{INK}\" stroke-width=\"0.8\""));
            }
        }
    }

    /// Each one's tip, its direction and its pressure.
    fn arrows(&self, load: &Surcharge) -> Vec<(Point, Point, f64)> {
        let ground = self.slope.surface();
        let [from, to] = load.ends(|x| ground.elevation(x));
        let count = if load.is_line {
            0.0
        } else {
            (distance(from, to) * self.scale / ARROW_GAP).clamp(1.0, 200.0).round()
        };
        let unit = Surcharge { pressure: [1.0; 2], ..*load };
        let arrow = |k: usize| {
            let share = if load.is_line { 0.5 } else { (k as f64 / count).clamp(1e-6, 1.0 - 1e-6) };
            let [x, y] = between(from, to, share);
            let is_here = |pair: &&[Point]| {
                if load.face.is_some() {
                    pair[0][0] == x && pair[1][0] == x
                } else {
                    pair[0][0] <= x && x < pair[1][0]
                }
            };
            let mut pieces = ground.points().windows(2).filter(is_here);
            let Traction { forces: [force, _], .. } =
                pieces.find_map(|pair| unit.on([pair[0], pair[1]]))?;
            let pressure = load.pressure[0] + share * (load.pressure[1] - load.pressure[0]);
            Some((
                [x, load.face.map_or(ground.elevation(x), |_| y)],
                force.map(|part| part / force[0].hypot(force[1])),
                pressure,
            ))
        };
        (0..=count as usize).filter_map(arrow).collect()
    }

    /// Draws the supports, with a ring where each gives way.
    pub fn supports(&self, svg: &mut Svg, forces: &[SupportForce]) {
        let external = &self.slope.conditions.external;
        let stroke = |width: f64| format!("stroke=\"{SUPPORT}\" stroke-width=\"{width:.1}\"");
        let mut line =
            |line: [Point; 2], style: &str| svg.line(line.map(|end| self.place(end)), style);
        for bar in &external.reinforcement {
            let bonded = between(bar.line[0], bar.line[1], bar.free_length / bar.length());
            line(bar.line, &stroke(0.8));
            line([bonded, bar.line[1]], &stroke(if bar.free_length > 0.0 { 3.0 } else { 1.6 }));
            let [along, up] = bar.axis().map(|part| 3.5 * part / self.scale);
            for (&[x, y], _) in bar.line.iter().zip(bar.plates).filter(|(_, plate)| *plate > 0.0) {
                line([[x + up, y - along], [x - up, y + along]], &stroke(2.0));
            }
        }
        for pile in &external.piles {
            let width = pile.diameter.map_or(0.0, |diameter| diameter * self.scale).max(3.5);
            line(pile.line, &format!("{} stroke-opacity=\"0.75\"", stroke(width)));
        }
        let ring = |[x, y]: Point| {
            (0..12)
                .map(move |k| f64::from(k * 30).to_radians().sin_cos())
                .map(move |(sin, cos)| [x + 3.0 * cos, y + 3.0 * sin])
        };
        let rings: Vec<_> = forces
            .iter()
            .filter_map(|force| force.place)
            .map(|place| ring(self.place(place)))
            .collect();
        svg.shapes(rings, &format!("fill=\"#fff\" {}", stroke(1.2)));
    }
}
