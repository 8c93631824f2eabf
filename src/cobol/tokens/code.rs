//! The tokens of a program and its copybooks, each of which knows where it was written.

use std::borrow::Cow;
use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{File, Kind, Literal, Name, Token, Tokens};

/// A stretch of text in one part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub part: u16,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn of(token: &Token) -> Span {
        Span { part: token.part, start: token.start, end: token.end }
    }

    /// From this span to the end of `last`, if that follows in the same part.
    pub fn through(self, last: Span) -> Span {
        if last.part == self.part { Span { end: last.end.max(self.end), ..self } } else { self }
    }

    pub fn before(self) -> Span {
        Span { end: self.start, ..self }
    }

    pub fn after(self) -> Span {
        Span { start: self.end, ..self }
    }
}

/// One inclusion of a file. Part 0 is the file that was asked for.
#[derive(Clone, Debug)]
pub struct Part {
    pub file: Arc<File>,
    /// The COPY statement that brought it in.
    pub copied_at: Option<Span>,
}

/// The text of a part between two compiler directives, which a build takes or leaves as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stretch {
    pub part: u16,
    /// How many directives of its file come before it.
    pub index: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Replacement {
    pub text: Box<str>,
    /// The text that was replaced.
    pub site: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ProblemKind {
    /// The tokens of an entry or statement that cannot be read.
    Unreadable(Tokens),
    MalformedCopy,
    MissingCopybook(String),
    Other,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub kind: ProblemKind,
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DoubtKind {
    /// A condition that the build decides.
    Condition,
    /// A compiler option that is not followed.
    Option,
}

/// No fault, but something that cannot be told from the source.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub kind: DoubtKind,
    pub span: Span,
    pub message: String,
}

#[derive(Debug, Default)]
pub struct Code {
    /// Those of all branches, so that a part has the same number in every build.
    pub parts: Vec<Part>,
    pub tokens: Vec<Token>,
    pub(super) replacements: Vec<Replacement>,
    /// What conditional compilation leaves out.
    pub(super) skipped: FxHashSet<Stretch>,
}

impl Index<u32> for Code {
    type Output = Token;

    fn index(&self, index: u32) -> &Token {
        &self.tokens[index as usize]
    }
}

impl Index<Tokens> for Code {
    type Output = [Token];

    fn index(&self, tokens: Tokens) -> &[Token] {
        &self.tokens[tokens.start as usize..tokens.end as usize]
    }
}

impl Code {
    /// The tokens of one file as they stand.
    pub fn of(file: Arc<File>) -> Code {
        Code { tokens: file.tokens.clone(), parts: vec![Part { file, copied_at: None }], ..Code::default() }
    }

    pub(super) fn without_tokens(&self) -> Code {
        Code { parts: self.parts.clone(), replacements: self.replacements.clone(), ..Code::default() }
    }

    /// The stretch in which `span` starts.
    pub fn stretch(&self, span: Span) -> Stretch {
        Stretch { part: span.part, index: self.file(span.part).stretch_at(span.start) }
    }

    /// Whether this build takes the stretch.
    pub fn compiles(&self, stretch: Stretch) -> bool {
        if self.skipped.is_empty() {
            return true;
        }
        let copies = self.copy_chain(stretch.part).map(|copy| self.stretch(copy));
        std::iter::once(stretch).chain(copies).all(|stretch| !self.skipped.contains(&stretch))
    }

    pub fn has_replacements(&self) -> bool {
        !self.replacements.is_empty()
    }

    pub fn end(&self) -> u32 {
        self.tokens.len() as u32
    }

    pub fn file(&self, part: u16) -> &Arc<File> {
        &self.parts[usize::from(part)].file
    }

    /// The COPY statements that lead to `part`, innermost first.
    pub fn copy_chain(&self, part: u16) -> impl Iterator<Item = Span> {
        let copied_at = |part: u16| self.parts[usize::from(part)].copied_at;
        std::iter::successors(copied_at(part), move |span| copied_at(span.part))
    }

    /// The name of the token at `index`; none past the end.
    pub fn name(&self, index: u32) -> Name {
        self.tokens.get(index as usize).map_or(Name::NONE, |token| token.name)
    }

    /// The kind of the token at `index`; a period past the end.
    pub fn kind(&self, index: u32) -> Kind {
        self.tokens.get(index as usize).map_or(Kind::Period, |token| token.kind)
    }

    pub fn text(&self, index: u32) -> &str {
        self.text_of(&self[index])
    }

    pub fn literal(&self, index: u32) -> Option<Literal<'_>> {
        if self.kind(index) == Kind::Literal { Literal::parse(self.text(index)) } else { None }
    }

    pub fn integer(&self, index: u32) -> Option<u32> {
        if self.kind(index) == Kind::Number { self.text(index).parse().ok() } else { None }
    }

    /// The value of `tokens`, if they are just one number.
    pub fn whole_number(&self, tokens: Tokens) -> Option<u32> {
        self.integer(tokens.start).filter(|_| tokens.len() == 1)
    }

    /// The tokens as one line of text.
    pub fn spell(&self, tokens: Tokens) -> Cow<'_, str> {
        let run = &self[tokens];
        if let [only] = run {
            return self.text_of(only).into();
        }
        if let [first, .., last] = run
            && run.iter().all(|token| !token.has(Token::REPLACED | Token::CONTINUED))
            && run.windows(2).all(|pair| (pair[0].part, pair[0].end) == (pair[1].part, pair[1].start))
        {
            return self.file(first.part).source.slice(first.start..last.end).into();
        }
        let mut text = String::new();
        for token in run {
            if !token.is_glued() && !text.is_empty() {
                text.push(' ');
            }
            text.push_str(self.text_of(token));
        }
        text.into()
    }

    /// Where the tokens stand in their entry or statement, even if REPLACING supplied their text.
    pub fn span(&self, tokens: Tokens) -> Span {
        self.site_of(&self[tokens.start]).through(self.site_of(&self[tokens.last()]))
    }

    /// Where to edit `tokens`, given the word that opens their clause or statement: in the replacement
    /// if the whole clause came from there, else where they stand.
    pub fn editable_span(&self, opener: u32, tokens: Tokens) -> Span {
        let (first, last) = (&self[tokens.start], &self[tokens.last()]);
        if self[opener].is_replaced() && first.is_replaced() && last.is_replaced() {
            Span::of(first).through(Span::of(last))
        } else {
            self.span(tokens)
        }
    }

    /// False if the tokens stand in one part, on lines with no word in columns 1-6.
    pub fn may_be_labelled(&self, tokens: Tokens) -> bool {
        let run = &self[tokens];
        let (Some(first), Some(last)) = (run.first(), run.last()) else { return false };
        run.iter().any(|token| token.part != first.part || token.is_replaced())
            || self.file(first.part).has_label_at(first.start..last.end)
    }

    /// The first token from `start` on that `wanted` accepts, or the end.
    pub fn find(&self, start: u32, wanted: impl Fn(&Token) -> bool) -> u32 {
        let rest = self.tokens.get(start as usize..).unwrap_or_default();
        rest.iter().position(wanted).map_or(self.end(), |found| start + found as u32)
    }

    pub(super) fn text_of(&self, token: &Token) -> &str {
        if token.is_replaced() {
            &self.replacements[token.spelling as usize].text
        } else {
            self.file(token.part).text(token)
        }
    }

    pub(super) fn site_of(&self, token: &Token) -> Span {
        if token.is_replaced() { self.replacements[token.spelling as usize].site } else { Span::of(token) }
    }
}
