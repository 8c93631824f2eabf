//! Workflow commands, which GitHub Actions shows as annotations.

use super::Report;
use super::coverage::{Gap, gaps, line};
use super::escape::{workflow_message, workflow_property};
use super::notes::{Note, notes};

const LEVELS: [&str; 3] = ["error", "warning", "notice"];
/// GitHub shows the first so many annotations of each level in a step, and drops the rest without a word.
const SHOWN: usize = 10;
/// How many places of one cause the notice names.
const EXAMPLES: usize = 3;

/// The notices about the whole run come first, where size changes cannot crowd them out.
pub fn render(report: &Report) -> String {
    let (levels, mut text): (Vec<&str>, String) =
        notes(report).map(|note| (note.level(LEVELS), annotation(&note))).unzip();
    let mut notices = not_checked(&gaps(report.coverage()));
    notices += &not_shown(&levels, usize::from(!notices.is_empty()));
    text.insert_str(0, &notices);
    text
}

fn annotation(note: &Note) -> String {
    let (level, file, message) =
        (note.level(LEVELS), workflow_property(note.path), workflow_message(&note.lines));
    format!("::{level} file={file},line={},col={},title={}::{message}\n", note.line, note.column, note.rule)
}

fn notice(title: &str, lines: &[String]) -> String {
    format!("::notice title={title}::{}\n", workflow_message(lines))
}

fn not_checked(gaps: &[Gap]) -> String {
    let mut lines = Vec::new();
    for gap in gaps {
        lines.push(format!("not checked: {}", gap.words()));
        lines.extend(gap.places.iter().take(EXAMPLES).map(|place| format!("  {}", line(place))));
        if gap.places.len() > EXAMPLES {
            lines.push(format!("  and {} more (--show-unchecked lists them)", gap.places.len() - EXAMPLES));
        }
        lines.push(format!("  help: {}", gap.cause.help));
    }
    if lines.is_empty() { String::new() } else { notice("not checked", &lines) }
}

/// `notices` have been written already.
fn not_shown(levels: &[&str], notices: usize) -> String {
    let [errors, warnings, changes] = LEVELS.map(|level| levels.iter().filter(|&&own| own == level).count());
    if errors <= SHOWN && warnings <= SHOWN && changes + notices <= SHOWN {
        return String::new();
    }
    // This notice takes a place too.
    let kinds = [
        (errors, SHOWN, "errors"),
        (warnings, SHOWN, "warnings"),
        (changes, SHOWN - notices - 1, "size changes"),
    ];
    let cut = kinds.iter().filter(|(number, room, _)| number > room);
    let shares: Vec<String> = cut.map(|(number, room, noun)| format!("{room} of {number} {noun}")).collect();
    notice(
        "not shown",
        &[format!("GitHub shows only {}; this step's log has them all", shares.join(" and "))],
    )
}
