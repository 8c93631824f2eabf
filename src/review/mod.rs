//! What a change affects, and which findings it brings.

mod affected;
mod cache;
mod change;
mod conversion;
mod estate;
mod files;
mod findings;
mod graph;
mod homes;
mod inspection;
mod layers;
mod listing;
mod members;
mod names;
mod novelty;
mod outline;
mod passed_over;
mod program;
mod reading;
mod renames;
mod repair;
mod roles;
mod scripts;
mod settings;
mod sides;
mod sight;
mod twins;

pub use change::{Change, FilePair};
pub use conversion::*;
pub use estate::{Estate, FileId, Role, member_name};
pub use homes::{Home, Homes};
pub use inspection::{Outcome, Wants};
pub use repair::{Repairs, Request, protected_files};
pub use settings::{
    AbsentHome, CONFIG_FILE, Extensions, HOME_SOURCE, Settings, folder_length, home_of, is_cobol_path,
    is_of_interest, is_script_path, is_within, split_name,
};
pub use sides::{Sides, Snapshots};
pub use sight::is_tools_member;
