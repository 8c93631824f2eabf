//! What encloses what.

use super::phrase::Phrase;
use super::statement::Statement;
use super::words;
use crate::cobol::program::Program;
use crate::cobol::tokens::{Name, ended_verb, kw};

/// How far out a closing word looks for its statement. No compiler nests as deep.
const MAX_DEPTH: usize = 1000;

/// A run of statements that runs only under some condition.
#[derive(Clone, Copy, Debug)]
pub struct Branch<'a> {
    /// The IF, EVALUATE, SEARCH, PERFORM, READ or other statement that it is a part of.
    pub head: &'a Statement,
    /// The statement after which it starts: the head, an ELSE, a WHEN, or the last before a phrase.
    pub opener: &'a Statement,
    pub kind: BranchKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BranchKind {
    Then,
    Else,
    /// An EVALUATE or SEARCH before its first WHEN.
    Selection,
    When,
    /// An inline PERFORM.
    Loop,
    /// Such as AT END.
    On(Phrase),
    /// Such as NOT AT END.
    NotOn(Phrase),
}

#[derive(Clone, Copy, Debug)]
struct Node {
    head: usize,
    opener: usize,
    kind: BranchKind,
    outer: Option<usize>,
}

/// Where one statement stands. Branches are given by their index among the nodes.
#[derive(Clone, Copy, Debug)]
struct Place {
    within: Option<usize>,
    open_after: Option<usize>,
    /// Itself, unless it is an ELSE, a WHEN or an END- word.
    head: usize,
}

#[derive(Debug, Default)]
pub(super) struct Nesting {
    nodes: Vec<Node>,
    places: Vec<Place>,
}

impl Nesting {
    fn of(program: &Program) -> Nesting {
        let statements = program.statements();
        let mut reader = Reader { program, statements, nesting: Nesting::default(), open: None };
        reader.nesting.places.reserve(statements.len());
        for statement in statements {
            reader.read(statement);
            let next = statements.get(statement.index() + 1);
            if statement.ends_sentence || next.is_some_and(|next| next.paragraph != statement.paragraph) {
                reader.open = None;
            }
        }
        reader.nesting
    }

    fn outwards(&self, from: Option<usize>) -> impl Iterator<Item = Node> {
        let node = |index: Option<usize>| index.map(|index| self.nodes[index]);
        std::iter::successors(node(from), move |inner| node(inner.outer)).take(MAX_DEPTH)
    }
}

struct Reader<'a> {
    program: &'a Program,
    statements: &'a [Statement],
    nesting: Nesting,
    /// The innermost open branch.
    open: Option<usize>,
}

impl Reader<'_> {
    fn read(&mut self, statement: &Statement) {
        let index = statement.index();
        let head = self.close_for(statement).unwrap_or(index);
        let within = self.open;
        let kind = match statement.verb {
            kw::IF => Some(BranchKind::Then),
            kw::ELSE if head != index => Some(BranchKind::Else),
            kw::EVALUATE | kw::SEARCH => Some(BranchKind::Selection),
            kw::WHEN if head != index => Some(BranchKind::When),
            kw::PERFORM if self.program.is_inline_perform(statement) => Some(BranchKind::Loop),
            _ => None,
        };
        if let Some(kind) = kind {
            self.begin(head, index, kind);
        }
        for (phrase, is_negated) in self.program.phrases_after(statement) {
            self.begin_phrase(statement, phrase, is_negated);
        }
        self.nesting.places.push(Place { within, open_after: self.open, head });
    }

    fn begin(&mut self, head: usize, opener: usize, kind: BranchKind) {
        self.nesting.nodes.push(Node { head, opener, kind, outer: self.open });
        self.open = Some(self.nesting.nodes.len() - 1);
    }

    /// Closes the innermost branch that is `wanted`, with all inside it, and gives its head.
    fn close(&mut self, wanted: impl Fn(BranchKind, Name) -> bool) -> Option<usize> {
        let is_wanted = |node: &Node| wanted(node.kind, self.statements[node.head].verb);
        let node = self.nesting.outwards(self.open).find(is_wanted)?;
        self.open = node.outer;
        Some(node.head)
    }

    /// The head that an ELSE, a WHEN or an END- word goes with.
    fn close_for(&mut self, statement: &Statement) -> Option<usize> {
        match statement.verb {
            kw::ELSE => self.close(|kind, _| kind == BranchKind::Then),
            kw::WHEN => self.close(|_, verb| matches!(verb, kw::EVALUATE | kw::SEARCH)),
            _ => {
                let ended = ended_verb(statement.verb)?;
                let previous = self.statements[..statement.index()].last()?;
                let has_no_branch = self.nesting.places[previous.index()].within == self.open;
                if previous.verb == ended && ended != kw::PERFORM && has_no_branch {
                    return Some(previous.index());
                }
                self.close(|_, verb| verb == ended)
            }
        }
    }

    fn begin_phrase(&mut self, statement: &Statement, phrase: Phrase, is_negated: bool) {
        let [kind, opposite] = match is_negated {
            true => [BranchKind::NotOn(phrase), BranchKind::On(phrase)],
            false => [BranchKind::On(phrase), BranchKind::NotOn(phrase)],
        };
        let answers_open = self.open.is_some_and(|open| self.nesting.nodes[open].kind == opposite);
        let is_own = phrase.suits(statement.verb) && statement.verb != kw::SEARCH && !answers_open;
        let head = if is_own { Some(statement.index()) } else { self.close(|_, verb| phrase.suits(verb)) };
        if let Some(head) = head {
            self.begin(head, statement.index(), kind);
        }
    }
}

impl Program {
    fn nesting(&self) -> &Nesting {
        self.procedure().nesting.get_or_init(|| Nesting::of(self))
    }

    fn branches(&self, from: Option<usize>) -> impl Iterator<Item = Branch<'_>> {
        let statements = self.statements();
        self.nesting().outwards(from).map(|node| Branch {
            head: &statements[node.head],
            opener: &statements[node.opener],
            kind: node.kind,
        })
    }

    /// The branches around a statement, innermost first. An ELSE, a WHEN or an END- word stands where
    /// its head does.
    pub fn enclosing(&self, statement: &Statement) -> impl Iterator<Item = Branch<'_>> {
        self.branches(self.nesting().places[statement.index()].within)
    }

    /// The branches that are open after a statement's last word, innermost first: what a period there ends.
    pub fn open_after(&self, statement: &Statement) -> impl Iterator<Item = Branch<'_>> {
        self.branches(self.nesting().places[statement.index()].open_after)
    }

    /// The statement that an ELSE, a WHEN or an END- word belongs to. Any other is its own head.
    pub fn head_of(&self, statement: &Statement) -> &Statement {
        &self.statements()[self.nesting().places[statement.index()].head]
    }

    /// The statements in all branches of `head`, at any depth, with its ELSE, WHEN and END- words.
    pub fn body(&self, head: &Statement) -> &[Statement] {
        let is_head = |other: &Statement| other.index() == head.index();
        let is_inside = |inner: &&Statement| {
            is_head(self.head_of(inner)) || self.enclosing(inner).any(|branch| is_head(branch.head))
        };
        let rest = &self.statements()[head.index() + 1..];
        &rest[..rest.iter().take_while(is_inside).count()]
    }

    /// Whether `head` has the phrase, with or without NOT.
    pub fn has_phrase(&self, head: &Statement, phrase: Phrase) -> bool {
        self.open_after(head).next().is_some_and(|branch| {
            branch.head.index() == head.index()
                && [BranchKind::On(phrase), BranchKind::NotOn(phrase)].contains(&branch.kind)
        })
    }

    /// A PERFORM that holds its statements, rather than naming a paragraph.
    pub fn is_inline_perform(&self, statement: &Statement) -> bool {
        let follows_exit = self.code.name(statement.tokens.start.wrapping_sub(1)) == words::EXIT;
        if statement.verb != kw::PERFORM || follows_exit {
            return false;
        }
        match self.own_terms(statement) {
            [] => true,
            [_, second, ..] if second.keyword() == kw::TIMES => true,
            [first, ..] => {
                first.keyword() != Name::NONE || self.code.name(first.tokens.start) == words::FOREVER
            }
        }
    }
}
