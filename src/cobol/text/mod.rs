//! A file's bytes as text, lines and columns.

mod ebcdic;
mod encoding;
mod source;

pub use encoding::Encoding;
pub use source::{CODE_END, CODE_START, Decoding, Line, MAX_FILE_BYTES, Source};
