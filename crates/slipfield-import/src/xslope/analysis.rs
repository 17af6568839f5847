//! The method and the search. xslope's circles only start its search, so the study needs none.

use serde_json::{Value, json};
use slipfield_slope::Point;

use super::book::Book;
use super::geometry::Geometry;
use super::materials::{PorePressure, Soils};
use super::options::Options;
use crate::findings::Findings;

const METHODS: [&str; 8] = ["oms", "janbu", "bishop", "corps", "lowe", "spencer", "mprice", "all"];
/// The first row of data on the sheets `circles` and `non-circ`.
const FIRST_ROW: usize = 3;
/// The search's limits stand in column K of `circles`, from these rows down.
const LIMITS: usize = 10;
const ENTRY_ROW: usize = 8;
const EXIT_ROW: usize = 10;
const CENTRE_BOX_ROW: usize = 12;
const TANGENT_ROW: usize = 16;
const MINIMUM_DEPTH_ROW: usize = 17;

const NEGATIVE_FRICTION: &str = "where pore pressure lifts a slice, xslope's ordinary method counts negative friction and slipfield's counts none, which gives a higher FS";

pub fn read(
    book: Book,
    options: &Options,
    geometry: &Geometry,
    soils: &Soils,
    findings: &mut Findings,
) -> Result<Value, String> {
    let method = method(options, soils, findings)?;
    let family = options.surface_family.choice(&[
        "circular",
        "non-circular",
        "noncircular",
        "non_circular",
    ])?;
    let is_circular = !has_polyline(book) || (has_circles(book) && !family.starts_with("non"));
    let surface = if is_circular {
        circular(book, geometry, findings)?
    } else {
        non_circular(book, findings)?
    };
    let mut analysis = json!({ "method": method, "surface": surface });
    if let Some(slices) = options.slices.number()? {
        analysis["slices"] = (slices as i64).into();
    }
    if let Some([depth]) = limits(book, MINIMUM_DEPTH_ROW)?.filter(|[depth]| *depth > 0.0) {
        analysis["minimum_depth"] = depth.into();
    }
    Ok(analysis)
}

/// Whether the workbook was set up for slices. If not, xslope can only use finite elements on it.
pub fn is_for_slices(book: Book) -> bool {
    has_circles(book) || has_polyline(book)
}

fn method(
    options: &Options,
    soils: &Soils,
    findings: &mut Findings,
) -> Result<&'static str, String> {
    Ok(match options.method.choice(&METHODS)? {
        "oms" => {
            if soils
                .values()
                .any(|soil| soil.has_friction && soil.pore_pressure != PorePressure::None)
            {
                findings.lose(&options.method.place(), NEGATIVE_FRICTION);
            }
            "ordinary"
        }
        "janbu" => "janbu-corrected",
        "bishop" => "bishop",
        "mprice" => "morgenstern-price",
        other @ ("corps" | "lowe") => {
            findings.lose(
                &options.method.place(),
                format!("the method \"{other}\" is replaced by Spencer's"),
            );
            "spencer"
        }
        _ => "spencer",
    })
}

fn has_circles(book: Book) -> bool {
    let sheet = book.sheet("circles");
    sheet.down(1, FIRST_ROW).any(|x| !x.is_blank() && !sheet.at(2, x.row).is_blank())
}

fn has_polyline(book: Book) -> bool {
    book.sheet("non-circ").down(0, FIRST_ROW).any(|x| !x.is_blank())
}

/// One of the search's limits. It counts in xslope only if all its cells are filled.
fn limits<const N: usize>(book: Book, first_row: usize) -> Result<Option<[f64; N]>, String> {
    if book.version < 19 {
        return Ok(None);
    }
    let mut values = Vec::new();
    for row in first_row..first_row + N {
        values.extend(book.sheet("circles").at(LIMITS, row).number()?);
    }
    Ok(values.try_into().ok())
}

fn circular(book: Book, geometry: &Geometry, findings: &mut Findings) -> Result<Value, String> {
    let place = |row: usize| book.sheet("circles").at(LIMITS, row).place();
    let mut surface = json!({ "search": "circular" });
    for (key, row) in [("entry", ENTRY_ROW), ("exit", EXIT_ROW)] {
        if let Some(range) = limits::<2>(book, row)? {
            surface[key] = json!(range);
        }
    }
    if limits::<4>(book, CENTRE_BOX_ROW)?.is_some() {
        findings
            .lose(&place(CENTRE_BOX_ROW), "the box that confines the circles' centres is left out");
    }
    let binds = |[level]: [f64; 1]| geometry.base < level && level < geometry.ground.y_range()[1];
    if limits(book, TANGENT_ROW)?.is_some_and(binds) {
        findings.lose(&place(TANGENT_ROW), "the limit on the circles' depth is left out");
    }
    Ok(surface)
}

fn non_circular(book: Book, findings: &mut Findings) -> Result<Value, String> {
    let sheet = book.sheet("non-circ");
    let mut points: Vec<Point> = Vec::new();
    let mut fixed = Vec::new();
    let xs: Vec<_> = sheet.down(0, FIRST_ROW).filter(|x| !x.is_blank()).collect();
    for (index, x) in xs.iter().enumerate() {
        let y = sheet.at(1, x.row);
        points.push([x.or_zero()?, y.number()?.ok_or_else(|| y.error("give this point's y"))?]);
        let movement = sheet.at(2, x.row);
        let word = movement.choice(&["free", "horiz", "fixed"])?;
        // Left blank, an end moves and any other point does not.
        let is_end = index == 0 || index == xs.len() - 1;
        if word == "fixed" || (word.is_empty() && !is_end) {
            fixed.push(movement.place());
        }
    }
    let given = json!({ "polyline": points });
    if fixed.len() == points.len() {
        return Ok(given);
    }
    if !fixed.is_empty() {
        findings.lose(&fixed.join(", "), "the search is not held to the fixed points");
    }
    findings.note(
        &sheet.at(0, FIRST_ROW).place(),
        format!("the search does not start from this surface; to analyse it as typed, set analysis.surface to {given}"),
    );
    Ok(json!({ "search": "non-circular" }))
}
