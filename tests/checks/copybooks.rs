//! Members that are missing, in conflict or circular, and entries that cannot be read.

use crate::estate::{
    BOOK, MAIN, OTHER, buffer, codes, list, with_data, with_program, with_shared_book, with_text,
};
use crate::report::Check;
use crate::support::{fixed, program};

#[test]
fn a_missing_member_is_an_error_at_its_copy() {
    for copy in ["COPY ZZCGONE.", "COPY 'ZZCGONE'.", "EXEC SQL INCLUDE ZZCGONE END-EXEC."] {
        let repository = with_data(&format!("01  STAFF.\n    {copy}"));
        repository.check_all().error("missing-copybook").in_file(MAIN).on("ZZCGONE").names(&["ZZCGONE"]);
    }
}

#[test]
fn a_member_missing_from_a_shared_copybook_is_reported_once() {
    let repository = with_shared_book("05  DEPOT PIC X(4).\nCOPY ZZCGONE.");
    repository.check_all().error("missing-copybook").in_file(BOOK).on("ZZCGONE");
}

#[test]
fn members_that_come_with_the_platform_may_be_absent() {
    for copy in
        ["EXEC SQL INCLUDE SQLCA END-EXEC.", "COPY SQLDA.", "COPY DFHAID.", "01  QUEUE-ID. COPY CMQODV."]
    {
        with_data(copy).check_all().is_clean();
    }
}

#[test]
fn a_member_is_found_whatever_its_case_and_extension() {
    for path in
        ["base/zzcbook.cpy", "base/ZzcBook.COB", "base/ZZCBOOK", "unix/ZZCBOOK.copy", "base/ZZCBOOK.inc"]
    {
        let repository = with_data("01  STAFF.  COPY ZZCBOOK.");
        repository.write(&format!("src/cbl/{path}"), fixed("05  DEPOT PIC X(4).")).check_all().is_clean();
    }
}

#[test]
fn a_missing_member_causes_no_further_findings() {
    let copy = "COPY ZZCGONE.";
    for (data, procedure) in [
        (buffer(&codes("C4 H6 S2"), &format!("10  DEPOT PIC X(4).\n{copy}")), ""),
        (buffer(copy, "10  DEPOT PIC X(4)."), ""),
        (format!("01  S-CREW.\n{}    {copy}", list("BIND-SETUP", &codes("C4"))), ""),
        (format!("01  STAFF.  {copy}"), "MOVE 1 TO ~GRADE OF STAFF¦QX41007\nDISPLAY GRADE"),
    ] {
        let repository = with_program(&data, procedure);
        repository.check_all().error("missing-copybook");
        repository.check_national().error("missing-copybook");
    }
}

#[test]
fn what_does_not_depend_on_a_missing_member_is_still_checked() {
    let data = format!("01  STAFF.  COPY ZZCGONE.\n{}", buffer(&codes("C5"), "10  DEPOT PIC X(4)."));
    with_data(&data).check_all().has(&["missing-copybook", "buffer-length"]);
    let data = buffer(&codes("C5 H3 S2"), "10  DEPOT PIC X(4).\nCOPY ZZCGONE.");
    with_data(&data).check_all().has(&["missing-copybook", "buffer-length"]);
}

#[test]
fn programs_that_need_different_texts_of_a_copybook_conflict() {
    let repository = with_shared_book("05  BADGE PIC X(10).");
    repository.check_all().is_clean();
    for data in
        ["NOCBGN|01  STAFF.\n    COPY ZZCBOOK.\nNOCEND|01  SEATS PIC 99.", "01  HIRE-DATE.  COPY ZZCBOOK."]
    {
        repository.write(OTHER, program("ZZPOTHER", data, ""));
        repository.check_all().error("copybook-conflict").tells("BADGE").tells("ZZPMAIN").tells("ZZPOTHER");
    }
}

#[test]
fn different_reasons_for_the_same_text_do_not_conflict() {
    let repository = with_shared_book("05  HIRE-DT PIC X(10).\n05  GRADE PIC 99.");
    let kept = "NOCBGN|01  STAFF.\n    COPY ZZCBOOK.\nNOCEND|01  SEATS PIC 99.";
    repository.write(OTHER, program("ZZPOTHER", kept, "")).check_all().is_clean();
}

#[test]
fn a_change_to_the_second_includer_brings_the_conflict() {
    let repository = with_shared_book("05  BADGE PIC X(10).");
    repository.commit().edit(OTHER, "STAFF", "HIRE-DATE").check_change().error("copybook-conflict");
}

#[test]
fn an_entry_that_cannot_be_read_is_a_syntax_error() {
    for entry in [
        "05  FARE PIC X(.",
        "05  FARE PIC X(4.",
        "05  FARE PIC X(0).",
        "05  FARE PIC 9(3)Q.",
        "05  FARE PIC X(4) OCCURS.",
        "05  FARE PIC X(4) SIDEWAYS.",
        "55  FARE PIC X(4).",
        "COPY.",
        "COPY ZZCBOOK REPLACING ==DEPOT== BY.",
    ] {
        let repository = with_data(&format!("01  TRIP.\n    05  SEATS PIC 99.\n    {entry}"));
        repository.write(BOOK, fixed("05  DEPOT PIC X(4)."));
        repository.check_all().error("syntax").in_file(MAIN).on(entry);
    }
}

#[test]
fn reading_resumes_at_the_next_entry() {
    let data = format!("01  FARE PIC X(.\n{}", buffer(&codes("C5"), "10  DEPOT PIC X(4)."));
    with_data(&data).check_all().has(&["syntax", "buffer-length"]);
}

#[test]
fn entries_without_their_headers_do_not_pass_unread() {
    let repository = with_data(&buffer(&codes("C5"), "10  DEPOT PIC X(4)."));
    repository.edit(MAIN, "DATA DIVISION", "DATA DIVISON").edit(MAIN, "WORKING-STORAGE", "WORKING STORAGE");
    repository.check_all().has(&["syntax", "buffer-length"]);
}

#[test]
fn conditional_compilation_causes_no_errors() {
    for (start, otherwise, end) in [
        ("      $IF WIDE DEFINED", "      $ELSE", "      $END"),
        ("       >>IF WIDE DEFINED", "       >>ELSE", "       >>END-IF"),
    ] {
        for data in [
            buffer(&codes("C4"), "#1\n10  DEPOT PIC X(4).\n#2\n10  GARAGE PIC X(4).\n#3"),
            "01  DEPOT PIC X(4)\n#1\n    VALUE 'EAST'.\n#2\n    VALUE 'WEST'.\n#3".to_owned(),
        ] {
            let expand = |line: &str| match line.trim() {
                "#1" => format!("{start}\n"),
                "#2" => format!("{otherwise}\n"),
                "#3" => format!("{end}\n"),
                _ => format!("{line}\n"),
            };
            with_text(program("ZZPMAIN", &data, "").lines().map(expand).collect::<String>())
                .check_all()
                .is_clean();
        }
    }
}

#[test]
fn a_constant_may_come_from_a_compiler_option() {
    let text = program("ZZPMAIN", "01  TRAIN.\n    05  SEATS PIC 99 OCCURS CARS.", "");
    with_text(format!("      $SET CONSTANT CARS 10\n{text}")).check_all().is_clean();
}

#[test]
fn a_copybook_read_alone_need_not_hold_data() {
    for text in ["10 SECTION.\n    MOVE 1 TO SEATS.", "AUTHOR. THE CREW'S OFFICE.\nREMARKS. COPY OF PIC."] {
        with_data("").write(BOOK, fixed(text)).check_all().is_clean();
    }
}

#[test]
fn a_circular_copy_is_a_syntax_error() {
    with_shared_book("05  DEPOT PIC X(4).\nCOPY ZZCBOOK.").check_all().error("syntax").names(&["ZZCBOOK"]);
    let repository = with_shared_book("05  DEPOT PIC X(4).\nCOPY ZZCLOOP.");
    repository.write("src/cbl/base/ZZCLOOP.cbl", fixed("COPY ZZCBOOK.")).check_all().error("syntax");
}

#[test]
fn copying_a_member_twice_is_not_circular() {
    let repository = with_data("01  STAFF.  COPY ZZCBOOK.\n01  RELIEF.  COPY ZZCBOOK.");
    repository.write(BOOK, fixed("05  DEPOT PIC X(4).")).check_all().is_clean();
}

#[test]
fn a_file_that_is_not_fixed_format_cobol_fails_and_the_others_are_still_checked() {
    let free = b"IDENTIFICATION DIVISION.\nPROGRAM-ID. ZZPMAIN.\nPROCEDURE DIVISION.\nGOBACK.\n".to_vec();
    let noise: Vec<u8> = (0..4000u32).map(|index| (index * index % 251) as u8).collect();
    for text in [free, noise] {
        let repository = with_text(text);
        repository.write(OTHER, program("ZZPOTHER", "01  UPDATE-BY PIC X(10).", ""));
        let run = repository.cblguard(&["check", "--all"]).says("ZZPMAIN.cbl").says("date-lookalike");
        assert!(matches!(run.code, 1 | 2), "{run:#?}");
    }
}

#[test]
fn a_program_that_lacks_a_member_raises_no_conflict() {
    let repository = with_shared_book("05  YEAR-NO PIC X(4).");
    repository.write(MAIN, program("ZZPMAIN", "01  HIRE-DT.  COPY ZZCBOOK.\n    05  REST PIC X(6).", ""));
    repository.write(OTHER, program("ZZPOTHER", "01  HIRE-DT.  COPY ZZCBOOK.\n    COPY ZZCGONE.", ""));
    repository.check_all().error("missing-copybook");

    for (book, own, other) in [
        ("01  STAFF.\n    05  BADGE PIC X.", ("COPY ZZCBOOK.", ""), ("COPY ZZCBOOK.\nCOPY ZZCGONE.", "")),
        (
            "    DISPLAY BADGE.",
            ("01  BADGE PIC X.", "COPY ZZCBOOK."),
            ("01  STAFF.  COPY ZZCGONE.", "COPY ZZCBOOK."),
        ),
    ] {
        repository.write(BOOK, fixed(book)).write(MAIN, program("ZZPMAIN", own.0, own.1));
        repository
            .write(OTHER, program("ZZPOTHER", other.0, other.1))
            .check_national()
            .error("missing-copybook");
    }
}
