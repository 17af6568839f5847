//! Removes the rounding errors of arithmetic from the numbers that a study is written with.

pub fn to_six_decimals(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

pub fn to_nine_decimals(value: f64) -> f64 {
    (value * 1e9).round() / 1e9
}
