//! Runs the rules that are on.

use std::sync::Arc;

use globset::GlobSet;

use super::context::{Across, Context, Members, Project, SourceFile, Twin};
use super::coverage::Coverage;
use super::draft::Drafts;
use super::finding::{Finding, Severity};
use super::scope::Scope;
use super::summary::Summary;
use super::{Check, Rule};
use crate::cobol::File;
use crate::convert::{Analysis, Target};
use crate::diff::RecordChanges;

/// How some checks ended. What is in neither part is fine.
#[derive(Default)]
pub struct Verdicts {
    pub findings: Vec<Finding>,
    pub coverage: Coverage,
}

impl Verdicts {
    pub fn add(&mut self, other: Verdicts) {
        self.findings.extend(other.findings);
        self.coverage.add(other.coverage);
    }
}

impl FromIterator<Verdicts> for Verdicts {
    fn from_iter<I: IntoIterator<Item = Verdicts>>(parts: I) -> Verdicts {
        let mut all = Verdicts::default();
        parts.into_iter().for_each(|part| all.add(part));
        all
    }
}

/// The members that the shop says it keeps elsewhere.
#[derive(Default)]
pub struct Externals {
    pub patterns: GlobSet,
    /// The patterns as they are written.
    pub written: Vec<String>,
}

impl Externals {
    pub fn is_empty(&self) -> bool {
        self.written.is_empty()
    }

    /// Whether the member is named in full, rather than by a pattern.
    pub fn names(&self, member: &str) -> bool {
        self.written.iter().any(|name| name.eq_ignore_ascii_case(member))
    }
}

/// Whether a member comes with Db2, CICS, MQ or Language Environment. No conversion touches these.
pub fn is_system_member(member: &str) -> bool {
    matches!(member, "SQLCA" | "SQLDA")
        || ["DFH", "CMQ", "CEE"].iter().any(|prefix| member.starts_with(prefix))
}

/// The rules that are on, and what they may be told.
pub struct Checker {
    pub rules: Vec<(&'static Rule, Severity)>,
    pub target: Target,
    pub external_copybooks: Externals,
    pub size_limit: u32,
}

impl Checker {
    /// Whether a member is one that a translator supplies, or that the shop keeps elsewhere.
    pub fn may_be_absent(&self, member: &str) -> bool {
        is_system_member(member) || self.external_copybooks.patterns.is_match(member)
    }

    pub fn file(&self, file: &Arc<File>, is_hand_kept: bool) -> Verdicts {
        let source = SourceFile { file, is_hand_kept, target: self.target };
        self.run(|check, drafts| {
            if let Check::File(check) = check {
                check(&source, drafts)
            }
        })
    }

    pub fn script(&self, file: &Arc<File>) -> Verdicts {
        let source = SourceFile { file, is_hand_kept: false, target: self.target };
        self.run(|check, drafts| {
            if let Check::Script(check) = check {
                check(&source, drafts)
            }
        })
    }

    /// `before` is the same program on the old side of the change: working code, and so evidence.
    /// `members` is what the rest of the estate knows of its copybooks.
    pub fn program(
        &self,
        analysis: &Analysis,
        before: Option<&Analysis>,
        members: Option<&dyn Members>,
        scope: Scope,
    ) -> Verdicts {
        let mut context = Context::new(analysis, before, self);
        (context.members, context.scope) = (members, scope);
        self.run_in(scope, |check, drafts| {
            if let Check::Program(check) = check {
                context.needs_remedies.set(drafts.room() > 0);
                check(&context, drafts)
            }
        })
    }

    pub fn summary(&self, analysis: &Analysis) -> Summary {
        Summary::of(analysis)
    }

    pub fn across(&self, across: &Across) -> Verdicts {
        self.run_in(across.scope, |check, drafts| {
            if let Check::Across(check) = check {
                check(across, drafts)
            }
        })
    }

    pub fn twin(&self, twin: &Twin) -> Verdicts {
        self.run(|check, drafts| {
            if let Check::Twin(check) = check {
                check(twin, drafts)
            }
        })
    }

    pub fn change(&self, records: &[RecordChanges], project: &dyn Project) -> Verdicts {
        self.run(|check, drafts| {
            if let Check::Change(check) = check {
                check(records, project, drafts)
            }
        })
    }

    fn run(&self, apply: impl Fn(&Check, &mut Drafts)) -> Verdicts {
        self.run_in(Scope::default(), apply)
    }

    fn run_in(&self, scope: Scope, apply: impl Fn(&Check, &mut Drafts)) -> Verdicts {
        let mut verdicts = Verdicts::default();
        for &(rule, severity) in self.rules.iter().filter(|(rule, _)| scope.has_rule(rule.name)) {
            let mut drafts = Drafts::with_room(scope.room(rule.name, severity));
            rule.checks.iter().for_each(|check| apply(check, &mut drafts));
            drafts.finish((rule, severity), &mut verdicts);
        }
        verdicts
    }
}
