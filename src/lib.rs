//! Checks PeopleSoft COBOL against its Unicode conversion. The command line is the only interface.
//!
//! Imports point one way: `cli`, `report`, `review`, `rules`, `diff`, `convert`, `sql`, `cobol`, `snapshot`.

mod cli;
mod cobol;
mod convert;
mod diff;
mod report;
mod review;
mod rules;
mod snapshot;
mod sql;

pub use cli::run;
