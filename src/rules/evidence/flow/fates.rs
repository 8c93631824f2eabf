//! Follows a flaw until a statement sees it or it is gone.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Flow;
use super::flaws::{Flaw, FlawKind, Harm};
use super::graph::{Input, Usage, Use, overlays};
use super::operand::{Kind, Operand};
use crate::cobol::{How, ItemId, Tokens};
use crate::rules::draft::Label;

/// A place where a flaw changes what the program does.
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    pub tokens: Tokens,
    pub how: Use,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Fate {
    pub seen: Option<Sighting>,
    /// Where it leaves the program, which may or may not matter.
    pub passed: Option<Sighting>,
    /// Some statement uses it and is none the worse.
    pub is_used: bool,
    /// It gets back into a group like the one that it came from.
    pub is_restored: bool,
}

type State = (ItemId, Flaw);
pub type Memory = RefCell<FxHashMap<State, Fate>>;

/// What the statements do with one flaw in one field.
#[derive(Default)]
struct Step {
    sightings: Vec<Sighting>,
    fate: Fate,
    next: Vec<State>,
}

impl Sighting {
    pub fn participle(&self) -> &'static str {
        match self.how {
            Use::Shown => "displayed",
            Use::Compared(_) => "compared",
            Use::Bound => "given to the database",
            Use::Written => "written to a file",
            Use::Passed => "passed on",
            Use::Classed => "tested",
            Use::Counted => "counted",
            Use::Read => "used",
        }
    }

    pub fn label(&self, flow: &Flow) -> Label {
        flow.context.label_tokens(self.tokens, format!("{} here", self.participle()))
    }
}

impl Fate {
    /// Text that nothing in sight uses is taken to be used out of sight.
    pub fn stays_in_sight(&self) -> bool {
        self.is_used && self.passed.is_none()
    }

    fn add(&mut self, other: Fate) {
        self.seen = self.seen.or(other.seen);
        self.passed = self.passed.or(other.passed);
        self.is_used |= other.is_used;
        self.is_restored |= other.is_restored;
    }
}

impl Flow<'_> {
    /// What becomes of a flaw, up to the first statement that sees it.
    pub fn fate(&self, field: ItemId, flaw: Flaw) -> Fate {
        let mut fate = Fate::default();
        // Each state with the index of the one that led to it.
        let mut visited: Vec<(State, usize)> = vec![((field, flaw), 0)];
        let mut is_queued: FxHashSet<State> = FxHashSet::default();
        let mut at = 0;
        while at < visited.len() {
            let state = visited[at].0;
            let remembered = self.known.fates.borrow().get(&state).copied();
            let step = remembered.map_or_else(|| self.step(state), |fate| Step { fate, ..Step::default() });
            fate.add(step.fate);
            if fate.seen.is_some() {
                let path = std::iter::successors(Some(at), |&index| (index > 0).then(|| visited[index].1));
                self.known.fates.borrow_mut().extend(path.map(|index| (visited[index].0, fate)));
                return fate;
            }
            visited
                .extend(step.next.into_iter().filter(|&next| is_queued.insert(next)).map(|next| (next, at)));
            at += 1;
        }
        // What is passed or restored further back says nothing about the later states.
        let is_harmless = fate.passed.is_none() && !matches!(flaw.kind, FlawKind::Spread { .. });
        let settled = if is_harmless { &visited[..] } else { &visited[..1] };
        self.known.fates.borrow_mut().extend(settled.iter().map(|&(state, _)| (state, fate)));
        fate
    }

    /// Every place that sees the flaw, by ways that are not in `visited` yet.
    pub fn sightings(&self, field: ItemId, flaw: Flaw, visited: &mut FxHashSet<State>) -> Vec<Sighting> {
        let (mut sightings, mut pending) = (Vec::new(), vec![(field, flaw)]);
        while let Some(state) = pending.pop() {
            if visited.insert(state) {
                let step = self.step(state);
                sightings.extend(step.sightings);
                pending.extend(step.next);
            }
        }
        sightings
    }

    /// Whether the group is displayed whole, and nothing else is done with it or its fields.
    pub fn is_only_shown(&self, group: ItemId) -> bool {
        let (program, graph) = (self.program, self.graph());
        let mut related = graph.holders(program, group).chain(group + 1..program[group].end());
        let is_idle = |id: ItemId| {
            let is_shown = |usage: &Usage| {
                matches!(usage.how, Use::Shown) && id <= group && usage.operand.whole_item().is_some()
            };
            let is_overlaid = program[id].is_overlaid();
            graph.usages(id).all(is_shown) && graph.moves_from.of(id).next().is_none() && !is_overlaid
        };
        graph.usages(group).next().is_some() && related.all(is_idle)
    }

    /// Whether other text can be laid over a part of the field.
    fn is_patched(&self, field: ItemId) -> bool {
        let graph = self.graph();
        let mut moves = graph.moves_to.of(field).map(|&index| &self.moves()[index]);
        let is_edited = graph.inputs.of(field).any(|input| *input == Input::Edited);
        is_edited || moves.any(|step| matches!(step.how, How::String) || step.receiver.whole_item().is_none())
    }

    fn step(&self, (field, mut flaw): State) -> Step {
        let (program, graph) = (self.program, self.graph());
        if let FlawKind::Fill { is_patched, .. } = &mut flaw.kind {
            *is_patched |= self.is_patched(field);
        }
        let mut step = Step::default();
        for holder in graph.holders(program, field) {
            for usage in graph.usages(holder) {
                self.judge(field, flaw, usage, &mut step);
            }
            for found in graph.moves_from.of(holder).map(|&index| &self.moves()[index]) {
                let (sender, receiver) = (&found.sender, &found.receiver);
                if receiver.is_number(program) && !found.is_loose() && program[holder].is_elementary() {
                    self.judge(field, flaw, &Usage { operand: *sender, how: Use::Read }, &mut step);
                } else if receiver.kind == Kind::Unseen {
                    self.judge(field, flaw, &Usage { operand: *sender, how: Use::Passed }, &mut step);
                } else {
                    self.carry(field, flaw, sender, receiver, found.is_loose(), &mut step);
                }
            }
            for (own, other) in overlays(self.context.analysis, holder) {
                self.carry(field, flaw, &own, &other, false, &mut step);
            }
        }
        step.fate.seen = step.sightings.first().copied();
        step
    }

    fn carry(
        &self,
        field: ItemId,
        flaw: Flaw,
        sender: &Operand,
        receiver: &Operand,
        is_loose: bool,
        step: &mut Step,
    ) {
        if let FlawKind::Spread { group: Some(group), harm, .. } = flaw.kind
            && harm < Harm::LostText
            && sender.item() == Some(field)
            && !is_loose
            && self.is_like(receiver, group)
        {
            step.fate.is_restored = true;
            return;
        }
        let links = if is_loose {
            self.loose_links(field, sender, receiver)
        } else {
            self.links(field, sender, receiver)
        };
        // LOW-VALUES and HIGH-VALUES are taken to be overwritten before a field is taken apart, if anything does that.
        let is_all_there_is = || self.values(field).iter().all(|value| value.reach() == 0);
        let flaw = match flaw.kind {
            FlawKind::Fill { .. } if is_loose && is_all_there_is() => Flaw::new(flaw.clean, FlawKind::Tail),
            _ => flaw,
        };
        let is_cut_up = links.len() > 1 && sender.item() == Some(field);
        for link in links {
            let Some(mut carried) = flaw.through(&link) else { continue };
            if let FlawKind::Spread { group, harm, .. } = &mut carried.kind {
                if sender.has_variable_length() {
                    carried = flaw;
                } else if is_cut_up {
                    (*group, *harm) = (None, Harm::LostText);
                }
            }
            // The bytes that a field out of step gets instead are as a rule filled just the same.
            if let FlawKind::Fill { end, .. } = &mut carried.kind
                && link.shift != link.converted_shift
            {
                let size = self.field_size(link.field);
                (carried.clean, *end) = (size.source, size.converted);
            }
            step.next.push((link.field, carried));
        }
        if matches!(flaw.kind, FlawKind::Tail | FlawKind::PossibleTail)
            && !is_loose
            && self.ends(field, sender)
        {
            let shape = receiver.whole_item().and(receiver.shape(self.context));
            let beyond =
                shape.iter().flat_map(|shape| shape.within(sender.size.source..sender.size.converted));
            let strays = beyond.filter(|piece| {
                piece.source.start >= sender.size.source && piece.converted.start < sender.size.converted
            });
            step.next.extend(strays.map(|piece| (piece.item, Flaw::new(0, FlawKind::Stray))));
        }
    }

    /// Whether the field is the last of the operand.
    fn ends(&self, field: ItemId, operand: &Operand) -> bool {
        operand.whole_item().is_some_and(|id| self.program[id].end() == self.program[field].end())
    }

    fn judge(&self, field: ItemId, flaw: Flaw, usage: &Usage, step: &mut Step) {
        let sighting = Sighting { tokens: usage.operand.term.tokens, how: usage.how };
        if !self.shows(field, flaw, &usage.operand) {
            return;
        }
        if matches!(usage.how, Use::Passed) {
            step.fate.passed = step.fate.passed.or(Some(sighting));
        } else if self.upsets(field, flaw, usage) {
            step.sightings.push(sighting);
        } else {
            step.fate.is_used = true;
        }
    }
}
