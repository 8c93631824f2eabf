//! The copybooks: a few that nearly every program includes, many records, and parts that records nest.

use super::field::References;
use super::random::Random;
use super::source::Source;
use super::{buffer, names, record};

pub const SQL_RECORD: &str = "PTCSQLRT";
pub const SQL_ERROR: &str = "PTCSQLER";

/// The common records, with the percentage of programs that include each.
const COMMON: [(&str, usize); 3] = [("PTCSTATE", 95), ("PTCMSGLG", 90), ("PYCOPTNS", 50)];

pub struct Copybook {
    pub name: String,
    pub text: String,
    pub references: References,
}

impl Copybook {
    /// The name of the level 01 that a program puts above it.
    pub fn record(&self) -> &str {
        &self.name[3..]
    }
}

pub struct Copybooks {
    runtime: [Copybook; 2],
    parts: Vec<Copybook>,
    pub common: Vec<(Copybook, usize)>,
    pub records: Vec<Copybook>,
}

impl Copybooks {
    pub fn new(count: usize, random: &mut Random) -> Copybooks {
        let runtime = [sql_record(random), sql_error(random)];
        let parts: Vec<_> = (0..count / 8).map(|index| part(names::member('C', index), random)).collect();
        let common =
            COMMON.map(|(name, share)| (whole_record(name.to_owned(), &parts, random), share)).into();
        let indexes = parts.len()..count - runtime.len() - COMMON.len();
        let records = indexes.map(|index| whole_record(names::member('C', index), &parts, random)).collect();
        Copybooks { runtime, parts, common, records }
    }

    pub fn all(&self) -> impl Iterator<Item = &Copybook> {
        let common = self.common.iter().map(|(copybook, _)| copybook);
        self.runtime.iter().chain(&self.parts).chain(common).chain(&self.records)
    }

    /// The record that callers pass to the program of this index.
    pub fn parameter_of(&self, program: usize) -> &Copybook {
        &self.records[program * 31 % self.records.len()]
    }
}

fn copybook(
    name: String,
    random: &mut Random,
    body: impl FnOnce(&mut Source, &mut Random) -> References,
) -> Copybook {
    let mut source = Source::new(random);
    source.boxed_comment(random.within(3..=14), random);
    let references = body(&mut source, random);
    Copybook { name, text: source.finish(), references }
}

fn part(name: String, random: &mut Random) -> Copybook {
    let prefix = format!("{}-", &name[3..]);
    copybook(name, random, |source, random| record::write(3, random.within(4..=16), &prefix, source, random))
}

fn whole_record(name: String, parts: &[Copybook], random: &mut Random) -> Copybook {
    copybook(name, random, |source, random| {
        let mut references = record::write(2, random.skewed(12..=200), "", source, random);
        for number in 0..random.skewed(0..=3) {
            let (part, group) = (random.pick(parts), format!("PART-{number}"));
            source.group(2, &format!("{group}.  COPY {}", part.name));
            references.add_record(&part.references, &group);
        }
        references
    })
}

fn sql_record(random: &mut Random) -> Copybook {
    copybook(SQL_RECORD.to_owned(), random, |source, random| {
        source.entry(2, "RTNCD", "9999", "COMP");
        source.code(8, "88  RTNCD-ERROR VALUE 2 THRU 9999.");
        source.entry(2, "SQL-CURSOR-COMMON", "9999", "COMP");
        source.entry(2, "ERR-SECTION", "X(30)", "");
        for (action, code) in [("SELECT", 'S'), ("FETCH", 'F'), ("UPDATE", 'U'), ("ERROR", 'E')] {
            source.entry(2, &format!("ACTION-{action}"), "X", &format!("VALUE '{code}'"));
        }
        record::write(2, 60, "", source, random)
    })
}

fn sql_error(random: &mut Random) -> Copybook {
    copybook(SQL_ERROR.to_owned(), random, |source, _| {
        source.code(0, "ZZ000-SQL-ERROR SECTION.");
        source.code(4, "DISPLAY 'SQL error in ' ERR-SECTION OF SQLRT");
        buffer::write_runtime_call("ERROR", source);
        source.code(4, "GOBACK.");
        References::default()
    })
}
