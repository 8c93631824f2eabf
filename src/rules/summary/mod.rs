//! What remains of a program once it is dropped: the facts that other programs must agree with.

pub mod copybooks;
pub mod linkage;
pub mod sql;

use std::sync::Arc;

use self::copybooks::Inclusion;
pub use self::linkage::Linkage;
use self::sql::SqlUse;
use super::context::Site;
use crate::cobol::{Code, Program, Span, Tokens};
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
        let (program, sites) = (&analysis.program, Sites::of(&analysis.program));
        Summary {
            path: sites.paths[0].clone(),
            is_program: program.root().is_program(),
            copybooks: copybooks::inclusions(analysis),
            entries: linkage::entries(analysis, &sites),
            calls: linkage::calls(analysis, &sites),
            sql: sql::uses(analysis, &sites),
        }
    }
}

/// Turns tokens into places that outlast the program.
struct Sites<'a> {
    code: &'a Code,
    paths: Vec<Arc<str>>,
}

impl Sites<'_> {
    fn of(program: &Program) -> Sites<'_> {
        let code = &program.code;
        Sites { code, paths: code.parts.iter().map(|part| part.file.shared_path()).collect() }
    }

    fn at(&self, tokens: Tokens) -> Site {
        let Span { part, start, end } = self.code.span(tokens);
        Site { path: self.paths[usize::from(part)].clone(), range: start..end }
    }
}
