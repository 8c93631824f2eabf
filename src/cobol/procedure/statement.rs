//! Splits a procedure division at its verbs. ELSE, WHEN and the END- words count as verbs, and
//! `nesting` ties them to their statements.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::nesting::Nesting;
use super::phrase::count_own;
use super::term::{Term, TermKind};
use crate::cobol::program::Program;
use crate::cobol::tokens::{Kind, Name, Tokens, is_verb, kw};

#[derive(Clone, Debug)]
pub struct Statement {
    pub verb: Name,
    /// From the verb on, without a final period.
    pub tokens: Tokens,
    pub unit: u16,
    /// Equal for the statements of one paragraph.
    pub paragraph: u32,
    pub ends_sentence: bool,
    /// Some term has a subscript, a slice or arguments. Few have, so a search for those passes over the rest.
    pub has_inner_terms: bool,
    pub(in crate::cobol) terms: Range<usize>,
    /// How many of the terms come before a conditional phrase.
    pub(super) own_terms: u32,
    index: u32,
}

impl Statement {
    /// Its place in `Program::statements`.
    pub fn index(&self) -> usize {
        self.index as usize
    }
}

impl Program {
    /// The statement's own terms, if it has this verb.
    pub(super) fn terms_of(&self, statement: &Statement, verb: Name) -> Option<&[Term]> {
        (statement.verb == verb).then(|| self.own_terms(statement))
    }
}

#[derive(Debug, Default)]
pub struct Procedure {
    pub statements: Vec<Statement>,
    pub terms: Vec<Term>,
    /// The names of paragraphs and sections.
    pub labels: FxHashSet<Name>,
    paragraphs: u32,
    pub(super) nesting: OnceLock<Nesting>,
}

impl Procedure {
    pub fn read(program: &Program) -> Procedure {
        let mut procedure = Procedure::default();
        let length: u32 = program.units.iter().map(|unit| unit.procedure.len()).sum();
        procedure.statements.reserve(length as usize / 5);
        procedure.terms.reserve(length as usize / 2);
        for (index, unit) in (0..=u16::MAX).zip(&program.units) {
            for &tokens in unit.declarations.iter().chain([&unit.procedure]) {
                procedure.read_statements(program, index, tokens);
            }
        }
        procedure
    }

    fn read_statements(&mut self, program: &Program, unit: u16, tokens: Tokens) {
        let code = &program.code;
        let mut at = tokens.start;
        while at < tokens.end {
            let (start, verb) = (at, code.name(at));
            at += 1;
            if !is_verb(verb) {
                if code[start].is_word_or_number()
                    && (code.kind(at) == Kind::Period || code.name(at) == kw::SECTION)
                {
                    self.labels.insert(verb);
                    self.paragraphs += 1;
                }
                continue;
            }
            let first_term = self.terms.len();
            if verb == kw::EXEC {
                let end =
                    code.find(at, |token| matches!(token.name, kw::END_EXEC | kw::EXEC)).min(tokens.end);
                self.read_exec(program, unit, (at..end).into());
                at = tokens.end.min(end + u32::from(code.name(end) == kw::END_EXEC));
            }
            while verb != kw::EXEC && at < tokens.end && !ends_statement(program, at) {
                let term = program.term_at(unit, at, tokens.end);
                at = term.tokens.end;
                if term.keyword() != kw::COMMA {
                    self.terms.push(term);
                }
            }
            self.statements.push(Statement {
                verb,
                tokens: (start..at).into(),
                unit,
                paragraph: self.paragraphs,
                ends_sentence: code.kind(at) == Kind::Period,
                has_inner_terms: self.terms[first_term..].iter().any(Term::has_inner_terms),
                terms: first_term..self.terms.len(),
                own_terms: count_own(verb, &self.terms[first_term..]) as u32,
                index: self.statements.len() as u32,
            });
        }
    }

    /// SQL gives its host variables; the other languages give their `OPTION(argument)` pairs.
    fn read_exec(&mut self, program: &Program, unit: u16, inside: Tokens) {
        let code = &program.code;
        let is_sql = code.name(inside.start) == kw::SQL;
        let mut at = inside.start;
        while at + 1 < inside.end {
            let term = match (code.name(at), code.name(at + 1)) {
                (kw::COLON, _) if is_sql => program.host_variable_at(unit, at, inside.end),
                (_, kw::OPEN_PAREN) if !is_sql => program.call_at(at, inside.end),
                _ => Term { kind: TermKind::Other, tokens: Tokens::one(at) },
            };
            at = term.tokens.end;
            if !matches!(term.kind, TermKind::Other) {
                self.terms.push(term);
            }
        }
    }
}

fn ends_statement(program: &Program, index: u32) -> bool {
    let token = &program.code[index];
    match token.kind {
        Kind::Period => true,
        // `SET pointer TO ENTRY name` is one statement.
        Kind::Word => {
            is_verb(token.name) && !(token.name == kw::ENTRY && program.code.name(index - 1) == kw::TO)
        }
        _ => false,
    }
}
