//! How many bytes each sender of a STRING gives, before and after conversion.

use super::{BLANK, Counters, Flow, Kind, Operand, Value};
use crate::cobol::{Statement, Term};
use crate::convert::Sizes;

pub struct Joining {
    pub receiver: Operand,
    pub pointer: Option<Term>,
    pub parts: Vec<Joined>,
    /// Where the text ends at most, from the furthest start that the pointer is given.
    pub end: Sizes,
}

pub struct Joined {
    pub sender: Operand,
    pub delimiter: Option<Operand>,
    /// The most that it gives.
    pub sent: Sizes,
}

impl Joining {
    /// What the text starts with, as far as that is known.
    pub fn lead(&self, flow: &Flow) -> Vec<u8> {
        let first = self.parts.first().filter(|part| part.delimiter.is_none() && self.pointer.is_none());
        first.and_then(|part| flow.only_text(&part.sender)).unwrap_or_default()
    }

    /// Its constants have blanks between words, so it is for a reader.
    pub fn is_prose(&self, flow: &Flow) -> bool {
        self.parts.iter().any(|part| part.sender.text(flow.program).is_some_and(|text| text.contains(&BLANK)))
    }
}

impl Flow<'_> {
    pub fn joining(&self, statement: &Statement) -> Option<Joining> {
        let string = self.program.concatenation(statement)?;
        let operand = |term| Operand::of(self.context.analysis, statement.unit, term);
        let join = |sender, delimiter: Option<Operand>| {
            let sender = operand(sender);
            let sent = match &delimiter {
                Some(delimiter) => self.sent(&sender, delimiter),
                None if sender.is_trimmed() => self.reach(&sender).map_or(sender.size, Sizes::unchanged),
                None => sender.size,
            };
            Joined { sender, delimiter, sent }
        };
        let parts: Vec<Joined> =
            string.parts.iter().map(|part| join(part.sender, part.delimiter.map(operand))).collect();
        let offsets = |pointer| self.context.evidence::<Counters>().offsets(self.program, pointer);
        let start = string.pointer.and_then(|pointer| offsets(pointer).pop()).unwrap_or(0);
        let end = parts.iter().fold(Sizes::unchanged(start), |end, part| Sizes {
            source: end.source.saturating_add(part.sent.source),
            converted: end.converted.saturating_add(part.sent.converted),
        });
        Some(Joining { receiver: operand(string.receiver), pointer: string.pointer, parts, end })
    }

    /// Whether it is a STRING whose senders plainly give the same bytes as before: each is a constant, or
    /// a field whose text ends at its first blank. That is told at far less cost than what they give.
    pub fn joins_only_words(&self, statement: &Statement) -> bool {
        let operand = |term| Operand::of(self.context.analysis, statement.unit, term);
        let is_word = |sender: Operand, delimiter: Option<Operand>| {
            let ends_at_blank =
                || delimiter.and_then(|delimiter| delimiter.text(self.program)) == Some(vec![BLANK]);
            match sender.whole_item().filter(|&id| self.program[id].is_elementary()) {
                Some(field) => ends_at_blank() && !self.may_be_filled(field),
                None => {
                    sender.kind == Kind::Literal
                        && !delimiter.is_some_and(|delimiter| delimiter.size.differ())
                }
            }
        };
        self.program.concatenation(statement).is_some_and(|string| {
            string.pointer.is_none()
                && string.parts.iter().all(|part| is_word(operand(part.sender), part.delimiter.map(operand)))
        })
    }

    /// Text from outside is taken to hold the delimiter that the program looks for.
    fn sent(&self, sender: &Operand, delimiter: &Operand) -> Sizes {
        let size = sender.size;
        let Some(delimiter) = self.only_text(delimiter) else { return size };
        let is_blank = delimiter.iter().all(|&byte| byte == BLANK);
        let sent = |value: &Value| match value {
            Value::Text(text) => {
                let end = |size: u32| find(text, size, &delimiter).unwrap_or(size);
                Sizes { source: end(size.source), converted: end(size.converted) }
            }
            Value::Made { .. } if !is_blank => size,
            Value::Fill { character, length } if *character != delimiter.first().copied() => {
                if is_blank {
                    *length
                } else {
                    size
                }
            }
            _ => Sizes::unchanged(value.reach()),
        };
        let values = self.telling_values(sender);
        let all = values.iter().map(sent);
        all.max_by_key(|sent| (sent.differ(), sent.source)).unwrap_or(Sizes::unchanged(size.source))
    }

    /// The characters of a constant, or of a field that is only ever given one text.
    pub fn only_text(&self, operand: &Operand) -> Option<Vec<u8>> {
        if let Some(text) = operand.text(self.program) {
            return Some(text);
        }
        let size = operand.size.source as usize;
        match &self.operand_values(operand)[..] {
            [Value::Text(text)] if size <= MAX_PATTERN => Some(padded(text, size)),
            [Value::Fill { character: Some(character), .. }] if size <= MAX_PATTERN => {
                Some(vec![*character; size])
            }
            _ => None,
        }
    }
}

/// Longer than any alphabet.
const MAX_PATTERN: usize = 1000;

pub fn padded(text: &[u8], size: usize) -> Vec<u8> {
    let mut padded = text.to_vec();
    padded.resize(size, BLANK);
    padded
}

/// Where `pattern` first stands in a field of `size` bytes that holds `text`.
pub fn find(text: &[u8], size: u32, pattern: &[u8]) -> Option<u32> {
    let field = padded(text, (size as usize).min(text.len() + pattern.len()));
    memchr::memmem::find(&field, pattern).map(|offset| offset as u32)
}
