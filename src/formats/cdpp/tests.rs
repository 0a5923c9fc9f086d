//! Tests of reading and writing CD++ models.

use super::write;
use crate::formats::open;
use crate::formats::test_util::{
    arcs, assert_mentions, assert_refused, fuzz, markings, opened, with_omissions,
};
use crate::net::Timing;

const NESTED: &str = "% A press fed through a coupled model.
#BeginMacro(Stocked)
tokens : 7
#EndMacro
[top]
components : Stock@pnPlace Jam@pnPlace Power@PNPLACE
             Done@pnPlace shop
Link : out@stock parts@shop   % case does not matter
Link : used@shop in@Stock
Link : out@Jam jam@shop
Link : out@Power power@shop
Link : made@shop in@Done
[shop]
components : Press@pnTrans
in : parts jam power
out : used made
Link : parts in3@Press
Link : jam in0@Press
Link : power in2@Press
Link : fired@Press used
Link : out4@Press made
Link : out1@Press made
[Stock]
#Macro(stocked)
[press]
inputplaces : 3
";

const PAIR: &str = "[top]\ncomponents : P@pnPlace T@pnTrans\n";

#[test]
fn links_are_followed_through_nested_models() {
    let (net, losses) = opened(NESTED);
    assert_eq!(markings(&net), ["Stock=7", "Jam=", "Power=", "Done="]);
    assert_eq!(
        arcs(&net),
        ["Jam -o Press", "Power -? Press 2", "Press -> Done 5", "Stock -> Press 3"]
    );
    let press = net.top.transitions.values().next().unwrap();
    assert_eq!(press.timing, Timing::Interval("0".into(), "60".into()));
    assert_mentions(&losses, &["contents: shop.", "read arcs: Power to Press."]);
    assert_eq!(losses.lines().count(), 2, "{losses}");
    insta::assert_snapshot!("nested_written_flat", write(&net).unwrap().0);
}

#[test]
fn what_is_no_part_of_a_net_is_reported() {
    let (net, losses) = opened(&format!(
        "{PAIR}components : g@Generator\nLink : out@g in@P\nLink : out@P seen\n\
         Link : fired@T in@P\n[P]\ntokns : 1\n[Q]\ntokens : 2"
    ));
    assert!(net.top.arcs.is_empty());
    assert_mentions(
        &losses,
        &[
            "g@Generator",
            "outside were left out: seen",
            "from: P to T",
            "tokns of P",
            "left out: q",
        ],
    );
}

#[test]
fn faults_are_pointed_at() {
    let refused = |rest: &str, phrases: &[&str]| assert_refused(&format!("{PAIR}{rest}"), phrases);
    refused("Link : out@P in5@T", &["line 3, column 14", "`in0` to `in4`"]);
    refused("Link : out@Pp in1@T", &["column 12", "no component `Pp`"]);
    refused("Link : out@P in@P", &["two places"]);
    refused("Link : out@P", &["two ports"]);
    refused("Link : out@P in1@T\nLink : out@P in0@T", &["line 4", "two links from P to T"]);
    refused("components : p@pnPlace", &["used twice"]);
    refused("components : a\n[a]\ncomponents : a", &["line 5", "used twice"]);
    refused("[P]\ntokens : -1", &["line 4, column 10", "whole number"]);
    refused("#BeginMacro(a)\n#Macro(a)\n#Macro(a)\n#EndMacro\n#Macro(a)", &["uses itself"]);
    assert_refused("[top]\ncomponents : q@Queue", &["not a Petri net"]);
}

#[test]
fn macros_come_only_from_plain_files_in_the_same_folder() {
    let folder = tempfile::tempdir().unwrap();
    let try_with = |name: &str, count: &str| {
        let macros = format!("#BeginMacro(m)\ntokens : {count}\n#EndMacro");
        std::fs::write(folder.path().join("m.inc"), macros).unwrap();
        let model = folder.path().join("net.ma");
        std::fs::write(&model, format!("#include({name})\n{PAIR}[P]\n#Macro(m)")).unwrap();
        open(&model).map(|opened| markings(&opened.net)).map_err(|error| error.to_string())
    };
    assert_eq!(try_with("m.inc", "4").unwrap(), ["P=4"]);
    assert_mentions(&try_with("m.inc", "x").unwrap_err(), &["m.inc, line 2, column 10"]);
    assert_mentions(
        &try_with("../m.inc", "4").unwrap_err(),
        &["net.ma, line 1", "plain file name"],
    );
}

#[test]
fn a_round_trip_keeps_every_weight_that_the_ports_can_carry() {
    let outputs: String = (1..=10).map(|w| format!(" q{w}*{w}")).collect();
    let inputs: String = (0..12).map(|p| format!(" p{p}*{}", p % 4 + 1)).collect();
    let (net, _) = opened(&format!("pl p0 (3) tr t [0,60] {inputs} r?2 i?-1 -> p0 {outputs}"));
    let (text, losses) = write(&net).unwrap();
    let (again, _) = opened(&text);
    assert_eq!((arcs(&again), markings(&again)), (arcs(&net), markings(&net)));
    assert_mentions(&text, &["inputplaces : 14"]);
    assert_eq!(losses, []);
}

#[test]
fn names_stay_distinct_without_case_and_other_timings_are_reported() {
    let (text, losses) = write(&opened("tr a : {x\n[top]} A top -> été a_2").0).unwrap();
    assert_eq!(arcs(&opened(&text).0), ["A -> a_3", "a_3 -> a_2", "a_3 -> t", "top_2 -> a_3"]);
    insta::assert_snapshot!("renamed", with_omissions(&text, &losses));
}

#[test]
fn what_it_cannot_hold_is_refused_by_element() {
    let (net, _) = opened("tr t a*5 b?-2 c c?-1 -> d*11 pr t > u");
    let error = write(&net).unwrap_err().to_string();
    assert_mentions(
        &error,
        &[
            "above 4: a to t.",
            "weight: b to t.",
            "transition: c to t.",
            "above 10: t to d.",
            "Priorities: t.",
        ],
    );
}

#[test]
fn damaged_files_never_panic() {
    fuzz(NESTED);
}
