//! Finds one slope's factor of safety by finite elements and by two methods of slices.
//!
//! `cargo run --release -p slipfield --example methods -- configs/two-layer.json`

use slipfield::{Study, factor_of_safety};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name a study file")?;
    for method in ["fem", "bishop", "spencer"] {
        let study = Study::from_file(&path, &[&format!("analysis.method={method}")])?;
        let stability = factor_of_safety(&study)?;
        println!("{method:>8}: FS = {:.3}", stability.fs);
        for warning in &stability.warnings {
            println!("          {warning}");
        }
    }
    Ok(())
}
