//! How a column and its field disagree. A pair has at most one fault, so that one mistake is one finding.

pub mod damage;

use self::damage::sound_buffers;
use crate::cobol::{ItemId, Program, Usage};
use crate::convert::Analysis;
use crate::rules::context::Context;
use crate::rules::draft::Draft;
use crate::sql::{Buffer, Column, ColumnType, Pair};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Type,
    /// The bytes of the column and of the field.
    Length(u32, u32),
    ConvertedLength(u32, u32),
}

pub struct Mismatch<'a> {
    pub buffer: &'a Buffer,
    pub column: &'a Column,
    pub field: ItemId,
    pub fault: Fault,
}

/// The buffer of the same name on the old side, with its program.
pub fn former_buffer<'a>(context: &Context<'a>, buffer: &Buffer) -> Option<(&'a Program, &'a Buffer)> {
    let (program, before) = (context.program, context.before?);
    let is_same = |former: &&Buffer| {
        let old_names = before.program.lineage(former.setup).map(|id| before.program[id].name);
        old_names.eq(program.lineage(buffer.setup).map(|id| program[id].name))
    };
    Some((&before.program, before.input.buffers.paired.iter().find(is_same)?))
}

pub fn mismatches<'a>(context: &Context<'a>) -> impl Iterator<Item = Mismatch<'a>> {
    let analysis = context.analysis;
    // Where the counts differ, the pairs are only a guess.
    sound_buffers(context).filter(|buffer| buffer.first_difference.is_none()).flat_map(move |buffer| {
        buffer.pairs.iter().filter_map(move |pair| {
            let fault = fault(analysis, buffer, pair)?;
            Some(Mismatch {
                buffer,
                column: &buffer.columns()[pair.columns.start],
                field: buffer.fields[pair.fields.start],
                fault,
            })
        })
    })
}

fn fault(analysis: &Analysis, buffer: &Buffer, pair: &Pair) -> Option<Fault> {
    let (program, columns, field) =
        (&analysis.program, &buffer.columns()[pair.columns.clone()], buffer.fields[pair.fields.start]);
    let (source, converted) = analysis.slots(field);
    let described = columns.iter().fold(0u32, |sum, column| sum.saturating_add(column.bytes));
    let size = source.size?.checked_mul(pair.fields.len() as u32)?;
    if !is_of_class(program, columns[0].kind, field) {
        return Some(Fault::Type);
    }
    if described != size || columns[0].blanks > 0 {
        return Some(Fault::Length(described, size));
    }
    if !fits(program, columns[0].kind, field, size) {
        return Some(Fault::Type);
    }
    let described = columns
        .iter()
        .try_fold(0u32, |sum, column| sum.checked_add(analysis.converted_bytes(buffer, column)?))?;
    // An array may grow in its count rather than its picture.
    let size = (u64::from(size) * u64::from(converted.total()?)).checked_div(source.total()?.into())? as u32;
    if described == size { None } else { Some(Fault::ConvertedLength(described, size)) }
}

/// Whether the field is text, binary or packed, as the code says.
pub fn is_of_class(program: &Program, kind: ColumnType, field: ItemId) -> bool {
    let usage = program[field].usage;
    match kind {
        ColumnType::Character | ColumnType::Date | ColumnType::Time => {
            matches!(usage, Usage::Display | Usage::National | Usage::Dbcs)
        }
        ColumnType::SmallInteger | ColumnType::LargeInteger => {
            matches!(usage, Usage::Binary | Usage::CompactBinary | Usage::Integer(_))
        }
        ColumnType::Packed { .. } => usage == Usage::Packed,
        ColumnType::Variable => true,
        ColumnType::Invalid => false,
    }
}

/// Whether the code allows a field of this size and these decimal places.
pub fn fits(program: &Program, kind: ColumnType, field: ItemId, size: u32) -> bool {
    let places = program[field].picture.map_or(0, |picture| picture.scale);
    is_of_class(program, kind, field)
        && match kind {
            ColumnType::Date => size == 10,
            ColumnType::Time => size == 26 || size == 15,
            ColumnType::SmallInteger => size == 2 && places == 0,
            ColumnType::LargeInteger => size == 4 && places == 0,
            ColumnType::Packed { scale } => places == scale,
            _ => true,
        }
}

impl Mismatch<'_> {
    /// A finding at the field, with the column as its other side.
    pub fn draft(&self, context: &Context, notes: [String; 2], message: String, help: String) -> Draft {
        let [field_note, column_note] = notes;
        let fault = match self.fault {
            Fault::Type => "Type".into(),
            Fault::Length(column, field) => format!("Length({column}, {field})"),
            Fault::ConvertedLength(column, field) => format!("ConvertedLength({column}, {field})"),
        };
        let subject = format!("{} {} {fault}", context.program.local_name(self.field), self.column.label());
        Draft::new(context.label_picture(self.field, field_note), subject, message, help)
            .also(context.label_picture(self.column.item, column_note))
    }
}

/// A field's picture and usage as written, such as `S9(7)V99 COMP-3`.
pub fn declaration(program: &Program, field: ItemId) -> String {
    let mut words: Vec<String> = program.picture_text(field).into_iter().collect();
    let usage = program[field].clauses.usage;
    if !usage.is_empty() {
        words.push(program.code.text(usage.last()).to_ascii_uppercase());
    }
    words.join(" ")
}
