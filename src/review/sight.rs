//! What is out of sight, and why.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::estate::{Estate, FileId, Role, member_name};
use super::members::Finder;
use super::outline::Outline;
use super::settings::{is_script_path, is_within, split_name};
use crate::cobol::{CopyStatement, File, Name, ProblemKind, Program};
use crate::convert::Analysis;
use crate::rules::{Absence, Members, Scope, Verdicts, is_system_member};
use crate::snapshot::{Omission, Reason};

/// Every program that runs SQL copies it.
const SQL_INTERFACE: Name = Name::of("PTCSQLRT");
/// Among shorter names, too many are one slip apart.
const MIN_LOOKALIKE_LENGTH: usize = 4;

pub fn is_tools_member(name: &str) -> bool {
    has_prefix(name, "PTC")
}

fn has_prefix(name: &str, prefix: &str) -> bool {
    name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// Answers that take a look at every file, and so are kept.
#[derive(Default)]
pub struct Survey {
    tools_members: OnceLock<Vec<FileId>>,
    lacks_tools: OnceLock<bool>,
    lookalikes: Mutex<FxHashMap<String, Vec<FileId>>>,
}

impl Estate {
    /// The checks of one program. `before` is the same program on the `former` side.
    pub(super) fn check(
        &self,
        analysis: &Analysis,
        before: Option<&Analysis>,
        former: Option<&Estate>,
        scope: Scope,
    ) -> Verdicts {
        self.settings.checker.program(analysis, before, Some(&Sight { estate: self, former }), scope)
    }

    /// A home or a submodule is missing from this machine, or programs copy PeopleTools and it is not in sight.
    pub fn may_lack_delivered_code(&self) -> bool {
        !self.settings.absent_homes.is_empty()
            || self.absent_submodules().next().is_some()
            || *self.survey.lacks_tools.get_or_init(|| self.lacks_tools())
    }

    fn absent_submodules(&self) -> impl Iterator<Item = &Omission> {
        let omissions = self.snapshot.omissions().iter();
        omissions.filter(|omission| omission.reason == Reason::NoSubmodule && self.could_hide_code(omission))
    }

    /// Whether a submodule or a link that the snapshot lacks is where code is looked for.
    pub(super) fn could_hide_code(&self, Omission { path, reason, .. }: &Omission) -> bool {
        let is_link = *reason == Reason::NoTarget;
        let overlaps = |folder: &String| is_within(folder, path) || is_within(path, folder);
        (!is_link || self.is_cobol(path) || is_script_path(path))
            && self.source_folders().iter().chain(&self.settings.copy_paths).any(overlaps)
            && !self.settings.exclude.is_match(path)
    }

    fn lacks_tools(&self) -> bool {
        let in_sight = self.tools_members();
        if in_sight.is_empty() {
            return !self.graph().matching(Outline::copies_tools_member).is_empty();
        }
        // The shop's copies of a few members are not PeopleTools itself.
        in_sight.iter().all(|&id| self.is_own(id))
            && self.plain_members(SQL_INTERFACE).next().is_none()
            && !self.graph().copying(SQL_INTERFACE).is_empty()
    }

    fn tools_members(&self) -> &[FileId] {
        self.survey.tools_members.get_or_init(|| {
            self.ids().filter(|&id| is_tools_member(self.stem(id)) && self.is_plain_member(id)).collect()
        })
    }

    /// Whether a program that we cannot see could copy one of these copybooks, which no other does.
    pub(super) fn may_lack_programs(&self, copybooks: &[FileId]) -> bool {
        let (settings, graph) = (&self.settings, self.whole_graph());
        let programs = graph.matching(Outline::is_program);
        let has_delivered_name =
            |&id: &FileId| is_tools_member(self.stem(id)) || has_prefix(self.stem(id), "PSC");
        let expects_delivered = !settings.copy_paths.is_empty() || copybooks.iter().any(has_delivered_name);
        let is_unread = |id: FileId| !graph.is_program(id) && self.file(id).is_unreadable;
        programs.is_empty()
            || (expects_delivered && !programs.iter().any(|&id| self.is_delivered(id)))
            || !settings.checker.external_copybooks.is_empty()
            || self.may_lack_delivered_code()
            || self.with_role(Role::Ignored).any(|id| self.is_cobol(self.path(id)))
            || self.with_role(Role::Outside).any(|id| self.file(id).is_program())
            || self.with_role(Role::Source).any(is_unread)
            || self.with_role(Role::Bare).any(|id| self.stray_program_line(id).is_some())
    }

    fn stem(&self, id: FileId) -> &str {
        split_name(self.path(id)).0
    }

    /// A COPY of its name alone could find it.
    fn is_plain_member(&self, id: FileId) -> bool {
        matches!(self.role(id), Role::Source | Role::Bare | Role::Library(_))
            && self.settings.extensions.is_member(self.path(id))
    }

    fn plain_members(&self, name: Name) -> impl Iterator<Item = FileId> {
        self.named(name).filter(|&id| self.is_plain_member(id))
    }

    /// The COPY finds nothing, and no translator or map supplies its member.
    pub fn lacks_member(&self, copy: &CopyStatement, includer: &File) -> bool {
        let finder = Finder::new(self, "");
        finder.resolve(copy.wanted, &includer.path).is_none()
            && !is_system_member(&copy.member)
            && self.map_source(copy.wanted.stem).is_none()
    }

    /// The BMS source from which the build generates this member.
    fn map_source(&self, member: Name) -> Option<FileId> {
        self.namesakes(member).find(|&id| is_map_path(self.path(id)))
    }

    /// The programs that copy what the build generated from a map which only `old` has.
    pub(super) fn users_of_lost_maps(&self, old: &Estate) -> Vec<FileId> {
        let maps = old.snapshot.entries().iter().filter(|entry| is_map_path(&entry.path));
        let is_lost =
            |&member: &Name| self.map_source(member).is_none() && self.plain_members(member).next().is_none();
        let lost = maps.map(|map| member_name(&map.path)).filter(is_lost);
        lost.flat_map(|member| self.graph().programs_reaching(self, self.graph().copying(member))).collect()
    }

    /// The copybooks whose names are one slip of the finger from `member`.
    fn lookalikes(&self, member: &str) -> Vec<FileId> {
        let known = || self.survey.lookalikes.lock().expect("nothing panics under the lock");
        if let Some(found) = known().get(member) {
            return found.clone();
        }
        let is_alike = |&id: &FileId| {
            is_one_slip_apart(member.as_bytes(), self.stem(id).as_bytes())
                && self.is_plain_member(id)
                && !is_copybook_of(member, self.stem(id))
                && !self.file(id).is_program()
        };
        let found: Vec<FileId> = self.ids().filter(is_alike).collect();
        known().insert(member.into(), found.clone());
        found
    }
}

fn is_map_path(path: &str) -> bool {
    split_name(path).1.is_some_and(|extension| extension.eq_ignore_ascii_case("bms"))
}

/// One letter is changed, added or left out, or two have changed places.
fn is_one_slip_apart(left: &[u8], right: &[u8]) -> bool {
    if left.len().abs_diff(right.len()) > 1 || left.len().min(right.len()) < MIN_LOOKALIKE_LENGTH {
        return false;
    }
    let same = |left: &[u8], right: &[u8]| left.eq_ignore_ascii_case(right);
    let start = left.iter().zip(right).take_while(|(left, right)| left.eq_ignore_ascii_case(right)).count();
    match (&left[start..], &right[start..]) {
        ([], []) => false,
        ([a, b, left @ ..], [c, d, right @ ..]) if same(&[*a, *b], &[*d, *c]) && same(left, right) => true,
        (all @ [_, left @ ..], other @ [_, right @ ..]) => {
            same(left, right) || same(all, right) || same(left, other)
        }
        _ => true,
    }
}

/// PeopleSoft names the copybook of the program PSPCALC PSCCALC.
fn is_copybook_of(member: &str, program: &str) -> bool {
    member.as_bytes()[2] == b'C' && program.as_bytes()[2].eq_ignore_ascii_case(&b'P')
}

/// The names differ in their numbers alone, as the members of a series do.
fn are_of_one_series(left: &str, right: &str) -> bool {
    let letters = |name: &str| name.replace(|character: char| character.is_ascii_digit(), "").to_uppercase();
    letters(left) == letters(right)
}

/// The members that one side of a change has.
struct Sight<'a> {
    estate: &'a Estate,
    former: Option<&'a Estate>,
}

impl Members for Sight<'_> {
    fn absence(&self, member: &str, program: &Program) -> Absence {
        let (estate, name) = (self.estate, Name::of(member));
        if let Some(map) = estate.map_source(name) {
            return Absence::Generated { source: estate.path(map).into() };
        }
        // A member may have moved into a submodule that this clone lacks.
        let brings_submodule = |former: &&Estate| {
            estate.absent_submodules().any(|submodule| !former.snapshot.omissions().contains(submodule))
        };
        if let Some(former) = self.former.filter(|former| !brings_submodule(former)) {
            let was_copybook = |&id: &FileId| {
                former.in_homes(id).is_none()
                    && (former.is_plain_member(id) || former.graph().is_copied(id))
                    && !former.file(id).is_program()
                    && estate.named(name).all(|kept| estate.path(kept) != former.path(id))
            };
            if let Some(id) = former.named(name).find(was_copybook) {
                return Absence::Removed { path: former.path(id).into() };
            }
        }
        // The program itself nearly always shows it, which spares a look at all the others.
        let lacks_tools = program.problems.iter().any(
            |problem| matches!(&problem.kind, ProblemKind::MissingCopybook(member) if is_tools_member(member)),
        );
        if estate.settings.checker.may_be_absent(member)
            || (lacks_tools && estate.tools_members().is_empty())
            || estate.may_lack_delivered_code()
        {
            Absence::Delivered
        } else {
            Absence::Unexplained
        }
    }

    fn lookalike(&self, member: &str) -> Option<Arc<File>> {
        self.estate.lookalikes(member).first().map(|&id| self.estate.file(id))
    }

    fn is_vouched_for(&self, member: &str, lookalike: &File) -> bool {
        let (estate, name) = (self.estate, Name::of(member));
        if let Some(former) = self.former {
            return !former.graph().copying(name).is_empty();
        }
        // With no old side, a slip shows by the member that it leaves unused.
        estate.settings.checker.may_be_absent(member)
            || are_of_one_series(member, split_name(&lookalike.path).0)
            || estate.is_delivered_path(&lookalike.path)
            || estate.graph().copying(name).len() > 1
            || !estate.graph().copying(member_name(&lookalike.path)).is_empty()
    }

    fn rivals(&self, program: &Program, part: u16) -> Vec<Arc<File>> {
        let (estate, code) = (self.estate, &program.code);
        let (chosen, copied_at) = (code.file(part), code.parts[usize::from(part)].copied_at);
        let Some(span) = copied_at.filter(|_| estate.named(member_name(&chosen.path)).nth(1).is_some())
        else {
            return Vec::new();
        };
        let includer = code.file(span.part);
        let copy = includer.copies.iter().find(|copy| includer.tokens[copy.tokens.start].start == span.start);
        let finder = Finder::new(estate, &program.root().path);
        let equals = copy.map_or_else(Vec::new, |copy| finder.best(copy.wanted, &includer.path));
        let differs = |file: &Arc<File>| !file.source.text.lines().eq(chosen.source.text.lines());
        equals.into_iter().skip(1).map(|id| estate.file(id)).filter(differs).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::is_one_slip_apart;

    #[test]
    fn a_slip_is_one_edit_or_one_exchange() {
        for name in ["ZZCBOK", "ZZCBOOKS", "ZZCBOKO", "ZCZBOOK", "zzcbool", "ZCBOOK", "ZZCXBOOK", "ZZCBOO"] {
            assert!(is_one_slip_apart(name.as_bytes(), b"ZZCBOOK"), "{name}");
        }
        for name in ["ZZCBOOK", "zzcbook", "ZZCBO", "ZZCLOOP", "ZZCKOOB", "ZCZBOOKS"] {
            assert!(!is_one_slip_apart(name.as_bytes(), b"ZZCBOOK"), "{name}");
        }
    }
}
