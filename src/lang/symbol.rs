//! Interned names of constructors and record fields.

use std::{
    cmp::Ordering,
    fmt,
    sync::{LazyLock, Mutex, PoisonError},
};

use rustc_hash::FxHashMap;

/// A name interned for the life of the process, so that copying a value that contains it touches no
/// reference count shared between threads.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Symbol(&'static String);

impl Symbol {
    pub fn new(name: &str) -> Self {
        static ALL: LazyLock<Mutex<FxHashMap<&str, Symbol>>> = LazyLock::new(Mutex::default);
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(symbol) = all.get(name) {
            return *symbol;
        }
        let symbol = Self(Box::leak(Box::new(name.to_owned())));
        all.insert(symbol.as_str(), symbol);
        symbol
    }

    pub fn as_str(self) -> &'static str {
        self.0
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(other.0)
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// What `#2` or `#name` selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// A position in a tuple, counted from 0.
    Position(usize),
    Name(Symbol),
}

impl Label {
    /// The label's index among fields with these names. A tuple has no names.
    pub fn index(self, names: Option<&[Symbol]>) -> Option<usize> {
        match (self, names) {
            (Self::Position(index), None) => Some(index),
            (Self::Name(name), Some(names)) => names.iter().position(|n| *n == name),
            _ => None,
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Position(index) => write!(f, "{}", index + 1),
            Self::Name(name) => name.fmt(f),
        }
    }
}
