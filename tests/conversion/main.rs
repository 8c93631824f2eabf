//! Reading, sizing and both conversions, tested through the command line.

#[path = "../support/mod.rs"]
mod support;

mod code;
mod harness;

mod buffers;
mod ccsid;
mod clauses;
mod conditions;
mod copy;
mod directing;
mod encodings;
mod estate;
mod generator;
mod in_place;
mod national_data;
mod national_procedure;
mod oracle_flags;
mod properties;
mod reading;
mod rewriter;
mod sizes;
mod utf8;
