//! Whether two converted texts say the same, apart from spacing, banner and spelling.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxHasher;

use crate::cobol::{File, Kind, Literal, Name, Picture, Token, kw};

/// A file cut at its periods, each piece as a hash of what it says and where it stands.
pub struct Sentences(Vec<(u64, Range<u32>)>);

impl Sentences {
    pub fn of(file: &File) -> Sentences {
        let source = &file.source;
        // Comments before the first code hold the banner, whose length is each utility's own.
        let mut done = file.tokens.first().map_or(source.lines.len(), |first| source.line_at(first.start));
        let mut sentences = Vec::new();
        for tokens in file.tokens.split_inclusive(|token| token.kind == Kind::Period) {
            let range = tokens[0].start..tokens[tokens.len() - 1].end;
            let mut hasher = FxHasher::default();
            hash_code(file, tokens, &mut hasher);
            let lines = done..source.line_at(range.end).max(done);
            done = lines.end;
            // Where a RECORD clause is commented out, and how, is also each utility's own.
            if !matches!(tokens[0].name, kw::FD | kw::SD) {
                let comments =
                    source.lines[lines].iter().filter(|line| line.is_comment()).map(|line| source.code(line));
                comments
                    .filter(|comment| !is_record_clause(comment))
                    .flat_map(str::split_whitespace)
                    .for_each(|word| word.hash(&mut hasher));
            }
            sentences.push((hasher.finish(), range));
        }
        Sentences(sentences)
    }

    pub fn digest(&self) -> u64 {
        let mut hasher = FxHasher::default();
        self.0.iter().for_each(|(hash, _)| hash.hash(&mut hasher));
        hasher.finish()
    }
}

fn is_record_clause(comment: &str) -> bool {
    comment.split_whitespace().next().is_some_and(|word| Name::of(word) == kw::RECORD)
}

fn hash_code(file: &File, mut tokens: &[Token], hasher: &mut FxHasher) {
    let mut expects_picture = false;
    while let [token, rest @ ..] = tokens {
        if token.name != kw::IS && std::mem::take(&mut expects_picture) {
            let (run, rest) = tokens.split_at(
                1 + rest.iter().take_while(|next| next.is_glued() && next.kind != Kind::Period).count(),
            );
            let text: String = run.iter().map(|token| file.text(token)).collect();
            Picture::parse(&text, "", |_| None)
                .map(|picture| picture.identity)
                .map_err(|_| Name::of(&text))
                .hash(hasher);
            tokens = rest;
            continue;
        }
        expects_picture |= matches!(token.name, kw::PIC | kw::PICTURE);
        match token.name {
            kw::IS | kw::USAGE | kw::TIMES | kw::COMMA => {}
            kw::PICTURE => kw::PIC.hash(hasher),
            kw::SPACES => kw::SPACE.hash(hasher),
            kw::ZEROS | kw::ZEROES => kw::ZERO.hash(hasher),
            kw::LOW_VALUES => kw::LOW_VALUE.hash(hasher),
            kw::HIGH_VALUES => kw::HIGH_VALUE.hash(hasher),
            _ if token.is_literal() => Literal::parse(file.text(token))
                .map(|literal| (Name::of(literal.prefix), literal.body))
                .hash(hasher),
            name => name.hash(hasher),
        }
        tokens = rest;
    }
}

/// Where `actual` first says something that none of the `accepted` texts says, and that place in the first of them.
pub fn first_difference(actual: &Sentences, accepted: &[&Sentences]) -> Option<(Range<u32>, Range<u32>)> {
    let hash = |sentences: &Sentences, index: usize| sentences.0.get(index).map(|sentence| sentence.0);
    let place = |sentences: &Sentences, index: usize| {
        sentences.0.get(index).or(sentences.0.last()).map_or(0..0, |sentence| sentence.1.clone())
    };
    let differs = |&index: &usize| accepted.iter().all(|other| hash(other, index) != hash(actual, index));
    let index = (0..actual.0.len().max(accepted[0].0.len())).find(differs)?;
    Some((place(actual, index), place(accepted[0], index)))
}
