//! Tests of ticks, chart pictures and chart tables.

use super::axis::Axis;
use super::*;
use crate::drawing::{Hue, Shape};

fn labels(values: &[f64], max_ticks: f32) -> Vec<String> {
    let axis = Axis::new(ValueRange::of(values.iter().copied()), max_ticks);
    axis.ticks.into_iter().map(|(_, label)| label).collect()
}

fn chart(style: Style, points: Vec<[f64; 2]>, spread: Spread) -> Chart {
    Chart::new(
        "Title",
        "x",
        "y",
        vec![Series::new("a", Hue::nth(0), style, points).with_spread(spread)],
    )
}

#[test]
fn ticks_are_round_and_short_at_any_scale() {
    assert_eq!([0.3, 1.0, 1.1, 7.0, 4e6].map(round_up), [0.5, 1.0, 2.0, 10.0, 5e6]);
    assert_eq!(tick_label(0.30000000000000004, 0.1), "0.3");
    assert_eq!(tick_label(0.15, 0.05), "0.15");
    assert_eq!(tick_label(1_500_000.0, 500_000.0), "1500k");
    assert_eq!(tick_label(1.2e-8, 2e-9), "1.2e-8");
    assert_eq!(labels(&[0.1, 0.93], 5.0), ["0", "0.2", "0.4", "0.6", "0.8", "1.0"]);
    assert_eq!(labels(&[-1.0, 1.0], 10.0), ["−1", "0", "1"]);
}

#[test]
fn any_numbers_stay_inside_the_picture() {
    let odd = [0.0, -3.0, 1e-320, 1e17, 1e17 + 16.0, f64::MAX, f64::MIN, f64::NAN, f64::INFINITY];
    for (a, b) in odd.into_iter().flat_map(|a| odd.map(|b| (a, b))) {
        for style in [Style::Steps, Style::Joined, Style::Bars { width: 1.0 }] {
            let picture =
                chart(style, vec![[a, b], [b, a]], Spread::Band(vec![1.0, a.abs()])).picture();
            for shape in &picture.shapes {
                assert!(picture.bounds.encloses(shape.bounds()), "{a} {b} {shape:?}");
            }
        }
    }
}

#[test]
fn a_band_reaches_its_half_width_each_way() {
    let chart = chart(Style::Line, vec![[0.0, 5.0], [1.0, 7.0]], Spread::Band(vec![1.0, 3.0]));
    let layout = ChartLayout::new(&chart, Point::new(400.0, 300.0));
    let rungs = layout.picture.shapes.iter().find_map(|shape| match shape {
        Shape::Ribbon { rungs, .. } => Some(rungs),
        _ => None,
    });
    assert_eq!(rungs.unwrap()[1], [layout.at([1.0, 10.0]), layout.at([1.0, 4.0])]);
    assert_eq!(layout.at([1.0, 10.0]).y, layout.frame.min.y);
}

#[test]
fn a_table_has_the_edges_of_bars() {
    let table = chart(Style::Bars { width: 2.0 }, vec![[1.0, 7.0]], Spread::None).table();
    assert_eq!(table.columns, ["series", "x from", "x to", "y"]);
    assert_eq!(table.rows[0][1..], [0.0, 2.0, 7.0].map(Cell::Number));
}

#[test]
fn steps_hold_each_value_and_break_at_a_gap() {
    let points = vec![[0.0, 1.0], [2.0, 3.0], [3.0, f64::NAN], [4.0, 5.0]];
    let chart = chart(Style::Steps, points, Spread::None);
    let pieces = [vec![[0.0, 1.0], [2.0, 1.0], [2.0, 3.0]], vec![[4.0, 5.0]]];
    assert_eq!(chart.series[0].polylines(), pieces);
}
