//! `slipfield::Model`, over numpy's arrays. The package's own class checks their types, and documents it.

use std::collections::HashMap;
use std::num::NonZeroUsize;

use numpy::{IntoPyArray, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use slipfield::{ModelOptions, Soils, SolveOptions, Solved, Values, internal};

use crate::interpreter::{StudySource, aside, raised, unlocked, watched};

#[derive(FromPyObject)]
enum Rows<'py> {
    Single(PyReadonlyArray2<'py, f32>),
    Double(PyReadonlyArray2<'py, f64>),
}

impl Rows<'_> {
    fn values(&self) -> Values<'_> {
        match self {
            Self::Single(array) => array.as_array().into(),
            Self::Double(array) => array.as_array().into(),
        }
    }
}

/// Whether to give the gradient and the mechanisms, and the FS to screen above.
#[derive(FromPyObject)]
struct Wanted(bool, bool, Option<f64>);

impl From<Wanted> for SolveOptions {
    fn from(Wanted(gradient, mechanisms, screen_above): Wanted) -> Self {
        let mut options = Self::default();
        options.gradient = gradient;
        options.mechanisms = mechanisms;
        options.screen_above = screen_above;
        options
    }
}

#[pyclass(frozen, module = "slipfield._native")]
pub struct Model {
    model: slipfield::Model,
    /// The study, needing no other file, from which another process can make the same model.
    #[pyo3(get)]
    study: String,
}

#[pymethods]
impl Model {
    #[new]
    fn new(
        py: Python,
        study: StudySource,
        point: usize,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Self> {
        let mut options = ModelOptions::default();
        options.point = point;
        options.threads = threads;
        aside(py, move || {
            let study = study.read()?;
            Ok(Self {
                model: slipfield::Model::new(&study, &options)?,
                study: internal::self_contained(&study),
            })
        })
    }

    #[getter]
    fn dimension(&self) -> usize {
        self.model.dimension()
    }

    #[getter]
    fn material_names(&self) -> Vec<String> {
        self.model.material_names()
    }

    #[getter]
    fn warnings(&self) -> &[String] {
        self.model.warnings()
    }

    #[getter]
    fn warning_codes(&self) -> Vec<String> {
        names(self.model.warning_codes())
    }

    #[getter]
    fn assumptions(&self) -> &[String] {
        self.model.assumptions()
    }

    fn mesh<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let model = &self.model;
        let arrays = PyDict::new(py);
        arrays.set_item("nodes", model.nodes().map_err(raised)?.into_pyarray(py))?;
        arrays.set_item("elements", model.elements().map_err(raised)?.into_pyarray(py))?;
        arrays.set_item("centroids", model.centroids().map_err(raised)?.into_pyarray(py))?;
        arrays.set_item("areas", model.areas().map_err(raised)?.into_pyarray(py))?;
        arrays.set_item("materials", model.materials().map_err(raised)?.into_pyarray(py))?;
        Ok(arrays)
    }

    fn normals<'py>(
        &self,
        py: Python<'py>,
        realisations: PyReadonlyArray1<u64>,
    ) -> PyResult<Bound<'py, PyArray2<f32>>> {
        let indices = realisations.as_slice()?;
        Ok(unlocked(py, || self.model.normals(indices))?.into_pyarray(py))
    }

    fn soil<'py>(&self, py: Python<'py>, normals: Rows) -> PyResult<Bound<'py, PyDict>> {
        let normals = normals.values();
        let arrays = PyDict::new(py);
        for (name, array) in unlocked(py, || self.model.soil(normals))? {
            arrays.set_item(name, array.into_pyarray(py))?;
        }
        Ok(arrays)
    }

    fn solve<'py>(
        &self,
        py: Python<'py>,
        given: HashMap<String, Rows>,
        wanted: Wanted,
    ) -> PyResult<Bound<'py, PyDict>> {
        let mut soils = Soils::default();
        let values = |name: &str| given.get(name).map(Rows::values);
        soils.cohesion = values("cohesion");
        soils.friction_angle = values("friction_angle");
        soils.tan_friction = values("tan_friction");
        soils.unit_weight = values("unit_weight");
        soils.ru = values("ru");
        soils.permeability = values("permeability");
        by_name(py, watched(py, |watch| self.model.solve(&soils, &wanted.into(), watch))?)
    }

    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        normals: Rows,
        wanted: Wanted,
    ) -> PyResult<Bound<'py, PyDict>> {
        let normals = normals.values();
        by_name(py, watched(py, |watch| self.model.evaluate(normals, &wanted.into(), watch))?)
    }
}

/// The arrays are moved, not copied.
fn by_name(py: Python, solved: Solved) -> PyResult<Bound<PyDict>> {
    let fields = PyDict::new(py);
    let gradient = PyDict::new(py);
    let numbers = [
        ("fs", solved.fs),
        ("fs_lower", solved.fs_lower),
        ("slip_depth", solved.slip_depth),
        ("entry_x", solved.entry_x),
        ("exit_x", solved.exit_x),
        ("sliding_area", solved.sliding_area),
        ("discharge", solved.discharge),
        ("exit_gradient", solved.exit_gradient),
        ("critical_time", solved.critical_time),
    ];
    for (name, array) in numbers {
        fields.set_item(name, array.into_pyarray(py))?;
    }
    for (name, array) in solved.gradient {
        gradient.set_item(name, array.into_pyarray(py))?;
    }
    fields.set_item("gradient", gradient)?;
    fields.set_item("failed", solved.failed.into_pyarray(py))?;
    fields.set_item("status", solved.status)?;
    fields.set_item("mode", solved.mode)?;
    fields.set_item("iterations", solved.iterations.into_pyarray(py))?;
    fields.set_item("velocity", solved.velocity.map(|array| array.into_pyarray(py)))?;
    fields.set_item("dissipation", solved.dissipation.map(|array| array.into_pyarray(py)))?;
    fields.set_item("warnings", solved.warnings)?;
    fields.set_item("warning_codes", names(&solved.warning_codes))?;
    Ok(fields)
}

fn names(codes: &[slipfield::WarningCode]) -> Vec<String> {
    codes.iter().filter_map(|code| serde_json::json!(code).as_str().map(String::from)).collect()
}
