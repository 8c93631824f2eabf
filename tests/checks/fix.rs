//! `check --fix`.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::estate::{
    BOOK, MAIN, OTHER, at_margin, buffer, codes, execute, files, twin, with_data, with_program, with_text,
};
use crate::report::Check;
use crate::support::{Scratch, fixed, program};

const FIELDS: &str = "10  DEPOT PIC X(4).\n10  ROUTE PIC X(6).\n10  FARE PIC S9(5)V99 COMP-3.";

fn with_committed_buffer() -> Scratch {
    let repository = with_data(&buffer(&codes("C4 H6 2PPP"), FIELDS));
    repository.commit();
    repository
}

#[track_caller]
fn fix(repository: &Scratch) {
    repository.cblguard(&["check", "--fix"]).exits(0);
    repository.check_change().is_clean();
}

/// The numbers of the lines that differ between two texts of the same length.
fn changed_lines(before: &str, after: &str) -> Vec<usize> {
    assert_eq!(before.lines().count(), after.lines().count(), "{after}");
    let pairs = before.split('\n').zip(after.split('\n')).enumerate();
    pairs.filter(|(_, (old, new))| old != new).map(|(index, _)| index + 1).collect()
}

/// The bytes of the SETUP at run time, by GnuCOBOL.
fn descriptor(repository: &Scratch) -> String {
    repository.write("shown.cbl", repository.read(MAIN).replace("GOBACK", "DISPLAY BIND-SETUP"));
    execute(repository, &["shown.cbl"]).stdout.trim_end().to_owned()
}

#[test]
fn a_setup_is_rewritten_on_the_line_concerned_only() {
    for (from, to, line, expected) in [
        ("ROUTE PIC X(6)", "ROUTE PIC X(8)", 8, "CCCCHHHHHHHH2PPPZ"),
        ("S9(5)V99", "S9(4)V999", 9, "CCCCHHHHHH3PPPZ"),
        ("S9(5)V99", "S9(9)V99", 9, "CCCCHHHHHH2PPPPPZ"),
        ("S9(5)V99", "S9V9(12)", 9, "CCCCHHHHHH|2PPPPPZ"),
    ] {
        let repository = with_committed_buffer();
        let before = repository.edit(MAIN, from, to).read(MAIN);
        fix(&repository);
        assert_eq!(changed_lines(&before, &repository.read(MAIN)), [line], "{to}");
        assert_eq!(descriptor(&repository), expected);
    }
}

#[test]
fn a_new_column_between_two_of_its_type_keeps_neighbours_apart() {
    let repository = with_committed_buffer();
    fix(repository.edit(MAIN, "10  ROUTE", "10  LANE PIC XX.\n               10  ROUTE"));
    let descriptor = descriptor(&repository);
    assert!(["CCCCHHCCCCCC2PPPZ", "HHHHCCHHHHHH2PPPZ"].contains(&descriptor.as_str()), "{descriptor}");
}

#[test]
fn a_date_keeps_its_code_when_the_columns_around_it_change() {
    let repository = with_data(&buffer(&codes("C4 D10"), "10  DEPOT PIC X(4).\n10  STARTED PIC X(10)."));
    fix(repository.commit().edit(MAIN, "10  DEPOT PIC X(4).", ""));
    assert_eq!(descriptor(&repository), "DDDDDDDDDDZ");
}

#[test]
fn a_setup_follows_data_that_a_copybook_holds() {
    let repository = with_data(&buffer(&codes("C4 H6 2PPP"), "COPY ZZCBOOK."));
    let book = repository.write(BOOK, fixed(FIELDS)).commit().edit(BOOK, "X(6)", "X(9)").read(BOOK);
    fix(&repository);
    assert!(repository.read(MAIN).contains("X(9)"));
    assert_eq!(repository.read(BOOK), book);
}

#[test]
fn tags_comments_and_line_ends_survive() {
    let data = buffer("10  FILLER PIC X(4) ~VALUE ALL 'C'.¦QX41007", "10  DEPOT PIC X(4).");
    let text = at_margin(&program("ZZPMAIN", &format!("*| THE CREW  \n{data}"), "")).replace('\n', "\r\n");
    let repository = with_text(text);
    let before = repository.commit().edit(MAIN, "DEPOT PIC X(4)", "DEPOT PIC X(120)").read(MAIN);
    fix(&repository);
    let after = repository.read(MAIN);
    assert_eq!(changed_lines(&before, &after), [8]);
    assert_eq!(&after.split('\n').nth(7).unwrap()[72..], "QX41007\r");
}

#[test]
fn code_is_pulled_back_inside_column_72() {
    for (data, procedure, printed) in [
        ("01  FARE ~PIC S9(9) COMP¦-3.", "IF LENGTH OF FARE = 5 DISPLAY 'PACKED' END-IF", "PACKED"),
        ("01  FARE PIC X(6) ~VALUE 'A  B¦ C'.", "DISPLAY FARE", "A  B C"),
        ("01  MILEAGE PIC 99 VALUE 17.", "DISPLAY ~MILE¦AGE", "17"),
        // Too few blanks to spare, so the line has to break.
        (
            "01 FARE-FOR-THE-LONGEST-JOURNEY PICTURE IS X(8) VALUE IS ~'OFF PE¦AK'.",
            "DISPLAY FARE-FOR-THE-LONGEST-JOURNEY",
            "OFF PEAK",
        ),
    ] {
        let repository = with_program(data, procedure);
        let before = repository.read(MAIN);
        fix(&repository);
        let after = repository.read(MAIN);
        assert!(after.lines().all(|line| line.trim_end().len() <= 72), "{after}");
        assert!(before.lines().filter(|line| line.len() <= 72).all(|line| after.contains(line)), "{after}");
        assert_eq!(execute(&repository, &[MAIN]).stdout.trim_end(), printed);
    }
}

#[test]
fn a_tag_behind_cut_code_does_not_become_code() {
    let repository = with_program("01  MILEAGE PIC 99 VALUE 17.", "DISPLAY ~MILE¦AGE QX41007");
    fix(&repository);
    assert!(repository.read(MAIN).contains("QX41007"));
    assert_eq!(execute(&repository, &[MAIN]).stdout, "17\n");
}

#[test]
fn a_directive_stays_with_its_picture_when_the_line_breaks() {
    let repository =
        with_data("NOCLN|01 FARE-FOR-THE-LONGEST-JOURNEY VALUE IS 'OFF PEAK' PICTURE ~IS ¦X(8).");
    fix(&repository);
    assert_eq!(repository.json(&["layout", MAIN])["fields"][0]["converted"]["size"], 8);
}

#[test]
fn a_stale_twin_is_regenerated_from_the_fixed_source() {
    for (from, to) in [("GOBACK", "STOP RUN"), ("ROUTE PIC X(6)", "ROUTE PIC X(8)")] {
        let repository = with_committed_buffer();
        repository.cblguard(&["convert", "--all"]).exits(0);
        fix(repository.commit().edit(MAIN, from, to));
        repository.cblguard(&["convert", "--all", "--out", "fresh"]).exits(0);
        assert_eq!(repository.read(&twin(MAIN)), repository.read("fresh/base/ZZPMAIN.cbl"));
    }
}

#[test]
fn only_the_work_tree_is_edited() {
    let repository = with_committed_buffer();
    let staged = repository.edit(MAIN, "ROUTE PIC X(6)", "ROUTE PIC X(8)").read(MAIN);
    repository.git(&["add", "-A"]);
    repository.cblguard(&["check", "--staged", "--fix"]);
    assert_eq!(repository.git(&["show", &format!(":{MAIN}")]).stdout, staged);
    repository.check_change().is_clean();
}

#[test]
fn a_file_with_staged_and_unstaged_edits_is_refused() {
    let repository = with_committed_buffer();
    repository.edit(MAIN, "ROUTE PIC X(6)", "ROUTE PIC X(8)").git(&["add", "-A"]);
    let before = repository.edit(MAIN, "GOBACK", "STOP RUN").read(MAIN);
    for args in [&["check", "--fix"][..], &["check", "--fix", "--staged"]] {
        let run = repository.cblguard(args).says(MAIN);
        assert!(matches!(run.code, 1 | 2), "{run:#?}");
        assert_eq!(repository.read(MAIN), before);
    }
}

#[test]
fn a_twin_with_uncommitted_edits_is_refused() {
    let repository = with_committed_buffer();
    repository.cblguard(&["convert", "--all"]).exits(0);
    let before = files(repository.commit().edit(&twin(MAIN), "GOBACK", "STOP RUN"), "");
    repository.cblguard(&["check", "--fix", "."]).exits(1).says("uncommitted");
    assert_eq!(files(&repository, ""), before);
}

#[test]
fn a_setup_that_other_programs_copy_is_left_alone() {
    let text = |name| program(name, &buffer("COPY ZZCBOOK.", "10  DEPOT PIC X(4)."), "");
    let repository = with_text(text("ZZPMAIN"));
    repository.write(OTHER, text("ZZPOTHER")).write(BOOK, fixed(&codes("C4"))).commit();
    let before = files(repository.edit(MAIN, "X(4)", "X(6)"), "");
    repository.cblguard(&["check", "--fix"]).exits(1).says("buffer-length");
    assert_eq!(files(&repository, ""), before);
}

#[test]
fn a_code_that_the_change_adds_is_not_taken_out_again() {
    let repository = with_committed_buffer();
    let before = program("ZZPMAIN", &buffer(&codes("C4 H6 2PPP D10"), FIELDS), "");
    repository.write(MAIN, &before).cblguard(&["check", "--fix"]).exits(1).says("buffer-count");
    assert_eq!(repository.read(MAIN), before);
}

#[test]
fn a_preview_shows_the_edit_and_writes_nothing() {
    let repository = with_committed_buffer();
    let before = files(repository.edit(MAIN, "ROUTE PIC X(6)", "ROUTE PIC X(8)"), "");
    let text = repository.cblguard(&["check", "--fix", "--diff"]).stdout;
    for (sign, picture) in [('-', "X(6)"), ('+', "X(8)")] {
        let shown = |line: &str| line.starts_with(sign) && line.contains(picture) && line.contains("'H'");
        assert!(text.lines().any(shown), "{text}");
    }
    assert_eq!(files(&repository, ""), before);
}

#[test]
fn findings_without_one_right_answer_stay() {
    let repository = with_data("01  UPDATE-BY PIC X(10).\nNOCBGN|01  DEPOT PIC X(4).");
    let before = files(&repository, "");
    repository.cblguard(&["check", "--fix"]).exits(1).says("directive");
    assert_eq!(files(&repository, ""), before);
}

#[test]
fn an_old_fault_is_not_fixed_along_with_a_change() {
    let repository = with_data(&buffer(&codes("C5"), "10  DEPOT PIC X(4)."));
    let before = repository.commit().edit(MAIN, "GOBACK", "STOP RUN").read(MAIN);
    fix(&repository);
    assert_eq!(repository.read(MAIN), before);
}

#[cfg(unix)]
#[test]
fn a_fixed_file_keeps_its_permissions() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::PermissionsExt;

    let repository = with_committed_buffer();
    fs::set_permissions(repository.path(MAIN), Permissions::from_mode(0o754)).unwrap();
    fix(repository.edit(MAIN, "ROUTE PIC X(6)", "ROUTE PIC X(8)"));
    assert_eq!(fs::metadata(repository.path(MAIN)).unwrap().permissions().mode() & 0o777, 0o754);
}

#[derive(Clone, Copy, Debug)]
enum Column {
    Text(usize),
    Date,
    Small,
    Large,
    Packed { whole: usize, places: usize },
}

impl Column {
    fn entry(self, number: usize) -> String {
        let rest = match self {
            Column::Text(size) => format!("TEXT PIC X({size})"),
            Column::Date => "DT PIC X(10)".into(),
            Column::Small => "SMALL PIC S9(4) COMP".into(),
            Column::Large => "LARGE PIC S9(9) COMP".into(),
            Column::Packed { whole, places: 0 } => format!("SUM PIC S9({whole}) COMP-3"),
            Column::Packed { whole, places } => format!("SUM PIC S9({whole})V9({places}) COMP-3"),
        };
        format!("10  F{number}-{rest}.\n")
    }

    /// The shorthand for [`codes`], with the first or the second letter of the type.
    fn code(self, letter: usize) -> String {
        match self {
            Column::Text(size) => format!("{}{size}", ["C", "H"][letter]),
            Column::Date => ["D10", "A10"][letter].into(),
            Column::Small => ["S2", "M2"][letter].into(),
            Column::Large => ["I4", "N4"][letter].into(),
            Column::Packed { whole, places } => {
                let lead = if places < 10 { places.to_string() } else { format!("|{}", places - 10) };
                format!("{lead:P<0$}", (whole + places) / 2 + 1)
            }
        }
    }
}

fn column() -> impl Strategy<Value = Column> {
    prop_oneof![
        3 => (1..40usize).prop_map(Column::Text),
        1 => Just(Column::Date),
        1 => Just(Column::Small),
        1 => Just(Column::Large),
        2 => (2..6usize, 0..14usize).prop_map(|(whole, places)| Column::Packed { whole, places }),
    ]
}

/// Where to edit, whether the column there goes, and what comes in.
fn edit() -> impl Strategy<Value = (Index, bool, Option<Column>)> {
    (any::<Index>(), any::<bool>(), proptest::option::of(column()))
        .prop_map(|(at, remove, insert)| (at, remove || insert.is_none(), insert))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        max_shrink_iters: 32,
        rng_seed: RngSeed::Fixed(72),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_edit_of_the_data_is_followed_by_the_setup(
        columns in proptest::collection::vec(column(), 4..9),
        edits in proptest::collection::vec(edit(), 1..4),
    ) {
        let setup: String = columns.iter().zip(0..).map(|(column, at)| codes(&column.code(at % 2))).collect();
        let mut data: Vec<_> = columns.iter().zip(0..).map(|(column, at)| column.entry(at)).collect();
        let text = |data: &[String]| {
            let procedure = "IF LENGTH OF BIND-SETUP = LENGTH OF BIND-DATA\n    DISPLAY 'EQUAL'\nEND-IF";
            program("ZZPMAIN", &buffer(&setup, &data.concat()), procedure)
        };
        let repository = with_text(text(&data));
        repository.commit().check_all().is_clean();

        for ((at, remove, insert), number) in edits.into_iter().zip(100..) {
            let at = at.index(data.len() + usize::from(!remove));
            data.splice(at..at + usize::from(remove), insert.map(|column| column.entry(number)));
        }
        let before = text(&data);
        fix(repository.write(MAIN, &before));

        repository.check_all().is_clean();
        let after = repository.read(MAIN);
        prop_assert!(after.starts_with(&before[..before.find("BIND-SETUP").unwrap()]));
        prop_assert!(after.ends_with(&before[before.find("05  BIND-DATA").unwrap()..]));
        prop_assert_eq!(execute(&repository, &[MAIN]).stdout, "EQUAL\n");
    }
}

#[test]
fn a_repair_that_was_just_declined_is_not_offered_again() {
    let repository = with_committed_buffer();
    repository.edit(MAIN, "ROUTE PIC X(6)", "ROUTE PIC X(8)").git(&["add", "-A"]);
    repository.edit(MAIN, "DEPOT PIC X(4)", "DEPOT  PIC X(4)");
    repository.cblguard(&["check"]).exits(1).says("(`cblguard check --fix` does this)");
    let declined =
        repository.cblguard(&["check", "--fix"]).exits(1).says("not fixing").says("to fit the DATA");
    assert!(!declined.stdout.contains("does this"), "{}", declined.stdout);
}
