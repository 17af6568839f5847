//! Cone tests in the XML of the Dutch national register, the BRO. Its namespaces vary, so only local
//! names are matched.

use roxmltree::{Document, Node, ParsingOptions};

use super::sounding::{ConeReading, Fault, Sounding, not_a_number, number};

const FIELDS: usize = 25;
/// The places of a record's fields. Lengths are in metres, and the rest in megapascals.
const LENGTH: usize = 0;
const DEPTH: usize = 1;
const QC: usize = 3;
const QT: usize = 4;
const SLEEVE_FRICTION: usize = 18;
const U2: usize = 22;
const VOID: f64 = -999_999.0;
const MOST_NODES: u32 = 2_000_000;
/// The systems whose coordinates are degrees.
const GEOGRAPHIC: [&str; 2] = ["4258", "4326"];

/// Down a path of names, each at any depth under the last.
fn find<'a>(node: Node<'a, 'a>, path: &[&str]) -> Option<Node<'a, 'a>> {
    path.iter().try_fold(node, |node, name| {
        node.descendants().find(|each| each.tag_name().name() == *name)
    })
}

fn text<'a>(node: Node<'a, 'a>) -> &'a str {
    node.text().unwrap_or_default().trim()
}

fn fault(node: Node, cause: String) -> Fault {
    (node.document().text_pos_at(node.range().start).row as usize, cause)
}

fn value(node: Option<Node>) -> Result<Option<f64>, Fault> {
    let read = |node| number(text(node)).ok_or_else(|| fault(node, not_a_number(text(node))));
    node.filter(|&node| !text(node).is_empty()).map(read).transpose()
}

pub fn read(xml: &str, notes: &mut Vec<String>) -> Result<Vec<Sounding>, Fault> {
    let options = ParsingOptions { nodes_limit: MOST_NODES, ..ParsingOptions::default() };
    let document = Document::parse_with_options(xml.trim_start(), options).map_err(|error| {
        // A fault that shows only at the end has no place of its own.
        let line = Some(error.pos().row as usize).filter(|&line| line > 1);
        (line.unwrap_or(xml.lines().count()), format!("the XML is damaged or cut off: {error}"))
    })?;
    let surveys =
        document.descendants().filter(|node| node.tag_name().name() == "conePenetrometerSurvey");
    let soundings: Vec<Sounding> = surveys
        .map(|survey| sounding(survey.parent_element().unwrap_or(survey), notes))
        .collect::<Result<_, _>>()?;
    if soundings.is_empty() {
        let root = document.root_element();
        let kind = format!("its root is <{}>", root.tag_name().name());
        let kind = if xml.contains("BHR") { "it is a borehole's log" } else { &kind };
        return Err(fault(root, format!("this XML holds no cone test of the BRO; {kind}")));
    }
    Ok(soundings)
}

fn sounding(test: Node, notes: &mut Vec<String>) -> Result<Sounding, Fault> {
    let name = find(test, &["broId"]).or(find(test, &["objectIdAccountableParty"]));
    let mut sounding = Sounding {
        name: name.map_or("", text).into(),
        ground: value(find(test, &["deliveredVerticalPosition", "offset"]))?,
        datum: find(test, &["verticalDatum"]).map(|node| text(node).into()),
        area_ratio: value(find(test, &["coneSurfaceQuotient"]))?,
        ..Sounding::default()
    };
    if let Some(position) = find(test, &["deliveredLocation", "pos"]) {
        let system = position.ancestors().find_map(|node| node.attribute("srsName"));
        let grid = system.and_then(|name| name.rsplit([':', '/']).next());
        let numbers: Option<Vec<f64>> = text(position).split_whitespace().map(number).collect();
        let Some([x, y, ..]) = numbers.as_deref() else {
            return Err(fault(position, "the position is not two numbers".into()));
        };
        if grid.is_some_and(|code| GEOGRAPHIC.contains(&code)) {
            notes.push("its position is in degrees, which cannot be put on the section".into());
        } else {
            sounding.plan = Some([*x, *y]);
            sounding.grid = grid.map(String::from);
        }
    }
    let predrilled = value(find(test, &["predrilledDepth"]))?.unwrap_or(0.0);
    let values = find(test, &["conePenetrationTest", "cptResult", "values"])
        .ok_or_else(|| fault(test, "this cone test has no values".into()))?;
    let encoding = find(test, &["cptResult", "TextEncoding"]);
    let separator = |name: &str, usual| {
        encoding
            .and_then(|node| node.attribute(name))
            .filter(|own| !own.is_empty())
            .unwrap_or(usual)
    };
    let records = text(values).split(separator("blockSeparator", ";"));
    for (count, record) in (1..).zip(records.filter(|record| !record.trim().is_empty())) {
        let at_record = |cause: String| fault(values, format!("record {count}: {cause}"));
        let cells = record.split(separator("tokenSeparator", ","));
        let fields: Vec<f64> = cells
            .map(|cell| number(cell).ok_or_else(|| at_record(not_a_number(cell))))
            .collect::<Result<_, _>>()?;
        if fields.len() != FIELDS {
            return Err(at_record(format!("it has {} values, not {FIELDS}", fields.len())));
        }
        let field = |place: usize| Some(fields[place]).filter(|&value| value != VOID);
        let [qc, qt, u2, sleeve_friction] =
            [QC, QT, U2, SLEEVE_FRICTION].map(|place| Some(1000.0 * field(place)?));
        let is_predrilled = field(LENGTH).is_some_and(|length| length < predrilled);
        let reading = ConeReading { depth: 0.0, qc, qt, u2, sleeve_friction };
        sounding.push(field(DEPTH).or(field(LENGTH)), is_predrilled, reading);
    }
    Ok(sounding)
}
