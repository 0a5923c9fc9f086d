//! The Properties and Coverability views.

use egui_kittest::kittest::Queryable;

use super::harness::User;

const PRODUCER: &str = r#"Net(
    format: 1,
    places: [(name: "On", initial: "1", at: (100, 100)), (name: "Stock", at: (400, 100))],
    transitions: [(name: "make", at: (240, 100)), (name: "stop", at: (100, 240))],
    arcs: [
        (from: "On", to: "make"), (from: "make", to: "On"),
        (from: "make", to: "Stock"), (from: "On", to: "stop"),
    ],
)"#;

fn viewing(net: &str, view: &str, awaited: &str) -> User {
    let mut user = User::with_net(net);
    user.click_at(
        user.harness
            .query_all_by_label("Analyse")
            .map(|node| node.rect())
            .min_by(|a, b| a.left().total_cmp(&b.left()))
            .unwrap()
            .center(),
    );
    user.click(view);
    user.wait_until(|user| user.sees(awaited));
    user.settle();
    user
}

#[test]
fn the_deadlock_of_the_hasty_philosophers_is_found_and_played() {
    let net = include_str!("../../../nets/hasty-philosophers.ron");
    let mut user = viewing(net, "Properties", "Free of deadlock: no");
    assert!(user.sees("stuck after 5 firings") && !user.sees("Dead: nothing can fire"));
    user.click("Play witness: Free of deadlock");
    user.wait_until(|user| user.sees("Dead: nothing can fire"));
}

#[test]
fn a_typed_condition_is_answered_or_its_mistake_is_shown() {
    let mut user = viewing(PRODUCER, "Properties", "Bounded: no");
    user.fill("Condition", "tokens(Stok) = 3");
    user.click("Can it ever hold?");
    user.wait_until(|user| user.sees("Stok"));
    assert!(!user.sees("Can hold:"));
    user.fill("Condition", "tokens(Stock) = 3");
    user.click("Can it ever hold?");
    user.wait_until(|user| user.sees("tokens(Stock) = 3 holds after 3 firings."));
    user.click("Does it always hold?");
    user.wait_until(|user| user.sees("is false in the initial marking"));
}

#[test]
fn the_coverability_tree_is_built_a_node_at_a_time() {
    let mut user = viewing(PRODUCER, "Coverability", "The tree is complete, with 5 nodes.");
    user.click("Build step by step");
    user.wait_until(|user| user.sees("M0: On: 1") && !user.sees("Stock: ω"));
    assert!(user.sees("The root is the initial marking"));
    user.click("Next node");
    user.wait_until(|user| user.sees("Stock: ω"));
    assert!(user.sees("all the tokens of M0 and more in Stock") && !user.sees("M2"));
    user.click("Whole tree");
    user.wait_until(|user| user.sees("M3 · dead"));
}

#[test]
fn an_answer_that_ignores_time_says_so() {
    let timed = super::CYCLE.replace(r#"(name: "stop","#, r#"(name: "stop", timing: Race("2"),"#);
    let mut user = viewing(&timed, "Properties", "Live: yes, if time is ignored");
    for view in ["Reachability", "Properties", "Coverability", "Structure"] {
        user.click(view);
        assert!(user.sees("Time is ignored. With time") && user.sees("Time ignored"), "{view}");
    }
    let untimed = viewing(super::CYCLE, "Properties", "Live: yes");
    assert!(!untimed.sees("is ignored") && !untimed.sees("Time ignored"));
}
