//! A sweep over one constant, with any figure plotted against it as the points arrive.

use std::sync::Arc;

use egui::{Align, Context, Layout, Ui, vec2};

use super::basis::{Basis, Replay, Trouble};
use super::curve::Curve;
use super::invitation;
use super::job::Job;
use super::settings::Settings;
use crate::app::checker::Checked;
use crate::app::constants::number;
use crate::app::export;
use crate::app::theme::size;
use crate::app::widgets::{self, Choice};
use crate::drawing::Hue;
use crate::drawing::chart::{Chart, Series, Style};
use crate::editor::Constant;
use crate::engine::{Model, Options};
use crate::experiment::{self, Failure, Figure, FigureKey, Kind, Report};
use crate::net::{Net, Severity};

const NUMBER: egui::Vec2 = vec2(64.0, size::CONTROL);
const LEAD: f32 = 30.0;

#[derive(Default)]
pub struct Sweep {
    /// `None` if the net has no constant.
    range: Option<Range>,
    job: Option<Job<Result<Report, Failure>>>,
    results: Option<Results>,
    /// `None` until the user chooses.
    figure: Option<FigureKey>,
    curve: Curve,
}

#[derive(Clone)]
struct Range {
    constant: Constant,
    ends: [f64; 2],
    points: usize,
}

impl Range {
    /// Up to the declared value, which is known to work.
    fn usual(constant: &Constant) -> Self {
        let top = match constant.value {
            value if value == 0.0 || constant.whole && value.abs() < 3.0 => {
                *constant.scale().range.end()
            }
            value => value,
        };
        let first = if constant.whole { (top / 8.0).ceil() } else { constant.nearest(top / 8.0) };
        Self { constant: constant.clone(), ends: [first, top], points: 8 }
    }

    fn values(&self) -> Vec<f64> {
        self.constant.spread(self.ends[0], self.ends[1], self.points)
    }
}

struct Results {
    basis: Basis,
    range: Range,
    /// Those that have arrived.
    points: Vec<(f64, Result<Report, Trouble>)>,
}

impl Results {
    fn reports(&self) -> impl Iterator<Item = &Report> {
        self.points.iter().filter_map(|(_, report)| report.as_ref().ok())
    }
}

impl Sweep {
    pub fn has_constant(&self) -> bool {
        self.range.is_some()
    }

    pub fn start(&mut self, ctx: &Context, net: &Net, model: &Model, settings: Settings) {
        let Some(range) = self.range.clone() else { return };
        let (name, values, plan) =
            (range.constant.name.clone(), range.values(), settings.plan(model));
        let basis = Basis { net: net.clone(), settings, swept: Some(name.clone()) };
        let net = Arc::new(net.clone());
        self.job = Some(Job::start(ctx, values.len(), move |index, control| {
            let value = &values[index..=index];
            let mut points =
                experiment::sweep(&net, &Options::default(), &name, value, &plan, control);
            points.pop().map_or(Err(Failure::Cancelled), |(_, report)| report)
        }));
        self.results = Some(Results { basis, range, points: Vec::new() });
    }

    pub fn receive(&mut self) {
        self.curve.receive();
        let Some((job, results)) = self.job.as_mut().zip(self.results.as_mut()) else { return };
        while let Some((index, outcome)) = job.receive() {
            results.points.push((results.range.values()[index], Trouble::sort(outcome)));
        }
        self.job.take_if(|job| job.is_done());
    }

    pub fn progress(&self) -> Option<f32> {
        self.job.as_ref().map(Job::fraction_done)
    }

    #[cfg(test)]
    pub fn is_drawing(&self) -> bool {
        self.curve.is_awaited()
    }

    /// The points that have arrived stay.
    pub fn cancel(&mut self) {
        self.job = None;
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        net: &Net,
        checked: &Checked,
        constants: &[Constant],
        settings: Settings,
    ) -> Option<Replay> {
        self.choose_range(ui, constants);
        let Some(range) = self.results.as_ref().map(|r| &r.range).or(self.range.as_ref()).cloned()
        else {
            let text = "Declare a number such as “val load = 0.5;” and use it in the net. A sweep \
                then shows how any figure depends on it.";
            invitation(ui, "Nothing to sweep yet", text);
            return None;
        };
        let mut key = None;
        let is_narrow = ui.available_width() < 580.0;
        let mut choose = |sweep: &mut Self, ui: &mut Ui| {
            ui.horizontal(|ui| key = sweep.choose_figure(ui, checked.model.as_deref()));
        };
        if is_narrow {
            choose(self, ui);
        }
        ui.horizontal_top(|ui| {
            if !is_narrow {
                choose(self, ui);
            }
            ui.horizontal(|ui| ui.label("and compare with"));
            ui.vertical(|ui| self.curve.field(ui, &range.constant.name));
        });
        let swept = self.results.as_ref().map_or(net, |results| &results.basis.net);
        self.curve.follow(ui.ctx(), &swept.declarations, &range.constant, range.ends);

        let Some((results, key)) = self.results.as_ref().zip(key) else {
            let text = "A sweep runs the replications once for each value of a constant, and plots \
                any figure against it with 95 % intervals.";
            invitation(ui, "What if it were more, or less?", text);
            return None;
        };
        let replay = faults(ui, results, &key, net);
        let chart = chart(results, &key, &self.curve);
        ui.horizontal(|ui| {
            widgets::heading(ui, &chart.title);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                export::chart_button(ui, "the sweep", || chart.clone());
                results.basis.caption(ui, net, settings);
            });
        });
        export::show_chart(ui, &chart);
        replay
    }

    fn choose_range(&mut self, ui: &mut Ui, constants: &[Constant]) {
        let is_it = |range: &Range, each: &Constant| {
            (&each.name, each.whole) == (&range.constant.name, range.constant.whole)
        };
        // While a declaration is being typed there may be none, and the range must outlast that.
        if !constants.is_empty() {
            self.range.take_if(|range| !constants.iter().any(|each| is_it(range, each)));
        }
        let Some(last) = constants.last() else { return };
        let range = self.range.get_or_insert_with(|| Range::usual(last));
        ui.horizontal_wrapped(|ui| {
            lead(ui, "Vary");
            let current = constants.iter().position(|each| is_it(range, each)).unwrap_or(0);
            let names = constants.iter().map(|each| each.name.as_str());
            if let Some(index) = list(ui, "Constant to vary", 150.0, current, names) {
                *range = Range::usual(&constants[index]);
            }
            let step = range.constant.scale().step;
            for (end, (word, name)) in range.ends.iter_mut().zip([("from", "From"), ("to", "To")]) {
                ui.label(word);
                ui.add_sized(NUMBER, number(ui.ctx(), end, step)).accessible_name(name);
                *end = range.constant.nearest(*end);
            }
            ui.label("in");
            let points =
                widgets::number_field(ui.ctx(), &mut range.points).range(2..=201).speed(0.1);
            ui.add_sized(NUMBER, points.update_while_editing(false)).accessible_name("Points");
            ui.label("points");
        });
    }

    /// Gives the figure to plot.
    fn choose_figure(&mut self, ui: &mut Ui, model: Option<&Model>) -> Option<FigureKey> {
        lead(ui, "Plot");
        let subjects = subjects(self.results.as_ref().and_then(|r| r.reports().last()), model);
        let is_chosen = |subject: &Subject| {
            let key = self.figure.as_ref();
            key.is_some_and(|key| *subject == (key.kind, &key.name, key.part.as_deref()))
        };
        let titles: Vec<_> = (subjects.iter())
            .map(|(_, name, part)| part.map_or(name.to_string(), |part| format!("{name}, {part}")))
            .collect();
        let current = subjects.iter().position(is_chosen).unwrap_or(0);
        let picked = list(ui, "Element to plot", 150.0, current, titles.iter().map(String::as_str));
        let &(kind, name, part) = subjects.get(picked.unwrap_or(current))?;

        let figures = kind.figures();
        let wanted =
            self.figure.iter().map(|key| key.figure).chain([Figure::Mean, Figure::Throughput]);
        let current =
            wanted.filter_map(|w| figures.iter().position(|f| *f == w)).next().unwrap_or(0);
        let names = figures.iter().map(|figure| figure.name());
        let other = (figures.len() > 1)
            .then(|| list(ui, "Figure to plot", 120.0, current, names))
            .flatten();
        let figure = figures[other.unwrap_or(current)];
        let key = FigureKey { kind, name: name.into(), part: part.map(Into::into), figure };
        if picked.or(other).is_some() {
            self.figure = Some(key.clone());
        }
        Some(key)
    }
}

/// An element by kind and name, or one of its colours or bindings.
type Subject<'a> = (Kind, &'a str, Option<&'a str>);

/// What the user defined comes first. Only a report knows the colours and bindings.
fn subjects<'a>(report: Option<&'a Report>, model: Option<&'a Model>) -> Vec<Subject<'a>> {
    let mut all = Vec::<Subject>::new();
    if let Some(report) = report {
        all.extend(report.rows.iter().map(|row| (row.kind, &*row.name, row.part.as_deref())));
    } else if let Some(model) = model {
        all.extend(model.transitions.iter().map(|each| (Kind::Transition, &*each.name, None)));
        all.extend(model.places.iter().map(|each| (Kind::Place, &*each.name, None)));
        all.extend(model.monitors.iter().map(|each| (Kind::Monitor, &*each.name, None)));
        all.extend(model.measures.iter().map(|each| (Kind::Measure, &*each.name, None)));
    }
    all.sort_by_key(|(kind, ..)| Kind::ALL.iter().rev().position(|each| each == kind));
    all
}

fn lead(ui: &mut Ui, word: &str) {
    let start = ui.cursor().left();
    ui.label(word);
    ui.add_space((start + LEAD + 8.0 - ui.cursor().left()).max(0.0));
}

fn list<'a>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    current: usize,
    names: impl Iterator<Item = &'a str>,
) -> Option<usize> {
    let choices: Vec<_> =
        names.enumerate().map(|(index, name)| Choice::new(index, name, "")).collect();
    let show = |ui: &mut Ui| widgets::choice(ui, name, &current, &choices);
    ui.allocate_ui_with_layout(vec2(width, size::CONTROL), Layout::top_down(Align::Min), show).inner
}

/// Explains the first of the points that are missing from the plot.
fn faults(ui: &mut Ui, results: &Results, key: &FigureKey, net: &Net) -> Option<Replay> {
    let is_missing = |report: &Report| !matches!(report.get(key), Ok(Some(_)));
    let mut missing = results.points.iter().filter(|(_, r)| r.as_ref().map_or(true, is_missing));
    let (value, first) = missing.next()?;
    let replay = match first {
        Err(trouble) => trouble.show(ui, &results.basis, net, Some(*value)),
        Ok(report) => {
            let why = report.get(key).err().unwrap_or_else(|| "nothing was observed".into());
            let name = &results.range.constant.name;
            let message = format!("with {name} = {value}, `{key}` has no value: {why}");
            widgets::complaint(ui, Severity::Warning, &message, None);
            None
        }
    };
    if let more @ 1.. = missing.count() {
        widgets::help(ui, &format!("{} of the points are missing.", more + 1));
    }
    replay
}

fn chart(results: &Results, key: &FigureKey, curve: &Curve) -> Chart {
    let estimates = results.range.values().into_iter().enumerate().map(|(index, value)| {
        let report = results.points.get(index).and_then(|(_, report)| report.as_ref().ok());
        (value, report.and_then(|report| report.get(key).ok().flatten()))
    });
    let estimates: Vec<_> = estimates.collect();
    let mut series = Vec::new();
    if !curve.points.is_empty() {
        // Near a pole the formula would flatten the results.
        let largest =
            estimates.iter().filter_map(|(_, e)| Some(e.as_ref()?.mean.abs())).fold(0.0, f64::max);
        let is_wild = |y: f64| largest > 0.0 && y.abs() > 10.0 * largest;
        let mut line = curve.points.clone();
        if !line.iter().all(|[_, y]| is_wild(*y) || y.is_nan()) {
            line.iter_mut().filter(|[_, y]| is_wild(*y)).for_each(|point| point[1] = f64::NAN);
        }
        series.push(Series::new(curve.formula.trim(), Hue::nth(1), Style::Line, line));
    }
    let style = if series.is_empty() { Style::Joined } else { Style::Points };
    series.push(Series::of_estimates("simulated", Hue::nth(0), style, &estimates));
    let name = &results.range.constant.name;
    Chart::new(format!("{key} against {name}"), name, key.to_string(), series)
}
