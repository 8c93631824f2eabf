//! The directives that mend a warning. Its help, its edits in JSON and SARIF, and `--add-directives` all
//! come from this one value.

mod companions;
mod marks;

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::marks::{Mark, Placement, keeping};
use super::positions::moved_shape;
use crate::cobol::{ItemId, Program, Span, Tokens};
use crate::convert::{Directive, Target};
use crate::rules::context::{Context, Evidence};
use crate::rules::draft::{Draft, Label};
use crate::rules::fix::{Edits, Fix};

const NO_DIRECTIVES: &str = "z/OS has no directives: handle the fields one by one, or keep a hand-converted copy in the `unicode` folder";

/// No steps: the target has no directives, or nobody will see the help.
#[derive(Clone, Default)]
pub struct Remedy {
    steps: Vec<Arc<Step>>,
    /// How the code could be mended instead.
    alternative: Option<String>,
}

struct Step {
    /// Of the item that it is for.
    name: String,
    aim: Aim,
    placement: Placement,
    edits: Option<Arc<Edits>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Aim {
    Keep,
    Pin,
    GrowAtEnd,
    GrowInCount,
    Widen,
}

#[derive(Default)]
struct Steps(RefCell<FxHashMap<(ItemId, Aim), Arc<Step>>>);

impl Evidence for Steps {
    fn gather(_: &Context) -> Steps {
        Steps::default()
    }
}

impl Remedy {
    /// Leaves `id` as it is, with all that shares its bytes or describes it to the database.
    pub fn keep(context: &Context, id: ItemId) -> Remedy {
        Remedy::of(context, id, Aim::Keep)
    }

    /// Keeps the fields of `group` in their places, at the least cost in room for text.
    pub fn keep_positions(context: &Context, group: ItemId) -> Remedy {
        let is_overlaid = context.program.lineage(group).any(|outer| context.program[outer].is_overlaid());
        match cheap_aim(context, group) {
            Some(aim) if !is_overlaid => Remedy::of(context, group, aim),
            _ => Remedy::keep(context, group),
        }
    }

    /// Brings a redefinition and its base back in step.
    pub fn keep_overlay(context: &Context, base: ItemId, overlay: ItemId) -> Remedy {
        let program = context.program;
        let is_pair = program.redefinitions(base).count() == 1 && program[base].is_character();
        let grows_alike = context.analysis.totals(base) == context.analysis.totals(overlay);
        match cheap_aim(context, overlay) {
            Some(aim)
                if is_pair
                    && grows_alike
                    && program[overlay].occurs.is_none()
                    && program[base].occurs.is_none() =>
            {
                Remedy::of(context, overlay, aim)
            }
            _ => Remedy::keep(context, base),
        }
    }

    /// Protects an item that cblguard keeps anyway from a utility that would not.
    pub fn pin(context: &Context, id: ItemId) -> Remedy {
        Remedy::of(context, id, Aim::Pin)
    }

    /// Switches the date rule off for `id`.
    pub fn widen(context: &Context, id: ItemId) -> Remedy {
        Remedy::of(context, id, Aim::Widen)
    }

    fn of(context: &Context, id: ItemId, aim: Aim) -> Remedy {
        if context.target() == Target::National || !context.needs_remedies.get() {
            return Remedy::default();
        }
        let steps = context.evidence::<Steps>();
        let step = steps
            .0
            .borrow_mut()
            .entry((id, aim))
            .or_insert_with(|| Arc::new(Step::new(context, id, aim)))
            .clone();
        Remedy { steps: vec![step], alternative: None }
    }

    pub fn and(mut self, other: Remedy) -> Remedy {
        for step in other.steps {
            let is_covered = |own: &Arc<Step>| own.edits.is_some() && own.edits == step.edits;
            if !self.steps.iter().any(is_covered) {
                self.steps.push(step);
            }
        }

        self
    }

    /// A way to mend the code that needs no directive. It comes first in the help.
    pub fn or(self, alternative: impl Into<String>) -> Remedy {
        Remedy { alternative: Some(alternative.into()), ..self }
    }

    /// A finding with this remedy.
    pub fn draft(&self, label: Label, subject: impl Into<String>, message: impl Into<String>) -> Draft {
        let help = self.help(label.path());
        Draft::new(label, subject, message, help).fix(self.fix())
    }

    /// For a reader who is looking at the file at `path`.
    pub fn help(&self, path: &str) -> String {
        let steps: Vec<String> = self.steps.iter().map(|step| step.describe(path)).collect();
        let directives = if steps.is_empty() { NO_DIRECTIVES.into() } else { steps.join("; and ") };
        match &self.alternative {
            Some(alternative) => format!("{alternative}; or, {directives}"),
            None if self.steps.iter().any(|step| step.aim == Aim::GrowAtEnd) => {
                directives + "; or handle its fields one by one"
            }
            None => directives,
        }
    }

    fn fix(&self) -> Option<Fix> {
        let (first, others) = self.steps.split_first()?;
        let mut edits = first.edits.clone()?;
        for step in others {
            // Where two steps clash, the first is made, and the warning then asks for the rest.
            Arc::make_mut(&mut edits).merge(step.edits.as_ref()?);
        }
        Some(Fix::Directives(edits))
    }
}

impl Step {
    fn new(context: &Context, id: ItemId, aim: Aim) -> Step {
        let program = context.program;
        let single = |directive, span| Placement::of(vec![Mark::new(context, directive, span)]);
        let placement = match aim {
            Aim::Keep
                if (id..program[id].end()).any(|inner| companions::needs_keeping(context, inner))
                    || program[id].renames().is_some()
                    || program[id].is_overlaid() =>
            {
                keeping(context, &companions::kept_with(context, id), |id| {
                    companions::needs_keeping(context, id)
                })
            }
            Aim::Keep | Aim::Pin => {
                keeping(context, &Vec::from_iter(id..program[id].end()), |id| program[id].is_character())
            }
            Aim::GrowAtEnd => single(Directive::EndOfGroup, program.entry_start(id)),
            Aim::GrowInCount => single(Directive::Occurs, picture_span(program, program[id].end() - 1)),
            Aim::Widen => single(Directive::Expand, program.entry_start(id)),
        };
        let named = if aim == Aim::Keep { program[id].redefines().unwrap_or(id) } else { id };
        Step { name: program.name(named), aim, edits: placement.edits(context).map(Arc::new), placement }
    }

    fn describe(&self, path: &str) -> String {
        let Step { name, placement, .. } = self;
        if let Some(obstacle) = placement.obstacle(path) {
            return format!("handle {name} in the code: {obstacle}");
        }
        let directives = placement.describe(path);
        match self.aim {
            Aim::Keep => format!("if {name} holds only single-byte text, put {directives}"),
            Aim::GrowAtEnd => format!("put {directives}, so that {name} grows only at its end"),
            Aim::GrowInCount => {
                format!("put {directives}, so that {name} grows by more elements instead of wider ones")
            }
            Aim::Widen | Aim::Pin => format!("put {directives}"),
        }
    }
}

/// EXPEOF or COCCUR, if one of them brings all fields of `group` back to their places.
fn cheap_aim(context: &Context, group: ItemId) -> Option<Aim> {
    let (program, analysis) = (context.program, context.analysis);
    let inside = group + 1..program[group].end();
    let last = inside.clone().next_back().filter(|_| context.needs_remedies.get())?;
    // A directive that reached into a copybook would hold for this includer alone.
    let is_plain = |id: ItemId| {
        program.part(id) == program.part(group)
            && !program[id].is_overlaid()
            && !program[id].is_implied
            && program[id].like().is_none()
    };
    let can_grow = program[last].is_character() && analysis.changes(last);
    if !inside.clone().all(is_plain) || !can_grow || companions::is_in_buffer(context, group) {
        return None;
    }
    moved_shape(context, group)?;
    let is_repeated = program
        .lineage(last)
        .take_while(|&outer| outer != group)
        .any(|outer| program[outer].occurs.is_some());
    let is_byte_array = inside.len() == 1 && program[last].positions() == 1;
    let (aim, line) = match (is_repeated, is_byte_array) {
        (false, _) => (Aim::GrowAtEnd, program.entry_start(group)),
        (true, true) => (Aim::GrowInCount, picture_span(program, last)),
        (true, false) => return None,
    };
    marks::is_free(context, line).then_some(aim)
}

/// "NOCLN in columns 1-6 of line 12", as seen from the file of `part`.
pub fn directive_at(context: &Context, directive: Directive, span: Span, part: u16) -> String {
    format!("{} in columns 1-6 of {}", directive.word(), context.line_of(span, part))
}

/// Where the word PIC stands: the line that a directive must be on.
pub fn picture_span(program: &Program, id: ItemId) -> Span {
    let item = &program[id];
    let token =
        if item.clauses.picture.is_empty() { item.tokens.start } else { item.clauses.picture_keyword };
    program.code.span(Tokens::one(token))
}
