//! The Earth: shells, PREM, table files, chords and sites.

mod body;
mod prem;
mod shell;
mod site;
mod table;

pub use body::Earth;
pub use shell::Shell;
pub use site::{Beam, Site};
pub use table::TableForm;
