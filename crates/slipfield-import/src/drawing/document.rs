//! The entities that a DXF file draws. Each is in the ledger, whatever its kind.

use std::collections::HashMap;

use slipfield_input::{Item, Ledger, Mark};

use super::tags::{Tag, Value};

/// The kinds of entity that are text or its arrows. They bound nothing, and are ignored without a
/// note.
const TEXT_ENTITIES: [&str; 10] = [
    "TEXT",
    "MTEXT",
    "ATTDEF",
    "DIMENSION",
    "ARC_DIMENSION",
    "LARGE_RADIAL_DIMENSION",
    "TOLERANCE",
    "LEADER",
    "MULTILEADER",
    "MLEADER",
];
/// Records that belong to the entity before them.
const PARTS: [&str; 3] = ["VERTEX", "ATTRIB", "SEQEND"];
const FROZEN: u32 = 1;

/// A run of tags, such as those of one entity.
#[derive(Clone, Copy)]
pub struct Record<'a>(pub &'a [Tag]);

pub struct Entity<'a> {
    pub kind: &'a str,
    /// The name of the entity's layer, as it is first spelt, since names ignore case.
    pub layer: &'a str,
    /// Whether the entity's layer is off or frozen.
    pub is_on_a_hidden_layer: bool,
    pub record: Record<'a>,
    pub vertices: Vec<Record<'a>>,
    pub mark: Mark,
}

pub struct Document<'a> {
    /// The code in `$INSUNITS`.
    pub units: u32,
    /// Every entity in model space, except text and entities that are invisible.
    pub entities: Vec<Entity<'a>>,
}

impl<'a> Record<'a> {
    pub fn text(self, code: u16) -> Option<&'a str> {
        self.0.iter().find_map(|tag| match tag {
            (own, Value::Text(text)) if *own == code => Some(text.as_str()),
            _ => None,
        })
    }

    /// The first number under this code. Text gives NaN, which no coordinate may be.
    pub fn number(self, code: u16) -> Option<f64> {
        let (_, value) = self.0.iter().find(|tag| tag.0 == code)?;
        Some(if let Value::Number(number) = value { *number } else { f64::NAN })
    }

    pub fn or_zero(self, code: u16) -> f64 {
        self.number(code).unwrap_or(0.0)
    }

    pub fn has_flag(self, code: u16, flag: u32) -> bool {
        self.or_zero(code) as u32 & flag != 0
    }

    /// The point whose x has this code.
    pub fn point(self, code: u16) -> [f64; 3] {
        [0, 10, 20].map(|step| self.or_zero(code + step))
    }

    /// Each run that starts with this code.
    pub fn split(self, code: u16) -> impl Iterator<Item = Self> {
        self.0.chunk_by(move |_, next| next.0 != code).filter(move |run| run[0].0 == code).map(Self)
    }

    /// What comes before the first of these codes, and the rest.
    pub fn before(self, codes: &[u16]) -> [Self; 2] {
        let end = self.0.iter().position(|tag| codes.contains(&tag.0)).unwrap_or(self.0.len());
        [Self(&self.0[..end]), Self(&self.0[end..])]
    }
}

impl<'a> Document<'a> {
    pub fn new(tags: &'a [Tag], ledger: &Ledger) -> Self {
        let mut document = Self { units: 0, entities: Vec::new() };
        // By its name in lower case: its spelling, and whether it is hidden.
        let mut layers: HashMap<String, (&str, bool)> = HashMap::new();
        let mut section = "";
        let mut takes_parts = false;
        for record in Record(tags).split(0) {
            match (section, record.text(0).unwrap_or_default()) {
                (_, "SECTION") => {
                    section = record.text(2).unwrap_or_default();
                    let units =
                        record.split(9).find(|variable| variable.text(9) == Some("$INSUNITS"));
                    document.units =
                        units.map_or(document.units, |variable| variable.or_zero(70) as u32);
                }
                (_, "ENDSEC") => section = "",
                ("TABLES", "LAYER") => {
                    let name = record.text(2).unwrap_or_default();
                    layers.insert(
                        name.to_lowercase(),
                        (name, record.has_flag(70, FROZEN) || record.or_zero(62) < 0.0),
                    );
                }
                ("ENTITIES", kind) if PARTS.contains(&kind) => {
                    let owner =
                        document.entities.last_mut().filter(|_| takes_parts && kind == "VERTEX");
                    owner.into_iter().for_each(|owner| owner.vertices.push(record));
                }
                ("ENTITIES", kind) => {
                    let name = record.text(8).unwrap_or("0");
                    let (layer, is_on_a_hidden_layer) =
                        *layers.entry(name.to_lowercase()).or_insert((name, false));
                    let entity = enter(kind, layer, is_on_a_hidden_layer, record, ledger);
                    takes_parts = entity.is_some();
                    document.entities.extend(entity);
                }
                _ => {}
            }
        }
        document
    }
}

fn enter<'a>(
    kind: &'a str,
    layer: &'a str,
    is_on_a_hidden_layer: bool,
    record: Record<'a>,
    ledger: &Ledger,
) -> Option<Entity<'a>> {
    let name = format!("{kind} on layer \"{layer}\"");
    if TEXT_ENTITIES.contains(&kind) {
        return None;
    } else if record.has_flag(67, 1) {
        ledger.enter(Item::Sheet, "of paper space").excused();
        return None;
    } else if record.has_flag(60, 1) {
        ledger.enter(Item::Hidden, &name);
        return None;
    }
    let mark = match is_on_a_hidden_layer {
        true => ledger.enter(Item::Hidden, &format!("layer \"{layer}\"")),
        false => ledger.enter(Item::Entity, &name),
    };
    Some(Entity { kind, layer, is_on_a_hidden_layer, record, vertices: Vec::new(), mark })
}
