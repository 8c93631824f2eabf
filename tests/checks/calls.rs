//! Lengths that cross from one program to another.

use crate::estate::{CONFIG, MAIN, OTHER, callee, file_program, with_program, with_text};
use crate::report::{Check, Report};
use crate::support::Scratch;

const CALL: &str = "CALL 'ZZPOTHER' USING BOOKING";

fn with_call(argument: &str, parameter: &str) -> Scratch {
    let record = |name, field| format!("01  {name}.\n    05  {field}.");
    let repository = with_program(&record("BOOKING", argument), CALL);
    repository.write(OTHER, callee(&record("PASSED", parameter), ""));
    repository
}

#[test]
fn sides_of_a_call_that_convert_differently_get_a_warning() {
    let (widened, kept) = ("TRAVELS-ON PIC X(10)", "TRAVEL-DT PIC X(10)");
    for repository in [with_call(widened, kept), with_call(kept, widened)] {
        repository.check_all().warning("call-length").names(&["BOOKING", "PASSED", "10", "30"]);
        repository.check_national().is_clean();
    }
}

#[test]
fn sides_that_agree_afterwards_or_never_did_are_silent() {
    with_call("DEPOT PIC X(8)", "GARAGE PIC X(8)").check_all().is_clean();
    with_call("DEPOT PIC X(80)", "GARAGE PIC X(8)").check_all().is_clean();
}

#[test]
fn a_change_to_either_side_of_a_call_gets_a_warning() {
    for file in [MAIN, OTHER] {
        let repository = with_call("MILES PIC 9(7)", "MILES PIC 9(7)");
        repository.commit().edit(file, "9(7)", "9(9)");
        repository.check_change().warning("call-length").names(&["BOOKING", "7", "9"]);
    }
}

#[test]
fn a_change_to_both_sides_of_a_call_is_silent() {
    let repository = with_call("DEPOT PIC X(7)", "DEPOT PIC X(7)");
    repository.commit().edit(MAIN, "X(7)", "X(9)").edit(OTHER, "X(7)", "X(9)").check_change().is_clean();
}

fn with_argument(size: usize) -> Scratch {
    with_program(&format!("01  BOOKING PIC X({size})."), CALL)
}

#[test]
fn an_argument_that_conversion_takes_across_32k_gets_a_warning() {
    with_argument(10_923).check_all().warning("size-limit").names(&["BOOKING", "10923", "32769"]);
    with_argument(16_384).check_national().warning("size-limit").names(&["BOOKING", "32768"]);
}

#[test]
fn a_record_that_crosses_no_limit_is_silent() {
    with_argument(10_922).check_all().is_clean();
    with_argument(16_383).check_national().is_clean();
    with_argument(40_000).check_all().is_clean();
    with_program("01  NEVER-PASSED PIC X(20000).", "").check_all().is_clean();
}

#[test]
fn a_file_record_can_cross_the_limit() {
    let repository = with_text(file_program("", "01  POSTING PIC X(12000).", "", ""));
    repository.check_all().includes("size-limit").names(&["POSTING", "36000"]);
}

#[test]
fn the_limit_can_be_configured() {
    let repository = with_argument(40);
    repository.write(CONFIG, "size-limit = 119").check_all().warning("size-limit").names(&["40", "120"]);
    repository.write(CONFIG, "size-limit = 120").check_all().is_clean();
}

/// Describes one column for dynamic SQL, then runs `more`.
fn describe(kind: &str, more: &str) -> Report {
    let data = "
        01  MODE-SW PIC X.
            88  ANSI-MODE VALUE 'A'.
            88  UNICODE-MODE VALUE 'U'.
        01  WIDTH PIC 999 COMP.
        01  SLOT.
            05  SETUP-LENGTH PIC 999 COMP.
            05  SETUP-TYPE PIC X.
                88  SETUP-TYPE-CHAR VALUE 'C'.
                88  SETUP-TYPE-DATE VALUE 'D'.";
    with_program(data, &format!("MOVE WIDTH TO SETUP-LENGTH\nSET SETUP-TYPE-{kind} TO TRUE\n{more}"))
        .check_all()
}

#[test]
fn a_character_length_that_is_never_tripled_gets_a_warning() {
    describe("CHAR", "").warning("dynamic-sql-length").names(&["SETUP-LENGTH"]);
}

#[test]
fn a_length_tripled_whenever_the_mode_is_not_ansi_gets_a_warning() {
    let tripled = "IF NOT ANSI-MODE\n    COMPUTE SETUP-LENGTH = SETUP-LENGTH * 3\nEND-IF";
    describe("CHAR", tripled).warning("dynamic-sql-length").tells("ANSI-MODE");
}

#[test]
fn a_length_tripled_in_unicode_mode_or_not_of_characters_is_silent() {
    for tripling in ["COMPUTE SETUP-LENGTH = WIDTH * 3", "MULTIPLY 3 BY SETUP-LENGTH"] {
        describe("CHAR", &format!("IF UNICODE-MODE\n    {tripling}\nEND-IF")).is_clean();
    }
    describe("DATE", "").is_clean();
}

#[test]
fn a_test_of_the_mode_that_triples_nothing_does_not_help() {
    for statement in ["DISPLAY 'WIDE'", "MULTIPLY 2 BY SETUP-LENGTH"] {
        describe("CHAR", &format!("IF UNICODE-MODE\n    {statement}\nEND-IF")).warning("dynamic-sql-length");
    }
}

#[test]
fn a_literal_argument_does_not_widen_with_its_parameter() {
    let repository = with_call("DEPOT PIC X(4)", "GARAGE PIC X(4)");
    repository
        .edit(MAIN, "USING BOOKING", "USING 'EAST'")
        .check_all()
        .warning("call-length")
        .names(&["4", "12"]);
}
