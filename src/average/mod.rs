//! Probabilities with some of their interference averaged away.

mod band;
pub mod bins;
pub mod blur;
pub mod coherence;
mod groups;
mod heights;
pub mod quadrature;
pub mod solar;
pub mod taper;
