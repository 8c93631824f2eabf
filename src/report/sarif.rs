//! SARIF 2.1.0.

use serde::Serialize;
use serde_json::{Value, json};

use super::Report;
use super::escape::uri;
use super::notes::{Note, SIZE_CHANGE, character_column, notes};
use super::stream::{List, Stream, stream};
use crate::rules::{self, Coverage, Finding, LineEdit, Place, Tally, Unchecked};

/// GitHub shows no more locations of a result than this, and rejects the whole file over 1,000.
const MAX_LOCATIONS: usize = 100;

#[derive(Serialize)]
struct Log<'a> {
    #[serde(rename = "$schema")]
    schema: &'a str,
    version: &'a str,
    runs: [Run<'a>; 1],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Run<'a> {
    tool: Value,
    column_kind: &'a str,
    results: List<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    invocations: Option<[Invocation<'a>; 1]>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Invocation<'a> {
    execution_successful: bool,
    tool_execution_notifications: List<'a>,
    properties: Value,
}

pub fn render<'a>(report: &'a Report) -> Stream<'a> {
    let descriptors = descriptors(report);
    let run = Run {
        tool: json!({"driver": {"name": "cblguard", "version": env!("CARGO_PKG_VERSION"), "rules": descriptors}}),
        column_kind: "unicodeCodePoints",
        results: List::of(notes(report).map(move |note| result(&note, &descriptors))),
        invocations: report.findings.map(|_| [invocation(report.coverage())]),
    };
    stream(Log { schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] })
}

fn descriptors(report: &Report) -> Vec<Value> {
    let descriptor = |name: &str, summary: &str, help: &str, level: &str| {
        json!({
            "id": name,
            "shortDescription": {"text": summary},
            "fullDescription": {"text": help.split("\n\n").next()},
            "help": {"text": help, "markdown": help},
            "defaultConfiguration": {"level": level},
        })
    };
    let mut descriptors: Vec<Value> = rules::all()
        .map(|rule| descriptor(rule.name, rule.summary, rule.explanation, rule.severity.word()))
        .collect();
    if report.records.is_some() {
        let help = "The programs that use the field must be recompiled.";
        descriptors.push(descriptor(SIZE_CHANGE, "A field changes", help, "note"));
    }
    descriptors
}

fn result(note: &Note, descriptors: &[Value]) -> Value {
    let others = note.finding.iter().flat_map(|finding| finding.related.iter().chain(&finding.repeats));
    let related: Value =
        others.take(MAX_LOCATIONS - 1).enumerate().map(|(id, place)| related(id, place)).collect();
    let mut result = json!({
        "ruleId": note.rule,
        "ruleIndex": descriptors.iter().position(|descriptor| descriptor["id"] == note.rule),
        "level": note.level(["error", "warning", "note"]),
        "message": message(&note.lines.join("\n")),
        "locations": [location(note.path, note.line, note.column)],
        "relatedLocations": related,
        // GitHub reads only the second.
        "partialFingerprints": {"cblguard/v1": note.fingerprint, "primaryLocationLineHash": note.fingerprint},
    });
    if let Some(fix) = note.finding.and_then(fix) {
        result["fixes"] = json!([fix]);
    }
    result
}

fn location(path: &str, line: usize, column: usize) -> Value {
    let region = json!({"startLine": line, "startColumn": column});
    json!({"physicalLocation": {"artifactLocation": {"uri": uri(path)}, "region": region}})
}

fn related(id: usize, place: &Place) -> Value {
    let mut related = location(&place.path, place.line, character_column(place));
    related["id"] = json!(id);
    if !place.note.is_empty() {
        related["message"] = message(&place.note);
    }
    related
}

/// In a SARIF message, brackets make links and braces make placeholders.
fn message(text: &str) -> Value {
    json!({"text": text.replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}")})
}

fn fix(finding: &Finding) -> Option<Value> {
    let edits: Vec<LineEdit> = finding.edits()?.lines().collect();
    if edits.is_empty() {
        return None;
    }
    let change = |edits: &[LineEdit]| {
        let replacements: Value = edits.iter().map(replacement).collect();
        json!({"artifactLocation": {"uri": uri(edits[0].path)}, "replacements": replacements})
    };
    let changes: Value = edits.chunk_by(|first, next| first.path == next.path).map(change).collect();
    Some(json!({"description": message(&finding.help), "artifactChanges": changes}))
}

fn replacement(edit: &LineEdit) -> Value {
    if edit.lines.is_empty() {
        let with_line_end =
            json!({"startLine": edit.line, "startColumn": 1, "endLine": edit.line + 1, "endColumn": 1});
        return json!({"deletedRegion": with_line_end});
    }
    // A region that names only its line leaves the line end out.
    json!({"deletedRegion": {"startLine": edit.line}, "insertedContent": {"text": edit.lines.join(edit.line_end)}})
}

/// What was checked, and what was not. The latter are no results, since they say nothing against the code.
fn invocation(coverage: &Coverage) -> Invocation<'_> {
    let notification = |place: &Unchecked| {
        json!({
            "level": "warning",
            "message": message(&format!("not checked: {}\nhelp: {}", place.message, place.cause.help)),
            "locations": [location(&place.path, place.line, 1)],
            "associatedRule": {"id": place.check},
        })
    };
    let Coverage { buffers: Tally { checked: buffers, .. }, calls: Tally { checked: calls, .. }, .. } =
        coverage;
    Invocation {
        execution_successful: true,
        tool_execution_notifications: List::of(coverage.unchecked.iter().map(notification)),
        properties: json!({"checked": {"buffers": buffers, "calls": calls}}),
    }
}
