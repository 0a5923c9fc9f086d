//! Reads and writes PNML, as the standard defines it and as tools really save it.

mod arcs;
mod embedded;
mod export;
mod graphics;
mod labels;
mod pipe;
mod shapes;
mod stochastic;
mod structure;
mod symmetric;
#[cfg(test)]
mod tests;
mod tina;
mod unsupported;

pub use export::{write, write_unfolded};

use roxmltree::Node;

use super::xml::{self, Element};
use super::{FileError, Omissions};
use crate::net::{Net, Place, PlaceId, Transition, TransitionId};
use labels::label;
use pipe::Inscriptions;
use structure::Structure;

/// The tools whose files mean or draw something their own way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Standard,
    Jarp,
    /// PIPE up to version 4.
    Pipe,
    Pipe5,
    Tapaal,
    Tina,
    Woped,
}

/// What a node of the file became.
#[derive(Clone, Copy)]
enum NodeId {
    Place(PlaceId),
    Transition(TransitionId),
}

pub fn recognises(text: &str) -> bool {
    matches!(xml::root_name(text), Some("pnml" | "net"))
}

pub fn read(text: &str, omissions: &mut Omissions) -> Result<Net, FileError> {
    xml::parse(text, |root| {
        let source = first_net(root, omissions)?;
        let mut changes = Omissions::default();
        let (visible, structure) = read_visible(source, &mut changes)?;
        let whole = embedded::read(source, &visible, &structure, omissions).unwrap_or_else(|why| {
            omissions.note(format!(
                "Only the place/transition net was opened, without colours, timing or modules: {why}"
            ));
            None
        });
        if whole.is_none() {
            omissions.extend(changes);
        }
        unsupported::report(source, &structure, omissions);
        Ok(whole.unwrap_or(visible))
    })
}

/// Reads the net that every tool sees, ignoring an embedded one.
fn read_visible<'a, 'i>(
    source: Node<'a, 'i>,
    omissions: &mut Omissions,
) -> Result<(Net, Structure<'a, 'i>), FileError> {
    let dialect = Dialect::of(source);
    let structure = Structure::read(source, omissions)?;
    let inscriptions = Inscriptions::read(source, &structure, omissions);

    let mut net = Net::default();
    net.name = label(source, "name").unwrap_or_default();
    net.declarations = inscriptions.declarations();
    let mut node_ids = Vec::new();
    for node in &structure.nodes {
        let (name, label) = (node.name.clone(), node.label.clone());
        node_ids.push(if node.is_place() {
            NodeId::Place(net.add_place(Place {
                name,
                label,
                colour: inscriptions.colour_set(),
                initial: inscriptions.marking(node.source)?,
                capacity: labels::capacity(node.source)?.map(|most| most.to_string()),
                ..Place::default()
            }))
        } else {
            let mut transition = Transition { name, label, ..Transition::default() };
            inscriptions.time(node.source, &mut transition, dialect)?;
            NodeId::Transition(net.add_transition(transition))
        });
    }
    let transitions: Vec<_> = (structure.nodes.iter().zip(&node_ids))
        .filter_map(|(node, node_ids)| match node_ids {
            NodeId::Transition(id) => Some((node.source, *id)),
            NodeId::Place(_) => None,
        })
        .collect();
    tina::time(source, &transitions, &mut net, omissions)?;
    stochastic::time(source, &transitions, &mut net, omissions);
    let drawn_arcs =
        arcs::read(&structure, &node_ids, &inscriptions, dialect, &mut net, omissions)?;
    symmetric::colour(source, &structure, &node_ids, &drawn_arcs, &mut net)?;
    graphics::draw(&structure, &node_ids, &drawn_arcs, dialect, &mut net, omissions);
    Ok((net, structure))
}

fn first_net<'a, 'i>(
    root: Node<'a, 'i>,
    omissions: &mut Omissions,
) -> Result<Node<'a, 'i>, FileError> {
    let containers = std::iter::once(root).chain(root.all("module"));
    let mut nets = containers.flat_map(|container| container.all("net"));
    let first = if root.tag() == "net" { Some(root) } else { nets.next() };
    for (index, other) in nets.enumerate() {
        let name = labels::title(other).unwrap_or_else(|| format!("net {}", index + 2));
        omissions.add("Only the file's first net was opened; these were left out", name);
    }
    first.ok_or_else(|| root.error("the file holds no <net>").help("Export the net again"))
}

impl Dialect {
    fn of(net: Node) -> Self {
        let has_tool = |tool| net.descendants().any(|node| node.attribute("tool") == Some(tool));
        if net.all("transition").any(|transition| transition.child("timed").is_some()) {
            match net.child("token") {
                Some(token) if !token.has_attribute("enabled") => Self::Pipe5,
                _ => Self::Pipe,
            }
        } else if tina::is_time_net(net) || has_tool("Tina") {
            Self::Tina
        } else if has_tool("JARP") {
            Self::Jarp
        } else if has_tool("WoPeD") {
            Self::Woped
        } else if net.attribute("id") == Some("ComposedModel") || net.has_attribute("active") {
            Self::Tapaal
        } else {
            Self::Standard
        }
    }

    fn is_pipe(self) -> bool {
        matches!(self, Self::Pipe | Self::Pipe5)
    }
}
