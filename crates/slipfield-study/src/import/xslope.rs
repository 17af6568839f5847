//! An xslope workbook. Cells are found by their labels, which outlast the template's versions.

use serde_json::{Map, Value, json};
use slipfield_input::table::{Cell, Grid};
use slipfield_slope::Point;

use super::Imported;
use super::envelope::upper_envelope;

const SHEETS_READ: [&str; 8] =
    ["main", "mat", "profile", "polygon", "piezo", "dloads", "circles", "non-circ"];
/// The columns of `mat` that are carried over, or that matter only to a seepage analysis.
const COLUMNS_READ: [&str; 18] = [
    "mat", "name", "g", "option", "c", "f", "c/p", "r-elev", "d", "psi", "e", "nu", "u", "ru",
    "s(g)", "s(c)", "s(f)", "s(c/p)",
];
const METHODS: [[&str; 2]; 6] = [
    ["oms", "ordinary"],
    ["bishop", "bishop"],
    ["janbu", "janbu-corrected"],
    ["spencer", "spencer"],
    ["mprice", "morgenstern-price"],
    ["morgenstern", "morgenstern-price"],
];
const OPTIONS_LEFT: [&str; 5] =
    ["k0 initial", "mesh element type", "mesh target size", "ssrm f min", "ssrm f max"];

/// Each material's id and name.
type Names = Vec<(u64, String)>;

#[derive(Clone, Copy)]
struct Sheet<'a>(&'a [Vec<Cell>]);

/// A list of points under the headings x and y.
struct Block {
    points: Vec<Point>,
    /// The next column.
    third: Vec<f64>,
    material: Option<u64>,
    kind: String,
    column: usize,
}

fn number(cell: Option<&Cell>) -> Option<f64> {
    cell?.text().parse().ok().filter(|value: &f64| value.is_finite())
}

fn word(cell: Option<&Cell>) -> String {
    cell.map(Cell::text).unwrap_or_default().to_lowercase()
}

impl<'a> Sheet<'a> {
    /// The cell to the right of a label.
    fn beside(self, label: &str) -> Option<&'a Cell> {
        let find = |row: &'a Vec<Cell>| {
            row.get(
                1 + row.iter().position(|cell| {
                    word(Some(cell)).starts_with(label) && cell.text().contains(':')
                })?,
            )
        };
        self.0.iter().find_map(find).filter(|cell| !cell.is_blank())
    }

    fn blocks(self) -> Vec<Block> {
        let is_start = |row: &[Cell], column: usize| {
            word(row.get(column)) == "x" && word(row.get(column + 1)) == "y"
        };
        let Some(header) =
            self.0.iter().position(|row| (0..row.len()).any(|column| is_start(row, column)))
        else {
            return Vec::new();
        };
        let block = |column: usize| {
            let body = &self.0[header + 1..];
            let above = |label: &str| {
                self.0[..header]
                    .iter()
                    .find(|row| word(row.get(column)).starts_with(label))?
                    .get(column + 1)
            };
            Block {
                points: body
                    .iter()
                    .map_while(|row| Some([number(row.get(column))?, number(row.get(column + 1))?]))
                    .collect(),
                third: body.iter().map_while(|row| number(row.get(column + 2))).collect(),
                material: number(above("mat id")).map(|id| id as u64),
                kind: word(above("type").or(above("direction"))),
                column,
            }
        };
        (0..self.0[header].len())
            .filter(|&column| is_start(&self.0[header], column))
            .map(block)
            .filter(|block| block.points.len() > 1)
            .collect()
    }

    /// Whether there are numbers beyond the first column, which holds the template's row numbers.
    fn has_data(self) -> bool {
        self.0.iter().any(|row| {
            row.iter().skip(1).filter(|cell| matches!(cell, Cell::Number(_))).count() > 1
        })
    }
}

struct Reader<'a> {
    grids: &'a [Grid],
    notes: Vec<String>,
}

pub fn read(grids: &[Grid]) -> Result<Imported, String> {
    let mut reader = Reader { grids, notes: Vec::new() };
    if reader.sheet("mat").0.is_empty() {
        return Err("this workbook has no sheet \"mat\", so it is not xslope's".into());
    }
    let (names, materials, uses_table) = reader.materials()?;
    let mut slope = reader.geometry(&names)?;
    reader.water(&mut slope, uses_table);
    reader.loads(&mut slope);
    let analysis = reader.analysis();
    for grid in grids.iter().filter(|grid| {
        !SHEETS_READ.contains(&grid.name.to_lowercase().as_str()) && Sheet(&grid.rows).has_data()
    }) {
        reader.notes.push(format!("The sheet \"{}\" is not carried over.", grid.name));
    }
    Ok(Imported {
        study: json!({ "name": "", "slope": slope, "materials": materials, "analysis": analysis }),
        notes: reader.notes,
    })
}

impl<'a> Reader<'a> {
    fn sheet(&self, name: &str) -> Sheet<'a> {
        Sheet(
            self.grids
                .iter()
                .find(|grid| grid.name.eq_ignore_ascii_case(name))
                .map_or(&[], |grid| &grid.rows),
        )
    }

    fn option(&self, label: &str) -> f64 {
        number(self.sheet("main").beside(label)).unwrap_or(0.0)
    }

    /// The names by id, the materials, and whether any takes its pore pressure from the table.
    fn materials(&mut self) -> Result<(Names, Map<String, Value>, bool), String> {
        let rows = self.sheet("mat").0;
        let header = rows
            .iter()
            .position(|row| word(row.first()) == "mat")
            .ok_or("the sheet \"mat\" has no header row")?;
        let headings: Vec<String> = rows[header]
            .iter()
            .map(|cell| {
                word(Some(cell))
                    .replace('γ', "g")
                    .replace('φ', "f")
                    .replace('ψ', "psi")
                    .replace('σ', "s")
            })
            .collect();
        let (mut names, mut materials, mut dry, mut uses_table) =
            (Names::new(), Map::new(), Vec::new(), false);
        for row in &rows[header + 1..] {
            let cell = |heading: &str| row.get(headings.iter().position(|other| other == heading)?);
            let (Some(id), true) = (number(row.first()), number(cell("g")).is_some()) else {
                continue;
            };
            let name = cell("name")
                .map(Cell::text)
                .filter(|name| !name.is_empty() && !materials.contains_key(name))
                .unwrap_or(format!("material {id}"));
            let value = |heading: &str| number(cell(heading)).unwrap_or(0.0);
            let random = |heading: &str| match value(&format!("s({heading})")) {
                0.0 => json!(value(heading)),
                sd => json!({ "mean": value(heading), "sd": sd, "distribution": "normal" }),
            };
            let mut material = json!({ "unit_weight": random("g"), "cohesion": random("c") });
            match word(cell("option")).as_str() {
                "mc" | "" => material["friction_angle"] = random("f"),
                "cp" => material["cohesion_gradient"] = json!({ "rate": random("c/p"), "below": value("r-elev") }),
                other => self.notes.push(format!("The strength model \"{other}\" of \"{name}\" is not carried over; give it a cohesion and a friction angle.")),
            }
            match word(cell("u")).as_str() {
                "piezo" => uses_table = true,
                "ru" => material["ru"] = value("ru").into(),
                "seep" => self.notes.push(format!("The seepage solution for \"{name}\" is not carried over; give slope.water.table.")),
                _ => dry.extend((value("f") > 0.0).then(|| name.clone())),
            }
            if value("d") > 0.0 || value("psi") > 0.0 {
                material["undrained"] = json!({ "d": value("d"), "psi": value("psi") });
            }
            for (heading, key) in [("e", "youngs_modulus"), ("nu", "poissons_ratio")]
                .into_iter()
                .filter(|(heading, _)| value(heading) > 0.0)
            {
                material[key] = value(heading).into();
            }
            let is_left = |heading: &&String| {
                !COLUMNS_READ.contains(&heading.as_str())
                    && number(cell(heading))
                        .is_some_and(|value| value != 0.0 || *heading == "t_cut")
            };
            let left: Vec<&str> = headings.iter().filter(is_left).map(String::as_str).collect();
            self.notes.extend((!left.is_empty()).then(|| {
                format!("These values of \"{name}\" are not carried over: {}.", left.join(", "))
            }));
            names.push((id as u64, name.clone()));
            materials.insert(name, material);
        }
        self.notes.extend((uses_table && !dry.is_empty()).then(|| {
            format!("The water table now acts in every material, also in {}.", dry.join(", "))
        }));
        Ok((names, materials, uses_table))
    }

    fn geometry(&mut self, names: &[(u64, String)]) -> Result<Value, String> {
        let (profiles, polygons) = (self.sheet("profile").blocks(), self.sheet("polygon").blocks());
        let (polygons, overlays): (Vec<Block>, Vec<Block>) =
            polygons.into_iter().partition(|block| ["", "material"].contains(&block.kind.as_str()));
        self.notes.extend(
            overlays
                .iter()
                .map(|block| format!("A polygon of type \"{}\" is not carried over.", block.kind)),
        );
        let name_of = |(index, block): (usize, &Block)| {
            let id = block.material.unwrap_or(index as u64 + 1);
            names
                .iter()
                .find(|name| name.0 == id)
                .map(|name| name.1.clone())
                .ok_or(format!("material {id} is used but is not on the sheet \"mat\""))
        };
        let blocks = if profiles.is_empty() { &polygons } else { &profiles };
        let used: Vec<String> = blocks.iter().enumerate().map(name_of).collect::<Result<_, _>>()?;
        let closed = |block: &Block| {
            block
                .points
                .iter()
                .chain(block.points.first().filter(|_| profiles.is_empty()))
                .copied()
                .collect()
        };
        let outlines: Vec<Vec<Point>> = blocks.iter().map(closed).collect();
        let lines: Vec<&[Point]> = outlines.iter().map(Vec::as_slice).collect();
        let extreme = |axis: usize, pick: fn(f64, f64) -> f64| {
            outlines
                .iter()
                .flatten()
                .map(|point| point[axis])
                .reduce(pick)
                .ok_or("it has no profile line and no polygon")
        };
        let (sides, lowest) =
            ([extreme(0, f64::min)?, extreme(0, f64::max)?], extreme(1, f64::min)?);
        if profiles.is_empty() {
            let flipped: Vec<Vec<Point>> =
                outlines.iter().map(|line| line.iter().map(|&[x, y]| [x, -y]).collect()).collect();
            let bottom = upper_envelope(
                &flipped.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                sides,
                -lowest,
            );
            self.notes.extend((bottom.len() > 2 || bottom[0][1] != bottom[1][1]).then(|| {
                format!(
                    "The uneven bottom is not carried over; \"{}\" fills down to a level base.",
                    used[0]
                )
            }));
            let zones: Vec<Value> = used
                .iter()
                .zip(&polygons)
                .skip(1)
                .map(|(name, block)| json!({ "material": name, "polygon": block.points }))
                .collect();
            return Ok(
                json!({ "surface": upper_envelope(&lines, sides, lowest), "base": lowest, "layers": [{ "material": used[0] }], "zones": zones }),
            );
        }
        self.notes.extend(
            (!polygons.is_empty()).then(|| {
                "The polygons are not carried over, since there are profile lines.".into()
            }),
        );
        let base = number(self.sheet("profile").beside("max depth")).unwrap_or(lowest);
        let layer = |(index, name): (usize, &String)| match index {
            0 => json!({ "material": name }),
            _ => json!({ "material": name, "top": upper_envelope(&lines[index..], sides, base) }),
        };
        Ok(
            json!({ "surface": upper_envelope(&lines, sides, base), "base": base, "layers": used.iter().enumerate().map(layer).collect::<Vec<_>>() }),
        )
    }

    fn water(&mut self, slope: &mut Value, uses_table: bool) {
        let (lines, unit_weight) =
            (self.sheet("piezo").blocks(), self.option("unit weight of water"));
        if unit_weight > 0.0 {
            slope["water"]["unit_weight"] = unit_weight.into();
        }
        for line in lines {
            if !uses_table {
                self.notes.push(
                    "A piezometric line is not carried over, since no material uses it.".into(),
                );
                continue;
            }
            slope[if line.column < 2 { "water" } else { "drawdown" }]["table"] = json!(line.points);
            self.notes.extend((line.kind == "phreatic").then(|| {
                "The correction of a phreatic line for its slope is not carried over.".into()
            }));
        }
        let [depth, water] =
            ["tension crack depth", "depth of water in crack"].map(|label| self.option(label));
        if depth > 0.0 {
            slope["tension_crack"] = json!({ "depth": depth, "water_filled": water > 0.0 });
            self.notes.extend(
                (water > 0.0 && water < depth)
                    .then(|| "The partly filled crack is taken as full.".into()),
            );
        }
    }

    fn loads(&mut self, slope: &mut Value) {
        let mut loads = Vec::new();
        for block in self.sheet("dloads").blocks() {
            for (ends, pressures) in block
                .points
                .windows(2)
                .zip(block.third.windows(2))
                .filter(|(ends, _)| ends[0][0] != ends[1][0])
            {
                loads.push(json!({ "x": [ends[0][0], ends[1][0]], "pressure": pressures }));
            }
            let slopes = block.points.iter().any(|point| point[1] != block.points[0][1]);
            self.notes.extend(slopes.then(|| "A load on sloping ground now acts vertically, on the level projection; any horizontal part is not carried over.".into()));
        }
        if !loads.is_empty() {
            let may_be_water = word(self.sheet("main").beside("water loads")) != "auto"
                && !slope["water"]["table"].is_null();
            self.notes.extend(may_be_water.then(|| "Ponded water now loads the ground by itself; remove any load that stands for it.".into()));
            slope["loads"] = loads.into();
        }
        let (kh, kv) = (
            self.option("horiz. seismic").max(self.option("seismic")),
            self.option("vert. seismic"),
        );
        if kh != 0.0 || kv != 0.0 {
            slope["seismic"] = json!({ "kh": kh, "kv": kv });
            self.notes.extend(
                (kv != 0.0).then(|| "Check the sign of kv: here a positive one acts down.".into()),
            );
        }
    }

    fn analysis(&mut self) -> Value {
        let (main, is_non_circular) = (
            self.sheet("main"),
            !self.sheet("non-circ").blocks().is_empty() && !self.sheet("circles").has_data(),
        );
        let asked = word(main.beside("lem method"));
        let method =
            METHODS.iter().find(|method| asked.starts_with(method[0])).map(|method| method[1]);
        self.notes.extend(
            (method.is_none() && !asked.is_empty())
                .then(|| format!("The method \"{asked}\" is not carried over; Spencer's is set.")),
        );
        let has_surfaces = is_non_circular || self.sheet("circles").has_data();
        self.notes.extend(has_surfaces.then(|| "The starting surfaces and search limits are not carried over; the search needs none.".into()));
        let left: Vec<&str> = OPTIONS_LEFT
            .into_iter()
            .filter(|label| main.beside(label).is_some())
            .chain((word(main.beside("side bc")) == "fixed").then_some("fixed sides"))
            .collect();
        self.notes.extend((!left.is_empty()).then(|| {
            format!("These finite-element options are not carried over: {}.", left.join(", "))
        }));
        let mut analysis = json!({ "method": method.unwrap_or("spencer"), "surface": { "search": if is_non_circular { "non-circular" } else { "circular" } } });
        if self.option("number of slices") > 0.0 {
            analysis["slices"] = (self.option("number of slices") as u64).into();
        }
        analysis
    }
}
