//! CALL and the USING of a program.

use super::statement::Statement;
use super::term::{Term, TermKind};
use super::words;
use crate::cobol::program::Program;
use crate::cobol::tokens::kw;

impl Program {
    /// Each CALL whose program is known, with that name.
    pub fn calls(&self) -> impl Iterator<Item = (&Statement, &str)> {
        let calls = self.statements().iter().filter(|statement| statement.verb == kw::CALL);
        calls.filter_map(|call| Some((call, self.callee(&self.call_target(call)?)?)))
    }

    /// The literal or field that names a CALL's program. A call convention may stand before it.
    pub fn call_target(&self, statement: &Statement) -> Option<Term> {
        match self.terms_of(statement, kw::CALL)? {
            [convention, target, ..] if self.is_convention(convention) && target.is_operand() => {
                Some(*target)
            }
            terms => terms.first().copied(),
        }
    }

    fn is_convention(&self, term: &Term) -> bool {
        matches!(term.kind, TermKind::Other | TermKind::Undefined)
            || self.code.name(term.tokens.start) == words::STATIC
    }

    /// The program that a literal names, or a field with a literal VALUE.
    pub fn callee(&self, operand: &Term) -> Option<&str> {
        let constant = || Some(self[operand.whole_item()?].clauses.value).filter(|value| value.len() == 1);
        let token = if matches!(operand.kind, TermKind::Literal) { operand.tokens } else { constant()? };
        Some(self.code.literal(token.start)?.body.trim())
    }

    /// What a CALL passes.
    pub fn arguments(&self, call: &Statement) -> impl Iterator<Item = Term> {
        using(self.own_terms(call).iter().copied()).filter(|term| !is_passing_word(term))
    }

    /// What a program takes.
    pub fn parameters(&self, unit: u16) -> impl Iterator<Item = Term> {
        let header = self.terms_in(unit, self.units[usize::from(unit)].parameters);
        using(header).filter(|term| !is_passing_word(term))
    }

    pub(super) fn passed_by_reference(&self, statement: &Statement) -> Vec<Term> {
        let mut passed = Vec::new();
        if !matches!(statement.verb, kw::CALL | kw::INVOKE) {
            return passed;
        }
        let mut is_by_reference = true;
        for term in using(self.own_terms(statement).iter().copied()) {
            match term.kind {
                TermKind::Keyword(kw::REFERENCE) => is_by_reference = true,
                TermKind::Keyword(kw::CONTENT | kw::VALUE) => is_by_reference = false,
                TermKind::Data(_) | TermKind::Undefined | TermKind::Ambiguous if is_by_reference => {
                    passed.push(term)
                }
                _ => {}
            }
        }
        passed
    }
}

fn using(terms: impl Iterator<Item = Term>) -> impl Iterator<Item = Term> {
    let list = terms.skip_while(|term| term.keyword() != kw::USING).skip(1);
    list.take_while(|term| !matches!(term.keyword(), kw::RETURNING | kw::GIVING))
}

fn is_passing_word(term: &Term) -> bool {
    matches!(term.keyword(), kw::BY | kw::REFERENCE | kw::CONTENT | kw::VALUE | kw::COMMA)
}
