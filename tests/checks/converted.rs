//! Converted files in the repository, and source that looks converted.

use crate::estate::{
    BANNER, BOOK, CONFIG, MAIN, OTHER, file_program, twin, with_data, with_shared_book, with_text,
};
use crate::report::Check;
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
