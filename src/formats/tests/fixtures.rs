//! Tests of the files in `tests/fixtures`, which every later release must open with the same
//! meaning.

use std::path::{Path, PathBuf};

use crate::engine::tests::{model, start};
use crate::engine::{Options, compile};
use crate::experiment::{self};
use crate::formats::run::{self, SavedPick};
use crate::formats::{self, part, renumbered};
use crate::net::{ArcKind, Memory, Net, Point, Policy, Port, Queue, Servers, Timing};
use crate::playback::Run;
use crate::task::Progress;

fn path(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1").join(file)
}

pub fn text(file: &str) -> String {
    std::fs::read_to_string(path(file)).unwrap()
}

fn open(file: &str) -> Net {
    let opened = formats::open(&path(file)).unwrap();
    assert_eq!(opened.omissions, []);
    opened.net
}

#[test]
fn every_field_keeps_its_meaning() {
    let net = open("every-field.ron");
    let done = net.top.places.values().nth(1).unwrap();
    assert_eq!(
        (&*done.label, done.capacity.as_deref(), done.queue),
        ("All done", Some("3"), Queue::Lifo)
    );
    let leave = net.top.transitions.values().nth(1).unwrap();
    assert_eq!(
        (&leave.timing, leave.servers.clone(), leave.memory),
        (&Timing::Race("1".into()), Some(Servers::count(2)), Memory::Age)
    );
    let kinds = Vec::from_iter(net.top.arcs.values().map(|arc| arc.kind));
    let (output, input) = (ArcKind::Output, ArcKind::Input);
    assert_eq!(kinds, [output, input, ArcKind::Inhibitor, ArcKind::Read, ArcKind::Reset]);
    let station = &net.modules.values().next().unwrap().page;
    let ports = Vec::from_iter(station.places.values().map(|place| place.port));
    assert_eq!(ports, [Some(Port::In), Some(Port::Out), Some(Port::InOut), None]);
    let (score, margin) = ("length(chosen(leave))".into(), "0.5".into());
    assert_eq!(net.policy, Policy::Supervisor { score, margin });
    assert_eq!(
        (net.plots.window, &*net.scenes[0].caption),
        (Some(2.5), "The first station serves.")
    );
    let sheet = &net.worksheet;
    assert_eq!((sheet.exercises.len(), sheet.exercises[0].points, sheet.answers.len()), (8, 2, 5));
    assert_eq!(sheet.handout.as_ref().unwrap().top.places.len(), 1);
}

#[test]
fn defaults_and_the_other_policies_keep_their_meaning() {
    let policies = ["by-hand.ron", "oldest-first.ron", "ask.ron"].map(|file| open(file).policy);
    assert_eq!(policies, [Policy::Random, Policy::OldestFirst, Policy::Ask]);
    let net = open("by-hand.ron");
    let outer = &net.modules.values().next().unwrap().page;
    assert_eq!(outer.notes.values().next().unwrap().text, "Holds the other.");
    assert_eq!(outer.frames.values().next().unwrap().size, Point::new(30.0, 40.0));
    assert!(crate::lesson::check(&net).is_empty());
    let run = start(&net);
    assert_eq!(run.tokens(run.model().place_named("outer.inner.Wärme").unwrap()), 2);
}

#[test]
fn our_pnml_holds_the_whole_net() {
    assert_eq!(renumbered(&open("workshop.pnml")), renumbered(&open("workshop.ron")));
}

/// A replay fails unless every branch ends at its recorded step and time, to the bit.
#[test]
fn saved_runs_replay_to_their_ends() {
    for (file, ignore_time, end) in [
        ("workshop-run.ron", false, (1000, 396.828_107_293_535_5)),
        ("timeless-run.ron", true, (40, 0.0)),
    ] {
        let (net, saved) = run::open(&path(file)).unwrap().unwrap();
        assert_eq!(renumbered(&net), renumbered(&open("workshop.ron")));
        assert_eq!(saved.ignore_time, ignore_time);
        assert!(matches!(saved.branches[0].picks[0], SavedPick::Together { after: 0, .. }));
        let model = compile(&net, &Options { ignore_time, ..Options::default() }).model.unwrap();
        let outline = Run::new(model, saved.seed).unwrap().replay(saved).unwrap();
        assert_eq!((outline.end.steps, outline.end.time), end);
    }
}

#[test]
fn a_part_holds_what_its_replications_give_today() {
    let mut part = part::open(&path("workshop.part")).unwrap();
    assert_eq!(part.overrides, [("load".into(), "0.6".into())]);
    let mut plan = part.study.plan();
    assert_eq!((plan.seed, plan.replications.clone(), plan.sample), (5, 1..4, Some(20.0)));
    part.net.declarations = part.net.declarations.replace("load = 0.5", "load = 0.6");
    let model = model(&part.net);
    let mut study = |replications| {
        plan.replications = replications;
        experiment::study(&model, &plan, &Progress::default()).unwrap()
    };
    part.study.merge(study(0..1)).unwrap();
    // Format 1 had no mean waits, and one taken from only some replications would mislead.
    let (mut merged, mut fresh) = (part.study.report(), study(0..4).report());
    assert!(merged.notes.remove(0).contains("no mean waits"));
    let places = fresh.rows.iter_mut().filter(|row| row.kind == experiment::Kind::Place);
    places.for_each(|row| _ = row.statistics.as_mut().unwrap().pop());
    assert_eq!(format!("{merged:?}"), format!("{fresh:?}"));
}
