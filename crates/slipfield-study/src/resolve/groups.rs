//! Which streams of random numbers each material draws from, and which materials share a field.

use slipfield_field::Observation;
use slipfield_input::words::suggest;
use slipfield_slope::Property;

use super::material::Material;
use crate::spec::{FieldSpec, GroupSpec, Spec};
use crate::streams::{self, Component};
use crate::{Problem, connected};

/// The keys of a support that may be random.
const KEYS_OF_SUPPORTS: [&str; 9] = [
    "strength",
    "bond",
    "head_bond",
    "adhesion",
    "friction_angle",
    "plate",
    "end_plate",
    "shear",
    "moment",
];

impl Spec {
    /// The field that a material takes, without its group.
    pub(crate) fn field_of(&self, material: &str) -> Option<FieldSpec> {
        let shared = self.field.as_ref().filter(|field| !field.only_names_a_group());
        let field = self.materials[material].own_field().or(shared)?;
        Some(FieldSpec { group: None, ..field.clone() })
    }

    /// A material that takes the study's field takes its group too, unless it names one.
    pub(crate) fn group_of(&self, material: &str) -> Option<&GroupSpec> {
        let typed = &self.materials[material];
        let shared = self.field.as_ref().filter(|_| typed.own_field().is_none());
        [typed.field.as_ref(), shared].into_iter().flatten().find_map(|field| field.group.as_ref())
    }
}

/// Gives each of the `materials` in use its streams and its sharers.
pub fn resolve(spec: &Spec, materials: &mut [Material]) -> Result<(), Problem> {
    check_keys(spec)?;
    let names: Vec<String> = materials.iter().map(|material| material.name.clone()).collect();
    let stream_of = |name: &String| {
        spec.materials[name]
            .stream
            .or(names.iter().position(|other| other == name).map(|place| place as u32))
    };
    for (place, name) in names.iter().enumerate() {
        if let Some(other) = names[..place].iter().find(|other| stream_of(other) == stream_of(name))
        {
            let cause = format!(
                "\"{other}\" has this stream too; give each its own, or give both one field.group"
            );
            return Err(Problem::new(&["materials", name, "stream"], cause));
        }
    }
    for material in &mut *materials {
        let stream = |property: &Property| {
            let group_of = |name: &String| spec.group_of(name)?.of(property.key());
            let own = group_of(&material.name);
            let sharers = spec
                .materials
                .keys()
                .filter(|&name| *name == material.name || (own.is_some() && group_of(name) == own));
            sharers.filter_map(stream_of).min().unwrap_or(0)
        };
        material.streams = material.varying.iter().map(stream).collect();
    }
    for family in families(materials) {
        let first = &names[family[0]];
        if let Some(&odd) =
            family.iter().find(|&&other| spec.field_of(&names[other]) != spec.field_of(first))
        {
            let cause = format!(
                "\"{first}\" is in its group, so the two must have the same theta, correlation and generator"
            );
            return Err(Problem::new(&["materials", &names[odd], "field"], cause));
        }
        share_observations(materials, &family);
        family.iter().for_each(|&place| materials[place].sharers.clone_from(&family));
    }
    Ok(())
}

fn check_keys(spec: &Spec) -> Result<(), Problem> {
    let check = |group: Option<&GroupSpec>, known: &[&str], path: &[&str]| {
        let Some(GroupSpec::ByKey(names)) = group else { return Ok(()) };
        names.keys().find(|key| !known.contains(&key.as_str())).map_or(Ok(()), |key| {
            Err(Problem::new(
                &["group", key],
                format!("unknown key; {}", suggest(key, known.iter().copied())),
            )
            .under(path))
        })
    };
    for name in spec.materials.keys() {
        check(
            spec.group_of(name),
            &Property::ALL.map(Property::key),
            &["materials", name, "field"],
        )?;
    }
    let Some(slope) = &spec.slope else { return Ok(()) };
    let bars = slope.reinforcement.iter().map(|bar| ("reinforcement", &bar.group)).enumerate();
    let piles = slope.piles.iter().map(|pile| ("piles", &pile.group)).enumerate();
    bars.chain(piles).try_for_each(|(number, (list, group))| {
        check(group.as_ref(), &KEYS_OF_SUPPORTS, &["slope", list, &number.to_string()])
    })
}

/// The member of `own` that has the random numbers of a member of `other`.
fn counterpart(own: &Material, other: &Material, member: usize) -> Option<usize> {
    let stream = |material: &Material, member: usize| {
        streams::of_property(material.streams[member], material.varying[member], Component::Value)
    };
    (0..own.varying.len()).find(|&candidate| stream(own, candidate) == stream(other, member))
}

/// The sets of materials that shared streams join, each in order.
fn families(materials: &[Material]) -> Vec<Vec<usize>> {
    connected::groups(materials.len(), |earlier, later| {
        let later = &materials[later];
        (0..later.varying.len())
            .any(|member| counterpart(&materials[earlier], later, member).is_some())
    })
}

/// A reading in one material tells of the field that it shares with the others.
fn share_observations(materials: &mut [Material], family: &[usize]) {
    let observed = |place: usize| materials[place].set.field.as_ref()?.observations.as_ref();
    if family.len() < 2 || family.iter().all(|&place| observed(place).is_none()) {
        return;
    }
    let all_for = |&own: &usize| -> Vec<Observation> {
        let readings = family.iter().flat_map(|&other| {
            observed(other).into_iter().flatten().map(move |reading| (other, reading))
        });
        let as_own = |(other, reading): (usize, &Observation)| {
            Some(Observation {
                field: counterpart(&materials[own], &materials[other], reading.field)?,
                ..*reading
            })
        };
        readings.filter_map(as_own).collect()
    };
    let shared: Vec<_> = family.iter().map(all_for).collect();
    for (&place, observations) in family.iter().zip(shared) {
        if let Some(field) = &mut materials[place].set.field {
            field.observations = Some(observations);
        }
    }
}
