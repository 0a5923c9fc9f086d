//! Nets for the tests of drawing and layout.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashMap;

use crate::net::{Arc, ArcKind, Element, Net, Place, Point, Transition};

/// Builds a net from chains such as `"Idle start Busy stop Idle; Lock start"`. Names that start
/// with a capital are places.
pub fn net(chains: &str) -> Net {
    let (mut net, mut known) = (Net::default(), FxHashMap::default());
    for chain in chains.split(';') {
        let mut last = None;
        for name in chain.split_whitespace() {
            let node = *known.entry(name).or_insert_with(|| {
                if name.starts_with(char::is_uppercase) {
                    Element::Place(net.add_place(Place::named(name)))
                } else {
                    Element::Transition(net.add_transition(Transition::named(name)))
                }
            });
            let arc = match (last.replace(node), node) {
                (Some(Element::Place(p)), Element::Transition(t)) => Arc::new(p, t, ArcKind::Input),
                (Some(Element::Transition(t)), Element::Place(p)) => {
                    Arc::new(p, t, ArcKind::Output)
                }
                _ => continue,
            };
            net.add_arc(arc);
        }
    }
    net
}

pub fn named(net: &Net, name: &str) -> Element {
    net.top.names().find(|(_, other)| *other == name).unwrap().0
}

pub fn put(net: &mut Net, name: &str, x: f32, y: f32) {
    let at = Some(Point::new(x, y));
    match named(net, name) {
        Element::Place(id) => net.top.places[&id].at = at,
        Element::Transition(id) => net.top.transitions[&id].at = at,
        other => panic!("{other:?} is not a place or transition"),
    }
}

pub fn cycle(length: usize) -> Net {
    net(&((0..length).map(|i| format!("P{i} t{i} ")).collect::<String>() + "P0"))
}

pub fn philosophers(count: usize) -> Net {
    let philosopher = |i: usize| {
        let next = (i + 1) % count;
        format!(
            "Think{i} take{i} Eat{i} put{i} Think{i}; put{i} Fork{i} take{i}; put{i} Fork{next} take{i};"
        )
    };
    net(&(0..count).map(philosopher).collect::<String>())
}

pub fn workflow() -> Net {
    net(
        "Start register A check B decide C pay End; register D examine E decide; D skim E; C reject End",
    )
}

/// Builds a net in which each transition has one or two inputs and outputs among `size` places.
pub fn random(seed: u64, size: u32) -> Net {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let chains = (0..size * 4 / 3).map(|index| {
        let (from, to) = (random.random_range(0..size), random.random_range(0..size));
        format!("P{from} t{} P{to};", index % size)
    });
    net(&chains.collect::<String>())
}
