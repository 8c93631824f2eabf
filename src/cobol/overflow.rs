//! Tells code that ran past column 72 from the change tags and sequence numbers that belong there.
//!
//! Text past the margin is code only if the line fails to read without it, or reads as something else,
//! and it completes the line.

use std::sync::Arc;

use super::data::read_entry;
use super::procedure::{Statement, TermKind};
use super::program::Program;
use super::text::{Line, Source};
use super::tokens::{
    Code, File, Kind, Name, Problem, ProblemKind, Span, Token, Tokens, is_reserved, is_verb, kw,
};

/// Tags and sequence numbers take columns 73-80.
const TAG_WIDTH: usize = 8;

#[derive(Clone, Debug)]
pub struct Cut {
    /// The code past column 72.
    pub span: Span,
    /// What the cut explains: problems within it are not reported again.
    pub damage: Span,
}

pub fn cuts(program: &Program) -> Vec<Cut> {
    let mut cuts: Vec<Cut> = program.problems.iter().flat_map(|problem| explain(program, problem)).collect();
    let spills = |part: &super::tokens::Part| !part.file.spilling_lines.is_empty();
    if program.code.parts.iter().any(spills) {
        cuts.extend(changed_entries(program));
        cuts.extend(changed_statements(program));
    }
    cuts.sort_by_key(|cut| (cut.span.part, cut.span.start));
    cuts.dedup_by_key(|cut| (cut.span.part, cut.span.start));
    cuts
}

/// The last token of a line that has text past the margin.
#[derive(Clone, Copy)]
struct Edge<'a> {
    index: u32,
    token: &'a Token,
    source: &'a Source,
    line: usize,
    overflow: &'a str,
}

impl<'a> Edge<'a> {
    fn at(code: &'a Code, index: u32) -> Option<Edge<'a>> {
        let token = &code[index];
        let source = &code.file(token.part).source;
        let line = source.line_at(token.end);
        let Line { margin, .. } = source.lines[line];
        let overflow = source.overflow(&source.lines[line]);
        let is_last = token.end <= margin && source.slice(token.end..margin).chars().all(Source::is_blank);
        (is_last && !overflow.is_empty() && !token.is_replaced()).then_some(Edge {
            index,
            token,
            source,
            line,
            overflow,
        })
    }

    fn margin(&self) -> u32 {
        self.source.lines[self.line].margin
    }

    /// The overflow goes on from the token with no blank between.
    fn touches(&self) -> bool {
        self.token.end == self.margin() && !self.overflow.starts_with(Source::is_blank)
    }

    /// The lengths of overflow that could be code, shortest first: a tag may have been pushed along.
    fn extents(&self) -> impl Iterator<Item = usize> + use<'a> {
        let text = self.overflow;
        let ends = text.char_indices().filter_map(move |(offset, character)| {
            let end = offset + character.len_utf8();
            let ends_word =
                text[end..].chars().next().is_none_or(Source::is_blank) && !Source::is_blank(character);
            (ends_word || (character == '.' && text[end..].starts_with(char::is_alphabetic))).then_some(end)
        });
        ends.take(40)
    }

    fn first_word(&self) -> &'a str {
        let is_in_word =
            |character: char| character.is_alphanumeric() || character == '-' || character == '_';
        let text = self.overflow.trim_start();
        &text[..text.find(|character| !is_in_word(character)).unwrap_or(text.len())]
    }

    /// Up to the period, or else without a last word that stands apart like a tag.
    fn code_length(&self) -> usize {
        let period = self.extents().find(|&end| self.overflow[..end].ends_with('.'));
        period
            .or_else(|| {
                self.overflow
                    .rfind("  ")
                    .map(|gap| self.overflow[..gap].trim_end().len())
                    .filter(|&end| end > 0)
            })
            .unwrap_or(self.overflow.len())
    }

    /// Digits that go on from a number, unless they are as long as a sequence number or a neighbour has the like.
    fn extends_number(&self) -> bool {
        let digits = self.first_word();
        let nearby = self.line.saturating_sub(3)..self.source.lines.len().min(self.line + 4);
        let is_numbered = |line: usize| {
            let overflow = self.source.overflow(&self.source.lines[line]);
            line != self.line
                && overflow.len() == self.overflow.len()
                && overflow.bytes().all(|byte| byte.is_ascii_digit())
        };
        self.touches()
            && self.token.kind == Kind::Number
            && (1..=3).contains(&digits.len())
            && digits.bytes().all(|byte| byte.is_ascii_digit())
            && !nearby.into_iter().any(is_numbered)
    }

    fn cut(&self, length: usize, damage: Span) -> Cut {
        let start = self.margin();
        Cut { span: Span { part: self.token.part, start, end: start + length as u32 }, damage }
    }
}

fn edges(code: &Code, tokens: Tokens) -> Vec<Edge<'_>> {
    tokens.indices().filter_map(|index| Edge::at(code, index)).collect()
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
            edge.map(|edge| edge.cut(edge.code_length(), problem.span)).into_iter().collect()
        }
        ProblemKind::Unreadable(tokens) if code.name(tokens.start) == kw::EXEC => {
            let closes = |edge: &Edge| {
                [code.text(edge.index), edge.overflow].concat().to_ascii_uppercase().contains("END-EXEC")
            };
            edges(code, tokens)
                .iter()
                .filter(|edge| closes(edge))
                .map(|edge| edge.cut(edge.code_length(), problem.span))
                .collect()
        }
        ProblemKind::Unreadable(tokens) => complete_entry(program, tokens),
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

/// The overflow that makes an unreadable entry readable: of one line, or else of all its lines.
fn complete_entry(program: &Program, entry: Tokens) -> Vec<Cut> {
    const MAX_EDGES: usize = 20;
    let mut edges = edges(&program.code, entry);
    edges.retain(|edge| edge.token.kind != Kind::Period || edge.touches());
    edges.truncate(MAX_EDGES);
    let singly = edges.iter().flat_map(|edge| edge.extents().map(|length| vec![(*edge, length)]));
    let together = edges.iter().map(|edge| (*edge, edge.code_length())).collect();
    // The fault may be anywhere in the entry, and a lost period takes in the next one too.
    let damage = program.code.span(entry);
    let mut attempts = singly.chain([together]).filter(|additions| !additions.is_empty());
    let additions = attempts.find(|additions| reads_with(program, entry, additions));
    additions.into_iter().flatten().map(|(edge, length)| edge.cut(length, damage)).collect()
}

/// Whether an entry reads without a fault once the given lengths of overflow are added to it.
fn reads_with(program: &Program, entry: Tokens, additions: &[(Edge, usize)]) -> bool {
    const MAX_TOKENS: u32 = 2000;
    let mut text = String::new();
    for index in entry.indices().take(MAX_TOKENS as usize) {
        text.push_str(if program.code[index].is_glued() { "" } else { " " });
        text.push_str(program.code.text(index));
        if let Some((edge, length)) = additions.iter().find(|(edge, _)| edge.index == index) {
            text.push_str(if edge.token.end == edge.margin() { "" } else { " " });
            text.push_str(&edge.overflow[..*length]);
        }
    }
    let code = Code::of(Arc::new(File::new(String::new(), Source::unbounded(text))));
    code.end() > 0 && read_entry(&code, 0, &program.dialect).1.is_none()
}

/// The edges within `runs` on lines whose overflow is not plainly a tag.
fn spilling_edges(
    code: &Code,
    runs: impl Iterator<Item = Tokens>,
) -> impl Iterator<Item = (Tokens, Edge<'_>)> {
    runs.filter(|run| !run.is_empty()).flat_map(move |run| {
        let span = code.span(run);
        let file = code.file(span.part);
        let first = file.spilling_lines.partition_point(|&line| file.source.lines[line].margin < span.start);
        let spills =
            file.spilling_lines.get(first).is_some_and(|&line| file.source.lines[line].start < span.end);
        let found = if spills { edges(code, run) } else { Vec::new() };
        found
            .into_iter()
            .filter(move |edge| file.spilling_lines.binary_search(&edge.line).is_ok())
            .map(move |edge| (run, edge))
    })
}

/// Entries that read without their overflow, but as something else.
fn changed_entries(program: &Program) -> Vec<Cut> {
    let code = &program.code;
    let items = program.items.iter().filter(|item| !item.is_unknown).map(|item| item.tokens);
    let entries = items.chain(program.conditions.iter().map(|condition| condition.tokens));
    let changes = |(entry, edge): &(Tokens, Edge)| {
        let word = edge.first_word().to_ascii_uppercase();
        let joined = Name::of(&[code.text(edge.index), &word].concat());
        let in_picture = (entry.start..edge.index)
            .rev()
            .find(|&index| !code[index + 1].is_glued())
            .is_some_and(|before| matches!(code.name(before), kw::PIC | kw::PICTURE));
        let differs = match edge.token.kind {
            // The decimal point of a picture or a number, taken for a period.
            Kind::Period => {
                edge.touches()
                    && edge.overflow.ends_with('.')
                    && edge.overflow.starts_with(|first: char| first.is_ascii_digit())
            }
            _ if edge.extends_number() => true,
            _ if in_picture && edge.touches() => {
                edge.overflow.starts_with('(') || word.starts_with("V9") || word == "X" || word == "XX"
            }
            Kind::Word if edge.touches() && !word.is_empty() => {
                (is_reserved(joined) && word != "S")
                    || (word.starts_with('-') && !is_reserved(edge.token.name))
            }
            _ => word.starts_with("COMP-"),
        };
        differs && reads_with(program, *entry, &[(*edge, edge.code_length())])
    };
    spilling_edges(code, entries)
        .filter(changes)
        .map(|(entry, edge)| edge.cut(edge.code_length(), code.span(entry)))
        .collect()
}

fn changed_statements(program: &Program) -> Vec<Cut> {
    let statements = program.statements();
    let mut cuts = Vec::new();
    for (position, statement) in
        statements.iter().enumerate().filter(|(_, statement)| statement.verb != kw::EXEC)
    {
        for (_, edge) in spilling_edges(&program.code, [statement.tokens].into_iter()) {
            let reading = Reading { program, statement, edge };
            if reading.cuts_word() || reading.cuts_operand() || reading.loses_period(&statements[..=position])
            {
                cuts.push(edge.cut(edge.code_length(), Span::of(edge.token)));
            }
        }
    }
    cuts
}

struct Reading<'a> {
    program: &'a Program,
    statement: &'a Statement,
    edge: Edge<'a>,
}

impl Reading<'_> {
    fn is_users_own(&self, name: Name) -> bool {
        self.program.names().knows(name) || self.program.procedure().labels.contains(&name)
    }

    fn cuts_word(&self) -> bool {
        let Edge { token, index, .. } = self.edge;
        let rest = self.edge.first_word();
        let joined = Name::of(&[self.program.code.text(index), rest].concat());
        let is_cut = self.edge.touches() && token.is_word_or_number() && !rest.is_empty();
        // SPACE and SPACES mean the same.
        let is_plural = kw::is_figurative(token.name) && kw::is_figurative(joined);
        let is_known = is_reserved(token.name) || self.is_users_own(token.name) || token.kind == Kind::Number;
        let is_unseen_name = !is_known && self.edge.overflow[rest.len()..].starts_with('.');
        self.edge.extends_number()
            || (is_cut && !is_plural && (is_reserved(joined) || self.is_users_own(joined) || is_unseen_name))
    }

    /// The overflow is made of the program's own words, and the statement needs them or they are no tag.
    fn cuts_operand(&self) -> bool {
        let code = &self.program.code;
        let text = &self.edge.overflow[..self.edge.code_length()];
        let added = File::new(String::new(), Source::unbounded(text.into())).tokens;
        let is_operand = |token: &Token| token.kind == Kind::Literal || self.is_users_own(token.name);
        let is_known = |token: &Token| {
            token.kind != Kind::OpenLiteral
                && (token.kind != Kind::Word || is_reserved(token.name) || is_operand(token))
        };
        let Some(first) = added.first().filter(|_| added.iter().all(is_known)) else { return false };
        let unclosed = |tokens: &[Token]| {
            let count = |name| tokens.iter().filter(|token| token.name == name).count() as isize;
            count(kw::OPEN_PAREN) - count(kw::CLOSE_PAREN)
        };
        let open = unclosed(&code[self.statement.tokens]);
        let last_term =
            self.program.terms(self.statement).iter().find(|term| term.tokens.end == self.edge.index + 1);
        let is_incomplete = match (first.name, last_term.map(|term| term.kind)) {
            (kw::OPEN_PAREN, Some(TermKind::Data(reference) | TermKind::Condition(reference))) => {
                self.program.is_in_table(reference.item) || text.contains(':')
            }
            (kw::OF | kw::IN, Some(TermKind::Ambiguous)) => true,
            _ if open != 0 => open + unclosed(&added) == 0,
            _ => self.is_dangling() && (first.kind != Kind::Number || text.trim().len() < 6),
        };
        let is_no_tag = text.trim().len() > TAG_WIDTH || text.ends_with('.') || first.kind == Kind::Literal;
        is_incomplete || (is_no_tag && added.iter().any(is_operand) && !matches!(first.name, kw::OF | kw::IN))
    }

    /// The line ends in a word that needs an operand, and none follows.
    fn is_dangling(&self) -> bool {
        let (code, next) = (&self.program.code, self.edge.index + 1);
        let needs_operand = matches!(
            self.edge.token.name,
            kw::TO
                | kw::OF
                | kw::IN
                | kw::FROM
                | kw::BY
                | kw::INTO
                | kw::USING
                | kw::GIVING
                | kw::THRU
                | kw::THROUGH
                | kw::UNTIL
                | kw::AND
                | kw::OR
                | kw::EQUALS_SIGN
                | kw::LESS_SIGN
                | kw::GREATER_SIGN
                | kw::PLUS
                | kw::MINUS
                | kw::STAR
                | kw::MOVE
                | kw::DISPLAY
                | kw::CALL
                | kw::IF
        );
        let is_unfinished_move = self.statement.verb == kw::MOVE
            && !code[self.statement.tokens].iter().any(|token| token.name == kw::TO);
        let has_no_operand =
            code.kind(next) == Kind::Period || is_verb(code.name(next)) || self.is_before_header();
        (needs_operand && (has_no_operand || code.name(next) == kw::TO)) || is_unfinished_move
    }

    fn is_before_header(&self) -> bool {
        let (code, next) = (&self.program.code, self.edge.index + 1);
        if next >= self.program.units[usize::from(self.statement.unit)].procedure.end {
            return self.program.root().is_program();
        }
        let token = &code[next];
        token.is_word_or_number()
            && !is_reserved(token.name)
            && (code.kind(next + 1) == Kind::Period || code.name(next + 1) == kw::SECTION)
            && code.file(token.part).source.column_at(token.start) < 12
    }

    /// A lost period matters before a header, and where it would have closed a condition.
    fn loses_period(&self, so_far: &[Statement]) -> bool {
        if !self.edge.overflow.trim_start().starts_with('.') || self.edge.overflow.contains("..") {
            return false;
        }
        let earlier = so_far.iter().rev().skip(1).take_while(|statement| !statement.ends_sentence);
        let depth = earlier.chain([self.statement]).map(|statement| match statement.verb {
            kw::IF | kw::EVALUATE | kw::SEARCH => 1,
            kw::END_IF | kw::END_EVALUATE | kw::END_SEARCH => -1,
            _ => self
                .program
                .terms(statement)
                .iter()
                .any(|term| matches!(term.keyword(), kw::END | kw::INVALID))
                .into(),
        });
        self.is_before_header()
            || (depth.sum::<i32>() > 0 && is_verb(self.program.code.name(self.edge.index + 1)))
    }
}
