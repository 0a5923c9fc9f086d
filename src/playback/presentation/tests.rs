//! Tests presentations by pressing the clicker.

use super::*;
use crate::playback::State;

fn slideshow(net: &Net, scene: usize) -> Slideshow {
    let opening = StartOptions { scene, inside: String::new(), seed: 1, ignore_time: false };
    let mut slideshow = Slideshow::new(net, opening, None, || {}).unwrap();
    settle(&mut slideshow);
    slideshow
}

fn settle(slideshow: &mut Slideshow) -> (Slide, State) {
    for tick in 0..60_000 {
        slideshow.update(f64::from(tick));
        if slideshow.is_settled() {
            return (slideshow.slide().unwrap().clone(), slideshow.player.state().unwrap().clone());
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    panic!("waited in vain");
}

fn press(slideshow: &mut Slideshow, press: Press) -> (Slide, State) {
    slideshow.press(press);
    settle(slideshow)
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
        let mut slideshow = slideshow(&net, 0);
        let mut seen = vec![settle(&mut slideshow)];
        while seen.len() < 7 && slideshow.player.halt().is_none() {
            let next = press(&mut slideshow, Press::Forwards);
            assert!(next.1.moves > seen[seen.len() - 1].1.moves, "{} is stuck", example.file);
            seen.push(next);
        }
        for earlier in seen.iter().rev().skip(1) {
            assert_eq!(&press(&mut slideshow, Press::Back), earlier, "{}", example.file);
        }
        assert_eq!(press(&mut slideshow, Press::Forwards), seen[1]);
    }
}

#[test]
fn the_scenes_of_the_examples_all_fit() {
    for net in crate::examples::ALL.iter().map(|e| e.net()).filter(|net| !net.scenes.is_empty()) {
        let mut slideshow = slideshow(&net, 0);
        let (mut slide, _) = settle(&mut slideshow);
        while slide.scene + 1 < net.scenes.len() || slide.done < slideshow.resolved.steps {
            slide = press(&mut slideshow, Press::Forwards).0;
            assert_eq!(slide.caption.tone, Tone::Plain, "{:?}", slide.caption);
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
    let mut slideshow = slideshow(&net(OVEN), 0);
    let mut next = || press(&mut slideshow, Press::Forwards).0.caption;
    assert_eq!(next().headline, "bake starts, to end at t = 5");
    assert_eq!(next().headline, "bake ends");
    assert_eq!(next().headline, "eat fires");
}

#[test]
fn going_back_from_a_later_start_reaches_the_end_of_the_scene_before() {
    let mut slideshow = slideshow(&net(OVEN), 2);
    let (slide, state) = press(&mut slideshow, Press::Back);
    assert_eq!((slide.scene, slide.done, state.places[1].count), (1, 1, 1));
    assert_eq!(press(&mut slideshow, Press::Back).1.places[1].count, 2);
}

#[test]
fn a_scene_that_does_not_fit_says_so_and_the_presentation_goes_on() {
    let mut slideshow = slideshow(&net(OVEN), 2);
    let detail = settle(&mut slideshow).0.caption.detail;
    assert!(["Gone", "nowhere", "Crumb"].iter().all(|name| detail.contains(name)), "{detail}");
    let mut next = || press(&mut slideshow, Press::Forwards).0.caption;
    assert_eq!(next().detail, "eat cannot fire: Bread is empty.");
    assert_eq!(next().headline, "bake starts, to end at t = 5");
}

#[test]
fn a_step_waits_past_a_timer_that_need_not_fire() {
    let ron = OVEN
        .replace(r#"(name: "eat")]"#, r#"(name: "eat"), (name: "tick", timing: Rate("100.0"))]"#);
    let mut slideshow = slideshow(&net(&ron), 0);
    let mut next = || press(&mut slideshow, Press::Forwards).0.caption.headline;
    assert_eq!(
        [next(), next(), next()],
        ["bake starts, to end at t = 5", "bake ends", "eat fires"]
    );
}
