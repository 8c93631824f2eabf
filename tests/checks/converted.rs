//! Converted files in the repository, and source that looks converted.

use crate::estate::{
    BANNER, BOOK, CONFIG, MAIN, OTHER, buffer, codes, file_program, twin, with_data, with_shared_book,
    with_text,
};
use crate::report::{Check, Report};
use crate::support::{Scratch, program};

const SOURCE: &str = "01  DEPOT PIC X(4) VALUE SPACE.\n01  LANE PIC X.\n01  SEATS PIC 99.";
const WIDENED: &str = "01  DEPOT PIC X(12) VALUE SPACE.\n01  LANE PIC X(3).\n01  SEATS PIC 99.";

fn converted(data: &str) -> String {
    format!("{BANNER}{}", program("ZZPMAIN", data, ""))
}

fn with_committed_twin() -> Scratch {
    let repository = with_data(SOURCE);
    repository.write(&twin(MAIN), converted(WIDENED)).commit();
    repository
}

#[test]
fn a_twin_that_is_the_conversion_of_its_source_passes() {
    with_committed_twin().check_all().is_clean();
}

#[test]
fn an_edit_to_a_twin_is_an_error_that_names_the_source() {
    for (from, to) in [("X(12)", "X(15)"), ("SEATS", "BERTHS"), ("SPACE", "'NONE'"), ("GOBACK", "STOP RUN")] {
        let repository = with_committed_twin();
        repository.edit(&twin(MAIN), from, to);
        repository.check_change().error("converted-edit").in_file(&twin(MAIN)).tells(MAIN);
    }
}

#[test]
fn dropping_the_banner_does_not_hide_an_edit() {
    let repository = with_committed_twin();
    repository.edit(&twin(MAIN), BANNER, "").edit(&twin(MAIN), "X(12)", "X(15)");
    repository.check_change().error("converted-edit");
}

#[test]
fn spacing_banner_and_spelling_of_a_twin_do_not_count() {
    for (from, to) in [
        ("DEPOT PIC", "DEPOT      PIC"),
        ("X(12) VALUE", "X(12)\n               VALUE"),
        ("by some other tool", "on a Tuesday"),
        ("X(3)", "XXX"),
        ("X(12)", "X(012)"),
        ("SPACE", "SPACES"),
    ] {
        with_committed_twin().edit(&twin(MAIN), from, to).check_change().is_clean();
    }
}

/// Checks a new twin, made of `text` and a banner, against a committed `source`.
fn check_twin(target: &str, source: &str, text: &str) -> Report {
    let repository = with_text(source);
    let support = if target == "national" { " (national support)" } else { "" };
    repository.write(CONFIG, format!("target = '{target}'")).commit();
    repository
        .write(&twin(MAIN), format!("      * Converted for Unicode{support}\n{text}"))
        .git(&["add", "-A"]);
    repository.check(&["--staged"])
}

#[test]
fn a_descriptor_passes_in_any_spelling_of_the_same_bytes() {
    let text =
        |setup: &str, size| program("ZZPMAIN", &buffer(setup, &format!("10  LANE PIC X({size}).")), "");
    check_twin("utf8", &text(&codes("HH"), 2), &text(&codes("H6"), 6)).is_clean();
    check_twin("utf8", &text(&codes("H"), 1), &text(&codes("HHH"), 3)).is_clean();
}

#[test]
fn other_readings_of_the_documented_data_rules_pass() {
    let date = |whole, year, rest| {
        format!(
            "01  END-DT PIC X({whole}).\n01  PARTS REDEFINES END-DT.\n    05  CCYY PIC X({year}).\n    05  REST PIC X({rest})."
        )
    };
    let overlaid =
        "01  TRIP.\n    05  LANE PIC XX.\n    05  LANE-NO REDEFINES LANE PIC 99.\n    05  DEPOT PIC X(4).";
    let letters = "01  INITIALS PIC A(4).\n01  PLATE PIC XX99.";
    for (target, source, converted) in [
        ("utf8", date(10, 4, 6).as_str(), date(30, 12, 18).as_str()),
        ("utf8", &date(10, 4, 6), &date(10, 12, 18)),
        ("utf8", overlaid, overlaid),
        ("national", letters, letters),
        ("national", "01  SEATS PIC 99 VALUE 1.", "01  SEATS PIC 99 VALUE 1 USAGE NATIONAL."),
        (
            "national",
            "01  TRIP.\n    05  PLACE.\n        10  LANE PIC X.",
            "01  TRIP GROUP-USAGE NATIONAL .\n    05  PLACE GROUP-USAGE NATIONAL .\n        10  LANE PIC N.",
        ),
    ] {
        check_twin(target, &program("ZZPMAIN", source, ""), &program("ZZPMAIN", converted, "")).is_clean();
    }
}

#[test]
fn a_record_clause_may_be_commented_out_with_all_of_its_line() {
    for rest in [".", " BLOCK CONTAINS 0\n           RECORDING MODE F."] {
        let entry = format!("FD  LEDGER\n           RECORD CONTAINS 80 CHARACTERS{rest}");
        let source = file_program("", "01  POSTING PIC X(80).", "", "").replace("FD  LEDGER.", &entry);
        let text = source.replace("     RECORD CONTAINS", "*    RECORD CONTAINS").replace("X(80)", "N(80)");
        check_twin("national", &source, &text).is_clean();
    }
}

#[test]
fn numval_in_a_move_may_be_left_unwrapped() {
    let source = program("ZZPMAIN", "01  FARE PIC X(4).", "MOVE FUNCTION NUMVAL(FARE) TO TALLY");
    check_twin("national", &source, &source.replace("X(4)", "N(4)")).is_clean();
}

#[test]
fn compiler_options_and_the_commas_of_sql_count_in_a_twin() {
    let body = program("ZZPMAIN", "01  SEATS PIC 99.", "EXEC SQL SELECT A, B INTO :SEATS FROM T END-EXEC");
    for (options, from, to) in [
        ("      $SET IBMCOMP\n", "IBMCOMP", "NOIBMCOMP"),
        ("       CBL TRUNC(BIN)\n", "BIN", "STD"),
        ("", "A, B", "A B"),
    ] {
        let source = format!("{options}{body}");
        check_twin("utf8", &source, &source).is_clean();
        check_twin("utf8", &source, &source.replace(from, to)).error("converted-edit");
    }
}

#[test]
fn a_file_status_passes_both_kept_and_widened() {
    let text = |status| file_program("FILE STATUS IS OUTCOME", "01  POSTING PIC 9(4).", status, "");
    let repository = with_text(text("01  OUTCOME PIC XX."));
    repository.commit();
    for status in ["01  OUTCOME PIC XX.", "01  OUTCOME PIC X(6)."] {
        repository.write(&twin(MAIN), format!("{BANNER}{}", text(status))).git(&["add", "-A"]);
        repository.check(&["--staged"]).is_clean();
    }
}

#[test]
fn a_source_changed_without_its_twin_leaves_it_stale() {
    let repository = with_committed_twin();
    repository.edit(MAIN, "X(4)", "X(5)").check_change().error("converted-stale");
    repository.edit(&twin(MAIN), "X(12)", "X(15)").check_change().is_clean();
}

#[test]
fn a_twin_that_is_regenerated_but_not_staged_is_stale() {
    let repository = with_committed_twin();
    repository.edit(MAIN, "X(4)", "X(5)").git(&["add", "-A"]);
    repository.edit(&twin(MAIN), "X(12)", "X(15)").check(&["--staged"]).error("converted-stale");
}

#[test]
fn a_changed_copybook_leaves_only_its_own_twin_stale() {
    let repository = with_shared_book("05  DEPOT PIC X(4).");
    repository.cblguard(&["convert", "--all"]).exits(0);
    repository.commit().edit(BOOK, "X(4)", "X(5)").check_change().error("converted-stale");
}

#[test]
fn an_old_stale_twin_is_reported_only_when_everything_is_checked() {
    let repository = with_committed_twin();
    repository.edit(MAIN, "X(4)", "X(5)").commit().write(OTHER, program("ZZPOTHER", SOURCE, ""));
    repository.check_change().is_clean();
    repository.check_all().error("converted-stale");
}

#[test]
fn untracked_twins_are_not_checked() {
    let repository = with_data(SOURCE);
    repository.commit().write(&twin(MAIN), converted("01  FARE PIC X(.")).edit(MAIN, "X(4)", "X(5)");
    repository.check_change().is_clean();
    repository.check_all().is_clean();
}

#[test]
fn the_converted_folder_can_be_configured() {
    let repository = with_data(SOURCE);
    repository.write(CONFIG, "converted = 'wide'").write("wide/base/ZZPMAIN.cbl", converted(WIDENED));
    repository.commit().edit(MAIN, "X(4)", "X(5)").check_change().error("converted-stale");
}

#[test]
fn a_tracked_twin_outside_the_converted_folder_goes_stale_too() {
    let repository = with_data(SOURCE);
    repository.cblguard(&["convert", "--all", "--out", "build"]).exits(0);
    let report = repository.commit().edit(MAIN, "X(4)", "X(5)").check_change();
    report.error("converted-stale").in_file("build/base/ZZPMAIN.cbl");
}

#[test]
fn the_twin_of_an_excluded_source_is_not_an_orphan() {
    with_committed_twin().write(CONFIG, format!("exclude = ['{MAIN}']")).commit().check_all().is_clean();
}

#[test]
fn twins_are_not_taken_for_source_without_git() {
    let folder = Scratch::folder();
    folder.write(&format!("home/{MAIN}"), program("ZZPMAIN", SOURCE, ""));
    folder.write(&format!("home/{}", twin(MAIN)), converted(WIDENED));
    for path in ["home", "home/src"] {
        let report = folder.check(&[path]);
        report.is_clean();
        assert_eq!(report.programs, [MAIN]);
    }
}

#[test]
fn a_banner_in_the_source_tree_is_an_error() {
    let finding = with_text(converted(WIDENED)).check_all().error("converted-source").in_file(MAIN);
    assert_eq!(finding.line, 1);
}

#[test]
fn the_hand_kept_folder_may_carry_banners() {
    let repository = with_data(SOURCE);
    repository.write("src/cbl/unicode/ZZPHAND.cbl", converted("01  DEPOT PIC N(4)."));
    repository.check_all().is_clean();
    repository.check_national().is_clean();
}

#[test]
fn the_words_of_the_banner_further_down_are_no_banner() {
    with_data(&format!("*| Converted for Unicode at build time\n{SOURCE}")).check_all().is_clean();
}

#[test]
fn a_statement_name_of_54_bytes_looks_widened_by_hand() {
    let record = |entry| with_data(&format!("01  S-CREW.\n    05  {entry}")).check_all();
    let widened = record("SQL-STMT PIC X(54) VALUE 'ZZPMAIN_S_CREW'.");
    widened.warning("hand-widened").on("SQL-STMT").names(&["SQL-STMT", "54"]);
    record("SQL-STMT PIC X(18) VALUE 'ZZPMAIN_S_CREW'.").is_clean();
    record("HEADLINE PIC X(54) VALUE 'CREW LIST'.").is_clean();
}

#[test]
fn a_change_that_triples_five_fields_looks_widened_by_hand() {
    let fields = |factors: [usize; 6]| {
        let field = |(index, factor)| format!("01  NOTE-{index} PIC X({}).\n", (index + 2) * factor);
        program("ZZPMAIN", &factors.into_iter().enumerate().map(field).collect::<String>(), "")
    };
    let repository = with_text(fields([1; 6]));
    repository.commit();
    repository.write(MAIN, fields([3, 3, 3, 3, 3, 1])).check_change().warning("hand-widened").in_file(MAIN);
    repository.write(MAIN, fields([3, 3, 3, 3, 1, 1])).check_change().is_clean();
    repository.write(MAIN, fields([2, 2, 2, 4, 4, 4])).check_change().is_clean();
}
