//! Sizes past which the engine stops with a message instead of exhausting memory or time.

/// The most places, transitions and instances once every instance is expanded.
pub const NODES: usize = 2_000_000;
/// The most arcs once every instance is expanded.
pub const ARCS: usize = 10_000_000;
/// The most levels of modules inside modules.
pub const NESTING: usize = 64;
/// The most tokens in one place, since `tokens(P)` must fit an `int`.
pub const TOKENS: u64 = i64::MAX as u64;
/// The most separately stored groups of tokens in one place: distinct values, stamps or queue
/// entries.
pub const GROUPS: usize = 2_000_000;
/// The number of groups in one place at which the user is warned, since reaching the limit can take
/// many seconds.
pub const CROWDED: usize = 200_000;
/// The most groups of tokens in the initial markings of all places together.
pub const INITIAL_GROUPS: usize = 5_000_000;
/// The most bindings of one transition at one moment.
pub const BINDINGS: usize = 1_000_000;
/// The most partial bindings tried in the searches that one change of the marking starts.
pub const SEARCH: u64 = 20_000_000;
/// The tries of each search that do not count, so that no net is refused for its size alone.
pub const FREE_TRIES: u64 = 64;
/// The most overlapping firings of one transition, or timers of one binding.
pub const OVERLAP: u64 = 1_000_000;
/// The number of steps at one instant, with no place draining, that counts as a loop in which time
/// stands still.
pub const STALL: u64 = 1_000_000;
/// The most bindings that the supervisor compares at once.
pub const CONTENDERS: usize = 500;
/// The most sets that the supervisor scores at once.
pub const SETS: usize = 10_000;
/// The most claims examined while listing those sets.
pub const SET_SEARCH: usize = 5_000_000;
/// The most places, or transitions, of an unfolding.
pub const UNFOLDING: usize = 200_000;
