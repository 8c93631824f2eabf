//! `cblguard.toml` and the flags that stand in for it.

use crate::estate::{BOOK, CONFIG, MAIN, buffer, codes, with_data, with_shared_book, with_text};
use crate::report::Check;
use crate::support::{BINARY, Run, Scratch, fixed, program};

const LOOKALIKE: &str = "01  UPDATE-BY PIC X(10).";

fn broken() -> String {
    program("ZZPOLD", "01  FARE PIC X(.", "")
}

#[test]
fn a_setting_that_is_not_understood_stops_the_run() {
    for (setting, culprit) in [
        ("exclud = ['old/**']", "exclud"),
        ("target = 'latin1'", "latin1"),
        ("[rules]\nno-such-rule = 'off'", "no-such-rule"),
        ("[rules]\nsplit-move = 'loud'", "loud"),
        ("exclude = [", CONFIG),
    ] {
        with_data(LOOKALIKE).write(CONFIG, setting).cblguard(&["check", "--all"]).exits(2).says(culprit);
    }
}

#[test]
fn a_rule_can_be_raised_lowered_or_switched_off() {
    let repository = with_data(LOOKALIKE);
    repository.write(CONFIG, "[rules]\ndate-lookalike = 'error'").check_all().error("date-lookalike");
    repository.write(CONFIG, "[rules]\ndate-lookalike = 'off'").check_all().is_clean();
    let repository = with_data(&buffer(&codes("C5"), "10  DEPOT PIC X(4)."));
    repository.write(CONFIG, "[rules]\nbuffer-length = 'warning'").check_all().warning("buffer-length");
}

#[test]
fn settings_come_from_the_new_side() {
    let repository = with_data(LOOKALIKE);
    repository.git(&["add", "-A"]);
    repository.write(CONFIG, "[rules]\ndate-lookalike = 'off'").check_change().is_clean();
    repository.check(&["--staged"]).warning("date-lookalike");
    repository.git(&["add", "-A"]);
    repository.check(&["--staged"]).is_clean();
}

#[test]
fn a_change_of_settings_alone_brings_the_faults_that_it_causes() {
    let repository = with_data("01  STAFF.  COPY QQCSTAFF.");
    repository.write(CONFIG, "external-copybooks = ['QQC*']").commit().git(&["rm", "-q", CONFIG]);
    repository.check(&["--staged"]).error("missing-copybook");

    let repository = with_shared_book("05  DEPOT PIC X(4).");
    repository
        .commit()
        .write(CONFIG, format!("exclude = ['{BOOK}']"))
        .check_change()
        .includes("missing-copybook");

    let repository = with_data(&buffer(&codes("S2"), "10  SEATS PIC 99 COMP."));
    repository.commit().write(CONFIG, "binary-storage = 'byte'").check_change().error("buffer-length");
}

#[test]
fn the_old_side_is_read_with_its_own_settings() {
    let repository = Scratch::repository();
    repository.write("cobol/ZZPOLD.cbl", broken()).write(CONFIG, "source = ['cobol']").commit();
    repository.git(&["mv", "cobol", "code"]);
    repository.write(CONFIG, "source = ['code']").check_change().is_clean();

    let repository = with_text(broken().encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    repository.write(CONFIG, "encoding = 'utf-16le'").commit().check_all().error("syntax");
    repository.write(MAIN, broken()).write(CONFIG, "encoding = 'utf-8'").check_change().is_clean();
}

#[test]
fn another_settings_file_can_be_named() {
    let repository = with_data(LOOKALIKE);
    repository.write("strict.toml", "[rules]\ndate-lookalike = 'error'");
    repository.check(&["--all", "--config", "strict.toml"]).error("date-lookalike");
    repository.cblguard(&["check", "--all", "--config", "absent.toml"]).exits(2).says("absent.toml");
}

#[test]
fn a_flag_overrides_the_configured_target() {
    let repository = with_data(LOOKALIKE);
    repository.write(CONFIG, "target = 'national'").check_all().is_clean();
    repository.check(&["--all", "--target", "utf8"]).warning("date-lookalike");
}

#[test]
fn only_the_source_folders_are_checked() {
    let repository = with_data(LOOKALIKE);
    repository.write("attic/ZZPOLD.cbl", broken()).check_all().warning("date-lookalike");
    repository.write(CONFIG, "source = ['attic']").check_all().error("syntax");
}

#[test]
fn the_default_source_is_src_cbl_in_any_case_or_else_the_root() {
    let repository = Scratch::repository();
    repository.write("attic/ZZPOLD.cbl", broken()).check_all().error("syntax");
    repository.write("SRC/CBL/BASE/ZZPMAIN.CBL", program("ZZPMAIN", LOOKALIKE, ""));
    repository.check_all().warning("date-lookalike");
}

/// Only the index can hold both spellings on a file system that ignores case.
#[test]
fn a_second_spelling_of_src_cbl_does_not_hide_the_first() {
    let repository = with_data(LOOKALIKE);
    repository.write("blob", broken()).git(&["add", MAIN]);
    let id = repository.git(&["hash-object", "-w", "blob"]).stdout;
    repository.git(&["update-index", "--add", "--cacheinfo", "100644", id.trim(), "SRC/CBL/ZZPOLD.cbl"]);
    repository.check(&["--staged"]).has(&["date-lookalike", "syntax"]);
}

#[test]
fn excluded_files_are_skipped_even_when_a_hook_names_them() {
    let old = "src/cbl/attic/ZZPOLD.cbl";
    let repository = with_data("01  SEATS PIC 99.");
    repository.write(old, broken()).write(CONFIG, "exclude = ['src/cbl/attic/**']").git(&["add", "-A"]);
    assert_eq!(repository.check_all().programs, [MAIN]);
    repository.check(&[old]).is_clean();
    repository.cblguard(&["hook", old]).exits(0);
}

#[test]
fn external_copybooks_may_be_absent() {
    let repository = with_data("01  STAFF.  COPY QQCSTAFF.\n01  FLEET.  COPY ZZCFLEET.");
    repository.write(CONFIG, "external-copybooks = ['QQC*']");
    repository.check_all().error("missing-copybook").names(&["ZZCFLEET"]);
}

/// A program whose buffer fits only a four-byte ZZCBOOK, and a library outside its repository.
fn with_library() -> (Scratch, Scratch) {
    let library = Scratch::folder();
    library.write("fits/ZZCBOOK.cbl", fixed("10  DEPOT PIC X(4)."));
    library.write("long/ZZCBOOK.cbl", fixed("10  DEPOT PIC X(6)."));
    (with_data(&buffer(&codes("C4"), "COPY ZZCBOOK.")), library)
}

#[test]
fn copy_paths_are_searched_in_order_after_the_source() {
    let (repository, library) = with_library();
    let paths = |first, second| {
        format!("copy-paths = ['{}', '{}']", library.path(first).display(), library.path(second).display())
    };
    repository.write(CONFIG, paths("fits", "long")).check_all().is_clean();
    repository.write(CONFIG, paths("long", "fits")).check_all().error("buffer-length");
    repository.write("src/cbl/unix/ZZCBOOK.cbl", library.read("fits/ZZCBOOK.cbl")).check_all().is_clean();
}

#[test]
fn a_copy_path_can_be_a_flag() {
    let (repository, library) = with_library();
    for flag in ["-I", "--copy-path"] {
        repository.check(&["--all", flag, library.path("fits").to_str().unwrap()]).is_clean();
    }
}

#[test]
fn a_copy_path_can_name_an_environment_variable() {
    let (repository, library) = with_library();
    repository.write(CONFIG, "copy-paths = ['$PS_HOME/long']");
    let mut check = repository.command(BINARY);
    Run::of(check.args(["check", "--all"]).env("PS_HOME", library.path(""))).exits(1).says("buffer-length");
}

#[test]
fn byte_storage_changes_what_fits_a_code() {
    let repository = with_data(&buffer(&codes("S2"), "10  SEATS PIC 99 COMP."));
    repository.check_all().is_clean();
    repository.write(CONFIG, "binary-storage = 'byte'").cblguard(&["check", "--all"]).exits(1).says("SEATS");
}

#[test]
fn the_tab_width_decides_where_column_72_is() {
    let repository = with_data(&format!("01  DEPOT{}PIC X(12).", "\t".repeat(6)));
    repository.check_all().error("column-72");
    repository.write(CONFIG, "tab-width = 4").check_all().is_clean();
}
