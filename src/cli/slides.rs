//! `tokenplay slides`: writes a run as a presentation.

use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

use super::input::{Input, Loaded};
use super::{Failure, print, print_json, print_stderr, usage_error, values};
use crate::engine::{InstanceIx, Limits, Model, Simulation};
use crate::formats::run::SavedRun;
use crate::formats::slides::Medium;
use crate::formats::{self, Format, Opened};
use crate::net::Move;
use crate::playback::{DEFAULT_SLIDE_STEPS, MAX_SLIDE_STEPS, Run, RunExcerpt, storyboard};
use crate::task::Progress;
use crate::text::counted;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The file to write: .html, .tex or .gif
    out: PathBuf,
    /// Show this many firings [default: 12, or all of a saved run]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=MAX_SLIDE_STEPS))]
    steps: Option<u64>,
    /// Show the run up to this model time
    #[arg(long, value_name = "T", value_parser = values::time, allow_negative_numbers = true)]
    until: Option<f64>,
    /// Show this sequence, such as "take, eat(p = ph(1))"
    #[arg(long, value_name = "SEQUENCE", conflicts_with_all = ["steps", "until"])]
    fire: Option<String>,
    /// The same net and seed always give the same run [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// Play the plain token game, without delays or a clock
    #[arg(long)]
    ignore_time: bool,
    /// Draw this instance of a module, such as left.inner, instead of the top page
    #[arg(long, value_name = "PATH")]
    instance: Option<String>,
}

#[derive(Serialize)]
struct Summary<'a> {
    file: String,
    format: &'static str,
    steps: u64,
    slides: Vec<Entry<'a>>,
    losses: Vec<String>,
}

#[derive(Serialize)]
struct Entry<'a> {
    step: u64,
    time: f64,
    caption: &'a str,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { input, out, .. } = arguments;
    let medium = Medium::for_file(out).unwrap_or_else(|error| usage_error(&error.to_string()));
    if formats::is_same_file(&input.file, out) {
        usage_error(&format!(
            "{} is the file being read; give the slides another name",
            out.display()
        ));
    }
    let (Loaded { net, model, .. }, saved) = match formats::run::open(&input.file).transpose()? {
        Some((net, saved)) => {
            let opened = Opened { net, format: Format::Native, omissions: Vec::new() };
            (input.compile(opened), Some(saved))
        }
        None => (input.load()?, None),
    };
    let mut model = model?;
    if let Some(sequence) = &arguments.fire {
        Move::reject_labels(sequence, &net).map_err(|why| Failure(format!("--fire: {why}")))?;
    }
    if saved.as_ref().map_or(arguments.ignore_time, |saved| saved.ignore_time) {
        model = input.compile_timeless(&net)?;
    }
    let shown = arguments.instance.as_ref().map_or(Ok(InstanceIx::TOP), |p| instance(&model, p))?;
    let seed = saved.as_ref().map(|saved| saved.seed).or(arguments.seed);
    let start = Simulation::new(Arc::clone(&model), seed.unwrap_or(Simulation::DEFAULT_SEED))?;
    let passage = match saved {
        Some(saved) => arguments.played(model, saved)?,
        None => arguments.passage(),
    };
    let board = storyboard(&net, start, shown, &passage)?;
    let (bytes, losses) = medium.write(&board, &Progress::default())?;
    formats::write_atomically(out, &bytes)?;
    let losses: Vec<_> = losses.iter().map(ToString::to_string).collect();
    losses.iter().for_each(|loss| print_stderr(&format!("warning: {loss}")));

    let (file, steps) = (out.display().to_string(), board.steps());
    if !input.json {
        return print(&format!("{file}: {} written", counted(steps, "step")));
    }
    let slides = board.slides.iter();
    let slides = slides.map(|s| Entry { step: s.step, time: s.time, caption: &s.headline });
    print_json(&Summary { file, format: medium.name(), steps, slides: slides.collect(), losses })
}

impl Arguments {
    fn passage(&self) -> RunExcerpt {
        let &Self { steps, until, .. } = self;
        match self.fire.as_deref().map(Move::parse_sequence) {
            Some(Ok(sequence)) => RunExcerpt::Given(sequence),
            Some(Err(fault)) => usage_error(&format!("--fire: {fault}")),
            None if until.is_some() => RunExcerpt::Simulated(Limits { until, steps }),
            None => {
                RunExcerpt::Simulated(Limits { until, steps: steps.or(Some(DEFAULT_SLIDE_STEPS)) })
            }
        }
    }

    fn played(&self, model: Arc<Model>, saved: SavedRun) -> Result<RunExcerpt, Failure> {
        let varies = self.seed.is_some() || self.ignore_time || !self.input.overrides.is_empty();
        if varies || self.until.is_some() || self.fire.is_some() {
            usage_error("a saved run is shown as it was played; only --steps shortens it");
        }
        let branch = Run::new(model, saved.seed)?
            .replay(saved)
            .map_err(|error| Failure(format!("{error}. If the file was edited, undo that")))?;
        Ok(RunExcerpt::Played(branch, 0..=self.steps.unwrap_or(u64::MAX)))
    }
}

fn instance(model: &Model, path: &str) -> Result<InstanceIx, Failure> {
    let paths = || model.instances.iter().map(|each| each.prefix.strip_suffix('.'));
    paths().position(|other| other == Some(path)).map(InstanceIx::new).ok_or_else(|| {
        Failure(match paths().flatten().collect::<Vec<_>>().join(", ") {
            known if known.is_empty() => "the net has no instances; leave out --instance".into(),
            known => format!("the net has no instance `{path}`; choose one of {known}"),
        })
    })
}
