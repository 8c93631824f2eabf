//! `check`, and the report that `diff` and `hook` share with it.

use anyhow::Result;

use super::arguments::{Check, Common, Selection};
use super::sides::{Sides, Snapshots};
use super::terminal::Terminal;
use super::{Verdict, fix};
use crate::report::{Format, Report};
use crate::review::{Outcome, Wants};
use crate::rules::Severity;

pub fn run(arguments: &Check, common: &Common, terminal: &Terminal) -> Result<Verdict> {
    // Paths alone ask for everything in them.
    let all = arguments.selection.all || (arguments.selection.is_default() && !arguments.paths.is_empty());
    let mut snapshots =
        Snapshots::select(&Selection { all, ..arguments.selection.clone() }, &arguments.paths)?;
    if arguments.fix {
        let fixes = fix::Fixes::find(snapshots, common, terminal)?;
        if arguments.diff {
            return fixes.preview(terminal);
        }
        snapshots = fixes.apply(terminal)?;
    }
    let sides = snapshots.open(common, terminal)?;
    let shown = Shown::new(&sides, Wants { findings: true, ..Wants::default() }, common.format);
    shown.print(terminal, false)?;
    Ok(shown.verdict(arguments.deny_warnings))
}

/// An outcome on its way to the user.
pub struct Shown<'a> {
    sides: &'a Sides,
    pub outcome: Outcome,
    wants: Wants,
    format: Format,
}

impl<'a> Shown<'a> {
    pub fn new(sides: &'a Sides, wants: Wants, format: Format) -> Shown<'a> {
        // With no old side every field is new, and a page of findings is better without them.
        let has_old_side = !sides.old.snapshot.entries().is_empty();
        let page = Wants {
            findings: true,
            changes: wants.changes || has_old_side,
            byte_maps: format == Format::Html,
            ..wants
        };
        let wants = if format.is_page() { page } else { wants };
        Shown { sides, outcome: sides.review(wants), wants, format }
    }

    pub fn print(&self, terminal: &Terminal, is_brief: bool) -> Result<()> {
        let report = Report {
            target: self.sides.new.settings.options.target,
            programs: &self.outcome.programs,
            copybooks: &self.outcome.copybooks,
            findings: self.wants.findings.then_some(&self.outcome.findings),
            records: self.wants.changes.then_some(&self.outcome.records),
            width: terminal.width,
            is_brief,
        };
        terminal.print(&report.render(self.format))
    }

    pub fn verdict(&self, denies_warnings: bool) -> Verdict {
        Verdict::failed_if(
            self.outcome
                .findings
                .iter()
                .any(|finding| denies_warnings || finding.severity == Severity::Error),
        )
    }
}
