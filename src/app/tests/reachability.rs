//! Analyse mode and its reachability graph.

use egui::accesskit::Toggled;
use egui::{Key, Modifiers};
use egui_kittest::kittest::NodeT;

use super::CYCLE;
use super::harness::User;

/// `t` moves the tokens of `A` to `B` one by one.
fn drain(tokens: u32) -> String {
    format!(
        r#"Net(format: 1,
        places: [(name: "A", initial: "{tokens}", at: (0, 0)), (name: "B", at: (200, 0))],
        transitions: [(name: "t", at: (100, 0))],
        arcs: [(from: "A", to: "t"), (from: "t", to: "B")])"#
    )
}

fn at_the_graph(ron: &str) -> User {
    let mut user = User::with_net(ron);
    user.press_with(Modifiers::COMMAND, Key::Num4);
    user
}

#[track_caller]
fn awaits_lit(user: &mut User, state: &str) {
    user.wait_until(|user| {
        user.sees(state) && {
            let node = user.find(state);
            let node = node.accesskit_node();
            node.is_selected() == Some(true) || node.toggled() == Some(Toggled::True)
        }
    });
}

#[test]
fn the_graph_and_the_canvas_follow_each_other() {
    let mut user = at_the_graph(&drain(2));
    awaits_lit(&mut user, "M0: 2·A");
    assert!(user.sees("3 states, 2 edges") && user.sees("1 dead state"));
    user.click("Transition t");
    awaits_lit(&mut user, "M1: A + B");
    user.click("M2 · dead: 2·B");
    awaits_lit(&mut user, "M2 · dead: 2·B");
    user.awaits("Dead: nothing can fire");
    user.click("Take back a firing");
    awaits_lit(&mut user, "M1: A + B");
    user.click("Vectors");
    awaits_lit(&mut user, "M1: (1, 1)");
    user.click("Play the way to one");
    awaits_lit(&mut user, "M2 · dead: (0, 2)");
}

#[test]
fn the_graph_grows_one_state_at_a_time() {
    let mut user = at_the_graph(&drain(2));
    user.click("Step by step");
    user.awaits("1 state, 1 to expand");
    user.click("Expand the next state");
    user.awaits("2 states, 1 to expand");
    user.awaits("M1: A + B");
    user.click("M1: A + B");
    user.awaits("M2: 2·B");
    user.click("Expand the next state");
    user.awaits("Complete, with 3 states");
    awaits_lit(&mut user, "M2 · dead: 2·B");
    user.click("One less");
    user.awaits("3 states, 1 to expand");
}

#[test]
fn a_large_graph_is_summarised_and_a_limit_stops_the_search() {
    let mut user = at_the_graph(&drain(500));
    user.awaits("501 states, 500 edges");
    awaits_lit(&mut user, "now: 500·A");
    user.click("in 2 steps: 498·A + 2·B");
    awaits_lit(&mut user, "now: 498·A + 2·B");
    user.click("before: 499·A + B");
    awaits_lit(&mut user, "now: 499·A + B");

    user.click("Limits");
    user.fill("Most states", "4");
    user.click("Search again");
    user.awaits("At least 4 states");
    awaits_lit(&mut user, "M1: 499·A + B");
    assert!(user.sees("stopped at the state limit") && !user.sees("no dead state"));
}

#[test]
fn an_unbounded_net_says_so() {
    let mut user = at_the_graph(&drain(1).replace(r#"(from: "A", to: "t"), "#, ""));
    user.awaits("each time adding tokens to B");
    user.click("Play the growth");
    awaits_lit(&mut user, "M1 · covers M0: A + B");
}

#[test]
fn an_edit_starts_the_analysis_again() {
    let mut user = at_the_graph(CYCLE);
    user.awaits("2 states, 2 edges");
    user.press_with(Modifiers::COMMAND, Key::Num1);
    user.click("Place Idle");
    user.choose("Edit", crate::app::shell::commands::edit::ADD_TOKEN.label);
    user.click("Analyse");
    user.awaits("3 states, 4 edges");
    awaits_lit(&mut user, "M0: 2·Idle");
}

#[test]
fn the_graph_is_exported() {
    let mut user = at_the_graph(CYCLE);
    user.awaits("M1: Busy");
    for (entry, part) in [("Save as DOT…", "1 -> 0 [label=\"stop\"]"), ("Save as SVG…", ">Busy<")]
    {
        user.choose("Export the diagram", entry);
        user.awaits("File name");
        let name = user.find("File name").value().unwrap();
        user.click("Save");
        assert!(std::fs::read_to_string(user.folder.path().join(name)).unwrap().contains(part));
    }
}
