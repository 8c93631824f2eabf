//! What an operand can hold, and what a move loses of it.

use crate::cobol::{Category, ItemId, Name, Program, Term, TermKind, Usage};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Digits {
    /// Before the decimal point.
    pub whole: u32,
    pub decimals: u32,
    pub is_signed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    /// Moved as bytes.
    Group,
    Text,
    Number(Digits),
    Edited(Digits),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capacity {
    pub class: Class,
    pub characters: u32,
    pub bytes: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Loss {
    /// The end of a text, or the first digits of a number.
    pub length: bool,
    pub decimals: bool,
    pub sign: bool,
}

impl Loss {
    pub fn is_any(self) -> bool {
        self != Loss::default()
    }

    pub fn without(self, other: Loss) -> Loss {
        Loss {
            length: self.length && !other.length,
            decimals: self.decimals && !other.decimals,
            sign: self.sign && !other.sign,
        }
    }
}

impl Capacity {
    pub fn text(characters: u32) -> Capacity {
        Capacity { class: Class::Text, characters, bytes: characters }
    }

    /// All the room of an item. None if that is hidden, and for floats and pointers.
    pub fn of_item(program: &Program, id: ItemId) -> Option<Capacity> {
        let (item, bytes) = (&program[id], program.layout[id].size?);
        if let Some((only, _)) = item.renames().filter(|(first, last)| first == last) {
            return Capacity::of_item(program, only);
        }
        let (class, characters) = match (item.category(), item.usage) {
            _ if !item.is_elementary() => (Class::Group, bytes),
            (None, Usage::Integer(bytes)) => {
                let whole = (1u128 << (8 * bytes - 1)).ilog10() + 1;
                (Class::Number(Digits { whole, decimals: 0, is_signed: true }), whole)
            }
            (Some(Category::Numeric), _) => (Class::Number(digits(program, id)?), item.positions()),
            (Some(Category::NumericEdited), _) => (Class::Edited(digits(program, id)?), item.positions()),
            (Some(_), Usage::Display | Usage::National | Usage::Dbcs) => (Class::Text, item.positions()),
            _ => return None,
        };
        Some(Capacity { class, characters, bytes })
    }

    /// What an item has to pass on: not the blank fillers that end a group.
    pub fn of_content(program: &Program, id: ItemId) -> Option<Capacity> {
        let capacity = Capacity::of_item(program, id)?;
        let bytes = capacity.bytes.saturating_sub(padding(program, id));
        Some(if program[id].is_group { Capacity { bytes, characters: bytes, ..capacity } } else { capacity })
    }

    /// None if it depends on a value at run time.
    pub fn of_receiver(program: &Program, term: Term) -> Option<Capacity> {
        let reference = term.reference()?;
        let Some(slice) = reference.slice() else { return Capacity::of_item(program, reference.item()) };
        if !slice.length.is_empty() {
            return program.code.whole_number(slice.length).map(Capacity::text);
        }
        let whole = Capacity::of_item(program, reference.item())?.characters;
        Some(Capacity::text((whole + 1).checked_sub(program.code.whole_number(slice.start)?)?))
    }

    pub fn of_sender(program: &Program, term: Term) -> Option<Capacity> {
        let token = term.tokens.start;
        match term.kind {
            TermKind::Literal => Some(Capacity::text(program.code.literal(token)?.trimmed_length() as u32)),
            TermKind::Number if term.tokens.len() == 1 => Some(of_number(program.code.text(token))),
            _ => match term.whole_item() {
                Some(id) => Capacity::of_content(program, id),
                None => Capacity::of_receiver(program, term),
            },
        }
    }

    /// The digits that it sends to a number, if they are not moved as bytes.
    pub fn digits_for(self, receiver: Capacity) -> Option<Digits> {
        match (self.class, receiver.class) {
            (Class::Group, _) | (_, Class::Group | Class::Text) => None,
            (Class::Text, _) => Some(Digits { whole: self.characters, ..Digits::default() }),
            (Class::Number(digits) | Class::Edited(digits), _) => Some(digits),
        }
    }

    pub fn moves_as_bytes(self, receiver: Capacity) -> bool {
        self.class == Class::Group || receiver.class == Class::Group
    }

    pub fn loss_in(self, receiver: Capacity) -> Loss {
        if self.moves_as_bytes(receiver) {
            return Loss { length: self.bytes > receiver.bytes, ..Loss::default() };
        }
        match (self.digits_for(receiver), receiver.class) {
            (Some(sent), Class::Number(room) | Class::Edited(room)) => Loss {
                length: sent.whole > room.whole,
                decimals: sent.decimals > room.decimals,
                sign: sent.is_signed && !room.is_signed,
            },
            _ => Loss {
                length: self.characters > receiver.characters,
                decimals: false,
                sign: matches!(self.class, Class::Number(Digits { is_signed: true, .. })),
            },
        }
    }
}

fn of_number(text: &str) -> Capacity {
    let unsigned = text.trim_start_matches(['+', '-']);
    let (whole, decimals) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = Digits {
        whole: whole.trim_start_matches('0').len() as u32,
        decimals: decimals.trim_end_matches('0').len() as u32,
        is_signed: text.starts_with('-'),
    };
    Capacity { class: Class::Number(digits), ..Capacity::text((whole.len() + decimals.len()) as u32) }
}

/// The bytes of the fillers at the end of a group that hold no literal.
fn padding(program: &Program, group: ItemId) -> u32 {
    let is_blank = |id: ItemId| {
        let (item, value) = (&program[id], program[id].clauses.value);
        let has_text = value
            .indices()
            .any(|token| program.code.literal(token).is_some_and(|text| text.trimmed_length() > 0));
        item.is_filler() && !has_text
    };
    let is_plain = |id: ItemId| !program[id].is_redefined && program[id].redefines().is_none();
    let is_outside_tables = |id| {
        program
            .lineage(id)
            .skip(1)
            .take_while(|&outer| outer != group)
            .all(|outer| is_plain(outer) && program[outer].occurs.is_none())
    };
    let fillers = program
        .leaves(group)
        .rev()
        .take_while(|&id| id != group && is_blank(id) && is_plain(id) && is_outside_tables(id));
    fillers.filter_map(|id| program.layout[id].total()).sum()
}

/// The digit positions of a numeric picture, edited or not.
fn digits(program: &Program, id: ItemId) -> Option<Digits> {
    let (picture, text) = (program[id].picture?, program.picture_text(id)?);
    if picture.category == Category::Numeric && !text.contains('P') {
        let decimals = u32::from(picture.scale);
        return Some(Digits {
            whole: picture.positions.checked_sub(decimals)?,
            decimals,
            is_signed: picture.is_signed,
        });
    }
    let point = if has_decimal_comma(program) { ',' } else { '.' };
    let (mut digits, mut is_past_point, mut floating) = (Digits::default(), false, Vec::new());
    for (symbol, mut count) in symbols(&text)? {
        digits.is_signed |= matches!(symbol, 'S' | '+' | '-' | 'C' | 'D');
        // Ps before any digit stand after an assumed point.
        is_past_point |= symbol == point || symbol == 'V' || (symbol == 'P' && digits.whole == 0);
        match symbol {
            '9' | 'Z' | '*' | 'P' => {}
            'E' => return None,
            'S' | 'V' | 'B' | '0' | '/' | ',' | '.' | 'C' | 'R' | 'D' => continue,
            // The first of a floating sign or currency symbol is that symbol's own place.
            _ if !floating.contains(&symbol) => {
                floating.push(symbol);
                count -= 1;
            }
            _ => {}
        }
        let places = if is_past_point { &mut digits.decimals } else { &mut digits.whole };
        *places = places.saturating_add(count);
    }
    Some(digits)
}

/// Each symbol of a picture with its count. None if a constant gives a count.
fn symbols(picture: &str) -> Option<Vec<(char, u32)>> {
    let (mut symbols, mut rest) = (Vec::new(), picture);
    while let Some(symbol) = rest.chars().next() {
        rest = &rest[symbol.len_utf8()..];
        let mut count = 1;
        if let Some((repeat, after)) = rest.strip_prefix('(').and_then(|inner| inner.split_once(')')) {
            (count, rest) = (repeat.parse().ok()?, after);
        }
        symbols.push((symbol, count));
    }
    Some(symbols)
}

fn has_decimal_comma(program: &Program) -> bool {
    const DECIMAL_POINT: Name = Name::of("DECIMAL-POINT");
    let first_entry = program.items.first().map_or(0, |item| item.tokens.start);
    (0..first_entry).any(|token| program.code.name(token) == DECIMAL_POINT)
}
