//! A changed record as rows: shared by the terminal, Markdown and HTML.

use super::count;
use crate::diff::{Change, ChangeKind, Field, RecordChanges, Shape};

#[derive(Debug, Default)]
pub struct Row {
    /// `+`, `-`, `~`, `=` for a group's total, or a blank for a remark, which has only a note.
    pub mark: char,
    pub name: String,
    pub picture: String,
    pub source: String,
    pub converted: String,
    pub delta: String,
    pub note: String,
}

impl Row {
    pub fn cells(&self) -> [String; 7] {
        [
            &self.mark.to_string(),
            &self.name,
            &self.picture,
            &self.source,
            &self.converted,
            &self.delta,
            &self.note,
        ]
        .map(String::clone)
    }
}

/// A record that comes or goes with more fields than this is shown as one row.
const MAX_WHOLE_FIELDS: usize = 12;

/// Fields in order, each group's total after its fields, and runs of shifted fields as one remark.
pub fn rows(record: &RecordChanges) -> Vec<Row> {
    let changes = &record.changes;
    if let [root, fields @ ..] = &changes[..]
        && matches!(root.kind, ChangeKind::Added | ChangeKind::Removed)
        && root.field().name == record.record
        && fields.len() > MAX_WHOLE_FIELDS
    {
        return vec![Row { note: count(fields.len(), "field"), ..row(root) }];
    }
    let mut rows = Vec::new();
    let mut open_groups: Vec<&Change> = Vec::new();
    let is_shift_like = |left: &Change, right: &Change| {
        [left, right].iter().all(|change| change.kind == ChangeKind::Shifted) && shift(left) == shift(right)
    };
    for run in changes.chunk_by(is_shift_like) {
        let first = &run[0];
        let is_outside =
            |group: &mut &Change| !first.field().name.starts_with(&format!("{}.", group.field().name));
        rows.extend(std::iter::from_fn(|| open_groups.pop_if(is_outside)).map(row));
        match first.kind {
            ChangeKind::Shifted => rows.push(shift_row(run)),
            _ if first.is_consequence => open_groups.push(first),
            _ => rows.push(row(first)),
        }
    }
    rows.extend(open_groups.into_iter().rev().map(row));
    rows
}

fn shift(change: &Change) -> [Option<i64>; 2] {
    let difference = |shape: fn(&Field) -> &Shape| {
        Some(i64::from(shape(change.new.as_ref()?).offset?) - i64::from(shape(change.old.as_ref()?).offset?))
    };
    [difference(|field| &field.source), difference(|field| &field.converted)]
}

fn shift_row(run: &[Change]) -> Row {
    let fields = run.iter().filter(|change| !change.field().is_group).count().max(1);
    let subject =
        if fields == 1 { "1 later field shifts".into() } else { format!("{fields} later fields shift") };
    let note = match shift(&run[0]) {
        [Some(source), Some(converted)] => {
            format!("{subject} by {source:+} ({} {converted:+})", run[0].target)
        }
        _ => format!("{subject} by an unknown amount"),
    };
    Row { mark: ' ', note, ..Row::default() }
}

pub fn row(change: &Change) -> Row {
    let both = |describe: &dyn Fn(&Field) -> String, arrow: &str| match (
        change.old.as_ref().map(describe),
        change.new.as_ref().map(describe),
    ) {
        (Some(old), Some(new)) if old != new && !old.is_empty() && !new.is_empty() => [old, new].join(arrow),
        (old, new) => new.filter(|new| !new.is_empty()).or(old).unwrap_or_default(),
    };
    let total = |side: &Option<Field>| {
        side.as_ref().map_or(Some(0), |field| field.converted.total().map(|total| total as i64))
    };
    let field = change.field();
    let is_kept = field.is_kept || change.old.as_ref().is_some_and(|old| old.is_kept);
    let reason = (is_kept && change.new.is_some()).then(|| field.reason.clone());
    let ccsid = both(&|field| field.converted.ccsid.map_or("-".into(), |ccsid| ccsid.to_string()), " → ");
    let source_ccsid = both(&|field| field.source.ccsid.map_or("-".into(), |ccsid| ccsid.to_string()), " → ");
    let ccsid = [ccsid, source_ccsid]
        .into_iter()
        .find(|ccsid| ccsid.contains('→'))
        .map(|ccsid| format!("CCSID {ccsid}"));
    Row {
        mark: match change.kind {
            ChangeKind::Added => '+',
            ChangeKind::Removed => '-',
            _ if change.is_consequence => '=',
            _ => '~',
        },
        name: if change.kind == ChangeKind::Renamed { both(&Field::label, "→") } else { field.label() },
        picture: both(&|field| declaration(field, &field.source), "→"),
        source: both(&|field| bytes(field.source.total()), " → "),
        converted: both(&|field| bytes(field.converted.total()), " → "),
        delta: total(&change.new)
            .zip(total(&change.old))
            .filter(|(new, old)| new != old)
            .map_or(String::new(), |(new, old)| format!("{:+}", new - old)),
        note: reason.into_iter().chain(ccsid).collect::<Vec<_>>().join("; "),
    }
}

/// Such as `S9(5) COMP-3 ×12`.
pub fn declaration(field: &Field, shape: &Shape) -> String {
    let usage = (!field.usage.is_empty() && !field.is_group).then(|| field.usage.to_owned());
    let parts =
        shape.picture.clone().into_iter().chain(usage).chain(shape.occurs.map(|count| format!("×{count}")));
    parts.collect::<Vec<_>>().join(" ")
}

pub fn bytes(number: Option<impl ToString>) -> String {
    number.map_or("?".into(), |number| number.to_string())
}

/// One line about a change, for formats that annotate lines.
pub fn sentence(change: &Change) -> String {
    let row = row(change);
    let note = if row.note.is_empty() { row.note } else { format!(" ({})", row.note) };
    let declared = [change.field().name.clone(), change.kind.word().into(), row.picture].join(" ");
    format!("{}: {} bytes, {} {}{note}", declared.trim_end(), row.source, change.target, row.converted)
}

/// Pads each column to its widest cell. A row with one cell spans the table.
pub fn align(rows: &[Vec<String>], right_aligned: &[usize]) -> Vec<String> {
    let width = |cell: &String| textwrap::core::display_width(cell);
    let widest = |column: usize| {
        rows.iter()
            .filter(|row| row.len() > 1)
            .filter_map(|row| row.get(column))
            .map(width)
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(widest).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .enumerate()
            .filter(|(_, (_, column))| **column > 0 || row.len() == 1)
            .map(|(index, (cell, column))| {
                let padding = " ".repeat(column.saturating_sub(width(cell)));
                if right_aligned.contains(&index) { padding + cell } else { cell.clone() + &padding }
            });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
