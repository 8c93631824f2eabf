//! What the planners read, beside the program itself.

use super::banner::has_banner;
use super::directives::Directives;
use crate::cobol::{File, Program};
use crate::sql::{Buffers, CodePages, HostVariables};

#[derive(Debug)]
pub struct Input {
    pub buffers: Buffers,
    pub hosts: HostVariables,
    pub directives: Directives,
    /// For each part: it is converted already, or kept by hand.
    is_final: Vec<bool>,
    pub has_final_part: bool,
}

impl Input {
    pub(super) fn of(
        program: &Program,
        code_pages: CodePages,
        is_hand_kept: impl Fn(&File) -> bool,
    ) -> Input {
        let files = program.code.parts.iter().map(|part| &part.file);
        let is_final: Vec<bool> = files.map(|file| has_banner(file) || is_hand_kept(file)).collect();
        Input {
            buffers: Buffers::find(program),
            hosts: HostVariables::find(program, code_pages),
            directives: Directives::of(&program.code),
            has_final_part: is_final.contains(&true),
            is_final,
        }
    }

    pub fn is_final(&self, part: u16) -> bool {
        self.is_final[usize::from(part)]
    }
}
