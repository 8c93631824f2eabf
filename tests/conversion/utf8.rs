//! The `utf8` rules outside SQL buffers.

use crate::code::{compiled, fold};
use crate::harness::{MAIN, Tree, UTF8, assert_edits, assert_edits_in, storage, with_file};
use crate::support::{fixed, program};

#[track_caller]
fn converts(data: &str) -> Tree {
    assert_edits(UTF8, storage(data))
}

#[test]
fn a_picture_of_only_x_triples() {
    converts(
        "
        01 GRADE PIC {X=>X(3)}.
        01 REGION PIC {XX=>X(6)} VALUE 'NW'.
           88 NORTHERN VALUE 'NW' 'NE'.
        01 BADGE PICTURE IS X({07=>21}).
        01 MARK PIC X({01=>3}).
        77 REMARK PIC X({400=>1200}) JUSTIFIED RIGHT.",
    );
}

#[test]
fn a_picture_of_several_runs_of_x_triples_as_a_whole() {
    assert_eq!(Tree::of(UTF8, storage("01 PARTS PIC XX(4)X.")).sizes("converted"), ["PARTS 18"]);
}

#[test]
fn a_constant_may_be_an_expression_with_parentheses() {
    let tree = converts("78 HALF VALUE 5.\n78 WHOLE VALUE 2 * (HALF + 1).\n01 TOWN PIC X({WHOLE=>36}).");
    assert_eq!(tree.sizes("source"), ["TOWN 12"]);
}

#[test]
fn a_picture_with_an_unknown_constant_still_triples() {
    let tree = Tree::of(UTF8, format!("      $SET CONSTANT WIDTH 12\n{}", storage("01 TOWN PIC X(WIDTH).")));
    assert!(compiled(&tree.converted(MAIN)).contains(&fold("PIC X(WIDTH)X(WIDTH)X(WIDTH).")));
}

#[test]
fn a_picture_that_takes_another_fields_length_grows_with_it() {
    converts("01 TOWN PIC X({12=>36}).\n78 WIDTH VALUE LENGTH OF TOWN.\n01 SPARE PIC X(WIDTH).");
}

#[test]
fn every_other_picture_stays() {
    converts(
        "
        01 MIXED.
           05 UNITS PIC S9(5)V99.
           05 STEPS PIC 9(4) COMP.
           05 RATE PIC 9(3)V9(4) COMP-3.
           05 INITIALS PIC A(3).
           05 PLATE PIC XX99.
           05 SORT-CODE PIC XXBXX/XX.
           05 SHOWN PIC ZZ9.99-.
           05 WIDE PIC N(6).
           05 DOUBLED PIC G(6) DISPLAY-1.
           05 RAW-COUNT PIC X(2) COMP-X.",
    );
}

#[test]
fn every_data_section_converts_and_the_procedure_division_stays() {
    let sections = "
        01 HELD PIC X({4=>12}).
        LOCAL-STORAGE SECTION.
        01 SCRATCH PIC X({5=>15}).
        LINKAGE SECTION.
        01 PASSED PIC X({6=>18}).";
    assert_edits(
        UTF8,
        with_file("BANK-RC", "FD BANK-FILE.\n01 BANK-REC PIC X({9=>27}).", "01 BANK-RC PIC 99."),
    );
    assert_edits(UTF8, program("TSPMAIN", sections, "MOVE 'PIC X(4)' TO HELD (1:4)\nDISPLAY HELD"));
}

#[test]
fn text_that_is_only_redefined_as_a_number_stays() {
    converts(
        "
        01 STEP.
           05 STEP-TEXT PIC X(3).
           05 STEP-NO REDEFINES STEP-TEXT PIC 9(3).
           05 STEP-TITLE PIC X({12=>36}).
        01 LEDGER.
           05 LEDGER-MAJOR PIC XX.
           05 LEDGER-MINOR PIC X(4).
        01 LEDGER-NO REDEFINES LEDGER PIC 9(6).",
    );
}

#[test]
fn text_that_redefines_a_number_stays() {
    converts(
        "
        01 VOUCHER PIC 9(06).
        01 VOUCHER-TEXT REDEFINES VOUCHER PIC X(06).
        01 VOUCHER-PARTS REDEFINES VOUCHER.
           05 VOUCHER-BOOK PIC XX.
           05 VOUCHER-LEAF PIC X(4).",
    );
}

#[test]
fn text_that_is_redefined_as_text_triples_on_every_side() {
    converts(
        "
        01 NOTICE.
           05 NOTICE-ARG PIC X({24=>72}) VALUE SPACES.
           05 FILLER REDEFINES NOTICE-ARG.
              10 ARG-HOURS PIC Z(4)9-.
              10 HOURS-REST PIC X({18=>54}).
           05 FILLER REDEFINES NOTICE-ARG.
              10 ARG-MONEY PIC Z(6)9.99-.
              10 MONEY-REST PIC X({13=>39}).
           05 ARG-DIGITS REDEFINES NOTICE-ARG PIC 9(8).",
    );
}

#[test]
fn a_date_needs_both_its_name_and_its_length() {
    converts(
        "
        01 HIRE-DT PIC X(10).
        01 DUEDATE PIC X(10) VALUE SPACES.
        01 CLOCK-IN-TM PIC X(15).
        01 BREAKTIME PIC X(15).
        01 POSTED-DTTM PIC X(26).
        01 AUDIT-DATE PIC X(26).
        01 AUDIT-TIME PIC X(26).
        01 SHORT-DT PIC X({8=>24}).
        01 LONG-DT PIC X({26=>78}).
        01 SHORT-TIME PIC X({10=>30}).
        01 MIDDLE-DATE PIC X({15=>45}).
        01 LONG-TM PIC X({26=>78}).
        01 EFFDT PIC X({10=>30}).",
    );
}

#[test]
fn a_group_that_is_a_date_stays_whole() {
    converts(
        "
        01 LEAVE-STARTDATE.
           05 START-YY PIC 9(4).
           05 FILLER PIC X.
           05 START-MM PIC XX.
           05 FILLER PIC X.
           05 START-DD PIC 99.
        01 SWIPE-DATE-TIME.
           05 SWIPE-DAY PIC X(10).
           05 SWIPE-GAP PIC X VALUE '-'.
           05 SWIPE-CLOCK PIC X(15).
        01 LUNCH-TM.
           05 LUNCH-HHMMSS PIC X(8).
           05 FILLER PIC X VALUE '.'.
           05 LUNCH-FRACTION PIC 9(6).",
    );
}

#[test]
fn redefinitions_do_not_count_toward_the_length_of_a_date() {
    converts(
        "
        01 REVIEW-DT.
           05 REVIEW-CCYY PIC X(4).
           05 REVIEW-YEAR REDEFINES REVIEW-CCYY PIC 9(4).
           05 REVIEW-REST PIC X(6).
           05 REVIEW-TAIL REDEFINES REVIEW-REST PIC X(6).",
    );
}

#[test]
fn a_date_keeps_its_redefinitions() {
    converts(
        "
        01 CLOSE-DT PIC X(10).
        01 CLOSE-PARTS REDEFINES CLOSE-DT.
           05 CLOSE-YEAR PIC X(4).
           05 CLOSE-REST PIC X(6).",
    );
}

#[test]
fn a_byte_array_triples_its_count_and_any_other_its_element() {
    converts(
        "
        01 USED PIC 9(4) COMP.
        01 ARRAYS.
           05 CARD-POS PIC X OCCURS {40=>120} TIMES.
           05 CARD-CHAR PIC X(1) OCCURS {7=>21} INDEXED BY CARD-IX.
           05 CARD-BYTE OCCURS {334=>1002} PIC X.
           05 DAY-FLAG PIC {X=>X(3)} OCCURS 31 TIMES.
           05 CARD-POS-FLAG PIC {X=>X(3)} OCCURS 9.
           05 PAIR-CHAR PIC {XX=>X(6)} OCCURS 9.
           05 LONE-BYTE PIC {X=>X(3)}.
           05 TAIL-POS PIC X OCCURS 1 TO {50=>150} DEPENDING ON USED.",
    );
}

#[test]
fn nocln_keeps_its_own_line() {
    converts(
        "
        01 ABOVE PIC X({2=>6}).
        NOCLN|01 MARKED PIC X(4).
        01 BELOW PIC X({5=>15}).",
    );
}

#[test]
fn a_block_keeps_its_first_and_last_lines_and_all_between() {
    converts(
        "
        01 ROTA.
           05 ROTA-NAME PIC X({6=>18}).
        NOCBGN|   05 MORNING PIC X.
           05 WEEKEND.
              88 WEEKEND-OFF VALUE 'NN'.
              10 SATURDAY PIC X.
              10 SUNDAY PIC X.
           05 FILLER REDEFINES WEEKEND.
              10 WEEKEND-DAY PIC X OCCURS 2.
        NOCEND|   05 EVENING PIC X.
           05 ROTA-OWNER PIC X({7=>21}).",
    );
}

#[test]
fn a_block_can_end_on_a_condition_name() {
    converts(
        "
        NOCBGN|01 ON-CALL PIC X.
        NOCEND|   88 IS-ON-CALL VALUE 'Y'.
        01 PAGER PIC X({8=>24}).",
    );
}

#[test]
fn a_block_reaches_a_copybook_inside_it() {
    let main = storage(
        "NOCBGN|01 WIRE.\n|    COPY TSCWIRE.\nNOCEND|    05 WIRE-END PIC X.\n01 NOTE-1 PIC {X=>X(3)}.",
    );
    assert_edits_in(UTF8, &[(MAIN, main), ("base/TSCWIRE.cbl", fixed("05 WIRE-CODE PIC X(4)."))]);
}

#[test]
fn coccur_triples_the_count_instead_of_the_picture() {
    converts(
        "
        01 OPTION-TEXT.
        COCCUR|   05 OPTION-CELL OCCURS {16=>48} TIMES PIC X.",
    );
}

#[test]
fn expeof_gives_all_growth_to_the_last_field() {
    converts(
        "
        EXPEOF|01 ACCOUNT.
           05 ACCOUNT-KIND PIC X(3) VALUE SPACE.
              88 ACCOUNT-TAX VALUE 'TX_'.
           05 ACCOUNT-SERIES PIC 99.
           05 FILLER PIC X({9=>33}) VALUE SPACE.
        01 OWNER PIC X({4=>12}).",
    );
}

#[test]
fn expand_widens_what_looks_like_a_date() {
    converts(
        "
        EXPAND|01 CANDIDATE PIC X({10=>30}).
        EXPAND|01 OVERTIME-PLAN.
           05 PLAN-CODE PIC X({5=>15}).
           05 PLAN-TITLE PIC X({10=>30}).
        01 OFFER-DATE PIC X(10).",
    );
}

#[test]
fn a_file_status_item_stays_with_a_warning() {
    let text = with_file("BANK-RC", "FD BANK-FILE.\n01 BANK-REC PIC 9(9).", "01 BANK-RC PIC XX.");
    assert_eq!(assert_edits(UTF8, text).rules(), ["must-stay"]);
}

#[test]
fn a_record_length_clause_goes_only_when_it_no_longer_fits() {
    for description in [
        "FD BANK-FILE\n    {RECORD CONTAINS 20 CHARACTERS=>}.\n01 BANK-REC PIC X({20=>60}).",
        "FD BANK-FILE\n    RECORD CONTAINS 12 CHARACTERS.\n01 BANK-REC PIC 9(12).",
    ] {
        let tree = assert_edits(UTF8, with_file("BANK-RC", description, "01 BANK-RC PIC 99."));
        tree.after_conversion().assert_cobc_agrees(MAIN);
    }
}

#[test]
fn both_bounds_of_a_varying_record_grow_so_that_its_key_still_fits() {
    let description = "
        FD BANK-FILE RECORD VARYING FROM {10=>30} TO {20=>60}.
        01 BANK-HEAD.
           05 BANK-KEY PIC X({10=>30}).
        01 BANK-REC PIC X({20=>60}).";
    let indexed = "'BANKOUT'\n               ORGANIZATION INDEXED RECORD KEY BANK-KEY";
    let text = with_file("BANK-RC", description, "01 BANK-RC PIC 99.").replace("'BANKOUT'", indexed);
    assert_edits(UTF8, text).after_conversion().assert_cobc_agrees(MAIN);
}

#[test]
fn the_first_line_is_a_banner_in_programs_and_copybooks() {
    let tree =
        Tree::of(UTF8, storage("01 SITE. COPY TSCSITE.")).with("base/TSCSITE.cbl", fixed("05 NO-1 PIC 9."));
    for path in [MAIN, "base/TSCSITE.cbl"] {
        let text = tree.converted(path);
        let first = text.lines().next().unwrap();
        assert_eq!(&first[6..7], "*");
        assert!(first.contains("Converted for Unicode") && !first.contains("national support"), "{first}");
    }
}

#[test]
fn a_file_with_the_banner_is_not_widened_again() {
    let tree = Tree::of(UTF8, fixed("*| Converted for Unicode") + &storage("01 TOWN PIC X(12)."));
    assert_eq!(tree.sizes("converted"), ["TOWN 12"]);
}

#[test]
fn a_shared_copybook_is_converted_once() {
    let user = |name| program(name, "01 SITE. COPY TSCSITE.", "");
    let copybook = fixed("05 SITE-NAME PIC X({11=>33}).");
    assert_edits_in(
        UTF8,
        &[(MAIN, user("TSPMAIN")), ("base/TSPNEXT.cbl", user("TSPNEXT")), ("base/TSCSITE.cbl", copybook)],
    );
}

#[test]
fn the_first_includer_decides_a_copybook_that_two_need_differently() {
    let tree = Tree::of(UTF8, storage("01 SITE. COPY TSCSITE."))
        .with("base/TSPAAAA.cbl", program("TSPAAAA", "01 OPEN-DT. COPY TSCSITE.", ""))
        .with("base/TSCSITE.cbl", fixed("05 TEN PIC X(10)."));
    assert_eq!(tree.rules(), ["copybook-conflict"]);
    tree.convert(&[]).exits(1);
    assert!(tree.scratch.read("out/base/TSCSITE.cbl").contains("X(10)"));
}

#[test]
fn a_program_with_a_missing_copybook_is_written_and_the_run_fails() {
    let tree = Tree::of(UTF8, storage("01 SITE. COPY TSCGONE.\n01 TOWN PIC X(12)."));
    tree.convert(&[]).exits(1).says("TSCGONE");
    assert!(tree.scratch.read(&format!("out/{MAIN}")).contains("X(36)"));
}
