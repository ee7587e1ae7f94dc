//! Exact neutrino oscillation probabilities for any Hermitian Hamiltonian.

mod check;
mod earth;
mod error;

pub use earth::{Earth, Shell};
pub use error::{Error, ErrorKind, Result};
