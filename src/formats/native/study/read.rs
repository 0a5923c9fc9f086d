//! Converts the file's monitors, measures, plots and studies into the document's.

use super::schema;
use crate::engine::Simulation;
use crate::formats::FileError;
use crate::formats::native::read::error_at;
use crate::net::{Band, Length, Measure, Monitor, Phase, Plots, RunSettings, Series, Study, Sweep};

pub fn monitor(from: schema::Monitor) -> Monitor {
    let schema::Monitor { name, on, value, condition, group } = from;
    Monitor { name, on, value, condition, group }
}

pub fn measure(schema::Measure { name, value }: schema::Measure) -> Measure {
    Measure { name, value }
}

pub fn plots(from: schema::Plots) -> Plots {
    let series = |schema::Series { place, colour }| Series { place, colour };
    Plots {
        markings: from.markings.map(|all| all.into_iter().map(series).collect()),
        throughput: from.throughput,
        window: from.window.map(|window| window.0),
        phase: from.phase.map(|schema::Phase { x, y }| Phase { x, y }),
    }
}

/// Converts a study. `text` is the whole file, for the positions of errors.
pub fn study(text: &str, from: schema::Study) -> Result<Study, FileError> {
    let length = match (from.until, from.steps) {
        (Some(until), None) => Length::Time(until.0),
        (None, Some(steps)) => Length::Steps(steps),
        _ => {
            let message = format!("the study `{}` needs exactly one length", from.name.0);
            return Err(error_at(text, &from.name, message)
                .help("Give either a time, as in `until: 1000`, or a count, as in `steps: 1000`"));
        }
    };
    Ok(Study {
        name: from.name.0.into_owned(),
        settings: RunSettings {
            length,
            warm_up: from.warm_up.map_or(0.0, |time| time.0),
            replications: from.replications.unwrap_or(RunSettings::DEFAULT_REPLICATIONS),
            seed: from.seed.unwrap_or(Simulation::DEFAULT_SEED),
        },
        places: from.places,
        band: match from.band {
            None | Some(schema::Band::Interval) => Band::Interval,
            Some(schema::Band::Deviation) => Band::Deviation,
        },
        sweep: from.sweep.map(sweep),
    })
}

fn sweep(sweep: schema::Sweep) -> Sweep {
    let schema::Sweep { constant, from, to, points, figure, part, formula } = sweep;
    Sweep {
        constant,
        from: from.0,
        to: to.0,
        points: points.0,
        statistic: figure,
        component: part,
        formula,
    }
}
