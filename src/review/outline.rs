//! The little that must be known of every file.

use std::ops::Range;
use std::sync::Arc;

use super::estate::{Estate, FileId, Role};
use super::sight::is_tools_member;
use crate::cobol::{File, Kind, MemberName, Name};
use crate::sql::{StatementName, stored_statements};

/// A little-endian `u64`.
type Word = [u8; 8];

/// Lists of names, each after its length, as they stand in the cache. A large estate has tens of thousands
/// of outlines, and a commit needs little of each, so they are not unpacked.
#[derive(Clone)]
pub struct Outline {
    store: Arc<Vec<u8>>,
    words: Range<usize>,
}

#[derive(Clone, Copy)]
enum List {
    Statuses,
    Defines,
    ToolsMembers,
    Copies,
    Mentions,
}

const LISTS: usize = List::Mentions as usize + 1;

impl Outline {
    pub fn of(estate: &Estate, id: FileId) -> Outline {
        let (file, mut lists) = (estate.file(id), <[Vec<Name>; LISTS]>::default());
        let mut set = |list: List, names| lists[list as usize] = names;
        if estate.role(id) == Role::Script {
            let statements = stored_statements(&file.source.text);
            set(List::Defines, statements.iter().map(|statement| Name::of(&statement.name)).collect());
        } else {
            let tools = file.copies.iter().filter(|copy| is_tools_member(&copy.member));
            set(List::Statuses, file.status_names.clone());
            set(List::Defines, file.program_names.iter().map(|name| Name::of(name)).collect());
            set(List::ToolsMembers, tools.map(|copy| copy.wanted.stem).collect());
            set(List::Copies, file.copies.iter().flat_map(|copy| copy.wanted.to_names()).collect());
            set(List::Mentions, mentions(&file));
        }
        let mut store =
            Vec::with_capacity(size_of::<Word>() * lists.iter().map(|list| 1 + list.len()).sum::<usize>());
        for list in lists {
            store.extend((list.len() as u64).to_le_bytes());
            store.extend(list.iter().flat_map(|name| name.0.to_le_bytes()));
        }
        Outline { words: 0..store.len() / size_of::<Word>(), store: Arc::new(store) }
    }

    /// The one that starts at this word of `store`, if all of it is there.
    pub fn at(store: &Arc<Vec<u8>>, start: usize) -> Option<Outline> {
        let words: &[Word] = store.as_chunks().0;
        let rest = (0..LISTS).try_fold(words.get(start..)?, |rest, _| Some(split_list(rest)?.1))?;
        Some(Outline { store: store.clone(), words: start..words.len() - rest.len() })
    }

    /// The items that FILE STATUS clauses name.
    pub fn statuses(&self) -> impl Iterator<Item = Name> {
        self.list(List::Statuses).iter().copied().map(name)
    }

    /// Each PROGRAM-ID, or each statement that a script stores.
    pub fn defines(&self) -> impl Iterator<Item = Name> {
        self.list(List::Defines).iter().copied().map(name)
    }

    pub fn is_program(&self) -> bool {
        !self.list(List::Defines).is_empty()
    }

    /// Whether it copies a member that belongs to PeopleTools.
    pub fn copies_tools_member(&self) -> bool {
        !self.list(List::ToolsMembers).is_empty()
    }

    pub fn copies(&self) -> impl Iterator<Item = MemberName> {
        self.list(List::Copies).as_chunks().0.iter().map(|words| MemberName::from_names(words.map(name)))
    }

    /// The literals that could name a program or a stored statement.
    pub fn mentions(&self) -> impl Iterator<Item = Name> {
        self.list(List::Mentions).iter().copied().map(name)
    }

    pub fn is_empty(&self) -> bool {
        self.words.len() == LISTS
    }

    pub fn words(&self) -> &[Word] {
        &self.store.as_chunks().0[self.words.clone()]
    }

    fn list(&self, list: List) -> &[Word] {
        let mut lists = std::iter::successors(split_list(self.words()), |(_, rest)| split_list(rest));
        lists.nth(list as usize).expect("an outline has all its lists").0
    }
}

fn name(word: Word) -> Name {
    Name(u64::from_le_bytes(word))
}

/// The list that `words` start with, and what follows it.
fn split_list(words: &[Word]) -> Option<(&[Word], &[Word])> {
    let (length, rest) = words.split_first()?;
    rest.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)
}

/// Stands, among the mentions, for all the statements that are named after a program.
pub fn statements_of(program: &str) -> Name {
    Name::of(&[program, "_"].concat())
}

fn mentions(file: &File) -> Vec<Name> {
    let literals =
        file.tokens.iter().filter(|token| token.kind == Kind::Literal && token.end - token.start > 3);
    let words = literals.map(|token| file.unquoted(token)).filter(|text| !text.contains(' '));
    let mut mentions = Vec::new();
    for word in words {
        mentions.push(Name::of(word));
        mentions.extend(StatementName::parse(word).map(|name| statements_of(name.program)));
    }
    mentions.sort_unstable();
    mentions.dedup();
    mentions
}
