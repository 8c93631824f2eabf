//! Files as shops keep them: each reads like a clean one, and is written back in its own form.

use bstr::ByteSlice;
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, WINDOWS_1252};

use crate::code::{LAST_COLUMN, below_banner, fold, joined};
use crate::harness::{MAIN, NATIONAL, TARGETS, Tree, UTF8, files, shapes, storage};
use crate::support::fixed;

/// The characters from blank to tilde in code page 037.
const IBM_037: &[u8; 95] = b"\
    \x40\x5A\x7F\x7B\x5B\x6C\x50\x7D\x4D\x5D\x5C\x4E\x6B\x60\x4B\x61\xF0\xF1\xF2\xF3\xF4\xF5\xF6\xF7\
    \xF8\xF9\x7A\x5E\x4C\x7E\x6E\x6F\x7C\xC1\xC2\xC3\xC4\xC5\xC6\xC7\xC8\xC9\xD1\xD2\xD3\xD4\xD5\xD6\
    \xD7\xD8\xD9\xE2\xE3\xE4\xE5\xE6\xE7\xE8\xE9\xBA\xE0\xBB\xB0\x6D\x79\x81\x82\x83\x84\x85\x86\x87\
    \x88\x89\x91\x92\x93\x94\x95\x96\x97\x98\x99\xA2\xA3\xA4\xA5\xA6\xA7\xA8\xA9\xC0\x4F\xD0\xA1";
const NEW_LINE: u8 = 0x15;
const LINE_FEED: u8 = 0x25;

fn ibm_037(text: &str, line_end: u8) -> Vec<u8> {
    text.bytes()
        .map(|byte| if byte == b'\n' { line_end } else { IBM_037[usize::from(byte - b' ')] })
        .collect()
}

fn ibm_1047(text: &str) -> Vec<u8> {
    let moved = |byte| match byte {
        0xBA => 0xAD,
        0xBB => 0xBD,
        0xB0 => 0x5F,
        same => same,
    };
    ibm_037(text, NEW_LINE).into_iter().map(moved).collect()
}

fn records(text: &str) -> Vec<u8> {
    text.lines().flat_map(|line| ibm_037(&format!("{line:80}"), NEW_LINE)).collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn encoded(encoding: &'static Encoding, text: &str) -> Vec<u8> {
    let (bytes, _, lossy) = encoding.encode(text);
    assert!(!lossy);
    bytes.into_owned()
}

/// Every line is tagged, so that padding it to a record changes nothing, and one has to be broken.
fn clean() -> String {
    let text = storage(
        "
        01 SITE.
           05 GATE PIC X VALUE '['.
           05 LANES PIC 99 COMP.
        01 LONGEST-NAME-OF-ANY-TOWN PIC X(34) VALUE 'Upper Little Haven'.",
    );
    text.lines().map(|line| format!("{line:72}PY104270\n")).collect()
}

/// Converting the file in this form gives the conversion of the clean file, in this form.
#[track_caller]
fn assert_keeps_form(encoding: &str, form: impl Fn(&str) -> Vec<u8>) {
    let args = ["--encoding", encoding];
    for target in TARGETS {
        let (plain, formed) = (Tree::of(target, clean()), Tree::of(target, form(&clean())));
        assert_eq!(formed.layout_with(MAIN, &args), plain.layout(MAIN), "{encoding}");
        assert_eq!(formed.converted_bytes(&args), form(&plain.converted(MAIN)).as_bstr(), "{encoding}");
    }
}

#[test]
fn carriage_returns_are_kept_and_end_new_lines_too() {
    assert_keeps_form("auto", |text| text.replace('\n', "\r\n").into());
}

#[test]
fn a_missing_last_line_end_is_not_added() {
    assert_keeps_form("auto", |text| text.trim_end().into());
}

#[test]
fn a_final_control_z_or_nul_padding_is_kept() {
    for end in ["\x1A", "\0\0\0\0\0\0\0"] {
        assert_keeps_form("auto", |text| format!("{text}{end}").into());
    }
}

#[test]
fn a_byte_order_mark_stays_in_front_of_the_banner() {
    assert_keeps_form("auto", |text| format!("\u{FEFF}{text}").into());
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_keeps_form("auto", |text| utf16(&format!("\u{FEFF}{}", text.replace('\n', "\r\n")), bytes));
    }
}

#[test]
fn utf16_without_a_mark_gets_none() {
    assert_keeps_form("utf-16le", |text| utf16(text, u16::to_le_bytes));
    assert_keeps_form("utf-16be", |text| utf16(text, u16::to_be_bytes));
}

#[test]
fn ebcdic_keeps_its_code_page_and_line_ends() {
    for encoding in ["auto", "ibm-037"] {
        assert_keeps_form(encoding, |text| ibm_037(text, NEW_LINE));
        assert_keeps_form(encoding, |text| ibm_037(text, LINE_FEED));
    }
    for encoding in ["auto", "ibm-1047"] {
        assert_keeps_form(encoding, ibm_1047);
    }
}

#[test]
fn ebcdic_records_stay_80_bytes_long() {
    assert_keeps_form("auto", records);
}

#[test]
fn mixed_line_ends_stay_on_their_lines() {
    let text = storage("01 TOWN PIC X(12).\n01 GATE PIC X(20).").replace("X(12).\n", "X(12).\r\n");
    let converted = Tree::of(UTF8, &text).converted(MAIN);
    assert_eq!(below_banner(&converted), text.replace("(12)", "(36)").replace("(20)", "(60)"));
}

#[test]
fn tabs_and_no_break_spaces_separate_words_and_are_kept() {
    for entry in ["\t01\tTOWN\tPIC X(12).", "       01\u{A0}TOWN\u{A0}\u{A0}PIC X(12)."] {
        let text = storage("01 HERE.").replace("       01 HERE.", entry);
        let tree = Tree::of(UTF8, &text);
        assert_eq!(tree.sizes("source"), ["TOWN 12"]);
        assert_eq!(below_banner(&tree.converted(MAIN)), text.replace("(12)", "(36)"));
    }
}

#[test]
fn the_tab_width_decides_what_lies_past_column_72() {
    // Seven tabs from column 21 end in column 72 at a width of 8, and in column 48 at a width of 4.
    let text = storage("01 N PIC 9(5)\t\t\t\t\t\t\tCOMP-3\n.");
    for (width, size) in [(8, "N 5"), (4, "N 3")] {
        assert_eq!(Tree::of(UTF8, &text).configured(&format!("tab-width = {width}")).sizes("source"), [size]);
    }
}

#[test]
fn text_outside_ascii_comes_out_byte_for_byte() {
    for (encoding, label, word) in [
        (UTF_8, "utf-8", "Zürich €"),
        (WINDOWS_1252, "windows-1252", "Zürich €"),
        // The second bytes of these characters are a backslash and a bar in ASCII.
        (SHIFT_JIS, "shift-jis", "給与表ポ"),
    ] {
        let text =
            |size| encoded(encoding, &storage(&format!("*|{word}\n01 TOWN PIC X({size}) VALUE '{word}'.")));
        for label in [label, "auto"] {
            let converted = Tree::of(UTF8, text(12)).converted_bytes(&["--encoding", label]);
            assert!(converted.ends_with(&text(36)), "{label}: {converted:?}");
        }
    }
}

#[test]
fn double_byte_names_pictures_and_literals_are_read_and_not_widened() {
    let data = "01 社員.\n   05 氏名 PIC G(4) DISPLAY-1 VALUE G'山川'.\n   05 部署 PIC N(3) VALUE N'経理'.\n   \
                05 MEMO-欄 PIC X(8) VALUE 'A表B'.";
    for (target, sizes) in [(UTF8, [38, 8, 6, 24]), (NATIONAL, [30, 8, 6, 16])] {
        let tree =
            Tree::of(target, encoded(SHIFT_JIS, &storage(data))).configured("encoding = \"shift-jis\"");
        let names = ["社員", "社員.氏名", "社員.部署", "社員.MEMO-欄"];
        let expected: Vec<_> = names.iter().zip(sizes).map(|(name, size)| format!("{name} {size}")).collect();
        assert_eq!(tree.sizes("converted"), expected);
        assert!(tree.converted_bytes(&[]).contains_str(encoded(SHIFT_JIS, "G(4) DISPLAY-1 VALUE G'山川'.")));
    }
}

#[test]
fn columns_are_bytes_and_a_break_never_cuts_a_character() {
    for (encoding, label, characters) in [(SHIFT_JIS, "shift-jis", 18), (UTF_8, "utf-8", 12)] {
        let value = "表".repeat(characters);
        let full = encoded(encoding, &format!("       01 SAYING PIC X(40) VALUE '{value}'.\n"));
        assert_eq!(full.len(), LAST_COLUMN + 1);
        for (target, clauses) in [(UTF8, "X(120) VALUE "), (NATIONAL, "N(40) VALUE N")] {
            let converted = Tree::of(target, &full).converted_bytes(&["--encoding", label]);
            for line in converted.lines() {
                let whole = encoding.decode_without_bom_handling_and_without_replacement(line).is_some();
                assert!(whole && line.len() <= LAST_COLUMN, "{converted:?}");
            }
            let code = fold(&encoding.decode(&joined(&converted, LAST_COLUMN)).0);
            assert_eq!(code, fold(&format!("01 SAYING PIC {clauses}'{value}'.")));
        }
    }
}

#[test]
fn utf16_columns_are_characters() {
    let line = |size| {
        format!("{:72}PY10427\n", format!("       01 SAYING PIC X({size}) VALUE '{}'.", "表".repeat(30)))
    };
    let tree = Tree::of(UTF8, utf16(&format!("\u{FEFF}{}", line(90)), u16::to_le_bytes));
    assert!(tree.converted_bytes(&[]).ends_with(&utf16(&line(270), u16::to_le_bytes)));
}

#[test]
fn each_file_of_a_program_has_its_own_encoding() {
    let member = fixed("05 GATE PIC X(4).");
    let main = storage("01 SITE. COPY TSCSITE.");
    let mixed = Tree::of(UTF8, records(&main))
        .with("base/TSCSITE.cbl", utf16(&format!("\u{FEFF}{member}"), u16::to_be_bytes));
    let plain = Tree::of(UTF8, main).with("base/TSCSITE.cbl", member);
    assert_eq!(shapes(&mixed.layout(MAIN), "converted"), shapes(&plain.layout(MAIN), "converted"));
    mixed.assert_reads_back(MAIN);
}

#[test]
fn paths_can_hold_blanks_and_accents() {
    let path = "paie d'été/TSP MAIN.cbl";
    let tree = Tree::empty(UTF8).with(path, storage("01 TOWN PIC X(12)."));
    assert!(tree.converted(path).contains("X(36)"));
    assert_eq!(files(&tree.scratch, "out").len(), 1);
    assert_eq!(tree.layout(path)[0]["file"], format!("src/cbl/{path}"));
}
