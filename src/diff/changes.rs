//! What a change does to fields, by record.

use std::sync::Arc;

use super::counterparts::Match;
use super::field::Field;
use super::growth::Slack;
use super::pair::Pair;
use crate::convert::Target;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ChangeKind {
    Added,
    Removed,
    Resized,
    Retyped,
    Renamed,
    Shifted,
}

impl ChangeKind {
    pub fn word(self) -> &'static str {
        ["added", "removed", "resized", "retyped", "renamed", "shifted"][self as usize]
    }
}

/// Whether an item has another place among the others. One that is only pushed along has not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Motion {
    Stayed,
    Reordered,
    /// It is in another group.
    Regrouped,
}

/// A group around a changed item.
#[derive(Debug)]
pub struct Enclosure {
    pub id: Match,
    pub name: String,
    pub is_record: bool,
    pub redefines: Option<String>,
    pub occurs: Option<u32>,
}

#[derive(Debug)]
pub struct Change {
    /// Tells it from the other items of its record.
    pub id: Match,
    /// Outermost first.
    pub within: Vec<Enclosure>,
    pub kind: ChangeKind,
    pub target: Target,
    /// It only follows from another change: a shift, or the new total of a group.
    pub is_consequence: bool,
    pub motion: Motion,
    /// It gains or loses a REDEFINES, or redefines another item.
    pub has_other_base: bool,
    /// It is a group that comes or goes around fields that stay.
    pub is_wrapper: bool,
    /// The converted bytes that it adds to its record, apart from those that other changes account for.
    pub growth: Option<i64>,
    /// The same with all the changes within it.
    pub total_growth: Option<i64>,
    pub old: Option<Field>,
    pub new: Option<Field>,
    /// In path order.
    pub programs: Arc<[Arc<str>]>,
}

impl Change {
    /// The field as it is now, or as it was if it is gone.
    pub fn field(&self) -> &Field {
        self.new.as_ref().or(self.old.as_ref()).expect("a change has a side")
    }

    pub fn sides(&self) -> Pair<Option<&Field>> {
        Pair { old: self.old.as_ref(), new: self.new.as_ref() }
    }

    pub fn is_moved(&self) -> bool {
        self.motion != Motion::Stayed
    }
}

#[derive(Debug)]
pub struct MappedField {
    pub field: Field,
    pub change: Option<ChangeKind>,
    pub is_moved: bool,
}

/// All fields of a record, before and after the change.
pub type ByteMap = Pair<Vec<MappedField>>;

/// What becomes of a file that only one side has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    New,
    Deleted,
}

/// A file that comes or goes has one of these even if it has no fields.
#[derive(Debug, Default)]
pub struct RecordChanges {
    /// The file whose edit is the cause.
    pub file: String,
    pub is_in_copybook: bool,
    pub fate: Option<Fate>,
    /// Empty for the outermost fields of a copybook that is read alone.
    pub record: String,
    /// The program or lone copybook in which it was seen.
    pub reader: String,
    pub changes: Vec<Change>,
    pub slack: Option<Slack>,
    pub map: Option<ByteMap>,
}

impl RecordChanges {
    /// The programs that any of the changes reaches.
    pub fn programs(&self) -> Vec<&str> {
        // As a rule, all its changes share one list.
        let lists = self
            .changes
            .chunk_by(|left, right| Arc::ptr_eq(&left.programs, &right.programs))
            .map(|alike| &*alike[0].programs);
        let mut programs: Vec<&str> = lists.flatten().map(AsRef::as_ref).collect();
        programs.sort_unstable();
        programs.dedup();
        programs
    }
}
