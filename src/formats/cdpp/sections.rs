//! Parses the `[sections]` and `key : values` of a model file, and expands its macros. CD++ ignores
//! case.

use std::path::Path;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::formats::source::Source;
use crate::formats::{FileError, Omissions};

/// How many lines macros may add in all.
const EXPANSION_LIMIT: usize = 1_000_000;

/// A slice of a source file, which errors can point at.
#[derive(Clone, Copy)]
pub struct Span<'a> {
    pub text: &'a str,
    source: &'a Source,
}

impl<'a> Span<'a> {
    pub fn error(self, message: impl Into<String>, help: impl Into<String>) -> FileError {
        self.source.error(self.text, message).help(help)
    }

    pub fn key(self) -> String {
        self.text.to_lowercase()
    }

    /// Returns what stands before and after an `@`.
    pub fn split_at_sign(self) -> (Self, Option<Self>) {
        match self.text.split_once('@') {
            Some((before, after)) => (self.with_text(before), Some(self.with_text(after))),
            None => (self, None),
        }
    }

    fn with_text(self, text: &'a str) -> Self {
        Self { text, ..self }
    }
}

pub struct Entry<'a> {
    pub key: Span<'a>,
    pub values: Vec<Span<'a>>,
}

/// The entries of each section, by its name in lower case.
pub type Sections<'a> = IndexMap<String, Vec<Entry<'a>>>;

/// Returns the lines without comments, skipping blank ones.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    let code = text.lines().map(|line| line.split('%').next().unwrap_or(line).trim());
    code.filter(|line| !line.is_empty())
}

pub fn heading(line: &str) -> Option<&str> {
    Some(line.strip_prefix('[')?.strip_suffix(']')?.trim())
}

/// Returns the argument of `#name(argument)`.
fn directive<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    let (word, rest) = line.strip_prefix('#')?.split_once('(')?;
    word.trim().eq_ignore_ascii_case(name).then_some(rest.strip_suffix(')')?.trim())
}

/// Reads the files of macros that `main` includes.
pub fn included(
    main: &Source,
    folder: Option<&Path>,
    omissions: &mut Omissions,
) -> Result<Vec<Source>, FileError> {
    let mut seen = FxHashSet::default();
    let names = lines(&main.text).filter_map(|line| directive(line, "include"));
    let names = names.filter(|name| seen.insert(*name));
    names.map(|name| main.open_sibling(name, name, folder, omissions)).collect()
}

pub fn parse<'a>(main: &'a Source, included: &'a [Source]) -> Result<Sections<'a>, FileError> {
    let mut sections = Sections::new();
    let mut current = None;
    for line in expand(main, included)? {
        if let Some(name) = heading(line.text) {
            let section = sections.entry(name.to_lowercase());
            current = Some(section.index());
            section.or_default();
            continue;
        }
        if line.text.starts_with(['[', '#']) {
            let help = "Write `[name]`, `#include(file)` or `#Macro(name)` on a line of its own";
            return Err(line.error("this heading or directive cannot be read", help));
        }
        let stray = || {
            line.error(
                "this line belongs to nothing",
                "Write `key : values` under a heading such as `[top]`",
            )
        };
        let entries = &mut sections[current.ok_or_else(stray)?];
        // A line without a key continues the one before.
        let mut values = line.text;
        if let Some((key, rest)) = line.text.split_once(':') {
            entries.push(Entry { key: line.with_text(key.trim()), values: Vec::new() });
            values = rest;
        }
        let entry = entries.last_mut().ok_or_else(stray)?;
        entry.values.extend(values.split_whitespace().map(|value| line.with_text(value)));
    }
    Ok(sections)
}

fn expand<'a>(main: &'a Source, included: &'a [Source]) -> Result<Vec<Span<'a>>, FileError> {
    let mut macros = FxHashMap::default();
    for source in included {
        // As in CD++, the text between the macros of an included file is commentary.
        collect_macros(source, &mut macros)?;
    }
    let mut stack = collect_macros(main, &mut macros)?;
    stack.reverse();
    let mut expanded = Vec::new();
    let mut added = 0;
    while let Some(line) = stack.pop() {
        if let Some(name) = directive(line.text, "macro") {
            let body = macros.get(&name.to_lowercase()).ok_or_else(|| {
                let help = "Define it between `#BeginMacro` and `#EndMacro` in an included file";
                line.error(format!("there is no macro `{name}`"), help)
            })?;
            added += body.len();
            if added > EXPANSION_LIMIT {
                let message = format!("the macro `{name}` expands to over {EXPANSION_LIMIT} lines");
                return Err(line.error(message, "Make sure that no macro uses itself"));
            }
            stack.extend(body.iter().rev());
        } else if directive(line.text, "include").is_none() {
            expanded.push(line);
        }
    }
    Ok(expanded)
}

/// Collects a file's macros, and returns its other lines.
fn collect_macros<'a>(
    source: &'a Source,
    macros: &mut FxHashMap<String, Vec<Span<'a>>>,
) -> Result<Vec<Span<'a>>, FileError> {
    let mut lines = lines(&source.text).map(|text| Span { text, source });
    let mut others = Vec::new();
    while let Some(line) = lines.next() {
        let Some(name) = directive(line.text, "beginmacro") else {
            others.push(line);
            continue;
        };
        let mut body = Vec::new();
        loop {
            match lines.next() {
                Some(end) if end.text.eq_ignore_ascii_case("#endmacro") => break,
                Some(inner) => body.push(inner),
                None => return Err(line.error("this macro never ends", "Add `#EndMacro`")),
            }
        }
        macros.insert(name.to_lowercase(), body);
    }
    Ok(others)
}
