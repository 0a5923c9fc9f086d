//! Checks limits on start tags in one pass before parsing. The parser compares each attribute and
//! namespace with all the others of its element, and copies those that an element inherits.

use crate::formats::FileError;

/// The most attributes of one element, including its namespace declarations.
const ATTRIBUTE_LIMIT: usize = 100;
/// The most distinct prefixes that an element and its ancestors may declare.
const NAMESPACE_LIMIT: usize = 32;
/// The most bytes in a namespace's prefix and URI together.
const DECLARATION_LIMIT: usize = 1024;

/// Whatever else is wrong with the text is left for the parser to report.
pub fn check_limits(text: &str) -> Result<(), FileError> {
    let mut scope = Scope::default();
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        let offset = text.len() - tag.len() - 1;
        rest = if let Some(comment) = tag.strip_prefix("!--") {
            after(comment, "-->")
        } else if tag.starts_with("![CDATA[") {
            after(tag, "]]>")
        } else if tag.starts_with("!DOCTYPE") {
            after_doctype_head(tag)
        } else if tag.starts_with('!') {
            after(tag, ">")
        } else if let Some(instruction) = tag.strip_prefix('?') {
            after(instruction, "?>")
        } else if tag.starts_with('/') {
            scope.close();
            tag
        } else {
            scope.open(tag).map_err(|error| error.at_offset(text, offset))?
        };
    }
    Ok(())
}

fn after<'a>(text: &'a str, end: &str) -> &'a str {
    text.split_once(end).map_or("", |(_, rest)| rest)
}

/// Skips to the internal subset or the end, whichever comes first outside quotes.
fn after_doctype_head(mut text: &str) -> &str {
    while let Some(at) = text.find(['"', '\'', '[', '>']) {
        let (sign, rest) = text[at..].split_at(1);
        if matches!(sign, "[" | ">") {
            return rest;
        }
        text = after(rest, sign);
    }
    ""
}

#[derive(Default)]
struct Scope<'a> {
    depth: usize,
    /// Each declaration's attribute name, with the depth of the outermost element that has it.
    declared: Vec<(&'a str, usize)>,
}

impl<'a> Scope<'a> {
    /// Reads a start tag from just after its `<`, and returns what follows it.
    fn open(&mut self, mut text: &'a str) -> Result<&'a str, FileError> {
        self.depth += 1;
        let mut attributes = 0;
        while let Some(at) = text.bytes().position(|byte| matches!(byte, b'"' | b'\'' | b'>')) {
            let (before, sign, rest) = (&text[..at], &text[at..=at], &text[at + 1..]);
            if sign == ">" {
                if before.ends_with('/') {
                    self.close();
                }
                return Ok(rest);
            }
            let Some((value, rest)) = rest.split_once(char::from(sign.as_bytes()[0])) else {
                break;
            };
            let name = before.trim_end().trim_end_matches('=').split_whitespace().next_back();
            if let Some(name) = name.filter(|name| is_declaration(name)) {
                self.declare(name, value)?;
            }
            attributes += 1;
            if attributes > ATTRIBUTE_LIMIT {
                let message = format!("this element has more than {ATTRIBUTE_LIMIT} attributes");
                return Err(FileError::new(message).help("Delete those that the net does not need"));
            }
            text = rest;
        }
        Ok("")
    }

    fn declare(&mut self, name: &'a str, uri: &str) -> Result<(), FileError> {
        if name.len() + uri.len() > DECLARATION_LIMIT {
            let message = format!("a namespace declaration is over {DECLARATION_LIMIT} bytes long");
            return Err(FileError::new(message).help("Shorten it, or delete it if it is not used"));
        }
        if self.declared.iter().all(|(known, _)| *known != name) {
            self.declared.push((name, self.depth));
        }
        if self.declared.len() > NAMESPACE_LIMIT {
            let message =
                format!("this element declares or inherits more than {NAMESPACE_LIMIT} namespaces");
            return Err(
                FileError::new(message).help("Delete the xmlns attributes that are not used")
            );
        }
        Ok(())
    }

    fn close(&mut self) {
        while self.declared.pop_if(|(_, depth)| *depth == self.depth).is_some() {}
        self.depth = self.depth.saturating_sub(1);
    }
}

/// The parser also takes `a:xmlns` for a declaration.
fn is_declaration(attribute: &str) -> bool {
    attribute.split(':').any(|part| part == "xmlns")
}

#[cfg(test)]
mod tests {
    use crate::formats::xml::parse;

    fn refusal(text: &str) -> Option<String> {
        parse(text, |_| Ok(())).err().map(|error| error.to_string())
    }

    fn declarations(numbers: std::ops::Range<usize>) -> String {
        numbers.map(|i| format!(" xmlns:n{i} = 'u{i}'")).collect()
    }

    #[test]
    fn an_element_has_a_limited_number_of_attributes() {
        let element = |count| {
            let attributes: String = (0..count).map(|i| format!(" a{i}=\"'>\"")).collect();
            format!("<a>\n<b{attributes}/></a>")
        };
        assert_eq!(refusal(&element(100)), None);
        for count in [101, 60_000] {
            let error = refusal(&element(count)).unwrap();
            assert!(error.starts_with("line 2,") && error.contains("100 attributes"), "{error}");
        }
    }

    #[test]
    fn namespaces_are_counted_with_those_inherited() {
        let nested = |inner| format!("<a{}><b{}/></a>", declarations(0..20), declarations(inner));
        assert_eq!(refusal(&nested(20..32)), None);
        assert_eq!(refusal(&nested(0..32)), None);
        assert!(refusal(&nested(20..33)).unwrap().contains("more than 32 namespaces"));
        let flood = format!("<a{}/>", declarations(0..50_000));
        assert!(refusal(&flood).unwrap().contains("more than 32 namespaces"));
        let long = format!("<a xmlns='{}'/>", "u".repeat(2000));
        assert!(refusal(&long).unwrap().contains("1024 bytes"));
    }

    #[test]
    fn siblings_do_not_add_up() {
        let siblings: String = (0..200)
            .map(|i| format!("<b{}/><c{}></c>", declarations(i..i + 30), declarations(i..i + 30)))
            .collect();
        assert_eq!(refusal(&format!("<a>{siblings}</a>")), None);
    }

    #[test]
    fn only_real_tags_count_and_none_can_be_hidden() {
        let flood = format!("<b{}/>", declarations(0..40));
        let quoted = format!("<a><!-- {flood} --><![CDATA[{flood}]]><?pi {flood}?></a>");
        assert_eq!(refusal(&quoted), None);
        for prologue in ["<!DOCTYPE b SYSTEM '><!--'>", "<!DOCTYPE b [<!ATTLIST b ' >]>"] {
            assert!(refusal(&format!("{prologue}{flood}")).unwrap().contains("32 namespaces"));
        }
    }
}
