//! The items whose size is not their own to decide: they have a type, any length, or the length of another.

use super::input::Input;
use super::plan::{Decision, Reason};
use crate::cobol::{Extent, ItemId, Program, Storage, Usage};

/// Corrects a planner's decisions, for either target.
pub fn follow(program: &Program, input: &Input, decisions: &mut [Decision]) {
    let is_bound = |id: ItemId| program[id].like().is_some() || kept_for(program, id).is_some();
    if !(0..program.items.len()).any(is_bound) {
        return;
    }
    // What an item needs, its type must have. A type comes before the items that take it.
    for (id, item) in program.items.iter().enumerate().rev() {
        let reason = decisions[id].reason;
        if let Some(model) = item.like().filter(|_| matches!(reason, Reason::FileStatus | Reason::BitData)) {
            decisions[model] = Decision { storage: Storage::of(&program[model]), reason };
        }
        if let Some(reason) = kept_for(program, id) {
            decisions[id] = Decision { storage: Storage::of(item), reason };
        }
    }
    for record in program.records() {
        regroup(program, input, record, false, decisions);
    }
    for (id, item) in program.items.iter().enumerate() {
        if let Some(model) = item.like() {
            let Decision { storage, reason } = decisions[model];
            let occurs = if item.is_implied { storage.occurs } else { Storage::of(item).occurs };
            decisions[id] = Decision { storage: Storage { occurs, ..storage }, reason };
        }
    }
}

fn kept_for(program: &Program, id: ItemId) -> Option<Reason> {
    match program[id].extent() {
        Extent::AnyLength => Some(Reason::AnyLength),
        _ if program[id].follows_length() => Some(Reason::LengthOf),
        _ => None,
    }
}

/// Takes GROUP-USAGE from a group that cannot have it after all, and gives it to the groups within that can.
fn regroup(program: &Program, input: &Input, id: ItemId, was_covered: bool, decisions: &mut [Decision]) {
    let item = &program[id];
    if !item.is_group || item.like().is_some() {
        return;
    }
    let is_marked = decisions[id].reason == Reason::NationalGroup;
    if is_marked || was_covered {
        // An item with a type may not stand under a GROUP-USAGE.
        let is_national =
            |leaf: ItemId| program[leaf].like().is_none() && decisions[leaf].storage.usage == Usage::National;
        let is_free =
            item.usage == Usage::Display && !item.is_national_group && !input.is_final(program.part(id));
        if is_free && program.leaves(id).all(is_national) {
            let storage = Storage { usage: Usage::National, ..Storage::of(item) };
            decisions[id] = Decision { storage, reason: Reason::NationalGroup };
            return;
        }
        decisions[id] = Decision { storage: Storage::of(item), reason: Reason::Group };
    }
    for child in program.children(id) {
        regroup(program, input, child, is_marked || was_covered, decisions);
    }
}
