//! The checks, the field diff and the guarantees of `convert`, as seen from the command line.

#[path = "../support/mod.rs"]
mod support;

mod estate;
mod report;

mod behaviour;
mod buffers;
mod cache;
mod calls;
mod catalogue;
mod changes;
mod classes;
mod column_72;
mod configuration;
mod confinement;
mod convert;
mod converted;
mod copybooks;
mod directives;
#[cfg(unix)]
mod failed_writes;
mod field_diff;
mod fix;
mod large;
mod limits;
mod national;
mod positions;
mod stored_sql;
