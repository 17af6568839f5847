//! Which random values share their random numbers, where the study does not say.
//!
//! One estimate that is typed twice is one uncertainty, and drawing it twice would let its errors
//! average out. This is decided once for the whole study, and written into each point as keys, so
//! that a sweep cannot change it and a stored point stands alone.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use slipfield_slope::geometry::{between, distance, minus};
use slipfield_slope::{Property, Slope};

use crate::spec::{GroupSpec, Quantity, Spec};
use crate::{Case, connected};

/// Materials are looked for on both sides of about so many places on their boundaries.
const PROBES: f64 = 2000.0;
/// A material is looked for this share of the slope's height from its boundary.
const BESIDE: f64 = 1e-5;

/// By the name of each holder of a value, the name under which each of its keys is shared.
type Shared = BTreeMap<String, BTreeMap<String, String>>;

/// The point's study with its groups written in; none if it needs none. `base` is the study as typed.
pub fn with_groups(point: &Case, base: &Case) -> Option<Spec> {
    let mut spec = point.spec().clone_if(|_| {
        point.section().is_some_and(|own| own.materials.len() > 1 || own.magnitudes.len() > 1)
    })?;
    // What is alike only at this point is marked as apart, or it would be joined when read alone.
    let [as_typed, alone] = [base, point].map(|values| of_materials(point, values));
    for name in as_typed.keys().chain(alone.keys()) {
        let group = GroupSpec::ByKey(as_typed.get(name).cloned().unwrap_or_default());
        spec.materials.get_mut(name)?.field.get_or_insert_default().group = Some(group);
    }
    let slope = spec.slope.as_mut()?;
    let bars = slope.reinforcement.iter_mut().map(|bar| &mut bar.group).collect();
    let piles = slope.piles.iter_mut().map(|pile| &mut pile.group).collect();
    for (list, groups) in [("reinforcement", bars), ("piles", piles)] {
        let groups: Vec<&mut Option<GroupSpec>> = groups;
        let whole = format!("slope.{list}");
        let is_replaced = point.parameters.keys().any(|path| whole.starts_with(path.as_str()));
        let [as_typed, alone] =
            [if is_replaced { point } else { base }, point].map(|values| of_supports(values, list));
        for (number, group) in groups.into_iter().enumerate() {
            let name = format!("{list}.{number}");
            if group.is_none() && (as_typed.contains_key(&name) || alone.contains_key(&name)) {
                *group = Some(GroupSpec::ByKey(as_typed.get(&name).cloned().unwrap_or_default()));
            }
        }
    }
    (spec != *point.spec()).then_some(spec)
}

/// Marks as apart each material that names no group, so that no value that is set later can join it to another.
pub fn keep_materials_apart(spec: &mut Spec) {
    let ungrouped: Vec<String> =
        spec.materials.keys().filter(|name| spec.group_of(name).is_none()).cloned().collect();
    for (_, material) in spec.materials.iter_mut().filter(|(name, _)| ungrouped.contains(name)) {
        material.field.get_or_insert_default().group = Some(GroupSpec::APART);
    }
}

/// Marks as apart each support that names no group.
pub fn keep_supports_apart(spec: &mut Spec) {
    if let Some(slope) = &mut spec.slope {
        let groups = slope
            .reinforcement
            .iter_mut()
            .map(|bar| &mut bar.group)
            .chain(slope.piles.iter_mut().map(|pile| &mut pile.group));
        groups.filter(|group| group.is_none()).for_each(|group| *group = Some(GroupSpec::APART));
    }
}

/// The materials of a point that touch, there or in `values`, and have a random value that `values` types alike.
fn of_materials(point: &Case, values: &Case) -> Shared {
    let spec = point.spec();
    let names: Vec<String> =
        point.material_names().into_iter().filter(|name| spec.group_of(name).is_none()).collect();
    let typed = |name: &String, property: Property| {
        let material = values.spec().materials.get(name).unwrap_or(&spec.materials[name]);
        material
            .quantity(property)
            .filter(|value| matches!(value, Quantity::Random(_)))
            .map(|value| json!(value))
    };
    let contacts = std::cell::LazyCell::new(|| {
        [point, values].into_iter().flat_map(touching).collect::<BTreeSet<_>>()
    });
    let mut shared = Shared::new();
    for property in Property::ALL {
        let holders =
            names.iter().filter_map(|name| Some((name.clone(), typed(name, property)?))).collect();
        let may_join = |a: &String, b: &String| {
            spec.field_of(a) == spec.field_of(b) && contacts.contains(&(a.clone(), b.clone()))
        };
        join(property.key(), holders, may_join, &mut shared);
    }
    shared
}

fn of_supports(case: &Case, list: &str) -> Shared {
    let Some(slope) = &case.spec().slope else { return Shared::new() };
    let entries = if list == "piles" { json!(slope.piles) } else { json!(slope.reinforcement) };
    let mut by_key: BTreeMap<String, Vec<(String, Value)>> = BTreeMap::new();
    for (number, entry) in entries
        .as_array()
        .into_iter()
        .flatten()
        .enumerate()
        .filter(|(_, entry)| entry["group"].is_null())
    {
        let keys = [entry, &entry["interface"]].into_iter().filter_map(Value::as_object).flatten();
        for (key, value) in keys.filter(|(_, value)| value.get("distribution").is_some()) {
            by_key
                .entry(key.clone())
                .or_default()
                .push((format!("{list}.{number}"), value.clone()));
        }
    }
    let mut shared = Shared::new();
    by_key.into_iter().for_each(|(key, holders)| join(&key, holders, |_, _| true, &mut shared));
    shared
}

/// Joins the holders of one key whose values are alike, and names each group after its first.
fn join(
    key: &str,
    holders: Vec<(String, Value)>,
    may_join: impl Fn(&String, &String) -> bool,
    shared: &mut Shared,
) {
    let groups = connected::groups(holders.len(), |a, b| {
        holders[a].1 == holders[b].1 && may_join(&holders[a].0, &holders[b].0)
    });
    for group in groups.iter().filter(|group| group.len() > 1) {
        let first = &holders[group[0]].0;
        for &place in group {
            shared
                .entry(holders[place].0.clone())
                .or_default()
                .insert(key.into(), format!("like {first}"));
        }
    }
}

/// The names of each two materials that touch, both ways round.
fn touching(case: &Case) -> Vec<(String, String)> {
    let Some(section) = case.section() else { return Vec::new() };
    let name = |number: usize| section.materials[number].name.clone();
    contacts(&section.slope)
        .into_iter()
        .flat_map(|[a, b]| [(name(a), name(b)), (name(b), name(a))])
        .collect()
}

fn contacts(slope: &Slope) -> BTreeSet<[usize; 2]> {
    let lines = slope.boundaries();
    let pieces = || lines.iter().flat_map(|line| line.windows(2));
    let spacing = pieces().map(|pair| distance(pair[0], pair[1])).sum::<f64>() / PROBES;
    let mut found = BTreeSet::new();
    for pair in pieces() {
        let length = distance(pair[0], pair[1]);
        let [run, rise] =
            minus(pair[1], pair[0]).map(|part| part * BESIDE * slope.height() / length);
        let count = (length / spacing).ceil();
        for k in 0..count as usize {
            let [x, y] = between(pair[0], pair[1], (k as f64 + 0.5) / count);
            let sides =
                slope.material_at([x - rise, y + run]).zip(slope.material_at([x + rise, y - run]));
            found.extend(sides.map(<[usize; 2]>::from));
        }
    }
    found
}

/// The stream of each material that the points use, such that it keeps that stream at every point.
/// Materials that never stand together may have the same, so alternatives share their random numbers.
pub fn streams(points: &[Case]) -> BTreeMap<String, u32> {
    let lists: Vec<Vec<String>> = points.iter().map(Case::material_names).collect();
    let distinct: BTreeSet<&Vec<String>> = lists.iter().collect();
    let mut streams: BTreeMap<String, u32> = BTreeMap::new();
    for (place, name) in lists.iter().flat_map(|names| names.iter().enumerate()) {
        if !streams.contains_key(name) {
            let companions =
                distinct.iter().filter(|names| names.contains(name)).copied().flatten();
            let taken: BTreeSet<u32> =
                companions.filter_map(|other| streams.get(other)).copied().collect();
            let free = [place as u32].into_iter().chain(0..).find(|stream| !taken.contains(stream));
            streams.insert(name.clone(), free.unwrap_or(0));
        }
    }
    streams
}

/// The point's study with those `streams` written in; none if it has them anyway, or types its own.
pub fn with_streams(point: &Case, streams: &BTreeMap<String, u32>) -> Option<Spec> {
    let is_moved = point
        .material_names()
        .iter()
        .zip(0..)
        .any(|(name, place)| streams.get(name) != Some(&place));
    let mut spec = point.spec().clone_if(|spec| {
        is_moved && spec.materials.values().all(|material| material.stream.is_none())
    })?;
    for (name, material) in &mut spec.materials {
        material.stream = streams.get(name).copied();
    }
    Some(spec)
}

impl Spec {
    fn clone_if(&self, is_wanted: impl FnOnce(&Self) -> bool) -> Option<Self> {
        is_wanted(self).then(|| self.clone())
    }
}

impl Case {
    /// What was typed, such that no value that is set later changes what shares its random numbers.
    pub fn typed_with_fixed_groups(&self) -> serde_json::Value {
        let mut spec = self.spec().clone();
        keep_materials_apart(&mut spec);
        keep_supports_apart(&mut spec);
        spec.to_value()
    }
}
