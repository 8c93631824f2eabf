//! A file's tokens, and a program's tokens once COPY and REPLACE have been carried out.

mod arithmetic;
mod code;
mod condition;
mod copy;
mod defines;
mod expand;
mod file;
mod lexer;
mod member;
mod name;
mod replace;
mod reserved;
mod selection;
mod settled;
mod token;

pub use arithmetic::{Operator, Order, Piece, work_out};
pub use code::{Code, Doubt, DoubtKind, Problem, ProblemKind, Span, Stretch};
pub use copy::CopyStatement;
pub use defines::{Defines, Value};
pub use expand::{Expansion, Library};
pub use file::File;
pub use member::MemberName;
pub use name::{Name, Sieve, kw};
pub use reserved::{ended_verb, is_reserved, is_verb};
pub use selection::{Choice, Fork, Selection};
pub use settled::{Setting, Settled};
pub use token::{Kind, Literal, Token, Tokens};
