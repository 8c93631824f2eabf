//! Bytes to text and back, such that encoding the decoded text gives the same bytes.

use std::fmt;
use std::str::FromStr;

use encoding_rs::{SHIFT_JIS, WINDOWS_1252};

use super::ebcdic;

const RECORD_LENGTH: usize = 80;
const BYTE_ORDER_MARK: char = '\u{feff}';
/// Bytes that are no character in their encoding are carried in this private plane.
const ESCAPES: u32 = 0xF_0000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
    ShiftJis,
    Ibm037,
    Ibm1047,
}

/// Each encoding's own name, then the spellings that Git and iconv know, without punctuation.
const NAMES: [(Encoding, &str, &[&str]); 7] = [
    (Encoding::Utf8, "utf-8", &["utf8", "ascii", "usascii"]),
    (Encoding::Utf16Le, "utf-16le", &["utf16le", "utf16", "utf16lebom"]),
    (Encoding::Utf16Be, "utf-16be", &["utf16be", "utf16bebom"]),
    (Encoding::Windows1252, "windows-1252", &["windows1252", "cp1252", "latin1", "iso88591"]),
    (Encoding::ShiftJis, "shift-jis", &["shiftjis", "sjis", "cp932", "windows31j"]),
    (Encoding::Ibm037, "ibm-037", &["ibm037", "cp037", "ebcdic037", "ebcdic"]),
    (Encoding::Ibm1047, "ibm-1047", &["ibm1047", "cp1047", "ebcdic1047"]),
];

impl FromStr for Encoding {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let plain = name.to_ascii_lowercase().replace(['-', '_'], "");
        NAMES.iter().find(|(.., known)| known.contains(&plain.as_str())).map(|named| named.0).ok_or_else(
            || format!("unknown encoding `{name}`; use auto, {}", NAMES.map(|named| named.1).join(", ")),
        )
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(NAMES[*self as usize].1)
    }
}

impl Encoding {
    /// The columns that a compiler counts for `character`.
    pub fn width(self, character: char) -> usize {
        match (self, escaped(character)) {
            (_, Some(bytes)) => 1 + usize::from(bytes > 0xff),
            (Encoding::Utf8, _) => character.len_utf8(),
            (Encoding::ShiftJis, _) if !character.is_ascii() && !is_half_width_kana(character) => 2,
            _ => 1,
        }
    }

    /// `text` as Git would check it out in this encoding, or `None` if a character has no code in it.
    pub fn check_out(self, text: &str) -> Option<Vec<u8>> {
        let marked = matches!(self, Encoding::Utf16Le | Encoding::Utf16Be);
        Form { encoding: self, marked, ends_with_new_line: false, records: false }.encode(text)
    }

    fn marked_in(bytes: &[u8]) -> Option<Encoding> {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => Some(Encoding::Utf8),
            [0xff, 0xfe, ..] => Some(Encoding::Utf16Le),
            [0xfe, 0xff, ..] => Some(Encoding::Utf16Be),
            _ => None,
        }
    }

    fn guess(bytes: &[u8]) -> Encoding {
        let sample = &bytes[..bytes.len().min(512)];
        let mostly = |unit: fn(&[u8]) -> bool| {
            sample.chunks_exact(2).filter(|pair| unit(pair)).count() * 4 > sample.len()
        };
        if mostly(|pair| pair[0] != 0 && pair[1] == 0) {
            Encoding::Utf16Le
        } else if mostly(|pair| pair[0] == 0 && pair[1] != 0) {
            Encoding::Utf16Be
        } else if bytes.is_ascii() || str::from_utf8(bytes).is_ok() {
            Encoding::Utf8
        } else if ebcdic::is_likely(sample) {
            Encoding::Ibm037
        } else if is_likely_shift_jis(bytes) {
            Encoding::ShiftJis
        } else {
            Encoding::Windows1252
        }
    }
}

/// Everything about a file's bytes that its text does not hold.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub encoding: Encoding,
    marked: bool,
    /// Lines end in EBCDIC's NL rather than its LF.
    ends_with_new_line: bool,
    /// Lines are 80-byte records with nothing between them.
    records: bool,
}

impl Form {
    /// A byte-order mark wins over `declared`, and `declared` over a guess.
    pub fn decode(bytes: Vec<u8>, declared: Option<Encoding>) -> Result<(String, Form), String> {
        let encoding = Encoding::marked_in(&bytes).or(declared).unwrap_or_else(|| Encoding::guess(&bytes));
        let is_ebcdic = matches!(encoding, Encoding::Ibm037 | Encoding::Ibm1047);
        let line_ends = if is_ebcdic { [ebcdic::NEW_LINE, ebcdic::LINE_FEED] } else { *b"\r\n" };
        let mut form = Form {
            encoding,
            marked: false,
            ends_with_new_line: is_ebcdic && bytes.contains(&ebcdic::NEW_LINE),
            records: !matches!(encoding, Encoding::Utf16Le | Encoding::Utf16Be)
                && bytes.len().is_multiple_of(RECORD_LENGTH)
                && !bytes.is_empty()
                && !bytes.iter().any(|byte| line_ends.contains(byte)),
        };
        let mut text = if form.records {
            bytes.chunks(RECORD_LENGTH).map(|record| Ok(form.characters(record.to_vec())? + "\n")).collect()
        } else {
            form.characters(bytes)
        }?;
        if text.starts_with(BYTE_ORDER_MARK) && !form.records {
            form.marked = true;
            text.remove(0);
        }
        Ok((text, form))
    }

    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        if !self.records {
            let mut bytes = if self.marked { self.bytes(&BYTE_ORDER_MARK.to_string())? } else { Vec::new() };
            bytes.extend(self.bytes(text)?);
            return Some(bytes);
        }
        let blank = self.bytes(" ")?[0];
        let mut bytes = Vec::with_capacity(text.len());
        for line in text.lines() {
            let mut record = self.bytes(line)?;
            record.resize(RECORD_LENGTH.max(record.len()), blank);
            bytes.extend(record);
        }
        Some(bytes)
    }

    fn characters(&self, bytes: Vec<u8>) -> Result<String, String> {
        match self.encoding {
            Encoding::Utf8 => {
                Ok(String::from_utf8(bytes).unwrap_or_else(|error| escape_utf8(error.as_bytes())))
            }
            Encoding::Utf16Le => decode_utf16(&bytes, u16::from_le_bytes),
            Encoding::Utf16Be => decode_utf16(&bytes, u16::from_be_bytes),
            Encoding::Windows1252 => Ok(WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned()),
            Encoding::ShiftJis => Ok(decode_shift_jis(&bytes)),
            Encoding::Ibm037 | Encoding::Ibm1047 => Ok(ebcdic::decode(&self.ebcdic_table(), &bytes)),
        }
    }

    fn bytes(&self, text: &str) -> Option<Vec<u8>> {
        match self.encoding {
            Encoding::Utf8 => encode_escaped(encoding_rs::UTF_8, text),
            Encoding::Utf16Le => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Encoding::Utf16Be => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Encoding::Windows1252 => encode_escaped(WINDOWS_1252, text),
            Encoding::ShiftJis => encode_escaped(SHIFT_JIS, text),
            Encoding::Ibm037 | Encoding::Ibm1047 => ebcdic::encode(&self.ebcdic_table(), text),
        }
    }

    fn ebcdic_table(&self) -> ebcdic::Table {
        let mut table = if self.encoding == Encoding::Ibm037 { ebcdic::IBM_037 } else { ebcdic::IBM_1047 };
        if self.ends_with_new_line {
            table.swap(ebcdic::NEW_LINE.into(), ebcdic::LINE_FEED.into());
        }
        table
    }
}

fn escape(bytes: &[u8]) -> char {
    let value = bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte));
    char::from_u32(ESCAPES + value).expect("two bytes stay within the plane")
}

fn escaped(character: char) -> Option<u16> {
    u32::from(character).checked_sub(ESCAPES)?.try_into().ok()
}

fn escape_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().chunks(1).map(escape));
    }
    text
}

fn encode_escaped(encoding: &'static encoding_rs::Encoding, text: &str) -> Option<Vec<u8>> {
    if text.is_ascii() {
        return Some(text.into());
    }
    let mut bytes = Vec::with_capacity(text.len());
    for run in text.split_inclusive(|character| escaped(character).is_some()) {
        let raw = run.chars().next_back().and_then(escaped);
        let (encoded, _, failed) =
            encoding.encode(run.trim_end_matches(|character| escaped(character).is_some()));
        if failed {
            return None;
        }
        bytes.extend_from_slice(&encoded);
        if let Some(raw) = raw {
            bytes.extend_from_slice(&raw.to_be_bytes()[usize::from(raw <= 0xff)..]);
        }
    }
    Some(bytes)
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok()
        .filter(|_| rest.is_empty())
        .ok_or_else(|| "it is not valid UTF-16; see the `encoding` setting".into())
}

/// Shift-JIS has several codes for some characters; those that would not come back are escaped.
fn decode_shift_jis(mut bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    while let [first, rest @ ..] = bytes {
        let is_pair =
            matches!(first, 0x81..=0x9f | 0xe0..=0xfc) && rest.first().is_some_and(|&trail| trail >= 0x40);
        let (code, rest) = bytes.split_at(1 + usize::from(is_pair));
        let decoded = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(code);
        match decoded.filter(|character| first.is_ascii() || *SHIFT_JIS.encode(character).0 == *code) {
            Some(character) => text.push_str(&character),
            None => text.push(escape(code)),
        }
        bytes = rest;
    }
    text
}

/// An accent before a letter also reads as a kanji, but only as a rare one.
fn is_likely_shift_jis(bytes: &[u8]) -> bool {
    SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).is_some_and(|text| {
        let is_japanese = |character: &char| *character >= '\u{3000}' && !is_half_width_kana(*character);
        let characters: Vec<char> = text.chars().collect();
        characters.windows(2).any(|pair| pair.iter().all(is_japanese))
            || characters.iter().any(|character| ('\u{3000}'..='\u{30ff}').contains(character))
    })
}

fn is_half_width_kana(character: char) -> bool {
    ('\u{ff61}'..='\u{ff9f}').contains(&character)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn any_bytes_survive_a_round_trip(bytes in prop::collection::vec(any::<u8>(), 0..200), named in 0..NAMES.len()) {
            if let Ok((text, form)) = Form::decode(bytes.clone(), Some(NAMES[named].0)) {
                prop_assert_eq!(form.encode(&text), Some(bytes));
            }
        }
    }
}
