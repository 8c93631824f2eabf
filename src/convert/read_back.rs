//! Reads a converted program back, to see that its text says what the Plan does.

use std::cell::Cell;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::banner::converted_text;
use super::edit::digest;
use super::plan::Reason;
use crate::cobol::{Code, CopyStatement, Defines, File, ItemId, Library, Program, Span, Tokens, Usage};

/// A place in the source whose converted text is not what it should be.
pub struct Misreading {
    pub file: Arc<File>,
    pub span: Span,
    pub message: String,
}

pub struct ReadBack<'a> {
    defines: &'a Defines,
    /// Each converted copybook, by its path and the digest of its edits.
    copybooks: Mutex<FxHashMap<(String, u64), Arc<File>>>,
}

impl<'a> ReadBack<'a> {
    pub fn new(defines: &'a Defines) -> ReadBack<'a> {
        ReadBack { defines, copybooks: Mutex::default() }
    }

    /// At most one for each file.
    pub fn misreadings(&self, analysis: &Analysis) -> Vec<Misreading> {
        if analysis.all_edits().is_empty() {
            return Vec::new();
        }
        let code = &analysis.program.code;
        let files: Vec<Arc<File>> =
            (0..code.parts.len()).map(|part| self.convert(analysis, part as u16)).collect();
        let library = Converted { source: code, files: &files, next: Cell::new(1), defines: self.defines };
        let reread = Program::read(files[0].clone(), &library, analysis.program.binary);
        let mut builds: Vec<&Program> =
            reread.builds.iter().filter(|build| build.is_possible).map(|build| &build.program).collect();
        if builds.is_empty() {
            builds.push(&reread);
        }
        let mut found: Vec<Misreading> = Vec::new();
        for (span, message) in
            analysis.possible_builds().zip(builds).flat_map(|(planned, read)| differences(planned, read))
        {
            let file = code.file(span.part);
            if found.iter().all(|earlier| earlier.file.path != file.path) {
                found.push(Misreading { file: file.clone(), span, message });
            }
        }
        found
    }

    fn convert(&self, analysis: &Analysis, part: u16) -> Arc<File> {
        let (file, edits) = (analysis.program.code.file(part), analysis.edits(part));
        let convert = || {
            let text = converted_text(file, edits, analysis.plan.target);
            Arc::new(File::new(file.path.clone(), file.source.with_text(text)))
        };
        if edits.is_empty() {
            return file.clone();
        }
        if part == 0 {
            return convert();
        }
        let (key, known) =
            ((file.path.to_string(), digest(edits)), || self.copybooks.lock().expect("no one panics"));
        let earlier = known().get(&key).cloned();
        earlier.unwrap_or_else(|| {
            let converted = convert();
            known().insert(key, converted.clone());
            converted
        })
    }
}

/// Gives each COPY the conversion of the part that it brought into the source.
struct Converted<'a> {
    source: &'a Code,
    files: &'a [Arc<File>],
    next: Cell<usize>,
    defines: &'a Defines,
}

impl Library for Converted<'_> {
    fn find(&self, copy: &CopyStatement, includer: &File) -> Option<Arc<File>> {
        let part = self.next.get();
        let site = self.source.parts.get(part)?.copied_at?;
        let parent = self.source.file(site.part);
        let start = |copy: &CopyStatement| parent.tokens[copy.tokens.start].start;
        let original = parent.copies.get(parent.copies.partition_point(|copy| start(copy) < site.start))?;
        // Otherwise this COPY found nothing in the source either.
        if parent.path != includer.path || original.wanted != copy.wanted {
            return None;
        }
        self.next.set(part + 1);
        Some(self.files[part].clone())
    }

    fn defines(&self) -> &Defines {
        self.defines
    }
}

/// Of the first kind that there is, since the later kinds follow from it.
fn differences(planned: &Analysis, read: &Program) -> Vec<(Span, String)> {
    let source = &planned.program;
    let at = |id: ItemId, message: String| (source.name_span(id), message);
    let is_same = |&id: &ItemId| {
        read.items.get(id).is_some_and(|item| (item.level, item.name) == (source[id].level, source[id].name))
    };
    let ids = 0..source.items.len();
    let matched = ids.clone().take_while(is_same).count();
    let entries: Vec<_> =
        (0..matched).filter_map(|id| Some(at(id, entry_difference(planned, read, id)?))).collect();
    if !entries.is_empty() {
        return entries;
    }
    if matched < source.items.len().max(read.items.len()) && !source.items.is_empty() {
        let last = matched.saturating_sub(1);
        return vec![at(last, format!("the entries from {} on would read differently", source.title(last)))];
    }
    if let Some(id) = ids.clone().rev().find(|&id| planned.plan.layout[id] != read.layout[id]) {
        return vec![at(id, format!("{} would not have its planned size and place", source.title(id)))];
    }
    new_fault(source, read).or_else(|| changed_literal(source, read)).into_iter().collect()
}

fn entry_difference(planned: &Analysis, read: &Program, id: ItemId) -> Option<String> {
    let (item, decision, name) = (&planned.program[id], planned.plan[id], || planned.program.title(id));
    if decision.reason == Reason::NationalGroup && !read[id].is_national_group {
        return Some(format!("{} would not be a national group", name()));
    }
    if !item.is_elementary() {
        return None;
    }
    if (decision.storage.usage, read[id].usage) == (Usage::National, Usage::Dbcs) && read.n_is_dbcs() {
        return Some(format!("NSYMBOL(DBCS) would make {} double-byte text, not national", name()));
    }
    let (wanted, got) = (planned.plan.layout[id].total(), read.layout[id].total());
    let bytes = |size: Option<u32>| size.map_or("an unknown size".into(), |size| format!("{size} bytes"));
    if wanted != got && item.formulas().is_none() {
        return Some(format!("{} would have {}, not {}", name(), bytes(got), bytes(wanted)));
    }
    if decision.storage.usage != read[id].usage {
        return Some(format!("{} would not have its planned usage", name()));
    }
    None
}

fn new_fault(source: &Program, read: &Program) -> Option<(Span, String)> {
    let count =
        |program: &Program, part: u16| program.problems.iter().filter(|it| it.span.part == part).count();
    if read.problems.len() <= source.problems.len() {
        return None;
    }
    let problem = read.problems.iter().find(|it| count(read, it.span.part) > count(source, it.span.part))?;
    let part = if usize::from(problem.span.part) < source.code.parts.len() { problem.span.part } else { 0 };
    Some((Span { part, start: 0, end: 0 }, format!("it could not be read: {}", problem.message)))
}

/// Conversion changes no literal of a statement, but for its prefix.
fn changed_literal(source: &Program, read: &Program) -> Option<(Span, String)> {
    fn literals(program: &Program) -> impl Iterator<Item = (u32, &str)> {
        let indices = program.units.iter().flat_map(|unit| unit.procedure.indices());
        indices.filter_map(|index| Some((index, program.code.literal(index)?.body)))
    }
    let mut after = literals(read).map(|(_, body)| body);
    let (index, _) = literals(source).find(|(_, body)| after.next() != Some(body))?;
    Some((source.code.span(Tokens::one(index)), "this literal would have another value".into()))
}
