//! Variables declared by a button, and what their bindings do to rates and servers.

use egui::{Key, Modifiers};

use super::harness::User;
use crate::net::Servers;

fn bank(variables: &str) -> User {
    User::with_net(&format!(
        r#"Net(declarations: "colset KIND = with a | b;\ncolset CUSTOMER = product KIND * real;\n{variables}",
        places: [(name: "Queue", colour: "CUSTOMER", at: (200, 0))],
        transitions: [(name: "arrive", timing: Rate("0.5"), at: (0, 0)), (name: "serve", at: (400, 0))],
        arcs: [(from: "arrive", to: "Queue", inscription: "(k, time())"),
            (from: "Queue", to: "serve", inscription: "(k, t)")], format: 2)"#
    ))
}

fn variables(user: &User) -> &str {
    user.net().declarations.split_once("real;\n").unwrap().1
}

fn is_clean(user: &User) -> bool {
    user.window().workspace.checker.checked().diagnostics.is_empty()
}

#[test]
fn a_button_declares_each_variable_with_the_colour_set_of_its_position() {
    let mut user = bank("");
    user.click("Arc from Queue to serve");
    user.click("Declare k as KIND");
    user.click("Declare t as real");
    assert_eq!(variables(&user), "var k : KIND;\nvar t : real;");
    assert!(is_clean(&user));
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(variables(&user), "var k : KIND;");
}

#[test]
fn a_button_among_the_problems_corrects_a_declaration() {
    for (before, after) in [
        ("var k : KIND; var t : int;", "var k : KIND; var t : real;"),
        ("var k : KIND; var n, t, m : int;", "var k : KIND; var n, m : int;\nvar t : real;"),
        ("var k : KIND; var n, t : int;", "var k : KIND; var n : int;\nvar t : real;"),
    ] {
        let mut user = bank(before);
        user.press(Key::F8);
        assert!(user.sees("can only take those of int"));
        user.click("Declare t as real");
        assert_eq!(variables(&user), after);
        assert!(is_clean(&user));
    }
}

#[test]
fn the_total_rate_shows_until_the_bindings_share_it() {
    let mut user = bank("var k : KIND; var t : real;");
    let label_height = |user: &User| {
        let editor = &user.window().workspace.editor;
        let arrive =
            crate::net::Element::Transition(*editor.page().transitions.keys().next().unwrap());
        editor.geometry().label_rect(arrive).unwrap().size().y
    };
    user.click("Transition arrive");
    assert!(user.sees("Each of its 2 bindings has its own rate, so the total is 1."));
    let with_total = label_height(&user);
    user.fill("Rate", "(");
    assert!(label_height(&user) < with_total, "a net with an error has no total on the canvas");
    user.fill("Rate", "0.5");
    user.click("Shared by all bindings");
    assert!(user.transition("arrive").shared && !user.sees("so the total is"));
}

#[test]
fn servers_and_capacities_take_a_constant() {
    let mut user = bank("var k : KIND; var t : real; val n = 2;");
    user.click("Transition arrive");
    user.fill("servers", "n");
    assert_eq!(user.transition("arrive").servers, Some(Servers::Count("n".into())));
    assert!(user.sees("so the total is 2."));
    user.click("Place Queue");
    user.click("More");
    user.choose("Capacity", "Limited");
    user.fill("capacity", "m");
    assert!(user.sees("m is not declared"));
    user.fill("capacity", "n");
    assert!(is_clean(&user));
}
