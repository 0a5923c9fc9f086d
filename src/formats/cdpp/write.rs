//! Writes a net as one coupled model.

use rustc_hash::FxHashSet;

use super::{MAX_DELAY, MAX_PORT_WEIGHT};
use crate::formats::Omissions;
use crate::formats::export::Written;
use crate::formats::flat::{self, FlatNet, constant_timing, has_one_server};
use crate::net::{ArcKind, Memory, Net, Timing};

/// How many input places a transition can have unless `inputplaces` says more.
const DEFAULT_INPUTS: usize = 10;
/// The weight of all of a transition's output ports together.
const MAX_OUTPUT_WEIGHT: u64 = MAX_PORT_WEIGHT * (MAX_PORT_WEIGHT + 1) / 2;

pub fn write(net: &Net) -> Written<String> {
    let mut omissions = Omissions::default();
    let mut refusals = Omissions::default();
    let flat = flat::flatten(net, &mut omissions, &mut refusals)?;
    add_refusals(&flat, &mut refusals);
    flat::check_refusals(refusals, "A CD++ model")?;
    let names = names(&flat, &mut omissions);
    let (places, transitions) = names.split_at(flat.places.len());

    let mut lines = comments(net, &flat, &names, &mut omissions);
    lines.push("[top]".into());
    for (names, class) in [(places, "pnPlace"), (transitions, "pnTrans")] {
        for row in names.chunks(5) {
            let row: Vec<_> = row.iter().map(|name| format!("{name}@{class}")).collect();
            lines.push(format!("components : {}", row.join(" ")));
        }
    }
    let mut sections = Vec::new();
    for (place, name) in flat.places.iter().zip(places).filter(|(place, _)| place.tokens > 0) {
        sections.push(format!("\n[{name}]\ntokens : {}", place.tokens));
    }
    for (t, arcs) in flat.arcs_by_transition().into_iter().enumerate() {
        let transition = &flat.transitions[t];
        let name = &transitions[t];
        let has_cdpp_timing =
            constant_timing(transition) == Timing::Interval(Some(0.0), Some(MAX_DELAY as f64));
        if !has_cdpp_timing || !has_one_server(transition) || transition.memory == Memory::Age {
            let what = format!(
                "These now fire at a random moment within {MAX_DELAY} seconds, one firing at a time"
            );
            omissions.add(what, &transition.name);
        }
        lines.push(String::new());
        for &(p, kind, weight) in &arcs {
            lines.extend(links(&places[p], name, kind, weight));
        }
        let inputs = arcs.iter().filter(|(_, kind, _)| *kind != ArcKind::Output).count();
        if inputs > DEFAULT_INPUTS {
            sections.push(format!("\n[{name}]\ninputplaces : {inputs}"));
        }
    }
    lines.extend(sections);
    Ok((lines.join("\n") + "\n", omissions.into_vec()))
}

fn links(place: &str, transition: &str, kind: ArcKind, weight: u64) -> Vec<String> {
    let input = |port| format!("Link : out@{place} in{port}@{transition}");
    match kind {
        ArcKind::Output => {
            let mut links = Vec::new();
            let mut left = weight;
            for port in (1..=MAX_PORT_WEIGHT).rev() {
                if port <= left {
                    left -= port;
                    links.push(format!("Link : out{port}@{transition} in@{place}"));
                }
            }
            links
        }
        ArcKind::Input => vec![input(weight), format!("Link : fired@{transition} in@{place}")],
        ArcKind::Read => vec![input(weight)],
        _ => vec![input(0)],
    }
}

fn add_refusals(flat: &FlatNet, refusals: &mut Omissions) {
    for place in flat.places.iter().filter(|place| place.capacity.is_some()) {
        refusals.add("Capacities", &place.name);
    }
    let lowest = flat.transitions.iter().map(|transition| transition.priority).min();
    for (t, arcs) in flat.arcs_by_transition().into_iter().enumerate() {
        let transition = &flat.transitions[t];
        if Some(transition.priority) != lowest {
            refusals.add("Priorities", &transition.name);
        }
        let mut inputs = FxHashSet::default();
        for &(p, kind, weight) in &arcs {
            let what = match kind {
                ArcKind::Output if weight > MAX_OUTPUT_WEIGHT => {
                    format!("Output weights above {MAX_OUTPUT_WEIGHT}")
                }
                ArcKind::Output => continue,
                _ if !inputs.insert(p) => {
                    "Arcs of two kinds from one place to one transition".into()
                }
                ArcKind::Inhibitor if weight != 1 => "Inhibitor arcs with a weight".into(),
                _ if weight > MAX_PORT_WEIGHT => format!("Input weights above {MAX_PORT_WEIGHT}"),
                _ => continue,
            };
            refusals.add(what, flat.describe_arc((p, t, kind)));
        }
    }
}

/// Returns names for the places and then the transitions. CD++ reads ASCII, ignores case and
/// reserves `top`.
fn names(flat: &FlatNet, omissions: &mut Omissions) -> Vec<String> {
    let places = flat.places.iter().map(|place| (&place.name, 'P'));
    let nodes: Vec<_> = places.chain(flat.transitions.iter().map(|t| (&t.name, 'T'))).collect();
    let is_letter = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let mut taken = FxHashSet::from_iter(["top".to_owned()]);
    let kept: Vec<_> = (nodes.iter())
        .map(|(name, _)| name.chars().all(is_letter) && taken.insert(name.to_lowercase()))
        .collect();
    let mut number = 1;
    let name = |((name, prefix), kept): ((&String, char), bool)| {
        if kept {
            return name.clone();
        }
        let words: Vec<_> = name.split(|c| !is_letter(c)).filter(|word| !word.is_empty()).collect();
        let mut stem = words.join("_");
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
            stem.insert(0, prefix);
        }
        let mut unique = stem.clone();
        while !taken.insert(unique.to_lowercase()) {
            number += 1;
            unique = format!("{stem}_{number}");
        }
        omissions.add("Names were changed to suit CD++", format!("{name} to {unique}"));
        unique
    };
    nodes.into_iter().zip(kept).map(name).collect()
}

fn comments(net: &Net, flat: &FlatNet, names: &[String], omissions: &mut Omissions) -> Vec<String> {
    let places = flat.places.iter().map(|place| place.label.as_str());
    let labels = places.chain(flat.transitions.iter().map(|t| t.label.as_str())).zip(names);
    let labels = labels.filter(|(label, _)| !label.is_empty());
    let mut texts = vec![net.name.clone()];
    texts.extend(flat::texts(net).map(str::to_owned));
    texts.extend(labels.map(|(label, name)| format!("{name} : {label}")));
    let lines = texts.iter().flat_map(|text| text.split(['\n', '\r']));
    let lines: Vec<_> =
        lines.filter(|line| !line.is_empty()).map(|line| format!("% {line}")).collect();
    if !lines.is_empty() {
        omissions.note("The title, notes and labels became comments");
    }
    lines
}
