//! Each random value of a case, as it was understood.

use serde::Serialize;
use slipfield_field::CorrelationModel;
use slipfield_study::{Case, Family, Material, Subject, Uncertain, keyword};

/// One random value.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct RandomValue {
    /// Its name in results, such as `clay.cohesion`.
    pub name: String,
    /// The kind of distribution, as a study spells it.
    pub distribution: String,
    /// Its mean at a point.
    pub mean: f64,
    /// Its standard deviation at a point.
    pub sd: f64,
    /// The mean of its logarithm, if it is lognormal.
    pub log_mean: Option<f64>,
    /// The standard deviation of its logarithm.
    pub log_sd: Option<f64>,
    /// The horizontal and vertical scales of fluctuation of its field.
    pub theta: Option<[f64; 2]>,
    /// In three dimensions, the scale of fluctuation along z.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theta_along: Option<f64>,
    /// The field's correlation, as a formula.
    pub correlation: Option<String>,
    /// How many observations condition it, once close ones have been averaged.
    pub observations: usize,
}

pub fn of(case: &Case) -> Vec<RandomValue> {
    let mut values: Vec<RandomValue> = match &case.subject {
        Subject::Slope(section) => section
            .materials
            .iter()
            .flat_map(|material| of_material(material, case.extrusion().is_some()))
            .collect(),
        Subject::Formula(formula) => formula
            .variables
            .iter()
            .filter_map(|(name, value)| describe(name.clone(), value))
            .collect(),
    };
    let levels = case.section().into_iter().flat_map(|section| &section.groundwater.random);
    values.extend(levels.filter_map(|level| describe(level.name.clone(), &level.value)));
    let magnitudes = case.section().into_iter().flat_map(|section| &section.magnitudes);
    values.extend(magnitudes.filter_map(|own| describe(own.name.clone(), &own.value)));
    values.extend(describe("model_factor".into(), &case.reliability.model_factor));
    values
}

fn of_material(material: &Material, is_solid: bool) -> impl Iterator<Item = RandomValue> {
    let field = material.set.field.as_ref();
    let correlation = field.map(|field| field.correlation);
    let theta_along = field.filter(|_| is_solid).map(|field| field.theta_along);
    let observations = material.observations();
    let members = material.random.iter().filter_map(|(property, value)| {
        describe(format!("{}.{}", material.name, property.key()), value)
    });
    let shared = material.shared_errors.iter().filter_map(|error| {
        let family = Some(if error.is_factor { Family::Lognormal } else { Family::Normal });
        let value =
            Uncertain { mean: error.variable.mean, family, variable: Some(error.variable.clone()) };
        describe(format!("{}.{}", material.name, error.name()), &value)
    });
    let members = members.enumerate().map(move |(member, value)| RandomValue {
        theta: correlation.map(|correlation| correlation.scale_of_fluctuation),
        correlation: correlation.map(|correlation| {
            formula(correlation.model, correlation.scale_of_fluctuation, theta_along)
        }),
        theta_along,
        observations: observations.iter().filter(|observation| observation.field == member).count(),
        ..value
    });
    members.chain(shared)
}

/// None if it does not vary.
fn describe(name: String, value: &Uncertain) -> Option<RandomValue> {
    let variable = value.variable.as_ref()?;
    let logs = variable.distribution.log_parameters();
    Some(RandomValue {
        name,
        distribution: keyword(value.family?),
        mean: variable.mean,
        sd: variable.sd,
        log_mean: logs.map(|[mean, _]| mean),
        log_sd: logs.map(|[_, sd]| sd),
        theta: None,
        theta_along: None,
        correlation: None,
        observations: 0,
    })
}

fn formula(model: CorrelationModel, in_plane: [f64; 2], along: Option<f64>) -> String {
    let thetas: Vec<f64> =
        in_plane.into_iter().chain(along).map(|theta| (theta * 1e6).round() / 1e6).collect();
    let terms = || thetas.iter().zip(["dx", "dy", "dz"]);
    let squares =
        terms().map(|(theta, lag)| format!("({lag} / {theta})^2")).collect::<Vec<_>>().join(" + ");
    match model {
        CorrelationModel::Markov if thetas.iter().all(|&theta| theta == thetas[0]) => {
            format!("exp(-2 tau / {})", thetas[0])
        }
        CorrelationModel::Markov => format!("exp(-2 sqrt({squares}))"),
        CorrelationModel::MarkovSeparable => format!(
            "exp(-{})",
            terms()
                .map(|(theta, lag)| format!("2 |{lag}| / {theta}"))
                .collect::<Vec<_>>()
                .join(" - ")
        ),
        CorrelationModel::Gaussian => format!("exp(-pi ({squares}))"),
    }
}
