//! Decides which items become national.

use crate::cobol::{Category, ItemId, Program, Section, Storage, Usage};
use crate::convert::columns;
use crate::convert::input::Input;
use crate::convert::plan::{Decision, Reason};
use crate::convert::target::{Rules, Target};
use crate::sql::Buffer;

const TARGET: Target = Target::National;

pub fn decide(program: &Program, input: &Input, rules: Rules) -> Vec<Decision> {
    let mut planner = Planner { program, input, rules, decisions: Decision::keep_all(program) };
    for record in program.records() {
        planner.convert(record, None);
    }
    for buffer in &input.buffers.paired {
        planner.adjust_buffer(buffer);
    }
    if rules == Rules::Ours {
        for status in program.file_statuses() {
            planner.keep(status, Reason::FileStatus);
        }
        for id in input.hosts.bit_data() {
            planner.keep(id, Reason::BitData);
        }
    }
    for record in program.records() {
        planner.mark_groups(record, None);
    }
    planner.decisions
}

struct Planner<'a> {
    program: &'a Program,
    input: &'a Input,
    rules: Rules,
    decisions: Vec<Decision>,
}

impl Planner<'_> {
    fn convert(&mut self, id: ItemId, kept: Option<Reason>) {
        let (program, item) = (self.program, &self.program[id]);
        let has_hex_value = || {
            item.clauses
                .value
                .indices()
                .any(|index| program.code.literal(index).is_some_and(|literal| literal.has_prefix("X")))
        };
        let kept = kept
            .or_else(|| is_named_file_status(&program.written_name(id)).then_some(Reason::FileStatusName))
            .or_else(|| (self.rules == Rules::Ours && has_hex_value()).then_some(Reason::HexValue));
        for child in program.children(id) {
            self.convert(child, kept);
        }
        let reason = match item
            .category()
            .filter(|_| item.usage == Usage::Display && item.section != Section::Presentation)
        {
            Some(Category::Character) => Reason::Character,
            Some(Category::Alphanumeric) if self.rules == Rules::Ours => Reason::Character,
            Some(Category::Numeric | Category::NumericEdited) => Reason::Number,
            _ => return,
        };
        let decision = &mut self.decisions[id];
        match self.input.is_final(program.part(id)).then_some(Reason::AlreadyConverted).or(kept) {
            Some(kept) => decision.reason = kept,
            None => {
                decision.reason = reason;
                decision.storage.usage = Usage::National;
                // IBM allows a national number no other kind of sign.
                decision.storage.has_separate_sign |=
                    self.rules == Rules::Ours && item.picture.is_some_and(|picture| picture.is_signed);
            }
        }
    }

    /// Takes back the conversion of `id` and its fields.
    fn keep(&mut self, id: ItemId, reason: Reason) {
        for leaf in self.program.leaves(id) {
            let storage = Storage::of(&self.program[leaf]);
            if self.decisions[leaf].storage != storage {
                self.decisions[leaf] = Decision { storage, reason };
            }
        }
    }

    fn adjust_buffer(&mut self, buffer: &Buffer) {
        let program = self.program;
        self.keep(buffer.setup, Reason::OtherColumn);
        let grows = columns::growing(buffer, TARGET, self.rules, |field| program[field].is_character());
        for (item, positions) in columns::grown_items(program, buffer, TARGET, &grows) {
            if !self.input.is_final(program.part(item)) {
                let storage = Storage { positions, ..Storage::of(&program[item]) };
                self.decisions[item] = Decision { storage, reason: Reason::CharacterColumn };
            }
        }
        // The elementary base of suffixed variants stays PIC X too, and must still hold the longest.
        if let Some(base) = program[buffer.setup]
            .redefines()
            .filter(|&base| program[base].is_character() && !self.input.is_final(program.part(base)))
        {
            let storage = Storage {
                positions: program[base].positions().saturating_mul(TARGET.growth()),
                ..Storage::of(&program[base])
            };
            self.decisions[base] = Decision { storage, reason: Reason::RedefinedAsCharacter };
        }
        let is_binary = |base: ItemId| {
            program
                .leaves(base)
                .all(|leaf| !matches!(program[leaf].usage, Usage::Display | Usage::National | Usage::Dbcs))
        };
        for id in (buffer.data + 1..program[buffer.data].end())
            .filter(|&id| program[id].redefines().is_some_and(is_binary))
        {
            self.keep(id, Reason::RedefinesBinaryColumn);
        }
    }

    /// Marks the outermost groups that are all national. A copybook's own are marked even under a national
    /// group of the includer, so that its text is the same for every includer.
    fn mark_groups(&mut self, id: ItemId, marked_in: Option<u16>) {
        let (program, item) = (self.program, &self.program[id]);
        if !item.is_group {
            return;
        }
        let part = program.part(id);
        let is_covered = marked_in.is_some_and(|marked| marked == part || self.rules == Rules::Documented);
        let is_national = || {
            program.leaves(id).all(|leaf| {
                self.decisions[leaf].storage.usage == Usage::National && !program[leaf].is_unknown
            })
        };
        let is_marked =
            item.is_national_group || (!is_covered && !self.input.is_final(part) && is_national());
        if is_marked && item.usage == Usage::Display && !item.is_national_group {
            self.decisions[id] = Decision {
                storage: Storage { usage: Usage::National, ..Storage::of(item) },
                reason: Reason::NationalGroup,
            };
        }
        for child in program.children(id) {
            self.mark_groups(child, is_marked.then_some(part).or(marked_in));
        }
    }
}

fn is_named_file_status(name: &str) -> bool {
    const MARK: &[u8] = b"FILE-STAT";
    name.as_bytes().windows(MARK.len()).any(|part| part.eq_ignore_ascii_case(MARK))
}
