//! The programs that a change affects, and the others that must be read to judge it.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::change::{Change, FilePair};
use super::estate::{Estate, FileId, Role, member_name};
use super::outline::statements_of;
use super::settings::{is_within, split_name};
use crate::cobol::{File, Name};
use crate::diff::Pair;
use crate::rules::{Linkage, Summary};
use crate::sql::stored_statements;

/// A small change's programs stay in memory between being told from copybooks and being inspected.
const HELD_FILES: usize = 32;

pub struct Affected {
    /// The programs, delivered ones too, and the changed copybooks that no program uses.
    pub roots: Vec<FilePair>,
    _held: Vec<Arc<File>>,
}

impl Affected {
    /// What the changed files at or below `within` affect, and the programs there that any changed file affects.
    pub fn within(within: &[String], change: &Change, old: &Estate, new: &Estate) -> Affected {
        let is_named = |&Pair { old: before, new: after }: &FilePair| {
            let paths = [before.map(|id| old.path(id)), after.map(|id| new.path(id))];
            within.is_empty()
                || paths.into_iter().flatten().any(|path| within.iter().any(|named| is_within(named, path)))
        };
        let (named, others): (Vec<FilePair>, Vec<FilePair>) =
            change.files.iter().copied().partition(is_named);
        let mut affected = Affected::by(&named, &[], change, old, new);
        // A map need not lie in a source folder, and so need not be among the changed files.
        let map_users = new.users_of_lost_maps(old);
        let has_more = !others.is_empty() || !map_users.is_empty();
        // With no old side every file counts as changed, but the named ones are all that is asked about.
        if has_more && !old.snapshot.entries().is_empty() {
            let indirect = Affected::by(&others, &map_users, change, old, new);
            affected.roots.extend(indirect.roots.into_iter().filter(is_named));
            affected.roots.sort_by_key(|root| (root.new, root.old));
            affected.roots.dedup();
        }
        affected
    }

    /// The `programs` are affected whatever the `files` are.
    fn by(files: &[FilePair], programs: &[FileId], change: &Change, old: &Estate, new: &Estate) -> Affected {
        let (before, after) = rayon::join(
            || Changed::sort(old, files.iter().filter_map(|pair| pair.old).collect()),
            || Changed::sort(new, files.iter().filter_map(|pair| pair.new).collect()),
        );
        let mut roots: BTreeSet<FileId> = after.programs.iter().chain(programs).copied().collect();
        roots.extend(includers_and_unused(new, &after.copybooks));
        // These may now get another file of the same name, or none.
        let gone = before.copybooks.iter().copied().filter(|&id| new.id(old.path(id)).is_none());
        let bereft = includers(old, &gone.collect::<Vec<_>>());
        let successors = bereft.iter().chain(&before.programs).map(|&id| change.new_path(old.path(id)));
        roots.extend(successors.filter_map(|path| new.id(path)));
        roots.extend(statement_users(new, [(old, &before.scripts[..]), (new, &after.scripts[..])]));

        let is_read = |estate: &Estate, id: FileId| estate.is_own(id) || estate.is_delivered(id);
        let kept = roots.into_iter().filter(|&id| is_read(new, id) && !new.is_replaced(id)).map(|id| Pair {
            old: change.before(old, new.path(id)).filter(|&before| is_read(old, before)),
            new: Some(id),
        });
        let deleted = files.iter().copied().filter(|&pair| is_deleted_root(old, change, pair));
        Affected { roots: kept.chain(deleted).collect(), _held: [before.held, after.held].concat() }
    }
}

/// One side's changed files, by kind.
#[derive(Default)]
struct Changed {
    programs: Vec<FileId>,
    copybooks: Vec<FileId>,
    scripts: Vec<FileId>,
    held: Vec<Arc<File>>,
}

impl Changed {
    fn sort(estate: &Estate, ids: Vec<FileId>) -> Changed {
        let read = |(position, &id): (usize, &FileId)| {
            let is_cobol = estate.role(id) == Role::Source
                || (estate.is_delivered(id) && estate.is_cobol(estate.path(id)));
            let file = is_cobol.then(|| estate.file(id));
            (id, file.as_ref().is_some_and(|file| file.is_program()), file.filter(|_| position < HELD_FILES))
        };
        let mut changed = Changed::default();
        for (id, is_program, file) in ids.par_iter().enumerate().map(read).collect::<Vec<_>>() {
            changed.held.extend(file);
            match estate.role(id) {
                _ if is_program => changed.programs.push(id),
                Role::Source | Role::Bare | Role::Library(_) => changed.copybooks.push(id),
                Role::Script => changed.scripts.push(id),
                Role::Converted | Role::Outside | Role::Ignored => {}
            }
        }
        changed
    }
}

/// Builds no COPY graph for no copybooks.
pub fn includers(estate: &Estate, copybooks: &[FileId]) -> Vec<FileId> {
    if copybooks.is_empty() { Vec::new() } else { estate.includers(copybooks.iter().copied()) }
}

/// A copybook of the shop that no program uses is read alone.
fn includers_and_unused(estate: &Estate, copybooks: &[FileId]) -> Vec<FileId> {
    let is_unused = |&id: &FileId| estate.role(id) == Role::Source && !estate.is_used(id);
    includers(estate, copybooks).into_iter().chain(copybooks.iter().copied().filter(is_unused)).collect()
}

/// The programs that name a statement of these scripts, or of the scripts that they replace.
pub fn statement_users<'a>(
    new: &Estate,
    sides: impl IntoIterator<Item = (&'a Estate, &'a [FileId])>,
) -> Vec<FileId> {
    let (mut statements, mut concerns_delivered) = (BTreeSet::new(), false);
    for (estate, scripts) in sides {
        for id in scripts.iter().flat_map(|&id| [Some(id), estate.replaced_by(id)]).flatten() {
            // A program's statements are expected in the script of its name, even those that it lacks.
            let stem = split_name(estate.path(id)).0;
            statements.insert(statements_of(stem));
            concerns_delivered |= new.delivers(Name::of(stem));
            for statement in stored_statements(&estate.file(id).source.text).iter() {
                // A statement's name starts with its program's.
                let program = statement.name.split('_').next().unwrap_or_default();
                concerns_delivered |= new.delivers(Name::of(program));
                statements.insert(Name::of(&statement.name));
            }
        }
    }
    if statements.is_empty() {
        Vec::new()
    } else if concerns_delivered {
        new.includers(new.whole_graph().mentioning(&statements))
    } else {
        new.graph().programs_reaching(new, new.graph().mentioning(&statements))
    }
}

/// A program, or a copybook that was read alone, is deleted, and no other layer's takes its place.
fn is_deleted_root(old: &Estate, change: &Change, pair: FilePair) -> bool {
    let Pair { old: Some(id), new: None } = pair else { return false };
    old.role(id) == Role::Source
        && change.new_path(old.path(id)) == old.path(id)
        && !old.is_replaced(id)
        && (old.file(id).is_program() || !old.is_used(id))
}

/// One program's summaries on the old and the new side.
pub type SummaryPair<'a> = Pair<Option<&'a Summary>>;

/// The copybooks of which some program needs another text than before, or starts or stops needing one.
pub fn reconsidered_copybooks(programs: &[SummaryPair]) -> BTreeSet<String> {
    let mut paths: BTreeSet<&str> = BTreeSet::new();
    for &Pair { old: before, new: after } in programs {
        // A renamed program may take another's place as the first includer.
        let is_renamed = before.zip(after).is_some_and(|(before, after)| before.path != after.path);
        let [before, after] = [before, after].map(|summary| -> FxHashSet<(&str, u64)> {
            summary
                .iter()
                .flat_map(|summary| &summary.copybooks)
                .map(|copybook| (&*copybook.path, copybook.digest))
                .collect()
        });
        paths.extend(
            if is_renamed { &before | &after } else { &before ^ &after }.iter().map(|&(path, _)| path),
        );
    }
    paths.into_iter().map(String::from).collect()
}

/// The unaffected programs that the affected ones might now disagree with. Where a program's facts are
/// the same as before, no new disagreement can arise, so most changes need none.
pub fn neighbours(new: &Estate, change: &Change, programs: &[SummaryPair]) -> BTreeSet<FileId> {
    let (mut callees, mut callers_of) = (BTreeSet::new(), BTreeSet::new());
    let mut inspected = FxHashSet::default();
    for &Pair { old: before, new: after } in programs {
        let Some(after) = after else { continue };
        inspected.extend(new.id(&after.path));
        let (old_calls, old_entries) =
            before.map_or((&[][..], &[][..]), |before| (&before.calls, &before.entries));
        for (now, former, names) in
            [(&after.calls, old_calls, &mut callees), (&after.entries, old_entries, &mut callers_of)]
        {
            let is_new = |linkage: &&Linkage| {
                linkage.operands.iter().any(Option::is_some)
                    && !former.iter().any(|other| other.agrees_with(linkage))
            };
            names.extend(now.iter().filter(is_new).map(|linkage| Name::of(&linkage.program)));
        }
    }
    let mut found = BTreeSet::new();
    // All includers of a changed copybook are affected already.
    for id in reconsidered_copybooks(programs)
        .iter()
        .filter(|path| !change.touches(path))
        .filter_map(|path| new.id(path))
    {
        let is_customised = new.is_own(id) && new.delivers(member_name(new.path(id)));
        let includers =
            if is_customised { new.includers([id]) } else { new.graph().programs_reaching(new, [id]) };
        let decides = includers.first().is_some_and(|first| inspected.contains(first));
        found.extend(includers.into_iter().take(if decides { usize::MAX } else { 1 }));
    }
    if !callees.is_empty() || !callers_of.is_empty() {
        let graph = new.graph();
        found.extend(graph.programs_reaching(
            new,
            graph.defining(&callees).into_iter().chain(graph.mentioning(&callers_of)),
        ));
    }
    found.retain(|id| !inspected.contains(id));
    found
}
