//! Reports the elements that the reader does not use. Only styling (fonts, colours, sizes and the
//! positions of labels) and a tool's own bookkeeping go unmentioned.

use roxmltree::Node;

use super::labels::{attribute, count, label, real, title};
use super::structure::Structure;
use super::{arcs, embedded, stochastic, symmetric, tina};
use crate::formats::Omissions;
use crate::formats::xml::Element;

pub fn report(net: Node, structure: &Structure, omissions: &mut Omissions) {
    for node in &structure.nodes {
        inspect(node.source, &node.name, structure, omissions);
    }
    for &(arc, _) in &structure.arcs {
        inspect(arc, &structure.describe_arc(arc), structure, omissions);
    }
    for &page in &structure.pages {
        let name = if page == net {
            "the net".into()
        } else {
            format!("page {}", title(page).unwrap_or_default())
        };
        inspect(page.child("net").unwrap_or(page), &name, structure, omissions);
    }
    for outer in net.ancestors().skip(1).filter(Node::is_element) {
        inspect(outer, "the file", structure, omissions);
    }
}

fn inspect(owner: Node, name: &str, structure: &Structure, omissions: &mut Omissions) {
    for child in owner.elements().filter(|child| !is_used(owner, *child)) {
        match child.tag() {
            "toolspecific" => tool_data(child, name, omissions),
            "finalmarkings" => final_markings(child, structure, omissions),
            "name" => omissions.note("Names of arcs were left out"),
            tag => omissions.add(format!("The <{tag}> was left out of"), name),
        }
    }
    let has_other_value = |key, defaults: &[&str]| {
        attribute(owner, key).is_some_and(|text| !defaults.contains(&&*text.replace(' ', "")))
    };
    if has_other_value("guard", &["true"]) {
        omissions.add("Guards over data were left out", name);
    }
    let has_interval = owner.attribute("inscription").is_some_and(|text| count(text).is_none());
    if has_other_value("invariant", &["<inf"])
        || has_interval && has_other_value("inscription", &["[0,inf)"])
    {
        omissions.add("Limits on the age of tokens were left out", name);
    }
    if has_other_value("urgent", &["false"]) {
        omissions.add("Urgency was left out", name);
    }
    if has_other_value("invisible", &["false"])
        || stochastic::property(owner, "invisible").is_some_and(|v| v == "true")
    {
        omissions.add(SILENT, name);
    }
}

const SILENT: &str = "Silent transitions became ordinary ones";

fn is_used(owner: Node, child: Node) -> bool {
    match (owner.tag(), child.tag()) {
        (_, "graphics") => true,
        _ if symmetric::is_label(child) => true,
        (_, "tagged") => label(owner, "tagged").is_none_or(|value| value == "false"),
        // ProM repeats the weight there.
        ("arc", "name") => {
            let weight = label(owner, "inscription").unwrap_or_else(|| "1".into());
            label(owner, "name").is_none_or(|name| name == weight)
        }
        ("arc", tag) => matches!(tag, "inscription" | "arcpath") || arcs::is_kind_label(tag),
        (_, "name") | ("place" | "transition", "label") => true,
        ("place", tag) => matches!(tag, "initialMarking" | "markingParameter" | "capacity"),
        ("transition", "delay") => tina::interval(owner).is_some(),
        ("transition", tag) => {
            matches!(
                tag,
                "orientation" | "rate" | "parameter" | "timed" | "infiniteServer" | "priority"
            )
        }
        ("pnml" | "module", tag) => matches!(tag, "net" | "module"),
        (_, "place" | "transition" | "arc" | "page" | "referencePlace" | "referenceTransition") => {
            true
        }
        (_, tag) => matches!(tag, "token" | "definition" | "labels"),
    }
}

fn tool_data(data: Node, name: &str, omissions: &mut Omissions) {
    if data.attribute("activity").is_some_and(|activity| activity.contains("$invisible$")) {
        omissions.add(SILENT, name);
    }
    let tool = data.attribute("tool").unwrap_or("an unnamed tool");
    let mut children = data
        .elements()
        .filter(|child| child.tag() != "spline" && !arcs::is_kind_label(child.tag()));
    match tool {
        embedded::TOOL | stochastic::TOOL | "JARP" | "Tina" => {}
        "WoPeD" => {
            for child in children {
                let matters = match child.tag() {
                    "time" => real(&child.content()) != Some(0.0),
                    "probability" => real(&child.content()).is_some_and(|p| p != 1.0 && p != 0.0),
                    "trigger" | "transitionResource" | "operator" => true,
                    "resources" | "simulations" | "variables" => child.elements().next().is_some(),
                    _ => false,
                };
                if matters {
                    omissions.add(format!("WoPeD's <{}> was left out of", child.tag()), name);
                }
            }
        }
        _ if children.next().is_some() || !data.content().is_empty() => {
            omissions.add(format!("Data specific to {tool} was left out of"), name);
        }
        _ => {}
    }
}

fn final_markings(markings: Node, structure: &Structure, omissions: &mut Omissions) {
    for place in markings.all("marking").flat_map(|marking| marking.all("place")) {
        if label(place, "text").and_then(|text| count(&text)) != Some(0) {
            let name = structure.name_of(place.attribute("idref").unwrap_or_default());
            omissions.add("Final markings were left out; they had tokens on", name);
        }
    }
}
