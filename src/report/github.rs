//! Workflow commands, which GitHub Actions shows as annotations.

use super::Report;
use super::escape::{workflow_message, workflow_property};
use super::notes::notes;

pub fn render(report: &Report) -> String {
    let command = |note: super::notes::Note| {
        let (level, file) = (note.level(["error", "warning", "notice"]), workflow_property(note.path));
        format!(
            "::{level} file={file},line={},col={},title={}::{}\n",
            note.line,
            note.column,
            note.rule,
            workflow_message(&note.lines)
        )
    };
    notes(report).map(command).collect()
}
