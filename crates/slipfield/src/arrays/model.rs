//! One point of a study, set up once for any number of batches.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use ndarray::{Array1, Array2, ArrayView1, Axis, arr2};
use slipfield_field::Inputs;
use slipfield_mesh::Mesh;
use slipfield_methods::{self as methods, MeshCache, StabilityMethod};
use slipfield_model::{Classifier, Sampler, cross_checks, sides, warnings};
use slipfield_notes::{Code, Error, Noted, noted};
use slipfield_reliability::{Ended, Indices, MonteCarlo, Sampling, Workers};
use slipfield_run::{Progress, Tally, estimators, threads};
use slipfield_slope::Property;
use slipfield_study::{Case, Problem, SlopeCase};

use super::batch::{Batch, Row, Rows};
use super::soils::{GivenSoils, Soils};
use super::solved::{SolveOptions, Solved, check_size};
use super::values::Values;
use crate::Study;

/// How a [`Model`] is set up.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct ModelOptions {
    /// The point of the sweep. Default 0.
    pub point: usize,
    /// Default: `SLURM_CPUS_PER_TASK` if it is set, and otherwise every core.
    pub threads: Option<NonZeroUsize>,
}

/// A study's slope, meshed and factorised, for soils or standard normals that the caller brings.
/// Threads may share one.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use slipfield::ndarray::Array2;
/// use slipfield::{Model, ModelOptions, Soils, SolveOptions, Study};
///
/// # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../configs/two-layer.json");
/// let study = Study::from_file(path, &["analysis.element_size=3"])?;
/// let model = Model::new(&study, &ModelOptions::default())?;
/// let cohesion = Array2::from_shape_fn((2, model.areas()?.len()), |(row, _)| [100.0, 200.0][row]);
/// let mut soils = Soils::default();
/// soils.cohesion = Some((&cohesion).into());
/// let solved = model.solve(&soils, &SolveOptions::default(), |_| ControlFlow::Continue(()))?;
/// let fs = solved.continue_value().expect("it was not stopped").fs;
/// assert!((fs[1] / fs[0] - 2.0f64).abs() < 0.01);
/// # Ok::<(), slipfield::Error>(())
/// ```
pub struct Model {
    case: Case,
    threads: Option<NonZeroUsize>,
    /// It is written only to learn to screen, when that is first asked for.
    method: RwLock<Box<dyn StabilityMethod>>,
    has_learnt_to_screen: OnceLock<Result<(), Problem>>,
    sampler: Sampler,
    mesh: Option<Arc<Mesh>>,
    warnings: Vec<String>,
    warning_codes: Vec<Code>,
    assumptions: Vec<String>,
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Model").finish_non_exhaustive()
    }
}

noted!(Model);

impl Model {
    /// Meshes the slope, sets up its fields and solves its mean soil.
    pub fn new(study: &Study, options: &ModelOptions) -> Result<Self, Error> {
        let case = &sides::settled(study.0.case(options.point)?);
        case.refuse_a_solid("a Model of arrays")?;
        let located = |problem| case.error(problem);
        threads::workers(options.threads)?.install(|| {
            let mut method = methods::build(case, &mut MeshCache::default())?;
            let sampler = Sampler::for_method(case, &*method, Inputs::Normals)?;
            sampler.prepare(&mut *method, false).map_err(located)?;
            let notes =
                [warnings::of_random_case(case, &*method), cross_checks(case, &*method, None)?]
                    .concat();
            Ok(Self {
                case: case.clone(),
                threads: options.threads,
                mesh: method.mesh().cloned(),
                warnings: Vec::new(),
                warning_codes: Vec::new(),
                assumptions: Vec::new(),
                method: method.into(),
                has_learnt_to_screen: OnceLock::new(),
                sampler,
            }
            .noting(notes))
        })
    }

    /// What an engineer should know of this study before trusting any result.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The kind of each of the `warnings`.
    pub fn warning_codes(&self) -> &[Code] {
        &self.warning_codes
    }

    /// The modelling defaults that act in this study.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// The number of standard normals in a realisation.
    pub fn dimension(&self) -> usize {
        self.sampler.dimension()
    }

    /// The name of each material, in the order of the numbers that [`Self::materials`] gives.
    pub fn material_names(&self) -> Vec<String> {
        self.case.material_names()
    }

    /// The coordinates of the mesh, as (nodes, 2). It and the next four need finite elements.
    pub fn nodes(&self) -> Result<Array2<f64>, Error> {
        Ok(arr2(&self.meshed()?.1.nodes))
    }

    /// (elements, 8): four corners anticlockwise, then the mid-side nodes.
    pub fn elements(&self) -> Result<Array2<u32>, Error> {
        Ok(arr2(&self.meshed()?.1.elements))
    }

    /// Each element's centre of area, as (elements, 2).
    pub fn centroids(&self) -> Result<Array2<f64>, Error> {
        let mesh = self.meshed()?.1;
        Ok(arr2(
            &(0..mesh.elements.len()).map(|element| mesh.centroid(element)).collect::<Vec<_>>(),
        ))
    }

    /// Each element's area.
    pub fn areas(&self) -> Result<Array1<f64>, Error> {
        let mesh = self.meshed()?.1;
        Ok((0..mesh.elements.len()).map(|element| mesh.area(element)).collect())
    }

    /// Each element's material.
    pub fn materials(&self) -> Result<Array1<usize>, Error> {
        Ok(self.meshed()?.1.materials.clone().into())
    }

    /// The normals of these realisations of [`run`](crate::run). For a method that draws none, they are
    /// those of Monte Carlo with its seed. Importance sampling is refused, since its draws follow its pilot.
    pub fn normals(&self, realisations: &[u64]) -> Result<Array2<f32>, Error> {
        check_size(realisations.len(), self.dimension())?;
        let weighted = || {
            Error::bad_input(
                "a run by importance sampling shifts its normals as its pilot finds best, so these would be other realisations than the run's. Use `replay` for one of the run's, or set reliability.method to \"monte-carlo\" for plain ones",
            )
        };
        let own = estimators::of(&self.case)
            .sample()
            .map(|sample| sample.sampling(None).ok_or_else(weighted))
            .transpose()?;
        let sampling = own.unwrap_or(Sampling::Independent { seed: self.case.reliability.seed });
        if let Sampling::LatinHypercube { size, .. } = sampling
            && let Some(index) = realisations.iter().find(|&&index| index >= size)
        {
            return Err(Error::bad_input(format!(
                "there is no realisation {index} in a Latin hypercube of {size}"
            )));
        }
        let mut all = Array2::zeros((realisations.len(), self.dimension()));
        let mut one = vec![0.0; self.dimension()];
        for (mut row, &index) in all.axis_iter_mut(Axis(0)).zip(realisations) {
            sampling.fill(self.sampler.inputs(), index, &mut one);
            row.assign(&ArrayView1::from(&one));
        }
        Ok(all)
    }

    /// The soil that each row of `normals` gives, by the names of [`Soils`]: the cohesion, and whatever
    /// else is random.
    pub fn soil<'a>(
        &self,
        normals: impl Into<Values<'a>>,
    ) -> Result<BTreeMap<&'static str, Array2<f32>>, Error> {
        let (section, mesh) = self.meshed()?;
        let normals = normals.into();
        let properties = random_properties(section);
        let count = normals.shape().0;
        let rows = self.rows_of(&normals)?;
        check_size(count, properties.len() * mesh.elements.len())?;
        rows.check_values()?;
        let mut arrays = vec![Array2::zeros((count, mesh.elements.len())); properties.len()];
        let method = self.method.read().unwrap_or_else(PoisonError::into_inner);
        let mut inputs = Vec::new();
        let mut scratch = Vec::new();
        let mut realisation = self.sampler.blank();
        for row in 0..count {
            normals.read(row, &mut inputs);
            self.sampler.fill(&inputs, &mut scratch, &mut realisation);
            for (array, &property) in arrays.iter_mut().zip(&properties) {
                let values =
                    method.soil_view().map(|view| view.acting(mesh, &realisation, property));
                values
                    .into_iter()
                    .for_each(|values| array.row_mut(row).assign(&ArrayView1::from(&values)));
            }
        }
        Ok(properties.into_iter().map(Property::key).zip(arrays).collect())
    }

    /// Solves a soil for each row, with no model factor. `watch` is called several times a second;
    /// if it breaks, so does this.
    pub fn solve(
        &self,
        soils: &Soils,
        options: &SolveOptions,
        watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<ControlFlow<(), Solved>, Error> {
        let (section, mesh) = self.meshed()?;
        self.solve_rows(
            &Rows::Soils(GivenSoils::new(soils, &self.case, section, mesh)?),
            options,
            watch,
        )
    }

    /// Solves the soil that each row of standard `normals` gives, by any stability method and
    /// with any model factor. For the normals of a run, it gives that run's bits.
    pub fn evaluate<'a>(
        &self,
        normals: impl Into<Values<'a>>,
        options: &SolveOptions,
        watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<ControlFlow<(), Solved>, Error> {
        let normals = normals.into();
        self.solve_rows(&self.rows_of(&normals)?, options, watch)
    }

    /// The FS alone of [`Self::evaluate`].
    pub fn factor_of_safety<'a>(
        &self,
        normals: impl Into<Values<'a>>,
    ) -> Result<Array1<f64>, Error> {
        let solved =
            self.evaluate(normals, &SolveOptions::default(), |_| ControlFlow::Continue(()))?;
        Ok(solved.continue_value().unwrap_or_default().fs)
    }

    fn meshed(&self) -> Result<(&SlopeCase, &Mesh), Error> {
        let cause =
            "this needs finite elements; set analysis.method to \"fem\", or give the model normals";
        self.case.section().zip(self.mesh.as_deref()).ok_or_else(|| Error::bad_input(cause))
    }

    fn rows_of<'a>(&'a self, normals: &'a Values) -> Result<Rows<'a>, Error> {
        normals.check_width("normals", self.dimension(), "standard normal")?;
        Ok(Rows::Normals(normals.reborrowed(), &self.sampler))
    }

    fn learn_to_screen(&self, limit: f64, workers: &Workers) -> Result<(), Error> {
        // A screened realisation counts as safe.
        if !(1.0..f64::INFINITY).contains(&limit) {
            return Err(Error::bad_input(format!(
                "the FS to screen above is {limit}, but must be finite and at least 1"
            )));
        }
        let learn = || {
            let mut method = self.method.write().unwrap_or_else(PoisonError::into_inner);
            self.sampler.prepare(&mut **method, true)
        };
        let learnt = self.has_learnt_to_screen.get_or_init(|| workers.install(learn));
        Ok(learnt.clone().map_err(|problem| self.case.error(problem))?)
    }

    fn solve_rows(
        &self,
        rows: &Rows,
        &options: &SolveOptions,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<ControlFlow<(), Solved>, Error> {
        let count = rows.count();
        let elements = self.mesh.as_ref().map_or(0, |mesh| mesh.elements.len());
        let gradients = if options.gradient { rows.gradient_shapes(elements) } else { Vec::new() };
        let mechanisms = options
            .mechanisms
            .then(|| self.meshed().map(|(_, mesh)| [mesh.nodes.len(), elements]))
            .transpose()?;
        let widths = gradients
            .iter()
            .map(|shape| shape.1)
            .chain(mechanisms.map(|[nodes, elements]| 2 * nodes + elements));
        check_size(count, widths.sum())?;
        rows.check_values()?;
        // Threads are started for each call, since those of a pool that was kept would not survive a fork.
        let workers = threads::workers(self.threads)?;
        options.screen_above.map(|limit| self.learn_to_screen(limit, &workers)).transpose()?;

        let method = self.method.read().unwrap_or_else(PoisonError::into_inner);
        let batch =
            Batch { method: &**method, classifier: Classifier::new(&self.case), rows, options };
        let plan = MonteCarlo {
            sampling: Sampling::Independent { seed: 0 },
            indices: Indices::consecutive(0..count as u64),
            safe_above: None,
        };
        let mut solved = Solved::blank(count, &gradients, mechanisms);
        let mut tally = Tally::new(&self.case, None);
        let ended = plan.run(&batch, &workers, |found| {
            for Row { outcome, gradients: rates, mechanism } in found {
                let row = tally.outcomes() as usize;
                tally.add(&outcome);
                solved.set_outcome(row, &outcome);
                gradients
                    .iter()
                    .zip(&rates)
                    .for_each(|((name, _), rates)| solved.set_gradient(row, name, rates));
                mechanism.iter().for_each(|found| {
                    solved.set_mechanism(row, &found.velocity, &found.dissipation)
                });
            }
            watch(Progress::new(tally.outcomes(), count as u64, 0))
        });
        solved.note(tally.of_batch());
        Ok(if ended == Ended::Finished {
            ControlFlow::Continue(solved)
        } else {
            ControlFlow::Break(())
        })
    }
}

/// As they act. Friction is given by its tangent if any material gives it so, since an angle would round it.
fn random_properties(section: &SlopeCase) -> Vec<Property> {
    let varies =
        |property| section.materials.iter().any(|material| material.varying.contains(&property));
    let by_tangent = varies(Property::TanFriction)
        || section
            .materials
            .iter()
            .any(|material| material.model.mean(Property::TanFriction) > 0.0);
    let has_random_friction = varies(Property::FrictionAngle) || varies(Property::TanFriction);
    let is_given = |&property: &Property| match property {
        Property::Cohesion => true,
        Property::FrictionAngle => has_random_friction && !by_tangent,
        Property::TanFriction => has_random_friction && by_tangent,
        Property::UnitWeight | Property::Ru => varies(property),
        Property::Permeability => varies(property) && section.slope.conditions.seepage.is_some(),
        // These are in the cohesion as it acts.
        Property::CohesionGradient
        | Property::StrengthRatio
        | Property::Ocr
        | Property::Pop
        | Property::OcrExponent
        | Property::MinimumStrength => false,
        _ => varies(property),
    };
    Property::ALL.into_iter().filter(is_given).collect()
}
