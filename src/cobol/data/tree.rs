//! Arranges entries into records by their level numbers.

use rustc_hash::FxHashMap;

use super::entry::Fault;
use super::item::{Condition, Item, ItemId, Link, Section, Sign, Usage};
use super::picture::Category;
use crate::cobol::tokens::{Code, Name, Tokens, kw};

/// How many items back the base of a redefinition is looked for.
const REACH: usize = 5000;
/// Types within types can nest deeper than level numbers do.
const MAX_DEPTH: usize = 100;

#[derive(Debug, Default)]
pub struct Tree {
    pub items: Vec<Item>,
    pub conditions: Vec<Condition>,
    /// The items that a later entry could still belong to or redefine, outermost first.
    open: Vec<ItemId>,
    /// The first `indexed` items by name. Few programs ever ask.
    by_name: FxHashMap<Name, Vec<ItemId>>,
    indexed: usize,
}

impl Tree {
    /// The level-01 item that later entries would belong to.
    pub fn open_record(&self) -> Option<&Item> {
        self.open.first().map(|&id| &self.items[id]).filter(|item| item.level == 1)
    }

    /// Ends the current record.
    pub fn close(&mut self) {
        self.open.clear();
    }

    /// Adds an entry, or the stand-in (level 0) for text that cannot be seen. In a partial program a name
    /// that is not found is no fault.
    pub fn add(&mut self, code: &Code, mut item: Item, is_partial: bool) -> Option<Fault> {
        if item.level == 88 {
            self.add_condition(&item);
            return None;
        }
        let previous = self.make_room(&item);
        item.parent_link = Link::to(self.open.last().copied());
        let fault = self.follow_target(code, &mut item, previous);
        let fault = self.follow_model(code, &mut item).or(fault);
        let fault = self.join_parent(&mut item).or(fault);
        let id = self.items.len();
        item.end_id = id as u32 + 1;
        self.items.push(item);
        self.imply_fields(id);
        self.extend_open_items();
        if !self.items[id].is_gap() && self.items[id].has_storage() {
            self.open.push(id);
        }
        fault.filter(|_| !is_partial)
    }

    /// Adds the entries of another tree, whose tokens lie `distance` further on here, as `add` would one by one.
    /// It declines if their group would pass something on to them.
    pub(super) fn graft(&mut self, other: &Tree, distance: u32, (unit, section): (u16, Section)) -> bool {
        let kept = self.kept_by(&other.items[0]);
        let parent = self.open[..kept].last().copied();
        if let Some(parent) = parent {
            if !is_neutral(&self.items[parent]) {
                return false;
            }
            self.items[parent].is_group = true;
        }
        let first = self.items.len();
        self.items.extend(other.items.iter().map(|item| Item {
            parent_link: Link::to(item.parent().map(|id| first + id).or(parent)),
            base_link: Link::to(item.redefines().map(|id| first + id)),
            end_id: first as u32 + item.end_id,
            unit,
            section,
            ..item.shifted(distance)
        }));
        self.conditions.extend(other.conditions.iter().map(|condition| Condition {
            item: first + condition.item,
            tokens: condition.tokens.shifted(distance),
            values: condition.values.shifted(distance),
            name: condition.name,
        }));
        self.open.truncate(kept);
        self.extend_open_items();
        self.open.extend(other.open.iter().map(|id| first + id));
        true
    }

    fn extend_open_items(&mut self) {
        let end = self.items.len() as u32;
        for &ancestor in &self.open {
            self.items[ancestor].end_id = end;
        }
    }

    fn add_condition(&mut self, entry: &Item) {
        let Some(last) = self.items.len().checked_sub(1).filter(|&last| !self.items[last].is_gap()) else {
            return;
        };
        let item = self.lineage(last).find(|&id| !self.items[id].is_implied).unwrap_or(last);
        let condition =
            Condition { name: entry.name, item, tokens: entry.tokens, values: entry.clauses.value };
        let later = self.conditions.iter().rev().take_while(|other| other.item > item).count();
        self.conditions.insert(self.conditions.len() - later, condition);
    }

    fn follow_target(&mut self, code: &Code, item: &mut Item, previous: Option<ItemId>) -> Option<Fault> {
        let target = item.clauses.target;
        if target.is_empty() || self.link_target(code, item, previous) || item.is_unknown {
            return None;
        }
        // A redefinition that opens a copybook has its base in the includer.
        item.is_unknown = item.parent().is_some() || item.level == 66;
        let place = if item.level == 66 { "an item of the record" } else { "the item" };
        Some(Fault {
            at: target,
            message: format!("`{}` is not {place} before this entry", code.spell(target)),
        })
    }

    /// Gives an item the description of its type, or of the item that it is the same as.
    fn follow_model(&mut self, code: &Code, item: &mut Item) -> Option<Fault> {
        let name = item.model();
        if name.is_empty() {
            return None;
        }
        let found = item.rare().like.take().or_else(|| self.find(code, name));
        let Some(id) = found.filter(|id| !self.open.contains(id) && self.items[*id].has_storage()) else {
            item.is_unknown = true;
            return Some(Fault {
                at: name,
                message: format!("`{}` is not described before this entry", code.spell(name)),
            });
        };
        let model = &self.items[id];
        let depth = (id..model.end()).map(|inner| self.lineage(inner).count()).max().unwrap_or(0);
        if self.open.len() + depth > MAX_DEPTH {
            item.is_unknown = true;
            return Some(Fault { at: name, message: format!("types are nested more than {MAX_DEPTH} deep") });
        }
        let rare = item.rare();
        (rare.like, rare.extent) = (Some(id), model.extent());
        (item.picture, item.usage, item.sign) = (model.picture, model.usage, model.sign);
        (item.clauses.picture, item.clauses.picture_keyword) =
            (model.clauses.picture, model.clauses.picture_keyword);
        if item.clauses.value.is_empty() {
            item.clauses.value = model.clauses.value;
        }
        if let Some(positions) = model.formulas().and_then(|formulas| formulas.positions.clone()) {
            item.rare().formulas.positions = Some(positions);
        }
        (item.is_group, item.is_national_group) = (model.is_group, model.is_national_group);
        item.has_changeable_picture = model.has_changeable_picture;
        item.is_synchronized |= model.is_synchronized;
        item.is_unknown |= model.is_unknown;
        item.may_be_labelled |= model.may_be_labelled;
        None
    }

    /// Repeats the fields and 88s of the model of `id`, which is the last item.
    fn imply_fields(&mut self, id: ItemId) {
        let Some(model) = self.items[id].like() else { return };
        let Item { section, unit, is_type, .. } = self.items[id];
        let fields = model + 1..self.items[model].end();
        let moved =
            |inner: ItemId| if (model..fields.end).contains(&inner) { inner - model + id } else { inner };
        for original in fields.clone() {
            let mut field = self.items[original].clone();
            let rare = field.rare();
            (rare.like, rare.renames) =
                (Some(original), rare.renames.map(|(first, last)| (moved(first), moved(last))));
            self.items.push(Item {
                parent_link: Link::to(field.parent().map(moved)),
                end_id: (field.end() - model + id) as u32,
                base_link: Link::to(field.redefines().map(moved)),
                is_implied: true,
                section,
                unit,
                is_type,
                ..field
            });
        }
        self.items[id].end_id = self.items.len() as u32;
        let [first, last] =
            [model, fields.end].map(|bound| self.conditions.partition_point(|it| it.item < bound));
        for index in first..last {
            let condition = self.conditions[index];
            self.conditions.push(Condition { item: moved(condition.item), ..condition });
        }
    }

    fn join_parent(&mut self, item: &mut Item) -> Option<Fault> {
        let parent = &mut self.items[item.parent()?];
        item.is_type = parent.is_type;
        if !item.has_storage() {
            return None;
        }
        let is_faulty = parent.picture.is_some() && !parent.is_unknown;
        parent.is_unknown |= parent.picture.take().is_some();
        parent.is_group = true;
        if item.like().is_none() {
            inherit(item, parent);
        }
        if !is_faulty {
            return None;
        }
        let message = "this entry is subordinate to one that has a picture".into();
        Some(Fault { at: Tokens::one(item.tokens.start), message })
    }

    fn lineage(&self, id: ItemId) -> impl Iterator<Item = ItemId> {
        std::iter::successors(Some(id), |&id| self.items[id].parent())
    }

    /// Whether the item answers to a name and its qualifiers.
    fn is_meant(&self, code: &Code, id: ItemId, reference: Tokens) -> bool {
        let mut lineage = self.lineage(id).map(|id| self.items[id].name);
        let mut names = reference.indices().step_by(2).map(|index| code.name(index));
        !reference.is_empty()
            && self.items[id].name == code.name(reference.start)
            && names.all(|name| lineage.any(|found| found == name))
    }

    /// The latest item that answers to a name and its qualifiers.
    pub fn find(&mut self, code: &Code, reference: Tokens) -> Option<ItemId> {
        for id in self.indexed..self.items.len() {
            self.by_name.entry(self.items[id].name).or_default().push(id);
        }
        self.indexed = self.items.len();
        let namesakes = self
            .by_name
            .get(&code.name(reference.start))
            .filter(|_| code.name(reference.start) != Name::NONE)?;
        namesakes.iter().rev().take(REACH).copied().find(|&id| self.is_meant(code, id, reference))
    }

    /// Closes the items that `item` cannot belong to, and returns the outermost of them.
    fn make_room(&mut self, item: &Item) -> Option<ItemId> {
        let kept = self.kept_by(item);
        let previous = self.open.get(kept).copied();
        self.open.truncate(kept);
        previous
    }

    /// How many of the open items `item` belongs to.
    fn kept_by(&self, item: &Item) -> usize {
        let stays_open = |open: &Item| match item.level {
            66 => open.parent().is_none(),
            _ if open.like().is_some() => false,
            0 => {
                open.clauses.picture.is_empty()
                    && !matches!(open.usage, Usage::Address(_) | Usage::Sql { .. })
            }
            1 | 77 => false,
            level => open.level < level,
        };
        self.open.iter().take_while(|&&open| stays_open(&self.items[open])).count()
    }

    fn sibling_before_gap(&self) -> Option<ItemId> {
        let last = self.items.iter().rposition(|item| !item.is_gap())?;
        (self.items[last].parent() == self.open.last().copied()).then_some(last)
    }

    fn link_target(&mut self, code: &Code, item: &mut Item, previous: Option<ItemId>) -> bool {
        let target = item.clauses.target;
        if item.level == 66 {
            let thru = target.indices().find(|&index| matches!(code.name(index), kw::THRU | kw::THROUGH));
            let find = |tokens| self.find_in_record(code, item.parent()?, tokens);
            item.rare().renames = match thru {
                Some(thru) => find((target.start..thru).into()).zip(find((thru + 1..target.end).into())),
                None => find(target).map(|only| (only, only)),
            };
            return item.renames().is_some();
        }
        let is_tagged = target.len() > 1 && code[target.start + 1].is_glued();
        let name = if is_tagged { Name::of(&code.spell(target)) } else { code.name(target.start) };
        let name = if name == kw::FILLER { Name::NONE } else { name };
        // A gap may hold only 88s, so what it follows can still be redefined.
        let Some(previous) = previous.or_else(|| self.sibling_before_gap()) else { return false };
        // Compilers differ on how far back the base may be, so any earlier sibling will do.
        let first = item.parent().map_or(0, |parent| parent + 1);
        let mut earlier =
            self.items[previous].redefines().into_iter().chain((first..=previous).rev().take(REACH));
        let named =
            earlier.find(|&id| self.items[id].name == name && self.items[id].parent() == item.parent());
        let Some(named) = named else { return false };
        let base = self.items[named].redefines().unwrap_or(named);
        self.items[base].is_redefined = true;
        item.base_link = Link::to(Some(base));
        true
    }

    /// Micro Focus also looks in the records that share this one's storage.
    fn find_in_record(&self, code: &Code, record: ItemId, reference: Tokens) -> Option<ItemId> {
        let base = self.items[record].redefines().unwrap_or(record);
        (record..self.items.len()).chain(base..record).find(|&id| self.is_meant(code, id, reference))
    }
}

/// A group that finds no fault with its items, and gives them nothing.
fn is_neutral(group: &Item) -> bool {
    (group.picture, group.usage, group.sign) == (None, Usage::Display, Sign::default())
        && !(group.is_national_group || group.is_synchronized || group.is_type)
}

/// USAGE and SIGN on a group reach those of its items that can have them.
fn inherit(item: &mut Item, parent: &Item) {
    let usage = if parent.is_national_group { Usage::National } else { parent.usage };
    let can_have_it = matches!(
        (item.category(), usage),
        (None, _)
            | (Some(Category::Numeric), Usage::Binary | Usage::Packed | Usage::UnsignedPacked)
            | (Some(Category::Numeric), Usage::Float(_) | Usage::Integer(_))
            | (Some(Category::Numeric | Category::Character), Usage::CompactBinary)
            | (Some(Category::Numeric | Category::NumericEdited), Usage::National)
    );
    // Within a national group, PIC N is national whatever NSYMBOL says.
    let is_told = usage == Usage::National && item.category() == Some(Category::National);
    if item.clauses.usage.is_empty() && (can_have_it || is_told) {
        item.usage = usage;
    }
    if item.sign_clause().is_empty() {
        item.sign = parent.sign;
    }
    item.is_synchronized |= parent.is_synchronized;
}
