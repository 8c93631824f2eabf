//! What a field can hold, found by walking back along the moves that fill it.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Flow;
use super::inflows::{Contents, Inflow, Landing, Placed, Sender};
use super::links::clamp;
use super::operand::{BLANK, Kind, Operand, is_number, is_printable};

use crate::cobol::ItemId;
use crate::convert::Sizes;

/// After so many steps a field is taken to hold anything, which can only add warnings.
const MAX_STEPS: usize = 200;

/// Lengths count from the start of the field.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Without trailing blanks, so empty for SPACES.
    Text(Vec<u8>),
    Fill {
        character: Option<u8>,
        length: Sizes,
    },
    /// Digits, or text that the program puts together.
    Made {
        length: u32,
    },
    /// From a file, the database or another program.
    Outside {
        length: u32,
    },
    /// The bytes of a group whose fields have moved.
    Fields {
        group: ItemId,
        length: u32,
    },
}

impl Value {
    /// How far its text goes. A fill that has grown with its field is no text: it is followed as a flaw.
    pub fn reach(&self) -> u32 {
        match self {
            Value::Text(text) => text.len() as u32,
            Value::Fill { length, .. } if length.differ() => 0,
            Value::Fill { length, .. } => length.source,
            Value::Made { length } | Value::Outside { length } | Value::Fields { length, .. } => *length,
        }
    }

    /// Text, other than blanks and fills, that comes from the program itself.
    pub fn is_own(&self) -> bool {
        self.reach() > 0 && !matches!(self, Value::Outside { .. })
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Value::Text(text) if text.is_empty())
    }
}

pub type Memory = RefCell<FxHashMap<(ItemId, Course), Rc<[Value]>>>;

/// Which trails a walk follows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Course {
    All,
    /// None through a REDEFINES.
    Own,
}

/// Some bytes of a field, which end up in the field that was asked about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Trail {
    field: ItemId,
    window: Range<u32>,
    /// Where the window starts in the field that was asked about.
    lands_at: u32,
    /// How many bytes get there after conversion.
    room: u32,
    /// On the way, characters are changed.
    is_edited: bool,
    /// On the way, the text is put in another place. All that is known then is where it ends at most.
    loose_end: Option<u32>,
}

impl Flow<'_> {
    /// Empty if nothing in sight writes the field.
    pub fn values(&self, field: ItemId) -> Rc<[Value]> {
        self.remembered(field, Course::All)
    }

    /// Without what the field gets through a REDEFINES.
    pub fn own_values(&self, field: ItemId) -> Rc<[Value]> {
        self.remembered(field, Course::Own)
    }

    /// The values of a field or constant as the operand shows them, and for a group those of any field.
    pub fn operand_values(&self, operand: &Operand) -> Rc<[Value]> {
        if let Some(id) = operand.whole_item().filter(|&id| self.program[id].is_elementary()) {
            return self.values(id);
        }
        let mut walk = Walk::new(self, Course::All);
        walk.take(&Trail::whole(0, operand.size), &Sender::of(self, operand), 0..operand.size.source);
        walk.finish().into()
    }

    /// A field that is given text is taken to hold that when it is used, and not the blanks or marks that clear it.
    pub fn telling_values(&self, operand: &Operand) -> Rc<[Value]> {
        let clears = |value: &Value| match value {
            Value::Fill { character, .. } => !is_printable(*character),
            _ => value.is_blank(),
        };
        let values = self.operand_values(operand);
        let is_mixed = values.iter().any(clears) && !values.iter().all(clears);
        if is_mixed { values.iter().filter(|value| !clears(value)).cloned().collect() } else { values }
    }

    /// How far the operand's text can go; None if nothing in sight gives it any.
    pub fn reach(&self, operand: &Operand) -> Option<u32> {
        self.operand_values(operand).iter().map(Value::reach).max().filter(|&reach| reach > 0)
    }

    /// The program itself gives the operand text that reaches its last byte.
    pub fn is_ever_full(&self, operand: &Operand) -> bool {
        self.operand_values(operand)
            .iter()
            .any(|value| value.is_own() && value.reach() >= operand.size.source)
    }

    /// The program itself gives the operand text that starts with something other than a blank.
    pub fn ever_starts_word(&self, operand: &Operand) -> bool {
        self.operand_values(operand).iter().any(|value| match value {
            Value::Text(text) => text.first().is_some_and(|&first| first != BLANK),
            _ => value.is_own(),
        })
    }

    /// A FILLER that the program gives no text.
    pub fn is_padding(&self, field: ItemId) -> bool {
        let program = self.program;
        let has_no_text = || match is_number(program, field) {
            true => program[field].clauses.value.is_empty(),
            false => !self.own_values(field).iter().any(Value::is_own),
        };
        program[field].is_filler() && has_no_text()
    }

    fn remembered(&self, field: ItemId, course: Course) -> Rc<[Value]> {
        if let Some(values) = self.known.values.borrow().get(&(field, course)) {
            return values.clone();
        }
        let mut walk = Walk::new(self, course);
        walk.pending.push(Trail::whole(field, self.field_size(field)));
        let values: Rc<[Value]> = walk.finish().into();
        self.known.values.borrow_mut().insert((field, course), values.clone());
        values
    }
}

impl Trail {
    fn whole(field: ItemId, size: Sizes) -> Trail {
        Trail {
            field,
            window: 0..size.source,
            lands_at: 0,
            room: size.converted,
            is_edited: false,
            loose_end: None,
        }
    }

    /// Where text ends up that fills so many bytes of the window.
    fn end(&self, length: u32) -> u32 {
        self.loose_end.unwrap_or(self.lands_at + length.min(self.window.len() as u32))
    }

    fn is_exact(&self) -> bool {
        self.lands_at == 0 && !self.is_edited && self.loose_end.is_none()
    }

    /// The same trail for a part of its window.
    fn narrowed(&self, part: Range<u32>) -> Option<Trail> {
        let window = part.start.max(self.window.start)..part.end.min(self.window.end);
        let lands_at = self.lands_at + (window.start - self.window.start);
        (!window.is_empty()).then(|| Trail { window, lands_at, ..self.clone() })
    }
}

struct Walk<'a> {
    flow: &'a Flow<'a>,
    course: Course,
    pending: Vec<Trail>,
    values: Vec<Value>,
}

impl<'a> Walk<'a> {
    fn new(flow: &'a Flow<'a>, course: Course) -> Walk<'a> {
        Walk { flow, course, pending: Vec::new(), values: Vec::new() }
    }

    fn finish(mut self) -> Vec<Value> {
        let mut seen = FxHashSet::with_capacity_and_hasher(MAX_STEPS, Default::default());
        while let Some(trail) = self.pending.pop() {
            if seen.len() >= MAX_STEPS {
                self.add(Value::Outside { length: trail.end(u32::MAX) });
            } else if seen.insert(trail.clone()) {
                self.visit(trail);
            }
        }
        self.values
    }

    fn add(&mut self, value: Value) {
        // The latest are enough to keep most repeats out, and a repeat does no harm.
        if !self.values.iter().rev().take(8).any(|known| *known == value) {
            self.values.push(value);
        }
    }

    fn visit(&mut self, mut trail: Trail) {
        if is_number(self.flow.program, trail.field) {
            return self.add(Value::Made { length: trail.end(u32::MAX) });
        }
        let (inflows, course) = (self.flow.inflows(trail.field), self.course);
        if inflows.is_filled_from_outside {
            self.add(Value::Outside { length: trail.end(u32::MAX) });
        }
        trail.is_edited |= inflows.is_edited;
        for Inflow { sender, landing, .. } in
            inflows.all.iter().filter(|inflow| course != Course::Own || !inflow.is_overlay)
        {
            let size = sender.operand.size.source;
            let loose = |span, window| Trail { loose_end: Some(trail.end(span)), window, ..trail.clone() };
            match landing {
                Landing::Loose { span } => self.take(&loose(*span, 0..size.max(1)), sender, 0..size),
                Landing::Anywhere => self.take(&loose(u32::MAX, trail.window.clone()), sender, 0..size),
                Landing::Placed(placed) => self.receive(&trail, placed, sender),
            }
        }
    }

    fn receive(&mut self, trail: &Trail, placed: &Placed, sender: &Sender) {
        let (Placed { position, receiver_size: size, .. }, operand) = (placed, &sender.operand);
        let covered = clamp(-position.source)..clamp(i64::from(size.source) - position.source);
        let Some(mut trail) = trail.narrowed(covered) else { return };
        trail.room = trail
            .room
            .min(clamp(i64::from(size.converted) - position.converted - i64::from(trail.window.start)));
        let start = clamp(position.source + i64::from(trail.window.start));
        let end = start.saturating_add(trail.window.len() as u32);
        match (placed.group, &placed.table) {
            (Some(group), _) if start == 0 && trail.is_exact() => {
                self.add(Value::Fields { group, length: trail.end(operand.size.source) })
            }
            (_, Some(table)) if operand.field().is_some() => self.follow_links(&trail, table, operand),
            (_, table) => {
                if table.is_some() && operand.kind == Kind::Literal && operand.size.source > end {
                    self.add(Value::Made { length: trail.end(u32::MAX) });
                }
                self.take(&trail, sender, start..end)
            }
        }
    }

    fn follow_links(&mut self, trail: &Trail, own: &Operand, sender: &Operand) {
        for link in self.flow.links(trail.field, own, sender) {
            let Some(part) = trail.narrowed(link.window) else { continue };
            let window = clamp(i64::from(part.window.start) + link.shift)
                ..clamp(i64::from(part.window.end) + link.shift);
            self.pending.push(Trail { field: link.field, window, room: part.room.min(link.room), ..part });
        }
    }

    /// These bytes of `sender` fill the trail's window.
    fn take(&mut self, trail: &Trail, sender: &Sender, bytes: Range<u32>) {
        let length = bytes.end.min(sender.operand.size.source).saturating_sub(bytes.start);
        match sender.operand.kind {
            Kind::Fill(Some(BLANK)) => self.add(Value::Text(Vec::new())),
            Kind::Fill(character) if trail.is_exact() => self.add(Value::Fill {
                character,
                length: Sizes { source: trail.end(u32::MAX), converted: trail.room },
            }),
            Kind::Fill(character) if !is_printable(character) => {}
            Kind::Fill(_) => self.add(Value::Made { length: trail.end(u32::MAX) }),
            Kind::Literal => {
                let Contents::Text(text) = &sender.contents else { return };
                let part =
                    text.get(bytes.start as usize..(bytes.start + length) as usize).unwrap_or_default();
                let part = &part[..part.iter().rposition(|&byte| byte != BLANK).map_or(0, |last| last + 1)];
                if trail.is_exact() || part.is_empty() {
                    self.add(Value::Text(part.to_vec()));
                } else {
                    self.add(Value::Made { length: trail.end(part.len() as u32) });
                }
            }
            Kind::Made if length > 0 => self.add(Value::Made { length: trail.end(length) }),
            Kind::Made => {}
            Kind::Unseen | Kind::Other => self.add(Value::Outside { length: trail.end(u32::MAX) }),
            Kind::Field(_) => self.take_fields(trail, sender, bytes.start..bytes.start + length),
        }
    }

    fn take_fields(
        &mut self,
        trail: &Trail,
        Sender { operand: sender, contents }: &Sender,
        bytes: Range<u32>,
    ) {
        let Some(field) = sender.field() else { return };
        let mut trail = trail.clone();
        let range = match field.start {
            Some(start) => start.saturating_add(bytes.start)..start.saturating_add(bytes.end),
            None => {
                trail.loose_end = Some(trail.end(bytes.len() as u32));
                0..u32::MAX
            }
        };
        trail.room = trail.room.min(sender.size.converted.saturating_sub(bytes.start));
        let mut add = |item: ItemId, source: Range<u32>, converted: u32| {
            let window = range.start.saturating_sub(source.start)
                ..range.end.min(source.end).saturating_sub(source.start);
            let lands_at = trail.lands_at + source.start.saturating_sub(range.start);
            let room = trail.room.min(converted.saturating_sub(window.start));
            if !window.is_empty() {
                self.pending.push(Trail { field: item, window, lands_at, room, ..trail.clone() });
            }
        };
        match contents {
            Contents::Field(size) => add(field.item, 0..size.source, size.converted),
            Contents::Fields(shape) => shape
                .within(range.clone())
                .for_each(|piece| add(piece.item, piece.source.clone(), piece.sizes().converted)),
            Contents::Text(_) | Contents::Unknown => {}
        }
    }
}
