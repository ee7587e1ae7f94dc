//! Paths along which the density changes: one exponential after another.
//!
//! A [`Track`] says what a block of points crosses. A walker turns it into amplitudes, and
//! `finish` turns those into what the caller asked for.

mod adiabatic;
mod effort;
mod finish;
mod journey;
mod layers;
mod origin;
mod profile;
mod real_walk;
mod slopes;
mod spectra;
mod spectral;
mod spectral_tangent;
mod steps;
mod tangent;
mod track;
mod walk;

pub(crate) use adiabatic::AdiabaticWalk;
pub use journey::Journey;
pub(crate) use layers::Layered;
pub use layers::Layers;
pub use profile::evaluate_profile;
pub(crate) use spectra::{RECORD, Shells, Tabulate};
pub(crate) use track::{BLOCK, Block, Leg, Row, Scheme, Segment, Track, amplitude_rows, in_order};
