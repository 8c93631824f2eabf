//! What moves where, and how.

use super::statement::Statement;
use super::term::{Term, TermKind, after, before, operand, operands};
use super::words;
use crate::cobol::data::{FileDescription, ItemId};
use crate::cobol::program::Program;
use crate::cobol::tokens::{Name, Tokens, kw};

/// An item that the statement does not name, such as a file's record or a corresponding field, has the
/// tokens of the name that stands for it.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    pub sender: Term,
    pub receiver: Term,
    pub how: How,
}

#[derive(Clone, Copy, Debug)]
pub enum How {
    Move,
    /// One pair of a MOVE CORRESPONDING.
    Corresponding,
    /// READ or RETURN with INTO, or the USING of a SORT. The sender is the file's longest record.
    Read,
    /// WRITE, REWRITE or RELEASE with FROM, or the GIVING of a SORT. The receiver is the record.
    Write,
    /// SET of an 88 to TRUE. The sender is its first value.
    Set,
    /// The sender is what follows FROM, or else the verb. A date or a time has a known number of digits.
    Accept {
        digits: Option<u32>,
    },
    /// Each field of the receiver is filled by itself. The sender is what follows BY, or else the verb.
    Initialize,
    /// One sender of a STRING, which fills only as much of the receiver as it needs.
    String,
    /// One receiver of an UNSTRING, which gets a part of the sender.
    Unstring,
}

impl Transfer {
    /// Whether all of the sender goes to all of the receiver by the rules of MOVE.
    pub fn is_move(&self) -> bool {
        matches!(self.how, How::Move | How::Corresponding | How::Read | How::Write | How::Set)
    }
}

impl Program {
    pub fn transfers(&self, statement: &Statement) -> Vec<Transfer> {
        let mut transfers = Vec::new();
        self.each_transfer(statement, |transfer| transfers.push(transfer));
        transfers
    }

    pub(super) fn each_transfer(&self, statement: &Statement, mut found: impl FnMut(Transfer)) {
        let terms = self.own_terms(statement);
        let Some(&first) = terms.first() else { return };
        let mut add = |sender, receiver, how| found(Transfer { sender, receiver, how });
        let verb =
            Term { kind: TermKind::Keyword(statement.verb), tokens: Tokens::one(statement.tokens.start) };
        match statement.verb {
            kw::MOVE => match self.move_operands(statement) {
                Some((sender, receivers)) => operands(receivers).for_each(|to| add(sender, to, How::Move)),
                None => self
                    .corresponding_terms(statement)
                    .into_iter()
                    .for_each(|(from, to)| add(from, to, How::Corresponding)),
            },
            kw::READ | words::RETURN => {
                if let Some(&receiver) = after(terms, &[kw::INTO]).first() {
                    add(
                        self.file_read(statement)
                            .and_then(|file| self.longest_record(file))
                            .map_or(first, |id| first.standing_for(id)),
                        receiver,
                        How::Read,
                    );
                }
            }
            words::WRITE | words::REWRITE | words::RELEASE => {
                if let Some(sender) = operands(after(terms, &[kw::FROM])).next() {
                    add(sender, first, How::Write);
                }
            }
            kw::SET if after(terms, &[kw::TO]).first().is_some_and(|to| to.keyword() == words::TRUE) => {
                for &condition in before(terms, &[kw::TO]) {
                    let TermKind::Condition(reference) = condition.kind else { continue };
                    if let Some(&value) = self.condition_values(condition).first() {
                        add(value, Term { kind: TermKind::Data(reference), ..condition }, How::Set);
                    }
                }
            }
            words::SORT | words::MERGE => self
                .sorted_records(terms)
                .into_iter()
                .for_each(|step| add(step.sender, step.receiver, step.how)),
            kw::ACCEPT => {
                let source = after(terms, &[kw::FROM]);
                add(
                    source.first().copied().unwrap_or(verb),
                    first,
                    How::Accept { digits: self.digits(source) },
                );
            }
            kw::INITIALIZE => {
                let values: Vec<Term> = operands(after(terms, &[kw::REPLACING])).collect();
                for &receiver in terms.iter().take_while(|term| term.is_operand()) {
                    let senders = if values.is_empty() { &[verb][..] } else { &values };
                    senders.iter().for_each(|&sender| add(sender, receiver, How::Initialize));
                }
            }
            kw::STRING => {
                let Some(string) = self.concatenation(statement) else { return };
                string.parts.iter().for_each(|part| add(part.sender, string.receiver, How::String));
            }
            kw::UNSTRING => {
                let Some(unstring) = self.separation(statement) else { return };
                unstring.portions.iter().for_each(|to| add(unstring.sender, to.receiver, How::Unstring));
            }
            _ => {}
        }
    }

    /// The sender and the receivers of a MOVE without CORRESPONDING.
    pub fn move_operands(&self, statement: &Statement) -> Option<(Term, &[Term])> {
        let terms = self.terms_of(statement, kw::MOVE)?;
        if self.corresponding_groups(statement).is_some() {
            return None;
        }
        Some((operand(before(terms, &[kw::TO]))?, after(terms, &[kw::TO])))
    }

    /// The sending group and the receiving groups of MOVE, ADD or SUBTRACT with CORRESPONDING.
    pub fn corresponding_groups(&self, statement: &Statement) -> Option<(Term, &[Term])> {
        match self.own_terms(statement) {
            [word, sender, _, receivers @ ..] if matches!(word.keyword(), kw::CORR | kw::CORRESPONDING) => {
                Some((*sender, receivers))
            }
            _ => None,
        }
    }

    pub(super) fn corresponding_terms(&self, statement: &Statement) -> Vec<(Term, Term)> {
        let Some((sender, receivers)) = self.corresponding_groups(statement) else { return Vec::new() };
        let mut pairs = Vec::new();
        for receiver in receivers {
            let (Some(from), Some(to)) = (sender.item(), receiver.item()) else { continue };
            for (from, to) in self.corresponding(from, to) {
                pairs.push((sender.standing_for(from), receiver.standing_for(to)));
            }
        }
        pairs
    }

    /// The category that the sender of an INITIALIZE is for, as in `REPLACING NUMERIC DATA BY 0`.
    pub fn replaced_category(&self, sender: Term) -> Name {
        let mut earlier = (0..sender.tokens.start).rev().map(|index| self.code.name(index));
        match earlier.next() {
            Some(kw::BY) => earlier.find(|&word| word != kw::DATA).unwrap_or(Name::NONE),
            _ => Name::NONE,
        }
    }

    /// Text that is moved to it is lined up at its right end.
    pub fn is_justified(&self, id: ItemId) -> bool {
        self.has_justified
            && self.code[self[id].tokens].iter().any(|token| matches!(token.name, kw::JUST | kw::JUSTIFIED))
    }

    /// The records of the files after USING go to those of the sort file, and these to the files after GIVING.
    fn sorted_records(&self, terms: &[Term]) -> Vec<Transfer> {
        let record = |file: &Term| {
            let found = self.files.iter().find(|found| found.name == self.code.name(file.tokens.start))?;
            Some(file.standing_for(self.longest_record(found)?))
        };
        let Some(work) = terms.first().and_then(record) else { return Vec::new() };
        let inputs = before(after(terms, &[kw::USING]), &[kw::GIVING]).iter().filter_map(record);
        let outputs = after(terms, &[kw::GIVING]).iter().filter_map(record);
        let reads = inputs.map(|sender| Transfer { sender, receiver: work, how: How::Read });
        reads.chain(outputs.map(|receiver| Transfer { sender: work, receiver, how: How::Write })).collect()
    }

    /// The values of the 88 that `term` names, both ends of each range included.
    pub fn condition_values(&self, term: Term) -> Vec<Term> {
        let TermKind::Condition(reference) = term.kind else { return Vec::new() };
        let name = self.code.name(term.tokens.start);
        let mut conditions = self.conditions_of(reference.item()).iter();
        let found = conditions.find(|condition| condition.name == name);
        found.map_or(Vec::new(), |condition| self.value_terms(reference.item(), condition.values))
    }

    /// The operands of a VALUE clause of the item, or of one of its 88s.
    pub fn value_terms(&self, id: ItemId, value: Tokens) -> Vec<Term> {
        let terms: Vec<Term> = self.terms_in(self[id].unit, value).collect();
        operands(before(&terms, &[kw::WHEN, kw::FALSE])).collect()
    }

    /// The file that a READ or RETURN reads.
    pub fn file_read(&self, statement: &Statement) -> Option<&FileDescription> {
        if !matches!(statement.verb, kw::READ | words::RETURN) {
            return None;
        }
        let name = self.code.name(statement.tokens.start + 1);
        let mut files = self.files.iter().filter(|file| file.name == name);
        let is_own = |file: &&FileDescription| file.records.iter().any(|&id| self[id].unit == statement.unit);
        files.clone().find(is_own).or_else(|| files.next())
    }

    fn longest_record(&self, file: &FileDescription) -> Option<ItemId> {
        file.records.iter().copied().rev().max_by_key(|&id| self.layout[id].size)
    }

    fn digits(&self, source: &[Term]) -> Option<u32> {
        let form = source.get(1).map(|term| self.code.name(term.tokens.start));
        match (source.first()?.keyword(), form) {
            (kw::DATE, Some(words::YYYYMMDD)) | (kw::TIME, _) => Some(8),
            (kw::DATE, _) => Some(6),
            (words::DAY, Some(words::YYYYDDD)) => Some(7),
            (words::DAY, _) => Some(5),
            (words::DAY_OF_WEEK, _) => Some(1),
            _ => None,
        }
    }
}
