//! Reads repaired text back. None of this trusts the code that wrote the repair.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::cobol::{File, ItemId, Kind, Program, Source};
use crate::convert::{Analysis, ReadBack};
use crate::review::{Conversion, Estate};
use crate::rules::{Edits, Finding, Fix, Severity};
use crate::sql::{Half, Side};

/// Why a repair does not hold.
type Proof = Result<(), String>;

/// Each repaired finding is gone.
pub fn removes(before: &[Finding], after: &[Finding], repaired: &[&Finding]) -> Proof {
    let (before, after) = (counts(before.iter()), counts(after.iter()));
    for (kind, count) in counts(repaired.iter().copied()) {
        if after.get(&kind).unwrap_or(&0) + count > before[&kind] {
            return Err("the finding would still be there after the repair".into());
        }
    }
    Ok(())
}

/// The errors that only `after` has. A converted file falls behind with any edit, and is converted again last.
pub fn new_errors(before: &[Finding], after: &[Finding]) -> Vec<Finding> {
    let mut known = counts(before.iter());
    let mut new = Vec::new();
    for finding in
        after.iter().filter(|finding| finding.severity == Severity::Error && !finding.rule.checks_twins())
    {
        match known.get_mut(&finding.identity.kind()) {
            Some(left @ 1..) => *left -= 1,
            _ => new.push(finding.clone()),
        }
    }
    new
}

fn counts<'a>(
    findings: impl Iterator<Item = &'a Finding>,
) -> FxHashMap<(&'static str, &'a str, &'a str), usize> {
    let mut counts = FxHashMap::default();
    findings.for_each(|finding| *counts.entry(finding.identity.kind()).or_default() += 1);
    counts
}

/// The findings whose repair would change more than it should, by their positions, and why.
pub fn harmful(estate: &Estate, due: &[Finding]) -> BTreeMap<usize, String> {
    let mut by_file: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, finding) in due.iter().enumerate() {
        for path in finding.edits().map(Edits::paths).unwrap_or_default() {
            by_file.entry(path).or_default().push(index);
        }
    }
    let faults = by_file.into_par_iter().flat_map_iter(|(path, indices)| {
        let prove = |indices: &[usize]| keeps_meaning(estate, path, indices.iter().map(|&index| &due[index]));
        let Err(cause) = prove(&indices) else { return Vec::new() };
        let alone: Vec<_> =
            indices.iter().filter_map(|&index| Some((index, prove(&[index]).err()?))).collect();
        let others: Vec<usize> = indices
            .iter()
            .copied()
            .filter(|&index| alone.iter().all(|(faulty, _)| *faulty != index))
            .collect();
        if prove(&others).is_ok() {
            alone
        } else {
            indices.into_iter().map(|index| (index, cause.clone())).collect()
        }
    });
    faults.collect()
}

/// The file at `path` says what was meant once it is repaired, and nothing else has changed in it.
fn keeps_meaning<'a>(estate: &Estate, path: &str, repaired: impl Iterator<Item = &'a Finding>) -> Proof {
    let (mut edits, mut code_ends) = (Edits::default(), Vec::new());
    for finding in repaired {
        if finding.edits().is_some_and(|own| edits.merge(own))
            && let Some(Fix::PullBack { code_end, .. }) = finding.fix
        {
            code_ends.push(code_end);
        }
    }
    let old = estate.file(estate.id(path).ok_or("the file is gone")?);
    let new = Arc::new(File::new(path.into(), old.source.with_text(edits.apply(&old))));
    if comments(&old.source).ne(comments(&new.source)) {
        return Err("the repair would change a comment".into());
    }
    if code_ends.is_empty() {
        changes_only_setups(&estate.analyse(old).program, &estate.analyse(new).program)
    } else {
        says_the_same(&estate.analyse(with_margins(&old, &code_ends)), &estate.analyse(new))
    }
}

/// The converted text is one that `convert` would write.
pub fn converts_whole(estate: &Estate, conversion: &Conversion) -> Proof {
    let misreadings = ReadBack::new(&estate.settings.defines).misreadings(conversion.analysis);
    if let Some(misreading) =
        misreadings.into_iter().find(|misreading| misreading.file.path == conversion.file().path)
    {
        return Err(misreading.message);
    }
    match conversion.obstacle() {
        Some(_) => Err("its source cannot be converted in full; `cblguard convert` says why".into()),
        None => Ok(()),
    }
}

fn comments(source: &Source) -> impl Iterator<Item = &str> {
    source.lines.iter().filter(|line| line.is_comment()).map(|line| source.slice(line.start..line.end))
}

/// The file as its author meant it: as if the compiler read these lines up to the end of their code.
fn with_margins(file: &File, code_ends: &[u32]) -> Arc<File> {
    let mut source = file.source.with_text(file.source.text.clone());
    for &end in code_ends {
        let line = source.line_at(end);
        source.lines[line].margin = end;
    }
    Arc::new(File::new(file.path.clone(), source))
}

fn says_the_same(meant: &Analysis, repaired: &Analysis) -> Proof {
    let (old, new) = (meant.program.root(), repaired.program.root());
    if words(old).ne(words(new)) {
        return Err("the line would not have the same words within column 72".into());
    }
    if tags(old).ne(tags(new)) {
        return Err("the repair would lose a tag".into());
    }
    // A line that is broken in two can slip from under its directive.
    let slots = |analysis: &Analysis| {
        (0..analysis.program.items.len()).map(|id| analysis.slots(id)).collect::<Vec<_>>()
    };
    if slots(meant) != slots(repaired) {
        return Err("the repair would change how a field is converted".into());
    }
    Ok(())
}

fn words(file: &File) -> impl Iterator<Item = (Kind, &str)> {
    file.tokens.iter().map(|token| (token.kind, file.text(token)))
}

fn tags(file: &File) -> impl Iterator<Item = &str> {
    let tags =
        file.source.lines.iter().map(|line| file.source.overflow(line).trim_start_matches(Source::is_blank));
    tags.filter(|tag| !tag.is_empty())
}

fn changes_only_setups(old: &Program, new: &Program) -> Proof {
    if words_outside_setups(old) != words_outside_setups(new) {
        return Err("the repair would change more than the SETUP".into());
    }
    if new.items.iter().filter(|item| !item.is_filler()).count()
        != old.items.iter().filter(|item| !item.is_filler()).count()
    {
        return Err("the repair would take away a named entry".into());
    }
    if outgrown_bases(new) > outgrown_bases(old) {
        return Err("a redefinition would no longer fit what it redefines".into());
    }
    Ok(())
}

fn words_outside_setups(program: &Program) -> Vec<&str> {
    let is_setup = |&id: &ItemId| Half::of(program, id).is_some_and(|half| half.side == Side::Setup);
    let mut is_outside = vec![true; program.code.tokens.len()];
    for setup in (0..program.items.len()).filter(is_setup) {
        let (start, end) = (program[setup].tokens.start, program[program[setup].end() - 1].tokens.end);
        is_outside[start as usize..end as usize].fill(false);
    }
    (0..program.code.end())
        .filter(|&index| is_outside[index as usize])
        .map(|index| program.code.text(index))
        .collect()
}

/// Below level 01, a compiler refuses a redefinition that is larger than its base.
fn outgrown_bases(program: &Program) -> usize {
    let total = |id: ItemId| program.layout[id].total();
    let outgrows = |&id: &ItemId| {
        program[id].parent().is_some() && program[id].redefines().is_some_and(|base| total(id) > total(base))
    };
    (0..program.items.len()).filter(outgrows).count()
}
