//! The parts of the statements that several checks look at.

use super::statement::Statement;
use super::term::{Term, TermKind};
use crate::cobol::program::Program;
use crate::cobol::tokens::{Name, kw};

impl Program {
    /// Each CALL whose program is known, with that name.
    pub fn calls(&self) -> impl Iterator<Item = (&Statement, &str)> {
        let calls = self.statements().iter().filter(|statement| statement.verb == kw::CALL);
        calls.filter_map(|statement| Some((statement, self.callee(self.terms(statement).first()?)?)))
    }

    /// The program that a literal names, or a field with a literal VALUE.
    pub fn callee(&self, operand: &Term) -> Option<&str> {
        let constant = || Some(self[operand.whole_item()?].clauses.value).filter(|value| value.len() == 1);
        let token = if matches!(operand.kind, TermKind::Literal) { operand.tokens } else { constant()? };
        Some(self.code.literal(token.start)?.body.trim())
    }

    /// What a CALL passes.
    pub fn arguments(&self, call: &Statement) -> impl Iterator<Item = Term> {
        using(self.terms(call).iter().copied())
    }

    /// What a program takes.
    pub fn parameters(&self, unit: u16) -> impl Iterator<Item = Term> {
        using(self.terms_in(unit, self.units[usize::from(unit)].parameters))
    }

    /// The sender and the receivers of a MOVE without CORRESPONDING.
    pub fn move_operands(&self, statement: &Statement) -> Option<(Term, &[Term])> {
        let terms = (statement.verb == kw::MOVE).then(|| self.terms(statement))?;
        let to = terms.iter().position(|term| term.keyword() == kw::TO)?;
        let is_corresponding = matches!(terms[0].keyword(), kw::CORR | kw::CORRESPONDING);
        // `ALL 'x'` is a figurative constant, so its first term stands for it.
        (!is_corresponding && to > 0).then(|| (terms[0], &terms[to + 1..]))
    }

    /// The operands of STRING, UNSTRING or INSPECT that are text: all but counters and pointers.
    pub fn string_operands(&self, statement: &Statement) -> impl Iterator<Item = Term> {
        let terms = self.terms(statement);
        let keyword =
            |index: Option<usize>| index.and_then(|index| terms.get(index)).map_or(Name::NONE, Term::keyword);
        let is_text = move |&index: &usize| {
            let before = keyword(index.checked_sub(1));
            let counts = matches!(before, kw::POINTER | kw::COUNT | kw::TALLYING)
                || (before == kw::IN && matches!(keyword(index.checked_sub(2)), kw::COUNT | kw::TALLYING))
                || keyword(Some(index + 1)) == kw::FOR;
            !counts && !matches!(terms[index].kind, TermKind::Keyword(_))
        };
        (0..terms.len()).filter(is_text).map(move |index| terms[index])
    }

    pub fn first_argument(&self, unit: u16, call: Term) -> Option<Term> {
        let TermKind::Function { arguments, .. } = call.kind else { return None };
        self.terms_in(unit, arguments).next()
    }

    /// What decides a term's class: itself, or the argument of a function that answers in that one's class.
    pub fn class_giver(&self, unit: u16, term: Term) -> Term {
        let inner = |term: &Term| match term.kind {
            TermKind::Function { name: kw::TRIM | kw::UPPER_CASE | kw::LOWER_CASE | kw::REVERSE, .. } => {
                self.first_argument(unit, *term)
            }
            _ => None,
        };
        std::iter::successors(Some(term), inner).last().unwrap_or(term)
    }

    /// The two sides of each comparison of plain operands, abbreviated ones included.
    pub fn comparisons(&self, statement: &Statement) -> impl Iterator<Item = (Term, Term)> {
        let has_condition = matches!(statement.verb, kw::IF | kw::WHEN | kw::PERFORM | kw::EVALUATE);
        let terms = if has_condition { self.terms(statement) } else { &[] };
        let (mut subject, mut previous, mut expects_object) = (None, None, false);
        terms.iter().enumerate().filter_map(move |(index, &term)| {
            let keyword = term.keyword();
            if is_relation(keyword) {
                subject = previous.take().or(subject);
                expects_object = true;
                return None;
            }
            if keyword != Name::NONE && keyword != kw::ALL && !kw::is_figurative(keyword) {
                return None;
            }
            let follows = |name| index > 0 && terms[index - 1].keyword() == name;
            let next = terms.get(index + 1).map_or(kw::OR, Term::keyword);
            let is_abbreviated = (follows(kw::OR) || follows(kw::AND))
                && matches!(next, kw::OR | kw::AND | kw::CLOSE_PAREN | kw::THEN);
            if std::mem::take(&mut expects_object) || is_abbreviated {
                previous = None;
                return subject
                    .map(|subject| (subject, term))
                    .filter(|_| !matches!(term.kind, TermKind::Condition(_)));
            }
            previous = (!follows(kw::ALL)).then_some(term);
            None
        })
    }
}

fn is_relation(name: Name) -> bool {
    matches!(
        name,
        kw::EQUALS_SIGN | kw::LESS_SIGN | kw::GREATER_SIGN | kw::EQUAL | kw::EQUALS | kw::LESS | kw::GREATER
    )
}

fn using(terms: impl Iterator<Item = Term>) -> impl Iterator<Item = Term> {
    terms
        .skip_while(|term| term.keyword() != kw::USING)
        .skip(1)
        .take_while(|term| {
            !matches!(
                term.keyword(),
                kw::RETURNING | kw::GIVING | kw::ON | kw::NOT | kw::EXCEPTION | kw::OVERFLOW
            )
        })
        .filter(|term| {
            !matches!(term.keyword(), kw::BY | kw::REFERENCE | kw::CONTENT | kw::VALUE | kw::COMMA)
        })
}
