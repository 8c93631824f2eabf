//! PICTURE and OCCURS, whose counts may be constants.

use std::cell::RefCell;

use super::{Read, Reader};
use crate::cobol::data::formula::{Formula, Step};
use crate::cobol::data::item::{Extent, Occurs, Usage};
use crate::cobol::data::picture::{Category, Picture, PictureError};
use crate::cobol::tokens::{Name, Operator, Tokens, kw};

impl Reader<'_> {
    pub(super) fn picture(&mut self, keyword: u32) -> Read {
        self.take(&[kw::IS]);
        let tokens = self.take_run("the picture")?;
        (self.item.clauses.picture_keyword, self.item.clauses.picture) = (keyword, tokens);
        let text = self.code.spell(tokens);
        // A count that is not a plain number yet stands as 1: that gives the class, which is enough to convert it.
        let named: RefCell<Vec<String>> = RefCell::default();
        let count = |name: &str| {
            named.borrow_mut().push(name.into());
            self.dialect.constants.get(&Name::of(name)).and_then(Formula::plain_count).unwrap_or(1).max(1)
        };
        let picture = match Picture::parse(&text, &self.dialect.currency, count) {
            Ok(picture) => picture,
            Err(PictureError(cause)) => {
                return self.fail(tokens, format!("picture `{text}` cannot be read: {cause}"));
            }
        };
        for name in named.into_inner() {
            self.named_count(tokens, &name, picture.positions)?;
        }
        self.item.picture = Some(picture);
        if self.item.clauses.usage.is_empty() {
            self.item.usage = match picture.category {
                Category::National if !self.dialect.n_is_dbcs => Usage::National,
                Category::National | Category::Dbcs => Usage::Dbcs,
                _ => Usage::Display,
            };
        }
        Ok(())
    }

    /// Takes in what is known of a constant in a picture that has `positions`.
    fn named_count(&mut self, picture: Tokens, name: &str, positions: u32) -> Read {
        let Some(constant) = self.dialect.constants.get(&Name::of(name)) else {
            return self.unknown_constant(picture, name);
        };
        self.item.has_changeable_picture |= constant.is_changeable;
        if constant.follows_layout() {
            let total = &mut self.item.rare().formulas.positions;
            let so_far = total.take().unwrap_or(Formula::of(Step::Number(positions.into())));
            let less_stand_in = so_far.apply(Operator::Subtract, Formula::of(Step::Number(1)));
            *total = Some(less_stand_in.apply(Operator::Add, constant.clone()));
        } else {
            self.item.is_unknown |= constant.plain_count().is_none_or(|count| count == 0);
        }
        Ok(())
    }

    fn unknown_constant(&mut self, at: Tokens, name: &str) -> Read {
        self.item.is_unknown = true;
        if self.dialect.is_partial && name.contains(char::is_alphabetic) {
            return Ok(());
        }
        self.fail(at, format!("`{name}` is neither a count within the record limit nor a level-78 constant"))
    }

    pub(super) fn occurs(&mut self) -> Read {
        if self.take(&[kw::DYNAMIC, kw::ANY]) {
            return self.dynamic_table();
        }
        let mut count = self.take_run("the count after OCCURS")?;
        if self.take(&[kw::TO]) {
            count = self.take_run("the count after TO")?;
        }
        self.take(&[kw::TIMES]);
        let (token, name) = (count.start, self.code.name(count.start));
        if let Some(count) = self.code.integer(token) {
            self.item.occurs = Some(Occurs::new(count, token));
        } else if let Some(constant) = self.dialect.constants.get(&name) {
            if constant.is_changeable {
                self.item.rare().has_changeable_count = true;
            }
            if constant.follows_layout() {
                self.item.rare().formulas.occurs = Some(constant.clone());
                self.item.occurs = Some(Occurs::new(1, token));
            } else {
                self.item.occurs = constant.plain_count().map(|count| Occurs::new(count, token));
                self.item.is_unknown |= self.item.occurs.is_none();
            }
        } else if name == kw::UNBOUNDED {
            self.item.rare().extent = Extent::Unbounded;
        } else {
            self.unknown_constant(count, &self.code.spell(count))?;
        }
        Ok(())
    }

    /// What follows OCCURS DYNAMIC.
    fn dynamic_table(&mut self) -> Read {
        self.item.rare().extent = Extent::Unbounded;
        while self.take(&[kw::CAPACITY, kw::FROM, kw::TO]) {
            self.take(&[kw::IN]);
            self.take_run("the capacity")?;
        }
        self.take(&[kw::INITIALIZED, kw::TIMES]);
        Ok(())
    }
}
