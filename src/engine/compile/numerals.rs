//! Compiles each plain number once. Large nets repeat a few of them as markings, weights and rates,
//! and a numeral means the same in every scope.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::lang::{ColourSet, Error, Expr, Scope, Tokens};

/// The most numerals cached, which keeps the tables small for a net whose numbers all differ.
const MAX_CACHED: usize = 1024;

type Cache<T> = RefCell<FxHashMap<String, T>>;

#[derive(Default)]
pub struct NumeralCache {
    numbers: Cache<Expr>,
    counts: Cache<Tokens>,
}

impl NumeralCache {
    /// A cached [`Scope::number`].
    pub fn number(&self, scope: &mut Scope, text: &str) -> Result<Expr, Error> {
        cached(&self.numbers, text, || scope.number(text))
    }

    /// A cached [`Scope::tokens`].
    pub fn tokens(
        &self,
        scope: &mut Scope,
        text: &str,
        colour: Option<&ColourSet>,
    ) -> Result<Tokens, Error> {
        match colour {
            None => cached(&self.counts, text, || scope.tokens(text, None)),
            Some(_) => scope.tokens(text, colour),
        }
    }
}

fn cached<T: Clone>(
    cache: &Cache<T>,
    text: &str,
    compile: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    if !text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return compile();
    }
    let mut cache = cache.borrow_mut();
    if let Some(compiled) = cache.get(text) {
        return Ok(compiled.clone());
    }
    let compiled = compile()?;
    if cache.len() < MAX_CACHED {
        cache.insert(text.into(), compiled.clone());
    }
    Ok(compiled)
}
