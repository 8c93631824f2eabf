//! Offsets and sizes. Each entry is followed by `*> OFFSET SIZE`.

use crate::harness::{MAIN, NATIONAL, Tree, UTF8, shapes, storage};

/// The layout of `data` under these settings has the offsets and sizes noted in it.
#[track_caller]
fn assert_noted(tree: Tree, side: &str, data: &str) -> Tree {
    let noted: Vec<_> = data.lines().filter_map(|line| Some(line.split_once("*> ")?.1)).collect();
    let tree = tree.with(MAIN, storage(data));
    let place = |field: &serde_json::Value| format!("{} {}", field[side]["offset"], field[side]["size"]);
    assert_eq!(tree.layout(MAIN).iter().map(place).collect::<Vec<_>>(), noted);
    tree
}

/// For the cases where GnuCOBOL differs from IBM's and Micro Focus's manuals.
#[track_caller]
fn by_the_manual(data: &str) -> Tree {
    assert_noted(Tree::empty(UTF8), "source", data)
}

#[track_caller]
fn like_cobc(data: &str) {
    by_the_manual(data).assert_cobc_agrees(MAIN);
}

#[test]
fn display_items_take_a_byte_for_each_position() {
    like_cobc(
        "
        01 PLAIN PIC X(13) JUSTIFIED RIGHT.          *> 0 13
        01 LETTERS PIC A(4)AA.                       *> 0 6
        01 SPACED PIC XXBBBXXXX.                     *> 0 9
        01 SLASHED PIC XX/XX0X.                      *> 0 7
        01 SIGNED-NO PIC S9(5)V99.                   *> 0 7
        01 THOUSANDS PIC 99PPP.                      *> 0 2
        01 TINY PIC SVPP999.                         *> 0 3
        01 LEAD PIC S999 SIGN LEADING.               *> 0 3
        01 LEAD-APART PIC S999 LEADING SEPARATE.     *> 0 4
        01 TRAIL-APART PIC S999                      *> 0 4
              SIGN IS TRAILING SEPARATE CHARACTER.
        01 CREDIT PIC $$,$$9.99CR.                   *> 0 11
        01 DEBIT PIC **9DB.                          *> 0 5
        01 MINUS-NO PIC -(5)9 BLANK WHEN ZERO.       *> 0 6",
    );
}

#[test]
fn binary_items_take_two_four_or_eight_bytes() {
    like_cobc(
        "
        01 DIGITS-1 PIC 9 COMP.                      *> 0 2
        01 DIGITS-4 PIC S9(4) BINARY.                *> 0 2
        01 DIGITS-5 PIC 9(3)V99 COMP-4.              *> 0 4
        01 DIGITS-9 PIC S9(9) COMPUTATIONAL.         *> 0 4
        01 DIGITS-10 PIC 9(10) USAGE IS COMP.        *> 0 8
        01 DIGITS-18 PIC S9(18) COMP.                *> 0 8",
    );
}

#[test]
fn packed_and_other_numbers_follow_their_formulas() {
    like_cobc(
        "
        01 ONE PIC 9 COMP-3.                         *> 0 1
        01 EVEN PIC S9(4)V99 PACKED-DECIMAL.         *> 0 4
        01 ODD PIC S9(7) COMP-3.                     *> 0 4
        01 SCALED PIC 9(3)PP COMP-3.                 *> 0 2
        01 NO-SIGN-4 PIC 9(4) COMP-6.                *> 0 2
        01 NO-SIGN-5 PIC 9(5) COMP-6.                *> 0 3
        01 LEAST-2 PIC 99 COMP-X.                    *> 0 1
        01 LEAST-7 PIC 9(7) COMP-X.                  *> 0 3
        01 SHORT-FLOAT COMP-1.                       *> 0 4
        01 LONG-FLOAT COMP-2.                        *> 0 8
        01 SAVED-IX USAGE INDEX.                     *> 0 4",
    );
}

#[test]
fn pointers_and_native_binary_have_their_32_bit_sizes() {
    by_the_manual(
        "
        01 ANCHOR POINTER.                           *> 0 4
        01 ROUTINE USAGE PROCEDURE-POINTER.          *> 0 8
        01 NATIVE-2 PIC 99 COMP-5.                   *> 0 2
        01 NATIVE-6 PIC S9(6) COMP-5.                *> 0 4",
    );
}

#[test]
fn byte_storage_takes_the_fewest_bytes_and_ignores_sync() {
    assert_noted(
        Tree::empty(UTF8).configured("binary-storage = \"byte\""),
        "source",
        "
        01 TIGHT.                                    *> 0 22
           05 DIGITS-2 PIC S99 COMP.                 *> 0 1
           05 DIGITS-7 PIC 9(7) COMP SYNC.           *> 1 3
           05 SIGNED-7 PIC S9(7) COMP.               *> 4 4
           05 DIGITS-12 PIC 9(12) COMP.              *> 8 5
           05 SIGNED-12 PIC S9(12) COMP SYNC.        *> 13 6
           05 SIGNED-5 PIC S9(5) COMP-5.             *> 19 3",
    );
}

#[test]
fn double_byte_and_national_items_take_two_bytes_for_each_position() {
    by_the_manual(
        "
        01 DOUBLED PIC G(7) USAGE DISPLAY-1.         *> 0 14
        01 NO-USAGE PIC GG.                          *> 0 4
        01 SPACED PIC GBGGBGG DISPLAY-1.             *> 0 14
        01 WIDE PIC N(5) JUST.                       *> 0 10
        01 WIDE-DBCS PIC N(3) DISPLAY-1.             *> 0 6
        01 WIDE-SPACED PIC NNBN.                     *> 0 8
        01 WIDE-NO PIC 9(3)V9 NATIONAL.              *> 0 8
        01 WIDE-SHOWN PIC Z9.9 USAGE NATIONAL.       *> 0 8
        01 WIDE-SIGNED PIC S99 USAGE NATIONAL        *> 0 6
              SIGN LEADING SEPARATE.
        01 WIDE-GROUP GROUP-USAGE NATIONAL.          *> 0 10
           05 WIDE-COUNT PIC 999.                    *> 0 6
           05 WIDE-CODE PIC NN.                      *> 6 4",
    );
}

#[test]
fn usage_and_sign_on_a_group_reach_its_items() {
    like_cobc(
        "
        01 TOTALS COMP-3.                            *> 0 7
           05 GROSS PIC S9(7).                       *> 0 4
           05 INNER.                                 *> 4 3
              10 NET PIC S9(5).                      *> 4 3
        01 DELTAS SIGN LEADING SEPARATE.             *> 0 7
           05 UP-BY PIC S999.                        *> 0 4
           05 NO-SIGN PIC 999.                       *> 4 3",
    );
}

#[test]
fn a_length_and_its_text_are_an_ordinary_group() {
    like_cobc(
        "
        01 REMARK.                                   *> 0 50
           49 REMARK-SIZE PIC S999.                  *> 0 3
           49 PIC XX.                                *> 3 2
           49 REMARK-TEXT PIC X(45).                 *> 5 45",
    );
}

#[test]
fn a_table_shows_one_occurrence_and_counts_at_its_maximum() {
    let tree = by_the_manual(
        "
        01 CALENDAR.                                 *> 0 92
           05 USED PIC 99.                           *> 0 2
           05 QUARTER OCCURS 4 TIMES.                *> 2 15
              10 TITLE-1 PIC X(6).                   *> 2 6
              10 HOURS PIC 999 OCCURS 3.             *> 8 3
           05 EXTRA OCCURS 2 TO 6 DEPENDING ON USED  *> 62 5
                 ASCENDING KEY IS EXTRA-ID
                 INDEXED BY EXTRA-IX.
              10 EXTRA-ID PIC X(5).                  *> 62 5",
    );
    tree.assert_cobc_agrees(MAIN);
    let counts: Vec<_> = tree.layout(MAIN).iter().map(|field| field["source"]["occurs"].as_u64()).collect();
    assert_eq!(counts, [None, None, Some(4), None, Some(3), Some(6), None]);
}

#[test]
fn a_field_after_a_varying_table_follows_its_maximum() {
    by_the_manual(
        "
        01 MESSAGE-1.                                *> 0 34
           05 USED PIC 99.                           *> 0 2
           05 CELL PIC X OCCURS 30 DEPENDING USED.   *> 2 1
           05 TRAILER PIC XX.                        *> 32 2",
    );
}

#[test]
fn a_redefinition_shares_its_offset_and_keeps_its_own_size() {
    like_cobc(
        "
        01 CARD.                                     *> 0 12
           05 KIND PIC X.                            *> 0 1
           05 BODY PIC X(8).                         *> 1 8
           05 SHORT-BODY REDEFINES BODY PIC 999.     *> 1 3
           05 FILLER REDEFINES BODY.                 *> 1 6
              10 FILLER PIC XX.                      *> 1 2
              10 SERIAL PIC X(4).                    *> 3 4
           05 CHECKSUM PIC 999.                      *> 9 3
        01 CARD-IMAGE REDEFINES CARD PIC X(20).      *> 0 20",
    );
}

#[test]
fn a_larger_redefinition_pushes_the_next_field() {
    by_the_manual(
        "
        01 CARD.                                     *> 0 10
           05 BODY PIC X(4).                         *> 0 4
           05 LONG-BODY REDEFINES BODY PIC X(7).     *> 0 7
           05 CHECKSUM PIC 999.                      *> 7 3",
    );
}

#[test]
fn renames_spans_its_fields_and_adds_nothing() {
    like_cobc(
        "
        01 PART.                                     *> 0 15
           05 MAKER PIC X(3).                        *> 0 3
           05 MODEL PIC X(4).                        *> 3 4
           05 FILLER PIC X.                          *> 7 1
           05 COLOUR PIC X(5).                       *> 8 5
           05 WEIGHT PIC 999 COMP-3.                 *> 13 2
        66 PART-MODEL RENAMES MODEL.                 *> 3 4
        66 PART-TEXT RENAMES MODEL THRU COLOUR.      *> 3 10
        66 PART-TAIL RENAMES COLOUR THROUGH WEIGHT.  *> 8 7",
    );
}

#[test]
fn sync_aligns_each_kind_of_number() {
    by_the_manual(
        "
        01 IN-STEP.                                  *> 0 48
           05 FILLER PIC X.                          *> 0 1
           05 HALF PIC S9(4) COMP SYNC.              *> 2 2
           05 FILLER PIC X.                          *> 4 1
           05 WORD PIC S9(9) COMP SYNCHRONIZED.      *> 8 4
           05 FILLER PIC X(5).                       *> 12 5
           05 PAIR PIC S9(18) COMP SYNC RIGHT.       *> 20 8
           05 FILLER PIC X.                          *> 28 1
           05 SHORT-FLOAT COMP-1 SYNC.               *> 32 4
           05 LONG-FLOAT COMP-2 SYNC.                *> 40 8",
    );
}

#[test]
fn sync_left_aligns_as_sync_does() {
    by_the_manual(
        "
        01 IN-STEP.                                  *> 0 8
           05 FILLER PIC X.                          *> 0 1
           05 WORD PIC S9(9) COMP SYNC LEFT.         *> 4 4",
    );
}

#[test]
fn sync_on_a_record_reaches_only_its_binary_items() {
    by_the_manual(
        "
        01 IN-STEP SYNC.                             *> 0 12
           05 FILLER PIC X.                          *> 0 1
           05 PACKED PIC S999 COMP-3.                *> 1 2
           05 DOUBLED PIC G DISPLAY-1.               *> 3 2
           05 WORD PIC S9(5) COMP.                   *> 8 4",
    );
}

#[test]
fn slack_goes_before_a_group_and_at_the_end_of_a_table_element() {
    by_the_manual(
        "
        01 IN-STEP.                                  *> 0 45
           05 FILLER PIC X.                          *> 0 1
           05 HEADER.                                *> 4 4
              10 WORD PIC S9(9) COMP SYNC.           *> 4 4
           05 ROW OCCURS 3.                          *> 8 12
              10 ROW-KEY PIC X.                      *> 8 1
              10 ROW-SUM PIC S9(9) COMP SYNC.        *> 12 4
              10 ROW-END PIC X.                      *> 16 1
           05 TRAILER PIC X.                         *> 44 1",
    );
}

#[test]
fn forms_that_only_data_readers_accept_have_their_sizes() {
    // 10^20 needs 67 bits, and one more for a sign.
    by_the_manual("01 SERIAL PIC 9(20) COMP.  *> 0 9\n01 FARE PIC 99V99 SIGN LEADING SEPARATE.  *> 0 5");
}

#[test]
fn constants_stand_in_pictures_and_counts() {
    let tree = by_the_manual(
        "
        78 NAME-SIZE VALUE 12.
        78 SEATS VALUE 4.
        01 CREW.                                     *> 0 48
           05 MEMBER PIC X(NAME-SIZE) OCCURS SEATS.  *> 0 12",
    );
    assert_eq!(tree.sizes("converted"), ["CREW 144", "CREW.MEMBER 36"]);
    tree.assert_reads_back(MAIN);
}

#[test]
fn conversion_moves_slack_and_renamed_spans() {
    assert_noted(
        Tree::empty(UTF8),
        "converted",
        "
        01 PART.                                     *> 0 16
           05 MAKER PIC X.                           *> 0 3
           05 MODEL PIC XX.                          *> 3 6
           05 SERIAL PIC S9(9) COMP SYNC.            *> 12 4
        66 PART-TEXT RENAMES MAKER THRU MODEL.       *> 0 9",
    );
    assert_noted(
        Tree::empty(NATIONAL),
        "converted",
        "
        01 PART.                                     *> 0 12
           05 MAKER PIC X.                           *> 0 2
           05 MODEL PIC 99.                          *> 2 4
           05 SERIAL PIC S9(9) COMP SYNC.            *> 8 4
        66 PART-TEXT RENAMES MAKER THRU MODEL.       *> 0 6",
    );
}

#[test]
fn what_a_missing_copybook_hides_is_null() {
    let data = "01 SITE.\n   05 HEAD PIC XX.\n   COPY TSCGONE.\n   05 TAIL PIC X.\n01 TOWN PIC X(4).";
    assert_eq!(
        shapes(&Tree::of(UTF8, storage(data)).layout(MAIN), "source"),
        [
            "SITE null 0 null null",
            r#"SITE.HEAD "XX" 0 2 null"#,
            r#"SITE.TAIL "X" null 1 null"#,
            r#"TOWN "X(4)" 0 4 null"#,
        ]
    );
}
