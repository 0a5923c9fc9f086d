//! The inscription language: the part of CPN ML that textbooks teach. See docs/language.md.
//!
//! Text goes through `lexer` and `parser` to `syntax`. In one pass `check` infers types with
//! `solver`, resolves names and folds constants, giving the `code` that `machine` evaluates.

mod check;
mod code;
mod colour;
mod colour_structure;
mod declarations;
mod declare_colour;
mod error;
mod expr;
mod host;
mod inclusion;
mod least;
mod lexer;
mod library;
mod list;
mod machine;
mod names;
mod numeral;
mod operators;
mod outline;
mod parser;
mod pattern;
pub mod plain;
mod plugin;
mod position;
mod references;
pub mod sample;
mod scope;
mod solver;
mod symbol;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod types;
mod value;

pub use colour::ColourSet;
pub use declarations::Declarations;
pub use error::{Error, Fault, MAX_ERRORS};
pub use expr::{Action, Conjunct, Equation, Expr, Uses};
pub use host::{Beginning, Elements, Env, Random, World};
pub use lexer::{Lexeme, is_keyword, lexemes};
pub use library::builtins;
pub use library::colours::FUNCTIONS as COLOUR_FUNCTIONS;
pub use names::{continues_name, is_identifier, nearest, starts_name};
pub use numeral::{NotANumber, plain_number, typed_number};
pub use outline::{Kind, Outline, spelt_count};
pub use parser::pieces::{Piece, pieces};
pub use pattern::Pattern;
pub use plugin::{Plugin, PluginBody};
pub use position::{Position, positions};
pub use references::{Grammar, Reference, Space, references};
pub use scope::{Scope, Variable};
#[cfg(test)]
pub use tests::fuzz::seeds as fuzz_seeds;
pub use tokens::{Batch, Binder, Stamp, Tokens};
pub use value::Value;

/// For a thread that evaluates inscriptions, which may recurse deeply.
pub const STACK_BYTES: usize = 64 << 20;

/// The stack that code between two calls of `with_stack` may use.
const RED_ZONE: usize = 256 << 10;

/// Runs one level of a recursion, on a fresh piece of stack if little is left.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, 4 << 20, work)
}
