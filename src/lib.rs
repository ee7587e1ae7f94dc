//! Exact neutrino oscillation probabilities for any Hermitian Hamiltonian.

mod algebra;
mod average;
mod batch;
mod check;
mod earth;
mod error;
mod evolve;
mod ffi;
mod globes;
mod matter;
mod model;
mod options;
mod path;
mod simd;
mod stack;
pub mod su;

pub use batch::Output;
pub use batch::threads::{set_threads, threads};
pub use earth::{Beam, Earth, Plan, Shell, Site, Sky, Slab, TableForm};
pub use error::{Error, ErrorKind, Result};
pub use matter::Medium;
pub use model::{
    AngleForm, Constants, Cpt, MassOrdering, Model, Particle, Potentials, Rotation, Unit,
};
pub use num_complex::Complex64;
pub use options::{Options, Parameter, Report};
pub use path::{Layers, evaluate_profile};
pub use simd::instruction_set;
pub use stack::{evaluate_slabs, evaluate_stack};
