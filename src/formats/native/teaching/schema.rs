//! Scenes, exercises and answers as serde reads them.

use serde::Deserialize;

use crate::formats::native::schema::{Name, Pairs, Point};

/// The tokens of each place, by the place's name.
pub type Marking = Pairs<String, String>;
/// A firing sequence, such as `["take", "eat(p = ph(1))"]`.
pub type Moves = Vec<String>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scene {
    pub caption: String,
    pub inside: String,
    pub view: Option<View>,
    pub marking: Marking,
    pub highlight: Vec<String>,
    pub steps: Moves,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct View {
    pub at: Point,
    pub size: Point,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Exercise<'a> {
    pub title: Name<'a>,
    #[serde(default)]
    pub text: String,
    #[serde(default)]
    pub hint: String,
    #[serde(default)]
    pub remark: String,
    pub points: Option<u32>,
    pub task: Task,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Task {
    Enabled {
        #[serde(default)]
        after: Moves,
    },
    Bindings {
        #[serde(default)]
        after: Moves,
        of: String,
    },
    Marking {
        #[serde(default)]
        after: Moves,
        fire: String,
    },
    Clock {
        #[serde(default)]
        after: Moves,
        fire: String,
    },
    Reach {
        goal: Goal,
        within: Option<u32>,
    },
    Build(Vec<Requirement>),
}

#[derive(Deserialize)]
pub enum Goal {
    Marking(Marking),
    Condition(String),
    Deadlock,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Requirement {
    Bounded,
    Safe,
    Live,
    NoDeadlock,
    Reversible,
    Exclusive(String, String),
    Always(String),
    Reachable(String),
    Possible(Moves),
    Impossible(Moves),
    Throughput { of: String, above: f64, at_most: Option<f64> },
    Keep(Vec<String>),
}

#[derive(Deserialize)]
pub enum Answer {
    Enabled(Vec<String>),
    Bindings(Vec<String>),
    Marking(Marking),
    Clock(f64),
    Played(Moves),
}
