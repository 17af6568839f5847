//! Cone tests in the XML of the Dutch national register, the BRO. Its namespaces vary, so only local
//! names are matched.

use std::collections::HashMap;

use roxmltree::{Document, Node, NodeId, ParsingOptions};
use slipfield_input::units::Dimension;
use slipfield_input::{Item, Ledger, Mark};
use slipfield_notes::{Code, Note};

use super::sounding::{LineError, Push, Scan, Sounding, not_a_number, number};

/// The fields of a record, in their order. Lengths are in metres, and pressures in megapascals.
const FIELDS: [&str; 25] = [
    "penetrationLength",
    "depth",
    "elapsedTime",
    "coneResistance",
    "correctedConeResistance",
    "netConeResistance",
    "magneticFieldStrengthX",
    "magneticFieldStrengthY",
    "magneticFieldStrengthZ",
    "magneticFieldStrengthTotal",
    "electricalConductivity",
    "inclinationEW",
    "inclinationNS",
    "inclinationX",
    "inclinationY",
    "inclinationResultant",
    "magneticInclination",
    "magneticDeclination",
    "localFriction",
    "poreRatio",
    "temperature",
    "porePressureU1",
    "porePressureU2",
    "porePressureU3",
    "frictionRatio",
];
/// Parts that are named as a whole, and whether they may bear on strength.
const PARTS: [(&str, bool); 7] = [
    ("dissipationTest", false),
    ("zeroLoadMeasurement", false),
    ("registrationHistory", false),
    ("standardizedLocation", false),
    ("parameters", false),
    ("procedure", false),
    ("removedLayer", true),
];
const VOID: f64 = -999_999.0;
const MOST_NODES: u32 = 2_000_000;
/// The systems whose coordinates are degrees.
const GEOGRAPHIC: [&str; 2] = ["4258", "4326"];

/// The ledger's mark for each element that holds a value.
struct Elements(HashMap<NodeId, Mark>);

impl Elements {
    fn enter(document: &Document, ledger: &Ledger) -> Self {
        let mut marks = HashMap::new();
        for node in
            document.descendants().filter(|&node| node.is_element() && !text(node).is_empty())
        {
            let part = node
                .ancestors()
                .find_map(|above| PARTS.into_iter().find(|part| part.0 == above.tag_name().name()));
            let (name, is_relevant) = part.unwrap_or((node.tag_name().name(), false));
            let mark = ledger.enter(part.map_or(Item::Entry, |_| Item::Group), name);
            if !is_relevant {
                mark.excused();
            }
            marks.insert(node.id(), mark);
        }
        Self(marks)
    }

    /// The element at the end of a path of names, each at any depth under the one before.
    fn find<'a>(&self, node: Node<'a, 'a>, path: &[&str]) -> Option<Node<'a, 'a>> {
        let found = path.iter().try_fold(node, |node, name| {
            node.descendants().find(|each| each.tag_name().name() == *name)
        })?;
        self.0.get(&found.id()).into_iter().for_each(Mark::used);
        Some(found)
    }
}

fn text<'a>(node: Node<'a, 'a>) -> &'a str {
    node.text().unwrap_or_default().trim()
}

fn fault(node: Node, cause: String) -> LineError {
    (node.document().text_pos_at(node.range().start).row as usize, cause)
}

fn value(node: Option<Node>) -> Result<Option<f64>, LineError> {
    let read = |node| number(text(node)).ok_or_else(|| fault(node, not_a_number(text(node))));
    node.filter(|&node| !text(node).is_empty()).map(read).transpose()
}

fn length(node: Option<Node>) -> Result<Option<f64>, LineError> {
    let Some((node, size)) = node.zip(value(node)?) else { return Ok(None) };
    let name = node.attribute("uom").unwrap_or("m");
    let unit =
        Dimension::Length.unit(name).ok_or_else(|| fault(node, Dimension::Length.refusal(name)))?;
    Ok(Some(unit.factor * size))
}

pub fn read(xml: &str, ledger: &Ledger, notes: &mut Vec<Note>) -> Result<Vec<Sounding>, LineError> {
    let options = ParsingOptions { nodes_limit: MOST_NODES, ..ParsingOptions::default() };
    let document = Document::parse_with_options(xml.trim_start(), options).map_err(|error| {
        // A fault that shows only at the end has no place of its own.
        let line = Some(error.pos().row as usize).filter(|&line| line > 1);
        (line.unwrap_or(xml.lines().count()), format!("the XML is damaged or cut off: {error}"))
    })?;
    let elements = Elements::enter(&document, ledger);
    let surveys =
        document.descendants().filter(|node| node.tag_name().name() == "conePenetrometerSurvey");
    let soundings: Vec<Sounding> = surveys
        .map(|survey| sounding(survey.parent_element().unwrap_or(survey), &elements, ledger, notes))
        .collect::<Result<_, _>>()?;
    if soundings.is_empty() {
        let root = document.root_element();
        let kind = format!("its root is <{}>", root.tag_name().name());
        let kind = if xml.contains("BHR") { "it is a borehole's log" } else { &kind };
        return Err(fault(root, format!("this XML holds no cone test of the BRO; {kind}")));
    }
    Ok(soundings)
}

fn sounding(
    test: Node,
    elements: &Elements,
    ledger: &Ledger,
    notes: &mut Vec<Note>,
) -> Result<Sounding, LineError> {
    let find = |path: &[&str]| elements.find(test, path);
    let name = find(&["broId"]).or_else(|| find(&["objectIdAccountableParty"]));
    let mut sounding = Sounding {
        name: name.map_or("", text).into(),
        ground: length(find(&["deliveredVerticalPosition", "offset"]))?,
        datum: find(&["verticalDatum"]).map(|node| text(node).into()),
        ..Sounding::default()
    };
    if let Some(position) = find(&["deliveredLocation", "pos"]) {
        let system = position.ancestors().find_map(|node| node.attribute("srsName"));
        let grid = system.and_then(|name| name.rsplit([':', '/']).next());
        let numbers: Option<Vec<f64>> = text(position).split_whitespace().map(number).collect();
        let Some([x, y, ..]) = numbers.as_deref() else {
            return Err(fault(position, "the position is not two numbers".into()));
        };
        if grid.is_some_and(|code| GEOGRAPHIC.contains(&code)) {
            notes.push(
                Code::SoundingPlaces
                    .warning("its position is in degrees, which cannot be put on the section."),
            );
        } else {
            sounding.plan = Some([*x, *y]);
            sounding.grid = grid.map(String::from);
        }
    }
    let water_depth = length(find(&["waterDepth"]))?;
    let push = Push {
        area_ratio: value(find(&["coneSurfaceQuotient"]))?,
        water_table: water_depth
            .map(|depth| -depth.abs())
            .or(length(find(&["groundwaterLevel"]))?.map(|depth| depth.max(0.0))),
        is_under_water: find(&["localVerticalReferencePoint"])
            .is_some_and(|node| text(node) == "waterbodem"),
        ..Push::default()
    };
    let values = find(&["conePenetrationTest", "cptResult", "values"])
        .ok_or_else(|| fault(test, "this cone test has no values".into()))?;
    let scans = scans(values, find(&["cptResult", "TextEncoding"]), ledger)?;
    sounding.add_push(push, scans, length(find(&["predrilledDepth"]))?.unwrap_or(0.0));
    Ok(sounding)
}

fn scans(values: Node, encoding: Option<Node>, ledger: &Ledger) -> Result<Vec<Scan>, LineError> {
    let separator = |name: &str, usual| {
        encoding
            .and_then(|node| node.attribute(name))
            .filter(|own| !own.is_empty())
            .unwrap_or(usual)
    };
    let records = text(values)
        .split(separator("blockSeparator", ";"))
        .filter(|record| !record.trim().is_empty());
    let records: Vec<Vec<&str>> =
        records.map(|record| record.split(separator("tokenSeparator", ",")).collect()).collect();
    let at_record =
        |place: usize, cause: String| fault(values, format!("record {}: {cause}", place + 1));
    if let Some(place) = records.iter().position(|record| record.len() != FIELDS.len()) {
        return Err(at_record(
            place,
            format!("it has {} values, not {}", records[place].len(), FIELDS.len()),
        ));
    }
    let is_filled =
        |&field: &usize| records.iter().any(|record| number(record[field]) != Some(VOID));
    let enter = |field: usize| {
        let mark = ledger.enter(Item::Column, FIELDS[field]);
        if !["pore", "net"].iter().any(|start| FIELDS[field].starts_with(start)) {
            mark.excused();
        }
        (FIELDS[field], (field, mark))
    };
    let fields: HashMap<&str, (usize, Mark)> =
        (0..FIELDS.len()).filter(is_filled).map(enter).collect();
    let scan = |(place, record): (usize, &Vec<&str>)| {
        let field = |name: &str, factor: f64| {
            let Some((field, mark)) = fields.get(name) else { return Ok(None) };
            mark.used();
            let value = number(record[*field])
                .ok_or_else(|| at_record(place, not_a_number(record[*field])))?;
            Ok((value != VOID).then_some(factor * value))
        };
        let either = |first: &str, second: &str| {
            field(if fields.contains_key(first) { first } else { second }, 1.0)
        };
        Ok(Scan {
            length: field("penetrationLength", 1.0)?,
            depth: field("depth", 1.0)?,
            tilt: field("inclinationResultant", 1.0)?,
            tilts: [
                either("inclinationEW", "inclinationX")?,
                either("inclinationNS", "inclinationY")?,
            ],
            qc: field("coneResistance", 1e3)?,
            qt: field("correctedConeResistance", 1e3)?,
            u2: field("porePressureU2", 1e3)?,
            sleeve_friction: field("localFriction", 1e3)?,
            friction_ratio: field("frictionRatio", 0.01)?,
        })
    };
    records.iter().enumerate().map(scan).collect()
}
