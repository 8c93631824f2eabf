//! SARIF 2.1.0.

use serde_json::{Value, json};

use super::Report;
use super::escape::uri;
use super::json::pretty;
use super::notes::{Note, SIZE_CHANGE, notes};
use crate::rules;

pub fn render(report: &Report) -> String {
    let descriptor = |name: &str, summary: &str, help: &str, level: &str| {
        json!({
            "id": name,
            "shortDescription": {"text": summary},
            "fullDescription": {"text": help.split("\n\n").next()},
            "help": {"text": help, "markdown": help},
            "defaultConfiguration": {"level": level},
        })
    };
    let size_change = report.records.map(|_| {
        descriptor(
            SIZE_CHANGE,
            "A field changes",
            "The programs that use the field must be recompiled.",
            "note",
        )
    });
    let descriptors: Vec<Value> = rules::all()
        .map(|rule| descriptor(rule.name, rule.summary, rule.explanation, rule.severity.word()))
        .chain(size_change)
        .collect();
    let result = |note: Note| {
        let others = note
            .finding
            .iter()
            .flat_map(|finding| finding.related.iter().chain(&finding.repeats))
            .enumerate();
        let related = others.map(|(id, place)| json!({"id": id, "physicalLocation": location(&place.path, place.line, place.column)}));
        json!({
            "ruleId": note.rule,
            "ruleIndex": descriptors.iter().position(|descriptor| descriptor["id"] == note.rule),
            "level": note.level(["error", "warning", "note"]),
            "message": {"text": plain_text(&note.lines.join("\n"))},
            "locations": [{"physicalLocation": location(note.path, note.line, note.column)}],
            "relatedLocations": related.collect::<Value>(),
            "partialFingerprints": {"cblguard/v1": note.fingerprint},
        })
    };
    pretty(&json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "cblguard", "version": env!("CARGO_PKG_VERSION"), "rules": descriptors}},
            "results": notes(report).map(result).collect::<Value>(),
        }],
    }))
}

fn location(path: &str, line: usize, column: usize) -> Value {
    json!({"artifactLocation": {"uri": uri(path)}, "region": {"startLine": line, "startColumn": column}})
}

/// In a SARIF message, brackets make links and braces make placeholders.
fn plain_text(text: &str) -> String {
    text.replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}")
}
