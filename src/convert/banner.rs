//! The comment that opens a converted file.

use super::edit::Edit;
use super::rewrite::rewrite;
use super::target::Target;
use crate::cobol::File;

const MARKER: &str = "converted for unicode";
const UTF8_BANNER: &str = "      * Converted for Unicode by cblguard. Edit the source, not this.";
const NATIONAL_BANNER: &str = "      * Converted for Unicode (national support). Edit the source only.";

/// The index of the banner's line: the first, or the one after the compiler options.
pub fn banner_at(file: &File) -> Option<usize> {
    let has_marker = |text: &str| {
        let is_marker = |rest: &[u8]| {
            rest.get(..MARKER.len()).is_some_and(|part| part.eq_ignore_ascii_case(MARKER.as_bytes()))
        };
        memchr::memchr2_iter(b'C', b'c', text.as_bytes()).any(|start| is_marker(&text.as_bytes()[start..]))
    };
    let after_options = Some(leading_option_lines(file)).filter(|&index| index > 0);
    std::iter::once(0).chain(after_options).find(|&index| text_of(file, index).is_some_and(has_marker))
}

fn banner_line(file: &File) -> Option<&str> {
    text_of(file, banner_at(file)?)
}

fn text_of(file: &File, index: usize) -> Option<&str> {
    file.source.lines.get(index).map(|line| file.source.slice(line.start..line.end))
}

/// How many lines reach to the last of the CBL and PROCESS lines that no comment precedes.
fn leading_option_lines(file: &File) -> usize {
    let source = &file.source;
    let is_blank = |index: usize| {
        source.lines[index].indicator == ' ' && source.code(&source.lines[index]).trim().is_empty()
    };
    let mut count = 0;
    for &line in &file.option_lines {
        if !(count..line).all(is_blank) {
            break;
        }
        count = line + 1;
    }
    count
}

pub fn has_banner(file: &File) -> bool {
    banner_line(file).is_some()
}

/// Whether cblguard wrote the file, rather than Oracle's utility.
pub fn is_own_banner(file: &File) -> bool {
    banner_line(file).is_some_and(|line| [UTF8_BANNER, NATIONAL_BANNER].contains(&line.trim_end()))
}

pub fn banner_target(file: &File) -> Option<Target> {
    banner_line(file).map(|line| {
        if line.to_ascii_lowercase().contains("national") { Target::National } else { Target::Utf8 }
    })
}

/// The file with its edits and the banner.
pub fn converted_text(file: &File, edits: &[Edit], target: Target) -> String {
    let source = &file.source;
    let mut text = rewrite(file, edits);
    let banner = match target {
        Target::Utf8 => UTF8_BANNER,
        Target::National => NATIONAL_BANNER,
    };
    // IBM's compilers take CBL and PROCESS only before any comment.
    let line = leading_option_lines(file).min(source.lines.len() - 1);
    text.insert_str(source.lines[line].start as usize, &[banner, source.line_end()].concat());
    text
}
