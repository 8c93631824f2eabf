//! A program with all that conversion knows about it.

use std::sync::OnceLock;

use super::builds::{BuildAnalysis, Certainty, agree_on_groups, merged_edits};
use super::edit::Edit;
use super::input::Input;
use super::plan::{Decision, Plan};
use super::target::{Rules, Target};
use super::{columns, models, national, records, spelling, utf8};
use crate::cobol::{Build, File, ItemId, Program, Slot, Stretch};
use crate::sql::{Buffer, CodePages, Column, Written};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub target: Target,
    pub code_pages: CodePages,
}

/// In bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sizes {
    pub source: u32,
    pub converted: u32,
}

impl Sizes {
    pub fn unchanged(size: u32) -> Sizes {
        Sizes { source: size, converted: size }
    }

    pub fn differ(self) -> bool {
        self.source != self.converted
    }
}

#[derive(Debug)]
pub struct Analysis {
    pub program: Program,
    pub input: Input,
    pub plan: Plan,
    /// Empty, unless conditional directives give several.
    builds: Vec<BuildAnalysis>,
    edits: OnceLock<Vec<Edit>>,
    written: OnceLock<Written>,
}

impl Analysis {
    pub fn new(
        mut program: Program,
        options: Options,
        rules: Rules,
        is_hand_kept: impl Fn(&File) -> bool,
    ) -> Analysis {
        let input_of = |program: &Program| Input::of(program, options.code_pages, &is_hand_kept);
        let decide = |program: &Program, input: &Input| decide_items(program, input, options.target, rules);
        let (input, builds) = (input_of(&program), std::mem::take(&mut program.builds));
        if builds.is_empty() {
            let decisions = decide(&program, &input);
            return Analysis::with_decisions(program, input, options.target, rules, decisions);
        }
        let inputs: Vec<Input> = builds.iter().map(|build| input_of(&build.program)).collect();
        let mut decisions: Vec<_> =
            builds.iter().zip(&inputs).map(|(build, input)| decide(&build.program, input)).collect();
        agree_on_groups(&builds, &mut decisions);
        let analyse = |((build, input), decisions): ((Build, Input), Vec<Decision>)| BuildAnalysis {
            analysis: Analysis::with_decisions(build.program, input, options.target, rules, decisions),
            is_possible: build.is_possible,
        };
        Analysis::of_builds(
            program,
            input,
            builds.into_iter().zip(inputs).zip(decisions).map(analyse).collect(),
        )
    }

    fn with_decisions(
        program: Program,
        input: Input,
        target: Target,
        rules: Rules,
        decisions: Vec<Decision>,
    ) -> Analysis {
        let mut plan = Plan::new(&program, target, rules, decisions);
        // These follow from what becomes of the items.
        plan.record_lengths = records::decide(&program, &plan);
        if target == Target::National {
            plan.operands = national::decide_operands(&program, &input, &plan);
        }
        Analysis {
            program,
            input,
            plan,
            builds: Vec::new(),
            edits: OnceLock::new(),
            written: OnceLock::new(),
        }
    }

    /// The plan is that of the first build, without the sizes that another possible one puts in doubt.
    fn of_builds(program: Program, input: Input, builds: Vec<BuildAnalysis>) -> Analysis {
        let mut plan = builds[0].analysis.plan.clone();
        for BuildAnalysis { analysis: other, .. } in builds[1..].iter().filter(|build| build.is_possible) {
            plan.layout.hide_differences(&other.plan.layout, &program.counterparts(&other.program));
        }
        Analysis { program, input, plan, builds, edits: OnceLock::new(), written: OnceLock::new() }
    }

    /// The builds that nothing rules out. Without conditional directives, that is the program itself.
    pub fn possible_builds(&self) -> impl Iterator<Item = &Analysis> {
        let possible = self.builds.iter().filter(|build| build.is_possible).map(|build| &build.analysis);
        possible.chain(Some(self).filter(|_| self.builds.is_empty()))
    }

    pub fn certainty(&self, stretch: Stretch) -> Certainty {
        let compiles = |build: &Analysis| build.program.code.compiles(stretch);
        if self.possible_builds().all(compiles) {
            Certainty::Always
        } else if self.possible_builds().any(compiles) {
            Certainty::Sometimes
        } else {
            Certainty::Never
        }
    }

    /// An item's bytes in the source and after conversion.
    pub fn slots(&self, id: ItemId) -> (Slot, Slot) {
        (self.program.layout[id], self.plan.layout[id])
    }

    /// The size of one occurrence in the source and after conversion.
    pub fn sizes(&self, id: ItemId) -> Option<Sizes> {
        Some(Sizes { source: self.program.layout[id].size?, converted: self.plan.layout[id].size? })
    }

    /// The size of all occurrences in the source and after conversion.
    pub fn totals(&self, id: ItemId) -> Option<Sizes> {
        Some(Sizes { source: self.program.layout[id].total()?, converted: self.plan.layout[id].total()? })
    }

    pub fn changes(&self, id: ItemId) -> bool {
        self.plan.changes(&self.program, id)
    }

    pub fn is_national(&self, id: ItemId) -> bool {
        self.plan.is_national(&self.program, id)
    }

    /// The bytes that a column's codes take after conversion.
    pub fn converted_bytes(&self, buffer: &Buffer, column: &Column) -> Option<u32> {
        columns::converted_bytes(&self.program, &self.plan, buffer, column)
    }

    pub fn written(&self) -> &Written {
        self.written.get_or_init(|| Written::of(&self.program))
    }

    pub(super) fn all_edits(&self) -> &[Edit] {
        self.edits.get_or_init(|| match &self.builds[..] {
            [] => spelling::edits(&self.program, &self.input, &self.plan),
            builds => merged_edits(builds),
        })
    }

    /// The edits to one inclusion of a file, in order.
    pub fn edits(&self, part: u16) -> &[Edit] {
        let edits = self.all_edits();
        &edits[edits.partition_point(|edit| edit.span.part < part)
            ..edits.partition_point(|edit| edit.span.part <= part)]
    }

    pub fn edits_in(&self, stretch: Stretch) -> &[Edit] {
        let edits = self.edits(stretch.part);
        let before = |index| edits.partition_point(|edit| self.program.code.stretch(edit.span).index < index);
        &edits[before(stretch.index)..before(stretch.index + 1)]
    }

    /// The picture after conversion.
    pub fn converted_picture(&self, id: ItemId) -> Option<String> {
        spelling::picture(&self.program, &self.plan, id)
    }
}

fn decide_items(program: &Program, input: &Input, target: Target, rules: Rules) -> Vec<Decision> {
    let mut decisions = match target {
        Target::Utf8 => utf8::decide(program, input, rules),
        Target::National => national::decide(program, input, rules),
    };
    models::follow(program, input, &mut decisions);
    decisions
}
