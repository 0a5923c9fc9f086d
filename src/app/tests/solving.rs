//! The exact solution, in its view and on the live plots.

use egui::{Key, Modifiers};

use super::harness::User;

/// M/M/1/3 at load 1: four equally likely states.
fn queue(serve: &str) -> User {
    User::with_net(&format!(
        r#"Net(format: 1, places: [(name: "Queue", capacity: 3)],
        transitions: [(name: "arrive", timing: Rate("1.0")), (name: "serve", timing: {serve})],
        arcs: [(from: "arrive", to: "Queue"), (from: "Queue", to: "serve")])"#
    ))
}

#[test]
fn the_view_gives_the_long_run_figures() {
    let mut user = queue(r#"Rate("1.0")"#);

    user.press_with(Modifiers::COMMAND, Key::Num4);
    user.click("Exact solution");
    user.wait_until(|user| user.sees("4 tangible states"));
    assert_eq!(user.export_csv("the exact solution")[2], "serve,0.75");
    user.click("Places");
    assert_eq!(user.export_csv("the exact solution")[1], "Queue,1.5,0.25");
    assert!(user.sees("Place Queue, Mean tokens 1.5, Share of time empty 0.25"));
    user.find("Distribution of tokens");
}

fn exact_on(user: &mut User, tab: &str) {
    user.click(tab);
    user.click("Exact");
}

#[test]
fn the_plots_draw_the_exact_values() {
    let mut user = queue(r#"Rate("1.0")"#);
    user.press_with(Modifiers::COMMAND, Key::Num2);
    exact_on(&mut user, "Markings");
    user.wait_until(|user| user.sees("exact 1.5"));
    assert!(user.export_csv("markings").last().unwrap().starts_with("Queue (exact),"));
    exact_on(&mut user, "Throughput");
    user.wait_until(|user| user.sees("exact 0.75"));
    user.click("Exact");
    assert!(!user.sees("exact 0.75"));
}

#[test]
fn a_plot_says_why_there_is_no_exact_value() {
    let mut user = queue(r#"Hold("2")"#);
    user.press_with(Modifiers::COMMAND, Key::Num2);
    exact_on(&mut user, "Markings");
    user.wait_until(|user| user.sees("serve has a delay that is not exponential"));
}
