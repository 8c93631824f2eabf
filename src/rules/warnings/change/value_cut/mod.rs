mod capacity;
mod flow;
mod resizes;
mod wording;

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use self::capacity::Loss;
use self::flow::{Flow, flows};
use self::resizes::Resizes;
use self::wording::{draft, verb};
use super::data_edit::DataEdit;
use crate::cobol::{ItemId, Term};
use crate::diff::Pair;
use crate::rules::context::Context;
use crate::rules::draft::Drafts;
use crate::rules::{Cause, Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "value-cut",
    severity: Severity::Warning,
    summary: "A change to a field makes a MOVE or STRING lose text, digits, decimals or the sign",
    explanation: "The value fitted before the change. Now its sender is wider or its receiver narrower, and COBOL \
        drops the rest without a word: when NAME goes from `X(30)` to `X(40)`, `MOVE NAME TO SLIP-NAME` \
        needs a SLIP-NAME of `X(40)` too. MOVE CORRESPONDING, READ INTO and WRITE FROM count as moves. \
        A statement that always lost as much is not reported, nor is a STRING with ON OVERFLOW.\n\n\
        Widen the receiver. If the cut is meant, say so with `MOVE NAME(1:30) TO SLIP-NAME`.",
    checks: &[Check::Program(check)],
};

const HIDDEN: Cause = Cause {
    one: "move between a resized field and an absent copybook",
    many: "moves between resized fields and absent copybooks",
    help: "name the folder that holds the copybook in `copy-paths`, or compare the two fields yourself",
};

fn check(context: &Context, drafts: &mut Drafts) {
    let Some(edit) = DataEdit::of(context) else { return };
    let resizes = Resizes::of(&edit);
    if !resizes.marked.new.contains(&true) {
        return;
    }
    let mut suspects = flows(context.program, &resizes.marked.new);
    suspects.retain(|flow| {
        resizes.narrow(flow) && (flow.loss().is_some_and(Loss::is_any) || flow.hidden_operand().is_some())
    });
    if suspects.is_empty() {
        return;
    }
    let mut former: FxHashMap<u64, Vec<Flow>> = FxHashMap::default();
    for flow in flows(edit.programs.old, &resizes.marked.old) {
        former.entry(identity(&flow, Some)).or_default().push(flow);
    }
    for flow in &suspects {
        let Some(earlier) = former.get(&identity(flow, |id| edit.old(id))) else { continue };
        let losses = earlier.iter().filter_map(Flow::loss);
        let loss = losses.fold(flow.loss().unwrap_or_default(), Loss::without);
        match (earlier.iter().find(|old| old.loss().is_some()), flow.hidden_operand()) {
            (Some(old), _) if loss.is_any() => drafts.extend(draft(context, Pair { old, new: flow }, loss)),
            (_, Some(hidden)) => give_up(context, flow, hidden, drafts),
            _ => {}
        }
    }
}

/// The same for a flow on both sides, whatever its fields are called. `old` gives an item's old id.
fn identity(flow: &Flow, old: impl Fn(ItemId) -> Option<ItemId>) -> u64 {
    let spelled = |tokens| flow.program.code.spell(tokens).to_ascii_uppercase();
    let operand = |term: Term| match term.reference() {
        Some(reference) => (old(reference.item()), reference.slice().map(|slice| spelled(slice.start))),
        None => (None, Some(spelled(term.tokens))),
    };
    FxBuildHasher.hash_one((flow.is_string, flow.operands().map(operand).collect::<Vec<_>>()))
}

fn give_up(context: &Context, flow: &Flow, hidden: Term, drafts: &mut Drafts) {
    let (name, verb) = (flow.program.operand_name(hidden), verb(flow));
    let message = format!("an absent copybook hides the size of {name}, so this {verb} may now lose data");
    drafts.give_up(&HIDDEN, context.label_tokens(hidden.tokens, ""), message);
}
