//! The edits that make entries and operands national.

use crate::cobol::{Category, Code, ItemId, Kind, Program, Span, Tokens, Usage, kw};
use crate::convert::edit::{Edit, Text};
use crate::convert::plan::{Operands, Plan};

pub fn operand_edits(code: &Code, operands: &Operands, edits: &mut Vec<Edit>) {
    let mut add = |span: Span, text: &'static str| edits.push(Edit { span, text: Text::Fixed(text) });
    for &literal in &operands.literals {
        add(Span::of(&code[literal]).before(), "N");
    }
    for operand in &operands.displayed {
        let span = code.editable_span(operand.verb, operand.tokens);
        add(span.before(), "FUNCTION DISPLAY-OF(");
        add(span.after(), if operand.is_number { "(1:))" } else { ")" });
    }
}

pub fn entry_edits(program: &Program, plan: &Plan, id: ItemId, edits: &mut Vec<Edit>) {
    let code = &program.code;
    let (item, clauses) = (&program[id], &program[id].clauses);
    let mut add = |span: Span, text: &'static str| edits.push(Edit { span, text: Text::Fixed(text) });
    let becomes_national =
        |id: ItemId| plan[id].storage.usage == Usage::National && program[id].usage == Usage::Display;
    let says_display = !clauses.usage.is_empty() && item.usage == Usage::Display;
    if item.is_group {
        if says_display && (id..item.end()).any(becomes_national) {
            add(code.editable_span(clauses.usage.start, clauses.usage), "");
        }
        if becomes_national(id) {
            let has_name = !clauses.name.is_empty() || code.name(item.tokens.start + 1) == kw::FILLER;
            let head =
                clauses.name.end.max(clauses.target.end).max(item.tokens.start + 1 + u32::from(has_name));
            // TYPEDEF must follow the name.
            let typedef =
                (head..head + 2).find(|&index| index < item.tokens.end && code.name(index) == kw::TYPEDEF);
            let head = typedef.map_or(head, |word| word + 1 + u32::from(code.name(word + 1) == kw::STRONG));
            add(
                code.editable_span(item.tokens.start, (item.tokens.start..head).into()).after(),
                " GROUP-USAGE NATIONAL",
            );
        }
    } else if becomes_national(id) {
        let is_number = matches!(item.category(), Some(Category::Numeric | Category::NumericEdited));
        let after_picture = code.editable_span(clauses.picture_keyword, clauses.picture).after();
        if says_display {
            add(Span::of(&code[clauses.usage.last()]), "NATIONAL");
        } else if is_number && matches!(code.name(clauses.picture.last()), kw::DOT | kw::COMMA) {
            // A picture that ends in a point or a comma must be the last clause.
            add(
                code.editable_span(clauses.picture_keyword, Tokens::one(clauses.picture_keyword)).before(),
                "USAGE NATIONAL ",
            );
        } else if is_number {
            add(after_picture, " USAGE NATIONAL");
        }
        if plan[id].storage.has_separate_sign && !item.sign.is_separate {
            match (item.sign_clause().is_empty(), item.sign.is_leading) {
                (false, _) => {
                    add(code.editable_span(item.sign_clause().start, item.sign_clause()).after(), " SEPARATE")
                }
                (true, true) => add(after_picture, " SIGN LEADING SEPARATE"),
                (true, false) => add(after_picture, " SIGN TRAILING SEPARATE"),
            }
        }
        if !is_number {
            edits.extend(symbol_edits(code, clauses.picture));
        }
    }
}

/// Changes the letters of a picture where they were written, and leaves its counts.
fn symbol_edits(code: &Code, picture: Tokens) -> impl Iterator<Item = Edit> {
    let is_symbols =
        move |&index: &u32| code.kind(index) != Kind::Symbol && code.name(index - 1) != kw::OPEN_PAREN;
    picture.indices().filter(is_symbols).map(|index| {
        let text = match code.text(index) {
            "X" => Text::Fixed("N"),
            symbols => Text::Owned(self::picture(symbols)),
        };
        Edit { span: Span::of(&code[index]), text }
    })
}

pub fn picture(picture: &str) -> String {
    let mut in_count = false;
    let convert = |symbol| {
        in_count = symbol == '(' || (in_count && symbol != ')');
        if !in_count && matches!(symbol, 'X' | 'x' | 'A' | 'a' | '9') { 'N' } else { symbol }
    };
    picture.chars().map(convert).collect()
}
