//! All that a statement names, and what it only shows.

use super::statement::Statement;
use super::term::{Term, TermKind, after, before, operands};
use super::words;
use crate::cobol::program::Program;
use crate::cobol::tokens::{Tokens, kw};

/// Deeper than any compiler nests functions and subscripts.
const MAX_DEPTH: usize = 30;

impl Program {
    /// The operands of a DISPLAY, which go to a log or a screen and no further.
    pub fn displayed(&self, statement: &Statement) -> Vec<Term> {
        if !matches!(statement.verb, kw::DISPLAY | words::EXHIBIT) {
            return Vec::new();
        }
        operands(before(self.own_terms(statement), &[kw::UPON, kw::WITH, kw::NO, kw::AT, kw::LINE])).collect()
    }

    /// Each operand of a statement, followed by those in its arguments, subscripts and reference modification.
    pub fn mentions(&self, statement: &Statement) -> Vec<Term> {
        let mut found = Vec::new();
        for &term in self.own_terms(statement) {
            self.add_mentions(statement.unit, term, MAX_DEPTH, &mut found);
        }
        found
    }

    fn add_mentions(&self, unit: u16, term: Term, depth: usize, found: &mut Vec<Term>) {
        if !term.is_operand() || depth == 0 {
            return;
        }
        found.push(term);
        let none = Tokens::default();
        let inside = match term.kind {
            TermKind::Function { arguments, .. } => [arguments, none, none],
            TermKind::Data(reference) | TermKind::Condition(reference) => match reference.slice() {
                Some(slice) => [reference.subscripts, slice.start, slice.length],
                None => [reference.subscripts, none, none],
            },
            _ => return,
        };
        for inner in inside.into_iter().flat_map(|tokens| self.terms_in(unit, tokens)) {
            self.add_mentions(unit, inner, depth - 1, found);
        }
    }

    /// The names that stand where data is expected, but mean no item or more than one. A register or a
    /// device that only some compiler knows is among them.
    pub fn unresolved(&self, statement: &Statement) -> Vec<Term> {
        let terms = self.own_terms(statement);
        let data = match statement.verb {
            words::ALTER | words::USE | words::SORT | words::MERGE | words::EXIT => &[],
            words::GO => after(terms, &[kw::DEPENDING]),
            kw::PERFORM if !self.is_inline_perform(statement) => match terms {
                [_, word, _, rest @ ..] if matches!(word.keyword(), kw::THRU | kw::THROUGH) => rest,
                _ => terms.get(1..).unwrap_or_default(),
            },
            kw::ACCEPT => before(terms, &[kw::FROM]),
            kw::DISPLAY => before(terms, &[kw::UPON, kw::WITH]),
            kw::CALL => {
                let start = self.call_target(statement).map_or(0, |target| target.tokens.start);
                &terms[terms.partition_point(|term| term.tokens.start < start)..]
            }
            _ => terms,
        };
        let mut found = Vec::new();
        for &term in data {
            self.add_mentions(statement.unit, term, MAX_DEPTH, &mut found);
        }
        found.retain(|term| matches!(term.kind, TermKind::Undefined | TermKind::Ambiguous));
        found
    }
}
