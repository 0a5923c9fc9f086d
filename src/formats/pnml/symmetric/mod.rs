//! Symmetric nets (ISO/IEC 15909-2) as coloured nets. Only the `<structure>` of a label counts:
//! the standard leaves its `<text>` to each tool.

mod bags;
mod declarations;
#[cfg(test)]
mod tests;
mod values;

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::Made;
use super::arcs::Route;
use super::labels::{label, title};
use super::structure::Structure;
use crate::formats::FileError;
use crate::formats::xml::Element;
use crate::net::{ArcKind, Net};
use declarations::{Signature, SortId};

type Read<T> = Result<T, FileError>;

/// Whether this is one of the labels that make a net symmetric.
pub fn is_label(node: Node) -> bool {
    match node.tag() {
        "hlinitialMarking" | "hlinscription" => true,
        "type" | "condition" | "declaration" => node.child("structure").is_some(),
        _ => false,
    }
}

fn is_symmetric(net: Node) -> bool {
    let kind = net.attribute("type").unwrap_or_default().to_lowercase();
    ["symmetricnet", "highlevel", "hlpn"].iter().any(|word| kind.contains(word))
        || net.descendants().any(is_label)
}

/// Gives a net that was read as a plain one its declarations, colours and inscriptions.
pub fn colour(
    source: Node,
    structure: &Structure,
    made: &[Made],
    routes: &[Route],
    net: &mut Net,
) -> Read<()> {
    if !is_symmetric(source) {
        return Ok(());
    }
    let mut signature = Signature::read(&structure.pages)?;
    let mut sorts = FxHashMap::default();
    for (node, made) in structure.nodes.iter().zip(made) {
        match made {
            Made::Place(id) => {
                let place = &mut net.top.places[id];
                let sort = term_of(node.source, "type")?.map(|sort| signature.sort(sort));
                let sort = sort.transpose()?.unwrap_or(SortId::DOT);
                sorts.insert(*id, sort);
                if sort != SortId::DOT {
                    place.colour = signature.name(sort).into();
                }
                if let Some(tokens) = tokens(&mut signature, node.source, "hlinitialMarking", sort)?
                {
                    let is_none = sort == SortId::DOT && tokens == "0";
                    place.initial = if is_none { String::new() } else { tokens };
                }
            }
            Made::Transition(id) => {
                if let Some(term) = term_of(node.source, "condition")? {
                    net.top.transitions[id].guard = signature.condition(term)?.text;
                }
            }
        }
    }
    for route in routes {
        let arc = &mut net.top.arcs[&route.id];
        let sort = sorts[&arc.place];
        if arc.kind == ArcKind::Reset {
            continue;
        }
        match tokens(&mut signature, route.source, "hlinscription", sort)? {
            Some(weight) if sort == SortId::DOT && weight == "1" => arc.inscription.clear(),
            Some(tokens) => arc.inscription = tokens,
            None if sort == SortId::DOT || arc.kind == ArcKind::Inhibitor => {}
            None => {
                let arc = structure.describe_arc(route.source);
                return Err((route.source.error(format!("the arc from {arc} names no tokens")))
                    .help("Give it an <hlinscription>"));
            }
        }
    }
    net.declarations = signature.declarations();
    Ok(())
}

fn tokens(
    signature: &mut Signature,
    owner: Node,
    name: &str,
    sort: SortId,
) -> Read<Option<String>> {
    let Some(term) = term_of(owner, name)? else { return Ok(None) };
    let bag = signature.bag(term, Some(sort))?;
    Ok(Some(if sort == SortId::DOT { bag.weight() } else { bag.inscription() }))
}

/// What a label holds, unless the label is absent or blank.
fn term_of<'a, 'i>(owner: Node<'a, 'i>, name: &str) -> Read<Option<Node<'a, 'i>>> {
    let Some(holder) = owner.child(name) else { return Ok(None) };
    match holder.child("structure").and_then(|structure| structure.elements().next()) {
        None if label(owner, name).is_some() => {
            let owner = title(owner).unwrap_or_default();
            Err((holder.error(format!("the <{name}> of `{owner}` is only given as text")))
                .help("Export the net as standard PNML, which has a <structure> in each label"))
        }
        term => Ok(term),
    }
}

fn operands<'a, 'i>(term: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    term.elements().filter(|n| n.tag() == "subterm").filter_map(|n| n.elements().next()).collect()
}

fn exactly<'a, 'i, const N: usize>(term: Node<'a, 'i>) -> Read<[Node<'a, 'i>; N]> {
    operands(term).try_into().map_err(|found: Vec<_>| {
        malformed(term, &format!("has {} subterms instead of {N}", found.len()))
    })
}

/// The element inside, such as the sort of a variable.
fn inner<'a, 'i>(node: Node<'a, 'i>) -> Read<Node<'a, 'i>> {
    node.elements().next().ok_or_else(|| malformed(node, "names no sort"))
}

fn integer(node: Node, attribute: &str) -> Read<i64> {
    let number = node.attribute(attribute).and_then(super::labels::integer);
    number.ok_or_else(|| malformed(node, &format!("has no whole number as its `{attribute}`")))
}

/// ML's minus sign needs no brackets.
fn numeral(number: i64) -> String {
    number.to_string().replace('-', "~")
}

fn malformed(node: Node, fault: &str) -> FileError {
    node.error(format!("this <{}> {fault}", node.tag()))
        .help("Correct it there, or export the net again")
}

fn unsupported(node: Node, role: &str) -> FileError {
    node.error(format!("<{}> is not {role} of symmetric nets", node.tag()))
        .help("Rewrite the net without it, or unfold it in the tool that wrote it")
}
