//! The library through its Rust interface. `make test` runs this under every instruction set.

mod support;

mod chords;
mod constant;
mod earth;
mod faults;
mod paper;
mod plan;
mod properties;
mod sun;
