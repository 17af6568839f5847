//! The times at which a boundary's series is likely to leave a slope least safe.
//!
//! Water has soaked in furthest at the end of a peak, and lags most behind a level at the end of a fall.
//! A record bends at every reading, so only swings across the middle of its range count.

use slipfield_slope::{Seepage, Series};

/// A swing counts if it comes within this share of the range of either end.
const LARGE_SWING: f64 = 0.25;
/// A value stands for that of a turn if it is within this share of the range.
const NEAR_IN_VALUE: f64 = 0.02;
/// A time stands for that of a turn if it is within this share of the time that led up to it.
const NEAR_IN_TIME: f64 = 0.1;

/// An event is cut into about so many parts, and its first few corners each end one.
const PARTS: f64 = 16.0;
const MOST_CORNERS: usize = 24;
/// After a step, and after the last change, water moves ever more slowly. It is looked at after these
/// shares of the event's length.
const AFTER_A_STEP: [f64; 2] = [1e-3, 1e-2];
const AFTER_THE_END: [f64; 7] = [0.02, 0.08, 0.25, 0.6, 1.5, 4.0, 16.0];

/// The end of a peak or of a fall.
pub struct Turn {
    pub time: f64,
    pub is_peak: bool,
    value: f64,
    /// How far a value may be from its own.
    margin: f64,
    /// The first and last times that may stand for it.
    window: [f64; 2],
}

impl Turn {
    pub fn is_seen(&self, series: &Series, times: &[f64]) -> bool {
        let [from, to] = self.window;
        let mut near = times.iter().filter(|time| (from..=to).contains(time));
        near.any(|&time| (series.at(time) - self.value).abs() <= self.margin)
    }
}

/// In the order of time. A fall that takes no time has no end to analyse, and is left out.
pub fn of(series: &Series) -> Vec<Turn> {
    let points = &series.0;
    let highest = series.highest();
    let lowest = points.iter().map(|point| point[1]).fold(highest, f64::min);
    let middle = (lowest + highest) / 2.0;
    let range = highest - lowest;
    let swings: Vec<&[[f64; 2]]> =
        points.chunk_by(|a, b| (a[1] > middle) == (b[1] > middle)).collect();
    let turn = |(number, swing): (usize, &&[[f64; 2]])| {
        let is_peak = swing[0][1] > middle;
        let extreme = if is_peak { f64::max } else { f64::min };
        let value = swing.iter().map(|point| point[1]).reduce(extreme)?;
        let margin = NEAR_IN_VALUE * range;
        let mut held = swing.iter().filter(|point| (point[1] - value).abs() <= margin);
        let first = held.next()?[0];
        let last = held.next_back().map_or(first, |point| point[0]);
        // The flow starts steady, so the first value has already been held for ever.
        let began = match number.checked_sub(1) {
            Some(before) => swings[before].last()?[0],
            None if (swing[0][1] - value).abs() > margin => swing[0][0],
            None => return None,
        };
        let is_held_for_ever =
            is_peak && number + 1 == swings.len() && (swing.last()?[1] - value).abs() <= margin;
        let time = if is_peak && !is_held_for_ever { last } else { first };
        let slack = NEAR_IN_TIME * (time - began);
        let window = [time - slack, if is_held_for_ever { f64::INFINITY } else { time + slack }];
        let is_large = (value - middle).abs() >= (0.5 - LARGE_SWING) * range;
        (is_large && (slack > 0.0 || is_held_for_ever)).then_some(Turn {
            time,
            is_peak,
            value,
            margin,
            window,
        })
    };
    swings.iter().enumerate().filter_map(turn).collect()
}

/// Times close enough together to show when a slope is least safe, the study's own among them.
pub fn event_times(seepage: &Seepage) -> Vec<f64> {
    let mut knots: Vec<f64> = seepage.series().flat_map(Series::knots).collect();
    knots.sort_by(f64::total_cmp);
    knots.dedup();
    let (Some(&first), Some(&last), Some(&last_reported)) =
        (knots.first(), knots.last(), seepage.times.last())
    else {
        return seepage.times.clone();
    };
    // Rain that never stops is no storm, so the study's last time ends it.
    let has_rain_stopped = seepage.rain_stops();
    let end = if last > first && has_rain_stopped { last } else { last.max(last_reported) };
    let length = end - first;
    let mut times = seepage.times.clone();
    times.extend((0..=PARTS as u32).map(|part| first + length * f64::from(part) / PARTS));
    times.extend(seepage.series().flat_map(of).map(|turn| turn.time));
    if knots.len() <= MOST_CORNERS {
        let steps =
            knots.iter().filter(|&&time| seepage.series().any(|series| series.steps_at(time)));
        times.extend(steps.flat_map(|time| AFTER_A_STEP.map(|share| time + share * length)));
        times.extend(&knots);
    }
    if has_rain_stopped {
        times.extend(AFTER_THE_END.map(|share| end + share * length));
    }
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

#[cfg(test)]
mod tests {
    use super::*;

    const FLOOD: [[f64; 2]; 4] = [[0.0, 0.5], [2.0, 5.0], [7.0, 5.0], [9.0, 0.5]];

    fn missed(points: &[[f64; 2]], times: &[f64]) -> Vec<f64> {
        let series = Series(points.to_vec());
        let turns = of(&series).into_iter().filter(|turn| !turn.is_seen(&series, times));
        turns.map(|turn| turn.time).collect()
    }

    #[test]
    fn a_flood_needs_the_ends_of_its_peak_and_of_its_fall() {
        assert_eq!(missed(&FLOOD, &[0.0, 2.0, 9.0, 20.0]), [7.0]);
        assert_eq!(missed(&FLOOD, &[0.0, 5.0, 10.0, 15.0]), [7.0, 9.0]);
        assert_eq!(missed(&FLOOD, &[7.5, 9.0]), [7.0]);
        assert!(missed(&FLOOD, &[6.8, 9.1]).is_empty());
    }

    #[test]
    fn a_second_flood_counts_and_a_ripple_does_not() {
        let later = [[10.0, 1.5], [11.0, 0.6], [12.0, 4.5], [20.0, 4.5], [21.0, 0.5]];
        assert_eq!(missed(&[&FLOOD[..], &later].concat(), &[7.0, 9.0]), [20.0, 21.0]);
    }

    #[test]
    fn a_steady_start_a_sudden_fall_and_a_level_that_stays_need_no_time_of_their_own() {
        assert!(missed(&[[0.0, 3.0]], &[1.0]).is_empty());
        assert_eq!(missed(&[[0.0, 5.0], [3.0, 5.0], [8.0, 1.0]], &[30.0]), [8.0]);
        assert!(missed(&[[0.0, 5.0], [0.0, 1.0]], &[30.0]).is_empty());
        assert!(missed(&FLOOD[..3], &[30.0]).is_empty());
        assert_eq!(missed(&FLOOD[..3], &[1.0]), [2.0]);
    }

    #[test]
    fn a_storm_that_stops_at_once_needs_its_last_moment() {
        let storm = [[0.0, 0.0], [0.0, 0.1], [3.0, 0.1], [3.0, 0.0]];
        assert_eq!(missed(&storm, &[1.0, 4.0]), [3.0]);
        assert!(missed(&storm, &[3.0]).is_empty());
    }
}
