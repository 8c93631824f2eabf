//! Where an edit finds its room. Here the spacing is the point.

use crate::code::{LAST_COLUMN, below_banner, compiled, fold, spread};
use crate::harness::{NATIONAL, TARGETS, Tree, UTF8};

const TAG: &str = "PY10427";

/// The conversion of a copybook that is only this line.
#[track_caller]
fn rewritten(target: &'static str, line: &str) -> String {
    below_banner(&Tree::empty(target).with("TSCLINE.cbl", format!("{line}\n")).converted("TSCLINE.cbl"))
}

#[track_caller]
fn assert_tagged_line(target: &'static str, before: &str, after: &str) {
    assert_eq!(rewritten(target, &format!("{before:72}{TAG}")), format!("{after:72}{TAG}\n"));
}

#[test]
fn a_short_line_simply_grows() {
    assert_eq!(rewritten(UTF8, "       01  TOWN      PIC X(4)."), "       01  TOWN      PIC X(12).\n");
}

#[test]
fn the_blanks_before_a_tag_take_up_the_growth() {
    assert_tagged_line(UTF8, "       01  TOWN      PIC X.", "       01  TOWN      PIC X(3).");
    assert_tagged_line(NATIONAL, "       01  HEADS     PIC 9.", "       01  HEADS     PIC 9 USAGE NATIONAL.");
}

#[test]
fn blanks_after_the_edit_go_first() {
    let line = |picture| spread(&format!("01  TOWN          PIC {picture}"), "VALUE SPACES.");
    assert_tagged_line(UTF8, &line("XX"), &line("X(6)"));
}

#[test]
fn blanks_before_pic_go_next() {
    assert_tagged_line(UTF8, &spread("01  TOWN", "PIC X(40)."), &spread("01  TOWN", "PIC X(120)."));
    assert_tagged_line(
        UTF8,
        &spread("01  TOWN", "PIC X  VALUE SPACE."),
        &spread("01  TOWN", "PIC X(3) VALUE SPACE."),
    );
}

#[test]
fn blanks_inside_a_literal_are_never_spare() {
    assert_tagged_line(
        UTF8,
        &spread("01  TOWN", "PIC X(9) VALUE 'A      B'."),
        &spread("01  TOWN", "PIC X(27) VALUE 'A      B'."),
    );
}

#[test]
fn a_line_without_spare_blanks_is_broken_and_keeps_its_tag_and_margin() {
    let entry = |picture, prefix| {
        format!("01 LONGEST-NAME-OF-ANY-TOWN PIC {picture} VALUE {prefix}'Upper Little Haven'.")
    };
    let line = format!("004200 {}{TAG}", entry("X(34)", ""));
    assert_eq!(line.find(TAG), Some(LAST_COLUMN));
    for (target, expected) in [(UTF8, entry("X(102)", "")), (NATIONAL, entry("N(34)", "N"))] {
        let text = rewritten(target, &line);
        let lines: Vec<_> = text.lines().collect();
        assert_eq!(compiled(&text), fold(&expected));
        assert_eq!(lines.len(), 2, "{text}");
        assert_eq!((&lines[0][..10], &lines[0][LAST_COLUMN..]), ("004200 01 ", TAG));
        assert_eq!(&lines[1][6..11], "     ", "the rest belongs in area B:\n{text}");
    }
}

#[test]
fn a_continued_literal_keeps_its_value_when_its_line_grows() {
    for (target, picture, prefix) in [(UTF8, "X(180)", ""), (NATIONAL, "N(60)", "N")] {
        // Once with no spare blank on the line, and once with the literal's own blanks up to column 72.
        for head in ["a".repeat(38), "a".to_owned()] {
            let text =
                rewritten(target, &format!("       01 SAYING PIC X(60) VALUE '{head}\n      -    'end'."));
            assert_eq!(
                compiled(&text),
                fold(&format!("01 SAYING PIC {picture} VALUE {prefix}'{head:38}end'."))
            );
        }
    }
}

#[test]
fn several_entries_on_one_line_are_all_edited() {
    let text =
        rewritten(UTF8, &spread("01 A PIC X. 01 B PIC X. 01 C PIC X. 01 D PIC X.", "01 LAST-1 PIC X."));
    let names = ["A", "B", "C", "D", "LAST-1"];
    assert_eq!(compiled(&text), fold(&names.map(|name| format!("01 {name} PIC X(3). ")).concat()));
}

#[test]
fn an_inline_comment_survives_an_edit() {
    for target in TARGETS {
        let text =
            rewritten(target, &spread("01 TOWN PIC X VALUE 'B'.", "*> as on the map, in capital letters"));
        assert!(text.contains("*> as on the map, in capital letters"), "{text}");
    }
}

#[test]
fn a_line_that_needs_no_edit_keeps_its_odd_spacing() {
    for target in TARGETS {
        let line = "AB 12  01   steps  PIC  S9(4),  comp .   ";
        assert_eq!(rewritten(target, line), format!("{line}\n"));
    }
}
