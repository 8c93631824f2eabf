//! What a statement writes, by any verb.

use super::statement::Statement;
use super::strings::Outcome;
use super::term::{Term, TermKind, after, before, operands};
use super::transfers::Transfer;
use super::words;
use crate::cobol::program::Program;
use crate::cobol::tokens::{Name, kw};

#[derive(Clone, Copy, Debug)]
pub struct Write {
    pub target: Term,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug)]
pub enum Origin {
    Transfer(Transfer),
    /// A number or an address: arithmetic, VARYING, SET, and the counters and pointers of string verbs.
    Computed,
    /// Text that the statement makes or changes in place, as INSPECT REPLACING does.
    Edited,
    /// The target is passed by reference, so the called program may write it.
    Callee,
    /// A file, the database or CICS fills it. Of an EXEC that is not SQL, this too is only "may".
    Outside,
}

/// ADD, SUBTRACT, MULTIPLY, DIVIDE or COMPUTE.
#[derive(Debug)]
pub struct Arithmetic {
    /// The numbers, items and functions that it reads. Without GIVING, those include the receivers.
    pub operands: Vec<Term>,
    pub receivers: Vec<Term>,
    /// MULTIPLY, or COMPUTE with `*`.
    pub multiplies: bool,
}

impl Program {
    pub fn writes(&self, statement: &Statement) -> Vec<Write> {
        let mut writes = Vec::new();
        self.each_transfer(statement, |transfer| {
            writes.push(Write { target: transfer.receiver, origin: Origin::Transfer(transfer) })
        });
        if statement.verb == kw::MOVE {
            return writes;
        }
        let mut add = |targets: Vec<Term>, origin| {
            writes.extend(targets.into_iter().map(|target| Write { target, origin }));
        };
        add(self.computed(statement), Origin::Computed);
        add(self.edited(statement), Origin::Edited);
        add(self.passed_by_reference(statement), Origin::Callee);
        add(self.filled_from_outside(statement), Origin::Outside);
        writes
    }

    pub fn arithmetic(&self, statement: &Statement) -> Option<Arithmetic> {
        let terms = self.own_terms(statement);
        let marks: &[Name] = match statement.verb {
            kw::COMPUTE => &[kw::EQUALS_SIGN, kw::EQUAL],
            kw::ADD | kw::SUBTRACT | kw::MULTIPLY | kw::DIVIDE => &[kw::GIVING],
            _ => return None,
        };
        if self.corresponding_groups(statement).is_some() {
            let (senders, receivers): (Vec<Term>, Vec<Term>) =
                self.corresponding_terms(statement).into_iter().unzip();
            return Some(Arithmetic {
                operands: [&senders[..], &receivers].concat(),
                receivers,
                multiplies: false,
            });
        }
        let (read, written) = match (before(terms, marks), after(terms, marks)) {
            (left, right) if statement.verb == kw::COMPUTE => (right, left),
            (all, []) => (all, after(all, &[kw::TO, kw::FROM, kw::BY, kw::INTO])),
            sides => sides,
        };
        Some(Arithmetic {
            operands: operands(read).collect(),
            receivers: operands(written).collect(),
            multiplies: statement.verb == kw::MULTIPLY || read.iter().any(|term| term.keyword() == kw::STAR),
        })
    }

    fn computed(&self, statement: &Statement) -> Vec<Term> {
        let terms = self.own_terms(statement);
        match statement.verb {
            kw::PERFORM | kw::SEARCH => {
                let is_varied = |pair: &&[Term]| matches!(pair[0].keyword(), kw::VARYING | words::AFTER);
                terms.windows(2).filter(is_varied).map(|pair| pair[1]).filter(Term::is_operand).collect()
            }
            kw::SET => {
                let targets = operands(before(terms, &[kw::TO, words::UP, words::DOWN]));
                targets.filter(|target| !matches!(target.kind, TermKind::Condition(_))).collect()
            }
            kw::CALL | kw::INVOKE => operands(after(terms, &[kw::RETURNING, kw::GIVING])).collect(),
            kw::STRING => {
                self.concatenation(statement).and_then(|string| string.pointer).into_iter().collect()
            }
            kw::UNSTRING => self.separation(statement).map_or(Vec::new(), |unstring| {
                let counts = unstring.portions.iter().map(|portion| portion.count);
                counts.chain([unstring.pointer, unstring.tally]).flatten().collect()
            }),
            kw::INSPECT => {
                let clauses = self.inspection(statement).into_iter().flat_map(|inspect| inspect.clauses);
                let counters = clauses.filter_map(|clause| match clause.outcome {
                    Outcome::CountedIn(counter) => Some(counter),
                    _ => None,
                });
                counters.collect()
            }
            _ => self.arithmetic(statement).map_or(Vec::new(), |arithmetic| arithmetic.receivers),
        }
    }

    fn edited(&self, statement: &Statement) -> Vec<Term> {
        let terms = self.own_terms(statement);
        let first = |terms: &[Term]| operands(terms).take(1).collect();
        match statement.verb {
            kw::INSPECT | words::EXAMINE if !after(terms, &[kw::REPLACING, kw::CONVERTING]).is_empty() => {
                first(terms)
            }
            words::TRANSFORM => first(terms),
            words::GENERATE if !after(terms, &[kw::FROM]).is_empty() => first(terms),
            kw::UNSTRING => {
                let portions = self.separation(statement).into_iter().flat_map(|unstring| unstring.portions);
                portions.filter_map(|portion| portion.delimiter).collect()
            }
            kw::SET if terms.last().is_some_and(|last| last.keyword() == kw::FALSE) => {
                terms.iter().filter_map(|term| Some(term.standing_for(term.tested_item()?))).collect()
            }
            _ => Vec::new(),
        }
    }

    fn filled_from_outside(&self, statement: &Statement) -> Vec<Term> {
        let terms = self.own_terms(statement);
        match statement.verb {
            kw::EXEC if self.is_sql(statement) => self.sql_outputs(statement),
            kw::EXEC => {
                let is_inquiry =
                    matches!(self.code.name(statement.tokens.start + 2), kw::ASSIGN | words::INQUIRE);
                let is_input = |name: &Name| !is_inquiry && words::CICS_INPUTS.contains(name);
                let options = terms.iter().filter_map(|term| match term.kind {
                    TermKind::Function { name, arguments } if !is_input(&name) => Some(arguments),
                    _ => None,
                });
                let arguments = options.filter_map(|tokens| self.terms_in(statement.unit, tokens).next());
                arguments.filter(|argument| argument.item().is_some()).collect()
            }
            words::RECEIVE => operands(after(terms, &[kw::INTO])).take(1).collect(),
            _ => {
                let records = self.file_read(statement).into_iter().flat_map(|file| &file.records);
                records.filter_map(|&record| Some(terms.first()?.standing_for(record))).collect()
            }
        }
    }

    pub fn is_sql(&self, statement: &Statement) -> bool {
        statement.verb == kw::EXEC && self.code.name(statement.tokens.start + 1) == kw::SQL
    }

    /// The host variables that the database fills.
    fn sql_outputs(&self, statement: &Statement) -> Vec<Term> {
        let (code, tokens) = (&self.code, statement.tokens);
        let find = |from: u32, word: Name| (from..tokens.end).find(|&index| code.name(index) == word);
        let outputs = match (code.name(tokens.start + 2), find(tokens.start, kw::INTO)) {
            (kw::CALL | words::GET, _) => tokens.indices(),
            (kw::SET, _) => tokens.start..find(tokens.start, kw::EQUALS_SIGN).unwrap_or(tokens.start),
            (_, Some(into)) if code.name(into + 1) == kw::COLON => {
                into..find(into, kw::FROM).unwrap_or(tokens.end)
            }
            _ => return Vec::new(),
        };
        self.terms(statement).iter().copied().filter(|term| outputs.contains(&term.tokens.start)).collect()
    }
}
