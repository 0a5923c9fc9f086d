//! The chart and diagram widgets: their read-outs, panning and odd values.

use egui::vec2;
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::CYCLE;
use super::harness::User;
use crate::app::widgets::show_chart;
use crate::drawing::Hue;
use crate::drawing::chart::{Chart, Series, Spread, Style};

fn chart(style: Style, points: Vec<[f64; 2]>, spread: Spread) -> Chart {
    let series = Series::new("queue", Hue::nth(0), style, points).with_spread(spread);
    Chart::new("Title", "load", "wait", vec![series])
}

#[test]
fn the_pointer_reads_off_the_nearest_point() {
    let points = vec![[-1.0, -2.0], [0.0, 0.0], [1.0, 2.0]];
    let chart = chart(Style::Joined, points, Spread::ErrorBars(vec![0.5; 3]));
    let mut harness = Harness::new_ui(|ui| show_chart(ui, &chart));
    harness.get_by_label("Title").hover();
    harness.run_steps(8);
    assert!(harness.query_by_label("queue\nload: 0\nwait: 0 ± 0.5").is_some());
}

#[test]
fn any_numbers_can_be_shown() {
    let odd = [0.0, -3.0, 1e-320, 1e17, 1e17 + 16.0, f64::MAX, f64::MIN, f64::NAN, f64::INFINITY];
    let mut harness = Harness::new_ui_state(|ui, chart| show_chart(ui, chart), Chart::default());
    for (a, b) in odd.into_iter().flat_map(|a| odd.map(|b| (a, b))) {
        for style in [Style::Steps, Style::Joined, Style::Bars { width: 1.0 }] {
            *harness.state_mut() =
                chart(style, vec![[a, b], [b, a]], Spread::Band(vec![1.0, a.abs()]));
            harness.step();
            assert!(harness.get_by_label("Title").rect().is_positive(), "{a} {b}");
        }
    }
}

#[test]
fn the_gantt_chart_and_the_causal_net_follow_the_run_until_they_are_dragged() {
    for (view, name) in
        [("Gantt chart", "Firings and timers"), ("Causal net", "Events and conditions")]
    {
        let mut user = User::tracing(CYCLE, ["start", "stop"]);
        user.click(view);
        user.awaits(name);
        assert!(!user.sees("Follow"));
        let start = user.centre(name);
        user.drag(start, start - vec2(40.0, 0.0));
        user.click("Follow");
        assert!(!user.sees("Follow"));
    }
}
