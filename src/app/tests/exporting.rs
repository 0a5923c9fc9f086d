//! File, Export…

use egui::{Key, Modifiers};

use super::harness::User;

const NET: &str = r#"Net(format: 1,
    places: [(name: "A", initial: "3", at: (0, 0)), (name: "B", label: "Ж", at: (200, 0))],
    transitions: [(name: "t", at: (100, 0))],
    arcs: [(from: "A", to: "t"), (from: "t", to: "B")])"#;

impl User {
    fn begin_export(&mut self, format: &str) {
        self.press_with(Modifiers::COMMAND | Modifiers::SHIFT, Key::E);
        self.click(format);
    }

    /// Gives the file's text.
    fn finish_export(&mut self) -> String {
        self.wait_until(|user| !user.sees("Preparing the file"));
        self.click("Export");
        self.awaits("File name");
        let name = self.find("File name").value().unwrap();
        self.click("Save");
        let path = self.folder.path().join(name);
        let text = std::fs::read_to_string(&path).unwrap();
        std::fs::remove_file(path).unwrap();
        text
    }
}

#[test]
fn losses_are_shown_before_a_file_is_chosen() {
    let mut user = User::with_net(NET);
    user.choose("File", "Export…");
    user.click("TikZ");
    user.awaits("U+0416");
    (0..3).for_each(|_| user.press(Key::ArrowUp));
    assert!(user.finish_export().contains(">Ж</text>"));
    assert!(user.sees("Exported") && !user.sees("Export the net"));
}

#[test]
fn a_run_is_exported_at_its_current_marking_or_its_first() {
    let mut user = User::playing(NET);
    user.run_until("A step", "Step to stop at", "1");
    user.begin_export("TikZ");
    let now = user.finish_export();
    assert!(now.contains("tokens=2] (A)") && now.contains("tokens=1] (B)"), "{now}");
    assert!(now.contains("enabled immediate] (t)"));

    user.begin_export("TikZ");
    user.click("Initial marking");
    let first = user.finish_export();
    assert!(first.contains("tokens=3] (A)") && !first.contains("enabled"), "{first}");
}

#[test]
fn slides_show_the_chosen_steps_of_the_run_as_it_was_played() {
    let net = r#"Net(format: 1,
        places: [(name: "A", initial: "9", at: (0, 0))],
        transitions: [(name: "left", at: (-150, 0)), (name: "right", at: (150, 0))],
        arcs: [(from: "A", to: "left"), (from: "A", to: "right")])"#;
    let mut user = User::playing(net);
    for name in ["left", "right", "right", "left"] {
        user.click_at(user.centre(&format!("Transition {name}")));
        user.watch();
    }
    user.choose("File", "Export run as slides…");
    assert!(user.sees("The run has 4 steps"));
    user.click("Raise First step");
    let page = user.finish_export();
    let headlines = page.split(r#""headline":""#).skip(1).filter_map(|rest| rest.split('"').next());
    let expected = ["The marking after step 1", "right fires", "right fires", "left fires"];
    assert_eq!(headlines.collect::<Vec<_>>(), expected);
}

#[test]
fn slides_of_a_net_that_has_not_been_played_play_it() {
    let mut user = User::with_net(NET);
    user.choose("File", "Export run as slides…");
    user.awaits("Nothing has been played yet");
    user.click("Beamer");
    // The initial marking, and two overlays for each of the three tokens.
    assert_eq!(user.finish_export().matches(r"\only<").count(), 7);
}
