//! Tests of the notation and layout of state diagrams.

use super::*;
use crate::analysis::{ModelPair, PartialGraph};
use crate::drawing::Shape;
use crate::engine::Options;
use crate::formats;
use crate::task::Progress;

fn diagram(ron: &str, notation: Notation) -> Diagram {
    let net = formats::read(ron.as_bytes()).unwrap().net;
    let subject = ModelPair::new(&net, &Options::default()).unwrap();
    Diagram::of_states(
        &PartialGraph::breadth_first(&subject, 40, &Progress::default()).unwrap(),
        &net,
        notation,
    )
}

const DRAIN: &str = r#"Net(format: 1, places: [(name: "A", initial: "2"), (name: "B")],
    transitions: [(name: "t", label: "say \"<t>\"")],
    arcs: [(from: "A", to: "t"), (from: "t", to: "B")])"#;

#[test]
fn markings_are_written_as_sums_or_vectors() {
    let texts = |notation| diagram(DRAIN, notation).nodes.into_iter().map(|node| node.text);
    assert!(texts(Notation::Places).eq(["2·A", "A + B", "2·B"]));
    assert!(texts(Notation::Vector).eq(["(2, 0)", "(1, 1)", "(0, 2)"]));
}

#[test]
fn labels_stay_text_in_dot() {
    let dot = formats::dot::diagram(&diagram(DRAIN, Notation::Places));
    assert!(dot.contains(r#"1 -> 2 [label="say \"<t>\""]"#) && dot.contains("M2 · dead"), "{dot}");
}

#[test]
fn boxes_keep_apart_and_everything_lies_within_the_picture() {
    for ron in [
        include_str!("../../../nets/philosophers.ron"),
        include_str!("../../../nets/mutual-exclusion.ron"),
        include_str!("../../../nets/pipeline.ron"),
    ] {
        let arranged = diagram(ron, Notation::Places).arrange();
        for (index, each) in arranged.boxes.iter().enumerate() {
            assert!(arranged.boxes[..index].iter().all(|other| !other.rect.intersects(each.rect)));
        }
        let picture = arranged.whole();
        assert!(picture.shapes.iter().map(Shape::bounds).all(|rect| picture.bounds.encloses(rect)));
    }
}
