//! Exact neutrino oscillation probabilities for any Hermitian Hamiltonian.

mod check;
mod earth;
mod error;

pub use earth::{Beam, Earth, Shell, Site, TableForm};
pub use error::{Error, ErrorKind, Result};
