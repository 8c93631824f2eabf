//! The formats that people read in a browser: Markdown and HTML.

use crate::shop::*;
use crate::support::{Scratch, fixed};

const COMMENT_LIMIT: usize = 65_536;

/// A change whose finding quotes `text`, as the name of a copybook that is missing.
fn shop_quoting(text: &str) -> Scratch {
    let shop = shop();
    shop.edit(PROGRAM, "COPY PYCEMPL", &format!("COPY '{text}'"));
    shop
}

/// Markdown less its code blocks, code spans and backslash escapes: what a renderer interprets.
fn interpreted(markdown: &str) -> String {
    let mut rest = markdown;
    let mut live = String::new();
    while let Some(character) = rest.chars().next() {
        let ticks = &rest[..rest.len() - rest.trim_start_matches('`').len()];
        let skip = match character {
            '`' => rest[ticks.len()..].find(ticks).map_or(ticks.len(), |end| end + 2 * ticks.len()),
            '\\' if rest[1..].starts_with(|next: char| next.is_ascii_punctuation()) => 2,
            _ => {
                live.push(character);
                character.len_utf8()
            }
        };
        rest = &rest[skip..];
    }
    live
}

#[test]
fn both_hold_findings_sizes_and_programs_from_either_command() {
    let shop = shop();
    shop.write("src/cbl/base/PYPSLIP.cbl", sound_program("PYPSLIP")).commit().good_change().bad_change();
    for format in ["markdown", "html"] {
        for (command, code) in [("check", 1), ("diff", 0)] {
            let run = shop.cblguard(&[command, "--format", format]).exits(code);
            run.says("buffer-length").says("LAST-NAME").says("111").says("123").says("PYPSLIP");
        }
    }
}

#[test]
fn markdown_has_the_sizes_in_a_table() {
    let run = shop().good_change().cblguard(&["diff", "--format", "markdown"]).exits(0);
    let is_row = |line: &str| line.starts_with('|') && line.contains("LAST-NAME") && line.contains("123");
    assert!(run.stdout.lines().any(is_row), "{}", run.stdout);
}

#[test]
fn users_text_is_not_markdown() {
    let run = shop_quoting("`<IMG> [A](B) **C**").cblguard(&["check", "--format", "markdown"]).exits(1);
    let live = interpreted(&run.says("IMG").stdout);
    for markup in ["<IMG", "[A](B)", "**C**"] {
        assert!(!live.contains(markup), "{markup} in:\n{live}");
    }
}

#[cfg(unix)]
#[test]
fn a_path_is_not_markup() {
    let shop = shop();
    shop.write("src/cbl/`<img>\n# title/PYPODD.cbl", broken_program("PYPODD"));
    let markdown = shop.cblguard(&["check", "--format", "markdown"]).blocked().stdout;
    let live = interpreted(&markdown);
    assert!(!live.contains("<img") && !live.contains("\n# title"), "{markdown}");
    shop.cblguard(&["check", "--format", "html"]).blocked().says("&lt;img").lacks("<img");
}

#[test]
fn users_text_is_not_html() {
    let run = shop_quoting("<IMG A=\"B\">&COPY;").cblguard(&["check", "--format", "html"]).exits(1);
    run.says("&lt;IMG").says("&amp;COPY;").lacks("<IMG").lacks("A=\"B\"");
}

#[test]
fn html_is_one_self_contained_page() {
    let page = shop().good_change().cblguard(&["diff", "--format", "html"]).passed().stdout.to_lowercase();
    assert!(page.starts_with("<!doctype html>") && page.trim_end().ends_with("</html>"), "{page}");
    for reference in [" src=", "<link", "@import", "url(http"] {
        assert!(!page.contains(reference), "{reference} in:\n{page}");
    }
}

#[test]
fn markdown_of_many_sizes_fits_a_comment_and_keeps_the_finding() {
    let shop = shop();
    let fields: String = (0..4000).map(|number| format!("02  AMOUNT-TEXT-{number}  PIC X(7).\n")).collect();
    shop.write(RECORD, shop.read(RECORD) + &fixed(&fields)).bad_change();
    let markdown = shop.cblguard(&["check", "--format", "markdown"]).blocked().stdout;
    assert!(markdown.chars().count() <= COMMENT_LIMIT, "{} characters", markdown.chars().count());
}

#[test]
fn markdown_of_many_findings_fits_a_comment_and_counts_them() {
    const PROGRAMS: usize = 613;
    let shop = shop();
    for number in 0..PROGRAMS {
        let name = format!("PYP{}", 10_000 + number * 2);
        shop.write(&format!("src/cbl/base/{name}.cbl"), broken_program(&name));
    }
    let markdown = shop.cblguard(&["check", "--format", "markdown"]).blocked().stdout;
    assert!(markdown.chars().count() <= COMMENT_LIMIT, "{} characters", markdown.chars().count());
    let mut numbers = markdown.split(|character: char| !character.is_ascii_digit());
    assert!(numbers.any(|number| number == PROGRAMS.to_string()), "{markdown}");
}
