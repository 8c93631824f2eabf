//! `hook`: works out from its environment what Git or the pre-commit framework wants checked.

use std::path::PathBuf;

use anyhow::Result;

use super::Verdict;
use super::arguments::{Common, Hook, Selection};
use super::check::{Shown, discard};
use super::sides;
use super::terminal::Terminal;
use crate::review::{Outcome, Sides, Snapshots, Wants, is_of_interest};
use crate::snapshot::{Snapshot, slashed_path};

enum Task {
    /// What the commit that is being made brings.
    Commit,
    /// What a push brings, or the range of `--from-ref` and `--to-ref`.
    Range { base: String, head: String },
    /// The named files in full.
    Files,
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

impl Task {
    fn of(arguments: &Hook) -> Task {
        if let (Some(base), Some(head)) = (variable("PRE_COMMIT_FROM_REF"), variable("PRE_COMMIT_TO_REF")) {
            Task::Range { base, head }
        // `pre-commit run --files` and `--all-files` stage nothing, and only a real commit names its index.
        } else if variable("GIT_INDEX_FILE").is_none() && !arguments.files.is_empty() {
            Task::Files
        } else {
            Task::Commit
        }
    }

    fn snapshots(&self, files: &[PathBuf]) -> Result<Snapshots> {
        match self {
            Task::Commit => sides::select(&Selection { staged: true, ..Selection::default() }, &[]),
            Task::Files => {
                let snapshots = sides::select(&Selection { all: true, ..Selection::default() }, files)?;
                Ok(Snapshots { is_source: false, ..snapshots })
            }
            Task::Range { base, head } => {
                let range =
                    Selection { base: Some(base.clone()), head: Some(head.clone()), ..Selection::default() };
                let snapshots = sides::select(&range, &[])?;
                Ok(Snapshots { merged: already_pushed(&snapshots, head)?, ..snapshots })
            }
        }
    }
}

/// A branch that merged another brings that one's commits too. What the remote has already is not new.
fn already_pushed(snapshots: &Snapshots, head: &str) -> Result<Vec<Snapshot>> {
    let (Some(remote), Some(repository)) = (variable("PRE_COMMIT_REMOTE_NAME"), snapshots.new.repository())
    else {
        return Ok(Vec::new());
    };
    let commits = repository.already_pushed(head, &remote)?;
    commits.into_iter().map(|commit| Snapshot::commit(repository, commit, is_of_interest)).collect()
}

pub fn run(arguments: &Hook, common: &Common, terminal: &Terminal) -> Result<Verdict> {
    let task = Task::of(arguments);
    let snapshots = task.snapshots(&arguments.files)?;
    // A commit of other files must not depend on our settings, such as a copy path that this machine lacks.
    if common.format.is_text() && snapshots.are_same() {
        return Ok(Verdict::Passed);
    }
    let is_change = !matches!(task, Task::Files);
    let sides = sides::open(snapshots, common, terminal)?;
    let wants = Wants { findings: true, changes: is_change, ..Wants::default() };
    let shown = Shown::new(&sides, wants, common.format).judged_by(arguments.strictness);
    let is_left_to_next_call = is_change && is_followed_by_another_call(&arguments.files, &sides);
    if !common.format.is_text() || (has_cobol(&shown.outcome) && !is_left_to_next_call) {
        shown.print(terminal, true)?;
    } else if shown.verdict() == Verdict::Failed {
        terminal.note("the change has findings; `cblguard hook` lists them");
    }
    let verdict = shown.verdict();
    discard((shown.outcome, sides));
    Ok(verdict)
}

fn has_cobol(outcome: &Outcome) -> bool {
    !(outcome.programs.is_empty()
        && outcome.delivered.is_empty()
        && outcome.copybooks.is_empty()
        && outcome.findings.is_empty()
        && outcome.coverage.unchecked.is_empty()
        && outcome.records.is_empty())
}

/// The framework splits a long list of names over several calls. Each sees the whole change, so only the
/// last one reports. The framework need not name every changed file, but it fills each call before the next.
fn is_followed_by_another_call(files: &[PathBuf], sides: &Sides) -> bool {
    const LONGEST_CALL: usize = if cfg!(windows) { 30 * 1024 } else { 128 * 1024 };
    /// For the command itself, and for the name that no longer fitted.
    const ALLOWANCE: usize = 1024;
    let length: usize = files.iter().map(|file| file.as_os_str().len() + 1).sum();
    if length + ALLOWANCE < LONGEST_CALL {
        return false;
    }
    let last = files.last().map(|file| slashed_path(file)).unwrap_or_default();
    sides.change.files.iter().filter_map(|pair| pair.new).any(|id| sides.new.path(id) > last.as_str())
}
