//! Tells the findings that a change brings from those that its old side had.
//!
//! Each old finding excuses one new finding at most, so none hides another that looks like it.

use std::cell::RefCell;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inspection::Review;
use crate::cobol::File;
use crate::diff::{Pair, kept_lines};
use crate::rules::Finding;

/// Puts one side's findings in order, once each, and numbers those that have the same subject.
pub fn settle(mut findings: Vec<Finding>) -> Vec<Finding> {
    fn position(finding: &Finding) -> (&str, usize, usize, &str) {
        (&finding.place.path, finding.place.line, finding.place.column, finding.rule.name)
    }
    findings.par_sort_by(|left, right| position(left).cmp(&position(right)));
    let mut seen = FxHashSet::default();
    findings.retain(|finding| seen.insert(finding.marks));
    for group in by_kind(&findings) {
        for (ordinal, index) in group.into_iter().enumerate() {
            findings[index].identity.ordinal = ordinal;
        }
    }
    findings
}

/// Takes out at once the kinds of finding in the program at `path` that are the same on both sides.
/// No other program adds to those, and in an aged estate they are nearly all.
pub fn drop_unchanged(path: &str, findings: Pair<&mut Vec<Finding>>) {
    let mut surplus: FxHashMap<(u64, u64), isize> = FxHashMap::default();
    for (side, step) in [(&findings.old, -1), (&findings.new, 1)] {
        side.iter().for_each(|finding| *surplus.entry((finding.kind, finding.words)).or_default() += step);
    }
    let changed: FxHashSet<u64> =
        surplus.into_iter().filter(|&(_, count)| count != 0).map(|((kind, _), _)| kind).collect();
    for side in [findings.old, findings.new] {
        side.retain(|finding| &*finding.place.path != path || changed.contains(&finding.kind));
    }
}

/// The positions of the findings that only their ordinals tell apart.
fn by_kind(findings: &[Finding]) -> Vec<Vec<usize>> {
    let mut groups: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, finding) in findings.iter().enumerate() {
        groups.entry(finding.kind).or_default().push(index);
    }
    groups.into_values().collect()
}

impl Review<'_> {
    /// Those of `found` that are none of the `former` ones; both are settled. They are numbered behind the
    /// ones that stay, so that a new finding never takes an old one's fingerprint.
    pub(super) fn only_new(&self, found: &[Finding], former: &[Finding]) -> Vec<Finding> {
        let mut known: FxHashMap<_, Vec<&Finding>> = FxHashMap::default();
        for finding in former {
            let (rule, path, subject) = finding.identity.kind();
            known.entry((rule, self.change.new_path(path), subject)).or_default().push(finding);
        }
        let lines = Lines { review: self, kept: RefCell::default() };
        let mut ordinals: Vec<Option<usize>> = vec![None; found.len()];
        for group in by_kind(found) {
            let old = known.get(&found[group[0]].identity.kind()).cloned().unwrap_or_default();
            let new = unmatched(group.iter().map(|&index| (index, &found[index])).collect(), old, &lines);
            for (ordinal, &index) in (group.len() - new.len()..).zip(&new) {
                ordinals[index] = Some(ordinal);
            }
        }
        let numbered = |(finding, ordinal): (&Finding, Option<usize>)| {
            let (ordinal, mut finding) = (ordinal?, finding.clone());
            finding.identity.ordinal = ordinal;
            Some(finding)
        };
        found.iter().zip(ordinals).filter_map(numbered).collect()
    }
}

/// Pairs findings of one kind, surest pairs first, and returns the positions of the new ones that are left.
fn unmatched<'a>(mut new: Vec<(usize, &'a Finding)>, mut old: Vec<&'a Finding>, lines: &Lines) -> Vec<usize> {
    // Only where alike findings are left over does it matter which of them is the new one.
    if new.len() > old.len() && !old.is_empty() {
        cancel(&mut new, &mut old, |new| lines.former(new), |old| Some(old.place.line));
    }
    cancel(&mut new, &mut old, |new| new.words, |old| old.words);
    cancel(&mut new, &mut old, |new| &new.message, |old| &old.message);
    new.into_iter().map(|(index, _)| index).collect()
}

/// Takes out, pair by pair, the findings whose keys agree.
fn cancel<'a, K: std::hash::Hash + Eq>(
    new: &mut Vec<(usize, &'a Finding)>,
    old: &mut Vec<&'a Finding>,
    new_key: impl Fn(&'a Finding) -> K,
    old_key: impl Fn(&'a Finding) -> K,
) {
    let mut open: FxHashMap<K, Vec<&Finding>> = FxHashMap::default();
    for finding in old.drain(..) {
        open.entry(old_key(finding)).or_default().push(finding);
    }
    new.retain(|(_, finding)| open.get_mut(&new_key(finding)).and_then(Vec::pop).is_none());
    old.extend(open.into_values().flatten());
}

/// Follows lines from the new side back to the old.
struct Lines<'a> {
    review: &'a Review<'a>,
    kept: RefCell<FxHashMap<String, Vec<Option<usize>>>>,
}

impl Lines<'_> {
    /// The line that a finding's own was, unless the change wrote it.
    fn former(&self, finding: &Finding) -> Option<usize> {
        fn code(file: &File) -> impl Iterator<Item = &str> {
            file.source.lines.iter().map(|line| file.source.code(line).trim())
        }
        let (Review { old, new, change, .. }, path) = (self.review, &finding.place.path);
        let (before, after) = (change.before(old, path)?, new.id(path)?);
        let mut kept = self.kept.borrow_mut();
        let kept = kept.entry(path.to_string()).or_insert_with(|| {
            let (before, after) = (old.file(before), new.file(after));
            kept_lines(code(&before), code(&after))
        });
        Some((*kept.get(finding.place.line - 1)?)? + 1)
    }
}
