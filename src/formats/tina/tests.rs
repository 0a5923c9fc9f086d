//! Tests of reading and writing Tina's `.net` format.

use rand::{RngExt, SeedableRng};

use super::write;
use crate::formats::renumbered;
use crate::formats::test_util::{
    arcs, assert_mentions, assert_refused, fuzz, markings, opened, with_omissions,
};
use crate::lang::Random;
use crate::net::{Net, Timing};

const EVERYTHING: &str = r"# Every kind of declaration.
net {Two lifts}
tr go : up [1,5] idle*2K power?3 alarm?-1M -> {in \{shaft\}}
tr go [2,w[ idle power?2 alarm?-4 ->
pl {in \{shaft\}} : cabin (1) -> stop*2
pl idle (2K) stop*3 ->
pl idle (5)
tr {pr} [0,0]
lb stop halt
pr {pr} > go stop
nt n1 1 {First line\\nsecond}
";

fn timings(net: &Net) -> Vec<Timing> {
    net.top.transitions.values().map(|transition| transition.timing.clone()).collect()
}

fn interval(from: &str, to: &str) -> Timing {
    Timing::Interval(from.into(), to.into())
}

#[test]
fn declarations_are_superposed() {
    let (net, losses) = opened(EVERYTHING);
    assert_eq!((&*net.name, &*net.description), ("Two lifts", "First line\nsecond"));
    assert_eq!(markings(&net), ["idle=2005", "power=", "alarm=", "in_shaft=1"]);
    assert_eq!(
        arcs(&net),
        [
            "alarm -o go 4",
            "go -> in_shaft",
            "idle -> go 2001",
            "in_shaft -> stop 2",
            "power -? go 3",
            "stop -> idle 3"
        ]
    );
    assert_eq!(timings(&net), [interval("2", "5"), interval("0", "inf"), interval("0", "0")]);
    let labels: Vec<_> = net.top.transitions.values().map(|t| &t.label).collect();
    assert_eq!(labels, ["go: up", "stop: halt", ""]);
    assert_eq!(net.top.places.values().next_back().unwrap().label, "in {shaft}: cabin");
    assert_eq!(losses.lines().count(), 1, "{losses}");
}

#[test]
fn a_net_without_intervals_is_untimed_and_open_ends_are_reported() {
    assert_eq!(timings(&opened("tr t p -> q").0), [Timing::Immediate]);
    let (net, losses) = opened("tr a ]1,2] tr b [1,2[ tr c [1,w[ tr d ]0,9[ tr d [1,2]");
    assert_eq!(timings(&net)[..2], [interval("1", "2"), interval("1", "2")]);
    assert!(losses.starts_with("Open ends") && losses.ends_with(": a, b."), "{losses}");
    assert_mentions(&opened("tr a [1,2] tr b [1,2] pr a > b").1, &["throughout", ": a."]);
}

#[test]
fn numbers_keep_every_ordered_pair_and_each_further_pair_is_reported() {
    const N: usize = 6;
    let mut random = Random::seed_from_u64(1);
    for _ in 0..200 {
        let mut text: String = (0..N).map(|t| format!("tr t{t} ")).collect();
        let mut above = [[false; N]; N];
        for _ in 0..random.random_range(0..14) {
            let (a, b) = (random.random_range(0..N), random.random_range(0..N));
            if a > b {
                above[a][b] = true;
                text += &format!("pr t{b} < t{a} ");
            }
        }
        let pairs = || (0..N).flat_map(|a| (0..N).map(move |b| (a, b)));
        for via in 0..N {
            pairs().for_each(|(a, b)| above[a][b] |= above[a][via] && above[via][b]);
        }
        let (net, losses) = opened(&text);
        let numbers: Vec<_> = net.top.transitions.values().map(|t| t.priority).collect();
        for (a, b) in pairs() {
            let mut lists =
                losses.split([':', ',']).filter_map(|s| s.strip_prefix(&format!(" t{a} >")));
            let reported = lists.any(|list| list.contains(&format!("t{b}")));
            assert_eq!(numbers[a] > numbers[b], above[a][b] || reported, "{text}");
            assert!(!(above[a][b] && reported), "{text}");
        }
    }
}

#[test]
fn faults_are_pointed_at() {
    assert_refused("tr t\n p!1 -> q", &["line 2, column 3", "stopwatch arcs", "`p` to `t`"]);
    assert_refused("pl p -> t!-1", &["stopwatch-inhibitor"]);
    assert_refused("tr t [3,2]", &["column 6", "is empty"]);
    assert_refused("tr t ]2,2]", &["is empty"]);
    assert_refused("tr t [1,2[ tr t [2,3]", &["do not overlap"]);
    assert_refused("tr t [1,w]", &["the end of the interval"]);
    assert_refused("tr t p q", &["no `->`"]);
    assert_refused("tr t -> p?1", &["cannot lead to a place"]);
    assert_refused("pl {p (1)", &["column 4", "not closed"]);
    assert_refused("pl p (99999999999999M)", &["too large"]);
    assert_refused("pl p lb q x", &["no node `q`"]);
    assert_refused("pr z > a\npr a > b\npr b > a", &["above itself"]);
}

#[test]
fn a_round_trip_keeps_everything() {
    for text in
        [EVERYTHING, "tr t p -> q pl p (2) pr t > u", "tr 1 {a.b} -> {a b} pl {é}", "net {}"]
    {
        let (net, _) = opened(text);
        let (written, losses) = write(&net).unwrap();
        let (again, _) = opened(&written);
        assert_eq!((arcs(&again), markings(&again)), (arcs(&net), markings(&net)), "{written}");
        assert_eq!(renumbered(&again).top.transitions, renumbered(&net).top.transitions);
        assert_eq!((again.name, again.description), (net.name, net.description));
        assert_eq!(losses, []);
    }
    insta::assert_snapshot!("everything", write(&opened(EVERYTHING).0).unwrap().0);
}

#[test]
fn other_timings_and_capacities_are_translated_and_reported() {
    let (net, _) = opened(
        r#"Net(format: 1, declarations: "val n = 2;",
        places: [(name: "P", initial: "n + 1", capacity: 5)],
        transitions: [(name: "now"), (name: "race", timing: Race("0.25")),
            (name: "rate", timing: Rate("2.0")), (name: "hold", timing: Hold("n"))],
        arcs: [(from: "now", to: "P", inscription: "n"), (from: "P", to: "hold")])"#,
    );
    let (text, losses) = write(&net).unwrap();
    insta::assert_snapshot!("translated", with_omissions(&text, &losses));
}

#[test]
fn what_would_change_the_reachable_markings_is_refused_by_element() {
    let (net, _) = opened(
        r#"Net(format: 1, places: [(name: "C", colour: "int"), (name: "P")],
        transitions: [(name: "t", guard: "tokens(P) > 1")],
        arcs: [(from: "P", to: "t", kind: Reset), (from: "t", to: "P", inscription: "tokens(P)")])"#,
    );
    let error = write(&net).unwrap_err().to_string();
    assert_mentions(
        &error,
        &["Coloured places: C.", "Guards: t.", "Reset arcs: P to t.", "timestamp: t to P."],
    );
}

#[test]
fn damaged_files_never_panic() {
    fuzz(EVERYTHING);
}
