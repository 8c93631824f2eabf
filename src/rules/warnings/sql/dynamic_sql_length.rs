use crate::cobol::{Branch, BranchKind, Name, Origin, Program, Statement, Term, TermKind, Write, kw};
use crate::convert::Target;
use crate::rules::context::Context;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::{Check, Rule, Severity};
use crate::sql::only_clears;

pub const RULE: Rule = Rule {
    name: "dynamic-sql-length",
    severity: Severity::Warning,
    summary: "The length of a character column for dynamic SQL is not adjusted for Unicode",
    explanation: "A program that builds its own descriptors must triple each character length when the database is \
        Unicode: conversion cannot do it. Without that, values are cut to a third.\n\n\
        Multiply under `IF UNICODE-MODE OF SQLRT`, or use LENGTH OF the field. `NOT ANSI-MODE` is also \
        true on z/OS, where a character takes two bytes and not three. The rule looks at fields named \
        SETUP-LENGTH, in paragraphs that set a TYPE-CHAR condition.",
    checks: &[Check::Program(check)],
};

const UNICODE_MODE: Name = Name::of("UNICODE-MODE");
const ANSI_MODE: Name = Name::of("ANSI-MODE");

fn check(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    let mut words = program.units.iter().flat_map(|unit| &program.code[unit.procedure]);
    if words.any(|token| token.name == ANSI_MODE) {
        let triplings = program
            .statements()
            .iter()
            .filter(|statement| factors(program, statement).is_some_and(|factors| factors.contains(&3)));
        drafts.extend(triplings.filter_map(|statement| tripled_unless_ansi(context, statement)));
    }
    if context.target() != Target::Utf8 {
        return;
    }
    for paragraph in program.statements().chunk_by(|left, right| left.paragraph == right.paragraph) {
        let sets_text = |&index: &usize| {
            type_set(program, &paragraph[index]).is_some_and(|set| is_named(program, &set, "TYPE-CHAR"))
        };
        drafts.extend(
            (0..paragraph.len())
                .filter(sets_text)
                .filter_map(|index| never_tripled(context, paragraph, index)),
        );
    }
}

/// By the first word alone, because the copybooks that define these names are often out of sight.
fn is_named(program: &Program, term: &Term, part: &str) -> bool {
    let name = program.code.text(term.tokens.start).as_bytes();
    name.windows(part.len()).any(|window| window.eq_ignore_ascii_case(part.as_bytes()))
}

/// The condition of `SET …TYPE-… TO TRUE`.
fn type_set(program: &Program, statement: &Statement) -> Option<Term> {
    let first = program.terms(statement).first().filter(|_| statement.verb == kw::SET)?;
    if is_named(program, first, "TYPE-") { Some(*first) } else { None }
}

fn position_of(program: &Program, statement: &Statement, name: Name) -> Option<u32> {
    statement.tokens.indices().find(|&index| program.code.name(index) == name)
}

fn mentions(program: &Program, statement: &Statement, name: Name) -> bool {
    position_of(program, statement, name).is_some()
}

/// The literal factors of a multiplication.
fn factors(program: &Program, statement: &Statement) -> Option<Vec<u32>> {
    let product = program.arithmetic(statement).filter(|arithmetic| arithmetic.multiplies)?;
    Some(product.operands.iter().filter_map(|term| program.code.whole_number(term.tokens)).collect())
}

fn may_triple(program: &Program, statement: &Statement) -> bool {
    factors(program, statement).is_some_and(|factors| factors.is_empty() || factors.contains(&3))
}

/// The length that a statement gives a new value, rather than one made from its old value.
fn assigned_length(program: &Program, statement: &Statement) -> Option<Term> {
    let is_length = |term: &Term| is_named(program, term, "SETUP-LENGTH");
    if program.arithmetic(statement).is_some_and(|arithmetic| arithmetic.operands.iter().any(is_length)) {
        return None;
    }
    let assigns = |write: &Write| !matches!(write.origin, Origin::Callee) && !only_clears(write);
    program.writes(statement).into_iter().filter(assigns).map(|write| write.target).find(is_length)
}

/// The length that goes with the type set at `index`: the nearest one with no other type set in between.
fn length_for<'a>(program: &Program, paragraph: &'a [Statement], index: usize) -> Option<&'a Statement> {
    let is_open = |&position: &usize| type_set(program, &paragraph[position]).is_none();
    let assigns = |&position: &usize| assigned_length(program, &paragraph[position]).is_some();
    let before = (0..index).rev().take_while(is_open).find(assigns);
    let after = (index + 1..paragraph.len()).take_while(is_open).find(assigns);
    Some(&paragraph[after.into_iter().chain(before).min_by_key(|position| position.abs_diff(index))?])
}

/// Whether the statements test the mode, and triple a length or give each mode its own.
fn adjust(program: &Program, statements: &[Statement]) -> bool {
    let tests_mode =
        |other: &Statement| mentions(program, other, UNICODE_MODE) || mentions(program, other, ANSI_MODE);
    let has_choice =
        || statements.iter().filter(|other| assigned_length(program, other).is_some()).count() > 1;
    statements.iter().any(tests_mode)
        && (statements.iter().any(|other| may_triple(program, other)) || has_choice())
}

fn never_tripled(context: &Context, paragraph: &[Statement], index: usize) -> Option<Draft> {
    let program = context.program;
    let statement = length_for(program, paragraph, index)?;
    let measures =
        |term: &Term| matches!(term.kind, TermKind::Function { name: kw::LENGTH | kw::BYTE_LENGTH, .. });
    let performs = paragraph.iter().any(|other| other.verb == kw::PERFORM);
    if program.terms(statement).iter().any(measures)
        || adjust(program, if performs { program.statements() } else { paragraph })
    {
        return None;
    }
    let name = program.code.text(assigned_length(program, statement)?.tokens.start).to_ascii_uppercase();
    Some(Draft::new(
        context.label_tokens(statement.tokens, ""),
        program.code.spell(statement.tokens),
        format!("{name} of a character column is set in characters, but under Unicode each takes 3 bytes"),
        format!("after it, add `IF UNICODE-MODE OF SQLRT COMPUTE {name} = {name} * 3 END-IF`"),
    ))
}

/// Whether a branch is taken just when ANSI-MODE does not hold.
fn is_for_other_modes(program: &Program, branch: &Branch) -> bool {
    let test = if branch.kind == BranchKind::When { branch.opener } else { branch.head };
    let Some(mode) = position_of(program, test, ANSI_MODE) else { return false };
    let is_negated = program.code.name(mode - 1) == kw::NOT;
    match branch.kind {
        BranchKind::Then | BranchKind::When => is_negated,
        BranchKind::Else => !is_negated,
        _ => false,
    }
}

fn tripled_unless_ansi(context: &Context, tripling: &Statement) -> Option<Draft> {
    let program = context.program;
    let tests_unicode = |branch: Branch| {
        mentions(program, branch.head, UNICODE_MODE) || mentions(program, branch.opener, UNICODE_MODE)
    };
    if program.enclosing(tripling).any(tests_unicode) {
        return None;
    }
    let branch = program.enclosing(tripling).find(|branch| is_for_other_modes(program, branch))?;
    let draft = Draft::new(
        context.label_tokens(branch.head.tokens, ""),
        program.code.spell(tripling.tokens),
        "a length is multiplied by 3 whenever the mode is not ANSI-MODE, but on z/OS a character takes 2 bytes",
        "test UNICODE-MODE instead",
    );
    Some(draft.also(context.label_tokens(tripling.tokens, "")))
}
