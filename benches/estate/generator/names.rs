//! Names of members, fields and paragraphs, and the words of comments.

use std::collections::HashSet;

use super::random::Random;

const PRODUCTS: &[&str] = &["PY", "GP", "BA", "TL", "AR", "GL", "SF", "FA"];

// None contains DATE or TIME, which would make a ten-byte field a date.
const SUBJECTS: &[&str] = &[
    "ABSENCE", "ACCOUNT", "ACCRUAL", "ADVANCE", "ARREARS", "AWARD", "BALANCE", "BANK", "BATCH", "BENEFIT",
    "BONUS", "BUDGET", "CALENDAR", "CARRIER", "CHECK", "COMPANY", "CONTRACT", "COVERAGE", "CREDIT", "DED",
    "DEPOSIT", "DEPT", "EARNS", "EMPL", "FUND", "GARNISH", "GRADE", "GROSS", "HOLIDAY", "INVOICE", "JOB",
    "JOURNAL", "LEAVE", "LEDGER", "LOAN", "LOCALITY", "NET", "PAYEE", "PAYGROUP", "PENSION", "PERIOD",
    "PLAN", "PREMIUM", "PROJECT", "REGION", "RETRO", "SALARY", "SHIFT", "STEP", "TAX", "TUITION", "UNION",
    "VENDOR",
];
const QUALITIES: &[&str] =
    &["ADDL", "BASE", "CUR", "FINAL", "MAX", "MIN", "MTD", "NEW", "PRIOR", "QTD", "YTD"];
const VERBS: &[&str] = &["APPLY", "BUILD", "CALC", "CLEAR", "EDIT", "FIND", "LOAD", "POST", "SAVE", "TOTAL"];
const LINKS: &[&str] = &["FOR EACH", "FROM THE", "INTO THE", "BEFORE THE", "UNLESS THERE IS NO", "AND ITS"];

/// An eight-character member name, different for every `index`. `kind` is P for a program, C for a copybook.
pub fn member(kind: char, index: usize) -> String {
    let scattered = index * 7919;
    let letters: String =
        [676, 26, 1].iter().map(|unit| char::from(b'A' + (scattered / unit % 26) as u8)).collect();
    format!("{}{kind}{letters}{:02}", PRODUCTS[index % PRODUCTS.len()], index % 97)
}

pub fn subject(random: &mut Random) -> &'static str {
    random.pick::<&str>(SUBJECTS)
}

pub fn action(random: &mut Random) -> String {
    format!("{}-{}", random.pick(VERBS), subject(random))
}

pub fn sentence(random: &mut Random) -> String {
    format!("{} THE {} {} {}.", random.pick(VERBS), subject(random), random.pick(LINKS), subject(random))
}

/// Names that are unique within one record.
pub struct Scope {
    prefix: String,
    taken: HashSet<String>,
}

impl Scope {
    pub fn new(prefix: &str) -> Scope {
        Scope { prefix: prefix.to_owned(), taken: HashSet::new() }
    }

    pub fn fresh(&mut self, suffix: &str, random: &mut Random) -> String {
        loop {
            let mut name = format!("{}{}-", self.prefix, subject(random));
            if self.prefix.is_empty() && random.percent(40) {
                name = format!("{}-{name}", random.pick(QUALITIES));
            }
            name += suffix;
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}
