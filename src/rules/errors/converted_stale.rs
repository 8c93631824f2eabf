use crate::rules::context::Twin;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::evidence::twins::difference;
use crate::rules::fix::Fix;
use crate::rules::{Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "converted-stale",
    severity: Severity::Error,
    summary: "The repository tracks a converted file that is out of date",
    explanation: "The source changed, or a copybook or includer that decides its conversion did, and the tracked \
        converted file did not follow. A build from the converted folder would compile the old code.\n\n\
        Run `cblguard convert` or `cblguard check --fix`, and commit the result too.",
    checks: &[Check::Twin(check)],
};

fn check(twin: &Twin, drafts: &mut Drafts) {
    if twin.is_edited {
        return;
    }
    let Some(found) = difference(twin, drafts) else { return };
    let draft = match &twin.source {
        Some((source, _)) => {
            let message = format!("this converted file is out of date with {}", source.path);
            let help = "run `cblguard check --fix` and commit this file too; if it was edited by hand, move the edit to the source first";
            Draft::new(found.label, found.subject, message, help)
                .fix(Some(Fix::Convert { source: source.path.to_string() }))
        }
        None => Draft::new(
            found.label,
            found.subject,
            "the source of this converted file is gone",
            "remove it with `git rm`",
        ),
    };
    drafts.push(draft.detail(found.detail));
}
