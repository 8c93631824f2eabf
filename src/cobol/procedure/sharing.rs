//! Most edits to a copybook change only sizes, and so leave its includers' statements as they were.

use crate::cobol::data::Item;
use crate::cobol::divisions::Unit;
use crate::cobol::program::Program;
use crate::cobol::tokens::Tokens;

impl Program {
    /// Uses the statements of `other`, if reading its own would give the same.
    pub fn share_statements(&mut self, other: &Program) {
        if self.has_statements_of(other) && self.has_names_of(other) {
            self.procedure = other.procedure.clone();
        }
    }

    fn has_statements_of(&self, other: &Program) -> bool {
        // The token that follows a statement tells whether it ends its sentence.
        let agree = |tokens: &Tokens| {
            let word = |program: &Program, at| (program.code.name(at), program.code.kind(at));
            (tokens.start..=tokens.end).all(|at| word(self, at) == word(other, at))
        };
        self.units.iter().map(outline).eq(other.units.iter().map(outline))
            && self.units.iter().flat_map(|unit| unit.declarations.iter().chain([&unit.procedure])).all(agree)
    }

    /// Every name means the same item, however it is qualified or subscripted.
    fn has_names_of(&self, other: &Program) -> bool {
        let place =
            |item: &Item| (item.parent(), item.end(), item.unit, item.occurs.is_some(), item.is_unknown);
        self.items.iter().map(place).eq(other.items.iter().map(place))
            && self.files.iter().map(|file| &file.records).eq(other.files.iter().map(|file| &file.records))
            && self.names() == other.names()
    }
}

fn outline(unit: &Unit) -> (Option<u16>, Tokens, &[Tokens]) {
    (unit.parent, unit.procedure, &unit.declarations)
}
