//! The procedure division, read as flat statements whose operands are resolved to data items.

mod names;
mod operands;
mod statement;
mod term;

pub use names::Names;
pub use statement::{Procedure, Statement};
pub use term::{Reference, Term, TermKind};
