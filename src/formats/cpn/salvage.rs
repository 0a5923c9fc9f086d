//! Lets the rest of a net run when some inscriptions do not compile. Their text stays in view, and
//! a transition that cannot do all it should does nothing, rather than something else.

use std::mem::take;

use super::comment;
use super::declarations::words;
use crate::engine::{Options, compile};
use crate::formats::Omissions;
use crate::net::{
    ArcKind, Element, Field, Net, Note, Page, PageId, Point, Severity, Site, Timing, TransitionId,
};

/// A fault can hide another: a colour set its place's arcs, or a code segment a guard. And one
/// compilation finds only so many.
const ROUNDS: usize = 16;
/// From a transition to the note that keeps its code segment.
const BESIDE: Point = Point::new(30.0, 50.0);
const NEVER: &str = "false (* Switched off";

pub fn set_aside_faults(net: &mut Net, omissions: &mut Omissions) {
    for _ in 0..ROUNDS {
        let diagnostics = compile(net, &Options::default()).diagnostics;
        let mut changed = false;
        for fault in diagnostics.iter().filter(|fault| fault.severity == Severity::Error) {
            if let Site::Element(page, element, field) = fault.site
                && let Some(what) = set_aside(net, page, element, field)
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
fn set_aside(net: &mut Net, page: PageId, element: Element, field: Field) -> Option<&'static str> {
    let note = net.fresh_id();
    let page = net.page_mut(page)?;
    match (element, field) {
        (Element::Place(id), Field::Colour) => {
            let place = page.places.get_mut(&id).filter(|place| place.colour != "unit")?;
            let old = format!("{}: {}", place.colour, place.initial);
            (place.colour, place.initial) = ("unit".into(), nothing(&old));
            let arcs = page.arcs.values().filter(|arc| arc.place == id);
            for transition in arcs.map(|arc| arc.transition).collect::<Vec<_>>() {
                switch_off(page, transition);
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
        (Element::Transition(id), _) => switch_off(page, id),
        (Element::Arc(id), _) => switch_off(page, page.arcs.get(&id)?.transition),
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

fn switch_off(page: &mut Page, id: TransitionId) -> Option<&'static str> {
    let transition = page.transitions.get_mut(&id).filter(|t| !t.guard.starts_with(NEVER))?;
    let delay = match take(&mut transition.timing) {
        Timing::Stamp(delay) => format!("@+ {delay}"),
        _ => String::new(),
    };
    let old = [take(&mut transition.guard), delay, take(&mut transition.action)];
    let kept: Vec<_> = old.iter().filter(|text| !text.is_empty()).map(|t| comment(t)).collect();
    transition.guard = format!("{NEVER} *) {}", kept.join(" ")).trim_end().to_owned();
    let arcs = page.arcs.iter().filter(|(_, arc)| {
        arc.transition == id && matches!(arc.kind, ArcKind::Input | ArcKind::Output)
    });
    for id in arcs.map(|(id, _)| *id).collect::<Vec<_>>() {
        let arc = &mut page.arcs[&id];
        arc.inscription = nothing(&arc.inscription);
    }
    Some("Transitions never fire, and their inscriptions are comments, where these do not compile")
}
