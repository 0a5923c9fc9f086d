//! Reads symmetric nets (ISO/IEC 15909-2) as coloured nets. Only the `<structure>` of a label
//! counts: the standard leaves its `<text>` to each tool.

mod declarations;
mod multisets;
#[cfg(test)]
mod tests;
mod values;

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::NodeId;
use super::arcs::DrawnArc;
use super::labels::{label, title};
use super::structure::Structure;
use crate::formats::FileError;
use crate::formats::xml::Element;
use crate::net::{ArcKind, Net};
use declarations::{Signature, SortId};

type Parsed<T> = Result<T, FileError>;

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
    node_ids: &[NodeId],
    drawn_arcs: &[DrawnArc],
    net: &mut Net,
) -> Parsed<()> {
    if !is_symmetric(source) {
        return Ok(());
    }
    let mut signature = Signature::read(&structure.pages)?;
    let mut sorts = FxHashMap::default();
    for (node, node_ids) in structure.nodes.iter().zip(node_ids) {
        match node_ids {
            NodeId::Place(id) => {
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
            NodeId::Transition(id) => {
                if let Some(term) = term_of(node.source, "condition")? {
                    net.top.transitions[id].guard = signature.condition(term)?.text;
                }
            }
        }
    }
    for drawn_arc in drawn_arcs {
        let arc = &mut net.top.arcs[&drawn_arc.id];
        let sort = sorts[&arc.place];
        if arc.kind == ArcKind::Reset {
            continue;
        }
        match tokens(&mut signature, drawn_arc.source, "hlinscription", sort)? {
            Some(weight) if sort == SortId::DOT && weight == "1" => arc.inscription.clear(),
            Some(tokens) => arc.inscription = tokens,
            None if sort == SortId::DOT || arc.kind == ArcKind::Inhibitor => {}
            None => {
                let arc = structure.describe_arc(drawn_arc.source);
                return Err((drawn_arc
                    .source
                    .error(format!("the arc from {arc} names no tokens")))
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
) -> Parsed<Option<String>> {
    let Some(term) = term_of(owner, name)? else { return Ok(None) };
    let multiset = signature.multiset(term, Some(sort))?;
    Ok(Some(if sort == SortId::DOT { multiset.weight() } else { multiset.inscription() }))
}

/// Returns the term in a label, unless the label is absent or blank.
fn term_of<'a, 'i>(owner: Node<'a, 'i>, name: &str) -> Parsed<Option<Node<'a, 'i>>> {
    let Some(container) = owner.child(name) else { return Ok(None) };
    match container.child("structure").and_then(|structure| structure.elements().next()) {
        None if label(owner, name).is_some() => {
            let owner = title(owner).unwrap_or_default();
            Err((container.error(format!("the <{name}> of `{owner}` is only given as text")))
                .help("Export the net as standard PNML, which has a <structure> in each label"))
        }
        term => Ok(term),
    }
}

fn operands<'a, 'i>(term: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    term.elements().filter(|n| n.tag() == "subterm").filter_map(|n| n.elements().next()).collect()
}

fn exactly<'a, 'i, const N: usize>(term: Node<'a, 'i>) -> Parsed<[Node<'a, 'i>; N]> {
    operands(term).try_into().map_err(|found: Vec<_>| {
        malformed(term, &format!("has {} subterms instead of {N}", found.len()))
    })
}

/// Returns the first child element, such as the sort of a variable.
fn inner<'a, 'i>(node: Node<'a, 'i>) -> Parsed<Node<'a, 'i>> {
    node.elements().next().ok_or_else(|| malformed(node, "names no sort"))
}

fn integer(node: Node, attribute: &str) -> Parsed<i64> {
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
