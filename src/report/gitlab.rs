//! GitLab's code quality report.

use serde_json::json;

use super::Report;
use super::notes::{Note, notes};
use super::stream::{List, Stream, stream};

pub fn render<'a>(report: &'a Report) -> Stream<'a> {
    let issue = |note: Note| {
        json!({
            "description": note.lines[0],
            "check_name": note.rule,
            "fingerprint": note.fingerprint,
            "severity": note.level(["major", "minor", "info"]),
            "location": {"path": note.path, "lines": {"begin": note.line}},
        })
    };
    stream(List::of(notes(report).map(issue)))
}
