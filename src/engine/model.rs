//! A net compiled to flat arrays. It never changes, so runs and threads share one.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::describer::title;
use super::index::ArcIx;
use super::measure::MeasureModel;
use super::monitor::MonitorCode;
use super::state::ReactionNetwork;
use super::{InstanceIx, PartitionIx, Partitions, PlaceIx, TransitionIx};
use crate::lang::{
    Action, Batch, Binder, ColourSet, Conjunct, Declarations, Expr, Stamp, Tokens, Uses, Value,
    Variable,
};
use crate::net::{
    ArcId, ArcKind, Element, Field, InstanceId, Memory, Net, PageId, PlaceId, Queue, Site, Timing,
    TransitionId,
};

/// A value for each variable of a transition. Those its action computes are `Value::Unit` until it
/// fires.
pub type Binding = SmallVec<[Value; 2]>;

#[derive(Debug)]
pub struct Model {
    pub declarations: Declarations,
    pub places: Vec<PlaceModel>,
    pub transitions: Vec<TransitionModel>,
    pub instances: Vec<InstanceModel>,
    pub(super) directory: Directory,
    /// A *rank* is a pair of group and priority. This lists the transitions of each, in firing
    /// order of the ranks. Each partition has an aligned block of leaves, padded with repeats of
    /// its last transition.
    pub(super) ranks: Vec<Vec<TransitionIx>>,
    /// Transitions whose enabling, weight or rate reads `time()`.
    pub(super) clock_readers: Vec<TransitionIx>,
    /// Whether any transition is a race. Without one, nothing reads the marking between a firing's
    /// inputs and its outputs.
    pub(super) has_races: bool,
    pub ignores_time: bool,
    /// In the order of `Net::monitors`.
    pub monitors: Vec<MonitorModel>,
    /// In the order of `Net::measures`.
    pub measures: Vec<MeasureModel>,
    pub policy: ConflictPolicy,
    pub partitions: Partitions,
    /// The dense form of a reaction network, built by the first batch that is run.
    pub(super) network: OnceLock<Option<ReactionNetwork>>,
}

#[derive(Debug)]
pub struct MonitorModel {
    pub name: String,
    /// The values that its group can have, if it has one.
    pub group: Option<ColourSet>,
    /// The error for which the monitor is disabled.
    pub(super) fault: Option<String>,
}

/// The conflict policy, compiled.
#[derive(Debug)]
pub enum ConflictPolicy {
    Random,
    OldestFirst,
    Ask,
    Supervisor { score: Score, margin: f64 },
}

/// The function that the supervisor scores sets with, which Ochmańska calls the decisive predicate.
#[derive(Debug)]
pub enum Score {
    Weights,
    Formula(Expr),
    Custom(super::Decider),
}

/// An index of elements by qualified name. A port or fusion place is listed under each of its
/// names.
#[derive(Debug, Default)]
pub(super) struct Directory {
    pub places: FxHashMap<String, PlaceIx>,
    pub transitions: FxHashMap<String, TransitionIx>,
}

/// How the elements of a page map into the model for one use of that page.
#[derive(Debug)]
pub struct InstanceModel {
    /// The prefix of qualified names, such as `left.inner.`. It is empty for the top page.
    pub prefix: String,
    pub page: PageId,
    pub places: FxHashMap<PlaceId, PlaceIx>,
    pub transitions: FxHashMap<TransitionId, TransitionIx>,
    pub children: FxHashMap<InstanceId, InstanceIx>,
}

#[derive(Debug)]
pub struct PlaceModel {
    /// The name, qualified with the instances that the element is in.
    pub name: String,
    pub page: PageId,
    pub id: PlaceId,
    /// The colour set, or `None` for a plain place.
    pub colour: Option<ColourSet>,
    pub capacity: Option<u64>,
    /// The queue discipline. It is `Any` for a plain place, whose tokens cannot be told apart.
    pub queue: Queue,
    /// The initial marking, or one sample of it if it is random.
    pub initial: Vec<Batch>,
    pub(super) keeps_stamps: bool,
    pub(super) random_initial: Option<Tokens>,
    /// How many tokens from the head of a queue one binding may need.
    pub(super) reach: u64,
    /// Transitions with a binding search that starts from tokens here, and the binder that matches.
    pub(super) binders: Vec<(TransitionIx, usize)>,
    /// Transitions all of whose bindings depend on this place's marking.
    pub(super) readers: Vec<TransitionIx>,
    pub(super) interrupts: Vec<(TransitionIx, ArcIx)>,
    pub part: PartitionIx,
    /// Whether only eagerly updated transitions depend on it, and only on counts of its tokens.
    pub(super) has_fast_path: bool,
    /// Whether its values may stay known after their tokens have left, so that their bindings are
    /// kept.
    pub(super) is_persistent: bool,
}

#[derive(Debug)]
pub struct TransitionModel {
    /// The name, qualified with the instances that the element is in.
    pub name: String,
    pub instance: InstanceIx,
    pub page: PageId,
    pub id: TransitionId,
    pub timing: Timing<Expr>,
    pub priority: i32,
    /// The number of servers, or `u64::MAX` for infinitely many.
    pub servers: u64,
    /// Whether its bindings share the servers. Never set without a variable or without servers.
    pub shared: bool,
    pub memory: Memory,
    pub variables: Vec<Variable>,
    pub arcs: Vec<ArcModel>,
    pub(super) guard: Vec<Conjunct>,
    pub(super) action: Option<Action>,
    pub(super) weight: Option<Expr>,
    /// The transition's monitors, each with its position in `Model::monitors`.
    pub(super) monitors: Vec<(usize, MonitorCode)>,
    pub(super) conditions: Conditions,
    pub(super) search: Search,
    /// Transitions all of whose bindings depend on when this one last fired.
    pub(super) readers: Vec<TransitionIx>,
    /// Its position in `Model::ranks`, and its leaf in that rank's sum tree.
    pub(super) rank: usize,
    pub(super) leaf: usize,
    /// The base-2 logarithm of the number of leaves in its partition's block.
    pub(super) block_bits: u32,
    pub part: PartitionIx,
    /// Whether it has no timer, reads no state and has no random weight, so `eager_update` handles
    /// it.
    pub(super) updates_eagerly: bool,
}

#[derive(Debug)]
pub struct ArcModel {
    pub id: ArcId,
    pub place: PlaceIx,
    pub kind: ArcKind,
    pub(super) inscription: Inscription,
}

/// An arc's inscription, compiled.
#[derive(Debug)]
pub(super) enum Inscription {
    /// A fixed number of tokens, of any colour and without a stamp.
    Weight(u64),
    /// A weight that has to be evaluated.
    Count(Tokens),
    /// Particular coloured tokens.
    Values(Tokens),
}

/// A transition's enabling conditions, sorted by how often they must be evaluated.
#[derive(Debug, Default)]
pub(super) struct Conditions {
    /// The clauses that are the same for every binding, and so are checked once for the transition.
    pub per_transition: Vec<Clause>,
    /// The clauses that are evaluated once for each binding.
    pub per_binding: Vec<Clause>,
    /// The clauses that read the state, and so are evaluated at every review.
    pub state_dependent: Vec<Clause>,
    /// How many leading conjuncts of the guard read no state.
    pub stateless_conjuncts: usize,
    /// Whether anything about a binding (guard, arcs, weight, rate) reads the state.
    pub reads_state: bool,
}

/// One enabling condition on one place.
#[derive(Debug)]
pub(super) enum Clause {
    /// The tokens of these input and read arcs are there and ready.
    Supply(PlaceIx, SmallVec<[ArcIx; 2]>),
    /// The tokens of this inhibitor or interrupt arc are not there.
    Absence(ArcIx),
    /// The place's capacity allows what these arcs do to it.
    Room(PlaceIx, SmallVec<[ArcIx; 2]>),
}

/// How a transition's bindings are found.
#[derive(Debug, Default)]
pub(super) struct Search {
    pub binders: Vec<ArcBinder>,
    /// For each binder, the steps that complete a binding from a new token matching it.
    pub from_binder: Vec<Vec<Step>>,
    /// The steps that find every binding, where new tokens are not the only source of them: there
    /// is no binder, or the search is volatile.
    pub from_nothing: Option<Vec<Step>>,
    pub indexes: Vec<JoinIndex>,
    /// Whether a variable's value comes from an expression that reads the state.
    pub volatile: bool,
}

#[derive(Debug)]
pub(super) struct ArcBinder {
    pub arc: ArcIx,
    pub place: PlaceIx,
    pub binder: Binder,
}

/// The tokens that match a binder, looked up by the values they give to `key`.
#[derive(Debug, PartialEq)]
pub(super) struct JoinIndex {
    pub binder: usize,
    pub key: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// Try each token that this index offers.
    Join(usize),
    /// Go on only if this binder's token is there.
    Present(usize),
    /// Go on only if this conjunct may hold.
    Test(usize),
    Equate {
        conjunct: usize,
        equation: usize,
    },
    /// Try each value of this variable's colour set.
    Range(usize),
}

/// The groups of one instant, in the order in which they get to fire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Instant,
    Hold,
    Timer,
}

impl Model {
    pub fn place_named(&self, name: &str) -> Option<PlaceIx> {
        self.directory.places.get(name).copied()
    }

    pub fn transition_named(&self, name: &str) -> Option<TransitionIx> {
        self.directory.transitions.get(name).copied()
    }

    pub fn place_indices(&self) -> impl Iterator<Item = PlaceIx> + use<> {
        (0..self.places.len()).map(PlaceIx::new)
    }

    pub fn transition_indices(&self) -> impl Iterator<Item = TransitionIx> + use<> {
        (0..self.transitions.len()).map(TransitionIx::new)
    }

    /// The name that the canvas shows: the label if there is one, after the instances that the
    /// place is in.
    pub fn place_title(&self, net: &Net, p: PlaceIx) -> String {
        let place = &self.places[p];
        let drawn = net.page(place.page).and_then(|page| page.places.get(&place.id));
        title(&place.name, drawn.map_or("", |drawn| &drawn.label))
    }

    pub fn transition_title(&self, net: &Net, t: TransitionIx) -> String {
        let transition = &self.transitions[t];
        let drawn = net.page(transition.page).and_then(|page| page.transitions.get(&transition.id));
        title(&transition.name, drawn.map_or("", |drawn| &drawn.label))
    }

    pub(super) fn is_timer_rank(&self, rank: usize) -> bool {
        self.transitions[self.ranks[rank][0]].group() == Group::Timer
    }

    /// Whether an inscription or a delay draws random numbers, or a shared timer goes to a random
    /// binding. Conflicts, rates and intervals do not count.
    pub fn draws_at_random(&self) -> bool {
        let draws = |transition: &TransitionModel| {
            let mut is_random = transition.structural_uses().any(|uses| uses.random);
            transition.timing.map(|delay| is_random |= delay.uses().random);
            is_random
                || transition.shares_timers()
                || transition.arcs.iter().any(ArcModel::is_random)
        };
        self.transitions.iter().any(draws) || self.places.iter().any(PlaceModel::starts_at_random)
    }

    /// Whether the clock can ever move.
    pub fn is_timed(&self) -> bool {
        if self.ignores_time {
            return false;
        }

        self.transitions
            .iter()
            .any(|t| !matches!(t.timing, Timing::Immediate) || t.stamps_outputs())
            || self.places.iter().flat_map(|p| &p.initial).any(|b| b.stamp != Stamp::Now)
    }
}

impl ArcModel {
    /// The constant weight, or `None` if it varies or the tokens have colours or timestamps.
    pub fn weight(&self) -> Option<u64> {
        if let Inscription::Weight(weight) = self.inscription { Some(weight) } else { None }
    }

    /// The number of its tokens, if that is the same for every binding and marking.
    pub fn fixed_size(&self) -> Option<u64> {
        self.inscription.fixed_size()
    }

    pub fn is_stamped(&self) -> bool {
        self.inscription.tokens().is_some_and(Tokens::is_stamped)
    }

    pub fn is_random(&self) -> bool {
        self.inscription.tokens().is_some_and(|tokens| tokens.uses().random)
    }
}

impl PlaceModel {
    /// Whether some initial token has a timestamp that counts.
    pub fn starts_late(&self) -> bool {
        let is_late =
            |batch: &Batch| matches!(batch.stamp, Stamp::After(t) | Stamp::At(t) if t > 0.0);
        self.keeps_stamps && self.initial.iter().any(is_late)
    }

    pub fn starts_at_random(&self) -> bool {
        self.random_initial.is_some()
    }

    /// Whether its tokens keep their timestamps.
    pub fn is_timed(&self) -> bool {
        self.keeps_stamps
    }

    pub fn site(&self, field: Field) -> Site {
        Site::Element(self.page, Element::Place(self.id), field)
    }
}

impl TransitionModel {
    pub fn group(&self) -> Group {
        match self.timing {
            Timing::Immediate | Timing::Stamp(_) => Group::Instant,
            Timing::Hold(_) => Group::Hold,
            _ => Group::Timer,
        }
    }

    /// Whether each binding keeps timers of its own. Exponential timers have no memory, so those of
    /// a `Rate` or `MassAction` transition are pooled into one.
    pub(super) fn is_race(&self) -> bool {
        self.timing.has_memory()
    }

    /// Whether it is a race whose bindings take turns at its servers.
    pub fn shares_timers(&self) -> bool {
        self.shared && self.is_race()
    }

    #[inline]
    pub(super) fn holds(&self) -> bool {
        matches!(self.timing, Timing::Hold(_))
    }

    /// Whether a change of the transition's own enabling degree calls for a review of each binding.
    /// If not, a disabled transition is withdrawn whole, at a cost that does not grow with its
    /// bindings.
    pub(super) fn degree_affects_bindings(&self) -> bool {
        self.is_race() || self.useful_degree() > 1 || self.conditions.reads_state
    }

    #[inline]
    pub(super) fn is_pooled(&self) -> bool {
        matches!(self.timing, Timing::Rate(_) | Timing::MassAction(_))
    }

    pub(super) fn has_interrupt_arc(&self) -> bool {
        self.arcs.iter().any(|arc| arc.kind == ArcKind::Interrupt)
    }

    pub fn stamps_outputs(&self) -> bool {
        self.arcs.iter().any(ArcModel::is_stamped)
    }

    /// The enabling degree beyond which more makes no difference.
    pub(super) fn useful_degree(&self) -> u64 {
        match self.timing {
            // Its whole degree decides a binding's share of the servers.
            Timing::Rate(_) if self.shared => u64::MAX,
            Timing::Race(_) | Timing::Interval(..) | Timing::Rate(_) => self.servers,
            _ => 1,
        }
    }

    /// A binding in words, such as `p = 3, n = "a"`; empty without variables.
    pub fn show(&self, binding: &[Value]) -> String {
        let computed = self.computed();
        let chosen =
            binding.iter().enumerate().map(|(i, v)| (!computed.contains(&i)).then(|| v.clone()));
        self.show_some(&chosen.collect::<Vec<_>>())
    }

    pub(super) fn show_some(&self, values: &[Option<Value>]) -> String {
        let pairs = self.variables.iter().zip(values).filter_map(|(var, value)| {
            Some(format!("{} = {}", var.name, var.colour.show(value.as_ref()?)))
        });
        pairs.collect::<Vec<_>>().join(", ")
    }

    /// Whether what an output arc puts is known before the transition fires.
    pub(super) fn is_known_before_firing(&self, inscription: &Inscription) -> bool {
        inscription.tokens().map(Tokens::uses).is_none_or(|uses| {
            !uses.random && !uses.vars.iter().any(|var| self.computed().contains(var))
        })
    }

    /// The variables that have a value before it fires, with their positions in a binding.
    pub fn chosen_variables(&self) -> impl Iterator<Item = (usize, &Variable)> {
        self.variables.iter().enumerate().filter(|(i, _)| !self.computed().contains(i))
    }

    /// What its arcs, guard and action use, leaving out timestamps.
    pub(super) fn structural_uses(&self) -> impl Iterator<Item = &Uses> {
        let arcs =
            self.arcs.iter().filter_map(|arc| Some(arc.inscription.tokens()?.untimed_uses()));
        arcs.chain(self.guard.iter().map(|conjunct| conjunct.test.uses()))
            .chain(self.action.iter().map(Action::uses))
    }

    /// The variables that its action assigns.
    pub(super) fn computed(&self) -> &[usize] {
        self.action.as_ref().map_or(&[], Action::assigns)
    }

    pub fn site(&self, field: Field) -> Site {
        Site::Element(self.page, Element::Transition(self.id), field)
    }

    pub(super) fn arc_site(&self, arc: ArcIx) -> Site {
        Site::Element(self.page, Element::Arc(self.arcs[arc].id), Field::Inscription)
    }

    pub(super) fn indexed_arcs(&self) -> impl Iterator<Item = (ArcIx, &ArcModel)> {
        self.arcs.iter().enumerate().map(|(i, arc)| (ArcIx::new(i), arc))
    }
}

impl Inscription {
    pub fn names_values(&self) -> bool {
        matches!(self, Inscription::Values(_))
    }

    pub fn tokens(&self) -> Option<&Tokens> {
        match self {
            Inscription::Weight(_) => None,
            Inscription::Count(tokens) | Inscription::Values(tokens) => Some(tokens),
        }
    }

    pub fn fixed_size(&self) -> Option<u64> {
        match self {
            Inscription::Weight(weight) => Some(*weight),
            Inscription::Count(tokens) | Inscription::Values(tokens) => tokens.fixed_size(),
        }
    }
}
