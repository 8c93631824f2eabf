//! `check`, and the report that `diff` and `hook` share with it.

use anyhow::Result;

use super::arguments::{Check, Common, Selection, Strictness};
use super::sides;
use super::terminal::{Terminal, progress};
use super::{Verdict, fix};
use crate::report::{Format, Report, Style};
use crate::review::{Outcome, Sides, Snapshots, Wants};
use crate::rules::{Finding, Severity};

pub fn run(arguments: &Check, common: &Common, terminal: &Terminal) -> Result<Verdict> {
    // Paths alone ask for everything in them.
    let all = arguments.selection.all || (arguments.selection.is_default() && !arguments.paths.is_empty());
    let snapshots = sides::select(&Selection { all, ..arguments.selection.clone() }, &arguments.paths)?;
    let common = &Common { only_rules: arguments.rules.clone(), ..common.clone() };
    let sides = if arguments.fix {
        let is_proposal = snapshots.is_proposal;
        let repairs = fix::find(snapshots, arguments.add_directives, common, terminal)?;
        if arguments.diff {
            return fix::preview(&repairs, terminal);
        }
        let repaired = fix::apply(repairs, terminal)?;
        if arguments.rules.is_empty() {
            repaired
        } else {
            sides::open(Snapshots { is_proposal, ..repaired.snapshots() }, common, terminal)?
        }
    } else {
        sides::open(snapshots, common, terminal)?
    };
    let headings = common.format.is_text() && arguments.rules.is_empty();
    let shown = Shown::new(&sides, Wants { findings: true, headings, ..Wants::default() }, common.format)
        .judged_by(arguments.strictness);
    let mut shown = Shown { is_in_full: !arguments.rules.is_empty(), ..shown };
    if arguments.fix {
        // What is left is what --fix has just declined.
        shown.outcome.findings.iter_mut().for_each(Finding::drop_fix_hint);
    }
    shown.print(terminal, false)?;
    let verdict = shown.verdict();
    discard((shown.outcome, sides));
    Ok(verdict)
}

/// To free an estate piece by piece takes longer than to check a program, so the process does not wait for it.
pub fn discard(remains: (Outcome, Sides)) {
    rayon::spawn(move || drop(remains));
}

/// An outcome on its way to the user.
pub struct Shown<'a> {
    sides: &'a Sides,
    pub outcome: Outcome,
    wants: Wants,
    format: Format,
    strictness: Strictness,
    /// Every warning is shown with its code.
    is_in_full: bool,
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
        Shown {
            sides,
            outcome: sides.review(wants, &progress()),
            wants,
            format,
            strictness: Strictness::default(),
            is_in_full: false,
        }
    }

    pub fn judged_by(self, strictness: Strictness) -> Shown<'a> {
        Shown { strictness, ..self }
    }

    pub fn print(&self, terminal: &Terminal, is_brief: bool) -> Result<()> {
        let report = Report {
            target: self.sides.new.settings.options.target,
            outcome: &self.outcome,
            findings: self.wants.findings.then_some(&self.outcome.findings),
            records: self.wants.changes.then_some(&self.outcome.records),
            width: terminal.width,
            is_brief,
            shows_unchecked: self.strictness.show_unchecked || self.strictness.deny_unchecked,
        };
        terminal.show(
            report.render_as(
                self.format,
                Style { is_colored: terminal.is_colored(), is_in_full: self.is_in_full },
            ),
        )
    }

    pub fn verdict(&self) -> Verdict {
        let Strictness { deny_warnings, deny_unchecked, .. } = self.strictness;
        let is_denied = |finding: &Finding| deny_warnings || finding.severity == Severity::Error;
        let has_gaps = !self.outcome.coverage.unchecked.is_empty();
        Verdict::failed_if(self.outcome.findings.iter().any(is_denied) || (deny_unchecked && has_gaps))
    }
}
