//! Works out repairs in memory, and proves each before anything is written.

mod directives;
mod proof;
mod protection;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use self::protection::protected_files;
use super::conversion::Conversion;
use super::inspection::Wants;
use super::sides::{Progress, Sides};
use crate::cobol::File;
use crate::convert::{Rules, banner_target};
use crate::rules::{Edits, Finding, Fix};

/// A line pulled back can uncover another cut, and then a buffer's fault.
const MAX_ROUNDS: usize = 5;

pub struct Request<'a> {
    /// The files that must not be written, each with the reason.
    pub protected: BTreeMap<String, &'static str>,
    pub adds_directives: bool,
    /// The rules whose findings are to be repaired; all if empty.
    pub only_rules: &'a [String],
    pub progress: Progress<'a>,
}

impl Request<'_> {
    fn selects(&self, finding: &Finding) -> bool {
        self.only_rules.is_empty() || self.only_rules.iter().any(|name| name == finding.rule.name)
    }
}

#[derive(Clone)]
pub struct Repaired {
    pub before: Arc<File>,
    pub text: String,
    pub bytes: Vec<u8>,
}

/// The new side after some repairs, and what is still wrong with it.
pub struct Repairs {
    pub sides: Sides,
    pub files: BTreeMap<String, Repaired>,
    /// Each file or line that is left as it is, and why.
    pub refused: BTreeSet<(String, String)>,
    findings: Vec<Finding>,
}

impl Repairs {
    /// All the repairs that have one right answer, and that hold when the result is read back.
    pub fn find(sides: Sides, request: &Request) -> Repairs {
        let mut repairs = Repairs::of(sides, BTreeMap::new(), request);
        let mut hopeless = Vec::new();
        for _ in 0..MAX_ROUNDS {
            let mut due = repairs.repairable(&repairs.findings, request);
            due.retain(|finding| request.selects(finding) && !hopeless.contains(&finding.identity));
            if due.is_empty() {
                break;
            }
            let (proved, failed) = repairs.sift(due, request);
            for (finding, cause) in failed {
                repairs.refused.insert((format!("{}:{}", finding.place.path, finding.place.line), cause));
                hopeless.push(finding.identity.clone());
            }
            if let Some(next) = proved {
                repairs = Repairs { refused: repairs.refused, ..next };
            }
        }
        if request.adds_directives {
            repairs = repairs.add_directives(request);
        }
        repairs.note_protected(request);
        repairs.reconvert(request)
    }

    fn of(sides: Sides, files: BTreeMap<String, Repaired>, request: &Request) -> Repairs {
        let findings = sides.inspect(Wants { findings: true, ..Wants::default() }, request.progress).findings;
        Repairs { sides, files, refused: BTreeSet::new(), findings }
    }

    /// The findings whose repair is safe and may be written. Cuts go first and alone: until they are
    /// mended, any other finding may rest on a misread entry.
    fn repairable(&self, findings: &[Finding], request: &Request) -> Vec<Finding> {
        let estate = &self.sides.new;
        let is_open = |path: &&str| {
            !request.protected.contains_key(*path) && estate.id(path).is_some_and(|id| estate.is_own(id))
        };
        let is_safe = |finding: &&Finding| matches!(finding.fix, Some(Fix::PullBack { .. } | Fix::Setup(_)));
        let is_writable =
            |finding: &&Finding| finding.edits().is_some_and(|edits| edits.paths().iter().all(is_open));
        findings.iter().filter(is_safe).filter(is_writable).cloned().collect()
    }

    /// The state after as many of the repairs as hold, and the others with the reason why they do not.
    fn sift(&self, mut due: Vec<Finding>, request: &Request) -> (Option<Repairs>, Vec<(Finding, String)>) {
        if due.iter().any(is_cut) {
            due.retain(is_cut);
        }
        let mut failed = Vec::new();
        for (index, cause) in proof::harmful(&self.sides.new, &due).into_iter().rev() {
            failed.push((due.remove(index), cause));
        }
        let (mut held, mut state) = (Vec::new(), None);
        let failures = by_halves(&due, |batch| {
            state = Some(self.attempt(&[&held[..], batch].concat(), request, MAX_ROUNDS)?);
            held.extend_from_slice(batch);
            Ok(())
        });
        failed.extend(failures.into_iter().map(|(finding, cause)| (finding.clone(), cause)));
        (state, failed)
    }

    /// Makes the repairs of `due`, and those of the errors that they uncover.
    fn attempt(&self, due: &[Finding], request: &Request, rounds: usize) -> Result<Repairs, String> {
        let mut edits = Edits::default();
        // A repair that clashes with another waits for the next round.
        let made: Vec<&Finding> =
            due.iter().filter(|finding| finding.edits().is_some_and(|own| edits.merge(own))).collect();
        let mut next = self.edited(&edits, request);

        proof::removes(&self.findings, &next.findings, &made)?;
        for round in 0.. {
            let uncovered = proof::new_errors(&self.findings, &next.findings);
            let Some(first) = uncovered.first() else { break };
            let mut mendable = next.repairable(&uncovered, request);
            if mendable.is_empty() || round >= rounds || !made.iter().copied().all(is_cut) {
                return Err(format!(
                    "the repair would bring an error: {} [{}]",
                    first.message, first.rule.name
                ));
            }
            if mendable.iter().any(is_cut) {
                mendable.retain(is_cut);
            }
            if let Some((_, cause)) = proof::harmful(&next.sides.new, &mendable).pop_first() {
                return Err(cause);
            }
            next = next.attempt(&mendable, request, rounds - 1)?;
        }
        Ok(next)
    }

    fn edited(&self, edits: &Edits, request: &Request) -> Repairs {
        let estate = &self.sides.new;
        let files = edits.paths().into_iter().filter_map(|path| estate.id(path)).map(|id| {
            let before = estate.file(id);
            let text = edits.apply(&before);
            Repaired { bytes: before.source.encode(&text), before, text }
        });
        self.with(files.collect(), request)
    }

    fn with(&self, repaired: Vec<Repaired>, request: &Request) -> Repairs {
        let sides = self.sides.with_files(repaired.iter().map(|file| (&*file.before.path, &file.bytes[..])));
        let mut files = self.files.clone();
        for file in repaired {
            let before = files.remove(&*file.before.path).map_or(file.before, |earlier| earlier.before);
            files.insert(before.path.to_string(), Repaired { before, ..file });
        }
        Repairs { refused: self.refused.clone(), ..Repairs::of(sides, files, request) }
    }

    fn note_protected(&mut self, request: &Request) {
        for finding in self.findings.iter().filter(|finding| request.selects(finding)) {
            let paths = match &finding.fix {
                Some(Fix::Convert { .. }) => vec![&*finding.place.path],
                Some(Fix::Directives(_)) | None => continue,
                Some(_) => finding.edits().map(Edits::paths).unwrap_or_default(),
            };
            let refusals = paths.into_iter().filter_map(|path| request.protected.get_key_value(path));
            self.refused.extend(refusals.map(|(path, cause)| (path.clone(), cause.to_string())));
        }
    }

    /// Converted files come last, once their sources need no more repair.
    fn reconvert(mut self, request: &Request) -> Repairs {
        let is_due = |finding: &&Finding| {
            request.selects(finding)
                || matches!(&finding.fix, Some(Fix::Convert { source }) if self.files.contains_key(source))
        };
        let is_open = |finding: &&Finding| !request.protected.contains_key(&*finding.place.path);
        let (mut files, mut refused) = (Vec::new(), Vec::new());
        for finding in self.findings.iter().filter(is_due).filter(is_open) {
            match self.converted_again(finding) {
                Some(Ok(file)) => files.push(file),
                Some(Err(cause)) => refused.push((finding.place.path.to_string(), cause)),
                None => {}
            }
        }
        self.refused.extend(refused);
        while !files.is_empty() {
            let next = self.with(files.clone(), request);
            let is_faulty =
                |file: &mut Repaired| next.findings.iter().any(|left| left.place.path == file.before.path);
            let faulty: Vec<Repaired> = files.extract_if(.., is_faulty).collect();
            if faulty.is_empty() {
                return next;
            }
            let cause = "converted again, it would still not match its source";
            self.refused.extend(faulty.into_iter().map(|file| (file.before.path.to_string(), cause.into())));
        }
        self
    }

    fn converted_again(&self, finding: &Finding) -> Option<Result<Repaired, String>> {
        let Some(Fix::Convert { source }) = &finding.fix else { return None };
        let estate = &self.sides.new;
        let before = estate.file(estate.id(&finding.place.path)?);
        let target = banner_target(&before)
            .or(estate.is_hand_kept(source).then_some(estate.settings.options.target))?;
        let convert = |_, conversion: Conversion| {
            proof::converts_whole(estate, &conversion)?;
            Ok(Repaired { before: before.clone(), text: conversion.text(), bytes: conversion.bytes() })
        };
        estate.convert(&[estate.id(source)?], target, Rules::Ours, convert).pop()
    }
}

/// Nearly always all the repairs hold together. Otherwise halving finds the few that do not, each with its cause.
fn by_halves(
    due: &[Finding],
    mut attempt: impl FnMut(&[Finding]) -> Result<(), String>,
) -> Vec<(&Finding, String)> {
    let (mut pending, mut failed) = (vec![due], Vec::new());
    while let Some(batch) = pending.pop().filter(|batch| !batch.is_empty()) {
        match (attempt(batch), batch) {
            (Ok(()), _) => {}
            (Err(cause), [only]) => failed.push((only, cause)),
            (Err(_), _) => {
                let (first, second) = batch.split_at(batch.len() / 2);
                pending.extend([second, first]);
            }
        }
    }
    failed
}

fn is_cut(finding: &Finding) -> bool {
    matches!(finding.fix, Some(Fix::PullBack { .. }))
}
