//! The data division: entries, the tree they form, and the bytes they take.

mod entry;
mod file_description;
mod item;
mod layout;
mod picture;
mod tree;

pub use entry::{Dialect, read_entry};
pub use file_description::FileDescription;
pub use item::{Condition, Item, ItemId, Section, Usage};
pub use layout::{BinaryStorage, Layout, MAX_RECORD_BYTES, Slot, Storage};
pub use picture::{Category, Picture};
pub use tree::Tree;
