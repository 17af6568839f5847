//! The columns of the sheet `mat` that a flow needs.

use serde_json::json;

use super::materials::Soil;
use crate::findings::Findings;

/// Mualem's exponent, which a study cannot change.
const PORE_CONNECTIVITY: f64 = 0.5;

impl Soil<'_> {
    /// Reads the soil's hydraulic properties. With no exit face, xslope keeps a soil saturated in a
    /// steady flow unless it is given a curve.
    pub fn read_hydraulics(
        &mut self,
        has_exit_face: bool,
        is_transient: bool,
        findings: &mut Findings,
    ) -> Result<(), String> {
        let Self { keys, row, .. } = self;
        let positive = |heading: &str| {
            let cell = row.cell(heading);
            cell.number()?
                .filter(|&value| value > 0.0)
                .ok_or_else(|| cell.error(format!("seepage needs a positive {heading}")))
        };
        let along = positive("k1")?;
        let across = positive("k2")?;
        let angle = row.cell("alpha").or_zero()?;
        keys["permeability"] = along.into();
        if across != along {
            keys["permeability_ratio"] = (across / along).into();
        }
        if across != along && angle != 0.0 {
            keys["bedding_angle"] = angle.into();
        }
        // Before version 14 these were vga and vgn, and n was Poisson's ratio.
        let parameter =
            |old: &str, new: &str| positive(if row.cell(old).is_blank() { new } else { old });
        let width = Some(-row.cell("h0").or_zero()?).filter(|&width| width > 0.0);
        let least = row.cell("kr0").number()?.filter(|&least| least > 0.0);
        let mut retention = match row.cell("unsat").choice(&["lf", "vg", "gard"])? {
            "vg" => {
                json!({ "model": "van-genuchten", "alpha": parameter("vga", "a")?, "n": parameter("vgn", "n")? })
            }
            "gard" => {
                json!({ "model": "gardner", "alpha": positive("a")?, "n": positive("n")?, "width": width })
            }
            _ if !has_exit_face && !is_transient && width.or(least).is_none() => {
                json!({ "model": "linear", "minimum": 1 })
            }
            _ => json!({ "model": "linear", "width": width, "minimum": least }),
        };
        if retention["model"] == "van-genuchten"
            && row.cell("l").number()?.is_some_and(|own| own != PORE_CONNECTIVITY)
        {
            findings.lose(
                &row.cell("l").place(),
                "this exponent is left out, and Mualem's 0.5 stands for it",
            );
        }
        if let Some(members) = retention.as_object_mut() {
            members.retain(|_, value| !value.is_null());
        }
        keys["retention"] = retention;
        if is_transient {
            keys["drainable_porosity"] = positive("Sy")?.into();
            keys["specific_storage"] = row.cell("Ss").or_zero()?.into();
        }
        Ok(())
    }
}
