//! Offsets and sizes.

use std::ops::{Index, Range};

use super::item::{Extent, Item, ItemId, Usage};
use super::picture::Category;

pub const MAX_RECORD_BYTES: u32 = i32::MAX as u32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum BinaryStorage {
    /// 2, 4 or 8 bytes.
    #[default]
    Word,
    /// The fewest bytes: Micro Focus without IBMCOMP.
    Byte,
}

/// What an entry's size depends on, and a conversion can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Storage {
    pub positions: u32,
    pub usage: Usage,
    pub has_separate_sign: bool,
    pub occurs: u32,
}

impl Storage {
    pub fn of(item: &Item) -> Storage {
        Storage {
            positions: item.positions(),
            usage: item.usage,
            // A group's SIGN reaches only its signed items.
            has_separate_sign: item.sign.is_separate
                && item.picture.is_some_and(|picture| picture.is_signed || !item.sign_clause().is_empty()),
            occurs: item.occurs.map_or(1, |occurs| occurs.count),
        }
    }

    #[inline(always)]
    fn bytes(self, item: &Item, binary: BinaryStorage) -> u64 {
        let positions = u64::from(self.positions);
        let characters = positions + u64::from(self.has_separate_sign);
        let is_signed = item.picture.is_some_and(|picture| picture.is_signed);
        let fewest_bytes = |is_signed: bool| {
            let largest = 10u128.pow(self.positions.min(38)) - 1;
            u64::from(u128::BITS - largest.leading_zeros() + u32::from(is_signed)).div_ceil(8)
        };
        if let Extent::Bytes(bytes) = item.extent() {
            return bytes.into();
        }
        match self.usage {
            Usage::Display if item.category() == Some(Category::Utf8) => 4 * positions,
            Usage::Display => characters,
            Usage::National | Usage::Dbcs => 2 * characters,
            Usage::Binary | Usage::CompactBinary if item.category() == Some(Category::Character) => positions,
            Usage::Binary if binary == BinaryStorage::Word => match positions {
                0..=4 => 2,
                5..=9 => 4,
                10..=18 => 8,
                // IBM stops at 18 digits. Longer items are sized as data readers such as Cobrix do.
                _ => fewest_bytes(true),
            },
            Usage::Binary | Usage::CompactBinary => fewest_bytes(is_signed),
            Usage::UnsignedPacked if !is_signed => positions.div_ceil(2),
            Usage::Packed | Usage::UnsignedPacked => positions / 2 + 1,
            Usage::Integer(bytes) | Usage::Float(bytes) | Usage::Address(bytes) => bytes.into(),
            Usage::Sql { bytes, .. } => bytes.into(),
        }
    }
}

/// An item's bytes. A value is `None` where a missing copybook or a fault hides it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slot {
    /// From the start of the record, for the first occurrence.
    pub offset: Option<u32>,
    /// Of one occurrence.
    pub size: Option<u32>,
    pub occurs: u32,
}

impl Slot {
    /// The size of all occurrences.
    pub fn total(&self) -> Option<u32> {
        self.size?.checked_mul(self.occurs)
    }

    pub fn bytes(&self) -> Option<Range<u32>> {
        Some(self.offset?..self.offset?.checked_add(self.total()?)?)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    slots: Vec<Slot>,
    /// The first item to pass the record limit.
    pub oversized: Option<ItemId>,
}

impl Index<ItemId> for Layout {
    type Output = Slot;

    fn index(&self, id: ItemId) -> &Slot {
        &self.slots[id]
    }
}

impl Layout {
    pub fn of(items: &[Item], binary: BinaryStorage, storage: impl Fn(ItemId) -> Storage) -> Layout {
        let layout = Layout { slots: vec![Slot::default(); items.len()], oversized: None };
        let mut placer = Placer { items, binary, storage, layout };
        // The outermost items of a copybook that starts below level 01 follow one another.
        let mut next = Some(0);
        let mut root = 0;
        while let Some(item) = items.get(root) {
            let starts_record = matches!(item.level, 1 | 77);
            let (end, _) = placer.place_after(root, if starts_record { Some(0) } else { next });
            next = if starts_record { Some(0) } else { end };
            root = item.end();
        }
        placer.layout
    }

    /// Makes unknown what is otherwise in `other`, where each item has the given counterpart.
    pub fn hide_differences(&mut self, other: &Layout, counterparts: &[Option<ItemId>]) {
        for (slot, counterpart) in self.slots.iter_mut().zip(counterparts) {
            let Some(theirs) = counterpart.map(|id| other[id]) else { continue };
            if slot.offset != theirs.offset {
                slot.offset = None;
            }
            if (slot.size, slot.occurs) != (theirs.size, theirs.occurs) {
                slot.size = None;
            }
        }
    }
}

struct Placer<'a, F> {
    items: &'a [Item],
    binary: BinaryStorage,
    storage: F,
    layout: Layout,
}

impl<F: Fn(ItemId) -> Storage> Placer<'_, F> {
    /// Places an item after siblings that end at `next`. Returns where the siblings now end, and the
    /// largest alignment within the item.
    #[inline]
    fn place_after(&mut self, id: ItemId, next: Option<u64>) -> (Option<u64>, u64) {
        let item = &self.items[id];
        let offset = match item.redefines() {
            Some(base) => self.layout[base].offset.map(u64::from),
            None if item.is_synchronized || item.is_group => {
                next.map(|next| next.next_multiple_of(self.leading_alignment(id)))
            }
            None => next,
        };
        let alignment = self.place(id, offset);
        let end = offset.zip(self.layout[id].total()).map(|(offset, total)| offset + u64::from(total));
        (next.zip(end).map(|(next, end)| next.max(end)), alignment)
    }

    #[inline]
    fn place(&mut self, id: ItemId, offset: Option<u64>) -> u64 {
        let (item, worked_out) = (&self.items[id], self.worked_out(id));
        let storage = worked_out.unwrap_or_else(|| (self.storage)(id));
        let (size, alignment) = if item.is_group {
            self.place_children(id, offset)
        } else {
            (Some(storage.bytes(item, self.binary)), self.alignment(id))
        };
        // Each element of a table must be aligned like the first.
        let size = size.filter(|_| !item.is_unknown && worked_out.is_some());
        let size =
            size.map(|size| if item.occurs.is_some() { size.next_multiple_of(alignment) } else { size });
        let end = offset
            .unwrap_or(0)
            .saturating_add(size.unwrap_or(0).saturating_mul(storage.occurs.max(1).into()));
        let fits = end <= MAX_RECORD_BYTES.into();
        if !fits {
            self.layout.oversized.get_or_insert(id);
        }
        let narrow = |value: Option<u64>| value.filter(|_| fits).map(|value| value as u32);
        self.layout.slots[id] = Slot { offset: narrow(offset), size: narrow(size), occurs: storage.occurs };
        if !item.is_group {
            (id + 1..item.end()).for_each(|renaming| self.place_renames(renaming));
        }
        alignment
    }

    /// The item's storage, with the counts that depend on earlier items filled in.
    #[inline]
    fn worked_out(&self, id: ItemId) -> Option<Storage> {
        let mut storage = (self.storage)(id);
        let Some(formulas) = self.items[id].formulas() else { return Some(storage) };
        if let Some(positions) = &formulas.positions {
            storage.positions = positions.count(&self.layout)?;
        }
        if let Some(occurs) = &formulas.occurs {
            storage.occurs = occurs.count(&self.layout)?;
        }
        Some(storage)
    }

    fn place_children(&mut self, id: ItemId, offset: Option<u64>) -> (Option<u64>, u64) {
        let start = offset.unwrap_or(0);
        let (mut next, mut alignment) = (Some(start), 1);
        let mut child = id + 1;
        while child < self.items[id].end() {
            if let Some(end) = next.and_then(|next| self.place_plain(child, next)) {
                next = Some(end);
            } else if self.items[child].has_storage() {
                let (end, needed) = self.place_after(child, next);
                (next, alignment) = (end, alignment.max(needed));
            } else {
                self.place_renames(child);
            }
            child = self.items[child].end();
        }
        if offset.is_none() {
            // The group's size can be known even so, unless it depends on slack bytes.
            self.layout.slots[id + 1..self.items[id].end()].iter_mut().for_each(|slot| slot.offset = None);
            next = next.filter(|_| alignment == 1);
        }
        (next.map(|end| end - start), alignment)
    }

    /// The short way for most fields, which only follow the one before. Returns where the field ends.
    #[inline]
    fn place_plain(&mut self, id: ItemId, offset: u64) -> Option<u64> {
        let item = Some(&self.items[id]).filter(|item| item.is_plain_field() && item.end() == id + 1)?;
        let storage = (self.storage)(id);
        let size = storage.bytes(item, self.binary);
        let end = Some(offset + size).filter(|&end| storage.occurs == 1 && end <= MAX_RECORD_BYTES.into())?;
        self.layout.slots[id] = Slot { offset: Some(offset as u32), size: Some(size as u32), occurs: 1 };
        Some(end)
    }

    fn place_renames(&mut self, id: ItemId) {
        let bytes = self.items[id]
            .renames()
            .and_then(|(first, last)| Some((self.layout[first].offset?, self.layout[last].bytes()?.end)));
        let size = bytes.and_then(|(start, end)| end.checked_sub(start));
        self.layout.slots[id] = Slot { offset: bytes.map(|(start, _)| start), size, occurs: 1 };
    }

    /// Slack bytes go before a group whose first item needs them.
    fn leading_alignment(&self, id: ItemId) -> u64 {
        (id..self.items[id].end())
            .find(|&first| !self.items[first].is_group)
            .map_or(1, |first| self.alignment(first))
    }

    fn alignment(&self, id: ItemId) -> u64 {
        let item = &self.items[id];
        if !item.is_synchronized || self.binary == BinaryStorage::Byte {
            return 1;
        }
        match item.usage {
            Usage::Binary if item.positions() <= 4 => 2,
            Usage::Binary | Usage::Address(_) => 4,
            Usage::Integer(bytes) | Usage::Float(bytes) => bytes.into(),
            _ => 1,
        }
    }
}
