//! An operand as bytes: how many before and after conversion, and whose.

use std::rc::Rc;

use crate::cobol::{Category, ItemId, Name, Program, Reference, Term, TermKind, Tokens, kw};
use crate::convert::{Analysis, Sizes};
use crate::rules::context::Context;
use crate::rules::evidence::positions::{Shape, moved_shape, shape};

pub const BLANK: u8 = b' ';
/// The characters that CURRENT-DATE and WHEN-COMPILED give.
const TIMESTAMP: u32 = 21;

#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub term: Term,
    pub kind: Kind,
    /// The most that it can be.
    pub size: Sizes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Field(Field),
    Literal,
    /// A figurative constant or ALL, with its character if it has only one.
    Fill(Option<u8>),
    /// Text that fills its size, such as a date from the system.
    Made,
    /// A name that is defined out of sight.
    Unseen,
    /// Anything else, such as a sum or the result of some function.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field {
    pub item: ItemId,
    /// Where the operand starts in the item, if that is fixed.
    pub start: Option<u32>,
    pub extent: Extent,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    Whole,
    /// All occurrences, as under a REDEFINES.
    Table,
    Part,
    /// A length that is worked out at run time.
    Variable,
    /// FUNCTION TRIM of it.
    Trimmed,
}

impl Operand {
    pub fn of(analysis: &Analysis, unit: u16, term: Term) -> Operand {
        let program = &analysis.program;
        let fixed = |kind, size: usize| Operand { term, kind, size: Sizes::unchanged(size as u32) };
        match term.kind {
            TermKind::Data(reference) | TermKind::Condition(reference) => {
                Operand::of_reference(analysis, term, reference).unwrap_or(fixed(Kind::Other, 0))
            }
            TermKind::Literal => fixed(
                Kind::Literal,
                program.code.literal(term.tokens.start).map_or(0, |literal| literal.length()),
            ),
            TermKind::Number if term.tokens.len() == 1 => fixed(Kind::Literal, text_of(program, term).len()),
            TermKind::Keyword(kw::ALL) => {
                let text = text_of(program, term);
                let only = text.first().copied().filter(|&first| text.iter().all(|&byte| byte == first));
                fixed(Kind::Fill(only), text.len())
            }
            TermKind::Keyword(word) if kw::is_figurative(word) => {
                fixed(Kind::Fill(Some(character_of(word))), 1)
            }
            TermKind::Function { name: kw::CURRENT_DATE | kw::WHEN_COMPILED, arguments }
                if arguments.is_empty() =>
            {
                fixed(Kind::Made, sliced_length(program, term).unwrap_or(TIMESTAMP) as usize)
            }
            TermKind::Function { name: name @ (kw::UPPER_CASE | kw::LOWER_CASE | kw::TRIM), .. } => {
                Operand::of_result(analysis, unit, term, name).unwrap_or(fixed(Kind::Other, 0))
            }
            TermKind::Undefined | TermKind::Ambiguous => fixed(Kind::Unseen, 0),
            _ => fixed(Kind::Other, 0),
        }
    }

    /// An item that no statement names.
    pub fn of_item(analysis: &Analysis, item: ItemId, is_table: bool) -> Option<Operand> {
        let entry = &analysis.program[item];
        let tokens =
            if entry.clauses.name.is_empty() { Tokens::one(entry.tokens.start) } else { entry.clauses.name };
        let term = Term { kind: TermKind::Data(Reference::to(item)), tokens };
        let (size, extent) = match is_table && entry.occurs.is_some() {
            true => (analysis.totals(item)?, Extent::Table),
            false => (analysis.sizes(item)?, Extent::Whole),
        };
        Some(Operand { term, kind: Kind::Field(Field { item, start: Some(0), extent }), size })
    }

    fn of_reference(analysis: &Analysis, term: Term, reference: Reference) -> Option<Operand> {
        let (program, code) = (&analysis.program, &analysis.program.code);
        let renamed = program[reference.item()].renames().filter(|(first, last)| first == last);
        let item = renamed.map_or(reference.item(), |(only, _)| only);
        let whole = analysis.sizes(item)?;
        let field = |start, extent, size| {
            Some(Operand { term, kind: Kind::Field(Field { item, start, extent }), size })
        };
        if program.layout[item].occurs != analysis.plan.layout[item].occurs && program[item].is_elementary() {
            return field(None, Extent::Part, whole);
        }
        let Some(slice) = reference.slice() else { return field(Some(0), Extent::Whole, whole) };
        let start = code.whole_number(slice.start).map(|start| start.saturating_sub(1));
        let skipped = start.unwrap_or(0);
        let rest = Sizes {
            source: whole.source.saturating_sub(skipped),
            converted: whole.converted.saturating_sub(skipped),
        };
        match code.whole_number(slice.length) {
            Some(length) => field(start, Extent::Part, Sizes::unchanged(length)),
            None if slice.length.is_empty() => field(start, Extent::Part, rest),
            None if is_length_of(program, slice.length) => field(start, Extent::Variable, rest),
            None => field(start, Extent::Variable, Sizes::unchanged(rest.source)),
        }
    }

    /// These functions leave each character in its place.
    fn of_result(analysis: &Analysis, unit: u16, term: Term, function: Name) -> Option<Operand> {
        let program = &analysis.program;
        let argument = program.class_giver(unit, term);
        let mut operand = Operand::of(analysis, unit, argument);
        let Kind::Field(field) = &mut operand.kind else { return Some(operand) };
        let keeps_end = program.code[term.tokens].iter().any(|token| token.name == kw::LEADING);
        let has_trim =
            function == kw::TRIM || program.code[term.tokens].iter().any(|token| token.name == kw::TRIM);
        if has_trim && !keeps_end && program[field.item].is_elementary() {
            field.extent = Extent::Trimmed;
            operand.size = Sizes::unchanged(operand.size.source);
        }
        Some(operand)
    }

    pub fn field(&self) -> Option<Field> {
        if let Kind::Field(field) = self.kind { Some(field) } else { None }
    }

    pub fn item(&self) -> Option<ItemId> {
        self.field().map(|field| field.item)
    }

    pub fn whole_item(&self) -> Option<ItemId> {
        self.field()
            .filter(|field| matches!(field.extent, Extent::Whole | Extent::Table))
            .map(|field| field.item)
    }

    /// The item, if the operand takes in some of its new bytes.
    pub fn widened_item(&self) -> Option<ItemId> {
        self.item().filter(|_| self.size.differ())
    }

    pub fn is_trimmed(&self) -> bool {
        self.field().is_some_and(|field| field.extent == Extent::Trimmed)
    }

    pub fn has_variable_length(&self) -> bool {
        self.field().is_some_and(|field| field.extent == Extent::Variable)
    }

    /// The shape of its item.
    pub fn shape(&self, context: &Context) -> Option<Rc<Shape>> {
        self.field().and_then(|field| shape(context, field.item, field.extent == Extent::Table))
    }

    /// Its shape, if it is a whole group that no longer lines up with a string.
    pub fn moved_shape(&self, context: &Context) -> Option<Rc<Shape>> {
        match self.field()?.extent {
            Extent::Whole => moved_shape(context, self.item()?),
            Extent::Table => self.shape(context).filter(|shape| !shape.moved.is_empty()),
            _ => None,
        }
    }

    /// A numeric or numeric-edited item, or one such as COMP-2 that has no picture.
    pub fn is_number(&self, program: &Program) -> bool {
        self.whole_item().is_some_and(|id| is_number(program, id))
    }

    /// The characters of a literal or a figurative constant.
    pub fn text(&self, program: &Program) -> Option<Vec<u8>> {
        match self.kind {
            Kind::Literal => Some(text_of(program, self.term)),
            Kind::Fill(_) if self.term.keyword() == kw::ALL => Some(text_of(program, self.term)),
            Kind::Fill(character) => Some(character.into_iter().collect()),
            _ => None,
        }
    }

    pub fn name(&self, program: &Program) -> String {
        program.operand_name(self.term)
    }
}

pub fn is_number(program: &Program, id: ItemId) -> bool {
    program[id].is_elementary()
        && matches!(program[id].category(), None | Some(Category::Numeric | Category::NumericEdited))
}

/// Of a fill: anything but LOW-VALUES and HIGH-VALUES, which are marks rather than text.
pub fn is_printable(character: Option<u8>) -> bool {
    !matches!(character, Some(0 | u8::MAX))
}

fn character_of(figurative: Name) -> u8 {
    match figurative {
        kw::SPACE | kw::SPACES => BLANK,
        kw::ZERO | kw::ZEROS | kw::ZEROES => b'0',
        kw::QUOTE | kw::QUOTES => b'"',
        kw::HIGH_VALUE | kw::HIGH_VALUES => u8::MAX,
        _ => 0,
    }
}

/// One byte for each character; `?` for those outside ASCII.
fn text_of(program: &Program, term: Term) -> Vec<u8> {
    let Some(literal) = program.code.literal(term.tokens.last()) else {
        return program.code.text(term.tokens.last()).bytes().filter(u8::is_ascii_digit).collect();
    };
    if literal.has_prefix("X") {
        let byte = |digits: &[u8]| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
        return literal.body.as_bytes().chunks(2).map(|digits| byte(digits).unwrap_or(b'?')).collect();
    }
    let (mut text, mut characters) =
        (Vec::with_capacity(literal.body.len()), literal.body.chars().peekable());
    while let Some(character) = characters.next() {
        text.push(if character.is_ascii() { character as u8 } else { b'?' });
        characters.next_if(|&next| next == character && next == literal.quote);
    }
    text
}

/// Such a length grows with the conversion.
fn is_length_of(program: &Program, length: Tokens) -> bool {
    program.code[length].windows(2).any(|pair| (pair[0].name, pair[1].name) == (kw::LENGTH, kw::OF))
}

/// The length in `FUNCTION CURRENT-DATE (1:8)`.
fn sliced_length(program: &Program, term: Term) -> Option<u32> {
    let last = term.tokens.last();
    if term.tokens.len() > 2 && program.code.name(last - 2) == kw::COLON {
        program.code.integer(last - 1)
    } else {
        None
    }
}
