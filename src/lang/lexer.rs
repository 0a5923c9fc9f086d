//! Splits a text into lexical tokens. It never fails: unreadable text becomes an invalid token.

use super::{continues_name, error::Span, starts_name};

/// The kinds of lexical token, which the editor also uses for syntax highlighting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Keyword,
    Name,
    Number,
    String,
    Comment,
    Operator,
    Invalid,
}

#[derive(Clone, Debug)]
pub struct LexToken<'t> {
    pub kind: TokenKind,
    /// The token's text. A typographic operator is replaced by its ASCII spelling.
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

/// The operators and punctuation. Each comes before its prefixes, so the longest match wins.
const OPERATORS: &[&str] = &[
    "(", ")", ",", "`", "<><>", "<<=", ">>=", "+++", "---", "...", "@++", "++", "--", "**", "==",
    "=>", "->", "<=", ">=", "<>", "<<", ">>", "::", "^^", "@+", "..", "[", "]", "{", "}", ";", ":",
    "|", "=", "<", ">", "+", "-", "*", "/", "^", "@", "~", "#",
];

/// Operators of other languages. They are lexed whole, so that the parser can suggest a fix.
const FOREIGN: &[&str] = &["&&", "||", "!=", ":=", "//", "/*"];

/// The characters that slides and word processors put in place of operators.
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

/// Returns the span and kind of every token. The spans cover every non-blank byte of any text.
pub fn token_spans(text: &str) -> Vec<(Span, TokenKind)> {
    let mut in_colour_set = false;
    let classify = |token: LexToken| {
        if matches!(token.text, "colset" | ";" | "var" | "val" | "fun") {
            in_colour_set = token.text == "colset";
        }
        let special = in_colour_set && COLOUR_WORDS.contains(&token.text)
            || matches!(token.text, "true" | "false");
        (token.span, if special { TokenKind::Keyword } else { token.kind })
    };
    lex(text).map(classify).collect()
}

pub fn lex(text: &str) -> impl Iterator<Item = LexToken<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
        });
        let first = rest.chars().next()?;
        let start = text.len() - rest.len();
        let (kind, length, plain) = match TYPOGRAPHIC.iter().find(|(c, _)| *c == first) {
            Some((_, plain)) => (TokenKind::Operator, first.len_utf8(), Some(*plain)),
            None => {
                let (kind, length) = scan_token(rest, first);
                (kind, length, None)
            }
        };
        at = start + length;
        Some(LexToken { kind, text: plain.unwrap_or(&rest[..length]), span: start..at })
    })
}

fn scan_token(text: &str, first: char) -> (TokenKind, usize) {
    let prefix = |table: &[&str]| table.iter().find(|op| text.starts_with(**op)).map(|op| op.len());
    if first.is_ascii_digit() {
        (TokenKind::Number, scan_number(text))
    } else if starts_name(first) {
        let length = scan_name(text);
        (if is_keyword(&text[..length]) { TokenKind::Keyword } else { TokenKind::Name }, length)
    } else if matches!(first, '"' | '“' | '”' | '„') {
        scan_string(text, first)
    } else if text.starts_with("(*") {
        scan_comment(text.as_bytes())
    } else if let Some(length) = prefix(FOREIGN) {
        (TokenKind::Invalid, length)
    } else {
        prefix(OPERATORS)
            .map_or((TokenKind::Invalid, first.len_utf8()), |n| (TokenKind::Operator, n))
    }
}

/// Returns the length of the name at the start of `text`. `List.map` is one name.
fn scan_name(text: &str) -> usize {
    let ends = |&(at, c): &(usize, char)| {
        !(continues_name(c) || c == '.' && text[at + 1..].starts_with(starts_name))
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

fn scan_number(written: &str) -> usize {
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

fn scan_string(text: &str, opening: char) -> (TokenKind, usize) {
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == '\n' {
            return (TokenKind::Invalid, at);
        }
        if !escaped && (c == '"' || opening != '"' && matches!(c, '”' | '“')) {
            return (TokenKind::String, at + c.len_utf8());
        }
        escaped = !escaped && c == '\\';
    }
    (TokenKind::Invalid, text.len())
}

fn scan_comment(text: &[u8]) -> (TokenKind, usize) {
    let (mut depth, mut at) = (1, 2);
    while let Some(pair) = text.get(at..at + 2) {
        match pair {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" if depth == 1 => return (TokenKind::Comment, at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    (TokenKind::Invalid, text.len())
}
