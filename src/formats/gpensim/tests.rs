//! Tests of reading GPenSIM's files.

use crate::formats::open;
use crate::formats::test_util::{
    arcs, assert_mentions, assert_refused, fuzz, markings, omissions_text, opened,
};
use crate::net::{Net, Servers, Timing};

const DEFINITION: &str = "function [png] = kiln_pdf()
png.PN_name = 'Potter''s kiln, 100% full';
png.set_of_Ps = {'pClay', ... the raw material
    'pPots' \"pSmoke\"};
png.set_of_Ts = {'tFire'; 'tSell'; 'tAir'};
%{
png.set_of_Ts = {'tOld'};
%}
png.set_of_As = {'pClay','tFire',2, ...
    % a comment between the arcs
    'tFire','pPots',1,...
    'pPots' 'tSell' 1e1};
png.set_of_Is = {'pSmoke', 'tFire', 3};
";

const MAIN: &str = "clear all; clc;
global global_info
pns = pnstruct('kiln_pdf');
dyn.m0 = {'pClay', 8};
dyn.ft = {'tFire', [1 0 30], 'allothers', 1/4, 'tAir', .5};
dyn.ip = {'tSell', 2};
pni = initialdynamics(pns, dyn);
sim = gpensim(pni);
";

fn assert_is_kiln(net: &Net) {
    assert_eq!(net.name, "Potter's kiln, 100% full");
    assert_eq!(markings(net), ["pClay=8", "pPots=", "pSmoke="]);
    assert_eq!(
        arcs(net),
        ["pClay -> tFire 2", "pPots -> tSell 10", "pSmoke -o tFire 3", "tFire -> pPots"]
    );
    let found: Vec<_> = net
        .top
        .transitions
        .values()
        .map(|t| (t.timing.clone(), t.priority, t.servers.clone()))
        .collect();
    let hold = |(time, priority): (&str, i32)| {
        (Timing::Hold(time.into()), priority, Some(Servers::count(1)))
    };
    assert_eq!(found, [("3630", 0), ("0.25", 2), ("0.5", 0)].map(hold));
}

#[test]
fn a_main_file_and_its_definition_may_be_one_text() {
    let (net, losses) = opened(&format!("{MAIN}{DEFINITION}"));
    assert_is_kiln(&net);
    assert_eq!(losses, "");
    assert_mentions(&opened(DEFINITION).1, &["open its main file"]);
}

#[test]
fn the_older_spelling_is_read() {
    let (net, _) = opened(
        "function [PN_name, set_of_places, set_of_trans,\nset_of_arcs]...\n = tap_def(global_info)
        PN_name='tap'; set_of_places = {'Tank'}; set_of_trans = {'drip'};
        set_of_arcs = {'Tank','drip',1};
        dynamicpart.initial_markings = {'Tank',50}; dynamicpart.firing_times = {'drip', 2};",
    );
    assert_eq!((markings(&net), arcs(&net)), (vec!["Tank=50".into()], vec!["Tank -> drip".into()]));
    assert_eq!(net.top.transitions.values().next().unwrap().timing, Timing::Hold("2".into()));
}

#[test]
fn a_main_file_opens_the_definition_files_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let try_with = |names: &str| {
        put("main.m", &MAIN.replace("'kiln_pdf'", names));
        open(&folder.path().join("main.m")).map_err(|error| error.to_string())
    };
    put("kiln_pdf.m", DEFINITION);
    put("tFire_pre.m", "");
    let opened = try_with("'kiln_pdf'").unwrap();
    assert_is_kiln(&opened.net);
    assert_mentions(&omissions_text(&opened.omissions), &["left out: tFire_pre.m."]);

    put("air_pdf.m", "png.set_of_As = {'pSmoke', 'tAir', 1};\nx = y';");
    let opened = try_with("{'air_pdf', 'kiln_pdf'}").unwrap();
    assert_eq!(opened.net.top.arcs.len(), 5);
    assert_mentions(&omissions_text(&opened.omissions), &["air_pdf.m line 2 `x = y'`"]);

    put("air_pdf.m", "\npng.set_of_As = {'pSmok', 'tAir', 1};");
    assert_mentions(
        &try_with("{'air_pdf', 'kiln_pdf'}").unwrap_err(),
        &["air_pdf.m, line 2, column 18", "`pSmoke`?"],
    );
    assert_mentions(&try_with("'gone'").unwrap_err(), &["main.m, line 3, column 16", "`gone.m`"]);
    assert_mentions(&try_with("'sub/kiln_pdf'").unwrap_err(), &["plain file name"]);
}

#[test]
fn code_is_reported_and_never_guessed_at() {
    let (net, losses) = opened(
        "n = 3;
        png.set_of_Ps = {'p', 'q'}; png.set_of_Ts = {'t'};
        png.set_of_As = {'p', 't', n, 't', 'q', 1};
        dyn.m0 = {'p', 2 * n, 'q', 1};
        if n > 2, dyn.m0 = {'q', 9}; end
        png.set_of_Ps{end + 1} = 'r';
        dyn.ft = {'t', 'unifrnd(1, 2)'};",
    );
    assert_eq!(
        (markings(&net), arcs(&net)),
        (vec!["p=".into(), "q=1".into()], vec!["t -> q".into()])
    );
    assert_mentions(
        &losses,
        &[
            "line 1 `n = 3`",
            "missing: line 5 `dyn.m0 = {'q', 9}`, line 6",
            "left out: p to t.",
            "empty: p.",
            "at 0: t.",
        ],
    );
}

#[test]
fn faults_are_pointed_at() {
    let nodes = "set_of_places = {'p', 'q'}; set_of_trans = {'t'};\n";
    let refused = |rest: &str, phrases: &[&str]| assert_refused(&format!("{nodes}{rest}"), phrases);
    refused("set_of_arcs = {'p','t', 't','q',1};", &["line 2, column 25", "expected a number"]);
    refused("set_of_arcs = {'p','t'};", &["ends in the middle"]);
    refused("set_of_arcs = {'p','q',1};", &["no transition `q`"]);
    refused("set_of_arcs = {'p','t',1.5};", &["whole number"]);
    refused("set_of_arcs = {'p','t',1;", &["column 15", "not closed"]);
    refused("dyn.m0 = {'p, 1};", &["text is not closed"]);
    refused("dyn.ft = {'t', -1};", &["not a firing time"]);
    assert_refused("png.set_of_Ps = names(3);", &["no literal places"]);
}

#[test]
fn damaged_files_never_panic() {
    fuzz(&format!("{MAIN}{DEFINITION}"));
}
