//! What remains of a program once it is dropped: the facts that other programs must agree with.

pub mod copybooks;
pub mod linkage;
pub mod sql;

use std::sync::Arc;

use self::copybooks::Inclusion;
pub use self::linkage::Linkage;
use self::sql::SqlUse;
use super::context::Site;
use crate::cobol::{Code, Span, Tokens};
use crate::convert::Analysis;

#[derive(Debug)]
pub struct Summary {
    pub path: Arc<str>,
    pub is_program: bool,
    /// In the order of the program's parts, from the second on.
    pub copybooks: Vec<Inclusion>,
    /// The programs of the file, each with what it takes.
    pub entries: Vec<Linkage>,
    pub calls: Vec<Linkage>,
    pub sql: Vec<SqlUse>,
}

impl Summary {
    /// Its first PROGRAM-ID.
    pub fn name(&self) -> &str {
        self.entries.first().map_or("", |entry| &entry.program)
    }

    pub(super) fn of(analysis: &Analysis) -> Summary {
        let program = &analysis.program;
        Summary {
            path: program.root().path.clone(),
            is_program: program.root().is_program(),
            copybooks: copybooks::inclusions(analysis),
            entries: linkage::entries(analysis),
            calls: linkage::calls(analysis),
            sql: sql::uses(analysis),
        }
    }
}

/// The place of the tokens, in a form that outlasts the program.
fn site(code: &Code, tokens: Tokens) -> Site {
    let Span { part, start, end } = code.span(tokens);
    Site { path: code.file(part).path.clone(), range: start..end }
}
