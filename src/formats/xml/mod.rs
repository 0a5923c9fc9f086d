//! Parses XML within limits, and helps to navigate it. Namespaces are ignored throughout, because
//! tools disagree about them.

mod tags;

use std::borrow::Cow;

use roxmltree::{Document, Error, Node, ParsingOptions};

use super::FileError;
use super::typography::{self, Quoting, StringSyntax, plain_signs};

/// How deep elements may nest. Readers may recurse over what passes.
const DEPTH_LIMIT: usize = 256;
/// The most elements, comments and runs of text in a file. Each takes some 70 bytes.
const NODE_LIMIT: u32 = 16_000_000;
/// How many characters before a fault are searched for a typographic sign.
const LOOK_BEHIND: usize = 80;

const MARKUP: Quoting = Quoting {
    quotes: &['"', '\''],
    strings: StringSyntax::MultiLine,
    verbatim: &[("<!--", "-->"), ("<![CDATA[", "]]>"), (">", "<")],
};

/// Returns the name of the root element, if the text looks like XML.
pub fn root_name(mut text: &str) -> Option<&str> {
    loop {
        let tag = text.trim_start().strip_prefix('<')?;
        let end = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => "-->",
            [b'!', ..] if tag.split('>').next()?.contains('[') => "]>",
            [b'!' | b'?', ..] => ">",
            _ => {
                let ends = |c: char| c.is_whitespace() || matches!(c, '/' | '>');
                return tag.split(ends).next()?.rsplit(':').next();
            }
        };
        text = tag.split_once(end)?.1;
    }
}

/// Parses `text` and hands its root element to `read`. No DTD is fetched and no entity expanded.
pub fn parse<T>(
    text: &str,
    mut read: impl FnMut(Node) -> Result<T, FileError>,
) -> Result<T, FileError> {
    MARKUP.read(text, |text| parse_plain(text, &mut read))
}

fn parse_plain<T>(
    text: &str,
    read: impl FnOnce(Node) -> Result<T, FileError>,
) -> Result<T, FileError> {
    let text = without_late_declaration(text);
    tags::check_limits(&text)?;
    let parse = |allow_dtd| {
        let options = ParsingOptions { allow_dtd, nodes_limit: NODE_LIMIT, ..Default::default() };
        Document::parse_with_options(&text, options)
    };
    let parsed = match parse(false) {
        Err(Error::DtdDetected) => {
            if let Some(offset) = text.find("<!ENTITY") {
                return Err(FileError::new(
                    "the file defines XML entities, which are not expanded",
                )
                .at_offset(&text, offset)
                .help("Replace each entity by its text"));
            }
            parse(true)
        }
        other => other,
    };
    let document = parsed.map_err(|error| malformed(&error, &text))?;
    check_depth(document.root_element(), 0)?;
    read(document.root_element())
}

/// XML forbids blank lines before its declaration, so such a declaration is replaced by spaces,
/// which keeps every position.
fn without_late_declaration(text: &str) -> Cow<'_, str> {
    let trimmed = text.trim_start();
    match trimmed.split_once("?>") {
        Some((declaration, rest))
            if trimmed.len() < text.len() && declaration.starts_with("<?xml") =>
        {
            let head = text[..text.len() - rest.len()].chars();
            head.map(|c| if c == '\n' { c } else { ' ' }).chain(rest.chars()).collect()
        }
        _ => text.into(),
    }
}

fn malformed(error: &Error, text: &str) -> FileError {
    let position = error.pos();
    let reason = error.to_string().replace(&format!(" at {position}"), "");
    let fault = FileError::new(format!("the XML is not well formed: {reason}"));
    match error {
        Error::UnexpectedEndOfStream | Error::UnclosedRootNode => {
            fault.at_offset(text, text.len()).help("The file is cut short; copy or export it again")
        }
        Error::NodesLimitReached => {
            FileError::new(format!("the XML has more than {NODE_LIMIT} elements and texts"))
                .help("Export a smaller net, or one without graphics")
        }
        _ => {
            let (row, column) = (position.row as usize, position.col as usize);
            let line = text.lines().nth(row.saturating_sub(1)).unwrap_or_default();
            let near = line.chars().take(column).skip(column.saturating_sub(LOOK_BEHIND));
            let fix = typography::suggest_fix(&near.collect::<String>());
            fault
                .at(row, column)
                .help(fix.unwrap_or("Correct it there, or export the net again".into()))
        }
    }
}

fn check_depth(node: Node, depth: usize) -> Result<(), FileError> {
    if depth == DEPTH_LIMIT {
        let message = format!("elements are nested more than {DEPTH_LIMIT} deep");
        return Err(node.error(message).help("Flatten the net in the tool that wrote it"));
    }
    node.elements().try_for_each(|child| check_depth(child, depth + 1))
}

/// Escapes text for the content of an element, on one line.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(is_forbidden, "\u{fffd}")
}

/// Whether [`escape`] cannot keep the character. XML has no way at all to write most of these.
pub fn is_forbidden(character: char) -> bool {
    character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}')
}

pub trait Element<'a>: Copy {
    fn tag(self) -> &'a str;
    fn elements(self) -> impl Iterator<Item = Self>;
    /// Returns the element's own text, trimmed, even where comments interrupt it.
    fn content(self) -> String;
    /// Reads an attribute that holds a finite number.
    fn number(self, attribute: &str) -> Option<f32>;
    /// Returns an error that points at the element.
    fn error(self, message: impl Into<String>) -> FileError;

    fn all(self, tag: &str) -> impl Iterator<Item = Self> {
        self.elements().filter(move |child| child.tag().eq_ignore_ascii_case(tag))
    }

    fn child(self, tag: &str) -> Option<Self> {
        self.all(tag).next()
    }
}

impl<'a> Element<'a> for Node<'a, '_> {
    fn tag(self) -> &'a str {
        self.tag_name().name()
    }

    fn elements(self) -> impl Iterator<Item = Self> {
        self.children().filter(Node::is_element)
    }

    fn content(self) -> String {
        let text: String = self.children().filter(Node::is_text).filter_map(|n| n.text()).collect();
        text.trim().to_owned()
    }

    fn number(self, attribute: &str) -> Option<f32> {
        // Some tools write numbers with their user's decimal comma.
        let text = plain_signs(self.attribute(attribute)?);
        let number: f32 = text.trim().replace(',', ".").parse().ok()?;
        number.is_finite().then_some(number)
    }

    fn error(self, message: impl Into<String>) -> FileError {
        FileError::new(message).at_offset(self.document().input_text(), self.range().start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn content(text: &str) -> Result<String, FileError> {
        parse(text, |root| Ok(root.content()))
    }

    #[test]
    fn the_root_is_found_behind_any_prologue() {
        let text = "\n<?xml version='1.0'?><!-- <a> --><!DOCTYPE b SYSTEM 'b.dtd'>\n\
                    <p:b xmlns:p='p'> 1<!-- -->2 &lt; </p:b>";
        assert_eq!(root_name(text), Some("b"));
        assert_eq!(content(text).unwrap(), "12 <");
        assert_eq!(root_name("Net()"), None);
    }

    #[test]
    fn faults_keep_their_line() {
        let error = content("\n\n<?xml version='1.0'?>\n<a></b>").unwrap_err().to_string();
        assert!(error.starts_with("line 4,"), "{error}");
        assert!(content("<a>\n<b>").unwrap_err().to_string().contains("cut short"));
    }

    #[test]
    fn entities_and_endless_nesting_are_refused() {
        let entities = "<!DOCTYPE a [<!ENTITY x 'y'>]><a>&x;</a>";
        assert_eq!(root_name(entities), Some("a"));
        assert!(content(entities).unwrap_err().to_string().contains("entities"));
        let deep = "<a>".repeat(50_000) + &"</a>".repeat(50_000);
        assert!(content(&deep).unwrap_err().to_string().contains("nested"));
    }
}
