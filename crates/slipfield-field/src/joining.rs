//! The cells of several materials as one set, over which they can share a field.

use crate::{Cells, PrismSlab, Prisms};

impl Cells {
    /// The union of the `parts`, and the indices in it of the cells of the part numbered `own`. A
    /// part that repeats an earlier one adds nothing. `None` if the parts are of different kinds.
    pub fn joined(parts: &[Self], own: usize) -> Option<(Self, Vec<usize>)> {
        match parts.get(own)? {
            Self::Polygons(_) => {
                let lists = parts.iter().map(|part| {
                    if let Self::Polygons(list) = part { Some(&list[..]) } else { None }
                });
                let (all, places) = concatenated(&lists.collect::<Option<Vec<_>>>()?, own);
                Some((Self::Polygons(all), places))
            }
            Self::Lines(_) => {
                let lists = parts
                    .iter()
                    .map(|part| if let Self::Lines(list) = part { Some(&list[..]) } else { None });
                let (all, places) = concatenated(&lists.collect::<Option<Vec<_>>>()?, own);
                Some((Self::Lines(all), places))
            }
            Self::Prisms(_) => {
                let lists = parts
                    .iter()
                    .map(|part| if let Self::Prisms(prisms) = part { Some(prisms) } else { None });
                let (all, places) = by_slab(&lists.collect::<Option<Vec<_>>>()?, own);
                Some((Self::Prisms(all), places))
            }
        }
    }
}

fn concatenated<T: Clone + PartialEq>(lists: &[&[T]], own: usize) -> (Vec<T>, Vec<usize>) {
    let mut all = Vec::new();
    let mut places = Vec::new();
    for (number, &list) in
        lists.iter().enumerate().filter(|&(number, list)| !lists[..number].contains(list))
    {
        if number == own || list == lists[own] {
            places.extend(all.len()..all.len() + list.len());
        }
        all.extend_from_slice(list);
    }
    (all, places)
}

/// Joins prisms slab by slab. All the parts must have the polygons of one section.
fn by_slab(parts: &[&Prisms], own: usize) -> (Prisms, Vec<usize>) {
    let mut pieces: Vec<(usize, &PrismSlab)> = parts
        .iter()
        .enumerate()
        .flat_map(|(number, part)| part.slabs.iter().map(move |slab| (number, slab)))
        .collect();
    pieces.sort_by(|a, b| a.1.z[0].total_cmp(&b.1.z[0]));
    let mut slabs: Vec<PrismSlab> = Vec::new();
    let mut places = Vec::new();
    let mut count = 0;
    for (number, piece) in pieces {
        match slabs.last_mut() {
            Some(last) if last.z == piece.z => last.polygons.extend(&piece.polygons),
            _ => slabs.push(piece.clone()),
        }
        places.extend((count..count + piece.polygons.len()).filter(|_| number == own));
        count += piece.polygons.len();
    }
    (Prisms { polygons: parts[own].polygons.clone(), slabs }, places)
}
