//! The checks. Each rule is one file under `errors/` or `warnings/`, with its name and explanation.

mod allow;
mod context;
mod errors;
mod evidence;
mod finding;
mod summary;
mod warnings;

use std::sync::Arc;

use globset::GlobSet;

use self::context::Context;
pub use self::context::{Across, Project, SourceFile, Twin};
pub use self::evidence::count;
use self::finding::Draft;
pub use self::finding::{Finding, Fix, Place, Severity, fold};
pub use self::summary::{Linkage, Summary};
use crate::cobol::File;
use crate::convert::{Analysis, Target};
use crate::diff::RecordChanges;

pub struct Rule {
    pub name: &'static str,
    pub severity: Severity,
    /// One line: what it finds.
    pub summary: &'static str,
    /// Why that hurts, and how to fix it.
    pub explanation: &'static str,
    checks: &'static [Check],
}

/// What a check needs to see.
enum Check {
    /// One file, whoever includes it.
    File(fn(&SourceFile, &mut Vec<Draft>)),
    /// A program with its copybooks.
    Program(fn(&Context, &mut Vec<Draft>)),
    /// What several programs and scripts must agree on.
    Across(fn(&Across, &mut Vec<Draft>)),
    /// A converted file beside its source.
    Twin(fn(&Twin, &mut Vec<Draft>)),
    /// The fields that a change resizes.
    Change(fn(&[RecordChanges], &dyn Project, &mut Vec<Draft>)),
}

pub fn all() -> impl Iterator<Item = &'static Rule> {
    errors::RULES.iter().chain(warnings::RULES).copied()
}

pub fn named(name: &str) -> Option<&'static Rule> {
    all().find(|rule| rule.name == name)
}

/// The rules that are on, and what they may be told.
pub struct Checker {
    pub rules: Vec<(&'static Rule, Severity)>,
    pub target: Target,
    /// Members that may be absent.
    pub external_copybooks: GlobSet,
    pub size_limit: u32,
}

impl Checker {
    /// Whether a member is one that a translator supplies, or that the shop keeps elsewhere.
    pub fn may_be_absent(&self, member: &str) -> bool {
        let is_system =
            matches!(member, "SQLCA" | "SQLDA") || member.starts_with("DFH") || member.starts_with("CMQ");
        is_system || self.external_copybooks.is_match(member)
    }

    pub fn file(&self, file: &Arc<File>, is_hand_kept: bool) -> Vec<Finding> {
        let source = SourceFile { file, is_hand_kept, target: self.target };
        self.run(|check, drafts| {
            if let Check::File(check) = check {
                check(&source, drafts)
            }
        })
    }

    /// `before` is the same program on the old side of the change, which tells a fix what was edited.
    pub fn program(&self, analysis: &Analysis, before: Option<&Analysis>) -> Vec<Finding> {
        let context = Context::new(analysis, before, self);
        self.run(|check, drafts| {
            if let Check::Program(check) = check {
                check(&context, drafts)
            }
        })
    }

    pub fn summary(&self, analysis: &Analysis) -> Summary {
        Summary::of(analysis)
    }

    pub fn across(&self, across: &Across) -> Vec<Finding> {
        self.run(|check, drafts| {
            if let Check::Across(check) = check {
                check(across, drafts)
            }
        })
    }

    pub fn twin(&self, twin: &Twin) -> Vec<Finding> {
        self.run(|check, drafts| {
            if let Check::Twin(check) = check {
                check(twin, drafts)
            }
        })
    }

    pub fn change(&self, records: &[RecordChanges], project: &dyn Project) -> Vec<Finding> {
        self.run(|check, drafts| {
            if let Check::Change(check) = check {
                check(records, project, drafts)
            }
        })
    }

    fn run(&self, apply: impl Fn(&Check, &mut Vec<Draft>)) -> Vec<Finding> {
        let mut allowances = allow::Allowances::default();
        let mut findings = Vec::new();
        for &(rule, severity) in &self.rules {
            let mut drafts = Vec::new();
            rule.checks.iter().for_each(|check| apply(check, &mut drafts));
            drafts.retain(|draft| !draft.labels.iter().any(|label| allowances.covers(rule.name, label)));
            findings.extend(drafts.into_iter().map(|draft| draft.finish(rule, severity)));
        }
        findings
    }
}
