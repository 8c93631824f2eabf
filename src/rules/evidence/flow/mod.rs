//! Follows text from field to field, to tell what conversion breaks from what is harmless.
//!
//! As a rule, a widened field holds its old text and then more blanks. A statement that leaves anything else
//! there leaves a `Flaw`, which is followed forwards until some statement sees it. Whether a statement does
//! that can depend on what a field holds, and those `Value`s are found by walking backwards. The order of
//! statements is not considered, and neither are subscripts.

mod counters;
mod fates;
mod fills;
mod flaws;
mod graph;
mod inflows;
mod joining;
mod links;
mod operand;
mod sights;
mod splitting;
mod steps;
mod values;

use std::cell::OnceCell;
use std::rc::Rc;

pub use self::counters::{Counters, measured_item};
pub use self::fates::{Fate, Sighting};
pub use self::flaws::{Flaw, FlawKind, Harm};
use self::graph::Graph;
pub use self::joining::{Joining, find};
pub use self::operand::{BLANK, Kind, Operand, is_printable};
pub use self::splitting::{Difference, Splitting};
use self::steps::Steps;
pub use self::steps::{Comparison, Move};
pub use self::values::Value;
use crate::cobol::{Program, Statement};
use crate::rules::Rule;
use crate::rules::context::{Context, Evidence};

pub struct Flow<'a> {
    pub context: &'a Context<'a>,
    pub program: &'a Program,
    known: Rc<Known>,
}

struct Known {
    steps: Steps,
    /// Most programs never need it.
    graph: OnceCell<Graph>,
    fills: OnceCell<fills::Fills>,
    inflows: inflows::Memory,
    values: values::Memory,
    fates: fates::Memory,
}

impl Evidence for Known {
    fn gather(context: &Context) -> Known {
        Known {
            steps: Steps::of(context),
            graph: OnceCell::new(),
            fills: OnceCell::new(),
            inflows: Default::default(),
            values: Default::default(),
            fates: Default::default(),
        }
    }
}

impl<'a> Flow<'a> {
    pub fn of(context: &'a Context<'a>) -> Flow<'a> {
        Flow { context, program: context.program, known: context.evidence() }
    }

    /// The transfers in which text takes part.
    pub fn moves(&self) -> &[Move] {
        &self.known.steps.moves
    }

    /// The comparisons in which text takes part, those of each 88 that is tested included.
    pub fn comparisons(&self) -> &[Comparison] {
        &self.known.steps.comparisons
    }

    pub fn class_tests(&self) -> &[steps::ClassTest] {
        &self.known.steps.class_tests
    }

    /// The statements that do more with text than to move or test it.
    pub fn other_statements(&self) -> impl Iterator<Item = &'a Statement> {
        self.known.steps.others.iter().map(|&index| self.statement(index))
    }

    pub fn statement(&self, index: usize) -> &'a Statement {
        &self.program.statements()[index]
    }

    /// As `Context::is_asked`, for a finding at the statement with this index.
    pub fn is_asked(&self, rule: &Rule, statement: usize) -> bool {
        self.context.is_asked(rule, self.program.code.span(self.statement(statement).tokens))
    }

    fn graph(&self) -> &Graph {
        self.known.graph.get_or_init(|| Graph::of(self.context, &self.known.steps))
    }
}
