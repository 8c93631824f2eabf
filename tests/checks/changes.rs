//! Which files a change affects, and which findings it brings.

use std::fs;

use crate::estate::{BOOK, CONFIG, MAIN, OTHER, buffer, codes, includer, with_data, with_shared_book};
use crate::report::Check;
use crate::support::{BINARY, Run, Scratch, fixed, program};

const THIRD: &str = "src/cbl/base/ZZPTHIRD.cbl";
const LOOKALIKE: &str = "05  UPDATE-BY PIC X(10).";

/// A committed program whose buffer has five bytes of code for four of data.
fn with_old_fault() -> Scratch {
    let repository = with_data(&buffer(&codes("C5"), "10  DEPOT PIC X(4)."));
    repository.commit();
    repository
}

#[test]
fn an_old_fault_shows_only_when_everything_or_its_path_is_checked() {
    let repository = with_old_fault();
    let unchanged = repository.check_change();
    unchanged.is_clean();
    assert!(unchanged.programs.is_empty());
    for selection in ["--all", MAIN, "src/cbl/base"] {
        repository.check(&[selection]).error("buffer-length");
    }
}

#[test]
fn moving_an_old_fault_keeps_its_fingerprint() {
    let repository = with_old_fault();
    let before = repository.check_all().error("buffer-length");
    repository.edit(MAIN, "01  S-CREW", "01  SEATS PIC 99.\n      * THE CREW\n       01     S-CREW");
    repository.edit(MAIN, "DEPOT PIC X(4)", "DEPOT     PIC XXXX").check_change().is_clean();
    let after = repository.check_all().error("buffer-length");
    assert_eq!((after.line, after.fingerprint), (before.line + 2, before.fingerprint));
}

#[test]
fn an_old_fault_with_new_values_is_new() {
    with_old_fault().edit(MAIN, "X(4)", "X(7)").check_change().error("buffer-length").names(&["5", "7"]);
}

#[test]
fn the_same_fault_in_another_record_is_new() {
    let faulty = buffer(&codes("C5"), "10  DEPOT PIC X(4).");
    let repository = with_old_fault();
    repository.write(MAIN, program("ZZPMAIN", &(faulty.replace("S-CREW", "S-FLEET") + &faulty), ""));
    let finding = repository.check_change().error("buffer-length");
    assert!(finding.line < 5 + faulty.lines().count(), "{finding:#?}");
}

#[test]
fn a_renamed_file_brings_no_old_faults() {
    let repository = with_old_fault();
    repository.git(&["mv", MAIN, OTHER]);
    repository.check(&["--staged"]).is_clean();
    repository.edit(OTHER, "ZZPMAIN", "ZZPOTHER").check_change().is_clean();
    repository.commit().check(&["--base", "HEAD~"]).is_clean();
}

#[test]
fn a_renamed_file_is_followed_when_only_its_new_path_is_named() {
    let repository = with_old_fault();
    repository.git(&["mv", MAIN, OTHER]);
    repository.check(&["--staged", OTHER]).is_clean();
    assert_eq!(repository.json(&["diff", "--staged", OTHER])["changes"], serde_json::json!([]));
}

#[test]
fn each_of_many_files_renamed_at_once_keeps_its_own_faults() {
    let repository = Scratch::repository();
    let write = |name: String, size| {
        let data = buffer(&codes("C99"), &format!("10  DEPOT PIC X({size})."));
        repository.write(&format!("src/cbl/base/{name}.cbl"), program(&name, &data, ""));
    };
    (1..=60).for_each(|size| write(format!("OLD{size}"), size));
    fs::remove_dir_all(repository.commit().path("src")).unwrap();
    // The new names sort in another order than the old ones.
    (1..=60).for_each(|size| write(format!("NEW{}", 100 - size), size));
    repository.check_change().is_clean();
    repository.git(&["add", "-A"]);
    repository.check(&["--staged"]).is_clean();
}

#[test]
fn namesakes_whose_folders_are_renamed_are_not_mixed_up() {
    let repository = with_old_fault();
    repository.write("src/cbl/win32/ZZPMAIN.cbl", program("ZZPMAIN", "01  SEATS PIC 99.", "")).commit();
    repository.git(&["mv", "src/cbl/base", "src/cbl/unix"]);
    repository.git(&["mv", "src/cbl/win32", "src/cbl/nt"]);
    repository.check(&["--staged"]).is_clean();
    for folder in ["unix", "nt"] {
        repository.edit(&MAIN.replace("base", folder), "GOBACK", "STOP RUN");
    }
    repository.check_change().is_clean();
}

#[test]
fn a_copybook_moved_to_a_copy_path_brings_no_old_faults() {
    let repository = with_shared_book("05  DEPOT PIC X(4).\nCOPY ZZCGONE.");
    repository.commit().write("lib/ZZCBOOK.cbl", repository.read(BOOK)).git(&["rm", "-q", BOOK]);
    repository.write(CONFIG, "copy-paths = ['lib']").git(&["add", "-A"]);
    repository.check(&["--staged"]).is_clean();
}

#[test]
fn a_copied_file_brings_its_faults() {
    let repository = with_old_fault();
    repository.write(OTHER, repository.read(MAIN).replace("ZZPMAIN", "ZZPOTHER"));
    repository.check_change().error("buffer-length").in_file(OTHER);
}

#[test]
fn a_new_includer_does_not_bring_the_old_faults_of_a_copybook() {
    let repository = with_shared_book(LOOKALIKE);
    repository.commit().write(THIRD, includer("ZZPTHIRD")).check_change().is_clean();
    // This one becomes the first includer, under another record name.
    let first = program("ZZPFIRST", "01  RELIEF.  COPY ZZCBOOK.", "");
    repository.write("src/cbl/base/ZZPFIRST.cbl", first).check_change().is_clean();
}

#[test]
fn an_edited_copybook_keeps_its_old_faults_when_its_only_includer_is_new() {
    for book in [buffer(&codes("C5"), "10  DEPOT PIC X(4)."), "01  FARE PIC X(.".to_owned()] {
        for former in ["01  SEATS PIC 99.", "COPY ZZCBOOK."] {
            let repository = with_data(former);
            repository.write(BOOK, fixed(&book)).commit().git(&["rm", "-q", MAIN]);
            let data = "01  MILES PIC 9(4).\n".repeat(9) + "COPY ZZCBOOK.";
            repository.write(OTHER, program("ZZPOTHER", &data, ""));
            repository.write(BOOK, fixed(&book) + &fixed("*| REVIEWED")).check_change().is_clean();
        }
    }
}

#[test]
fn a_fault_in_a_copybook_is_one_finding_however_it_is_included() {
    let repository = with_shared_book("05  DEPOT PIC X(4).");
    repository.edit(OTHER, "STAFF", "RELIEF").commit().write(BOOK, fixed(LOOKALIKE));
    repository.check_change().warning("date-lookalike").in_file(BOOK);
    repository.check_all().warning("date-lookalike").in_file(BOOK);
}

#[test]
fn a_copybook_affects_every_program_that_reaches_it() {
    let inner = "src/cbl/base/ZZCINNER.cbl";
    let repository = with_shared_book("COPY ZZCINNER.");
    repository.write(inner, fixed("05  DEPOT PIC X(4)."));
    repository.write(THIRD, program("ZZPTHIRD", "*|    COPY ZZCINNER.\n01  SEATS PIC 99.", ""));
    let report = repository.commit().edit(inner, "X(4)", "X(5)").check_change();
    assert_eq!(report.programs, [MAIN, OTHER]);
    assert_eq!(report.copybooks, [BOOK, inner]);
}

#[test]
fn a_program_affects_its_copybooks_but_not_their_other_includers() {
    let repository = with_shared_book("05  DEPOT PIC X(4).");
    let report = repository.commit().edit(OTHER, "GOBACK", "STOP RUN").check_change();
    assert_eq!(report.programs, [OTHER]);
    assert_eq!(report.copybooks, [BOOK]);
}

#[test]
fn a_copybook_can_break_the_buffer_of_an_unchanged_program() {
    let repository = with_data(&buffer(&codes("C4"), "COPY ZZCBOOK."));
    repository.write(BOOK, fixed("10  DEPOT PIC X(4).")).commit().edit(BOOK, "X(4)", "X(6)");
    repository.check_change().error("buffer-length").names(&["DEPOT", "4", "6"]);
}

#[test]
fn naming_a_program_takes_in_the_changes_to_its_copybooks() {
    let repository = with_data(&buffer(&codes("C4"), "COPY ZZCBOOK."));
    repository
        .write(BOOK, fixed("10  DEPOT PIC X(4)."))
        .commit()
        .edit(BOOK, "X(4)", "X(6)")
        .git(&["add", "-A"]);
    for path in [MAIN, BOOK] {
        repository.check(&["--staged", path]).error("buffer-length");
    }
}

#[test]
fn deleting_a_copybook_breaks_its_includers() {
    let repository = with_shared_book("05  DEPOT PIC X(4).");
    fs::remove_file(repository.commit().path(BOOK)).unwrap();
    let report = repository.check_change();
    report.includes("missing-copybook").names(&["ZZCBOOK"]);
    assert_eq!(report.programs, [MAIN, OTHER]);
}

#[test]
fn adding_a_copybook_affects_the_programs_that_lacked_it() {
    let repository = with_data(&buffer(&codes("C4"), "COPY ZZCBOOK."));
    let report = repository.commit().write(BOOK, fixed("10  DEPOT PIC X(6).")).check_change();
    report.error("buffer-length");
    assert_eq!(report.programs, [MAIN]);
}

#[test]
fn a_copybook_that_nothing_uses_is_read_alone() {
    let report = with_old_fault().write(BOOK, fixed("05  FARE PIC X(.")).check_change();
    report.error("syntax").in_file(BOOK);
    assert!(report.programs.is_empty());
}

#[test]
fn staged_reads_the_index_copybooks_included() {
    let repository = with_shared_book("05  DEPOT PIC X(4).");
    repository.commit().edit(MAIN, "GOBACK", "STOP RUN").git(&["add", "-A"]);
    repository.write(BOOK, fixed(LOOKALIKE)).check(&["--staged"]).is_clean();
    repository.git(&["add", "-A"]);
    repository.write(BOOK, fixed("05  DEPOT PIC X(4).")).check(&["--staged"]).warning("date-lookalike");
    repository.check_change().is_clean();
}

#[test]
fn untracked_files_count_unless_they_are_ignored() {
    let repository = with_old_fault();
    repository.write(OTHER, program("ZZPOTHER", "01  FARE PIC X(.", ""));
    repository.check_change().error("syntax");
    repository.check(&["--staged"]).is_clean();
    repository.write(".gitignore", "ZZPOTHER.*\n").check_change().is_clean();
}

#[test]
fn the_first_commit_brings_everything() {
    let repository = with_shared_book(LOOKALIKE);
    repository.git(&["add", "-A"]);
    repository.check(&["--staged"]).warning("date-lookalike");
}

#[test]
fn base_compares_with_the_merge_base() {
    let repository = with_old_fault();
    repository.git(&["branch", "topic"]);
    // Against the tip of main, the topic would seem to bring this fault back.
    repository.edit(MAIN, "X(5)", "X(4)").commit().git(&["switch", "-q", "topic"]);
    repository.write(OTHER, program("ZZPOTHER", "01  UPDATE-BY PIC X(10).", "")).commit();
    repository.check(&["--base", "main"]).warning("date-lookalike");
    repository.git(&["switch", "-q", "main"]);
    repository.check(&["--base", "main", "--head", "topic"]).warning("date-lookalike").in_file(OTHER);
}

#[test]
fn a_path_is_checked_without_git() {
    let folder = Scratch::folder();
    folder.write(MAIN, includer("ZZPMAIN")).write(BOOK, fixed(LOOKALIKE));
    folder.write(OTHER, program("ZZPOTHER", "01  FARE PIC X(.", ""));
    folder.check(&[MAIN]).warning("date-lookalike").in_file(BOOK);
    folder.check(&["."]).has(&["date-lookalike", "syntax"]);
}

#[test]
fn a_path_may_be_relative_to_a_subfolder() {
    let repository = with_old_fault();
    for path in [".", "../base/ZZPMAIN.cbl"] {
        let mut check = repository.command(BINARY);
        Run::of(check.current_dir(repository.path("src/cbl/base")).args(["check", path]))
            .exits(1)
            .says("buffer-length");
    }
}

#[test]
fn naming_a_script_checks_the_programs_that_use_it() {
    let repository = with_data("01  SQL-STMT PIC X(18) VALUE 'ZZPMAIN_S_CREW'.");
    repository.write("src/sql/crew.dms", "STORE ZZPMAIN_S_CREW\nSELECT A FROM CREW\n;\n").commit();
    for path in ["src/sql", "src/sql/crew.dms"] {
        assert_eq!(repository.check(&[path]).programs, [MAIN]);
    }
}

#[test]
fn layout_refuses_what_is_not_cobol() {
    let repository = with_old_fault();
    repository.write("docs/README.md", "Crew lists\n").write("crew.dms", "STORE A\nSELECT B FROM C\n;\n");
    for path in ["docs", "docs/README.md", "crew.dms"] {
        repository.cblguard(&["layout", path]).exits(2).says(path);
    }
}

#[test]
fn warnings_fail_only_when_denied() {
    let repository = with_shared_book(LOOKALIKE);
    repository.cblguard(&["check"]).exits(0).says("date-lookalike").says("ZZCBOOK.cbl:1");
    repository.cblguard(&["check", "--deny-warnings"]).exits(1);
    repository.commit().cblguard(&["check", "--deny-warnings"]).exits(0);
}

#[test]
fn a_job_that_cannot_be_done_exits_2() {
    let repository = with_old_fault();
    repository.cblguard(&["check", "--base", "no-such-branch"]).exits(2).says("no-such-branch");
    repository.cblguard(&["check", "no-such-file.cbl"]).exits(2).says("no-such-file.cbl");
    repository.cblguard(&["check", "--staged", "--all"]).exits(2);
    repository.cblguard(&["check", "--target", "latin1"]).exits(2);
    Scratch::folder().cblguard(&["check", "--staged"]).exits(2);
}

#[test]
fn the_hook_checks_and_then_diffs_what_is_staged() {
    let repository = with_data(&buffer(&codes("C4"), "10  DEPOT PIC X(4)."));
    repository.commit().edit(MAIN, "DEPOT PIC X(4)", "DEPOT PIC X(7)").cblguard(&["hook"]).exits(0);
    repository.git(&["add", "-A"]);
    repository.cblguard(&["hook"]).exits(1).says("buffer-length");
    repository.edit(MAIN, "X(4)", "X(7)").git(&["add", "-A"]);
    repository.cblguard(&["hook"]).exits(0).says("DEPOT").says("21");
}

/// Where a change leaves the statements as they were, they are read once for both sides.
#[test]
fn an_edit_that_moves_no_token_can_still_change_what_the_statements_mean() {
    const RECORDS: &str =
        "01 CREW.\n 05 SHIFT.\n  10 DEPOT PIC X(4).\n  10 GRADE PIC X(2).\n01 CODE-OUT PIC X(2).";
    let rules_after = |path: &str, edits: &[(&str, &str)]| {
        let repository = Scratch::repository();
        repository.write(BOOK, fixed(RECORDS));
        let statements = "MOVE GRADE OF SHIFT TO CODE-OUT\nIF DEPOT = 'EAST01'\n    DISPLAY 'EAST'\nEND-IF";
        repository.write(MAIN, program("ZZPMAIN", "COPY ZZCBOOK.", statements)).commit();
        for (from, to) in edits {
            repository.edit(path, from, to);
        }
        repository.rules(&[])
    };
    assert_eq!(rules_after(BOOK, &[("GRADE PIC X(2)", "GRADE PIC X(3)")]), ["value-cut"]);
    assert_eq!(rules_after(BOOK, &[("10 GRADE", "05 GRADE")]), ["name-lost"]);
    assert_eq!(rules_after(BOOK, &[("GRADE", "LEVEL")]), ["name-lost"]);
    assert_eq!(
        rules_after(BOOK, &[("GRADE PIC X(2)", "DEPOT PIC X(2)"), ("DEPOT PIC X(4)", "GRADE PIC X(4)")]),
        ["value-cut"]
    );
    assert_eq!(rules_after(MAIN, &[("IF DEPOT", "IF SHIFT")]), ["split-move"]);
}
