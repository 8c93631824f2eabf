//! Merges: the staged change holds the other branch's work, whose findings are not new.

use crate::shop::*;
use crate::support::{Run, Scratch};

fn merge(shop: &Scratch) -> Run {
    shop.run("git", &["merge", "--no-ff", "--no-edit", "topic"])
}

/// Stops in a merge of `topic`, which holds the bad change, at a conflict in notes.txt.
fn conflicted() -> Scratch {
    let shop = guarded_shop();
    shop.branch("topic").bad_change().write("notes.txt", "theirs\n").commit();
    shop.switch("main").write("notes.txt", "ours\n").commit();
    merge(&shop).exits(1);
    shop
}

#[test]
fn a_clean_merge_shows_its_sizes() {
    let shop = guarded_shop();
    shop.branch("topic").good_change().commit().switch("main");
    merge(&shop).passed();
}

#[test]
fn two_sound_branches_that_break_each_other_are_blocked() {
    let shop = guarded_shop();
    shop.branch("topic").write("src/cbl/base/PYPSLIP.cbl", sound_program("PYPSLIP")).commit();
    shop.switch("main").edit(COLUMNS, "X(17)", "X(19)").edit(PROGRAM, "X(17)", "X(19)");
    shop.try_commit(&["-a"]).exits(0);
    merge(&shop).exits(1).says("buffer-length").says("DESCR");
}

/// Git has not written MERGE_HEAD yet when it runs pre-merge-commit.
#[test]
fn a_clean_merge_is_not_blamed_for_the_other_branch() {
    let shop = guarded_shop();
    shop.branch("topic").bad_change().commit().switch("main");
    merge(&shop).exits(0).lacks("buffer-length");
}

#[test]
fn a_resolved_merge_is_not_blamed_for_the_other_branch() {
    conflicted().write("notes.txt", "both\n").stage().try_commit(&[]).exits(0).lacks("buffer-length");
}

#[test]
fn a_fault_made_while_resolving_is_blocked() {
    let shop = conflicted();
    shop.write("notes.txt", "both\n").edit(COLUMNS, "X(17)", "X(19)").stage();
    shop.try_commit(&[]).exits(1).says("buffer-length").says("DESCR");
}

#[test]
fn an_index_with_conflicts_cannot_be_checked() {
    let shop = shop();
    shop.branch("topic").good_change().commit();
    shop.switch("main").edit(RECORD, "X(37)", "X(43)").commit();
    merge(&shop).exits(1);
    shop.cblguard(&["check", "--staged"]).exits(2).says("PYCEMPL.cbl");
    shop.cblguard(&["hook"]).exits(2);
}
