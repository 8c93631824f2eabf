//! What a change does to fields, and to converted text.

mod align;
mod changes;
mod field;
mod text;

pub use changes::{ByteMap, Change, ChangeKind, Changes, Comparison, RecordChanges};
pub use field::{Field, Shape};
pub use text::{TextDiff, TextLine, similarity};
