//! Stored statements in Data Mover scripts: `STORE NAME`, the SQL, then `;` or a line with only `/`.

use std::ops::Range;

/// Meta-SQL that stands for one value. Any other may expand to a list, and leaves the count unknown.
const SCALAR_META_SQL: &str = "ABS BINARYSORT CAST COALESCE CONCAT CURRENTDATEIN CURRENTDATEOUT CURRENTDATETIMEIN \
    CURRENTDATETIMEOUT CURRENTTIMEIN CURRENTTIMEOUT DATEADD DATEDIFF DATEIN DATENULL DATEOUT DATEPART DATETIMEDIFF \
    DATETIMEDTTM DATETIMEIN DATETIMENULL DATETIMEOUT DECDIV DECMULT DTTM MOD NUMTOCHAR ROUND SUBSTRING TIMEADD TIMEIN \
    TIMENULL TIMEOUT TIMEPART TRIMSUBSTR TRUNCATE UPPER";

const SQL_OPENERS: &str = "SELECT INSERT UPDATE DELETE WITH MERGE CREATE DROP TRUNCATE LOCK";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StoredStatement {
    /// In upper case.
    pub name: String,
    /// Where the name stands in the script.
    pub at: Range<u32>,
    /// The highest `:n`.
    pub binds: u32,
    /// The length of the select list, if there is one and it can be counted.
    pub columns: Option<u32>,
}

pub fn stored_statements(script: &str) -> Vec<StoredStatement> {
    let words: Vec<Word> = words(script).collect();
    let is_alone =
        |index: usize| words[index].opens_line && words.get(index + 1).is_none_or(|next| next.opens_line);
    let is_terminator = |index: usize| {
        let is_division = || {
            script[..words[index].start].ends_with([' ', '\t'])
                && words.get(index + 1).is_some_and(|next| !next.is("STORE"))
        };
        words[index].is(";") || (words[index].is("/") && is_alone(index) && !is_division())
    };
    // STORE is also a good name for a column or a table.
    let starts = |index: usize| {
        let is_sql = |word: &Word| SQL_OPENERS.split(' ').any(|opener| word.is(opener));
        let is_header = words[index].opens_line
            && words[index].is("STORE")
            && words.get(index + 1).is_some_and(|name| !name.opens_line);
        is_header
            && (index == 0
                || is_terminator(index - 1)
                || (words[index + 1].text.len() > 2 && words.get(index + 2).is_some_and(is_sql)))
    };
    let statement = |start: usize| {
        let ends = |&index: &usize| is_terminator(index) || starts(index);
        let (name, sql) = (
            &words[start + 1],
            &words[start + 2..(start + 2..words.len()).find(ends).unwrap_or(words.len())],
        );
        let bind = |pair: &[Word]| {
            (pair[0].is(":") && pair[1].start == pair[0].start + 1).then(|| pair[1].text.parse().ok())?
        };
        StoredStatement {
            name: name.text.to_ascii_uppercase(),
            at: name.start as u32..(name.start + name.text.len()) as u32,
            binds: sql.windows(2).filter_map(bind).max().unwrap_or(0),
            columns: select_list_length(sql),
        }
    };
    (0..words.len()).filter(|&index| starts(index)).map(statement).collect()
}

/// Only the first select list counts: those of a UNION are as long.
fn select_list_length(sql: &[Word]) -> Option<u32> {
    let first = sql.iter().position(|word| !word.is("(")).filter(|&first| sql[first].is("SELECT"))?;
    let (mut depth, mut count) = (0u32, 1);
    for pair in sql[first..].windows(2) {
        let (before, word) = (&pair[0], &pair[1]);
        match word.text {
            "(" => depth += 1,
            ")" => depth = depth.checked_sub(1)?,
            _ if depth > 0 => {}
            "," => count += 1,
            "*" if ["SELECT", "DISTINCT", "ALL", ",", "."].iter().any(|text| before.is(text)) => return None,
            _ if before.is("%") && !SCALAR_META_SQL.split_whitespace().any(|name| word.is(name)) => {
                return None;
            }
            _ if (word.is("FROM") && !before.is("DISTINCT")) || word.is("UNION") => return Some(count),
            _ => {}
        }
    }
    None
}

struct Word<'a> {
    text: &'a str,
    start: usize,
    opens_line: bool,
}

impl Word<'_> {
    fn is(&self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text)
    }
}

/// Words, quoted strings and single symbols, without comments.
fn words(script: &str) -> impl Iterator<Item = Word<'_>> {
    let (mut at, mut opens_line) = (0, true);
    std::iter::from_fn(move || {
        loop {
            let rest = &script[at..];
            let first = rest.chars().next()?;
            let is_in_word =
                |character: char| character.is_alphanumeric() || matches!(character, '_' | '#' | '$');
            let line_end = || rest.find(['\n', '\r']).unwrap_or(rest.len());
            let (length, is_word) = match first {
                '-' if rest.starts_with("--") => (line_end(), false),
                '/' if rest.starts_with("/*") => (rest.find("*/").map_or(rest.len(), |end| end + 2), false),
                // A quote in a remark must not swallow the statements after it.
                '\'' | '"' => {
                    let is_string = |&end: &usize| {
                        !rest[..end].contains('\n')
                            || !rest[..end]
                                .lines()
                                .any(|line| line.starts_with("STORE ") || line.trim_end().ends_with(';'))
                    };
                    (
                        rest[1..].find(first).map(|end| end + 2).filter(is_string).unwrap_or_else(line_end),
                        true,
                    )
                }
                _ if is_in_word(first) => {
                    (rest.find(|character| !is_in_word(character)).unwrap_or(rest.len()), true)
                }
                _ => (first.len_utf8(), !first.is_whitespace() && !first.is_control()),
            };
            at += length;
            opens_line |= matches!(first, '\n' | '\r');
            if is_word {
                return Some(Word {
                    text: &rest[..length],
                    start: at - length,
                    opens_line: std::mem::take(&mut opens_line),
                });
            }
        }
    })
}
