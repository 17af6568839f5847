//! Flows: beside xslope, and in every realisation.

use std::path::Path;

use slipfield::Study;
use slipfield::internal::Problem;
use slipfield_seepage::{Domain, Draw};
use slipfield_slope::Property;

use crate::harness::{Bench, Fallible, ROOT, median, time};
use crate::peers::xslope;

/// Each with an element size that gives about 4,000 nodes.
const DAMS: [(&str, f64); 3] =
    [("seep-homogeneous-dam", 1.3), ("seep-cored-dam", 6.0), ("seep-bowles", 1.1)];

/// Both start from the same mesh, and neither draws.
pub fn against_xslope(bench: &mut Bench) -> Fallible<()> {
    for (name, size) in DAMS {
        let path = Path::new(ROOT).join(format!("configs/verification/{name}.json"));
        let size = format!("analysis.element_size={size}");
        let settings = ["analysis.method=fem", &size];
        bench.command(
            &[
                "field",
                &path.to_string_lossy(),
                "--set",
                settings[0],
                "--set",
                settings[1],
                "--force",
                "-o",
                "mesh.h5",
            ],
            &[],
        )?;
        let [theirs, their_seconds] = xslope("seepage-4", "discharge", &bench.path("mesh.h5"))?;
        let [_, with_middles] = xslope("seepage-8", "discharge", &bench.path("mesh.h5"))?;
        let Problem { slope, mesh, soils, settings, .. } =
            Problem::new(&Study::from_file(&path, &settings)?)?;
        let seepage = slope.conditions.seepage.as_ref().ok_or("the dam has no flow")?;
        let hydraulics: Vec<_> = soils.iter().map(|soil| soil.hydraulics).collect();
        let solve = || {
            let domain =
                Domain::new(&slope, seepage, &mesh, &hydraulics, settings.instruction_set)?;
            let permeability = mesh
                .materials
                .iter()
                .map(|&material| soils[material].mean(Property::Permeability) as f32)
                .collect();
            Fallible::Ok((
                domain.solve(&Draw { permeability, rises: Vec::new() }, None, false),
                domain.node_count(),
            ))
        };
        let (flow, nodes) = solve()?;
        let seconds = time(21, solve);
        let measure = format!(
            "Steady flow of {name}, {nodes} nodes ({:.1} ms), against xslope's on the same nodes ({their_seconds:.2} s)",
            1e3 * seconds
        );
        bench.row(&measure, their_seconds / seconds, "times");
        bench.row(
            &format!(
                "Against xslope's on the same elements, with eight nodes each ({with_middles:.1} s)"
            ),
            with_middles / seconds,
            "times",
        );
        bench.row(
            "Its discharge over xslope's",
            100.0 * (flow.states[0].outflow / theirs - 1.0),
            "%",
        );
    }
    Ok(())
}

/// The two-layer slope in c-phi soil, with a drawn table and with a flow from its left side.
pub fn in_realisations(bench: &mut Bench) -> Fallible<()> {
    const COUNT: u64 = 1000;
    let soil = |name: &str, cohesion: u32, permeability: &str| {
        format!(
            r#"materials.{name}={{"unit_weight": 19, "cohesion": {{"mean": {cohesion}, "cov": 0.3}}, "friction_angle": {{"mean": 28, "cov": 0.1}}, "permeability": {permeability}}}"#
        )
    };
    let table = r#"slope.water={"table": [[0, 18], [50, 11], [62, 4], [92, 4]]}"#;
    let flow = r#"slope.water={"seepage": {"sides": {"left": 18, "right": 4}}}"#;
    for method in ["fem", "bishop"] {
        let run = |water: &str, permeability: &str| {
            let soils = [soil("upper", 25, permeability), soil("lower", 35, permeability)];
            bench.run(
                COUNT,
                1,
                &[&soils[0], &soils[1], water, &format!("analysis.method={method}")],
            )
        };
        let triple =
            |_| Ok([run(table, "1")?, run(flow, "1")?, run(flow, r#"{"mean": 1, "cov": 1}"#)?]);
        let costs: Vec<_> = (0..3).map(triple).collect::<Fallible<_>>()?;
        let ratio = |which: usize| {
            median(costs.iter().map(|each| each[which].seconds / each[0].seconds).collect())
        };
        bench.row(
            &format!("A realisation by {method} with one flow, against a drawn table"),
            ratio(1),
            "times",
        );
        bench.row("With a field of permeability", ratio(2), "times");
        bench.row("Peak memory with that", costs[0][2].peak_megabytes, "MB");
    }
    Ok(())
}
