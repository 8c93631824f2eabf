use crate::cobol::ProblemKind;
use crate::rules::checker::is_system_member;
use crate::rules::context::{Absence, Context};
use crate::rules::draft::{Draft, Drafts};
use crate::rules::{Cause, Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "missing-copybook",
    severity: Severity::Error,
    summary: "A copybook is not found",
    explanation: "Without the member the program does not compile, and the sizes that depend on it are unknown. \
        Everything else is still checked.\n\n\
        Where programs copy PTC* members and PeopleTools is not in sight, the delivered code is absent, and \
        so an absent member is only listed as not checked. The same holds for a member in `external-copybooks`, \
        and for a map that has a .bms file of its name. To have delivered members read, name their folder in \
        `copy-paths` or with `-I`. SQLCA, SQLDA, DFH*, CMQ* and CEE* may always be absent.\n\n\
        A member that the change deletes or renames is an error even so. If the delivered one is to take its \
        place, put its full name in `external-copybooks`.",
    checks: &[Check::Program(check), Check::Program(check_rivals)],
};

const ABSENT: Cause = Cause {
    one: "absent copybook",
    many: "absent copybooks",
    help: "name the folders that hold them in `copy-paths`, or with -I",
};

const AMBIGUOUS: Cause = Cause {
    one: "ambiguous copybook",
    many: "ambiguous copybooks",
    help: "list the folders in `source` in the order of the build, or put the unused file in `exclude`",
};

fn check(context: &Context, drafts: &mut Drafts) {
    for problem in &context.program.problems {
        let ProblemKind::MissingCopybook(member) = &problem.kind else { continue };
        if is_system_member(member) {
            continue;
        }
        let label = context.label(problem.span, "");
        let help = match context.absence(member) {
            Absence::Delivered => {
                drafts.give_up_on(member, &ABSENT, label, format!("copybook {member} is not in sight"));
                continue;
            }
            Absence::Generated { source } => {
                let message = format!("copybook {member} is generated from {source}, and is not in sight");
                drafts.give_up_on(member, &ABSENT, label, message);
                continue;
            }
            Absence::Removed { path } => format!(
                "this change takes away {path}: bring it back or change the COPY; if a delivered {member} \
                 takes its place, add \"{member}\" to `external-copybooks`"
            ),
            Absence::Unexplained => unexplained_help(context, member),
        };
        drafts.push(Draft::new(label, member, &problem.message, help).folded_by(member));
    }
}

fn unexplained_help(context: &Context, member: &str) -> String {
    let help = "add it, name its folder in `copy-paths` (cblguard.toml) or with -I, or list it in `external-copybooks`";
    match context.members.and_then(|members| members.lookalike(member)) {
        Some(file) => format!("is {} meant? If not, {help}", file.path),
        None => help.into(),
    }
}

fn check_rivals(context: &Context, drafts: &mut Drafts) {
    let Some(members) = context.members else { return };
    for (index, part) in (0..=u16::MAX).zip(&context.program.code.parts) {
        let Some(span) = part.copied_at else { continue };
        let rivals = members.rivals(context.program, index);
        if !rivals.is_empty() {
            let others: Vec<&str> = rivals.iter().map(|file| &*file.path).collect();
            let message = format!("{} is read, but {} could be meant", part.file.path, others.join(" or "));
            drafts.give_up_on(&*part.file.path, &AMBIGUOUS, context.label(span, ""), message);
        }
    }
}
