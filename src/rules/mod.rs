//! The checks. Each rule is one file under `errors/` or `warnings/`, with its name and explanation.

mod allow;
mod checker;
mod context;
mod coverage;
mod draft;
mod errors;
mod evidence;
mod finding;
mod fix;
mod identity;
mod label;
mod scope;
mod summary;
mod warnings;

pub use self::checker::*;
pub use self::context::*;
pub use self::coverage::{Cause, Coverage, Tally, Unchecked};
use self::draft::Drafts;
pub use self::evidence::count;
pub use self::evidence::scripts::Scripts;
pub use self::finding::{Finding, Place, Severity, fold};
pub use self::fix::{Edits, Fix, LineEdit};
pub use self::scope::{Questions, Reported, Scope};
pub use self::summary::{Linkage, Summary};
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

/// What a rule is about, as far as Oracle's logs tell subjects apart.
#[derive(Clone, Copy, PartialEq)]
pub enum Topic {
    Sql,
    Dates,
    Other,
}

impl Rule {
    pub fn topic(&self) -> Topic {
        let mut sql = errors::SQL_RULES.iter().chain(warnings::sql::RULES);
        match self.name {
            "date-lookalike" => Topic::Dates,
            name if sql.any(|rule| rule.name == name) => Topic::Sql,
            _ => Topic::Other,
        }
    }

    /// Whether it is about a converted file, rather than its source.
    pub fn checks_twins(&self) -> bool {
        self.checks.iter().any(|check| matches!(check, Check::Twin(_)))
    }
}

/// What a check needs to see.
enum Check {
    /// One file, whoever includes it.
    File(fn(&SourceFile, &mut Drafts)),
    /// One Data Mover script.
    Script(fn(&SourceFile, &mut Drafts)),
    /// A program with its copybooks.
    Program(fn(&Context, &mut Drafts)),
    /// What several programs and scripts must agree on.
    Across(fn(&Across, &mut Drafts)),
    /// A converted file beside its source.
    Twin(fn(&Twin, &mut Drafts)),
    /// The fields that a change resizes.
    Change(fn(&[RecordChanges], &dyn Project, &mut Drafts)),
}

pub fn all() -> impl Iterator<Item = &'static Rule> {
    errors::RULES.iter().chain(warnings::RULES.iter().copied().flatten()).copied()
}

pub fn named(name: &str) -> Option<&'static Rule> {
    all().find(|rule| rule.name == name)
}
