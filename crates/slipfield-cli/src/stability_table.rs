//! One factor of safety, as `fs` and `replay` print it.

use serde_json::Value;
use slipfield::Stability;
use slipfield::internal::swept_columns;
use slipfield_report::table::{self, column, fixed, percent};

/// What follows a length, or a power of one. It is empty if the study names no units.
pub fn unit(result: &Stability, power: &str) -> String {
    result.length_unit.map_or(String::new(), |unit| format!(" {unit}{power}"))
}

pub fn text(result: &Stability) -> String {
    let shares = result
        .dissipation_share
        .iter()
        .filter_map(|(name, share)| Some(format!("{name} {}", percent(share.as_f64()?))));
    let by_slices = result.surface.is_some();
    let status = result.status.replace('_', " ");
    let length = unit(result, "");
    let rows = [
        ("Realisation", result.realisation.map(|index| index.to_string())),
        ("Weight", result.weight.map(|weight| format!("{weight:.2e}"))),
        ("Factor of safety", Some(format!("{:.3}", result.fs))),
        ("At time", result.time.map(|time| time.to_string())),
        ("Lower bound", result.fs_lower.map(|bound| format!("{:.3}", (bound * 1e3).floor() / 1e3))),
        ("Whole slope", result.fs_global.map(|fs| format!("{fs:.3}"))),
        ("On circles", result.fs_circular.map(|fs| format!("{fs:.3}"))),
        ("If associated", result.fs_associated.map(|fs| format!("{fs:.3}"))),
        ("In plane strain", result.fs_plane_strain.map(|fs| format!("{fs:.3}"))),
        ("Critical section", result.section_z.map(|z| format!("at z = {z:.2}{length}"))),
        ("Mode", (result.mode != "unresolved").then(|| result.mode.into())),
        (
            "Slip surface",
            result.slip_depth.map(|depth| {
                format!(
                    "from x = {} to x = {}{length}, {depth:.2}{length} deep",
                    fixed(result.entry_x, 2),
                    fixed(result.exit_x, 2)
                )
            }),
        ),
        ("Circle", result.surface.as_ref().and_then(circle)),
        ("Sliding area", result.sliding_area.map(|area| format!("{area:.1}{}", unit(result, "²")))),
        (
            if by_slices { "Resistance" } else { "Dissipation" },
            Some(shares.collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty()),
        ),
        (
            "Lambda",
            result.lambda.filter(|&lambda| lambda != 0.0).map(|lambda| format!("{lambda:.3}")),
        ),
        ("Discharge", result.discharge.map(|discharge| format!("{discharge:.4e}"))),
        ("Exit gradient", result.exit_gradient.map(|gradient| format!("{gradient:.3}"))),
        ("Surfaces tried", by_slices.then(|| result.iterations.to_string())),
        (
            "Mesh",
            result.elements.map(|count| {
                let graded = result
                    .smallest_element_size
                    .map_or(String::new(), |size| format!(", graded down to {size:.3}"));
                let (kind, along) =
                    result.element_length.map_or(("elements", String::new()), |along| {
                        ("bricks", format!(", and {along:.3}{length} long"))
                    });
                format!(
                    "{count} {kind} of size {}{length}{graded}{along}",
                    fixed(result.element_size, 3)
                )
            }),
        ),
        ("Flow rule", result.flow_rule.map(String::from)),
        ("Iterations", result.elements.map(|_| format!("{} ({status})", result.iterations))),
    ];
    let mut lines: Vec<String> = rows
        .into_iter()
        .filter_map(|(label, text)| Some(format!("{label:<18}{}", text?)))
        .collect();
    lines.extend(table::notes(result));
    if !result.slides.is_empty() {
        let slides = &result.slides;
        let columns = [
            column("slide's volume", slides, |own| {
                format!("{:.0}{}", own.volume, unit(result, "³"))
            }),
            column("length", slides, |own| format!("{:.1}{length}", own.length)),
            column("z", slides, |own| format!("{:.1} to {:.1}", own.z[0], own.z[1])),
            column("centre", slides, |own| {
                format!("({})", own.centre.map(|part| format!("{part:.1}")).join(", "))
            }),
        ];
        lines.extend([String::new(), table::text(&columns)]);
    }
    if !result.supports.is_empty() {
        let supports = &result.supports;
        let columns = [
            column("support", supports, |own| own.name.clone()),
            column("force in one member", supports, |own| format!("{:.1}", own.force)),
            column("limit", supports, |own| own.limit.into()),
            column("at", supports, |own| {
                own.place.map_or(String::new(), |[x, y]| format!("({x:.2}, {y:.2})"))
            }),
        ];
        lines.extend([String::new(), table::text(&columns)]);
    }
    if !result.times.is_empty() {
        let times = &result.times;
        let columns = [
            column("time", times, |own| own.time.to_string()),
            column("FS", times, |own| format!("{:.3}", own.fs)),
        ];
        lines.extend([String::new(), table::text(&columns)]);
    }
    if !result.trials.is_empty() {
        let trials = &result.trials;
        let columns = vec![
            column("trial F", trials, |trial| format!("{:.3}", trial.factor)),
            column("iterations", trials, |trial| trial.iterations.to_string()),
            column("largest displacement", trials, |trial| {
                format!("{:.4e}", trial.max_displacement)
            }),
            column("verdict", trials, |trial| {
                if trial.stable { "stable" } else { "failed" }.into()
            }),
        ];
        lines.extend([String::new(), table::text(&columns)]);
    }
    if !result.points.is_empty() {
        let points = &result.points;
        let mut columns =
            swept_columns(&points.iter().map(|point| &point.parameters).collect::<Vec<_>>());
        columns.extend([
            column("FS", points, |point| format!("{:.3}", point.fs)),
            column("mode", points, |point| point.mode.into()),
        ]);
        lines.extend(["\nAt each point of the sweep:".into(), table::text(&columns)]);
        lines.extend(table::warnings_of_points(points));
    }
    lines.join("\n")
}

fn circle(surface: &Value) -> Option<String> {
    let centre = &surface["circle"]["centre"];
    let radius = surface["circle"]["radius"].as_f64()?;
    Some(format!(
        "centre ({:.3}, {:.3}), radius {radius:.3}",
        centre[0].as_f64()?,
        centre[1].as_f64()?
    ))
}
