//! Seeing the parts of a net.

use egui::{Key, Modifiers, Shape};

use super::CYCLE;
use super::harness::User;

/// Trains go round two yards, and take at least 3 from one to the other.
const YARDS: &str = r#"Net(
    format: 1,
    places: [(name: "A", initial: "1", at: (0, 0)), (name: "B", at: (400, 200))],
    instances: [
        (name: "east", module: "Yard", sockets: {"In": "A", "Out": "B"}, at: (400, 0)),
        (name: "west", module: "Yard", sockets: {"In": "B", "Out": "A"}, at: (0, 200)),
    ],
    modules: [(
        name: "Yard",
        places: [
            (name: "In", port: In, at: (0, 0)), (name: "Ready", at: (300, 0)),
            (name: "Out", port: Out, at: (600, 0)),
        ],
        transitions: [
            (name: "shunt", timing: Hold("exponential(1.0)"), at: (150, 0)),
            (name: "leave", timing: Hold("uniform(3.0, 4.0)"), at: (450, 0)),
        ],
        arcs: [
            (from: "In", to: "shunt"), (from: "shunt", to: "Ready"),
            (from: "Ready", to: "leave"), (from: "leave", to: "Out"),
        ],
    )],
)"#;

/// The last text painted at a node's left corners.
fn tag(user: &User, name: &str) -> Option<String> {
    let rect = user.find(name).rect();
    let is_near = |text: egui::Rect| {
        [rect.left_top(), rect.left_bottom()].iter().any(|&at| text.distance_to_pos(at) < 12.0)
    };
    user.harness.output().shapes.iter().rev().find_map(|clipped| match &clipped.shape {
        Shape::Text(text)
            if text.pos.x < rect.left() + 8.0
                && is_near(text.visual_bounding_rect())
                && text.galley.text().starts_with(char::is_numeric) =>
        {
            Some(text.galley.text().to_owned())
        }
        _ => None,
    })
}

#[test]
fn instances_and_their_insides_show_their_parts_and_where_tokens_cross() {
    let mut user = User::with_net(YARDS);
    assert_eq!(tag(&user, "Instance east"), None);
    user.choose("View", "Parts for threads");
    assert!(user.sees("2 parts") && user.sees("cross in 2 places") && user.sees("Lookahead 3:"));
    let tags = ["Instance east", "Instance west", "Place A", "Place B"].map(|it| tag(&user, it));
    assert_eq!(tags.map(Option::unwrap), ["1", "2", "2 → 1", "1 → 2"]);

    user.double_click("Instance west");
    let tags =
        ["Place In", "Transition shunt", "Place Ready", "Place Out"].map(|it| tag(&user, it));
    assert_eq!(tags.map(Option::unwrap), ["1 → 2", "2", "2", "2 → 1"]);
    user.click("Hide the parts");
    assert!(!user.sees("2 parts") && tag(&user, "Place Ready").is_none());
}

#[test]
fn an_instance_lists_all_its_parts() {
    let mut user = User::with_net(&YARDS.replace("exponential(1.0)", "0.5"));
    user.choose("View", "Parts for threads");
    assert!(user.sees("4 parts") && user.sees("Lookahead 0.5:"));
    assert_eq!(tag(&user, "Instance west").unwrap(), "3, 4");
}

#[test]
fn a_net_that_cannot_be_split_says_why() {
    let mut user = User::with_net(CYCLE);
    user.press_with(Modifiers::COMMAND, Key::K);
    user.type_text("parts for");
    user.press(Key::Enter);
    assert!(user.sees("cannot be split") && user.sees("no delays"));
    assert_eq!(tag(&user, "Transition start"), None);

    let mut user = User::with_net(&YARDS.replace("3.0, 4.0", "0.0, 4.0"));
    user.choose("View", "Parts for threads");
    assert!(user.sees("cannot be split") && user.sees("tied together"));
}
