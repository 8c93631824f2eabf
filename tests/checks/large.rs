//! Estates that are too large for all to be kept in memory.

use crate::support::{Scratch, fixed, program};

/// Each has one `group-value` warning.
fn keys(count: usize) -> String {
    let key = |number| format!("01 KEY-{number} VALUE 'USA1'.\n   05 LAND PIC X(3).\n   05 ZONE PIC X.\n");
    (0..count).map(key).collect()
}

#[test]
fn a_rule_with_very_many_warnings_still_has_three_examples_and_a_line_for_each_other() {
    let repository = Scratch::repository();
    for number in 10..30 {
        let name = format!("ZZP{number}");
        repository.write(&format!("src/cbl/base/{name}.cbl"), program(&name, &keys(70), ""));
    }
    // It comes first in the report, and is met last.
    repository.write("src/cbl/base/ZZCBOOK.cbl", fixed(&keys(1)));
    repository.write("src/cbl/base/ZZPLAST.cbl", program("ZZPLAST", "COPY ZZCBOOK.", ""));
    let all = 20 * 70 + 1;

    let text = repository.cblguard(&["check", "--all"]).exits(0).stdout;
    assert_eq!(text.matches("= help: put EXPEOF").count(), 3);
    assert_eq!(text.matches(": warning[group-value]: 'USA1' no longer").count(), all - 3);
    assert!(text.contains("src/cbl/base/ZZCBOOK.cbl:1:23: warning[group-value]"));

    let in_full = repository.cblguard(&["check", "--all", "--rule", "group-value"]).stdout;
    assert_eq!(in_full.matches("= help: put EXPEOF").count(), all);
    let findings = repository.findings(&["--all"]);
    let has_help = |finding: &&serde_json::Value| finding["help"].as_str().unwrap().starts_with("put EXPEOF");
    assert_eq!(findings.iter().filter(has_help).count(), all);
}

#[test]
fn a_change_is_judged_the_same_where_not_all_copybooks_are_kept() {
    let repository = Scratch::repository();
    let megabyte = format!("      *{:-<56}\n", "").repeat(1 << 14);
    let copies: String = (0..20).map(|number| format!("COPY ZZC{number}.\n")).collect();
    for number in 0..20 {
        let text = megabyte.clone() + &fixed(&keys(1).replace("KEY-0", &format!("KEY-{number}")));
        repository.write(&format!("src/cbl/base/ZZC{number}.cbl"), text);
    }
    for name in ["ZZPMAIN", "ZZPOTHER"] {
        repository.write(
            &format!("src/cbl/base/{name}.cbl"),
            program(name, &(copies.clone() + "COPY ZZCLAST."), ""),
        );
    }
    repository.write("src/cbl/base/ZZCLAST.cbl", fixed("01 LAST-KEY PIC X(4).")).commit();
    repository.write("src/cbl/base/ZZCLAST.cbl", fixed(&keys(1).replace("KEY-0", "LAST-KEY")));

    assert_eq!(repository.rules(&[]), ["group-value"]);
    assert_eq!(repository.rules(&["--all"]), ["group-value"; 21]);
}
