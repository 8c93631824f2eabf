//! `diff`: which fields change, and by how much.

use serde_json::{Value, json};

use crate::estate::{BOOK, MAIN, OTHER, buffer, codes, includer, list, twin, with_data, with_shared_book};
use crate::support::{Scratch, fixed, program};

/// 27 bytes, and 67 once converted.
const STAFF: &str = "
    01  STAFF.
        05  BADGE PIC X(6).
        05  SURNAME PIC X(10).
        05  GRADE PIC 9(4).
        05  DEPOT PIC X(4).
        05  FARE PIC S9(5) COMP-3.";

fn edited(data: &str, from: &str, to: &str) -> Scratch {
    let repository = with_data(data);
    repository.commit().edit(MAIN, from, to);
    repository
}

fn changes(repository: &Scratch) -> Vec<Value> {
    repository.json(&["diff"])["changes"].as_array().unwrap().clone()
}

/// Each change of an elementary field as "kind NAME", sorted.
fn summary(changes: &[Value]) -> Vec<String> {
    let describe = |change: &Value| format!("{} {}", change["kind"], change["name"]).replace('"', "");
    let mut lines: Vec<_> = changes.iter().filter(|change| change["group"] == false).map(describe).collect();
    lines.sort();
    lines
}

#[track_caller]
fn named<'a>(changes: &'a [Value], name: &str) -> &'a Value {
    changes.iter().find(|change| change["name"] == name).unwrap_or_else(|| panic!("no {name}: {changes:#?}"))
}

/// One number of a change: old source, new source, old converted, new converted.
fn numbers(change: &Value, key: &str) -> Value {
    let (old, new) = (&change["old"], &change["new"]);
    json!([old["source"][key], new["source"][key], old["converted"][key], new["converted"][key]])
}

#[test]
fn a_resized_field_has_both_sides_before_and_after_conversion() {
    let diff = edited(STAFF, "X(10)", "X(14)").json(&["diff"]);
    assert_eq!(
        [&diff["version"], &diff["target"], &diff["programs"]],
        [&json!(1), &json!("utf8"), &json!([MAIN])]
    );
    let change = named(diff["changes"].as_array().unwrap(), "STAFF.SURNAME");
    for (key, value) in [("kind", json!("resized")), ("file", json!(MAIN)), ("line", json!(7))] {
        assert_eq!(change[key], value);
    }
    assert_eq!(change["programs"], json!([MAIN]));
    assert_eq!(numbers(change, "picture"), json!(["X(10)", "X(14)", "X(30)", "X(42)"]));
    assert_eq!(numbers(change, "size"), json!([10, 14, 30, 42]));
    assert_eq!(numbers(change, "offset"), json!([6, 6, 18, 18]));
    assert_eq!(numbers(change, "occurs"), json!([null, null, null, null]));
}

#[test]
fn later_fields_shift_and_the_group_grows() {
    let changes = changes(&edited(STAFF, "X(10)", "X(14)"));
    let expected =
        ["resized STAFF.SURNAME", "shifted STAFF.DEPOT", "shifted STAFF.FARE", "shifted STAFF.GRADE"];
    assert_eq!(summary(&changes), expected);
    assert_eq!(numbers(named(&changes, "STAFF.DEPOT"), "offset"), json!([20, 24, 52, 64]));
    let group = named(&changes, "STAFF");
    assert_eq!((&group["kind"], &group["group"]), (&json!("resized"), &json!(true)));
    assert_eq!(numbers(group, "size"), json!([27, 31, 67, 79]));
}

#[test]
fn an_added_field_has_no_old_side() {
    let changes = changes(&edited(STAFF, "05  FARE", "05  HIRE-DT PIC X(10).\n           05  FARE"));
    assert_eq!(summary(&changes), ["added STAFF.HIRE-DT", "shifted STAFF.FARE"]);
    let added = named(&changes, "STAFF.HIRE-DT");
    assert!(added["old"].is_null());
    assert_eq!(numbers(added, "size"), json!([null, 10, null, 10]));
}

#[test]
fn a_removed_field_has_no_new_side() {
    let changes = changes(&edited(STAFF, "05  DEPOT PIC X(4).", ""));
    assert_eq!(summary(&changes), ["removed STAFF.DEPOT", "shifted STAFF.FARE"]);
    let removed = named(&changes, "STAFF.DEPOT");
    assert!(removed["new"].is_null());
    assert_eq!(numbers(removed, "size"), json!([4, null, 12, null]));
}

#[test]
fn another_type_of_the_same_size_is_retyped() {
    for to in ["PIC S9(4)", "PIC 99V99", "PIC 9(7) COMP-3"] {
        assert_eq!(summary(&changes(&edited(STAFF, "PIC 9(4)", to))), ["retyped STAFF.GRADE"], "{to}");
    }
}

#[test]
fn another_name_in_the_same_place_is_renamed() {
    let changes = changes(&edited(STAFF, "DEPOT", "GARAGE"));
    assert_eq!(summary(&changes), ["renamed STAFF.GARAGE"]);
    let change = named(&changes, "STAFF.GARAGE");
    assert_eq!([&change["old"]["name"], &change["new"]["name"]], ["STAFF.DEPOT", "STAFF.GARAGE"]);
}

#[test]
fn fields_and_groups_that_change_places_only_shift() {
    for (first, second, expected) in [
        ("05  DEPOT PIC X(4).\n", "05  ROUTE PIC X(6).\n", ["shifted TRIP.DEPOT", "shifted TRIP.ROUTE"]),
        (
            "05  OUTWARD.\n10  DEPOT PIC X(4).\n",
            "05  HOMEWARD.\n10  DEPOT PIC X(6).\n",
            ["shifted TRIP.HOMEWARD.DEPOT", "shifted TRIP.OUTWARD.DEPOT"],
        ),
    ] {
        let repository = with_data(&format!("01  TRIP.\n{first}{second}"));
        repository.commit().write(MAIN, program("ZZPMAIN", &format!("01  TRIP.\n{second}{first}"), ""));
        assert_eq!(summary(&changes(&repository)), expected);
    }
}

#[test]
fn a_change_of_the_converted_size_alone_is_a_change() {
    for (from, to, name) in [
        ("SURNAME", "HIRE-DT", "STAFF.HIRE-DT"),
        ("           05  SURNAME", "NOCLN      05  SURNAME", "STAFF.SURNAME"),
    ] {
        let changes = changes(&edited(STAFF, from, to));
        assert_eq!(numbers(named(&changes, name), "size"), json!([10, 10, 30, 10]));
        assert_eq!(numbers(named(&changes, "STAFF.GRADE"), "offset"), json!([16, 16, 48, 28]));
    }
}

#[test]
fn another_number_of_occurrences_is_a_resize() {
    let changes = changes(&edited("01  KEYED.\n    05  KEYED-CHAR PIC X OCCURS 5.", "OCCURS 5", "OCCURS 8"));
    assert_eq!(summary(&changes), ["resized KEYED.KEYED-CHAR"]);
    let change = named(&changes, "KEYED.KEYED-CHAR");
    assert_eq!(numbers(change, "occurs"), json!([5, 8, 15, 24]));
    assert_eq!(numbers(change, "size"), json!([1, 1, 1, 1]));
}

#[test]
fn edits_that_change_no_field_are_no_changes() {
    for (from, to) in [
        ("       01  STAFF", "      * WHO WORKS HERE\n\n       01  STAFF"),
        ("       01  STAFF", "000450 01  STAFF"),
        ("BADGE PIC", "BADGE\n                   PICTURE IS"),
        ("BADGE PIC X(6)", "badge pic x(6)"),
        ("X(4)", "XXXX"),
        ("X(6)", "X(06)"),
        ("9(4)", "9999"),
        ("COMP-3", "USAGE PACKED-DECIMAL"),
        ("X(6).", "X(6) VALUE SPACES.\n               88  NO-BADGE VALUE SPACES."),
        ("GOBACK", "STOP RUN"),
    ] {
        let repository = edited(STAFF, from, to);
        assert_eq!(changes(&repository), [] as [Value; 0], "{to}");
        repository.cblguard(&["diff", "--exit-code"]).exits(0);
    }
}

#[test]
fn one_filler_inserted_among_many_is_one_change() {
    let fillers: String = [2, 3, 5, 7].map(|size| format!("    05  FILLER PIC X({size}).\n")).concat();
    let inserted = "FILLER PIC X(11).\n           05  FILLER PIC X(3)";
    let changes = changes(&edited(&format!("01  RULER.\n{fillers}"), "FILLER PIC X(3)", inserted));
    let shifted = "shifted RULER.FILLER";
    assert_eq!(summary(&changes), ["added RULER.FILLER", shifted, shifted, shifted]);
    let added = changes.iter().find(|change| change["kind"] == "added").unwrap();
    assert_eq!(numbers(added, "size"), json!([null, 11, null, 33]));
}

#[test]
fn a_setup_filler_is_labelled_with_the_field_that_it_describes() {
    // Only the SETUP changes, and ROUTE does not even shift, so only the label can name it.
    let data = "01  S-CREW.
    05  BIND-DATA.
        10  DEPOT PIC X(4).
        10  ROUTE PIC X(6).
        10  FILLER PIC X VALUE 'Z'.\n";
    let repository = edited(&(data.to_owned() + &list("BIND-SETUP", &codes("C4 H5"))), "X(5)", "X(6)");
    let text = repository.cblguard(&["diff"]).exits(0).says("ROUTE").stdout;
    assert!(!text.contains("DEPOT"), "{text}");
}

#[test]
fn a_column_added_to_a_buffer_is_one_filler_and_one_field() {
    let repository = with_data(&buffer(&codes("C4 H6"), "10  DEPOT PIC X(4).\n10  ROUTE PIC X(6)."));
    let wider =
        buffer(&codes("C4 S2 H6"), "10  DEPOT PIC X(4).\n10  SEATS PIC 99 COMP.\n10  ROUTE PIC X(6).");
    let mut summary = summary(&changes(repository.commit().write(MAIN, program("ZZPMAIN", &wider, ""))));
    summary.retain(|line| !line.starts_with("shifted"));
    assert_eq!(summary, ["added S-CREW.BIND-DATA.SEATS", "added S-CREW.BIND-SETUP.FILLER"]);
}

#[test]
fn a_change_in_a_copybook_is_shown_once_with_the_programs_to_recompile() {
    let repository = with_shared_book("05  BADGE PIC X(6).\n05  SURNAME PIC X(10).");
    repository.commit().edit(BOOK, "X(10)", "X(14)");
    let changes = changes(&repository);
    assert_eq!(summary(&changes), ["resized STAFF.SURNAME"]);
    let change = named(&changes, "STAFF.SURNAME");
    assert_eq!(json!([change["file"], change["line"], change["programs"]]), json!([BOOK, 2, [MAIN, OTHER]]));
    let text = repository.cblguard(&["diff"]).exits(0).says(BOOK).says("ZZPMAIN, ZZPOTHER").stdout;
    assert_eq!(text.matches("SURNAME").count(), 1, "{text}");
}

#[test]
fn a_copybook_included_under_two_names_is_still_shown_once() {
    let repository = with_shared_book("05  SURNAME PIC X(10).");
    repository.edit(OTHER, "STAFF", "RELIEF").commit().edit(BOOK, "X(10)", "X(14)");
    assert_eq!(summary(&changes(&repository)), ["resized STAFF.SURNAME"]);
}

fn with_resized_book() -> Scratch {
    let repository = with_shared_book("05  SURNAME PIC X(10).");
    repository.commit().edit(BOOK, "X(10)", "X(14)");
    repository
}

#[test]
fn an_added_or_deleted_includer_does_not_hide_a_change_in_a_copybook() {
    let (added, deleted) = (with_resized_book(), with_resized_book());
    added.write("src/cbl/base/ZZPFIRST.cbl", includer("ZZPFIRST"));
    deleted.git(&["rm", "-q", MAIN]);
    for repository in [added, deleted] {
        assert_eq!(summary(&changes(&repository)), ["resized STAFF.SURNAME"]);
    }
}

#[test]
fn a_copybook_that_loses_its_last_includer_still_shows_its_change() {
    let repository = with_resized_book();
    repository.git(&["rm", "-q", OTHER]);
    let changes = changes(repository.write(MAIN, program("ZZPMAIN", "01  SEATS PIC 99.", "")));
    assert_eq!(numbers(named(&changes, "SURNAME"), "size"), json!([10, 14, 30, 42]));
}

#[test]
fn a_deleted_copybook_that_nothing_used_shows_its_fields_as_removed() {
    let repository = with_data(STAFF);
    repository.write(BOOK, fixed("05  LANE PIC X.")).commit().git(&["rm", "-q", BOOK]);
    assert_eq!(summary(&changes(&repository)), ["removed LANE"]);
}

#[test]
fn naming_a_program_shows_the_changes_to_its_copybooks() {
    let repository = with_resized_book();
    let diff = repository.json(&["diff", MAIN]);
    assert_eq!(summary(diff["changes"].as_array().unwrap()), ["resized STAFF.SURNAME"]);
    assert_eq!(diff["programs"], json!([MAIN]));
    repository.cblguard(&["diff", "--converted", MAIN]).exits(0).says("X(42)");
}

#[test]
fn what_a_missing_copybook_hides_is_null() {
    let changes = changes(&edited("01  STAFF.\n    COPY ZZCGONE.\n    05  DEPOT PIC X(4).", "X(4)", "X(5)"));
    let change = named(&changes, "STAFF.DEPOT");
    assert_eq!(numbers(change, "size"), json!([4, 5, 12, 15]));
    assert_eq!(numbers(change, "offset"), json!([null, null, null, null]));
}

#[test]
fn a_renamed_file_has_no_changes() {
    let repository = with_data(STAFF);
    repository.commit().git(&["mv", MAIN, OTHER]);
    assert_eq!(repository.json(&["diff", "--staged"])["changes"], json!([]));
}

#[test]
fn the_target_decides_the_converted_sizes() {
    let diff = edited(STAFF, "X(10)", "X(14)").json(&["diff", "--target", "national"]);
    assert_eq!(diff["target"], "national");
    let change = named(diff["changes"].as_array().unwrap(), "STAFF.SURNAME");
    assert_eq!(numbers(change, "size"), json!([10, 14, 20, 28]));
}

#[test]
fn text_shows_sizes_and_folds_the_fields_that_only_shift() {
    let text = edited(STAFF, "X(10)", "X(14)").cblguard(&["diff"]).exits(0).says(MAIN).stdout;
    let has_line = |parts: &[&str]| text.lines().any(|line| parts.iter().all(|part| line.contains(part)));
    assert!(has_line(&["~ SURNAME", "X(10)→X(14)", "10 → 14", "30 → 42", "+12"]), "{text}");
    assert!(has_line(&["3 later fields", "+4", "+12"]), "{text}");
    assert!(has_line(&["= STAFF", "27 → 31", "67 → 79", "+12"]), "{text}");
    assert!(["BADGE", "GRADE", "DEPOT", "FARE"].iter().all(|name| !text.contains(name)), "{text}");
}

#[test]
fn text_shows_every_kind_of_change() {
    for (from, to, parts) in [
        ("05  FARE", "05  HIRE-DT PIC X(10).\n           05  FARE", ["+ HIRE-DT", "date"]),
        ("05  DEPOT PIC X(4).", "", ["- DEPOT", "-12"]),
        ("DEPOT", "GARAGE", ["DEPOT", "GARAGE"]),
        ("PIC 9(4)", "PIC S9(4)", ["GRADE", "S9(4)"]),
    ] {
        edited(STAFF, from, to).cblguard(&["diff"]).exits(0).says(parts[0]).says(parts[1]);
    }
}

#[test]
fn changes_fail_only_with_exit_code() {
    let repository = edited(STAFF, "X(10)", "X(14)");
    repository.cblguard(&["diff"]).exits(0);
    repository.cblguard(&["diff", "--exit-code"]).exits(1);
    repository.cblguard(&["diff", "--exit-code", "--staged"]).exits(0);
    repository.commit().cblguard(&["diff", "--exit-code", "--base", "HEAD~"]).exits(1);
}

#[test]
fn converted_is_a_text_diff_of_the_converted_output() {
    let repository = edited(STAFF, "X(10)", "X(14)");
    let text = repository.cblguard(&["diff", "--converted"]).exits(0).says("ZZPMAIN.cbl").stdout;
    let marked =
        |sign| text.lines().filter(|line| line.starts_with(sign) && line.contains("PIC")).collect::<Vec<_>>();
    assert_eq!(marked('-'), ["-           05  SURNAME PIC X(30)."]);
    assert_eq!(marked('+'), ["+           05  SURNAME PIC X(42)."]);
    assert!(!repository.path(&twin(MAIN)).exists());
}

#[test]
fn no_index_compares_two_files_or_two_folders() {
    let folder = Scratch::folder();
    for (side, surname, depot) in [("old", "X(10)", "X(4)"), ("new", "X(14)", "X(5)")] {
        let data = format!("01  SURNAME PIC {surname}.\n01  STAFF.  COPY ZZCBOOK.");
        folder.write(&format!("{side}/ZZPMAIN.cbl"), program("ZZPMAIN", &data, ""));
        folder.write(&format!("{side}/ZZCBOOK.cbl"), fixed(&format!("05  DEPOT PIC {depot}.")));
    }
    let changes =
        |old, new| folder.json(&["diff", "--no-index", old, new])["changes"].as_array().unwrap().clone();
    assert_eq!(summary(&changes("old", "new")), ["resized STAFF.DEPOT", "resized SURNAME"]);
    let of_files = changes("old/ZZPMAIN.cbl", "new/ZZPMAIN.cbl");
    assert_eq!(numbers(named(&of_files, "SURNAME"), "size"), json!([10, 14, 30, 42]));
    folder.cblguard(&["diff", "--no-index", "--exit-code", "old", "old"]).exits(0);
    folder.cblguard(&["diff", "--no-index", "--exit-code", "old", "new"]).exits(1);
    folder.cblguard(&["diff", "--no-index", "old", "absent"]).exits(2).says("absent");
}

#[test]
fn no_index_reads_a_lone_old_file_in_the_place_of_the_new_one() {
    let (repository, elsewhere) = (with_shared_book("05  SURNAME PIC X(14)."), Scratch::folder());
    elsewhere.write("program.cbl", repository.read(MAIN)).write("book.cbl", fixed("05  SURNAME PIC X(10)."));
    let compare = |old, new| {
        let diff = repository.json(&["diff", "--no-index", elsewhere.path(old).to_str().unwrap(), new]);
        summary(diff["changes"].as_array().unwrap())
    };
    assert_eq!(compare("program.cbl", MAIN), [""; 0]);
    assert_eq!(compare("book.cbl", BOOK), ["resized STAFF.SURNAME"]);
}
