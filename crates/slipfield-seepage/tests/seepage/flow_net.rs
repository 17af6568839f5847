//! The lines that `seep` draws.

use slipfield_slope::{Place, Point, RetentionCurve};

use crate::sections::{Section, soil};

/// A dry dike whose river rises at once, soon after that and for good.
fn flooded_dike() -> [Section; 2] {
    let ground = [[0.0, 0.0], [5.0, 0.0], [17.0, 6.0], [21.0, 6.0], [33.0, 0.0], [38.0, 0.0]];
    let mut dike = Section::new(&ground, -2.0).head(Place::Ground([30.0, 38.0]), 0.0);
    dike.soils[0].1 = soil(RetentionCurve::VanGenuchten { alpha: 1.0, n: 1.6 });
    let river = Place::Ground([0.0, 17.0]);
    let mut soon = dike.clone().varying_head(river.clone(), &[[0.0, 0.2], [0.1, 5.0]]);
    soon.seepage.times = vec![0.2];
    [soon, dike.head(river, 5.0)]
}

/// The far end of each flow line, with the pressure head there.
fn ends(section: &Section) -> Vec<(Point, f64)> {
    let (_, domain, draw) = section.meshed(0.8);
    let state = &domain.solve(&draw, None, false).states[0];
    let lines = domain.flow_net(state).flow_lines;
    assert_eq!(lines.len(), 7);
    let ends = lines.iter().map(|line| line[line.len() - 1]);
    ends.map(|end| (end, state.heads.at(end) - end[1])).collect()
}

#[test]
fn flow_lines_end_at_a_rising_table_and_cross_a_steady_dike() {
    let [rising, steady] = flooded_dike().map(|section| ends(&section));
    assert!(rising.iter().all(|(_, pressure)| pressure.abs() < 0.3), "{rising:?}");
    assert!(steady.iter().all(|(end, _)| end[0] > 27.0), "{steady:?}");
}
