//! How likely each level of a swept value is.

use slipfield_field::Distribution;
use slipfield_reliability::probability_of;

use crate::Problem;
use crate::reading::edit;
use crate::spec::{HazardSpec, Quantity, Spec};

/// The worst level of a swept value in some period.
#[derive(Debug, Clone)]
pub struct Hazard {
    /// The swept path, as the sweep's parameters spell it.
    pub path: String,
    law: Law,
}

#[derive(Debug, Clone)]
enum Law {
    Distribution(Distribution),
    /// Rising values, each with a lower probability of being passed than the last, or the same.
    Table(Vec<[f64; 2]>),
}

impl Hazard {
    /// The level with the same probability below it as a standard normal z. Under a table it is the
    /// first value, and over it the last stretch goes on.
    pub fn level_at(&self, z: f64) -> f64 {
        let rows = match &self.law {
            Law::Distribution(distribution) => return distribution.value_at(z),
            Law::Table(rows) => rows,
        };
        let chance = probability_of(z);
        let next = rows.partition_point(|row| row[1] > chance).min(rows.len() - 1);
        let Some(before) = next.checked_sub(1) else { return rows[0][0] };
        let [from, more] = rows[before];
        let [to, less] = rows[next];
        let share = if less > 0.0 {
            (more / chance).ln() / (more / less).ln()
        } else {
            1.0 - chance / more
        };
        from + share * (to - from)
    }

    /// Whether that level is past either end of a table.
    pub fn is_assumed_at(&self, z: f64) -> bool {
        matches!(&self.law, Law::Table(rows) if !(rows[rows.len() - 1][1]..=rows[0][1]).contains(&probability_of(z)))
    }
}

pub fn resolve(spec: &Spec) -> Result<Option<Hazard>, Problem> {
    let Some(typed) = &spec.hazard else { return Ok(None) };
    let law = law(typed).map_err(|problem| problem.under(&["hazard"]))?;
    Ok(Some(Hazard { path: edit::split_path(&spec.to_value(), &typed.path).join("."), law }))
}

fn law(typed: &HazardSpec) -> Result<Law, Problem> {
    match (&typed.distribution, &typed.exceedance) {
        (Some(random), None) => {
            let resolved = Quantity::Random(random.clone()).resolve();
            let variable = resolved.map_err(|problem| problem.under(&["distribution"]))?.variable;
            let variable =
                variable.ok_or_else(|| Problem::new(&["distribution"], "this has no spread"))?;
            Ok(Law::Distribution(variable.distribution))
        }
        (None, Some(rows)) => {
            table(rows.clone()).map_err(|cause| Problem::new(&["exceedance"], cause))
        }
        _ => Err(Problem::new(&[], "give one of \"distribution\" and \"exceedance\"")),
    }
}

fn table(mut rows: Vec<[f64; 2]>) -> Result<Law, String> {
    if let Some([value, chance]) = rows.iter().find(|row| !(0.0..=1.0).contains(&row[1])) {
        return Err(format!(
            "{value} has a probability of {chance}, which must be from 0 to 1; for a return period T give 1 / T"
        ));
    }
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]).then(b[1].total_cmp(&a[1])));
    if let Some(pair) = rows.windows(2).find(|pair| pair[1][1] > pair[0][1]) {
        return Err(format!(
            "{} is likelier to be passed than {}; give the probability of each value or more",
            pair[1][0], pair[0][0]
        ));
    }
    match rows[..] {
        [.., [_, more], [_, less]] if rows[0][1] > 0.0 && (less < more || less == 0.0) => {
            Ok(Law::Table(rows))
        }
        _ => Err("the probability must fall from the last row but one to the last".into()),
    }
}
