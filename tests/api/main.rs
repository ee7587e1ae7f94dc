//! The library through its Rust interface. `make test` runs this under every instruction set.

mod support;

mod averages;
mod constant;
mod derivatives;
mod earth;
mod means;
mod profile;
mod solar;
