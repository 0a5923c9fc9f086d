//! The Results and Phase tabs, and exports.

use std::fs;

use super::harness::User;
use crate::net::Phase;

/// One job a time unit, in the order 1, 2, 2, 4.
const JOBS: &str = r#"Net(
    format: 1,
    declarations: "colset JOB = int timed; var n : JOB;",
    places: [
        (name: "Waiting", colour: "JOB", initial: "1`1@+1 ++ 1`2@+2 ++ 1`2@+3 ++ 1`4@+4"),
        (name: "Done", colour: "JOB"),
    ],
    transitions: [(name: "serve")],
    arcs: [(from: "Waiting", to: "serve", inscription: "n"), (from: "serve", to: "Done", inscription: "n")],
    monitors: [(name: "size", on: ["serve"], value: "n")],
    measures: [
        (name: "broken", value: "1.0 / (time() - time())"),
        (name: "twice", value: "2 * firings(serve)"),
        (name: "twos", value: "arrivals(Done, 2)"),
    ],
)"#;

impl User {
    fn after_the_jobs(tab: &str) -> Self {
        let mut user = Self::playing(JOBS);
        user.run_until("A step", "Step to stop at", "4");
        user.click(tab);
        user
    }

    /// Gives the file.
    fn export(&mut self, what: &str, format: &str) -> Vec<u8> {
        let button = format!("Export {what}");
        self.awaits(&button);
        self.choose(&button, &format!("Save as {format}…"));
        self.awaits("File name");
        let name = self.find("File name").value().unwrap();
        assert!(name.ends_with(&format.to_lowercase()), "{name}");
        self.click("Save");
        fs::read(self.folder.path().join(name)).unwrap()
    }

    /// The lines of the file.
    pub fn export_csv(&mut self, what: &str) -> Vec<String> {
        let text = String::from_utf8(self.export(what, "CSV")).unwrap();
        text.trim_start_matches('\u{feff}').lines().map(String::from).collect()
    }
}

#[test]
fn a_faulty_measure_says_why_and_the_others_follow_the_run_back() {
    let mut user = User::after_the_jobs("Results");
    user.awaits("twice, Value 8");
    user.awaits("twos, Value 2");
    assert!(user.sees("broken, Value –, Problem"));
    user.click("Transitions");
    user.click("Per binding");
    user.awaits("n = 4, Firings 1");
    user.click("Step back");
    user.awaits("step 3.");
    assert!(user.sees("n = 2, Firings 2") && !user.sees("n = 4, Firings 1"));
    user.click("Measures");
    user.awaits("twice, Value 6");
}

#[test]
fn a_table_is_exported_in_the_order_shown() {
    let mut user = User::after_the_jobs("Results");
    assert!(user.find("Problems").rect().right() < user.find("Fold").rect().left());
    user.awaits("twice");
    user.click("Places");
    user.click("Sort by Final tokens");
    let lines = user.export_csv("the results");
    assert!(lines[1].starts_with("Done,4,") && lines[2].starts_with("Waiting,0,"), "{lines:?}");
    user.click("Histograms");
    assert_eq!(
        user.export_csv("the histogram")[1..],
        ["size,1,2,1", "size,2,3,2", "size,3,4,0", "size,4,5,1"]
    );
    assert!(user.export("the histogram", "PNG").starts_with(b"\x89PNG"));
}

#[test]
fn headings_are_plain_and_explain_themselves_while_the_csv_keeps_its_names() {
    let mut user = User::after_the_jobs("Results");
    user.awaits("twice");
    user.click("Places");
    user.awaits("Place Waiting, Mean tokens 2.5, Mean wait 2.5,");
    assert!(user.sees("Total wait 10") && !user.sees("waiting_time"));
    user.harness.hover_at(user.centre("Sort by Mean wait"));
    user.awaits("In a measure: mean_wait(P)");
    let lines = user.export_csv("the results");
    assert_eq!(
        lines[..2],
        ["place,final,max,arrivals,waiting_time,mean,mean_wait", "Waiting,0,4,4,10,2.5,2.5"]
    );
    user.click("Per colour");
    user.awaits("Place Waiting, Colour 4, Mean tokens 1, Mean wait 4,");
}

#[test]
fn the_phase_plot_keeps_its_places_in_the_net_and_exports_its_path() {
    let mut user = User::after_the_jobs("Phase");
    user.awaits("Done against Waiting");
    user.choose("Across", "Done");
    assert_eq!(user.net().plots.phase, Some(Phase { x: "Done".into(), y: "Waiting".into() }));
    user.awaits("Waiting against Done");
    let path = ["so far,0,4", "so far,1,3", "so far,2,2", "so far,3,1", "so far,4,0", "now,4,0"];
    assert_eq!(user.export_csv("the phase plot")[1..], path);
}

#[test]
fn plots_and_the_trace_are_exported() {
    let mut user = User::after_the_jobs("Markings");
    let lines = user.export_csv("markings");
    assert_eq!(lines[..3], ["series,time,tokens", "Waiting,0,4", "Waiting,1,3"]);
    let svg = String::from_utf8(user.export("markings", "SVG")).unwrap();
    let svg = roxmltree::Document::parse(&svg).unwrap();
    assert!(svg.descendants().any(|node| node.text() == Some("Done")));
    user.click("Throughput");
    user.click("Totals");
    assert_eq!(user.export_csv("throughput").last().unwrap(), "serve,4,4");
    user.click("Trace");
    assert!(user.export_csv("the trace")[4].starts_with("4,4,serve,n = 4"));
    user.click("Gantt chart");
    assert_eq!(user.export_csv("the Gantt chart")[4], "instant firing,4,4,serve");
}
