//! A drawing for ParaView, in text.

use super::{Drawing, SoilArrays};

/// VTK's number for an eight-node quadrilateral, whose nodes are in the same order as the mesh's.
const QUADRATIC_QUAD: u8 = 23;

/// The two text formats.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VtkFormat {
    /// `.vtk`.
    Legacy,
    /// `.vtu`.
    Xml,
}

fn words<T: ToString>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" ")
}

impl Drawing<'_> {
    /// The mesh, the soil and any mechanism, with the cell array `slip_share` if that is given.
    pub fn to_vtk(
        &self,
        format: VtkFormat,
        soil: &SoilArrays,
        slip_shares: Option<&[f32]>,
    ) -> String {
        let mesh = &self.mesh;
        let (nodes, cells) = (mesh.nodes.len(), mesh.elements.len());
        let points = words(mesh.nodes.iter().flat_map(|&[x, y]| [x, y, 0.0]));
        let types = words(vec![QUADRATIC_QUAD; cells]);
        let velocity = self.mechanism.map(|mechanism| {
            let fastest = mechanism
                .velocity
                .iter()
                .map(|[x, y]| x.hypot(*y))
                .fold(f32::MIN_POSITIVE, f32::max);
            words(mechanism.velocity.iter().flat_map(|[x, y]| [x / fastest, y / fastest, 0.0]))
        });
        let mut by_cell = vec![
            ("material", words(mesh.materials)),
            ("cohesion", words(&soil.cohesion)),
            ("friction_angle", words(soil.friction_angles())),
            ("unit_weight", words(&soil.unit_weight)),
        ];
        by_cell.extend(self.mechanism.into_iter().flat_map(|mechanism| {
            [
                ("dissipation", words(mechanism.dissipation)),
                ("slip_band", words(self.band(&mechanism))),
            ]
        }));
        by_cell.extend(slip_shares.map(|shares| ("slip_share", words(shares))));
        if format == VtkFormat::Xml {
            let array = |name: &str, kind: &str, width: u8, values: &str| {
                format!(
                    "<DataArray Name=\"{name}\" type=\"{kind}\" NumberOfComponents=\"{width}\" format=\"ascii\">{values}</DataArray>\n"
                )
            };
            return format!(
                "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\">\n<UnstructuredGrid>\n\
                 <Piece NumberOfPoints=\"{nodes}\" NumberOfCells=\"{cells}\">\n<Points>\n{}</Points>\n<Cells>\n{}{}{}</Cells>\n\
                 <PointData>\n{}</PointData>\n<CellData>\n{}</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
                array("points", "Float64", 3, &points),
                array("connectivity", "Int32", 1, &words(mesh.elements.as_flattened())),
                array("offsets", "Int32", 1, &words((1..=cells).map(|cell| 8 * cell))),
                array("types", "UInt8", 1, &types),
                velocity.map_or(String::new(), |values| array("velocity", "Float32", 3, &values)),
                by_cell
                    .iter()
                    .map(|(name, values)| array(name, "Float32", 1, values))
                    .collect::<String>(),
            );
        }
        format!(
            "# vtk DataFile Version 3.0\nslipfield\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {nodes} double\n{points}\n\
             CELLS {cells} {}\n{}\nCELL_TYPES {cells}\n{types}\nCELL_DATA {cells}\n{}{}",
            9 * cells,
            words(mesh.elements.iter().flat_map(|element| [&8].into_iter().chain(element))),
            by_cell
                .iter()
                .map(|(name, values)| format!(
                    "SCALARS {name} float 1\nLOOKUP_TABLE default\n{values}\n"
                ))
                .collect::<String>(),
            velocity.map_or(String::new(), |values| format!(
                "POINT_DATA {nodes}\nVECTORS velocity float\n{values}\n"
            )),
        )
    }
}
