//! What remains of a program once it is dropped: the facts that other programs must agree with.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashSet, FxHasher};

use super::context::Site;
use crate::cobol::{File, Span, Term, Tokens};
use crate::convert::{Analysis, Target};
use crate::sql::{Action, ColumnRange, Written, sql_calls};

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

#[derive(Debug)]
pub struct Inclusion {
    pub file: Arc<File>,
    /// A digest of the edits that the program needs in it.
    pub digest: u64,
    /// Nothing out of sight could change those edits.
    pub is_certain: bool,
}

/// One end of a CALL.
#[derive(Debug)]
pub struct Linkage {
    /// The called program, in upper case.
    pub program: String,
    pub operands: Vec<Option<Operand>>,
}

#[derive(Debug)]
pub struct Operand {
    pub name: String,
    /// In the source and after conversion.
    pub sizes: (u32, u32),
    pub site: Site,
}

impl Linkage {
    /// Whether checking it could not come out differently from checking `other`.
    pub fn agrees_with(&self, other: &Linkage) -> bool {
        let sizes = |operand: &Option<Operand>| operand.as_ref().map(|operand| operand.sizes);
        self.program == other.program && self.operands.iter().map(sizes).eq(other.operands.iter().map(sizes))
    }
}

#[derive(Debug)]
pub struct SqlUse {
    pub facts: SqlFacts,
    pub site: Site,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SqlFacts {
    /// The statements that the call may run.
    pub names: Vec<String>,
    /// For each list, the columns of each variant; `None` if unsure.
    pub binds: Option<Vec<ColumnRange>>,
    pub selects: Option<Vec<ColumnRange>>,
}

impl Summary {
    pub(super) fn of(analysis: &Analysis) -> Summary {
        let program = &analysis.program;
        let paths: Vec<Arc<str>> =
            program.code.parts.iter().map(|part| part.file.path.as_str().into()).collect();
        let site = |tokens: Tokens| {
            let Span { part, start, end } = program.code.span(tokens);
            Site { path: paths[usize::from(part)].clone(), range: start..end }
        };
        let operand = |term: Term| {
            if let Some(length) = program
                .code
                .literal(term.tokens.start)
                .filter(|literal| literal.prefix.is_empty())
                .map(|literal| literal.length() as u32)
            {
                return Some(Operand {
                    name: program.code.text(term.tokens.start).into(),
                    sizes: (length, length),
                    site: site(term.tokens),
                });
            }
            let id = term.whole_item()?;
            Some(Operand { name: program.name(id), sizes: analysis.sizes(id)?, site: site(term.tokens) })
        };
        let entries = (0..=u16::MAX).zip(&program.units).map(|(index, unit)| Linkage {
            program: unit.name.clone(),
            operands: program.parameters(index).map(operand).collect(),
        });
        // PeopleTools' own routines take buffers of any length.
        let calls = program.calls().filter(|(_, callee)| !callee.eq_ignore_ascii_case("PTPSQLRT")).map(
            |(call, callee)| Linkage {
                program: callee.to_ascii_uppercase(),
                operands: program.arguments(call).map(operand).collect(),
            },
        );
        let written = std::cell::LazyCell::new(|| Written::of(program));
        let sql = sql_calls(program)
            .filter(|call| call.arguments.len() >= call.action.argument_count())
            .filter_map(|call| {
                let columns = |setup| call.columns(program, &analysis.input.buffers, &written, setup);
                let selects = if call.action == Action::Select { columns(6) } else { None };
                let facts =
                    SqlFacts { names: call.statement_names(program, &written)?, binds: columns(4), selects };
                Some(SqlUse { facts, site: site(call.statement.tokens) })
            });
        // An estate has hundreds of thousands of these, and a program often makes the same call twice.
        let mut seen = FxHashSet::default();
        let mut sql: Vec<SqlUse> = sql.filter(|call| seen.insert(call.facts.clone())).collect();
        sql.shrink_to_fit();
        let is_certain = certain_parts(analysis);
        let copybooks = (0..=u16::MAX).zip(&program.code.parts).skip(1).map(|(index, part)| {
            let mut hasher = FxHasher::default();
            analysis
                .edits(index)
                .iter()
                .for_each(|edit| (edit.span.start, edit.span.end, &edit.text).hash(&mut hasher));
            Inclusion {
                file: part.file.clone(),
                digest: hasher.finish(),
                is_certain: is_certain[usize::from(index)],
            }
        });
        Summary {
            path: paths[0].clone(),
            is_program: program.root().is_program(),
            copybooks: copybooks.collect(),
            entries: entries.collect(),
            calls: calls.collect(),
            sql,
        }
    }
}

/// A record's conversion depends on all of that record; on z/OS, a statement's on any data item.
fn certain_parts(analysis: &Analysis) -> Vec<bool> {
    let program = &analysis.program;
    let mut is_certain = vec![true; program.code.parts.len()];
    for record in program.records().filter(|&record| program.layout[record].size.is_none()) {
        (record..program[record].end).for_each(|id| is_certain[usize::from(program.part(id))] = false);
    }
    if analysis.plan.target == Target::National && !program.problems.is_empty() {
        let statements = program.units.iter().flat_map(|unit| &program.code[unit.procedure]);
        statements.for_each(|token| is_certain[usize::from(token.part)] = false);
    }
    is_certain
}
