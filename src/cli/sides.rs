//! The old and the new side that a command line selects.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};

use super::arguments::{Common, Selection};
use super::config::Config;
use super::place::{Place, relative_to};
use super::terminal::{Terminal, progress};
use crate::review::{Change, Estate, Outcome, Review, Wants, is_of_interest, is_within};
use crate::rules::fold;
use crate::snapshot::{Repository, Snapshot};

/// The snapshots of a selection, before configuration gives their files roles.
#[derive(Clone, Default)]
pub struct Snapshots {
    pub old: Snapshot,
    pub new: Snapshot,
    /// The other parents of a merge.
    pub merged: Vec<Snapshot>,
    /// The files and folders to look at; all if empty.
    pub within: Vec<String>,
    /// `within` counts as source wherever it is.
    pub is_source: bool,
    /// The new side is someone's proposal, and its settings are not to be trusted blindly.
    pub is_proposal: bool,
}

impl Snapshots {
    pub fn select(selection: &Selection, paths: &[PathBuf]) -> Result<Snapshots> {
        let repository = Repository::discover()?;
        if selection.all {
            let Place { snapshot, named } = Place::of(paths, repository.as_ref())?;
            return Ok(Snapshots { new: snapshot, within: named, is_source: true, ..Snapshots::default() });
        }
        let repository =
            &repository.context("this is not a Git repository; use --all, or name files or folders")?;
        let commit = |id| Snapshot::commit(repository, id, is_of_interest);
        let (old, new, merged) = if let Some(base) = &selection.base {
            let head = selection.head.as_deref().unwrap_or("HEAD");
            (commit(repository.merge_base(base, head)?)?, commit(repository.commit(head)?)?, Vec::new())
        } else {
            let new = || {
                if selection.staged {
                    Snapshot::index(repository, is_of_interest)
                } else {
                    Snapshot::work_tree(repository, is_of_interest)
                }
            };
            let (old, new) = rayon::join(|| repository.head()?.map(commit).transpose(), new);
            (
                old?.unwrap_or_default(),
                new?,
                repository.merge_heads().into_iter().map(commit).collect::<Result<_>>()?,
            )
        };
        let name = |path: &PathBuf| {
            let is_known = |inner: &String| {
                path.exists()
                    || [&old, &new]
                        .iter()
                        .flat_map(|side| side.entries())
                        .any(|entry| is_within(inner, &entry.path))
            };
            relative_to(new.root(), path)
                .filter(is_known)
                .with_context(|| format!("{} is not in this repository", path.display()))
        };
        let within = paths.iter().map(name).collect::<Result<_>>()?;
        Ok(Snapshots { old, new, merged, within, is_source: false, is_proposal: selection.base.is_some() })
    }

    /// Whether Git's ids alone show that no file of interest differs.
    pub fn are_same(&self) -> bool {
        let (old, new) = (self.old.entries(), self.new.entries());
        old.len() == new.len()
            && old
                .iter()
                .zip(new)
                .all(|(old, new)| old.id.is_some() && (old.id, &old.path) == (new.id, &new.path))
    }

    pub fn open(self, common: &Common, terminal: &Terminal) -> Result<Sides> {
        let config = self.config(common, terminal)?;
        self.open_with(config, common, None)
    }

    pub fn config(&self, common: &Common, terminal: &Terminal) -> Result<Config> {
        let mut config = Config::load(&self.new, common)?;
        if self.is_proposal && !config.copy_paths.is_empty() {
            let trusted = Config::load(&self.old, common).unwrap_or_default().copy_paths;
            for path in config.drop_untrusted_copy_paths(&self.new, &trusted) {
                terminal.note(&format!("the copy path `{path}` is new and not in the repository, so it is not read; pass it with -I"));
            }
        }
        Ok(config)
    }

    pub fn open_with(self, config: Config, common: &Common, output: Option<&Path>) -> Result<Sides> {
        let named = if self.is_source { &self.within[..] } else { &[] };
        let former = Config::load(&self.old, common)
            .ok()
            .filter(|former| !self.old.entries().is_empty() && !former.reads_like(&config));
        let former =
            former.map(|former| former.judging_like(&config).settle(&self.old, common, output).map(Arc::new));
        let settings = Arc::new(config.settle(&self.new, common, output)?);
        let new = Estate::new(self.new, settings, named);
        let reconfigured = former.map(|settings| {
            let old = Estate::new(self.old.clone(), settings.unwrap_or_else(|_| new.settings.clone()), named);
            let change = Change::of_everything(&old, &new);
            (old, change)
        });
        let side = |snapshot| {
            let old = new.beside(snapshot, named);
            let change = Change::between(&old, &new);
            (old, change)
        };
        let ((old, change), merged) = (side(self.old), self.merged.into_iter().map(side).collect());
        Ok(Sides { old, new, change, reconfigured, merged, within: self.within })
    }
}

pub struct Sides {
    pub old: Estate,
    pub new: Estate,
    pub change: Change,
    /// If the change edits how files are read: the old side under its own settings, and every file as changed.
    reconfigured: Option<(Estate, Change)>,
    merged: Vec<(Estate, Change)>,
    within: Vec<String>,
}

impl Sides {
    /// Findings are not folded yet, so that each can still be fixed.
    pub fn inspect(&self, wants: Wants) -> Outcome {
        let progress = progress();
        let review = |old, change, wants| {
            Review { old, new: &self.new, change, within: &self.within, progress: &progress }.run(wants)
        };
        let mut outcome = review(&self.old, &self.change, wants);
        if let Some((old, change)) = self.reconfigured.as_ref().filter(|_| wants.findings) {
            let whole = review(old, change, Wants { changes: false, ..wants });
            outcome.findings = whole.findings;
            // Converting this change means converting everything.
            if wants.old_findings {
                (outcome.programs, outcome.copybooks) = (whole.programs, whole.copybooks);
            }
        }
        // What either parent of a merge has is not new.
        for (parent, change) in &self.merged {
            if !outcome.findings.is_empty() && !wants.old_findings {
                let unknown_to_parent =
                    review(parent, change, Wants { findings: true, ..Wants::default() }).findings;
                outcome.findings.retain(|finding| {
                    unknown_to_parent.iter().any(|other| other.fingerprint() == finding.fingerprint())
                });
            }
        }
        outcome
    }

    pub fn review(&self, wants: Wants) -> Outcome {
        let outcome = self.inspect(wants);
        Outcome { findings: fold(outcome.findings), ..outcome }
    }
}
