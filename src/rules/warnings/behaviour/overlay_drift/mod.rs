mod uses;

use std::cell::OnceCell;
use std::rc::Rc;

use self::uses::{AllUses, Uses};
use crate::cobol::ItemId;
use crate::convert::Sizes;
use crate::rules::context::Context;
use crate::rules::draft::Drafts;
use crate::rules::evidence::flow::Flow;
use crate::rules::evidence::growth::growth;
use crate::rules::evidence::positions::{Drift, Piece, Shape, has_text, moved_shape, shape};
use crate::rules::evidence::remedy::Remedy;
use crate::rules::{Check, Rule, Severity};
use crate::sql::Half;

pub const RULE: Rule = Rule {
    name: "overlay-drift",
    severity: Severity::Warning,
    summary: "Fields that shared bytes through REDEFINES no longer do",
    explanation: "A redefinition relies on positions. When the two sides widen differently, a field no longer lies \
        over the bytes that it was meant to read; a table no longer lines up with the literal that fills \
        it; or the redefinition outgrows its base and pushes the next field away.\n\n\
        Keep both sides as they are with NOCBGN and NOCEND, or give both the same fields. The suffixed \
        variants of a buffer never count. Text that is moved across a RENAMES is reported by `split-move`.",
    checks: &[Check::Program(check)],
};

/// What is wrong, and the other item to point at.
type Fault = (String, ItemId);

/// A base with its redefinitions, some of which change their size.
struct Family {
    base: ItemId,
    overlays: Vec<ItemId>,
}

struct Judge<'a> {
    context: &'a Context<'a>,
    families: &'a [Family],
    uses: OnceCell<AllUses>,
}

fn check(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    let is_open = |&overlay: &ItemId| {
        let span = program.name_span(overlay);
        !context.is_reported(&RULE, span) && context.is_asked(&RULE, span)
    };
    let families: Vec<Family> =
        families(context).filter(|family| family.overlays.iter().any(is_open)).collect();
    let judge = Judge { context, families: &families, uses: OnceCell::new() };
    for &Family { base, ref overlays } in &families {
        for overlay in overlays.iter().copied().filter(is_open) {
            let fault = outgrown(context, base, overlay)
                .or_else(|| drifted(&judge, base, overlay))
                .or_else(|| read_through_another(&judge, overlay, overlays));
            let Some((message, other)) = fault else { continue };
            let remedy = Remedy::keep_overlay(context, base, overlay);
            let draft = remedy.draft(context.label_name(overlay, ""), program.local_name(base), message);
            drafts.push(draft.also(context.label_name(other, "")));
        }
    }
}

fn families(context: &Context) -> impl Iterator<Item = Family> {
    let (analysis, program) = (context.analysis, context.program);
    let is_resized = |id: ItemId| analysis.totals(id).is_some_and(Sizes::differ);
    let is_no_buffer = |&id: &ItemId| Half::of(program, id).is_none();
    let overlays = move |base| program.redefinitions(base).filter(is_no_buffer);
    let bases = (0..program.items.len()).filter(|&id| program[id].is_redefined).filter(is_no_buffer);
    bases
        .filter(move |&base| is_resized(base) || overlays(base).any(is_resized))
        .map(move |base| Family { base, overlays: overlays(base).collect() })
}

impl Judge<'_> {
    fn side(&self, root: ItemId) -> Option<Side<'_>> {
        Some(Side { judge: self, root, shape: shape(self.context, root, true)? })
    }

    fn uses(&self, id: ItemId) -> Uses {
        let sides =
            self.families.iter().flat_map(|family| family.overlays.iter().copied().chain([family.base]));
        self.uses.get_or_init(|| AllUses::of(self.context, sides)).0[id]
    }
}

fn outgrown(context: &Context, base: ItemId, overlay: ItemId) -> Option<Fault> {
    let program = context.program;
    let (room, size) = (context.analysis.totals(base)?, context.analysis.totals(overlay)?);
    if size.source > room.source || size.converted <= room.converted {
        return None;
    }
    let growth = growth(context, overlay, &program.title(overlay), size);
    Some((format!("{growth}, and outgrows {}, which has {}", program.name(base), room.converted), base))
}

fn drifted(judge: &Judge, base: ItemId, overlay: ItemId) -> Option<Fault> {
    let (context, program) = (judge.context, judge.context.program);
    // An 88 on the group is reported by `group-value`, with the same remedy.
    let has_text = |value: crate::cobol::Tokens| program.code[value].iter().any(|token| token.is_literal());
    if program.conditions_of(base).iter().any(|condition| has_text(condition.values))
        && moved_shape(context, base).is_some()
    {
        return None;
    }
    let [under, over] = [judge.side(base)?, judge.side(overlay)?];
    let drift = over.first_drift(&under).or_else(|| under.first_drift(&over));
    drift
        .map(|drift| describe(context, overlay, base, drift))
        .or_else(|| over.overrun(&under))
        .or_else(|| under.overrun(&over))
}

/// Two redefinitions are often two uses of one area. They share data only if one reads what it never writes.
fn read_through_another(judge: &Judge, overlay: ItemId, overlays: &[ItemId]) -> Option<Fault> {
    let own = judge.side(overlay)?;
    let is_only_read = |piece: &Piece| own.names(piece) && !own.writes(piece);
    if !own.shape.pieces.iter().any(is_only_read) {
        return None;
    }
    overlays.iter().filter(|&&other| other != overlay).find_map(|&other| {
        let theirs = judge.side(other)?;
        theirs.shape.pieces.iter().find(|piece| theirs.writes(piece))?;
        let mut drifts = own.shape.drifts(&theirs.shape);
        let drift = drifts.find(|drift| is_only_read(&drift.own) && theirs.writes(&drift.other))?;
        Some(describe(judge.context, overlay, other, drift))
    })
}

fn describe(context: &Context, overlay: ItemId, base: ItemId, Drift { own, other }: Drift) -> Fault {
    let program = context.program;
    let (piece, under) = if own.source.start >= other.source.start { (own, other) } else { (other, own) };
    let message = format!(
        "{} no longer lines up with {}: {} {}, but what it shared with {} is at byte {}",
        program.name(overlay),
        program.title(base),
        piece.name(program),
        piece.movement(),
        under.name(program),
        under.follow(piece.source.start) + 1
    );
    (message, piece.item)
}

struct Side<'a> {
    judge: &'a Judge<'a>,
    root: ItemId,
    shape: Rc<Shape>,
}

impl Side<'_> {
    fn groups(&self, piece: &Piece) -> impl Iterator<Item = ItemId> {
        self.judge.context.program.lineage(piece.item).take_while(|&outer| outer >= self.root)
    }

    /// Whether a statement names the piece or a group of it. To pass on the whole side says nothing of its fields.
    fn names(&self, piece: &Piece) -> bool {
        self.groups(piece).any(|id| {
            let uses = self.judge.uses(id);
            if id == self.root && id != piece.item { uses.is_handled } else { uses.is_named }
        })
    }

    fn writes(&self, piece: &Piece) -> bool {
        self.groups(piece).any(|id| self.judge.uses(id).is_written)
    }

    /// Whether the piece is named, or has text at `offset` from a VALUE or a move to a group around both sides.
    fn holds_data(&self, piece: &Piece, offset: u32) -> bool {
        let program = self.judge.context.program;
        let has_own_text = || {
            let values = Flow::of(self.judge.context).own_values(piece.item);
            values.iter().any(|value| value.is_own() && value.reach() > offset - piece.source.start)
        };
        let has_value = !program[piece.item].clauses.value.is_empty();
        self.names(piece) || if program[piece.item].is_character() { has_own_text() } else { has_value }
    }

    /// The first piece that leaves the data which `other` has at its place, where that matters.
    fn first_drift(&self, other: &Side) -> Option<Drift> {
        let program = self.judge.context.program;
        let is_named = |piece: &Piece| !program[piece.item].is_filler();
        let matters = |Drift { own: piece, other: under }: &Drift| {
            let start = piece.source.start;
            let is_apart =
                piece.converted.start >= under.converted.end || piece.converted.end <= under.converted.start;
            let is_twin = is_named(under) && (under.source == piece.source || is_apart);
            // The field before it now takes in what this one leaves.
            let spills = || {
                under.source.start < start
                    && self.shape.at(start - 1).is_some_and(|before| self.names(&before))
            };
            (is_named(piece) && (is_twin || has_text(program, under.item)))
                || ((self.names(piece) || spills()) && other.holds_data(under, start))
                || (other.names(under) && self.holds_data(piece, start))
        };
        let drifts = self.shape.drifts(&other.shape);
        drifts.filter(|drift| drift.own.source.start >= drift.other.source.start).find(matters)
    }

    /// A side that is shorter than the other now takes in what lay beyond its end.
    fn overrun(&self, other: &Side) -> Option<Fault> {
        let (program, last) = (self.judge.context.program, self.shape.pieces.last()?);
        let end = last.source.end;
        let beyond = other.shape.at(end).filter(|beyond| beyond.follow(end) < last.converted.end)?;
        if last.follow(end) == last.converted.end || !self.names(last) || !other.holds_data(&beyond, end) {
            return None;
        }
        let message = format!(
            "{} grows from {} to {} bytes, and so takes in more of {}",
            last.name(program),
            last.source.len(),
            last.converted.len(),
            program.title(other.root)
        );
        Some((message, beyond.item))
    }
}
