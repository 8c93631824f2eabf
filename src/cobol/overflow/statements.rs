//! Overflow in the procedure division.

use super::Cut;
use super::edge::{Edge, spilling_edges};
use crate::cobol::procedure::{Statement, TermKind};
use crate::cobol::program::Program;
use crate::cobol::text::Source;
use crate::cobol::tokens::{File, Kind, Name, Span, Token, Tokens, is_reserved, is_verb, kw};

/// Tags and sequence numbers take columns 73-80.
const TAG_WIDTH: usize = 8;
const NEED_OPERANDS: &str =
    "TO OF IN FROM BY INTO USING GIVING THRU THROUGH UNTIL AND OR = < > + - * / MOVE DISPLAY CALL IF";

pub fn changed(program: &Program) -> Vec<Cut> {
    let (code, statements) = (&program.code, program.statements());
    let cut = |edge: Edge| edge.cut(edge.code().len(), Span::of(edge.token));
    let mut cuts = Vec::new();
    for (position, statement) in statements.iter().enumerate() {
        let is_cut = |&edge: &Edge| {
            let reading = Reading { program, statement, earlier: &statements[..position], edge };
            statement.verb != kw::EXEC
                && (reading.cuts_word() || reading.cuts_operand() || reading.loses_period())
        };
        cuts.extend(spilling_edges(code, statement.tokens).into_iter().filter(is_cut).map(cut));
        // Up to the next statement there is at most a period, and headers.
        let end = program.units[usize::from(statement.unit)].procedure.end;
        let between = Tokens::from(
            statement.tokens.end..statements.get(position + 1).map_or(end, |next| next.tokens.start.min(end)),
        );
        let is_unfinished = |edge: &Edge| {
            edge.token.is_word_or_number()
                && edge.first_word().1.starts_with('.')
                && is_verb(code.name(edge.index + 1))
        };
        let is_header_cut =
            |edge: &Edge| statement.verb != kw::EXEC && (is_unfinished(edge) || edge.splits_number(code));
        cuts.extend(spilling_edges(code, between).into_iter().filter(is_header_cut).map(cut));
    }
    cuts
}

struct Reading<'a> {
    program: &'a Program,
    statement: &'a Statement,
    earlier: &'a [Statement],
    edge: Edge<'a>,
}

impl Reading<'_> {
    fn is_users_own(&self, name: Name) -> bool {
        self.program.names().knows(name) || self.program.procedure().labels.contains(&name)
    }

    fn cuts_word(&self) -> bool {
        let Edge { token, index, .. } = self.edge;
        let (rest, after) = self.edge.first_word();
        let joined = Name::of(&[self.program.code.text(index), rest].concat());
        let is_cut = self.edge.touches() && token.is_word_or_number() && !rest.is_empty();
        // SPACE and SPACES mean the same.
        let is_plural = kw::is_figurative(token.name) && kw::is_figurative(joined);
        let is_known = is_reserved(token.name) || self.is_users_own(token.name) || token.kind == Kind::Number;
        let is_unseen_name = !is_known && after.starts_with('.');
        self.edge.extends_number()
            || (is_cut && !is_plural && (is_reserved(joined) || self.is_users_own(joined) || is_unseen_name))
    }

    /// The overflow is made of the program's own words, and the statement needs them or they are no tag.
    fn cuts_operand(&self) -> bool {
        let code = &self.program.code;
        let text = self.edge.code();
        let file = File::new(String::new(), Source::unbounded(text.into()));
        let added = &file.tokens;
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
                let size = self.program.layout[reference.item].size;
                let is_inside = |token: &Token| {
                    file.text(token).parse().is_ok_and(|position: u32| Some(position) <= size)
                };
                self.program.is_in_table(reference.item)
                    || (text.contains(':')
                        && added.iter().filter(|token| token.kind == Kind::Number).all(is_inside))
            }
            (kw::OF | kw::IN, Some(TermKind::Ambiguous)) => true,
            // An operator with its operand, or one that the next line goes on from.
            (kw::PLUS | kw::MINUS | kw::STAR | kw::SLASH, _) if self.statement.verb == kw::COMPUTE => {
                if added.len() == 1 {
                    self.is_before_operand()
                } else {
                    !added[1].is_glued() && text.ends_with('.')
                }
            }
            (kw::AND | kw::OR, _) if added.len() == 1 => {
                matches!(self.statement.verb, kw::IF | kw::WHEN | kw::PERFORM) && self.is_before_operand()
            }
            (kw::END_IF | kw::END_EVALUATE | kw::END_PERFORM | kw::ELSE, _) => {
                self.open_conditions() > 0 || first.name == kw::END_PERFORM
            }
            _ if open != 0 => open + unclosed(added) == 0,
            _ => self.is_dangling() && (first.kind != Kind::Number || text.trim().len() < 6),
        };
        let is_no_tag = text.trim().len() > TAG_WIDTH
            || text.ends_with('.')
            || (first.kind == Kind::Literal && matches!(self.statement.verb, kw::DISPLAY | kw::STRING));
        is_incomplete || (is_no_tag && added.iter().any(is_operand) && !matches!(first.name, kw::OF | kw::IN))
    }

    /// The line ends in a word that needs an operand, and none follows.
    fn is_dangling(&self) -> bool {
        let (code, next) = (&self.program.code, self.edge.index + 1);
        let needs_operand = NEED_OPERANDS.split(' ').any(|word| Name::of(word) == self.edge.token.name);
        let is_unfinished_move = self.statement.verb == kw::MOVE
            && !code[self.statement.tokens].iter().any(|token| token.name == kw::TO);
        let has_no_operand =
            code.kind(next) == Kind::Period || is_verb(code.name(next)) || self.is_before_header();
        (needs_operand
            && (has_no_operand
                || matches!(code.name(next), kw::TO | kw::EQUALS_SIGN | kw::LESS_SIGN | kw::GREATER_SIGN)))
            || is_unfinished_move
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

    fn is_before_operand(&self) -> bool {
        let (code, next) = (&self.program.code, self.edge.index + 1);
        next < self.statement.tokens.end
            && (code.kind(next) == Kind::Number || self.is_users_own(code.name(next)))
            && self.edge.token.kind != Kind::Symbol
    }

    /// A lost period matters before a header, and where it would have closed a condition.
    fn loses_period(&self) -> bool {
        self.edge.code().trim_start() == "."
            && (self.is_before_header() || (self.open_conditions() > 0 && self.is_before_statement()))
    }

    fn is_before_statement(&self) -> bool {
        let next = self.program.code.name(self.edge.index + 1);
        is_verb(next)
            && !matches!(
                next,
                kw::ELSE
                    | kw::WHEN
                    | kw::END_IF
                    | kw::END_EVALUATE
                    | kw::END_SEARCH
                    | kw::END_READ
                    | kw::END_PERFORM
            )
    }

    /// How many conditions the sentence has opened and not closed.
    fn open_conditions(&self) -> i32 {
        const REACH: usize = 2000;
        let sentence = self.earlier.iter().rev().take(REACH).take_while(|statement| !statement.ends_sentence);
        let depth = |statement: &Statement| match statement.verb {
            kw::IF | kw::EVALUATE | kw::SEARCH => 1,
            kw::END_IF | kw::END_EVALUATE | kw::END_SEARCH | kw::END_READ => -1,
            _ => self
                .program
                .terms(statement)
                .iter()
                .any(|term| matches!(term.keyword(), kw::END | kw::INVALID))
                .into(),
        };
        sentence.chain([self.statement]).map(depth).sum()
    }
}
