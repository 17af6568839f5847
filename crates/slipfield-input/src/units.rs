//! The units that files name, as multiples of metres and kilopascals.

const LENGTHS: [(&[&str], f64); 5] = [
    (&["m", "metre", "metres", "meter", "meters", "mbgl", "mod", "maod", "mnap"], 1.0),
    (&["cm"], 0.01),
    (&["mm"], 0.001),
    (&["ft", "feet", "foot"], 0.3048),
    (&["in", "inch", "inches"], 0.0254),
];
const PRESSURES: [(&[&str], f64); 9] = [
    (&["kpa", "kn/m2"], 1.0),
    (&["mpa", "mn/m2", "n/mm2"], 1000.0),
    (&["pa", "n/m2"], 0.001),
    (&["bar"], 100.0),
    (&["kg/cm2", "kgf/cm2"], 98.0665),
    (&["tsf", "ton/ft2"], 95.7605),
    (&["ksf"], 47.8803),
    (&["psf"], 0.047_880_3),
    (&["psi"], 6.894_76),
];

fn factor(units: &[(&[&str], f64)], name: &str) -> Option<f64> {
    let name = name.to_lowercase().replace('²', "2").replace('^', "");
    // Such as "m below ground".
    let first = name.split_whitespace().next()?.trim_end_matches([',', '.']);
    units.iter().find(|unit| unit.0.contains(&first)).map(|unit| unit.1)
}

/// The metres in one of these.
pub fn metres(name: &str) -> Option<f64> {
    factor(&LENGTHS, name)
}

/// The kilopascals in one of these.
pub fn kilopascals(name: &str) -> Option<f64> {
    factor(&PRESSURES, name)
}
