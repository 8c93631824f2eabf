//! `git difftool -t cblguard`, file by file and with `--dir-diff`.

use crate::shop::*;
use crate::support::{Run, Scratch, fixed};

fn difftool(shop: &Scratch, args: &[&str]) -> Run {
    shop.git(&[&["difftool", "-y", "--trust-exit-code", "-t", "cblguard"], args].concat())
}

/// The same comparison in both of Git's modes.
fn both_modes(shop: &Scratch, args: &[&str]) -> [Run; 2] {
    [difftool(shop, args), difftool(shop, &[&["--dir-diff"], args].concat())]
}

/// Requires a line of a unified diff that starts with `sign` and holds `part`.
#[track_caller]
pub fn assert_line(run: &Run, sign: char, part: &str) {
    let found = run.stdout.lines().any(|line| line.starts_with(sign) && line.contains(part));
    assert!(found, "no {sign} line with {part:?} in:\n{}", run.text());
}

#[test]
fn the_converted_diff_stands_under_the_field_summary() {
    let shop = guarded_shop();
    for run in both_modes(shop.good_change(), &[]) {
        assert_line(&run, '-', "X(111)");
        assert_line(&run, '+', "X(123)");
        assert!(run.stdout.find("LAST-NAME") < run.stdout.find("@@"), "{}", run.stdout);
        run.says(RECORD).lacks("git-blob-").lacks("git-difftool.");
    }
}

#[test]
fn two_commits_from_a_subfolder() {
    let shop = guarded_shop();
    shop.good_change().commit().edit(RECORD, "X(41)", "X(43)");
    let args = ["difftool", "-y", "-t", "cblguard", "HEAD~", "HEAD"];
    Run::of(shop.command_in("src/cbl", "git").args(args)).passed().says(RECORD).lacks("X(129)");
}

#[test]
fn a_copybook_is_converted_as_its_includer_needs() {
    let shop = guarded_shop();
    for run in both_modes(shop.edit(COLUMNS, "UPDATE-ID ", "UPDATE-BY "), &[]) {
        assert_line(&run, '+', "X(30)");
    }
}

#[test]
fn a_program_finds_its_copybooks_in_the_work_tree() {
    let shop = guarded_shop();
    for run in both_modes(shop.edit(PROGRAM, "X(13)", "X(14)").bad_change(), &[]) {
        assert_line(&run, '+', "X(42)");
        run.says("DEPTID").lacks("missing-copybook");
    }
}

#[test]
fn dir_diff_reads_each_sides_own_copybook() {
    let shop = guarded_shop();
    shop.edit(COLUMNS, "X(17)", "X(19)").edit(PROGRAM, "X(17)", "X(19)").commit();
    shop.edit(COLUMNS, "X(19)", "X(23)");
    let run = difftool(&shop, &["--dir-diff", "HEAD~", "HEAD"]).says(PROGRAM).says(COLUMNS).lacks("X(69)");
    assert_line(&run, '-', "X(51)");
    assert_line(&run, '+', "X(57)");
}

#[test]
fn an_added_and_a_deleted_file() {
    let shop = guarded_shop();
    shop.write("src/cbl/base/PYCBANK.cbl", fixed("02  BANK-ID  PIC X(29).")).stage();
    for run in both_modes(&shop, &["--cached"]) {
        assert_line(&run, '+', "X(87)");
        run.says("PYCBANK.cbl").says("@@ -0,0 ");
    }
    shop.commit().git(&["rm", "-q", "src/cbl/base/PYCBANK.cbl"]);
    for run in both_modes(&shop, &["--cached"]) {
        assert_line(&run, '-', "X(87)");
        run.says("PYCBANK.cbl").says(" +0,0 @@");
    }
}

#[test]
fn a_renamed_file() {
    let shop = guarded_shop();
    shop.good_change().git(&["mv", RECORD, "src/cbl/base/PYCPERS.cbl"]);
    for run in both_modes(shop.stage(), &["--cached", "-M"]) {
        assert_line(&run, '-', "X(111)");
        assert_line(&run, '+', "X(123)");
    }
}

#[test]
fn other_files_are_shown_unconverted() {
    let shop = guarded_shop();
    shop.write("logo.png", b"\x89PNG\0\x01").commit();
    shop.write("logo.png", b"\x89PNG\0\x02").write("notes.txt", fixed("01  NOTE  PIC X(29)."));
    for run in both_modes(&shop, &[]) {
        assert_line(&run, '+', "X(29)");
        run.says("notes.txt").says("logo.png").lacks("\0");
    }
}

#[test]
fn text_that_is_not_utf8() {
    let shop = guarded_shop();
    let record = shop.good_change().read(RECORD);
    shop.write(RECORD, [b"      * Employ\xe9\n", record.as_bytes()].concat());
    assert_line(&difftool(&shop, &[]).passed(), '+', "Employ");
}

#[test]
fn a_viewer_gets_the_two_converted_files() {
    let shop = guarded_shop();
    shop.write("my viewer", r#"echo "$1"; sed 's/^/</' "$2"; sed 's/^/>/' "$3""#).good_change();
    let viewer = format!("sh '{}' --wait", shop.path("my viewer").display());
    let command = format!(r#"cblguard difftool --viewer "{viewer}" -- "$LOCAL" "$REMOTE" "$MERGED""#);
    shop.git(&["config", "difftool.cblguard.cmd", &command]);
    let run = difftool(&shop, &[]).says("--wait");
    assert_line(&run, '<', "X(111)");
    assert_line(&run, '>', "X(123)");
}

#[test]
fn a_viewer_gets_two_converted_folders_from_dir_diff() {
    let shop = guarded_shop();
    let command = r#"cblguard difftool --viewer 'git diff --no-index' -- "$LOCAL" "$REMOTE" "$MERGED""#;
    shop.good_change().git(&["config", "difftool.cblguard.cmd", command]);
    let run = shop.run("git", &["difftool", "-t", "cblguard", "--dir-diff"]).says("diff --git");
    assert_line(&run, '+', "X(123)");
}

#[test]
fn a_missing_viewer_is_a_failure() {
    let args = ["difftool", "--viewer", "no-such-viewer", RECORD, COLUMNS];
    shop().cblguard(&args).exits(2).says("no-such-viewer");
}
