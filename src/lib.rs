//! Tokenplay draws, animates and analyses coloured, timed Petri nets. This is its engine as a
//! library; with `default-features = false` it builds without the window.
//!
//! Build a [`Net`] from named lists or load one, compile it to a [`Model`], and start a [`Run`]. A
//! [`Setup`] overrides `val`s and plugs in your own [functions](Setup::function),
//! [distributions](Setup::distribution) and [decisive predicate](Setup::decisive_predicate).
//! Inscriptions are text, in the same part of CPN ML as in the window.
//!
//! ```
//! use std::ops::ControlFlow;
//! use tokenplay::{Arc, Limit, Net, Place, Setup, Transition};
//!
//! let queue = Net::from_lists(
//!     [Place::new("Jobs")],
//!     [Transition::new("arrive").rate("load"), Transition::new("serve").rate("1.0")],
//!     [Arc::new("arrive", "Jobs"), Arc::new("Jobs", "serve")],
//! )?
//! .with_declarations("val load = 0.9;");
//!
//! let mut run = Setup::new().set("load", 0.5).compile(&queue)?.start(1)?;
//! run.run(Limit::Time(20_000.0))?;
//! let mean = run.place("Jobs")?.mean.unwrap();
//! assert!((mean - 0.5 / (1.0 - 0.5)).abs() < 0.1);
//!
//! // Go on, firing by firing, until five jobs are there.
//! run.observe(Limit::Steps(100_000), |event, run| {
//!     println!("{:.2} {}", event.time, event.binding.transition());
//!     if run.tokens("Jobs") == Ok(5) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
//! })?;
//! assert_eq!(run.tokens("Jobs")?, 5);
//! # Ok::<(), tokenplay::Error>(())
//! ```

#![warn(missing_docs, missing_debug_implementations)]
// Much of the lower layers serves only the window; the default build checks for dead code.
#![cfg_attr(not(feature = "window"), allow(dead_code, unused_imports))]

// Each module uses only those declared before it; see docs/architecture.md.
mod text;

mod lang;

mod task;

mod net;

mod engine;

mod trace;

mod experiment;

mod analysis;

mod drawing;

mod formats;

mod examples;

mod editor;

mod lesson;

mod playback;

#[cfg(feature = "window")]
mod app;

mod cli;

#[cfg(feature = "bench")]
mod bench;

mod library;

pub use library::{
    Arc, Binding, Choice, Error, ErrorKind, Event, EventKind, Limit, Member, Model, MonitorFigures,
    Net, Outcome, Place, PlaceFigures, Policy, Proposal, Run, Setup, Stop, Stream, Tokens,
    Transition, TransitionFigures, Value,
};

#[cfg(feature = "bench")]
#[doc(hidden)]
pub use bench::main;
#[cfg(not(feature = "bench"))]
#[doc(hidden)]
pub use cli::main;
