//! Tests that automatic layouts are readable and repeatable.

use super::*;
use crate::drawing::samples::{cycle, named, net, philosophers, put, random, workflow};
use crate::drawing::{Geometry, Rect, Vector};
use crate::net::{Element, Frame, Module, Net, Note, PageId};
use crate::task::{Cancelled, Progress};

fn laid_out(mut net: Net) -> (Net, Geometry) {
    complete(&mut net);
    let geometry = Geometry::new(&net, PageId::Top);
    (net, geometry)
}

fn centre(net: &Net, geometry: &Geometry, name: &str) -> Point {
    geometry.outline(named(net, name)).unwrap().centre()
}

fn crossings(geometry: &Geometry) -> usize {
    let segments: Vec<_> = geometry.arcs.iter().flat_map(|arc| arc.path.segments()).collect();
    let crossed = |&a| segments.iter().filter(|&&b| score::cross(a, b)).count();
    segments.iter().map(crossed).sum::<usize>() / 2
}

fn assert_readable(net: &Net, geometry: &Geometry) {
    for (index, node) in geometry.nodes.iter().enumerate() {
        let (at, bounds) = (node.outline.centre(), node.outline.bounds());
        assert_eq!(at, snapped(at), "off the grid");
        for other in &geometry.nodes[..index] {
            assert!(!bounds.grown(10.0).intersects(other.outline.bounds()), "overlap at {at:?}");
        }
        for route in &geometry.arcs {
            let arc = &net.top.arcs[&route.id];
            if ![Element::Place(arc.place), Element::Transition(arc.transition)]
                .contains(&node.element)
            {
                let points =
                    (0..=60).map(|step| route.path.at(route.path.length * step as f32 / 60.0).0);
                let nearest =
                    points.map(|point| node.outline.distance(point)).fold(f32::MAX, f32::min);
                assert!(nearest > 0.0, "an arc runs through the node at {at:?}");
            }
        }
    }
}

#[test]
fn a_workflow_runs_left_to_right_uncrossed_with_clear_labels() {
    let (net, geometry) = laid_out(workflow());
    assert_readable(&net, &geometry);
    assert_eq!(crossings(&geometry), 0);
    assert!(
        geometry.arcs.iter().all(|arc| arc.path.points[0].x < arc.path.points.last().unwrap().x)
    );
    assert!(geometry.nodes.iter().all(|node| node.label.as_ref().unwrap().placement.clear));
}

#[test]
fn a_cycle_is_a_ring_whose_bars_face_their_arcs() {
    let (net, geometry) = laid_out(cycle(6));
    assert_readable(&net, &geometry);
    let centres: Vec<_> = geometry.nodes.iter().map(|node| node.outline.centre()).collect();
    let rect = Rect::around(centres.iter().copied()).unwrap();
    assert!(
        centres.iter().all(|at| (at.distance(rect.centre()) - rect.size().x / 2.0).abs() < GRID)
    );
    for transition in net.top.transitions.values() {
        let facing = crate::drawing::plane::direction(f32::from(transition.rotation).to_radians());
        assert!(facing.dot((transition.at.unwrap() - rect.centre()).unit()).abs() < 0.5);
    }
}

#[test]
fn cyclic_and_random_nets_are_readable() {
    for net in (0..4).map(|seed| random(seed, 4 + 4 * seed as u32)).chain([philosophers(5)]) {
        let (net, geometry) = laid_out(net);
        assert_readable(&net, &geometry);
    }
}

#[test]
fn mutual_exclusion_is_drawn_without_a_crossing() {
    let process =
        |n: u32| format!("Idle{n} enter{n} Busy{n} leave{n} Idle{n}; leave{n} Lock enter{n};");
    let (net, geometry) = laid_out(net(&(process(1) + &process(2))));
    assert_readable(&net, &geometry);
    assert_eq!(crossings(&geometry), 0);
}

#[test]
fn arranging_is_repeatable_and_forgets_the_old_drawing() {
    let (first, _) = laid_out(random(9, 6));
    let mut second = first.clone();
    put(&mut second, "t0", -500.0, 33.0);
    arrange(&mut second.top, &Progress::default()).unwrap();
    assert_eq!(first, second);
    assert!(first.same_meaning(&random(9, 6)));
}

#[test]
fn placed_nodes_stay_and_the_others_join_them() {
    let mut net = net("A go B stop C; Lonely");
    put(&mut net, "A", 1003.0, 500.0);
    put(&mut net, "B", 1203.0, 500.0);
    let (net, geometry) = laid_out(net);
    let at = |name| centre(&net, &geometry, name);
    assert_eq!((at("A"), at("B")), (Point::new(1003.0, 500.0), Point::new(1203.0, 500.0)));
    assert_eq!(at("go"), Point::new(1100.0, 500.0));
    assert!(at("B").x < at("stop").x && at("stop").x < at("C").x);
    assert!(at("Lonely").y > 540.0);
    assert_eq!(laid_out(net.clone()).0, net);
}

#[test]
fn every_page_is_completed_clear_of_its_notes() {
    let mut net = workflow();
    let (module, note) = (net.fresh_id(), net.fresh_id());
    net.modules.insert(module, Module { name: "Ring".into(), page: cycle(2).top });
    net.top
        .notes
        .insert(note, Note { text: "Watch\nthis".into(), at: Point::new(60.0, 60.0), width: None });
    let (net, geometry) = laid_out(net);
    assert!(net.pages().all(|(_, page)| page.places.values().all(|place| place.at.is_some())));
    assert_eq!(geometry.within(geometry.rect(Element::Note(note)).unwrap()), [Element::Note(note)]);
}

#[test]
fn arranging_takes_frames_along_and_puts_notes_aside() {
    let (mut net, _) = laid_out(workflow());
    put(&mut net, "Start", -900.0, 0.0);
    let (frame, note) = (net.fresh_id(), net.fresh_id());
    net.top.frames.insert(
        frame,
        Frame { at: Point::new(-950.0, -50.0), size: Point::new(100.0, 100.0), title: "In".into() },
    );
    net.top
        .notes
        .insert(note, Note { text: "Watch".into(), at: Point::new(200.0, 100.0), width: None });
    arrange(&mut net.top, &Progress::default()).unwrap();
    let (net, geometry) = laid_out(net);
    assert!(
        geometry.rect(Element::Frame(frame)).unwrap().contains(centre(&net, &geometry, "Start"))
    );
    assert!(net.top.notes[&note].at.x > centre(&net, &geometry, "End").x);
}

#[test]
fn an_idle_server_sits_above_a_straight_main_line() {
    let (net, geometry) = laid_out(net("arrive Queue serve Done; serve Idle serve"));
    let at = |name| centre(&net, &geometry, name);
    assert!(["Queue", "serve", "Done"].iter().all(|name| at(name).y == at("arrive").y));
    assert!(at("Idle").x == at("serve").x && at("Idle").y < at("serve").y);
}

#[test]
fn components_are_packed_like_a_screen() {
    let (net, geometry) =
        laid_out(net(&(0..40).map(|i| format!("A{i} t{i} B{i};")).collect::<String>()));
    assert_readable(&net, &geometry);
    let size = geometry.bounds().unwrap().size();
    assert!((1.0..2.4).contains(&(size.x / size.y)), "{size:?}");
}

fn graph(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Graph {
    let size = Point::new(40.0, 40.0);
    Graph {
        nodes: (0..count)
            .map(|index| Node { body: size, outer: size, start: index == 0 })
            .collect(),
        edges: edges.map(|(from, to)| Edge { from, to, label: Point::default() }).collect(),
    }
}

#[test]
fn levels_follow_the_distance_from_the_start() {
    let edges = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 0), (3, 3)];
    let Arrangement { at, bends } = graph(4, edges.into_iter()).arrange(Style::Levels);
    assert!(at[0].x < at[1].x && at[1].x == at[2].x && at[2].x < at[3].x);
    assert_ne!(at[1].y, at[2].y);
    assert!(bends[5].is_empty());
}

#[test]
fn a_huge_ring_folds_to_the_shape_of_a_screen_without_overlaps() {
    let count = 40_000;
    let at =
        graph(count, (0..count).map(|node| (node, (node + 1) % count))).arrange(Style::Best).at;
    let cells: rustc_hash::FxHashSet<_> =
        at.iter().map(|at| (at.x as i32 / 60, at.y as i32 / 60)).collect();
    assert_eq!(cells.len(), count);
    let size = Rect::around(at).unwrap().size();
    assert!((1.2..2.0).contains(&(size.x / size.y)), "{size:?}");
}

#[test]
fn a_cancelled_layout_stops_before_it_has_placed_a_node() {
    let progress = Progress::default();
    progress.cancel();
    let mut net = philosophers(5);
    assert_eq!(arrange(&mut net.top, &progress), Err(Cancelled));
    assert_eq!(try_complete(&mut net, &progress), Err(Cancelled));
    assert!(net.top.places.values().all(|place| place.at.is_none()));
}
