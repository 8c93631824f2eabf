//! A small reader of fixed-format text, which shares nothing with the one under test.

use bstr::ByteSlice;

pub const LAST_COLUMN: usize = 72;

fn is_comment(line: &[u8]) -> bool {
    matches!(line.get(6), Some(b'*' | b'/'))
}

/// Columns 8 to `last` of every line, without comment lines and with continuations joined.
pub fn joined(text: &[u8], last: usize) -> Vec<u8> {
    let mut code = Vec::new();
    let mut unused_columns = 0;
    for line in text.lines().filter(|line| line.len() > 7 && !is_comment(line)) {
        let area = &line[7..line.len().min(last)];
        match (line[6], area.trim_ascii_start()) {
            (b'-', [b'\'' | b'"', rest @ ..]) => {
                code.resize(code.len() + unused_columns, b' ');
                code.extend(rest);
            }
            (b'-', rest) => {
                code.truncate(code.trim_ascii_end().len());
                code.extend(rest);
            }
            _ => {
                code.push(b' ');
                code.extend(area);
            }
        }
        unused_columns = LAST_COLUMN.saturating_sub(line.len());
    }
    code
}

/// Words, literals with their prefix, parentheses and separator periods.
fn tokens(code: &str) -> Vec<String> {
    let mut tokens = vec![String::new()];
    let mut quote = None;
    let mut characters = code.chars().peekable();
    while let Some(character) = characters.next() {
        let ends_sentence = character == '.' && characters.peek().is_none_or(|next| next.is_whitespace());
        match (quote, character) {
            (None, _) if character.is_whitespace() => tokens.push(String::new()),
            (None, _) if ends_sentence || "()".contains(character) => {
                tokens.extend([character.to_string(), String::new()]);
            }
            _ => {
                quote = match quote {
                    None => Some(character).filter(|&opening| "'\"".contains(opening)),
                    open => open.filter(|&closing| closing != character),
                };
                tokens.last_mut().unwrap().push(character);
            }
        }
    }
    tokens.retain(|token| !token.is_empty());
    tokens
}

/// Free text with its spacing folded, except inside literals.
pub fn fold(code: &str) -> String {
    tokens(code).join(" ")
}

/// What a compiler reads in `text`, folded.
pub fn compiled(text: &str) -> String {
    fold(&joined(text.as_bytes(), LAST_COLUMN).to_str_lossy())
}

/// The quoted literals that a compiler reads in `text`, without their prefixes.
pub fn literals(text: &str) -> Vec<String> {
    let tokens = tokens(&compiled(text));
    tokens.iter().filter_map(|token| Some(token[token.find(['\'', '"'])?..].to_owned())).collect()
}

/// A converted text without the comment lines that open it.
pub fn below_banner(text: &str) -> String {
    text.split_inclusive('\n').skip_while(|line| is_comment(line.as_bytes())).collect()
}

/// The texts before and after the edits that are marked as `{old=>new}`.
pub fn sides(marked: &str) -> (String, String) {
    let mut parts = marked.split('{');
    let mut before = parts.next().unwrap().to_owned();
    let mut after = before.clone();
    for part in parts {
        let (edit, rest) = part.split_once('}').unwrap();
        let (old, new) = edit.split_once("=>").unwrap();
        before.extend([old, rest]);
        after.extend([new, rest]);
    }
    (before, after)
}

/// A line whose code is `left`, then as many blanks as make `right` end in column 72.
pub fn spread(left: &str, right: &str) -> String {
    format!("       {left}{}{right}", " ".repeat(LAST_COLUMN - 7 - left.len() - right.len()))
}
