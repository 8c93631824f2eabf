use crate::cobol::{Kind, Reference, TermKind, Tokens};
use crate::convert::{Reason, Sizes, Target};
use crate::rules::context::Context;
use crate::rules::draft::Drafts;
use crate::rules::evidence::remedy::Remedy;
use crate::rules::{Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "byte-scan",
    severity: Severity::Warning,
    summary: "A widened string is walked byte by byte",
    explanation: "In UTF-8 a character takes one to three bytes, so `NAME(I:1)` or an element of a byte array may be \
        a third of a character; and a loop that stops at the old length misses the rest of the field.\n\n\
        Ask PTPSTRFN for each character's length, or keep the field with NOCLN if it only holds \
        single-byte text. A program that calls PTPSTRFN is not reported.",
    checks: &[Check::Program(check)],
};

fn check(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    if context.target() == Target::National
        || program.calls().any(|(_, callee)| callee.eq_ignore_ascii_case("PTPSTRFN"))
    {
        return;
    }
    let statements = program.statements().iter().filter(|statement| statement.has_inner_terms);
    for term in statements.flat_map(|statement| program.terms(statement)) {
        let (TermKind::Data(reference) | TermKind::Condition(reference)) = term.kind else { continue };
        let id = reference.item();
        let sizes = is_scan(context, reference).then(|| context.analysis.totals(id)).flatten();
        let Some(Sizes { source: size, converted: new_size }) = sizes.filter(|sizes| sizes.differ()) else {
            continue;
        };
        let (span, name) = (program.code.span(term.tokens), program.title(id));
        let message = format!(
            "{name} grows from {size} to {new_size} bytes, and is walked one byte at a time, though a character may take three"
        );
        let remedy = Remedy::keep(context, id).or("ask PTPSTRFN for each character's length");
        drafts.push(remedy.draft(context.label(span, ""), &name, message).also(context.label_name(id, "")));
    }
}

fn is_scan(context: &Context, reference: Reference) -> bool {
    let (code, id) = (&context.program.code, reference.item());
    let varies = |tokens: Tokens| code[tokens].iter().any(|token| token.kind == Kind::Word);
    match reference.slice() {
        Some(slice) => varies(slice.start) && code.whole_number(slice.length) == Some(1),
        None if reference.subscripts.is_empty() => false,
        None => {
            let is_bytes =
                matches!(context.analysis.plan[id].reason, Reason::ByteArray | Reason::OccursDirective);
            is_bytes
                && context.program[id].is_character()
                && context.program[id].positions() == 1
                && varies(reference.subscripts)
        }
    }
}
