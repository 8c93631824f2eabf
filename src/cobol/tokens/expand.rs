//! Puts each copybook's tokens in the place of its COPY statement.

use std::sync::Arc;

use super::code::{Code, Part, Problem, ProblemKind, Span};
use super::copy::CopyStatement;
use super::lexer::MAX_TOKENS;
use super::selection::{Choice, Selection, Selector};
use super::settled::Settled;
use super::{Defines, File, Kind, Name, Token, kw};

const MAX_DEPTH: usize = 64;
const MAX_COPIES: usize = 65_000;

/// What the build supplies: copybooks and constants.
pub trait Library {
    fn find(&self, copy: &CopyStatement, includer: &File) -> Option<Arc<File>>;

    fn defines(&self) -> &Defines {
        Defines::NONE
    }

    /// Whether some includer of `copybook` has a FILE STATUS in the item `name`, whose entry starts at `offset`.
    fn is_file_status(&self, _copybook: &File, _name: Name, _offset: u32) -> bool {
        false
    }
}

/// A program with the members of all its branches in place.
pub struct Expansion<'a> {
    code: Code,
    problems: Vec<Problem>,
    defines: &'a Defines,
}

impl<'a> Expansion<'a> {
    pub fn of(root: Arc<File>, library: &'a dyn Library) -> Expansion<'a> {
        let is_debugging_mode = |pair: &[Token]| (pair[0].name, pair[1].name) == (kw::DEBUGGING, kw::MODE);
        let debugging = root.tokens.windows(2).take(2000).any(is_debugging_mode);
        let mut expander =
            Expander { code: Code::default(), problems: Vec::new(), library, debugging, copies: 0 };
        expander
            .code
            .tokens
            .reserve((root.tokens.len() + root.copies.len().min(100) * 2000).next_power_of_two());
        expander.include(root, None);
        if expander.is_full() {
            abandon(&mut expander.code, &mut expander.problems);
            expander.code.parts.truncate(1);
        }
        Expansion { code: expander.code, problems: expander.problems, defines: library.defines() }
    }

    pub fn has_directives(&self) -> bool {
        self.code.parts.iter().any(|part| !part.file.directives.is_empty())
    }

    pub fn token_count(&self) -> usize {
        self.code.tokens.len()
    }

    pub fn span(&self, position: u32) -> Span {
        Span::of(&self.code[position])
    }

    /// The only build of a program without directives.
    pub fn into_selection(self) -> Selection {
        let settled = Settled::new(self.defines);
        replaced(Selection { code: self.code, problems: self.problems, settled, ..Selection::default() })
    }

    /// The build that makes `choices`, and otherwise takes the first branch that it can.
    pub fn select(&self, choices: &[Choice]) -> Selection {
        let mut selection = Selector::select(&self.code, Settled::new(self.defines), choices);
        let code = &selection.code;
        let met = self.problems.iter().filter(|problem| code.compiles(code.stretch(problem.span)));
        selection.problems.extend(met.cloned());
        replaced(selection)
    }
}

fn replaced(mut selection: Selection) -> Selection {
    let Selection { code, problems, .. } = &mut selection;
    if code.parts.iter().any(|part| part.file.has_replace) {
        code.apply_replace_statements(problems);
        if is_too_long(code) {
            abandon(code, problems);
        }
    }
    selection
}

fn is_too_long(code: &Code) -> bool {
    code.tokens.len().max(code.replacements.len()) > MAX_TOKENS
}

/// Half a program would only cause further errors.
fn abandon(code: &mut Code, problems: &mut Vec<Problem>) {
    let first_copy = code.parts.get(1).and_then(|part| part.copied_at);
    let span = first_copy.unwrap_or(Span { part: 0, start: 0, end: 0 });
    let message =
        format!("the program expands to more than {MAX_TOKENS} tokens or {MAX_COPIES} COPY statements");
    *problems = vec![Problem { kind: ProblemKind::Other, span, message }];
    code.tokens = Vec::new();
}

struct Expander<'a> {
    code: Code,
    problems: Vec<Problem>,
    library: &'a dyn Library,
    /// Debugging lines are code.
    debugging: bool,
    copies: usize,
}

impl Expander<'_> {
    fn is_full(&self) -> bool {
        is_too_long(&self.code) || self.copies > MAX_COPIES
    }

    fn include(&mut self, file: Arc<File>, copied_at: Option<Span>) {
        let part = self.code.parts.len() as u16;
        self.code.parts.push(Part { file: file.clone(), copied_at });
        let (mut done, mut directives) = (0, file.directives.iter().enumerate().peekable());
        let mut append_up_to = |expander: &mut Self, mut done: usize, end: usize| {
            while let Some((index, directive)) = directives.next_if(|(_, next)| next.position <= end) {
                // One that stands within a COPY statement follows the member.
                let position = directive.position.max(done);
                expander.append(&file, done..position, part);
                expander.code.tokens.push(Token::marker(directive.range.clone(), index).in_part(part));
                done = position;
            }
            expander.append(&file, done..end, part);
        };
        for statement in &file.copies {
            append_up_to(self, done, statement.tokens.start);
            done = statement.tokens.end;
            self.copies += 1;
            if self.is_full() {
                return;
            }
            if self.debugging || !file.tokens[statement.tokens.start].has(Token::DEBUG) {
                self.copy(&file, statement, part);
            }
        }
        append_up_to(self, done, file.tokens.len());
    }

    fn append(&mut self, file: &File, range: std::ops::Range<usize>, part: u16) {
        let (tokens, first) = (&file.tokens[range], self.code.tokens.len());
        if file.has_debug_lines && !self.debugging {
            self.code.tokens.extend(tokens.iter().filter(|token| !token.has(Token::DEBUG)));
        } else {
            self.code.tokens.extend_from_slice(tokens);
        }
        if part > 0 {
            self.code.tokens[first..].iter_mut().for_each(|token| token.part = part);
        }
    }

    fn copy(&mut self, includer: &File, statement: &CopyStatement, part: u16) {
        let tokens = &includer.tokens[statement.tokens.clone()];
        let span = Span { part, start: tokens[0].start, end: tokens[tokens.len() - 1].end };
        let first = self.code.tokens.len();
        match self.member(includer, statement, span) {
            Ok(member) => {
                self.include(member.clone(), Some(span));
                if let Some((range, cause)) = &member.fault {
                    let line = member.source.line_at(range.start) + 1;
                    let message =
                        format!("copybook {} is faulty ({}:{line}): {cause}", statement.member, member.path);
                    self.problems.push(Problem { kind: ProblemKind::Other, span, message });
                }
                if !member.is_unreadable {
                    if !statement.rules.is_empty() {
                        let rules: Vec<_> = statement.rules.iter().map(|rule| rule.in_part(part)).collect();
                        let copied = self.code.tokens.split_off(first);
                        self.code.append_replaced(&copied, &rules);
                    }
                    return;
                }
            }
            Err((kind, message)) => self.problems.push(Problem { kind, span, message }),
        }
        let gap =
            Token::new(Kind::Gap, Name::of(&statement.member), span.start as usize..span.end as usize, 0);
        self.code.tokens.push(gap.in_part(part));
    }

    fn member(
        &self,
        includer: &File,
        statement: &CopyStatement,
        span: Span,
    ) -> Result<Arc<File>, (ProblemKind, String)> {
        let name = &statement.member;
        if let Some(fault) = statement.fault {
            return Err((ProblemKind::MalformedCopy, fault.into()));
        }
        let Some(member) = self.library.find(statement, includer) else {
            return Err((
                ProblemKind::MissingCopybook(name.clone()),
                format!("copybook {name} is not found"),
            ));
        };
        let open = || std::iter::once(span).chain(self.code.copy_chain(span.part));
        if open().any(|copy| self.code.file(copy.part).path == member.path) {
            return Err((
                ProblemKind::Other,
                format!("COPY {name} is circular: {} is already being copied", member.path),
            ));
        }
        if open().count() > MAX_DEPTH {
            return Err((ProblemKind::Other, format!("COPY {name} is nested more than {MAX_DEPTH} deep")));
        }
        let source = &includer.source;
        let inherits_format = source.is_variable(&source.lines[source.line_at(span.start)]);
        Ok(if inherits_format && !member.is_unreadable { member.in_variable_format() } else { member })
    }
}
