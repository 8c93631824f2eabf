//! Directives that are unbalanced or have no effect, and comments that silence a rule.

use crate::estate::{BOOK, MAIN, with_data, with_program, with_shared_book};
use crate::report::Check;

#[test]
fn a_block_that_never_ends_is_an_error() {
    let repository = with_data("01  DEPOT PIC X(4).\nNOCBGN|01  ROUTE PIC X(6).\n01  GARAGE PIC X(8).");
    repository.check_all().error("directive").in_file(MAIN).on("NOCBGN").tells("NOCEND");
}

#[test]
fn an_end_without_a_block_is_an_error() {
    let data = "NOCBGN|01  DEPOT PIC X(4).\nNOCEND|01  ROUTE PIC X(6).\nNOCEND|01  GARAGE PIC X(8).";
    with_data(data).check_all().error("directive").on("GARAGE").tells("NOCBGN");
}

#[test]
fn an_open_block_in_a_copybook_is_reported_once() {
    with_shared_book("NOCBGN|    05  DEPOT PIC X(4).").check_all().error("directive").in_file(BOOK);
}

#[test]
fn directives_in_their_place_are_silent() {
    for data in [
        "NOCLN|01  DEPOT PIC X(4).",
        "01  DEPOT\nNOCLN|        PIC X(4).",
        "NOCBGN|01  DEPOT PIC X(4).\nNOCEND|01  ROUTE PIC X(6).\nNOCBGN|01  BAY PIC X.\nNOCEND|01  LANE PIC X.",
        "NOCBGN*| KEPT AS THEY ARE\n01  DEPOT PIC X(4).\nNOCEND*|",
        "01  SIGNAL-BOX.\nCOCCUR|    05  LAMP PIC X OCCURS 8.",
        "EXPEOF|01  PLACE.\n    05  DEPOT PIC X(4).\n    05  ROUTE PIC X(6).",
        "EXPAND|01  HIRE-DT PIC X(10).",
    ] {
        with_data(data).check_all().is_clean();
    }
}

#[test]
fn a_directive_that_has_no_effect_gets_a_warning() {
    for (data, word) in [
        ("nocln|01  DEPOT PIC X(4).", "nocln"),
        ("Expand|01  HIRE-DT PIC X(10).", "Expand"),
        ("01  DEPOT PIC X(4).¦NOCLN", "NOCLN"),
        ("NOCLN|01  DEPOT\n        PIC X(4).\n01  SEATS PIC 99.", "NOCLN"),
        ("01  DEPOT PIC X(4)\nNOCLN|        VALUE SPACES.", "NOCLN"),
    ] {
        with_data(data).check_all().warning("directive-ignored").on(word);
    }
}

#[test]
fn a_mention_of_a_directive_is_not_one() {
    for data in [
        "*| THIS FIELD NEEDS NO NOCLN OR NOCBGN\n01  DEPOT PIC X(4).",
        "01  ACTION-WORD PIC X(6) VALUE 'EXPAND'.",
        "01  EXPAND-SW PIC X.",
    ] {
        with_data(data).check_all().is_clean();
    }
}

#[test]
fn allow_silences_the_next_entry_only() {
    let data = "*| cblguard: allow date-lookalike\n01  UPDATE-BY PIC X(10).\n01  UPDATE-WHY PIC X(10).";
    with_data(data).check_all().warning("date-lookalike").on("UPDATE-WHY");
}

#[test]
fn allow_reaches_every_line_of_the_entry_past_other_comments() {
    let data = "*| cblguard: allow date-lookalike\n*| ALWAYS ASCII\n01  UPDATE-BY\n        PIC X(10).";
    with_data(data).check_all().is_clean();
}

#[test]
fn allow_silences_only_the_rule_that_it_names() {
    let data = "*| cblguard: allow split-move\n01  UPDATE-BY PIC X(10).";
    with_data(data).check_all().warning("date-lookalike");
}

#[test]
fn allow_silences_an_error() {
    with_data("*| cblguard: allow directive\nNOCEND|01  DEPOT PIC X(4).").check_all().is_clean();
}

#[test]
fn allow_works_in_a_copybook() {
    with_shared_book("*| cblguard: allow date-lookalike\n05  UPDATE-BY PIC X(10).").check_all().is_clean();
}

#[test]
fn allow_silences_the_next_statement_only() {
    let data = "
        01  PLACE.
            05  DEPOT PIC XX.
            05  ROUTE PIC XX.
        01  SPOT.
            05  BAY PIC XX.
            05  LANE PIC XX.";
    let repository = with_program(data, "MOVE 'N1R7' TO PLACE\nMOVE 'B2L4' TO SPOT");
    let first = "           MOVE 'N1R7'";
    repository.edit(MAIN, first, &format!("      * cblguard: allow split-move\n{first}"));
    repository.check_all().warning("split-move").on("SPOT");
}
