//! Experiments against queueing theory, the papers and arithmetic.

mod waits;

use super::*;
use crate::engine::tests::{model, net};
use crate::engine::{Limits, Options, compile};
use crate::net::{Measure, Net, Policy, Site};
use crate::task::Progress;

fn example(text: &str) -> Net {
    crate::formats::read(text.as_bytes()).unwrap().net
}

fn queue() -> Net {
    example(include_str!("../../nets/queue.ron"))
}

fn philosophers() -> Net {
    example(include_str!("../../nets/philosophers.ron"))
}

fn plan(until: f64, replications: u64) -> Plan {
    let limits = Limits { until: Some(until), steps: None };
    Plan { limits, replications: 0..replications, jobs: 1, ..Plan::default() }
}

fn report(net: &Net, plan: &Plan) -> Report {
    run(&model(net), plan, &Progress::default()).unwrap()
}

fn find(report: &Report, name: &str) -> Result<Option<Estimate>, String> {
    report.statistics().into_iter().find(|(key, _)| key.to_string() == name).expect(name).1
}

fn mean(report: &Report, name: &str) -> f64 {
    find(report, name).unwrap().unwrap().mean
}

/// The measures are named m0, m1 and so on.
fn measuring(mut net: Net, formulas: &[&str]) -> Net {
    let measure =
        |(i, value): (usize, &&str)| Measure { name: format!("m{i}"), value: value.to_string() };
    net.measures = formulas.iter().enumerate().map(measure).collect();
    net
}

/// Jobs 1, 2 and 3 start at times 0, 1 and 3, and the net dies at 6.
fn workshop() -> Net {
    let fields = r#"declarations: "var j, k : int; val two = 2;",
        places: [(name: "Jobs", colour: "int", queue: Fifo, initial: "1`1 ++ 1`2 ++ 1`3"),
            (name: "Tool", colour: "int", initial: "1`7"), (name: "Done")],
        transitions: [(name: "work", timing: Hold("j"))],
        monitors: [(name: "start", on: ["work"], value: "time()")]"#;
    net(fields, "Jobs>work:j | Tool>work:k | work>Tool:k | work>Done")
}

#[test]
fn measures_read_every_sort_of_figure() {
    let cases = [
        ("waiting_time(Jobs) / time()", 0.4),
        ("max(Jobs) + max(two, 1) + min(m0, 1)", 5.4),
        ("firings(work) * count(start) + final(Done)", 12.0),
        ("max(start) - min(start) + mean(start)", 3.0 + 4.0 / 3.0),
        ("sd(start) * sd(start)", 7.0 / 3.0),
        ("waiting_time(Jobs, two + 1) + arrivals(Jobs, 9) + max(Jobs, 1)", 4.0),
        ("busy_time(work, {k = 7, j = 2})", 2.0),
        ("mean(start, {j = 3, k = 7})", 3.0),
        ("foldl (fn (c, sum) => sum + mean(Jobs, c)) 0.0 [1, 2, 3]", 0.4),
    ];
    let report = report(&measuring(workshop(), &cases.map(|(formula, _)| formula)), &plan(10.0, 1));
    for (i, (formula, expected)) in cases.iter().enumerate() {
        assert!((mean(&report, &format!("m{i}")) - expected).abs() < 1e-12, "{formula}");
    }
}

#[test]
fn a_faulty_measure_leaves_the_others() {
    let formulas =
        ["1 / final(Jobs)", "1 + mean(Jbos)", "m0 + 1", "m4", "firings(work)", "firings(Jobs)"];
    let net = measuring(workshop(), &formulas);
    let warnings = compile(&net, &Options::default()).diagnostics;
    let warning = warnings.iter().find(|warning| warning.site == Site::Measure(1)).unwrap();
    assert_eq!(
        (warning.span.clone(), warning.help.as_deref()),
        (Some(9..13), Some("did you mean `Jobs`?"))
    );
    let report = report(&net, &plan(10.0, 2));
    let faults = [
        ("m0", "zero"),
        ("m1", "no place or monitor"),
        ("m2", "`m0` has no value"),
        ("m3", "not known yet"),
        ("m5", "is a place"),
    ];
    for (name, words) in faults {
        assert!(find(&report, name).unwrap_err().contains(words), "{name}");
    }
    assert_eq!(mean(&report, "m4"), 3.0);
}

#[test]
fn warm_up_and_samples_cut_the_run_where_they_say() {
    let plan = Plan { warm_up: 2.0, sample: Some(2.0), breakdown: true, ..plan(10.0, 1) };
    let report = report(&workshop(), &plan);
    assert_eq!((report.time, report.span, report.stops.dead), (6.0, 8.0, 1));
    let names = [
        "firings(work)",
        "busy_time(work)",
        "busy_time(work, j = 2, k = 7)",
        "waiting_time(Jobs, 3)",
    ];
    assert_eq!(names.map(|name| mean(&report, name)), [1.0, 4.0, 1.0, 1.0]);
    let done: Vec<_> = report.samples.unwrap().places[2].samples.iter().map(|s| s.mean).collect();
    assert_eq!(done, [0.0, 1.0, 2.0, 3.0, 3.0, 3.0]);
    let tenths = Plan { sample: Some(0.1), ..self::plan(0.3, 1) };
    assert_eq!(tenths.sample_times(), [0.0, 0.1, 0.2, 0.3]);
    assert!(Plan { sample: Some(1e-9), ..plan }.check().is_err());
}

#[test]
fn sampling_does_not_change_the_run() {
    let plain = plan(100.0, 2);
    let sampled = Plan { sample: Some(0.7), ..plain.clone() };
    assert_eq!(report(&queue(), &plain).rows, report(&queue(), &sampled).rows);
}

#[test]
fn a_queue_follows_load_over_one_minus_load() {
    let net = measuring(queue(), &["mean(Waiting) + mean(Busy)"]);
    let (plan, progress) = (Plan { warm_up: 100.0, ..plan(3000.0, 8) }, Progress::default());
    let loads = steps_between(0.2, 0.6, 0.2).unwrap();
    assert_eq!(loads, [0.2, 0.4, 0.6]);
    for (load, report) in sweep(&net, &Options::default(), "load", &loads, &plan, &progress) {
        let (Estimate { mean, ci95 }, exact) =
            (find(&report.unwrap(), "m0").unwrap().unwrap(), load / (1.0 - load));
        assert!(
            (mean - exact).abs() < 2.0 * ci95.unwrap() && ci95.unwrap() < 0.15 * exact,
            "{load}: {mean}"
        );
    }
    assert_eq!(progress.fraction_done(), 1.0);
}

#[test]
fn a_sweep_gives_each_point_what_it_gives_alone_on_any_number_of_threads() {
    // A margin below 0 cannot be compiled, and one below 1 fails in some replications only.
    let net = net(
        r#"declarations: "val margin = 1.0;", places: [(name: "P", initial: "1")],
        transitions: [(name: "t", timing: Hold("margin - uniform(0.0, 1.0)"), weight: "margin")]"#,
        "P>t | t>P",
    );
    let margins = [2.0, -1.0, 0.95, 1.5];
    for replications in [0..1, 3..104] {
        let plan = Plan { replications, ..plan(2.0, 0) };
        let alone = |margin: f64| {
            let overrides = vec![("margin".into(), margin.to_string())];
            let model = compile(&net, &Options { overrides, ..Options::default() }).model;
            model.map(|model| run(&model, &plan, &Progress::default()))
        };
        let expected = margins.map(alone);
        assert!(plan.count() == 1 || matches!(expected[2], Some(Err(Failure::Run { .. }))));
        for jobs in [1, 2, 5] {
            let (plan, progress) = (Plan { jobs, ..plan.clone() }, Progress::default());
            let points = sweep(&net, &Options::default(), "margin", &margins, &plan, &progress);
            for ((_, outcome), expected) in points.iter().zip(&expected) {
                match expected {
                    Some(expected) => assert_eq!(outcome, expected),
                    None => assert!(matches!(outcome, Err(Failure::Refused(_)))),
                }
            }
        }
    }
}

#[test]
fn a_poisson_count_has_its_spread_and_interval() {
    let source =
        net(r#"places: [(name: "P")], transitions: [(name: "t", timing: Rate("4"))]"#, "t>P");
    let report = report(&source, &Plan { sample: Some(1.0), ..plan(1.0, 2500) });
    let Estimate { mean, ci95 } = find(&report, "firings(t)").unwrap().unwrap();
    assert!((mean - 4.0).abs() < 0.15 && (ci95.unwrap() / (1.96 * 2.0 / 50.0) - 1.0).abs() < 0.06);
    assert!((report.samples.unwrap().places[0].samples[1].sd.unwrap() - 2.0).abs() < 0.12);
}

#[test]
fn neither_threads_nor_parts_change_a_bit() {
    let (model, plan) =
        (model(&philosophers()), Plan { sample: Some(2.0), breakdown: true, ..plan(6.0, 23) });
    let part = |replications, jobs| {
        study(&model, &Plan { replications, jobs, ..plan.clone() }, &Progress::default()).unwrap()
    };
    let whole = part(0..23, 1).report();
    assert_eq!(part(0..23, 3).report(), whole);
    let mut merged = part(14..23, 2);
    merged.merge(part(0..5, 1)).unwrap();
    assert!(merged.merge(part(4..14, 1)).unwrap_err().to_string().contains("replication 4"));
    merged.merge(part(5..14, 3)).unwrap();
    assert_eq!(merged.report(), whole);
    // A philosopher who never ate in a replication counts as 0 there.
    let meals: f64 = (1..=5).map(|i| mean(&whole, &format!("firings(eat, p = ph({i}))"))).sum();
    assert!((meals - mean(&whole, "firings(eat)")).abs() < 1e-9);
}

#[test]
fn colours_beyond_the_limit_are_lumped() {
    let fields =
        r#"places: [(name: "P", colour: "real")], transitions: [(name: "t", timing: Race("1"))]"#;
    let report = report(&net(fields, "t>P:time()"), &Plan { breakdown: true, ..plan(250.0, 1) });
    assert_eq!(mean(&report, "arrivals(P, all others)"), 50.0);
    assert!(report.notes[0].contains("more than 200 colours"));
}

#[test]
fn a_failure_names_a_seed_that_repeats_it() {
    let model =
        model(&net(r#"transitions: [(name: "t", timing: Race("1 div discrete(0, 1) + 1"))]"#, ""));
    let fail = |plan: &Plan| run(&model, plan, &Progress::default()).unwrap_err();
    let plan = Plan { replications: 3..40, ..plan(3.0, 1) };
    let Failure::Run { error, seed, .. } = fail(&plan) else { panic!() };
    assert_eq!(fail(&Plan { jobs: 3, ..plan.clone() }), fail(&plan));
    assert_eq!(
        fail(&Plan { seed, replications: 0..1, ..plan }),
        Failure::Run { error, replication: 0, seed }
    );
}

#[test]
fn cancelling_and_asking_end_an_experiment() {
    let progress = Progress::default();
    progress.cancel();
    assert_eq!(run(&model(&queue()), &plan(1e12, u64::MAX), &progress), Err(Failure::Cancelled));
    let mut asking = queue();
    asking.policy = Policy::Ask;
    let refusal = run(&model(&asking), &plan(1.0, 2), &Progress::default()).unwrap_err();
    assert!(refusal.to_string().contains("choose the policy"));
}

#[test]
fn the_philosophers_wait_as_their_markov_chain_says() {
    let report = report(&philosophers(), &plan(10_000.0, 4));
    let wait = mean(&report, "average_wait");
    assert!((wait - 1.14).abs() < 0.06, "{wait}");
    // Of a round of thinking, waiting and eating, a philosopher holds two forks for 2.
    assert!((mean(&report, "fork_utilisation") - 2.0 * 2.0 / (5.0 + 1.14 + 2.0)).abs() < 0.01);
}

#[test]
fn the_alternating_bit_protocol_keeps_its_bounds() {
    let report =
        report(&example(include_str!("../../nets/alternating-bit.ron")), &plan(40_000.0, 1));
    let bounds = ["max(send_to_loss)", "min(loss_to_resend)", "max(loss_to_resend)"];
    assert_eq!(bounds.map(|name| mean(&report, name)), [4.0, 1.0, 6.0]);
}

#[test]
fn tokens_that_pile_up_are_reported_while_the_run_goes_on() {
    let fields = r#"places: [(name: "Queue")], transitions: [(name: "arrive", timing: Race("1"))]"#;
    let model = model(&net(fields, "arrive>Queue: @+ 1e12"));
    let warning = |until| {
        let progress = Progress::default();
        study(&model, &plan(until, 1), &progress).unwrap();
        progress.warning().map(str::to_owned)
    };
    assert_eq!(warning(1000.0), None);
    assert!(warning(201_000.0).unwrap().starts_with("Queue holds over 200000 separate tokens"));
}

#[test]
fn a_sweep_of_a_constant_that_the_net_ignores_is_pointed_out() {
    let mut net = queue();
    net.declarations += " val spare = 1;";
    let warning = |name| {
        let (plan, progress) = (plan(50.0, 2), Progress::default());
        let points = sweep(&net, &Options::default(), name, &[0.25, 0.5], &plan, &progress);
        no_effect(name, points.iter().map(|(_, report)| report.as_ref().unwrap()))
    };
    assert!(warning("spare").unwrap().starts_with("`spare` made no difference"));
    assert_eq!(warning("load"), None);
}
