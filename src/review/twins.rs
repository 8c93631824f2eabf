//! Pairs the converted files that a repository tracks with their sources, and checks them.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::change::FilePair;
use super::conversion::Conversion;
use super::estate::{Estate, FileId, Role, member_name};
use super::inspection::Review;
use crate::cobol::{File, Name};
use crate::convert::{Rules, Sentences, Target, banner_target, first_difference, has_banner, is_own_banner};
use crate::diff::Pair;
use crate::rules::{Twin, Verdicts};

/// A few at a time, so that a whole estate's converted text is never in memory.
const BATCH: usize = 256;

/// The verdicts on the new side, and on the old for the files that have findings.
pub fn verdicts(review: &Review, is_fresh: bool, reconverted: &[FilePair]) -> Pair<Verdicts> {
    let touched = touched(review);
    let mut followers = followers(review, reconverted);
    followers.retain(|id| !touched.contains(id));
    let mut verdicts = Pair::<Verdicts>::default();
    for (twins, is_edited) in [(Vec::from_iter(touched), !is_fresh), (followers, false)] {
        let found = check(review.new, &twins, is_edited);
        let faulty =
            found.findings.iter().filter_map(|finding| review.change.before(review.old, &finding.place.path));
        verdicts.old.add(check(review.old, &Vec::from_iter(faulty), is_edited));
        verdicts.new.add(found);
    }
    verdicts
}

/// The tracked converted files that the change itself edits.
fn touched(review: &Review) -> BTreeSet<FileId> {
    let Review { old, new, change, .. } = review;
    let is_twin = |pair: &FilePair| {
        let id = pair.new.filter(|&id| new.entry(id).is_tracked && review.is_named(new.path(id)))?;
        let is_marked =
            || has_banner(&new.file(id)) || pair.old.is_some_and(|before| has_banner(&old.file(before)));
        (new.role(id) == Role::Converted || (new.role(id) == Role::Outside && is_marked())).then_some(id)
    };
    change.files.iter().filter_map(is_twin).collect()
}

/// The tracked converted files of the sources whose converted text may have changed.
fn followers(review: &Review, reconverted: &[FilePair]) -> Vec<FileId> {
    let Review { old, new, .. } = review;
    let sources = reconverted.iter().flat_map(|pair| {
        [pair.old.map(|id| old.relative(old.path(id))), pair.new.map(|id| new.relative(new.path(id)))]
    });
    let sources: BTreeSet<&str> = sources.flatten().collect();
    let names: BTreeSet<Name> = sources.iter().map(|path| member_name(path)).collect();
    let follows = |&id: &FileId| match new.role(id) {
        Role::Converted => sources.contains(below_converted(new, id)),
        _ => names.contains(&member_name(new.path(id))) && has_banner(&new.file(id)),
    };
    let candidates = new.with_role(Role::Converted).chain(new.with_role(Role::Outside));
    candidates.filter(|&id| new.entry(id).is_tracked).filter(follows).collect()
}

fn below_converted(estate: &Estate, id: FileId) -> &str {
    &estate.path(id)[estate.settings.converted.len() + 1..]
}

fn is_of_excluded(estate: &Estate, twin: FileId) -> bool {
    estate.role(twin) == Role::Converted && estate.any_file_at(below_converted(estate, twin)).is_some()
}

/// In the converted folder, the source at the same path; elsewhere, the one whose path is most alike.
fn source_of(estate: &Estate, twin: FileId) -> Option<FileId> {
    if estate.role(twin) == Role::Converted {
        let relative = below_converted(estate, twin);
        return estate.sources_at(relative).max_by_key(|&id| estate.path(id).ends_with(relative));
    }
    let sources = estate.named(member_name(estate.path(twin))).filter(|&id| estate.is_own(id));
    let shared_steps = |&id: &FileId| {
        estate
            .path(id)
            .rsplit('/')
            .zip(estate.path(twin).rsplit('/'))
            .take_while(|(left, right)| left.eq_ignore_ascii_case(right))
            .count()
    };
    sources.filter(|id| shared_steps(id) > 0).max_by_key(shared_steps)
}

fn check(estate: &Estate, twins: &[FileId], is_edited: bool) -> Verdicts {
    let (checker, configured) = (&estate.settings.checker, estate.settings.options.target);
    let mut verdicts = Verdicts::default();
    let mut by_source: BTreeMap<FileId, Vec<FileId>> = BTreeMap::new();
    for &twin in twins {
        match source_of(estate, twin) {
            Some(source) => by_source.entry(source).or_default().push(twin),
            None if super::is_cobol_path(estate.path(twin)) && !is_of_excluded(estate, twin) => {
                verdicts.add(checker.twin(&Twin {
                    converted: estate.file(twin),
                    source: None,
                    documented: None,
                    is_edited,
                }));
            }
            None => {}
        }
    }
    // Most twins are ours byte for byte, or say the same, so further readings are made only for the rest.
    let sources: Vec<FileId> = by_source.keys().copied().collect();
    let unlike = estate.convert(&sources, configured, Rules::Ours, |source, conversion| {
        let twins = by_source[&source].iter().map(|&twin| (twin, estate.file(twin)));
        let unlike = twins.filter(|(_, converted)| !is_conversion(converted, &conversion));
        unlike
            .map(|(twin, converted)| (banner_target(&converted).unwrap_or(configured), source, twin))
            .collect::<Vec<_>>()
    });
    for target in [Target::Utf8, Target::National] {
        let pairs = unlike.iter().flatten().filter(|(own, ..)| *own == target);
        let pairs: Vec<(FileId, FileId)> = pairs.map(|&(_, source, twin)| (source, twin)).collect();
        for batch in pairs.chunks(BATCH) {
            verdicts.add(compare(estate, batch, target, is_edited));
        }
    }
    verdicts
}

fn is_conversion(converted: &File, conversion: &Conversion) -> bool {
    let (text, target) = (conversion.text(), conversion.analysis.plan.target);
    let says_the_same = || {
        let ours = File::new("".into(), conversion.file().source.with_text(text.clone()));
        !converted.is_unreadable
            && first_difference(&Sentences::of(converted), &[&Sentences::of(&ours)]).is_none()
    };
    converted.source.text.lines().eq(text.lines())
        || (banner_target(converted) == Some(target) && says_the_same())
}

/// `pairs` are sources and their twins.
fn compare(estate: &Estate, pairs: &[(FileId, FileId)], target: Target, is_edited: bool) -> Verdicts {
    let sources: Vec<FileId> = pairs.iter().map(|&(source, _)| source).collect();
    let read = |rules| estate.convert(&sources, target, rules, |_, conversion| Reading::of(&conversion));
    let readings = pairs.into_par_iter().zip(read(Rules::Ours)).zip(read(Rules::Documented));
    let verdicts = readings.map(|((&(source, twin), ours), documented)| {
        let converted = estate.file(twin);
        let (ours, documented) = (ours.for_twin(&converted, target), Some(documented.file));
        let source = Some((estate.file(source), ours));
        estate.settings.checker.twin(&Twin { converted, source, documented, is_edited })
    });
    verdicts.collect::<Vec<_>>().into_iter().collect()
}

/// A conversion, read back.
struct Reading {
    file: File,
    is_unreadable: bool,
    /// A member whose absence may have left something unconverted.
    missing: Option<String>,
}

impl Reading {
    fn of(conversion: &Conversion) -> Reading {
        let source = conversion.file();
        Reading {
            file: File::new(source.path.clone(), source.source.with_text(conversion.text())),
            is_unreadable: source.is_unreadable,
            missing: conversion.missing_members().next().map(String::from),
        }
    }

    /// What `converted` should say; an unreadable file, with the cause, where that is not known.
    fn for_twin(self, converted: &File, target: Target) -> File {
        let cause = match self.missing {
            _ if self.is_unreadable => "its source cannot be read".into(),
            // Oracle's utility had the copybooks that we lack, and on z/OS they shape the whole program.
            Some(member) if target == Target::National && !is_own_banner(converted) => {
                format!("its conversion depends on the absent copybook {member}")
            }
            _ => return self.file,
        };
        let mut unknown = File::unreadable(self.file.path, "");
        unknown.fault = Some((0..0, cause));
        unknown
    }
}
