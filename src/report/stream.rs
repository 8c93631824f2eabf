//! JSON that is written as it is made. A whole estate's report is many times the size of its findings.

use std::cell::RefCell;
use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::Value;

/// Writes a document, once.
pub type Stream<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

pub fn stream<'a>(document: impl Serialize + 'a) -> Stream<'a> {
    Box::new(move |output| {
        serde_json::to_writer_pretty(Inert(&mut *output), &document)?;
        output.write_all(b"\n")
    })
}

pub fn pretty(value: &Value) -> String {
    let mut bytes = Vec::new();
    stream(value)(&mut bytes).expect("all keys are strings");
    String::from_utf8(bytes).expect("JSON is UTF-8")
}

/// A list whose values are made one at a time.
pub struct List<'a>(RefCell<Box<dyn Iterator<Item = Value> + 'a>>);

impl<'a> List<'a> {
    pub fn of(values: impl Iterator<Item = Value> + 'a) -> List<'a> {
        List(RefCell::new(Box::new(values)))
    }
}

impl Serialize for List<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&mut *self.0.borrow_mut())
    }
}

/// Escapes the characters that JSON leaves as they are, and a terminal would act on. It is given whole ones.
struct Inert<'a>(&'a mut dyn Write);

impl Write for Inert<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().all(|&byte| byte < 0x7f) {
            return self.0.write_all(bytes).map(|()| bytes.len());
        }
        for character in String::from_utf8_lossy(bytes).chars() {
            match character {
                '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                    write!(self.0, "\\u{:04x}", u32::from(character))?
                }
                _ => write!(self.0, "{character}")?,
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
