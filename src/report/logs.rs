//! The log files that a build expects from Oracle's utility.

use super::escape::printable;
use crate::cobol::{ItemId, ProblemKind};
use crate::convert::{Reason, Target};
use crate::review::Conversion;
use crate::rules::{Finding, Topic};
use crate::sql::Half;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Log {
    Exception,
    BindSelect,
    Date,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LogEntry {
    log: Log,
    path: String,
    line: usize,
    severity: &'static str,
    text: String,
}

/// How many programs or copybooks were read, and how many of them changed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub read: usize,
    pub changed: usize,
}

/// The decisions in one file that someone may want to review.
pub fn log_entries(conversion: &Conversion) -> Vec<LogEntry> {
    let program = &conversion.analysis.program;
    let items = (0..program.items.len()).filter(|&id| program.part(id) == conversion.part);
    let entry = |id: ItemId| {
        let (log, severity, text) = remark(conversion, id)?;
        Some(LogEntry {
            log,
            path: conversion.file().path.to_string(),
            line: program.line(program.entry_start(id)),
            severity,
            text,
        })
    };
    items.filter_map(entry).collect()
}

fn remark(conversion: &Conversion, id: ItemId) -> Option<(Log, &'static str, String)> {
    let analysis = conversion.analysis;
    let (program, plan, item) = (&analysis.program, &analysis.plan, &analysis.program[id]);
    if item.is_gap() {
        let buffer = program.lineage(id).find(|&outer| Half::of(program, outer).is_some())?;
        let problem = program.problems.iter().find(|problem| {
            problem.span == program.entry_start(id) && matches!(problem.kind, ProblemKind::MissingCopybook(_))
        })?;
        return Some((
            Log::BindSelect,
            "error",
            format!("{} cannot be converted in full: {}", program.qualified_name(buffer), problem.message),
        ));
    }
    let (size, occurs) =
        (program.own_size(id).filter(|_| plan.target == Target::Utf8)?, program.layout[id].occurs);
    let is_widened_text = plan[id].reason == Reason::Character
        || (item.is_group && program.fields(id).any(|field| plan[field].reason == Reason::Character));
    let (log, text) = match plan[id].reason {
        Reason::ByteArray => (
            Log::Exception,
            format!("is a byte array: it grows from {occurs} to {} elements", plan.layout[id].occurs),
        ),
        _ if analysis.changes(id) && item.occurs.is_some() && plan[id].storage.positions == 3 => {
            (Log::Exception, "is an array of single characters: each element becomes X(3)".into())
        }
        Reason::Date if !item.parent().is_some_and(|parent| plan[parent].reason == Reason::Date) => {
            (Log::Date, format!("is taken for a date or time, and keeps its {size} bytes"))
        }
        _ if is_widened_text && matches!(size, 10 | 15 | 26) => {
            (Log::Date, format!("is widened, but has {size} bytes: check that it is no date or time"))
        }
        _ => return None,
    };
    Some((log, "warning", format!("{} {text}", program.qualified_name(id))))
}

/// The name and text of each log. Without `entries` there is only the summary.
pub fn log_files(
    target: Target,
    [programs, copybooks]: [Tally; 2],
    findings: &[Finding],
    entries: Option<Vec<LogEntry>>,
) -> Vec<(&'static str, String)> {
    let counts = |noun: &str, tally: Tally| {
        format!(
            "{noun} read: {}\n{noun} changed: {}\n{noun} unchanged: {}\n",
            tally.read,
            tally.changed,
            tally.read - tally.changed
        )
    };
    let severity = |word: &str| {
        format!("{word}s: {}\n", findings.iter().filter(|finding| finding.severity.word() == word).count())
    };
    let summary = [
        format!("target: {target}\n"),
        counts("programs", programs),
        counts("copybooks", copybooks),
        severity("error"),
        severity("warning"),
    ];
    let mut files = vec![("summary.log", summary.concat())];
    let Some(mut entries) = entries else { return files };
    for finding in findings {
        let log = match finding.rule.topic() {
            Topic::Dates => Log::Date,
            Topic::Sql => Log::BindSelect,
            Topic::Other => Log::Exception,
        };
        let (severity, text) =
            (finding.severity.word(), format!("{} [{}]", finding.message, finding.rule.name));
        let places = std::iter::once(&finding.place).chain(&finding.repeats);
        entries.extend(places.map(|place| LogEntry {
            log,
            path: place.path.to_string(),
            line: place.line,
            severity,
            text: text.clone(),
        }));
    }
    entries.sort();
    let text = |log: Log| {
        let line = |entry: &LogEntry| {
            printable(&format!("{}:{}: {}: {}", entry.path, entry.line, entry.severity, entry.text)) + "\n"
        };
        entries.iter().filter(|entry| entry.log == log).map(line).collect()
    };
    files.extend([
        ("exception.log", text(Log::Exception)),
        ("bind-select.log", text(Log::BindSelect)),
        ("date.log", text(Log::Date)),
    ]);
    files
}
