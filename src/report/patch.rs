//! A text diff for the terminal.

use owo_colors::OwoColorize;

use super::escape::printable;
use crate::diff::{TextDiff, TextLine};

pub fn patch(diff: &TextDiff) -> String {
    let side = |prefix: &str, path: &Option<String>| {
        path.as_ref().map_or("/dev/null".into(), |path| format!("{prefix}/{}", printable(path)))
    };
    let mut text = format!(
        "{}\n{}\n",
        format!("--- {}", side("a", &diff.old_path)).bold(),
        format!("+++ {}", side("b", &diff.new_path)).bold()
    );
    for line in &diff.lines {
        text += &match line {
            TextLine::Header(header) => header.cyan().to_string(),
            TextLine::Context(line) => format!(" {}", printable(line)),
            TextLine::Added(line) => format!("+{}", printable(line)).green().to_string(),
            TextLine::Removed(line) => format!("-{}", printable(line)).red().to_string(),
        };
        text.push('\n');
    }
    text
}
