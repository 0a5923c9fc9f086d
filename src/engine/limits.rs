//! Sizes past which the engine stops with a message instead of exhausting memory or time.

/// Places, transitions and instances once every instance is expanded.
pub const NODES: usize = 2_000_000;
/// Arcs once every instance is expanded.
pub const ARCS: usize = 10_000_000;
/// Modules inside modules.
pub const NESTING: usize = 64;
/// Tokens in one place: `tokens(P)` must fit an `int`.
pub const TOKENS: u64 = i64::MAX as u64;
/// Separately stored groups of tokens in one place: distinct values, stamps or queue entries.
pub const GROUPS: usize = 2_000_000;
/// With so many in one place the user is warned, since reaching the limit can take many seconds.
pub const CROWDED: usize = 200_000;
/// Such groups in the initial markings of all places together.
pub const INITIAL_GROUPS: usize = 5_000_000;
/// Bindings of one transition at one moment.
pub const BINDINGS: usize = 1_000_000;
/// Partial bindings tried in the searches that one change of the marking starts.
pub const SEARCH: u64 = 20_000_000;
/// Each search may try so many that do not count, so that no net is refused for its size alone.
pub const FREE_TRIES: u64 = 64;
/// Overlapping firings of one transition, or timers of one binding.
pub const OVERLAP: u64 = 1_000_000;
/// Steps at one instant, with no place draining, that count as a loop in which time stands still.
pub const STALL: u64 = 1_000_000;
/// Bindings that the supervisor weighs at once.
pub const CONTENDERS: usize = 500;
/// Sets that the supervisor scores at once.
pub const SETS: usize = 10_000;
/// Claims looked at while listing those sets.
pub const SET_SEARCH: usize = 5_000_000;
/// Places, or transitions, of an unfolding.
pub const UNFOLDING: usize = 200_000;
