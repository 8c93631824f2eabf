//! The operands and keywords of a statement.

use std::num::NonZeroU32;

use super::names::Meaning;
use crate::cobol::data::ItemId;
use crate::cobol::program::Program;
use crate::cobol::tokens::{Kind, Name, Tokens, is_reserved, kw};

const MAX_QUALIFIERS: usize = 50;

#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub tokens: Tokens,
}

#[derive(Clone, Copy, Debug)]
pub enum TermKind {
    /// A reserved word, figurative constants included, or a symbol. In a typed view, `ALL 'x'` is one
    /// term, with the keyword ALL.
    Keyword(Name),
    /// In a typed view, also a whole arithmetic expression.
    Number,
    Literal,
    Data(Reference),
    /// An 88 of the item referred to.
    Condition(Reference),
    /// An intrinsic function, LENGTH OF, ADDRESS OF, or an option of EXEC CICS.
    Function {
        name: Name,
        arguments: Tokens,
    },
    /// An index, a file, a constant, or a name from SPECIAL-NAMES.
    Other,
    /// A name that is not data, or is defined out of sight.
    Undefined,
    Ambiguous,
}

const _: () = assert!(size_of::<Term>() <= 32);

/// A program has thousands of these, and every rule walks them, so they are packed.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    item: u32,
    pub subscripts: Tokens,
    /// The index of its colon, and how many tokens stand before and after that.
    slice: Option<(NonZeroU32, u16, u16)>,
}

/// Reference modification: `(start:length)`.
#[derive(Clone, Copy, Debug)]
pub struct Slice {
    pub start: Tokens,
    pub length: Tokens,
}

impl Reference {
    pub fn to(item: ItemId) -> Reference {
        Reference::new(item, Tokens::default(), None)
    }

    fn new(item: ItemId, subscripts: Tokens, slice: Option<Slice>) -> Reference {
        let packed = |Slice { start, length }| {
            Some((NonZeroU32::new(start.end)?, start.len() as u16, length.len() as u16))
        };
        Reference { item: item as u32, subscripts, slice: slice.and_then(packed) }
    }

    pub fn item(self) -> ItemId {
        self.item as ItemId
    }

    pub fn slice(self) -> Option<Slice> {
        let (colon, before, after) = self.slice?;
        let (colon, before, after) = (colon.get(), u32::from(before), u32::from(after));
        Some(Slice { start: (colon - before..colon).into(), length: (colon + 1..colon + 1 + after).into() })
    }
}

impl Term {
    pub fn keyword(&self) -> Name {
        if let TermKind::Keyword(name) = self.kind { name } else { Name::NONE }
    }

    pub fn reference(&self) -> Option<Reference> {
        if let TermKind::Data(reference) = self.kind { Some(reference) } else { None }
    }

    pub fn item(&self) -> Option<ItemId> {
        self.reference().map(|reference| reference.item())
    }

    /// The item, if all of it is meant.
    pub fn whole_item(&self) -> Option<ItemId> {
        self.reference().filter(|reference| reference.slice().is_none()).map(|reference| reference.item())
    }

    /// The item that an 88 tests.
    pub fn tested_item(&self) -> Option<ItemId> {
        if let TermKind::Condition(reference) = self.kind { Some(reference.item()) } else { None }
    }

    pub fn has_inner_terms(&self) -> bool {
        match self.kind {
            TermKind::Data(reference) | TermKind::Condition(reference) => {
                !reference.subscripts.is_empty() || reference.slice().is_some()
            }
            kind => matches!(kind, TermKind::Function { .. }),
        }
    }

    /// Anything but a word of the statement's syntax.
    pub fn is_operand(&self) -> bool {
        self.keyword() == Name::NONE || kw::is_figurative(self.keyword())
    }

    /// An item that this term stands for without naming it.
    pub fn standing_for(self, item: ItemId) -> Term {
        let subscripts = self.reference().map_or(Tokens::default(), |reference| reference.subscripts);
        Term { kind: TermKind::Data(Reference::new(item, subscripts, None)), ..self }
    }
}

/// The terms before the first of `words`; all of them if there is none.
pub(super) fn before<'a>(terms: &'a [Term], words: &[Name]) -> &'a [Term] {
    &terms[..terms.iter().position(|term| words.contains(&term.keyword())).unwrap_or(terms.len())]
}

/// The terms after the first of `words`; none if there is none.
pub(super) fn after<'a>(terms: &'a [Term], words: &[Name]) -> &'a [Term] {
    terms.get(before(terms, words).len() + 1..).unwrap_or_default()
}

/// The terms as one operand.
pub(super) fn operand(terms: &[Term]) -> Option<Term> {
    let (first, last) = (terms.first()?, terms.last()?);
    let kind = match (terms, first.kind, last.kind) {
        ([_], only, _) => only,
        ([_, _], TermKind::Keyword(kw::ALL), TermKind::Keyword(figurative)) => TermKind::Keyword(figurative),
        (_, TermKind::Keyword(kw::ALL), _) => first.kind,
        // Literals that are joined with `&`.
        (_, TermKind::Literal, _) => TermKind::Other,
        _ => TermKind::Number,
    };
    Some(Term { kind, tokens: (first.tokens.start..last.tokens.end).into() })
}

/// The operands in a list, without the words between them.
pub(super) fn operands(terms: &[Term]) -> impl Iterator<Item = Term> {
    (0..terms.len()).filter(|&index| terms[index].is_operand()).filter_map(|index| {
        let has_all = index > 0 && terms[index - 1].keyword() == kw::ALL;
        operand(&terms[index - usize::from(has_all)..=index])
    })
}

impl Program {
    /// An operand for a message: as written, or the name of the item that it stands for.
    pub fn operand_name(&self, term: Term) -> String {
        match term.item() {
            Some(id) if self[id].name != self.code.name(term.tokens.start) => self.title(id),
            _ => self.code.spell(term.tokens).into_owned(),
        }
    }

    /// The terms in some tokens of `unit`, such as a function's arguments.
    pub fn terms_in(&self, unit: u16, tokens: Tokens) -> impl Iterator<Item = Term> {
        let mut at = tokens.start;
        std::iter::from_fn(move || {
            let term = (at < tokens.end).then(|| self.term_at(unit, at, tokens.end))?;
            at = term.tokens.end;
            Some(term)
        })
    }

    /// Reads the term at `start`, going no further than `limit`.
    pub fn term_at(&self, unit: u16, start: u32, limit: u32) -> Term {
        let token = &self.code[start];
        let single = |kind| Term { kind, tokens: Tokens::one(start) };
        let has_operand =
            |offset: u32| start + offset < limit && self.code.kind(start + offset) == Kind::Word;
        match (token.kind, token.name) {
            (Kind::Number, _) => single(TermKind::Number),
            (Kind::Literal | Kind::OpenLiteral, _) => single(TermKind::Literal),
            (Kind::Word, kw::FUNCTION) if has_operand(1) => {
                let mut call = self.call_at(start + 1, limit);
                call.tokens.start = start;
                if let Some((inside, Some(_))) = self.parentheses(call.tokens.end, limit) {
                    call.tokens.end = inside.end + 1;
                }
                call
            }
            (Kind::Word, name @ (kw::LENGTH | kw::ADDRESS))
                if self.code.name(start + 1) == kw::OF && has_operand(2) =>
            {
                let arguments = self.name_at(unit, start + 2, limit).tokens;
                Term { kind: TermKind::Function { name, arguments }, tokens: (start..arguments.end).into() }
            }
            (Kind::Word, name) if name != kw::MINUS && !is_reserved(name) => self.name_at(unit, start, limit),
            (Kind::Gap, _) => single(TermKind::Other),
            (_, name) => single(TermKind::Keyword(name)),
        }
    }

    /// `NAME(arguments)`, or the bare name.
    pub(super) fn call_at(&self, start: u32, limit: u32) -> Term {
        let inside =
            self.parentheses(start + 1, limit).filter(|(_, colon)| colon.is_none()).map(|(inside, _)| inside);
        Term {
            kind: TermKind::Function { name: self.code.name(start), arguments: inside.unwrap_or_default() },
            tokens: (start..inside.map_or(start, |inside| inside.end) + 1).into(),
        }
    }

    fn name_at(&self, unit: u16, start: u32, limit: u32) -> Term {
        let mut end = start + 1;
        while end + 1 < limit && matches!(self.code.name(end), kw::OF | kw::IN) {
            end += 2;
        }
        let meaning = self.meaning(unit, start, (start + 2..end).step_by(2));
        let (mut subscripts, mut slice) = (Tokens::default(), None);
        while let Some((inside, colon)) = self.parentheses(end, limit).filter(|_| slice.is_none()) {
            match (colon, meaning) {
                (Some(colon), _) => {
                    slice = Some(Slice {
                        start: (inside.start..colon).into(),
                        length: (colon + 1..inside.end).into(),
                    });
                }
                (None, Meaning::Item(id) | Meaning::Condition(id)) if !self.is_in_table(id) => break,
                (None, _) if subscripts.is_empty() => subscripts = inside,
                (None, _) => break,
            }
            end = inside.end + 1;
        }
        Term { kind: term_kind(meaning, subscripts, slice), tokens: (start..end).into() }
    }

    /// The host variable whose colon is at `start`: `:NAME` or `:GROUP.NAME`.
    pub(super) fn host_variable_at(&self, unit: u16, start: u32, limit: u32) -> Term {
        let mut name = start + 1;
        while name + 2 < limit && self.code.name(name + 1) == kw::DOT {
            name += 2;
        }
        let meaning = self.meaning(unit, name, (start + 1..name).step_by(2).rev());
        Term { kind: term_kind(meaning, Tokens::default(), None), tokens: (start..name + 1).into() }
    }

    fn meaning(&self, unit: u16, name: u32, qualifiers: impl Iterator<Item = u32>) -> Meaning {
        let mut qualifiers = qualifiers.peekable();
        if qualifiers.peek().is_none() {
            return self.names().resolve(self, unit, self.code.name(name), &[]);
        }
        let mut names = [Name::NONE; MAX_QUALIFIERS];
        let count =
            names.iter_mut().zip(qualifiers).map(|(slot, index)| *slot = self.code.name(index)).count();
        self.names().resolve(self, unit, self.code.name(name), &names[..count])
    }

    /// Also true where a missing copybook may hold the OCCURS.
    pub fn is_in_table(&self, id: ItemId) -> bool {
        self.lineage(id).any(|outer| self[outer].occurs.is_some() || self[outer].is_unknown)
    }

    /// The inside of the parentheses that open at `start`, and their own colon if they have one.
    fn parentheses(&self, start: u32, limit: u32) -> Option<(Tokens, Option<u32>)> {
        const LONGEST: u32 = 500;
        if self.code.name(start) != kw::OPEN_PAREN {
            return None;
        }
        let (mut depth, mut colon) = (0, None);
        for index in start..limit.min(start + LONGEST) {
            match self.code.name(index) {
                kw::OPEN_PAREN => depth += 1,
                kw::CLOSE_PAREN if depth == 1 => return Some(((start + 1..index).into(), colon)),
                kw::CLOSE_PAREN => depth -= 1,
                kw::COLON if depth == 1 => colon = Some(index),
                _ => {}
            }
        }
        None
    }
}

fn term_kind(meaning: Meaning, subscripts: Tokens, slice: Option<Slice>) -> TermKind {
    match meaning {
        Meaning::Item(item) => TermKind::Data(Reference::new(item, subscripts, slice)),
        Meaning::Condition(item) => TermKind::Condition(Reference::new(item, subscripts, slice)),
        Meaning::Other => TermKind::Other,
        Meaning::Ambiguous => TermKind::Ambiguous,
        Meaning::Undefined => TermKind::Undefined,
    }
}
