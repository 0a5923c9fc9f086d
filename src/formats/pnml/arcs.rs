//! Reads arcs, and the many spellings of their kinds.

use roxmltree::Node;

use super::labels::{attribute, label};
use super::pipe::Inscriptions;
use super::structure::Structure;
use super::{Dialect, NodeId};
use crate::formats::xml::Element;
use crate::formats::{FileError, Omissions};
use crate::net::{Arc, ArcId, ArcKind, Net};

/// The labels that give an arc's kind.
const KIND_LABELS: [&str; 3] = ["type", "arctype", "kind"];

/// Where in the file an arc of the net is drawn.
pub struct DrawnArc<'a, 'i> {
    pub id: ArcId,
    pub source: Node<'a, 'i>,
    pub page: usize,
    /// The nodes at the file's `source` and `target`.
    pub ends: [usize; 2],
    /// Whether the net's arc runs against the file's.
    pub reversed: bool,
}

#[derive(Clone, Copy)]
enum Kind {
    Normal,
    BothWays,
    /// A kind that runs from the place, whichever way the file has it: Yasper draws these towards
    /// the place.
    Special(ArcKind),
}

pub fn read<'a, 'i>(
    structure: &Structure<'a, 'i>,
    node_ids: &[NodeId],
    inscriptions: &Inscriptions,
    dialect: Dialect,
    net: &mut Net,
    omissions: &mut Omissions,
) -> Result<Vec<DrawnArc<'a, 'i>>, FileError> {
    let mut drawn_arcs = Vec::new();
    for &(source, page) in &structure.arcs {
        let ends = [end(source, "source", structure)?, end(source, "target", structure)?];
        let described = || structure.describe_arc(source);
        let (place, transition, drawn) = match ends.map(|end| node_ids[end]) {
            [NodeId::Place(p), NodeId::Transition(t)] => (p, t, ArcKind::Input),
            [NodeId::Transition(t), NodeId::Place(p)] => (p, t, ArcKind::Output),
            [NodeId::Transition(_), _] if dialect == Dialect::Tina => {
                omissions.add("Priorities between pairs of transitions were left out", described());
                continue;
            }
            _ => {
                let both = structure.nodes[ends[0]].source.tag();
                return Err(source
                    .error(format!("the arc from {} joins two {both}s", described()))
                    .help("Make it join a place and a transition"));
            }
        };
        let kinds = match kind(source) {
            Ok(Kind::Normal) => vec![drawn],
            Ok(Kind::BothWays) => vec![ArcKind::Input, ArcKind::Output],
            Ok(Kind::Special(kind)) => vec![kind],
            Err(UnknownKind(word)) => {
                omissions.add(format!("Arcs of the kind `{word}` were left out"), described());
                continue;
            }
        };
        for kind in kinds {
            let inscription = inscriptions.weight(source, kind, dialect)?;
            let id = net.add_arc(Arc { inscription, ..Arc::new(place, transition, kind) });
            let reversed = (kind == ArcKind::Output) != (drawn == ArcKind::Output);
            drawn_arcs.push(DrawnArc { id, source, page, ends, reversed });
        }
    }
    Ok(drawn_arcs)
}

fn end(arc: Node, which: &str, structure: &Structure) -> Result<usize, FileError> {
    let id = arc.attribute(which).unwrap_or_default();
    structure.find(id).ok_or_else(|| {
        arc.error(format!("this arc's {which}, `{id}`, is no place or transition"))
            .help("Make it the id of a node, or remove the arc")
    })
}

/// The file's word for a kind of arc that Tokenplay does not have.
struct UnknownKind(String);

fn kind(arc: Node) -> Result<Kind, UnknownKind> {
    let words = |owner| KIND_LABELS.into_iter().filter_map(move |name| label(owner, name));
    let mut found = Kind::Normal;
    for word in words(arc).chain(attribute(arc, "arcType")) {
        match kind_named(&word).ok_or(UnknownKind(word))? {
            Kind::Normal => {}
            kind => found = kind,
        }
    }
    // Other tools use a flag, as in `<inhibitor/>`, or keep the kind among their own data.
    for owner in std::iter::once(arc).chain(arc.all("toolspecific")) {
        let flags = owner.elements().map(Element::tag).chain(owner.attributes().map(|a| a.name()));
        let set_flags = flags.filter(|flag| kind_named(flag).is_some()).filter(|flag| {
            label(owner, flag)
                .is_none_or(|value| value.eq_ignore_ascii_case("true") || value == "1")
        });
        for word in set_flags.map(str::to_owned).chain(words(owner)) {
            if let Some(kind @ Kind::Special(_)) = kind_named(&word) {
                found = kind;
            }
        }
    }
    Ok(found)
}

fn kind_named(word: &str) -> Option<Kind> {
    let word = word.to_lowercase().replace([' ', '_', '-'], "");
    Some(match word.strip_suffix("arc").unwrap_or(&word) {
        "normal" | "regular" | "ordinary" | "standard" | "default" | "timed" | "transport" => {
            Kind::Normal
        }
        "biflow" | "bidirectional" | "double" => Kind::BothWays,
        "inhibitor" | "inhibitory" | "inhibit" | "inhibition" | "tapninhibitor" => {
            Kind::Special(ArcKind::Inhibitor)
        }
        "read" | "test" | "readonly" => Kind::Special(ArcKind::Read),
        "reset" | "flush" | "clear" => Kind::Special(ArcKind::Reset),
        _ => return None,
    })
}

/// Whether a label of an arc says something about its kind.
pub fn is_kind_label(tag: &str) -> bool {
    KIND_LABELS.iter().any(|name| name.eq_ignore_ascii_case(tag))
        || matches!(kind_named(tag), Some(Kind::Special(_)))
}
