//! Walks a program's divisions, reading the data entries and noting where the rest is.

use super::data::{Dialect, FileDescription, Item, Runs, Section, Tree, read_constant, read_entry};
use super::tokens::{Code, Kind, Name, Problem, ProblemKind, Selection, Settled, Sieve, Tokens, kw};

const MAX_ENTRIES: usize = 100_000;

/// System members that hold whole records, so that their absence hides nothing of the record before.
const WHOLE_RECORD_MEMBERS: [Name; 4] =
    [Name::of("SQLCA"), Name::of("SQLDA"), Name::of("DFHAID"), Name::of("DFHBMSCA")];

/// One program of a file.
#[derive(Debug, Default)]
pub struct Unit {
    pub name: String,
    /// The program that contains it.
    pub parent: Option<u16>,
    /// What follows PROCEDURE DIVISION in its header.
    pub parameters: Tokens,
    pub procedure: Tokens,
    /// Each name after FILE STATUS IS.
    pub file_statuses: Vec<u32>,
    /// EXEC blocks in the data division.
    pub declarations: Vec<Tokens>,
}

#[derive(Debug, Default)]
pub struct Divisions {
    pub units: Vec<Unit>,
    pub tree: Tree,
    pub files: Vec<FileDescription>,
    pub dialect: Dialect,
    pub problems: Vec<Problem>,
}

#[derive(Clone, Copy, PartialEq)]
enum Division {
    Identification,
    Environment,
    Data,
    Procedure,
}

pub fn read_divisions(selection: &Selection) -> Divisions {
    let Selection { code, settled, .. } = selection;
    let is_copybook = !code.file(0).is_program();
    let mut found =
        Divisions { units: vec![Unit::default()], dialect: Dialect::of(settled), ..Divisions::default() };
    found.dialect.is_partial = is_copybook || selection.has_undecided_data;
    found.tree.items.reserve((code.tokens.len() / 8).min(MAX_ENTRIES).next_power_of_two());
    let division = if is_copybook { opening_division(code) } else { Division::Identification };
    let runs = Runs::of(code);
    let mut walker =
        Walker { code, runs, settled, found, division, at: 0, open_units: Vec::new(), is_copybook };
    while walker.at < code.end() {
        walker.step();
        let Divisions { tree, problems, .. } = &walker.found;
        if tree.items.len() + tree.conditions.len() + problems.len() > MAX_ENTRIES {
            let message = format!("the program has more than {MAX_ENTRIES} data entries");
            let problem = Problem {
                kind: ProblemKind::Other,
                span: code.span(Tokens::one(walker.at.min(code.end()) - 1)),
                message,
            };
            return Divisions {
                units: vec![Unit::default()],
                problems: vec![problem],
                ..Divisions::default()
            };
        }
    }
    walker.found
}

/// Where a copybook that is read alone belongs.
fn opening_division(code: &Code) -> Division {
    let has = |names: &[Name]| code.tokens.iter().any(|token| names.contains(&token.name));
    match code.name(0) {
        kw::FD | kw::SD => Division::Data,
        kw::AUTHOR | kw::REMARKS | kw::DATE_WRITTEN | kw::INSTALLATION => Division::Identification,
        _ if code.name(1) == kw::SECTION && !has(&[kw::PIC, kw::PICTURE]) => Division::Procedure,
        kw::SELECT | kw::FILE_CONTROL | kw::SPECIAL_NAMES | kw::SOURCE_COMPUTER | kw::OBJECT_COMPUTER => {
            Division::Environment
        }
        kw::CONFIGURATION | kw::INPUT_OUTPUT | kw::I_O_CONTROL | kw::ASSIGN => Division::Environment,
        // Some clauses of an entry that the includer opens.
        kw::PIC | kw::PICTURE | kw::VALUE | kw::LABEL | kw::RECORD | kw::BLOCK | kw::RECORDING => {
            Division::Identification
        }
        _ if code.kind(0) == Kind::Number && code.text(0).len() <= 2 && code.kind(1) == Kind::Word => {
            Division::Data
        }
        _ if has(&[kw::PIC, kw::PICTURE]) => Division::Data,
        _ => Division::Procedure,
    }
}

struct Walker<'a> {
    code: &'a Code,
    runs: Runs<'a>,
    settled: &'a Settled,
    found: Divisions,
    division: Division,
    at: u32,
    /// The programs whose END PROGRAM is still to come.
    open_units: Vec<u16>,
    is_copybook: bool,
}

impl Walker<'_> {
    fn unit(&mut self) -> &mut Unit {
        self.found.units.last_mut().expect("there is always a unit")
    }

    fn sentence_end(&self) -> u32 {
        self.code.find(self.at, |token| token.kind == Kind::Period)
    }

    fn step(&mut self) {
        let (name, next) = (self.code.name(self.at), self.code.name(self.at + 1));
        match (name, next) {
            (kw::IDENTIFICATION | kw::ID, kw::DIVISION) => self.enter(Division::Identification),
            (kw::ENVIRONMENT, kw::DIVISION) => self.enter(Division::Environment),
            (kw::DATA, kw::DIVISION) => self.enter(Division::Data),
            (kw::PROCEDURE, kw::DIVISION) => {
                let end = self.sentence_end();
                self.unit().parameters = (self.at + 2..end).into();
                (self.division, self.at) = (Division::Procedure, end);
            }
            (kw::PROGRAM_ID, _) => self.start_unit(),
            (kw::END, kw::PROGRAM) => {
                self.open_units.pop();
                self.enter(Division::Identification);
            }
            (_, kw::SECTION) if self.division != Division::Procedure => self.section(name),
            _ if self.is_stray_entry() => {
                let message = "this data entry is not under a DATA DIVISION header".into();
                self.found.problems.push(Problem {
                    kind: ProblemKind::Other,
                    span: self.code.span(Tokens::one(self.at)),
                    message,
                });
                self.division = Division::Data;
            }
            _ => match self.division {
                Division::Identification => self.at += 1,
                Division::Environment => self.environment_word(name, next),
                Division::Data => self.data_entry(name),
                Division::Procedure => self.procedure(),
            },
        }
    }

    fn is_stray_entry(&self) -> bool {
        let (code, at) = (self.code, self.at);
        let has_picture = || (at + 2..at + 40).any(|index| matches!(code.name(index), kw::PIC | kw::PICTURE));
        matches!(self.division, Division::Identification | Division::Environment)
            && !self.is_copybook
            && matches!(code.integer(at), Some(1 | 77))
            && (at > 0 && code.kind(at - 1) == Kind::Period)
            && has_picture()
    }

    fn enter(&mut self, division: Division) {
        self.found.tree.close();
        (self.division, self.at) = (division, self.at + 2);
    }

    fn start_unit(&mut self) {
        let index = self.code.find(self.at + 1, |token| token.kind != Kind::Period);
        (self.division, self.at) = (Division::Identification, index);
        if index == self.code.end() || self.found.units.len() > usize::from(u16::MAX) {
            return;
        }
        if !self.unit().name.is_empty() {
            self.found.units.push(Unit { parent: self.open_units.last().copied(), ..Unit::default() });
        }
        self.open_units.push((self.found.units.len() - 1) as u16);
        self.unit().name = self
            .code
            .literal(index)
            .map_or(self.code.text(index), |literal| literal.body)
            .to_ascii_uppercase();
    }

    fn section(&mut self, name: Name) {
        self.found.dialect.section = match name {
            kw::FILE => Section::File,
            kw::WORKING_STORAGE | kw::LOCAL_STORAGE | kw::THREAD_LOCAL_STORAGE => Section::Storage,
            kw::LINKAGE => Section::Linkage,
            kw::REPORT | kw::SCREEN | kw::COMMUNICATION => Section::Presentation,
            kw::CONFIGURATION | kw::INPUT_OUTPUT => return self.enter(Division::Environment),
            _ => return self.enter(self.division),
        };
        self.enter(Division::Data);
    }

    fn environment_word(&mut self, name: Name, next: Name) {
        match name {
            kw::STATUS => {
                let status = self.at + 1 + u32::from(next == kw::IS);
                self.unit().file_statuses.push(status);
            }
            kw::CURRENCY | kw::SYMBOL => {
                // A sign in hex could be any character, so all that mean nothing else are let through.
                let sign = (self.at..self.at + 4).find_map(|index| self.code.literal(index));
                let symbol = sign.filter(|sign| sign.has_prefix("X") || sign.length() == 1).map(|sign| {
                    if sign.has_prefix("X") { "FHIJKLMOQTWY!#%&:<=>?@[]^_`{|}~" } else { sign.body }
                });
                self.found.dialect.currency.extend(symbol.map(str::to_ascii_uppercase));
            }
            _ if self.code.kind(self.at) == Kind::OpenLiteral => self.report_open_literal(),
            _ => {}
        }
        self.at += 1;
    }

    fn data_entry(&mut self, name: Name) {
        match (self.code.kind(self.at), name) {
            (Kind::Period, _) => self.at += 1,
            (Kind::Gap, _) => {
                let part = self.code[self.at].part;
                // A record that a copybook opens ends with that copybook.
                if WHOLE_RECORD_MEMBERS.contains(&name)
                    || self
                        .found
                        .tree
                        .open_record()
                        .is_some_and(|record| self.code[record.tokens.start].part > part)
                {
                    self.found.tree.close();
                }
                if !WHOLE_RECORD_MEMBERS.contains(&name) {
                    self.add(Item {
                        tokens: Tokens::one(self.at),
                        is_unknown: true,
                        may_be_labelled: true,
                        ..Item::default()
                    });
                }
                self.at += 1;
            }
            (_, kw::FD | kw::SD) => {
                let description = FileDescription::read(self.code, self.at);
                self.at = description.tokens.end;
                if self.code.kind(self.at - 1) != Kind::Period && self.code.kind(self.at) != Kind::Gap {
                    self.report(
                        description.tokens,
                        Tokens::one(self.at - 1),
                        "the entry does not end in a period".into(),
                    );
                }
                self.found.files.push(description);
                self.found.dialect.section = Section::File;
                self.found.tree.close();
            }
            (_, kw::RD | kw::CD) => {
                self.at = self.sentence_end();
                self.found.tree.close();
            }
            (_, kw::EXEC) => {
                let block = self.exec_block();
                self.unit().declarations.push(block);
            }
            _ => match self.add_copied_run() {
                Some(end) => self.at = end,
                None => self.read_item(),
            },
        }
    }

    fn add_copied_run(&mut self) -> Option<u32> {
        let Divisions { tree, dialect, units, .. } = &mut self.found;
        // An entry could take its name away from such a constant.
        if !self.settled.outer_constants.is_empty() {
            return None;
        }
        self.runs.add_to(tree, self.at, (units.len() - 1) as u16, dialect)
    }

    fn read_item(&mut self) {
        let (item, fault) = read_entry(self.code, self.at, &self.found.dialect);
        self.at = item.tokens.end;
        let tokens = &self.code[item.tokens];
        // A copybook that is read alone may be waiting for REPLACING.
        let is_template = || self.is_copybook && tokens.iter().any(|token| token.name == kw::COLON);
        // What is out of sight may have opened an entry that this one finishes.
        let is_tail =
            item.is_gap() && item.tokens.start > 0 && self.code.kind(item.tokens.start - 1) == Kind::Gap;
        if let Some(fault) = fault.filter(|_| !is_template() && !is_tail) {
            self.report(item.tokens, fault.at, fault.message);
        }

        let Divisions { dialect, tree, .. } = &mut self.found;
        if item.level == 78 {
            let mut value = read_constant(self.code, &item, dialect, tree);
            value.is_changeable |= self.settled.changeable.contains(&item.name);
            dialect.constants.insert(item.name, value);
            return;
        }
        // IBM's compilation variables may have the names of data items.
        if self.settled.outer_constants.contains_key(&item.name) {
            dialect.constants.remove(&item.name);
        }
        if item.is_type && !item.is_filler() && item.level != 88 {
            dialect.types.insert(item.name, tree.items.len());
        }
        self.add(item);
    }

    fn add(&mut self, mut item: Item) {
        let Divisions { tree, dialect, files, units, .. } = &mut self.found;
        (item.unit, item.section) = ((units.len() - 1) as u16, dialect.section);
        dialect.is_partial |= item.is_gap();
        let starts_record = (item.level == 1 && !item.is_type)
            || (item.is_gap() && files.last().is_some_and(|file| file.records.is_empty()));
        if let Some(file) = files.last_mut().filter(|_| item.section == Section::File && starts_record) {
            file.records.push(tree.items.len());
        }
        let entry = item.tokens;
        if let Some(fault) = tree.add(self.code, item, dialect.is_partial) {
            self.report(entry, fault.at, fault.message);
        }
    }

    fn exec_block(&mut self) -> Tokens {
        let start = self.at;
        let end = self.code.find(start + 1, |token| matches!(token.name, kw::END_EXEC | kw::EXEC));
        if self.code.name(end) == kw::END_EXEC {
            self.at = end + 1;
        } else {
            self.at = self.sentence_end().min(end);
            self.report((start..self.at).into(), Tokens::one(start), "EXEC has no END-EXEC".into());
        }
        (start..self.at).into()
    }

    fn procedure(&mut self) {
        const STOPS: [Name; 4] = [kw::EXEC, kw::DIVISION, kw::PROGRAM_ID, kw::PROGRAM];
        const SIEVE: Sieve = Sieve::of(&STOPS);
        let start = self.at;
        loop {
            self.at = self.code.find(self.at, |token| {
                token.kind == Kind::OpenLiteral || (SIEVE.may_hold(token.name) && STOPS.contains(&token.name))
            });
            let before = self.code.name(self.at.saturating_sub(1));
            match self.code.name(self.at) {
                _ if self.at == self.code.end() => break,
                kw::EXEC => drop(self.exec_block()),
                kw::PROGRAM_ID => break,
                kw::DIVISION | kw::PROGRAM => {
                    if matches!(
                        (before, self.code.name(self.at)),
                        (kw::IDENTIFICATION | kw::ID, kw::DIVISION) | (kw::END, kw::PROGRAM)
                    ) {
                        self.at -= 1;
                        break;
                    }
                    self.at += 1;
                }
                _ => {
                    self.report_open_literal();
                    self.at += 1;
                }
            }
        }
        self.unit().procedure = (start..self.at).into();
        self.division = Division::Identification;
    }

    fn report_open_literal(&mut self) {
        self.report(Tokens::one(self.at), Tokens::one(self.at), "the literal is not closed".into());
    }

    fn report(&mut self, whole: Tokens, at: Tokens, message: String) {
        self.found.problems.push(Problem {
            kind: ProblemKind::Unreadable(whole),
            span: self.code.span(at),
            message,
        });
    }
}
