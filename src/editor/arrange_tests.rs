//! Tests of aligning, snapping, handles and frames.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::tests::{arcs, assert_consistent, chain, click, drag, named, pointer};
use super::*;
use crate::drawing::layout;
use crate::net::ArcKind;

fn at(editor: &Editor, name: &str) -> (f32, f32) {
    let Point { x, y } = position(editor.page(), named(editor, name)).unwrap();
    (x, y)
}

/// An editor with places p1, p2, ... at these positions, all selected, and nothing to undo.
fn places(spots: &[(f32, f32)]) -> Editor {
    let mut net = Net::default();
    for &(x, y) in spots {
        PageEdit::new(&mut net, PageId::Top).add_place(Point::new(x, y));
    }
    let mut editor = Editor::new(net);
    editor.select_all();
    editor
}

#[test]
fn aligning_and_distributing_are_one_step_each() {
    let mut editor = places(&[(0.0, 0.0), (300.0, 80.0), (40.0, 20.0), (60.0, 200.0)]);
    let start = editor.net().clone();
    editor.align_selection(Axis::Y, Side::Middle);
    editor.distribute_selection(Axis::X);
    let row = ["p1", "p3", "p4", "p2"].map(|name| at(&editor, name));
    assert_eq!(row, [(0.0, 100.0), (100.0, 100.0), (200.0, 100.0), (300.0, 100.0)]);
    editor.align_selection(Axis::Y, Side::End);
    editor.undo();
    editor.undo();
    assert_eq!(editor.net(), &start);
}

#[test]
fn a_dragged_node_lines_up_with_one_off_the_grid_and_shows_equal_gaps() {
    let mut editor = places(&[(0.0, 53.0), (100.0, 53.0), (400.0, 400.0)]);
    editor.select([]);
    editor.begin_gesture(pointer(&editor, (400.0, 400.0)));
    editor.update_gesture(pointer(&editor, (203.0, 58.0)));
    let [a, b, c] = [0.0, 100.0, 200.0].map(|x| Point::new(x, 53.0));
    assert_eq!(editor.guides(), [Guide::Line(a, c), Guide::Gap(a, b), Guide::Gap(b, c)]);
    editor.finish_gesture(Pointer { free: true, ..pointer(&editor, (203.0, 58.0)) });
    assert_eq!((at(&editor, "p3"), editor.guides()), ((203.0, 58.0), vec![]));
}

#[test]
fn an_arcs_end_moves_only_to_a_node_of_its_kind() {
    let mut editor = chain();
    click(&mut editor, Tool::Place, (0.0, 160.0));
    click(&mut editor, Tool::Select, (70.0, 0.0));
    let before = editor.net().clone();
    drag(&mut editor, Tool::Select, (20.0, 0.0), (120.0, 0.0));
    drag(&mut editor, Tool::Select, (20.0, 0.0), (500.0, 500.0));
    assert_eq!(editor.net(), &before);
    drag(&mut editor, Tool::Select, (20.0, 0.0), (0.0, 160.0));
    assert_eq!(arcs(&editor), ["p3>t1", "t1>p2"]);
}

#[test]
fn an_arc_moved_onto_another_adds_its_weight() {
    let mut editor = chain();
    click(&mut editor, Tool::Place, (120.0, 160.0));
    drag(&mut editor, Tool::Select, (120.0, 136.0), (120.0, 0.0));
    drag(&mut editor, Tool::Select, (120.0, 138.0), (120.0, 0.0));
    click(&mut editor, Tool::Select, (70.0, 0.0));
    drag(&mut editor, Tool::Select, (20.0, 0.0), (120.0, 160.0));
    assert_eq!(arcs(&editor), ["t1>p2", "p3>t1"]);
    assert_eq!(caption(editor.page(), editor.selected().unwrap()), Some("3"));
}

#[test]
fn a_straight_arc_gets_a_bend_when_curved_and_straightens_again() {
    let mut editor = chain();
    let before = editor.net().clone();
    click(&mut editor, Tool::Select, (70.0, 0.0));
    editor.toggle_curves();
    let arc = editor.page().arcs.values().next().unwrap();
    assert_eq!((arc.curved, &*arc.bends), (true, &[Point::new(60.0, -30.0)][..]));
    editor.straighten_selection();
    assert_eq!(editor.net(), &before);
}

#[test]
fn a_frame_moves_with_its_contents_but_is_resized_alone() {
    let mut editor = chain();
    drag(&mut editor, Tool::Frame, (160.0, 80.0), (-60.0, -80.0));
    drag(&mut editor, Tool::Select, (40.0, 80.0), (140.0, 120.0));
    let moved = [(100.0, 40.0), (220.0, 40.0), (240.0, 0.0)];
    assert_eq!(["p1", "t1", "p2"].map(|name| at(&editor, name)), moved);
    drag(&mut editor, Tool::Select, (40.0, -40.0), (0.0, -100.0));
    let frame = editor.page().frames.values().next().unwrap();
    assert_eq!((frame.at, frame.size), (Point::new(0.0, -100.0), Point::new(260.0, 220.0)));
    editor.delete_selection();
    assert_eq!(["p1", "t1", "p2"].map(|name| at(&editor, name)), moved);
}

#[test]
fn random_arranging_keeps_the_net_consistent_and_undoes_to_the_start() {
    use Tool::{Arc, Frame, Note, Place, Select};
    for seed in 0..8 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut editor = Editor::new(chain().net().clone());
        let start = editor.net().clone();
        for _ in 0..100 {
            let mut pick = |count: usize| random.random_range(0..count);
            let [from, to] = [(); 2].map(|()| (pick(5) as f32 * 60.0, pick(3) as f32 * 60.0));
            let tool = [Select, Select, Place, Arc, Arc, Note, Frame][pick(7)];
            let axis = [Axis::X, Axis::Y][pick(2)];
            let all: Vec<_> = elements(editor.page()).collect();
            match pick(2) {
                0 => editor.select(all.iter().copied().filter(|_| pick(2) == 0)),
                _ => editor.select(all.get(pick(all.len() + 1)).copied()),
            }
            let before = editor.net().clone();
            match (pick(16), editor.selected(), editor.handles().get(pick(2))) {
                (0, ..) => {
                    editor.align_selection(axis, [Side::Start, Side::Middle, Side::End][pick(3)])
                }
                (1, ..) => editor.distribute_selection(axis),
                (2, ..) => editor.toggle_curves(),
                (3, ..) => editor.straighten_selection(),
                (4, ..) => editor.rotate_selection(45),
                (5, ..) => editor.nudge_selection(Point::new(60.0, 0.0)),
                (6, ..) => {
                    editor.edit(|edit| layout::arrange(edit.page(), &Default::default()).unwrap())
                }
                (7, Some(Element::Arc(id)), _) => {
                    editor.edit(|s| s.set_arc_kind(id, ArcKind::Read))
                }
                (7 | 8, Some(element), _) => {
                    editor.commit_caption(element, ["", "a \"b\"\n c", "2"][pick(3)]).ok();
                }
                (9, Some(_), _) => editor.delete_selection(),
                (10, ..) => {
                    editor.set_tool(tool);
                    editor.begin_gesture(pointer(&editor, from));
                    editor.update_gesture(pointer(&editor, to));
                    editor.escape();
                    assert_eq!(editor.net(), &before, "seed {seed}");
                }
                (_, _, Some((_, handle))) => {
                    let node = all.get(pick(all.len())).and_then(|e| position(editor.page(), *e));
                    drag(
                        &mut editor,
                        Select,
                        (handle.x, handle.y),
                        node.map_or(to, |n| (n.x, n.y)),
                    );
                }
                _ => drag(&mut editor, tool, from, to),
            }
            assert_consistent(&editor, seed);
            let after = editor.net().clone();
            if after != before {
                editor.undo();
                assert_eq!(editor.net(), &before, "one step, seed {seed}");
                editor.redo();
            }
        }
        while editor.document().can_undo() {
            editor.undo();
        }
        assert_eq!(editor.net(), &start, "seed {seed}");
    }
}

#[test]
fn an_arc_can_be_drawn_from_the_side_where_the_label_is() {
    let mut editor = places(&[(0.0, 0.0)]);
    assert!(
        editor.geometry().label_rect(named(&editor, "p1")).unwrap().contains(Point::new(0.0, 27.0))
    );
    drag(&mut editor, Tool::Select, (0.0, 27.0), (0.0, 120.0));
    assert_eq!(arcs(&editor), ["p1>t1"]);
}
