//! The library through its Rust interface. `make test` runs this under every instruction set.

mod support;

mod constant;
mod earth;
