//! Code that runs past column 72, and the many things that may stand there. `¦` marks the margin.

use crate::estate::{
    BOOK, MAIN, at_margin, file_program, with_data, with_program, with_shared_book, with_text,
};
use crate::report::Check;
use crate::support::{Scratch, fixed};

/// `entry` is line 6, between two others.
fn with_entry(entry: &str) -> Scratch {
    with_data(&format!("01  TRIP.\n    05  {entry}\n    05  SEATS PIC 99."))
}

/// `procedure` starts on line 10 and ends the file.
fn with_procedure(procedure: &str) -> Scratch {
    let head = "
        IDENTIFICATION DIVISION.
        PROGRAM-ID. ZZPMAIN.
        DATA DIVISION.
        WORKING-STORAGE SECTION.
        01  FARE PIC 9(4).
        01  FARE-DUE PIC 9(4).
        01  MILEAGE PIC 9(4).
        PROCEDURE DIVISION.
        SET-OUT.";
    with_text(at_margin(&(fixed(head) + &fixed(&format!("    {procedure}\nWIND-DOWN.\n    GOBACK.")))))
}

#[test]
fn a_cut_entry_is_one_error() {
    for entry in [
        "FARE ~PIC X(1¦2).",
        "FARE ~PIC X(12¦).",
        "FARE ~PIC X¦(12).",
        "FARE ~PIC 9(5)¦V99.",
        "FARE ~PIC X(12)¦.",
        "FARE ~PIC ¦X(12).",
        "FARE ~PI¦C X(12).",
        "FARE PIC X(4) ~VALUE SPA¦CES.",
        "FARE PIC X(4) ~VALUE 'FREE¦'.",
        "FARE PIC X(4) ~VALUE \"FR¦EE\".",
        "FARE PIC X(4) ~VALUE 'FREE'¦.",
        "FARE PIC 9(4) ~VALUE 12¦50.",
        "FARE PIC S9(5) ~COMP¦-3.",
        "FARE PIC S9(5) ¦COMP-3.",
        "fare pic s9(5) ~comp¦-3.",
        "FARE PIC S9(5) ~COMP¦-3.00012300",
        "FARE PIC X(4) ~VALUE 'FREE'¦.0001230",
    ] {
        let finding = with_entry(entry).check_all().error("column-72").in_file(MAIN);
        assert_eq!(finding.line, 6, "{entry}");
    }
}

#[test]
fn a_cut_that_still_parses_but_means_something_else_is_an_error() {
    for (first, second) in [
        ("FARE PIC S9(5) ~COMP¦-3", "VALUE ZERO."),
        ("FARE PIC S9(4) ¦COMP", "VALUE 1."),
        ("FARE PIC S9(4) ¦ BINARY", "VALUE 1."),
        ("FARE PIC X(4) ¦OCCURS 10", "VALUE 'A'."),
        ("FARE ~PIC XX¦XXX", "VALUE 'A'."),
        ("FARE ~PIC S99¦99", "COMP."),
        ("FARE ~PIC ZZ,ZZ¦9.99", "VALUE 1."),
        ("FARE PIC X. 88  REDUCED VALUE 'A' ~'B'¦ 'C'", "'D'."),
    ] {
        with_entry(&format!("{first}\n        {second}")).check_all().error("column-72").on("FARE");
    }
}

#[test]
fn a_cut_on_the_second_line_of_an_entry_is_reported_there() {
    with_entry("FARE PIC X(4)\n        ~VALUE 'FREE'¦.").check_all().error("column-72").on("'FREE'");
}

#[test]
fn a_period_lost_before_the_procedure_division_is_an_error() {
    with_data("01  FARE ~PIC X(12)¦.").check_all().error("column-72").on("FARE");
}

#[test]
fn a_cut_in_the_description_of_a_file_is_an_error() {
    for (from, to) in [
        ("FD  LEDGER.", "FD  LEDGER LABEL RECORDS ARE ~STAN¦DARD."),
        ("FD  LEDGER.", "FD  LEDGER LABEL RECORDS ARE ~STANDARD¦."),
        ("'ledger.dat'", "~'ledger¦.dat'"),
    ] {
        let text = file_program("", "01  POSTING PIC 9(4).", "", "").replace(from, to);
        with_text(at_margin(&text)).check_all().error("column-72").on("LEDGER");
    }
}

#[test]
fn each_cut_line_is_reported() {
    with_entry("FARE ~PIC X(1¦2).\n    05  TOLL ~PIC X(1¦4).").check_all().has(&["column-72"; 2]);
}

#[test]
fn a_cut_in_a_copybook_is_reported_once_and_there() {
    let repository = with_shared_book("05  DEPOT PIC X(4).\n05  FARE ~PIC X(12)¦.");
    repository.check_all().error("column-72").in_file(BOOK).on("FARE");
}

#[test]
fn a_cut_is_found_with_windows_line_ends() {
    let repository = with_entry("FARE ~PIC X(12)¦.\n    05  TOLL ~PIC X(12).¦");
    let text = repository.read(MAIN).replace('\n', "\r\n");
    repository.write(MAIN, text).check_all().error("column-72").on("FARE");
}

#[test]
fn a_tag_is_not_code_even_where_it_touches_code() {
    let tags = [
        "QX41007", "00012300", "PAYROLL", "VALUE", "COMP-3", "REL9.1", "JUL'07", "FIXED.", "*NEW*", "(A)",
        "8.9.",
    ];
    for tag in tags {
        for entry in ["FARE ~PIC X(12).", "FARE PIC X(12).", "FARE PIC X(4) ~VALUE 'FREE'."] {
            with_entry(&format!("{entry}¦{tag}")).check_all().is_clean();
        }
    }
}

#[test]
fn a_tag_may_touch_a_word_in_the_middle_of_an_entry() {
    for tag in ["QX41007", "00012300", "PAYROLL"] {
        for (first, second) in [
            ("FARE PIC S9(5) ~COMP", "VALUE ZERO."),
            ("FARE ~PIC X(12)", "VALUE SPACES."),
            ("FARE PIC X(4) ~VALUE", "'FREE'."),
            ("~FARE", "PIC X(12)."),
        ] {
            with_entry(&format!("{first}¦{tag}\n        {second}")).check_all().is_clean();
        }
    }
}

#[test]
fn sequence_numbers_on_every_line_are_not_code() {
    let repository = with_program("01  FARE ~PIC 9999¦\n        VALUE ZERO.", "~ADD 25¦\nTO FARE.");
    let number = |(index, line): (usize, &str)| format!("{0:06}{1:<66}{0:08}\n", index * 100, &line[6..]);
    let numbered: String = repository.read(MAIN).lines().enumerate().map(number).collect();
    repository.write(MAIN, numbered).check_all().is_clean();
}

#[test]
fn comments_may_run_on() {
    for entry in [
        "FARE PIC X(12).\n*|~THE FARE WAS ONCE PIC X(1¦0).",
        "FARE PIC X(12).\n/|~DON'T CUT THIS WO¦RD",
        "FARE PIC X(12). *> ~IT'S LONGER THAN THE LI¦NE.",
    ] {
        with_entry(entry).check_all().is_clean();
    }
}

#[test]
fn a_continued_literal_may_reach_a_tag() {
    with_entry("FARE PIC X(30) ~VALUE 'OFF PE¦QX41007\n-|    'AK RETURN'.").check_all().is_clean();
}

#[test]
fn a_cut_statement_is_one_error() {
    for (procedure, line) in [
        ("MOVE 1 TO ~MILE¦AGE\n    CONTINUE.", 10),
        ("MOVE 1 TO ~FARE¦-DUE\n    CONTINUE.", 10),
        ("MOVE 1 TO ¦FARE\n    CONTINUE.", 10),
        ("DISPLAY ~'ARRIVED¦'\n    CONTINUE.", 10),
        ("PERFORM ~WIND-D¦OWN\n    CONTINUE.", 10),
        ("IF FARE = 1\n    CONTINUE ~END-I¦F\n    CONTINUE.", 11),
        ("COMPUTE FARE = ~(MILEAGE + 2¦)\n    CONTINUE.", 10),
        ("COMPUTE FARE = ~1¦.25.\n    CONTINUE.", 10),
        ("COMPUTE FARE = ~1.¦25.\n    CONTINUE.", 10),
        ("COMPUTE FARE = MILEAGE ¦/ 100.\n    CONTINUE.", 10),
        ("COMPUTE FARE = ~MILEAGE¦ +\n    3.", 10),
        ("IF FARE = 1 DISPLAY FARE ¦END-IF.\n    DISPLAY MILEAGE.", 10),
        ("IF FARE = 1 CONTINUE ¦ELSE\n    CONTINUE END-IF.", 10),
        ("IF FARE = 1 ~AND¦ MILEAGE\n    = 2 CONTINUE.", 10),
        ("IF FARE = ~MILEAGE¦ AND\n    FARE-DUE = 1 CONTINUE END-IF.", 10),
        ("CONTINUE.\n~HALF-WAY¦.\n    CONTINUE.", 11),
        ("CONTINUE.\nHALF-WAY ~SECTION¦.\n    CONTINUE.", 11),
    ] {
        let finding = with_procedure(procedure).check_all().error("column-72");
        assert_eq!(finding.line, line, "{procedure}");
    }
}

#[test]
fn a_lost_period_is_an_error_before_a_paragraph() {
    with_procedure("~MOVE 1 TO FARE¦.").check_all().error("column-72").on("MOVE 1");
}

#[test]
fn a_lost_period_is_an_error_where_it_closes_an_if() {
    let procedure = "IF FARE = 0\n    ~MOVE 1 TO FARE¦.\n    MOVE 2 TO MILEAGE.";
    with_procedure(procedure).check_all().error("column-72").on("MOVE 1");
}

#[test]
fn a_lost_period_is_an_error_at_the_end_of_the_file() {
    let repository = with_procedure("CONTINUE.");
    repository.edit(MAIN, "           GOBACK.\n", &at_margin("~GOBACK¦."));
    repository.check_all().error("column-72").on("GOBACK");
}

#[test]
fn a_lost_period_that_changes_nothing_is_left_alone() {
    for procedure in [
        "~MOVE 1 TO FARE¦.\n    MOVE 2 TO MILEAGE.",
        "IF FARE = 0\n    MOVE 1 TO FARE ~END-IF¦.\n    MOVE 2 TO MILEAGE.",
    ] {
        with_procedure(procedure).check_all().is_clean();
    }
}

#[test]
fn a_tag_may_touch_a_statement() {
    for tag in ["QX41007", "00012300", "PAYROLL", "MILEAGE"] {
        for statement in ["~MOVE 1 TO FARE", "MOVE 1 TO FARE", "~DISPLAY 'ARRIVED'", "~PERFORM WIND-DOWN"] {
            with_procedure(&format!("{statement}¦{tag}\n    ~CONTINUE.¦{tag}")).check_all().is_clean();
        }
    }
}

#[test]
fn a_tag_may_look_like_the_rest_of_a_name() {
    for tag in ["-JS-", "------"] {
        with_entry(&format!("~FARE¦{tag}\n        PIC X(12).")).check_all().is_clean();
    }
}

#[test]
fn a_tag_may_look_like_a_literal_a_position_or_a_period() {
    for tag in ["'2019'", "\"JS\"", "(12:30)", ".0012", ".JS"] {
        let procedure = format!("IF FARE = 0 MOVE 1 TO FARE ¦{tag}\n    DISPLAY FARE END-IF.");
        with_procedure(&procedure).check_all().is_clean();
    }
}

#[test]
fn a_remark_outside_ascii_may_follow_a_word_that_ends_in_column_72() {
    for remark in [" é", "  é", "   改訂", "  Zoë 改訂"] {
        with_procedure(&format!("~MOVE 1 TO FARE¦{remark}\n    CONTINUE.")).check_all().is_clean();
    }
}
