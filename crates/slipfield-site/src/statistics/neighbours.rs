//! The earlier values on which each value is conditioned.

use super::profiles::SpatialSample;

/// The number of nearest neighbours, which are mostly the values just under one in its own
/// sounding.
const NEAREST: usize = 7;
/// The number of further neighbours, from about the same level in earlier soundings.
const ACROSS: usize = 9;
/// The size of the largest set, which includes the value itself.
pub const LARGEST_SET: usize = NEAREST + ACROSS + 1;
/// In choosing the further neighbours, the next sounding counts as so many vertical spacings away,
/// however far it is.
const SPACINGS_TO_NEXT: f64 = 1.2;
/// How many profiles back neighbours are sought, for soundings and for scattered values.
const LOOK_BACK: [usize; 2] = [4, 200];

/// A value, by the index of its profile and its index in that profile.
#[derive(Clone, Copy)]
pub struct Member {
    pub profile: usize,
    pub place: usize,
}

/// The neighbours of each of a profile's values, each list ending with the value itself.
pub fn sets(sample: &SpatialSample, own: usize) -> impl Iterator<Item = Vec<Member>> {
    let profiles = &sample.profiles;
    let distance = move |other: usize| profiles[own].distance(&profiles[other]);
    let mut earlier: Vec<usize> =
        (own.saturating_sub(LOOK_BACK[1])..own).filter(|&k| distance(k).is_finite()).collect();
    earlier.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
    earlier.truncate(LOOK_BACK[usize::from(sample.spacing.is_none())]);
    let squeeze = sample
        .spacing
        .zip(earlier.first())
        .map_or(1e-3, |(spacing, &next)| SPACINGS_TO_NEXT * spacing / distance(next));
    // Rounding must not decide between equal distances, or like sets would not be seen as alike.
    let tie_break = 1e-4 * sample.spacing.unwrap_or(0.0);

    profiles[own].readings.iter().enumerate().map(move |(place, reading)| {
        let mut candidates = Vec::new();
        let mut add = |profile: usize, places: std::ops::Range<usize>| {
            let across = if profile == own { 0.0 } else { distance(profile) };
            let up = |place: usize| profiles[profile].readings[place].y - reading.y + tie_break;
            candidates.extend(places.map(|place| (Member { profile, place }, across, up(place))));
        };
        add(own, place.saturating_sub(NEAREST)..place);
        for &profile in &earlier {
            let others = &profiles[profile].readings;
            let level = others.partition_point(|other| other.y < reading.y - tie_break);
            add(profile, level.saturating_sub(ACROSS)..(level + ACROSS).min(others.len()));
        }
        let mut set = Vec::new();
        for (count, squeeze) in [(NEAREST, 1.0), (ACROSS, squeeze)] {
            let far = |&(_, across, up): &(Member, f64, f64)| (squeeze * across).powi(2) + up * up;
            if candidates.len() > count {
                candidates.select_nth_unstable_by(count, |a, b| far(a).total_cmp(&far(b)));
            }
            set.extend(candidates.drain(..count.min(candidates.len())).map(|found| found.0));
        }
        set.sort_by_key(|member| (member.profile, member.place));
        set.push(Member { profile: own, place });
        set
    })
}
