//! Cuts a text into words. Never fails: what it cannot read becomes an invalid word.

use super::{continues_name, error::Span, starts_name};

/// The kinds of word, as an editor colours them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme {
    Keyword,
    Name,
    Number,
    String,
    Comment,
    Operator,
    Invalid,
}

#[derive(Clone, Debug)]
pub struct Word<'t> {
    pub kind: Lexeme,
    /// Typographic operators are given in their plain spelling.
    pub text: &'t str,
    pub span: Span,
}

const KEYWORDS: &[&str] = &[
    "and", "andalso", "as", "case", "colset", "declare", "div", "else", "end", "fn", "fun", "if",
    "in", "let", "mod", "of", "op", "orelse", "then", "timed", "val", "var", "with",
];

/// Words that are special only in a colour set's declaration, and ordinary names elsewhere.
const COLOUR_WORDS: &[&str] = &[
    "bool", "by", "index", "int", "intinf", "list", "product", "real", "record", "string",
    "subset", "time", "union", "unit",
];

/// Longer operators come before their prefixes.
const OPERATORS: &[&str] = &[
    "(", ")", ",", "`", "<><>", "<<=", ">>=", "+++", "---", "...", "@++", "++", "--", "**", "==",
    "=>", "->", "<=", ">=", "<>", "<<", ">>", "::", "^^", "@+", "..", "[", "]", "{", "}", ";", ":",
    "|", "=", "<", ">", "+", "-", "*", "/", "^", "@", "~", "#",
];

/// Operators of other languages, kept whole so that the parser can name the cure.
const FOREIGN: &[&str] = &["&&", "||", "!=", ":=", "//", "/*"];

/// What slides and word processors make of operators.
const TYPOGRAPHIC: &[(char, &str)] = &[
    ('−', "-"),
    ('–', "-"),
    ('×', "*"),
    ('∗', "*"),
    ('≤', "<="),
    ('≥', ">="),
    ('≠', "<>"),
    ('⇒', "=>"),
    ('…', "..."),
    ('∼', "~"),
    ('˜', "~"),
    ('ˆ', "^"),
    ('‘', "`"),
];

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name)
}

/// Covers every non-blank byte of any text.
pub fn lexemes(text: &str) -> Vec<(Span, Lexeme)> {
    let mut in_colour_set = false;
    let classify = |word: Word| {
        if matches!(word.text, "colset" | ";" | "var" | "val" | "fun") {
            in_colour_set = word.text == "colset";
        }
        let special = in_colour_set && COLOUR_WORDS.contains(&word.text)
            || matches!(word.text, "true" | "false");
        (word.span, if special { Lexeme::Keyword } else { word.kind })
    };
    words(text).map(classify).collect()
}

pub fn words(text: &str) -> impl Iterator<Item = Word<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
        });
        let first = rest.chars().next()?;
        let start = text.len() - rest.len();
        let (kind, length, plain) = match TYPOGRAPHIC.iter().find(|(c, _)| *c == first) {
            Some((_, plain)) => (Lexeme::Operator, first.len_utf8(), Some(*plain)),
            None => {
                let (kind, length) = word(rest, first);
                (kind, length, None)
            }
        };
        at = start + length;
        Some(Word { kind, text: plain.unwrap_or(&rest[..length]), span: start..at })
    })
}

fn word(text: &str, first: char) -> (Lexeme, usize) {
    let prefix = |table: &[&str]| table.iter().find(|op| text.starts_with(**op)).map(|op| op.len());
    if first.is_ascii_digit() {
        (Lexeme::Number, number(text))
    } else if starts_name(first) {
        let length = name(text);
        (if is_keyword(&text[..length]) { Lexeme::Keyword } else { Lexeme::Name }, length)
    } else if matches!(first, '"' | '“' | '”' | '„') {
        string(text, first)
    } else if text.starts_with("(*") {
        comment(text.as_bytes())
    } else if let Some(length) = prefix(FOREIGN) {
        (Lexeme::Invalid, length)
    } else {
        prefix(OPERATORS).map_or((Lexeme::Invalid, first.len_utf8()), |n| (Lexeme::Operator, n))
    }
}

/// `List.map` is one name.
fn name(text: &str) -> usize {
    let ends = |&(at, c): &(usize, char)| {
        !(continues_name(c) || c == '.' && text[at + 1..].starts_with(starts_name))
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

fn number(written: &str) -> usize {
    let text = written.as_bytes();
    let digits = |from: usize| text.iter().skip(from).take_while(|b| b.is_ascii_digit()).count();
    let mut end = digits(0);
    if text.get(end) == Some(&b'.') && digits(end + 1) > 0 {
        end += 1 + digits(end + 1);
    }
    if matches!(text.get(end), Some(b'e' | b'E')) {
        let sign = written[end + 1..].chars().next().filter(|c| "~-+−–".contains(*c));
        let exponent = end + 1 + sign.map_or(0, char::len_utf8);
        if digits(exponent) > 0 {
            end = exponent + digits(exponent);
        }
    }
    end
}

fn string(text: &str, opening: char) -> (Lexeme, usize) {
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == '\n' {
            return (Lexeme::Invalid, at);
        }
        if !escaped && (c == '"' || opening != '"' && matches!(c, '”' | '“')) {
            return (Lexeme::String, at + c.len_utf8());
        }
        escaped = !escaped && c == '\\';
    }
    (Lexeme::Invalid, text.len())
}

fn comment(text: &[u8]) -> (Lexeme, usize) {
    let (mut depth, mut at) = (1, 2);
    while let Some(pair) = text.get(at..at + 2) {
        match pair {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" if depth == 1 => return (Lexeme::Comment, at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    (Lexeme::Invalid, text.len())
}
