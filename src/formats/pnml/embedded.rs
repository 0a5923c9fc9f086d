//! Embeds the whole net in a PNML file. Other tools keep such an element without updating it, so it
//! carries digests of the net that they see.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::structure::Structure;
use crate::formats::checksum::fnv1a;
use crate::formats::version::{self, VERSION, VersionError};
use crate::formats::xml::{Element, escape, is_forbidden};
use crate::formats::{FileError, Omissions, native};
use crate::net::{Arc, ArcKind, Net, Page, Point, Timing};

pub const TOOL: &str = "Tokenplay";

/// Hashes of the visible net. Neither depends on ids or on the order of elements, which tools
/// change when they save.
#[derive(PartialEq)]
pub struct Digests {
    meaning: String,
    drawing: String,
}

impl Digests {
    pub fn of(visible: &Net, structure: &Structure) -> Self {
        let page = &visible.top;
        let position = |at: &Point| format!("{} {}", at.x, at.y);
        let mut meaning = vec![format!("{} {}", structure.arcs.len(), visible.declarations)];
        let mut drawing = Vec::new();
        for place in page.places.values() {
            let name = title(&place.name, &place.label);
            let capacity = place.capacity.as_deref().unwrap_or("0");
            meaning.push(format!("place {name} {} {capacity} {}", place.initial, place.colour));
            drawing.extend(place.at.map(|at| format!("{name} {}", position(&at))));
        }
        for t in page.transitions.values() {
            let name = title(&t.name, &t.label);
            let timed = t.timing != Timing::Immediate;
            meaning
                .push(format!("transition {name} {timed} {} {} {}", t.priority, t.weight, t.guard));
            drawing.extend(t.at.map(|at| format!("{name} {}", position(&at))));
        }
        for arc in page.arcs.values() {
            let (place, transition, kind) = key(page, arc);
            let line = format!("{kind:?} {place} {transition}");
            meaning.push(format!("{line} {}", arc.inscription));
            drawing.extend(arc.bends.iter().map(|at| format!("{line} {}", position(at))));
        }
        Self { meaning: digest(meaning), drawing: digest(drawing) }
    }

    /// Returns the element that holds `text`, a net in our own format.
    pub fn element(&self, text: &str) -> String {
        let mut body = String::new();
        for piece in text.split_inclusive(is_forbidden) {
            match piece.chars().next_back().filter(|last| is_forbidden(*last)) {
                Some('\n') => body += &(escape(&piece[..piece.len() - 1]) + "\n"),
                Some(last) => {
                    body += &escape(&piece[..piece.len() - last.len_utf8()]);
                    body += &format!("<char code=\"{}\"/>", u32::from(last));
                }
                None => body += &escape(piece),
            }
        }
        let Self { meaning, drawing } = self;
        format!(
            "    <toolspecific tool=\"{TOOL}\" version=\"{VERSION}\">\n      \
             <source meaning=\"{meaning}\" drawing=\"{drawing}\" xml:space=\"preserve\">\n\
             {body}</source>\n    </toolspecific>\n"
        )
    }
}

/// Why the embedded net is not used.
#[derive(Debug, thiserror::Error)]
pub enum EmbeddedError {
    #[error(transparent)]
    Version(#[from] VersionError),
    #[error("another tool has changed the net since Tokenplay wrote it")]
    Outdated,
    #[error("Tokenplay's part of the file cannot be read ({0})")]
    Unreadable(FileError),
}

/// Returns the embedded net, if the file has one. It must still agree with the `visible` one.
pub fn read(
    net: Node,
    visible: &Net,
    structure: &Structure,
    omissions: &mut Omissions,
) -> Result<Option<Net>, EmbeddedError> {
    let is_ours = |data: &Node| data.attribute("tool") == Some(TOOL);
    let Some(data) = net.all("toolspecific").find(is_ours) else { return Ok(None) };
    // A newer format may compute its digests in another way.
    if let Some(version) = data.attribute("version").and_then(|text| text.parse().ok()) {
        version::check(version)?;
    }
    let Some(source) = data.child("source") else { return Ok(None) };
    let digests = Digests::of(visible, structure);
    if source.attribute("meaning") != Some(&digests.meaning) {
        return Err(EmbeddedError::Outdated);
    }
    let mut text = String::new();
    for child in source.children() {
        match child.attribute("code") {
            Some(code) => text.extend(code.parse().ok().and_then(char::from_u32)),
            None if child.is_text() => text.extend(child.text()),
            None => {}
        }
    }
    let mut whole = native::read(text.trim_start()).map_err(EmbeddedError::Unreadable)?;
    if !visible.name.is_empty()
        && visible.name != whole.name.replace(is_forbidden, "\u{fffd}").trim()
    {
        whole.name.clone_from(&visible.name);
    }
    if source.attribute("drawing") != Some(&digests.drawing) {
        if whole.top.instances.is_empty() {
            redraw(&mut whole.top, &visible.top);
        } else {
            omissions
                .note("Another tool's changes to the drawing were left out, to keep the modules");
        }
    }
    Ok(Some(whole))
}

/// Moves nodes and bends to where another tool has put them.
fn redraw(page: &mut Page, moved: &Page) {
    let places = moved.places.values().map(|p| (title(&p.name, &p.label), p.at));
    let transitions = moved.transitions.values().map(|t| (title(&t.name, &t.label), t.at));
    let positions: FxHashMap<_, _> =
        places.chain(transitions).filter_map(|(name, at)| Some((name, at?))).collect();
    if positions.is_empty() {
        return;
    }
    let drawn_arcs: FxHashMap<_, _> =
        moved.arcs.values().map(|arc| (key(moved, arc), arc)).collect();
    let old = page.clone();
    for (id, place) in &old.places {
        page.places[id].at = positions.get(&*place.name).copied().or(place.at);
    }
    for (id, transition) in &old.transitions {
        page.transitions[id].at = positions.get(&*transition.name).copied().or(transition.at);
    }
    for (id, arc) in &old.arcs {
        let kind = match arc.kind {
            ArcKind::Read => ArcKind::Input,
            ArcKind::Interrupt => ArcKind::Inhibitor,
            kind => kind,
        };
        let key = (&*old.places[&arc.place].name, &*old.transitions[&arc.transition].name, kind);
        page.arcs[id].bends = drawn_arcs.get(&key).map(|arc| arc.bends.clone()).unwrap_or_default();
    }
}

/// Returns a node's name in the file.
fn title<'n>(name: &'n str, label: &'n str) -> &'n str {
    if label.is_empty() { name } else { label }
}

fn key<'p>(page: &'p Page, arc: &Arc) -> (&'p str, &'p str, ArcKind) {
    let place = &page.places[&arc.place];
    let transition = &page.transitions[&arc.transition];
    (title(&place.name, &place.label), title(&transition.name, &transition.label), arc.kind)
}

/// Hashes the lines, whatever their order.
fn digest(mut lines: Vec<String>) -> String {
    lines.sort_unstable();
    fnv1a(&lines.join("\n"))
}
