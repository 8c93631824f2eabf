//! The edits that keep statements working on national data.

use super::prefix_literal;
use crate::cobol::{Category, Name, Program, Statement, Term, TermKind, kw};
use crate::convert::analysis::Analysis;
use crate::convert::edit::{Edit, Text};
use crate::convert::plan::Rules;

pub fn statement_edits(analysis: &Analysis, edits: &mut Vec<Edit>) {
    let (program, code) = (&analysis.program, &analysis.program.code);
    for statement in program.statements() {
        if takes_national_literals(analysis, statement) {
            let may_change = |&index: &u32| {
                // A program's name, an SQL identifier or date, and what is converted from a code page stay.
                let function =
                    if code.name(index - 1) == kw::OPEN_PAREN { code.name(index - 2) } else { Name::NONE };
                let is_identifier = code.name(statement.tokens.start + 1) == kw::SQL
                    && (code.text(index).starts_with('"')
                        || matches!(code.name(index - 1), kw::DATE | kw::TIME | kw::TIMESTAMP));
                let is_name = is_identifier || function == kw::PROGRAM || code.name(index - 1) == kw::ENTRY;
                analysis.plan.rules == Rules::Documented
                    || !(is_name || matches!(function, kw::NUMVAL | kw::NUMVAL_C | kw::NATIONAL_OF))
            };
            let literals =
                statement.tokens.indices().filter(|&index| code[index].is_literal()).filter(may_change);
            edits.extend(literals.filter_map(|index| prefix_literal(code, index, analysis.plan.rules)));
        }
        if analysis.plan.rules == Rules::Documented
            && !matches!(statement.verb, kw::DISPLAY | kw::CALL | kw::CANCEL | kw::COMPUTE)
        {
            continue;
        }
        for term in
            displayed_operands(program, statement).filter(|term| is_national(analysis, statement.unit, term))
        {
            let is_number = term.whole_item().is_some_and(|id| {
                matches!(program[id].category(), Some(Category::Numeric | Category::NumericEdited))
            });
            let span = code.editable_span(statement.tokens.start, term.tokens);
            edits.push(Edit { span: span.before(), text: Text::Fixed("FUNCTION DISPLAY-OF(") });
            edits.push(Edit { span: span.after(), text: Text::Fixed(if is_number { "(1:))" } else { ")" }) });
        }
    }
}

/// The operands that would need DISPLAY-OF if they were national, but cannot be told.
pub fn unresolved_operands<'a>(program: &'a Program, statement: &'a Statement) -> impl Iterator<Item = Term> {
    displayed_operands(program, statement)
        .filter(|term| matches!(term.kind, TermKind::Undefined | TermKind::Ambiguous))
}

fn takes_national_literals(analysis: &Analysis, statement: &Statement) -> bool {
    let is_documented = analysis.plan.rules == Rules::Documented;
    match statement.verb {
        kw::ADD
        | kw::SUBTRACT
        | kw::MULTIPLY
        | kw::DIVIDE
        | kw::EVALUATE
        | kw::WHEN
        | kw::IF
        | kw::INITIALIZE => true,
        kw::INVOKE | kw::PERFORM | kw::SEARCH | kw::SET | kw::EXEC => true,
        // IBM forbids a national literal here.
        kw::ENTRY | kw::STOP => is_documented,
        // These cannot mix classes, so the literals stay if all the strings do.
        kw::INSPECT | kw::STRING | kw::UNSTRING => {
            let mut strings =
                analysis.program.string_operands(statement).filter_map(|term| term.item()).peekable();
            is_documented || strings.peek().is_none() || strings.any(|id| analysis.is_national(id))
        }
        _ => false,
    }
}

/// The operands that must reach the log, the loader or NUMVAL in the program's code page.
fn displayed_operands<'a>(program: &'a Program, statement: &'a Statement) -> impl Iterator<Item = Term> {
    let terms = program.terms(statement);
    let count = match statement.verb {
        kw::DISPLAY => terms
            .iter()
            .position(|term| matches!(term.keyword(), kw::UPON | kw::WITH | kw::NO | kw::AT | kw::LINE))
            .unwrap_or(terms.len()),
        kw::CANCEL => terms.len(),
        kw::CALL => terms.len().min(1),
        _ => 0,
    };
    let code = &program.code;
    let is_numval = |&index: &u32| {
        matches!(code.name(index), kw::NUMVAL | kw::NUMVAL_C) && code.name(index - 1) == kw::FUNCTION
    };
    let calls = (statement.tokens.start + 1..statement.tokens.end).filter(is_numval);
    let arguments = calls.filter_map(|index| {
        program
            .first_argument(statement.unit, program.term_at(statement.unit, index - 1, statement.tokens.end))
    });
    terms[..count].iter().copied().chain(arguments)
}

fn is_national(analysis: &Analysis, unit: u16, term: &Term) -> bool {
    analysis.program.class_giver(unit, *term).item().is_some_and(|id| analysis.is_national(id))
}
