//! How a run ends: the counts by rule, and the verdict.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::columns::align;
use super::style::Style;
use super::{Report, count, coverage};
use crate::rules::{Finding, Rule, Severity};

/// So many findings are taken in at a glance, and need no table.
const FEW: usize = 5;

/// The findings of one rule, in their own order.
pub struct RuleFindings<'a> {
    pub rule: &'static Rule,
    pub severity: Severity,
    pub findings: Vec<&'a Finding>,
}

impl RuleFindings<'_> {
    pub fn files(&self) -> usize {
        let places = self.findings.iter().flat_map(|first| [&first.place].into_iter().chain(&first.repeats));
        places.map(|place| &place.path).collect::<FxHashSet<_>>().len()
    }
}

/// The rules that gave errors, then the others; of each kind, the busiest first.
pub fn by_rule(findings: &[Finding]) -> Vec<RuleFindings<'_>> {
    let mut groups: Vec<RuleFindings> = Vec::new();
    for finding in findings {
        let (rule, severity) = (finding.rule, finding.severity);
        match groups.iter_mut().find(|group| group.rule.name == rule.name && group.severity == severity) {
            Some(group) => group.findings.push(finding),
            None => groups.push(RuleFindings { rule, severity, findings: vec![finding] }),
        }
    }
    groups.sort_by_key(|group| (group.severity, Reverse(group.findings.len())));
    groups
}

pub fn needs_counts(report: &Report) -> bool {
    report.findings().len() > FEW
}

pub fn counts(report: &Report, style: Style) -> String {
    if !needs_counts(report) {
        return String::new();
    }
    let mut rows = vec![["findings", "files", "severity", "rule"].map(String::from).to_vec()];
    for group in by_rule(report.findings()) {
        let numbers = [group.findings.len(), group.files()].map(|number| number.to_string());
        rows.push([numbers, [group.severity.word(), group.rule.name].map(String::from)].concat());
    }
    let mut lines = align(&rows, &[0, 1]);
    lines[0] = style.paint(lines[0].clone(), owo_colors::Style::new().cyan());
    lines.join("\n") + "\n\n"
}

/// What was found and checked, and below it what was not checked.
pub fn verdict(report: &Report, style: Style) -> String {
    let Some(findings) = report.findings else { return String::new() };
    let extent = report.extent();
    if extent.is_none() && findings.is_empty() && report.coverage().unchecked.is_empty() {
        return "cblguard: no findings; no program or copybook is affected\n".into();
    }
    let paint = report.worst().map_or(owo_colors::Style::new().green(), paint_of);
    let mut text = format!("cblguard: {}", style.paint(tally(report), paint));
    text.extend(extent.map(|extent| format!(" in {extent}")));
    text.extend(coverage::checked(report.coverage()).map(|checked| format!("; {checked}")));
    format!("{text}\n{}", coverage::not_checked(report))
}

pub fn hint(report: &Report) -> String {
    match report.findings().iter().min_by_key(|finding| finding.severity) {
        Some(first) => format!("For more on a rule: cblguard explain {}\n", first.rule.name),
        None => String::new(),
    }
}

/// "2 errors, 1 warning", or "no findings".
pub fn tally(report: &Report) -> String {
    let mut parts = Vec::new();
    for severity in [Severity::Error, Severity::Warning] {
        let number = report.findings().iter().filter(|finding| finding.severity == severity).count();
        if number > 0 {
            parts.push(count(number, severity.word()));
        }
    }
    if parts.is_empty() { "no findings".into() } else { parts.join(", ") }
}

/// "3 programs and 5 copybooks, target utf8" for the head of a page, with `code` around the target.
pub fn scope(report: &Report, code: impl Fn(String) -> String) -> String {
    let extent = report.extent().unwrap_or_else(|| "No program or copybook is affected".into());
    let checked =
        coverage::checked(report.coverage()).map_or(String::new(), |checked| format!("; {checked}"));
    format!("{extent}, target {}{checked}", code(report.target.to_string()))
}

pub fn paint_of(severity: Severity) -> owo_colors::Style {
    match severity {
        Severity::Error => owo_colors::Style::new().red().bold(),
        Severity::Warning => owo_colors::Style::new().yellow().bold(),
    }
}
