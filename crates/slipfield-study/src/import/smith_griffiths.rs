//! The data file of program 6.4 in Smith and Griffiths, "Programming the Finite Element Method".

use serde_json::{Map, Value, json};
use slipfield_slope::Point;

use super::findings::Findings;

const MAX_ELEMENTS: usize = slipfield_fem::MAX_ELEMENTS;

/// Fortran's list-directed input: values apart by spaces or commas, `3*1` for a repeat, `d` for `e`.
struct Numbers {
    /// Backwards, each with its line.
    words: Vec<(usize, String)>,
}

impl Numbers {
    fn new(text: &str) -> Self {
        let mut words = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            for word in line
                .split(['!', '/'])
                .next()
                .unwrap_or_default()
                .split(|letter: char| letter.is_whitespace() || letter == ',')
                .filter(|word| !word.is_empty())
            {
                let (repeats, word) = word
                    .split_once('*')
                    .and_then(|(count, word)| Some((count.parse::<usize>().ok()?, word)))
                    .unwrap_or((1, word));
                words.extend(std::iter::repeat_n(
                    (number, word.to_string()),
                    repeats.min((2 * MAX_ELEMENTS).saturating_sub(words.len())),
                ));
            }
        }
        words.reverse();
        Self { words }
    }

    fn line_of_next_number(&self) -> Option<usize> {
        self.words.iter().rev().find(|(_, word)| fortran_number(word).is_some()).map(|word| word.0)
    }

    fn real(&mut self, name: &str) -> Result<f64, String> {
        self.within(name, f64::MIN..=f64::MAX)
    }

    fn within(&mut self, name: &str, range: std::ops::RangeInclusive<f64>) -> Result<f64, String> {
        let (line, word) = self.words.pop().ok_or_else(|| format!("the file ends before {name}; is it a data file of program 6.4, or an xslope workbook?"))?;
        let value = fortran_number(&word).filter(|value| range.contains(value));
        value.ok_or_else(|| {
            format!(
                "line {line}: \"{}\" is not a possible value of {name}",
                word.chars().take(30).collect::<String>()
            )
        })
    }

    fn count(&mut self, name: &str, [least, most]: [usize; 2]) -> Result<usize, String> {
        let line = self.words.last().map_or(0, |word| word.0);
        let value =
            self.within(&format!("{name} (from {least} to {most})"), least as f64..=most as f64)?;
        if value.fract() == 0.0 {
            Ok(value as usize)
        } else {
            Err(format!("line {line}: {name} must be a whole number, not {value}"))
        }
    }
}

fn fortran_number(word: &str) -> Option<f64> {
    word.to_lowercase().replace('d', "e").parse().ok()
}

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
        let ([crest, run, apron, height, depth], [above, beyond, upper, lower]) =
            (self.lengths, self.counts.map(|count| count.max(1) as f64));
        let (column, fall) = (column as f64, (row as f64 / upper).min(1.0));
        let x = (crest + run * fall) * (column / above).min(1.0)
            + apron * (column - above).max(0.0) / beyond;
        [x, 0.0 - height * fall - depth * (row as f64 - upper).max(0.0) / lower]
            .map(|value| (value * 1e9).round() / 1e9)
    }
}

pub fn read(text: &str, findings: &mut Findings) -> Result<Value, String> {
    let (mut numbers, mut lengths, mut counts) = (Numbers::new(text), [0.0; 5], [0; 4]);
    for (length, name) in lengths.iter_mut().zip(["w1", "s1", "w2", "h1", "h2"]) {
        *length = numbers.within(name, 0.0..=1e9)?;
    }
    for (count, (name, least)) in
        counts.iter_mut().zip([("nx1", 1), ("nx2", 0), ("ny1", 1), ("ny2", 0)])
    {
        *count = numbers.count(name, [least, MAX_ELEMENTS])?;
    }
    let (grid, [crest, run, apron, height, depth]) = (Grid { lengths, counts }, lengths);
    if depth > 0.0 && (counts[3] == 0 || (apron > 0.0 && counts[1] == 0)) {
        return Err("part of the foundation has no elements: h2 needs ny2, and w2 needs nx2".into());
    }
    let elements: usize = (0..counts[2] + counts[3]).map(|row| grid.columns(row)).sum();
    if elements > MAX_ELEMENTS {
        return Err(format!("the mesh has {elements} elements, and the limit is {MAX_ELEMENTS}"));
    }
    let (soils, mut materials) = (numbers.count("the number of soils", [1, 100])?, Map::new());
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
    let (tolerance, ceiling) = (numbers.real("tol")?, numbers.count("limit", [1, 100_000])?);
    let factors: Vec<f64> = (0..numbers.count("the number of factors", [0, 200])?)
        .map(|_| numbers.real("a factor"))
        .collect::<Result<_, _>>()?;

    let width = crest + run + if depth > 0.0 { apron } else { 0.0 };
    let mut surface = vec![[0.0, 0.0], [crest, 0.0], [crest + run, -height], [width, -height]];
    surface.dedup();
    let size = (((crest + run / 2.0) * height + width * depth) / elements as f64).sqrt();
    let mut slope = json!({ "surface": surface, "base": -height - depth });
    add_soils(&mut slope, &grid, &rows, width);
    let analysis = json!({ "solver": "viscoplastic", "element_size": (size * 1e4).round() / 1e4, "tolerance": tolerance, "iteration_ceiling": ceiling, "trial_factors": factors });
    findings.notes.push(format!(
        "The mapped mesh of {elements} elements is not carried over; slipfield makes its own, with elements of the same mean area."
    ));
    if let Some(line) = numbers.line_of_next_number() {
        findings.lose(
            &format!("line {line}"),
            "the values after the factors are left out; program 6.4 reads none, so they may be another program's water or loads",
        );
    }
    Ok(json!({ "name": "", "slope": slope, "materials": materials, "analysis": analysis }))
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
    let (fills, mut layers) = (rows.iter().map(commonest).collect::<Vec<_>>(), Vec::new());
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
