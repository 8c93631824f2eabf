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

#[test]
fn many_findings_between_programs_keep_their_help_wherever_it_is_shown() {
    let repository = Scratch::repository();
    let callee = program("ZZPSUB", "LINKAGE SECTION.\n01 PAY-DT PIC X(10).", "");
    repository.write(
        "src/cbl/base/ZZPSUB.cbl",
        callee.replace("PROCEDURE DIVISION", "PROCEDURE DIVISION USING PAY-DT"),
    );
    for number in 10..50 {
        let name = format!("ZZP{number}");
        let caller = program(&name, "01 PAY-DAY PIC X(10).", "CALL 'ZZPSUB' USING PAY-DAY");
        repository.write(&format!("src/cbl/base/{name}.cbl"), caller);
    }
    let helps =
        |text: String| text.matches("= help: if PAY-DAY holds only single-byte text, put NOCLN").count();

    let text = repository.cblguard(&["check", "--all"]).exits(0).stdout;
    assert_eq!(text.matches("warning[call-length]").count(), 40);
    assert_eq!(helps(text), 3);
    repository.write("cblguard.toml", "[rules]\ncall-length = \"error\"\n");
    assert_eq!(helps(repository.cblguard(&["check", "--all"]).exits(1).stdout), 40);
}
