//! What change tags and sequence numbers look like: in general, and in one file.

use rustc_hash::FxHashSet;

use crate::cobol::text::Source;

/// Tags and sequence numbers take columns 73-80.
pub const TAG_WIDTH: usize = 8;
/// Some shops let a tag run on past column 80.
const LONGEST_TAG: usize = 2 * TAG_WIDTH;

/// A tag by its shape alone, such as `QX41007`, `00012300`, `CR-1234`, `12/03/19` or `V9.2`.
pub fn is_plain(text: &str) -> bool {
    let bytes = text.as_bytes();
    let is_tag_byte = |byte: &u8| byte.is_ascii_alphanumeric() || b".-/#_ ".contains(byte);
    let [first, .., last] = bytes else { return false };
    if bytes.len() > LONGEST_TAG
        || !bytes.iter().all(is_tag_byte)
        || b".-/_".contains(first)
        || !last.is_ascii_alphanumeric()
    {
        return false;
    }
    let digits = bytes.iter().filter(|byte| byte.is_ascii_digit()).count();
    if digits == bytes.len() {
        return digits >= 6;
    }
    let is_version = first.is_ascii_alphabetic()
        && bytes.windows(3).any(|run| run[0].is_ascii_digit() && run[1] == b'.' && run[2].is_ascii_digit());
    // `A100-INIT` is a paragraph, and `TO 1000`, `- 1000` and `100.25` are code too.
    let is_name = bytes.windows(2).any(|pair| pair[0] == b'-' && pair[1].is_ascii_alphabetic());
    let is_phrase = text.contains(' ') || text.parse::<f64>().is_ok();
    let is_numbered =
        bytes.len() >= 5 && digits >= 3 && (bytes.len() <= TAG_WIDTH || 2 * digits > bytes.len());
    !is_name && !is_phrase && (is_version || is_numbered)
}

/// The tags that a file is seen to use. Those that differ only in their digits count as one.
#[derive(Debug, Default)]
pub struct Tags {
    families: FxHashSet<u64>,
    /// Each ending of a tag, with how far past the margin it reaches.
    endings: FxHashSet<(u64, usize)>,
}

impl Tags {
    /// `overflow` is all the text past a margin.
    pub fn add(&mut self, overflow: &str) {
        self.families.insert(family(trim(overflow)));
        self.endings.extend(endings(trim(overflow)).take(TAG_WIDTH).map(|ending| (ending, overflow.len())));
    }

    pub fn has(&self, text: &str) -> bool {
        self.families.contains(&family(text))
    }

    /// Whether `text`, which ends `reach` columns past the margin, may be what is left of a tag that
    /// code was typed over.
    pub fn has_ending(&self, text: &str, reach: usize) -> bool {
        self.endings.contains(&(family(text), reach))
    }
}

/// Whether two texts differ only in their digits.
pub fn are_alike(one: &str, other: &str) -> bool {
    one.len() == other.len() && one.bytes().map(any_digit).eq(other.bytes().map(any_digit))
}

fn any_digit(byte: u8) -> u8 {
    if byte.is_ascii_digit() { b'9' } else { byte }
}

fn family(text: &str) -> u64 {
    endings(text).last().unwrap_or(0)
}

/// A hash of each ending of `text`, shortest first, in which all digits are alike.
fn endings(text: &str) -> impl Iterator<Item = u64> {
    text.bytes().rev().scan(0, |hash: &mut u64, byte| {
        *hash = (*hash ^ u64::from(any_digit(byte))).wrapping_mul(0x100_0000_01b3);
        Some(*hash)
    })
}

/// The pieces of `text` between blanks.
pub fn chunks(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(Source::is_blank).filter(|chunk| !chunk.is_empty())
}

pub fn trim(text: &str) -> &str {
    text.trim_matches(Source::is_blank)
}

/// How many blanks stand at `offset` of `text`, on either side of it. A tab counts as a wide gap.
pub fn gap_at(text: &str, offset: usize) -> usize {
    let (before, after) = text.split_at(offset);
    let is_blank = |character: &char| Source::is_blank(*character);
    let blanks = before.chars().rev().take_while(is_blank).chain(after.chars().take_while(is_blank));
    blanks.map(|blank| if blank == '\t' { 2 } else { 1 }).sum()
}

/// Such as `BIN-ID` and `A100-INIT`, but not `CR-12`.
pub fn is_hyphenated(word: &str) -> bool {
    word.as_bytes().windows(2).skip(1).any(|pair| b"-_".contains(&pair[0]) && pair[1].is_ascii_alphabetic())
}
