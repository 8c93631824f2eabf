//! The files of a commit, the index, a work tree or a plain folder, behind one interface.

mod backend;
mod files;
mod library;
mod paths;
mod program;
mod repository;
mod work_tree;

pub use backend::ObjectId;
pub use files::{Entry, Filter, Snapshot};
pub use paths::{native_path, slashed_path};
pub use repository::Repository;
