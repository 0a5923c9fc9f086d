//! Judges a prediction, and explains each mistake in it.

use std::collections::BTreeSet;

use super::pose::{self, Firing};
use super::tokens::{self, Bag};
use super::wording;
use super::{Error, Remark, Verdict, compile};
use crate::engine::{Binding, Event, PlaceIx, Simulation, Transfer, Upcoming};
use crate::net::{Answer, Move, Net, PlaceTokens, Prediction};
use crate::text::{sentence, short_time};

/// The limit on the firings, and on the waits, that the explanation of a wrong time lists.
const MAX_LISTED_EVENTS: usize = 6;

pub fn judge(
    set: &Net,
    after: &[Move],
    question: &Prediction,
    answer: Option<&Answer>,
) -> Result<Verdict, Error> {
    let posed = pose::prediction(set, &compile(set, false)?, after, question)?;
    let run = &posed.run;
    Ok(Verdict::of(match (question, answer, &posed.right) {
        (_, Some(Answer::Enabled(given)), Some(Answer::Enabled(right))) => {
            judge_enabled(set, run, given, right)
        }
        (Prediction::Bindings(name), Some(Answer::Bindings(given)), _) => {
            judge_bindings(set, run, name, given)?
        }
        (Prediction::Marking(step), Some(Answer::Marking(given)), _) => {
            judge_marking(set, &Firing::of(run, step)?, step, given)
        }
        (Prediction::Clock(step), Some(&Answer::Clock(given)), &Some(Answer::Clock(right))) => {
            if is_close(given, right) {
                Vec::new()
            } else {
                vec![explain_clock(set, run, after, step, given, right)?]
            }
        }
        _ => return Ok(Verdict::unanswered()),
    }))
}

/// Explains why the move can or cannot be the next step. If that shows only after a wait, it says
/// when, since the marking that it describes is then not the one on the canvas.
pub fn explain_move(net: &Net, run: &Simulation, step: &Move) -> String {
    let mut later = run.clone();
    let reason = reason_after_waiting(net, &mut later, step);
    if later.time() > run.time() {
        return format!("At t = {}, {reason}", short_time(later.time()));
    }
    reason
}

/// Returns the reason, and leaves `run` at the moment that the reason is about.
fn reason_after_waiting(net: &Net, run: &mut Simulation, step: &Move) -> String {
    let wanted = match run.look_up(step) {
        Ok(wanted) => wanted,
        Err(why) => return sentence(format_args!("That cannot fire: {why}")),
    };
    let refusal = run.offers(step).err();
    match (run.case_of(&wanted), refusal) {
        (Ok(Some(case)), _) => case.sentence(run.model(), net, wanted.transition),
        (_, Some(why)) => sentence(why),
        (_, None) => format!("{} can fire.", wording::firing(net, step)),
    }
}

fn misjudged(set: &Net, run: &Simulation, name: &str, binding: &str) -> Remark {
    let step = Move { transition: name.into(), binding: binding.into() };
    Remark::wrong(explain_move(set, run, &step)).about(name)
}

fn judge_enabled(set: &Net, run: &Simulation, given: &[String], right: &[String]) -> Vec<Remark> {
    let [given, right] = [given, right].map(BTreeSet::from_iter);
    let mistakes = given.difference(&right).chain(right.difference(&given));
    mistakes.map(|name| misjudged(set, run, name, "")).collect()
}

fn judge_bindings(
    set: &Net,
    run: &Simulation,
    name: &str,
    given: &[String],
) -> Result<Vec<Remark>, Error> {
    let t = pose::transition(run.model(), name)?;
    let (transition, right) = (&run.model().transitions[t], pose::bindings(run, t)?);
    let (mut remarks, mut found) = (Vec::new(), BTreeSet::<&Binding>::new());
    for text in given {
        let wanted = match run.look_up(&Move { transition: name.into(), binding: text.clone() }) {
            Ok(wanted) => wanted,
            Err(why) => {
                remarks.push(
                    Remark::wrong(sentence(format_args!("That is not a binding: {why}")))
                        .about(name),
                );
                continue;
            }
        };
        let is_given = |i: usize| wanted.values.iter().any(|(position, _)| *position == i);
        if let Some((_, open)) = transition.chosen_variables().find(|(i, _)| !is_given(*i)) {
            let text = format!("The binding \"{text}\" gives {} no value.", open.name);
            remarks.push(Remark::wrong(text).about(name));
        } else if let Some(binding) = right.iter().find(|binding| wanted.accepts(t, binding)) {
            found.insert(binding);
        } else {
            remarks.push(misjudged(set, run, name, text));
        }
    }
    let missed = right.iter().filter(|binding| !found.contains(binding));
    remarks.extend(missed.map(|binding| misjudged(set, run, name, &transition.show(binding))));
    Ok(remarks)
}

fn judge_marking(set: &Net, firing: &Firing, step: &Move, given: &[PlaceTokens]) -> Vec<Remark> {
    let model = firing.after.model();
    let mut given = match tokens::marking(model, given) {
        Ok(given) => given,
        Err(why) => return vec![Remark::wrong(why)],
    };
    let fired = wording::title(set, &step.transition);
    let remark = |p: PlaceIx| {
        let (given, right) = (given.remove(&p).unwrap_or_default(), Bag::of(&firing.after, p));
        if given == right {
            return None;
        }
        let moved = |verb: &str, transfers: fn(&Event) -> &Vec<Transfer>| {
            let here = firing.events.iter().flat_map(transfers).filter(|each| each.place == p);
            let bag: Bag = here.map(|each| (each.value.clone(), each.count)).collect();
            (!bag.is_empty()).then(|| format!("{verb} {}", bag.words(model, p)))
        };
        let change = match (moved("takes", |e| &e.taken), moved("puts", |e| &e.put)) {
            (Some(takes), Some(puts)) => format!("{takes} and {puts}"),
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => "neither takes nor puts any there".into(),
        };
        let text = format!(
            "{} has {} before. {fired} {change}, which leaves {}, not {}.",
            model.place_title(set, p),
            Bag::of(&firing.before, p).words(model, p),
            right.words(model, p),
            if given.is_empty() { "none".into() } else { given.text(model, p) }
        );
        Some(Remark::wrong(text).about(&model.places[p].name))
    };
    model.place_indices().filter_map(remark).collect()
}

/// Whether a predicted time counts as right. Two decimals are enough, unless the time is so small
/// that they say little.
fn is_close(given: f64, right: f64) -> bool {
    (given - right).abs() <= (0.02 * right).min(0.005) + 1e-9 * right.max(1.0)
}

fn explain_clock(
    set: &Net,
    run: &Simulation,
    after: &[Move],
    step: &Move,
    given: f64,
    right: f64,
) -> Result<Remark, Error> {
    let model = run.model();
    let describe_step = |step: &Move, time: f64| {
        let verb = wording::verb(set, &step.transition);
        format!("{} {verb} at t = {}", wording::firing(set, step), short_time(time))
    };
    let mut events = Vec::new();
    pose::play_lead_in(model, Simulation::DEFAULT_SEED, after, |step, time| {
        events.push(describe_step(step, time));
    })?;
    events.drain(..events.len().saturating_sub(MAX_LISTED_EVENTS));
    for (time, event) in
        run.upcoming(MAX_LISTED_EVENTS).into_iter().filter(|(time, _)| *time <= right)
    {
        let time = short_time(time);
        match event {
            Upcoming::End(t, _) => {
                events.push(format!("{} ends at t = {time}", model.transition_title(set, t)));
            }
            Upcoming::Ready(p, value, count) => events.push(format!(
                "{} has {} ready at t = {time}",
                model.place_title(set, p),
                Bag::from_iter([(value, count)]).words(model, p)
            )),
            Upcoming::Timer(..) => {}
        }
    }
    let events = if events.is_empty() { String::new() } else { events.join("; ") + ". " };
    let text = format!(
        "{}, not {}. {events}Just before the tokens move, {}",
        describe_step(step, right),
        short_time(given),
        reason_after_waiting(set, &mut run.clone(), step)
    );
    Ok(Remark::wrong(text).about(&step.transition))
}
