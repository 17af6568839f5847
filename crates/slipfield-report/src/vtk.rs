//! A scene for ParaView.

use vtkio::model::{
    Attribute, Attributes, ByteOrder, CellType, Cells, DataSet, UnstructuredGridPiece, Version,
    VertexNumbers, Vtk,
};

use crate::scene::{Arrays, Scene, Solid};

/// The place among a brick's nodes of each of VTK's: the corners, the sides of the two faces, and then the edges between them.
const BRICK_ORDER: [usize; 20] =
    [0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15, 16, 17, 18, 19];

/// The two kinds of VTK file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VtkFormat {
    /// `.vtk`, which is text.
    Legacy,
    /// `.vtu`, which holds its arrays in binary, as base 64.
    Xml,
}

/// Cells of one kind, with what is to be shown on them.
struct Grid {
    nodes: Vec<[f64; 3]>,
    kind: CellType,
    nodes_per_cell: usize,
    /// The nodes of each cell in turn, in VTK's order.
    connectivity: Vec<u32>,
    by_cell: Arrays,
    velocity: Option<Vec<[f32; 3]>>,
}

impl Scene {
    /// The mesh, the soil and any mechanism, with the cell array `slip_share` if that is given.
    pub fn to_vtk(&self, format: VtkFormat, slip_shares: Option<&[f32]>) -> Result<String, String> {
        match &self.solid {
            Some(solid) => Grid::of_solid(solid, slip_shares),
            None => Grid::of_section(self, slip_shares),
        }
        .write(format)
    }
}

impl Grid {
    fn of_section(scene: &Scene, slip_shares: Option<&[f32]>) -> Self {
        let velocity = scene.mechanism.as_ref().map(|mechanism| &mechanism.velocity);
        Self {
            nodes: scene.mesh.nodes.iter().map(|&[x, y]| [x, y, 0.0]).collect(),
            kind: CellType::QuadraticQuad,
            nodes_per_cell: 8,
            connectivity: scene.mesh.elements.concat(),
            by_cell: scene.section_arrays(slip_shares),
            velocity: velocity.map(|all| all.iter().map(|&[x, y]| [x, y, 0.0]).collect()),
        }
    }

    fn of_solid(solid: &Solid, slip_shares: Option<&[f32]>) -> Self {
        let mut by_cell = solid.soil.arrays(&solid.materials);
        if let Some(mechanism) = &solid.mechanism {
            by_cell.push(("dissipation", mechanism.dissipation.clone()));
            by_cell.push(("sliding", mechanism.sliding.clone()));
        }
        by_cell.extend(slip_shares.map(|shares| ("slip_share", shares.into())));
        Self {
            nodes: solid.nodes.clone(),
            kind: CellType::QuadraticHexahedron,
            nodes_per_cell: BRICK_ORDER.len(),
            connectivity: solid
                .bricks
                .iter()
                .flat_map(|nodes| BRICK_ORDER.map(|place| nodes[place]))
                .collect(),
            by_cell,
            velocity: solid.mechanism.as_ref().map(|mechanism| mechanism.velocity.clone()),
        }
    }

    fn write(self, format: VtkFormat) -> Result<String, String> {
        let count = self.connectivity.len() / self.nodes_per_cell;
        let velocity = self.velocity.map(|velocity| {
            let speeds = velocity.iter().map(|[x, y, z]| x.hypot(*y).hypot(*z));
            let fastest = speeds.fold(f32::MIN_POSITIVE, f32::max);
            let scaled: Vec<f32> =
                velocity.as_flattened().iter().map(|part| part / fastest).collect();
            Attribute::vectors("velocity").with_data(scaled)
        });
        let scalars =
            |(name, values): (&str, Vec<f32>)| Attribute::scalars(name, 1).with_data(values);
        let piece = UnstructuredGridPiece {
            points: self.nodes.into_flattened().into(),
            cells: Cells {
                cell_verts: VertexNumbers::XML {
                    connectivity: self.connectivity.into_iter().map(u64::from).collect(),
                    offsets: (1..=count).map(|cell| (cell * self.nodes_per_cell) as u64).collect(),
                },
                types: vec![self.kind; count],
            },
            data: Attributes {
                point: velocity.into_iter().collect(),
                cell: self.by_cell.into_iter().map(scalars).collect(),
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
        let mut text = String::new();
        let mut bytes = Vec::new();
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
