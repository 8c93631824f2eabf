use crate::cobol::{Cut, Source, Span};
use crate::convert::pull_back;
use crate::rules::context::Context;
use crate::rules::coverage::Cause;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::fix::{Edits, Fix};
use crate::rules::{Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "column-72",
    severity: Severity::Error,
    summary: "Code runs past column 72",
    explanation: "The compiler ignores columns 73 and up, so a word, picture, period or closing quote is cut. The \
        line then fails to compile or, worse, means something else: `COMP-3` becomes `COMP`.\n\n\
        Comments, sequence numbers and change tags never count. Text past column 72 is code if it lay inside \
        the margin before the change, if the line fails to read without it, or if it goes on with the \
        program's own words. Where it could be either, the line is listed as not checked.\n\n\
        `cblguard check --fix` pulls the code back, unless it cannot be told where the code ends and a tag \
        starts.",
    checks: &[Check::Program(check)],
};

const CODE_OR_TAG: Cause = Cause {
    one: "line that may run past column 72",
    many: "lines that may run past column 72",
    help: "if the text past the margin is code, move it back inside; a tag can stay",
};

fn check(context: &Context, drafts: &mut Drafts) {
    let overflow = context.overflow();
    drafts.extend(overflow.cuts.iter().map(|cut| draft(context, cut)));
    for &span in &overflow.doubts {
        let message = format!("`{:.60}` past the margin may be code or a tag", text(context, span));
        drafts.give_up(&CODE_OR_TAG, context.label(span, ""), message);
    }
}

fn text<'a>(context: &Context<'a>, span: Span) -> &'a str {
    context.program.code.file(span.part).source.slice(span.start..span.end).trim()
}

fn draft(context: &Context, cut: &Cut) -> Draft {
    let file = context.program.code.file(cut.span.part);
    let (source, index) = (&file.source, file.source.line_at(cut.span.start));
    let line = &source.lines[index];
    let (whole, margin) = (source.slice(line.start..cut.span.end), source.code_end(line));
    let message = format!(
        "code runs to column {}{}, so `{}` is cut off at column {margin}{}",
        source.column_at(cut.span.end) - 1,
        if cut.is_end_known { "" } else { " or further" },
        text(context, cut.span),
        why_it_looks_short(source, whole, margin)
    );
    let (help, fix) = if cut.is_end_known {
        let mut edits = Edits::default();
        edits.replace(file, index, &pull_back(file, cut));
        let fix = Fix::PullBack { edits, code_end: cut.span.end };
        ("take out spare blanks or break the line (`cblguard check --fix` does this)", Some(fix))
    } else {
        (
            "take out spare blanks or break the line (`--fix` cannot tell where the code ends and a tag starts)",
            None,
        )
    };
    let subject = source.slice(line.code..cut.span.end).split_whitespace().collect::<Vec<_>>().join(" ");
    let draft =
        Draft::new(context.label(cut.span, "the compiler ignores this"), subject, message, help).fix(fix);
    // A wrong tab width cuts every line of a file alike.
    if whole.contains('\t') { draft.folded_by(&*file.path) } else { draft }
}

/// Why an editor may show the line as short enough.
fn why_it_looks_short(source: &Source, line: &str, margin: usize) -> String {
    if line.contains('\t') {
        format!(
            " (counting a tab up to a multiple of {}; see the `tab-width` setting)",
            source.advance(0, "\t")
        )
    } else if line.chars().count() <= margin {
        format!(
            " (the compiler counts bytes of {}, not characters; see the `encoding` setting)",
            source.column_encoding()
        )
    } else {
        String::new()
    }
}
