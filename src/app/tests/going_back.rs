//! Going back, branching, running to a goal, and saving a run.

use egui::{Key, Modifiers, vec2};

use super::harness::User;

/// Left to itself it fires `a` twenty times.
const FORK: &str = r#"Net(
    format: 1,
    places: [
        (name: "P", initial: "20", at: (100, 150)),
        (name: "A", at: (400, 100)),
        (name: "B", at: (400, 200)),
    ],
    transitions: [(name: "a", weight: "1e12", at: (240, 100)), (name: "b", at: (240, 200))],
    arcs: [(from: "P", to: "a"), (from: "a", to: "A"), (from: "P", to: "b"), (from: "b", to: "B")],
)"#;

impl User {
    pub(super) fn run_until(&mut self, tab: &str, field: &str, text: &str) {
        self.click("Run until…");
        self.click(tab);
        self.fill(field, text);
        self.click("Run to there");
        self.watch();
    }

    fn at_step_ten() -> Self {
        let mut user = Self::playing(FORK);
        user.run_until("A step", "Step to stop at", "10");
        assert_eq!(user.marking(), [10, 10, 0]);
        user
    }

    fn with_two_branches() -> Self {
        let mut user = Self::at_step_ten();
        user.click("Timeline");
        user.watch();
        user.click("Transition b");
        user.watch();
        assert_eq!(user.marking(), [14, 5, 1]);
        user
    }
}

#[test]
fn the_button_the_keys_the_timeline_and_the_plot_go_back() {
    let mut user = User::at_step_ten();
    user.click("Step back");
    user.watch();
    assert!(user.sees("Step 9 of 10") && user.marking() == [11, 9, 0]);
    user.press(Key::Home);
    user.watch();
    assert!(user.sees("Step 0 of 10"));
    let timeline = user.find("Timeline").rect();
    user.drag(timeline.left_center() + vec2(9.0, 0.0), timeline.lerp_inside(vec2(0.7, 0.5)));
    user.watch();
    assert_eq!(user.marking(), [13, 7, 0]);
    user.click("Markings plot");
    user.watch();
    assert_eq!(user.marking(), [15, 5, 0]);
    user.press(Key::End);
    user.watch();
    assert_eq!(user.marking(), [10, 10, 0]);
}

#[test]
fn branches_are_switched_hidden_and_deleted() {
    let mut user = User::with_two_branches();
    user.click("Branches");
    user.click("Plot branch 1");
    user.watch();
    assert!(user.player().snapshot().unwrap().inactive[0].curves.is_empty());
    user.click("Branch 1");
    user.watch();
    assert_eq!(user.marking(), [10, 10, 0]);
    user.click("Delete branch 1");
    user.watch();
    assert!(user.marking() == [14, 5, 1] && !user.sees("Branches"));
}

#[test]
fn a_condition_is_checked_while_it_is_typed_and_a_firing_can_be_waited_for() {
    let mut user = User::playing(FORK);
    user.click("Run until…");
    user.click("A condition");
    user.fill("Condition to stop at", "tokens(Z) > 2");
    assert!(user.sees("Z"));
    user.click("Run to there");
    assert!(user.sees("Step 0") && user.window().workspace.play.has_open_dialog());
    user.fill("Condition to stop at", "tokens(A) > 2");
    user.press(Key::Enter);
    user.watch();
    assert_eq!(user.marking(), [17, 3, 0]);
    user.click("Run until…");
    user.click("A firing");
    user.click("Run to there");
    user.watch();
    assert!(user.marking() == [16, 4, 0] && user.sees("a has fired"));
}

#[test]
fn pausing_gives_up_a_goal() {
    let mut user = User::playing(super::CYCLE);
    user.click("Run until…");
    user.fill("Step to stop at", "1,000,000,000,000");
    user.press(Key::Enter);
    user.wait_until(|user| user.player().steps() > 0);
    assert!(user.player().is_running_task());
    user.press(Key::Space);
    user.watch();
    assert!(!user.sees("Reached") && !user.sees("Space stops"));
}

#[test]
fn the_marking_becomes_the_initial_one_in_one_undo_step() {
    let mut user = User::with_two_branches();
    user.choose("Run", "Make this the initial marking");
    user.wait_until(|user| user.place("P").initial == "14");
    assert_eq!([&user.place("A").initial, &user.place("B").initial], ["5", "1"]);
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!([&user.place("P").initial, &user.place("A").initial], ["20", ""]);
}

#[test]
fn instances_that_differ_cannot_give_an_initial_marking() {
    let mut user = User::playing(
        r#"Net(
        format: 1,
        instances: [(name: "left", module: "M"), (name: "right", module: "M")],
        modules: [(
            name: "M",
            places: [(name: "P", initial: "1")],
            transitions: [(name: "t")],
            arcs: [(from: "P", to: "t")],
        )],
    )"#,
    );
    user.press(Key::S);
    user.watch();
    user.choose("Run", "Make this the initial marking");
    user.wait_until(|user| user.sees("left.P and right.P hold different tokens"));
    assert!(!user.window().workspace.editor.document().is_modified());
}

#[test]
fn a_saved_run_opens_where_it_stood() {
    let mut user = User::with_two_branches();
    user.choose("Run", "Save the run…");
    user.press(Key::Enter);
    let file = user.folder.path().join("net-run.ron");
    assert!(file.exists());
    let mut user = user.restart_on(Some(file));
    user.wait_until(|user| user.sees("has been replayed"));
    assert!(user.marking() == [14, 5, 1] && user.sees("Branches"));
}
