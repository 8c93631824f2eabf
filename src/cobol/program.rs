//! A program with its copybooks, or a copybook read alone.

use std::ops::{Index, Range};
use std::sync::{Arc, OnceLock};

use super::builds::{self, Build};
use super::data::{BinaryStorage, Condition, Dialect, FileDescription, Item, ItemId, Layout, Storage, Usage};
use super::divisions::{Unit, read_divisions};
use super::procedure::{Names, Procedure, Statement, Term};
use super::tokens::{Code, Doubt, Expansion, File, Library, Problem, Selection, Span, Tokens};

#[derive(Debug)]
pub struct Program {
    pub code: Code,
    pub units: Vec<Unit>,
    pub items: Vec<Item>,
    pub conditions: Vec<Condition>,
    pub files: Vec<FileDescription>,
    pub layout: Layout,
    pub problems: Vec<Problem>,
    pub doubts: Vec<Doubt>,
    pub binary: BinaryStorage,
    /// With conditional directives, the ways to compile it. The first has the same items and tokens as this.
    pub builds: Vec<Build>,
    /// The items of copybooks that some includer has as a FILE STATUS.
    shared_statuses: Vec<ItemId>,
    pub(super) dialect: Dialect,
    /// Some file of it has the word.
    pub(super) has_justified: bool,
    names: OnceLock<Names>,
    pub(super) procedure: Arc<OnceLock<Procedure>>,
}

impl Index<ItemId> for Program {
    type Output = Item;

    fn index(&self, id: ItemId) -> &Item {
        &self.items[id]
    }
}

impl Program {
    pub fn read(root: Arc<File>, library: &dyn Library, binary: BinaryStorage) -> Program {
        let expansion = Expansion::of(root, library);
        let read_one = |selection| Program::of(selection, library, binary);
        if expansion.has_directives() {
            builds::read(&expansion, read_one)
        } else {
            read_one(expansion.into_selection())
        }
    }

    fn of(selection: Selection, library: &dyn Library, binary: BinaryStorage) -> Program {
        let found = read_divisions(&selection);
        let Selection { code, mut problems, doubts, .. } = selection;
        problems.extend(found.problems);
        let (items, binary) = (found.tree.items, found.dialect.binary.unwrap_or(binary));
        let mut program = Program {
            layout: Layout::of(&items, binary, |id| Storage::of(&items[id])),
            has_justified: code.parts.iter().any(|part| part.file.has_justified),
            code,
            units: found.units,
            items,
            conditions: found.tree.conditions,
            files: found.files,
            problems,
            doubts,
            binary,
            builds: Vec::new(),
            shared_statuses: Vec::new(),
            dialect: found.dialect,
            names: OnceLock::new(),
            procedure: Arc::default(),
        };
        program.work_out_counts();
        program.shared_statuses =
            (0..program.items.len()).filter(|&id| program.is_shared_status(id, library)).collect();
        program
    }

    /// Gives the entries whose counts are made with LENGTH OF the values that those have in the source.
    fn work_out_counts(&mut self) {
        for item in &mut self.items {
            let Some(formulas) = item.formulas().cloned() else { continue };
            let picture = item.picture.as_mut().map(|picture| &mut picture.positions);
            let occurs = item.occurs.as_mut().map(|occurs| &mut occurs.count);
            for (count, formula) in
                [picture.zip(formulas.positions.as_ref()), occurs.zip(formulas.occurs.as_ref())]
                    .into_iter()
                    .flatten()
            {
                match formula.count(&self.layout) {
                    Some(value) => *count = value,
                    None => item.is_unknown = true,
                }
            }
        }
    }

    fn is_shared_status(&self, id: ItemId, library: &dyn Library) -> bool {
        const STATUS_BYTES: u32 = 2;
        let item = &self[id];
        if self.layout[id].size != Some(STATUS_BYTES) || item.usage != Usage::Display || item.is_filler() {
            return false;
        }
        let entry = self.entry_start(id);
        entry.part > 0 && library.is_file_status(self.code.file(entry.part), item.name, entry.start)
    }

    /// NSYMBOL makes PIC N double-byte text rather than national.
    pub fn n_is_dbcs(&self) -> bool {
        self.dialect.n_is_dbcs
    }

    pub fn root(&self) -> &Arc<File> {
        self.code.file(0)
    }

    /// It is a program, and no part of its data division is out of sight.
    pub fn is_whole(&self) -> bool {
        !self.dialect.is_partial
    }

    pub(super) fn names(&self) -> &Names {
        self.names.get_or_init(|| Names::of(self))
    }

    pub(super) fn procedure(&self) -> &Procedure {
        self.procedure.get_or_init(|| Procedure::read(self))
    }

    /// The statements of all units, and the EXEC blocks of their data divisions.
    pub fn statements(&self) -> &[Statement] {
        &self.procedure().statements
    }

    /// What follows a statement's verb.
    pub fn terms(&self, statement: &Statement) -> &[Term] {
        &self.procedure().terms[statement.terms.clone()]
    }

    /// The items that no group contains.
    pub fn records(&self) -> impl Iterator<Item = ItemId> {
        self.siblings(0, self.items.len())
    }

    pub fn children(&self, id: ItemId) -> impl Iterator<Item = ItemId> {
        self.siblings(id + 1, self[id].end()).filter(|&child| self[child].has_storage())
    }

    fn siblings(&self, first: ItemId, end: ItemId) -> impl Iterator<Item = ItemId> {
        let within = move |id| (id < end).then_some(id);
        std::iter::successors(within(first), move |&id| within(self[id].end()))
    }

    /// The item itself, then the groups around it.
    pub fn lineage(&self, id: ItemId) -> impl Iterator<Item = ItemId> {
        std::iter::successors(Some(id), |&id| self[id].parent())
    }

    /// The elementary items at or below `id`, redefinitions included.
    pub fn leaves(&self, id: ItemId) -> impl DoubleEndedIterator<Item = ItemId> {
        (id..self[id].end()).filter(|&leaf| self[leaf].is_elementary())
    }

    /// The elementary items that make up the bytes of `id`: its leaves without redefinitions.
    pub fn fields(&self, id: ItemId) -> impl Iterator<Item = ItemId> {
        let mut next = id;
        std::iter::from_fn(move || {
            while next < self[id].end() {
                let (current, item) = (next, &self[next]);
                let is_overlay = current != id && item.redefines().is_some();
                next = if is_overlay { item.end() } else { next + 1 };
                if !is_overlay && item.is_elementary() {
                    return Some(current);
                }
            }
            None
        })
    }

    /// The items that redefine `base`.
    pub fn redefinitions(&self, base: ItemId) -> impl Iterator<Item = ItemId> {
        self.siblings(self[base].end(), self.items.len())
            .take_while(move |&id| self[id].redefines() == Some(base))
    }

    /// The entries of an item, its base and all redefinitions of that.
    pub fn family(&self, id: ItemId) -> Range<ItemId> {
        let base = self[id].redefines().unwrap_or(id);
        base..self[self.redefinitions(base).last().unwrap_or(base)].end()
    }

    /// The family of the outermost item, at or around `id`, that has a part in a REDEFINES.
    pub fn outermost_family(&self, id: ItemId) -> Option<Range<ItemId>> {
        Some(self.family(self.lineage(id).filter(|&outer| self[outer].is_overlaid()).last()?))
    }

    /// The size of one occurrence, were no redefinition within it larger than its base.
    pub fn own_size(&self, id: ItemId) -> Option<u32> {
        let is_overlaid = |inner: &Item| inner.redefines().is_some();
        if !self[id].is_group || !self.items[id + 1..self[id].end()].iter().any(is_overlaid) {
            return self.layout[id].size;
        }
        self.children(id).filter(|&child| !is_overlaid(&self[child])).try_fold(0u32, |sum, child| {
            sum.checked_add(self.own_size(child)?.checked_mul(self.layout[child].occurs)?)
        })
    }

    /// The items that FILE STATUS clauses name, here or in another includer of their copybook.
    pub fn file_statuses(&self) -> impl Iterator<Item = ItemId> {
        let own: Vec<ItemId> = self.own_file_statuses().collect();
        own.clone()
            .into_iter()
            .chain(self.shared_statuses.iter().copied().filter(move |id| !own.contains(id)))
    }

    pub fn own_file_statuses(&self) -> impl Iterator<Item = ItemId> {
        (0..=u16::MAX).zip(&self.units).flat_map(move |(index, unit)| {
            let starts = unit.file_statuses.iter().filter(|&&start| start < self.code.end());
            starts.filter_map(move |&start| self.term_at(index, start, self.code.end()).item())
        })
    }

    pub fn conditions_of(&self, id: ItemId) -> &[Condition] {
        let first = self.conditions.partition_point(|condition| condition.item < id);
        let count = self.conditions[first..].iter().take_while(|condition| condition.item == id).count();
        &self.conditions[first..first + count]
    }

    /// An item's VALUE, then those of its 88s.
    pub fn values(&self, id: ItemId) -> impl Iterator<Item = Tokens> {
        let conditions = self.conditions_of(id).iter().map(|condition| condition.values);
        std::iter::once(self[id].clauses.value).chain(conditions).filter(|value| !value.is_empty())
    }

    /// The name as written; empty for a FILLER.
    pub fn written_name(&self, id: ItemId) -> std::borrow::Cow<'_, str> {
        self.code.spell(self[id].clauses.name)
    }

    pub fn name(&self, id: ItemId) -> String {
        if self[id].is_filler() { "FILLER".into() } else { self.written_name(id).to_ascii_uppercase() }
    }

    /// The names from the record down, joined by `.`.
    pub fn qualified_name(&self, id: ItemId) -> String {
        self.join_names(self.lineage(id))
    }

    /// The name for a message: qualified, unless that is long.
    pub fn title(&self, id: ItemId) -> String {
        match self.lineage(id).enumerate().last() {
            Some((3.., record)) => format!("{} OF {}", self.name(id), self.name(record)),
            _ => self.qualified_name(id),
        }
    }

    /// The part of the qualified name that the item's own file supplies: the same in every includer.
    pub fn local_name(&self, id: ItemId) -> String {
        self.join_names(self.lineage(id).take_while(|&outer| self.part(outer) == self.part(id)))
    }

    fn join_names(&self, inside_out: impl Iterator<Item = ItemId>) -> String {
        let mut names: Vec<String> = inside_out.map(|id| self.name(id)).collect();
        names.reverse();
        names.join(".")
    }

    /// In upper case.
    pub fn picture_text(&self, id: ItemId) -> Option<String> {
        let tokens = self[id].clauses.picture;
        (!tokens.is_empty()).then(|| self.code.spell(tokens).to_ascii_uppercase())
    }

    /// Where an item's level number stands.
    pub fn entry_start(&self, id: ItemId) -> Span {
        self.code.span(Tokens::one(self[id].tokens.start))
    }

    /// The part in which an item's entry stands.
    pub fn part(&self, id: ItemId) -> u16 {
        self.entry_start(id).part
    }

    /// Where an item's name stands, or else its level number and FILLER.
    pub fn name_span(&self, id: ItemId) -> Span {
        let Item { clauses, tokens, .. } = &self[id];
        self.code.span(if clauses.name.is_empty() {
            (tokens.start..tokens.end.min(tokens.start + 2)).into()
        } else {
            clauses.name
        })
    }

    /// "path:line: message".
    pub fn describe(&self, problem: &Problem) -> String {
        format!("{}:{}: {}", self.code.file(problem.span.part).path, self.line(problem.span), problem.message)
    }

    /// The line, from 1, on which `span` starts.
    pub fn line(&self, span: Span) -> usize {
        self.code.file(span.part).source.line_at(span.start) + 1
    }
}
