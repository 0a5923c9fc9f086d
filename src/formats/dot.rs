//! Writes a page or a diagram as a Graphviz graph. Names go inside the nodes, where `dot` makes
//! room for them.

use rustc_hash::FxHashMap;

use super::Figure;
use crate::drawing::diagram::{Diagram, Kind};
use crate::drawing::{Connector, ConnectorKind, Palette, Rgba, Role, Shape, ShapeGroup, Tokens};
use crate::net::{ArcKind, Element, Port};

pub fn write(figure: &Figure) -> String {
    let names = figure.identifiers(|c| c.is_alphanumeric() || "_'".contains(c));
    let parts: FxHashMap<ShapeGroup, &[Shape]> = figure.parts().collect();
    let lines = |part: ShapeGroup| {
        let shapes = parts.get(&part).copied().unwrap_or_default();
        shapes.iter().filter_map(Shape::text).map(escape).collect::<Vec<_>>()
    };
    let mut text = format!("digraph \"{}\" {{\n", escape(&figure.net.name));
    text += "  rankdir=LR;\n  node [fontname=Helvetica, fontsize=11, style=filled];\n";
    text += "  edge [fontname=Helvetica, fontsize=10];\n";
    let mut notes = 0;
    for (part, shapes) in figure.parts() {
        let ShapeGroup::Body(element) = part else { continue };
        let mut label = lines(ShapeGroup::Label(element));
        let mut name = names.get(&element).cloned();
        let shape = match element {
            Element::Place(id) => {
                label.extend(figure.overlay.tokens.get(&id).and_then(token_text));
                "ellipse"
            }
            Element::Transition(_) => "box",
            Element::Instance(_) => "box, peripheries=2",
            Element::Note(_) => {
                notes += 1;
                name = Some(format!("note {notes}"));
                "note"
            }
            Element::Frame(_) | Element::Arc(_) => continue,
        };
        label.extend(lines(ShapeGroup::TokenLabel(element)));
        // A bar is too dark to write on.
        let fill = shapes.last().and_then(|outline| outline.paint().0).filter(|r| *r != Role::Ink);
        text += &format!(
            "  \"{}\" [shape={shape}, fillcolor=\"{}\", label=\"{}\"];\n",
            name.unwrap_or_default(),
            colour(fill.unwrap_or(Role::FrameEdge)),
            label.join("\\n")
        );
    }
    for (part, _) in figure.parts() {
        let ShapeGroup::Line(way) = part else { continue };
        let Some(course) = figure.geometry.connector_path(way) else { continue };
        let [mut tail, mut head] = course.ends.map(|end| &names[&end]);
        let mut attributes: Vec<String> =
            arrow_style(course.kind).map(Into::into).into_iter().collect();
        if course.kind == ConnectorKind::Link(Port::Out) {
            (tail, head) = (head, tail);
        }
        if let Connector::Arc(id) = way
            && let label @ [_, ..] = &lines(ShapeGroup::Label(Element::Arc(id)))[..]
        {
            attributes.push(format!("label=\"{}\"", label.join("\\n")));
        }
        text += &format!("  \"{tail}\" -> \"{head}\"");
        if !attributes.is_empty() {
            text += &format!(" [{}]", attributes.join(", "));
        }
        text += ";\n";
    }
    text + "}\n"
}

/// Writes a graph of states, with its texts in full.
pub fn diagram(diagram: &Diagram) -> String {
    let mut text = format!("digraph \"{}\" {{\n", escape(&diagram.title));
    text += "  node [fontname=Helvetica, fontsize=11, shape=box];\n";
    text += "  edge [fontname=Helvetica, fontsize=10];\n";
    for (index, node) in diagram.nodes.iter().enumerate() {
        let heading = node.heading();
        let lines: Vec<_> = heading.lines().chain(node.text.lines()).map(escape).collect();
        let [fill, edge, _] = node.kind.roles().map(colour);
        let style = if node.kind == Kind::Unexpanded { "dashed" } else { "rounded" };
        text += &format!(
            "  {index} [label=\"{}\", style=\"filled,{style}\", fillcolor=\"{fill}\", color=\"{edge}\"];\n",
            lines.join("\\n")
        );
    }
    for edge in &diagram.edges {
        text += &format!("  {} -> {} [label=\"{}\"];\n", edge.from, edge.to, escape(&edge.label));
    }
    text + "}\n"
}

fn colour(role: Role) -> String {
    let Rgba([red, green, blue, _]) = Palette::Print.colour(role);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn token_text(tokens: &Tokens) -> Option<String> {
    match tokens.count {
        0 => None,
        few @ ..=5 => Some("●".repeat(few as usize)),
        many => Some(format!("{many} ●")),
    }
}

fn arrow_style(ending: ConnectorKind) -> Option<&'static str> {
    match ending {
        ConnectorKind::Arc(ArcKind::Input | ArcKind::Output)
        | ConnectorKind::Link(Port::In | Port::Out) => None,
        ConnectorKind::Arc(ArcKind::Read) => Some("arrowhead=none"),
        ConnectorKind::Arc(ArcKind::Inhibitor) => Some("arrowhead=odot"),
        ConnectorKind::Arc(ArcKind::Interrupt) => Some("arrowhead=dot"),
        ConnectorKind::Arc(ArcKind::Reset) => Some("arrowhead=normalnormal"),
        ConnectorKind::Link(Port::InOut) => Some("dir=both"),
    }
}

/// Graphviz reads HTML entities and escapes such as `\N` even between quotes.
fn escape(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    text.replace(char::is_control, " ")
}
