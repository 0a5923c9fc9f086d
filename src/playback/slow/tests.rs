//! Tests the phases and their markings against the firing rule.

use super::*;
use crate::engine::InstanceIx;
use crate::engine::tests::{model, net, random_net};
use crate::net::Net;
use crate::playback::Run;

fn recording_run(net: &Net) -> Run {
    let mut run = Run::new(model(net), 1).unwrap();
    run.record_phases(true);
    run
}

fn step(run: &mut Run) -> PhaseCursor {
    run.step();
    PhaseCursor::new(&run.take_records()).unwrap()
}

fn names(phase_cursor: &PhaseCursor) -> Vec<&str> {
    phase_cursor.kinds().map(PhaseKind::name).collect()
}

fn marking(state: &State) -> Vec<u64> {
    state.places.iter().map(|place| place.count).collect()
}

#[test]
fn the_intermediate_marking_cancels_a_timer() {
    let net = net(
        r#"places: [(name: "P", initial: "1")],
        transitions: [(name: "tick", timing: Race("1")), (name: "slow", timing: Race("2.5"))]"#,
        "P>tick | tick>P | P>slow",
    );
    let mut phase_cursor = step(&mut recording_run(&net));
    assert_eq!(names(&phase_cursor), ["Wait", "Enabled", "Take", "In between", "Put", "Timers"]);
    let counts: Vec<_> =
        phase_cursor.phases.iter().map(|phase| phase.after.places[0].count).collect();
    assert_eq!(counts, [1, 1, 0, 0, 1, 1]);
    phase_cursor.go_to(3);
    assert_eq!(phase_cursor.caption(&model(&net), &net).0, "slow loses its timer after 1");
    assert!(phase_cursor.pose().state.upcoming.is_empty());
}

#[test]
fn values_are_written_into_inscriptions_and_the_guard() {
    let net = net(
        r#"declarations: "var n : int; fun pair(i) = 1`i ++ 1`(i + 1);",
        places: [(name: "A", colour: "int", initial: "1`3"), (name: "B", colour: "int")],
        transitions: [(name: "t", guard: "n > (let val n = 1 in n end)")]"#,
        "A>t:n | t>B:pair(n)",
    );
    let mut phase_cursor = step(&mut recording_run(&net));
    assert_eq!(names(&phase_cursor), ["Bind", "Guard", "Take", "Put"]);
    let mut written = |phase| {
        phase_cursor.go_to(phase);
        let callouts = phase_cursor.callouts(&model(&net), &net, InstanceIx::TOP).into_iter();
        callouts.map(|callout| callout.text).filter(|text| !text.is_empty()).collect::<Vec<_>>()
    };
    assert_eq!(written(0), ["n = 3"]);
    assert_eq!(written(1), ["3 > (let val n = 1 in n end) is true"]);
    assert_eq!(written(3), ["pair(3) = 3 ++ 4"]);
}

#[test]
fn an_interrupt_gives_tokens_back_after_the_token_that_causes_it_arrives() {
    let net = net(
        r#"places: [(name: "A", initial: "1"), (name: "B", initial: "1"), (name: "Stop")],
        transitions: [(name: "long", timing: Hold("9")), (name: "short", timing: Hold("2"))]"#,
        "A>long | B>short | short>Stop | Stop>long Interrupt",
    );
    let mut run = recording_run(&net);
    assert_eq!(names(&step(&mut run)), ["Enabled", "Take", "Hold"]);
    step(&mut run);
    let phase_cursor = step(&mut run);
    assert_eq!(names(&phase_cursor), ["Wait", "Put", "Interrupt"]);
    assert_eq!(marking(&phase_cursor.phases[1].after), [0, 0, 1]);
    assert_eq!(marking(&phase_cursor.phases[2].after), [1, 0, 1]);
}

#[test]
fn stamped_tokens_become_ready() {
    let net = net(
        r#"places: [(name: "A", initial: "1"), (name: "B")],
        transitions: [(name: "t", timing: Stamp("4")), (name: "u")]"#,
        "A>t | t>B | B>u",
    );
    let mut run = recording_run(&net);
    assert_eq!(names(&step(&mut run)), ["Enabled", "Take", "Put"]);
    assert_eq!(names(&step(&mut run)), ["Wait", "Ready", "Enabled", "Take"]);
}

#[test]
fn the_phases_add_up_to_the_step_and_leave_the_run_alone() {
    for seed in 0..40 {
        let net = random_net(seed);
        let Some(model) = crate::engine::compile(&net, &Default::default()).model else { continue };
        let Ok(mut plain) = Run::new(model.clone(), 1) else { continue };
        let mut run = recording_run(&net);
        for _ in 0..15 {
            assert_eq!(run.step(), plain.step());
            let records = run.take_records();
            for record in &records {
                // The last phase is given the engine's marking, so look at how it was reached.
                let Some(last) = phases::split(record).pop() else { continue };
                let mut reached = marking(&last.during);
                if matches!(last.kind.motion(), Phase::Put | Phase::Return) {
                    let put = last.events.iter().flat_map(|event| &event.put);
                    put.for_each(|transfer| reached[transfer.place] += transfer.count);
                }
                assert_eq!(reached, marking(&record.after), "net {seed}");
            }
            let Some(mut phase_cursor) = PhaseCursor::new(&records) else { continue };
            while !phase_cursor.caption(&model, &net).0.is_empty() && phase_cursor.forwards() {}
            assert!(phase_cursor.is_at_end(), "net {seed} has a phase without a caption");
        }
    }
}
