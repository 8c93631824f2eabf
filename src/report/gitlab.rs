//! GitLab's code quality report.

use serde_json::json;

use super::Report;
use super::json::pretty;
use super::notes::{Note, notes};

pub fn render(report: &Report) -> String {
    let issue = |note: Note| {
        json!({
            "description": note.lines[0],
            "check_name": note.rule,
            "fingerprint": note.fingerprint,
            "severity": note.level(["major", "minor", "info"]),
            "location": {"path": note.path, "lines": {"begin": note.line}},
        })
    };
    pretty(&notes(report).map(issue).collect())
}
