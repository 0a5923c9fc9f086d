//! Sets a question up: the run it is asked in, what there is to fill in, and the engine's answer.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::tokens::{self, Bag};
use super::words;
use super::{compile, reach};
use crate::engine::{Advance, Binding, Choice, Event, Model, PlaceIx, Simulation, TransitionIx};
use crate::lang::Value;
use crate::net::{Answer, Exercise, Holding, Move, Net, Prediction, Task};
use crate::text::{sentence, short_time};

/// Runs that must agree before an answer is taken not to depend on chance.
const SEEDS: u64 = 16;
/// The most enabled bindings that a student is asked to list.
const MOST_BINDINGS: usize = 50;
/// Disabled bindings are added until there are so many to pick among, and at least half as many.
const OPTIONS: usize = 12;

#[derive(Clone, Debug)]
pub struct Posed {
    /// Of the net as set, with the default seed, once the question's firings have been played.
    pub run: Simulation,
    pub form: Form,
    /// For a prediction.
    pub right: Option<Answer>,
}

/// How the answer is given.
#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// Any number of these, as [`Answer::Enabled`].
    Transitions(Vec<Tick>),
    /// Any number of these, as [`Answer::Bindings`].
    Bindings(Vec<String>),
    /// The tokens of each, as [`Answer::Marking`].
    Places(Vec<Blank>),
    Clock,
    /// By playing, as [`Answer::Played`].
    Play,
    /// By editing the net.
    Edit,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tick {
    /// As the answer spells it.
    pub name: String,
    /// As the canvas shows it.
    pub title: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Blank {
    pub name: String,
    pub title: String,
    /// The colour set, or `None` if the answer is a count.
    pub colour: Option<String>,
    /// Its tokens while the question is asked; empty for none.
    pub now: String,
}

/// Fails, with a sentence for the teacher, if the question has no single answer. A net to build
/// has to run as it is set only to be posed, not to be judged.
pub fn pose(set: &Net, exercise: &Exercise) -> Result<Posed, String> {
    let model = compile(set, false)?;
    let form = match &exercise.task {
        Task::Predict { after, question } => return prediction(set, &model, after, question),
        Task::Reach { goal, .. } => reach::Target::new(&model, goal).map(|_| Form::Play)?,
        Task::Build(_) => Form::Edit,
    };
    let run = Simulation::new(model, Simulation::DEFAULT_SEED).map_err(sentence)?;
    Ok(Posed { run, form, right: None })
}

pub(super) fn prediction(
    set: &Net,
    model: &Arc<Model>,
    after: &[Move],
    question: &Prediction,
) -> Result<Posed, String> {
    let solved = |seed| {
        let run = stage(model, seed, after, |_, _| {})?;
        solve(&run, question).map(|right| (run, right))
    };
    let (run, right) = solved(Simulation::DEFAULT_SEED)?;
    let agrees = |i| solved(Simulation::DEFAULT_SEED + i).is_ok_and(|(_, other)| other == right);
    if !(1..SEEDS).all(agrees) {
        return Err("The answer depends on chance. Ask about fixed delays and tokens.".into());
    }
    let tick = |t: TransitionIx| Tick {
        name: model.transitions[t].name.clone(),
        title: model.transition_title(set, t),
    };
    let blank = |p: PlaceIx| Blank {
        colour: tokens::colour(model, p).map(|colour| colour.name().into()),
        name: model.places[p].name.clone(),
        title: model.place_title(set, p),
        now: Bag::of(&run, p).text(model, p),
    };
    let form = match question {
        Prediction::Enabled => Form::Transitions(model.transition_indices().map(tick).collect()),
        Prediction::Bindings(name) => Form::Bindings(candidates(&run, transition(model, name)?)?),
        Prediction::Marking(_) => Form::Places(model.place_indices().map(blank).collect()),
        Prediction::Clock(_) => Form::Clock,
    };
    Ok(Posed { run, form, right: Some(right) })
}

/// `seen` is given each move and its moment.
pub(super) fn stage(
    model: &Arc<Model>,
    seed: u64,
    after: &[Move],
    mut seen: impl FnMut(&Move, f64),
) -> Result<Simulation, String> {
    let mut run = Simulation::new(model.clone(), seed).map_err(sentence)?;
    for (i, step) in after.iter().enumerate() {
        run.play(step).map_err(|why| {
            format!("Firing {} of the question cannot be played: {}", i + 1, sentence(why))
        })?;
        seen(step, run.time());
    }
    Ok(run)
}

pub(super) fn transition(model: &Model, name: &str) -> Result<TransitionIx, String> {
    let names = || model.transitions.iter().map(|each| each.name.as_str()).collect();
    model.transition_named(name).ok_or_else(|| words::missing("transition", name, names()))
}

fn solve(run: &Simulation, question: &Prediction) -> Result<Answer, String> {
    let model = run.model();
    Ok(match question {
        Prediction::Enabled => {
            let all: Vec<_> = model.transition_indices().collect();
            let enabled: BTreeSet<_> = next(run, &all, 1)?.into_iter().map(|(t, _)| t).collect();
            Answer::Enabled(enabled.iter().map(|&t| model.transitions[t].name.clone()).collect())
        }
        Prediction::Bindings(name) => {
            let t = transition(model, name)?;
            let shown = |binding: &Binding| model.transitions[t].show(binding);
            Answer::Bindings(bindings(run, t)?.iter().map(shown).collect())
        }
        Prediction::Marking(step) => {
            let after = Firing::of(run, step)?.after;
            let holding = |p| {
                let tokens = Bag::of(&after, p).text(model, p);
                (!tokens.is_empty())
                    .then(|| Holding { place: model.places[p].name.clone(), tokens })
            };
            Answer::Marking(model.place_indices().filter_map(holding).collect())
        }
        Prediction::Clock(step) => {
            let choices = run.clone().offers(step).map_err(sentence)?;
            let first = choices.iter().map(|c| c.earliest).fold(f64::INFINITY, f64::min);
            if choices.iter().any(|choice| choice.latest > first) {
                return Err(format!(
                    "{step} may fire at several moments from t = {}, so the clock cannot be \
                     predicted. Give it a fixed delay.",
                    short_time(first)
                ));
            }
            Answer::Clock(first)
        }
    })
}

/// What can make the next step, now or after a wait in which nothing has to fire.
fn next(
    run: &Simulation,
    among: &[TransitionIx],
    limit: usize,
) -> Result<BTreeSet<(TransitionIx, Binding)>, String> {
    let (mut run, mut found) = (run.clone(), BTreeSet::new());
    loop {
        let choices = run.choices_among(among.iter().copied(), limit);
        found.extend(choices.into_iter().map(|choice| (choice.transition, choice.binding)));
        if !run.pass_time().map_err(sentence)? {
            return Ok(found);
        }
    }
}

pub(super) fn bindings(run: &Simulation, t: TransitionIx) -> Result<BTreeSet<Binding>, String> {
    let transition = &run.model().transitions[t];
    let (name, found) = (&transition.name, next(run, &[t], MOST_BINDINGS + 1)?);
    if transition.chosen_variables().next().is_none() {
        Err(format!("{name} has no variables. Ask which transitions can fire instead."))
    } else if found.len() > MOST_BINDINGS {
        Err(format!("{name} can fire with more than {MOST_BINDINGS} bindings: too many to list."))
    } else {
        Ok(found.into_iter().map(|(_, binding)| binding).collect())
    }
}

/// The enabled bindings among near misses, in an order that gives nothing away.
fn candidates(run: &Simulation, t: TransitionIx) -> Result<Vec<String>, String> {
    let transition = &run.model().transitions[t];
    let mut all = bindings(run, t)?;
    let wanted = OPTIONS.max(all.len() + OPTIONS / 2);
    let cases = run.clone().explain(t).map_err(sentence)?.cases;
    let mut misses: Vec<_> = cases.into_iter().filter_map(|case| case.binding).collect();

    let mut product = vec![Binding::from_elem(Value::Unit, transition.variables.len())];
    for (i, variable) in transition.chosen_variables() {
        let mut values: BTreeSet<_> = all.iter().chain(&misses).map(|b| b[i].clone()).collect();
        if variable.colour.size().is_some_and(|size| size <= OPTIONS as u64) {
            values.extend(variable.colour.values().map_err(sentence)?.iter().cloned());
        }
        for p in run.model().place_indices() {
            if tokens::colour(run.model(), p).is_some_and(|c| c.name() == variable.colour.name()) {
                values.extend(run.contents(p, OPTIONS).into_iter().map(|group| group.value));
            }
        }
        let extended = product.iter().flat_map(|binding| {
            values.iter().map(move |value| {
                let mut binding = binding.clone();
                binding[i] = value.clone();
                binding
            })
        });
        product = extended.take(OPTIONS * OPTIONS).collect();
    }
    misses.extend(product);
    for miss in misses {
        if all.len() < wanted {
            all.insert(miss);
        }
    }
    Ok(all.iter().map(|binding| transition.show(binding)).collect())
}

/// The firing that a marking is asked about.
pub(super) struct Firing {
    /// Once any wait for it is over.
    pub before: Simulation,
    pub after: Simulation,
    pub events: Vec<Event>,
}

impl Firing {
    /// Fails unless every binding that fits the move leaves the same marking.
    pub fn of(run: &Simulation, step: &Move) -> Result<Self, String> {
        let mut before = run.clone();
        before.record_events(true);
        let choices = before.offers(step).map_err(sentence)?;
        let fired = |choice: &Choice| {
            let mut after = before.clone();
            match after.fire(choice.transition, &choice.binding, None).map_err(sentence)? {
                Some(Advance::Stepped(_)) => Ok(after),
                _ => Err(format!("{step} is no longer enabled when its moment comes.")),
            }
        };
        let after = fired(&choices[0])?;
        for choice in &choices[1..] {
            let other = fired(choice)?;
            if run.model().place_indices().any(|p| Bag::of(&other, p) != Bag::of(&after, p)) {
                return Err(format!(
                    "{step} can fire with several bindings that leave different markings. Name \
                     one, as in {}.",
                    run.model().name_move(choice.transition, &choice.binding)
                ));
            }
        }
        Ok(Self { events: after.events().to_vec(), before, after })
    }
}
