//! Splits the code area of each line into tokens.

use super::file::Directive;
use super::{Kind, Name, Token, kw};
use crate::cobol::text::{CODE_END, Line, Source, Word, requested_format, words};

pub const MAX_TOKENS: usize = 3_000_000;

/// The directives that bear on what is compiled, or on sizes.
const FOLLOWED_DIRECTIVES: [&str; 13] = [
    "IF",
    "ELSE",
    "ELIF",
    "ELSE-IF",
    "END",
    "END-IF",
    "EVALUATE",
    "WHEN",
    "END-EVALUATE",
    "DEFINE",
    "SET",
    "CBL",
    "PROCESS",
];

/// The upper case of each byte that can be part of a word, and 0 for the others.
const WORD_BYTES: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0u8);
    while byte < 128 {
        if byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'#' | b'@' | b'$') {
            table[byte as usize] = byte.to_ascii_uppercase();
        }
        byte += 1;
    }
    table
};

#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    /// The whole text of each continued token.
    pub spellings: Vec<String>,
    /// Lines that start with CBL or PROCESS.
    pub option_lines: Vec<usize>,
    /// Lines whose column 7 means nothing.
    pub bad_indicators: Vec<usize>,
    /// A line that asks the compiler for free format.
    pub free_format: Option<usize>,
    pub(super) directives: Vec<Directive>,
    pub has_debug_lines: bool,
    pub has_prefixed_literal: bool,
}

pub fn lex(source: &Source) -> Lexed {
    let lexed = Lexed {
        tokens: Vec::with_capacity((5 * source.lines.len()).min(source.text.len() / 10)),
        ..Lexed::default()
    };
    let mut lexer =
        Lexer { source, lexed, in_identification: false, in_comment_entry: false, in_exec: false };
    for (index, line) in source.lines.iter().enumerate() {
        if lexer.lexed.tokens.len() > MAX_TOKENS {
            break;
        }
        lexer.line(index, line);
    }
    lexer.lexed
}

struct Lexer<'a> {
    source: &'a Source,
    lexed: Lexed,
    in_identification: bool,
    in_comment_entry: bool,
    in_exec: bool,
}

impl<'a> Lexer<'a> {
    fn line(&mut self, index: usize, line: &Line) {
        let text = &self.source.text.as_bytes()[line.start as usize..line.margin as usize];
        if self.lexed.tokens.is_empty()
            && let Some(options) = self.options_on(line)
        {
            self.lexed.option_lines.push(index);
            return self.add_directive(line, words(options));
        }
        if text.starts_with(b"-INC ") {
            return self.include_line(line, line.start as usize, "-INC".len());
        }
        match line.indicator {
            ' ' | '-' => {}
            '*' | '/' => return,
            'D' | 'd' => self.lexed.has_debug_lines = true,
            '$' | '>' => return self.compiler_directive(index, line),
            blank if Source::is_blank(blank) => {}
            // Micro Focus takes a star in column 1 for a comment.
            _ if text.starts_with(b"*") => return,
            _ => return self.misplaced_line(index, line),
        }
        if self.in_comment_entry && !self.ends_comment_entry(line) {
            return;
        }
        self.in_comment_entry = false;
        let first = self.lexed.tokens.len();
        let from = if line.indicator == '-' { self.continue_literal(line) } else { None };
        self.scan(line, from.unwrap_or(line.code as usize));
        if line.indicator == '-' && from.is_none() {
            self.continue_word(first);
        } else {
            self.drop_non_code(index, line, first);
        }
    }

    /// `-INC` or `++INCLUDE` starts at `start`. What follows the member's name is a remark.
    fn include_line(&mut self, line: &Line, start: usize, length: usize) {
        let bytes = &self.source.text.as_bytes()[..line.margin as usize];
        self.lexed.tokens.push(Token::new(Kind::Word, kw::INCLUDE_LINE, start..start + length, 0));
        let name = skip_spaces(bytes, start + length);
        let text = self.source.text[name..bytes.len()].split(Source::is_blank).next().unwrap_or_default();
        let text = text.trim_end_matches('.');
        if !text.is_empty() {
            self.lexed.tokens.push(Token::new(Kind::Word, Name::of(text), name..name + text.len(), 0));
        }
    }

    /// Such a line may hold an entry, so the sizes around it are unknown.
    fn misplaced_line(&mut self, index: usize, line: &Line) {
        self.lexed.bad_indicators.push(index);
        if self.lexed.tokens.last().is_none_or(|last| last.kind == Kind::Period) {
            let text = line.start as usize..line.margin as usize;
            self.lexed.tokens.push(Token::new(Kind::Gap, Name::NONE, text, 0));
        }
    }

    /// The line from its CBL or PROCESS on, which may stand in columns 1-6.
    fn options_on(&self, line: &Line) -> Option<&'a str> {
        let is_options = |text: &&str| {
            let mut words = text.split_whitespace();
            words.next().is_some_and(|word| matches!(Name::of(word), kw::CBL | kw::PROCESS))
                && words
                    .next()
                    .is_some_and(|word| !word.starts_with('*') && Name::of(word) != Name::of("SECTION."))
        };
        let code = if line.indicator == ' ' { self.source.code(line) } else { "" };
        [code, self.source.slice(line.start..line.margin)].into_iter().find(is_options)
    }

    fn compiler_directive(&mut self, index: usize, line: &Line) {
        let words = self.source.directive(line).unwrap_or_default();
        if requested_format(&words).is_some_and(|format| format != "FIXED" && format != "VARIABLE") {
            self.lexed.free_format.get_or_insert(index);
        }
        self.add_directive(line, words);
    }

    fn add_directive(&mut self, line: &Line, mut words: Vec<Word>) {
        if !words.first().is_some_and(|verb| FOLLOWED_DIRECTIVES.iter().any(|known| verb.is(known))) {
            return;
        }
        let from = line.start + self.source.sequence_area(line).len() as u32;
        let text = self.source.slice(from.min(line.margin)..line.margin);
        let start = line.margin - text.trim_start().len() as u32;
        self.lexed.directives.push(Directive {
            position: self.lexed.tokens.len(),
            range: start..start + text.trim().len() as u32,
            verb: words.remove(0).text,
            words,
        });
    }

    /// AUTHOR and its like run on until area A is used again.
    fn ends_comment_entry(&self, line: &Line) -> bool {
        let code = self.source.code(line);
        let Some(start) = code.find(|character| !Source::is_blank(character)) else { return false };
        let words: Vec<Name> = code.split([' ', '.']).filter(|word| !word.is_empty()).map(Name::of).collect();
        self.source.column_at(line.code + start as u32) < 12
            || matches!(words[..], [kw::ENVIRONMENT | kw::DATA | kw::PROCEDURE, kw::DIVISION])
    }

    /// Takes back the tokens of a line that only talks to the compiler or to people.
    fn drop_non_code(&mut self, index: usize, line: &Line, first: usize) {
        let tokens = &self.lexed.tokens[first..];
        let Some(head) = tokens.first() else { return };
        let words = tokens.len() - usize::from(tokens[tokens.len() - 1].kind == Kind::Period);
        let second = tokens.get(1).map_or(Name::NONE, |token| token.name);
        let is_code = match head.name {
            kw::EJECT | kw::SKIP1 | kw::SKIP2 | kw::SKIP3 => words != 1,
            kw::TITLE => words != 2 || !tokens[1].is_literal(),
            kw::PROGRAM_ID => {
                self.in_identification = true;
                true
            }
            kw::AUTHOR
            | kw::INSTALLATION
            | kw::DATE_WRITTEN
            | kw::DATE_COMPILED
            | kw::SECURITY
            | kw::REMARKS => {
                // A copybook may start in the identification division.
                self.in_identification |= first == 0;
                self.in_comment_entry = self.in_identification;
                self.in_exec &= !self.in_identification;
                !self.in_identification
            }
            name if second == kw::DIVISION => {
                self.in_identification = matches!(name, kw::IDENTIFICATION | kw::ID);
                true
            }
            kw::STAR => !(matches!(second, kw::CBL | kw::CONTROL) && tokens[1].is_glued()),
            kw::PLUS
                if second == kw::PLUS && tokens.get(2).is_some_and(|third| third.name == kw::INCLUDE) =>
            {
                let (start, end) = (head.start as usize, tokens[2].end as usize);
                self.lexed.tokens.truncate(first);
                return self.include_line(line, start, end - start);
            }
            _ if matches!(self.source.text.as_bytes()[head.start as usize], b'$' | b'>')
                && self.source.directive(line).is_some() =>
            {
                self.lexed.tokens.truncate(first);
                return self.compiler_directive(index, line);
            }
            _ => true,
        };
        if !is_code {
            self.lexed.tokens.truncate(first);
        }
    }

    fn scan(&mut self, line: &Line, mut at: usize) {
        let bytes = &self.source.text.as_bytes()[..line.margin as usize];
        let debug = if matches!(line.indicator, 'D' | 'd') { Token::DEBUG } else { 0 };
        let mut glued = 0;
        loop {
            let start = skip_spaces(bytes, at);
            if start > at {
                glued = 0;
            }
            let Some(&byte) = bytes.get(start) else { return };
            let next = bytes.get(start + 1).copied();
            let (kind, name, end) = match byte {
                b'-' if self.in_exec && next == Some(b'-') => return,
                _ if WORD_BYTES[usize::from(byte)] != 0 => self.word(bytes, start),
                b'\'' | b'"' => literal(bytes, start),
                b'*' if next == Some(b'>') => return,
                b'=' if next == Some(b'=') => (Kind::Pseudo, Name::NONE, start + 2),
                b'.' if self.is_separated(bytes, start + 1) => (Kind::Period, Name::NONE, start + 1),
                b',' | b';' if byte == b';' || self.is_separated(bytes, start + 1) => {
                    (at, glued) = (start + 1, 0);
                    continue;
                }
                b'!'..=b'~' => (Kind::Symbol, Name::EMPTY.then(byte), start + 1),
                _ => match self.character(start) {
                    blank if Source::is_blank(blank) || blank.is_ascii() => {
                        (at, glued) = (start + blank.len_utf8(), 0);
                        continue;
                    }
                    _ => self.word(bytes, start),
                },
            };
            self.in_exec = name == kw::EXEC || (self.in_exec && name != kw::END_EXEC);
            self.lexed.tokens.push(Token::new(kind, name, start..end, glued | debug));
            (at, glued) = (end, Token::GLUED);
        }
    }

    fn character(&self, offset: usize) -> char {
        self.source.text[offset..].chars().next().unwrap_or(' ')
    }

    fn is_separated(&self, bytes: &[u8], offset: usize) -> bool {
        matches!(bytes[offset..], [] | [b' ', ..] | [b'=', b'=', ..] | [b'*', b'>', ..])
            || Source::is_blank(self.character(offset))
    }

    #[inline]
    fn word(&mut self, bytes: &[u8], start: usize) -> (Kind, Name, usize) {
        let (mut name, mut end) = (Name::EMPTY, start);
        while let Some(&byte) = bytes.get(end) {
            let upper = WORD_BYTES[usize::from(byte)];
            if upper != 0 {
                name = name.then(upper);
            } else if byte == b' ' {
                break;
            } else if matches!(byte, b'\'' | b'"') && is_literal_prefix(name) {
                self.lexed.has_prefixed_literal = true;
                return literal(bytes, end);
            } else if self.extends_word(bytes, end) {
                name = name.then(byte);
            } else {
                break;
            }
            end += 1;
        }
        let kind = if bytes[start] <= b'9' { Kind::of_word(&bytes[start..end]) } else { Kind::Word };
        (kind, name, end)
    }

    /// A decimal point, or a byte of a double-byte name.
    fn extends_word(&self, bytes: &[u8], offset: usize) -> bool {
        match bytes[offset] {
            b'.' => {
                bytes[offset - 1].is_ascii_digit() && bytes.get(offset + 1).is_some_and(u8::is_ascii_digit)
            }
            0x80..=0xbf => true,
            0xc0.. => !Source::is_blank(self.character(offset)),
            _ => false,
        }
    }

    /// Joins a continuation line's literal to the one before, and returns where it ends.
    fn continue_literal(&mut self, line: &Line) -> Option<usize> {
        let bytes = &self.source.text.as_bytes()[..line.margin as usize];
        let previous = *self.lexed.tokens.last().filter(|token| token.is_literal())?;
        let start =
            line.code as usize + self.source.code(line).find(|character| !Source::is_blank(character))?;
        // In variable format, a literal stops where its line does.
        let margin = if self.source.is_variable(line) { 0 } else { CODE_END + 1 };
        let blanks = margin.saturating_sub(self.source.column_at(previous.end));
        let (rest, (kind, _, end)) = match (previous.kind, &bytes[start..]) {
            (Kind::OpenLiteral, [b'\'' | b'"', ..]) => (" ".repeat(blanks), literal(bytes, start)),
            // The quote in column 72 was the first of a doubled pair.
            (_, [b'\'', b'\'', ..] | [b'"', b'"', ..]) if blanks == 0 => {
                (String::new(), literal(bytes, start + 1))
            }
            _ => return None,
        };
        self.extend_last(&(rest + &self.source.text[start + 1..end]), end as u32).kind = kind;
        Some(end)
    }

    fn continue_word(&mut self, first: usize) {
        let tokens = &mut self.lexed.tokens;
        let Some([previous, next]) = first.checked_sub(1).and_then(|last| tokens.get_mut(last..=first))
        else {
            return;
        };
        if previous.kind == Kind::Period && next.kind == Kind::Number {
            (previous.kind, previous.name) = (Kind::Symbol, kw::DOT);
        }
        next.set(Token::GLUED, true);
        if previous.is_word_or_number() && next.is_word_or_number() {
            let rest = tokens.split_off(first);
            let spelling =
                self.extend_last(self.source.slice(rest[0].start..rest[0].end), rest[0].end).spelling;
            let word = &self.lexed.spellings[spelling as usize];
            let joined = &mut self.lexed.tokens[first - 1];
            // Only a hostile file has a longer word, and hashing it again for each line would take long.
            if word.len() < 256 {
                (joined.name, joined.kind) = (Name::of(word), Kind::of_word(word.as_bytes()));
            }
            self.lexed.tokens.extend(&rest[1..]);
        }
    }

    fn extend_last(&mut self, text: &str, end: u32) -> &mut Token {
        let Lexed { tokens, spellings, .. } = &mut self.lexed;
        let token = tokens.last_mut().expect("a token is being continued");
        if !token.has(Token::CONTINUED) {
            token.set(Token::CONTINUED, true);
            token.spelling = spellings.len() as u32;
            spellings.push(self.source.slice(token.start..token.end).to_owned());
        }
        spellings[token.spelling as usize].push_str(text);
        token.end = end;
        token
    }
}

/// Most of a COBOL file is spaces, so they go eight at a time.
#[inline]
fn skip_spaces(bytes: &[u8], mut at: usize) -> usize {
    while let Some(chunk) = bytes[at..].first_chunk() {
        let others = u64::from_le_bytes(*chunk) ^ u64::from_le_bytes([b' '; 8]);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at + bytes[at..].iter().take_while(|&&byte| byte == b' ').count()
}

fn is_literal_prefix(name: Name) -> bool {
    matches!(name, kw::N | kw::G | kw::X | kw::Z | kw::H | kw::B | kw::U | kw::NX | kw::GX | kw::UX | kw::BX)
}

fn literal(bytes: &[u8], opening: usize) -> (Kind, Name, usize) {
    let (quote, mut at) = (bytes[opening], opening + 1);
    while let Some(found) = bytes[at..].iter().position(|&byte| byte == quote) {
        at += found + 1;
        if bytes.get(at) != Some(&quote) {
            return (Kind::Literal, Name::NONE, at);
        }
        at += 1;
    }
    (Kind::OpenLiteral, Name::NONE, bytes.len())
}
