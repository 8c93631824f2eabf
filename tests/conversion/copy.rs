//! COPY and REPLACE, and the search for members.

use std::fs;

use crate::harness::{MAIN, SOURCE, Tree, UTF8, storage};
use crate::support::fixed;

fn including(data: &str, member: &str) -> Tree {
    Tree::of(UTF8, storage(data)).with("base/TSCSITE.cbl", fixed(member))
}

#[test]
fn a_member_can_be_named_in_many_ways() {
    for statement in [
        "COPY TSCSITE.",
        "copy tscsite.",
        "COPY 'TSCSITE'.",
        "COPY \"tscsite.cbl\".",
        "COPY TSCSITE OF SHOPLIB.",
        "COPY TSCSITE IN SHOPLIB SUPPRESS.",
        "COPY\n*|A comment.\n    TSCSITE\n    .",
        "EXEC SQL INCLUDE TSCSITE END-EXEC.",
    ] {
        let tree = including(&format!("01 SITE. {statement}"), "05 GATE PIC X(4).");
        assert_eq!(tree.sizes("converted"), ["SITE 12", "SITE.GATE 12"], "{statement}");
    }
}

#[test]
fn a_member_matches_without_regard_to_case_or_extension() {
    for file in ["base/tscsite.CPY", "base/TscSite.copy", "base/TSCSITE.dcl", "base/TSCSITE"] {
        let tree = Tree::of(UTF8, storage("01 SITE. COPY TSCSITE.")).with(file, fixed("05 GATE PIC X(4)."));
        assert!(tree.converted(file).contains("X(12)"), "{file}");
    }
}

#[test]
fn members_are_searched_nearest_first() {
    let order = ["src/cbl/win32", "src/cbl/base", "src/cbl/mvs", "src/cbl/unix", "vendor/z", "vendor/a"];
    let tree = Tree::empty(UTF8)
        .with("win32/TSPMAIN.cbl", storage("COPY TSCSITE."))
        .configured("copy-paths = [\"vendor/z\", \"vendor/a\"]");
    let member = |folder| format!("{folder}/TSCSITE.cbl");
    for (folder, size) in order.into_iter().zip(1..) {
        tree.scratch.write(&member(folder), fixed(&format!("01 GATE PIC X({size}).")));
    }
    for (folder, size) in order.into_iter().zip(1..) {
        assert_eq!(tree.layout("win32/TSPMAIN.cbl")[0]["source"]["size"], size, "{folder}");
        fs::remove_file(tree.scratch.path(&member(folder))).unwrap();
    }
}

#[test]
fn a_copy_path_can_be_given_on_the_command_line() {
    let tree = Tree::of(UTF8, storage("COPY TSCSITE."));
    tree.scratch.write("vendor/TSCSITE.cbl", fixed("01 GATE PIC X(4)."));
    assert_eq!(tree.layout_with(MAIN, &["-I", "vendor"])[0]["source"]["size"], 4);
}

#[test]
fn the_converted_folder_is_never_searched() {
    let tree = Tree::of(UTF8, storage("COPY TSCSITE.")).configured("source = [\"src\"]");
    tree.scratch.write("src/cblunicode/base/TSCSITE.cbl", fixed("01 GATE PIC X(12)."));
    assert_eq!(tree.rules(), ["missing-copybook"]);
}

#[test]
fn members_nest_and_can_be_copied_twice() {
    let tree = including("01 HOME. COPY TSCSITE.\n01 AWAY. COPY TSCSITE.", "05 GATE. COPY TSCGATE.")
        .with("base/TSCGATE.cbl", fixed("10 LANE PIC XX."));
    let sizes = ["HOME 6", "HOME.GATE 6", "HOME.GATE.LANE 6", "AWAY 6", "AWAY.GATE 6", "AWAY.GATE.LANE 6"];
    assert_eq!(tree.sizes("converted"), sizes);
    tree.after_conversion().assert_cobc_agrees(MAIN);
}

#[test]
fn a_circular_copy_is_a_syntax_error() {
    let tree = including("01 SITE. COPY TSCSITE.", "05 GATE PIC X.\nCOPY TSCSITE.");
    assert_eq!(tree.rules(), ["syntax"]);
    tree.scratch.cblguard(&["check", SOURCE]).exits(1);
}

#[test]
fn replacing_takes_every_form_of_operand() {
    for (operands, member, expected) in [
        ("GATE BY DOOR", "01 GATE PIC 9.\n01 GATE-2 PIC 99.", ["DOOR 1", "GATE-2 2"]),
        (
            "==GATE== BY ==DOOR== ==LANE== BY ==GATE==",
            "01 GATE PIC 9.\n01 LANE PIC 99.",
            ["DOOR 1", "GATE 2"],
        ),
        ("==GATE PIC 9== BY ==DOOR PIC 999==", "01 gate\n   PIC 9.\n01 LANE PIC 9.", ["DOOR 3", "LANE 1"]),
        ("==COMP-3== BY ====", "01 GATE PIC 9(5) COMP-3.\n01 LANE PIC 9.", ["GATE 5", "LANE 1"]),
        (
            "LEADING ==IN-== BY ==OUT-==",
            "01 IN-GATE PIC 9.\n01 MAIN-IN-1 PIC 9.",
            ["OUT-GATE 1", "MAIN-IN-1 1"],
        ),
        ("TRAILING ==-A== BY ==-B==", "01 GATE-A PIC 9.\n01 GATE-A-1 PIC 9.", ["GATE-B 1", "GATE-A-1 1"]),
        ("==:P:== BY ==EAST==", "01 :P:-GATE PIC 9.\n01 TO-:P:-1 PIC 9.", ["EAST-GATE 1", "TO-EAST-1 1"]),
        ("=='P'== BY ==EAST==", "01 'P'-GATE PIC 9.\n01 LANE PIC 9.", ["EAST-GATE 1", "LANE 1"]),
        ("==:N:== BY ==7==", "01 GATE PIC 9(:N:).\n01 LANE PIC 9.", ["GATE 7", "LANE 1"]),
    ] {
        let tree = including(&format!("COPY TSCSITE REPLACING\n    {operands}."), member);
        assert_eq!(tree.sizes("source"), expected, "{operands}");
    }
}

#[test]
fn replacing_reaches_nested_members_and_ends_with_its_statement() {
    let tree = including("COPY TSCSITE REPLACING GATE BY DOOR.\n01 GATE PIC 99.", "COPY TSCGATE.")
        .with("base/TSCGATE.cbl", fixed("01 GATE PIC 9."));
    assert_eq!(tree.sizes("source"), ["DOOR 1", "GATE 2"]);
}

#[test]
fn replace_holds_until_the_next_one_and_reaches_members() {
    let data = "REPLACE ==GATE== BY ==DOOR==.\nCOPY TSCSITE.\n\
                REPLACE ==LANE== BY ==ROAD==.\n01 GATE PIC 99.\n01 LANE PIC 999.\n\
                REPLACE OFF.\n01 LANE PIC 9(4).";
    let tree = including(data, "01 GATE PIC 9.");
    assert_eq!(tree.sizes("source"), ["DOOR 1", "GATE 2", "ROAD 3", "LANE 4"]);
    tree.assert_cobc_agrees(MAIN);
}

#[test]
fn the_replaced_name_decides_and_the_member_keeps_its_placeholder() {
    let tree =
        including("COPY TSCSITE REPLACING ==:P:== BY ==OPEN-DT==.", "01 :P: PIC X(10).\n01 :P:-BY PIC X(4).");
    assert_eq!(tree.sizes("converted"), ["OPEN-DT 10", "OPEN-DT-BY 12"]);
    assert!(tree.converted("base/TSCSITE.cbl").contains("01 :P:-BY PIC X(12)."));
    tree.assert_reads_back(MAIN);
}

#[test]
fn a_copybook_that_nothing_uses_is_read_alone() {
    let tree = Tree::empty(UTF8).with("base/TSCSITE.cbl", fixed("05 GATE PIC X(4).\n05 OPEN-DT PIC X(10)."));
    assert!(
        tree.converted("base/TSCSITE.cbl").ends_with(&fixed("05 GATE PIC X(12).\n05 OPEN-DT PIC X(10)."))
    );
}
