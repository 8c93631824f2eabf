//! Input past the stated limits is refused: never a panic, and never a pass.

use crate::estate::{BOOK, MAIN, with_data, with_program, with_text};
use crate::report::Check;
use crate::support::{Scratch, fixed, program};

#[track_caller]
fn is_refused(repository: &Scratch) {
    let run = repository.cblguard(&["check", "--all", "--format", "json"]);
    if run.code == 2 {
        assert!(!run.stderr.is_empty() && !run.stderr.contains("panicked"), "{run:#?}");
    } else {
        let report = run.exits(1).json();
        let findings = report["findings"].as_array().unwrap();
        assert!(findings.iter().any(|finding| finding["rule"] == "syntax"), "{report:#}");
    }
}

/// `depth` copybooks, of which each copies the next `copies` times.
fn with_chain(depth: usize, copies: usize) -> Scratch {
    let repository = with_data("01  STAFF.  COPY ZZC1.");
    for level in 1..=depth {
        let text = if level < depth {
            format!("COPY ZZC{}.\n", level + 1).repeat(copies)
        } else {
            "05  PIC X.".into()
        };
        repository.write(&format!("src/cbl/base/ZZC{level}.cbl"), fixed(&text));
    }
    repository
}

#[test]
fn a_file_over_64_mib_is_refused() {
    let comment = format!("      *{:72}\n", "");
    let padding = comment.repeat((64 << 20) / comment.len() + 1);
    is_refused(&with_text(program("ZZPMAIN", "01  SEATS PIC 99.", "") + &padding));
}

#[test]
fn copies_nest_64_deep() {
    with_chain(64, 1).check_all().is_clean();
    is_refused(&with_chain(66, 1));
}

#[test]
fn copies_that_double_at_every_level_are_refused() {
    with_chain(10, 2).check_all().is_clean();
    is_refused(&with_chain(17, 2));
    is_refused(&with_chain(60, 2));
}

#[test]
fn an_expansion_over_three_million_tokens_is_refused() {
    // A thousand copies of 10,500 literals.
    let values = format!("    {}\n", "1 ".repeat(30)).repeat(350);
    let repository = with_data(&format!("01  SEATS PIC 9.\n{}", "    COPY ZZCBOOK.\n".repeat(1000)));
    is_refused(repository.write(BOOK, fixed(&format!("88  FULL-UP VALUE\n{values}    2."))));
}

#[test]
fn a_program_may_have_100_000_data_entries() {
    let with_entries = |count| with_data(&"01  PIC 9.\n".repeat(count));
    with_entries(100_000).check_all().is_clean();
    is_refused(&with_entries(100_001));
}

#[test]
fn a_replacement_may_have_1000_pairs() {
    for statement in ["COPY ZZCBOOK REPLACING", "REPLACE"] {
        let with_pairs = |count| {
            let pairs: String =
                (0..count).map(|index| format!("    ==A{index}== BY ==B{index}==\n")).collect();
            let repository = with_data(&format!("{statement}\n{pairs}    ."));
            repository.write(BOOK, fixed("01  A7 PIC 9."));
            repository
        };
        with_pairs(1000).check_all().is_clean();
        is_refused(&with_pairs(1001));
    }
}

#[test]
fn a_record_may_be_just_under_2_gib() {
    with_data("01  HUGE.\n    05  DIGIT PIC 9 OCCURS 2147483647.").check_all().is_clean();
}

#[test]
fn a_record_of_2_gib_is_refused_however_it_adds_up() {
    let nested: String = (2..9).map(|level| format!("{level:02}  TIER-{level} OCCURS 65536.\n")).collect();
    for entries in [
        "05  DIGIT PIC 9 OCCURS 2147483647.\n05  LAST-DIGIT PIC 9.",
        "05  SLAB PIC X(4294967297).",
        "05  SLAB PIC X(99999999999999999999999).",
        "05  SLAB PIC X OCCURS 18446744073709551617.",
        // Too large only once converted.
        "05  SLAB PIC X(1000) OCCURS 1000000.",
        &(nested + "09  DIGIT PIC 9."),
    ] {
        let repository = with_data(&format!("01  HUGE.\n{entries}"));
        is_refused(&repository);
        let run = repository.cblguard(&["convert", "--all"]);
        assert!(matches!(run.code, 1 | 2), "{entries}: {run:#?}");
    }
}

#[test]
fn deep_nesting_in_statements_does_not_overflow_the_stack() {
    let brackets = |bracket: &str| format!("{}\n", bracket.repeat(50)).repeat(1000);
    for procedure in [
        "IF SEATS = 1\n".repeat(50_000) + "CONTINUE.",
        format!("COMPUTE SEATS =\n{}1\n{}", brackets("("), brackets(")")),
        format!("DISPLAY\n{}1\n{}", "SEATS (\n".repeat(50_000), brackets(")")),
    ] {
        let repository = with_program("01  SEATS PIC 99.", &procedure);
        for target in ["utf8", "national"] {
            let run = repository.cblguard(&["check", "--all", "--target", target]);
            assert!(matches!(run.code, 0..=2), "{}", run.stderr);
        }
    }
}

#[test]
fn a_file_that_ends_anywhere_causes_no_panic() {
    let data = "01  STAFF.  COPY ZZCBOOK REPLACING ==A== BY ==B==.\n01  DEPOT PIC X(4) VALUE 'EAST'.";
    let text = program("ZZPMAIN", data, "EXEC SQL COMMIT END-EXEC\nMOVE DEPOT (1:2) TO STAFF");
    let repository = with_text(&text);
    repository.write(BOOK, fixed("05  A PIC X."));
    for end in 0..text.len() {
        repository.write(&MAIN.replace("MAIN", &end.to_string()), &text[..end]);
    }
    for target in ["utf8", "national"] {
        repository.check(&["--all", "--target", target]).includes("syntax");
    }
}
