//! `slipfield._native`: the thin layer between the Python package and the `slipfield` crate.
//!
//! Internal to slipfield. Its types are in `python/slipfield/_native.pyi`.

mod commands;
mod interpreter;
mod model;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<model::Model>()?;
    module.add_function(wrap_pyfunction!(commands::main, module)?)?;
    module.add_function(wrap_pyfunction!(commands::check, module)?)?;
    module.add_function(wrap_pyfunction!(commands::seep, module)?)?;
    module.add_function(wrap_pyfunction!(commands::convergence, module)?)?;
    module.add_function(wrap_pyfunction!(commands::fit, module)?)?;
    module.add_function(wrap_pyfunction!(commands::replay, module)?)?;
    module.add_function(wrap_pyfunction!(commands::slip_map, module)?)?;
    module.add_function(wrap_pyfunction!(commands::soundings, module)?)?;
    module.add_function(wrap_pyfunction!(commands::units, module)?)?;
    module.add_function(wrap_pyfunction!(commands::migrated_study, module)?)?;
    module.add_function(wrap_pyfunction!(commands::replace_file, module)?)?;
    module.add_function(wrap_pyfunction!(commands::report, module)?)
}
