//! Turns results into text: one file for each format.

mod byte_map;
mod columns;
mod concise;
mod coverage;
mod diagnostics;
mod escape;
mod files;
mod github;
mod gitlab;
mod html;
mod json;
mod layout;
mod logs;
mod markdown;
mod notes;
mod patch;
mod row;
mod rules;
mod sarif;
mod sizes;
mod stream;
mod style;
mod summary;
mod table;

pub use coverage::{checked, gaps};
pub use escape::printable;
pub use json::conversion_json;
pub use layout::layout;
pub use logs::{LogEntry, Tally, log_entries, log_files};
pub use patch::patch;
pub use rules::{explanation, rule_list, rules_page};
pub use style::Style;

use crate::convert::Target;
use crate::diff::RecordChanges;
use crate::review::Outcome;
use crate::rules::{Coverage, Finding, Severity};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    /// One line for each finding
    Concise,
    Json,
    /// SARIF 2.1.0
    Sarif,
    /// Annotations for GitHub Actions
    Github,
    /// A code quality report for GitLab
    Gitlab,
    /// Findings and sizes, for a pull-request comment
    Markdown,
    /// One page with findings and byte maps
    Html,
}

impl Format {
    /// Read at a terminal, where a hook with nothing to say stays silent.
    pub fn is_text(self) -> bool {
        matches!(self, Format::Text | Format::Concise)
    }

    /// A page for people holds findings and sizes, whichever command asks for it.
    pub fn is_page(self) -> bool {
        matches!(self, Format::Markdown | Format::Html)
    }
}

pub struct Report<'a> {
    pub target: Target,
    pub outcome: &'a Outcome,
    /// `None` where the command does not look for them.
    pub findings: Option<&'a [Finding]>,
    pub records: Option<&'a [RecordChanges]>,
    /// The terminal's columns, if there is one.
    pub width: Option<usize>,
    /// Long tables are cut short, as in a hook.
    pub is_brief: bool,
    /// Text lists each place that was not checked.
    pub shows_unchecked: bool,
}

pub enum Rendering<'a> {
    Text(String),
    Json(stream::Stream<'a>),
}

impl Report<'_> {
    pub fn render_as(&self, format: Format, style: Style) -> Rendering<'_> {
        match format {
            Format::Text => Rendering::Text(self.text(style)),
            Format::Concise => Rendering::Text(concise::render(self, style)),
            Format::Json => Rendering::Json(json::render(self)),
            Format::Sarif => Rendering::Json(sarif::render(self)),
            Format::Github => Rendering::Text(github::render(self)),
            Format::Gitlab => Rendering::Json(gitlab::render(self)),
            Format::Markdown => Rendering::Text(markdown::render(self)),
            Format::Html => Rendering::Text(html::render(self)),
        }
    }

    fn text(&self, style: Style) -> String {
        let rest = [
            coverage::listing(self),
            sizes::render(self, style),
            summary::counts(self, style),
            summary::verdict(self, style),
            summary::hint(self),
        ];
        diagnostics::render(self, style) + &rest.concat()
    }

    fn findings(&self) -> &[Finding] {
        self.findings.unwrap_or_default()
    }

    fn coverage(&self) -> &Coverage {
        &self.outcome.coverage
    }

    fn records(&self) -> &[RecordChanges] {
        self.records.unwrap_or_default()
    }

    fn has_field_changes(&self) -> bool {
        self.records().iter().any(|record| !record.changes.is_empty())
    }

    fn worst(&self) -> Option<Severity> {
        self.findings().iter().map(|finding| finding.severity).min()
    }

    /// The shop's own programs, then the delivered ones.
    fn recompiled(&self) -> Vec<&str> {
        self.outcome.programs.iter().chain(&self.outcome.delivered).map(String::as_str).collect()
    }

    fn is_delivered(&self, path: &str) -> bool {
        self.outcome.delivered.binary_search_by(|delivered| delivered.as_str().cmp(path)).is_ok()
    }

    /// "3 programs and 5 copybooks", unless there are none of either.
    fn extent(&self) -> Option<String> {
        let Outcome { programs, delivered, copybooks, .. } = self.outcome;
        let kinds = [(programs, "program"), (delivered, "delivered program"), (copybooks, "copybook")];
        let present = kinds.into_iter().filter(|(paths, _)| !paths.is_empty());
        let mut parts: Vec<String> = present.map(|(paths, noun)| count(paths.len(), noun)).collect();
        let last = parts.pop()?;
        Some(if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) })
    }
}

pub fn count(number: usize, noun: &str) -> String {
    crate::rules::count(number as u64, noun)
}

/// A program as people name it: its file without folder and extension.
fn program_name(path: &str) -> &str {
    crate::review::split_name(path).0
}

/// "Also at a.cbl:3, b.cbl:9 and 2 more places."
fn repeats(finding: &Finding) -> Option<String> {
    const SHOWN: usize = 4;
    let places = finding.repeats.iter().take(SHOWN).map(|place| {
        if place.path == finding.place.path {
            format!("line {}", place.line)
        } else {
            format!("{}:{}", place.path, place.line)
        }
    });
    let more = finding.repeats.len().saturating_sub(SHOWN);
    let more = if more > 0 { format!(" and {}", count(more, "more place")) } else { String::new() };
    (!finding.repeats.is_empty()).then(|| format!("also at {}{more}", places.collect::<Vec<_>>().join(", ")))
}
