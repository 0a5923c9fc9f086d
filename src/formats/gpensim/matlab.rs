//! Parses just enough MATLAB to find where statements end and which values are literal.

use crate::formats::FileError;
use crate::formats::source::Source;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A name with its fields, as in `png.set_of_Ps`.
    Name,
    Number,
    /// A string with its quotes.
    Text,
    Sign,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
}

pub struct Statement<'a> {
    pub line: usize,
    /// The tokens, of which there is at least one.
    pub tokens: Vec<Token<'a>>,
}

/// One element of a cell array, never empty.
#[derive(Clone, Copy)]
pub struct Item<'a>(&'a [Token<'a>]);

pub fn statements(source: &Source) -> Result<Vec<Statement<'_>>, FileError> {
    let mut all = Vec::new();
    let mut current = Statement { line: 1, tokens: Vec::new() };
    let mut open = Vec::new();
    let mut comments = 0_usize;
    for (line, text) in (1..).zip(source.text.lines()) {
        match text.trim() {
            "%{" => comments += 1,
            "%}" if comments > 0 => comments -= 1,
            _ if comments > 0 => {}
            comment if comment.starts_with('%') => {}
            _ => {
                for token in tokens(source, text)? {
                    match token.text {
                        "(" | "[" | "{" => open.push(token.text),
                        ")" | "]" | "}" => match (open.pop(), token.text) {
                            (Some("("), ")") | (Some("["), "]") | (Some("{"), "}") => {}
                            (Some(bracket), _) => return Err(unclosed(source, bracket)),
                            (None, _) => {
                                let error = source.error(token.text, "this bracket closes nothing");
                                return Err(error.help("Remove it, or add the opening one"));
                            }
                        },
                        _ if token.separates() && open.is_empty() => {
                            let tokens = std::mem::take(&mut current.tokens);
                            if !tokens.is_empty() {
                                all.push(Statement { tokens, ..current });
                            }
                            continue;
                        }
                        _ => {}
                    }
                    if current.tokens.is_empty() {
                        current.line = line;
                    }
                    current.tokens.push(token);
                }
            }
        }
    }
    if !current.tokens.is_empty() {
        all.push(current);
    }
    open.pop().map_or(Ok(all), |bracket| Err(unclosed(source, bracket)))
}

fn unclosed(source: &Source, bracket: &str) -> FileError {
    source.error(bracket, format!("this `{bracket}` is not closed")).help("Add the closing bracket")
}

/// Splits one line into tokens. Unless `...` continues it, the last is an empty sign for its end.
fn tokens<'a>(source: &Source, mut rest: &'a str) -> Result<Vec<Token<'a>>, FileError> {
    let mut tokens: Vec<Token> = Vec::new();
    loop {
        let touches = !rest.starts_with(char::is_whitespace);
        rest = rest.trim_start();
        if rest.starts_with("...") {
            return Ok(tokens);
        }
        let Some(first) = rest.chars().next().filter(|&c| c != '%') else {
            tokens.push(Token { kind: Kind::Sign, text: &rest[..0] });
            return Ok(tokens);
        };
        let is_value =
            |last: &Token| last.kind != Kind::Sign || matches!(last.text, ")" | "]" | "}" | "'");
        let transposes = first == '\'' && touches && tokens.last().is_some_and(is_value);
        let (kind, length) = match first {
            '\'' | '"' if !transposes => (
                Kind::Text,
                text_length(rest, first).ok_or_else(|| {
                    source
                        .error(rest, "this text is not closed")
                        .help(format!("End it with {first} on the same line"))
                })?,
            ),
            _ if first.is_alphabetic() => (Kind::Name, word_length(rest, false)),
            _ if first.is_ascii_digit() || first == '.' => (Kind::Number, word_length(rest, true)),
            _ => (Kind::Sign, first.len_utf8()),
        };
        tokens.push(Token { kind, text: &rest[..length] });
        rest = &rest[length..];
    }
}

fn word_length(text: &str, is_number: bool) -> usize {
    let ends = |&(at, c): &(usize, char)| match c {
        '.' => text[at..].starts_with("..."),
        '+' | '-' => !(is_number && text[..at].ends_with(['e', 'E'])),
        _ => !c.is_alphanumeric() && c != '_',
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

/// A doubled quote stands for itself.
fn text_length(text: &str, quote: char) -> Option<usize> {
    let mut end = 0;
    while text[end..].starts_with(quote) {
        end += 2 + text[end + 1..].find(quote)?;
    }
    Some(end)
}

impl Token<'_> {
    fn separates(&self) -> bool {
        matches!(self.text, "," | ";" | "")
    }
}

impl<'a> Item<'a> {
    /// Returns the first token, as a slice of the file.
    pub fn start(self) -> &'a str {
        self.0[0].text
    }

    pub fn text(self) -> Option<String> {
        let [Token { kind: Kind::Text, text }] = self.0 else { return None };
        let quote = &text[..1];
        Some(text[1..text.len() - 1].replace(&quote.repeat(2), quote))
    }

    /// Parses a number, or a fraction of two.
    pub fn number(self) -> Option<f64> {
        let number =
            |token: &Token| token.text.parse::<f64>().ok().filter(|_| token.kind == Kind::Number);
        let value = match self.0 {
            [only] => number(only)?,
            [Token { text: "-", .. }, only] => -number(only)?,
            [numerator, Token { text: "/", .. }, denominator] => {
                number(numerator)? / number(denominator)?
            }
            _ => return None,
        };
        value.is_finite().then_some(value)
    }

    /// Parses a number of seconds, which may be written as `[hours minutes seconds]`.
    pub fn time(self) -> Option<f64> {
        let Some(fields) = elements(self.0, "[", "]") else { return self.number() };
        let [hours, minutes, seconds] = fields[..] else { return None };
        Some(hours.number()? * 3600.0 + minutes.number()? * 60.0 + seconds.number()?)
    }
}

/// Returns the elements, if the tokens are one cell array and nothing more.
pub fn cell<'a>(tokens: &'a [Token<'a>]) -> Option<Vec<Item<'a>>> {
    elements(tokens, "{", "}")
}

/// Returns the tokens as one value, unless there are none.
pub fn item<'a>(tokens: &'a [Token<'a>]) -> Option<Item<'a>> {
    (!tokens.is_empty()).then_some(Item(tokens))
}

fn elements<'a>(tokens: &'a [Token<'a>], open: &str, close: &str) -> Option<Vec<Item<'a>>> {
    let [first, inner @ .., last] = tokens else { return None };
    if first.text != open || last.text != close {
        return None;
    }
    let mut depth = 0;
    let mut is_one = true;
    let groups = inner.split(|token| {
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        is_one &= depth >= 0;
        depth == 0 && token.separates()
    });
    let mut items = Vec::new();
    for group in groups {
        // Spaces separate elements too, which is unambiguous only where there is no operator.
        if group.iter().all(|token| token.kind != Kind::Sign) {
            items.extend(group.chunks(1).map(Item));
        } else {
            items.push(Item(group));
        }
    }
    is_one.then_some(items)
}
