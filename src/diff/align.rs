//! Decides which item of the old program became which item of the new.

use std::hash::{BuildHasher, Hash};

use gix_diff::blob::{Algorithm, Diff, InternedInput};
use rustc_hash::FxBuildHasher;

use crate::cobol::{ItemId, Name};
use crate::convert::Analysis;

/// An item's old and new self; one is missing if it was added or removed.
pub type Match = (Option<ItemId>, Option<ItemId>);

/// How far a changed item is looked for among its neighbours.
const REACH: usize = 200;

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// All that makes an entry what it is, apart from its name and place.
pub fn definition(analysis: &Analysis, id: ItemId) -> u64 {
    let (program, item) = (&analysis.program, &analysis.program[id]);
    let ccsid = |usage| analysis.input.hosts.ccsid(program, id, usage);
    let usage = analysis.plan[id].storage.usage;
    let sign = item.picture.filter(|picture| picture.is_signed).map(|_| item.sign);
    let picture = item.picture.map(|picture| picture.identity);
    hash((
        picture,
        item.is_group,
        (!item.is_group).then_some((item.usage, usage)),
        sign,
        ccsid(item.usage),
        ccsid(usage),
    ))
}

pub fn is_same_record(old: &Analysis, before: ItemId, new: &Analysis, after: ItemId) -> bool {
    let (before, after) = (before..old.program[before].end, after..new.program[after].end);
    before.len() == after.len()
        && before.zip(after).all(|(before, after)| {
            old.program[before].name == new.program[after].name
                && old.slots(before) == new.slots(after)
                && definition(old, before) == definition(new, after)
        })
}

/// Records go by name, wherever they moved; a new name in an old one's place, with the same fields, is a rename.
pub fn match_records(old: &Analysis, new: &Analysis) -> Vec<Match> {
    let records = |analysis: &Analysis| -> Vec<(ItemId, u64)> {
        let program = &analysis.program;
        program.records().filter(|&id| !program[id].is_gap()).map(|id| (id, key(analysis, id))).collect()
    };
    let contents = |analysis: &Analysis, id: ItemId| {
        let names: Vec<Name> =
            (id + 1..analysis.program[id].end).map(|inner| analysis.program[inner].name).collect();
        (names, analysis.program.layout[id].size)
    };
    let name = |analysis: &Analysis, id: ItemId| analysis.program[id].name;
    let mut matches =
        align(&records(old), &records(new), &[&|before, after| name(old, before) == name(new, after)]);
    let mut pair_up = |fits: &dyn Fn(ItemId, ItemId) -> bool| {
        for removed in 0..matches.len() {
            let (Some(before), None) = matches[removed] else { continue };
            let is_partner =
                |&(other, after): &Match| other.is_none() && after.is_some_and(|after| fits(before, after));
            if let Some(added) = matches.iter().position(is_partner) {
                (matches[added].0, matches[removed].0) = (Some(before), None);
            }
        }
    };
    pair_up(&|before, after| name(old, before) == name(new, after) && !old.program[before].is_filler());
    pair_up(&|before, after| {
        definition(old, before) == definition(new, after) && contents(old, before) == contents(new, after)
    });
    matches.retain(|found| *found != (None, None));
    matches
}

/// The items within a pair of records.
pub fn match_items(
    old: &Analysis,
    before: Option<ItemId>,
    new: &Analysis,
    after: Option<ItemId>,
) -> Vec<Match> {
    let items = |analysis: &Analysis, record: Option<ItemId>| -> Vec<(ItemId, u64)> {
        let inner = record.map_or(0..0, |record| record + 1..analysis.program[record].end);
        inner.filter(|&id| !analysis.program[id].is_gap()).map(|id| (id, key(analysis, id))).collect()
    };
    let same_kind =
        |before: ItemId, after: ItemId| old.program[before].is_group == new.program[after].is_group;
    let same_name = |before: ItemId, after: ItemId| old.program[before].name == new.program[after].name;
    let same_shape = |before: ItemId, after: ItemId| {
        let (source, other) = (old.program.layout[before], new.program.layout[after]);
        let picture =
            |analysis: &Analysis, id: ItemId| analysis.program[id].picture.map(|picture| picture.identity);
        same_kind(before, after)
            && (source.size, source.occurs, picture(old, before))
                == (other.size, other.occurs, picture(new, after))
    };
    let same = |before, after| same_name(before, after) && same_shape(before, after);
    let mut matches = vec![(before, after)];
    matches.extend(align(&items(old, before), &items(new, after), &[&same, &same_name, &same_shape]));
    matches
}

/// A FILLER is known by the field that it describes, or else by its picture and VALUE.
fn key(analysis: &Analysis, id: ItemId) -> u64 {
    let program = &analysis.program;
    if !program[id].is_filler() {
        return program[id].name.0;
    }
    match analysis.input.buffers.described_by(program, id) {
        Some(field) => hash(program[field].name),
        None => hash((
            program[id].picture.map(|picture| picture.identity),
            program.code.spell(program[id].clauses.value),
        )),
    }
}

/// Aligns equal keys, then pairs what is left between them, in order, by each of `tests` in turn.
fn align(
    before: &[(ItemId, u64)],
    after: &[(ItemId, u64)],
    tests: &[&dyn Fn(ItemId, ItemId) -> bool],
) -> Vec<Match> {
    let mut input = InternedInput::default();
    input.update_before(before.iter().map(|item| item.1));
    input.update_after(after.iter().map(|item| item.1));
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_no_heuristic(&input);
    let ids = |items: &[(ItemId, u64)]| items.iter().map(|item| item.0).collect::<Vec<_>>();
    let (before, after) = (ids(before), ids(after));
    let both = |before: &[ItemId], after: &[ItemId]| {
        before.iter().zip(after).map(|(&before, &after)| (Some(before), Some(after))).collect::<Vec<_>>()
    };
    let (mut matches, mut done) = (Vec::with_capacity(after.len()), (0, 0));
    for hunk in diff.hunks() {
        let [removed, added] =
            [hunk.before, hunk.after].map(|range| range.start as usize..range.end as usize);
        matches.extend(both(&before[done.0..removed.start], &after[done.1..added.start]));
        done = (removed.end, added.end);
        pair_in_order(&before[removed], &after[added], tests, &mut matches);
    }
    matches.extend(both(&before[done.0..], &after[done.1..]));
    matches
}

fn pair_in_order(
    mut before: &[ItemId],
    mut after: &[ItemId],
    tests: &[&dyn Fn(ItemId, ItemId) -> bool],
    matches: &mut Vec<Match>,
) {
    let Some((test, weaker)) = tests.split_first() else {
        matches.extend(
            before.iter().map(|&id| (Some(id), None)).chain(after.iter().map(|&id| (None, Some(id)))),
        );
        return;
    };
    let first_pair = |before: &[ItemId], after: &[ItemId]| {
        before.iter().enumerate().find_map(|(index, &old)| {
            Some((index, after.iter().take(REACH).position(|&new| test(old, new))?))
        })
    };
    while let Some((old, new)) = first_pair(before, after) {
        pair_in_order(&before[..old], &after[..new], weaker, matches);
        matches.push((Some(before[old]), Some(after[new])));
        (before, after) = (&before[old + 1..], &after[new + 1..]);
    }
    pair_in_order(before, after, weaker, matches);
}
