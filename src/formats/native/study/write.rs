//! Writes monitors, measures, plots and studies as RON.

use crate::formats::native::text::quoted;
use crate::formats::native::write::{Record, list, texts};
use crate::net::{
    Band, Length, Measure, Monitor, Net, Phase, Plots, RunSettings, Series, Study, Sweep,
};

/// Adds to a net's record, whose fields are `depth` levels in.
pub fn append(record: Record, net: &Net, depth: usize) -> Record {
    record
        .lines("monitors", net.monitors.iter().map(monitor), depth)
        .lines("measures", net.measures.iter().map(measure), depth)
        .optional("plots", plots(&net.plots, depth))
        .lines("studies", net.studies.iter().map(|from| study(from, depth + 1)), depth)
}

fn monitor(Monitor { name, on, value, condition, group }: &Monitor) -> String {
    Record::default()
        .text("name", name)
        .optional("on", (!on.is_empty()).then(|| texts(on)))
        .text("value", value)
        .text("condition", condition)
        .text("group", group)
        .inline()
}

fn measure(Measure { name, value }: &Measure) -> String {
    Record::default().text("name", name).text("value", value).inline()
}

fn plots(Plots { markings, throughput, window, phase }: &Plots, depth: usize) -> Option<String> {
    let series = |Series { place, colour }: &Series| {
        let record = Record::default().field("place", quoted(place));
        record.optional("colour", colour.as_deref().map(quoted)).inline()
    };
    let axes = |Phase { x, y }: &Phase| {
        Record::default().field("x", quoted(x)).field("y", quoted(y)).inline()
    };
    let record = Record::default()
        .optional("markings", markings.as_ref().map(|all| list(all.iter().map(series))))
        .optional("throughput", throughput.as_deref().map(texts))
        .optional("window", window.filter(|width| *width > 0.0 && width.is_finite()))
        .optional("phase", phase.as_ref().map(axes));
    (!record.is_empty()).then(|| record.multiline(depth))
}

fn study(
    Study { name, settings, places, band, sweep: optional_sweep }: &Study,
    depth: usize,
) -> String {
    let &RunSettings { length, warm_up, replications, seed } = settings;
    let named = Record::default().field("name", quoted(name));
    let record = match length {
        Length::Time(until) => named.field("until", number(until)),
        Length::Steps(steps) => named.field("steps", steps),
    };
    let band = match band {
        Band::Interval => None,
        Band::Deviation => Some("Deviation"),
    };
    record
        .optional("warm_up", (warm_up != 0.0).then(|| number(warm_up)))
        .field("replications", replications)
        .field("seed", seed)
        .optional("places", places.as_deref().map(texts))
        .optional("band", band)
        .optional("sweep", optional_sweep.as_ref().map(sweep))
        .multiline(depth)
}

fn sweep(
    Sweep { constant, from, to, points, statistic: figure, component: part, formula }: &Sweep,
) -> String {
    let (least, most) = Sweep::POINTS.into_inner();
    Record::default()
        .field("constant", quoted(constant))
        .field("from", number(*from))
        .field("to", number(*to))
        .field("points", (*points).clamp(least, most))
        .text("figure", figure)
        .text("part", part)
        .text("formula", formula)
        .inline()
}

/// The reader refuses a number that is not finite, and the file must open again.
fn number(value: f64) -> String {
    format!("{:?}", if value.is_finite() { value } else { 0.0 })
}
