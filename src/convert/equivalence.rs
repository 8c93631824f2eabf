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
        let first_code = file.tokens.first().map_or(source.lines.len(), |first| source.line_at(first.start));
        let (mut sentences, mut done, mut rest) = (Vec::new(), 0, &file.tokens[..]);
        while !rest.is_empty() {
            // Oracle comments out the whole line of a RECORD clause, even if it holds the period.
            let is_file = matches!(rest[0].name, kw::FD | kw::SD);
            let ends = |pair: &[Token]| {
                pair[0].kind == Kind::Period
                    || (is_file && (file.text(&pair[1]) == "01" || pair[1].name == kw::COPY))
            };
            let tokens = rest
                .split_off(..rest.windows(2).position(ends).map_or(rest.len(), |last| last + 1))
                .unwrap_or_default();
            let range = tokens[0].start..tokens[tokens.len() - 1].end;
            let last_line =
                source.line_at(rest.first().filter(|_| is_file).map_or(range.end, |next| next.start));
            let lines = std::mem::replace(&mut done, last_line)..last_line;
            // Comments before the first code hold the banner, whose length is each utility's own.
            let comments = || {
                lines
                    .clone()
                    .filter(|&index| index >= first_code && source.lines[index].is_comment())
                    .map(|index| source.code(&source.lines[index]))
            };
            let mut hasher = FxHasher::default();
            if is_file && comments().any(is_record_clause) {
                hash_code(file, &tokens[..tokens.len().min(2)], &mut hasher);
            } else {
                hash_code(file, tokens, &mut hasher);
                let is_option = |&index: &usize| {
                    source.lines[index].indicator == '$' || file.option_lines.contains(&index)
                };
                let options = lines
                    .clone()
                    .filter(is_option)
                    .map(|index| source.slice(source.lines[index].start..source.lines[index].margin));
                comments()
                    .chain(options)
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
    comment.split_whitespace().any(|word| Name::of(word) == kw::RECORD)
}

fn hash_code(file: &File, mut tokens: &[Token], hasher: &mut FxHasher) {
    let level = tokens.first().and_then(|first| file.text(first).parse::<u8>().ok());
    let (mut picture, mut previous, mut is_in_exec) = (None, Name::NONE, false);
    // The order of clauses means nothing, and each utility has its own place for those that it adds.
    let mut added_clauses = 0u64;
    while let [token, rest @ ..] = tokens {
        tokens = rest;
        is_in_exec = token.name == kw::EXEC || (is_in_exec && token.name != kw::END_EXEC);
        match (previous, token.name) {
            (_, kw::COMMA) => continue,
            (_, kw::IS | kw::TIMES) if !is_in_exec => continue,
            (kw::PIC | kw::PICTURE, _) => {
                let run = tokens.split_off(
                    ..rest.iter().take_while(|next| next.is_glued() && next.kind != Kind::Period).count(),
                );
                let text: String = std::iter::once(token)
                    .chain(run.unwrap_or_default())
                    .map(|token| file.text(token))
                    .collect();
                picture = Picture::parse(&text, "", |_| None).ok();
                picture.map(|picture| picture.identity).ok_or(Name::of(&text)).hash(hasher);
            }
            // Within a national group, the clause is implied.
            (_, kw::GROUP_USAGE) | (kw::GROUP_USAGE, _) if level != Some(1) => {}
            (_, kw::USAGE | kw::SIGN | kw::PIC | kw::PICTURE) => {}
            (_, name @ (kw::NATIONAL | kw::GROUP_USAGE | kw::SEPARATE | kw::LEADING | kw::TRAILING))
                if level.is_some() =>
            {
                added_clauses ^= name.0
            }
            (_, kw::ALL) if level.is_some() => {}
            _ if token.is_literal() => {
                let Some(literal) = Literal::parse(file.text(token)) else { continue };
                // `ALL 'H'`, `ALL 'HH'` and a full `'HHH'` are the same bytes.
                let fills = level.is_some()
                    && (previous == kw::ALL
                        || picture.is_some_and(|picture| picture.positions as usize == literal.length()));
                let letter = literal
                    .body
                    .get(..1)
                    .filter(|letter| fills && literal.body.trim_start_matches(letter).is_empty());
                (
                    Name::of(literal.prefix),
                    letter.unwrap_or(literal.body),
                    letter.is_some() || previous == kw::ALL,
                )
                    .hash(hasher);
            }
            (_, name) => singular(name).hash(hasher),
        }
        // SQL needs the commas that COBOL ignores.
        if is_in_exec && file.source.text[token.end as usize..].trim_start().starts_with(',') {
            kw::COMMA.hash(hasher);
        }
        previous = token.name;
    }
    added_clauses.hash(hasher);
}

fn singular(name: Name) -> Name {
    match name {
        kw::SPACES => kw::SPACE,
        kw::ZEROS | kw::ZEROES => kw::ZERO,
        kw::LOW_VALUES => kw::LOW_VALUE,
        kw::HIGH_VALUES => kw::HIGH_VALUE,
        other => other,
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
