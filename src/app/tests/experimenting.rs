//! Sliders, monitors and measures, replications and sweeps.

use egui::{Key, Modifiers, OutputCommand, vec2};

use super::harness::User;
use crate::app::context::Mode;
use crate::net::{Band, Length};
use crate::playback::Halt;

const QUEUE: &str = include_str!("../../../nets/queue.ron");
const BANK: &str = include_str!("../../experiment/tests/bank.ron");

/// Fails in about one replication of four, and never while `risk` is 0.
const RISKY: &str = r#"Net(
    format: 1,
    declarations: "val risk = 0.25;",
    places: [(name: "Ready", initial: "1"), (name: "Done")],
    transitions: [(name: "go", timing: Hold("1 div (if uniform(0.0, 1.0) < risk then 0 else 1)"))],
    arcs: [(from: "Ready", to: "go"), (from: "go", to: "Done")],
)"#;

impl User {
    fn enter(&mut self, field: &str, text: &str) {
        self.fill(field, text);
        self.press(Key::Enter);
    }

    fn finish_experiment(&mut self) {
        self.wait_until(|user| user.window().workspace.study.is_idle());
        self.settle();
    }

    fn experiment(&mut self) {
        self.press(Key::F5);
        self.finish_experiment();
    }

    /// The rows that an Export button copies, without the heading.
    fn exported(&mut self, name: &str) -> Vec<Vec<String>> {
        self.click(&format!("Export {name}"));
        self.find("Copy as CSV").click_accesskit();
        self.harness.step();
        let commands = &self.harness.output().platform_output.commands;
        let Some(OutputCommand::CopyText(text)) = commands.last() else { panic!("nothing copied") };
        let rows = text.lines().skip(1).map(|line| line.split(',').map(String::from).collect());
        let rows = rows.collect();
        self.settle();
        rows
    }
}

#[test]
fn a_drag_of_a_slider_rewrites_the_literal_restarts_the_run_and_is_one_undo_step() {
    let mut user = User::with_net(QUEUE);
    let before = user.net().declarations.clone();
    user.press(Key::S);
    let steps = |user: &User| user.window().workspace.play.player().unwrap().steps();
    user.wait_until(|user| steps(user) > 0);
    assert!(!user.window().workspace.editor.document().can_undo());

    user.click("Constants");
    let rail = user.find("Slide load").rect();
    user.drag(rail.center(), rail.right_center() + vec2(30.0, 0.0));
    assert_eq!(user.net().declarations, before.replace("load = 0.8", "load = 2.0"));
    user.wait_until(|user| steps(user) == 0);
    user.click("Undo");
    assert_eq!(user.net().declarations, before);

    user.enter("load", "7.125");
    assert_eq!(user.net().declarations, before.replace("load = 0.8", "load = 7.125"));
}

#[test]
fn a_beginner_adds_a_monitor_and_a_measure_of_it_without_typing() {
    let mut user = User::with_net(QUEUE);
    user.click("Monitors and measures");
    user.choose("Add a monitor", "Queue found by");
    user.click("start");
    user.choose("Add a measure", "Mean of monitor");
    user.click("start_queue");
    assert_eq!(user.net().monitors[0].value, "tokens(Waiting)");
    assert_eq!(user.net().measures.last().unwrap().value, "mean(start_queue)");
    assert_eq!(user.window().workspace.checker.checked().diagnostics, []);
}

#[test]
fn every_starting_point_compiles_on_every_example() {
    use crate::editor::{Editor, MEASURE_TEMPLATES, MONITOR_TEMPLATES};
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/nets")).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            continue;
        }
        let user = User::with_net(&std::fs::read_to_string(&path).unwrap());
        let mut editor = Editor::new(user.net().clone());
        let model = user.window().workspace.checker.checked().model.clone().unwrap();
        editor.edit(|sheet| {
            for offer in crate::editor::wait_monitors(user.net(), &model) {
                sheet.add_monitor(offer.monitor);
            }
            for (index, starter) in MONITOR_TEMPLATES.iter().chain(MEASURE_TEMPLATES).enumerate() {
                for subject in starter.subject.candidates(sheet.net) {
                    let (name, formula) = starter.instantiate(&subject);
                    if index < MONITOR_TEMPLATES.len() {
                        sheet.add_monitor(starter.monitor_of(&subject));
                    } else {
                        sheet.add_measure(&name, formula);
                    }
                }
            }
        });
        let compiled = crate::engine::compile(editor.net(), &Default::default());
        assert_eq!(compiled.diagnostics, user.window().workspace.checker.checked().diagnostics);
    }
}

#[test]
fn a_measure_is_completed_renamed_and_flagged_while_typing() {
    let mut user = User::with_net(QUEUE);
    user.click("Monitors and measures");
    user.fill("Formula of utilisation", "thr");
    user.press(Key::Tab);
    user.type_text("(fi");
    user.press(Key::Tab);
    user.type_text(")");
    assert_eq!(user.net().measures.last().unwrap().value, "throughput(finish)");

    user.enter("Name of utilisation", "load");
    assert!(user.sees("already called load"));
    user.enter("Name of utilisation", "served");
    user.fill("Formula of served", "mean(Bussy)");
    assert!(user.sees("Busy?"));
}

#[test]
fn deleting_a_watched_transition_flags_the_monitor_and_problems_leads_to_it() {
    let monitor = r#"monitors: [(name: "seen", on: ["start", "finish"], value: "1")], measures:"#;
    let mut user = User::with_net(&QUEUE.replace("measures:", monitor));
    user.click("Transition finish");
    user.press(Key::Delete);
    user.press(Key::F8);
    user.click("Go to monitor seen");
    assert!(user.sees("no transition named finish"));
    user.choose("Transitions of seen", "finish");
    assert_eq!(user.net().monitors[0].on, ["start"]);
    assert!(!user.sees("no transition named finish"));
}

#[test]
fn a_sweep_of_the_load_follows_queueing_theory() {
    let mut user = User::with_net(QUEUE);
    user.click("Experiment");
    user.click("Sweep");
    for (field, text) in [("From", "0.2"), ("To", "0.6"), ("Points", "3"), ("Warm-up", "50")] {
        user.enter(field, text);
    }
    user.enter("Formula to compare with", "load / (1 - load)");
    user.experiment();
    let rows = user.exported("the sweep");
    assert_eq!(rows.iter().filter(|row| row[0] == "simulated").count(), 3);
    assert!(rows.len() > 100);
    for row in rows {
        let [load, mean, half] = [1, 2, 3].map(|i| row[i].parse::<f64>().unwrap_or(1e-9));
        assert!((mean - load / (1.0 - load)).abs() < 2.0 * half && half < 0.2, "{row:?}");
    }

    user.enter("load", "0.3");
    assert!(!user.sees("Out of date"));
    user.enter("service_rate", "2");
    assert!(user.sees("Out of date: the net"));
}

#[test]
fn trajectories_have_bands_and_results_go_stale_until_the_change_is_undone() {
    let mut user = User::with_net(QUEUE);
    user.click("Experiment");
    user.enter("Run until", "20");
    user.experiment();
    assert!(user.sees("20 replications to time 20") && !user.sees("Out of date"));
    user.click("Trajectories");
    user.choose("Places to plot", "Waiting");
    user.press(Key::Escape);
    let rows = user.exported("the trajectories");
    assert!(rows.iter().all(|row| row[0] == "Busy"));
    assert_eq!((rows.len(), &*rows[0][2], &*rows[0][3]), (201, "0", "0"));
    assert!(rows[100][3].parse::<f64>().unwrap() > 0.0);

    user.enter("load", "0.5");
    assert!(user.sees("Out of date: the net"));
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert!(!user.sees("Out of date"));
}

#[test]
fn cancelling_keeps_the_earlier_results() {
    let mut user = User::with_net(QUEUE);
    user.click("Experiment");
    user.enter("Run until", "5");
    user.experiment();
    user.enter("Run until", "1e14");
    user.click("Run the replications");
    user.click("Cancel");
    assert!(user.window().workspace.study.is_idle());
    assert!(user.sees("to time 5") && user.sees("the settings have changed"));
}

#[test]
fn a_failed_replication_is_replayed_up_to_its_error() {
    use egui_kittest::kittest::Queryable;
    for view in ["Figures", "Sweep"] {
        let mut user = User::with_net(RISKY);
        user.click("Experiment");
        user.click(view);
        user.experiment();
        user.harness.get_by_label_contains("Replay seed").click();
        user.settle();
        assert_eq!(user.window().workspace.mode, Mode::Play);
        user.wait_until(|user| {
            let halt = user.window().workspace.play.player().and_then(|player| player.halt());
            matches!(halt, Some(Halt::Fault(_)))
        });
    }
}

impl User {
    fn study_names(&self) -> Vec<&str> {
        self.net().studies.iter().map(|study| study.name.as_str()).collect()
    }

    fn has_unsaved_changes(&self) -> bool {
        self.window().workspace.editor.document().is_modified()
    }
}

#[test]
fn visiting_and_running_every_view_changes_nothing() {
    let odd = r#"studies: [(name: " odd ", until: 3, replications: 2, seed: 18446744073709551615,
        places: ["Gone"], sweep: (constant: "load", from: 0.12345678901234567, to: 0.5, points: 2,
        figure: "mean(Gone)"))], measures:"#;
    for text in [QUEUE.replace("window: 50", "window: 1"), QUEUE.replace("measures:", odd)] {
        let mut user = User::with_net(&text);
        user.click("Experiment");
        for view in ["Figures", "Trajectories", "Sweep"] {
            user.click(view);
            user.experiment();
        }
        assert!(!user.window().workspace.editor.document().can_undo());
        assert_eq!(user.sees("no place or monitor named Gone"), text.contains("Gone"));
    }
}

#[test]
fn a_changed_setting_is_an_undoable_edit_that_leaves_the_run_alone() {
    let mut user = User::with_net(QUEUE);
    user.press(Key::S);
    let steps = |user: &User| user.window().workspace.play.player().unwrap().steps();
    user.wait_until(|user| steps(user) > 0);
    let meaning = user.window().workspace.checker.checked().revision;
    user.click("Experiment");
    user.enter("Seed", "1234");
    assert_eq!(user.net().studies[0].settings.seed, 1234);
    assert!(user.has_unsaved_changes() && steps(&user) > 0);
    assert_eq!(user.window().workspace.checker.checked().revision, meaning);
    user.click("Undo");
    assert!(user.net().studies.is_empty() && !user.has_unsaved_changes());

    user.enter("Run until", "77");
    user.click("Steps");
    assert_eq!(user.net().studies[0].settings.length, Length::Steps(10_000));
    user.click("Time");
    assert_eq!(user.net().studies[0].settings.length, Length::Time(77.0));
}

#[test]
fn everything_set_in_the_mode_is_there_again_after_closing() {
    let mut user = User::with_net(QUEUE);
    user.click("Experiment");
    for (field, text) in
        [("Run until", "40"), ("Warm-up", "5"), ("Replications", "3"), ("Seed", "9")]
    {
        user.enter(field, text);
    }
    user.click("Trajectories");
    user.experiment();
    user.choose("Places to plot", "Waiting");
    user.press(Key::Escape);
    user.choose("Band", "standard deviation");
    let trajectories = user.exported("the trajectories");
    user.click("Sweep");
    for (field, text) in [("From", "0.2"), ("To", "0.6"), ("Points", "3")] {
        user.enter(field, text);
    }
    user.choose("Element to plot", "Waiting");
    user.choose("Figure to plot", "Mean wait");
    user.enter("Formula to compare with", "load / (1 - load)");
    user.experiment();
    let sweep = user.export_csv("the sweep");
    assert_eq!(sweep[0], "series,load,mean_wait(Waiting),half-width");
    user.press_with(Modifiers::COMMAND, Key::S);

    let file = user.folder.path().join("net.ron");
    let mut user = user.restart_on(Some(file));
    assert_eq!((user.study_names(), user.net().studies[0].band), (vec!["study1"], Band::Deviation));
    user.click("Experiment");
    user.click("Trajectories");
    user.experiment();
    assert!(user.sees("3 replications to time 40, warm-up 5, seed 9"));
    assert_eq!(user.exported("the trajectories"), trajectories);
    user.click("Sweep");
    user.experiment();
    assert!(user.sees("Mean wait in Waiting against load"));
    let rows: Vec<_> = user.exported("the sweep").iter().map(|row| row.join(",")).collect();
    assert_eq!(rows, sweep[1..]);
    user.enter("To", "0.7");
    assert!(user.sees("the settings have changed"));
}

#[test]
fn studies_are_added_renamed_chosen_and_removed() {
    let mut user = User::with_net(QUEUE);
    user.click("Experiment");
    user.click("Add a study");
    user.enter("Name of the study", "short day");
    user.enter("Run until", "8");
    assert_eq!(user.study_names(), ["study1", "short day"]);
    user.fill("Name of the study", "study1");
    assert!(user.sees("already called study1"));
    user.press(Key::Enter);
    assert_eq!(user.study_names(), ["study1", "short day"]);

    user.experiment();
    assert!(user.sees("to time 8") && !user.sees("Out of date"));
    user.choose("Study to show", "study1");
    assert!(user.sees("the settings have changed"));
    user.click("Remove this study");
    assert_eq!(user.study_names(), ["short day"]);
    assert!(!user.sees("Out of date"));
    user.click("Undo");
    assert_eq!(user.study_names(), ["study1", "short day"]);
}

#[test]
fn the_wait_of_each_kind_of_customer_takes_a_few_clicks() {
    let mut user = User::with_net(BANK);
    user.click("Monitors and measures");
    user.choose("Add a monitor", "Wait from arrival until");
    user.click("serve, per k");
    user.click("Experiment");
    user.experiment();
    let rows = user.exported("the results");
    assert_eq!(rows.iter().map(|row| &*row[1]).collect::<Vec<_>>(), ["all groups", "cash", "loan"]);
    for row in rows {
        // Erlang's C formula gives 0.45 for the chance of waiting.
        let [mean, half] = [6, 7].map(|i| row[i].parse::<f64>().unwrap());
        assert!((mean - 0.45 / (2.0 - 1.2)).abs() < 1.5 * half && half < 0.1, "{row:?}");
    }
}

#[test]
fn a_condition_and_a_group_are_completed_and_flagged_in_their_own_fields() {
    let monitor = r#"monitors: [(name: "wait", on: ["serve"], value: "t")], arcs:"#;
    let mut user = User::with_net(&BANK.replace("arcs:", monitor));
    user.click("Monitors and measures");
    user.fill("Condition of wait", "k = loa");
    user.press(Key::Tab);
    assert_eq!(user.net().monitors[0].condition, "k = loan");
    user.enter("Group of wait", "(k, zzz)");
    user.press(Key::F8);
    user.click("Go to the group of monitor wait");
    user.type_text("1");
    assert_eq!(user.net().monitors[0].group, "(k, 1)");
    assert_eq!(user.window().workspace.checker.checked().diagnostics, []);
}

#[test]
fn a_net_whose_tokens_carry_no_time_is_told_what_a_wait_needs() {
    let mut user = User::with_net(QUEUE);
    user.click("Monitors and measures");
    user.choose("Add a monitor", "Wait from arrival until");
    assert!(user.sees("carry their arrival time"));
}

#[test]
fn a_number_counts_while_it_is_typed_unless_it_is_unreadable_or_escaped() {
    let mut user = User::with_net(QUEUE);
    let length = |user: &User| user.net().studies[0].settings.length;
    user.click("Experiment");
    user.fill("Run until", "12.5");
    user.experiment();
    assert!(user.sees("to time 12.5"));
    user.press_with(Modifiers::COMMAND, Key::S);
    let saved = crate::formats::open(&user.folder.path().join("net.ron")).unwrap().net;
    assert_eq!(saved.studies[0].settings.length, Length::Time(12.5));
    user.press(Key::Enter);

    user.enter("Run until", "20,000");
    assert!(user.sees("could mean") && length(&user) == Length::Time(12.5));
    user.fill("Run until", "7");
    user.press(Key::Escape);
    assert_eq!(length(&user), Length::Time(12.5));
    user.click("Sweep");
    user.enter("Points", "10");
    assert_eq!(user.net().studies[0].sweep.as_ref().unwrap().points, 10);
}

#[test]
fn the_windows_samples_and_breakdown_leave_the_figures_of_the_command_line() {
    use crate::experiment::{Kind, run};
    use crate::task::Progress;
    let mut user = User::with_net(BANK);
    user.click("Experiment");
    user.enter("Run until", "50");
    user.enter("Warm-up", "7");
    user.experiment();
    let model = user.window().workspace.checker.checked().model.clone().unwrap();
    let bare = run(&model, &user.net().studies[0].settings.into(), &Progress::default()).unwrap();
    let csv = crate::formats::csv::write(&bare.table(Kind::Place, false));
    assert_eq!(user.export_csv("the results"), csv.lines().collect::<Vec<_>>());
}
