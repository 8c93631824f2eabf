//! Random estates of sound COBOL, laid out so that many edits meet column 72.

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::code::LAST_COLUMN;

pub const PROGRAMS: [&str; 2] = ["base/TSPONE.cbl", "base/TSPTWO.cbl"];
pub const TAG: &str = "PY104270";

/// Items as lines of `[DIRECTIVE|]words`. `@` becomes the item's number, `#` its size, and `~` a blank
/// inside a literal. A line that starts with `=` is one that no target edits.
const ITEMS: &[&str] = &[
    "05 TEXT-@ PIC X(#).",
    "05 TEXT-@ PIC X VALUE 'Y'.\n88 YES-@ VALUE 'Y' 'y'.",
    "05 A-RATHER-LONG-FIELD-NAME-@ PICTURE IS X(40) VALUE 'two~~blanks,~it''s~ok'.",
    "05 text-@ pic xxx value spaces.",
    "05 LETTERS-@ PIC A(#).",
    "05 COUNT-@ PIC 9(4) VALUE 12.",
    "05 BALANCE-@ PIC S9(5)V99.",
    "05 DELTA-@ PIC S99 SIGN LEADING.",
    "05 SHOWN-@ PIC ZZ,ZZ9.99-.",
    "=05 STEPS-@ PIC S9(4) COMP.",
    "=05 WORD-@ PIC S9(9) COMP SYNC.",
    "=05 RATE-@ PIC S9(3)V99 COMP-3 VALUE 1.5.",
    "=05 DOUBLED-@ PIC G(#) DISPLAY-1.",
    "05 DUE-@-DT PIC X(10).",
    "05 CARD-@-POS PIC X OCCURS # TIMES.",
    "05 FLAG-@ PIC X OCCURS #.",
    "05 ROW-@ OCCURS 3.\n10 ROW-KEY-@ PIC X(#).\n10 ROW-NO-@ PIC 99.",
    "05 STEP-@ PIC X(4).\n05 STEP-NO-@ REDEFINES STEP-@ PIC 9(4).",
    "05 CODE-@ PIC X(6).\n05 FILLER REDEFINES CODE-@.\n10 HEAD-@ PIC XX.\n10 TAIL-@ PIC X(4).",
    "NOCLN|05 KEPT-@ PIC X(#).",
    "NOCBGN|05 FROM-@ PIC X.\nNOCEND|05 UPTO-@ PIC X(#).",
    "COCCUR|05 CELL-@ PIC X OCCURS #.",
    "EXPAND|05 UPDATE-@ PIC X(10).",
    "EXPEOF|05 SPLIT-@.\n10 PREFIX-@ PIC XX.\n10 FILLER PIC X(#).",
    "05 S-@.\n10 BIND-SETUP.\n15 FILLER PIC X(#) VALUE ALL 'C'.\n15 FILLER PIC X VALUE 'H'.\n\
     15 FILLER PIC X(10) VALUE ALL 'D'.\n=15 FILLER PIC X VALUE 'Z'.\n10 BIND-DATA.\n\
     15 NAME-@ PIC X(#).\n15 KIND-@ PIC X.\n15 SEEN-@ PIC X(10).\n15 FILLER PIC X VALUE 'Z'.",
];

/// `OWN-KEY` and `SHARED-KEY` open the records that every program has.
const STATEMENTS: &[&str] = &[
    "DISPLAY 'Key:~' OWN-KEY OF OWN SHARED-KEY (1:1)",
    "IF OWN-KEY = 'a~b' OR 'c' DISPLAY SHARED END-IF",
    "STRING 'x' \"it's\" OWN-KEY DELIMITED BY '~' INTO SHARED-KEY",
    "INSPECT SHARED-KEY REPLACING ALL 'a' BY 'b' ALL 'c' BY 'd'",
    "CALL OWN-KEY USING SHARED",
    "=MOVE 'moved~~text' TO OWN-KEY",
];

/// How one item or statement is put on its lines.
#[derive(Clone, Debug)]
struct Style {
    size: u16,
    gap: usize,
    flush_right: bool,
    tagged: bool,
    commented: bool,
}

#[derive(Clone, Default)]
pub struct File {
    pub text: String,
    /// The lines that must come out of any conversion as they are, in order.
    pub unedited: Vec<String>,
    line_end: &'static str,
}

impl fmt::Debug for File {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "\n{}", self.text)
    }
}

impl File {
    fn line(&mut self, line: &str, unedited: bool) {
        let line = format!("{line}{}", self.line_end);
        self.text += &line;
        self.unedited.extend(unedited.then_some(line));
    }

    fn headers(&mut self, lines: &[&str]) {
        for line in lines {
            self.line(&format!("       {line}"), !line.starts_with("01"));
        }
    }

    fn pieces(&mut self, prefix: char, pieces: &[(&str, Style)]) {
        for (number, (template, style)) in pieces.iter().enumerate() {
            if style.commented {
                self.line("      * 05 OLD PIC X(4) VALUE 'old'.  ", true);
            }
            let piece =
                template.replace('@', &format!("{prefix}{number}")).replace('#', &style.size.to_string());
            for entry in piece.lines() {
                self.entry(entry, style);
            }
        }
    }

    fn entry(&mut self, entry: &str, style: &Style) {
        const WIDTH: usize = LAST_COLUMN - 11;
        let (margin, words) = entry.split_once('|').unwrap_or(("", entry.trim_start_matches('=')));
        // A directive acts on one line, so its entry must not wrap.
        let gap = " ".repeat(if margin.is_empty() { style.gap } else { 1 });
        let mut rows: Vec<String> = Vec::new();
        for word in words.split(' ').map(|word| word.replace('~', " ")) {
            match rows.last_mut() {
                Some(row) if row.len() + gap.len() + word.len() <= WIDTH => *row += &(gap.clone() + &word),
                _ => rows.push(word),
            }
        }
        for row in rows {
            let width = if style.flush_right { WIDTH } else { 0 };
            let line = format!("{margin:11}{row:>width$}");
            let line = if style.tagged { format!("{line:LAST_COLUMN$}{TAG}") } else { line };
            self.line(&line, entry.starts_with('='));
        }
    }
}

fn pieces(templates: &'static [&'static str]) -> impl Strategy<Value = Vec<(&'static str, Style)>> {
    let style = (select(&[1, 3, 4, 33, 34, 334][..]), select(&[1, 1, 2, 9][..]), any::<[bool; 3]>())
        .prop_map(|(size, gap, [flush_right, tagged, commented])| Style {
            size,
            gap,
            flush_right,
            tagged,
            commented,
        });
    vec((select(templates), style), 0..12)
}

fn blank_file() -> impl Strategy<Value = File> {
    select(&["\n", "\r\n"][..]).prop_map(|line_end| File { line_end, ..File::default() })
}

fn copybook(key: &'static str) -> impl Strategy<Value = File> {
    (blank_file(), pieces(ITEMS)).prop_map(move |(mut file, items)| {
        file.line(&format!("           05 {key} PIC X(8)."), false);
        file.pieces(key.chars().next().unwrap(), &items);
        file
    })
}

fn program(name: &'static str, records: &'static [&'static str]) -> impl Strategy<Value = File> {
    (blank_file(), pieces(ITEMS), pieces(STATEMENTS)).prop_map(move |(mut file, items, statements)| {
        let id = format!("PROGRAM-ID. {name}.");
        file.headers(&["IDENTIFICATION DIVISION.", &id, "DATA DIVISION.", "WORKING-STORAGE SECTION."]);
        file.headers(records);
        file.headers(&["01 OWN."]);
        file.line("           05 OWN-KEY PIC X(8).", false);
        file.pieces('W', &items);
        file.headers(&["PROCEDURE DIVISION."]);
        file.pieces('P', &statements);
        file.headers(&["    GOBACK."]);
        file
    })
}

/// Two programs, a copybook that they share, and one that only the first uses.
pub fn estate() -> impl Strategy<Value = Vec<(&'static str, File)>> {
    const SHARED: &str = "01 SHARED. COPY TSCBOTH.";
    vec![
        (Just(PROGRAMS[0]), program("TSPONE", &[SHARED, "01 EXTRA. COPY TSCONE."]).boxed()),
        (Just(PROGRAMS[1]), program("TSPTWO", &[SHARED]).boxed()),
        (Just("base/TSCBOTH.cbl"), copybook("SHARED-KEY").boxed()),
        (Just("base/TSCONE.cbl"), copybook("EXTRA-KEY").boxed()),
    ]
}
