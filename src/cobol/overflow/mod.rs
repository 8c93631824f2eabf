//! Tells code that ran past column 72 from the change tags and sequence numbers that belong there.
//!
//! Text past the margin is code only if the line fails to read without it, or reads as something else,
//! and it completes the line.

mod edge;
mod entries;
mod statements;

use self::edge::{Edge, edges};
use super::program::Program;
use super::tokens::{Code, Kind, Problem, ProblemKind, Span, kw};

#[derive(Clone, Debug)]
pub struct Cut {
    /// The code past column 72.
    pub span: Span,
    /// What the cut explains: problems within it are not reported again.
    pub damage: Span,
}

pub fn cuts(program: &Program) -> Vec<Cut> {
    let mut cuts: Vec<Cut> = program.problems.iter().flat_map(|problem| explain(program, problem)).collect();
    if program.code.parts.iter().any(|part| !part.file.spilling_lines.is_empty()) {
        cuts.extend(entries::changed(program));
        cuts.extend(statements::changed(program));
    }
    cuts.sort_by_key(|cut| (cut.span.part, cut.span.start));
    cuts.dedup_by_key(|cut| (cut.span.part, cut.span.start));
    cuts
}

fn explain(program: &Program, problem: &Problem) -> Vec<Cut> {
    let code = &program.code;
    match problem.kind {
        ProblemKind::Unreadable(tokens) if code.kind(tokens.start) == Kind::OpenLiteral => {
            let closes = |edge: &Edge| {
                let quote = code.text(edge.index).chars().find(|character| matches!(character, '\'' | '"'));
                quote.is_some_and(|quote| edge.overflow.contains(quote))
            };
            let edge = Edge::at(code, tokens.start).filter(closes);
            edge.map(|edge| edge.cut(edge.code().len(), problem.span)).into_iter().collect()
        }
        ProblemKind::Unreadable(tokens) if matches!(code.name(tokens.start), kw::EXEC | kw::FD | kw::SD) => {
            let end = if code.name(tokens.start) == kw::EXEC { "END-EXEC" } else { "." };
            let closes = |edge: &Edge| {
                [code.text(edge.index), edge.overflow].concat().to_ascii_uppercase().contains(end)
            };
            edges(code, tokens)
                .iter()
                .filter(|edge| closes(edge))
                .map(|edge| edge.cut(edge.code().len(), problem.span))
                .collect()
        }
        ProblemKind::Unreadable(tokens) => entries::completed(program, tokens),
        ProblemKind::MalformedCopy | ProblemKind::MissingCopybook(_) => {
            complete_copy(code, problem).into_iter().collect()
        }
        ProblemKind::Other => Vec::new(),
    }
}

fn complete_copy(code: &Code, problem: &Problem) -> Option<Cut> {
    let (span, source) = (problem.span, &code.file(problem.span.part).source);
    let line = &source.lines[source.line_at(span.end)];
    let overflow = source.overflow(line);
    let period = overflow.find('.').filter(|_| problem.kind == ProblemKind::MalformedCopy)?;
    Some(Cut {
        span: Span { part: span.part, start: line.margin, end: line.margin + period as u32 + 1 },
        damage: span,
    })
}
