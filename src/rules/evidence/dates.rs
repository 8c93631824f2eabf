//! Fields that the date rule keeps by mistake.

use crate::cobol::ItemId;
use crate::convert::{Analysis, Reason, is_date};

/// Words that only happen to contain a mark of a date or a time.
const LOOKALIKES: [&str; 20] = [
    "UPDATE",
    "CANDIDATE",
    "VALIDATE",
    "MANDATE",
    "CONSOLIDATE",
    "LIQUIDATE",
    "ACCOMMODATE",
    "OVERTIME",
    "LIFETIME",
    "PARTTIME",
    "FULLTIME",
    "PART-TIME",
    "FULL-TIME",
    "TIMESHEET",
    "TIMECARD",
    "TIMEKEEP",
    "CENTIME",
    "SENTIMENT",
    "-DTL",
    "-TMP",
];

/// The word, such as UPDATE, that alone makes the item a date.
pub fn lookalike(analysis: &Analysis, id: ItemId) -> Option<&'static str> {
    let program = &analysis.program;
    let is_kept = |id| analysis.plan[id].reason == Reason::Date;
    let is_outermost = || program[id].redefines().is_none() && !program[id].parent().is_some_and(is_kept);
    if !is_kept(id) || !is_outermost() || program[id].affixes.ends_with(b"-DT") {
        return None;
    }
    let (name, size) = (program.name(id), program.own_size(id)?);
    let word = LOOKALIKES.into_iter().find(|word| name.contains(word))?;
    let rest = LOOKALIKES.iter().fold(name, |rest, word| rest.replace(word, "/"));
    let is_dated = is_date(&rest, size) || ["DOB", "YYYY"].iter().any(|mark| rest.contains(mark));
    (!is_dated && program.leaves(id).any(is_kept)).then_some(word)
}
