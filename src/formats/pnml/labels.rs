//! Reads PNML's labels, which are the annotations of a node or an arc, in each tool's spelling.

use std::str::FromStr;

use roxmltree::Node;

use crate::formats::FileError;
use crate::formats::typography::plain_signs;
use crate::formats::xml::Element;

/// Returns a label's text, unless it is absent or blank. It may be a `<text>`, a `<value>`, a
/// `value` attribute, the label's own content, or an attribute of its owner.
pub fn label(owner: Node, name: &str) -> Option<String> {
    let Some(label) = owner.child(name) else { return attribute(owner, name) };
    let containers = label.all("text").chain(label.all("value")).chain([label]);
    containers
        .map(Element::content)
        .find(|text| !text.is_empty())
        .or_else(|| attribute(label, "value"))
}

pub fn attribute(owner: Node, name: &str) -> Option<String> {
    owner.attribute(name).map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned)
}

pub fn is_set(owner: Node, name: &str) -> bool {
    label(owner, name).is_some_and(|text| text.eq_ignore_ascii_case("true"))
}

/// Returns the name of a net or a page, or else its id.
pub fn title(owner: Node) -> Option<String> {
    label(owner, "name").or_else(|| attribute(owner, "id"))
}

/// Parses a number of tokens, also when it is written as `3.0`.
pub fn count(text: &str) -> Option<u64> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let count: u64 = whole.parse().ok()?;
    (fraction.bytes().all(|digit| digit == b'0') && i64::try_from(count).is_ok()).then_some(count)
}

pub fn real(text: &str) -> Option<f64> {
    plain_signs(text).trim().parse().ok().filter(|number: &f64| number.is_finite())
}

pub fn integer<T: FromStr>(text: &str) -> Option<T> {
    plain_signs(text).trim().parse().ok()
}

/// Writes a number as an inscription: whole where it can be, and never with an exponent.
pub fn literal(number: f64) -> String {
    if number.abs() < 1e15 { number.to_string() } else { format!("{number:.1}") }
}

/// Reads a place's capacity. Tools write 0 for no limit.
pub fn capacity(place: Node) -> Result<Option<u64>, FileError> {
    let Some(text) = label(place, "capacity") else { return Ok(None) };
    let capacity = count(&text).ok_or_else(|| unreadable(place, "capacity", "a whole number"))?;
    Ok((capacity > 0).then_some(capacity))
}

pub fn unreadable(owner: Node, name: &str, wanted: &str) -> FileError {
    let text = label(owner, name).map(|text| format!(", `{text}`,")).unwrap_or_default();
    let id = owner.attribute("id").unwrap_or_default();
    let message = format!("the <{name}> of {} `{id}`{text} cannot be read", owner.tag());
    owner.child(name).unwrap_or(owner).error(message).help(format!("Make it {wanted}"))
}
