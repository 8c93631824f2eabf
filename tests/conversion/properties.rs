//! What holds for every estate, under both targets.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::code::{LAST_COLUMN, literals};
use crate::generator::{File, PROGRAMS, TAG, estate};
use crate::harness::{SOURCE, TARGETS, Tree, files};

fn trees(estate: &[(&str, File)]) -> [Tree; 2] {
    TARGETS.map(|target| {
        estate.iter().fold(Tree::empty(target), |tree, (path, file)| tree.with(path, &file.text))
    })
}

/// Each file beside its conversion, for each target.
fn conversions<'a>(estate: &'a [(&str, File)]) -> Vec<(&'a File, String)> {
    let mut pairs = Vec::new();
    for tree in trees(estate) {
        tree.convert(&[]).exits(0);
        pairs.extend(estate.iter().map(|(path, file)| (file, tree.scratch.read(&format!("out/{path}")))));
    }
    pairs
}

proptest! {
    #![proptest_config(Config {
        cases: 24,
        max_shrink_iters: 200,
        rng_seed: RngSeed::Fixed(72),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn the_converted_text_has_the_planned_layout(estate in estate()) {
        for tree in trees(&estate) {
            for path in PROGRAMS {
                tree.assert_reads_back(path);
            }
        }
    }

    #[test]
    fn converting_twice_changes_nothing(estate in estate()) {
        for tree in trees(&estate) {
            let again = tree.after_conversion();
            let once = files(&tree.scratch, "out");
            tree.convert(&[]).exits(0);
            prop_assert_eq!(&files(&tree.scratch, "out"), &once);

            // A bannered source is an error, but what is written for it must not be widened again.
            for (path, text) in &once {
                again.scratch.write(&format!("out/{path}"), text);
            }
            prop_assert!(again.convert(&[]).code < 2);
            prop_assert_eq!(&files(&again.scratch, "out"), &once);
        }
    }

    #[test]
    fn nothing_but_the_tags_lies_past_column_72(estate in estate()) {
        for (file, converted) in conversions(&estate) {
            for overflow in converted.lines().filter_map(|line| line.get(LAST_COLUMN..)) {
                prop_assert!(["", TAG].contains(&overflow), "{converted}");
            }
            prop_assert!(converted.matches(TAG).count() >= file.text.matches(TAG).count(), "{converted}");
        }
    }

    #[test]
    fn unedited_lines_and_all_literals_are_unchanged(estate in estate()) {
        for (file, converted) in conversions(&estate) {
            let mut lines = converted.split_inclusive('\n');
            for kept in &file.unedited {
                prop_assert!(lines.any(|line| line == kept), "no {kept:?} in:\n{converted}");
            }
            prop_assert_eq!(literals(&converted), literals(&file.text));
        }
    }

    #[test]
    fn converting_a_change_equals_converting_everything(old in estate(), new in estate(), changed in 0..4usize) {
        let (path, file) = &new[changed];
        for Tree { scratch, target } in trees(&old) {
            let convert = |args: &[&str]| scratch.cblguard(&[&["convert", "--target", target], args].concat()).exits(0);
            scratch.git(&["init", "-q"]);
            scratch.write(".gitignore", "/stepwise\n/whole\n").commit();
            convert(&["--all", "--out", "stepwise"]);
            scratch.write(&format!("{SOURCE}/{path}"), &file.text);
            convert(&["--out", "stepwise"]);
            convert(&["--all", "--out", "whole"]);
            prop_assert_eq!(files(&scratch, "stepwise"), files(&scratch, "whole"));
        }
    }
}
