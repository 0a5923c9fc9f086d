//! Tests of gestures, renaming and undo.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::naming::NameError;
use super::*;
use crate::drawing::{Geometry, Overlay, Picture};
use crate::formats;
use crate::net::{ArcKind, Measure, Monitor, Series, is_identifier};

pub(super) fn pointer(editor: &Editor, (x, y): (f32, f32)) -> Pointer {
    let at = Point::new(x, y);
    Pointer { at, target: editor.hit_test_with_handles(at, 1.0), shift: false, free: false }
}

pub(super) fn click(editor: &mut Editor, tool: Tool, at: (f32, f32)) {
    editor.set_tool(tool);
    editor.click(pointer(editor, at));
}

pub(super) fn drag(editor: &mut Editor, tool: Tool, from: (f32, f32), to: (f32, f32)) {
    editor.set_tool(tool);
    editor.begin_gesture(pointer(editor, from));
    editor.update_gesture(pointer(editor, (to.0 + 70.0, to.1 - 90.0)));
    editor.finish_gesture(pointer(editor, to));
}

pub(super) fn arcs(editor: &Editor) -> Vec<String> {
    let page = editor.page();
    page.arcs
        .values()
        .filter_map(|arc| page.arc_ends(arc))
        .map(|(a, b)| format!("{a}>{b}"))
        .collect()
}

pub(super) fn named(editor: &Editor, name: &str) -> Element {
    editor.page().names().find(|(_, each)| *each == name).unwrap().0
}

/// Asserts that names are unique, no reference dangles, and the net survives saving and loading.
pub(super) fn assert_consistent(editor: &Editor, seed: u64) {
    let page = editor.page();
    let names: BTreeSet<_> = page.names().map(|(_, name)| name).collect();
    assert_eq!(names.len(), page.names().count(), "seed {seed}");
    assert!(names.iter().all(|name| is_identifier(name)), "seed {seed}");
    assert_eq!(arcs(editor).len(), page.arcs.len(), "seed {seed}");
    assert!(editor.selection().iter().all(|each| page.contains(*each)), "seed {seed}");

    let saved = formats::to_ron(editor.net());
    let loaded = formats::read(saved.as_bytes()).unwrap().net;
    assert_eq!(formats::to_ron(&loaded), saved, "seed {seed}");
    // Ids are not saved, so the nets are compared by their pictures, which have none.
    let picture =
        |net| Picture::whole(&Geometry::new(net, PageId::Top), &Overlay::initial(&net.top));
    assert_eq!(picture(&loaded), picture(editor.net()), "seed {seed}");
}

/// An editor with the chain p1, t1, p2, which runs to the right from the origin.
pub(super) fn chain() -> Editor {
    let mut editor = Editor::default();
    click(&mut editor, Tool::Place, (3.0, -4.0));
    drag(&mut editor, Tool::Select, (24.0, 0.0), (118.0, 2.0));
    drag(&mut editor, Tool::Arc, (120.0, 0.0), (240.0, 0.0));
    editor
}

#[test]
fn dragging_onto_empty_canvas_adds_the_other_kind_on_the_grid() {
    let editor = chain();
    assert_eq!(arcs(&editor), ["p1>t1", "t1>p2"]);
    assert_eq!(position(editor.page(), named(&editor, "t1")), Some(Point::new(120.0, 0.0)));
    assert_eq!(editor.selected(), Some(named(&editor, "p2")));
}

#[test]
fn joining_two_places_puts_a_transition_clear_of_other_nodes() {
    let mut editor = chain();
    drag(&mut editor, Tool::Arc, (240.0, 0.0), (0.0, 0.0));
    assert_eq!(arcs(&editor)[2..], ["p2>t2", "t2>p1"]);
    assert_eq!(position(editor.page(), named(&editor, "t2")), Some(Point::new(120.0, 80.0)));
}

#[test]
fn drawing_an_arc_again_raises_its_weight() {
    let mut editor = chain();
    drag(&mut editor, Tool::Arc, (0.0, 0.0), (120.0, 0.0));
    let weights: Vec<_> = editor.page().arcs.values().map(|arc| &*arc.inscription).collect();
    assert_eq!(weights, ["2", ""]);
}

#[test]
fn a_gesture_that_changes_nothing_leaves_no_undo_step() {
    let mut editor = Editor::new(chain().net().clone());
    drag(&mut editor, Tool::Select, (0.0, 0.0), (4.0, 4.0));
    drag(&mut editor, Tool::Arc, (0.0, 0.0), (10.0, 0.0));
    assert!(!editor.document().can_undo() && !editor.document().is_modified());
}

#[test]
fn a_selection_moves_together_with_its_bends() {
    let mut editor = chain();
    let arc = *editor.page().arcs.keys().next().unwrap();
    editor.edit(|edit| edit.page().arcs[&arc].bends.push(Point::new(60.0, 40.0)));
    drag(&mut editor, Tool::Select, (-80.0, -80.0), (150.0, 80.0));
    drag(&mut editor, Tool::Select, (0.0, 0.0), (1.0, 99.0));
    let heights = ["p1", "t1", "p2"].map(|n| position(editor.page(), named(&editor, n)).unwrap().y);
    assert_eq!(heights, [100.0, 100.0, 0.0]);
    assert_eq!(editor.page().arcs[&arc].bends, [Point::new(60.0, 140.0)]);
}

#[test]
fn a_bend_is_dragged_out_of_an_arc_moved_and_removed() {
    let mut editor = chain();
    let bends = |editor: &Editor| editor.page().arcs.values().next().unwrap().bends.clone();
    drag(&mut editor, Tool::Select, (70.0, 0.0), (61.0, -79.0));
    assert_eq!(bends(&editor), [Point::new(60.0, -80.0)]);
    drag(&mut editor, Tool::Select, (60.0, -80.0), (40.0, -100.0));
    assert_eq!(bends(&editor), [Point::new(40.0, -100.0)]);
    assert!(!editor.double_click(pointer(&editor, (40.0, -100.0))));
    assert_eq!(bends(&editor), []);
}

#[test]
fn a_dragged_label_keeps_its_offset_from_the_pointer() {
    let mut editor = chain();
    let place = named(&editor, "p1");
    let before = editor.geometry().label_rect(place).unwrap().centre();
    drag(&mut editor, Tool::Select, (before.x + 2.0, before.y), (before.x - 58.0, before.y + 30.0));
    let after = editor.geometry().label_rect(place).unwrap().centre();
    assert!((after - before - Point::new(-60.0, 30.0)).length() < 1.0);
    assert_eq!(position(editor.page(), place), Some(Point::default()));
}

#[test]
fn typing_coalesces_until_the_focus_moves_or_the_net_is_saved() {
    let mut editor = Editor::default();
    let write = |editor: &mut Editor, letter| {
        editor.edit_field(Some(FieldKey(1)), |edit| edit.net.name.push(letter));
    };
    "ab".chars().for_each(|letter| write(&mut editor, letter));
    editor.follow_focus(None);
    "cd".chars().for_each(|letter| write(&mut editor, letter));
    editor.mark_saved();
    write(&mut editor, 'e');
    for (name, modified) in [("abcd", false), ("ab", true), ("", true)] {
        editor.undo();
        assert_eq!((&*editor.net().name, editor.document().is_modified()), (name, modified));
    }
}

#[test]
fn monitors_and_plots_follow_a_rename_and_forget_what_is_deleted() {
    let mut editor = chain();
    let (place, transition) = (named(&editor, "p1"), named(&editor, "t1"));
    editor.edit(|edit| {
        edit.net.monitors.push(Monitor { on: vec!["t1".into()], ..Monitor::default() });
        edit.net.plots.markings = Some(vec![Series { place: "p1".into(), colour: None }]);
        assert_eq!(edit.rename(transition, "p2"), Err(NameError::Taken("p2".into())));
        edit.rename(transition, "serve").unwrap();
        edit.delete(&[place].into());
    });
    assert_eq!(editor.net().monitors[0].on, ["serve"]);
    assert_eq!(editor.net().plots.markings, Some(vec![]));
    assert_eq!(arcs(&editor), ["serve>p2"]);
}

#[test]
fn a_rename_reaches_inscriptions_and_measures_but_not_strings_or_variables() {
    let mut editor = chain();
    let (place, transition) =
        (named(&editor, "p1"), *editor.page().transitions.keys().next().unwrap());
    editor.edit(|edit| {
        edit.page().transitions[&transition].guard =
            r#"tokens( p1 ) > p1 + tokens(p12), s = "tokens(p1)", marking p1 = []"#.into();
        edit.net
            .measures
            .push(Measure { name: "m".into(), value: "mean(p1) / arrivals(p1)".into() });
        edit.rename(place, "Wärme").unwrap();
    });
    assert_eq!(
        editor.page().transitions[&transition].guard,
        r#"tokens( Wärme ) > p1 + tokens(p12), s = "tokens(p1)", marking Wärme = []"#
    );
    assert_eq!(editor.net().measures[0].value, "mean(Wärme) / arrivals(Wärme)");
}

#[test]
fn random_editing_keeps_the_net_consistent_and_undoes_to_the_start() {
    for seed in 0..12 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut editor = Editor::new(chain().net().clone());
        let start = editor.net().clone();
        for _ in 0..80 {
            let tools = [Tool::Select, Tool::Place, Tool::Transition, Tool::Arc, Tool::Token];
            let tool = tools[random.random_range(0..tools.len())];
            let mut spot = || {
                (random.random_range(0..5) as f32 * 60.0, random.random_range(0..3) as f32 * 60.0)
            };
            let (from, to) = (spot(), spot());
            match (random.random_range(0..12), editor.selected()) {
                (0..3, _) => click(&mut editor, tool, from),
                (3, _) => editor.delete_selection(),
                (4, _) => editor.undo(),
                (5, _) => editor.redo(),
                (6, Some(Element::Arc(id))) => editor.edit(|s| s.set_arc_kind(id, ArcKind::Read)),
                (6 | 7, Some(element)) => {
                    let text = ["p1", "t2", "two words", "", "3"][random.random_range(0..5)];
                    editor.edit(|edit| edit.set_caption(element, text)).ok();
                }
                _ => drag(&mut editor, tool, from, to),
            }
            if random.random_bool(0.3) {
                modules::tests::random_edit(&mut editor, &mut random);
            }
            modules::tests::assert_modules_consistent(editor.net());
            assert_consistent(&editor, seed);
        }
        while editor.document().can_undo() {
            editor.undo();
        }
        editor.cancel_gesture();
        assert_eq!(editor.net(), &start, "seed {seed}");
    }
}
