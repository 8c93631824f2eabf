//! What each kind of check is given.

use std::any::{Any, TypeId};
use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::draft::Label;
use super::evidence::scripts::Scripts;
use super::scope::Scope;
use super::summary::Summary;
use super::{Checker, Rule};
use crate::cobol::{Cut, File, ItemId, Overflow, Program, Span, Tokens};
use crate::convert::{Analysis, Target};
use crate::diff::Counterparts;
use crate::sql::Buffer;

pub struct SourceFile<'a> {
    pub file: &'a Arc<File>,
    pub is_hand_kept: bool,
    pub target: Target,
}

/// What several rules want to know about a program, and is too costly to work out twice.
pub trait Evidence: 'static {
    fn gather(context: &Context) -> Self;
}

pub struct Context<'a> {
    pub analysis: &'a Analysis,
    pub program: &'a Program,
    pub before: Option<&'a Analysis>,
    pub checker: &'a Checker,
    pub members: Option<&'a dyn Members>,
    pub scope: Scope<'a>,
    /// False while a rule runs whose help nobody will see.
    pub needs_remedies: Cell<bool>,
    links: OnceCell<Counterparts>,
    overflow: OnceCell<Overflow>,
    gathered: RefCell<FxHashMap<TypeId, Rc<dyn Any>>>,
}

impl<'a> Context<'a> {
    pub fn new(analysis: &'a Analysis, before: Option<&'a Analysis>, checker: &'a Checker) -> Context<'a> {
        Context {
            analysis,
            program: &analysis.program,
            before,
            checker,
            members: None,
            scope: Scope::default(),
            needs_remedies: Cell::new(true),
            links: OnceCell::new(),
            overflow: OnceCell::new(),
            gathered: RefCell::default(),
        }
    }

    /// Which item of the old side each one was.
    pub fn links(&self) -> Option<&Counterparts> {
        let between = |before| self.links.get_or_init(|| Counterparts::between(before, self.analysis));
        self.scope.links.or_else(|| self.before.map(between))
    }

    pub fn target(&self) -> Target {
        self.analysis.plan.target
    }

    /// Whether an earlier includer already has a finding of `rule` at `span`.
    pub fn is_reported(&self, rule: &Rule, span: Span) -> bool {
        let file = self.program.code.file(span.part);
        span.part != 0
            && self.scope.reported.is_some_and(|reported| reported.has(rule.name, file, span.start))
    }

    /// False on an old side, where a finding of `rule` at `span` could excuse none of the new side.
    pub fn is_asked(&self, rule: &Rule, span: Span) -> bool {
        let file = self.program.code.file(span.part);
        self.scope.questions.is_none_or(|questions| questions.concern(rule.name, file, span.start))
    }

    pub fn label(&self, span: Span, note: impl Into<String>) -> Label {
        Label::new(self.program.code.file(span.part), span.start..span.end, note).in_part(span.part)
    }

    pub fn label_tokens(&self, tokens: Tokens, note: impl Into<String>) -> Label {
        self.label(self.program.code.span(tokens), note)
    }

    pub fn label_name(&self, id: ItemId, note: impl Into<String>) -> Label {
        self.label(self.program.name_span(id), note)
    }

    /// Marks an item's picture, or else its name.
    pub fn label_picture(&self, id: ItemId, note: impl Into<String>) -> Label {
        let picture = self.program[id].clauses.picture;
        if picture.is_empty() { self.label_name(id, note) } else { self.label_tokens(picture, note) }
    }

    /// "line 12", with the file if that is not the one of `part`.
    pub fn line_of(&self, span: Span, part: u16) -> String {
        let (path, line) = (&self.program.code.file(span.part).path, self.program.line(span));
        if *path == self.program.code.file(part).path {
            format!("line {line}")
        } else {
            format!("line {line} of {path}")
        }
    }

    /// Why a member that the program copies is not found.
    pub fn absence(&self, member: &str) -> Absence {
        match self.members.map(|members| members.absence(member, self.program)) {
            // Naming it in full says that the shop's copy is meant to go.
            Some(Absence::Removed { .. }) if self.checker.external_copybooks.names(member) => {
                Absence::Delivered
            }
            Some(absence) => absence,
            None if self.checker.may_be_absent(member) => Absence::Delivered,
            None => Absence::Unexplained,
        }
    }

    /// The code past the margins, and the text there that may be code.
    pub fn overflow(&self) -> &Overflow {
        self.overflow.get_or_init(|| Overflow::of(self.program, self.before.map(|before| &before.program)))
    }

    pub fn cuts(&self) -> &[Cut] {
        &self.overflow().cuts
    }

    /// The buffers whose text is source, rather than converted already.
    pub fn buffers(&self) -> impl Iterator<Item = &'a Buffer> + use<'a> {
        let analysis = self.analysis;
        let is_source = move |id: ItemId| {
            analysis.program.leaves(id).all(|leaf| !analysis.input.is_final(analysis.program.part(leaf)))
        };
        analysis.input.buffers.paired.iter().filter(move |buffer| {
            !analysis.input.has_final_part || (is_source(buffer.setup) && is_source(buffer.data))
        })
    }

    /// Gathered when the first rule asks for it, and then shared.
    pub fn evidence<T: Evidence>(&self) -> Rc<T> {
        let known = self.gathered.borrow().get(&TypeId::of::<T>()).cloned();
        let evidence = known.unwrap_or_else(|| {
            let gathered: Rc<dyn Any> = Rc::new(T::gather(self));
            self.gathered.borrow_mut().insert(TypeId::of::<T>(), gathered.clone());
            gathered
        });
        evidence.downcast().expect("it is stored under its own type")
    }
}

/// Why a member is not in sight.
pub enum Absence {
    /// It is delivered code, or the shop says that it keeps it elsewhere.
    Delivered,
    /// The build makes it from this map.
    Generated {
        source: String,
    },
    /// The old side had it here.
    Removed {
        path: String,
    },
    Unexplained,
}

/// What the rest of the estate tells of a program's members.
pub trait Members {
    fn absence(&self, member: &str, program: &Program) -> Absence;
    /// A copybook in sight that has nearly the name of an absent member.
    fn lookalike(&self, member: &str) -> Option<Arc<File>>;
    /// Whether other code shows that the absent member, and not its lookalike, is meant.
    fn is_vouched_for(&self, member: &str, lookalike: &File) -> bool;
    /// The other files, with other texts, that the COPY of `part` could mean just as well.
    fn rivals(&self, program: &Program, part: u16) -> Vec<Arc<File>>;
}

/// The rest of the estate, for the few findings that need a second look at a file.
pub trait Project: Scripts + Sync {
    fn file(&self, path: &str) -> Option<Arc<File>>;
    fn analysis(&self, path: &str) -> Option<Analysis>;

    fn label(&self, site: &Site, note: String) -> Option<Label> {
        Some(Label::new(&self.file(&site.path)?, site.range.clone(), note))
    }
}

/// A place in a file that is not kept in memory.
#[derive(Clone, Debug)]
pub struct Site {
    pub path: Arc<str>,
    pub range: Range<u32>,
}

pub struct Across<'a> {
    /// In path order.
    pub programs: &'a [&'a Summary],
    /// The same programs on the old side of the change.
    pub before: &'a [&'a Summary],
    /// The paths of the scripts that the change adds or edits.
    pub scripts: &'a [&'a str],
    pub project: &'a dyn Project,
    /// The project on the old side, if there is one.
    pub former: Option<&'a dyn Project>,
    pub scope: Scope<'a>,
    pub checker: &'a Checker,
}

pub struct Twin {
    pub converted: Arc<File>,
    /// Its source, and our conversion of that.
    pub source: Option<(Arc<File>, File)>,
    /// The conversion by Oracle's documented rules.
    pub documented: Option<File>,
    /// The change touches the converted file itself.
    pub is_edited: bool,
}
