//! Shares a record's growth out among its changes, so that they add up to it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::counterparts::{Counterparts, Match, is_record, latest};
use super::pair::Pair;
use crate::cobol::{ItemId, Program};
use crate::convert::Analysis;

/// Growth that no field accounts for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slack {
    pub bytes: i64,
    /// It is what a REDEFINES reaches past its base, rather than padding before aligned fields.
    pub is_overhang: bool,
}

/// The converted bytes that the items of one side take in their records. `None` where that is hidden.
struct Footprints {
    /// How often each item's record holds it: never, if it lies over other items.
    copies: Vec<i64>,
    whole: Vec<Option<i64>>,
    /// Without the items within it.
    own: Vec<Option<i64>>,
}

impl Footprints {
    fn of(analysis: &Analysis, is_linked: impl Fn(ItemId) -> bool) -> Footprints {
        let program = &analysis.program;
        let mut prints = Footprints { copies: Vec::new(), whole: Vec::new(), own: Vec::new() };
        for (id, item) in program.items.iter().enumerate() {
            let slot = analysis.plan.layout[id];
            // A record that redefines another brings no storage, but can grow all the same.
            let is_kept_record = is_record(program, id) && is_linked(id);
            let is_overlay = !item.clauses.target.is_empty() && !is_kept_record;
            let outer = item.parent().map_or(1, |parent| prints.copies[parent]);
            let copies = if is_overlay { 0 } else { outer.saturating_mul(slot.occurs.into()) };
            let whole = if copies == 0 {
                Some(0)
            } else {
                slot.size.and_then(|size| copies.checked_mul(size.into()))
            };
            prints.copies.push(copies);
            prints.whole.push(whole);
            prints.own.push(whole);
            if let Some(parent) = item.parent() {
                prints.own[parent] =
                    prints.own[parent].zip(whole).and_then(|(own, inner)| own.checked_sub(inner));
            }
        }
        prints
    }
}

pub struct Growth {
    prints: Pair<Footprints>,
    shares: FxHashMap<Match, Option<i64>>,
    slack: FxHashMap<Match, Slack>,
}

impl Growth {
    /// `edited` are the items whose own entries changed: only they get a share.
    pub fn of(sides: Pair<&Analysis>, links: &Counterparts, edited: &FxHashSet<Match>) -> Growth {
        let programs = sides.map(|side| &side.program);
        let prints = Pair {
            old: Footprints::of(sides.old, |id| links.now(id).is_some()),
            new: Footprints::of(sides.new, |id| links.old(id).is_some()),
        };
        let mut growth = Growth { prints, shares: FxHashMap::default(), slack: FxHashMap::default() };
        for item in links.all(programs) {
            let bytes = growth.difference(item, |prints| &prints.own);
            let is_plain_group = growth.is_plain_group(programs, item) || links.is_wrapper(programs, item);
            if bytes == Some(0) || (bytes.is_none() && (is_plain_group || !edited.contains(&item))) {
                continue;
            }
            if let Some(bearer) = bearer(programs, links, edited, item).filter(|_| !is_plain_group) {
                let share = growth.shares.entry(bearer).or_insert(Some(0));
                *share = share.zip(bytes).and_then(|(share, bytes)| share.checked_add(bytes));
            } else {
                let slack = growth.slack.entry(links.record(programs, item)).or_default();
                slack.bytes = slack.bytes.saturating_add(bytes.unwrap_or(0));
                slack.is_overhang |= has_overlay(programs, item);
            }
        }
        growth
    }

    pub fn share(&self, item: Match) -> Option<i64> {
        self.shares.get(&item).copied().unwrap_or(Some(0))
    }

    pub fn total(&self, item: Match) -> Option<i64> {
        self.difference(item, |prints| &prints.whole)
    }

    pub fn slack(&self, record: Match) -> Option<Slack> {
        self.slack.get(&record).copied().filter(|slack| slack.bytes != 0)
    }

    fn difference(&self, item: Match, figures: fn(&Footprints) -> &[Option<i64>]) -> Option<i64> {
        let bytes =
            self.prints.as_ref().zip(item).map(|(prints, id)| id.map_or(Some(0), |id| figures(prints)[id]));
        bytes.new?.checked_sub(bytes.old?)
    }

    /// A group on both sides, and as often: what it has beside its fields is slack.
    fn is_plain_group(&self, programs: Pair<&Program>, item: Match) -> bool {
        item.both().is_some_and(|ids| {
            programs.old[ids.old].is_group
                && programs.new[ids.new].is_group
                && self.prints.old.copies[ids.old] == self.prints.new.copies[ids.new]
        })
    }
}

/// The edited item that accounts for the bytes that `item` gains or loses.
fn bearer(
    programs: Pair<&Program>,
    links: &Counterparts,
    edited: &FxHashSet<Match>,
    item: Match,
) -> Option<Match> {
    if let Some(ids) = item.both() {
        // An untouched field takes more room if a table around it has more elements.
        let new = programs.new.lineage(ids.new).map(|id| links.of_new(id));
        let old = programs.old.lineage(ids.old).map(|id| links.of_old(id));
        return new.chain(old).find(|outer| edited.contains(outer));
    }
    // Fields that come or go with their group count as that group, and so do the parts of a field that is split.
    let Some(parent) = links.parent(programs, item) else { return Some(item) };
    match parent.both() {
        None => bearer(programs, links, edited, parent),
        Some(ids) if programs.old[ids.old].is_group != programs.new[ids.new].is_group => Some(parent),
        Some(_) => Some(item),
    }
}

fn has_overlay(programs: Pair<&Program>, group: Match) -> bool {
    let has =
        |(program, id): (&Program, ItemId)| program.children(id).any(|id| program[id].redefines().is_some());
    has(latest(programs, group)) || group.old.is_some_and(|id| has((programs.old, id)))
}
