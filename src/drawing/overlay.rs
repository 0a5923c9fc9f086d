//! What is happening on a page, as plain data. Ids that are not on the page are ignored.

use rustc_hash::{FxHashMap, FxHashSet};

use super::captions::plain_marking;
use super::palette::Hue;
use super::plane::ORIGIN;
use super::shape::Shape;
use super::tokens;
use crate::net::{ArcId, Element, InstanceId, Page, PlaceId, TransitionId};
use crate::text::TimeFormat;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overlay {
    pub tokens: FxHashMap<PlaceId, Tokens>,
    pub transitions: FxHashMap<TransitionId, Activity>,
    /// Instances inside which something can fire.
    pub enabled_instances: FxHashSet<InstanceId>,
    pub travellers: Vec<Traveller>,
    /// An element may be listed more than once, as when it is both selected and wrong.
    pub emphasis: Vec<(Element, Emphasis)>,
    /// For timestamps and the ends of firings.
    pub times: TimeFormat,
}

/// The tokens in a place, or inside a transition.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tokens {
    /// All of them, ready or not.
    pub count: u64,
    /// The first few kinds; [`Tokens::GROUPS`] are enough. A plain place lists only the tokens
    /// that are not ready, soonest first.
    pub groups: Vec<TokenGroup>,
}

/// Tokens that are alike.
#[derive(Clone, Debug, PartialEq)]
pub struct TokenGroup {
    pub count: u64,
    /// As the language writes it, and its hue; `None` for plain tokens.
    pub value: Option<(String, Hue)>,
    /// The model time at which they can be taken, if that is still to come.
    pub ready_at: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Activity {
    /// Whether a click would fire it.
    pub enabled: bool,
    /// Timers, or firings under way.
    pub running: Vec<Running>,
    /// How many more are under way than are listed.
    pub unlisted: usize,
    /// What those firings have taken.
    pub held: Tokens,
    /// From 1 at the moment of firing, fading to 0.
    pub flash: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Running {
    /// From 0 to 1.
    pub progress: f32,
    /// The model time at which it ends, where that is to be shown.
    pub due: Option<f64>,
}

/// A line that tokens travel along.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    Arc(ArcId),
    /// Its tail is the socket, whichever way the port points.
    Link {
        instance: InstanceId,
        socket: PlaceId,
    },
}

/// Tokens on their way.
#[derive(Clone, Debug, PartialEq)]
pub struct Traveller {
    pub way: Way,
    /// From 0 at the tail to 1 at the head.
    pub fraction: f32,
    pub tokens: TokenGroup,
}

/// Where an element has several, the later one here colours its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Emphasis {
    Hovered,
    Selected,
    Warning,
    Error,
    /// A reason why a transition can fire.
    For,
    /// A reason why it cannot.
    Against,
}

impl Overlay {
    /// The initial markings that are whole numbers. Labels show the others as written.
    pub fn initial(page: &Page) -> Self {
        let marked = page.places.iter().filter_map(|(&id, place)| {
            plain_marking(place).filter(|&count| count > 0).map(|count| (id, Tokens::plain(count)))
        });
        Self { tokens: marked.collect(), ..Self::default() }
    }
}

impl Tokens {
    /// No picture shows more groups than this.
    pub const GROUPS: usize = 5;

    pub fn plain(count: u64) -> Self {
        Self { count, groups: Vec::new() }
    }
}

impl TokenGroup {
    pub fn plain(count: u64) -> Self {
        Self { count, value: None, ready_at: None }
    }

    pub fn coloured(count: u64, value: impl Into<String>) -> Self {
        let value = value.into();
        let hue = Hue::of(&value);
        Self { count, value: Some((value, hue)), ready_at: None }
    }

    /// How it looks on its way, centred on the origin.
    pub fn travelling(&self) -> Vec<Shape> {
        let mut shapes = Vec::new();
        tokens::travelling(&mut shapes, self, ORIGIN, true);
        shapes
    }

    pub(super) fn hue(&self) -> Option<Hue> {
        self.value.as_ref().map(|(_, hue)| *hue)
    }
}
