//! Tests that an incremental update equals a geometry built from scratch.

use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::Geometry;
use crate::drawing::samples;
use crate::net::{
    Arc, ArcKind, Frame, Instance, Module, Net, Note, PageId, Place, Point, Port, Timing,
    Transition,
};

fn point(random: &mut Random, side: f32) -> Point {
    Point::new(random.random_range(0.0..side), random.random_range(0.0..side))
}

fn one_of(random: &mut Random, texts: &[&str]) -> String {
    texts[random.random_range(..texts.len())].into()
}

/// Scatters the nodes over a square, and adds a frame, a note and an instance.
fn scattered(mut net: Net, random: &mut Random, side: f32) -> Net {
    let page = net.top.clone();
    page.places.keys().for_each(|id| net.top.places[id].at = Some(point(random, side)));
    page.transitions.keys().for_each(|id| net.top.transitions[id].at = Some(point(random, side)));
    let (frame, note, instance) = (net.fresh_id(), net.fresh_id(), net.fresh_id());
    let (module, port) = (net.fresh_id(), net.fresh_id());
    let mut inside = Module { name: "Cell".into(), ..Module::default() };
    inside.page.places.insert(port, Place { port: Some(Port::In), ..Place::named("in") });
    net.modules.insert(module, inside);
    let (at, size) = (point(random, side), Point::new(300.0, 200.0));
    net.top.frames.insert(frame, Frame { title: "Frame".into(), at, size });
    net.top
        .notes
        .insert(note, Note { text: "A note".into(), at: point(random, side), width: None });
    let sockets = page.places.keys().take(1).map(|&socket| (port, socket)).collect();
    let (name, at) = ("cell".into(), Some(point(random, side)));
    net.top.instances.insert(instance, Instance { name, label: "".into(), module, sockets, at });
    net
}

fn edit(net: &mut Net, random: &mut Random, side: f32) {
    let page = &mut net.top;
    let p = *page.places.keys().choose(random).unwrap();
    let t = *page.transitions.keys().choose(random).unwrap();
    let a = *page.arcs.keys().choose(random).unwrap();
    let (frame, note) = (page.frames.get_min().unwrap().0, page.notes.get_min().unwrap().0);
    let (instance, module) =
        (page.instances.get_min().unwrap().0, net.modules.get_min().unwrap().0);
    let anywhere = point(random, side);
    let nudge = point(random, 80.0) - Point::new(40.0, 40.0);
    let offset = random.random_bool(0.6).then_some(nudge);
    match random.random_range(0..21) {
        0 => page.places[&p].at = Some(anywhere),
        1 => page.places[&p].at = page.places[&p].at.map(|at| at + nudge),
        2 => page.transitions[&t].at = Some(anywhere),
        3 => page.transitions[&t].rotation = random.random_range(0..4) * 45,
        4 => page.places[&p].name = one_of(random, &["", "P", "A rather long name for a place"]),
        5 => page.places[&p].colour = one_of(random, &["", "INT"]),
        6 => page.places[&p].initial = one_of(random, &["", "2", "1 @ 5"]),
        7 => page.places[&p].label_offset = offset,
        8 => page.transitions[&t].timing = Timing::Stamp("2".into()),
        9 => page.transitions[&t].timing = Timing::Hold("2".into()),
        10 => page.transitions[&t].timing = Timing::Immediate,
        11 | 12 => page.arcs[&a].inscription = one_of(random, &["", "1", "x @+ 2", "(a, b, c)"]),
        13 => page.arcs[&a].bends = offset.map(|_| anywhere).into_iter().collect(),
        14 => (page.arcs[&a].label_offset, page.arcs[&a].curved) = (offset, random.random()),
        15 => page.frames[&frame].at = anywhere,
        16 => page.notes[&note].at = anywhere,
        17 => page.instances[&instance].at = Some(anywhere),
        18 => net.modules[&module].name = one_of(random, &["M", "A module with a long name"]),
        19 => page.arcs[&a].kind = ArcKind::Output,
        _ => {
            let parallel = Arc { kind: ArcKind::Input, ..page.arcs[&a].clone() };
            net.add_arc(parallel);
        }
    }
}

/// Checks the update after each round of random edits, and returns the last geometry.
fn check_random_edits(net: Net, seed: u64, side: f32, rounds: usize) -> Geometry {
    let random = &mut Random::seed_from_u64(seed);
    let mut net = scattered(net, random, side);
    let mut geometry = Geometry::new(&net, PageId::Top);
    for round in 0..rounds {
        let before = net.clone();
        (0..random.random_range(1..4)).for_each(|_| edit(&mut net, random, side));
        geometry.update(&before, &net, PageId::Top);
        assert!(geometry == Geometry::new(&net, PageId::Top), "seed {seed}, round {round}");
    }
    geometry
}

#[test]
fn an_update_equals_a_rebuild() {
    // The pages range from crowded to so wide that the spatial hash wraps around.
    for (seed, side) in [(1, 300.0), (2, 600.0), (3, 1000.0), (4, 1500.0), (5, 5000.0)] {
        check_random_edits(samples::random(seed, 10), seed, side, 150);
    }
}

#[test]
fn an_update_equals_a_rebuild_when_most_of_the_page_is_far_from_the_edit() {
    let random = &mut Random::seed_from_u64(8);
    let mut net = scattered(samples::workflow(), random, 400.0);
    // The page is wider than the spatial hash, so distant nodes share cells.
    for _ in 0..150 {
        let (at, step) = (point(random, 1.0), point(random, 150.0));
        let at = Point::new(at.x * 9000.0, at.y * 600.0);
        let place = net.add_place(Place { at: Some(at), ..Place::named("A buffer") });
        let next = net.add_transition(Transition { at: Some(at + step), ..Transition::named("t") });
        net.add_arc(Arc { inscription: "2".into(), ..Arc::new(place, next, ArcKind::Input) });
    }
    let mut geometry = Geometry::new(&net, PageId::Top);
    for round in 0..150 {
        let before = net.clone();
        edit(&mut net, random, 600.0);
        geometry.update(&before, &net, PageId::Top);
        assert!(geometry == Geometry::new(&net, PageId::Top), "round {round}");
    }
}

#[test]
fn an_update_equals_a_rebuild_when_the_search_budget_runs_out() {
    let geometry = check_random_edits(samples::random(6, 600), 6, 2500.0, 6);
    let last = geometry.nodes.last().and_then(|node| node.label.as_ref()?.placement.search);
    assert!(last.is_some_and(|search| search.exhausted));
}

#[test]
fn a_deleted_page_is_empty() {
    let before = scattered(samples::workflow(), &mut Random::seed_from_u64(7), 500.0);
    let page = PageId::Module(before.modules.get_min().unwrap().0);
    let mut geometry = Geometry::new(&before, page);
    geometry.update(&before, &samples::workflow(), page);
    assert_eq!(geometry, Geometry::default());
}
