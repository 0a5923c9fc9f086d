//! Sets a question up: the run that it is asked in, the form to fill in, and the right answer.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::tokens::{self, Bag};
use super::{Error, compile, reach};
use crate::engine::{Advance, Binding, Choice, Event, Model, PlaceIx, Simulation, TransitionIx};
use crate::lang::Value;
use crate::net::{Answer, Exercise, Move, Net, PlaceTokens, Prediction, Task};

/// The number of runs that must agree before an answer is taken not to depend on chance.
const SEEDS: u64 = 16;
/// The limit on the enabled bindings that a student is asked to list.
const MAX_BINDINGS: usize = 50;
/// Disabled bindings are added until there are this many options. There are always at least half as
/// many disabled ones, if they exist.
const OPTIONS: usize = 12;

#[derive(Clone, Debug)]
pub struct Posed {
    /// A run of the net as set, with the default seed, once the question's firings have been
    /// played.
    pub run: Simulation,
    pub form: AnswerForm,
    /// The right answer, if the task is a prediction.
    pub right: Option<Answer>,
}

/// How the answer is given.
#[derive(Clone, Debug, PartialEq)]
pub enum AnswerForm {
    /// The student ticks any of these transitions, for [`Answer::Enabled`].
    Transitions(Vec<TransitionOption>),
    /// The student ticks any of these bindings, for [`Answer::Bindings`].
    Bindings(Vec<String>),
    /// The student types the tokens of each place, for [`Answer::Marking`].
    Places(Vec<PlaceField>),
    Clock,
    /// The student plays the net, for [`Answer::Played`].
    Play,
    /// The student edits the net.
    Edit,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TransitionOption {
    /// The name, which the answer stores.
    pub name: String,
    /// The title, which the canvas shows.
    pub title: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PlaceField {
    pub name: String,
    pub title: String,
    /// The colour set, or `None` if the answer is a count.
    pub colour: Option<String>,
    /// The place's tokens while the question is asked, or an empty text if it has none.
    pub now: String,
}

/// Sets an exercise up, or fails if the question has no single answer. A net to build
/// has to run as it is set only to be posed, not to be judged.
pub fn pose(set: &Net, exercise: &Exercise) -> Result<Posed, Error> {
    let model = compile(set, false)?;
    let form = match &exercise.task {
        Task::Predict { after, question } => return prediction(set, &model, after, question),
        Task::Reach { goal, .. } => reach::Target::new(&model, goal).map(|_| AnswerForm::Play)?,
        Task::Build(_) => AnswerForm::Edit,
    };
    let run = Simulation::new(model, Simulation::DEFAULT_SEED)?;
    Ok(Posed { run, form, right: None })
}

pub(super) fn prediction(
    set: &Net,
    model: &Arc<Model>,
    after: &[Move],
    question: &Prediction,
) -> Result<Posed, Error> {
    let solved = |seed| {
        let run = play_lead_in(model, seed, after, |_, _| {})?;
        solve(&run, question).map(|right| (run, right))
    };
    let (run, right) = solved(Simulation::DEFAULT_SEED)?;
    let agrees = |i| solved(Simulation::DEFAULT_SEED + i).is_ok_and(|(_, other)| other == right);
    if !(1..SEEDS).all(agrees) {
        return Err(Error::DependsOnChance);
    }
    let option = |t: TransitionIx| TransitionOption {
        name: model.transitions[t].name.clone(),
        title: model.transition_title(set, t),
    };
    let blank = |p: PlaceIx| PlaceField {
        colour: tokens::colour(model, p).map(|colour| colour.name().into()),
        name: model.places[p].name.clone(),
        title: model.place_title(set, p),
        now: Bag::of(&run, p).text(model, p),
    };
    let form = match question {
        Prediction::Enabled => {
            AnswerForm::Transitions(model.transition_indices().map(option).collect())
        }
        Prediction::Bindings(name) => {
            AnswerForm::Bindings(candidates(&run, transition(model, name)?)?)
        }
        Prediction::Marking(_) => AnswerForm::Places(model.place_indices().map(blank).collect()),
        Prediction::Clock(_) => AnswerForm::Clock,
    };
    Ok(Posed { run, form, right: Some(right) })
}

/// Plays the firings that lead up to a question. `on_move` receives each move and its time.
pub(super) fn play_lead_in(
    model: &Arc<Model>,
    seed: u64,
    after: &[Move],
    mut on_move: impl FnMut(&Move, f64),
) -> Result<Simulation, Error> {
    let mut run = Simulation::new(model.clone(), seed)?;
    for (i, step) in after.iter().enumerate() {
        run.play(step).map_err(|refusal| Error::Unplayable { number: i + 1, refusal })?;
        on_move(step, run.time());
    }
    Ok(run)
}

pub(super) fn transition(model: &Model, name: &str) -> Result<TransitionIx, Error> {
    let names = || model.transitions.iter().map(|each| each.name.as_str()).collect();
    model.transition_named(name).ok_or_else(|| Error::no_such_element("transition", name, names()))
}

fn solve(run: &Simulation, question: &Prediction) -> Result<Answer, Error> {
    let model = run.model();
    Ok(match question {
        Prediction::Enabled => {
            let all: Vec<_> = model.transition_indices().collect();
            let enabled: BTreeSet<_> =
                next_steps(run, &all, 1)?.into_iter().map(|(t, _)| t).collect();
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
                    .then(|| PlaceTokens { place: model.places[p].name.clone(), tokens })
            };
            Answer::Marking(model.place_indices().filter_map(holding).collect())
        }
        Prediction::Clock(step) => {
            let choices = run.clone().offers(step)?;
            let first = choices.iter().map(|c| c.earliest).fold(f64::INFINITY, f64::min);
            if choices.iter().any(|choice| choice.latest > first) {
                return Err(Error::SeveralMoments { step: step.clone(), earliest: first });
            }
            Answer::Clock(first)
        }
    })
}

/// Returns the bindings that can make the next step, now or after a wait in which nothing has to
/// fire.
fn next_steps(
    run: &Simulation,
    among: &[TransitionIx],
    limit: usize,
) -> Result<BTreeSet<(TransitionIx, Binding)>, Error> {
    let (mut run, mut found) = (run.clone(), BTreeSet::new());
    loop {
        let choices = run.choices_among(among.iter().copied(), limit);
        found.extend(choices.into_iter().map(|choice| (choice.transition, choice.binding)));
        if !run.pass_time()? {
            return Ok(found);
        }
    }
}

pub(super) fn bindings(run: &Simulation, t: TransitionIx) -> Result<BTreeSet<Binding>, Error> {
    let transition = &run.model().transitions[t];
    let found = next_steps(run, &[t], MAX_BINDINGS + 1)?;
    if transition.chosen_variables().next().is_none() {
        Err(Error::NoVariables { transition: transition.name.clone() })
    } else if found.len() > MAX_BINDINGS {
        Err(Error::TooManyBindings { transition: transition.name.clone(), limit: MAX_BINDINGS })
    } else {
        Ok(found.into_iter().map(|(_, binding)| binding).collect())
    }
}

/// Returns the enabled bindings mixed with near misses, in an order that gives nothing away.
fn candidates(run: &Simulation, t: TransitionIx) -> Result<Vec<String>, Error> {
    let transition = &run.model().transitions[t];
    let mut all = bindings(run, t)?;
    let wanted = OPTIONS.max(all.len() + OPTIONS / 2);
    let cases = run.clone().explain(t)?.cases;
    let mut misses: Vec<_> = cases.into_iter().filter_map(|case| case.binding).collect();

    let mut product = vec![Binding::from_elem(Value::Unit, transition.variables.len())];
    for (i, variable) in transition.chosen_variables() {
        let mut values: BTreeSet<_> = all.iter().chain(&misses).map(|b| b[i].clone()).collect();
        if variable.colour.size().is_some_and(|size| size <= OPTIONS as u64) {
            values.extend(
                variable
                    .colour
                    .values()
                    .map_err(|fault| Error::Search(fault.to_string()))?
                    .iter()
                    .cloned(),
            );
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
    /// The run just before the firing, once any wait for it is over.
    pub before: Simulation,
    pub after: Simulation,
    pub events: Vec<Event>,
}

impl Firing {
    /// Plays a move. Fails unless every binding that fits the move leaves the same marking.
    pub fn of(run: &Simulation, step: &Move) -> Result<Self, Error> {
        let mut before = run.clone();
        before.record_events(true);
        let choices = before.offers(step)?;
        let fired = |choice: &Choice| {
            let mut after = before.clone();
            match after.fire(choice.transition, &choice.binding, None)? {
                Some(Advance::Stepped(_)) => Ok(after),
                _ => Err(Error::NoLongerEnabled(step.clone())),
            }
        };
        let after = fired(&choices[0])?;
        for choice in &choices[1..] {
            let other = fired(choice)?;
            if run.model().place_indices().any(|p| Bag::of(&other, p) != Bag::of(&after, p)) {
                let example = run.model().name_move(choice.transition, &choice.binding);
                return Err(Error::SeveralMarkings { step: step.clone(), example });
            }
        }
        Ok(Self { events: after.events().to_vec(), before, after })
    }
}
