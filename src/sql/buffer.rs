//! Finds SETUP/DATA pairs, and matches each column with its field.

use std::ops::Range;

use super::descriptor::{Column, ColumnType, Descriptor, Fill, MAX_COLUMNS};
use crate::cobol::{ItemId, Program, Section};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Setup,
    Data,
}

/// What a name such as `BIND-DATA-2` says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Half {
    pub is_select: bool,
    pub side: Side,
    pub suffix: String,
}

impl Half {
    pub fn parse(name: &str) -> Option<Half> {
        let (is_select, rest) = match after(name, "BIND-") {
            Some(rest) => (false, rest),
            None => (true, after(name, "SELECT-")?),
        };
        let (side, suffix) = match after(rest, "SETUP") {
            Some(suffix) => (Side::Setup, suffix),
            None => (Side::Data, after(rest, "DATA")?),
        };
        if suffix.starts_with(|first: char| first != '-' && !first.is_ascii_digit()) {
            return None;
        }
        Some(Half { is_select, side, suffix: suffix.to_ascii_uppercase() })
    }

    pub fn of(program: &Program, id: ItemId) -> Option<Half> {
        let name = program[id].clauses.name;
        let affixes = program[id].affixes;
        if (affixes.may_start_with(b"BIND") || affixes.may_start_with(b"SELE")) && name.len() == 1 {
            Half::parse(program.code.text(name.start))
        } else {
            None
        }
    }

    fn pairs_with(&self, other: &Half) -> bool {
        self.is_select == other.is_select && self.suffix == other.suffix && self.side != other.side
    }

    pub fn partner_name(&self) -> String {
        let list = if self.is_select { "SELECT" } else { "BIND" };
        let side = if self.side == Side::Setup { "DATA" } else { "SETUP" };
        format!("{list}-{side}{}", self.suffix)
    }
}

/// What follows `prefix`, in any letter case.
pub(super) fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    if start.eq_ignore_ascii_case(prefix) { Some(rest) } else { None }
}

/// Columns and the fields that they describe: one of each, or one over several of the other.
#[derive(Clone, Debug)]
pub struct Pair {
    pub columns: Range<usize>,
    pub fields: Range<usize>,
}

#[derive(Debug)]
pub struct Buffer {
    pub setup: ItemId,
    /// The SETUP itself if no DATA is in sight.
    pub data: ItemId,
    pub descriptor: Descriptor,
    /// DATA's elementary items before its `Z`, once for each occurrence.
    pub fields: Vec<ItemId>,
    pub data_terminator: Option<ItemId>,
    /// Where the counts differ, only what agrees from the start and from the end.
    pub pairs: Vec<Pair>,
    /// The first column and field that do not go together, if the counts differ.
    pub first_difference: Option<(usize, usize)>,
    /// No missing copybook or unreadable entry hides a part of it.
    pub is_complete: bool,
}

#[derive(Debug, Default)]
pub struct Buffers {
    pub paired: Vec<Buffer>,
    /// The halves that surely lack a partner.
    pub unpaired: Vec<ItemId>,
    /// One half of each buffer whose columns cannot be read at all.
    pub unread: Vec<ItemId>,
}

impl Buffers {
    pub fn find(program: &Program) -> Buffers {
        let halves: Vec<(ItemId, Half)> =
            (0..program.items.len()).filter_map(|id| Some((id, Half::of(program, id)?))).collect();
        let mut buffers = Buffers::default();
        let mut is_taken = vec![false; halves.len()];
        for (position, (id, half)) in halves.iter().enumerate() {
            if is_taken[position] {
                continue;
            }
            let is_partner = |&other: &usize| {
                let (other_id, other_half) = &halves[other];
                !is_taken[other]
                    && half.pairs_with(other_half)
                    && program[*other_id].unit == program[*id].unit
            };
            let Some(other) = siblings(program, &halves, position).find(is_partner) else {
                let relatives = siblings(program, &halves, position).map(|other| &halves[other]);
                buffers.add_lone(program, *id, half, relatives);
                continue;
            };
            (is_taken[position], is_taken[other]) = (true, true);
            let (other, _) = halves[other];
            let (setup, data) = if half.side == Side::Setup { (*id, other) } else { (other, *id) };
            match Buffer::read(program, setup, Some(data), true) {
                Some(buffer) => buffers.paired.push(buffer),
                None if is_list(program, setup) => buffers.unread.push(setup),
                None => {}
            }
        }
        buffers.paired.sort_by_key(|buffer| buffer.setup);
        buffers
    }

    fn add_lone<'a>(
        &mut self,
        program: &Program,
        id: ItemId,
        half: &Half,
        mut relatives: impl Iterator<Item = &'a (ItemId, Half)> + Clone,
    ) {
        if needs_partner(program, id, half, relatives.clone()) {
            self.unpaired.push(id);
        } else if half.side == Side::Data
            && half.suffix.is_empty()
            && is_partner_hidden(program, id)
            && is_list(program, id)
        {
            self.unread.push(id);
        }
        if half.side == Side::Setup {
            // Its own codes still say how it converts, and a variant describes the start of the plain DATA.
            let is_plain_data = |(_, other): &&(ItemId, Half)| {
                (other.is_select, other.side) == (half.is_select, Side::Data) && other.suffix.is_empty()
            };
            let data = relatives.find(is_plain_data).filter(|_| program[id].redefines().is_some());
            match Buffer::read(program, id, data.map(|&(data, _)| data), false) {
                Some(buffer) => self.paired.push(buffer),
                None if program[id].is_group && is_terminated(program, id) => self.unread.push(id),
                None => {}
            }
        }
    }

    pub fn of_setup(&self, setup: ItemId) -> Option<&Buffer> {
        self.paired.binary_search_by_key(&setup, |buffer| buffer.setup).ok().map(|found| &self.paired[found])
    }

    /// The buffer whose SETUP holds `id`.
    pub fn around_setup(&self, program: &Program, id: ItemId) -> Option<&Buffer> {
        self.paired[..self.paired.partition_point(|buffer| buffer.setup <= id)]
            .last()
            .filter(|buffer| id < program[buffer.setup].end())
    }

    /// The DATA field that a SETUP item describes.
    pub fn described_by(&self, program: &Program, id: ItemId) -> Option<ItemId> {
        let buffer = self.around_setup(program, id)?;
        let pair = buffer
            .pairs
            .iter()
            .find(|pair| buffer.columns()[pair.columns.clone()].iter().any(|column| column.item == id))?;
        Some(buffer.fields[pair.fields.start])
    }
}

/// The positions of the other halves in the same group: the later ones first.
fn siblings(
    program: &Program,
    halves: &[(ItemId, Half)],
    position: usize,
) -> impl Iterator<Item = usize> + Clone {
    const REACH: usize = 500;
    let id_at = |position: usize| {
        let (id, _) = halves[position];
        id
    };
    let parent = program[id_at(position)].parent();
    let within = parent.map_or(0..program.items.len(), |parent| parent..program[parent].end());
    let is_within = move |other: &usize| within.contains(&id_at(*other));
    let later = (position + 1..halves.len()).take(REACH).take_while(is_within.clone());
    let earlier = (0..position).rev().take(REACH).take_while(is_within);
    later.chain(earlier).filter(move |&other| program[id_at(other)].parent() == parent)
}

fn is_partner_hidden(program: &Program, id: ItemId) -> bool {
    match program[id].parent() {
        Some(parent) => program.layout[parent].size.is_none(),
        None => !program.is_whole() || program.layout[id].size.is_none(),
    }
}

fn is_terminated(program: &Program, id: ItemId) -> bool {
    program.fields(id).any(|field| Fill::of(program, field).is_some_and(|fill| fill.is_terminator()))
}

/// Whether a half is more than a work area of that name, or may be.
fn is_list(program: &Program, id: ItemId) -> bool {
    program.layout[id].size.is_none() || (program[id].is_group && is_terminated(program, id))
}

/// Whether a lone half is a buffer for certain, with its partner nowhere out of sight.
fn needs_partner<'a>(
    program: &Program,
    id: ItemId,
    half: &Half,
    mut relatives: impl Iterator<Item = &'a (ItemId, Half)>,
) -> bool {
    let item = &program[id];
    let is_variant = (item.redefines().is_some() || item.is_redefined)
        && relatives.any(|(_, other)| {
            other.is_select == half.is_select
                && other.side != half.side
                && (other.suffix.is_empty() || half.suffix.is_empty())
        });
    let is_no_list = !item.is_group && (item.is_redefined || !half.suffix.is_empty());
    let is_table = program.fields(id).any(|field| program.is_in_table(field));
    // `BIND-DATA-SAVE` is a copy of a buffer, unless it is passed as one.
    let is_passed = || {
        program
            .calls()
            .flat_map(|(call, _)| program.arguments(call))
            .any(|argument| argument.item() == Some(id))
    };
    let is_buffer = (is_terminated(program, id)
        && (half.suffix.len() <= 3 || half.side == Side::Setup || is_passed()))
        || (item.is_group && half.suffix.is_empty() && !is_table);
    is_buffer
        && !is_partner_hidden(program, id)
        && !is_variant
        && !is_no_list
        && item.section != Section::Linkage
}

/// The elementary items of `id` in storage order, up to the first that cannot be seen.
fn occurrences(program: &Program, id: ItemId, into: &mut Vec<ItemId>) -> bool {
    let item = &program[id];
    for _ in 0..program.layout[id].occurs {
        let count = into.len();
        if item.is_unknown || count >= MAX_COLUMNS {
            return false;
        }
        if !item.is_group {
            into.push(id);
        } else if !program
            .children(id)
            .all(|child| program[child].redefines().is_some() || occurrences(program, child, into))
        {
            return false;
        }
        // A table of nothing stays empty, however often it is repeated.
        if into.len() == count {
            break;
        }
    }
    true
}

impl Buffer {
    /// Only a DATA that is the SETUP's `own` must have all its columns and no more.
    fn read(program: &Program, setup: ItemId, data: Option<ItemId>, is_own: bool) -> Option<Buffer> {
        let (mut codes, mut fields) = (Vec::with_capacity(32), Vec::with_capacity(32));
        let is_setup_visible = occurrences(program, setup, &mut codes);
        let is_data_visible = data.is_some_and(|data| occurrences(program, data, &mut fields));
        let descriptor = Descriptor::read(program, &codes);
        // A LINKAGE copy has no VALUEs, but mirrors its DATA item for item.
        let size = |id: &ItemId| program.layout[*id].size;
        let is_mirror =
            program[setup].is_group && codes.len() > 1 && codes.iter().map(size).eq(fields.iter().map(size));
        // An elementary base leaves the codes to its variants, and an elementary item without a `Z` only has the name.
        let is_no_list =
            !program[setup].is_group && (program[setup].is_redefined || descriptor.terminator.is_none());
        let is_base = data.is_some_and(|data| program[data].is_redefined && !program[data].is_group);
        // Tables of lengths and pointers are the dynamic form.
        if !(descriptor.has_codes || is_mirror)
            || is_no_list
            || (is_base && is_own)
            || !codes.iter().all(|&code| program[code].is_character())
        {
            return None;
        }
        let end = data_terminator_position(program, &fields, descriptor.columns.len());
        let data_terminator = end.map(|end| fields[end]);
        fields.truncate(end.unwrap_or(fields.len()));
        let is_complete = is_own
            && (is_setup_visible || descriptor.terminator.is_some())
            && (is_data_visible || end.is_some());
        let checks_prefix = is_own && is_setup_visible;
        let mut buffer = Buffer {
            setup,
            data: data.unwrap_or(setup),
            descriptor,
            fields,
            data_terminator,
            pairs: Vec::new(),
            first_difference: None,
            is_complete,
        };
        buffer.align(program, checks_prefix);
        Some(buffer)
    }

    pub fn columns(&self) -> &[Column] {
        &self.descriptor.columns
    }

    /// Empty unless every column has its field.
    pub fn field_of_each_column(&self) -> Vec<ItemId> {
        if !self.is_complete || self.first_difference.is_some() {
            return Vec::new();
        }
        self.pairs
            .iter()
            .flat_map(|pair| pair.columns.clone().map(|_| self.fields[pair.fields.start]))
            .collect()
    }

    /// With `checks_prefix`, the first pair that disagrees counts even if what follows it is out of sight.
    fn align(&mut self, program: &Program, checks_prefix: bool) {
        let (columns, fields) = (self.columns().len(), self.fields.len());
        let single = |column, field| Pair { columns: column..column + 1, fields: field..field + 1 };
        let mut pairs = Vec::with_capacity(columns);
        let (mut column, mut field) = (0, 0);
        while let Some(pair) = self.pair_at(program, column, field) {
            (column, field) = (pair.columns.end, pair.fields.end);
            pairs.push(pair);
        }
        if self.is_complete && columns - column == fields - field {
            pairs.extend((column..columns).zip(field..fields).map(|(column, field)| single(column, field)));
        } else if self.is_complete && columns == fields {
            pairs = (0..columns).map(|index| single(index, index)).collect();
        } else if self.is_complete {
            self.first_difference = Some((column, field));
            let from_end = (column..columns).rev().zip((field..fields).rev());
            let agreeing = from_end.take_while(|&(column, field)| self.has_same_size(program, column, field));
            pairs.extend(agreeing.map(|(column, field)| single(column, field)));
        } else if column < columns && field < fields && checks_prefix {
            pairs.push(single(column, field));
        }
        self.pairs = pairs;
    }

    fn has_same_size(&self, program: &Program, column: usize, field: usize) -> bool {
        program.layout[self.fields[field]].size == Some(self.columns()[column].bytes)
    }

    /// The pair that starts here, if its bytes agree.
    fn pair_at(&self, program: &Program, column: usize, field: usize) -> Option<Pair> {
        let (id, first) = (*self.fields.get(field)?, self.columns().get(column)?);
        let size = program.layout[id].size? as usize;
        let is_flag = |column: &Column| column.kind == ColumnType::Character && column.bytes == 1;
        let (columns, fields) = if self.has_same_size(program, column, field) {
            (1, 1)
        } else if size > 1
            && program[id].is_character()
            && self.columns().get(column..column + size).is_some_and(|run| run.iter().all(is_flag))
        {
            (size, 1)
        } else if size == 1
            && program[id].is_character()
            && first.pieces.len() == 1
            && program.layout[id].occurs == first.bytes
        {
            // A string that is declared as an array of its characters.
            (1, first.bytes as usize)
        } else {
            return None;
        };
        if field + fields > self.fields.len() {
            return None;
        }
        Some(Pair { columns: column..column + columns, fields: field..field + fields })
    }
}

/// A field may itself have the VALUE `Z`, so the one that follows the SETUP's `columns` is tried first.
fn data_terminator_position(program: &Program, fields: &[ItemId], columns: usize) -> Option<usize> {
    let last = fields.len().checked_sub(1)?;
    let is_filler = |position: usize| program[fields[position]].is_filler();
    let is_z = |position: usize| Fill::of(program, fields[position]).is_some_and(|fill| fill.is_terminator());
    if columns <= last && is_z(columns) && (is_filler(columns) || !(columns + 1..=last).any(is_z)) {
        return Some(columns);
    }
    let is_last_spare = last + 1 != columns;
    let is_end =
        |&position: &usize| is_z(position) && (is_filler(position) || (position == last && is_last_spare));
    if let Some(end) = (0..=last).rfind(is_end) {
        return Some(end);
    }
    // A variant has no VALUEs.
    let is_blank_byte = is_filler(last) && is_last_spare && program.layout[fields[last]].size == Some(1);
    if is_blank_byte { Some(last) } else { None }
}
