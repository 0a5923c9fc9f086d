//! Tests of arc paths, label placement, hit testing and painted shapes.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::captions::Caption;
use super::samples::{named, net, put};
use super::text::wrap;
use super::*;
use crate::net::{ArcId, ArcKind, Element, Net, PageId, Place, Point, Servers, Timing, Transition};
use crate::text::short_time;

/// Builds a net with place `P` at the origin and transition `t` 200 to its right.
fn pair(chains: &str) -> (Net, Vec<ArcId>) {
    let mut net = net(chains);
    put(&mut net, "P", 0.0, 0.0);
    put(&mut net, "t", 200.0, 0.0);
    let arcs = net.top.arcs.keys().copied().collect();
    (net, arcs)
}

fn geometry(net: &Net) -> Geometry {
    Geometry::new(net, PageId::Top)
}

fn texts(picture: &Picture) -> Vec<&str> {
    let texts = picture.shapes.iter().filter_map(|shape| match shape {
        Shape::Text { text, .. } => Some(text.as_str()),
        _ => None,
    });
    texts.collect()
}

fn marked(tokens: Tokens) -> Picture {
    let mut net = Net::default();
    let mut overlay = Overlay::default();
    overlay.tokens.insert(net.add_place(Place::default()), tokens);
    Picture::whole(&geometry(&net), &overlay)
}

fn lines(caption: Caption) -> Vec<String> {
    caption.lines.into_iter().map(|line| line.text).collect()
}

#[test]
fn arcs_end_on_the_outlines() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    for _ in 0..300 {
        let (mut net, arcs) = pair("P t P t P");
        let mut point =
            || plane::direction(random.random_range(0.0..6.3)) * random.random_range(70.0..300.0);
        let (at, bends) = (point(), vec![point(), point()]);
        let id = net.top.arcs[&arcs[0]].transition;
        let transition = &mut net.top.transitions[&id];
        (transition.at, transition.rotation) = (Some(at), random.random_range(-8..8) * 45);
        if random.random() {
            transition.timing = Timing::Rate("1".into());
        }
        let arc = &mut net.top.arcs[&arcs[0]];
        (arc.bends, arc.curved) = (bends, random.random());
        let geometry = geometry(&net);
        for arc in arcs {
            let (tail, head) = net.top.arc_ends(&net.top.arcs[&arc]).unwrap();
            for (name, fraction) in [(tail, 0.0), (head, 1.0)] {
                let outline = geometry.outline(named(&net, name)).unwrap();
                let gap = outline.distance(geometry.point_along(arc, fraction).unwrap());
                assert!(gap.abs() < 0.05, "{gap} from {outline:?}");
            }
        }
    }
}

#[test]
fn opposite_arcs_curve_apart_with_their_inscriptions_outside() {
    let (mut net, arcs) = pair("P t P");
    arcs.iter().for_each(|arc| net.top.arcs[arc].inscription = "2".into());
    let geometry = geometry(&net);
    let middle = |index: usize| geometry.point_along(arcs[index], 0.5).unwrap().y;
    assert!(middle(0) < -10.0 && middle(1) > 10.0);
    assert!(geometry.label_rect(Element::Arc(arcs[0])).unwrap().max.y < middle(0));
    assert!(geometry.label_rect(Element::Arc(arcs[1])).unwrap().min.y > middle(1));
}

#[test]
fn labels_keep_clear_of_nodes_arcs_and_each_other() {
    let mut net = net("north Centre east; west Centre south");
    put(&mut net, "Centre", 0.0, 0.0);
    for (name, x, y) in [("north", 0, -1), ("east", 1, 0), ("west", -1, 0), ("south", 0, 1)] {
        put(&mut net, name, x as f32 * 100.0, y as f32 * 100.0);
    }
    for id in net.top.arcs.keys().copied().collect::<Vec<_>>() {
        net.top.arcs[&id].inscription = "(n, k)".into();
    }
    let geometry = geometry(&net);
    let nodes = net.top.names().map(|(element, _)| element);
    let all = nodes.chain(net.top.arcs.keys().map(|&id| Element::Arc(id)));
    let labels: Vec<Rect> = all.map(|element| geometry.label_rect(element).unwrap()).collect();
    for (index, label) in labels.iter().enumerate() {
        assert!(labels[..index].iter().all(|other| !label.intersects(*other)));
        assert!(
            geometry
                .nodes
                .iter()
                .all(|n| n.outline.distance(label.nearest(n.outline.centre())) > 0.0)
        );
        let mut segments = geometry.arcs.iter().flat_map(|arc| arc.path.segments());
        assert!(segments.all(|(from, to)| !label.intersects_segment(from, to)));
    }
}

#[test]
fn the_pointer_finds_nodes_labels_bends_and_segments() {
    let (mut net, arcs) = pair("P t");
    let (arc, place) = (arcs[0], named(&net, "P"));
    net.top.arcs[&arc].bends = vec![Point::new(0.0, 100.0), Point::new(200.0, 100.0)];
    let id = net.top.arcs[&arc].place;
    net.top.places[&id].label_offset = Some(Point::new(-60.0, 5.0));
    let geometry = geometry(&net);
    let hit = |x, y| geometry.hit(Point::new(x, y), 4.0);
    assert_eq!(hit(5.0, 5.0), Some(Hit::Node(place)));
    assert_eq!(hit(209.0, 0.0), Some(Hit::Node(named(&net, "t"))));
    assert_eq!(hit(-60.0, 5.0), Some(Hit::Label(place)));
    assert_eq!(hit(201.0, 101.0), Some(Hit::Bend { arc, index: 1 }));
    for (segment, (x, y)) in [(2.0, 60.0), (100.0, 103.0), (200.0, 60.0)].into_iter().enumerate() {
        assert_eq!(hit(x, y), Some(Hit::Arc { arc, segment }));
    }
    assert_eq!(hit(100.0, 50.0), None);
    assert_eq!(
        geometry.within(Rect::spanning(Point::new(10.0, 10.0), Point::new(-90.0, -90.0))),
        [place]
    );
}

#[test]
fn defaults_are_not_written() {
    let plain = Place { initial: "3".into(), ..Place::named("P") };
    assert_eq!(lines(Caption::place(&plain)), ["P"]);
    let coloured = Place { colour: "INT".into(), capacity: Some("4".into()), ..plain };
    assert_eq!(lines(Caption::place(&coloured)), ["P", "INT · capacity 4", "3"]);
    let normal = Transition {
        timing: Timing::Interval("2".into(), "inf".into()),
        servers: Some(Servers::count(1)),
        weight: "1".into(),
        ..Transition::named("t")
    };
    assert_eq!(lines(Caption::transition(&normal, "")), ["t", "[2, ∞)"]);
}

#[test]
fn each_kind_of_arc_looks_different() {
    use ArcKind::*;
    let pictures = [Input, Output, Read, Inhibitor, Reset, Interrupt].map(|kind| {
        let (mut net, arcs) = pair("P t");
        net.top.arcs[&arcs[0]].kind = kind;
        Picture::whole(&geometry(&net), &Overlay::default())
    });
    assert!((0..6).all(|index| !pictures[..index].contains(&pictures[index])));
}

#[test]
fn tokens_are_dots_up_to_five_and_then_a_number() {
    assert_eq!(marked(Tokens::plain(5)).shapes.len(), 1 + 5);
    for (count, text) in [(6, "6"), (99_999, "99999"), (1_250_000, "1.2M"), (u64::MAX, "18E")] {
        assert_eq!(texts(&marked(Tokens::plain(count))), [text]);
    }
}

#[test]
fn coloured_tokens_show_values_times_and_how_many_more() {
    let late = TokenGroup { ready_at: Some(7.5), ..TokenGroup::coloured(1, "b") };
    let groups = vec![TokenGroup::coloured(2, "a"), late];
    assert_eq!(texts(&marked(Tokens { count: 3, groups })), ["2 × a", "b @ 7.5"]);
    let groups = (1..=5).map(|value| TokenGroup::coloured(1, value.to_string())).collect();
    assert_eq!(texts(&marked(Tokens { count: 40, groups })), ["40", "1", "2", "3", "+ 37 more"]);
}

#[test]
fn neighbouring_values_differ_in_hue() {
    let hues: rustc_hash::FxHashSet<_> = (5..13).map(|n| Hue::of(&format!("ph({n})"))).collect();
    assert_eq!(hues.len(), 8);
    let Rgba([red, green, blue, _]) = Palette::Light.colour(Role::Token(Hue::of("Green")));
    assert!(green > red && green > blue);
}

#[test]
fn text_has_enough_contrast_in_both_palettes() {
    for palette in [Palette::Light, Palette::Dark] {
        let luminance = |role| {
            let Rgba(colour) = palette.colour(role);
            let linear =
                colour.map(|channel| ((f32::from(channel) / 255.0 + 0.055) / 1.055).powf(2.4));
            0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05
        };
        let on_paper = [Role::Name, Role::Detail, Role::Inscription, Role::Timing, Role::Marking];
        let tinted = (0..8).map(|index| (Role::Name, Role::TokenTint(Hue::nth(index))));
        let others = [
            (Role::NoteText, Role::NoteFill),
            (Role::TagText, Role::TagFill),
            (Role::Ink, Role::Progress),
        ];
        for (text, background) in
            on_paper.map(|role| (role, Role::Paper)).into_iter().chain(tinted).chain(others)
        {
            let ratio = luminance(text) / luminance(background);
            assert!(ratio.max(1.0 / ratio) >= 4.5, "{text:?} on {background:?} in {palette:?}");
        }
    }
}

#[test]
fn what_cannot_be_seen_is_left_out() {
    let (mut net, _) = pair("P t; Far");
    put(&mut net, "Far", 5000.0, 0.0);
    let visible = Rect::centred(Point::default(), Point::new(600.0, 600.0));
    let picture = |zoom| Picture::new(&geometry(&net), &Overlay::default(), View { visible, zoom });
    assert_eq!(texts(&picture(1.0)), ["P", "t"]);
    assert_eq!(picture(0.1).shapes.len(), 3);
}

#[test]
fn extreme_coordinates_produce_finite_shapes() {
    for at in [0.0, 15.0, f32::NAN, f32::INFINITY, -1e30] {
        let (mut net, arcs) = pair("P t P t");
        put(&mut net, "t", at, at);
        let arc = &mut net.top.arcs[&arcs[0]];
        (arc.bends, arc.curved, arc.inscription) = (vec![Point::new(at, 0.0); 2], true, "x".into());
        let picture = Picture::whole(&geometry(&net), &Overlay::default());
        assert!(
            !format!("{picture:?}").contains("NaN") && picture.bounds.size().length().is_finite()
        );
    }
}

#[test]
fn long_text_is_wrapped_and_then_elided() {
    assert_eq!(wrap("waiting for the server", 14.0, 80.0, 3), ["waiting for", "the server"]);
    let lines = wrap(&"待".repeat(100), 10.0, 50.0, 2);
    assert_eq!(lines, ["待待待待待", "待待待待…"]);
    assert!(text_width("WWW", 14.0) > 2.0 * text_width("iii", 14.0));
    assert_eq!(
        [0.0, 100.0, 12.0 + 0.35 / 1.01, 0.25].map(short_time),
        ["0", "100", "12.35", "0.25"]
    );
}

#[test]
fn presentation_labels_grow_while_they_stay_clear() {
    let example = crate::examples::ALL.iter().find(|e| e.file == "mutual-exclusion.ron").unwrap();
    let [normal, large] = [Geometry::new, Geometry::for_presentation]
        .map(|make| make(&example.net(), crate::net::PageId::Top));
    for (normal, large) in normal.nodes.iter().zip(&large.nodes).skip(2) {
        let [normal, large] = [normal, large].map(|node| node.label.as_ref().unwrap());
        assert!(
            large.placement.clear
                && large.caption.lines[0].size >= 1.25 * normal.caption.lines[0].size
        );
    }
}
