use crate::cobol::ItemId;
use crate::convert::{Directive, Target};
use crate::rules::context::{Context, SourceFile};
use crate::rules::draft::{Draft, Drafts, Label};
use crate::rules::evidence::remedy::{directive_at, picture_span};
use crate::rules::{Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "directive-ignored",
    severity: Severity::Warning,
    summary: "A directive is written where, or how, the conversion does not see it",
    explanation: "A directive counts only in upper case and in columns 1-6. NOCLN must be on the line that holds the \
        word PIC, COCCUR on an entry with OCCURS, and EXPEOF on a group. Otherwise the field is converted \
        as if the directive were not there.",
    checks: &[Check::File(check_file), Check::Program(check)],
};

fn check_file(source: &SourceFile, drafts: &mut Drafts) {
    if source.target == Target::National {
        return;
    }
    let text = &source.file.source;
    let mut labelled = source.file.labelled_lines.iter().peekable();
    for (index, line) in text.lines.iter().enumerate() {
        let is_labelled = labelled.next_if_eq(&&index).is_some();
        let in_comment = || {
            line.is_comment()
                .then(|| lone_directive(text.code(line)))?
                .filter(|found| *found != Directive::Expand)
        };
        let in_tag = || {
            (line.margin < line.end && !line.is_comment())
                .then(|| lone_directive(text.slice(line.margin..line.end)))?
        };
        let in_head = || {
            (is_labelled || line.indicator.is_ascii_alphabetic()).then(|| {
                lone_directive(text.sequence_area(line))
                    .or_else(|| lone_directive(text.slice(line.start..line.code)))
            })?
        };
        let (directive, range, fault) = match (in_head(), in_tag(), in_comment()) {
            (Some(found), ..) if text.sequence_area(line).trim() == found.word() => continue,
            (Some(found), ..) if line.indicator.is_ascii_alphabetic() => {
                (found, line.start..line.code, "reaches into column 7")
            }
            (Some(found), ..) => {
                (found, line.start..line.start + found.word().len() as u32, "is not in upper case")
            }
            (_, Some(found), _) => (found, line.margin..line.end, "stands in the tag area"),
            (.., Some(found)) => (found, line.code..line.margin, "stands in a comment"),
            _ => continue,
        };
        drafts.push(Draft::new(
            Label::new(source.file, range, ""),
            format!(
                "{} {}",
                directive.word(),
                text.code(line).split_whitespace().take(2).collect::<Vec<_>>().join(" ")
            ),
            format!("{} {fault}, so it is ignored", directive.word()),
            format!(
                "put {} in columns 1-6 of line {}",
                directive.word(),
                index + 1 + usize::from(line.is_comment())
            ),
        ));
    }
}

/// The directive, if the area holds one and nothing else.
fn lone_directive(area: &str) -> Option<Directive> {
    // Nearly every line of some shops has a tag, and nearly every tag ends in a digit.
    let word = area.as_bytes().trim_ascii_end();
    word.last().filter(|last| last.is_ascii_alphabetic())?;
    let word = word.trim_ascii_start();
    Directive::ALL.into_iter().find(|directive| word.eq_ignore_ascii_case(directive.word().as_bytes()))
}

fn check(context: &Context, drafts: &mut Drafts) {
    let (program, directives) = (context.program, &context.analysis.input.directives);
    if directives.is_empty || context.target() == Target::National {
        return;
    }
    let is_widened = |id: ItemId| (id..program[id].end()).any(|inner| context.analysis.changes(inner));
    for (id, item) in program.items.iter().enumerate().filter(|(_, item)| item.may_be_labelled) {
        let find = |directive| {
            directives.find(program.code.span(item.tokens), directive).map(|span| (directive, span))
        };
        let shares_line =
            |span| id + 1 < item.end() && program.line(picture_span(program, id + 1)) == program.line(span);
        let misplaced = find(Directive::Line)
            .filter(|&(_, span)| !shares_line(span))
            .or(find(Directive::Occurs).filter(|_| item.occurs.is_none()))
            .or(find(Directive::EndOfGroup).filter(|_| !item.is_group));
        let Some((directive, span)) = misplaced.filter(|_| is_widened(id)) else { continue };
        let (fault, help) = match directive {
            Directive::Line if item.is_group => (
                "keeps only its own line",
                "put NOCBGN here, and NOCEND on the last line of the group".into(),
            ),
            Directive::Line => (
                "is not on the line of the picture",
                format!("put {}", directive_at(context, directive, picture_span(program, id), span.part)),
            ),
            Directive::Occurs => {
                ("is on an entry without OCCURS", "move it to the entry that has the OCCURS".into())
            }
            _ => ("is not on a group", "move it to the line of the group".into()),
        };
        let message = format!("{} {fault}, so {} is widened anyway", directive.word(), program.title(id));
        drafts.push(Draft::new(context.label(span, ""), program.local_name(id), message, help));
    }
}
