//! JSON. Keys may be added, but none is renamed or removed.

use serde::Serialize;
use serde_json::{Value, json};

use super::Report;
use super::stream::{List, Stream, pretty, stream};
use crate::convert::Target;
use crate::diff::{Change, Field, Shape};
use crate::rules::{Edits, Finding, LineEdit, Place, Unchecked};
use crate::sql::Ccsid;

const VERSION: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<Target>,
    programs: Vec<&'a str>,
    delivered: &'a [String],
    programs_out_of_sight: bool,
    #[serde(flatten)]
    check: Option<CheckKeys<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<List<'a>>,
}

#[derive(Serialize)]
struct CheckKeys<'a> {
    copybooks: &'a [String],
    findings: List<'a>,
    checked: Value,
    unchecked: List<'a>,
}

pub fn render<'a>(report: &'a Report) -> Stream<'a> {
    let (outcome, coverage) = (report.outcome, report.coverage());
    stream(Document {
        version: VERSION,
        target: report.records.map(|_| report.target),
        programs: report.recompiled(),
        delivered: &outcome.delivered,
        programs_out_of_sight: outcome.may_lack_programs,
        check: report.findings.map(|findings| CheckKeys {
            copybooks: &outcome.copybooks,
            findings: List::of(findings.iter().map(finding)),
            checked: json!({"buffers": coverage.buffers.checked, "calls": coverage.calls.checked}),
            unchecked: List::of(coverage.unchecked.iter().map(unchecked)),
        }),
        changes: report
            .records
            .map(|records| List::of(records.iter().flat_map(|record| &record.changes).map(change))),
    })
}

pub fn layout(fields: &[Field], target: Target) -> String {
    let field = |field: &Field| {
        json!({
            "name": field.name, "level": field.level, "group": field.is_group, "file": field.file, "line": field.line,
            "source": shape(&field.source), "converted": shape(&field.converted), "reason": field.reason,
        })
    };
    pretty(
        &json!({"version": VERSION, "target": target, "fields": fields.iter().map(field).collect::<Value>()}),
    )
}

/// What `convert` did: paths are below its output folder.
pub fn conversion_json(
    target: Target,
    [written, unchanged, removed]: [&[String]; 3],
    errors: &[Finding],
) -> String {
    pretty(&json!({
        "version": VERSION, "target": target, "written": written, "unchanged": unchanged, "removed": removed,
        "findings": errors.iter().map(finding).collect::<Value>(),
    }))
}

fn finding(finding: &Finding) -> Value {
    let place = |place: &Place| json!({"file": *place.path, "line": place.line, "column": place.column, "note": place.note});
    json!({
        "rule": finding.rule.name, "severity": finding.severity.word(),
        "file": *finding.place.path, "line": finding.place.line, "column": finding.place.column,
        "message": finding.message, "help": finding.help, "fingerprint": finding.identity.fingerprint(),
        "related": finding.related.iter().map(place).collect::<Value>(),
        "repeats": finding.repeats.iter().map(place).collect::<Value>(),
        "edits": finding.edits().into_iter().flat_map(Edits::lines).map(edit).collect::<Value>(),
    })
}

fn edit(edit: LineEdit) -> Value {
    json!({"file": edit.path, "line": edit.line, "text": edit.lines.join("\n")})
}

fn unchecked(place: &Unchecked) -> Value {
    json!({"check": place.check, "file": place.path, "line": place.line, "cause": place.message, "help": place.cause.help})
}

fn change(change: &Change) -> Value {
    let side = |field: &Field| json!({"name": field.name, "source": shape(&field.source), "converted": shape(&field.converted)});
    let field = change.field();
    json!({
        "kind": change.kind.word(), "name": field.name, "group": field.is_group, "file": field.file, "line": field.line,
        "old": change.old.as_ref().map(side), "new": change.new.as_ref().map(side), "programs": change.programs.iter().map(|path| &**path).collect::<Value>(),
        "describes": field.describes, "moved": change.is_moved(), "growth": change.growth,
    })
}

fn shape(shape: &Shape) -> Value {
    let mut value = json!({
        "picture": shape.picture, "offset": shape.offset, "size": shape.size, "occurs": shape.occurs,
        "redefines": shape.redefines,
    });
    match shape.ccsid {
        Some(Ccsid::Number(number)) => value["ccsid"] = number.into(),
        Some(other) => value["ccsid"] = other.to_string().into(),
        None => {}
    }
    value
}
