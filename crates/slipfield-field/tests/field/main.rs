//! The statistics of generated fields, against quadrature of their correlation functions.

mod statistics;
mod statistics_3d;
