//! What compiler options and earlier entries have settled for the entries to come.

use rustc_hash::FxHashMap;

use super::formula::{Formula, Step};
use super::item::{ItemId, Section};
use super::layout::BinaryStorage;
use crate::cobol::tokens::{Name, Setting, Settled, Value};

#[derive(Debug, Default)]
pub struct Dialect {
    pub currency: String,
    pub constants: FxHashMap<Name, Formula>,
    /// The entries that have TYPEDEF.
    pub types: FxHashMap<Name, ItemId>,
    /// Some of the program is out of sight, so an unknown name may well be defined.
    pub is_partial: bool,
    pub section: Section,
    /// What IBMCOMP or NOIBMCOMP asks for.
    pub binary: Option<BinaryStorage>,
    /// NSYMBOL makes PIC N double-byte text rather than national.
    pub n_is_dbcs: bool,
    pub has_wide_pointers: bool,
    pub has_wide_indexes: bool,
}

impl Dialect {
    pub fn of(settled: &Settled) -> Dialect {
        let constant = |(name, value): (&Name, &Option<Value>)| {
            let mut formula =
                Formula::of(value.as_ref().and_then(Value::number).map_or(Step::Unknown, Step::Number));
            formula.is_changeable = true;
            (*name, formula)
        };
        let binary = |setting: &Setting| match setting {
            Setting::On(_) => BinaryStorage::Word,
            Setting::Off => BinaryStorage::Byte,
        };
        let is_lp64 = settled.has_option("LP", "64");
        let is_p64 = matches!(settled.option("P64"), Some(Setting::On(_)));
        Dialect {
            currency: currency_sign(settled).into_iter().collect(),
            constants: settled.outer_constants.iter().map(constant).collect(),
            binary: settled.option("IBMCOMP").map(binary),
            n_is_dbcs: settled.has_option("NSYMBOL", "DBCS"),
            has_wide_pointers: is_lp64 || is_p64 || settled.has_option("ADDR", "64"),
            has_wide_indexes: is_lp64 || settled.has_option("ADDR", "64"),
            ..Dialect::default()
        }
    }

    /// An entry that is sound under the default dialect reads the same under this one.
    pub fn is_ordinary(&self) -> bool {
        self.currency.is_empty()
            && self.types.is_empty()
            && self.section != Section::Presentation
            && !(self.n_is_dbcs || self.has_wide_pointers || self.has_wide_indexes)
    }
}

/// IBM's option gives the sign, and Micro Focus's its code.
fn currency_sign(settled: &Settled) -> Option<char> {
    let Setting::On(Some(sign)) = settled.option("CURRENCYSIGN")? else { return None };
    match sign.number() {
        Some(code) => u8::try_from(code).ok().map(char::from),
        None => sign.to_string().to_ascii_uppercase().chars().next(),
    }
}
