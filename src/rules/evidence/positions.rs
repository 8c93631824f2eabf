//! Where a group's fields are before and after conversion.
//!
//! Single-byte text is not spread out when its field widens: character 5 stays at byte 5 (national: bytes
//! 9-10). So a group still lines up with a string only while none of its fields has moved from that place.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::cobol::{ItemId, Program, Usage};
use crate::convert::{Analysis, Sizes, Target};
use crate::rules::context::{Context, Evidence};

/// One occurrence of a field, with offsets from the start of its shape.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub item: ItemId,
    pub source: Range<u32>,
    pub converted: Range<u32>,
    /// Which occurrence of the innermost table, from 0.
    pub occurrence: u32,
    /// The bytes that each of its bytes becomes: two if it turns national, else one.
    step: u32,
}

impl Piece {
    pub fn name(&self, program: &Program) -> String {
        let name = program.name(self.item);
        if self.occurrence == 0 { name } else { format!("{name}({})", self.occurrence + 1) }
    }

    /// "moves from byte 5 to byte 13", counting from 1 as COBOL does.
    pub fn movement(&self) -> String {
        if self.source.start == self.converted.start {
            return format!("grows from {} to {} bytes", self.source.len(), self.converted.len());
        }
        format!("moves from byte {} to byte {}", self.source.start + 1, self.converted.start + 1)
    }

    /// Where the character that was at `offset` is after conversion.
    pub fn follow(&self, offset: u32) -> u32 {
        self.converted.start + (offset - self.source.start) * self.step
    }

    pub fn sizes(&self) -> Sizes {
        Sizes { source: self.source.len() as u32, converted: self.converted.len() as u32 }
    }
}

/// Two pieces of different shapes that met at some byte, and no longer do.
#[derive(Clone, Debug)]
pub struct Drift {
    pub own: Piece,
    pub other: Piece,
}

/// How an item's bytes are cut into fields.
#[derive(Debug)]
pub struct Shape {
    /// Kept only if it has a table. Without one, `pieces` tells all.
    parts: Vec<Part>,
    pub size: Sizes,
    /// In order. Of a table, the first two occurrences and the last stand for all.
    pub pieces: Vec<Piece>,
    /// The pieces that no longer line up with a converted string of the same text.
    pub moved: Vec<Piece>,
    /// The bytes that a character of such a string takes.
    unit: u32,
}

/// A field, or a table of the parts in `inner`.
#[derive(Debug)]
struct Part {
    item: ItemId,
    start: Sizes,
    /// Of one occurrence.
    size: Sizes,
    count: u32,
    step: u32,
    inner: Vec<Part>,
}

const ORIGIN: Sizes = Sizes { source: 0, converted: 0 };

impl Shape {
    /// Of one occurrence of `id`, or of all. None if a size is unknown.
    pub fn new(analysis: &Analysis, id: ItemId, is_table: bool) -> Option<Shape> {
        let size = if is_table { analysis.totals(id)? } else { analysis.sizes(id)? };
        let mut parts = Vec::with_capacity(analysis.program[id].end() - id);
        if analysis.plan.target == Target::Utf8 && is_raw_storage(&analysis.program, id) {
            parts.push(Part { item: id, start: ORIGIN, size, count: 1, step: 1, inner: Vec::new() });
        } else if is_table {
            add_item(analysis, id, ORIGIN, &mut parts)?;
        } else {
            add_occurrence(analysis, id, ORIGIN, &mut parts)?;
        }
        let mut pieces = Vec::with_capacity(parts.len());
        sample(&parts, ORIGIN, 0, true, &mut pieces);
        if parts.iter().all(|part| part.count == 1) {
            parts = Vec::new();
        }
        let unit = if analysis.plan.target == Target::National { analysis.plan.target.growth() } else { 1 };
        let mut shape = Shape { parts, size, pieces, moved: Vec::new(), unit };
        if size.differ() {
            shape.moved = shape.pieces.iter().filter(|piece| shape.has_moved(piece)).cloned().collect();
        }
        Some(shape)
    }

    pub fn has_moved(&self, piece: &Piece) -> bool {
        u64::from(piece.converted.start) != u64::from(self.unit) * u64::from(piece.source.start)
    }

    /// The piece that holds the source byte at `offset`, in whichever occurrence.
    pub fn at(&self, offset: u32) -> Option<Piece> {
        if self.parts.is_empty() {
            return self.pieces[..self.count_up_to(offset)]
                .last()
                .filter(|piece| offset < piece.source.end)
                .cloned();
        }
        let (mut parts, mut base, mut occurrence) = (&self.parts, ORIGIN, 0);
        loop {
            let within = offset - base.source;
            let part = parts[..parts.partition_point(|part| part.start.source <= within)].last()?;
            let index = (within - part.start.source).checked_div(part.size.source)?;
            if index >= part.count {
                return None;
            }
            base = part.start_of(index, base);
            occurrence = if part.count > 1 { index } else { occurrence };
            if part.inner.is_empty() {
                return Some(part.piece(base, occurrence));
            }
            parts = &part.inner;
        }
    }

    /// How many of `pieces` start at or before `offset`.
    fn count_up_to(&self, offset: u32) -> usize {
        self.pieces.partition_point(|piece| piece.source.start <= offset)
    }

    /// The pieces in a range of source bytes: the first, the last, and those of `pieces` between them.
    pub fn within(&self, range: Range<u32>) -> impl Iterator<Item = Piece> {
        let end = range.end.min(self.size.source);
        let first = if range.start < end { self.at(range.start) } else { None };
        let is_enough = |piece: &Piece| piece.source.end >= end;
        let (mut between, mut last) = (&[][..], None);
        if range.start < end && !first.as_ref().is_some_and(is_enough) {
            let later = &self.pieces[self.count_up_to(range.start)..];
            between = &later[..later.iter().take_while(|piece| piece.source.start < end).count()];
            last = if between.last().is_some_and(is_enough) { None } else { self.at(end - 1) };
        }
        first.into_iter().chain(between.iter().cloned()).chain(last)
    }

    /// Where the two shapes, laid over each other, no longer agree, in the order of their bytes.
    pub fn drifts(&self, other: &Shape) -> impl Iterator<Item = Drift> {
        let mut offsets = Vec::with_capacity(self.pieces.len() + other.pieces.len());
        for (over, under) in [(self, other), (other, self)] {
            offsets.extend(over.pieces.iter().map(|piece| piece.source.start));
            // A field may lie over several occurrences of a table, so look under its last byte as well.
            if !under.parts.is_empty() {
                let last = |piece: &Piece| under.at(piece.source.end.saturating_sub(1));
                offsets.extend(over.pieces.iter().filter_map(last).map(|piece| piece.source.start));
            }
        }
        offsets.sort_unstable();
        offsets.dedup();
        offsets.into_iter().filter_map(|offset| {
            let (own, other) = (self.at(offset)?, other.at(offset)?);
            (own.follow(offset) != other.follow(offset)).then_some(Drift { own, other })
        })
    }

    /// Whether their bytes can be moved and compared as before.
    pub fn is_like(&self, other: &Shape) -> bool {
        std::ptr::eq(self, other)
            || (self.size.source == other.size.source && self.drifts(other).next().is_none())
    }
}

impl Part {
    fn start_of(&self, index: u32, base: Sizes) -> Sizes {
        Sizes {
            source: base.source + self.start.source + index * self.size.source,
            converted: base.converted + self.start.converted + index * self.size.converted,
        }
    }

    fn piece(&self, start: Sizes, occurrence: u32) -> Piece {
        Piece {
            item: self.item,
            source: start.source..start.source + self.size.source,
            converted: start.converted..start.converted + self.size.converted,
            occurrence,
            step: self.step,
        }
    }
}

/// Within a later occurrence, inner tables give only their first, or nested tables would multiply.
fn sample(parts: &[Part], base: Sizes, outer: u32, is_first: bool, pieces: &mut Vec<Piece>) {
    for part in parts {
        let count = if is_first { part.count } else { part.count.min(1) };
        for index in (0..count.min(2)).chain((count > 2).then(|| count - 1)) {
            let (start, occurrence) =
                (part.start_of(index, base), if part.count > 1 { index } else { outer });
            if part.inner.is_empty() {
                pieces.push(part.piece(start, occurrence));
            }
            sample(&part.inner, start, occurrence, is_first && index == 0, pieces);
        }
    }
}

/// Adds all occurrences of `id`.
fn add_item(analysis: &Analysis, id: ItemId, start: Sizes, parts: &mut Vec<Part>) -> Option<()> {
    let (source, converted) = analysis.slots(id);
    if source.occurs != converted.occurs {
        // An array that grows in its count is a string of bytes.
        parts.push(Part {
            item: id,
            start,
            size: analysis.totals(id)?,
            count: 1,
            step: 1,
            inner: Vec::new(),
        });
    } else if source.occurs == 1 {
        add_occurrence(analysis, id, start, parts)?;
    } else {
        let mut inner = Vec::new();
        add_occurrence(analysis, id, ORIGIN, &mut inner)?;
        parts.push(Part { item: id, start, size: analysis.sizes(id)?, count: source.occurs, step: 1, inner });
    }
    Some(())
}

fn add_occurrence(analysis: &Analysis, id: ItemId, start: Sizes, parts: &mut Vec<Part>) -> Option<()> {
    if analysis.program[id].is_elementary() {
        let turns_national = analysis.plan[id].storage.usage == Usage::National && analysis.changes(id);
        let step = if turns_national { analysis.plan.target.growth() } else { 1 };
        parts.push(Part { item: id, start, size: analysis.sizes(id)?, count: 1, step, inner: Vec::new() });
        return Some(());
    }
    for member in members(&analysis.program, id) {
        let offset = offset_within(analysis, member, id)?;
        let start =
            Sizes { source: start.source + offset.source, converted: start.converted + offset.converted };
        add_item(analysis, member, start, parts)?;
    }
    Some(())
}

/// The outermost items that make up a group or a level 66, without redefinitions.
fn members(program: &Program, id: ItemId) -> Vec<ItemId> {
    let Some((first, last)) = program[id].renames() else {
        return program.children(id).filter(|&child| program[child].redefines().is_none()).collect();
    };
    let (mut found, mut next, end) = (Vec::new(), first, program[last].end());
    while next < end {
        let is_inside = program[next].end() <= end;
        if is_inside && (next == first || program[next].redefines().is_none()) {
            found.push(next);
        }
        next = if is_inside { program[next].end() } else { next + 1 };
    }
    found
}

/// Where the first occurrence of `inner` starts in `outer`.
pub fn offset_within(analysis: &Analysis, inner: ItemId, outer: ItemId) -> Option<Sizes> {
    if inner == outer {
        return Some(ORIGIN);
    }
    let ((source, converted), (outer_source, outer_converted)) =
        (analysis.slots(inner), analysis.slots(outer));
    Some(Sizes {
        source: source.offset?.checked_sub(outer_source.offset?)?,
        converted: converted.offset?.checked_sub(outer_converted.offset?)?,
    })
}

/// A group of nothing but empty FILLERs, such as a DFHCOMMAREA, has no fields that could be missed.
fn is_raw_storage(program: &Program, id: ItemId) -> bool {
    let is_empty = |inner: ItemId| program[inner].is_filler() && program.values(inner).next().is_none();
    program[id].is_group && (id + 1..program[id].end()).all(is_empty)
}

#[derive(Default)]
struct Shapes(RefCell<FxHashMap<ShapeKey, Option<Rc<Shape>>>>);

/// An item, and whether all its occurrences are meant.
type ShapeKey = (ItemId, bool);

impl Evidence for Shapes {
    fn gather(_: &Context) -> Shapes {
        Shapes::default()
    }
}

/// As `Shape::new`, but made once for each program.
pub fn shape(context: &Context, id: ItemId, is_table: bool) -> Option<Rc<Shape>> {
    let (shapes, is_table) = (context.evidence::<Shapes>(), is_table && context.program[id].occurs.is_some());
    let mut known = shapes.0.borrow_mut();
    known
        .entry((id, is_table))
        .or_insert_with(|| Shape::new(context.analysis, id, is_table).map(Rc::new))
        .clone()
}

/// The shape of a group, if some of its fields have moved.
pub fn moved_shape(context: &Context, id: ItemId) -> Option<Rc<Shape>> {
    if context.program[id].is_elementary() || !context.analysis.sizes(id)?.differ() {
        return None;
    }
    shape(context, id, false).filter(|shape| !shape.moved.is_empty())
}

/// Whether the item's VALUE is a literal with something other than blanks.
pub fn has_text(program: &Program, id: ItemId) -> bool {
    let mut tokens = program[id].clauses.value.indices();
    tokens.any(|index| program.code.literal(index).is_some_and(|literal| literal.trimmed_length() > 0))
}
