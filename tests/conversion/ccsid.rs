//! The code page that Db2 takes each host variable to be in.

use serde_json::{Value, json};

use crate::harness::{MAIN, NATIONAL, SOURCE, TARGETS, Tree, UTF8};
use crate::support::{Scratch, fixed, program};

const TEXT: &str = "PIC X(8)";
const DOUBLE_BYTE: &str = "PIC G(8) DISPLAY-1";
const WIDE: &str = "PIC N(8) USAGE NATIONAL";

/// A program whose first field is the host variable `BADGE`. The options and the declaration may be empty.
fn with_host_variable(options: &str, clauses: &str, declaration: &str) -> String {
    let mut data = format!("01 BADGE {clauses}.\n01 UNUSED PIC X(8).");
    if !declaration.is_empty() {
        data += &format!("\nEXEC SQL DECLARE :BADGE VARIABLE {declaration} END-EXEC.");
    }
    fixed(options) + &program("TSPMAIN", &data, "EXEC SQL SELECT BADGE INTO :BADGE FROM PS_GATE END-EXEC")
}

fn ccsid(tree: &Tree, side: &str) -> Value {
    tree.layout(MAIN)[0][side]["ccsid"].clone()
}

#[test]
fn the_first_rule_of_precedence_that_applies_gives_the_ccsid() {
    for (options, clauses, declaration, expected) in [
        ("", WIDE, "", json!(1200)),
        ("CBL NOSQLCCSID", WIDE, "", json!(1200)),
        ("", TEXT, "FOR BIT DATA", json!(65535)),
        ("CBL NOSQLCCSID", TEXT, "FOR BIT DATA", json!(65535)),
        ("CBL CODEPAGE(273)", TEXT, "CCSID 1208", json!(1208)),
        ("CBL NOSQLCCSID", TEXT, "CCSID 500", json!(500)),
        ("", TEXT, "", json!(1140)),
        ("CBL SQL,CODEPAGE(273)", TEXT, "", json!(273)),
        ("PROCESS CP(1047) SQLC", TEXT, "", json!(1047)),
        // The double-byte halves of a Japanese and a Korean mixed code page.
        ("CBL CODEPAGE(930)", DOUBLE_BYTE, "", json!(300)),
        ("CBL CODEPAGE(933)", DOUBLE_BYTE, "", json!(834)),
        ("CBL CODEPAGE(273),NOSQLCCSID", TEXT, "", json!("db2-default")),
        ("CBL CODEPAGE(930),NOSQLC", DOUBLE_BYTE, "", json!("db2-default")),
    ] {
        let tree = Tree::of(NATIONAL, with_host_variable(options, clauses, declaration));
        assert_eq!(ccsid(&tree, "source"), expected, "{options} / {clauses} / {declaration}");
    }
}

#[test]
fn the_configuration_gives_the_options_that_the_program_does_not() {
    for (settings, options, expected) in [
        ("codepage = 500", "", json!(500)),
        ("codepage = 500", "CBL CODEPAGE(273)", json!(273)),
        ("sqlccsid = false", "", json!("db2-default")),
        ("sqlccsid = false", "CBL SQLCCSID", json!(1140)),
    ] {
        let tree = Tree::of(NATIONAL, with_host_variable(options, TEXT, "")).configured(settings);
        assert_eq!(ccsid(&tree, "source"), expected, "{settings} / {options}");
    }
}

#[test]
fn only_string_host_variables_have_a_ccsid() {
    let fields = Tree::of(NATIONAL, with_host_variable("", "PIC S9(4) COMP", "")).layout(MAIN);
    assert_eq!(fields[0]["source"]["ccsid"], Value::Null);
    assert_eq!(fields[1]["source"].get("ccsid"), None);
}

#[test]
fn a_host_variable_that_becomes_national_is_utf16() {
    for options in ["", "CBL NOSQLCCSID"] {
        assert_eq!(ccsid(&Tree::of(NATIONAL, with_host_variable(options, TEXT, "")), "converted"), 1200);
    }
}

#[test]
fn bit_data_stays_with_a_warning() {
    for target in TARGETS {
        let tree = Tree::of(target, with_host_variable("", TEXT, "FOR BIT DATA"));
        assert_eq!(tree.sizes("converted")[0], "BADGE 8");
        assert_eq!(ccsid(&tree, "converted"), 65535);
        assert_eq!(tree.rules(), ["host-ccsid"]);
    }
}

#[test]
fn a_change_of_ccsid_alone_is_a_retyped_field() {
    for (target, options, declaration, expected) in [
        (NATIONAL, "CBL CODEPAGE(273)", "", json!(273)),
        (NATIONAL, "CBL NOSQLCCSID", "", json!("db2-default")),
        (UTF8, "", "CCSID 1208", json!(1208)),
    ] {
        let path = format!("{SOURCE}/{MAIN}");
        let repository = Scratch::repository();
        repository.write(&path, with_host_variable("", TEXT, "")).commit();
        repository.write(&path, with_host_variable(options, TEXT, declaration));
        let diff = repository.json(&["diff", "--target", target]);
        let summary = |change: &Value| {
            let ccsids = ["old", "new"].map(|side| &change[side]["source"]["ccsid"]);
            json!([change["kind"], change["name"], ccsids])
        };
        let changes: Vec<_> = diff["changes"].as_array().unwrap().iter().map(summary).collect();
        assert_eq!(changes, [json!(["retyped", "BADGE", [1140, expected]])]);
    }
}
