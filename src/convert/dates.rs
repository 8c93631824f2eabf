//! Oracle's guess at which fields hold dates and times.

pub fn is_date(name: &str, bytes: u32) -> bool {
    let marks: &[&str] = match bytes {
        10 => &["-DT", "DATE"],
        15 => &["-TM", "TIME"],
        26 => &["-DTTM", "DATE", "TIME"],
        _ => return false,
    };
    marks.iter().any(|mark| {
        name.as_bytes().windows(mark.len()).any(|part| part.eq_ignore_ascii_case(mark.as_bytes()))
    })
}
