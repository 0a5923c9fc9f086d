//! Lets the rest of a net run when some inscriptions do not compile. Their text stays in view, and
//! a transition that cannot do all it should does nothing, rather than something else.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::comment;
use super::declarations::words;
use crate::engine::{Options, compile};
use crate::formats::Omissions;
use crate::net::{
    ArcId, ArcKind, Element, Field, Net, Note, Page, PageId, Point, Severity, Site, Timing,
    TransitionId,
};

/// The most rounds of compiling. One error can hide another, as a missing colour set hides those on
/// its place's arcs, and one compilation reports a limited number.
const ROUNDS: usize = 16;
/// The offset from a transition to the note that keeps its code segment.
const NOTE_OFFSET: Point = Point::new(30.0, 50.0);
const DISABLED_GUARD: &str = "false (* Switched off";

/// The arcs at each place and transition.
type IncidentArcs = FxHashMap<Element, Vec<ArcId>>;

pub fn disable_faulty_inscriptions(net: &mut Net, omissions: &mut Omissions) {
    let mut incident = IncidentArcs::default();
    for (&id, arc) in net.pages().flat_map(|(_, page)| &page.arcs) {
        for end in [Element::Place(arc.place), Element::Transition(arc.transition)] {
            incident.entry(end).or_default().push(id);
        }
    }
    for _ in 0..ROUNDS {
        let diagnostics = compile(net, &Options::default()).diagnostics;
        let mut changed = false;
        for fault in diagnostics.iter().filter(|fault| fault.severity == Severity::Error) {
            if let Site::Element(page, element, field) = fault.site
                && let Some(what) = disable(net, page, element, field, &incident)
            {
                omissions.add(what, fault.site.describe(net));
                changed = true;
            }
        }
        if !changed {
            return;
        }
    }
}

/// Disables one faulty field, and returns the sentence that reports it, or `None` if nothing
/// changed.
fn disable(
    net: &mut Net,
    page: PageId,
    element: Element,
    field: Field,
    incident: &IncidentArcs,
) -> Option<&'static str> {
    let note = net.fresh_id();
    let page = net.page_mut(page)?;
    match (element, field) {
        (Element::Place(id), Field::Colour) => {
            let place = page.places.get_mut(&id).filter(|place| place.colour != "unit")?;
            let old = format!("{}: {}", place.colour, place.initial);
            (place.colour, place.initial) = ("unit".into(), commented_out(&old));
            for arc in incident.get(&element).into_iter().flatten() {
                disable_transition(page, page.arcs[arc].transition, incident);
            }
            Some("Places whose colour set is missing are empty, and their transitions never fire")
        }
        (Element::Place(id), Field::Initial) => {
            let place = page.places.get_mut(&id).filter(|p| !p.initial.starts_with("empty (*"))?;
            place.initial = commented_out(&place.initial);
            Some("Initial markings that do not compile were turned into comments")
        }
        (Element::Transition(id), Field::Action)
            if !has_outputs(&page.transitions.get(&id)?.action) =>
        {
            let transition = page.transitions.get_mut(&id).filter(|t| !t.action.is_empty())?;
            let text =
                format!("Left out of {}:\n{}", transition.name, take(&mut transition.action));
            let at = transition.at.unwrap_or_default() + NOTE_OFFSET;
            page.notes.insert(note, Note { text, at, width: None });
            Some("Code segments that do not compile and have no output were turned into notes")
        }
        (Element::Transition(id), _) => disable_transition(page, id, incident),
        (Element::Arc(id), _) => disable_transition(page, page.arcs.get(&id)?.transition, incident),
        _ => None,
    }
}

fn has_outputs(code: &str) -> bool {
    let header = words(code).take_while(|word| *word != "action");
    header.skip_while(|word| *word != "output").skip(1).any(|word| !matches!(word, "(" | ")" | ";"))
}

fn commented_out(old: &str) -> String {
    format!("empty {}", comment(old))
}

fn disable_transition(
    page: &mut Page,
    id: TransitionId,
    incident: &IncidentArcs,
) -> Option<&'static str> {
    let transition =
        page.transitions.get_mut(&id).filter(|t| !t.guard.starts_with(DISABLED_GUARD))?;
    let delay = match take(&mut transition.timing) {
        Timing::Stamp(delay) => format!("@+ {delay}"),
        _ => String::new(),
    };
    let old = [take(&mut transition.guard), delay, take(&mut transition.action)];
    let kept: Vec<_> = old.iter().filter(|text| !text.is_empty()).map(|t| comment(t)).collect();
    transition.guard = format!("{DISABLED_GUARD} *) {}", kept.join(" ")).trim_end().to_owned();
    for id in incident.get(&Element::Transition(id)).into_iter().flatten() {
        let arc = &mut page.arcs[id];
        if matches!(arc.kind, ArcKind::Input | ArcKind::Output) {
            arc.inscription = commented_out(&arc.inscription);
        }
    }
    Some("Transitions never fire, and their inscriptions are comments, where these do not compile")
}
