//! The library, called as another program would call it. These are one binary, which links once.

mod benchmark;
mod cone;
mod jobs;
mod method_support;
mod repaired;
mod study;
