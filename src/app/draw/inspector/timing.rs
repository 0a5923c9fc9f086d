//! The inspector's fields for a transition's timing.

use super::form::Form;
use crate::app::widgets::{self, Choice};
use crate::net::{Element, Field, Memory, Servers, Timing, Transition};

pub const KINDS: &[Choice<Timing<()>>] = &[
    Choice::new(Timing::Immediate, "Immediate", "Fires in no time."),
    Choice::new(
        Timing::Hold(()),
        "Takes time to fire",
        "Hold: takes its tokens now and puts its outputs later.",
    ),
    Choice::new(
        Timing::Race(()),
        "Waits, then fires",
        "Race: a timer runs while it stays enabled; others may take the tokens first.",
    ),
    Choice::new(
        Timing::Stamp(()),
        "Delays its outputs",
        "Stamp: fires at once; its outputs are ready later.",
    ),
    Choice::new(
        Timing::Interval((), ()),
        "Fires within an interval",
        "Interval: may fire from the earliest time and must by the latest.",
    ),
    Choice::new(
        Timing::Rate(()),
        "Fires at a random rate",
        "Rate: waits an exponentially distributed time.",
    ),
    Choice::new(
        Timing::MassAction(()),
        "Reacts by mass action",
        "Its rate grows with the ways to choose its input tokens.",
    ),
];

const SERVERS: &[Choice<bool>] = &[
    Choice::new(true, "A limited number", "How many firings or timers may overlap."),
    Choice::new(false, "As many as tokens allow", "Any number of firings or timers may overlap."),
];

const MEMORIES: &[Choice<Memory>] = &[
    Choice::new(Memory::Restart, "Start afresh", "A disabled timer is dropped."),
    Choice::new(Memory::Age, "Carry on later", "A disabled timer keeps its remaining time."),
];

/// Shows the timing fields. Without variables there is one binding, so sharing is not offered.
pub fn show(form: &mut Form, transition: &mut Transition, has_variables: bool) {
    let mut kind = kind_of(&transition.timing);
    form.choice("Timing", &mut kind, KINDS);
    set_kind(transition, kind);
    match &mut transition.timing {
        Timing::Immediate => form.faults(Field::Timing),
        Timing::Stamp(delay) | Timing::Hold(delay) | Timing::Race(delay) => {
            super::delay::show(form, delay);
        }
        Timing::Interval(earliest, latest) => {
            form.code(Field::Timing, "Earliest", earliest, "", "Counted from when it is enabled.");
            form.code(Field::UpperBound, "Latest", latest, "", "Write `inf` for no deadline.");
        }
        Timing::Rate(rate) => {
            form.code(Field::Timing, "Rate", rate, "", "Mean firings per unit of time.");
        }
        Timing::MassAction(constant) => {
            let help = "The rate for each combination of input tokens.";
            form.code(Field::Timing, "Rate constant", constant, "", help);
        }
    }
    if transition.timing.has_servers() {
        servers(form, transition);
    }
    if has_variables || transition.shared {
        sharing(form, transition);
    }
    if transition.timing.has_memory() {
        form.choice("When disabled", &mut transition.memory, MEMORIES);
    }
}

fn servers(form: &mut Form, transition: &mut Transition) {
    let before = transition.effective_servers();
    let (mut limited, mut count) = match &before {
        Servers::Count(count) => (true, count.clone()),
        Servers::Infinite => (false, "1".to_owned()),
    };
    form.choice("Servers", &mut limited, SERVERS);
    if limited {
        form.count(Field::Servers, "servers", &mut count);
    } else {
        form.faults(Field::Servers);
    }
    let servers = if limited { Servers::Count(count) } else { Servers::Infinite };
    if servers != before {
        transition.servers = (servers != transition.timing.default_servers()).then_some(servers);
    }
}

/// Shows whether the bindings share the servers, and the total over all bindings if they do not.
fn sharing(form: &mut Form, transition: &mut Transition) {
    let is_unlimited_hold = matches!(transition.timing, Timing::Hold(_))
        && transition.effective_servers() == Servers::Infinite;
    if transition.timing.has_servers() && (transition.shared || !is_unlimited_hold) {
        form.ui.add_space(4.0);
        widgets::checkbox(form.ui, &mut transition.shared, "Shared by all bindings");
    }
    if transition.shared {
        let help = match transition.timing {
            Timing::Rate(_) => "The rate and the servers count once, whatever the variables are.",
            _ => "The servers count once, whatever the variables are.",
        };
        widgets::help(form.ui, help);
    } else if let Element::Transition(id) = form.element
        && let Some(total) = form.checked.totals.get(&id)
    {
        widgets::help(form.ui, &total.sentence());
    }
}

pub fn kind_of(timing: &Timing) -> Timing<()> {
    match timing {
        Timing::Immediate => Timing::Immediate,
        Timing::Stamp(_) => Timing::Stamp(()),
        Timing::Hold(_) => Timing::Hold(()),
        Timing::Race(_) => Timing::Race(()),
        Timing::Interval(..) => Timing::Interval((), ()),
        Timing::Rate(_) => Timing::Rate(()),
        Timing::MassAction(_) => Timing::MassAction(()),
    }
}

/// Changes the kind of timing. The expression is kept, so that semantics are easy to compare, and
/// the settings that the new kind would hide are reset.
pub fn set_kind(transition: &mut Transition, kind: Timing<()>) {
    if kind == kind_of(&transition.timing) {
        return;
    }
    use Timing::{Hold, Immediate, Interval, MassAction, Race, Rate, Stamp};
    let text = match std::mem::take(&mut transition.timing) {
        Immediate => "1".into(),
        Stamp(e) | Hold(e) | Race(e) | Interval(e, _) | Rate(e) | MassAction(e) => e,
    };
    transition.timing = match kind {
        Immediate => Immediate,
        Stamp(()) => Stamp(text),
        Hold(()) => Hold(text),
        Race(()) => Race(text),
        Interval(..) => Interval(text.clone(), text),
        Rate(()) => Rate(text),
        MassAction(()) => MassAction(text),
    };
    if !transition.timing.has_servers() {
        transition.servers = None;
        transition.shared = false;
    }
    if !transition.timing.has_memory() {
        transition.memory = Memory::Restart;
    }
}
