//! The boundary conditions.

use slipfield_fem::fixed_dofs;

use crate::cases::Case;

#[test]
fn the_base_is_fixed_and_a_vertical_face_at_the_side_is_free() {
    let mesh =
        Case::uniform(&[[0.0, 10.0], [20.0, 10.0], [20.0, 2.0]], [50.0, 0.0, 20.0], 1.0).mesh();
    for (&[x, y], &held) in mesh.nodes.iter().zip(&fixed_dofs(&mesh)) {
        assert_eq!(
            held,
            [y == 0.0 || x == 0.0 || (x == 20.0 && y <= 2.0), y == 0.0],
            "at {x}, {y}"
        );
    }
}
