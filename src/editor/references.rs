//! Updates the references to an element when it is renamed or deleted.

use std::ops::Range;

use super::PageEdit;
use crate::lang::{DeclaredNames, Grammar, Namespace, TokenKind, references, token_spans};
use crate::net::{Element, Net, Page, PageId, Servers, Timing};

/// The functions of an inscription that take a place or a transition.
const STATE_FUNCTIONS: [&str; 4] = ["tokens", "marking", "last", "chosen"];

/// The element being renamed or deleted, in the net as it was before the edit.
struct Referent {
    net: Net,
    home: PageId,
    element: Element,
}

impl PageEdit<'_> {
    /// Updates every reference to an element. It must be called before the element is renamed.
    pub(super) fn rename_references(&mut self, element: Element, new_name: &str) {
        let referent = Referent { net: self.net.clone(), home: self.id, element };
        let Some(old_name) = self.page().name_of(element) else {
            return;
        };
        let old_name = old_name.to_owned();
        retain_paths(self.net, |path| {
            if let Some(segment) = referent.segment_in(PageId::Top, path) {
                path.replace_range(segment, new_name);
            }
            true
        });

        let outline = DeclaredNames::new(&referent.net.declarations);
        visit_texts(self.net, |text, grammar, page| {
            if text.contains(&old_name) {
                for path in element_paths(text, grammar, &outline).into_iter().rev() {
                    if let Some(found) = referent.segment_in(page, &text[path.clone()]) {
                        text.replace_range(
                            path.start + found.start..path.start + found.end,
                            new_name,
                        );
                    }
                }
            }
        });
    }

    /// Removes the element from plots and scenes. Inscriptions, monitors, steps and exercises that
    /// name it are left for the checker to flag, since only the user knows what they should say.
    pub(super) fn drop_references(&mut self, element: Element) {
        let referent = Referent { net: self.net.clone(), home: self.id, element };
        retain_paths(self.net, |path| referent.segment_in(PageId::Top, path).is_none());
        self.net.monitors = referent.net.monitors;
    }
}

impl Referent {
    /// The byte range that names the element in a path such as `left.Busy`, resolved from page
    /// `id`.
    fn segment_in(&self, mut id: PageId, path: &str) -> Option<Range<usize>> {
        // The engine looks up on the top page any name that a module lacks.
        if self.net.page(id)?.names().all(|(_, name)| Some(name) != path.split('.').next()) {
            id = PageId::Top;
        }
        let mut start = 0;
        for segment in path.split('.') {
            let page = self.net.page(id)?;
            id = match page.names().find(|(_, name)| *name == segment)?.0 {
                named if (id, named) == (self.home, self.element) => {
                    return Some(start..start + segment.len());
                }
                Element::Instance(instance) => PageId::Module(page.instances[&instance].module),
                _ => return None,
            };
            start += segment.len() + 1;
        }
        None
    }
}

pub(super) fn retain_paths(net: &mut Net, keep: impl Fn(&mut String) -> bool) {
    let monitored = net.monitors.iter_mut().map(|monitor| &mut monitor.on);
    monitored.chain(&mut net.plots.throughput).for_each(|paths| paths.retain_mut(&keep));
    if let Some(curves) = &mut net.plots.markings {
        curves.retain_mut(|curve| keep(&mut curve.place));
    }
    net.plots.phase.take_if(|phase| !(keep(&mut phase.x) && keep(&mut phase.y)));
    super::studies::retain_paths(net, &keep);
    // A scene can lose these entries, but a firing sequence or an exercise must stay whole.
    for scene in &mut net.scenes {
        scene.highlight.retain(|path| keep(&mut path.clone()));
        scene.marking.retain(|holding| keep(&mut holding.place.clone()));
        if !keep(&mut scene.inside.clone()) {
            (scene.inside, scene.view) = (String::new(), None);
        }
    }
    net.teaching_references().paths.into_iter().for_each(|path| _ = keep(path));
}

/// Finds the element paths in a text, by parsing where it can and lexically elsewhere. In a
/// measure, any function that the net does not declare may be a statistic of an element.
fn element_paths(text: &str, grammar: Grammar, outline: &DeclaredNames) -> Vec<Range<usize>> {
    let (found, unparsed) = references(text, grammar, outline);
    let is_measure = grammar == Grammar::Measure;
    let mut paths = arguments(text, is_measure);
    paths.retain(|path| {
        found.iter().any(|each| each.space == Namespace::Element && each.span == *path)
            || unparsed.iter().any(|span| span.contains(&path.start))
            || is_measure && !outline.declares(&text[path.clone()])
    });
    paths
}

/// Visits every text in the inscription language, with the page that its names are read from.
pub(super) fn visit_texts(net: &mut Net, mut change: impl FnMut(&mut String, Grammar, PageId)) {
    let mut top = |text: &mut String, grammar| change(text, grammar, PageId::Top);
    top(&mut net.declarations, Grammar::Declarations);
    if let crate::net::Policy::Supervisor { score, margin } = &mut net.policy {
        top(score, Grammar::Inscription);
        top(margin, Grammar::Inscription);
    }
    let monitored = net.monitors.iter_mut().flat_map(|monitor| monitor.inscriptions_mut());
    monitored.for_each(|text| top(text, Grammar::Inscription));
    super::studies::visit_texts(net, &mut top);
    net.measures.iter_mut().for_each(|each| top(&mut each.value, Grammar::Measure));
    let taught = net.teaching_references().inscriptions;
    taught.into_iter().for_each(|text| top(text, Grammar::Inscription));
    let curves = net.plots.markings.iter_mut().flatten();
    curves.flat_map(|curve| &mut curve.colour).for_each(|text| top(text, Grammar::Inscription));
    for id in net.pages().map(|(id, _)| id).collect::<Vec<_>>() {
        if let Some(page) = net.page_mut(id) {
            visit_page(page, |text, grammar| change(text, grammar, id));
        }
    }
}

/// The byte range of each name or path that is a function's first argument, outside strings and
/// comments.
pub(super) fn arguments(text: &str, any_function: bool) -> Vec<Range<usize>> {
    let mut tokens = token_spans(text);
    tokens.retain(|(_, kind)| *kind != TokenKind::Comment);
    let calls = tokens.iter().enumerate().filter(|(_, (span, kind))| {
        *kind == TokenKind::Name && (any_function || STATE_FUNCTIONS.contains(&&text[span.clone()]))
    });
    let argument = |(index, _)| {
        let mut rest =
            tokens[index + 1..].iter().skip_while(|(span, _)| &text[span.clone()] == "(");
        let start = rest.next().filter(|(_, kind)| *kind == TokenKind::Name)?.0.start;
        let in_path = |c: char| c == '.' || crate::lang::continues_name(c);
        Some(start..text[start..].find(|c| !in_path(c)).map_or(text.len(), |length| start + length))
    };
    calls.filter_map(argument).collect()
}

/// Visits a page's texts. Only changed elements are written back, so that the rest stay shared with
/// earlier undo snapshots.
fn visit_page(page: &mut Page, mut change: impl FnMut(&mut String, Grammar)) {
    fn each<K: Ord + Copy, V: Clone + PartialEq>(
        map: &mut imbl::OrdMap<K, V>,
        mut change: impl FnMut(&mut V),
    ) {
        for (id, before) in &map.clone() {
            let mut after = before.clone();
            change(&mut after);
            if after != *before {
                map.insert(*id, after);
            }
        }
    }
    each(&mut page.places, |place| {
        change(&mut place.colour, Grammar::ColourName);
        change(&mut place.initial, Grammar::Inscription);
        if let Some(capacity) = &mut place.capacity {
            change(capacity, Grammar::Inscription);
        }
    });
    each(&mut page.arcs, |arc| change(&mut arc.inscription, Grammar::Inscription));
    each(&mut page.transitions, |transition| {
        use Timing::{Hold, Immediate, Interval, MassAction, Race, Rate, Stamp};
        change(&mut transition.action, Grammar::Action);
        let mut change = |text: &mut String| change(text, Grammar::Inscription);
        for text in [&mut transition.guard, &mut transition.weight] {
            change(text);
        }
        if let Some(Servers::Count(count)) = &mut transition.servers {
            change(count);
        }
        match &mut transition.timing {
            Immediate => {}
            Stamp(text) | Hold(text) | Race(text) | Rate(text) | MassAction(text) => change(text),
            Interval(earliest, latest) => [earliest, latest].into_iter().for_each(change),
        }
    });
}

pub(super) fn visit_inscriptions(page: &mut Page, change: impl Fn(&mut String)) {
    visit_page(page, |text, grammar| {
        if grammar != Grammar::ColourName {
            change(text);
        }
    });
}

#[cfg(test)]
mod tests {
    use crate::editor::Editor;
    use crate::editor::tests::named;
    use crate::formats::{read, to_ron};
    use crate::lesson::hand_out;
    use crate::net::Net;

    const LESSON: &str = r#"Net(
        places: [(name: "Idle", at: (0, 0))],
        transitions: [(name: "work", at: (90, 0))],
        scenes: [(marking: {"Idle": "2"}, highlight: ["Idle", "work"], steps: ["work"])],
        exercises: [
            (title: "1", task: Marking(after: ["work"], fire: "work")),
            (title: "2", task: Reach(goal: Condition("tokens(Idle) = 0"))),
            (title: "3", task: Build([Exclusive("Idle", "Idle"), Possible(["work"]), Keep(["Idle"])])),
        ],
        answers: {"1": Marking({"Idle": "1"}), "2": Played(["work"])},
    )"#;

    fn net(text: &str) -> Net {
        read(text.as_bytes()).unwrap().net
    }

    fn renamed(net: Net) -> Net {
        let mut editor = Editor::new(net);
        for (old, new) in [("Idle", "Free"), ("work", "serve")] {
            let element = named(&editor, old);
            editor.edit(|edit| edit.rename(element, new)).unwrap();
        }
        editor.net().clone()
    }

    #[test]
    fn a_new_name_reaches_scenes_exercises_and_answers() {
        let expected = net(&LESSON.replace("Idle", "Free").replace("work", "serve"));
        assert_eq!(to_ron(&renamed(net(LESSON))), to_ron(&expected));
    }

    #[test]
    fn a_students_questions_stay_as_they_were_set() {
        let copy = hand_out(&net(LESSON));
        let after = renamed(copy.clone());
        assert_eq!(after.worksheet, copy.worksheet);
        assert_eq!(after.scenes[0].highlight, ["Free", "serve"]);
    }
}
