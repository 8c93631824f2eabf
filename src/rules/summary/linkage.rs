//! What a program takes, and what it passes to others.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::site;
use crate::cobol::{ItemId, Term};
use crate::convert::{Analysis, Sizes};
use crate::rules::context::Site;
use crate::rules::evidence::positions::offset_within;

/// One end of a CALL.
#[derive(Debug)]
pub struct Linkage {
    /// The called program, in upper case.
    pub program: String,
    pub operands: Vec<Option<Operand>>,
}

#[derive(Debug)]
pub struct Operand {
    pub name: String,
    pub sizes: Sizes,
    pub site: Site,
    /// None for a literal.
    pub item: Option<ItemId>,
    /// A digest of how its fields move.
    movements: u64,
}

impl Operand {
    pub fn is_like(&self, other: &Operand) -> bool {
        (self.sizes, self.movements) == (other.sizes, other.movements)
    }
}

impl Linkage {
    /// Whether checking it could not come out differently from checking `other`.
    pub fn agrees_with(&self, other: &Linkage) -> bool {
        let sizes =
            |operand: &Option<Operand>| operand.as_ref().map(|operand| (operand.sizes, operand.movements));
        self.program == other.program && self.operands.iter().map(sizes).eq(other.operands.iter().map(sizes))
    }
}

pub(super) fn entries(analysis: &Analysis) -> Vec<Linkage> {
    let program = &analysis.program;
    let entries = (0..=u16::MAX).zip(&program.units).map(|(index, unit)| Linkage {
        program: unit.name.clone(),
        operands: program.parameters(index).map(|term| operand(analysis, term)).collect(),
    });
    entries.collect()
}

pub(super) fn calls(analysis: &Analysis) -> Vec<Linkage> {
    let program = &analysis.program;
    // PeopleTools' own routines take buffers of any length.
    let calls = program.calls().filter(|(_, callee)| !callee.eq_ignore_ascii_case("PTPSQLRT"));
    let calls = calls.map(|(call, callee)| Linkage {
        program: callee.to_ascii_uppercase(),
        operands: program.arguments(call).map(|term| operand(analysis, term)).collect(),
    });
    calls.collect()
}

fn operand(analysis: &Analysis, term: Term) -> Option<Operand> {
    let (program, site) = (&analysis.program, site(&analysis.program.code, term.tokens));
    if let Some(literal) = program.code.literal(term.tokens.start).filter(|literal| literal.prefix.is_empty())
    {
        let name = program.code.text(term.tokens.start).into();
        return Some(Operand {
            name,
            sizes: Sizes::unchanged(literal.length() as u32),
            site,
            item: None,
            movements: 0,
        });
    }
    let id = term.whole_item()?;
    Some(Operand {
        name: program.name(id),
        sizes: analysis.sizes(id)?,
        site,
        item: Some(id),
        movements: movements(analysis, id),
    })
}

/// Takes in each place where fields start to lie further from where they were, and each table's step.
fn movements(analysis: &Analysis, id: ItemId) -> u64 {
    let program = &analysis.program;
    let (mut digest, mut distance) = (0, 0);
    for field in program.fields(id) {
        let Some(start) = offset_within(analysis, field, id) else { continue };
        let mut tables = program
            .lineage(field)
            .take_while(|&outer| outer != id)
            .filter(|&outer| program[outer].occurs.is_some());
        let step = tables.next().and_then(|table| analysis.sizes(table)).filter(|size| size.differ());
        if start.converted.wrapping_sub(start.source) != distance || step.is_some() {
            distance = start.converted.wrapping_sub(start.source);
            digest = FxBuildHasher.hash_one((
                digest,
                start.source,
                distance,
                step.map(|step| (step.source, step.converted)),
            ));
        }
    }
    digest
}
