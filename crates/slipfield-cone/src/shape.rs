//! Serendipity functions built from the bilinear ones, and differentiated by central differences,
//! which are exact for functions that are quadratic in each coordinate.

pub struct IntegrationPoint {
    pub values: [f64; 8],
    pub gradients: [[f64; 2]; 8],
    pub area: f64,
}

fn values(s: f64, t: f64) -> [f64; 8] {
    let bilinear =
        [(1. - s) * (1. - t), (1. + s) * (1. - t), (1. + s) * (1. + t), (1. - s) * (1. + t)];
    let sides = [
        (1. - s * s) * (1. - t),
        (1. + s) * (1. - t * t),
        (1. - s * s) * (1. + t),
        (1. - s) * (1. - t * t),
    ];
    std::array::from_fn(|k| match k {
        0..4 => (bilinear[k] - sides[k] - sides[(k + 3) % 4]) / 4.0,
        _ => sides[k - 4] / 2.0,
    })
}

pub fn integration_points(nodes: [[f64; 2]; 8]) -> [IntegrationPoint; 4] {
    let root = (1.0f64 / 3.0).sqrt();
    [(-root, -root), (root, -root), (root, root), (-root, root)].map(|(s, t)| {
        let difference = |ahead: [f64; 8], behind: [f64; 8]| -> [f64; 8] {
            std::array::from_fn(|k| ahead[k] - behind[k])
        };
        let by_s = difference(values(s + 0.5, t), values(s - 0.5, t));
        let by_t = difference(values(s, t + 0.5), values(s, t - 0.5));
        let tangent = |by: [f64; 8]| {
            [0, 1]
                .map(|axis| (0..8).map(|k| by[k] * (nodes[k][axis] - nodes[0][axis])).sum::<f64>())
        };
        let along_s = tangent(by_s);
        let along_t = tangent(by_t);
        let area = along_s[0] * along_t[1] - along_s[1] * along_t[0];
        let gradients = std::array::from_fn(|k| {
            [
                (by_s[k] * along_t[1] - by_t[k] * along_s[1]) / area,
                (by_t[k] * along_s[0] - by_s[k] * along_t[0]) / area,
            ]
        });
        IntegrationPoint { values: values(s, t), gradients, area }
    })
}

/// The shape functions at a point of the element, which is found by a pattern search.
pub fn values_at(nodes: [[f64; 2]; 8], point: [f64; 2]) -> [f64; 8] {
    let miss = |[s, t]: [f64; 2]| {
        let offset = |axis: usize| {
            (0..8).map(|k| values(s, t)[k] * (nodes[k][axis] - point[axis])).sum::<f64>()
        };
        offset(0).hypot(offset(1))
    };
    let mut at = [0.0; 2];
    let mut step = 0.5;
    while step > 1e-10 {
        let around = (0..9)
            .map(|k| [at[0] + step * f64::from(k % 3 - 1), at[1] + step * f64::from(k / 3 - 1)]);
        let better = around
            .map(|place| place.map(|part| part.clamp(-1.0, 1.0)))
            .find(|&place| miss(place) < miss(at));
        (at, step) = better.map_or((at, step / 2.0), |place| (place, step));
    }
    values(at[0], at[1])
}
