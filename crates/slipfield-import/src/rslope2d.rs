//! The data file of Fenton and Griffiths' rslope2d: a title, and then a label and its values on each line.

use serde_json::{Map, Value, json};

use crate::findings::Findings;
use crate::fortran::fortran_number;
use crate::rounding::to_nine_decimals;

/// The values start after so many columns.
const LABEL_WIDTH: usize = 49;
const SWITCHES: usize = 5;
const SOIL: &str = "soil";
/// Each property's name among the correlations, and its key, in the order of the file.
const PROPERTIES: [(&str, &str); 6] = [
    ("c", "cohesion"),
    ("phi", "friction_angle"),
    ("psi", "dilation_angle"),
    ("gam", "unit_weight"),
    ("e", "youngs_modulus"),
    ("v", "poissons_ratio"),
];
const CORRELATIONS: [(&str, &str); 3] =
    [("dlavx2", "markov"), ("dlsep2", "markov-separable"), ("dlspx2", "gaussian")];

/// Whether a text is the data file of one of Fenton and Griffiths' programs, which all start with
/// the same switch.
pub fn is_of_the_family(text: &str) -> bool {
    text.lines().take(3).any(|line| line.to_lowercase().contains("(t/f)"))
}

/// The values of one line.
struct Item<'a> {
    line: usize,
    name: &'a str,
    words: Vec<String>,
}

impl Item<'_> {
    fn place(&self) -> String {
        format!("line {}", self.line)
    }

    fn error(&self, what: &str) -> String {
        format!(
            "{}: {} needs {what}, but this has \"{}\"",
            self.place(),
            self.name,
            self.words.join(" ").chars().take(60).collect::<String>()
        )
    }

    fn number(&self, place: usize) -> Result<f64, String> {
        let value = self.words.get(place).and_then(|word| fortran_number(word));
        value
            .filter(|value| value.abs() < 1e15)
            .ok_or_else(|| self.error(&format!("a number as value {}", place + 1)))
    }

    /// The values for x and y. A single value stands for both.
    fn pair(&self) -> Result<[f64; 2], String> {
        Ok([self.number(0)?, self.number(usize::from(self.words.len() > 1))?])
    }
}

fn words(text: &str) -> Vec<String> {
    let words = text.split(|letter: char| letter.is_whitespace() || letter == ',');
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// The values on a line. They follow the label's row of dots, since an editor may have moved the
/// column, or else start at [`LABEL_WIDTH`].
fn values(line: &str) -> Vec<String> {
    let line = line.replace('\t', " ");
    match line.rfind(" . ") {
        Some(dots) => words(&line[dots + 2..]),
        None => words(&line.chars().skip(LABEL_WIDTH).collect::<String>()),
    }
}

pub fn read(text: &str, findings: &mut Findings) -> Result<Value, String> {
    if !text.to_lowercase().contains("embankment")
        && !text.to_lowercase().contains("slope gradient")
    {
        return Err("this is the data file of another of Fenton and Griffiths' programs, or is cut off; only rslope2d's is read".into());
    }
    let mut lines =
        (1..).zip(text.lines()).skip(1).filter(|(_, line)| !line.trim().is_empty()).skip(SWITCHES);
    let mut next = |name: &'static str| match lines.next() {
        Some((line, text)) => Ok(Item { line, name, words: values(text) }),
        None => Err(format!("line {}: the file is cut off before {name}", text.lines().count())),
    };
    let mut counts = [0.0; 4];
    for count in &mut counts {
        *count = next("a number of elements")?.number(0)?;
    }
    let gradient = next("the gradient")?.number(0)?;
    let [dx, dy] = next("the elements' size")?.pair()?;
    let [crest, apron, height, depth] =
        [counts[0] * dx, counts[1] * dx, counts[2] * dy, counts[3] * dy];
    let toe = crest + gradient * height;
    let mut surface = vec![[0.0, 0.0], [crest, 0.0], [toe, -height]];
    surface.extend((depth > 0.0).then_some([toe + apron, -height]));
    surface.iter_mut().flatten().for_each(|value| *value = tidy(*value));
    surface.dedup();
    let slope = json!({ "surface": surface, "base": tidy(-height - depth), "layers": [{ "material": SOIL }], "extend": false });
    let mut analysis = json!({ "solver": "viscoplastic", "element_size": tidy((dx * dy).sqrt()) });
    analysis["tolerance"] = next("the tolerance")?.number(0)?.into();
    analysis["iteration_ceiling"] = (next("the iteration ceiling")?.number(0)? as u64).into();

    let mut soil = Map::new();
    for (_, key) in PROPERTIES {
        add_property(&mut soil, &next(key)?, findings)?;
    }
    let factors = next("the trial factors")?;
    analysis["trial_factors"] = (0..factors.words.len())
        .map(|place| factors.number(place))
        .collect::<Result<Value, _>>()?;
    let mut reliability =
        json!({ "realisations": next("the number of realisations")?.number(0)? as u64 });
    let seed = next("the seed")?.number(0)?.abs() as u64;
    if seed > 0 {
        reliability["seed"] = seed.into();
    }
    let mut field = json!({ "theta": next("the correlation length")?.pair()? });
    let covariance = next("the covariance")?;
    let name = covariance.words.first().ok_or_else(|| covariance.error("a name"))?;
    match CORRELATIONS.iter().find(|known| known.0 == name) {
        Some((_, own)) => field["correlation"] = (*own).into(),
        None => findings.lose(
            &covariance.place(),
            format!("the covariance \"{name}\" is replaced by the Markov one"),
        ),
    }
    add_correlations(&mut soil, lines, findings)?;
    findings.notes.push("slipfield has its own mesh and random numbers, so pf agrees only within its interval. The solver is rslope2d's; \"collapse\" is far faster.".into());
    Ok(
        json!({ "name": "", "slope": slope, "materials": { SOIL: soil }, "field": field, "analysis": analysis, "reliability": reliability }),
    )
}

/// Rounds a number. Adding zero turns a negative zero, which JSON would show, into a positive one.
fn tidy(value: f64) -> f64 {
    to_nine_decimals(value) + 0.0
}

fn add_property(
    soil: &mut Map<String, Value>,
    item: &Item,
    findings: &mut Findings,
) -> Result<(), String> {
    let family = item.words.get(2).map_or("", String::as_str);
    // A t before the friction's distribution makes it that of the tangent.
    let of_tangent = family.strip_prefix('t').filter(|_| item.name == "friction_angle");
    let key = of_tangent.map_or(item.name, |_| "tan_friction");
    let [mean, sd] = [item.number(0)?, item.number(1)?];
    let mut value = match of_tangent.unwrap_or(family).chars().next() {
        Some('d') => json!(mean),
        Some('n' | 'l') if sd == 0.0 => json!(mean),
        Some('n') => json!({ "mean": mean, "sd": sd, "distribution": "normal" }),
        Some('l') => json!({ "mean": mean, "sd": sd, "distribution": "lognormal" }),
        Some('b') => bounded([item.number(3)?, item.number(4)?], item.number(5)?, item.number(6)?),
        _ => {
            return Err(
                item.error("deterministic, normal, lognormal or bounded as its third value")
            );
        }
    };
    if value.is_object() && ["dilation_angle", "youngs_modulus", "poissons_ratio"].contains(&key) {
        value = value["mean"].take();
        if key == "dilation_angle" {
            findings.lose(&item.place(), "the dilation angle is fixed at its mean");
        } else {
            findings.note(
                &item.place(),
                format!("{key} is fixed at its mean, since collapse hardly depends on it"),
            );
        }
    }
    soil.insert(key.into(), value);
    Ok(())
}

/// The keys of a bounded distribution. The program draws a + (b - a)(1 + tanh((m + s z) / 2 pi)) /
/// 2, whatever mean and sd the line gives.
fn bounded([min, max]: [f64; 2], location: f64, scale: f64) -> Value {
    let nodes =
        || (-160..=160).map(|step| f64::from(step) / 20.0).map(|z| (z, (-z * z / 2.0).exp()));
    let value = |z: f64| {
        min + (max - min) * (1.0 + ((location + scale * z) / std::f64::consts::TAU).tanh()) / 2.0
    };
    let total: f64 = nodes().map(|node| node.1).sum();
    let about = |centre: f64, power: i32| {
        nodes().map(|(z, weight)| weight * (value(z) - centre).powi(power)).sum::<f64>() / total
    };
    let mean = about(0.0, 1);
    json!({ "mean": tidy(mean), "sd": tidy(about(mean, 2).sqrt()), "distribution": "bounded", "min": min, "max": max })
}

/// Reads the cross-correlations, from those of the remaining lines that start with a property's
/// name.
fn add_correlations<'a>(
    soil: &mut Map<String, Value>,
    lines: impl Iterator<Item = (usize, &'a str)>,
    findings: &mut Findings,
) -> Result<(), String> {
    let key = |word: &String| {
        let (_, key) = PROPERTIES.iter().find(|property| property.0 == word)?;
        Some(if soil.contains_key(*key) { *key } else { "tan_friction" })
    };
    let mut pairs = Vec::new();
    let mut is_whole = false;
    let mut last = 0;
    for (line, text) in lines {
        let item = Item { line, name: "a correlation", words: words(text) };
        is_whole |= text.to_lowercase().contains("show") || text.contains("(t/f)");
        last = line;
        let is_a_row =
            item.words.len() == 3 && fortran_number(&item.words[2]).is_some() && !is_whole;
        let keys = [0, 1].map(|place| item.words.get(place).and_then(key));
        let [Some(first), Some(second)] = keys else {
            if is_a_row || keys[0].is_some() {
                return Err(item.error("two of c, phi, psi, gam, e and v, and a number"));
            }
            continue;
        };
        if soil[first].is_object() && soil[second].is_object() {
            pairs.push(json!([first, second, item.number(2)?]));
        } else {
            findings.note(&item.place(), format!("{first} and {second} are not both random here, so their correlation has no effect"));
        }
    }
    if !is_whole {
        findings.lose(
            &format!("line {}", last.max(1)),
            "the file ends before its last items, so correlations may be missing",
        );
    }
    if !pairs.is_empty() {
        soil.insert("correlations".into(), pairs.into());
    }
    Ok(())
}
