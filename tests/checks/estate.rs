//! Small repositories of COBOL, and the pieces that they are made of.

use std::collections::BTreeMap;
use std::fs;

use crate::support::{Run, Scratch, fixed, program};

pub const MAIN: &str = "src/cbl/base/ZZPMAIN.cbl";
pub const OTHER: &str = "src/cbl/base/ZZPOTHER.cbl";
pub const BOOK: &str = "src/cbl/base/ZZCBOOK.cbl";
pub const CONFIG: &str = "cblguard.toml";
pub const BANNER: &str = "      * Converted for Unicode by some other tool\n";

/// Where `convert` writes a source file by default.
pub fn twin(source: &str) -> String {
    source.replace("src/cbl/", "src/cblunicode/")
}

/// A repository without commits, in which [`MAIN`] holds `text`.
pub fn with_text(text: impl AsRef<[u8]>) -> Scratch {
    let repository = Scratch::repository();
    repository.write(MAIN, text);
    repository
}

pub fn with_program(data: &str, procedure: &str) -> Scratch {
    with_text(at_margin(&program("ZZPMAIN", data, procedure)))
}

pub fn with_data(data: &str) -> Scratch {
    with_program(data, "")
}

/// [`MAIN`] and [`OTHER`], which both copy `book` into a record named STAFF.
pub fn with_shared_book(book: &str) -> Scratch {
    let repository = with_text(includer("ZZPMAIN"));
    repository.write(OTHER, includer("ZZPOTHER")).write(BOOK, at_margin(&fixed(book)));
    repository
}

pub fn includer(name: &str) -> String {
    program(name, "01  STAFF.  COPY ZZCBOOK.", "")
}

/// A program with one sequential file, LEDGER. `select` ends its SELECT and `record` follows its FD's name.
pub fn file_program(select: &str, record: &str, data: &str, procedure: &str) -> String {
    let control = format!(
        "ENVIRONMENT DIVISION.\nINPUT-OUTPUT SECTION.\nFILE-CONTROL.\n    \
         SELECT LEDGER ASSIGN TO 'ledger.dat'\n        {select}.\nDATA DIVISION.\nFILE SECTION.\nFD  LEDGER."
    );
    let file_section = fixed(&control) + &fixed(record);
    program("ZZPMAIN", data, procedure).replacen(&fixed("DATA DIVISION."), &file_section, 1)
}

/// ZZPOTHER as a subprogram whose one parameter is the record PASSED.
pub fn callee(linkage: &str, procedure: &str) -> String {
    program("ZZPOTHER", linkage, procedure).replacen("WORKING-STORAGE", "LINKAGE", 1).replacen(
        "PROCEDURE DIVISION",
        "PROCEDURE DIVISION USING PASSED",
        1,
    )
}

/// Pads each line that holds `¦` so that what follows the mark starts in column 73.
/// The blanks replace a `~`, or else go just before the mark.
pub fn at_margin(text: &str) -> String {
    let align = |line: &str| {
        let Some((code, overflow)) = line.split_once('¦') else { return format!("{line}\n") };
        let (left, right) = code.split_once('~').unwrap_or((code, ""));
        assert!(left.len() + right.len() <= 72, "too long: {line}");
        format!("{left:<width$}{right}{overflow}\n", width = 72 - right.len())
    };
    text.lines().map(align).collect()
}

/// SETUP fillers from a shorthand: `C4` is four bytes of C, and `2PPP` stands for itself.
pub fn codes(shorthand: &str) -> String {
    let filler = |code: &str| match code[1..].parse::<usize>() {
        Ok(size) => format!("10  FILLER PIC X({size}) VALUE ALL '{}'.\n", &code[..1]),
        Err(_) => format!("10  FILLER PIC X({}) VALUE '{code}'.\n", code.len()),
    };
    shorthand.split_whitespace().map(filler).collect()
}

/// A level 05 group of `entries` and a terminator.
pub fn list(name: &str, entries: &str) -> String {
    let indent = |line: &str| {
        let has_directive = line.starts_with(char::is_alphabetic) && line.contains('|');
        format!("{}{line}\n", if has_directive { "" } else { "        " })
    };
    let entries: String = entries.lines().map(str::trim).map(indent).collect();
    format!("    05  {name}.\n{entries}        10  FILLER PIC X VALUE 'Z'.\n")
}

/// The record S-CREW with one pair of bind lists.
pub fn buffer(setup: &str, data: &str) -> String {
    format!("01  S-CREW.\n{}{}", list("BIND-SETUP", setup), list("BIND-DATA", data))
}

/// Compiles `sources` into one executable with GnuCOBOL and runs it.
#[track_caller]
pub fn execute(repository: &Scratch, sources: &[&str]) -> Run {
    repository.run("cobc", &[&["-x", "-std=ibm", "-o", "job"], sources].concat()).exits(0);
    repository.run(repository.path("job").to_str().unwrap(), &[]).exits(0)
}

/// Every file below `folder`, by its path from there, without Git's own.
pub fn files(scratch: &Scratch, folder: &str) -> BTreeMap<String, String> {
    let root = scratch.path(folder);
    ignore::WalkBuilder::new(&root)
        .standard_filters(false)
        .filter_entry(|entry| entry.file_name() != ".git")
        .build()
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.is_file())
        .map(|path| {
            let name = path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
            (name, String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned())
        })
        .collect()
}
