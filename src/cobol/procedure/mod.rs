//! The procedure division. It is read as flat statements of plain terms, and typed views over those
//! answer what moves where, what is written, what is tested and what encloses what.

mod calls;
mod conditions;
mod corresponding;
mod functions;
mod mentions;
mod names;
mod nesting;

mod phrase;
mod sharing;
mod statement;
mod strings;
mod term;
mod transfers;
mod words;
mod writes;

pub use conditions::{Relation, Test};
pub use names::Names;
pub use nesting::{Branch, BranchKind};
pub use phrase::Phrase;
pub use statement::{Procedure, Statement};
pub use strings::{InspectionClause, Outcome, Scope, Separation};
pub use term::{Reference, Term, TermKind};
pub use transfers::{How, Transfer};
pub use writes::{Origin, Write};
