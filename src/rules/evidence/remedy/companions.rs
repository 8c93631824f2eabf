//! The items that must keep their size if one does.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cobol::{ItemId, Program};
use crate::convert::{Directive, Reason};
use crate::rules::context::{Context, Evidence};
use crate::sql::Buffer;

/// `id` with all its entries and redefinitions, and the widened fields that would otherwise fall out of step,
/// in order.
pub fn kept_with(context: &Context, id: ItemId) -> Vec<ItemId> {
    let program = context.program;
    let own = match program[id].renames() {
        Some((first, last)) => first..program[last].end(),
        None => program.family(id),
    };
    let mut kept: FxHashSet<ItemId> = own.clone().collect();
    let mut pending: Vec<ItemId> = own.filter(|&inner| needs_keeping(context, inner)).collect();
    let (overlaps, mut clusters) = (context.evidence::<Overlaps>(), FxHashSet::default());
    while let Some(field) = pending.pop() {
        let mut others = [same_growth(context, field), same_column(context, field)].concat();
        if let Some(cluster) =
            overlaps.cluster_of(context, field).filter(|cluster| clusters.insert(cluster[0]))
        {
            others.extend(cluster.iter());
        }
        pending
            .extend(others.into_iter().filter(|&other| needs_keeping(context, other) && kept.insert(other)));
    }
    let mut kept: Vec<ItemId> = kept.into_iter().flat_map(|id| declaration(program, id)).collect();
    kept.sort_unstable();
    kept.dedup();
    kept
}

/// An item that takes its description from another is converted as that one is.
fn declaration(program: &Program, id: ItemId) -> Range<ItemId> {
    let borrower = program.lineage(id).find(|&outer| !program[outer].is_implied).unwrap_or(id);
    let models = std::iter::successors(program[borrower].like(), |&model| program[model].like());
    models.last().map_or(id..id + 1, |model| model..program[model].end())
}

/// It grows, or would as soon as the last field of its EXPEOF group did not, or would under Oracle's utility.
pub fn needs_keeping(context: &Context, id: ItemId) -> bool {
    context.analysis.changes(id)
        || matches!(context.analysis.plan[id].reason, Reason::BeforeEndOfGroup | Reason::FileStatus)
}

pub fn is_in_buffer(context: &Context, id: ItemId) -> bool {
    let program = context.program;
    let overlaps = |half: ItemId| half < program[id].end() && id < program[half].end();
    context.analysis.input.buffers.paired.iter().any(|buffer| overlaps(buffer.setup) || overlaps(buffer.data))
}

/// The widened items that lie over each other through a REDEFINES, directly or by way of others.
#[derive(Default)]
struct Overlaps(RefCell<FxHashMap<ItemId, Rc<[ItemId]>>>);

impl Evidence for Overlaps {
    fn gather(_: &Context) -> Overlaps {
        Overlaps::default()
    }
}

impl Overlaps {
    fn cluster_of(&self, context: &Context, field: ItemId) -> Option<Rc<[ItemId]>> {
        let (program, mut known) = (context.program, self.0.borrow_mut());
        if !known.contains_key(&field) {
            for cluster in clusters(context, program.outermost_family(field)?) {
                known.extend(cluster.iter().map(|&id| (id, cluster.clone())));
            }
        }
        known.get(&field).cloned()
    }
}

fn clusters(context: &Context, family: Range<ItemId>) -> Vec<Rc<[ItemId]>> {
    let program = context.program;
    // A field of a table is spread over all of that table.
    let extent = |id: ItemId| {
        let around = program.lineage(id).take_while(|outer| family.contains(outer));
        let table = around.filter(|&outer| program[outer].occurs.is_some()).last();
        program.layout[table.unwrap_or(id)].bytes().unwrap_or(0..u32::MAX)
    };
    let widened = family.clone().filter(|&id| needs_keeping(context, id));
    let mut extents: Vec<(Range<u32>, ItemId)> = widened.map(|id| (extent(id), id)).collect();
    extents.sort_by_key(|(bytes, _)| bytes.start);
    let (mut clusters, mut end): (Vec<Vec<ItemId>>, u32) = (Vec::new(), 0);
    for (bytes, id) in extents {
        match clusters.last_mut().filter(|_| bytes.start < end) {
            Some(cluster) => cluster.push(id),
            None => clusters.push(vec![id]),
        }
        end = end.max(bytes.end);
    }
    clusters.into_iter().map(Rc::from).collect()
}

/// Under EXPEOF the growth would only pass to another field of the group, and under COCCUR it is the table's.
fn same_growth(context: &Context, field: ItemId) -> Vec<ItemId> {
    let (program, analysis) = (context.program, context.analysis);
    if analysis.plan[field].reason != Reason::EndOfGroup {
        return Vec::new();
    }
    let has_directive = |&group: &ItemId| {
        analysis
            .input
            .directives
            .find(program.code.span(program[group].tokens), Directive::EndOfGroup)
            .is_some()
    };
    let outermost = program.lineage(field).filter(has_directive).last();
    outermost.map_or(Vec::new(), |group| (group + 1..program[group].end()).collect())
}

/// The other side of an SQL buffer.
fn same_column(context: &Context, id: ItemId) -> Vec<ItemId> {
    let program = context.program;
    let holds = |half: ItemId| (half..program[half].end()).contains(&id);
    let buffers = context.analysis.input.buffers.paired.iter();
    let mut found = Vec::new();
    for buffer in buffers.filter(|buffer| holds(buffer.setup) || holds(buffer.data)) {
        for pair in &buffer.pairs {
            let mut items = codes(buffer, pair.columns.clone());
            items.extend(&buffer.fields[pair.fields.clone()]);
            if items.contains(&id) {
                found.extend(items);
            }
        }
    }
    found
}

fn codes(buffer: &Buffer, columns: Range<usize>) -> Vec<ItemId> {
    let pieces = buffer.columns()[columns].iter().flat_map(|column| buffer.descriptor.pieces_of(column));
    pieces.map(|piece| piece.item).collect()
}
