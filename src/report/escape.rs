//! Names, paths and literals come from users' files, and must stay text in every format.

/// Without characters that steer a terminal or reorder text. The length in bytes may change.
pub fn printable(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.into();
    }
    let shown = |character: char| match character {
        '\t' => character,
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{f0000}'.. => {
            char::REPLACEMENT_CHARACTER
        }
        _ => character,
    };
    text.chars().map(shown).collect()
}

fn escape(text: &str, needs_escape: impl Fn(char) -> bool, escaped: impl Fn(char) -> String) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        if needs_escape(character) { result += &escaped(character) } else { result.push(character) }
    }
    result
}

fn entity(character: char) -> String {
    match character {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '"' => "&quot;".into(),
        _ => format!("&#{};", u32::from(character)),
    }
}

pub fn html(text: &str) -> String {
    escape(&printable(text), |character| "<>&\"'".contains(character), entity)
}

/// Also keeps `@name` from notifying anyone, and an address from becoming a link.
pub fn markdown(text: &str) -> String {
    let escaped = |character| match character {
        '<' | '>' | '&' => entity(character),
        '@' | '#' => format!("\\{character}&#8203;"),
        _ => format!("\\{character}"),
    };
    let text = escape(&printable(text), |character| "\\`*_[]|~!$<>&@#".contains(character), escaped);
    text.replace("://", ":&#8203;//").replace("www.", "www&#8203;.")
}

fn percent(character: char) -> String {
    character.encode_utf8(&mut [0; 4]).bytes().map(|byte| format!("%{byte:02X}")).collect()
}

/// The message of a GitHub workflow command; `lines` stay lines.
pub fn workflow_message(lines: &[String]) -> String {
    let line = |line: &String| escape(&printable(line), |character| character == '%', percent);
    lines.iter().map(line).collect::<Vec<_>>().join("%0A")
}

pub fn workflow_property(text: &str) -> String {
    printable(&escape(text, |character| "%\r\n:,".contains(character), percent))
}

pub fn uri(path: &str) -> String {
    escape(path, |character| !character.is_ascii_alphanumeric() && !"/-._~".contains(character), percent)
}
