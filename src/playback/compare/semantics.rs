//! The timing semantics under which one drawn net can be run.

use crate::net::{Memory, Net, PageId, Servers, Timing, Transition, TransitionId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semantics {
    AsDrawn,
    Hold,
    Race,
    Stamp,
    OneServer,
    InfiniteServers,
    Restart,
    Age,
}

/// The one drawn transition whose semantics is changed, or `None` for every timed transition.
pub type Scope = Option<(PageId, TransitionId)>;

impl Semantics {
    pub const ALL: [Self; 8] = [
        Self::AsDrawn,
        Self::Hold,
        Self::Race,
        Self::Stamp,
        Self::OneServer,
        Self::InfiniteServers,
        Self::Restart,
        Self::Age,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::AsDrawn => "As drawn",
            Self::Hold => "Hold",
            Self::Race => "Race",
            Self::Stamp => "Stamp",
            Self::OneServer => "One server",
            Self::InfiniteServers => "Infinitely many servers",
            Self::Restart => "Restart",
            Self::Age => "Age",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::AsDrawn => "Each transition keeps its own timing",
            Self::Hold => "Takes its tokens at the start, puts at the end",
            Self::Race => "Tokens stay until its timer runs out",
            Self::Stamp => "Fires at once; its outputs are ready later",
            Self::OneServer => "One firing or timer at a time",
            Self::InfiniteServers => "As many at once as the tokens allow",
            Self::Restart => "A cancelled timer starts afresh",
            Self::Age => "A cancelled timer keeps its remaining time",
        }
    }

    /// What a transition must have for this semantics to affect it.
    pub(super) fn concerns(self) -> &'static str {
        match self {
            Self::AsDrawn | Self::Hold | Self::Race | Self::Stamp => "a delay",
            Self::OneServer | Self::InfiniteServers => "servers (a hold, race, interval or rate)",
            Self::Restart | Self::Age => "a timer with memory (a race or an interval)",
        }
    }

    /// A copy of the net with this semantics applied.
    pub(super) fn of(self, net: &Net, scope: Scope) -> Net {
        let mut read = net.clone();
        for (page, drawn) in net.pages() {
            for (&id, transition) in &drawn.transitions {
                if scope.is_none_or(|only| only == (page, id))
                    && let Some(page) = read.page_mut(page)
                {
                    page.transitions.insert(id, self.transition(transition.clone()));
                }
            }
        }
        read
    }

    fn transition(self, mut transition: Transition) -> Transition {
        let timing = &transition.timing;
        let has_servers = timing.has_servers();
        let has_memory = timing.has_memory();
        let servers = transition.effective_servers();
        match (self, delay(timing)) {
            (Self::Hold, Some(delay)) => transition.timing = Timing::Hold(delay),
            (Self::Stamp, Some(delay)) => transition.timing = Timing::Stamp(delay),
            // Intervals and rates are races already.
            (Self::Race, Some(delay)) if matches!(timing, Timing::Hold(_) | Timing::Stamp(_)) => {
                transition.timing = Timing::Race(delay)
            }
            (Self::Restart, _) if has_memory => transition.memory = Memory::Restart,
            (Self::Age, _) if has_memory => transition.memory = Memory::Age,
            _ => {}
        }
        // Holds and races have different defaults, and a comparison must change one thing only.
        transition.servers = match self {
            _ if !transition.timing.has_servers() => None,
            Self::OneServer if has_servers => Some(Servers::count(1)),
            Self::InfiniteServers if has_servers => Some(Servers::Infinite),
            _ => Some(servers),
        };
        if !transition.timing.has_memory() {
            transition.memory = Memory::Restart;
        }
        transition
    }
}

/// The expression for the delay that a simulation draws. Mass action has no delay of its own.
fn delay(timing: &Timing) -> Option<String> {
    Some(match timing {
        Timing::Immediate | Timing::MassAction(_) => return None,
        Timing::Stamp(delay) | Timing::Hold(delay) | Timing::Race(delay) => delay.clone(),
        Timing::Rate(rate) => format!("exponential({rate})"),
        Timing::Interval(from, to) => match to.trim() {
            "inf" | "" => format!("({from}) + exponential(1.0)"),
            to => format!("uniform({from}, {to})"),
        },
    })
}
