//! Git through the `git` program, for the repositories that git2 cannot read.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Output, Stdio};
use std::sync::Mutex;

use anyhow::{Context, Result, bail};
use bstr::ByteSlice;

use super::Filter;
use super::backend::{Backend, FILE_TYPE, LINK, ObjectId, REGULAR, State, Tracked};
use super::paths::{native_path, path_text};
use super::repository::Folders;

/// The ids of the empty blob.
const EMPTY_BLOBS: [&str; 2] = [
    "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391",
    "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
];

#[derive(Default)]
pub struct Program {
    /// Where it runs; the current folder until the work tree is known.
    pub folder: Option<PathBuf>,
    /// A running `git cat-file --batch`.
    batch: Mutex<Option<(Child, BufReader<ChildStdout>)>>,
}

impl Program {
    fn command(&self) -> Command {
        let mut command = Command::new("git");
        command.current_dir(self.folder.as_deref().unwrap_or(".".as_ref())).env("LC_ALL", "C");
        // These are relative to our folder, not to the one in which it runs.
        for name in ["GIT_DIR", "GIT_WORK_TREE"] {
            command
                .envs(std::env::var_os(name).and_then(|path| Some((name, std::path::absolute(path).ok()?))));
        }
        command
    }

    fn output(&self, arguments: &[&str]) -> Result<Output> {
        self.command()
            .args(arguments.iter().map(|argument| native_path(argument)))
            .output()
            .context("cannot run `git`")
    }

    /// The output of a command whose exit code 1 means "no".
    pub fn ask(&self, arguments: &[&str]) -> Result<Option<String>> {
        let output = self.output(arguments)?;
        match output.status.code() {
            Some(0) => Ok(Some(path_text(output.stdout.trim_end_with(|last| last == '\n' || last == '\r')))),
            Some(1) => Ok(None),
            _ => bail!("`git {}` failed: {}", arguments[0], output.stderr.to_str_lossy().trim()),
        }
    }

    pub fn run(&self, arguments: &[&str]) -> Result<String> {
        self.ask(arguments)?.with_context(|| format!("`git {}` failed", arguments[0]))
    }

    /// `None` outside any repository. A repository that Git refuses is an error.
    pub fn discover(&self) -> Result<Option<Folders>> {
        let found =
            match self.run(&["rev-parse", "--absolute-git-dir", "--git-common-dir", "--is-inside-work-tree"])
            {
                Err(error)
                    if error.to_string().contains("not a git repository") || error.is::<io::Error>() =>
                {
                    return Ok(None);
                }
                found => found?,
            };
        let [git, common, in_work_tree] = found.lines().collect::<Vec<_>>()[..] else {
            bail!("`git rev-parse` said: {found}")
        };
        let top =
            (in_work_tree == "true").then(|| self.run(&["rev-parse", "--show-toplevel"])).transpose()?;
        let work_tree = top.map(|top| dunce::canonicalize(native_path(&top))).transpose()?;
        Ok(Some(Folders {
            work_tree,
            git: native_path(git),
            common: std::path::absolute(native_path(common))?,
        }))
    }
}

/// Lines of `FIELD … <tab> PATH`, each ended by NUL.
fn listing(output: &str, wanted: Filter) -> impl Iterator<Item = (Vec<&str>, &str)> {
    let lines = output.split('\0').filter_map(|line| line.split_once('\t'));
    lines.filter(move |(_, path)| wanted(path)).map(|(fields, path)| (fields.split(' ').collect(), path))
}

fn tracked(path: &str, mode: &str, id: &str, state: State) -> Option<Tracked> {
    let kind = u32::from_str_radix(mode, 8).ok()? & FILE_TYPE;
    matches!(kind, REGULAR | LINK).then_some(Tracked {
        path: path.into(),
        id: ObjectId::from_hex(id)?,
        is_link: kind == LINK,
        state,
    })
}

impl Backend for Program {
    fn commit(&self, revision: &str) -> Result<Option<ObjectId>> {
        let id = self.ask(&[
            "rev-parse",
            "--quiet",
            "--verify",
            "--end-of-options",
            &format!("{revision}^{{commit}}"),
        ])?;
        Ok(id.and_then(|id| ObjectId::from_hex(&id)))
    }

    fn merge_base(&self, first: ObjectId, second: ObjectId) -> Result<Option<ObjectId>> {
        Ok(self
            .ask(&["merge-base", &first.to_string(), &second.to_string()])?
            .and_then(|id| ObjectId::from_hex(&id)))
    }

    fn tree(&self, commit: ObjectId, wanted: Filter) -> Result<Vec<Tracked>> {
        let output = self.run(&["ls-tree", "-r", "-z", "--full-tree", &commit.to_string()])?;
        Ok(listing(&output, wanted)
            .filter_map(|(fields, path)| tracked(path, fields[0], fields.get(2)?, State::Stored(None)))
            .collect())
    }

    fn index(&self, wanted: Filter) -> Result<Vec<Tracked>> {
        let output = self.run(&["ls-files", "--stage", "-t", "-z"])?;
        // `git add -N` stores the empty blob, and only a comparison with the work tree tells the two apart.
        let may_intend = EMPTY_BLOBS.iter().any(|id| output.contains(id));
        let intended = if may_intend {
            self.run(&["diff-files", "--diff-filter=A", "--name-only", "-z"])?
        } else {
            String::new()
        };
        let file = |(fields, path): (Vec<&str>, &str)| {
            let [tag, mode, id, stage] = fields[..] else { return None };
            let state = match (tag, stage) {
                (_, "1" | "2" | "3") => State::Conflicted,
                ("S", _) => State::Sparse,
                _ if intended.split('\0').any(|other| other == path) => State::Intended,
                _ => State::Stored(None),
            };
            tracked(path, mode, id, state)
        };
        Ok(listing(&output, wanted).filter_map(file).collect())
    }

    fn blob(&self, id: ObjectId, limit: u64) -> Result<Option<Vec<u8>>> {
        let mut batch = self.batch.lock().expect("reading a blob does not panic");
        let (child, reader) = match &mut *batch {
            Some(running) => running,
            none => {
                let mut child = self
                    .command()
                    .args(["cat-file", "--batch"])
                    .stdin(Stdio::piped())
                    .stdout(Stdio::piped())
                    .spawn()?;
                let reader = BufReader::new(child.stdout.take().context("`git cat-file` has no output")?);
                none.insert((child, reader))
            }
        };
        writeln!(child.stdin.as_ref().context("`git cat-file` has no input")?, "{id}")?;
        let mut header = String::new();
        reader.read_line(&mut header)?;
        let size: u64 = header
            .trim_end()
            .rsplit(' ')
            .next()
            .and_then(|size| size.parse().ok())
            .with_context(|| format!("Git has no object {id}"))?;
        let mut bytes = vec![0; if size <= limit { size as usize } else { 0 }];
        reader.read_exact(&mut bytes)?;
        io::copy(&mut reader.take(size + 1 - bytes.len() as u64), &mut io::sink())?;
        Ok((size <= limit).then_some(bytes))
    }

    fn attribute(&self, path: &str, name: &str) -> Result<Option<String>> {
        let output = self.run(&["check-attr", "-z", name, "--", path])?;
        Ok(output
            .split('\0')
            .nth(2)
            .filter(|value| !["unspecified", "unset", "set"].contains(value))
            .map(String::from))
    }
}
