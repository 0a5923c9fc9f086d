//! Tests of the figure writers, through the table of export formats.

use super::*;
use crate::drawing::{Connector, Geometry, samples};
use crate::net::{Element, Point};
use crate::task::Progress;

const AWKWARD: &str = r##"_%&<"#${}~^\`λé"##;

fn written(net: &Net, file: &str) -> (String, Vec<String>) {
    let writer = Writer::for_file(Path::new(file), false).unwrap();
    let (bytes, omissions) = writer.write(net, PageId::Top, None, &Progress::default()).unwrap();
    (String::from_utf8_lossy(&bytes).into(), omissions.iter().map(ToString::to_string).collect())
}

fn labelled(label: &str) -> Net {
    let mut net = samples::net("P t");
    let Element::Place(id) = samples::named(&net, "P") else { panic!() };
    net.top.places[&id].label = label.into();
    net
}

fn read(text: &str) -> Net {
    crate::formats::read(text.as_bytes()).unwrap().net
}

#[test]
fn figures_come_first_and_each_extension_finds_its_writer() {
    assert!(WRITERS.is_sorted_by_key(|writer| !writer.is_figure()));
    for writer in WRITERS {
        for extension in writer.extensions {
            let file = format!("a.b.{}", extension.to_uppercase());
            assert_eq!(
                Writer::for_file(Path::new(&file), writer.unfolds()).unwrap().name,
                writer.name
            );
        }
    }
    assert!(Writer::for_file(Path::new("net"), false).unwrap_err().to_string().contains(".svg"));
}

#[test]
fn a_label_stays_text_in_tikz_dot_and_svg() {
    let net = labelled(AWKWARD);
    let (tikz, losses) = written(&net, "a.tex");
    let set = r"{\_\%\&$<$\texttt{\symbol{34}}\#\symbol{36}$\{$$\}$$\sim$\textasciicircum{}$\backslash$\`{}$\lambda$é};";
    assert!(tikz.contains(set) && losses.is_empty(), "{tikz}");
    let (dot, _) = written(&net, "a.dot");
    assert!(dot.contains(r##"label="_%&amp;<\"#${}~^\\`λé"]"##), "{dot}");
    let (svg, _) = written(&net, "a.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().any(|node| node.text() == Some(AWKWARD)));
}

#[test]
fn tikz_keeps_dashes_apart_and_joins_accents() {
    let (tikz, _) = written(&labelled("a--b e\u{301} ά x₁"), "a.tex");
    assert!(tikz.contains(r"{a-{}-b \'{e} $\acute{\alpha}$ x$_{\mathsf1}$}"), "{tikz}");
}

#[test]
fn characters_that_a_format_cannot_show_are_reported() {
    let net = labelled("Ж東");
    let lost =
        |file| ['Ж', '東'].map(|character| written(&net, file).1.concat().contains(character));
    assert_eq!(["a.png", "a.pdf"].map(lost), [[false, true]; 2]);
    assert_eq!(lost("a.tex"), [true, true]);
    assert_eq!(["a.svg", "a.dot"].map(lost), [[false, false]; 2]);
}

#[test]
fn text_that_is_cut_short_is_reported() {
    let (_, losses) = written(&labelled(&"word ".repeat(40)), "a.svg");
    assert!(losses[0].contains("cut short") && losses[0].contains('P'), "{losses:?}");
}

#[test]
fn figures_have_named_nodes_with_tokens_and_arcs_between_them() {
    let net = read(
        r#"Net(format: 1, declarations: "colset C = with red | blue; val n = 2;",
        places: [(name: "A", initial: "n + 1", at: (0, 0)),
                 (name: "Aλ", colour: "C", initial: "2`red", at: (200, 0))],
        transitions: [(name: "t", at: (100, 0))],
        arcs: [(from: "A", to: "t", kind: Inhibitor), (from: "t", to: "Aλ", inscription: "blue")])"#,
    );
    for extension in ["tikz", "dot", "svg"] {
        let (text, losses) = written(&net, &format!("a.{extension}"));
        insta::assert_snapshot!(extension, text);
        assert!(losses.is_empty(), "{losses:?}");
    }
}

#[test]
fn fitted_curves_follow_an_arc() {
    let mut net = samples::net("P t");
    samples::put(&mut net, "P", 0.0, 0.0);
    samples::put(&mut net, "t", 300.0, 0.0);
    let id = *net.top.arcs.keys().next().unwrap();
    net.top.arcs[&id].bends = vec![Point::new(80.0, 120.0), Point::new(200.0, -90.0)];
    net.top.arcs[&id].curved = true;
    let geometry = Geometry::new(&net, PageId::Top);
    let curves = geometry.connector_path(Connector::Arc(id)).unwrap().curves();
    assert!(curves.len() < 16 && curves.windows(2).all(|pair| pair[0][3] == pair[1][0]));
    for [a, b, c, d] in curves {
        let middle = (a + b * 3.0 + c * 3.0 + d) * 0.125;
        assert!(geometry.hit(middle, 1.0).is_some(), "{middle:?}");
    }
}

#[test]
fn a_drawing_too_large_for_tex_is_refused_and_shrinks_in_a_pdf() {
    let mut net = samples::net("P t");
    samples::put(&mut net, "P", 0.0, 0.0);
    samples::put(&mut net, "t", 1e6, 0.0);
    let tikz = Writer::for_file(Path::new("a.tex"), false).unwrap();
    assert!(
        tikz.write(&net, PageId::Top, None, &Progress::default())
            .unwrap_err()
            .to_string()
            .contains("PDF")
    );
    let (pdf, _) = written(&net, "a.pdf");
    let width = pdf.split_once("/MediaBox").unwrap().1.split_whitespace().nth(2).unwrap();
    assert!((width.parse::<f32>().unwrap() - 14_400.0).abs() < 0.1);
}

#[test]
fn every_format_stops_when_it_is_cancelled() {
    let progress = Progress::default();
    progress.cancel();
    let net = crate::examples::ALL[0].net();
    for writer in WRITERS {
        let error = writer.write(&net, PageId::Top, None, &progress).unwrap_err();
        assert!(error.to_string().contains("cancelled"), "{}", writer.name);
    }
}
