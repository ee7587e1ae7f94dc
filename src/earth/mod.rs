//! The Earth: shells, PREM, table files, chords and sites.

mod body;
mod prem;
mod shell;

pub use body::Earth;
pub use shell::Shell;
