//! Arranges entries into records by their level numbers.

use super::entry::Fault;
use super::item::{Condition, Item, ItemId, Usage};
use crate::cobol::tokens::{Code, Name, Tokens, kw};

/// How many items back the base of a redefinition is looked for.
const REACH: usize = 5000;

#[derive(Debug, Default)]
pub struct Tree {
    pub items: Vec<Item>,
    pub conditions: Vec<Condition>,
    /// The items that a later entry could still belong to or redefine, outermost first.
    open: Vec<ItemId>,
}

impl Tree {
    /// The level-01 item that later entries would belong to.
    pub fn open_record(&self) -> Option<&Item> {
        self.open.first().map(|&id| &self.items[id]).filter(|item| item.level == 1)
    }

    /// Ends the current record.
    pub fn close(&mut self) {
        self.open.clear();
    }

    /// Adds an entry, or the stand-in (level 0) for text that cannot be seen. In a partial program a name
    /// that is not found is no fault.
    pub fn add(&mut self, code: &Code, mut item: Item, is_partial: bool) -> Option<Fault> {
        if item.level == 88 {
            let parent = self.items.len().checked_sub(1).filter(|&last| !self.items[last].is_gap())?;
            self.conditions.push(Condition {
                name: item.name,
                item: parent,
                tokens: item.tokens,
                values: item.clauses.value,
            });
            return None;
        }
        let previous = self.make_room(&item);
        item.parent = self.open.last().copied();
        let mut fault = None;
        if !item.clauses.target.is_empty() && !self.link_target(code, &mut item, previous) {
            if !is_partial && !item.is_unknown {
                let place = if item.level == 66 { "an item of the record" } else { "the item" };
                let message =
                    format!("`{}` is not {place} before this entry", code.spell(item.clauses.target));
                fault = Some(Fault { at: item.clauses.target, message });
            }
            // A redefinition that opens a copybook has its base in the includer.
            item.is_unknown |= item.parent.is_some() || item.level == 66;
        }
        let id = self.items.len();
        if let Some(parent) = item.parent.filter(|_| item.has_storage()) {
            let parent = &mut self.items[parent];
            if parent.picture.is_some() && !parent.is_unknown && !is_partial {
                let message = "this entry is subordinate to one that has a picture".into();
                fault = Some(Fault { at: Tokens::one(item.tokens.start), message });
            }
            parent.is_unknown |= parent.picture.take().is_some();
            parent.is_group = true;
            inherit(&mut item, parent);
        }
        for &ancestor in &self.open {
            self.items[ancestor].end = id + 1;
        }
        if !item.is_gap() && item.has_storage() {
            self.open.push(id);
        }
        self.items.push(Item { end: id + 1, ..item });
        fault
    }

    /// Closes the items that `item` cannot belong to, and returns the outermost of them.
    fn make_room(&mut self, item: &Item) -> Option<ItemId> {
        let stays_open = |open: &Item| match item.level {
            0 => {
                open.clauses.picture.is_empty()
                    && !matches!(open.usage, Usage::Address(_) | Usage::Sql { .. })
            }
            1 | 77 => false,
            66 => open.parent.is_none(),
            level => open.level < level,
        };
        let kept = self.open.iter().take_while(|&&open| stays_open(&self.items[open])).count();
        let previous = self.open.get(kept).copied();
        self.open.truncate(kept);
        previous
    }

    fn sibling_before_gap(&self) -> Option<ItemId> {
        let last = self.items.iter().rposition(|item| !item.is_gap())?;
        (self.items[last].parent == self.open.last().copied()).then_some(last)
    }

    fn link_target(&mut self, code: &Code, item: &mut Item, previous: Option<ItemId>) -> bool {
        let target = item.clauses.target;
        if item.level == 66 {
            let thru = target.indices().find(|&index| matches!(code.name(index), kw::THRU | kw::THROUGH));
            let find = |tokens| self.find_in_record(code, item.parent?, tokens);
            item.renames = match thru {
                Some(thru) => find((target.start..thru).into()).zip(find((thru + 1..target.end).into())),
                None => find(target).map(|only| (only, only)),
            };
            return item.renames.is_some();
        }
        let is_tagged = target.len() > 1 && code[target.start + 1].is_glued();
        let name = if is_tagged { Name::of(&code.spell(target)) } else { code.name(target.start) };
        let name = if name == kw::FILLER { Name::NONE } else { name };
        // A gap may hold only 88s, so what it follows can still be redefined.
        let Some(previous) = previous.or_else(|| self.sibling_before_gap()) else { return false };
        // Compilers differ on how far back the base may be, so any earlier sibling will do.
        let first = item.parent.map_or(0, |parent| parent + 1);
        let mut earlier =
            self.items[previous].redefines.into_iter().chain((first..=previous).rev().take(REACH));
        let named = earlier.find(|&id| self.items[id].name == name && self.items[id].parent == item.parent);
        let Some(named) = named else { return false };
        let base = self.items[named].redefines.unwrap_or(named);
        self.items[base].is_redefined = true;
        item.redefines = Some(base);
        true
    }

    fn find_in_record(&self, code: &Code, record: ItemId, reference: Tokens) -> Option<ItemId> {
        let names: Vec<Name> = reference.indices().step_by(2).map(|index| code.name(index)).collect();
        (record..self.items.len()).find(|&id| {
            let mut lineage =
                std::iter::successors(Some(id), |&id| self.items[id].parent).map(|id| self.items[id].name);
            names.first() == Some(&self.items[id].name)
                && names.iter().all(|name| lineage.any(|found| found == *name))
        })
    }
}

/// USAGE and SIGN on a group reach its items.
fn inherit(item: &mut Item, parent: &Item) {
    if item.clauses.usage.is_empty() && item.usage == Usage::Display {
        item.usage = if parent.is_national_group { Usage::National } else { parent.usage };
    }
    if item.clauses.sign.is_empty() {
        item.sign = parent.sign;
    }
    item.is_synchronized |= parent.is_synchronized;
}
