use super::*;
use crate::playback::State;

fn talk(net: &Net, scene: usize) -> Talk {
    let opening = Opening { scene, inside: String::new(), seed: 1, ignore_time: false };
    let mut talk = Talk::new(net, opening, None, || {}).unwrap();
    settle(&mut talk);
    talk
}

fn settle(talk: &mut Talk) -> (Slide, State) {
    for tick in 0..60_000 {
        talk.update(f64::from(tick));
        if talk.is_settled() {
            return (talk.slide().unwrap().clone(), talk.player.state().unwrap().clone());
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    panic!("waited in vain");
}

fn press(talk: &mut Talk, press: Press) -> (Slide, State) {
    talk.press(press);
    settle(talk)
}

fn net(ron: &str) -> Net {
    crate::formats::read(ron.as_bytes()).unwrap().net
}

#[test]
fn every_example_goes_forwards_under_every_policy_and_comes_back_exactly() {
    use crate::net::Policy;
    for (example, policy) in crate::examples::ALL.iter().flat_map(|example| {
        [None, Some(Policy::Ask), Some(Policy::OldestFirst)].map(|policy| (example, policy))
    }) {
        let mut net = example.net();
        net.scenes.clear();
        net.policy = policy.unwrap_or(net.policy);
        let mut talk = talk(&net, 0);
        let mut seen = vec![settle(&mut talk)];
        while seen.len() < 7 && talk.player.halt().is_none() {
            let next = press(&mut talk, Press::Forwards);
            assert!(next.1.moves > seen[seen.len() - 1].1.moves, "{} is stuck", example.file);
            seen.push(next);
        }
        for earlier in seen.iter().rev().skip(1) {
            assert_eq!(&press(&mut talk, Press::Back), earlier, "{}", example.file);
        }
        assert_eq!(press(&mut talk, Press::Forwards), seen[1]);
    }
}

#[test]
fn the_scenes_of_the_examples_all_fit() {
    for net in crate::examples::ALL.iter().map(|e| e.net()).filter(|net| !net.scenes.is_empty()) {
        let mut talk = talk(&net, 0);
        let (mut slide, _) = settle(&mut talk);
        while slide.scene + 1 < net.scenes.len() || slide.done < talk.setting.steps {
            slide = press(&mut talk, Press::Forwards).0;
            assert_eq!(slide.account.tone, Tone::Plain, "{:?}", slide.account);
        }
    }
}

const OVEN: &str = r#"Net(format: 1,
    places: [(name: "Dough", initial: "1"), (name: "Bread")],
    transitions: [(name: "bake", timing: Hold("5")), (name: "eat")],
    arcs: [(from: "Dough", to: "bake"), (from: "bake", to: "Bread"), (from: "Bread", to: "eat")],
    scenes: [
        (steps: ["bake", "eat"]),
        (marking: {"Bread": "2"}, steps: ["eat"]),
        (marking: {"Gone": "1"}, inside: "nowhere", highlight: ["Crumb"], steps: ["eat", "bake"]),
    ])"#;

#[test]
fn a_step_that_must_wait_for_a_firing_shows_its_end_first() {
    let mut talk = talk(&net(OVEN), 0);
    let mut next = || press(&mut talk, Press::Forwards).0.account;
    assert_eq!(next().headline, "bake starts, to end at t = 5");
    assert_eq!(next().headline, "bake ends");
    assert_eq!(next().headline, "eat fires");
}

#[test]
fn going_back_from_a_later_start_reaches_the_end_of_the_scene_before() {
    let mut talk = talk(&net(OVEN), 2);
    let (slide, state) = press(&mut talk, Press::Back);
    assert_eq!((slide.scene, slide.done, state.places[1].count), (1, 1, 1));
    assert_eq!(press(&mut talk, Press::Back).1.places[1].count, 2);
}

#[test]
fn a_scene_that_does_not_fit_says_so_and_the_talk_goes_on() {
    let mut talk = talk(&net(OVEN), 2);
    let detail = settle(&mut talk).0.account.detail;
    assert!(["Gone", "nowhere", "Crumb"].iter().all(|name| detail.contains(name)), "{detail}");
    let mut next = || press(&mut talk, Press::Forwards).0.account;
    assert_eq!(next().detail, "eat cannot fire: Bread is empty.");
    assert_eq!(next().headline, "bake starts, to end at t = 5");
}
