//! Adds and changes the net's studies, and updates the names that they refer to.

use super::PageEdit;
use crate::lang::{Grammar, is_identifier};
use crate::net::{NameAllocator, Net, Study};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StudyNameError {
    #[error("A study needs a name.")]
    Empty,
    #[error("Another study is already called {0}.")]
    Taken(String),
}

/// Checks that the study at `index` may have this name.
pub fn check_study_name(net: &Net, index: usize, name: &str) -> Result<(), StudyNameError> {
    let mut others = net.studies.iter().enumerate().filter(|(other, _)| *other != index);
    if name.is_empty() {
        Err(StudyNameError::Empty)
    } else if others.any(|(_, study)| study.name == name) {
        Err(StudyNameError::Taken(name.into()))
    } else {
        Ok(())
    }
}

pub fn free_study_name(net: &Net) -> String {
    net.studies.iter().map(|study| study.name.as_str()).collect::<NameAllocator>().numbered("study")
}

impl PageEdit<'_> {
    /// Replaces the study at `index`, or adds it if there is none.
    pub fn set_study(&mut self, index: usize, study: Study) {
        match self.net.studies.get_mut(index) {
            Some(stored) => *stored = study,
            None => self.net.studies.push(study),
        }
    }

    /// Adds a copy of a study under a free name, and returns its index.
    pub fn add_study(&mut self, original: &Study) -> usize {
        let name = free_study_name(self.net);
        self.net.studies.push(Study { name, ..original.clone() });
        self.net.studies.len() - 1
    }

    pub fn remove_study(&mut self, index: usize) {
        if index < self.net.studies.len() {
            self.net.studies.remove(index);
        }
    }
}

/// Calls `keep`, which may rewrite its argument, on the node paths that studies hold outside
/// formulas. A rejected place is no longer sampled. A rejected path in a sweep stays, to be
/// reported later, since only the user knows what the sweep should plot instead.
pub(super) fn retain_paths(net: &mut Net, keep: impl Fn(&mut String) -> bool) {
    for study in &mut net.studies {
        if let Some(places) = &mut study.places {
            places.retain_mut(&keep);
        }
        if let Some(sweep) = &mut study.sweep
            && let Some((mut transition, binding)) = split_binding(&sweep.component)
        {
            keep(&mut transition);
            sweep.component = format!("{transition}: {binding}");
        }
    }
}

/// Visits every text that is in the inscription language.
pub(super) fn visit_texts(net: &mut Net, mut change: impl FnMut(&mut String, Grammar)) {
    for sweep in net.studies.iter_mut().flat_map(|study| &mut study.sweep) {
        change(&mut sweep.constant, Grammar::Inscription);
        change(&mut sweep.formula, Grammar::Inscription);
        change(&mut sweep.statistic, Grammar::Measure);
        match split_binding(&sweep.component) {
            Some((transition, mut binding)) => {
                change(&mut binding, Grammar::Inscription);
                sweep.component = format!("{transition}: {binding}");
            }
            None => change(&mut sweep.component, Grammar::Inscription),
        }
    }
}

/// Splits a label such as `serve: k = large` into the transition and the binding.
fn split_binding(label: &str) -> Option<(String, String)> {
    let (transition, binding) = label.split_once(": ")?;
    transition.split('.').all(is_identifier).then(|| (transition.into(), binding.into()))
}

#[cfg(test)]
mod tests {
    use crate::editor::tests::named;
    use crate::editor::{DeclaredSymbol, Editor, Observer};
    use crate::formats::{read, to_ron};
    use crate::net::Net;

    const BANK: &str = r#"Net(
        declarations: "colset KIND = with cash | loan; var kd : KIND; val load = 0.5;",
        places: [(name: "Queue", colour: "KIND", at: (0, 0))],
        transitions: [(name: "serve", at: (90, 0))],
        arcs: [(from: "Queue", to: "serve", inscription: "kd")],
        monitors: [(name: "seen", on: ["serve"], value: "1", condition: "tokens(Queue) > load", group: "kd = loan")],
        measures: [(name: "busy", value: "mean(seen, true)")],
        studies: [
            (name: "a", until: 9, places: ["Queue"], sweep: (constant: "load", from: 0, to: 1, points: 2,
                figure: "mean_wait(Queue)", part: "loan", formula: "load / 2")),
            (name: "b", until: 9, sweep: (constant: "load", from: 0, to: 1, points: 2,
                figure: "mean(seen)", part: "serve: kd = loan")),
            (name: "c", until: 9, sweep: (constant: "load", from: 0, to: 1, points: 2, figure: "busy")),
        ],
    )"#;

    fn net(text: &str) -> Net {
        read(text.as_bytes()).unwrap().net
    }

    #[test]
    fn studies_and_monitors_follow_every_kind_of_new_name() {
        let mut editor = Editor::new(net(BANK));
        let mut expected = BANK.to_owned();
        for (old, new) in [("Queue", "Line"), ("serve", "help")] {
            let element = named(&editor, old);
            editor.edit(|edit| edit.rename(element, new)).unwrap();
            expected = expected.replace(old, new);
        }
        for (old, new) in [("load", "rho"), ("loan", "credit"), ("kd", "which")] {
            let text = &editor.net().declarations;
            let declared = DeclaredSymbol::at(text, text.find(old).unwrap()).unwrap();
            editor.edit(|edit| edit.rename_symbol(&declared, new)).unwrap();
            expected = expected.replace(old, new);
        }
        let observers =
            [(Observer::Monitor(0), "seen", "noted"), (Observer::Measure(0), "busy", "used")];
        for (observer, old, new) in observers {
            editor.edit(|edit| edit.rename_observer(observer, new)).unwrap();
            expected = expected.replace(old, new);
        }
        assert_eq!(to_ron(editor.net()), to_ron(&net(&expected)));
    }

    #[test]
    fn a_deleted_place_is_no_longer_sampled_but_stays_in_the_sweep() {
        let mut editor = Editor::new(net(BANK));
        editor.select([named(&editor, "Queue")]);
        editor.delete_selection();
        let study = &editor.net().studies[0];
        assert_eq!(study.places, Some(vec![]));
        assert_eq!(study.sweep.as_ref().unwrap().statistic, "mean_wait(Queue)");
    }
}
