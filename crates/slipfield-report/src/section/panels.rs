//! The panels of a picture, one under another.

use std::collections::HashMap;

use slipfield_slope::{Point, Slip};

use super::frame::Frame;
use crate::colours::{self, HEAT, Ramp, STRENGTH};
use crate::scene::{Mechanism, Quantity, Scene};
use crate::svg::{INK, PAGE_WIDTH, Svg};

/// The fastest soil is drawn moved by this share of the slope's height.
const DEFORMATION: f64 = 0.08;

/// One view of the section.
pub enum Panel<'a> {
    /// The materials, with the mesh if it is the analysis's own.
    Materials,
    /// The cells, shaded by a value.
    Field(Quantity),
    /// Where the plastic work is done.
    Band(&'a Mechanism),
    /// The mesh, moved as the soil moves.
    Deformed(&'a Mechanism),
    /// A flow net, over the materials.
    FlowNet(FlowNet<'a>),
}

/// Equipotentials and flow lines.
pub struct FlowNet<'a> {
    /// The words above its panel.
    pub caption: String,
    /// The equipotentials, in straight pieces.
    pub equipotentials: &'a [[Point; 2]],
    /// The flow lines, each as its points in order.
    pub flow_lines: &'a [Vec<Point>],
}

impl Scene {
    /// Some panels of the section, as an SVG document.
    pub fn section_svg(&self, title: &str, panels: &[Panel]) -> String {
        let mut svg = Svg::default();
        let mut top = if title.is_empty() { 22.0 } else { 56.0 };
        svg.title(title);
        for panel in panels {
            let frame = Frame::new(&self.slope, top);
            let legend_bottom = match panel {
                Panel::Materials => {
                    let count = self.mesh.elements.len();
                    let mesh = if self.is_finite_element {
                        format!(" and mesh ({count} elements)")
                    } else {
                        String::new()
                    };
                    frame.caption(&mut svg, &format!("Materials{mesh}"));
                    self.materials(&mut svg, &frame, self.is_finite_element)
                }
                Panel::FlowNet(net) => self.flow_net(&mut svg, &frame, net),
                Panel::Field(Quantity { caption, values, is_hot }) => self.shaded(
                    &mut svg,
                    &frame,
                    caption,
                    values,
                    if *is_hot { HEAT } else { STRENGTH },
                ),
                Panel::Band(mechanism) => self.shaded(
                    &mut svg,
                    &frame,
                    "Slip band: plastic work per unit area, against the largest",
                    &self.band(mechanism),
                    HEAT,
                ),
                Panel::Deformed(mechanism) => self.deformed(&mut svg, &frame, mechanism),
            };
            if !matches!(panel, Panel::Deformed(_)) {
                self.overlay(&mut svg, &frame, !matches!(panel, Panel::Band(_)));
            }
            frame.axes(&mut svg, self.units.length);
            top = (frame.corner()[1] + 46.0).max(legend_bottom + 28.0);
        }
        svg.finish(title, [PAGE_WIDTH, top - 18.0])
    }

    fn elements<'a>(
        &'a self,
        frame: &'a Frame,
        chosen: impl Fn(usize) -> bool + 'a,
    ) -> impl Iterator<Item = [Point; 4]> + 'a {
        (0..self.mesh.elements.len())
            .filter(move |&k| chosen(k))
            .map(|k| self.mesh.corners(k).map(|corner| frame.place(corner)))
    }

    /// Each of these gives the bottom of its legend.
    fn materials(&self, svg: &mut Svg, frame: &Frame, with_mesh: bool) -> f64 {
        let left = frame.corner()[0] + 16.0;
        let mut top = frame.top + 14.0;
        for (number, name) in self.names.iter().enumerate() {
            let colour = colours::material(number);
            let edges = if with_mesh {
                "stroke=\"#7a7466\" stroke-width=\"0.25\"".into()
            } else {
                format!("stroke=\"{colour}\" stroke-width=\"0.6\"")
            };
            svg.shapes(
                self.elements(frame, |k| self.mesh.materials[k] == number),
                &format!("fill=\"{colour}\" {edges}"),
            );
            svg.rectangle(
                [left, top],
                [left + 12.0, top + 12.0],
                &format!("fill=\"{colour}\" stroke=\"{INK}\" stroke-width=\"0.5\""),
            );
            let short: String = if name.chars().count() > 17 {
                name.chars().take(16).chain(['…']).collect()
            } else {
                name.clone()
            };
            svg.text([left + 17.0, top + 10.0], 11.0, "start", &short);
            top += 18.0;
        }
        top
    }

    fn flow_net(&self, svg: &mut Svg, frame: &Frame, net: &FlowNet) -> f64 {
        frame.caption(svg, &net.caption);
        let bottom = self.materials(svg, frame, false);
        let pieces = net.equipotentials.iter().map(|piece| piece.map(|point| frame.place(point)));
        svg.shapes(pieces, "stroke=\"#b5432e\" stroke-width=\"0.6\"");
        for line in net.flow_lines {
            svg.line(
                line.iter().map(|&point| frame.place(point)),
                "stroke=\"#16396b\" stroke-width=\"0.9\"",
            );
        }
        bottom
    }

    fn shaded(
        &self,
        svg: &mut Svg,
        frame: &Frame,
        caption: &str,
        values: &[f32],
        ramp: Ramp,
    ) -> f64 {
        frame.caption(svg, caption);
        let outline = |element: usize| self.mesh.corners(element).map(|corner| frame.place(corner));
        colours::shade_cells(svg, values, ramp, outline, frame.top, frame.corner())
    }

    fn deformed(&self, svg: &mut Svg, frame: &Frame, mechanism: &Mechanism) -> f64 {
        frame.caption(svg, "Deformed mesh, exaggerated");
        let fastest =
            mechanism.velocity.iter().map(|[x, y]| x.hypot(*y)).fold(f32::MIN_POSITIVE, f32::max);
        let moved = |node: u32| {
            let place = self.mesh.nodes[node as usize];
            let velocity = mechanism.velocity[node as usize];
            frame.place([0, 1].map(|axis| {
                place[axis]
                    + f64::from(velocity[axis] / fastest) * DEFORMATION * self.slope.height()
            }))
        };
        for number in 0..self.names.len() {
            let elements = self
                .mesh
                .elements
                .iter()
                .zip(&self.mesh.materials)
                .filter(|(_, material)| **material == number);
            let style = format!(
                "fill=\"{}\" stroke=\"#444\" stroke-width=\"0.35\"",
                colours::material(number)
            );
            svg.shapes(
                elements.map(|(nodes, _)| [0, 4, 1, 5, 2, 6, 3, 7].map(|k| moved(nodes[k]))),
                &style,
            );
        }
        frame.outline(svg, "stroke=\"#888\" stroke-dasharray=\"4 3\"");
        0.0
    }

    /// The boundaries, the water, the loads, the slip surface with any slices, and the supports.
    fn overlay(&self, svg: &mut Svg, frame: &Frame, with_slip: bool) {
        let mut owners = HashMap::new();
        let mut boundaries = Vec::new();
        for (nodes, material) in self.mesh.elements.iter().zip(&self.mesh.materials) {
            for side in (0..4)
                .filter(|&side| *owners.entry(nodes[side + 4]).or_insert(material) != material)
            {
                boundaries.push(
                    [nodes[side], nodes[(side + 1) % 4]]
                        .map(|node| frame.place(self.mesh.nodes[node as usize])),
                );
            }
        }
        svg.shapes(boundaries, &format!("stroke=\"{INK}\" stroke-width=\"0.6\""));
        frame.outline(svg, &format!("stroke=\"{INK}\""));
        frame.conditions(svg);
        frame.loads(svg);
        self.slip
            .as_ref()
            .filter(|_| with_slip)
            .into_iter()
            .for_each(|slip| self.slip_line(svg, frame, slip));
        frame.supports(svg, &self.supports);
    }

    fn slip_line(&self, svg: &mut Svg, frame: &Frame, slip: &Slip) {
        let on_ground = |[x, y]: Point| [x, self.slope.surface().elevation(x).max(y)];
        if !self.is_finite_element {
            svg.shapes(
                slip.line
                    .iter()
                    .map(|&point| [point, on_ground(point)].map(|end| frame.place(end))),
                "stroke=\"#555\" stroke-width=\"0.3\"",
            );
        }
        let line = || slip.line.iter().map(|&point| frame.place(point));
        svg.line(line(), "stroke=\"#fff\" stroke-width=\"3.5\" stroke-opacity=\"0.7\"");
        svg.line(line(), "stroke=\"#d62728\" stroke-width=\"1.8\"");
    }
}
