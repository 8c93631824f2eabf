//! The pairs of fields that CORRESPONDING stands for.

use rustc_hash::FxHashMap;

use crate::cobol::data::{ItemId, Usage};
use crate::cobol::program::Program;
use crate::cobol::tokens::Name;

impl Program {
    /// The items of two groups that have the same name and qualifiers, and of which at least one is
    /// elementary, as (sender, receiver) in the sender's order.
    pub fn corresponding(&self, from: ItemId, to: ItemId) -> Vec<(ItemId, ItemId)> {
        let receivers: FxHashMap<Name, ItemId> =
            self.eligible(to).into_iter().map(|id| (self[id].name, id)).collect();
        let mut pairs = Vec::new();
        for sender in self.eligible(from) {
            let Some(&receiver) = receivers.get(&self[sender].name) else { continue };
            if self[sender].is_group && self[receiver].is_group {
                pairs.extend(self.corresponding(sender, receiver));
            } else {
                pairs.push((sender, receiver));
            }
        }
        pairs
    }

    /// Tables, redefinitions, indexes and pointers take no part. A FILLER is no qualifier, so its items
    /// stand in its place.
    fn eligible(&self, group: ItemId) -> Vec<ItemId> {
        let mut found = Vec::new();
        for id in self.children(group) {
            let item = &self[id];
            if item.occurs.is_some() || item.redefines().is_some() || matches!(item.usage, Usage::Address(_))
            {
                continue;
            }
            if item.is_filler() {
                found.extend(self.eligible(id));
            } else {
                found.push(id);
            }
        }
        found
    }
}
