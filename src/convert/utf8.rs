//! The planner for Windows and Unix: character fields triple, with Oracle's exceptions.
//!
//! The first rule that applies wins: directives, items that must stay, SQL buffers, redefinitions, dates.

use super::columns;
use super::dates::is_date;
use super::directives::Directive;
use super::input::Input;
use super::plan::{Decision, Reason};
use super::target::{Rules, Target};
use crate::cobol::{ItemId, Program, Storage};
use crate::sql::{Buffer, ColumnType, Fill};

const TARGET: Target = Target::Utf8;

/// What the groups around an item have settled for it.
#[derive(Clone, Copy, Default)]
struct Scope {
    /// A directive keeps it, whatever else holds.
    pinned: Option<Reason>,
    /// The verdict of a redefinition or a date, which a buffer overrules.
    shared: Option<Verdict>,
    /// EXPAND is in force.
    ignores_dates: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Keep(Reason),
    Widen(Reason),
    /// A SETUP item grows to this many bytes.
    Resize(u32),
}

pub fn decide(program: &Program, input: &Input, rules: Rules) -> Vec<Decision> {
    let mut planner = Planner {
        program,
        input,
        rules,
        decisions: Decision::keep_all(program),
        by_buffer: vec![None; program.items.len()],
    };
    for buffer in &input.buffers.paired {
        planner.read_buffer(buffer);
    }
    planner.decide_siblings(program.records(), Scope::default());
    if rules == Rules::Ours {
        planner.keep_what_must_stay();
    }
    planner.decisions
}

struct Planner<'a> {
    program: &'a Program,
    input: &'a Input,
    rules: Rules,
    decisions: Vec<Decision>,
    by_buffer: Vec<Option<Verdict>>,
}

impl Planner<'_> {
    fn read_buffer(&mut self, buffer: &Buffer) {
        let program = self.program;
        for code in program.fields(buffer.setup) {
            self.by_buffer[code] = Some(Verdict::Keep(
                if Some(code) < buffer.descriptor.terminator || buffer.descriptor.terminator.is_none() {
                    Reason::OtherColumn
                } else {
                    Reason::Terminator
                },
            ));
        }
        // Where a part of DATA is out of sight, its last field is still known by its `Z`.
        let last = program.fields(buffer.data).last().filter(|&last| {
            !buffer.is_complete && Fill::of(program, last).is_some_and(|fill| fill.is_terminator())
        });
        let end = buffer.data_terminator.or(last);
        for field in program.fields(buffer.data).filter(|&field| end.is_some_and(|end| field >= end)) {
            self.by_buffer[field] = Some(Verdict::Keep(Reason::Terminator));
        }
        let widens = columns::growing(buffer, TARGET, self.rules, |field| {
            let mut groups = program.lineage(field).take_while(|&outer| outer != buffer.data);
            program[field].is_character()
                && (!groups.any(|outer| self.is_date(outer)) || self.has(field, Directive::Expand))
        });
        for pair in &buffer.pairs {
            let (field, first) = (buffer.fields[pair.fields.start], pair.columns.start);
            let kind = buffer.columns()[first].kind;
            self.by_buffer[field] = Some(match kind {
                _ if widens[first] => Verdict::Widen(Reason::CharacterColumn),
                ColumnType::Date | ColumnType::Time => Verdict::Keep(Reason::DateColumn),
                _ => Verdict::Keep(Reason::OtherColumn),
            });
        }
        for (item, positions) in columns::grown_items(program, buffer, TARGET, &widens) {
            self.by_buffer[item] = Some(Verdict::Resize(positions));
        }
    }

    fn decide_siblings(&mut self, siblings: impl Iterator<Item = ItemId>, scope: Scope) {
        // The verdicts of the latest item that is redefined.
        let (mut by_date, mut by_contents) = (None, None);
        for id in siblings {
            let item = &self.program[id];
            let mut scope = scope;
            if self.has(id, Directive::Expand) {
                scope.ignores_dates = true;
                scope.shared = scope.shared.filter(|&verdict| verdict != Verdict::Keep(Reason::Date));
            }
            let as_date = || {
                (scope.shared.is_none() && !scope.ignores_dates && self.is_date(id))
                    .then_some(Verdict::Keep(Reason::Date))
            };
            if item.is_redefined {
                let is_widened_column = self
                    .program
                    .leaves(id)
                    .any(|leaf| matches!(self.by_buffer[leaf], Some(Verdict::Widen(_))));
                by_date = as_date().filter(|_| !is_widened_column && self.rules == Rules::Ours);
                by_contents = Some(self.by_contents(id));
            }
            scope.shared = match scope.shared {
                kept @ Some(Verdict::Keep(_)) => kept,
                _ if item.is_overlaid() => by_date.filter(|_| !scope.ignores_dates).or(by_contents),
                inherited => inherited.or_else(as_date),
            };
            self.decide_item(id, scope);
        }
    }

    fn by_contents(&self, base: ItemId) -> Verdict {
        let program = self.program;
        let holds_characters =
            |id| program.leaves(id).any(|leaf| program[leaf].is_character() || program[leaf].is_unknown);
        if holds_characters(base) && program.redefinitions(base).any(holds_characters) {
            Verdict::Widen(Reason::RedefinedAsCharacter)
        } else {
            Verdict::Keep(Reason::RedefinedOtherwise)
        }
    }

    fn decide_item(&mut self, id: ItemId, mut scope: Scope) {
        let (program, item) = (self.program, &self.program[id]);
        let kept = self.kept_by_directive(id).or(scope.pinned);
        if kept.is_none() && item.has_fixed_count() && self.has(id, Directive::Occurs) {
            self.repeat(id, Reason::OccursDirective);
            scope.pinned = Some(Reason::WithinOccursDirective);
        } else if item.is_character() {
            let verdict = kept.map(Verdict::Keep).or(self.by_buffer[id]).or(scope.shared);
            self.apply(id, verdict.unwrap_or(Verdict::Widen(Reason::Character)));
        } else if item.is_group && scope.shared == Some(Verdict::Keep(Reason::Date)) {
            self.decisions[id].reason = Reason::Date;
        }
        if item.is_group {
            // Oracle's page can be read as keeping the whole group around a field that is redefined as a number.
            let holds_back = |child: ItemId| {
                program[child].is_character()
                    && program[child].is_redefined
                    && matches!(self.by_contents(child), Verdict::Keep(_))
            };
            if self.rules == Rules::Documented && program.children(id).any(holds_back) {
                scope.shared = Some(Verdict::Keep(Reason::RedefinedOtherwise));
            }
            self.decide_siblings(program.children(id), scope);
            if self.has(id, Directive::EndOfGroup) {
                self.move_growth_to_end(id);
            }
        }
    }

    fn kept_by_directive(&self, id: ItemId) -> Option<Reason> {
        let (item, code) = (&self.program[id], &self.program.code);
        let directives = &self.input.directives;
        if !item.may_be_labelled && !directives.has_blocks && !self.input.has_final_part {
            return None;
        }
        let anchor = if item.picture.is_some() { item.clauses.picture_keyword } else { item.tokens.start };
        if self.input.is_final(code[anchor].part) {
            return Some(Reason::AlreadyConverted);
        }

        let line = code.span((anchor..anchor + 1).into());
        if directives.find(line, Directive::Line).is_some() {
            Some(Reason::NoConversionLine)
        } else if directives.is_in_block(line) {
            Some(Reason::NoConversionBlock)
        } else {
            None
        }
    }

    fn apply(&mut self, id: ItemId, verdict: Verdict) {
        let decision = &mut self.decisions[id];
        match verdict {
            Verdict::Keep(reason) => decision.reason = reason,
            Verdict::Resize(positions) => {
                (decision.storage.positions, decision.reason) = (positions, Reason::CharacterColumn)
            }
            Verdict::Widen(_) if is_byte_array(self.program, id) => self.repeat(id, Reason::ByteArray),
            Verdict::Widen(reason) => {
                (decision.storage.positions, decision.reason) =
                    (decision.storage.positions.saturating_mul(TARGET.growth()), reason);
            }
        }
    }

    fn repeat(&mut self, id: ItemId, reason: Reason) {
        let decision = &mut self.decisions[id];
        (decision.storage.occurs, decision.reason) =
            (decision.storage.occurs.saturating_mul(TARGET.growth()), reason);
    }

    /// EXPEOF: the group grows as much as it would have, but all in its last character field.
    fn move_growth_to_end(&mut self, group: ItemId) {
        let program = self.program;
        let within = |id| program.lineage(id).take_while(move |&outer| outer != group);
        let count = |id, storage: &dyn Fn(ItemId) -> Storage| {
            within(id).fold(1u32, |count, outer| count.saturating_mul(storage(outer).occurs))
        };
        let (before, after) =
            (|id: ItemId| Storage::of(&program[id]), |id: ItemId| self.decisions[id].storage);
        let growth = program.fields(group).fold(0u32, |sum, field| {
            let size = program.layout[field].size.unwrap_or(0);
            let grown = size.saturating_add(after(field).positions - before(field).positions);
            sum.saturating_add(
                grown.saturating_mul(count(field, &after)) - size.saturating_mul(count(field, &before)),
            )
        });
        let can_grow =
            |&field: &ItemId| program[field].is_character() && self.kept_by_directive(field).is_none();
        let Some(last) = program.fields(group).filter(can_grow).last().filter(|_| growth > 0) else { return };
        let share = growth.div_ceil(count(last, &before).max(1));
        for id in group + 1..program[group].end() {
            if self.decisions[id].storage != before(id) {
                self.decisions[id] = Decision { storage: before(id), reason: Reason::BeforeEndOfGroup };
            }
        }
        let storage = Storage { positions: before(last).positions.saturating_add(share), ..before(last) };
        self.decisions[last] = Decision { storage, reason: Reason::EndOfGroup };
    }

    /// Widened, a file status does not compile and bit data is no longer the column's length.
    fn keep_what_must_stay(&mut self) {
        let program = self.program;
        let statuses = program
            .file_statuses()
            .flat_map(|status| program.leaves(status))
            .map(|leaf| (leaf, Reason::FileStatus));
        let bit_data = self.input.hosts.bit_data().map(|id| (id, Reason::BitData));
        for (id, reason) in statuses.chain(bit_data) {
            let storage = Storage::of(&program[id]);
            if self.decisions[id].storage != storage
                && !matches!(self.decisions[id].reason, Reason::OccursDirective | Reason::EndOfGroup)
            {
                self.decisions[id] = Decision { storage, reason };
            }
        }
    }

    fn has(&self, id: ItemId, directive: Directive) -> bool {
        let directives = &self.input.directives;
        self.program[id].may_be_labelled
            && directives.find(self.program.code.span(self.program[id].tokens), directive).is_some()
    }

    fn is_date(&self, id: ItemId) -> bool {
        match self.program.own_size(id) {
            Some(10) if self.program[id].affixes.ends_with(b"-DT") => true,
            Some(size @ (10 | 15 | 26)) => is_date(&self.program.written_name(id), size),
            _ => false,
        }
    }
}

fn is_byte_array(program: &Program, id: ItemId) -> bool {
    let is_single = program[id].has_fixed_count() && program[id].positions() == 1;
    is_single && ["-POS", "-CHAR", "-BYTE"].iter().any(|ending| program.name(id).ends_with(ending))
}
