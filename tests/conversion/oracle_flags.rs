//! The command line and logs of Oracle's utilities, for build scripts that swap ours in.

use crate::harness::{MAIN, NATIONAL, Tree, UTF8, files, storage};
use crate::support::{fixed, program};

const DETAIL_LOGS: [&str; 3] = ["bind-select.log", "date.log", "exception.log"];

fn town() -> Tree {
    Tree::of(UTF8, storage("01 TOWN PIC X(12)."))
}

fn names(tree: &Tree, folder: &str) -> Vec<String> {
    files(&tree.scratch, folder).into_keys().collect()
}

/// A statement record whose SETUP and DATA hold these entries, each without its level.
fn buffer(setup: &[&str], data: &[&str]) -> String {
    let group = |name, entries: &[&str]| match entries {
        [] => String::new(),
        _ => format!("\n   05 {name}.\n      10 {}.", entries.join(".\n      10 ")),
    };
    format!("01 S-GATE.{}{}", group("BIND-SETUP", setup), group("BIND-DATA", data))
}

#[test]
fn subfolders_are_kept_and_other_files_are_left_out() {
    let tree = town()
        .with("unix/TSPUNIX.cbl", program("TSPUNIX", "01 SITE. COPY TSCSITE.", ""))
        .with("win32/deep/TSCSITE.CBL", fixed("05 GATE PIC X."))
        .with("base/notes.txt", "PIC X(4).");
    tree.convert(&[]).exits(0);
    assert_eq!(names(&tree, "out"), [MAIN, "unix/TSPUNIX.cbl", "win32/deep/TSCSITE.CBL"]);
}

#[test]
fn paths_can_be_absolute_and_flags_come_in_any_order() {
    let tree = town();
    let flag = |name, path| format!("{name}{}", tree.scratch.path(path).display());
    tree.scratch.cblguard(&["convert", &flag("-t:", "new folder"), &flag("-s:", "src/cbl")]).exits(0);
    assert_eq!(tree.scratch.read(&format!("new folder/{MAIN}")), tree.converted(MAIN));
}

/// On Windows the test above has real drive letters.
#[cfg(unix)]
#[test]
fn the_colon_of_a_drive_letter_belongs_to_the_path() {
    let tree = Tree::empty(UTF8);
    tree.scratch.write("d:/cbl/base/TSPMAIN.cbl", storage("01 TOWN PIC X(12)."));
    tree.scratch.cblguard(&["convert", "-s:d:/cbl", "-t:e:/wide", "-r:e:/logs"]).exits(0);
    assert_eq!(names(&tree, "e:"), ["logs/summary.log", "wide/base/TSPMAIN.cbl"]);
}

#[test]
fn psfs_changes_nothing_for_a_source_folder() {
    assert_eq!(town().converted_bytes(&["-psfs"]), town().converted_bytes(&[]));
}

#[test]
fn with_psfs_the_source_may_be_a_home() {
    let tree = town();
    tree.scratch.cblguard(&["convert", "-psfs", "-s:.", "-t:wide"]).exits(0);
    assert_eq!(names(&tree, "wide"), [MAIN]);
}

#[cfg(unix)]
#[test]
fn under_the_name_of_either_utility_it_converts_for_that_target() {
    for (name, picture) in [("pscblucvrt", "X(36)"), ("pscblucvrtz", "N(12)")] {
        let scratch = town().scratch;
        std::os::unix::fs::symlink(crate::support::BINARY, scratch.path(name)).unwrap();
        scratch.run(scratch.path(name).to_str().unwrap(), &["-s:src/cbl", "-t:out"]).exits(0);
        assert!(scratch.read(&format!("out/{MAIN}")).contains(picture), "{name}");
    }
}

#[test]
fn settings_are_found_above_the_source_folder() {
    let scratch = town().configured("target = 'national'").scratch;
    scratch.cblguard(&["convert", "-s:src/cbl", "-t:out"]).exits(0);
    assert!(scratch.read(&format!("out/{MAIN}")).contains("N(12)"));
}

#[test]
fn a_source_folder_without_cobol_is_refused() {
    town()
        .scratch
        .write("src/sql/town.dms", "")
        .cblguard(&["convert", "-s:src/sql", "-t:out"])
        .exits(2)
        .says("src/sql");
}

#[test]
fn a_run_that_cannot_be_done_exits_2_and_leaves_the_source_alone() {
    for args in [&["-s:nowhere", "-t:out"][..], &["-s:src/cbl"], &["-t:out"], &["-s:src/cbl", "-t:src/cbl"]] {
        let tree = town();
        let before = files(&tree.scratch, "");
        tree.scratch.cblguard(&[&["convert"], args].concat()).exits(2);
        assert_eq!(files(&tree.scratch, ""), before, "{args:?}");
    }
}

#[test]
fn r_writes_the_summary_and_rd_every_log() {
    let tree = town();
    tree.convert(&["-r:brief"]).exits(0);
    tree.convert(&["-rd:full"]).exits(0);
    assert_eq!(names(&tree, "brief"), ["summary.log"]);
    assert_eq!(names(&tree, "full"), [&DETAIL_LOGS[..], &["summary.log"]].concat());
}

#[test]
fn the_summary_counts_what_was_read_and_changed() {
    for target in [UTF8, NATIONAL] {
        let tree = Tree::of(target, storage("01 TOWN PIC X(12).\nCOPY TSCGATE.\nCOPY TSCLANE."))
            .with("base/TSPNEXT.cbl", program("TSPNEXT", "01 ROAD PIC X(4).\nCOPY TSCGATE.", ""))
            .with("base/TSPSAME.cbl", program("TSPSAME", "01 STEPS PIC 9(4) COMP.", ""))
            .with("base/TSCGATE.cbl", fixed("01 GATE PIC X."))
            .with("base/TSCLANE.cbl", fixed("01 LANES PIC 9 COMP-3."));
        tree.convert(&["-r:logs"]).exits(0);
        let summary = tree.scratch.read("logs/summary.log");
        for count in [
            "programs read: 3",
            "programs changed: 2",
            "programs unchanged: 1",
            "copybooks read: 2",
            "copybooks changed: 1",
            "copybooks unchanged: 1",
        ] {
            assert!(summary.lines().any(|line| line == count), "no {count:?} in:\n{summary}");
        }
    }
}

#[test]
fn each_kind_of_message_reaches_its_log() {
    let (text, end) = ("FILLER PIC X(4) VALUE ALL 'C'", "FILLER PIC X VALUE 'Z'");
    let gate = "GATE PIC X(4)";
    let cases = [
        ("exception.log", 1, "NOCBGN|01 TOWN PIC X(4).".to_owned()),
        ("exception.log", 1, "01 HEADS PIC 9(.".to_owned()),
        ("exception.log", 0, "01 CARD.\n   05 CARD-POS PIC X OCCURS 8.".to_owned()),
        ("exception.log", 0, "01 WEEK.\n   05 DAY-FLAG PIC X OCCURS 7.".to_owned()),
        ("exception.log", 1, "01 SITE. COPY TSCGONE.".to_owned()),
        ("bind-select.log", 1, buffer(&[], &[gate, end])),
        ("bind-select.log", 0, buffer(&[text], &[gate])),
        ("bind-select.log", 1, buffer(&[text, end], &["SITE. COPY TSCGONE", end])),
        ("bind-select.log", 1, buffer(&[text, end], &[gate, "LANE PIC X(4)", end])),
        ("bind-select.log", 1, buffer(&[text, end], &["GATE PIC 9(8) COMP", end])),
        ("date.log", 0, "01 OPEN-DT.\n   05 OPEN-YEAR PIC X(4).\n   05 OPEN-REST PIC X(6).".to_owned()),
        ("date.log", 0, "01 OPENED PIC X(26).".to_owned()),
    ];
    for (log, code, data) in cases {
        let tree = Tree::of(UTF8, storage(&data));
        tree.convert(&["-rd:logs"]).exits(code);
        assert!(tree.scratch.read(&format!("logs/{log}")).contains("TSPMAIN"), "{log} misses:\n{data}");
    }
}

#[test]
fn a_plain_program_is_in_no_detail_log() {
    let tree = town();
    tree.convert(&["-rd:logs"]).exits(0);
    for log in DETAIL_LOGS {
        assert!(!tree.scratch.read(&format!("logs/{log}")).contains("TSPMAIN"), "{log}");
    }
}
