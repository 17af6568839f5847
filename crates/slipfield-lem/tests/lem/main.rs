//! The searches for the critical slip surface, on generated slopes.

mod long_sections;
mod search;

use slipfield_lem::{Method, Scope, Settings, Target};

fn settings(method: Method, target: Target, slices: usize) -> Settings {
    let scope = Scope::default();
    Settings { method, slices, target, scope, moment_centre: None, typical_unit_weight: 18.0 }
}
