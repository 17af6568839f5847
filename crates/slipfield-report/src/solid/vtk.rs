//! Twenty-node bricks for ParaView.

use vtkio::model::{
    Attribute, Attributes, ByteOrder, CellType, Cells, DataSet, UnstructuredGridPiece, Version,
    VertexNumbers, Vtk,
};

use crate::section::VtkFormat;

/// The place among a brick's nodes of each of VTK's: the corners, the sides of the two faces, and then the edges between them.
const VTK_ORDER: [usize; 20] =
    [0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15, 16, 17, 18, 19];

/// A mesh, with what is to be shown on it.
pub struct Bricks<'a> {
    /// Coordinates.
    pub nodes: Vec<[f64; 3]>,
    /// Each has eight nodes at its lesser z, eight at its greater, and four halfway.
    pub bricks: Vec<[u32; 20]>,
    /// Each array with its name.
    pub by_brick: Vec<(&'static str, Vec<f32>)>,
    /// At each node.
    pub velocity: Option<&'a [[f32; 3]]>,
}

impl Bricks<'_> {
    /// The XML format holds its arrays in binary, as base 64. The legacy one is text.
    pub fn to_vtk(self, format: VtkFormat) -> Result<String, String> {
        let count = self.bricks.len();
        let velocity = self.velocity.map(|velocity| {
            let fastest = velocity
                .iter()
                .map(|[x, y, z]| x.hypot(*y).hypot(*z))
                .fold(f32::MIN_POSITIVE, f32::max);
            Attribute::vectors("velocity").with_data(
                velocity.as_flattened().iter().map(|part| part / fastest).collect::<Vec<_>>(),
            )
        });
        let piece = UnstructuredGridPiece {
            points: self.nodes.into_flattened().into(),
            cells: Cells {
                cell_verts: VertexNumbers::XML {
                    connectivity: self
                        .bricks
                        .iter()
                        .flat_map(|nodes| VTK_ORDER.map(|place| nodes[place].into()))
                        .collect(),
                    offsets: (1..=count).map(|brick| (brick * VTK_ORDER.len()) as u64).collect(),
                },
                types: vec![CellType::QuadraticHexahedron; count],
            },
            data: Attributes {
                point: velocity.into_iter().collect(),
                cell: self
                    .by_brick
                    .into_iter()
                    .map(|(name, values)| Attribute::scalars(name, 1).with_data(values))
                    .collect(),
            },
        };
        let version = match format {
            VtkFormat::Legacy => Version::Legacy { major: 3, minor: 0 },
            VtkFormat::Xml => Version::XML { major: 1, minor: 0 },
        };
        let file = Vtk {
            version,
            title: "slipfield".into(),
            byte_order: ByteOrder::LittleEndian,
            data: DataSet::inline(piece),
            file_path: None,
        };
        let (mut text, mut bytes) = (String::new(), Vec::new());
        match format {
            VtkFormat::Legacy => file.write_legacy_ascii(&mut text).map(|()| text),
            VtkFormat::Xml => {
                file.write_xml(&mut bytes).map(|()| signed(&String::from_utf8_lossy(&bytes)))
            }
        }
        .map_err(|error| format!("the VTK file could not be made: {error}"))
    }
}

/// Indices are the same bytes with a sign, and numpy's readers take unsigned ones for floats.
fn signed(xml: &str) -> String {
    xml.replace(" type=\"UInt64\"", " type=\"Int64\"")
}
