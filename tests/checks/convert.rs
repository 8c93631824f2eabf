//! What `convert` writes, and what it must never touch.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::estate::{BANNER, BOOK, CONFIG, MAIN, OTHER, files, includer, twin, with_data, with_shared_book};
use crate::report::Check;
use crate::support::{Scratch, fixed, program};

const DEPOT: &str = "05  DEPOT PIC X(4).";

#[test]
fn each_file_is_written_at_its_path_below_the_source_folder() {
    let folder = Scratch::folder();
    folder.write(MAIN, includer("ZZPMAIN")).write("src/cbl/unix/ZZCBOOK.cbl", fixed(DEPOT));
    let source = files(&folder, "src");
    folder.cblguard(&["convert", "--all", "--out", "wide"]).exits(0);
    let written = files(&folder, "wide");
    assert_eq!(written.keys().collect::<Vec<_>>(), ["base/ZZPMAIN.cbl", "unix/ZZCBOOK.cbl"]);
    let (banner, rest) = written["unix/ZZCBOOK.cbl"].split_once('\n').unwrap();
    assert!(banner.contains("Converted for Unicode"), "{banner}");
    assert!(rest.ends_with(&fixed("05  DEPOT PIC X(12).")), "{rest}");
    assert_eq!(files(&folder, "src"), source);
}

#[test]
fn a_file_is_written_only_when_its_bytes_differ() {
    let repository = with_shared_book(DEPOT);
    repository.cblguard(&["convert", "--all"]).exits(0);
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    let open = |source| File::options().write(true).open(repository.path(&twin(source))).unwrap();
    for source in [MAIN, BOOK] {
        open(source).set_modified(long_ago).unwrap();
    }
    repository.edit(BOOK, "X(4)", "X(5)").cblguard(&["convert", "--all"]).exits(0);
    let untouched = |source| open(source).metadata().unwrap().modified().unwrap() == long_ago;
    assert!(untouched(MAIN) && !untouched(BOOK));
}

/// A file that is written in place would change under its other name too.
#[test]
fn a_file_is_replaced_whole() {
    let repository = with_shared_book(DEPOT);
    repository.cblguard(&["convert", "--all"]).exits(0);
    fs::hard_link(repository.path(&twin(BOOK)), repository.path("reader")).unwrap();
    repository.edit(BOOK, "X(4)", "X(5)").cblguard(&["convert", "--all"]).exits(0);
    assert!(repository.read("reader").contains("X(12)"));
    assert!(repository.read(&twin(BOOK)).contains("X(15)"));
    assert_eq!(files(&repository, "src/cblunicode").len(), 3);
}

#[test]
fn converting_a_change_writes_what_it_affects_as_converting_everything_would() {
    let repository = with_shared_book("05  BADGE PIC X(10).");
    repository.write("src/cbl/base/ZZPTHIRD.cbl", program("ZZPTHIRD", "01  LANE PIC X.", ""));
    // The first includer keeps the field, and decides although it has not changed.
    repository.edit(MAIN, "STAFF", "HIRE-DATE").commit().edit(OTHER, "GOBACK", "STOP RUN");
    repository.cblguard(&["convert", "--out", "part"]);
    repository.cblguard(&["convert", "--all", "--out", "whole"]);
    let (part, mut whole) = (files(&repository, "part"), files(&repository, "whole"));
    whole.retain(|name, _| ["base/ZZCBOOK.cbl", "base/ZZPOTHER.cbl"].contains(&name.as_str()));
    assert_eq!(part, whole);
    assert!(part["base/ZZCBOOK.cbl"].contains("X(10)"));
}

#[test]
fn staged_converts_the_index() {
    let repository = with_shared_book(DEPOT);
    repository.commit().edit(BOOK, "X(4)", "X(5)").git(&["add", "-A"]);
    repository.edit(BOOK, "X(5)", "X(6)").cblguard(&["convert", "--staged"]).exits(0);
    assert!(repository.read(&twin(BOOK)).contains("X(15)"));
}

#[test]
fn the_output_folder_is_never_source() {
    let folder = Scratch::folder();
    folder.write("ZZPMAIN.cbl", includer("ZZPMAIN")).write("ZZCBOOK.cbl", fixed(DEPOT));
    folder.cblguard(&["convert", "--all", "--out", "wide"]).exits(0);
    let once = files(&folder, "");
    folder.cblguard(&["convert", "--all", "--out", "wide"]).exits(0);
    assert_eq!(files(&folder, ""), once);
}

#[test]
fn the_converted_folder_is_not_searched_for_copybooks() {
    let repository = Scratch::repository();
    repository.write(CONFIG, "converted = 'wide'").write("ZZPMAIN.cbl", includer("ZZPMAIN"));
    repository.write("wide/ZZCBOOK.cbl", fixed(DEPOT)).check_all().error("missing-copybook");
}

#[test]
fn a_source_file_is_never_replaced() {
    let repository = with_shared_book(DEPOT);
    let before = files(&repository, "");
    for out in ["src/cbl", "src/cbl/base/..", "./src/cbl/"] {
        repository.cblguard(&["convert", "--all", "--out", out]).exits(2);
        assert_eq!(files(&repository, ""), before);
    }
}

#[test]
fn a_folder_of_source_is_no_output_folder_even_beside_another() {
    let repository = with_shared_book(DEPOT);
    let before = files(repository.write("src/cbl/unix/ZZPUNIX.cbl", includer("ZZPUNIX")), "");
    repository.cblguard(&["convert", "--all", "--out", "src/cbl/base"]).exits(2);
    assert_eq!(files(&repository, ""), before);
}

#[test]
fn the_twin_of_a_member_without_an_extension_goes_with_its_last_copy() {
    let member = "src/cbl/base/ZZCBOOK";
    let repository = with_data("01  STAFF.  COPY ZZCBOOK.");
    repository.write(member, fixed(DEPOT)).cblguard(&["convert", "--all"]).exits(0);
    assert!(repository.path(&twin(member)).exists());
    repository.commit().edit(MAIN, "COPY ZZCBOOK.", DEPOT).cblguard(&["convert"]).exits(0);
    assert!(!repository.path(&twin(member)).exists());
}

#[test]
fn a_file_without_the_banner_is_never_replaced() {
    let repository = with_shared_book(DEPOT);
    let by_hand = fixed("05  DEPOT PIC X(99).");
    let run = repository.write(&twin(BOOK), &by_hand).cblguard(&["convert", "--all"]).says("ZZCBOOK.cbl");
    assert!(matches!(run.code, 1 | 2), "{run:#?}");
    assert_eq!(repository.read(&twin(BOOK)), by_hand);
}

#[test]
fn a_file_without_the_banner_is_never_removed() {
    let repository = with_shared_book(DEPOT);
    repository.write(&twin(OTHER), includer("ZZPOTHER")).write("src/cblunicode/notes.txt", "mine").commit();
    fs::remove_file(repository.path(OTHER)).unwrap();
    repository.cblguard(&["convert"]);
    repository.cblguard(&["convert", "--all"]).exits(0);
    assert_eq!(repository.read(&twin(OTHER)), includer("ZZPOTHER"));
    assert_eq!(repository.read("src/cblunicode/notes.txt"), "mine");
}

#[test]
fn a_converted_file_is_not_converted_again() {
    let repository = with_data("01  DEPOT PIC X(12).");
    repository.write(MAIN, format!("{BANNER}{}", repository.read(MAIN))).cblguard(&["convert", "--all"]);
    assert!(files(&repository, "").values().all(|text| !text.contains("X(36)")));
}

#[test]
fn a_program_with_a_missing_copybook_is_written_for_utf8_only() {
    let repository = with_data("01  DEPOT PIC X(4).\n01  STAFF.  COPY ZZCGONE.");
    repository.cblguard(&["convert", "--all", "--target", "national"]).exits(1).says("ZZCGONE");
    assert!(!repository.path(&twin(MAIN)).exists());
    repository.cblguard(&["convert", "--all"]).exits(1).says("ZZCGONE");
    assert!(repository.read(&twin(MAIN)).contains("X(12)"));
}

#[test]
fn hand_kept_zos_files_are_copied_as_they_are_and_refreshed() {
    let kept = "src/cbl/unicode/ZZPHAND.cbl";
    let repository = with_shared_book(DEPOT);
    for size in [4, 5] {
        let text = program("ZZPHAND", &format!("01  DEPOT PIC X({size})."), "");
        repository.write(kept, &text).cblguard(&["convert", "--all", "--target", "national"]).exits(0);
        assert_eq!(repository.read(&twin(kept)), text);
    }
}

#[test]
fn an_output_folder_that_cannot_be_made_is_a_failure() {
    let repository = with_shared_book(DEPOT);
    repository
        .write("taken", "a file")
        .cblguard(&["convert", "--all", "--out", "taken"])
        .exits(2)
        .says("taken");
}
