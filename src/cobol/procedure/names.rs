//! Finds what a possibly qualified name refers to.

use std::num::NonZeroU32;

use crate::cobol::data::ItemId;
use crate::cobol::program::Program;
use crate::cobol::tokens::{Kind, Name, is_reserved, kw};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Item(ItemId),
    /// An 88 of this item.
    Condition(ItemId),
    /// An index, a file, a constant, or a name from SPECIAL-NAMES.
    Other,
    Ambiguous,
    Undefined,
}

#[derive(Debug, PartialEq)]
struct Definition {
    name: Name,
    meaning: Meaning,
    /// The previous definition in the same bucket.
    previous: Option<NonZeroU32>,
}

/// A name is a hash already, and may have many definitions, so a chain for each bucket beats a map.
#[derive(Debug, PartialEq)]
pub struct Names {
    /// The last definition in each bucket. They are numbered from 1.
    latest: Vec<Option<NonZeroU32>>,
    definitions: Vec<Definition>,
}

impl Names {
    pub fn of(program: &Program) -> Names {
        let room = (program.items.len() + program.conditions.len() + program.dialect.constants.len())
            .next_power_of_two();
        let mut names = Names { latest: vec![None; 2 * room], definitions: Vec::with_capacity(room) };
        for (id, item) in program.items.iter().enumerate() {
            if item.is_type {
                // Only its instances hold data, but LENGTH OF can name the type.
                if item.parent().is_none() {
                    names.define(item.name, Meaning::Other);
                }
                continue;
            }
            if !item.is_filler() {
                names.define(item.name, Meaning::Item(id));
            }
            if item.occurs.is_some() {
                let after =
                    program.code[item.tokens].iter().skip_while(|token| token.name != kw::INDEXED).skip(1);
                let indexes = after.filter(|token| token.name != kw::BY);
                for index in indexes.take_while(|token| token.kind == Kind::Word && !is_reserved(token.name))
                {
                    names.define(index.name, Meaning::Other);
                }
            }
        }
        for condition in program.conditions.iter().filter(|condition| !program[condition.item].is_type) {
            names.define(condition.name, Meaning::Condition(condition.item));
        }
        for &name in program.files.iter().map(|file| &file.name).chain(program.dialect.constants.keys()) {
            names.define(name, Meaning::Other);
        }
        for name in special_names(program) {
            if !names.knows(name) {
                names.define(name, Meaning::Other);
            }
        }
        names
    }

    fn bucket(&self, name: Name) -> usize {
        name.0 as usize & (self.latest.len() - 1)
    }

    fn define(&mut self, name: Name, meaning: Meaning) {
        let (bucket, number) = (self.bucket(name), NonZeroU32::new(self.definitions.len() as u32 + 1));
        let previous = std::mem::replace(&mut self.latest[bucket], number);
        self.definitions.push(Definition { name, meaning, previous });
    }

    pub fn knows(&self, name: Name) -> bool {
        self.meanings(name).next().is_some()
    }

    /// The latest first.
    fn meanings(&self, name: Name) -> impl Iterator<Item = Meaning> {
        let definition = |number: Option<NonZeroU32>| Some(&self.definitions[number?.get() as usize - 1]);
        let chain = std::iter::successors(definition(self.latest[self.bucket(name)]), move |found| {
            definition(found.previous)
        });
        chain.filter(move |found| found.name == name).map(|found| found.meaning)
    }

    /// Looks in `unit`, then in the programs that contain it. `qualifiers` run from the inside out.
    pub fn resolve(&self, program: &Program, unit: u16, name: Name, qualifiers: &[Name]) -> Meaning {
        let group = qualifiers.last().and_then(|&name| self.only_group(name));
        let within = group.map_or(0..program.items.len(), |group| group..program[group].end());
        // What lies in the one group of that name needs no look at its own groups.
        let plainly_fits = |id, unit| {
            qualifiers.len() == 1 && group.is_some_and(|group| id > group && program[group].unit == unit)
        };
        for unit in std::iter::successors(Some(unit), |&unit| program.units[usize::from(unit)].parent) {
            let mut fitting = self.meanings(name).filter(|meaning| match *meaning {
                Meaning::Item(id) | Meaning::Condition(id) => {
                    let own_name = usize::from(matches!(meaning, Meaning::Item(_)));
                    within.contains(&id)
                        && (plainly_fits(id, unit)
                            || (program[id].unit == unit && is_within(program, id, own_name, qualifiers)))
                }
                _ => true,
            });
            match (fitting.next(), fitting.next()) {
                (Some(only), None) | (Some(only @ Meaning::Other), _) => return only,
                (Some(_), Some(_)) => return Meaning::Ambiguous,
                (None, _) => {}
            }
        }
        Meaning::Undefined
    }

    /// The one item with this name. As a qualifier, it rules out most namesakes of a field such as EMPLID.
    fn only_group(&self, name: Name) -> Option<ItemId> {
        let mut meanings = self.meanings(name);
        match (meanings.next(), meanings.next()) {
            (Some(Meaning::Item(group)), None) => Some(group),
            _ => None,
        }
    }
}

/// The words of each SPECIAL-NAMES paragraph: devices, switches, classes, symbolic characters and call
/// conventions.
fn special_names(program: &Program) -> impl Iterator<Item = Name> {
    let ends = program.units.iter().map(|unit| unit.procedure.end);
    let starts = std::iter::once(0).chain(ends.filter(|&end| end > 0));
    starts.flat_map(|start| {
        let header = program.code.tokens[start as usize..]
            .iter()
            .take_while(|token| !matches!(token.name, kw::INPUT_OUTPUT | kw::DATA | kw::PROCEDURE | kw::PIC));
        let paragraph = header.skip_while(|token| token.name != kw::SPECIAL_NAMES).skip(1);
        paragraph.filter(|token| token.kind == Kind::Word && !is_reserved(token.name)).map(|token| token.name)
    })
}

fn is_within(program: &Program, id: ItemId, skipped: usize, mut qualifiers: &[Name]) -> bool {
    let mut record = id;
    for (depth, outer) in program.lineage(id).enumerate() {
        match qualifiers {
            [] => return true,
            [first, rest @ ..] if depth >= skipped && *first == program[outer].name => qualifiers = rest,
            _ => {}
        }
        record = outer;
    }
    match qualifiers {
        [] => true,
        [name] => program.files.iter().any(|file| file.name == *name && file.records.contains(&record)),
        _ => false,
    }
}
