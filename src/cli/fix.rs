//! `check --fix`. All repairs are worked out in memory, and only then written to the work tree.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;

use super::arguments::Common;
use super::sides::{Sides, Snapshots};
use super::terminal::Terminal;
use super::{Verdict, write};
use crate::cobol::File;
use crate::convert::{Rules, banner_target};
use crate::diff::TextDiff;
use crate::report::patch;
use crate::review::{CONFIG_FILE, Change, Conversion, Role, Wants, is_of_interest};
use crate::rules::{Finding, Fix};
use crate::snapshot::Snapshot;

/// A line pulled back can uncover a buffer's fault, whose repair in turn outdates a converted file.
const MAX_ROUNDS: usize = 5;

pub struct Fixes {
    /// With the work tree, repairs included, as the new side.
    snapshots: Snapshots,
    repaired: BTreeMap<String, Repaired>,
    refused: BTreeSet<String>,
}

struct Repaired {
    before: Arc<File>,
    text: String,
    bytes: Vec<u8>,
}

impl Fixes {
    pub fn find(mut snapshots: Snapshots, common: &Common, terminal: &Terminal) -> Result<Fixes> {
        let mut protected: BTreeMap<String, &str> = BTreeMap::new();
        if let Some(repository) = snapshots.new.repository().cloned() {
            let work_tree = Snapshot::work_tree(&repository, is_of_interest)?;
            let head = repository
                .head()?
                .map(|head| Snapshot::commit(&repository, head, is_of_interest))
                .transpose()?;
            let staged = Snapshots {
                old: head.unwrap_or_default(),
                new: Snapshot::index(&repository, is_of_interest)?,
                ..Snapshots::default()
            };
            let staged = staged.open(common, terminal)?;
            let on_disk = staged.new.beside(work_tree.clone(), &[]);
            let unstaged = Change::between(&staged.new, &on_disk);
            let partly_staged = unstaged.paths().filter(|path| staged.change.touches(path));
            protected.extend(partly_staged.map(|path| {
                (path.into(), "it has both staged and unstaged edits; stage or stash the rest first")
            }));
            let is_twin = |path: &&str| {
                on_disk.id(path).is_some_and(|id| matches!(on_disk.role(id), Role::Converted | Role::Outside))
            };
            let edited_twins = unstaged.paths().chain(staged.change.paths()).filter(is_twin);
            protected.extend(
                edited_twins.map(|path| {
                    (path.into(), "it has uncommitted edits; `cblguard convert` overwrites them")
                }),
            );
            if snapshots.new.entries().iter().any(|entry| entry.is_blob()) {
                // Only what the selected change touches is repaired, but as it is on disk.
                let selected = snapshots.clone().open(common, terminal)?;
                snapshots.within =
                    selected.change.paths().map(String::from).chain([CONFIG_FILE.into()]).collect();
                snapshots.new = work_tree;
            }
        }
        let mut fixes = Fixes { snapshots, repaired: BTreeMap::new(), refused: BTreeSet::new() };
        for _ in 0..MAX_ROUNDS {
            let sides = fixes.snapshots.clone().open(common, terminal)?;
            let mut round =
                repairs(&sides, &sides.inspect(Wants { findings: true, ..Wants::default() }).findings);
            fixes
                .refused
                .extend(round.extract_if(.., |path, _| protected.contains_key(path)).map(|(path, _)| path));
            if round.is_empty() {
                break;
            }
            for (path, mut repaired) in round {
                fixes.snapshots.new.substitute(&path, &repaired.bytes);
                repaired.before =
                    fixes.repaired.remove(&path).map_or(repaired.before, |earlier| earlier.before);
                fixes.repaired.insert(path, repaired);
            }
        }
        for path in &fixes.refused {
            terminal.note(&format!("not fixing {path}: {}", protected[path]));
        }
        Ok(fixes)
    }

    pub fn preview(&self, terminal: &Terminal) -> Result<Verdict> {
        let diff = |(path, repaired): (&String, &Repaired)| {
            TextDiff::new(Some((path, &repaired.before.source.text)), Some((path, &repaired.text)))
        };
        terminal
            .print(&self.repaired.iter().filter_map(diff).map(|diff| patch(&diff)).collect::<String>())?;
        if self.repaired.is_empty() {
            terminal.note("there is nothing that --fix can repair");
        }
        Ok(Verdict::failed_if(!self.repaired.is_empty() || !self.refused.is_empty()))
    }

    /// Returns the sides on which to check what is left.
    pub fn apply(self, terminal: &Terminal) -> Result<Snapshots> {
        for (path, repaired) in &self.repaired {
            write::atomically(&write::within(self.snapshots.new.root(), path)?, &repaired.bytes)?;
            terminal.note(&format!("fixed {path}; the repair is not staged"));
        }
        Ok(self.snapshots)
    }
}

/// Converted files wait until their sources need no more repair.
fn repairs(sides: &Sides, findings: &[Finding]) -> BTreeMap<String, Repaired> {
    let estate = &sides.new;
    let mut edits: BTreeMap<&str, Vec<(Range<u32>, &str)>> = BTreeMap::new();
    for fix in findings.iter().filter_map(|finding| finding.fix.as_ref()) {
        if let Fix::Edits { path, edits: own } = fix {
            // Several findings in one buffer share a repair; any other overlap waits for the next round.
            let known = edits.entry(path).or_default();
            let overlaps = |range: &Range<u32>| {
                known.iter().any(|(other, _)| range.start <= other.end && other.start <= range.end)
            };
            if !own.iter().any(|(range, _)| overlaps(range)) {
                known.extend(own.iter().map(|(range, text)| (range.clone(), text.as_str())));
            }
        }
    }
    let edit = |(path, mut edits): (&str, Vec<(Range<u32>, &str)>)| {
        let before = estate.file(estate.id(path).filter(|&id| estate.is_own(id))?);
        let mut text = before.source.text.clone();
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        edits
            .iter()
            .rev()
            .for_each(|(range, new)| text.replace_range(range.start as usize..range.end as usize, new));
        (text != before.source.text)
            .then(|| (path.into(), Repaired { bytes: before.source.encode(&text), before, text }))
    };
    let regenerate = |finding: &Finding| {
        let Some(Fix::Convert { source }) = &finding.fix else { return None };
        let before = estate.file(estate.id(&finding.place.path)?);
        let target = banner_target(&before)
            .or(estate.is_hand_kept(source).then_some(estate.settings.options.target))?;
        let convert = |_, conversion: Conversion| (conversion.text(), conversion.bytes());
        let (text, bytes) = estate.convert(&[estate.id(source)?], target, Rules::Ours, convert).pop()?;
        Some((finding.place.path.clone(), Repaired { before, text, bytes }))
    };
    let edited: BTreeMap<String, Repaired> = edits.into_iter().filter_map(edit).collect();
    if edited.is_empty() { findings.iter().filter_map(regenerate).collect() } else { edited }
}
