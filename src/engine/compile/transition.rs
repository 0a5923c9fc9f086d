//! Compiles the inscriptions of one transition and its arcs, and checks how they fit together.

use super::flatten::{FlatNet, FlatTransition};
use super::monitor::Monitors;
use super::numerals::NumeralCache;
use super::place::warn_if_untimed;
use super::{Report, count, search, variables};
use crate::engine::index::{ArcIx, PartitionIx};
use crate::engine::model::{
    ArcModel, Conditions, Inscription, PlaceModel, Search, TransitionModel,
};
use crate::engine::state::{Quantity, check_interval};
use crate::lang::{Declarations, Error, Expr, Scope, Tokens, Uses};
use crate::net::{
    Arc, ArcKind, Diagnostic, Element, Field, Memory, Queue, Servers, Severity, Site, Timing,
};

pub fn compile(
    transition: &FlatTransition,
    flat: &FlatNet,
    places: &[Option<PlaceModel>],
    declarations: &Declarations,
    monitors: &mut Monitors,
    report: &mut Report,
) -> Option<TransitionModel> {
    let drawn = transition.drawn;
    let page = flat.instances[transition.instance].page;
    let site = |field| Site::Element(page, Element::Transition(transition.id), field);
    let names = flat.names(transition.instance);
    let (mut scope, numerals) = (Scope::new(declarations, &names), &flat.numerals);

    let arcs: Vec<_> = (transition.arcs.iter())
        .map(|&(id, arc, place)| {
            let site = Site::Element(page, Element::Arc(id), Field::Inscription);
            let model = places[place.get()].as_ref()?;
            let inscription = compile_inscription(arc, model, &mut scope, numerals, site, report)?;
            Some(ArcModel { id, place, kind: arc.kind, inscription })
        })
        .collect();
    let guard = report.accept(site(Field::Guard), scope.guard(&drawn.guard));
    let action = report
        .accept(site(Field::Action), compile_optional(&drawn.action, |text| scope.action(text)));
    let weight = report.accept(
        site(Field::Weight),
        compile_optional(&drawn.weight, |text| numerals.number(&mut scope, text)),
    );
    let timing = compile_timing(&drawn.timing, &mut scope, numerals, site, report);

    let t = flat.instances[transition.instance].transitions[&transition.id];
    let monitors = monitors.compile(t, &transition.name, &scope, report);

    let servers = match drawn.effective_servers() {
        Servers::Count(text) => {
            count::evaluate(&text, Scope::new(declarations, &names), site(Field::Servers), report)
        }
        Servers::Infinite => Some(u64::MAX),
    };
    let mut model = TransitionModel {
        name: transition.name.to_string(),
        instance: transition.instance,
        page,
        id: transition.id,
        timing: timing?,
        priority: drawn.priority,
        servers: servers?,
        shared: false,
        memory: drawn.memory,
        variables: scope.variables().to_vec(),
        arcs: arcs.into_iter().collect::<Option<_>>()?,
        guard: guard?,
        action: action?,
        weight: weight?,
        monitors,
        conditions: Conditions::default(),
        search: Search::default(),
        readers: Vec::new(),
        rank: 0,
        leaf: 0,
        block_bits: 0,
        part: PartitionIx::FIRST,
        updates_eagerly: false,
    };
    let has_bindings = model.chosen_variables().next().is_some();
    model.shared = drawn.shared && drawn.timing.has_servers() && has_bindings;
    check_servers(&mut model, report);
    check_rate_weight(&model, report);
    check_constants(&model, report);
    check_enabling(&model, report);
    check_arcs(&model, places, report);
    model.search = search::plan(&model, report)?;
    variables::check(&model, transition, places, report);
    Some(model)
}

fn compile_optional<T>(
    text: &str,
    compile: impl FnOnce(&str) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    if text.trim().is_empty() { Ok(None) } else { compile(text).map(Some) }
}

fn compile_timing(
    drawn: &Timing,
    scope: &mut Scope,
    numerals: &NumeralCache,
    site: impl Fn(Field) -> Site,
    report: &mut Report,
) -> Option<Timing<Expr>> {
    let mut number = |field, text: &str| report.accept(site(field), numerals.number(scope, text));
    Some(match drawn {
        Timing::Immediate => Timing::Immediate,
        Timing::Stamp(delay) => Timing::Stamp(number(Field::Timing, delay)?),
        Timing::Hold(delay) => Timing::Hold(number(Field::Timing, delay)?),
        Timing::Race(delay) => Timing::Race(number(Field::Timing, delay)?),
        Timing::Rate(rate) => Timing::Rate(number(Field::Timing, rate)?),
        Timing::MassAction(rate) => Timing::MassAction(number(Field::Timing, rate)?),
        Timing::Interval(from, to) => {
            let (from, to) = (number(Field::Timing, from), number(Field::UpperBound, to));
            Timing::Interval(from?, to?)
        }
    })
}

fn compile_inscription(
    arc: &Arc,
    place: &PlaceModel,
    scope: &mut Scope,
    numerals: &NumeralCache,
    site: Site,
    report: &mut Report,
) -> Option<Inscription> {
    let text = &arc.inscription;
    let is_blank = text.trim().is_empty();
    let on_whole_place = match arc.kind {
        ArcKind::Reset => true,
        ArcKind::Interrupt => is_blank || place.colour.is_none(),
        ArcKind::Inhibitor => is_blank,
        _ => is_blank && place.colour.is_none(),
    };
    if on_whole_place {
        if !is_blank && text.trim() != "1" {
            let message =
                "this kind of arc looks at the whole place, so its inscription is ignored";
            report.warning(site, message, "remove the inscription");
        }
        return Some(Inscription::Weight(1));
    }
    let count = |tokens: Tokens| match tokens.fixed_size() {
        Some(size) if tokens.uses().is_constant() && !tokens.is_stamped() => {
            Inscription::Weight(size)
        }
        _ => Inscription::Count(tokens),
    };
    let inscription = match &place.colour {
        None => numerals.tokens(scope, text, None).map(count),
        Some(colour) => {
            scope.tokens(text, Some(colour)).map(Inscription::Values).or_else(|error| {
                // On an inhibitor arc, a number that is no token of the place bounds its count.
                if arc.kind != ArcKind::Inhibitor {
                    return Err(error);
                }
                scope.tokens(text, None).map(count).map_err(|_| error)
            })
        }
    };
    let error = match inscription {
        Ok(inscription) => return Some(inscription),
        Err(error) => error,
    };
    let undeclared =
        place.colour.as_ref().and_then(|colour| scope.undeclared(text, colour, &error));
    let diagnostic = Diagnostic::from_language(Severity::Error, site, error);
    report.add(match undeclared {
        Some(position) => diagnostic.with_fix(variables::declaration_fix(&position)),
        None => diagnostic,
    });
    None
}

fn check_servers(transition: &mut TransitionModel, report: &mut Report) {
    let site = transition.site(Field::Servers);
    if transition.servers == 0 {
        report.error(site, "with no server it could never fire", "use at least one server");
    }
    if transition.memory == Memory::Age
        && !transition.timing.has_memory()
        && !transition.is_pooled()
    {
        let message = "memory only matters to the timer of a race or an interval";
        report.warning(transition.site(Field::Timing), message, "set the memory back to restart");
    }
    let takes = |arc: &ArcModel| arc.kind == ArcKind::Input;
    let needs_tokens = |arc: &ArcModel| takes(arc) || arc.kind == ArcKind::Read;
    if transition.servers < u64::MAX {
        return;
    }
    match transition.timing {
        Timing::Hold(_) if !transition.arcs.iter().any(takes) => report.warning(
            site,
            "it takes no tokens, so it can start any number of firings at once",
            "give it one server, or an input place",
        ),
        Timing::Race(_) | Timing::Interval(..) | Timing::Rate(_)
            if !transition.arcs.iter().any(needs_tokens) =>
        {
            transition.servers = 1;
            let message = "no input bounds its servers, so it runs one timer at a time";
            report.warning(site, message, "give it a number of servers, or an input place");
        }
        _ => {}
    }
}

/// Warns of a weight that depends on the binding, where the rates alone choose the binding.
fn check_rate_weight(transition: &TransitionModel, report: &mut Report) {
    if transition.is_pooled()
        && let Some(weight) = &transition.weight
        && let Some(&var) = weight.uses().vars.first()
    {
        let name = &transition.variables[var].name;
        report.warning(
            transition.site(Field::Weight),
            "the rates alone decide which binding fires, so the weight has no effect",
            format!("let the rate depend on `{name}` instead"),
        );
    }
}

/// Reports at compile time the constant values that would stop the run at once.
fn check_constants(transition: &TransitionModel, report: &mut Report) {
    let constant = |expr: &Expr| expr.constant().and_then(|value| value.as_f64());
    let check = |quantity: Quantity, expr| constant(expr).and_then(|x| quantity.check(x).err());
    let timing = match &transition.timing {
        Timing::Immediate => None,
        Timing::Stamp(d) | Timing::Hold(d) | Timing::Race(d) => check(Quantity::Delay, d),
        Timing::Rate(r) | Timing::MassAction(r) => check(Quantity::Rate, r),
        Timing::Interval(a, b) => {
            check(Quantity::Delay, a).or_else(|| check_interval(constant(a)?, constant(b)?).err())
        }
    };
    let weight = transition.weight.as_ref().and_then(|weight| check(Quantity::Weight, weight));
    for (field, fault) in [(Field::Timing, timing), (Field::Weight, weight)] {
        if let Some(fault) = fault {
            report.add(Diagnostic::error(transition.site(field), fault.to_string()));
        }
    }
}

/// Rejects random numbers and the action's variables where they would decide enabling, which is
/// evaluated before the action runs and perhaps many times.
fn check_enabling(transition: &TransitionModel, report: &mut Report) {
    let computed = transition.computed();
    let mut check = |site, uses: &Uses, may_be_random: bool| {
        if uses.random && !may_be_random {
            let message = "a random number here would change each time it is looked at";
            report.error(site, message, "draw it in the action, an output arc or a delay");
        }
        if let Some(&var) = uses.vars.iter().find(|var| computed.contains(var)) {
            let name = &transition.variables[var].name;
            let message = format!(
                "`{name}` has no value yet: the action computes it when the transition fires"
            );
            let help = format!("bind {name} in the guard instead, as in {name} = ...");
            report.error(site, message, help);
        }
    };
    for conjunct in &transition.guard {
        check(transition.site(Field::Guard), conjunct.test.uses(), false);
    }
    for (i, arc) in transition.indexed_arcs().filter(|(_, arc)| arc.kind != ArcKind::Output) {
        if let Some(tokens) = arc.inscription.tokens() {
            check(transition.arc_site(i), tokens.uses(), false);
        }
    }
    if let Some(weight) = &transition.weight {
        check(transition.site(Field::Weight), weight.uses(), true);
    }
    let site = transition.site(Field::Timing);
    match &transition.timing {
        Timing::Race(delay) => check(site, delay.uses(), true),
        Timing::Interval(from, to) => {
            check(site, from.uses(), true);
            check(transition.site(Field::UpperBound), to.uses(), true);
        }
        Timing::Rate(rate) | Timing::MassAction(rate) => check(site, rate.uses(), false),
        _ => {}
    }
}

fn check_arcs(transition: &TransitionModel, places: &[Option<PlaceModel>], report: &mut Report) {
    for (i, arc) in transition.indexed_arcs() {
        let Some(place) = &places[arc.place.get()] else { continue };
        let site = transition.arc_site(i);
        let stamped = arc.inscription.tokens().is_some_and(Tokens::is_stamped);
        if arc.kind == ArcKind::Output {
            if stamped || matches!(transition.timing, Timing::Stamp(_)) {
                warn_if_untimed(place, site, report);
            }
            check_capacity(transition, i, place, report);
        } else if stamped {
            let message = "only an output arc can delay tokens";
            report.error(site, message, "move the @ part to an output arc");
        }
        if arc.kind == ArcKind::Input && place.queue != Queue::Any {
            check_queue_servers(transition, place, report);
        }
        if arc.kind == ArcKind::Interrupt && !matches!(transition.timing, Timing::Hold(_)) {
            let message = "only a hold firing can be interrupted, so this arc acts as an inhibitor";
            report.warning(site, message, "make it an inhibitor arc, or let the transition hold");
        }
    }
}

/// Warns of servers that never work, because a timer leaves its token at the head of the queue.
fn check_queue_servers(transition: &TransitionModel, queue: &PlaceModel, report: &mut Report) {
    let has_timers = transition.is_race() || matches!(transition.timing, Timing::Rate(_));
    if has_timers && transition.servers > 1 {
        report.warning(
            transition.site(Field::Servers),
            format!("only one server ever works, since the token that it waits on stays at the head of `{}`", queue.name),
            "choose the timing “Takes time to fire” (`Hold`), which takes each token out of the queue",
        );
    }
}

/// Checks that the number of tokens put is known before the firing, which a capacity may block.
fn check_capacity(
    transition: &TransitionModel,
    arc: ArcIx,
    place: &PlaceModel,
    report: &mut Report,
) {
    let inscription = &transition.arcs[arc].inscription;
    if place.capacity.is_some()
        && inscription.fixed_size().is_none()
        && !transition.is_known_before_firing(inscription)
    {
        report.error(
            transition.arc_site(arc),
            format!(
                "`{}` has a capacity, but the number of tokens put is only known after firing",
                place.name
            ),
            "put a fixed number of tokens, or remove the capacity",
        );
    }
}
