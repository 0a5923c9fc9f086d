//! The Trace tab.

use super::CYCLE;
use super::harness::User;

impl User {
    pub(super) fn awaits(&mut self, text: &str) {
        self.wait_until(|user| user.sees(text));
        self.settle();
    }

    /// After two firings.
    pub(super) fn tracing(ron: &str, firings: [&str; 2]) -> Self {
        let mut user = Self::with_net(ron);
        user.click("Play");
        user.watch();
        for name in firings {
            user.click(&format!("Transition {name}"));
            user.watch();
        }
        user.click("Trace");
        user.awaits("Step 2: ");
        user
    }
}

#[test]
fn a_row_leads_to_its_moment_and_a_token_to_its_route() {
    let mut user = User::tracing(CYCLE, ["start", "stop"]);
    user.click("Notation");
    user.awaits("Places: (Idle, Busy)");
    user.click("(1,0)-- start ->(0,1)");
    user.wait_until(|user| user.window().workspace.play.player().unwrap().steps() == 1);
    user.click("Copy trace");
    user.awaits("Copied");
    user.click("Table");
    user.click("Follow Busy of step 1");
    user.awaits("It is still in the net");
    assert!(user.sees("Busy waits") && user.sees("stop fires"));
    user.click("Gantt chart");
    user.awaits("Firings and timers");
}

#[test]
fn the_causal_net_tells_concurrent_firings_from_ordered_ones() {
    let apart = CYCLE.replace(r#""Busy", at"#, r#""Busy", initial: "1", at"#);
    for (ron, verdict) in [(CYCLE, "Causes: 1"), (&apart, "Concurrent: 1")] {
        let mut user = User::tracing(ron, ["start", "stop"]);
        user.click("Causal net");
        user.awaits("The run so far");
        user.click("Step 2: stop");
        user.awaits(verdict);
    }
}

#[test]
fn tiny_delays_late_in_a_run_read_as_distinct_everywhere() {
    // No time here is round, so only the neighbours can ask for more digits.
    let mut user = User::playing(
        r#"Net(
            places: [(name: "P", initial: "1 @ (1000.0 + 1.0 / 3.0)", at: (100, 100))],
            transitions: [(name: "tick", timing: Stamp("0.0001"), at: (300, 100))],
            arcs: [(from: "P", to: "tick"), (from: "tick", to: "P")],
        )"#,
    );
    for _ in 0..3 {
        user.press(egui::Key::S);
        user.watch();
    }
    assert!(user.sees("t = 1000.33353") && user.sees("Advance the clock to 1000.33363"));
    let overlay = user.canvas_overlay();
    let stamp = overlay.tokens.values().next().unwrap().groups[0].ready_at.unwrap();
    assert_eq!(overlay.times.write(stamp), "1000.33363");
    user.click("Trace");
    user.awaits("P @ 1000.33343 of step 1");
    assert!(user.sees("P @ 1000.33353 of step 2"));
    let model = user.player().model().clone();
    let mut run = crate::playback::Run::new(model.clone(), 1).unwrap();
    (0..3).for_each(|_| _ = run.step());
    let (stretch, wording) = (run.trace_window(0..9), crate::engine::Describer::by_name(&model));
    let times = stretch.rows.iter().map(|row| wording.brief_cells(row, &stretch.times)[1].clone());
    assert_eq!(times.collect::<Vec<_>>(), ["1000.33333", "1000.33343", "1000.33353"]);
    user.point_at("Transition tick");
    user.awaits("is ready at t = 1000.33363");
}
