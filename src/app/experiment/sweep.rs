//! A sweep over one constant, with any statistic plotted against it as the points arrive.

use std::sync::Arc;

use egui::{Align, Context, Layout, Ui, vec2};
use rustc_hash::FxHashMap;

use super::curve::Curve;
use super::inputs::{ExperimentError, ExperimentInputs, Replay};
use super::number_field::NumberField;
use super::{empty_state, settings};
use crate::app::context::{AppContext, export};
use crate::app::theme::size;
use crate::app::widgets::{self, Choice, heading_tooltip};
use crate::drawing::Hue;
use crate::drawing::chart::{Chart, Series, Style};
use crate::engine::{Model, Options};
use crate::experiment::{
    self, Constant, Failure, Heading, Kind, Report, Statistic, StatisticKey, constants,
    reading_order,
};
use crate::net::{self, Net, Severity, Study};
use crate::task::Task;

const FIELD_WIDTH: f32 = 64.0;
const LABEL_WIDTH: f32 = 30.0;

#[derive(Default)]
pub struct Sweep {
    /// The default for a study without a sweep. It does not change when its constant's slider
    /// moves.
    default_sweep: Option<net::Sweep>,
    /// Whether the sweep last shown varies a constant that the net has.
    has_constant: bool,
    task: Option<Task<Result<Report, Failure>>>,
    results: Option<Results>,
    curve: Curve,
}

/// Returns a sweep that ends at the declared value, which is known to work.
fn default_sweep(constant: &Constant) -> net::Sweep {
    let to = match constant.value {
        value if value == 0.0 || constant.is_integer && value.abs() < 3.0 => {
            *constant.scale().range.end()
        }
        value => value,
    };
    let from = if constant.is_integer { (to / 8.0).ceil() } else { constant.nearest(to / 8.0) };
    net::Sweep {
        constant: constant.name.clone(),
        from,
        to,
        points: 8,
        statistic: String::new(),
        component: String::new(),
        formula: String::new(),
    }
}

/// The values that the swept constant takes.
#[derive(Clone)]
struct SweepRange {
    constant: Constant,
    ends: [f64; 2],
    values: Vec<f64>,
}

impl SweepRange {
    fn of(sweep: &net::Sweep, declared: &[Constant]) -> Result<Self, String> {
        let constant = sweep.constant_in(declared).map_err(|error| error.to_string())?.clone();
        Ok(Self { values: sweep.values(&constant), ends: [sweep.from, sweep.to], constant })
    }

    fn has_same_values(&self, other: &Self) -> bool {
        self.constant.name == other.constant.name && self.values == other.values
    }
}

struct Results {
    inputs: ExperimentInputs,
    range: SweepRange,
    /// The points that have been computed so far.
    points: Vec<(f64, Result<Report, ExperimentError>)>,
}

impl Results {
    fn reports(&self) -> impl Iterator<Item = &Report> {
        self.points.iter().filter_map(|(_, report)| report.as_ref().ok())
    }
}

impl Sweep {
    pub fn has_constant(&self) -> bool {
        self.has_constant
    }

    /// Returns the study's own sweep, or else the default one.
    pub fn shown(&self, study: &Study) -> Option<net::Sweep> {
        study.sweep.as_ref().or(self.default_sweep.as_ref()).cloned()
    }

    pub fn start(&mut self, ctx: &Context, net: &Net, model: &Model, study: &Study) {
        let Some(sweep) = self.shown(study) else { return };
        let Ok(range) = SweepRange::of(&sweep, &constants(&net.declarations)) else { return };
        let (name, values, settings) = (sweep.constant, range.values.clone(), study.settings);
        let plan = settings::plan(settings, model);
        let inputs = ExperimentInputs { net: net.clone(), settings, swept: Some(name.clone()) };
        let net = Arc::new(net.clone());
        self.task =
            Some(Task::spawn_series(widgets::waker(ctx), values.len(), move |index, progress| {
                let value = &values[index..=index];
                let mut points =
                    experiment::sweep(&net, &Options::default(), &name, value, &plan, progress);
                points.pop().map_or(Err(Failure::Cancelled), |(_, report)| report)
            }));
        self.results = Some(Results { inputs, range, points: Vec::new() });
    }

    pub fn poll(&mut self) {
        self.curve.poll();
        let Some(results) = &mut self.results else { return };
        while let Some(outcome) = Task::poll_slot(&mut self.task) {
            let value = results.range.values[results.points.len()];
            results.points.push((value, ExperimentError::flatten(outcome)));
        }
    }

    pub fn warning(&self) -> Option<&str> {
        self.task.as_ref()?.warning()
    }

    pub fn progress(&self) -> Option<f32> {
        self.task.as_ref().map(Task::fraction_done)
    }

    #[cfg(test)]
    pub fn is_curve_pending(&self) -> bool {
        self.curve.is_pending()
    }

    /// Stops the sweep, and keeps the points that have been computed.
    pub fn cancel(&mut self) {
        self.task = None;
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        net: &Net,
        declared: &[Constant],
        study: &mut Study,
        app: &mut AppContext,
    ) -> Option<Replay> {
        let checked = &*app.checked();
        self.default_sweep.take_if(|sweep| sweep.constant_in(declared).is_err());
        if self.default_sweep.is_none() {
            self.default_sweep = declared.last().map(default_sweep);
        }
        let Some(before) = self.shown(study) else {
            self.has_constant = false;
            let text = "Declare a number such as “val load = 0.5;” and use it in the net. A sweep \
                then shows how any figure depends on it.";
            empty_state(ui, "Nothing to sweep yet", text);
            return None;
        };
        let mut sweep = before.clone();
        choose_range(ui, &mut sweep, declared);
        let range = SweepRange::of(&sweep, declared);
        self.has_constant = range.is_ok();
        if let Err(error) = &range {
            let help = Some("Choose another, or declare it");
            widgets::problem_message(ui, Severity::Error, error, help);
        }
        let key = self.choose_curves(ui, &mut sweep, checked.model.as_deref());
        if sweep != before {
            study.sweep = Some(sweep.clone());
        }
        // The formula uses the chosen constant, but the results may be for another one.
        let comparable = self.results.as_ref().filter(|r| r.range.constant.name == sweep.constant);
        let (swept, plotted) = match comparable {
            Some(results) => (&results.inputs.net, Some(&results.range)),
            None => (net, range.as_ref().ok()),
        };
        if let Some(SweepRange { constant, ends, .. }) = plotted {
            self.curve.request(ui.ctx(), &sweep.formula, &swept.declarations, constant, *ends);
        }

        let Some((results, key)) = self.results.as_ref().zip(key) else {
            let text = "A sweep runs the replications once for each value of a constant, and plots \
                any figure against it with 95 % intervals.";
            empty_state(ui, "What if it were more, or less?", text);
            return None;
        };
        let replay = explain_gaps(ui, results, &key, net);
        if self.task.is_none()
            && let Some(warning) =
                experiment::no_effect(&results.range.constant.name, results.reports())
        {
            widgets::problem_message(ui, Severity::Warning, &warning, None);
        }
        let curve = if comparable.is_some() { &self.curve.points[..] } else { &[] };
        let chart = chart(results, &key, &sweep.formula, curve);
        let same_settings = results.inputs.settings == study.settings
            && range.is_ok_and(|range| range.has_same_values(&results.range));
        ui.horizontal(|ui| {
            let heading = Heading::of_statistic(key.kind, key.figure);
            widgets::heading(ui, &chart.title).on_hover_ui(|ui| heading_tooltip(ui, &heading));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                export::chart_button(ui, app, "the sweep", || chart.clone());
                results.inputs.caption(ui, net, same_settings);
            });
        });
        widgets::show_chart(ui, &chart);
        replay
    }

    /// Shows the statistic's lists and the formula field. Returns the statistic to plot.
    fn choose_curves(
        &self,
        ui: &mut Ui,
        sweep: &mut net::Sweep,
        model: Option<&Model>,
    ) -> Option<StatisticKey> {
        let stored = model.map_or(Ok(None), |model| sweep.key(model));
        let row_keys = row_keys(self.results.as_ref().and_then(|r| r.reports().last()), model);
        let mut key = None;
        let mut choose = |ui: &mut Ui, sweep: &mut net::Sweep| {
            let chosen = stored.as_ref().ok().and_then(Option::as_ref);
            ui.horizontal(|ui| key = choose_statistic(ui, sweep, chosen, &row_keys));
        };
        let is_narrow = ui.available_width() < 740.0;
        if is_narrow {
            choose(ui, sweep);
        }
        ui.horizontal_top(|ui| {
            if !is_narrow {
                choose(ui, sweep);
            }
            ui.horizontal(|ui| ui.label("and compare with"));
            ui.vertical(|ui| self.curve.field(ui, &mut sweep.formula, &sweep.constant));
        });
        if let Err(error) = &stored {
            let help = Some("Choose what to plot");
            widgets::problem_message(ui, Severity::Warning, &error.to_string(), help);
        }
        key
    }
}

fn choose_range(ui: &mut Ui, sweep: &mut net::Sweep, declared: &[Constant]) {
    ui.horizontal_wrapped(|ui| {
        row_label(ui, "Vary");
        let current = declared.iter().position(|each| each.name == sweep.constant);
        let names = declared.iter().map(|each| each.name.as_str());
        if let Some(index) = drop_down(ui, "Constant to vary", 150.0, current, names) {
            let net::Sweep { constant, from, to, .. } = default_sweep(&declared[index]);
            (sweep.constant, sweep.from, sweep.to) = (constant, from, to);
        }
        let Ok(constant) = sweep.constant_in(declared) else { return };
        let step = constant.scale().step;
        for (end, word, name) in [(&mut sweep.from, "from", "From"), (&mut sweep.to, "to", "To")] {
            ui.label(word);
            let field = NumberField { name, width: FIELD_WIDTH, range: -1e300..=1e300, step };
            if let Some(value) = field.show(ui, constant.nearest(*end)) {
                *end = constant.nearest(value);
            }
        }
        ui.label("in");
        let (min, max) = net::Sweep::POINTS.into_inner();
        let range = min as f64..=max as f64;
        let field = NumberField { name: "Points", width: FIELD_WIDTH, range, step: 0.2 };
        sweep.points = field.show(ui, sweep.points).unwrap_or(sweep.points);
        ui.label("points");
        let distinct = sweep.values(constant).len();
        if distinct < sweep.points {
            ui.weak(format!("({distinct} whole numbers)"));
        }
    });
}

/// Returns the statistic to plot, and stores a new choice in `sweep`. `chosen` is the stored one.
fn choose_statistic(
    ui: &mut Ui,
    sweep: &mut net::Sweep,
    chosen: Option<&StatisticKey>,
    row_keys: &[RowKey],
) -> Option<StatisticKey> {
    row_label(ui, "Plot");
    let mut row_keys = row_keys.to_vec();
    let current = match chosen {
        Some(key) => {
            // A colour, binding or group is not listed until it has occurred in a sweep.
            let row_key = (key.kind, key.name.as_str(), key.part.as_deref());
            if !row_keys.contains(&row_key) {
                row_keys.insert(0, row_key);
            }
            row_keys.iter().position(|each| *each == row_key)
        }
        None => sweep.statistic.is_empty().then_some(0),
    };
    let titles: Vec<_> = (row_keys.iter())
        .map(|(_, name, component)| match component {
            Some(component) => format!("{name}, {component}"),
            None => name.to_string(),
        })
        .collect();
    let picked =
        drop_down(ui, "Element to plot", 230.0, current, titles.iter().map(String::as_str));
    let &(kind, name, component) = row_keys.get(picked.or(current)?)?;

    let statistics = reading_order(kind);
    let mut wanted =
        chosen.iter().map(|key| key.figure).chain([Statistic::Mean, Statistic::Throughput]);
    let current = wanted.find_map(|w| statistics.iter().position(|s| *s == w)).unwrap_or(0);
    let mut other = None;
    if statistics.len() > 1 {
        let headings: Vec<_> = statistics.iter().map(|&f| Heading::of_statistic(kind, f)).collect();
        let titles = headings.iter().map(|heading| heading.title);
        let shown =
            ui.scope(|ui| other = drop_down(ui, "Figure to plot", 160.0, Some(current), titles));
        if shown.response.contains_pointer() && !egui::Popup::is_any_open(ui.ctx()) {
            shown.response.show_tooltip_ui(|ui| heading_tooltip(ui, &headings[current]));
        }
    }
    let statistic = statistics[other.unwrap_or(current)];
    let whole = StatisticKey { kind, name: name.into(), part: None, figure: statistic };
    if picked.or(other).is_some() {
        sweep.statistic = whole.to_string();
        sweep.component = component.unwrap_or_default().into();
    }
    Some(StatisticKey { part: component.map(Into::into), ..whole })
}

/// An element by kind and name, or one of its colours, bindings or groups.
type RowKey<'a> = (Kind, &'a str, Option<&'a str>);

/// Lists what can be plotted, measures and monitors first. The elements come from the current net,
/// where the choice is saved, and their colours, bindings and groups from the report.
fn row_keys<'a>(report: Option<&'a Report>, model: Option<&'a Model>) -> Vec<RowKey<'a>> {
    let mut elements = Vec::new();
    if let Some(model) = model {
        elements.extend(model.transitions.iter().map(|each| (Kind::Transition, &*each.name)));
        elements.extend(model.places.iter().map(|each| (Kind::Place, &*each.name)));
        elements.extend(model.monitors.iter().map(|each| (Kind::Monitor, &*each.name)));
        elements.extend(model.measures.iter().map(|each| (Kind::Measure, &*each.name)));
    }
    let mut components = FxHashMap::<_, Vec<_>>::default();
    for row in report.iter().flat_map(|report| &report.rows).filter(|row| row.part.is_some()) {
        components.entry((row.kind, &*row.name)).or_default().push(row.part.as_deref());
    }
    let mut all = Vec::<RowKey>::new();
    for (kind, name) in elements {
        all.push((kind, name, None));
        let found = components.get(&(kind, name)).into_iter().flatten();
        all.extend(found.map(|&component| (kind, name, component)));
    }
    all.sort_by_key(|(kind, ..)| Kind::ALL.iter().rev().position(|each| each == kind));
    all
}

fn row_label(ui: &mut Ui, word: &str) {
    let start = ui.cursor().left();
    ui.label(word);
    ui.add_space((start + LABEL_WIDTH + 8.0 - ui.cursor().left()).max(0.0));
}

fn drop_down<'a>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    current: Option<usize>,
    names: impl Iterator<Item = &'a str>,
) -> Option<usize> {
    let choices: Vec<_> =
        names.enumerate().map(|(index, name)| Choice::new(Some(index), name, "")).collect();
    let show = |ui: &mut Ui| widgets::choice(ui, name, &current, &choices).flatten();
    ui.allocate_ui_with_layout(vec2(width, size::CONTROL), Layout::top_down(Align::Min), show).inner
}

/// Explains the first of the points that are missing from the plot.
fn explain_gaps(ui: &mut Ui, results: &Results, key: &StatisticKey, net: &Net) -> Option<Replay> {
    let is_missing = |report: &Report| !matches!(report.get(key), Ok(Some(_)));
    let mut missing = results.points.iter().filter(|(_, r)| r.as_ref().map_or(true, is_missing));
    let (value, first) = missing.next()?;
    let replay = match first {
        Err(error) => error.show(ui, &results.inputs, net, Some(*value)),
        Ok(report) => {
            let is_known =
                report.rows.iter().any(|row| (row.kind, &row.name) == (key.kind, &key.name));
            let absence = if is_known { "nothing was observed" } else { "run the sweep again" };
            let why = report.get(key).err().unwrap_or_else(|| absence.into());
            let name = &results.range.constant.name;
            let message = format!("With {name} = {value}, “{}” has no value: {why}", key.title());
            widgets::problem_message(ui, Severity::Warning, &message, None);
            None
        }
    };
    let missing_count = 1 + missing.count();
    if missing_count > 1 {
        widgets::help(ui, &format!("{missing_count} of the points are missing."));
    }
    replay
}

fn chart(results: &Results, key: &StatisticKey, formula: &str, curve: &[[f64; 2]]) -> Chart {
    let mut estimates = Vec::new();
    for (index, &value) in results.range.values.iter().enumerate() {
        let report = results.points.get(index).and_then(|(_, report)| report.as_ref().ok());
        estimates.push((value, report.and_then(|report| report.get(key).ok().flatten())));
    }
    let mut series = Vec::new();
    if !curve.is_empty() {
        // Near a pole the formula would flatten the results.
        let largest =
            estimates.iter().filter_map(|(_, e)| Some(e.as_ref()?.mean.abs())).fold(0.0, f64::max);
        let is_outlier = |y: f64| largest > 0.0 && y.abs() > 10.0 * largest;
        let mut line = curve.to_vec();
        if !line.iter().all(|[_, y]| is_outlier(*y) || y.is_nan()) {
            line.iter_mut().filter(|[_, y]| is_outlier(*y)).for_each(|point| point[1] = f64::NAN);
        }
        series.push(Series::new(formula.trim(), Hue::nth(1), Style::Line, line));
    }
    let style = if series.is_empty() { Style::Joined } else { Style::Points };
    series.push(Series::of_estimates("simulated", Hue::nth(0), style, &estimates));
    let name = &results.range.constant.name;
    let chart = Chart::new(format!("{} against {name}", key.title()), name, key.title(), series);
    Chart { y_column: Some(key.to_string()), ..chart }
}
