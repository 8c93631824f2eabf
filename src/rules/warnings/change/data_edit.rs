//! What a change does to a program's data, for the rules that look for what that costs its statements.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::cobol::{Cut, ItemId, Kind, Name, ProblemKind, Program, Token};
use crate::convert::Analysis;
use crate::diff::{Counterparts, Pair};
use crate::rules::context::{Context, Evidence};

#[derive(Clone)]
pub struct DataEdit<'a> {
    pub programs: Pair<&'a Program>,
    links: &'a Counterparts,
    found: Rc<Found>,
}

struct Found {
    /// Items that left one record for another, by their ids on each side.
    emigrants: Pair<FxHashMap<ItemId, ItemId>>,
    has_other_names: bool,
}

/// Nothing for a program whose data is as it was.
struct Gathered(Option<Rc<Found>>);

impl Evidence for Gathered {
    fn gather(context: &Context) -> Gathered {
        Gathered(context.before.and_then(|before| Found::between(before, context)).map(Rc::new))
    }
}

impl Found {
    fn between(before: &Analysis, context: &Context) -> Option<Found> {
        let (old, new) = (&before.program, context.program);
        let (former, present) = (declarations(old), declarations(new));
        if former.iter().map(|token| token.name).eq(present.iter().map(|token| token.name)) {
            return None;
        }
        // An entry that is now cut, or can no longer be read, has its own error, and takes names and sizes with it.
        if faults(new) > faults(old) || context.cuts().iter().any(|cut| is_new(cut, Pair { old, new })) {
            return None;
        }

        let has_same_groups =
            old.items.iter().map(|item| item.end()).eq(new.items.iter().map(|item| item.end()));
        Some(Found {
            emigrants: emigrants(Pair { old, new }, context.links()?),
            has_other_names: !has_same_groups || !words(&former).eq(words(&present)),
        })
    }
}

impl<'a> DataEdit<'a> {
    pub fn of(context: &'a Context) -> Option<DataEdit<'a>> {
        let programs = Pair { old: &context.before?.program, new: context.program };
        Some(DataEdit { programs, found: context.evidence::<Gathered>().0.clone()?, links: context.links()? })
    }

    /// What an item of the new program was, unless it is added.
    pub fn old(&self, new: ItemId) -> Option<ItemId> {
        self.links.old(new).or_else(|| self.found.emigrants.new.get(&new).copied())
    }

    /// What an item of the old program is now, unless it is removed.
    pub fn now(&self, old: ItemId) -> Option<ItemId> {
        self.links.now(old).or_else(|| self.found.emigrants.old.get(&old).copied())
    }

    /// False if only numbers changed, as in pictures.
    pub fn has_other_names(&self) -> bool {
        self.found.has_other_names
    }

    /// An absent copybook among `items` that the old program did not copy. One that it did copy
    /// cannot hold a name that the old program defined itself.
    pub fn new_gap(&self, items: std::ops::Range<ItemId>) -> Option<ItemId> {
        let member = |program: &Program, id: ItemId| program.code.name(program[id].tokens.start);
        let copies = |program: &Program, name: Name| {
            (0..program.items.len()).filter(|&id| program[id].is_gap() && member(program, id) == name).count()
        };
        let Pair { old, new } = self.programs;
        items
            .filter(|&id| new[id].is_gap())
            .find(|&id| copies(new, member(new, id)) > copies(old, member(new, id)))
    }
}

/// All tokens outside the procedure divisions.
fn declarations(program: &Program) -> Cow<'_, [Token]> {
    let mut start = 0;
    let runs: Vec<&[Token]> = program
        .units
        .iter()
        .map(|unit| {
            let end = if unit.procedure.is_empty() { program.code.end() } else { unit.procedure.start };
            let tokens = program.code.tokens.get(start as usize..end as usize).unwrap_or_default();
            start = end.max(unit.procedure.end);
            tokens
        })
        .collect();
    if let [only] = runs[..] { only.into() } else { runs.concat().into() }
}

fn words(tokens: &[Token]) -> impl Iterator<Item = Name> {
    tokens.iter().filter(|token| token.kind != Kind::Number).map(|token| token.name)
}

fn faults(program: &Program) -> usize {
    program.problems.iter().filter(|problem| matches!(problem.kind, ProblemKind::Unreadable(_))).count()
}

fn is_new(cut: &Cut, programs: Pair<&Program>) -> bool {
    let file = programs.new.code.file(cut.span.part);
    let line = &file.source.lines[file.source.line_at(cut.span.start)];
    let text = file.source.slice(line.start..line.end);
    let mut former = programs.old.code.parts.iter().filter(|part| part.file.path == file.path);
    !former.any(|part| part.file.source.text.contains(text))
}

/// Where just one item of a name is removed and one added, statements take the second for the first.
fn emigrants(programs: Pair<&Program>, links: &Counterparts) -> Pair<FxHashMap<ItemId, ItemId>> {
    let mut by_name: FxHashMap<Name, Pair<Vec<ItemId>>> = FxHashMap::default();
    for id in (0..programs.old.items.len()).filter(|&id| links.now(id).is_none()) {
        by_name.entry(programs.old[id].name).or_default().old.push(id);
    }
    for id in (0..programs.new.items.len()).filter(|&id| links.old(id).is_none()) {
        by_name.entry(programs.new[id].name).or_default().new.push(id);
    }
    by_name.remove(&Name::NONE);
    let single = by_name.into_values().filter(|ids| ids.old.len() == 1 && ids.new.len() == 1);
    let (old, new) = single.map(|ids| ((ids.old[0], ids.new[0]), (ids.new[0], ids.old[0]))).unzip();
    Pair { old, new }
}
