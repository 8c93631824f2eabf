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
    let mut written = Vec::new();
    let words: Vec<&str> = finding.help.split([' ', ',', ';']).collect();
    for (at, word) in words.iter().enumerate() {
        let Some(&directive) = DIRECTIVES.iter().find(|directive| *directive == word) else { continue };
        let ["in", "columns", "1-6", "of", "line", line, rest @ ..] = &words[at + 1..] else { continue };
        let file = if let ["of", path, ..] = rest { *path } else { &finding.file };
        let mut lines: Vec<_> = repository.read(file).lines().map(|line| format!("{line}\n")).collect();
        lines[line.parse::<usize>().unwrap() - 1].replace_range(..6, &format!("{directive:<6}"));
        repository.write(file, lines.concat());
        written.push(directive);
    }
    assert!(!written.is_empty(), "no directive in {finding:#?}");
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

#[test]
fn an_argument_that_the_called_program_cuts_into_fields() {
    let repository = with_program("01  PLACE PIC X(7) VALUE 'EASTR66'.", "CALL 'ZZPOTHER' USING PLACE");
    let parameter = "01  PASSED.\n    05  DEPOT PIC X(4).\n    05  ROUTE PIC X(3).";
    repository.write(OTHER, callee(parameter, "IF ROUTE = 'R66' DISPLAY 'HOLDS' END-IF"));
    assert_eq!(breaks_until_fixed(&repository, "call-length", "HOLDS\n"), ["EXPEOF"]);
}

/// The fields that the cases below draw on.
const FIELDS: &str = "
        01  STOP-NO PIC X(4) VALUE '0417'.
        01  DEPOT PIC X(4) VALUE 'EAST'.
        01  ROUTES PIC X(7) VALUE 'R66,R70'.
        01  SHORT PIC XX.
        01  SIGN-TEXT PIC X(8).
        01  SIGN-RIGHT PIC X(6) JUSTIFIED.
        01  MARK PIC X VALUE ','.
        01  TALLIED PIC 99 VALUE 0.
        01  SPOT PIC 99 VALUE 1.
        EXPEOF|01  PAIR.
            05  FIRST-HALF PIC X(4).
            05  SECOND-HALF PIC X(4).
        01  PLACE.
            05  QUARTER PIC X(4).
            05  ROUTE PIC X(3).";

/// One test for each statement after which the condition holds only before conversion.
macro_rules! breaks {
    ($($name:ident: $rule:literal, $statements:literal, $condition:literal;)*) => {$(
        #[test]
        fn $name() {
            holds_again($rule, FIELDS, $statements, $condition);
        }
    )*};
}

breaks! {
    a_class_test: "new-padding", "", "STOP-NO IS NUMERIC";
    digits_compared_with_zeros: "new-padding", "MOVE '00' TO SHORT", "SHORT = ZEROS";
    zeros_compared_with_digits: "new-padding", "MOVE ZEROS TO SHORT", "SHORT = '00'";
    a_copy_of_a_fill_compared_with_text: "new-padding", "MOVE ALL '-' TO SHORT\nMOVE SHORT TO SIGN-TEXT", "SIGN-TEXT = '--'";
    high_values_compared_with_bytes: "new-padding", "MOVE HIGH-VALUES TO SHORT", "SHORT = X'FFFF'";
    a_justified_receiver: "new-padding", "MOVE 'R66' TO SIGN-RIGHT", "SIGN-RIGHT = '   R66'";
    reversed_text: "new-padding", "MOVE FUNCTION REVERSE (DEPOT) TO SIGN-TEXT", "SIGN-TEXT = 'TSAE'";
    a_string_by_size: "new-padding", "STRING DEPOT '/' DELIMITED BY SIZE INTO SIGN-TEXT", "SIGN-TEXT = 'EAST/'";
    a_string_whose_delimiter_is_absent: "new-padding", "STRING DEPOT '/' DELIMITED BY ',' INTO SIGN-TEXT", "SIGN-TEXT = 'EAST/'";
    the_pointer_of_a_string: "new-padding", "STRING DEPOT DELIMITED BY SIZE INTO SIGN-TEXT\nWITH POINTER SPOT", "SPOT = 5";
    the_overflow_of_a_string: "new-padding", "STRING 'R66' DELIMITED BY SIZE INTO SHORT\nON OVERFLOW MOVE 9 TO SPOT END-STRING", "SPOT = 9";
    the_count_of_an_unstring: "new-padding", "UNSTRING ROUTES DELIMITED BY ',' INTO DEPOT\nSIGN-TEXT COUNT IN TALLIED", "TALLIED = 3";
    a_delimiter_in_a_field: "new-padding", "UNSTRING ROUTES DELIMITED BY MARK INTO SIGN-TEXT", "SIGN-TEXT = 'R66'";
    counted_characters: "new-padding", "INSPECT DEPOT TALLYING TALLIED FOR CHARACTERS", "TALLIED = 4";
    counted_blanks: "new-padding", "INSPECT DEPOT TALLYING TALLIED FOR ALL SPACES", "TALLIED = 0";
    replaced_blanks: "new-padding", "INSPECT DEPOT REPLACING ALL ' ' BY '_'", "DEPOT = 'EAST'";
    a_move_that_cuts: "uncut-text", "MOVE DEPOT TO SHORT", "SHORT = 'EA'";
    a_cut_that_is_copied_on: "uncut-text", "MOVE ROUTES TO SHORT\nMOVE SHORT TO SIGN-TEXT", "SIGN-TEXT = 'R6'";
    a_cut_that_runs_on_into_the_next_field: "uncut-text", "MOVE ROUTES TO DEPOT\nMOVE DEPOT TO PAIR", "SECOND-HALF = SPACES";
    a_number_that_is_cut: "uncut-text", "MOVE 1742 TO SHORT", "SHORT = '17'";
    an_unstring_that_cuts: "uncut-text", "UNSTRING ROUTES DELIMITED BY ',' INTO SHORT", "SHORT = 'R6'";
    a_string_that_cuts: "uncut-text", "STRING ROUTES DELIMITED BY ',' INTO SHORT", "SHORT = 'R6'";
    a_date_accepted_into_a_group: "split-move", "ACCEPT PLACE FROM DATE", "ROUTE NOT = SPACES";
    a_string_into_a_group: "split-move", "STRING 'EAST' 'R66' DELIMITED BY SIZE INTO PLACE", "ROUTE = 'R66'";
    an_unstring_into_a_group: "split-move", "UNSTRING ROUTES DELIMITED BY '/' INTO PLACE", "ROUTE = 'R70'";
    a_group_among_the_subjects_of_an_evaluate: "split-move", "MOVE 'EAST' TO QUARTER\nMOVE 'R66' TO ROUTE\nEVALUATE TRUE ALSO PLACE\nWHEN ANY ALSO 'EASTR60' THRU 'EASTR69' MOVE 9 TO SPOT\nEND-EVALUATE", "SPOT = 9";
    a_length_compared_with_a_number: "byte-offset", "MOVE LENGTH OF DEPOT TO TALLIED", "TALLIED = 4";
    a_position_that_is_worked_out: "byte-offset", "MOVE 'R66' TO ROUTE\nMOVE 5 TO SPOT", "PLACE (SPOT:3) = 'R66'";
}

#[test]
fn a_corresponding_field_that_is_a_group_on_one_side() {
    let data = "
        01  ASKED.
            05  PLACE PIC X(7) VALUE 'EASTR66'.
        01  GIVEN.
            05  PLACE.
                10  DEPOT PIC X(4).
                10  ROUTE PIC X(3).";
    assert_eq!(
        holds_again("split-move", data, "MOVE CORRESPONDING ASKED TO GIVEN", "ROUTE = 'R66'"),
        ["EXPEOF"]
    );
}

#[test]
fn a_table_of_groups_that_is_searched_for_a_literal() {
    let data = "
        01  TIMETABLE.
            05  PLACE OCCURS 2 INDEXED BY AT-PLACE.
                10  DEPOT PIC X(4) VALUE 'EAST'.
                10  ROUTE PIC X(3) VALUE 'R66'.";
    let search =
        "SET AT-PLACE TO 1\nSEARCH PLACE WHEN PLACE (AT-PLACE) = 'EASTR66'\nDISPLAY 'HOLDS' END-SEARCH";
    assert_eq!(breaks_until_fixed(&with_program(data, search), "split-move", "HOLDS\n"), ["EXPEOF"]);
}

#[test]
fn a_short_redefinition_that_reads_a_prefix() {
    let data = "01  PLACE PIC X(7) VALUE 'EASTR66'.\n01  DEPOT REDEFINES PLACE PIC X(4).";
    holds_again("overlay-drift", data, "", "DEPOT = 'EAST'");
}

#[test]
fn a_group_written_to_a_record_and_read_back() {
    let data = "01  PLACE.\n    05  DEPOT PIC X(4) VALUE 'EAST'.\n    05  ROUTE PIC X(3) VALUE 'R66'.";
    let procedure = "OPEN OUTPUT LEDGER\nWRITE POSTING FROM PLACE\nCLOSE LEDGER\nMOVE SPACES TO PLACE\n\
                     OPEN INPUT LEDGER\nREAD LEDGER INTO PLACE\nCLOSE LEDGER\nIF ROUTE = 'R66' DISPLAY 'HOLDS' END-IF";
    let repository =
        with_text(file_program("ORGANIZATION SEQUENTIAL", "NOCLN|01  POSTING PIC X(7).", data, procedure));
    assert_eq!(breaks_until_fixed(&repository, "split-move", "HOLDS\nEASTR66"), ["EXPEOF"]);
}

/// GnuCOBOL skips the blanks, but the standard takes the whole field for an integer.
#[test]
fn text_moved_to_a_number() {
    with_program(FIELDS, "MOVE STOP-NO TO TALLIED")
        .check_all()
        .warning("new-padding")
        .names(&["STOP-NO", "TALLIED"]);
    with_program(FIELDS, "MOVE STOP-NO (1:4) TO TALLIED").check_all().is_clean();
}

#[test]
fn what_does_not_break_is_not_reported() {
    let statements = "
        MOVE ZERO TO SHORT
        IF SHORT = ZEROS DISPLAY 'ZEROS' END-IF
        MOVE HIGH-VALUES TO SHORT
        IF SHORT > DEPOT DISPLAY 'HIGH' END-IF
        IF STOP-NO (1:4) IS NUMERIC AND DEPOT IS ALPHABETIC
            DISPLAY 'CLASSES' END-IF
        INSPECT DEPOT CONVERTING 'east' TO 'EAST'
        INSPECT ROUTES TALLYING TALLIED FOR ALL ','
        INSPECT DEPOT TALLYING TALLIED FOR CHARACTERS BEFORE SPACE
        UNSTRING ROUTES DELIMITED BY ',' INTO QUARTER ROUTE
        STRING ROUTE ' GO' DELIMITED BY SIZE INTO SIGN-TEXT
        MOVE 'R66' TO SIGN-RIGHT
        DISPLAY TALLIED ' ' QUARTER ' ' SIGN-TEXT SIGN-RIGHT";
    let repository = with_program(FIELDS, statements);
    repository.check_all().is_clean();
    let words = |printed: String| printed.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(words(observe_converted(&repository)), "ZEROS HIGH CLASSES 05 R66 R70 GO R66");
    assert_eq!(words(observe(&repository, str::to_owned)), "ZEROS HIGH CLASSES 05 R66 R70 GO R66");
}

#[test]
fn a_fill_hides_the_blank_that_ends_a_word_however_it_gets_there() {
    let routes = [
        ("01 WORD PIC X(4) VALUE ALL '*'.", ""),
        ("01 WORD PIC X(4).", "MOVE ALL '*' TO WORD"),
        ("01 WORD PIC X(4).\n 88 MASKED VALUE ALL '*'.", "SET MASKED TO TRUE"),
        ("01 MASK PIC X(4) VALUE ALL '*'.\n01 WORD PIC X(4).", "MOVE MASK TO WORD"),
        ("01 CARD.\n 05 LEAD PIC X.\n 05 WORD PIC X(4).", "MOVE ALL '*' TO CARD"),
        (
            "01 FORM.\n 05 MASK PIC X(4).\n01 CARD.\n 05 WORD PIC X(4).",
            "MOVE ALL '*' TO MASK\nMOVE FORM TO CARD",
        ),
        ("01 MASK PIC X(4).\n01 WORD REDEFINES MASK PIC X(4).", "MOVE ALL '*' TO MASK"),
        ("01 WORD PIC X(4).\n01 FORM REDEFINES WORD.\n 05 MASK PIC X(4).", "MOVE ALL '*' TO MASK"),
        (
            "01 CARD.\n 05 WORD PIC X(4).\n 05 TAIL PIC X.\n66 MASK RENAMES WORD THRU TAIL.",
            "MOVE ALL '*' TO MASK",
        ),
    ];
    let joined = |data: &str, statements: &str| {
        let string = "STRING WORD 'END' DELIMITED BY SPACE INTO TEXT-OUT";
        let test = "IF TEXT-OUT = '****END'\n    DISPLAY 'HOLDS'\nEND-IF";
        with_program(&format!("{data}\n01 TEXT-OUT PIC X(20)."), &format!("{statements}\n{string}\n{test}"))
    };
    for (data, statements) in routes {
        let repository = joined(data, statements);
        assert_eq!(observe(&repository, str::to_owned), "HOLDS\n", "{data}");
        assert_eq!(observe_converted(&repository), "", "{data}");
        let run = repository.cblguard(&["check", "--all"]);
        assert!(run.stdout.contains("STRING sends the new blanks of"), "{data}\n{}", run.stdout);
    }

    // The fill of another field of the record does not get there.
    let repository =
        joined("01 CARD.\n 05 WORD PIC X(4) VALUE '****'.\n 05 MASK PIC X(4) VALUE ALL '*'.", "");
    assert_eq!(observe_converted(&repository), "HOLDS\n");
    repository.check_all().is_clean();
}
