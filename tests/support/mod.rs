//! Scratch repositories, and the programs that tests run in them.

// Each test crate uses its own share of these helpers.
#![allow(dead_code)]

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_cblguard");

/// A path below the project's root.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Fixed-format text from lines that start at column 8, whatever their common indentation.
/// A line that starts with `COLUMNS|` gives columns 1-7 itself, as in `NOCLN|` or `*|`.
pub fn fixed(text: &str) -> String {
    let lines = || text.lines().filter(|line| !line.trim().is_empty());
    let margin = |line: &str| {
        line.find('|').filter(|&bar| line[..bar].trim().len() <= 7 && !line[..bar].contains(['\'', '"']))
    };
    let indent = lines()
        .filter(|line| margin(line).is_none())
        .map(|line| line.len() - line.trim_start().len())
        .min()
        .unwrap_or(0);
    lines()
        .map(|line| match margin(line) {
            Some(bar) => match line[..bar].trim() {
                indicator @ ("*" | "-" | "/" | "D") => format!("{indicator:>7}{}\n", &line[bar + 1..]),
                area => format!("{area:<7}{}\n", &line[bar + 1..]),
            },
            None => format!("       {}\n", &line[indent..]),
        })
        .collect()
}

/// A whole program around working storage and statements, both written as for [`fixed`].
/// The first line of `data` is line 5.
pub fn program(name: &str, data: &str, procedure: &str) -> String {
    let head =
        format!("IDENTIFICATION DIVISION.\nPROGRAM-ID. {name}.\nDATA DIVISION.\nWORKING-STORAGE SECTION.");
    let statements: String =
        fixed(procedure).lines().map(|line| format!("{}    {}\n", &line[..7], &line[7..])).collect();
    format!("{}{}       PROCEDURE DIVISION.\n{statements}           GOBACK.\n", fixed(&head), fixed(data))
}

/// What a finished process left behind.
#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Runs `command`; a missing program fails the test.
    #[track_caller]
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        Run {
            code: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, code, "{}", self.text());
        self
    }

    #[track_caller]
    pub fn says(self, part: &str) -> Run {
        assert!(self.text().contains(part), "no {part:?} in:\n{}", self.text());
        self
    }

    pub fn text(&self) -> String {
        format!("{}{}", self.stdout, self.stderr)
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}:\n{}", self.text()))
    }
}

/// A temporary folder, cut off from the user's Git configuration.
pub struct Scratch {
    folder: TempDir,
}

impl Scratch {
    pub fn folder() -> Scratch {
        Scratch { folder: tempfile::tempdir().unwrap() }
    }

    pub fn repository() -> Scratch {
        let scratch = Scratch::folder();
        scratch.git(&["init", "-q", "-b", "main"]);
        scratch
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.folder.path().join(path)
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) -> &Scratch {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    /// Replaces the first `from` in a file.
    #[track_caller]
    pub fn edit(&self, path: &str, from: &str, to: &str) -> &Scratch {
        let text = self.read(path);
        assert!(text.contains(from), "no {from:?} in {path}");
        self.write(path, text.replacen(from, to, 1))
    }

    /// Copies the files below `folder` into this one.
    pub fn copy_from(&self, folder: &Path) -> &Scratch {
        for entry in ignore::WalkBuilder::new(folder).standard_filters(false).build() {
            let path = entry.unwrap().into_path();
            if path.is_file() {
                let relative = path.strip_prefix(folder).unwrap().to_str().unwrap();
                self.write(relative, fs::read(&path).unwrap());
            }
        }
        self
    }

    /// A command that runs here, with cblguard and the test tools first on its PATH.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        for (name, _) in std::env::vars_os() {
            if ["GIT_", "PRE_COMMIT"].iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
                command.env_remove(name);
            }
        }
        command
            .current_dir(self.folder.path())
            .env("PATH", search_path())
            .env("NO_COLOR", "1")
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .env("GIT_CONFIG_GLOBAL", self.path("no-such-gitconfig"));
        for role in ["AUTHOR", "COMMITTER"] {
            command
                .env(format!("GIT_{role}_NAME"), "test")
                .env(format!("GIT_{role}_EMAIL"), "test@example.com");
        }
        command
    }

    #[track_caller]
    pub fn run(&self, program: &str, args: &[&str]) -> Run {
        Run::of(self.command(program).args(args))
    }

    #[track_caller]
    pub fn cblguard(&self, args: &[&str]) -> Run {
        self.run(BINARY, args)
    }

    /// Runs a Git command that must succeed.
    #[track_caller]
    pub fn git(&self, args: &[&str]) -> Run {
        self.run("git", args).exits(0)
    }

    /// Commits everything, past any hook.
    #[track_caller]
    pub fn commit(&self) -> &Scratch {
        self.git(&["add", "-A"]);
        self.git(&["commit", "-q", "--no-verify", "--allow-empty", "-m", "change"]);
        self
    }

    #[track_caller]
    pub fn json(&self, args: &[&str]) -> Value {
        self.cblguard(&[args, &["--format", "json"]].concat()).json()
    }

    /// The findings of `check` with these arguments.
    #[track_caller]
    pub fn findings(&self, args: &[&str]) -> Vec<Value> {
        self.json(&[&["check"], args].concat())["findings"].as_array().unwrap().clone()
    }

    /// The rule of each finding of `check` with these arguments.
    #[track_caller]
    pub fn rules(&self, args: &[&str]) -> Vec<String> {
        self.findings(args).iter().map(|finding| finding["rule"].as_str().unwrap().to_owned()).collect()
    }
}

fn search_path() -> OsString {
    let ours = [Path::new(BINARY).parent().unwrap().to_owned(), project("target/test-tools/bin")];
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    std::env::join_paths(ours.into_iter().chain(std::env::split_paths(&inherited))).unwrap()
}
