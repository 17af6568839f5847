//! The methods of slices, as a stability method.

mod gradient;
mod places;
mod soil;
mod warnings;

use std::sync::Arc;

use serde_json::{Value, json};
use slipfield_field::Cells;
use slipfield_lem::{
    Analysis, Method, Overburden, Scope, Segment, Settings, Solution, Surface, Target,
};
use slipfield_mesh::Mesh;
use slipfield_notes::{Error, Note};
use slipfield_outcome::Status;
use slipfield_slope::{Property, Slip, Slope, StrengthModel, Water};
use slipfield_study::{Material, Problem, SlopeCase};

use crate::finding::{Analysed, Details, Finding};
use crate::method::{MethodNotes, Profile, SoilView, StabilityMethod};
use crate::realisation::{Gradient, Realisation};
use places::FieldSupport;
use soil::{SliceMaterial, SliceSoil};

/// Where Bishop's method stands in for a rigorous one, its verdict is trusted this far from one.
const BISHOPS_ERROR: f64 = 0.1;
/// A searched surface that ends within this share of the height from a side has been stopped by it.
const SIDE_MARGIN: f64 = 0.005;

/// The slices of a search that only guides another method. A graded mesh, and so a replay, rests on this.
const SURVEY_SLICES: usize = 40;

const BY_DAVIS: &str = "With a dilation angle below phi, FS is by Davis's rule, which is a cautious bound. The soil's own FS lies between that and fs_associated.";

/// A method of slices, on a given surface or with a search.
pub struct Slices {
    section: SlopeCase,
    analysis: Analysis,
    parts: Vec<SliceMaterial>,
}

impl Slices {
    /// Estimators that draw no sample need few variables, so for them a field is averaged only along
    /// a given surface.
    pub(crate) fn new(
        section: &SlopeCase,
        settings: &Settings,
        is_sampled: bool,
    ) -> Result<Self, Problem> {
        let analysis = Analysis::new(&section.slope, settings.clone()).map_err(at_the_surface)?;
        let segments = analysis.segments().filter(|_| !is_sampled);
        let has_field_of_permeability = |material: &&Material| {
            material.set.field.is_some() && material.varying.contains(&Property::Permeability)
        };
        if let Some(material) =
            section.materials.iter().find(has_field_of_permeability).filter(|_| segments.is_some())
        {
            let cause = "a field of permeability acts far from the slip surface, so it needs an estimator that samples";
            return Err(Problem::new(&["materials", &material.name, "permeability"], cause));
        }
        let part = |(number, material)| {
            let places = FieldSupport::new(&section.slope, number, material, segments.as_ref());
            SliceMaterial::new(material, places, section.slope.base())
        };
        let parts = section.materials.iter().enumerate().map(part).collect();
        Ok(Self { section: section.clone(), analysis, parts })
    }

    pub(crate) fn profile(slope: &Slope, settings: &Settings) -> Profile {
        let is_given = matches!(settings.target, Target::Given(_));
        Profile {
            side_margin: (!is_given).then(|| SIDE_MARGIN * slope.height()),
            trusted_beyond: BISHOPS_ERROR,
            has_few_variables: is_given,
            ..Profile::default()
        }
    }

    /// The mean soil's worst circle by Bishop's method, and then the other local minima that are up
    /// to `times` as safe.
    pub fn circles(section: &SlopeCase, times: f64) -> Vec<Solution> {
        Self::rivals(section, times, Scope::default())
    }

    /// The circles that guide a mesh, which include the slivers between supports that it must be able to show.
    pub(crate) fn guiding_circles(section: &SlopeCase, times: f64) -> Vec<Solution> {
        Self::rivals(section, times, Scope { has_simple_supports: true, ..Scope::default() })
    }

    fn rivals(section: &SlopeCase, times: f64, scope: Scope) -> Vec<Solution> {
        let weights =
            section.materials.iter().map(|material| material.model.mean(Property::UnitWeight));
        let settings = Settings {
            method: Method::Bishop,
            slices: SURVEY_SLICES,
            target: Target::CircularSearch,
            scope,
            moment_centre: None,
            typical_unit_weight: weights.fold(0.0, f64::max),
        };
        let rivals = |slices: Self| {
            slices.analysis.local_minima(&slices.soil(&Realisation::of_mean_soil(section)), times)
        };
        Self::new(&associated(section), &settings, false).map_or(Vec::new(), rivals)
    }

    pub(crate) fn settings(&self) -> &Settings {
        self.analysis.settings()
    }

    /// Has a free search also start along some `slips`, and along the weak zones of the `mean` soil.
    pub(crate) fn guide(&mut self, mean: &Realisation, slip: Option<&Slip>) {
        let soil = SliceSoil::new(&self.parts, mean, &self.section.slope);
        self.analysis.guide(&soil, slip);
    }

    pub(crate) fn solution(&self, realisation: &Realisation) -> Result<Solution, Problem> {
        self.analysis.solve(&self.soil(realisation)).map_err(at_the_surface)
    }

    /// The finding of a realisation's own `solution`, with its gradient.
    pub(crate) fn with_gradient(&self, realisation: &Realisation, solution: Solution) -> Finding {
        let gradient =
            gradient::on_surface(&self.section, &self.analysis, &solution, &self.soil(realisation));
        Finding { gradient, ..solution.into() }
    }

    /// All that `fs` tells of a realisation's own `solution`.
    pub fn in_full(&self, realisation: &Realisation, solution: Solution) -> Analysed {
        let associated_fs = self.associated_fs(realisation);
        let details = Details {
            surface: Some(as_typed(&solution.surface)),
            lambda: Some(solution.lambda),
            associated_fs,
            ..Details::default()
        };
        let mut warnings = warnings::of_solution(&solution);
        warnings.extend(warnings::of_scope(
            &self.section.slope,
            &self.analysis,
            &solution,
            &self.soil(realisation),
        ));
        Analysed { details, warnings, finding: solution.into() }
    }

    /// None if the soil's flow is associated anyway.
    fn associated_fs(&self, realisation: &Realisation) -> Option<f64> {
        self.parts.iter().find(|part| part.dilates_less())?;
        let parts: Vec<SliceMaterial> = self.parts.iter().map(SliceMaterial::associated).collect();
        Some(self.analysis.solve(&SliceSoil { parts: &parts, ..self.soil(realisation) }).ok()?.fs)
    }

    fn soil<'a>(&'a self, realisation: &'a Realisation) -> SliceSoil<'a> {
        SliceSoil::new(&self.parts, realisation, &self.section.slope)
    }

    /// A value for each cell, from what a slice would find at its centre.
    fn at_centres(cells: &Mesh, value: impl Fn(&Segment) -> f64) -> Vec<f32> {
        (0..cells.elements.len()).map(|cell| value(&probe(cells, cell)) as f32).collect()
    }
}

impl StabilityMethod for Slices {
    fn cells(&self, material: usize) -> Option<Cells> {
        self.parts[material].places.cells()
    }

    fn solve(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        Ok(self.solution(realisation).map_or(Finding::NONE, Finding::from))
    }

    fn differentiate(&self, realisation: &Realisation) -> Result<Finding, Problem> {
        Ok(self
            .solution(realisation)
            .map_or(Finding::NONE, |solution| self.with_gradient(realisation, solution)))
    }

    fn analyse(&self, realisation: &Realisation) -> Result<Analysed, Problem> {
        Ok(self.in_full(realisation, self.solution(realisation)?))
    }

    fn soil_view(&self) -> Option<&dyn SoilView> {
        Some(self)
    }
}

impl MethodNotes for Slices {
    fn warnings(&self) -> Vec<Note> {
        let by_davis =
            self.parts.iter().any(SliceMaterial::dilates_less).then(|| Note::assumption(BY_DAVIS));
        warnings::of_settings(self.settings()).into_iter().chain(by_davis).collect()
    }
}

impl SoilView for Slices {
    fn water(&self) -> Option<&Water> {
        self.section.slope.conditions.water.as_ref()
    }

    fn picture_cells(&self) -> Result<Arc<Mesh>, Error> {
        let slope = &self.section.slope;
        let mesh = Mesh::new(slope, Mesh::default_size(slope));
        mesh.map(Arc::new)
            .map_err(|error| Error::bad_input(format!("cannot draw this slope: {error}")))
    }

    fn field_cells(&self) -> Arc<Mesh> {
        let of_material = |(number, material)| {
            let part: &SliceMaterial = &self.parts[number];
            let rectangles = part.places.rectangles(&self.section.slope, number, material);
            rectangles.into_iter().map(move |corners| (std::array::from_fn(|k| corners[k]), number))
        };
        Arc::new(Mesh::of_loose_cells(
            self.section.materials.iter().enumerate().flat_map(of_material),
        ))
    }

    fn acting(&self, cells: &Mesh, realisation: &Realisation, property: Property) -> Vec<f32> {
        let soil = self.soil(realisation);
        Self::at_centres(cells, |probe| {
            let model = &self.parts[probe.material].model;
            let [point, _] = probe.ends;
            let own = model.acting(property, point[1], soil.drawn(probe));
            if property != Property::Cohesion || model.strength_model != StrengthModel::Consolidated
            {
                return own;
            }
            let conditions = &self.section.slope.conditions;
            let load = soil
                .external
                .as_deref()
                .unwrap_or(&conditions.external)
                .consolidated_surcharge(point[0]);
            let stress = Overburden::new(&self.section.slope, point).effective(
                &soil,
                soil.water.or(conditions.water.as_ref()),
                probe,
                load,
            );
            own + model.consolidated_strength(stress, soil.drawn(probe))
        })
    }

    fn drawn(&self, cells: &Mesh, realisation: &Realisation, property: Property) -> Vec<f32> {
        let soil = self.soil(realisation);
        Self::at_centres(cells, |probe| soil.drawn(probe)(property).unwrap_or(0.0))
    }

    fn spread(&self, cells: &Mesh, property: Property, rates: &[f64], gradient: &mut Gradient) {
        for (cell, (&rate, &material)) in rates.iter().zip(&cells.materials).enumerate() {
            if let Some(list) = gradient.materials[material].list_mut(property) {
                self.parts[material].places.spread(list, &probe(cells, cell), property, rate);
            }
        }
    }
}

/// A cell's centre. It is no slice of a given surface, so a field along such slices reads as its mean.
fn probe(cells: &Mesh, cell: usize) -> Segment {
    Segment { slice: usize::MAX, material: cells.materials[cell], ends: [cells.centre(cell); 2] }
}

/// A copy of the section in which no soil dilates less than its friction.
fn associated(section: &SlopeCase) -> SlopeCase {
    let mut section = section.clone();
    section.materials.iter_mut().for_each(|material| material.model.tan_dilation = None);
    section
}

impl From<Solution> for Finding {
    fn from(solution: Solution) -> Self {
        Self {
            fs: solution.fs,
            fs_lower: f64::NAN,
            status: if solution.by_bishop_instead {
                Status::NotConverged
            } else {
                Status::Converged
            },
            iterations: solution.surfaces,
            slip: Some(solution.slip),
            material_shares: solution.material_shares,
            supports: solution.supports,
            mechanism: None,
            solid: None,
            gradient: None,
            flow: None,
        }
    }
}

fn at_the_surface(cause: impl std::fmt::Display) -> Problem {
    Problem::new(&["analysis", "surface"], cause)
}

/// The surface as `analysis.surface` would give it.
fn as_typed(surface: &Surface) -> Value {
    match surface {
        Surface::Circle { centre, radius, span, floor } => {
            let mut typed = json!({ "circle": { "centre": centre, "radius": radius } });
            if span.iter().all(|x| x.is_finite()) {
                typed["circle"]["x"] = json!(span);
            }
            if floor.is_some() {
                typed["follow_base"] = true.into();
            }
            typed
        }
        Surface::Polyline(line) => json!({ "polyline": line.points() }),
    }
}
