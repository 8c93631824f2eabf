//! The data division: entries, the tree they form, and the bytes they take.

mod affixes;
mod constant;
mod copied;
mod dialect;
mod entry;
mod file_description;
mod formula;
mod item;
mod layout;
mod picture;
mod tree;
mod usage;

pub use constant::read_constant;
pub use copied::Runs;
pub use dialect::Dialect;
pub use entry::{level_at, read_entry};
pub use file_description::FileDescription;
pub use item::{Condition, Extent, Item, ItemId, Section, Usage};
pub use layout::{BinaryStorage, Layout, MAX_RECORD_BYTES, Slot, Storage};
pub use picture::Category;
pub use tree::Tree;
