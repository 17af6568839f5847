//! The shape functions, on an element that is far from square.

use slipfield_mesh::Mesh;
use slipfield_mesh::interpolation::gauss_points;
use slipfield_slope::Point;
use slipfield_slope::geometry::area;

const CORNERS: [Point; 4] = [[0.0, 0.0], [3.0, 0.5], [2.0, 2.0], [-0.5, 1.0]];

#[test]
fn a_distorted_element_has_its_area_and_reproduces_a_linear_field() {
    let mesh = Mesh::of_loose_cells([(CORNERS, 0)].into_iter());
    let nodes = mesh.elements[0].map(|node| mesh.nodes[node as usize]);
    let points = gauss_points(nodes);
    assert!((points.iter().map(|point| point.weight).sum::<f64>() - area(&CORNERS)).abs() < 1e-12);
    for point in points {
        let field = nodes.map(|[x, y]| 2.0 * x - 5.0 * y);
        let slope =
            [0, 1].map(|axis| (0..8).map(|k| point.gradients[k][axis] * field[k]).sum::<f64>());
        assert!((slope[0] - 2.0).abs() < 1e-12 && (slope[1] + 5.0).abs() < 1e-12);
        assert!((point.values.iter().sum::<f64>() - 1.0).abs() < 1e-12);
    }
}
