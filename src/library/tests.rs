//! The interface as a program sees it: nothing here uses another layer.

use std::ops::ControlFlow;

use super::*;

/// Applies `expression` to each token `x` of `In`, and puts the results in `Out`.
fn mapping_net(declarations: &str, from: &str, initial: &str, to: &str, expression: &str) -> Net {
    let places = [
        Place::new("In").colour(from).initial(initial).fifo(),
        Place::new("Out").colour(to).fifo(),
    ];
    let arcs = [Arc::new("In", "t").inscription("x"), Arc::new("t", "Out").inscription(expression)];
    let net = Net::from_lists(places, [Transition::new("t")], arcs).unwrap();
    net.with_declarations(format!("{declarations} var x : {from};"))
}

fn run_to_end(setup: &Setup, net: &Net) -> Result<Run, Error> {
    let mut run = setup.compile(net)?.start(1)?;
    run.run(Limit::Time(99.0))?;
    Ok(run)
}

fn output(setup: &Setup, net: &Net) -> Vec<Value> {
    let marking = run_to_end(setup, net).unwrap().marking("Out").unwrap();
    marking.into_iter().flat_map(|tokens| vec![tokens.value; tokens.count as usize]).collect()
}

#[track_caller]
fn assert_err<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, expected: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(expected), "{error:?}");
}

/// One machine serves each job `j` for 10.
fn shop(jobs: &str) -> Net {
    let places = [
        Place::new("Jobs").colour("int").initial(jobs),
        Place::new("Idle").initial("1"),
        Place::new("Out").colour("int").fifo(),
    ];
    let arcs = [
        Arc::new("Jobs", "serve").inscription("j"),
        Arc::new("Idle", "serve"),
        Arc::new("serve", "Idle"),
        Arc::new("serve", "Out").inscription("j"),
    ];
    let net = Net::from_lists(places, [Transition::new("serve").hold("span")], arcs).unwrap();
    net.with_declarations("val span = 10; var j : int;")
}

#[test]
fn lists_give_the_net_that_a_file_gives_and_it_survives_saving() {
    let built = Net::from_lists(
        [Place::new("P")
            .colour("int")
            .initial("1")
            .capacity(2)
            .lifo()
            .fusion("F")
            .label("p")
            .at(1.0, 2.0)],
        [
            Transition::new("a")
                .race("1")
                .guard("true")
                .action("x = 1")
                .priority(2)
                .weight("3")
                .servers(4)
                .age_memory(),
            Transition::new("b").interval("1", "2").infinite_servers().label("B").at(3.0, 4.0),
            Transition::new("c").stamp("1"),
            Transition::new("d").mass_action("1"),
        ],
        [
            Arc::read("P", "a").inscription("1"),
            Arc::inhibitor("P", "b"),
            Arc::reset("P", "c"),
            Arc::interrupt("P", "d"),
        ],
    );
    let built = built.unwrap().with_name("N").with_policy(Policy::OldestFirst);
    let written = r#"Net(format: 1, name: "N", policy: OldestFirst,
        places: [(name: "P", colour: "int", initial: "1", capacity: 2, queue: Lifo, fusion: "F", label: "p", at: (1, 2))],
        transitions: [
            (name: "a", timing: Race("1"), guard: "true", action: "x = 1", priority: 2, weight: "3", servers: Count(4), memory: Age),
            (name: "b", timing: Interval("1", "2"), servers: Infinite, label: "B", at: (3, 4)),
            (name: "c", timing: Stamp("1")), (name: "d", timing: MassAction("1"))],
        arcs: [(from: "P", to: "a", kind: Read, inscription: "1"), (from: "P", to: "b", kind: Inhibitor),
            (from: "P", to: "c", kind: Reset), (from: "P", to: "d", kind: Interrupt)])"#;
    assert_eq!(built.to_ron(), Net::parse(written).unwrap().to_ron());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("n.ron");
    assert_err(Net::load(&path), ErrorKind::File, "n.ron");
    built.save(&path).unwrap();
    assert_eq!(Net::load(&path).unwrap().to_ron(), built.to_ron());
}

#[test]
fn mistakes_in_the_lists_and_the_inscriptions_are_named() {
    let build =
        |place, arc| Net::from_lists([Place::new("Ready"), place], [Transition::new("t")], [arc]);
    for (place, arc, expected) in [
        (Place::new("a b"), Arc::new("Ready", "t"), "`a b` is not a name"),
        (Place::new("t"), Arc::new("Ready", "t"), "twice"),
        (Place::new("Q").at(f32::NAN, 0.0), Arc::new("Ready", "t"), "off the page"),
        (Place::new("Q"), Arc::new("Redy", "t"), "did you mean `Ready`?"),
        (Place::new("Q"), Arc::new("Ready", "Q"), "the other a transition"),
        (Place::new("Q"), Arc::reset("t", "Q"), "from a place to a transition"),
    ] {
        assert_err(build(place, arc), ErrorKind::Net, expected);
    }
    assert_err(shop("true").compile(), ErrorKind::Net, "initial marking of place Jobs");
    assert_err(
        shop("1").with_declarations("val a = 1;\nval b = c;").compile(),
        ErrorKind::Net,
        "line 2",
    );
    assert_err(Setup::new().set("spam", 1).compile(&shop("1")), ErrorKind::Net, "`span`");
}

#[test]
fn statistics_count_up_to_the_time_limit_even_if_the_net_dies() {
    let net = shop("[1, 2, 6]").with_monitor("size", ["serve"], "j").with_monitor(
        "bad",
        ["serve"],
        "1 / (j - 2)",
    );
    let mut run = Setup::new().set("span", 5).compile(&net).unwrap().start(1).unwrap();
    assert_eq!(run.run(Limit::Time(30.0)), Ok(Stop::Dead));
    let serve = run.transition("serve").unwrap();
    assert_eq!(
        (run.time(), serve.firings, serve.throughput, serve.busy_time),
        (30.0, 3, Some(0.1), 15.0)
    );
    assert_eq!(run.place("Jobs").unwrap().mean, Some(0.5));
    assert_eq!(run.monitor("size").unwrap().mean, Some(3.0));
    assert_err(run.monitor("bad"), ErrorKind::Figure, "division by zero");
    assert_err(run.place("Job"), ErrorKind::Usage, "did you mean `Jobs`?");
    for time in [29.0, f64::NAN, f64::INFINITY] {
        assert_err(run.run(Limit::Time(time)), ErrorKind::Usage, "30 or later");
    }
    run.restart_figures();
    run.run(Limit::Time(40.0)).unwrap();
    assert_eq!(run.place("Out").unwrap().waiting_time, 30.0);
}

#[test]
fn measures_follow_every_way_of_moving_and_fail_one_by_one() {
    let net = shop("[1, 2, 2, 2]")
        .with_measure("load", "busy_time(serve) / time()")
        .with_measure("twos", "busy_time(serve, 2)")
        .with_measure("lost", "mean(Nowhere)");
    let mut run = net.compile().unwrap().start(1).unwrap();
    run.fire(&run.choices()[0]).unwrap();
    run.wait().unwrap();
    run.step().unwrap();
    run.run(Limit::Time(80.0)).unwrap();
    assert_eq!((run.measure("load"), run.measure("twos")), (Ok(0.5), Ok(30.0)));
    assert_err(run.measure("lost"), ErrorKind::Figure, "Nowhere");
    run.restart_figures();
    assert_eq!(run.measure("twos"), Ok(0.0));
}

#[test]
fn stepping_observing_and_running_give_the_same_run() {
    let start = shop("[1, 2, 3, 4, 5]").compile().unwrap().start(4).unwrap();
    let (mut stepped, mut observed, mut ran) = (start.clone(), start.clone(), start);
    let steps: Vec<_> = (0..9).flat_map(|_| stepped.step().unwrap()).collect();
    let mut seen = Vec::new();
    let stop = observed.observe(Limit::Time(99.0), |event, _| {
        seen.push(event.clone());
        ControlFlow::Continue(())
    });
    assert_eq!((stop, seen.len()), (Ok(Stop::Dead), 10));
    assert_eq!(steps, seen);
    assert_eq!((seen[1].kind, seen[1].time, seen[1].put.len()), (EventKind::Ended, 10.0, 2));
    assert_eq!(ran.observe(Limit::Steps(9), |_, _| ControlFlow::Break(())), Ok(Stop::Observer));
    assert_eq!((ran.run(Limit::Steps(2)), ran.steps()), (Ok(Stop::Limit), 3));
    ran.run(Limit::Time(99.0)).unwrap();
    assert_eq!(ran.marking("Out"), stepped.marking("Out"));
}

#[test]
fn a_program_can_play_the_token_game() {
    let mut run = shop("[1, 2]").compile().unwrap().start(1).unwrap();
    let choices = run.choices();
    let second = choices.iter().find(|c| c.binding.get("j") == Ok(&Value::Int(2))).unwrap();
    assert_eq!(run.fire(second).unwrap()[0].kind, EventKind::Started);
    assert_err(run.fire(second), ErrorKind::Usage, "cannot fire next");
    assert!(run.choices().is_empty());
    assert_eq!(run.wait().unwrap()[0].binding, second.binding);
    assert_eq!((run.time(), run.choices().len()), (10.0, 1));

    let timer = Net::from_lists([], [Transition::new("t").interval("2", "5")], []).unwrap();
    let mut run = timer.compile().unwrap().start(1).unwrap();
    let choice = run.choices().remove(0);
    assert_eq!((choice.earliest, choice.latest), (2.0, 5.0));
    assert_err(run.fire(second), ErrorKind::Usage, "serve");
    assert_err(run.fire_at(&choice, 6.0), ErrorKind::Usage, "at time 6");
    assert_eq!(run.fire_at(&choice, 3.0).unwrap()[0].time, 3.0);
}

#[test]
fn a_function_is_called_like_any_other_and_replaces_a_stand_in() {
    let minus = |a: &[Value]| Ok(a[0].int()? - a[1].int()?);
    let setup = Setup::new().function("less", "int * int -> int", minus).function(
        "curried",
        "int -> int -> int",
        minus,
    );
    for (declarations, expression) in [
        ("", "less(x, 1)"),
        ("", "hd(map less [(x, 1)])"),
        ("", "hd(map (curried x) [1])"),
        ("val one = less(3, 2); fun f y = less(y, one);", "f x"),
        ("fun less(a, b) = 0; fun f y = less(y, 1);", "f x"),
    ] {
        let net = mapping_net(declarations, "int", "7", "int", expression);
        assert_eq!(output(&setup, &net), [Value::Int(6)], "{expression}");
    }
}

#[test]
fn every_sort_of_value_passes_through_a_function() {
    let declarations = "colset E = with red | green; colset I = index ph with 1..3;
        colset U = union none + some : real; colset L = list U; colset P = product E * I * bool * unit;
        colset R = record z : P * a : L * s : string;";
    let token = r#"{z = (green, ph(2), true, ()), a = [none, some(1)], s = "é"}"#;
    let setup = Setup::new().function("same", "R option -> R option", |a| Ok(a[0].clone()));
    let expression =
        "if same(SOME x) = SOME x andalso same NONE = NONE then [valOf(same(SOME x))] else []";
    let values = output(&setup, &mapping_net(declarations, "R", token, "R", expression));
    let built = |name: &str, argument: Option<Value>| {
        Value::Constructor(name.into(), argument.map(Box::new))
    };
    let list = vec![built("none", None), built("some", Some(1.0.into()))];
    assert_eq!(values[0].field("a"), Ok(&list.into()));
    let parts = [built("green", None), built("ph", Some(2.into())), true.into(), ().into()];
    assert_eq!(values[0].field("z").unwrap().items(), Ok(&parts[..]));
    assert_eq!(values[0].field("s").unwrap().string(), Ok("é"));
}

#[test]
fn a_function_that_fails_or_returns_the_wrong_type_is_named_in_the_error() {
    let net = |to| {
        mapping_net("colset E = with red; colset P = product int * int;", "int", "7", to, "f x")
    };
    let failing = Setup::new().function("f", "int -> bool", |a| Ok(a[0].bool()?));
    assert_err(
        run_to_end(&failing, &net("bool")),
        ErrorKind::Run,
        "`f`, given 7, failed: Int(7) is not a bool",
    );
    for (to, result) in [
        ("int", Value::Real(1.5)),
        ("real", Value::Real(f64::NAN)),
        ("bool", "yes".into()),
        ("E", Value::Constructor("blue".into(), None)),
        ("E", Value::Constructor("red".into(), Some(Box::new(1.into())))),
        ("P", Value::Tuple(vec![1.into()])),
        ("P", Value::Tuple(vec![1.into(); 3])),
    ] {
        let setup = Setup::new().function("f", format!("int -> {to}"), move |_| Ok(result.clone()));
        assert_err(run_to_end(&setup, &net(to)), ErrorKind::Run, "`f`, given 7, gave");
    }
}

#[test]
fn a_bad_name_or_type_is_refused_before_the_run() {
    let net = mapping_net("val n = 1;", "int", "7", "int", "f x");
    for (name, signature, expected) in [
        ("f", "int ->", "cannot plug in `f : int ->`"),
        ("f", "JOB -> int", "no colour set named `JOB`"),
        ("f", "int", "not a function's type"),
        ("f", "'a -> int", "could be any type"),
        ("f", "(int -> int) -> int", "cannot take or give a function"),
        ("f", "string -> int", "the arc from t to Out"),
        ("x", "int -> int", "cannot be a function's name"),
        ("n", "int -> int", "cannot be a function's name"),
        ("if", "int -> int", "cannot be a function's name"),
    ] {
        assert_err(
            Setup::new().function(name, signature, |_| Ok(1)).compile(&net),
            ErrorKind::Net,
            expected,
        );
    }
}

fn with_wait(signature: &str) -> Setup {
    Setup::new().distribution("wait", signature, |a, stream| Ok(a[0].real()? * stream.uniform()))
}

#[test]
fn a_distribution_draws_from_its_transitions_stream() {
    let busy = |delay: &str, other: &str, seed| {
        let transitions =
            [("a", delay), ("b", other)].map(|(name, d)| Transition::new(name).hold(d).servers(1));
        let model =
            with_wait("real -> real").compile(&Net::from_lists([], transitions, []).unwrap());
        let mut run = model.unwrap().start(seed).unwrap();
        let mut ends = Vec::new();
        let record = |event: &Event, _: &Run| {
            ends.extend((event.binding.transition() == "a").then_some(event.time));
            ControlFlow::Continue(())
        };
        run.observe(Limit::Time(50.0), record).unwrap();
        ends
    };
    let ends = busy("wait 2", "1", 1);
    assert!(ends.len() > 50);
    assert_eq!(ends, busy("uniform(0, 2)", "1", 1));
    assert_eq!(ends, busy("wait 2", "wait 1", 1));
    assert_ne!(ends, busy("wait 2", "1", 2));
}

#[test]
fn a_distribution_counts_as_random_and_its_errors_are_reported() {
    let net = |transition| Net::from_lists([], [transition], []).unwrap();
    let (setup, t) = (with_wait("real -> real"), || Transition::new("t"));
    let guarded = net(t().guard("f() < 1")).with_declarations("fun f() = wait 2;");
    assert_err(setup.compile(&guarded), ErrorKind::Net, "a random number here");
    assert_err(
        setup.compile(&net(t()).with_declarations("val d = wait 2;")),
        ErrorKind::Net,
        "cannot draw",
    );
    assert_err(run_to_end(&setup, &net(t().race("wait(-1)"))), ErrorKind::Run, "-0.");
    assert_err(
        run_to_end(&with_wait("real -> int"), &net(t().race("wait 1"))),
        ErrorKind::Run,
        "not an int",
    );
    assert_err(
        run_to_end(&with_wait("unit -> real"), &net(t().race("wait()"))),
        ErrorKind::Run,
        "`wait`, given (), failed",
    );
}

#[test]
fn a_decisive_predicate_sees_the_set_and_the_marking_also_under_a_margin() {
    let order = |margin: &str, impatience: f64| {
        let setup = Setup::new().decisive_predicate(move |set| {
            assert_eq!((set.marking("Idle")?, set.tokens("Idle")?), (vec![Value::Unit], 1));
            assert!(set.last("serve")? <= set.time() && set.members()[0].ready_at == set.time());
            Ok(set.members()[0].binding.get("j")?.real()? - impatience * set.time())
        });
        let policy = Policy::Supervisor { score: "0".into(), margin: margin.into() };
        output(&setup, &shop("1`1 +++ 1`5 @ 2 +++ 1`9 @ 4").with_policy(policy))
    };
    assert_eq!(order("", 0.0), [1, 9, 5].map(Value::from));
    assert_eq!(order("3", 0.0), [5, 9, 1].map(Value::from));
    assert_eq!(order("4", 0.0), [9, 5, 1].map(Value::from));
    assert_eq!(order("4", 3.0), [1, 9, 5].map(Value::from));
}

#[test]
fn a_decisive_predicate_that_fails_stops_the_run_and_names_the_set() {
    let lost = Setup::new().decisive_predicate(|set| Ok(set.tokens("Job")? as f64));
    let expected = "{serve j = 1}: the decisive predicate failed: there is no place named `Job`";
    assert_err(run_to_end(&lost, &shop("1")), ErrorKind::Run, expected);
    assert_err(
        run_to_end(&Setup::new().decisive_predicate(|_| Ok(f64::NAN)), &shop("1")),
        ErrorKind::Run,
        "NaN",
    );
}

#[test]
fn threads_can_share_a_model_and_hand_back_runs() {
    let model = with_wait("real -> real").compile(&shop("[1, 2]")).unwrap();
    let run = std::thread::scope(|scope| scope.spawn(|| model.start(1)).join().unwrap());
    assert_eq!(run.unwrap().tokens("Jobs"), Ok(2));
}
