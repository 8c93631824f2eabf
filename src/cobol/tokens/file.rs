//! One file, decoded and tokenized. A copybook's is shared by all the programs that use it.

use std::any::Any;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::copy::{CopyStatement, copy_statements};
use super::lexer::{Lexed, MAX_TOKENS, lex};
use super::{Kind, Literal, Name, Sieve, Token, kw};
use crate::cobol::text::{Source, Word};

/// A line that sets an option, defines a constant or steers conditional compilation.
#[derive(Debug)]
pub(super) struct Directive {
    /// How many of its file's tokens come before it.
    pub position: usize,
    pub range: Range<u32>,
    /// Without `$` or `>>`.
    pub verb: String,
    pub words: Vec<Word>,
}

/// What a later stage makes of a file, kept with it so that it is worked out once for all includers.
#[derive(Debug, Default)]
pub struct Memo(OnceLock<Box<dyn Any + Send + Sync>>);

impl Memo {
    pub fn get_or_make<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(|| Box::new(make())).downcast_ref().expect("a memo holds one type")
    }
}

#[derive(Debug)]
pub struct File {
    pub path: Arc<str>,
    pub source: Source,
    pub tokens: Vec<Token>,
    pub copies: Vec<CopyStatement>,
    /// Each PROGRAM-ID, in upper case.
    pub program_names: Vec<String>,
    /// The names that may follow FILE STATUS.
    pub status_names: Vec<Name>,
    /// Lines that start with CBL or PROCESS.
    pub option_lines: Vec<usize>,
    /// Lines with something other than digits in columns 1-6.
    pub labelled_lines: Vec<usize>,
    /// What is wrong with the file as a whole, and where.
    pub fault: Option<(Range<u32>, String)>,
    /// The fault leaves nothing of the file to read.
    pub is_unreadable: bool,
    /// It may well be sound, but its text is out of reach here.
    pub is_unavailable: bool,
    pub has_exec: bool,
    pub has_justified: bool,
    /// Some literal has letters before its quote, as in `N'…'`.
    pub has_prefixed_literal: bool,
    /// What `overflow` finds past the margins.
    pub margins: Memo,
    /// The data entries that read the same in any includer.
    pub runs: Memo,
    /// What its `allow` comments cover.
    pub allowances: Memo,
    pub(super) has_debug_lines: bool,
    pub(super) has_replace: bool,
    pub(super) directives: Vec<Directive>,
    spellings: Vec<String>,
    variable_twin: OnceLock<Arc<File>>,
}

impl File {
    pub fn new(path: Arc<str>, source: Source) -> File {
        let lexed = lex(&source);
        if let Some((index, cause)) = refusal(&source, &lexed) {
            let fault = Some((source.lines[index].start..source.lines[index].end, cause.into()));
            return File { source, fault, ..File::unreadable(path, cause) };
        }
        if lexed.tokens.len() > MAX_TOKENS {
            return File::unreadable(path, &format!("it has more than {MAX_TOKENS} tokens"));
        }
        let fault = indicator_fault(&source, &lexed.bad_indicators);
        let is_labelled = |index: &usize| {
            let line = &source.lines[*index];
            source.text.as_bytes()[line.start as usize..line.code as usize]
                .iter()
                .take(3)
                .any(u8::is_ascii_alphabetic)
        };
        let mut file = File {
            path,
            copies: Vec::new(),
            program_names: Vec::new(),
            status_names: Vec::new(),
            option_lines: lexed.option_lines,
            labelled_lines: (0..source.lines.len()).filter(is_labelled).collect(),
            fault,
            is_unreadable: false,
            is_unavailable: false,
            has_debug_lines: lexed.has_debug_lines,
            has_replace: false,
            margins: Memo::default(),
            runs: Memo::default(),
            allowances: Memo::default(),
            has_exec: false,
            has_justified: false,
            directives: lexed.directives,
            variable_twin: OnceLock::new(),
            has_prefixed_literal: lexed.has_prefixed_literal,
            spellings: lexed.spellings,
            tokens: lexed.tokens,
            source,
        };
        let openers = file.note_keywords();
        file.copies = copy_statements(&file, openers);
        file
    }

    /// Returns the tokens that may open a COPY statement or its like.
    fn note_keywords(&mut self) -> Vec<usize> {
        const NOTED: [Name; 8] = [
            kw::REPLACE,
            kw::JUST,
            kw::JUSTIFIED,
            kw::STATUS,
            kw::COPY,
            kw::EXEC,
            kw::INCLUDE_LINE,
            kw::PROGRAM_ID,
        ];
        const SIEVE: Sieve = Sieve::of(&NOTED);
        let mut openers = Vec::new();
        for (index, token) in self.tokens.iter().enumerate().filter(|(_, token)| SIEVE.may_hold(token.name)) {
            match token.name {
                kw::REPLACE => self.has_replace = true,
                kw::JUST | kw::JUSTIFIED => self.has_justified = true,
                kw::STATUS => {
                    let name = self.tokens[index + 1..].iter().take(2).find(|next| next.name != kw::IS);
                    self.status_names
                        .extend(name.filter(|name| name.kind == Kind::Word).map(|name| name.name));
                }
                kw::COPY | kw::EXEC | kw::INCLUDE_LINE => {
                    self.has_exec |= token.name == kw::EXEC;
                    openers.push(index);
                }
                kw::PROGRAM_ID => self.program_names.extend(self.program_name(index)),
                _ => {}
            }
        }
        openers
    }

    pub fn unreadable(path: Arc<str>, cause: &str) -> File {
        let fault = Some((0..0, format!("the file cannot be read: {cause}")));
        File { fault, is_unreadable: true, ..File::new(path, Source::empty()) }
    }

    pub fn unavailable(path: Arc<str>, cause: &str) -> File {
        File { is_unavailable: true, ..File::unreadable(path, cause) }
    }

    /// Text that is not COBOL, for findings to point into.
    pub fn plain(path: Arc<str>, source: Source) -> File {
        File { source, ..File::new(path, Source::empty()) }
    }

    /// The file as it reads when the COPY that names it is in variable format.
    pub(super) fn in_variable_format(&self) -> Arc<File> {
        let read = || Arc::new(File::new(self.path.clone(), self.source.in_variable_format()));
        self.variable_twin.get_or_init(read).clone()
    }

    /// Into how many stretches its directives divide it.
    pub fn stretch_count(&self) -> usize {
        self.directives.len() + 1
    }

    pub fn stretch_at(&self, offset: u32) -> usize {
        self.directives.partition_point(|directive| directive.range.start < offset)
    }

    /// Whether one of the `labelled_lines` has some of this text.
    pub(super) fn has_label_at(&self, text: Range<u32>) -> bool {
        let next = self.labelled_lines.partition_point(|&index| self.source.line_after(index) <= text.start);
        self.labelled_lines.get(next).is_some_and(|&index| self.source.lines[index].start < text.end)
    }

    pub fn is_program(&self) -> bool {
        !self.program_names.is_empty()
    }

    /// The text of one of this file's tokens, with continuations joined.
    pub fn text(&self, token: &Token) -> &str {
        if token.has(Token::CONTINUED) {
            &self.spellings[token.spelling as usize]
        } else {
            self.source.slice(token.start..token.end)
        }
    }

    /// A word, or the inside of a literal.
    pub fn unquoted(&self, token: &Token) -> &str {
        let text = self.text(token);
        Literal::parse(text).map_or(text, |literal| literal.body.trim())
    }

    /// The tokens that have some of their text on line `index`.
    pub fn tokens_on(&self, index: usize) -> &[Token] {
        let line = &self.source.lines[index];
        let first = self.tokens.partition_point(|token| token.end <= line.start);
        let count = self.tokens[first..].iter().take_while(|token| token.start < line.margin).count();
        &self.tokens[first..first + count]
    }

    /// The name after the PROGRAM-ID at `index`, unless that word is a data name in some copybook.
    fn program_name(&self, index: usize) -> Option<String> {
        let is_header = index == 0
            || matches!(self.tokens[index - 1].kind, Kind::Period | Kind::Gap)
            || self.tokens[index - 1].name == kw::DIVISION;
        let name = self.tokens[index + 1..].iter().find(|token| token.kind != Kind::Period)?;
        is_header.then(|| self.unquoted(name).to_ascii_uppercase())
    }
}

/// Why nothing of a file can be read, and the line that shows it.
fn refusal(source: &Source, lexed: &Lexed) -> Option<(usize, &'static str)> {
    const FREE: &str =
        "this is not fixed-format COBOL, with code in columns 8-72; free format is not supported";
    const BASIS: &str =
        "BASIS, with its INSERT and DELETE lines, is not supported; check the program that it makes";
    if let Some(line) = lexed.free_format {
        return Some((line, FREE));
    }
    if let Some(basis) = lexed.tokens.first().filter(|token| token.name == kw::BASIS) {
        let is_paragraph =
            lexed.tokens.get(1).is_none_or(|next| next.kind == Kind::Period || next.name == kw::SECTION);
        if !is_paragraph {
            return Some((source.line_at(basis.start), BASIS));
        }
    }
    let misplaced = &lexed.bad_indicators;
    let written_lines = || source.lines.iter().filter(|line| line.code < line.margin).count();
    if misplaced.len() >= 2 && misplaced.len() * 4 > written_lines() {
        Some((misplaced[0], FREE))
    } else {
        None
    }
}

fn indicator_fault(source: &Source, misplaced: &[usize]) -> Option<(Range<u32>, String)> {
    let line = &source.lines[*misplaced.first()?];
    let others = match misplaced.len() - 1 {
        0 => String::new(),
        count => format!(" (and likewise on {count} more)"),
    };
    let start = line.start + source.sequence_area(line).len() as u32;
    let cause = format!(
        "column 7 holds `{}`, not a blank, `*`, `/`, `-` or `D`, on this line{others}",
        line.indicator
    );
    Some((start..line.code, cause))
}
