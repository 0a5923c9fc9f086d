use egui::{Event, Key, Modifiers, pos2, vec2};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::CYCLE;
use super::harness::User;
use crate::app::context::initial_marking;

#[test]
fn a_newcomer_draws_a_marked_cycle_without_changing_tool() {
    let mut user = User::with_empty_net();
    user.click_at(pos2(300.0, 200.0));
    user.click("Add a token");
    user.drag(user.rim("Place p1"), pos2(450.0, 200.0));
    user.drag(user.rim("Transition t1"), pos2(600.0, 200.0));
    user.drag(user.rim("Place p2"), pos2(450.0, 350.0));
    user.drag(user.rim("Transition t2"), user.centre("Place p1"));
    for arc in ["p1 to t1", "t1 to p2", "p2 to t2", "t2 to p1"] {
        assert!(user.sees(&format!("Arc from {arc}")), "{arc}");
    }
    assert_eq!((user.net().top.arcs.len(), &*user.place("p1").initial), (4, "1"));

    (0..6).for_each(|_| user.press_with(Modifiers::COMMAND, Key::Z));
    assert_eq!(user.net(), &Default::default());
    user.press_with(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert!(user.sees("Place p1"));
}

#[test]
fn single_keys_choose_tools_and_the_arc_tool_works_by_clicks() {
    let mut user = User::with_empty_net();
    user.click_at(pos2(300.0, 200.0));
    user.press(Key::T);
    user.click_at(pos2(500.0, 200.0));
    user.press(Key::A);
    user.click("Transition t1");
    user.click("Place p1");
    assert!(user.sees("Arc from t1 to p1"));
    user.press(Key::K);
    user.double_click("Place p1");
    assert_eq!(user.place("p1").initial, "2");
}

#[test]
fn escape_puts_back_what_is_being_dragged() {
    let mut user = User::with_net(CYCLE);
    let (before, from) = (user.net().clone(), user.centre("Place Idle"));
    user.drag_and_hold(from, from + vec2(0.0, 120.0));
    assert_ne!(user.net(), &before);
    user.press(Key::Escape);
    user.release(from + vec2(0.0, 120.0));
    assert_eq!(user.net(), &before);
}

#[test]
fn a_node_is_renamed_on_the_canvas_but_not_to_a_taken_name() {
    let mut user = User::with_net(CYCLE);
    user.double_click("Place Idle");
    user.type_text("Busy");
    user.press(Key::Enter);
    assert!(user.sees("already called Busy"));
    user.type_text("At rest");
    user.press(Key::Enter);
    assert_eq!(user.place("At_rest").label, "At rest");

    user.press(Key::Enter);
    user.type_text("oops");
    user.press(Key::Escape);
    assert_eq!(user.place("At_rest").label, "At rest");
    assert_eq!(user.window().workspace.editor.selection().len(), 1);
}

#[test]
fn a_rubber_band_and_delete_remove_nodes_with_their_arcs() {
    let mut user = User::with_net(CYCLE);
    let (from, to) = (user.centre("Transition start"), user.centre("Place Busy"));
    user.drag(from - vec2(60.0, 90.0), to + vec2(60.0, 20.0));
    user.press(Key::Delete);
    let page = &user.net().top;
    assert_eq!((page.places.len(), page.transitions.len(), page.arcs.len()), (1, 1, 1));
}

#[test]
fn zooming_keeps_what_is_under_the_pointer_there() {
    let mut user = User::with_net(CYCLE);
    let before = user.find("Place Busy").rect();
    user.harness.hover_at(before.center());
    user.harness.event(Event::Zoom(2.0));
    user.settle();
    let after = user.find("Place Busy").rect();
    assert!(after.center().distance(before.center()) < 0.5);
    assert!((after.width() - 2.0 * before.width()).abs() < 0.5);
    user.press(Key::F);
    assert!(user.centre("Place Busy").distance(before.center()) < 0.5);
}

#[test]
fn a_net_far_from_the_origin_opens_in_view() {
    let user = User::with_net(
        r#"Net(format: 1, places: [(name: "a", at: (-9000, 5000)), (name: "b", at: (-6000, 7000))])"#,
    );
    let canvas = user.find("Canvas").rect();
    assert!(["Place a", "Place b"].iter().all(|name| canvas.contains_rect(user.find(name).rect())));
}

#[test]
fn an_idle_window_asks_for_no_frames_even_with_a_cursor_in_a_field() {
    let mut user = User::with_net(CYCLE);
    user.click("Title");
    user.harness.remove_cursor();
    user.harness.run_steps(90);
    assert!(!user.harness.ctx.has_requested_repaint(), "{:?}", user.harness.ctx.repaint_causes());
}

#[test]
fn at_double_scale_the_last_entry_of_a_menu_can_be_reached() {
    let mut user = User::with_net(CYCLE);
    user.harness.set_size(vec2(640.0, 360.0));
    user.settle();
    assert!(user.find("Canvas").rect().contains_rect(user.find("Place Busy").rect()));
    user.choose("Menu", "View");
    user.find("Smaller interface").scroll_to_me();
    user.harness.run_steps(20);
    user.click("Smaller interface");
    assert_eq!(user.harness.ctx.zoom_factor(), 0.75);
}

#[test]
fn an_arc_is_inscribed_on_the_canvas() {
    let mut user = User::with_net(CYCLE);
    user.double_click("Arc from start to Busy");
    user.type_text("2");
    user.press(Key::Enter);
    assert!(user.net().top.arcs.values().any(|arc| arc.inscription == "2"));
    assert!(!user.sees("Caption"));
}

#[test]
fn aimless_clicking_and_typing_leaves_a_net_that_saves_and_undoes() {
    use Key::{A, CloseBracket, D, Delete, Enter, Escape, F8, K, P, Plus, R, T, V};
    let keys = [A, CloseBracket, CloseBracket, D, Delete, Enter, Escape, F8, K, P, Plus, R, T, V];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut user = User::with_net(CYCLE);
    let start = user.net().clone();
    for _ in 0..200 {
        // Below the menus, which lead to real folders.
        let mut spot =
            |left| pos2(random.random_range(left..1270.0), random.random_range(50.0..700.0));
        let (from, to, in_panel) = (spot(0.0), spot(0.0), spot(990.0));
        match random.random_range(0..8) {
            0 => user.click_at(from),
            1 | 2 => user.click_at(in_panel),
            3 => user.drag(from, to),
            4 => user.type_text(["é", "(*", "2`", "\"ß"][random.random_range(0..4)]),
            _ => user.press(keys[random.random_range(0..keys.len())]),
        }
    }
    let saved = crate::formats::to_ron(user.net());
    let reopened = crate::formats::read(saved.as_bytes()).unwrap().net;
    assert_eq!(crate::formats::to_ron(&reopened), saved);
    let editor = &mut user.harness.state_mut().workspace.editor;
    editor.cancel_gesture();
    assert_ne!(editor.net(), &start);
    while editor.document().can_undo() {
        editor.undo();
    }
    assert_eq!(editor.net(), &start);
}

#[test]
fn two_nodes_on_one_spot_are_a_warning_until_one_is_moved() {
    let mut user = User::with_net(CYCLE);
    user.press(Key::F8);
    let revision = user.window().workspace.checker.checked().revision;
    user.drag(user.centre("Place Busy"), user.centre("Place Idle"));
    assert!(user.sees("Idle and Busy are on the same spot"));
    user.press(Key::ArrowDown);
    assert!(user.sees("No problems"));
    assert_eq!(user.window().workspace.checker.checked().revision, revision);
}

#[test]
fn an_error_hides_only_the_tokens_that_depend_on_it() {
    let user = User::with_net(
        r#"Net(
            declarations: "val n = 3; val broken = n + true; colset C = with a | b;",
            places: [
                (name: "Counted", initial: "n", at: (100, 100)),
                (name: "Coloured", colour: "C", initial: "C.all()", at: (100, 200)),
                (name: "Faulty", initial: "broken", at: (100, 300)),
            ],
            transitions: [(name: "t", at: (300, 100))],
            arcs: [(from: "Faulty", to: "t", inscription: "1 +")],
        )"#,
    );
    let workspace = &user.window().workspace;
    let shown = initial_marking(&workspace.editor, workspace.checker.checked()).unwrap().tokens;
    let counts: Vec<_> =
        user.net().top.places.keys().map(|id| Some(shown.get(id)?.count)).collect();
    assert_eq!(counts, [Some(3), Some(2), None]);
}

#[test]
fn a_module_that_is_not_used_shows_its_tokens_too() {
    let mut user = User::with_net(
        r#"Net(declarations: "val n = 3;", modules: [(name: "M", places: [(name: "P", initial: "n")])])"#,
    );
    let workspace = &mut user.harness.state_mut().workspace;
    let (module, _) = workspace.editor.net().pages().last().unwrap();
    workspace.editor.open_page(module);
    let shown = initial_marking(&workspace.editor, workspace.checker.checked()).unwrap().tokens;
    assert_eq!(shown.values().map(|tokens| tokens.count).sum::<u64>(), 3);
}
