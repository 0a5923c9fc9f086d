//! Joins the declarations into one text. Older files give colour sets and variables only as XML.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::Node;

use super::comment;
use crate::engine::{Compiled, Options, compile};
use crate::formats::Omissions;
use crate::formats::xml::Element;
use crate::lang::{Declarations, TokenKind, Value, token_spans};
use crate::net::{Net, Severity, Site};
use crate::text::on_one_line;

/// The most rounds of compiling. What depends on a declaration that was commented out fails in the
/// next round.
const ROUNDS: usize = 100;

pub fn read(source: Node, omissions: &mut Omissions) -> String {
    let mut pieces = Vec::new();
    source.all("globbox").for_each(|block| collect_block(block, &mut pieces));
    // An unfinished declaration is commented out first, or its error would show only in a later
    // one.
    let mut faulty: BTreeSet<_> =
        (0..pieces.len()).filter(|&i| !Declarations::are_well_formed(&pieces[i])).collect();
    let mut titles = BTreeMap::new();
    for _ in 0..ROUNDS {
        for i in faulty {
            titles.insert(i, title(&pieces[i]));
            pieces[i] = comment(&format!("Left out: {}", pieces[i]));
        }
        faulty = faults(&pieces);
        faulty.retain(|i| !titles.contains_key(i));
        if faulty.is_empty() {
            break;
        }
    }
    let what = "Declarations that Tokenplay's language cannot compile were turned into comments";
    titles.into_values().for_each(|title| omissions.add(what, title));
    pieces.join("\n").trim().to_owned()
}

/// Evaluates a constant integer expression.
pub fn integer(expression: &str, declarations: &str) -> Option<i64> {
    let model = compiled(format!("{declarations}\nval wanted' = {expression};")).model?;
    match model.declarations.constants().iter().find(|(name, _)| *name == "wanted'")?.1 {
        Value::Int(value) => Some(*value),
        _ => None,
    }
}

fn compiled(declarations: String) -> Compiled {
    let mut net = Net::default();
    net.declarations = declarations;
    compile(&net, &Options::default())
}

/// Returns the indices of the pieces that have errors.
fn faults(pieces: &[String]) -> BTreeSet<usize> {
    let mut end = 0;
    let ends = Vec::from_iter(pieces.iter().map(|piece| {
        end += piece.len() + 1;
        end
    }));
    let diagnostics = compiled(pieces.join("\n")).diagnostics.into_iter();
    let faults =
        diagnostics.filter(|d| d.severity == Severity::Error && d.site == Site::Declarations);
    let offsets = faults.filter_map(|fault| Some(fault.span?.start));
    offsets.map(|offset| ends.partition_point(|&end| end <= offset)).collect()
}

/// Returns the words of a text, without its comments.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let code = token_spans(text).into_iter().filter(|(_, kind)| *kind != TokenKind::Comment);
    code.map(|(span, _)| &text[span])
}

/// Returns the first two words of a declaration, such as `fun send`.
fn title(declaration: &str) -> String {
    words(declaration).take(2).collect::<Vec<_>>().join(" ")
}

fn collect_block(block: Node, pieces: &mut Vec<String>) {
    for element in block.elements() {
        let layout = element.child("layout").map(Element::content).filter(|text| !text.is_empty());
        let text = match element.tag() {
            "block" => {
                let heading = comment(&on_one_line(&ids(element).concat()));
                pieces.push(format!("\n{heading}"));
                collect_block(element, pieces);
                continue;
            }
            "color" => match layout {
                // Early versions kept Design/CPN's keyword.
                Some(text) if text.starts_with("color ") => text.replacen("color", "colset", 1),
                Some(text) => text,
                None => colour_set(element),
            },
            "var" => layout.unwrap_or_else(|| {
                let colour = element.all("type").flat_map(ids).collect::<String>();
                format!("var {} : {colour}", ids(element).join(", "))
            }),
            "ml" => {
                Some(element.content()).filter(|t| !t.is_empty()).or(layout).unwrap_or_default()
            }
            "id" => continue,
            "use" => layout.unwrap_or_else(|| format!("use {}", code(element).concat())),
            other => layout.unwrap_or_else(|| {
                format!("{other} {} = {}", ids(element).concat(), code(element).concat())
            }),
        };
        let is_ended = words(&text).last().is_none_or(|word| word == ";");
        if !text.is_empty() {
            pieces.push(if is_ended { text } else { text + ";" });
        }
    }
}

fn ids(element: Node) -> Vec<String> {
    element.all("id").map(Element::content).collect()
}

fn code(element: Node) -> Vec<String> {
    element.all("ml").map(Element::content).collect()
}

fn colour_set(element: Node) -> String {
    let form =
        element.elements().find(|e| !matches!(e.tag(), "id" | "timed" | "declare" | "layout"));
    let timed = if element.child("timed").is_some() { " timed" } else { "" };
    format!(
        "colset {} = {}{timed}",
        ids(element).concat(),
        form.map(colour_set_definition).unwrap_or_default()
    )
}

fn colour_set_definition(form: Node) -> String {
    let (tag, names, with) = (form.tag(), ids(form), form.child("with"));
    let range = |bounds: Node| code(bounds).join("..");
    let fields = |between: &str, separator: &str| {
        let field = |field: Node| {
            let names = field.descendants().filter(|node| node.has_tag_name("id"));
            names.map(Element::content).collect::<Vec<_>>().join(between)
        };
        format!("{tag} {}", form.elements().map(field).collect::<Vec<_>>().join(separator))
    };
    match (tag, with) {
        ("alias", _) => names.concat(),
        ("enum", _) => format!("with {}", names.join(" | ")),
        ("index", _) => format!("index {} with {}", names.concat(), range(form)),
        ("product", _) => format!("product {}", names.join(" * ")),
        ("record", _) => fields(" : ", " * "),
        ("union", _) => fields(" : ", " + "),
        ("list", None) => format!("list {}", names.concat()),
        ("list", Some(with)) => format!("list {} with {}", names.concat(), range(with)),
        ("subset", None) => {
            format!(
                "subset {} by {}",
                names.concat(),
                form.all("by").map(range).collect::<String>()
            )
        }
        ("subset", Some(with)) => {
            let values = code(with).join(", ");
            let values = if values.starts_with('[') { values } else { format!("[{values}]") };
            format!("subset {} with {values}", names.concat())
        }
        ("unit", Some(with)) => format!("unit with {}", ids(with).concat()),
        ("bool", Some(with)) => format!("bool with ({})", ids(with).join(", ")),
        (_, Some(with)) => match with.child("and").or(form.child("and")) {
            Some(length) => format!("{tag} with {} and {}", range(with), range(length)),
            None => format!("{tag} with {}", range(with)),
        },
        (_, None) => tag.to_owned(),
    }
}
