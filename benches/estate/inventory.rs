//! A rough count of a repository's COBOL, enough to choose files for the cases without asking cblguard.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::{fmt, fs};

use anyhow::{Result, ensure};
use bstr::ByteSlice;

use crate::repository::Repository;

const EXTENSIONS: [&str; 5] = ["CBL", "COB", "CPY", "COPY", "DCL"];

pub struct Member {
    /// Relative to the repository, with `/`.
    pub path: String,
    pub file: PathBuf,
    pub name: String,
    pub lines: usize,
    pub copies: BTreeSet<String>,
}

#[derive(Default)]
pub struct Inventory {
    pub programs: Vec<Member>,
    pub copybooks: Vec<Member>,
}

impl Inventory {
    pub fn of(repository: &Repository) -> Result<Inventory> {
        let mut inventory = Inventory::default();
        for path in repository.git(&["ls-files", "-z"])?.split('\0') {
            let file_name = path.rsplit('/').next().unwrap_or(path).to_uppercase();
            let Some((name, extension)) = file_name.rsplit_once('.') else { continue };
            let file = repository.root.join(path);
            if !EXTENSIONS.contains(&extension) || !file.is_file() {
                continue;
            }
            let text = fs::read(&file)?.to_ascii_uppercase();
            let (path, name, lines) = (path.to_owned(), name.to_owned(), text.lines().count());
            let is_program = text.lines().any(|line| code(line).contains_str("PROGRAM-ID"));
            let members = if is_program { &mut inventory.programs } else { &mut inventory.copybooks };
            members.push(Member {
                path,
                file,
                name,
                lines,
                copies: text.lines().filter_map(copied).collect(),
            });
        }
        ensure!(!inventory.programs.is_empty(), "the repository has no COBOL program");
        Ok(inventory)
    }

    /// How many programs copy `copybook` directly.
    pub fn includers(&self, copybook: &Member) -> usize {
        self.programs.iter().filter(|program| program.copies.contains(&copybook.name)).count()
    }
}

impl fmt::Display for Inventory {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let lines: usize = self.programs.iter().chain(&self.copybooks).map(|member| member.lines).sum();
        write!(out, "{} programs, {} copybooks, {lines} lines", self.programs.len(), self.copybooks.len())
    }
}

/// Columns 8-72, or nothing for a comment.
pub fn code(line: &[u8]) -> &[u8] {
    match line.get(6) {
        None | Some(b'*' | b'/') => &[],
        _ => &line[7..line.len().min(72)],
    }
}

fn copied(line: &[u8]) -> Option<String> {
    let member = code(line).fields().skip_while(|word| *word != b"COPY").nth(1)?;
    Some(member.to_str_lossy().split(['.', '\'', '"']).find(|part| !part.is_empty())?.to_owned())
}
