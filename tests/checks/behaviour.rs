//! Each warning about behaviour, proved by running the program: conversion changes what it does,
//! and the directives that the help suggests change it back.

use std::fs;

use crate::estate::{MAIN, OTHER, callee, execute, file_program, twin, with_program, with_text};
use crate::report::{Check, Finding};
use crate::support::Scratch;

const DIRECTIVES: [&str; 6] = ["NOCLN", "NOCBGN", "NOCEND", "EXPEOF", "COCCUR", "EXPAND"];

/// What the programs print, and what they write to their file.
#[track_caller]
fn observe(repository: &Scratch, path: impl Fn(&str) -> String) -> String {
    let sources: Vec<_> =
        [MAIN, OTHER].into_iter().filter(|file| repository.path(file).exists()).map(path).collect();
    let printed = execute(repository, &sources.iter().map(String::as_str).collect::<Vec<_>>()).stdout;
    printed + &fs::read_to_string(repository.path("ledger.dat")).unwrap_or_default()
}

#[track_caller]
fn observe_converted(repository: &Scratch) -> String {
    repository.cblguard(&["convert", "--all"]).exits(0);
    observe(repository, twin)
}

/// Does what the help says, and returns the directives that it wrote.
#[track_caller]
fn follow_help(repository: &Scratch, finding: &Finding) -> Vec<&'static str> {
    let file = [MAIN, OTHER].into_iter().find(|file| finding.help.contains(file)).unwrap_or(&finding.file);
    let mut lines: Vec<_> = repository.read(file).lines().map(|line| format!("{line}\n")).collect();
    let mut written = Vec::new();
    for directive in DIRECTIVES {
        if let Some((_, rest)) = finding.help.split_once(&format!("{directive} in columns 1-6 of line ")) {
            let line: usize = rest.split(|c: char| !c.is_ascii_digit()).next().unwrap().parse().unwrap();
            lines[line - 1].replace_range(..6, &format!("{directive:<6}"));
            written.push(directive);
        }
    }
    assert!(!written.is_empty(), "no directive in {finding:#?}");
    repository.write(file, lines.concat());
    written
}

/// Returns the directives that restored the `expected` behaviour.
#[track_caller]
fn breaks_until_fixed(repository: &Scratch, rule: &str, expected: &str) -> Vec<&'static str> {
    assert_eq!(observe(repository, str::to_owned), expected);
    assert_ne!(observe_converted(repository), expected);
    let finding = repository.check_all().warning(rule);
    let directives = follow_help(repository, &finding);
    assert_eq!(observe_converted(repository), expected, "{finding:#?}");
    repository.check_all().is_clean();
    directives
}

/// The same for a program in which `condition` holds after `statements`.
#[track_caller]
fn holds_again(rule: &str, data: &str, statements: &str, condition: &str) -> Vec<&'static str> {
    let procedure = format!("{statements}\nIF {condition}\n    DISPLAY 'HOLDS'\nEND-IF");
    breaks_until_fixed(&with_program(data, &procedure), rule, "HOLDS\n")
}

const SHIFTS: &str = "
        01  ROSTER.
            05  SHIFTS.
                88  DAYS-ONLY VALUE 'TTF'.
                10  EARLY PIC X.
                10  LATE PIC X.
                10  NIGHT PIC X.";
const SET_SHIFTS: &str = "MOVE 'T' TO EARLY LATE\nMOVE 'F' TO NIGHT";

#[test]
fn a_condition_on_a_group_of_flags() {
    assert_eq!(holds_again("group-value", SHIFTS, SET_SHIFTS, "DAYS-ONLY"), ["EXPEOF"]);
}

/// EXPEOF would mend the condition and break the table.
#[test]
fn a_condition_on_flags_that_are_also_a_table() {
    let data = format!(
        "{SHIFTS}
            05  FILLER REDEFINES SHIFTS.
                10  WORKED PIC X OCCURS 3."
    );
    let directives = holds_again("group-value", &data, SET_SHIFTS, "DAYS-ONLY AND WORKED (3) = 'F'");
    assert_eq!(directives, ["NOCBGN", "NOCEND"]);
}

#[test]
fn a_value_on_a_group_that_ends_in_a_number() {
    let data = "
        01  BERTH VALUE 'NW42'.
            05  QUAY PIC XX.
            05  BOLLARD PIC 99.";
    assert_eq!(holds_again("group-value", data, "", "QUAY = 'NW' AND BOLLARD = 42"), ["NOCBGN", "NOCEND"]);
}

#[test]
fn a_value_on_an_array_of_characters() {
    let data = "01  GRADES VALUE 'KLM'.\n    05  GRADE PIC X OCCURS 3.";
    assert_eq!(holds_again("group-value", data, "", "GRADE (2) = 'L'"), ["COCCUR"]);
}

#[test]
fn a_literal_redefined_as_a_table() {
    let data = "
        01  WINDS PIC X(8) VALUE 'NENWSESW'.
        01  FILLER REDEFINES WINDS.
            05  WIND PIC XX OCCURS 4.";
    assert_eq!(holds_again("overlay-drift", data, "", "WIND (3) = 'SE'"), ["NOCBGN", "NOCEND"]);
}

#[test]
fn a_string_read_through_its_parts() {
    let data = "
        01  TICKET.
            05  SERIAL PIC X(7).
            05  FILLER REDEFINES SERIAL.
                10  ISSUER PIC XXX.
                10  RUNNING-NO PIC 9(4).";
    let directives = holds_again("overlay-drift", data, "MOVE 'KLM0815' TO SERIAL", "ISSUER = 'KLM'");
    assert_eq!(directives, ["NOCBGN", "NOCEND"]);
}

#[test]
fn a_prefix_tested_after_a_move_to_its_group() {
    let data = "
        01  TYPED PIC X(12) VALUE 'BUS-NORTH'.
        01  JOURNEY.
            05  VEHICLE PIC XXX.
                88  BY-ROAD VALUE 'BUS'.
            05  FILLER PIC X(9).";
    assert_eq!(holds_again("split-move", data, "MOVE TYPED TO JOURNEY", "BY-ROAD"), ["EXPEOF"]);
}

#[test]
fn a_string_moved_into_an_array_of_characters() {
    let data = "
        01  TYPED PIC X(12) VALUE 'BUS-NORTH'.
        01  KEYED.
            05  KEYSTROKE OCCURS 12 PIC X.";
    assert_eq!(holds_again("split-move", data, "MOVE TYPED TO KEYED", "KEYSTROKE (4) = '-'"), ["COCCUR"]);
}

#[test]
fn a_group_compared_with_a_literal() {
    let data = "
        01  BERTH.
            05  QUAY PIC XX VALUE 'NW'.
            05  BOLLARD PIC 99 VALUE 42.";
    assert_eq!(holds_again("split-move", data, "", "BERTH = 'NW42'"), ["NOCBGN", "NOCEND"]);
}

#[test]
fn a_field_reached_by_its_position_in_a_group() {
    let data = "
        01  PLACE.
            05  DEPOT PIC X(4) VALUE 'EAST'.
            05  ROUTE PIC X(3) VALUE 'R66'.";
    assert_eq!(holds_again("byte-offset", data, "", "PLACE (5:3) = 'R66'"), ["EXPEOF"]);
}

#[test]
fn a_string_walked_byte_by_byte() {
    let data = "
        01  HEADSIGN PIC X(8) VALUE 'OLD TOWN'.
        01  SPOT PIC 99.
        01  GAPS PIC 99 VALUE 0.";
    let count = "PERFORM VARYING SPOT FROM 1 BY 1\n        UNTIL SPOT > LENGTH OF HEADSIGN\n    \
                 IF HEADSIGN (SPOT:1) = SPACE ADD 1 TO GAPS END-IF\nEND-PERFORM";
    assert_eq!(holds_again("byte-scan", data, count, "GAPS = 1"), ["NOCLN"]);
}

#[test]
fn text_in_a_field_that_is_taken_for_a_date() {
    let data = "01  REMARK PIC X(10).\n01  UPDATE-REMARK PIC X(10).";
    let copy = "MOVE ALL 'W' TO REMARK\nMOVE REMARK TO UPDATE-REMARK";
    assert_eq!(holds_again("date-lookalike", data, copy, "UPDATE-REMARK = REMARK"), ["EXPAND"]);
}

#[test]
fn a_record_written_to_a_file() {
    for (record, fill) in [
        ("01  POSTING PIC X(6).", "MOVE '17EAST' TO POSTING"),
        (
            "01  POSTING.\n    05  SEATS PIC 99.\n    05  DEPOT PIC X(4).",
            "MOVE 17 TO SEATS MOVE 'EAST' TO DEPOT",
        ),
    ] {
        let procedure = format!("OPEN OUTPUT LEDGER\n{fill}\nWRITE POSTING\nCLOSE LEDGER");
        let repository = with_text(file_program("ORGANIZATION SEQUENTIAL", record, "", &procedure));
        breaks_until_fixed(&repository, "file-record", "17EAST");
    }
}

#[test]
fn an_argument_that_widens_on_one_side_of_a_call() {
    let argument = "
        01  BOOKING.
            05  TRAVELS-ON PIC X(10) VALUE '2031-05-06'.
            05  SEATS PIC 99 VALUE 17.";
    let parameter = "
        01  PASSED.
            05  TRAVEL-DT PIC X(10).
            05  SEATS PIC 99.";
    let repository = with_program(argument, "CALL 'ZZPOTHER' USING BOOKING");
    repository.write(OTHER, callee(parameter, "IF SEATS = 17 DISPLAY 'HOLDS' END-IF"));
    breaks_until_fixed(&repository, "call-length", "HOLDS\n");
}
