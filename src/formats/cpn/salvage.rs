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

/// A fault can hide another: a colour set its place's arcs, or a code segment a guard. And one
/// compilation finds only so many.
const ROUNDS: usize = 16;
/// From a transition to the note that keeps its code segment.
const BESIDE: Point = Point::new(30.0, 50.0);
const NEVER: &str = "false (* Switched off";

/// The arcs at each place and transition.
type Touching = FxHashMap<Element, Vec<ArcId>>;

pub fn set_aside_faults(net: &mut Net, omissions: &mut Omissions) {
    let mut touching = Touching::default();
    for (&id, arc) in net.pages().flat_map(|(_, page)| &page.arcs) {
        for end in [Element::Place(arc.place), Element::Transition(arc.transition)] {
            touching.entry(end).or_default().push(id);
        }
    }
    for _ in 0..ROUNDS {
        let diagnostics = compile(net, &Options::default()).diagnostics;
        let mut changed = false;
        for fault in diagnostics.iter().filter(|fault| fault.severity == Severity::Error) {
            if let Site::Element(page, element, field) = fault.site
                && let Some(what) = set_aside(net, page, element, field, &touching)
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

/// Says what was done, if anything.
fn set_aside(
    net: &mut Net,
    page: PageId,
    element: Element,
    field: Field,
    touching: &Touching,
) -> Option<&'static str> {
    let note = net.fresh_id();
    let page = net.page_mut(page)?;
    match (element, field) {
        (Element::Place(id), Field::Colour) => {
            let place = page.places.get_mut(&id).filter(|place| place.colour != "unit")?;
            let old = format!("{}: {}", place.colour, place.initial);
            (place.colour, place.initial) = ("unit".into(), nothing(&old));
            for arc in touching.get(&element).into_iter().flatten() {
                switch_off(page, page.arcs[arc].transition, touching);
            }
            Some("Places whose colour set is missing are empty, and their transitions never fire")
        }
        (Element::Place(id), Field::Initial) => {
            let place = page.places.get_mut(&id).filter(|p| !p.initial.starts_with("empty (*"))?;
            place.initial = nothing(&place.initial);
            Some("Initial markings that do not compile were turned into comments")
        }
        (Element::Transition(id), Field::Action)
            if !has_outputs(&page.transitions.get(&id)?.action) =>
        {
            let transition = page.transitions.get_mut(&id).filter(|t| !t.action.is_empty())?;
            let text =
                format!("Left out of {}:\n{}", transition.name, take(&mut transition.action));
            let at = transition.at.unwrap_or_default() + BESIDE;
            page.notes.insert(note, Note { text, at, width: None });
            Some("Code segments that do not compile and have no output were turned into notes")
        }
        (Element::Transition(id), _) => switch_off(page, id, touching),
        (Element::Arc(id), _) => switch_off(page, page.arcs.get(&id)?.transition, touching),
        _ => None,
    }
}

fn has_outputs(code: &str) -> bool {
    let header = words(code).take_while(|word| *word != "action");
    header.skip_while(|word| *word != "output").skip(1).any(|word| !matches!(word, "(" | ")" | ";"))
}

fn nothing(old: &str) -> String {
    format!("empty {}", comment(old))
}

fn switch_off(page: &mut Page, id: TransitionId, touching: &Touching) -> Option<&'static str> {
    let transition = page.transitions.get_mut(&id).filter(|t| !t.guard.starts_with(NEVER))?;
    let delay = match take(&mut transition.timing) {
        Timing::Stamp(delay) => format!("@+ {delay}"),
        _ => String::new(),
    };
    let old = [take(&mut transition.guard), delay, take(&mut transition.action)];
    let kept: Vec<_> = old.iter().filter(|text| !text.is_empty()).map(|t| comment(t)).collect();
    transition.guard = format!("{NEVER} *) {}", kept.join(" ")).trim_end().to_owned();
    for id in touching.get(&Element::Transition(id)).into_iter().flatten() {
        let arc = &mut page.arcs[id];
        if matches!(arc.kind, ArcKind::Input | ArcKind::Output) {
            arc.inscription = nothing(&arc.inscription);
        }
    }
    Some("Transitions never fire, and their inscriptions are comments, where these do not compile")
}
