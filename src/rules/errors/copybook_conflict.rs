use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::cobol::{File, Line, Span, Stretch};
use crate::convert::{Analysis, Edit, Target, rewrite_line};
use crate::rules::context::Across;
use crate::rules::draft::{Draft, Drafts, Label};
use crate::rules::summary::Summary;
use crate::rules::{Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "copybook-conflict",
    severity: Severity::Error,
    summary: "Two programs need different conversions of one copybook",
    explanation: "A copybook has one converted text, and its first includer in path order decides it. Another \
        program may need a different one: it copies the member under a NOCBGN, into a buffer with other \
        codes, or under a group with a date's name. That program then gets sizes it does not expect.\n\n\
        Settle it with directives in the copybook itself, or give one of the programs its own copy.",
    checks: &[Check::Across(check)],
};

/// A program, and which of its parts is meant.
#[derive(Clone, Copy)]
struct Includer<'a> {
    summary: &'a Summary,
    part: u16,
}

fn check(across: &Across, drafts: &mut Drafts) {
    // For each stretch of each copybook, the first includer that needs each text.
    let mut texts: BTreeMap<(&str, usize), Vec<(u64, Includer)>> = BTreeMap::new();
    for &summary in across.programs.iter().filter(|program| program.is_program) {
        for (part, copybook) in (1..=u16::MAX).zip(&summary.copybooks).filter(|(_, it)| it.is_certain) {
            for (stretch, digest) in copybook.needs() {
                let known = texts.entry((&copybook.path, stretch)).or_default();
                if known.iter().all(|(other, _)| *other != digest) {
                    known.push((digest, Includer { summary, part }));
                }
            }
        }
    }
    for (&(_, index), known) in texts.iter().filter(|(_, known)| known.len() > 1) {
        let mut sides = known.iter().filter_map(|(_, Includer { summary, part })| {
            Some(Side {
                analysis: across.project.analysis(&summary.path)?,
                stretch: Stretch { part: *part, index },
            })
        });
        let Some(first) = sides.next() else { continue };
        for second in sides {
            let mut places: BTreeMap<usize, u32> = BTreeMap::new();
            for offset in first.edits_lacking_in(&second).chain(second.edits_lacking_in(&first)) {
                let place = places.entry(first.copybook().source.line_at(offset)).or_insert(offset);
                *place = offset.min(*place);
            }
            drafts.extend(places.into_values().map(|offset| describe(&first, &second, offset)));
        }
    }
}

/// One program's view of a stretch of the copybook.
struct Side {
    analysis: Analysis,
    stretch: Stretch,
}

impl Side {
    fn copybook(&self) -> &Arc<File> {
        self.analysis.program.code.file(self.stretch.part)
    }

    fn path(&self) -> &str {
        &self.analysis.program.root().path
    }

    fn edits_at(&self, offsets: RangeInclusive<u32>) -> &[Edit] {
        let edits = self.analysis.edits_in(self.stretch);
        let rest = &edits[edits.partition_point(|edit| edit.span.end < *offsets.start())..];
        &rest[..rest.partition_point(|edit| edit.span.start <= *offsets.end())]
    }

    /// Where each starts.
    fn edits_lacking_in(&self, other: &Side) -> impl Iterator<Item = u32> {
        let is_shared = |edit: &Edit| {
            let theirs = other.edits_at(edit.span.start..=edit.span.start);
            theirs.iter().any(|theirs| (theirs.span.start, &theirs.text) == (edit.span.start, &edit.text))
        };
        let own = self.analysis.edits_in(self.stretch).iter();
        own.filter(move |edit| !is_shared(edit)).map(|edit| edit.span.start)
    }

    /// The code of a line as this program needs it.
    fn text_of(&self, index: usize) -> String {
        let (file, line) = (self.copybook(), &self.copybook().source.lines[index]);
        let source = file.source.with_text(rewrite_line(file, index, self.edits_at(line.start..=line.end)));
        let code = |line: &Line| format!("{}{}", if line.is_comment() { "*" } else { "" }, source.code(line));
        let text: Vec<String> = source.lines.iter().map(code).collect();
        text.join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn copy_label(&self, note: &str) -> Option<Label> {
        let program = &self.analysis.program;
        let span = program.code.copy_chain(self.stretch.part).last()?;
        Some(Label::new(program.root(), span.start..span.end, note))
    }
}

fn describe(first: &Side, second: &Side, offset: u32) -> Draft {
    let [(name, decided), (_, needed)] =
        [first, second].map(|side| need(&side.analysis, side.stretch.part, offset));
    let (copybook, other) =
        (first.copybook(), if first.path() == second.path() { "another COPY in it" } else { second.path() });
    let index = copybook.source.line_at(offset);
    let remedy = match first.analysis.plan.target {
        Target::Utf8 => "settle it with a directive in the copybook, or ",
        Target::National => "",
    };
    let message = if decided == needed {
        format!("{} and {other} need different texts for {name}", first.path())
    } else {
        format!("{} needs {name} as {decided}, but {other} needs it as {needed}", first.path())
    };
    let draft = Draft::new(
        Label::line(copybook, index, ""),
        name,
        message,
        format!("a copybook has one converted text: {remedy}give one of them its own copy"),
    );
    let width = first.path().chars().count().max(other.chars().count());
    let texts = [(first.path(), first), (other, second)]
        .map(|(who, side)| format!("{who:width$}  {}", side.text_of(index)));
    let copies = [second.copy_label(&needed), first.copy_label(&format!("{decided}; this one decides"))];
    let draft = draft.detail(texts.into()).folded_by([&copybook.path, second.path()].join("\0"));
    copies.into_iter().flatten().fold(draft, Draft::also)
}

/// The name of the item at `offset`, and what the program makes of it.
fn need(analysis: &Analysis, part: u16, offset: u32) -> (String, String) {
    let program = &analysis.program;
    let holds = |span: Span| span.part == part && (span.start..span.end).contains(&offset);
    let Some(id) = (0..program.items.len()).find(|&id| holds(program.code.span(program[id].tokens))) else {
        let is_edited = analysis.edits(part).iter().any(|edit| edit.span.start == offset);
        return ("this statement".into(), if is_edited { "converted code" } else { "it is written" }.into());
    };
    if program.code[program[id].clauses.picture].iter().any(|token| token.is_replaced()) {
        return (program.local_name(id), "it is written, for its REPLACING to match".into());
    }
    if program[id].is_group {
        return (
            program.local_name(id),
            if analysis.changes(id) { "a national group" } else { "a plain group" }.into(),
        );
    }
    let size = analysis.plan.layout[id].total().map_or(String::new(), |size| format!("{size} bytes, "));
    (
        program.local_name(id),
        format!(
            "{} ({size}{})",
            analysis.converted_picture(id).unwrap_or("it is written".into()),
            analysis.plan.explain(program, id)
        ),
    )
}
