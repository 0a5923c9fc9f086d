//! Writes a flat net as PNML elements.

use rustc_hash::FxHashSet;

use crate::formats::flat::FlatNet;
use crate::formats::xml::escape;
use crate::net::{ArcKind, Point};

/// Some tools cannot show what lies left of or above the origin.
const MARGIN: f32 = 40.0;

pub fn document(contents: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <pnml xmlns=\"http://www.pnml.org/version-2009/grammar/pnml\">\n  \
         <net id=\"net-1\" type=\"http://www.pnml.org/version-2009/grammar/ptnet\">\n\
         {contents}  </net>\n</pnml>\n"
    )
}

/// Returns the elements for the net's name and its page.
pub fn visible(name: &str, net: &FlatNet) -> String {
    let nodes = net.places.iter().map(|p| p.at).chain(net.transitions.iter().map(|t| t.at));
    let bends = net.arcs.keys().filter_map(|key| net.bends.get(key)).flatten();
    let points = nodes.flatten().chain(bends.copied());
    let shift = points.fold(Point::default(), |shift, at| {
        Point::new(shift.x.max(MARGIN - at.x), shift.y.max(MARGIN - at.y))
    });
    let graphics = |points: &[Point]| {
        let position = |at: &Point| {
            let Point { x, y } = *at + shift;
            format!("<position x=\"{}\" y=\"{}\"/>", x.round(), y.round())
        };
        let positions: String = points.iter().map(position).collect();
        (!points.is_empty()).then(|| format!("<graphics>{positions}</graphics>"))
    };

    let mut taken = FxHashSet::default();
    let places = ids(net.places.iter().map(|p| &*p.name), "place", &mut taken);
    let transitions = ids(net.transitions.iter().map(|t| &*t.name), "transition", &mut taken);
    let mut page = String::new();
    for (place, id) in net.places.iter().zip(&places) {
        let labels = [
            Some(label("name", &place.name)),
            graphics(place.at.as_slice()),
            (place.tokens > 0).then(|| label("initialMarking", place.tokens)),
            place.capacity.map(|capacity| label("capacity", capacity)),
        ];
        page += &element("place", &format!("id=\"{id}\""), labels);
    }
    for (transition, id) in net.transitions.iter().zip(&transitions) {
        let labels = [Some(label("name", &transition.name)), graphics(transition.at.as_slice())];
        page += &element("transition", &format!("id=\"{id}\""), labels);
    }
    for ((&(p, t, kind), weight), number) in net.arcs.iter().zip(1..) {
        let (place, transition) = (&places[p], &transitions[t]);
        let (from, to) =
            if kind == ArcKind::Output { (transition, place) } else { (place, transition) };
        let word = match kind {
            ArcKind::Inhibitor => Some("inhibitor"),
            ArcKind::Reset => Some("reset"),
            _ => None,
        };
        let labels = [
            (*weight != 1).then(|| label("inscription", weight)),
            net.bends.get(&(p, t, kind)).and_then(|bends| graphics(bends)),
            // PIPE and Tina read the first spelling, ProM and pm4py the second.
            word.map(|word| format!("<type value=\"{word}\"/>")),
            word.map(|word| label("arctype", word)),
        ];
        let attributes = format!("id=\"arc-{number}\" source=\"{from}\" target=\"{to}\"");
        page += &element("arc", &attributes, labels);
    }
    format!("    {}\n    <page id=\"page-1\">\n{page}    </page>\n", label("name", name))
}

/// Tools often show ids, so a name that XML allows is its node's id. No name has a hyphen.
fn ids<'n>(
    names: impl Iterator<Item = &'n str>,
    prefix: &str,
    taken: &mut FxHashSet<&'n str>,
) -> Vec<String> {
    let id = |(name, number): (&'n str, usize)| {
        let allowed = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "_.".contains(c));
        if allowed && taken.insert(name) { name.into() } else { format!("{prefix}-{number}") }
    };
    names.zip(1..).map(id).collect()
}

fn label(tag: &str, text: impl ToString) -> String {
    format!("<{tag}><text>{}</text></{tag}>", escape(&text.to_string()))
}

fn element(
    tag: &str,
    attributes: &str,
    labels: impl IntoIterator<Item = Option<String>>,
) -> String {
    let lines: String = labels.into_iter().flatten().map(|l| format!("        {l}\n")).collect();
    if lines.is_empty() {
        format!("      <{tag} {attributes}/>\n")
    } else {
        format!("      <{tag} {attributes}>\n{lines}      </{tag}>\n")
    }
}
