//! The inscription language: the subset of CPN ML that textbooks teach. See docs/language.md.
//!
//! The `lexer` and the `parser` turn text into a `syntax` tree. In one pass, `check` infers types
//! (with `infer`), resolves names and folds constants. It produces the `ir` that the `interpreter`
//! evaluates.

mod builtins;
mod check;
mod colour;
mod colour_structure;
mod declarations;
mod declare_colour;
mod error;
mod expr;
mod host;
mod inclusion;
mod infer;
mod interpreter;
mod ir;
mod lexer;
mod list;
mod lower_bound;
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
mod symbol;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod types;
mod value;

pub use builtins::builtins;
pub use builtins::colours::FUNCTIONS as COLOUR_FUNCTIONS;
pub use colour::ColourSet;
pub use declarations::Declarations;
pub use error::{Error, Fault, MAX_ERRORS};
pub use expr::{Action, Conjunct, Equation, Expr, Uses};
pub use host::{Elements, EmptyWorld, Env, Random, World};
pub use lexer::{TokenKind, is_keyword, token_spans};
pub use names::{continues_name, is_identifier, nearest, starts_name};
pub use numeral::{NotANumber, normalise_number, parse_number};
pub use outline::{DeclaredNames, NameKind, literal_token_count};
pub use parser::split::{DeclarationSource, split_declarations};
pub use pattern::Pattern;
pub use plugin::{Plugin, PluginBody};
pub use position::{TypedName, typed_names};
pub use references::{Grammar, Namespace, Reference, references};
pub use scope::{Scope, Variable};
#[cfg(test)]
pub use tests::fuzz::seeds as fuzz_seeds;
pub use tokens::{Batch, Binder, Stamp, Tokens};
pub use value::Value;

/// The stack size for threads that evaluate inscriptions, which may recurse deeply.
pub const STACK_BYTES: usize = 64 << 20;

/// How much stack the code between two calls of `with_stack` may use.
const RED_ZONE: usize = 256 << 10;

/// Runs one level of a recursion, on a new stack segment if little stack is left.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, 4 << 20, work)
}
