//! Choosing a conflict policy, and playing under it.

use egui_kittest::kittest::NodeT;

use super::harness::User;
use crate::net::Policy;
use crate::playback::{Goal, Player, Speed};

/// One machine serves each job for 10.
fn shop(policy: &str, jobs: &str) -> String {
    format!(
        r#"Net(
        format: 1,
        declarations: "var j : int;",
        places: [(name: "Jobs", colour: "int", initial: "{jobs}"), (name: "Idle", initial: "1")],
        transitions: [(name: "serve", timing: Hold("10"))],
        arcs: [
            (from: "Jobs", to: "serve", inscription: "j"),
            (from: "Idle", to: "serve"), (from: "serve", to: "Idle"),
        ],
        policy: {policy},
    )"#
    )
}

const JOBS: &str = "1`1 ++ 1`2 ++ 1`3";
const SUPERVISOR: &str = r#"Supervisor(score: "sum(chosen(serve))", margin: "3")"#;

#[test]
fn the_policy_is_chosen_in_the_inspector_and_problems_leads_to_its_score() {
    let mut user = User::with_net(&shop("Random", JOBS));
    assert!(!user.sees("Who fires"));
    user.click("Conflicts");
    user.choose("Who fires in a conflict", "Supervisor");
    user.fill("Time margin", "2");
    user.fill("Score", "1 + lots");
    user.click("Place Idle");
    user.click("Problems");
    user.click("Go to the supervisor's score");
    user.type_text("2");
    assert_eq!(user.net().policy, Policy::Supervisor { score: "1 + 2".into(), margin: "2".into() });
}

#[test]
fn the_supervisors_sets_are_scored_highlighted_and_overruled() {
    let mut user = User::playing(&shop(SUPERVISOR, "1`1 +++ 1`4 +++ 1`9 @ 2"));
    assert!(user.sees("weighs 3 sets") && user.sees("Score 9, best: serve (j = 9) at 2"));
    assert_eq!(user.find("serve with j = 1").accesskit_node().value(), None, "no chance is shown");
    assert!(user.canvas_overlay().moving_tokens.is_empty());
    user.point_at("Score 4: serve (j = 4)");
    assert!(!user.canvas_overlay().moving_tokens.is_empty());
    user.click_and_watch("Score 4: serve (j = 4)");
    let serving = &user.player().state().unwrap().transitions[0].spans[0];
    assert_eq!((serving.started, &serving.binding[..]), (0.0, &[crate::lang::Value::Int(4)][..]));
}

#[test]
fn too_many_sets_are_reported() {
    let user = User::playing(&shop(SUPERVISOR, "List.tabulate(600, fn i => i)"));
    assert!(user.sees("The supervisor cannot choose") && user.sees("too much to weigh"));
}

#[test]
fn a_step_leaves_the_choice_to_the_user_and_playing_goes_on_after_it() {
    let mut user = User::playing(&shop("Ask", JOBS));
    assert!(user.sees("Which fires? serve (j = 1), serve (j = 2) and serve (j = 3) compete"));
    user.press(egui::Key::S);
    user.watch();
    assert_eq!(user.player().steps(), 0);
    user.press(egui::Key::Space);
    user.watch();
    assert!(user.sees("The run then goes on"));
    user.click_and_watch("serve with j = 2");
    assert!(user.sees("Which fires? serve (j = 1) and serve (j = 3) compete"));
    user.click_and_watch("serve with j = 3");
    assert!(user.sees("dead after 3 steps"));
}

fn asking_player(speed: Speed) -> Player {
    let net = crate::formats::read(shop("Ask", JOBS).as_bytes()).unwrap().net;
    let model = crate::engine::compile(&net, &Default::default()).model.unwrap();
    let mut player = Player::new(model, 1, || {}).unwrap();
    player.set_speed(speed);
    player
}

/// Waits until the run is at rest, and returns its steps and the number of bindings in conflict.
fn rest(player: &mut Player) -> (u64, usize) {
    for frame in 1..60_000 {
        player.update(f64::from(frame));
        if player.is_settled() && !player.is_playing() {
            return (player.steps(), player.conflict().map_or(0, <[_]>::len));
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    panic!("it never came to rest");
}

fn answer(player: &mut Player) {
    let last = player.conflict().unwrap().last().unwrap().clone();
    player.fire(last.transition, Some(last.binding));
}

#[test]
fn at_every_speed_the_run_stops_for_each_conflict_but_not_in_its_past() {
    for speed in [Speed::default(), Speed::at(7), Speed::FLAT_OUT] {
        let mut player = asking_player(speed);
        player.play();
        assert_eq!(rest(&mut player), (0, 3));
        answer(&mut player);
        assert_eq!(rest(&mut player), (1, 2));
        answer(&mut player);
        assert_eq!(rest(&mut player), (3, 0));
        player.seek(crate::playback::Point::Move(0));
        assert_eq!(rest(&mut player), (0, 0));
        player.play();
        assert_eq!(rest(&mut player), (3, 0));
    }
}

#[test]
fn running_until_goes_on_after_an_answer_unless_the_answer_got_there() {
    let serve = crate::engine::TransitionIx::new(0);
    for (goal, end) in [(Goal::Time(15.0), (1, 2)), (Goal::Firing(serve), (1, 0))] {
        let mut player = asking_player(Speed::default());
        player.run_until(goal);
        assert_eq!(rest(&mut player), (0, 3));
        answer(&mut player);
        assert_eq!(rest(&mut player), end);
    }
}
