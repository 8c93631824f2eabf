use rustc_hash::FxHashMap;

use crate::cobol::{ItemId, Origin, Statement, Term, TermKind, Tokens, kw};
use crate::convert::Target;
use crate::rules::context::Context;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::{Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "byte-length",
    severity: Severity::Warning,
    summary: "LENGTH OF a field that becomes national is used as a character position",
    explanation: "LENGTH OF counts bytes, but reference modification, subscripts and the POINTER of STRING count \
                  characters. On z/OS a character takes two bytes after conversion, so the position lies past the end \
                  of the field, and the program reads or overwrites what follows it.\n\n\
                  Write `FUNCTION LENGTH(NAME)`, which counts characters. A length that is divided, or that only \
                  measures storage, is not reported.",
    checks: &[Check::Program(check)],
};

fn check(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    if context.target() != Target::National
        || !program.code.tokens.iter().any(|token| token.name == kw::LENGTH)
    {
        return;
    }
    let positions = Positions::of(context);
    for statement in program.statements() {
        let mut found = Vec::new();
        for (text, expression) in position_expressions(context, statement) {
            found.extend(terms_of(context, statement, expression).into_iter().map(|term| (term, text)));
        }
        for (number, sources) in flows(context, statement).into_iter().chain(limits(context, statement)) {
            let Some(&text) = positions.0.get(&number) else { continue };
            found.extend(sources.into_iter().map(|term| (term, text)));
        }
        found.sort_by_key(|(term, _)| term.tokens.start);
        found.dedup_by_key(|(term, _)| term.tokens.start);
        drafts.extend(found.into_iter().filter_map(|(term, text)| doubled(context, statement, term, text)));
    }
}

/// The numbers that end up as positions, each with a term that it is a position in.
struct Positions(FxHashMap<ItemId, Term>);

impl Positions {
    fn of(context: &Context) -> Positions {
        let mut pending = Vec::new();
        let mut sources: FxHashMap<ItemId, Vec<ItemId>> = FxHashMap::default();
        for statement in context.program.statements() {
            for (text, expression) in position_expressions(context, statement) {
                let numbers =
                    terms_of(context, statement, expression).into_iter().filter_map(|term| term.item());
                pending.extend(numbers.map(|number| (number, text)));
            }
            for (number, terms) in flows(context, statement) {
                sources.entry(number).or_default().extend(terms.iter().filter_map(Term::item));
            }
        }
        pending.reverse();
        let mut positions = FxHashMap::default();
        while let Some((number, text)) = pending.pop() {
            positions.entry(number).or_insert(text);
            pending.extend(sources.remove(&number).into_iter().flatten().map(|source| (source, text)));
        }
        Positions(positions)
    }
}

/// Each operand that becomes national, with the tokens that count its characters.
fn position_expressions(context: &Context, statement: &Statement) -> Vec<(Term, Tokens)> {
    let program = context.program;
    let mut found = Vec::new();
    for term in program.mentions(statement) {
        let (TermKind::Data(reference) | TermKind::Condition(reference)) = term.kind else { continue };
        if !becomes_national(context, reference.item()) {
            continue;
        }
        found.extend(
            reference.slice().into_iter().flat_map(|slice| [(term, slice.start), (term, slice.length)]),
        );
        if program[reference.item()].positions() == 1 {
            found.push((term, reference.subscripts));
        }
    }
    let strings = program.concatenation(statement).map(|string| (string.receiver, string.pointer));
    let strings =
        strings.or_else(|| program.separation(statement).map(|unstring| (unstring.sender, unstring.pointer)));
    if let Some((text, Some(pointer))) = strings
        && text.item().is_some_and(|id| becomes_national(context, id))
    {
        found.push((text, pointer.tokens));
    }
    found
}

/// None of an expression that divides: that is how bytes are turned into characters or elements.
fn terms_of(context: &Context, statement: &Statement, expression: Tokens) -> Vec<Term> {
    if context.program.code[expression].iter().any(|token| token.name == kw::SLASH) {
        return Vec::new();
    }
    context.program.terms_in(statement.unit, expression).collect()
}

/// Each number that the statement sets, with the terms that it is worked out from.
fn flows(context: &Context, statement: &Statement) -> Vec<(ItemId, Vec<Term>)> {
    let program = context.program;
    let sources = |origin| match origin {
        Origin::Transfer(transfer) if transfer.is_move() => vec![transfer.sender],
        Origin::Computed if statement.verb == kw::PERFORM => {
            let starts = program.terms(statement).windows(2).filter(|pair| pair[0].keyword() == kw::FROM);
            starts.map(|pair| pair[1]).collect()
        }
        Origin::Computed if statement.verb != kw::DIVIDE && program.arithmetic(statement).is_some() => {
            terms_of(context, statement, (statement.tokens.start + 1..statement.tokens.end).into())
        }
        _ => Vec::new(),
    };
    let writes = program.writes(statement).into_iter();
    writes.filter_map(|write| Some((write.target.item()?, sources(write.origin)))).collect()
}

/// Each number that the statement tests, with what it is tested against: the end of a scan.
fn limits(context: &Context, statement: &Statement) -> Vec<(ItemId, Vec<Term>)> {
    if context.program.code[statement.tokens].iter().any(|token| token.name == kw::SLASH) {
        return Vec::new();
    }
    let sides =
        context.program.comparisons(statement).flat_map(|(left, right)| [(left, right), (right, left)]);
    sides.filter_map(|(number, limit)| Some((number.item()?, vec![limit]))).collect()
}

fn becomes_national(context: &Context, id: ItemId) -> bool {
    context.analysis.is_national(id) && context.analysis.sizes(id).is_some_and(|sizes| sizes.differ())
}

fn doubled(context: &Context, statement: &Statement, length: Term, text: Term) -> Option<Draft> {
    let program = context.program;
    // FUNCTION LENGTH has the same name, and is right.
    let is_register = program.code.name(length.tokens.start) == kw::LENGTH;
    if !is_register && !matches!(length.kind, TermKind::Function { name: kw::BYTE_LENGTH, .. }) {
        return None;
    }
    let operand = program.first_argument(statement.unit, length)?;
    let sizes = context.analysis.sizes(operand.whole_item().filter(|&id| becomes_national(context, id))?)?;
    let (name, used) = (program.code.spell(operand.tokens), program.code.spell(text.tokens));
    let message = format!(
        "{} grows from {} to {} bytes, but counts characters in {used}",
        program.code.spell(length.tokens),
        sizes.source,
        sizes.converted
    );
    let help = format!("use `FUNCTION LENGTH({name})`, which stays {}", sizes.source);
    let draft = Draft::new(context.label_tokens(length.tokens, ""), name.to_ascii_uppercase(), message, help);
    let is_apart = !statement.tokens.indices().contains(&text.tokens.start);
    Some(if is_apart { draft.also(context.label_tokens(text.tokens, "used as a position")) } else { draft })
}
