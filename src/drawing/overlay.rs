//! The changing state that is drawn over a page's geometry: tokens, enabling, timers and emphasis.
//! Ids that are not on the page are ignored.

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
    pub moving_tokens: Vec<MovingTokens>,
    /// An element may be listed more than once, for example when it is selected and has an error.
    pub emphasis: Vec<(Element, Emphasis)>,
    /// The format of timestamps and of the end times of firings.
    pub times: TimeFormat,
}

/// The tokens in a place, or inside a transition.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tokens {
    /// The number of tokens, whether ready or not.
    pub count: u64,
    /// The first few groups, of which [`Tokens::MAX_GROUPS`] are enough. A plain place lists only
    /// the tokens that are not ready, earliest first.
    pub groups: Vec<TokenGroup>,
}

/// Tokens with the same value and ready time.
#[derive(Clone, Debug, PartialEq)]
pub struct TokenGroup {
    pub count: u64,
    /// The value as source text, with its hue. Plain tokens have none.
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
    /// The number of firings in progress that `running` leaves out.
    pub unlisted: usize,
    /// The tokens that the firings in progress hold.
    pub held: Tokens,
    /// The strength of the flash, which fades from 1 at the moment of firing to 0.
    pub flash: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Running {
    /// The fraction of the delay that has passed.
    pub progress: f32,
    /// The model time at which the delay ends, if it is to be shown.
    pub due: Option<f64>,
}

/// A line that tokens travel along.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connector {
    Arc(ArcId),
    /// The line between an instance and a socket place. Its tail is the socket for any port
    /// direction.
    Link {
        instance: InstanceId,
        socket: PlaceId,
    },
}

/// Tokens that are moving along a connector.
#[derive(Clone, Debug, PartialEq)]
pub struct MovingTokens {
    pub connector: Connector,
    /// The position, from 0 at the tail to 1 at the head.
    pub fraction: f32,
    pub tokens: TokenGroup,
}

/// A reason to highlight an element. If it has several, the last in this order sets its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Emphasis {
    Hovered,
    Selected,
    Warning,
    Error,
    /// The element helps to enable a transition.
    For,
    /// The element disables a transition.
    Against,
}

impl Overlay {
    /// Shows the initial markings that are plain token counts. The others appear in the labels.
    pub fn initial(page: &Page) -> Self {
        let marked = page.places.iter().filter_map(|(&id, place)| {
            plain_marking(place).filter(|&count| count > 0).map(|count| (id, Tokens::plain(count)))
        });
        Self { tokens: marked.collect(), ..Self::default() }
    }
}

impl Tokens {
    /// No picture shows more groups than this.
    pub const MAX_GROUPS: usize = 5;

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

    /// Returns the shapes of these tokens in motion, centred on the origin.
    pub fn moving_shapes(&self) -> Vec<Shape> {
        let mut shapes = Vec::new();
        tokens::draw_moving(&mut shapes, self, ORIGIN, true);
        shapes
    }

    pub(super) fn hue(&self) -> Option<Hue> {
        self.value.as_ref().map(|(_, hue)| *hue)
    }
}
