//! Writes a net as `.net` declarations.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::priorities::PRIORITY_WARNING;
use super::scanner::{Keyword, needs_escape};
use crate::formats::Omissions;
use crate::formats::export::Written;
use crate::formats::flat::{self, FlatNet, constant_timing, derive_identifier, has_one_server};
use crate::net::{ArcKind, Memory, NameAllocator, Net, Timing, Transition, is_identifier};

/// Tina's times are whole, so the unit may shrink by up to this power of ten.
const DECIMALS: i32 = 6;

/// The earliest and the latest firing time, which may be infinite.
type Interval = [f64; 2];

pub fn write(net: &Net) -> Written<String> {
    let mut omissions = Omissions::default();
    let mut refusals = Omissions::default();
    let mut flat = flat::flatten(net, &mut omissions, &mut refusals)?;
    inhibit_overflow(&mut flat, &mut omissions);
    let intervals = intervals(&flat, &mut omissions, &mut refusals);
    flat::check_refusals(refusals, "A Tina file")?;

    let places = flat.places.iter().map(|place| (place.name.as_str(), place.label.as_str()));
    let transitions = flat.transitions.iter().map(|t| (t.name.as_str(), t.label.as_str()));
    let nodes = spellings(places.chain(transitions).collect());
    let (places, transitions) = nodes.split_at(flat.places.len());

    let mut lines = Vec::new();
    if !net.name.is_empty() || nodes.is_empty() {
        lines.push(format!("net {}", quoted(&net.name)));
    }
    for (place, (name, label)) in flat.places.iter().zip(places) {
        let marking = if place.tokens > 0 { format!(" ({})", place.tokens) } else { String::new() };
        lines.push(format!("pl {name}{label}{marking}"));
    }
    for (t, (arcs, (name, label))) in
        flat.arcs_by_transition().into_iter().zip(transitions).enumerate()
    {
        let interval = match intervals.get(t) {
            None => String::new(),
            Some([from, to]) if to.is_infinite() => format!(" [{from},w["),
            Some([from, to]) => format!(" [{from},{to}]"),
        };
        let mut inputs = String::new();
        let mut outputs = String::new();
        for (p, kind, weight) in arcs {
            let side = if kind == ArcKind::Output { &mut outputs } else { &mut inputs };
            let place = &places[p].0;
            *side += &match (kind, weight) {
                (ArcKind::Read, _) => format!(" {place}?{weight}"),
                (ArcKind::Inhibitor, _) => format!(" {place}?-{weight}"),
                (_, 1) => format!(" {place}"),
                _ => format!(" {place}*{weight}"),
            };
        }
        lines.push(format!("tr {name}{label}{interval}{inputs} ->{outputs}"));
    }

    // Immediate transitions go before any timer, whatever the numbers say.
    let mut ranks = BTreeMap::<_, Vec<_>>::new();
    for (t, transition) in flat.transitions.iter().enumerate() {
        let rank = (transition.timing == Timing::Immediate, transition.priority);
        ranks.entry(rank).or_default().push(t);
    }
    let ranks: Vec<_> = ranks.into_values().collect();
    let names =
        |rank: &[usize]| rank.iter().map(|&t| &*transitions[t].0).collect::<Vec<_>>().join(" ");
    for pair in ranks.windows(2).rev() {
        lines.push(format!("pr {} > {}", names(&pair[1]), names(&pair[0])));
        for &t in pair[1].iter().filter(|&&t| intervals.get(t).is_some_and(|[a, b]| a < b)) {
            omissions.add(PRIORITY_WARNING, &flat.transitions[t].name);
        }
    }
    for (number, text) in (1..).zip(flat::texts(net)) {
        lines.push(format!("nt n{number} 1 {}", quoted(&text.replace('\n', "\\n"))));
    }
    Ok((lines.join("\n") + "\n", omissions.into_vec()))
}

/// Replaces capacities by inhibitor arcs: a firing that adds to a place fits its capacity exactly
/// when the place is below a bound.
fn inhibit_overflow(flat: &mut FlatNet, omissions: &mut Omissions) {
    for ((p, t, kind), put) in flat.arcs.clone() {
        let gain = put.saturating_sub(flat.weight((p, t, ArcKind::Input)));
        if kind == ArcKind::Output
            && gain > 0
            && let Some(capacity) = flat.places[p].capacity
        {
            flat.add_arc((p, t, ArcKind::Inhibitor), capacity.saturating_sub(gain - 1));
        }
    }
    for place in flat.places.iter().filter(|place| place.capacity.is_some()) {
        omissions.add("Capacities became inhibitor arcs with the same effect", &place.name);
    }
}

/// Returns each transition's interval in whole numbers, or no intervals if the net is untimed.
fn intervals(flat: &FlatNet, omissions: &mut Omissions, refusals: &mut Omissions) -> Vec<Interval> {
    if flat.transitions.iter().all(|transition| transition.timing == Timing::Immediate) {
        return Vec::new();
    }
    let intervals: Vec<_> = flat.transitions.iter().map(|t| interval(t, omissions)).collect();
    let fits = |interval: &Interval, scale: f64| {
        interval.iter().map(|time| time * scale).all(|time| {
            time.is_infinite() || time < 1e18 && (time - time.round()).abs() <= time * 1e-14
        })
    };
    let scales = || (0..=DECIMALS).map(|power| 10_f64.powi(power));
    let mut scale = 1_f64;
    for (transition, interval) in flat.transitions.iter().zip(&intervals) {
        match scales().find(|&scale| fits(interval, scale)) {
            Some(needed) => scale = scale.max(needed),
            None => {
                let what = format!("Times with over {DECIMALS} decimals or 18 digits");
                refusals.add(what, &transition.name);
            }
        }
    }
    if scale > 1.0 {
        omissions
            .note(format!("Tina's times are whole numbers, so all were multiplied by {scale}"));
    }
    intervals
        .into_iter()
        .map(|interval| interval.map(|time| (time * scale).round().abs()))
        .collect()
}

fn interval(transition: &Transition, omissions: &mut Omissions) -> Interval {
    let mut report = |what| omissions.add(what, &transition.name);
    if !has_one_server(transition) {
        report("These now have one server");
    }
    if transition.timing.has_memory() && transition.memory == Memory::Age {
        report("These now restart their clocks instead of keeping their age");
    }
    match constant_timing(transition) {
        Timing::Immediate => {
            report("Immediate transitions became [0,0], with priority over the timed ones");
            [0.0; 2]
        }
        Timing::Interval(Some(from), Some(to)) => [from, to],
        Timing::Race(Some(delay)) => [delay; 2],
        Timing::Hold(Some(delay)) | Timing::Stamp(Some(delay)) => {
            report("A delay d became [d,d], during which rivals can still take the inputs");
            [delay; 2]
        }
        _ => {
            report("Rates, and times that are random or vary, became [0,w[");
            [0.0, f64::INFINITY]
        }
    }
}

/// Returns each node's name and ` : label`. A name that reading moved into the label is put back.
fn spellings(nodes: Vec<(&str, &str)>) -> Vec<(String, String)> {
    let mut taken: FxHashSet<_> = nodes.iter().map(|node| node.0).collect();
    let spell = |(name, label): (_, _)| {
        let label: &str = label;
        let (head, action) = label.split_once(": ").unwrap_or((label, ""));
        let gave_name =
            |prefix| derive_identifier(&mut NameAllocator::default(), head, prefix) == name;
        let was_name =
            !head.is_empty() && !is_identifier(head) && ['p', 't'].into_iter().any(gave_name);
        let splits = head == name && !action.is_empty() || was_name && taken.insert(head);
        let (name, label) = if splits { (head, action) } else { (name, label) };
        (
            quoted(name),
            if label.is_empty() { String::new() } else { format!(" : {}", quoted(label)) },
        )
    };
    nodes.into_iter().map(spell).collect()
}

fn quoted(name: &str) -> String {
    let is_letter = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '\'');
    if !name.is_empty() && name.chars().all(is_letter) && Keyword::parse(name).is_none() {
        return name.into();
    }
    let escaped = name.chars().flat_map(|c| needs_escape(c).then_some('\\').into_iter().chain([c]));
    format!("{{{}}}", escaped.collect::<String>())
}
