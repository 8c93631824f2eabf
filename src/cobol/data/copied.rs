//! A copybook's entries are read and arranged once, and not again by each of its includers.

use std::sync::Arc;

use super::dialect::Dialect;
use super::entry::{level_at, read_entry};
use super::item::Item;
use super::tree::Tree;
use super::usage::usage_of;
use crate::cobol::tokens::{Code, File, Kind, Token, Tokens, kw};

/// Entries that follow one another: some fields or groups of one level, with all that is below them.
/// They need nothing of the entries around them.
struct Run {
    /// Its tokens are counted within the copybook.
    tree: Tree,
    tokens: Tokens,
    /// Where its first and its last token start in the text.
    offsets: (u32, u32),
}

/// Follows one program through the runs of its copybooks.
pub struct Runs<'a> {
    code: &'a Code,
    /// For each part that has been met, its runs that are still to come.
    rest: Vec<Option<&'a [Run]>>,
}

impl<'a> Runs<'a> {
    pub fn of(code: &'a Code) -> Runs<'a> {
        Runs { code, rest: vec![None; code.parts.len()] }
    }

    /// Adds the run that starts at this token of `unit`, if there is one, and returns where it ends.
    pub fn add_to(&mut self, tree: &mut Tree, start: u32, unit: u16, dialect: &Dialect) -> Option<u32> {
        let run = self.at(start, dialect)?;
        let distance = start.wrapping_sub(run.tokens.start);
        tree.graft(&run.tree, distance, (unit, dialect.section)).then(|| start + run.tokens.len())
    }

    /// The run that starts at this token, if the program has it as the copybook does.
    fn at(&mut self, start: u32, dialect: &Dialect) -> Option<&'a Run> {
        let (code, first) = (self.code, self.code[start]);
        if first.part == 0 || !dialect.is_ordinary() {
            return None;
        }
        let rest = self.rest[usize::from(first.part)].get_or_insert_with(|| runs(code.file(first.part)));
        while rest.first()?.offsets.0 < first.start {
            *rest = &rest[1..];
        }
        let run = &rest[0];
        // REPLACING, a directive or a debugging line may have made something else of it.
        let tokens = code.tokens.get(start as usize..(start + run.tokens.len()) as usize)?;
        let last = tokens.last()?;
        let is_whole = (first.start, last.start) == run.offsets && last.part == first.part;
        (is_whole && !(code.has_replacements() && tokens.iter().any(Token::is_replaced))).then_some(run)
    }
}

fn runs(file: &Arc<File>) -> &[Run] {
    file.runs.get_or_make::<Box<[Run]>>(|| {
        let (code, mut runs) = (Code::of(file.clone()), Vec::new());
        for mut rest in plain_entries(&code).chunk_by(|left, right| left.tokens.end == right.tokens.start) {
            while let [first, ..] = rest {
                let (tree, length) = arranged(&code, rest);
                if let Some(last) = rest[..length].last() {
                    let tokens = Tokens::from(first.tokens.start..last.tokens.end);
                    runs.push(Run {
                        tree,
                        tokens,
                        offsets: (code[tokens.start].start, code[tokens.last()].start),
                    });
                }
                rest = &rest[length.max(1)..];
            }
        }
        runs.into()
    })
}

/// The entries below level 01 that read the same wherever they are copied.
fn plain_entries(code: &Code) -> Vec<Item> {
    let dialect = Dialect::default();
    let opens_entry =
        |&at: &u32| (at == 0 || code.kind(at - 1) == Kind::Period) && level_at(code, at).is_some();
    let read = |start: u32| {
        let (item, None) = read_entry(code, start, &dialect) else { return None };
        // Whether such a word is the entry's name depends on what is around it.
        let word = code.name(start + 1);
        let has_plain_name = word != kw::SECTION && usage_of(word, &dialect).is_none();
        let is_plain =
            matches!(item.level, 2..=49 | 88) && !item.is_unknown && !item.is_type && item.rarities.is_none();
        (has_plain_name && is_plain && code.kind(item.tokens.last()) == Kind::Period).then_some(item)
    };
    (0..code.end()).filter(opens_entry).filter_map(read).collect()
}

/// The entries up to the first that does not go with those before it, and how many those are.
fn arranged(code: &Code, entries: &[Item]) -> (Tree, usize) {
    let (mut tree, mut length) = (Tree::default(), 0);
    for entry in entries.iter().take_while(|entry| entries[0].level != 88 && entry.level >= entries[0].level)
    {
        if tree.add(code, entry.clone(), false).is_some() {
            // The faulty entry has left its mark on the tree.
            return arranged(code, &entries[..length]);
        }
        length += 1;
    }
    tree.items.shrink_to_fit();
    tree.conditions.shrink_to_fit();
    (tree, length)
}
