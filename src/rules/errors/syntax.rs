use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::cobol::{
    DoubtKind, Extent, File, Item, Kind, MAX_RECORD_BYTES, Problem, ProblemKind, Program, Source,
};
use crate::convert::Misreading;
use crate::rules::checker::{Checker, Verdicts};
use crate::rules::context::{Context, SourceFile};
use crate::rules::coverage::Cause;
use crate::rules::draft::{Draft, Drafts, Label};
use crate::rules::{Check, Finding, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "syntax",
    severity: Severity::Error,
    summary: "A file, entry, picture or COPY cannot be read",
    explanation: "What cannot be read cannot be converted or sized. Reading resumes at the next entry, and what \
        depends on the unread part is left unchecked.\n\n\
        The rule also reports a circular COPY, a COPY of a member that cannot be read, free-format source, a \
        clause of another dialect, and a file or record past one of the limits. `convert` reports a file whose \
        converted text would not read as planned, and does not write it.",
    checks: &[Check::File(check_file), Check::Script(check_file), Check::Program(check)],
};

const UNAVAILABLE: Cause = Cause {
    one: "file that cannot be read here",
    many: "files that cannot be read here",
    help: "fetch or unlock the file",
};

const UNREADABLE_FILE: Cause = Cause {
    one: "unreadable file",
    many: "unreadable files",
    help: "`cblguard check FILE` shows the fault; correct it, or leave the file out with `exclude`",
};

const UNREADABLE_CODE: Cause = Cause {
    one: "unreadable entry or COPY",
    many: "unreadable entries or COPY statements",
    help: "correct it; until then, the sizes that depend on it are unknown",
};

const UNDECIDED: Cause = Cause {
    one: "condition that the build decides",
    many: "conditions that the build decides",
    help: "give its constant or option in `defines` (cblguard.toml); until then only the first branch is checked",
};

const UNFOLLOWED_OPTION: Cause = Cause {
    one: "compiler directive that is not followed",
    many: "compiler directives that are not followed",
    help: "compare `cblguard layout` with the compiler's data map",
};

const UNKNOWN_SIZE: Cause = Cause {
    one: "field of unknown size",
    many: "fields of unknown size",
    help: "bring the constant, type or base that it names into sight, or give the constant in `defines`",
};

const FILE_HELP: &str = "cblguard reads fixed-format COBOL; check the file and the `encoding` setting, or leave it out with `exclude`";

/// After so many, the file is not COBOL.
const MAX_PROBLEMS: usize = 200;

fn check_file(source: &SourceFile, drafts: &mut Drafts) {
    let file = source.file;
    if let Some((range, cause)) = file.fault.as_ref().filter(|_| !file.is_unavailable) {
        let label = Label::new(file, range.clone(), "");
        drafts.push(Draft::new(label, cause, cause, FILE_HELP).folded_by(&*file.path));
    }
    give_up_on_file(file, drafts);
}

/// An old error excuses a new one, so what a fault hides is also listed.
fn give_up_on_file(file: &Arc<File>, drafts: &mut Drafts) {
    let Some((range, message)) = &file.fault else { return };
    let cause = match (file.is_unavailable, file.is_unreadable) {
        (true, _) => &UNAVAILABLE,
        (false, true) => &UNREADABLE_FILE,
        (false, false) => &UNREADABLE_CODE,
    };
    drafts.give_up(cause, Label::new(file, range.clone(), ""), message);
}

fn check(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    let problems =
        program.problems.iter().filter(|problem| !matches!(problem.kind, ProblemKind::MissingCopybook(_)));
    for (count, problem) in problems.enumerate() {
        if count == MAX_PROBLEMS {
            let message = format!("faults after the first {MAX_PROBLEMS} are not shown");
            drafts.give_up(&UNREADABLE_FILE, context.label(problem.span, ""), message);
            break;
        }
        let copied = program.code.parts.iter().find(|part| part.copied_at == Some(problem.span));
        match copied.filter(|part| part.file.fault.is_some()) {
            Some(part) => report_member(context, problem, &part.file, drafts),
            None => report_code(context, problem, drafts),
        }
    }
    check_other_builds(context, drafts);
    check_record_sizes(context, drafts);
    list_doubts(context, drafts);
}

/// The entries of the branches that the checked build leaves out must be readable too.
fn check_other_builds(context: &Context, drafts: &mut Drafts) {
    let code = &context.program.code;
    let mut seen = FxHashSet::default();
    for program in context.analysis.possible_builds().skip(1).map(|build| &build.program) {
        for problem in program.problems.iter().take(MAX_PROBLEMS) {
            let is_elsewhere = !code.compiles(code.stretch(problem.span)) && !is_cut(context, problem);
            if is_elsewhere && program.is_fault_in_any_build(problem) && seen.insert(problem.span) {
                drafts.push(fault(context, problem));
            }
        }
    }
}

fn list_doubts(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    for doubt in &program.doubts {
        let cause = match doubt.kind {
            DoubtKind::Condition => &UNDECIDED,
            DoubtKind::Option => &UNFOLLOWED_OPTION,
        };
        drafts.give_up(cause, context.label(doubt.span, ""), &doubt.message);
    }
    // Otherwise what hides a size is listed already.
    if program.problems.is_empty() && program.doubts.is_empty() {
        for id in (0..program.items.len()).filter(|&id| is_unexplained(program, &program[id])) {
            let message = format!("the size of {} cannot be worked out", program.title(id));
            drafts.give_up(&UNKNOWN_SIZE, context.label_name(id, ""), message);
        }
    }
}

fn is_unexplained(program: &Program, item: &Item) -> bool {
    item.is_unknown
        && program.code.kind(item.tokens.start) != Kind::Gap
        && item.like().is_none()
        && !matches!(item.extent(), Extent::AnyLength | Extent::Unbounded)
}

impl Checker {
    /// These are errors even where the rule is switched off, since the files are not written.
    pub fn misconverted(&self, misreadings: &[Misreading]) -> Vec<Finding> {
        let (mut drafts, mut verdicts) = (Drafts::with_room(usize::MAX), Verdicts::default());
        for Misreading { file, span, message } in misreadings {
            drafts.push(Draft::new(
                Label::new(file, span.start..span.end, ""),
                message,
                format!("in the converted text, {message}"),
                "write this more plainly, without a REPLACING or directive that cuts across it; the file is not converted until then",
            ));
        }
        drafts.finish((&RULE, Severity::Error), &mut verdicts);
        verdicts.findings
    }
}

/// The finding stands at the COPY, which is new even where the member is old.
fn report_member(context: &Context, problem: &Problem, member: &Arc<File>, drafts: &mut Drafts) {
    if !member.is_unavailable {
        let subject = format!("COPY {}", member.path);
        let draft = Draft::new(context.label(problem.span, ""), subject, &problem.message, FILE_HELP);
        drafts.push(draft.folded_by(&*member.path));
    }
    give_up_on_file(member, drafts);
}

fn report_code(context: &Context, problem: &Problem, drafts: &mut Drafts) {
    let span = problem.span;
    drafts.give_up(&UNREADABLE_CODE, context.label(span, ""), &problem.message);
    if !is_cut(context, problem) {
        drafts.push(fault(context, problem));
    }
}

/// Whether `column-72` explains it.
fn is_cut(context: &Context, Problem { span, .. }: &Problem) -> bool {
    let mut damages = context.cuts().iter().map(|cut| cut.damage);
    damages.any(|damage| damage.part == span.part && (damage.start..damage.end).contains(&span.start))
}

fn fault(context: &Context, problem: &Problem) -> Draft {
    let span = problem.span;
    let source = &context.program.code.file(span.part).source;
    let line = source.lines[source.line_at(span.start)];
    let words: Vec<&str> =
        source.code(&line).split(Source::is_blank).filter(|word| !word.is_empty()).collect();
    let help = if source.slice(line.start..line.end).contains('\t') {
        "correct the line; it has tabs, so also check the `tab-width` setting"
    } else {
        "correct the line; until then, the sizes that depend on it are unknown"
    };
    Draft::new(context.label(span, ""), words.join(" "), &problem.message, help)
}

fn check_record_sizes(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    let (id, when) = match (program.layout.oversized, context.analysis.plan.layout.oversized) {
        (Some(id), _) => (id, ""),
        (None, Some(id)) => (id, " after conversion"),
        (None, None) => return,
    };
    let message =
        format!("{} takes its record past the limit of {MAX_RECORD_BYTES} bytes{when}", program.title(id));
    drafts.give_up(&UNREADABLE_CODE, context.label_name(id, ""), &message);
    let help = "no compiler allows a larger record: check its picture and OCCURS";
    drafts.push(Draft::new(context.label_name(id, ""), program.local_name(id), message, help));
}
