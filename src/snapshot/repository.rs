//! The repository around the current folder. git2 is asked first; where it fails, `git` has the last word.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::backend::{Backend, ObjectId};
use super::library::Library;
use super::paths::native_path;
use super::program::Program;

const SHALLOW_HELP: &str = "this clone is shallow, so fetch its history: `git fetch --unshallow`, or `fetch-depth: 0` in the checkout step";

pub struct Folders {
    pub work_tree: Option<PathBuf>,
    pub git: PathBuf,
    /// The Git folder that linked work trees share.
    pub common: PathBuf,
}

pub struct Repository {
    folders: Folders,
    library: Option<Library>,
    program: Program,
}

impl Repository {
    pub fn discover() -> Result<Option<Arc<Repository>>> {
        let mut program = Program::default();
        let (library, folders) = match Library::open() {
            Ok((library, folders)) => (Some(library), Some(folders)),
            Err(_) => (None, program.discover()?),
        };
        Ok(folders.map(|folders| {
            program.folder.clone_from(&folders.work_tree);
            Arc::new(Repository { folders, library, program })
        }))
    }

    pub(super) fn ask<T>(&self, question: impl Fn(&dyn Backend) -> Result<T>) -> Result<T> {
        match self.library.as_ref().map(|library| question(library)) {
            Some(Ok(answer)) => Ok(answer),
            _ => question(&self.program),
        }
    }

    /// `None` in a bare repository.
    pub fn work_tree(&self) -> Option<&Path> {
        self.folders.work_tree.as_deref()
    }

    pub fn common_folder(&self) -> &Path {
        &self.folders.common
    }

    /// `None` before the first commit.
    pub fn head(&self) -> Result<Option<ObjectId>> {
        self.ask(|git| git.commit("HEAD"))
    }

    pub fn commit(&self, revision: &str) -> Result<ObjectId> {
        self.ask(|git| git.commit(revision))?
            .with_context(|| self.explain_absence(format!("`{revision}` is not a commit of this repository")))
    }

    pub fn merge_base(&self, base: &str, head: &str) -> Result<ObjectId> {
        let (first, second) = (self.commit(base)?, self.commit(head)?);
        self.ask(|git| git.merge_base(first, second))?
            .with_context(|| self.explain_absence(format!("`{base}` and `{head}` have no merge base")))
    }

    fn explain_absence(&self, fact: String) -> String {
        if self.folders.common.join("shallow").exists() { format!("{fact}; {SHALLOW_HELP}") } else { fact }
    }

    /// The other parents of a merge that is being committed.
    pub fn merge_heads(&self) -> Vec<ObjectId> {
        let recorded = std::fs::read_to_string(self.folders.git.join("MERGE_HEAD")).unwrap_or_default();
        // A clean merge runs its hook before it writes MERGE_HEAD, and names the heads only in the environment.
        let announced = std::env::vars_os()
            .filter_map(|(name, _)| ObjectId::from_hex(name.to_str()?.strip_prefix("GITHEAD_")?));
        recorded.lines().filter_map(ObjectId::from_hex).chain(announced).collect()
    }

    pub fn hooks_folder(&self) -> Result<PathBuf> {
        let folder = native_path(&self.program.run(&["rev-parse", "--git-path", "hooks"])?);
        Ok(self.work_tree().map_or(folder.clone(), |top| top.join(folder)))
    }

    pub fn local_config(&self, key: &str) -> Result<Option<String>> {
        self.program.ask(&["config", "--local", "--get", key])
    }

    pub fn set_config(&self, key: &str, value: Option<&str>) -> Result<()> {
        let answer = match value {
            Some(value) => self.program.ask(&["config", "--local", key, value])?,
            None if self.local_config(key)?.is_none() => return Ok(()),
            None => self.program.ask(&["config", "--local", "--unset-all", key])?,
        };
        if answer.is_none() {
            bail!("cannot change the Git setting {key}");
        }
        Ok(())
    }
}
