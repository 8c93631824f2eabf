//! Findings for the terminal, in the manner of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use rayon::prelude::*;

use super::escape::printable;
use super::style::{Style, wrap};
use super::summary::by_rule;
use super::{Report, concise, count, repeats};
use crate::rules::{Finding, Place, Severity};

/// Room for a line with its tag, so that what is past column 72 is never trimmed away.
const MIN_SNIPPET_WIDTH: usize = 140;
/// How many warnings of a rule it takes to show what the rule means.
pub const EXAMPLES: usize = 3;
const LINES_AT_ONCE: usize = 4096;

/// Warnings come by rule. Errors come last, so that they are still on the screen when the run ends.
pub fn render(report: &Report, style: Style) -> String {
    let in_full = |findings: &[&Finding]| -> String {
        findings.par_iter().map(|finding| diagnostic(finding, report.width, style) + "\n\n").collect()
    };
    let mut text = String::new();
    for group in by_rule(report.findings()).iter().filter(|group| group.severity == Severity::Warning) {
        let mut wanted = if style.is_in_full { usize::MAX } else { EXAMPLES };
        let (examples, rest): (Vec<&Finding>, Vec<&Finding>) = group.findings.iter().partition(|finding| {
            let is_example = wanted > 0 && !finding.is_abridged;
            wanted -= usize::from(is_example);
            is_example
        });
        text += &in_full(&examples);
        if !rest.is_empty() {
            let more = count(rest.len(), "more warning");
            text += &format!("{more} (`check --rule {}` shows all in full):\n", group.rule.name);
            // A few at a time, so that the text is not held twice.
            for some in rest.chunks(LINES_AT_ONCE) {
                text.par_extend(some.par_iter().map(|finding| concise::line(finding, style)));
            }
            text.push('\n');
        }
    }
    let errors = report.findings().iter().filter(|finding| finding.severity == Severity::Error);
    text + &in_full(&errors.collect::<Vec<_>>())
}

fn diagnostic(finding: &Finding, width: Option<usize>, style: Style) -> String {
    let level = if finding.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let places = || std::iter::once(&finding.place).chain(&finding.related);
    let gutter = places().map(|place| place.line.to_string().len()).max().unwrap_or(1);
    let heading = finding.severity.word().len() + finding.rule.name.len() + "[]: ".len();
    let footer = |text: &str| {
        wrap(&printable(text), width.map(|width| width.saturating_sub(gutter + " = help: ".len())))
    };
    let title = wrap(&printable(&finding.message), width.map(|width| width.saturating_sub(heading)));
    let title = style.paint(title, owo_colors::Style::new().bold());
    let mut group = Group::with_title(level.secondary_title(title).id(finding.rule.name));
    for (position, place) in places().enumerate() {
        group = if place.text.is_empty() {
            group.element(Origin::path(printable(&place.path)).line(place.line))
        } else {
            group.element(snippet(
                place,
                if position == 0 { AnnotationKind::Primary } else { AnnotationKind::Context },
                width,
            ))
        };
    }
    if !finding.detail.is_empty() {
        group = group.element(
            Level::NOTE
                .message(finding.detail.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")),
        );
    }
    group = group.elements(repeats(finding).map(|repeats| Level::NOTE.message(footer(&repeats))));
    let renderer = if style.is_colored { Renderer::styled() } else { Renderer::plain() };
    renderer
        .term_width(MIN_SNIPPET_WIDTH)
        .render(&[group.element(Level::HELP.message(footer(&finding.help)))])
}

fn snippet(
    place: &Place,
    kind: AnnotationKind,
    width: Option<usize>,
) -> Snippet<'static, annotate_snippets::Annotation<'static>> {
    const GUTTER: usize = 9;
    let offset = |end: usize| printable(&place.text[..end]).len();
    let marked = offset(place.marked.start)..offset(place.marked.end);
    // The message has said it all, so a note that would wrap is left out.
    let fits = width.is_none_or(|width| GUTTER + place.marked.end + place.note.len() < width);
    let note = (fits && !place.note.is_empty()).then(|| printable(&place.note));
    let has_room_for_tag = width.is_none_or(|width| GUTTER + place.text.len() <= width);
    let shown = if has_room_for_tag { &place.text } else { &place.text[..place.margin] };
    let text = printable(&place.text[..shown.trim_end().len().max(place.marked.end)]);
    Snippet::source(text)
        .path(printable(&place.path))
        .line_start(place.line)
        .annotation(kind.span(marked).label(note))
}
