//! Tests of making, dissolving and editing modules.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::editor::{Editor, elements};
use crate::engine::{Limits, Options, Simulation, compile};
use crate::net::{PageId, Port, Severity};

/// A deterministic net, so that the order of its elements cannot affect a run.
const LINE: &str = r#"Net(
    format: 1,
    places: [
        (name: "Raw", initial: "9", at: (0, 0)), (name: "Busy", at: (200, 0)),
        (name: "Idle", initial: "1", at: (200, 100)), (name: "Made", capacity: 4, at: (400, 0)),
        (name: "Sent", at: (600, 0)),
    ],
    transitions: [
        (name: "start", timing: Race("0.13"), at: (100, 0)),
        (name: "finish", timing: Race("1.0 + real(tokens(Sent)) / 7.0"), at: (300, 0)),
        (name: "send", timing: Race("3.01"), guard: "tokens(Idle) + tokens(Busy) = 1", at: (500, 0)),
    ],
    arcs: [
        (from: "Raw", to: "start"), (from: "Idle", to: "start"), (from: "start", to: "Busy"),
        (from: "Busy", to: "finish"), (from: "finish", to: "Idle", bends: [(300, 100)]),
        (from: "finish", to: "Made"), (from: "Made", to: "send"), (from: "send", to: "Sent"),
    ],
    monitors: [(name: "load", on: ["finish"], value: "tokens(Busy)")],
    measures: [(name: "use", value: "mean(Busy)")],
    plots: (
        markings: [(place: "Raw"), (place: "Busy"), (place: "Idle"), (place: "Made"), (place: "Sent")],
        throughput: ["start", "finish", "send"],
    ),
)"#;

fn read(text: &str) -> Net {
    crate::formats::read(text.as_bytes()).unwrap().net
}

fn make(editor: &mut Editor, names: &[&str]) -> Result<InstanceId, ModuleError> {
    let chosen = editor.page().names().filter(|(_, name)| names.contains(name));
    let chosen = chosen.map(|(element, _)| element).collect();
    editor.edit(|edit| edit.make_module(&chosen))
}

/// Runs the net, and returns the statistics of everything that it plots.
fn statistics(net: &Net) -> Vec<Option<f64>> {
    let compiled = compile(net, &Options::default());
    assert_eq!(compiled.diagnostics, []);
    let model = compiled.model.unwrap();
    let mut run = Simulation::new(model.clone(), 1).unwrap();
    let limits = Limits { until: Some(20.0), steps: None };
    run.run(limits, |_, _| ControlFlow::Continue(())).unwrap();
    let places = net.plots.markings.iter().flatten().map(|s| model.place_named(&s.place).unwrap());
    let fired = net.plots.throughput.iter().flatten().map(|t| model.transition_named(t).unwrap());
    let means = places.map(|place| run.place_stats(place, 20.0).mean);
    means.chain(fired.map(|t| run.transition_stats(t, 20.0).throughput)).collect()
}

fn pick<T>(random: &mut Xoshiro256PlusPlus, from: impl Iterator<Item = T>) -> Option<T> {
    let mut all: Vec<_> = from.collect();
    (!all.is_empty()).then(|| all.swap_remove(random.random_range(0..all.len())))
}

/// Makes or dissolves a module, or opens or closes an instance. None of these changes what the net
/// does.
fn regroup(editor: &mut Editor, random: &mut Xoshiro256PlusPlus) {
    match (random.random_range(0..5), pick(random, editor.page().instances.keys().copied())) {
        (0, Some(id)) => drop(editor.edit(|edit| edit.dissolve(id))),
        (1 | 2, Some(id)) => editor.open_instance(id),
        (3, _) => editor.close_instance(),
        _ => {
            let chosen = elements(editor.page()).filter(|_| random.random_bool(0.6)).collect();
            editor.edit(|edit| edit.make_module(&chosen)).ok();
        }
    }
}

/// Makes a random edit of the modules.
pub fn random_edit(editor: &mut Editor, random: &mut Xoshiro256PlusPlus) {
    let module = pick(random, editor.net().modules.keys().copied());
    let instance = pick(random, editor.page().instances.keys().copied());
    let place = pick(random, editor.page().places.keys().copied());
    let inside = editor.page_id() != PageId::Top;
    match (random.random_range(0..12), module, instance, place) {
        (0 | 1, Some(module), ..) => {
            editor.edit(|edit| edit.add_instance(module, Point::default())).ok();
        }
        (2, Some(module), ..) => editor.edit(|edit| edit.delete_module(module)),
        (3, Some(module), ..) => drop(editor.edit(|edit| edit.rename_module(module, "Cell"))),
        (4, _, Some(id), Some(place)) => editor.edit(|edit| edit.join_port(id, Port::In, place)),
        (5, _, _, Some(id)) if inside => editor.edit(|edit| {
            let port = &mut edit.page().places[&id].port;
            *port = port.xor(Some(Port::Out));
            edit.unjoin_unless_port(id);
        }),
        (6, _, Some(id), _) => {
            editor.select([Element::Instance(id)]);
            editor.duplicate_selection();
        }
        _ => regroup(editor, random),
    }
}

/// Asserts that every socket joins a port to a place of its page, and no module contains itself.
pub fn assert_modules_consistent(net: &Net) {
    for (id, page) in net.pages() {
        for instance in page.instances.values() {
            assert!(net.can_hold(id, instance.module));
            for (port, socket) in &instance.sockets {
                assert!(net.modules[&instance.module].page.places[port].port.is_some());
                assert!(page.places.contains_key(socket));
            }
        }
    }
}

#[test]
fn a_module_gets_ports_and_mentions_follow_it_in_and_out() {
    let mut editor = Editor::new(read(LINE));
    let id = make(&mut editor, &["start", "Busy", "Idle", "finish", "Made"]).unwrap();
    let net = editor.net();
    let inside = net.modules.values().next().unwrap().page.places.values();
    let ports: Vec<_> = inside.filter_map(|place| Some((&*place.name, place.port?))).collect();
    assert_eq!(ports, [("Raw", Port::In), ("Made", Port::Out), ("Sent", Port::In)]);
    assert_eq!(net.monitors[0].on, ["module1.finish"]);
    assert_eq!(net.monitors[0].value, "tokens(module1.Busy)");
    assert_eq!(net.measures[0].value, "mean(module1.Busy)");
    assert_eq!(statistics(net), statistics(&read(LINE)));

    editor.edit(|edit| edit.dissolve(id));
    let (net, start) = (editor.net(), read(LINE));
    assert!(net.modules.is_empty());
    assert_eq!((&net.monitors, &net.plots), (&start.monitors, &start.plots));
    let bends: Vec<_> = net.top.arcs.values().flat_map(|arc| arc.bends.clone()).collect();
    assert_eq!(bends, [Point::new(300.0, 100.0)]);
}

#[test]
fn regrouping_preserves_the_statistics() {
    let expected = statistics(&read(LINE));
    for seed in 0..20 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut editor = Editor::new(read(LINE));
        for _ in 0..20 {
            regroup(&mut editor, &mut random);
            assert_modules_consistent(editor.net());
            assert_eq!(statistics(editor.net()), expected, "seed {seed}");
        }
    }
}

#[test]
fn a_fusion_set_keeps_its_tokens_when_another_member_comes_first() {
    let mut editor = Editor::new(read(
        r#"Net(format: 1,
        instances: [(name: "a", module: "A"), (name: "b", module: "B")],
        modules: [
            (name: "A", places: [(name: "P", fusion: "pool", initial: "3")]),
            (name: "B", places: [(name: "Q", fusion: "pool")]),
        ],
        plots: (markings: [(place: "b.Q")]))"#,
    ));
    let second = *editor.page().instances.keys().nth(1).unwrap();
    editor.edit(|edit| edit.dissolve(second));
    assert_eq!(statistics(editor.net()), [Some(3.0)]);
}

#[test]
fn no_module_comes_to_contain_itself() {
    let mut editor = Editor::new(read(LINE));
    assert_eq!(make(&mut editor, &["Busy"]), Err(ModuleError::NothingFires));
    make(&mut editor, &["send"]).unwrap();
    make(&mut editor, &["module1"]).unwrap();
    let modules: Vec<_> = editor.net().modules.keys().copied().collect();
    editor.select_all();
    let copied = editor.fragment().unwrap();
    editor.open_page(PageId::Module(modules[0]));
    let before = editor.net().clone();
    assert_eq!(editor.paste(copied, None).len(), 1);
    assert_eq!(editor.net(), &before);
    assert_eq!(editor.trail().len(), 2);
    for module in modules {
        let added = editor.edit(|edit| edit.add_instance(module, Point::default()));
        assert_eq!(added, Err(ModuleError::ContainsItself));
    }
}

#[test]
fn an_unused_module_is_checked_and_stops_the_net_only_by_containing_itself() {
    let check = |body: &str| {
        let net = read(&format!(r#"Net(format: 1, modules: [(name: "M", {body})])"#));
        compile(&net, &Options::default())
    };
    let mistaken = check(r#"places: [(name: "P", initial: "many")]"#);
    let severities: BTreeSet<_> = mistaken.diagnostics.iter().map(|d| d.severity).collect();
    assert!(mistaken.model.is_some() && severities == [Severity::Warning].into());
    let endless = check(r#"instances: [(name: "m", module: "M")]"#);
    assert!(endless.model.is_none());
    assert_eq!(endless.diagnostics[0].message, "module M contains itself: M → M");
}
