//! A copybook's entries are arranged once for all includers. Each must get what the text would give in place.

use crate::harness::{MAIN, Tree, UTF8, shapes, storage};
use crate::support::fixed;

/// What stands before the COPY.
const OPENINGS: [&str; 11] = [
    "01 SITE.",
    "01 SITE COMP-3.",
    "01 SITE SIGN LEADING SEPARATE.",
    "01 SITE SYNC.",
    "01 SITE PIC X(9).",
    "01 SITE.\n05 GATE PIC X(4).",
    "01 SITE.\n03 WING OCCURS 3.",
    "01 SITE.\n03 WING.\n07 HALL PIC X(2).",
    "01 KIND TYPEDEF.\n05 CODE-1 PIC X.\n01 SITE.",
    "78 WIDTH VALUE 6.\n01 SITE.",
    "NOCBGN|01 SITE.",
];

const ENTRIES: [&str; 16] = [
    "05 GATE PIC X(4).",
    "05 DOOR PIC S9(5).",
    "05 BELL PIC S9(4) COMP.",
    "05 OPEN-DT PIC X(10).",
    "NOCLN|05 RAW-KEY PIC X(8).",
    "05 ROOM OCCURS 2.\n10 DESK PIC X(3).",
    "10 SHELF PIC 99.",
    "03 YARD.",
    "88 IS-SHUT VALUE 'N'.",
    "05 FILLER REDEFINES GATE.\n10 LATCH PIC XX.",
    "05 SIGNPOST VALUE 'EXIT'.",
    "05 PATH PIC X(WIDTH).",
    "D|05 TRACE-ON PIC X.",
    "05 ROOF\n    PIC X(2)\n    VALUE 'AB'.",
    "66 ENTRANCE RENAMES GATE.",
    "01 ANNEX.",
];

/// What stands after it.
const CLOSINGS: [&str; 4] =
    ["", "88 IS-LAST VALUE 'Z'.", "05 OVER REDEFINES GATE PIC 9(4).", "10 TAIL PIC X(5)."];

/// The fields on both sides, and the rules that fire.
fn reading(tree: &Tree) -> (Vec<String>, Vec<String>, Vec<String>) {
    let run = tree.scratch.cblguard(&["layout", &format!("src/cbl/{MAIN}"), "--format", "json"]);
    let fields = run.json()["fields"].as_array().unwrap().clone();
    let mut rules = tree.rules();
    rules.sort();
    rules.dedup();
    (shapes(&fields, "source"), shapes(&fields, "converted"), rules)
}

#[test]
fn a_member_reads_as_its_text_would_in_place() {
    let mut random = fastrand::Rng::with_seed(72);
    for opening in OPENINGS.into_iter().cycle().take(8 * OPENINGS.len()) {
        let entries: Vec<&str> = (0..random.usize(1..8)).map(|_| random.choice(ENTRIES).unwrap()).collect();
        let (member, closing) = (entries.join("\n"), random.choice(CLOSINGS).unwrap());
        let (phrase, text) = match random.bool() {
            true => (" REPLACING ==DOOR== BY ==HATCH==", member.replace("DOOR", "HATCH")),
            false => ("", member.clone()),
        };
        let copying = Tree::of(UTF8, storage(&format!("{opening}\nCOPY TSCSITE{phrase}.\n{closing}")))
            .with("base/TSCSITE.cbl", fixed(&member));
        let in_place = Tree::of(UTF8, storage(&format!("{opening}\n{text}\n{closing}")));
        assert_eq!(reading(&copying), reading(&in_place), "{opening}\n{text}\n{closing}");
    }
}
