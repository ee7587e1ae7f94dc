//! The Earth: shells, PREM, table files, chords and sites.

mod body;
mod chord;
mod eigensystems;
mod evaluate;
mod means;
mod midpoint;
mod plan;
mod prem;
mod shell;
mod site;
mod sky;
mod strata;
mod subdivision;
mod table;
mod window;

pub use body::Earth;
pub use chord::Slab;
pub use plan::Plan;
pub use shell::Shell;
pub use site::{Beam, Site};
pub use sky::Sky;
pub use table::TableForm;
