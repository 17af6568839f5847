//! Fits a material of a study to a table of measurements.

use std::path::Path;

use serde_json::{Value, json};
use slipfield_input::table::{NamedColumn, Table, Wanted};
use slipfield_input::{InputError, Ledger};
use slipfield_notes::{Code, Note, Noted};

use crate::findings::{Fit, Fitted};
use crate::material::{FittedProperty, NOTABLE, rounded};
use crate::picture::Picture;
use crate::positions::Region;
use crate::sample::Sample;
use crate::scatter::Scatter;
use crate::statistics::{
    Profile, SampleMoments, ScaleEstimate, SpatialFit, SpatialSample, fit_scale,
    rank_distributions, two_populations,
};
use crate::trend::Trend;
use crate::{FitOptions, correlogram, property, theta};

const FEWEST_VALUES: usize = 5;
const FEWEST_FOR_THETA: usize = 10;
/// The limits on the number of positions, and on the number of blocks of close readings, which
/// share most of their work.
const MOST_FOR_THETA: [usize; 2] = [20_000, 100_000];
/// The lengths of the short and the long block, in metres. The long block is insensitive to a wide
/// window's shape. The short one is tried if the long one leaves an end of the interval open.
const BLOCKS: [f64; 2] = [0.06, 0.1];
/// The widest window that the short block is trusted with, in blocks.
const WIDEST_WINDOW: f64 = 1.85;

const MOST_BIAS_COV: f64 = 1.0;

/// Fits one column of a file. If the table's `columns` are given, the `path` only names it in
/// errors. The caller turns the options' `material` into a `region`.
pub fn fit(
    path: &Path,
    columns: Option<Vec<NamedColumn>>,
    options: &FitOptions,
    region: Option<Region>,
) -> Result<Fit, InputError> {
    let refuse = |cause: String| {
        InputError::new(format!("{}, column \"{}\": {cause}", path.display(), options.column))
    };
    let mut warnings = Vec::new();
    let property = property::of_column(&options.column, options.property.as_deref(), &mut warnings)
        .map_err(InputError::new)?;
    let (sample, unused) = Ledger::around(|ledger| {
        let table = open(path, columns, options, ledger)?;
        let sample = Sample::read(&table, options, property, region, &mut warnings)?;
        // The user has named the columns to fit.
        table.excuse(|_, _| true);
        Ok::<_, InputError>(sample)
    })?;
    warnings.extend(unused.notes("the table", Code::ReadingsLeftOut));
    let Sample { values, skipped, mut profiles, metre, bias_cov } = sample;
    let SampleMoments { mean, sd, skew } = moments(&values).map_err(refuse)?;
    let bias_cov = options.bias_cov.or(bias_cov);
    if let Some(cov) = bias_cov.filter(|cov| !(0.0..=MOST_BIAS_COV).contains(cov)) {
        return Err(refuse(format!(
            "a shared error's COV must be from 0 to {MOST_BIAS_COV}, not {cov}"
        )));
    }
    let scatter = Scatter::new(&profiles);
    scatter.iter().for_each(|scatter| scatter.normalise(&mut profiles));
    let spatial = fit_in_space(&profiles, metre, &mut warnings).map_err(refuse)?;
    let spatial = spatial.as_ref();
    let trend = scatter.as_ref().and_then(|scatter| Trend::new(scatter, spatial));
    let count = values.len() as f64;
    let independent = spatial.map_or(count, |fit| fit.independent.clamp(count.min(30.0), count));
    if let Some([first, second]) = two_populations(&values, independent) {
        warnings.push(Code::PoorFit.warning(format!("The histogram suggests two populations, near {first:.3} and {second:.3}; if they are two soils, fit each apart.")));
    }

    let ranked = rank_distributions(&values);
    let distributions: Vec<Fitted> = ranked.iter().map(Fitted::new).collect();
    let mut material = json!({});
    let mut theta_sweep = Vec::new();
    if let Some(property) = property {
        let trend = trend.zip(scatter.as_ref());
        material = FittedProperty {
            property,
            values: &values,
            ranked: &distributions,
            trend,
            spatial,
            bias_cov,
        }
        .block(&mut warnings);
        let choice = theta::choose(spatial, metre);
        choice.theta.iter().for_each(|theta| material["field"] = json!({ "theta": theta }));
        warnings.extend(choice.warning);
        theta_sweep = choice.sweep;
    }
    let by_direction = |pick: fn(&ScaleEstimate) -> Option<f64>| match spatial.map(|fit| fit.scales)
    {
        Some([Some(across), Some(up)]) => json!([pick(&across), pick(&up)]),
        Some([Some(only), None] | [None, Some(only)]) => json!(pick(&only)),
        _ => Value::Null,
    };
    let has_positions = [&options.x, &options.y, &options.depth].iter().any(|name| name.is_some());
    Ok(Fit {
        count: values.len(),
        skipped,
        mean,
        sd,
        cov: sd / mean.abs(),
        skew,
        distributions,
        trend,
        theta: by_direction(|scale| scale.theta),
        theta_low: by_direction(|scale| scale.interval[0]),
        theta_high: by_direction(|scale| scale.interval[1]),
        theta_text: if has_positions { theta::describe(spatial) } else { Vec::new() },
        noise_share: spatial.map(|fit| fit.nugget),
        window: spatial.map(|fit| fit.window.width),
        material,
        theta_sweep,
        picture: Picture {
            column: options.column.clone(),
            values,
            ranked,
            profiles,
            spatial: spatial.copied(),
        },
        warnings: Vec::new(),
        warning_codes: Vec::new(),
        assumptions: Vec::new(),
    }
    .noting(warnings))
}

fn open(
    path: &Path,
    columns: Option<Vec<NamedColumn>>,
    options: &FitOptions,
    ledger: &Ledger,
) -> Result<Table, InputError> {
    if options.y.is_some() && options.depth.is_some() {
        return Err(InputError::new("give a column of elevations or one of depths, not both"));
    }
    let wanted = Wanted {
        key: &options.column,
        beside: &[],
        sheet: options.sheet.as_deref(),
        advice: "choose one with --sheet",
    };
    columns.map_or_else(
        || Table::read(path, wanted, ledger),
        |columns| Table::from_columns(path, columns, &options.column, ledger),
    )
}

fn moments(values: &[f64]) -> Result<SampleMoments, String> {
    if values.len() < FEWEST_VALUES {
        return Err(format!(
            "there are {} values, and a fit needs at least {FEWEST_VALUES}",
            values.len()
        ));
    }
    let moments = SampleMoments::new(values);
    if moments.sd.is_finite() && moments.sd > 1e-12 * moments.mean.abs() {
        Ok(moments)
    } else {
        Err("every value is the same, or too large to work with".into())
    }
}

/// The scales of fluctuation, with the nugget of single readings. `None` if there are too few
/// positions.
fn fit_in_space(
    profiles: &[Profile],
    metre: f64,
    warnings: &mut Vec<Note>,
) -> Result<Option<SpatialFit>, String> {
    let [fine, usual] = BLOCKS.map(|block| SpatialSample::new(profiles.into(), metre, block));
    let count = usual.count();
    let most = MOST_FOR_THETA[usize::from(usual.block().is_some())];
    if count > most {
        let what = usual.block().map_or("places", |_| "blocks of readings");
        return Err(format!(
            "there are {count} {what}, and the limit for estimating theta is {most}"
        ));
    } else if count < FEWEST_FOR_THETA {
        return Ok(None);
    }
    let coarse = fit_scale(&usual);
    let is_open = coarse.scales[1].is_some_and(|scale| scale.interval.contains(&None));
    let is_finer = |block: &f64| Some(*block) < usual.block() && fine.count() <= most;
    let closer = fine.block().filter(|block| is_open && is_finer(block)).and_then(|block| {
        Some(fit_scale(&fine)).filter(|fit| fit.widest_window <= WIDEST_WINDOW * block)
    });
    let unused = if closer.is_some() { fine.unused } else { usual.unused };
    warnings.extend((unused > 0).then(|| {
        Code::ReadingsLeftOut.warning(format!(
            "{unused} readings are far sparser than the rest, and are left out of theta."
        ))
    }));
    let mut fit = closer.unwrap_or(coarse);
    if usual.block().is_some() {
        fit.nugget = correlogram::noise_share(profiles, fit.gaussian_slope);
    }
    if fit.nugget > NOTABLE {
        warnings.push(Note::assumption(format!("About {:.0}% of the variance is noise between neighbouring readings. Theta allows for it, and so does conditioning, by the block's noise_share; the COV still includes it.", 100.0 * fit.nugget)));
    }
    let hidden = 1.0 - fit.covariance([0.0; 2]);
    if hidden > NOTABLE {
        warnings.push(Note::assumption(format!("The readings seem to be averages over about {}, as a cone's are, which hides {:.0}% of the variance. Theta and the block's sd are those at a point.", rounded((fit.window.width * 100.0).round() / 100.0), 100.0 * hidden)));
    }
    Ok(Some(fit))
}
