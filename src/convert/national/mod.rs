//! The conversion for z/OS: display data becomes national, and statements follow suit.

mod data;
mod planner;
mod statements;

pub use data::{data_edits, national_picture};
pub use planner::decide;
pub use statements::{statement_edits, unresolved_operands};

use super::edit::{Edit, Text};
use super::plan::Rules;
use crate::cobol::{Code, Span};

/// IBM's limit, in characters.
pub const MAX_NATIONAL_LITERAL: usize = 80;

/// Puts `N` before the token at `index`, if it is a plain literal that can take one.
fn prefix_literal(code: &Code, index: u32, rules: Rules) -> Option<Edit> {
    let literal = code.literal(index).filter(|literal| literal.prefix.is_empty())?;
    let fits = (1..=MAX_NATIONAL_LITERAL).contains(&literal.length());
    (fits || rules == Rules::Documented)
        .then(|| Edit { span: Span::of(&code[index]).before(), text: Text::Fixed("N") })
}
