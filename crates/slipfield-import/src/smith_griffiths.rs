//! The data file of program 6.4 in Smith and Griffiths, "Programming the Finite Element Method", and
//! that of Griffiths' Slope64, which labels the same items and adds water and an earthquake.

use serde_json::{Map, Value, json};
use slipfield_slope::Point;

use crate::findings::Findings;
use crate::fortran::Numbers;
use crate::rounding::to_nine_decimals;

const MAX_ELEMENTS: usize = slipfield_mesh::MAX_ELEMENTS;
/// Slope64 has this tolerance built in.
const SLOPE64_TOLERANCE: f64 = 1e-4;

/// The book's mapped mesh: rows from the crest down, each from left to right.
struct Grid {
    lengths: [f64; 5],
    counts: [usize; 4],
}

impl Grid {
    fn columns(&self, row: usize) -> usize {
        self.counts[0] + if row < self.counts[2] { 0 } else { self.counts[1] }
    }

    fn corner(&self, column: usize, row: usize) -> Point {
        let [crest, run, apron, height, depth] = self.lengths;
        let [above, beyond, upper, lower] = self.counts.map(|count| count.max(1) as f64);
        let column = column as f64;
        let fall = (row as f64 / upper).min(1.0);
        let x = (crest + run * fall) * (column / above).min(1.0)
            + apron * (column - above).max(0.0) / beyond;
        [x, 0.0 - height * fall - depth * (row as f64 - upper).max(0.0) / lower]
            .map(to_nine_decimals)
    }
}

pub fn read(text: &str, findings: &mut Findings) -> Result<Value, String> {
    let mut numbers = Numbers::new(text);
    let mut lengths = [0.0; 5];
    let mut counts = [0; 4];
    for (length, name) in lengths.iter_mut().zip(["w1", "s1", "w2", "h1", "h2"]) {
        *length = numbers.within(name, 0.0..=1e9)?;
    }
    for (count, (name, least)) in
        counts.iter_mut().zip([("nx1", 1), ("nx2", 0), ("ny1", 1), ("ny2", 0)])
    {
        *count = numbers.count(name, [least, MAX_ELEMENTS])?;
    }
    let grid = Grid { lengths, counts };
    let [crest, run, apron, height, depth] = lengths;
    if depth > 0.0 && (counts[3] == 0 || (apron > 0.0 && counts[1] == 0)) {
        return Err("part of the foundation has no elements: h2 needs ny2, and w2 needs nx2".into());
    }
    let elements: usize = (0..counts[2] + counts[3]).map(|row| grid.columns(row)).sum();
    if elements > MAX_ELEMENTS {
        return Err(format!("the mesh has {elements} elements, and the limit is {MAX_ELEMENTS}"));
    }
    let soils = numbers.count("the number of soils", [1, 100])?;
    let mut materials = Map::new();
    for soil in 1..=soils {
        let keys = [
            "friction_angle",
            "cohesion",
            "dilation_angle",
            "unit_weight",
            "youngs_modulus",
            "poissons_ratio",
        ];
        let property = |key: &str| {
            Ok((key.to_string(), Value::from(numbers.real(&format!("the {key} of soil {soil}"))?)))
        };
        materials
            .insert(name(soil), keys.into_iter().map(property).collect::<Result<Value, String>>()?);
    }
    let row = |row: usize| {
        (0..grid.columns(row))
            .map(|_| if soils > 1 { numbers.count("an element's soil", [1, soils]) } else { Ok(1) })
            .collect()
    };
    let rows: Vec<Vec<usize>> =
        (0..counts[2] + counts[3]).map(row).collect::<Result<_, String>>()?;
    let width = crest + run + if depth > 0.0 { apron } else { 0.0 };
    let mut surface = vec![[0.0, 0.0], [crest, 0.0], [crest + run, -height], [width, -height]];
    surface.dedup();
    let size = (((crest + run / 2.0) * height + width * depth) / elements as f64).sqrt();
    let mut slope = json!({ "surface": surface, "base": -height - depth, "extend": false });
    add_soils(&mut slope, &grid, &rows, width);
    let mut analysis =
        json!({ "solver": "viscoplastic", "element_size": (size * 1e4).round() / 1e4 });
    if is_labelled(text) {
        slope64_ending(&mut numbers, &mut slope, &mut analysis, findings)?;
    } else {
        analysis["tolerance"] = numbers.real("tol")?.into();
        analysis["iteration_ceiling"] = numbers.count("limit", [1, 100_000])?.into();
        let factors = (0..numbers.count("the number of factors", [0, 200])?)
            .map(|_| numbers.real("a factor"));
        analysis["trial_factors"] = factors.collect::<Result<Value, _>>()?;
    }
    findings.notes.push(format!(
        "The mapped mesh of {elements} elements is not carried over; slipfield makes its own, with elements of the same mean area."
    ));
    if let Some(line) = numbers.line_of_next_number() {
        findings.lose(
            &format!("line {line}"),
            "the values after the last item are left out; the program reads none, so they may be another program's water or loads",
        );
    }
    Ok(json!({ "name": "", "slope": slope, "materials": materials, "analysis": analysis }))
}

/// Whether a text is Slope64's, which starts with a title and has a label before each item.
pub fn is_labelled(text: &str) -> bool {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.take(4).filter(|line| line.starts_with(['"', '\''])).count() >= 2
}

fn slope64_ending(
    numbers: &mut Numbers,
    slope: &mut Value,
    analysis: &mut Value,
    findings: &mut Findings,
) -> Result<(), String> {
    let kh = numbers.real("kh")?;
    if kh != 0.0 {
        slope["seismic"] = json!({ "kh": kh });
    }
    let count = numbers.count("the number of points on the free surface", [0, 10_000])?;
    let point =
        |_| Ok([numbers.real("x on the free surface")?, numbers.real("y on the free surface")?]);
    let table: Vec<Point> = (0..count).map(point).collect::<Result<_, String>>()?;
    let unit_weight = numbers.real("the unit weight of water")?;
    if count > 0 && unit_weight > 0.0 {
        slope["water"] = json!({ "table": table, "unit_weight": unit_weight });
    } else if count > 0 {
        findings.note("The free surface", "it is left out, since its water has no weight");
    }
    analysis["tolerance"] = SLOPE64_TOLERANCE.into();
    analysis["iteration_ceiling"] = numbers.count("the iteration ceiling", [1, 100_000])?.into();
    let accuracy = numbers.real("the tolerance on FS")?;
    findings.note(
        &format!("The tolerance of {accuracy} on FS"),
        "slipfield brackets FS in its own way",
    );
    Ok(())
}

fn name(soil: usize) -> String {
    format!("soil {soil}")
}

/// Each row's commonest soil makes the layers, and the blocks of other soils are zones over them.
fn add_soils(slope: &mut Value, grid: &Grid, rows: &[Vec<usize>], width: f64) {
    let commonest = |row: &Vec<usize>| {
        row.iter()
            .copied()
            .max_by_key(|soil| row.iter().filter(|&other| other == soil).count())
            .unwrap_or(1)
    };
    let fills = rows.iter().map(commonest).collect::<Vec<_>>();
    let mut layers = Vec::new();
    // Soil, columns and rows.
    let mut blocks: Vec<(usize, [usize; 2], [usize; 2])> = Vec::new();
    for (index, (row, &fill)) in rows.iter().zip(&fills).enumerate() {
        let y = grid.corner(0, index)[1];
        match index {
            0 => layers.push(json!({ "material": name(fill) })),
            _ if fill != fills[index - 1] => {
                layers.push(json!({ "material": name(fill), "top": [[0.0, y], [width, y]] }))
            }
            _ => {}
        }
        let mut start = 0;
        for run in row.chunk_by(|a, b| a == b) {
            let columns = [start, start + run.len()];
            start += run.len();
            match blocks.iter_mut().find(|block| {
                (block.0, block.1, block.2[1]) == (run[0], columns, index)
                    && index != grid.counts[2]
            }) {
                _ if run[0] == fill => {}
                Some(block) => block.2[1] += 1,
                None => blocks.push((run[0], columns, [index, index + 1])),
            }
        }
    }
    slope["layers"] = layers.into();
    let zone = |(soil, [left, right], [top, bottom]): (usize, [usize; 2], [usize; 2])| json!({ "material": name(soil), "polygon": ([(left, top), (left, bottom), (right, bottom), (right, top)].map(|(column, row)| grid.corner(column, row))) });
    if !blocks.is_empty() {
        slope["zones"] = blocks.into_iter().map(zone).collect();
    }
}
