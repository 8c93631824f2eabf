//! Rules for code that works today and breaks once converted.

mod buffer_terminator;
mod byte_offset;
mod byte_scan;
mod call_length;
mod class_mix;
mod date_lookalike;
mod directive_ignored;
mod dynamic_sql_length;
mod file_record;
mod group_value;
mod hand_widened;
mod host_ccsid;
mod must_stay;
mod overlay_drift;
mod size_limit;
mod split_move;
mod unfetched_column;
mod unresolved_name;

use super::Rule;

pub const RULES: &[&Rule] = &[
    &buffer_terminator::RULE,
    &directive_ignored::RULE,
    &unfetched_column::RULE,
    &hand_widened::RULE,
    &group_value::RULE,
    &overlay_drift::RULE,
    &split_move::RULE,
    &byte_offset::RULE,
    &byte_scan::RULE,
    &date_lookalike::RULE,
    &file_record::RULE,
    &must_stay::RULE,
    &call_length::RULE,
    &dynamic_sql_length::RULE,
    &class_mix::RULE,
    &host_ccsid::RULE,
    &size_limit::RULE,
    &unresolved_name::RULE,
];
