use rustc_hash::FxHashMap;

use crate::cobol::{How, ItemId, Program, TermKind, Usage, kw};
use crate::rules::context::Context;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::evidence::flow::{
    BLANK, Comparison, Flaw, FlawKind, Flow, Harm, Kind, Move, Operand, Sighting, Value,
};
use crate::rules::evidence::positions::{Drift, Piece, Shape};
use crate::rules::evidence::remedy::Remedy;
use crate::rules::{Cause, Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "split-move",
    severity: Severity::Warning,
    summary: "A statement treats a group of widened fields as one string",
    explanation: "Text is not spread out when its fields widen. Moved into a group, all of it lands in the first \
        field; moved out of one, each field brings its new padding along; and a comparison with the whole \
        group is never true. ACCEPT, READ INTO, WRITE FROM, STRING, UNSTRING and MOVE CORRESPONDING fill and \
        read groups as MOVE does.\n\n\
        Keep the fields in place with the directive that the help names, or handle them one by one. Not \
        reported are groups that still match each other, figurative constants, text whose words are only \
        displayed, and a string that holds a group until it is moved or compared back.",
    checks: &[Check::Program(check)],
};

const UNSEEN_OPERAND: Cause = Cause {
    one: "move or comparison of a widened group with an item that is out of sight",
    many: "moves or comparisons of a widened group with an item that is out of sight",
    help: "make the copybook that defines the item available",
};

/// A group whose field no longer meets what it did.
struct Split {
    is_first: bool,
    piece: Piece,
    seen: Option<Sighting>,
}

impl Split {
    fn in_first(piece: &Piece) -> Split {
        Split { is_first: true, piece: piece.clone(), seen: None }
    }

    fn in_second(piece: &Piece) -> Split {
        Split { is_first: false, ..Split::in_first(piece) }
    }
}

fn check(context: &Context, drafts: &mut Drafts) {
    let flow = Flow::of(context);
    let mut finder = Finder { flow: &flow, drifts: FxHashMap::default() };
    let has_moved = |operand: &Operand| operand.size.differ() && operand.moved_shape(context).is_some();
    for step in flow.moves().iter().filter(|step| has_moved(&step.sender) || has_moved(&step.receiver)) {
        let operands = [&step.sender, &step.receiver];
        if flow.is_asked(&RULE, step.statement) && !gives_up(&flow, step.statement, operands, drafts) {
            let split = finder.moved(step);
            drafts.extend(
                split.and_then(|split| describe(&flow, step.statement, operands, "is moved to", split)),
            );
        }
    }
    // An 88 on a group is reported by `group-value`.
    for test in flow.comparisons().iter().filter(|test| !test.is_condition) {
        let operands = [&test.left, &test.right];
        if operands.into_iter().any(has_moved) && !gives_up(&flow, test.statement, operands, drafts) {
            let split = finder.compared(test);
            drafts.extend(
                split.and_then(|split| describe(&flow, test.statement, operands, "is compared with", split)),
            );
        }
    }
}

fn gives_up(flow: &Flow, statement: usize, operands: [&Operand; 2], drafts: &mut Drafts) -> bool {
    let Some(unseen) = operands.into_iter().find(|operand| operand.kind == Kind::Unseen) else {
        return false;
    };
    let message = format!(
        "{} is out of sight, so its fields may not lie where the group's do",
        unseen.name(flow.program)
    );
    drafts.give_up(&UNSEEN_OPERAND, flow.context.label_tokens(flow.statement(statement).tokens, ""), message);
    true
}

fn describe(
    flow: &Flow,
    statement: usize,
    operands: [&Operand; 2],
    verb: &str,
    split: Split,
) -> Option<Draft> {
    let (context, program, Split { is_first, piece, seen }) = (flow.context, flow.program, split);
    let [own, other] = if is_first { operands } else { [operands[1], operands[0]] };
    let group = own.item()?;
    let (name, other_name) = (program.title(group), other.name(program));
    let [first, second] = if is_first { [&name, &other_name] } else { [&other_name, &name] };
    let message = format!(
        "{first} {verb} {second} as one string, but {} within {} {}",
        piece.name(program),
        program.name(group),
        piece.movement()
    );
    let (mut remedy, mut subject) = (Remedy::keep_positions(context, group), name.clone());
    if let Some(other) = other.moved_shape(context).and(other.item()) {
        remedy = remedy.and(Remedy::keep_positions(context, other));
        subject = format!("{name} {}", program.title(other));
    }
    let fold = format!("{} {subject}", program.code.file(program.part(group)).path);
    let draft = remedy.draft(context.label_tokens(flow.statement(statement).tokens, ""), subject, message);
    let draft = draft.folded_by(fold).also(context.label_name(piece.item, piece.movement()));
    Some(seen.into_iter().fold(draft, |draft, seen| draft.also(seen.label(flow))))
}

struct Finder<'a> {
    flow: &'a Flow<'a>,
    /// Between each pair of groups that has been judged, for a move or for a comparison.
    drifts: FxHashMap<(ItemId, ItemId, bool), Option<Drift>>,
}

impl Finder<'_> {
    fn moved(&mut self, step: &Move) -> Option<Split> {
        let (flow, Move { sender, receiver, .. }) = (self.flow, step);
        let moved = (sender.moved_shape(flow.context), receiver.moved_shape(flow.context));
        let is_only_shown = || {
            receiver.item().is_some_and(|id| flow.is_only_shown(id))
                && receiver.size.converted >= sender.size.converted
        };
        let split = match (step.how, moved) {
            // The value of an 88 is reported by `group-value`, and the senders of a STRING by `new-padding`.
            (How::Set, _) | (How::String, (_, None)) => return None,
            (How::Unstring, (Some(from), _)) => return Some(Split::in_first(&from.moved[0])),
            (How::String | How::Unstring, (_, Some(to))) => {
                Split::in_second(to.moved.first().filter(|piece| piece.source.start < step.span)?)
            }
            _ if self.are_groups(sender, receiver) => self.between_groups(sender, receiver, true)?,
            (_, (Some(from), _)) => return self.spread(step, &from),
            (_, (_, Some(to))) => Split::in_second(self.scattered(sender, receiver, &to)?),
            _ => return None,
        };
        if is_only_shown() { None } else { Some(split) }
    }

    fn compared(&mut self, Comparison { left, right, .. }: &Comparison) -> Option<Split> {
        if self.are_groups(left, right) {
            return self.between_groups(left, right, false);
        }
        let flow = self.flow;
        let (is_first, shape) = match left.moved_shape(flow.context) {
            Some(shape) => (true, shape),
            None => (false, right.moved_shape(flow.context)?),
        };
        let (group, string) = if is_first { (left, right) } else { (right, left) };
        let reach = match string.kind {
            Kind::Literal => flow.reach(string)?,
            Kind::Fill(None) => u32::MAX,
            Kind::Other if matches!(string.term.kind, TermKind::Function { .. }) => u32::MAX,
            Kind::Field(_)
                if is_measured(flow.program, string)
                    || flow.are_copies_of(&flow.operand_values(string), group.item()?) =>
            {
                return None;
            }
            Kind::Field(_) | Kind::Made => string.size.source,
            _ => return None,
        };
        let piece = shape.moved.first().filter(|piece| piece.source.start < reach)?;
        let is_blank =
            string.kind != Kind::Literal && shape.moved.iter().all(|piece| flow.is_padding(piece.item));
        (!is_blank).then(|| Split { is_first, ..Split::in_first(piece) })
    }

    fn are_groups(&self, first: &Operand, second: &Operand) -> bool {
        let has_fields = |operand: &Operand| {
            operand.whole_item().is_some()
                && operand.shape(self.flow.context).is_some_and(|shape| shape.pieces.len() > 1)
        };
        has_fields(first) && has_fields(second)
    }

    /// Each field must still start where its counterpart has its data.
    fn between_groups(&mut self, first: &Operand, second: &Operand, is_move: bool) -> Option<Split> {
        let flow = self.flow;
        let (from, to) = (first.shape(flow.context)?, second.shape(flow.context)?);
        let matters = |Drift { own, other }: &Drift| {
            let is_inside = |inner: &Piece, outer: &Piece| {
                let encloses = |outer: &std::ops::Range<u32>, inner: &std::ops::Range<u32>| {
                    outer.start <= inner.start && inner.end <= outer.end
                };
                encloses(&outer.source, &inner.source) && encloses(&outer.converted, &inner.converted)
            };
            match is_move {
                true => {
                    let lands_in_filler = flow.program[other.item].is_filler() && is_inside(own, other);
                    !flow.is_padding(own.item) && !lands_in_filler
                }
                false => !flow.is_padding(own.item) || !flow.is_padding(other.item),
            }
        };
        let first_drift = || {
            let drifts: Vec<Drift> = from.drifts(&to).filter(matters).collect();
            let starts_receiver = |drift: &&Drift| {
                drift.other.source.start >= drift.own.source.start && to.has_moved(&drift.other)
            };
            drifts.iter().find(starts_receiver).or(drifts.first()).cloned()
        };
        let Drift { own, other } = self
            .drifts
            .entry((first.item()?, second.item()?, is_move))
            .or_insert_with(first_drift)
            .as_ref()?;
        let blames_second =
            to.has_moved(other) && (other.source.start >= own.source.start || !from.has_moved(own));
        Some(if blames_second { Split::in_second(other) } else { Split::in_first(own) })
    }

    /// The first field of the group that misses its part of the string.
    fn scattered<'s>(&self, string: &Operand, group: &Operand, shape: &'s Shape) -> Option<&'s Piece> {
        let (flow, piece) = (self.flow, &shape.moved[0]);
        let values = flow.operand_values(string);
        let reaches = |value: &Value| value.reach() > piece.source.start;
        let is_own_text = || {
            values
                .iter()
                .any(|value| value.is_own() && reaches(value) && !matches!(value, Value::Fields { .. }))
        };
        let is_missed = match string.kind {
            Kind::Fill(character) => character.is_none(),
            Kind::Other => !matches!(string.term.kind, TermKind::Number | TermKind::Other),
            Kind::Field(_)
                if is_measured(flow.program, string) || flow.are_copies_of(&values, group.item()?) =>
            {
                false
            }
            // These copy storage whatever its layout, unless the program has put text there.
            Kind::Field(_) if string.has_variable_length() || is_storage_for(flow.program, string, group) => {
                is_own_text()
            }
            Kind::Field(_) if values.iter().all(Value::is_blank) => piece.source.start < string.size.source,
            _ => values.iter().any(reaches),
        };
        is_missed.then_some(piece)
    }

    /// The string gets the group's padding between its text. That is harmless until something sees it.
    fn spread(&self, step: &Move, shape: &Shape) -> Option<Split> {
        let (flow, Move { sender, receiver, .. }) = (self.flow, step);
        let length = receiver.size.source;
        let mut moved =
            shape.moved.iter().filter(|piece| piece.source.start < length && !flow.is_padding(piece.item));
        let (piece, last) = (moved.next()?, moved.next_back());
        if receiver.has_variable_length() {
            return None;
        }
        let (Some(_), false) = (receiver.whole_item(), receiver.is_number(flow.program)) else {
            return Some(Split::in_first(piece));
        };
        let last = last.unwrap_or(piece);
        let end = last.follow(last.source.end.min(length));
        let harm = if end > receiver.size.converted { Harm::LostText } else { self.harm_of_padding(shape) };
        let lead = self.constant(&shape.pieces[0]).unwrap_or_default();
        let flaw =
            Flaw::new(piece.source.start, FlawKind::Spread { group: sender.item(), end, harm }).after(&lead);
        let fate = flow.fate(receiver.shape(flow.context)?.pieces.first()?.item, flaw);
        let is_carried = fate.is_restored || is_storage_for(flow.program, receiver, sender);
        let is_prose = || shape.pieces.iter().any(|piece| self.is_caption(piece));
        let is_harmless = fate.seen.is_none() && (is_carried || fate.stays_in_sight() || is_prose());
        (!is_harmless).then(|| Split { seen: fate.seen.or(fate.passed), ..Split::in_first(piece) })
    }

    fn constant(&self, piece: &Piece) -> Option<Vec<u8>> {
        self.flow.only_text(&Operand::of_item(self.flow.context.analysis, piece.item, false)?)
    }

    /// Constant words with blanks between or after them are for a reader.
    fn is_caption(&self, piece: &Piece) -> bool {
        let Some(text) = self.constant(piece) else { return false };
        let words = if self.flow.program[piece.item].is_filler() {
            text.trim_ascii_start()
        } else {
            text.trim_ascii()
        };
        words.contains(&BLANK)
    }

    fn harm_of_padding(&self, shape: &Shape) -> Harm {
        let flow = self.flow;
        let operand = |piece: &Piece| Operand::of_item(flow.context.analysis, piece.item, false);
        let splits_word = |pair: &[Piece]| {
            pair[0].sizes().differ()
                && operand(&pair[0]).is_some_and(|field| flow.is_ever_full(&field))
                && operand(&pair[1]).is_some_and(|next| flow.ever_starts_word(&next))
        };
        if shape.pieces.windows(2).any(splits_word) { Harm::SplitWord } else { Harm::Spacing }
    }
}

/// A part of a string that is measured with LENGTH OF grows with what it holds.
fn is_measured(program: &Program, string: &Operand) -> bool {
    string.has_variable_length()
        && program.code[string.term.tokens].iter().any(|token| token.name == kw::LENGTH)
}

/// A string with room for a group that has binary fields is no way to handle text.
fn is_storage_for(program: &Program, string: &Operand, group: &Operand) -> bool {
    let is_binary =
        |leaf: ItemId| !matches!(program[leaf].usage, Usage::Display | Usage::National | Usage::Dbcs);
    string.size.converted >= group.size.converted
        && group.item().is_some_and(|id| program.leaves(id).any(is_binary))
}
