//! The `national` rules for the data division, and for files as a whole.

use crate::code::{compiled, fold};
use crate::harness::{MAIN, NATIONAL, Tree, assert_edits, assert_edits_in, files, storage, with_file};
use crate::support::{fixed, program};

const BANNER: &str = "Converted for Unicode (national support)";

#[track_caller]
fn converts(data: &str) -> Tree {
    assert_edits(NATIONAL, storage(data))
}

#[test]
fn text_becomes_national_with_its_literals() {
    converts(
        r#"
        01 TOWN PIC {X=>N}(06) VALUE {=>N}'Bergen'.
           88 COASTAL VALUE {=>N}'Bergen' {=>N}"Molde".
           88 EARLY VALUE {=>N}'A' THRU {=>N}'M'.
        01 REGION PIC {XX=>NN} VALUE SPACES.
        01 RULER PIC {X=>N}(9) VALUE ALL {=>N}'-'.
        01 INITIALS PIC {A=>N}(3).
        01 PLATE PIC {XX99=>NNNN}.
        01 SORT-CODE PIC {XXBXX=>NNBNN}."#,
    );
}

#[test]
fn display_numbers_become_national() {
    let tree = converts(
        "
        01 HEADS PIC 9(5){=> USAGE NATIONAL}.
        01 SHOWN PIC ZZ9.99-{=> USAGE NATIONAL}.
        01 BALANCE PIC S9(3)V99{=> USAGE NATIONAL SIGN TRAILING SEPARATE}.",
    );
    assert_eq!(tree.sizes("converted"), ["HEADS 10", "SHOWN 14", "BALANCE 12"]);
}

#[test]
fn a_picture_that_ends_in_a_point_stays_the_last_clause() {
    assert_eq!(converts("01 SHOWN {=>USAGE NATIONAL }PIC 99..").sizes("converted"), ["SHOWN 6"]);
}

#[test]
fn a_number_ends_with_one_usage_and_one_sign_clause() {
    for (clauses, sign, size) in [
        ("PIC S9(6) SIGN LEADING", "LEADING SEPARATE", 14),
        ("PIC S9(6) SIGN IS TRAILING SEPARATE", "TRAILING SEPARATE", 14),
        ("PIC S9(6) USAGE IS DISPLAY", "TRAILING SEPARATE", 14),
        ("DISPLAY PIC S99 VALUE -7", "TRAILING SEPARATE", 6),
    ] {
        let tree = Tree::of(NATIONAL, storage(&format!("01 BALANCE {clauses}.")));
        let code = compiled(&tree.converted(MAIN));
        let counts = ["NATIONAL", "SIGN", "SEPARATE", sign, "DISPLAY"].map(|word| code.matches(word).count());
        assert_eq!(counts, [1, 1, 1, 1, 0], "{code}");
        assert_eq!(tree.sizes("converted"), [format!("BALANCE {size}")]);
        tree.assert_reads_back(MAIN);
    }
}

#[test]
fn binary_packed_pointer_and_double_byte_items_stay() {
    converts(
        "
        01 STEPS PIC S9(4) COMP.
        01 RATE PIC S9(3)V99 COMP-3.
        01 FACTOR COMP-2.
        01 ANCHOR POINTER.
        01 WIDE PIC N(4) VALUE N'Oslo'.
        01 DOUBLED PIC G(4) DISPLAY-1.
        01 TOTALS COMP-3.
           05 TOTAL PIC S9(7).",
    );
}

#[test]
fn only_the_outermost_group_of_national_items_gets_a_group_usage() {
    converts(
        "
        01 LABELS{=> GROUP-USAGE NATIONAL}.
           05 HEADLINE PIC {X=>N}(7) VALUE {=>N}'Summary'.
           05 FOOTER.
              10 SHEET PIC 99{=> USAGE NATIONAL}.
        01 TALLIES.
           05 HITS PIC 9(4) COMP.
           05 OWNER{=> GROUP-USAGE NATIONAL}.
              10 OWNER-ID PIC {X=>N}(5).
        01 OVERLAY.
           05 RAW PIC {X=>N}(6).
           05 RAW-NO REDEFINES RAW PIC S9(9) COMP.",
    );
}

#[test]
fn a_group_is_judged_by_the_items_that_it_copies() {
    let main = storage("01 SITE{=> GROUP-USAGE NATIONAL}. COPY TSCSITE.\n01 METER. COPY TSCMETER.");
    let site = "05 SITE-ID PIC {X=>N}(4).\n05 GATE{=> GROUP-USAGE NATIONAL}.\n   10 GATE-ID PIC {X=>N}.";
    let meter = "05 METER-ID PIC {X=>N}(4).\n05 READING PIC 9(7) COMP-3.";
    assert_edits_in(
        NATIONAL,
        &[(MAIN, main), ("base/TSCSITE.cbl", fixed(site)), ("base/TSCMETER.cbl", fixed(meter))],
    );
}

#[test]
fn directives_and_the_utf8_exceptions_do_not_apply() {
    converts(
        "
        NOCLN|01 MARKED PIC {X=>N}(4).
        NOCBGN|01 FIRST-KEPT PIC {X=>N}.
        NOCEND|01 LAST-KEPT PIC {X=>N}.
        01 HIRE-DT PIC {X=>N}(10).
        01 STEP-TEXT PIC {X=>N}(3).
        01 STEP-NO REDEFINES STEP-TEXT PIC 999{=> USAGE NATIONAL}.
        EXPEOF|01 CARD{=> GROUP-USAGE NATIONAL}.
           05 CARD-POS PIC {X=>N} OCCURS 40.
        COCCUR|   05 CARD-CELL PIC {X=>N} OCCURS 8.",
    );
}

#[test]
fn a_name_with_file_stat_stays_and_keeps_its_group_alphanumeric() {
    converts(
        "
        01 SWITCHES.
           05 WS-FILE-STATUS-BANK PIC XX VALUE '00'.
              88 BANK-AT-END VALUE '10'.
           05 MORE-ROWS PIC {X=>N} VALUE {=>N}'Y'.",
    );
}

#[test]
fn a_file_status_item_stays_and_warns_unless_its_name_says_so() {
    for (status, warnings) in [("FILE-STAT-BANK", 0), ("BANK-RC", 1)] {
        let text =
            with_file(status, "FD BANK-FILE.\n01 BANK-REC PIC 9(9) COMP.", &format!("01 {status} PIC XX."));
        assert_eq!(assert_edits(NATIONAL, text).rules(), vec!["must-stay"; warnings]);
    }
}

#[test]
fn a_field_with_a_hexadecimal_value_stays_with_a_warning() {
    assert_eq!(converts("01 TAB-MARK PIC X VALUE X'05'.").rules(), ["must-stay"]);
}

#[test]
fn the_record_length_is_commented_out_and_the_rest_of_the_entry_stays() {
    for entry in [
        "FD BANK-FILE\n    {RECORD CONTAINS 64 CHARACTERS=>}\n    RECORDING MODE IS F.",
        "FD BANK-FILE\n    BLOCK CONTAINS 0 RECORDS\n    {RECORD CONTAINS 64 CHARACTERS=>}.",
        "FD BANK-FILE {RECORD CONTAINS 64=>} LABEL RECORDS STANDARD.",
        "FD BANK-FILE {RECORD CONTAINS=>}\n    {8 TO 64 CHARACTERS=>}.",
    ] {
        let description = format!("{entry}\n01 BANK-REC PIC {{X=>N}}(64).");
        let tree = assert_edits(NATIONAL, with_file("FILE-STAT", &description, "01 FILE-STAT PIC XX."));
        assert!(tree.converted(MAIN).contains("RECORD CONTAINS"), "{entry}");
    }
}

#[test]
fn the_banner_names_the_target() {
    let text = Tree::of(NATIONAL, storage("01 TOWN PIC X(6).")).converted(MAIN);
    let first = text.lines().next().unwrap();
    assert!(&first[6..7] == "*" && first.contains(BANNER), "{first}");
}

#[test]
fn the_banner_follows_the_compiler_options() {
    let options = fixed("CBL NSYMBOL(NATIONAL)\nPROCESS CODEPAGE(1047)");
    let tree = Tree::of(NATIONAL, options.clone() + &storage("01 TOWN PIC X(6).\n01 HEADS PIC 99."));
    let text = tree.converted(MAIN);
    assert!(text.strip_prefix(&options).unwrap().lines().next().unwrap().contains(BANNER), "{text}");
    assert_eq!(tree.after_conversion().rules(), ["converted-source"]);
}

#[test]
fn a_program_with_a_missing_copybook_is_not_written() {
    let tree = Tree::of(NATIONAL, storage("01 SITE. COPY TSCGONE."))
        .with("base/TSPNEXT.cbl", program("TSPNEXT", "01 TOWN PIC X(6).", ""));
    tree.convert(&[]).exits(1).says("TSCGONE");
    assert_eq!(files(&tree.scratch, "out").into_keys().collect::<Vec<_>>(), ["base/TSPNEXT.cbl"]);
}

#[test]
fn files_in_the_unicode_folder_are_copied_as_they_are() {
    let by_hand = program("TSPHAND", "01 RAW PIC X(6).\n01 WIDE PIC N(6).", "DISPLAY RAW");
    let tree = Tree::of(NATIONAL, storage("01 TOWN PIC X(6).")).with("unicode/TSPHAND.cbl", &by_hand);
    assert_eq!(tree.converted("unicode/TSPHAND.cbl"), by_hand);
    assert!(compiled(&tree.converted(MAIN)).contains(&fold("PIC N(6)")));
}
