//! The window as a user meets it. [`harness::User`] does the clicking.

mod arranging;
mod charts;
mod classes;
mod classroom;
mod clipboard;
mod course;
mod drawing;
mod experimenting;
mod explaining;
mod exporting;
mod files;
mod finding;
pub mod going_back;
mod harness;
mod inscribing;
mod inspecting;
mod modules;
mod monkey;
mod naming;
mod numbers;
mod parts;
mod play;
mod policies;
mod presenting;
mod properties;
mod reachability;
mod recovery;
mod results;
mod slow_motion;
mod small_screen;
mod solving;
mod structure;
mod tabs;
mod tracing;
mod trials;
mod variables;

const CYCLE: &str = r#"Net(
    format: 1,
    places: [(name: "Idle", initial: "1", at: (100, 100)), (name: "Busy", at: (400, 100))],
    transitions: [(name: "start", at: (240, 100)), (name: "stop", at: (240, 240))],
    arcs: [
        (from: "Idle", to: "start"), (from: "start", to: "Busy"),
        (from: "Busy", to: "stop"), (from: "stop", to: "Idle"),
    ],
)"#;
