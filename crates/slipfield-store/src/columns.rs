//! The columns of a point's results. The journal, the writer and the reader all work from this list,
//! so a new one is a field of [`Outcome`](crate::Record) and a line at its end.

use slipfield_outcome::{Mode, Status};

use crate::column::{Access, Column, Needs};
use crate::layout::{LENGTH, TIME};
use crate::netcdf::Label;

/// A column that is named after a field of the outcome, and holds it as it is.
macro_rules! field {
    ($kind:ident, $field:ident, $long_name:literal, $units:expr) => {
        Column {
            needs: Needs::Nothing,
            label: Label::new(stringify!($field), $long_name).in_units($units),
            access: Access::$kind {
                get: |outcome| outcome.$field,
                set: |outcome, value| outcome.$field = value,
            },
        }
    };
}

/// A column that is named after a list in the outcome, which has a value for each slide.
macro_rules! by_slide {
    ($field:ident, $long_name:literal, $units:expr) => {
        Column {
            needs: Needs::Slides,
            label: Label::new(stringify!($field), $long_name).in_units($units),
            access: Access::List {
                get: |outcome| &outcome.$field,
                set: |outcome, values| outcome.$field = values,
            },
        }
    };
}

const VOLUME: &str = "study length^3";

/// So many of the columns are in every results file. A file from before a later one lacks it.
pub const IN_EVERY_FILE: usize = 12;

pub const COLUMNS: &[Column] = &[
    field!(Real, fs, "factor of safety", "1"),
    field!(Real, fs_lower, "lower bound on the collapse factor of the discrete model", "1"),
    Column {
        needs: Needs::Nothing,
        label: Label::new("failed", "whether the realisation counts as a failure"),
        access: Access::Flag {
            meanings: &["stands", "fails"],
            get: |outcome| outcome.failed.into(),
            set: |outcome, flag| (flag < 2).then(|| outcome.failed = flag == 1),
        },
    },
    Column {
        needs: Needs::Nothing,
        label: Label::new("status", "how the analysis ended"),
        access: Access::Flag {
            meanings: &Status::NAMES,
            get: |outcome| outcome.status as u8,
            set: |outcome, flag| Status::from_flag(flag).map(|status| outcome.status = status),
        },
    },
    Column {
        needs: Needs::Nothing,
        label: Label::new("mode", "failure mode"),
        access: Access::Flag {
            meanings: &Mode::NAMES,
            get: |outcome| outcome.mode as u8,
            set: |outcome, flag| Mode::from_flag(flag).map(|mode| outcome.mode = mode),
        },
    },
    field!(Count, iterations, "solver iterations", "1"),
    field!(Count, clipped, "random values moved into their physical range", "1"),
    field!(Real, slip_depth, "greatest depth of the slip surface under the ground", LENGTH),
    field!(Real, entry_x, "x where the slip surface leaves the ground behind the mass", LENGTH),
    field!(Real, exit_x, "x where the slip surface comes out in front", LENGTH),
    field!(Real, sliding_area, "area of the sliding mass", "study length^2"),
    Column {
        needs: Needs::Materials,
        label: Label::new(
            "dissipation_share",
            "each material's share of the plastic work in shear",
        ),
        access: Access::List {
            get: |outcome| &outcome.dissipation_share,
            set: |outcome, shares| outcome.dissipation_share = shares,
        },
    },
    field!(Real, weight, "weight of the realisation in any average", "1"),
    Column {
        needs: Needs::Flow,
        ..field!(Real, discharge, "greatest outflow for unit width", "study length^2 / study time")
    },
    Column {
        needs: Needs::Flow,
        ..field!(Real, exit_gradient, "greatest hydraulic gradient out of the soil", "1")
    },
    Column {
        needs: Needs::Times,
        ..field!(Real, critical_time, "time of the least factor of safety", TIME)
    },
    Column {
        needs: Needs::Times,
        label: Label::new("fs_at_time", "factor of safety at each time"),
        access: Access::List {
            get: |outcome| &outcome.fs_at_time,
            set: |outcome, values| outcome.fs_at_time = values,
        },
    },
    Column {
        needs: Needs::Shaking,
        ..field!(Real, yield_coefficient, "kh at which the factor of safety is one", "1")
    },
    Column {
        needs: Needs::Shaking,
        ..field!(
            Real,
            displacement,
            "Newmark displacement, with the worse sign of the record",
            LENGTH
        )
    },
    Column {
        needs: Needs::Survival,
        label: Label::new(
            "survival_in_doubt",
            "whether its analysis in the survived state did not converge",
        ),
        access: Access::Flag {
            meanings: &["decided", "in_doubt"],
            get: |outcome| outcome.survival_in_doubt.into(),
            set: |outcome, flag| (flag < 2).then(|| outcome.survival_in_doubt = flag == 1),
        },
    },
    Column {
        needs: Needs::Solid,
        ..field!(Count, slide_count, "number of masses that slide", "1")
    },
    Column {
        needs: Needs::Solid,
        ..field!(Real, sliding_volume, "volume of all those masses", VOLUME)
    },
    by_slide!(slide_volume, "volume of each of the largest slides", VOLUME),
    by_slide!(slide_length, "its length along z", LENGTH),
    by_slide!(slide_z, "z of its centre of volume", LENGTH),
    Column {
        needs: Needs::Survival,
        ..field!(Real, fs_survived, "factor of safety in the survived state", "1")
    },
];
