//! Remedies as data: `--fix` and the reports all derive from the same edits.

use std::sync::Arc;

use crate::cobol::File;

/// Ends the help of a finding that plain `--fix` repairs.
pub const FIX_HINT: &str = " (`cblguard check --fix` does this)";

#[derive(Clone, Debug, PartialEq)]
pub enum Fix {
    /// Brings a line's code, which runs up to the offset `code_end` of its file, back inside column 72.
    PullBack { edits: Edits, code_end: u32 },
    /// Makes a SETUP fit its DATA.
    Setup(Arc<Edits>),
    /// Keeps fields from widening. That costs room for text, so it is applied only on request.
    Directives(Arc<Edits>),
    /// Converts this source again.
    Convert { source: String },
}

impl Fix {
    pub fn edits(&self) -> Option<&Edits> {
        match self {
            Fix::PullBack { edits, .. } => Some(edits),
            Fix::Setup(edits) | Fix::Directives(edits) => Some(edits),
            Fix::Convert { .. } => None,
        }
    }
}

/// Whole new lines, in order of path and line. An estate holds very many of these, each with few lines.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Edits(Vec<NewLines>);

#[derive(Clone, Debug, PartialEq)]
struct NewLines {
    path: Arc<str>,
    /// Of the line whose place they take.
    index: usize,
    /// Each line ends in `\n` here.
    text: String,
    /// Where the inserted lines end in `text`.
    inserted: u32,
    line_end: &'static str,
}

/// What takes the place of one line: none, one or several, without their line ends.
pub struct LineEdit<'a> {
    pub path: &'a str,
    /// From 1.
    pub line: usize,
    pub lines: Vec<&'a str>,
    /// The one that the file uses.
    pub line_end: &'a str,
}

impl Edits {
    pub fn with_capacity(lines: usize) -> Edits {
        Edits(Vec::with_capacity(lines))
    }

    /// `text` may hold several lines, or none.
    pub fn replace(&mut self, file: &File, index: usize, text: &str) {
        let new = self.at(file, index);
        let own = text.split(['\r', '\n']).filter(|line| !line.is_empty()).flat_map(|line| [line, "\n"]);
        new.text.truncate(new.inserted as usize);
        new.text.extend(own);
    }

    pub fn insert_before(&mut self, file: &File, index: usize, line: String) {
        let new = self.at(file, index);
        new.text.insert_str(new.inserted as usize, &format!("{line}\n"));
        new.inserted += line.len() as u32 + 1;
    }

    fn at(&mut self, file: &File, index: usize) -> &mut NewLines {
        let position = self.position(&file.path, index).unwrap_or_else(|free| {
            let line = &file.source.lines[index];
            self.0.insert(
                free,
                NewLines {
                    path: file.path.clone(),
                    index,
                    inserted: 0,
                    line_end: file.source.line_end(),
                    text: [file.source.slice(line.start..line.end), "\n"].concat(),
                },
            );
            free
        });
        &mut self.0[position]
    }

    fn position(&self, path: &str, index: usize) -> Result<usize, usize> {
        self.0.binary_search_by_key(&(path, index), |new| (&new.path, new.index))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes in `other`, unless the two want different things of one line.
    pub fn merge(&mut self, other: &Edits) -> bool {
        let place = |edits: &Edits, theirs: &NewLines| edits.position(&theirs.path, theirs.index);
        let agrees =
            other.0.iter().all(|theirs| place(self, theirs).ok().is_none_or(|ours| self.0[ours] == *theirs));
        if agrees {
            for theirs in &other.0 {
                if let Err(free) = place(self, theirs) {
                    self.0.insert(free, theirs.clone());
                }
            }
        }
        agrees
    }

    /// In order of path and line.
    pub fn lines(&self) -> impl Iterator<Item = LineEdit<'_>> {
        self.0.iter().map(|new| LineEdit {
            path: &new.path,
            line: new.index + 1,
            line_end: new.line_end,
            lines: new.text.split_terminator('\n').collect(),
        })
    }

    pub fn paths(&self) -> Vec<&str> {
        let mut paths: Vec<&str> = self.0.iter().map(|new| &*new.path).collect();
        paths.dedup();
        paths
    }

    /// The file's text with its edits.
    pub fn apply(&self, file: &File) -> String {
        let source = &file.source;
        let (mut text, mut done) = (String::with_capacity(source.text.len()), 0);
        for edit in self.lines().filter(|edit| edit.path == &*file.path) {
            let line = &source.lines[edit.line - 1];
            text.push_str(source.slice(done..line.start));
            text.push_str(&edit.lines.join(edit.line_end));
            done = if edit.lines.is_empty() { source.line_after(edit.line - 1) } else { line.end };
        }
        text + source.slice(done..source.text.len() as u32)
    }
}
