//! The `national` rules for statements, and programs run by ironwork before and after.

use crate::code::{compiled, literals, spread};
use crate::harness::{MAIN, NATIONAL, SOURCE, Tree, assert_edits, assert_edits_in};
use crate::support::{fixed, program};

/// Within the subset that ironwork runs: no national numbers or groups.
const TEXT: &str = "
    01 TOWN PIC {X=>N}(8) VALUE {=>N}'Tromso'.
       88 NORTHERN VALUE {=>N}'Tromso' {=>N}'Alta'.
    01 ROUTE PIC {X=>N}(20) VALUE SPACES.
    01 PRICE PIC {X=>N}(5) VALUE {=>N}'12.50'.
    01 TRIP.
       05 HITS PIC 9(4) COMP VALUE 0.
       05 LEG PIC {X=>N}(6) OCCURS 2 INDEXED BY LEG-IX.";

const NUMBERS: &str = "
    01 STOCK{=> GROUP-USAGE NATIONAL}.
       05 SHELF PIC 9{=> USAGE NATIONAL}.
       05 AMOUNT PIC 9(4){=> USAGE NATIONAL}.
       05 BIN OCCURS 3.
          10 PIECES PIC 99{=> USAGE NATIONAL}.
    01 LEDGER.
       05 AMOUNT PIC 9(4) COMP-3.";

#[track_caller]
fn converts(statements: &str) {
    assert_edits(NATIONAL, program("TSPMAIN", &[TEXT, NUMBERS].concat(), statements));
}

#[track_caller]
fn assert_prints_before_and_after(tree: &Tree, expected: &str) {
    for tree in [tree, &tree.after_conversion()] {
        assert_eq!(
            tree.scratch.run("ironwork", &["run", &format!("{SOURCE}/{MAIN}")]).exits(0).stdout,
            expected
        );
    }
}

#[track_caller]
fn converts_and_prints(statements: &str, expected: &str) {
    assert_prints_before_and_after(&assert_edits(NATIONAL, program("TSPMAIN", TEXT, statements)), expected);
}

#[test]
fn conditions_get_national_literals_and_decide_as_before() {
    converts_and_prints(
        "
        IF TOWN = {=>N}'Alta' OR {=>N}'Tromso' DISPLAY 'if' END-IF
        IF NORTHERN DISPLAY 'name' END-IF
        EVALUATE TOWN
            WHEN {=>N}'Alta' DISPLAY 'first'
            WHEN {=>N}'Tromso' DISPLAY 'second'
        END-EVALUATE
        PERFORM UNTIL LEG (2) = {=>N}'Bodo'
            MOVE 'Bodo' TO LEG (2)
        END-PERFORM
        SET LEG-IX TO 1
        SEARCH LEG WHEN LEG (LEG-IX) = {=>N}'Bodo'
            SET HITS TO LEG-IX
        END-SEARCH
        DISPLAY HITS",
        "if\nname\nsecond\n0002\n",
    );
}

#[test]
fn string_handling_gets_national_literals_and_gives_the_same_text() {
    converts_and_prints(
        "
        STRING TOWN DELIMITED BY {=>N}' '
            {=>N}'/Vik' DELIMITED BY SIZE INTO ROUTE
            ON OVERFLOW DISPLAY 'full'
        END-STRING
        UNSTRING ROUTE DELIMITED BY {=>N}'/' INTO LEG (1) LEG (2)
        INSPECT TOWN TALLYING HITS FOR ALL {=>N}'o'
        INSPECT LEG (1) REPLACING ALL {=>N}'o' BY {=>N}'0'
        DISPLAY {LEG (1)=>FUNCTION DISPLAY-OF(LEG (1))} '+'
            {LEG OF TRIP (2)=>FUNCTION DISPLAY-OF(LEG OF TRIP (2))} HITS
        DISPLAY {TOWN (2:3)=>FUNCTION DISPLAY-OF(TOWN (2:3))}",
        "Tr0ms0+Vik   0002\nrom\n",
    );
}

#[test]
fn numval_gets_alphanumeric_text_and_gives_the_same_number() {
    converts_and_prints(
        "
        COMPUTE HITS = 4 * FUNCTION NUMVAL({PRICE=>FUNCTION DISPLAY-OF(PRICE)})
        DISPLAY HITS",
        "0050\n",
    );
}

#[test]
fn a_continued_literal_is_reflowed_with_its_value_unchanged() {
    // The first line is full, so the prefix pushes a blank over its edge.
    let (head, tail) = ("The ferry leaves at nine, ", " and it''s late");
    let first = spread("01 SAYING PIC X(40) VALUE", &format!("'{head}"));
    let data = format!("{}\n-|    '{tail}'.", &first[7..]);
    let tree = Tree::of(NATIONAL, program("TSPMAIN", &data, "DISPLAY SAYING"));
    assert!(compiled(&tree.converted(MAIN)).contains(&format!("N'{head}{tail}'")));
    assert_prints_before_and_after(&tree, "The ferry leaves at nine,  and it's late\n");
}

#[test]
fn a_literal_too_long_for_national_gets_no_prefix() {
    for (length, prefix) in [(80, "N"), (81, "")] {
        let value = "ab".repeat(41)[..length].to_owned();
        let first = spread("01 SAYING PIC X(90) VALUE", &format!("'{}", &value[..30]));
        let text = program("TSPMAIN", &format!("{}\n-|    '{}'.", &first[7..], &value[30..]), "");
        let converted = Tree::of(NATIONAL, &text).converted(MAIN);
        assert_eq!(literals(&converted), literals(&text));
        assert!(compiled(&converted).contains(&format!("VALUE {prefix}'{value}'")), "{converted}");
    }
}

#[test]
fn the_other_listed_statements_get_national_literals() {
    converts(
        "
        ADD FUNCTION LENGTH({=>N}'a') 2 TO HITS
        SUBTRACT FUNCTION LENGTH({=>N}'b') FROM HITS
        MULTIPLY FUNCTION LENGTH({=>N}'c') BY HITS
        DIVIDE FUNCTION LENGTH({=>N}'d') INTO HITS
        SET LEG-IX TO FUNCTION LENGTH({=>N}'e')
        EVALUATE {=>N}'f' WHEN TOWN CONTINUE END-EVALUATE
        INITIALIZE TRIP REPLACING NATIONAL DATA BY {=>N}'g'
        INVOKE SELF {=>N}'refresh'
        EXEC SQL DELETE FROM PS_TRIP WHERE KIND = {=>N}'h' END-EXEC",
    );
}

#[test]
fn names_hexadecimal_literals_and_moves_stay() {
    converts(
        "
        MOVE 'Alta' TO TOWN
        IF TOWN = X'4040' OR SPACES OR N'Vik'
            MOVE 'Vik' TO TOWN
            CALL 'TSPNEXT' USING TOWN
            CANCEL 'TSPNEXT'
            STOP 'Load paper'
        END-IF.
        ENTRY 'TSPSIDE'.",
    );
}

#[test]
fn sql_identifiers_and_cics_program_names_stay() {
    converts(
        r#"
        EXEC SQL DELETE FROM PS_TRIP WHERE "KIND" = {=>N}'h' END-EXEC
        EXEC SQL DELETE FROM T WHERE D = DATE '2031-04-05' END-EXEC
        EXEC CICS LINK PROGRAM('TSPNEXT') END-EXEC"#,
    );
}

#[test]
fn display_wraps_another_name_for_a_national_item() {
    let data = "01 TRIP{=> GROUP-USAGE NATIONAL}.\n   05 LEG PIC {X=>N}(6).\n66 STAGE RENAMES LEG.";
    assert_edits(NATIONAL, program("TSPMAIN", data, "DISPLAY {STAGE=>FUNCTION DISPLAY-OF(STAGE)}"));
}

#[test]
fn display_wraps_national_items_and_nothing_else() {
    converts(
        "
        DISPLAY 'To ' {TOWN=>FUNCTION DISPLAY-OF(TOWN)} HITS UPON CONSOLE
        DISPLAY {STOCK=>FUNCTION DISPLAY-OF(STOCK)} WITH NO ADVANCING
        DISPLAY LEDGER SPACE 7 LENGTH OF TOWN
        DISPLAY {LEG (SHELF)=>FUNCTION DISPLAY-OF(LEG (SHELF))}
        MOVE TOWN TO ROUTE",
    );
}

#[test]
fn display_makes_text_of_a_national_number_by_reference_modification() {
    converts(
        "
        DISPLAY {SHELF=>FUNCTION DISPLAY-OF(SHELF(1:))}
        DISPLAY {PIECES (2)=>FUNCTION DISPLAY-OF(PIECES (2)(1:))}
        DISPLAY {PIECES (2) (1:1)=>FUNCTION DISPLAY-OF(PIECES (2) (1:1))}",
    );
}

#[test]
fn qualifiers_choose_between_items_of_one_name() {
    converts(
        "
        DISPLAY AMOUNT OF LEDGER
            {=>FUNCTION DISPLAY-OF(}AMOUNT
                IN STOCK{=>(1:))}",
    );
}

#[test]
fn the_target_of_call_and_cancel_is_wrapped_and_the_arguments_are_not() {
    converts(
        "
        CALL {TOWN=>FUNCTION DISPLAY-OF(TOWN)} USING ROUTE PRICE
        CANCEL {LEG OF TRIP (1)=>FUNCTION DISPLAY-OF(LEG OF TRIP (1))}",
    );
}

#[test]
fn a_procedure_copybook_is_resolved_against_its_includer() {
    let copybook = fixed("|    IF TOWN > {=>N}'M' DISPLAY {TOWN=>FUNCTION DISPLAY-OF(TOWN)} HITS.");
    let main = program("TSPMAIN", TEXT, "COPY 'TSCSHOW'.");
    assert_edits_in(NATIONAL, &[(MAIN, main), ("base/TSCSHOW.cbl", copybook)]);
}

#[test]
fn a_nested_program_sees_its_own_item_before_a_global_one() {
    let text = "
        IDENTIFICATION DIVISION.
        PROGRAM-ID. TSPMAIN.
        DATA DIVISION.
        WORKING-STORAGE SECTION.
        01 TOWN GLOBAL PIC {X=>N}(8).
        01 ROUTE GLOBAL PIC {X=>N}(8).
        PROCEDURE DIVISION.
            CALL 'INNER'.
        IDENTIFICATION DIVISION.
        PROGRAM-ID. 'INNER'.
        DATA DIVISION.
        WORKING-STORAGE SECTION.
        01 ROUTE PIC 9(4) COMP.
        PROCEDURE DIVISION.
            DISPLAY {TOWN=>FUNCTION DISPLAY-OF(TOWN)} ROUTE.
        END PROGRAM 'INNER'.
        END PROGRAM TSPMAIN.";
    assert_edits(NATIONAL, fixed(text));
}
