use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::cobol::ItemId;
use crate::convert::Sizes;
use crate::rules::context::{Across, Context};
use crate::rules::draft::{Draft, Drafts, Label};
use crate::rules::evidence::growth::change;
use crate::rules::evidence::positions::{Drift, Shape};
use crate::rules::evidence::remedy::Remedy;
use crate::rules::summary::linkage::Operand;
use crate::rules::summary::{Linkage, Summary};
use crate::rules::{Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "call-length",
    severity: Severity::Warning,
    summary: "A CALL argument and the called program's LINKAGE item no longer match",
    explanation: "The two agreed before conversion, or before the change. Now one side is longer: a date by its name \
        on one side only, a directive, or a field added to one declaration. The called program reads or \
        overwrites storage that is not the argument's. Or the two are cut into different fields, which \
        conversion moves apart.\n\n\
        Declare both from one copybook, or treat both alike with the directive that the help names.",
    checks: &[Check::Across(check)],
};

/// The declarations of each program's name: `unix` and `win32` may both have one.
type Entries<'a> = FxHashMap<&'a str, Vec<(&'a Summary, &'a Linkage)>>;

fn entries<'a>(programs: &[&'a Summary]) -> Entries<'a> {
    let mut entries = Entries::default();
    for &program in programs {
        for entry in &program.entries {
            entries.entry(&entry.program).or_default().push((program, entry));
        }
    }
    entries
}

/// The parameter at `position`, if every program of that name has the same sizes there.
fn parameter<'a>(
    entries: &Entries<'a>,
    program: &str,
    position: usize,
) -> Option<(&'a Summary, &'a Operand)> {
    let mut all = entries
        .get(program)?
        .iter()
        .map(|&(summary, entry)| Some((summary, entry.operands.get(position)?.as_ref()?)));
    let first = all.next()??;
    all.all(|other| other.is_some_and(|other| other.1.is_like(first.1))).then_some(first)
}

#[derive(Clone, Copy)]
struct End<'a> {
    path: &'a str,
    operand: &'a Operand,
}

/// An argument and a parameter that may no longer go together.
struct Dispute<'a> {
    callee: &'a str,
    argument: End<'a>,
    taken: End<'a>,
    /// The sizes that both had before the change, if they agreed then.
    former: Option<Sizes>,
}

impl<'a> Dispute<'a> {
    fn is_about_length(&self) -> bool {
        let (ours, theirs) = (self.argument.operand.sizes, self.taken.operand.sizes);
        let is_overrun = theirs.source < ours.source && theirs.converted > ours.converted;
        let was_equal = ours.source == theirs.source || self.former.is_some();
        (was_equal && ours.converted != theirs.converted) || is_overrun
    }

    fn is_resized(&self) -> bool {
        self.argument.operand.sizes.differ() || self.taken.operand.sizes.differ()
    }

    /// Conversion makes the lengths differ, rather than the change.
    fn is_by_conversion(&self) -> bool {
        self.argument.operand.sizes.source == self.taken.operand.sizes.source || self.former.is_none()
    }

    /// The end that a directive could keep as short as the other.
    fn overgrown(&self) -> Option<End<'a>> {
        let is_taken_longer = self.taken.operand.sizes.converted > self.argument.operand.sizes.converted;
        self.is_by_conversion().then_some(if is_taken_longer { self.taken } else { self.argument })
    }

    /// Whether the finding needs to know the fields of one of its ends.
    fn needs_detail(&self, end: End, needs_remedy: bool) -> bool {
        let is_overgrown =
            || self.overgrown().is_some_and(|longer| std::ptr::eq(longer.operand, end.operand));
        self.is_resized() && (!self.is_about_length() || (needs_remedy && is_overgrown()))
    }
}

/// What only a second look at a program tells about one of its items.
struct Detail {
    shape: Option<Shape>,
    /// The name of each item in the shape, and whether it is a FILLER.
    fields: FxHashMap<ItemId, (String, bool)>,
    keep: Remedy,
    keep_positions: Remedy,
}

#[derive(Default)]
struct SecondLook {
    items: FxHashMap<ItemId, Detail>,
    /// By the path and the start of each operand.
    labels: FxHashMap<(Arc<str>, u32), Label>,
}

/// By the path of each program.
type Details<'a> = FxHashMap<&'a str, SecondLook>;

fn check(across: &Across, drafts: &mut Drafts) {
    let mut disputes = disputes(across);
    // Each of these ends in a finding, so they are the ones to use up the room.
    disputes.sort_by_key(|dispute| !dispute.is_about_length());
    let details = details(across, &disputes, drafts.room());
    for dispute in &disputes {
        drafts.extend(match dispute.is_about_length() {
            true => unequal(dispute, &details),
            false => cut_otherwise(dispute, &details),
        });
    }
}

fn disputes<'a>(across: &Across<'a>) -> Vec<Dispute<'a>> {
    let (now, before) = (entries(across.programs), entries(across.before));
    let callers_before: FxHashMap<&str, &Summary> =
        across.before.iter().map(|&former| (&*former.path, former)).collect();
    let mut disputes = Vec::new();
    for &caller in across.programs {
        for (call, position, argument) in arguments(caller) {
            let Some((callee, taken)) = parameter(&now, &call.program, position) else { continue };
            if argument.is_like(taken) {
                continue;
            }
            let agreed = parameter(&before, &call.program, position).map(|(_, taken)| taken.sizes);
            let is_former = |&(other, at, passed): &(&Linkage, usize, &Operand)| {
                (&other.program, at, &passed.name, Some(passed.sizes))
                    == (&call.program, position, &argument.name, agreed)
            };
            let former =
                callers_before.get(&*caller.path).and_then(|former| arguments(former).find(is_former));
            disputes.push(Dispute {
                callee: &call.program,
                argument: End { path: &caller.path, operand: argument },
                taken: End { path: &callee.path, operand: taken },
                former: former.map(|(.., passed)| passed.sizes),
            });
        }
    }
    disputes.retain(|dispute| dispute.is_about_length() || dispute.is_resized());
    disputes
}

fn arguments(caller: &Summary) -> impl Iterator<Item = (&Linkage, usize, &Operand)> {
    caller.calls.iter().flat_map(|call| {
        call.operands
            .iter()
            .enumerate()
            .filter_map(move |(position, operand)| Some((call, position, operand.as_ref()?)))
    })
}

/// Reads each program once, however many disputes it has. The first `remedies` of those need one.
fn details<'a>(across: &Across, disputes: &[Dispute<'a>], remedies: usize) -> Details<'a> {
    let mut wanted: BTreeMap<&str, Vec<(&Operand, bool)>> = BTreeMap::new();
    for (position, dispute) in disputes.iter().enumerate() {
        for end in [dispute.argument, dispute.taken] {
            wanted
                .entry(end.path)
                .or_default()
                .push((end.operand, dispute.needs_detail(end, position < remedies)));
        }
    }
    let programs =
        wanted.into_par_iter().map(|(path, operands)| (path, SecondLook::at(across, path, &operands)));
    programs.collect()
}

impl SecondLook {
    /// Each operand comes with whether its fields matter.
    fn at(across: &Across, path: &str, operands: &[(&Operand, bool)]) -> SecondLook {
        // While it is held, the labels do not read it again.
        let _file = across.project.file(path);
        let mut look = SecondLook::default();
        for (Operand { site, .. }, _) in operands {
            if let Entry::Vacant(free) = look.labels.entry((site.path.clone(), site.range.start))
                && let Some(label) = across.project.label(site, String::new())
            {
                free.insert(label.closed());
            }
        }
        let items: Vec<ItemId> = operands
            .iter()
            .filter(|(_, has_fields)| *has_fields)
            .filter_map(|(operand, _)| operand.item)
            .collect();
        if !items.is_empty()
            && let Some(analysis) = across.project.analysis(path)
        {
            let context = Context::new(&analysis, None, across.checker);
            for id in items.into_iter().filter(|&id| id < analysis.program.items.len()) {
                look.items.entry(id).or_insert_with(|| Detail::of(&context, id));
            }
        }
        look
    }
}

impl Detail {
    fn of(context: &Context, id: ItemId) -> Detail {
        let (program, shape) = (context.program, Shape::new(context.analysis, id, false));
        let items = shape.iter().flat_map(|shape| &shape.pieces).map(|piece| piece.item);
        Detail {
            fields: items.map(|item| (item, (program.name(item), program[item].is_filler()))).collect(),
            shape,
            keep: Remedy::keep(context, id),
            keep_positions: Remedy::keep_positions(context, id),
        }
    }
}

impl<'a> End<'a> {
    fn detail<'d>(&self, details: &'d Details<'a>) -> Option<&'d Detail> {
        details.get(self.path)?.items.get(&self.operand.item?)
    }

    fn label(&self, details: &Details<'a>) -> Option<Label> {
        let site = &self.operand.site;
        details.get(self.path)?.labels.get(&(site.path.clone(), site.range.start)).cloned()
    }
}

fn unequal<'a>(dispute: &Dispute<'a>, details: &Details<'a>) -> Option<Draft> {
    let (callee, argument, taken) = (dispute.callee, dispute.argument.operand, dispute.taken.operand);
    let (size, other, when) = match dispute.is_by_conversion() {
        true => (argument.sizes.converted, taken.sizes.converted, " after conversion"),
        false => (argument.sizes.source, taken.sizes.source, ""),
    };
    let rest = format!("but {callee} takes it as {}, which is {other}", taken.name);
    let subject = format!("{} is {size} bytes{when}, {rest}", argument.name);
    let message = match dispute.former {
        Some(former) if former != argument.sizes => {
            format!("{}, {rest}", change(&argument.name, former, argument.sizes))
        }
        Some(former) => format!(
            "{} in {callee}, but {} is passed for it, which is {size}",
            change(&taken.name, former, taken.sizes),
            argument.name
        ),
        None => subject.clone(),
    };
    let label = |end: End<'a>, size: u32| Some(end.label(details)?.with_note(format!("{size} bytes{when}")));
    let draft = match dispute.overgrown().and_then(|longer| longer.detail(details)) {
        Some(detail) => detail.keep.draft(label(dispute.argument, size)?, subject, message),
        None => Draft::new(
            label(dispute.argument, size)?,
            subject,
            message,
            "change both declarations alike, best by sharing one copybook",
        ),
    };
    Some(draft.also(label(dispute.taken, other)?))
}

fn cut_otherwise<'a>(dispute: &Dispute<'a>, details: &Details<'a>) -> Option<Draft> {
    let (callee, argument, taken) = (dispute.callee, dispute.argument.operand, dispute.taken.operand);
    let theirs = dispute.taken.detail(details)?;
    let ours = dispute.argument.detail(details);
    let their_shape = theirs.shape.as_ref()?;
    let is_filler =
        |detail: &Detail, id: ItemId| detail.fields.get(&id).is_none_or(|(_, is_filler)| *is_filler);
    let piece = match ours {
        Some(ours) => {
            let matters =
                |drift: &Drift| !is_filler(ours, drift.own.item) && !is_filler(theirs, drift.other.item);
            let drift = ours.shape.as_ref()?.drifts(their_shape).find(matters)?;
            // A program that takes a whole record as one string may only be passing it on.
            if their_shape.pieces.len() == 1
                && ours.shape.as_ref()?.pieces.len() > 1
                && argument.sizes.source != taken.sizes.source
            {
                return None;
            }
            drift.other
        }
        None => their_shape.moved.iter().find(|piece| piece.source.start < argument.sizes.source)?.clone(),
    };
    let field = theirs.fields.get(&piece.item).map_or("a field", |(name, _)| name);
    let message = format!(
        "{callee} takes {} as {}, which is cut into other fields, so after conversion {field} no longer gets the same text",
        argument.name, taken.name
    );
    let has_moved = |detail: &&Detail| detail.shape.as_ref().is_some_and(|shape| !shape.moved.is_empty());
    let remedies = [ours, Some(theirs)]
        .into_iter()
        .flatten()
        .filter(has_moved)
        .map(|detail| detail.keep_positions.clone());

    let subject = format!("{} {callee} {}", argument.name, taken.name);
    Some(
        remedies
            .reduce(Remedy::and)?
            .draft(dispute.argument.label(details)?, subject, message)
            .also(dispute.taken.label(details)?),
    )
}
