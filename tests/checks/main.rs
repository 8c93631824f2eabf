//! The checks, the field diff and the guarantees of `convert`, as seen from the command line.

#[path = "../support/mod.rs"]
mod support;

mod estate;
mod report;

mod behaviour;
mod buffers;
mod calls;
mod catalogue;
mod classes;
mod column_72;
mod converted;
mod copybooks;
mod directives;
mod positions;
mod stored_sql;
