//! The context through which a view reads the net and controls the canvas.

use rustc_hash::FxHashSet;

use super::game::UntimedGame;
use crate::analysis::{Marking, ModelPair, Step};
use crate::app::context::AppContext;
use crate::drawing::{Emphasis, Overlay};
use crate::editor::Editor;
use crate::engine::{InstanceIx, Model, PlaceIx, TransitionIx};
use crate::net::{Element, Net};
use crate::playback::{containing_instance, open_instance, transition_element};

/// A view's access to the net and the token game. It exists only while the net has no errors.
pub struct ViewContext<'a> {
    pub net: &'a Net,
    pub models: &'a ModelPair,
    /// A number that changes with the net's meaning, and is never 0.
    pub revision: u64,
    pub app: &'a mut AppContext,
    game: &'a mut UntimedGame,
    highlights: &'a mut Highlights,
}

#[derive(Default)]
pub(super) struct Highlights {
    places: Vec<(PlaceIx, Emphasis)>,
    transitions: Vec<(TransitionIx, Emphasis)>,
}

impl<'a> ViewContext<'a> {
    pub(super) fn new(
        net: &'a Net,
        models: &'a ModelPair,
        app: &'a mut AppContext,
        game: &'a mut UntimedGame,
        highlights: &'a mut Highlights,
    ) -> Self {
        Self { net, models, revision: app.checked().revision, app, game, highlights }
    }

    /// Highlights these nodes on the canvas, for this frame only.
    pub fn highlight(
        &mut self,
        places: impl IntoIterator<Item = PlaceIx>,
        transitions: impl IntoIterator<Item = TransitionIx>,
    ) {
        self.highlight_as(Emphasis::Selected, places, transitions);
    }

    pub fn highlight_as(
        &mut self,
        emphasis: Emphasis,
        places: impl IntoIterator<Item = PlaceIx>,
        transitions: impl IntoIterator<Item = TransitionIx>,
    ) {
        self.highlights.places.extend(places.into_iter().map(|p| (p, emphasis)));
        self.highlights.transitions.extend(transitions.into_iter().map(|t| (t, emphasis)));
    }

    /// The token game's marking, or `None` for a moment after the net has changed.
    pub fn marking(&self) -> Option<&Marking> {
        self.game.marking()
    }

    /// The steps that led from the initial marking to [`Self::marking`].
    pub fn trail(&self) -> &[Step] {
        self.game.trail()
    }

    /// Shows at once the marking to which these steps lead from the initial one.
    pub fn go_to(&mut self, path: &[Step]) {
        self.game.go_to(path);
    }

    /// Goes to the initial marking and fires these steps one by one.
    pub fn play(&mut self, witness: &[Step]) {
        self.game.play(witness);
    }
}

impl Highlights {
    /// Adds the highlights to `overlay`, in place of any other emphasis on the same elements. A
    /// node inside an instance highlights the instance.
    pub fn apply(self, model: &Model, editor: &Editor, overlay: &mut Overlay) {
        let Some(open) = open_instance(model, editor) else { return };
        let mut others = std::mem::take(&mut overlay.emphasis);
        let mut places = vec![None; model.places.len()];
        self.places.into_iter().for_each(|(p, emphasis)| places[p] = Some(emphasis));
        for (&id, &p) in &model.instances[open].places {
            overlay.emphasis.extend(places[p].map(|emphasis| (Element::Place(id), emphasis)));
        }
        model.instances[open].places.values().for_each(|&p| places[p] = None);
        for (index, inner) in model.instances.iter().enumerate() {
            if let Some(emphasis) = inner.places.values().find_map(|&p| places[p])
                && let Some(id) = containing_instance(model, open, InstanceIx::new(index))
            {
                overlay.emphasis.push((Element::Instance(id), emphasis));
            }
        }
        let element = |(t, emphasis)| Some((transition_element(model, open, t)?, emphasis));
        overlay.emphasis.extend(self.transitions.into_iter().filter_map(element));
        let covered: FxHashSet<_> = overlay.emphasis.iter().map(|(element, _)| *element).collect();
        others.retain(|(element, _)| !covered.contains(element));
        overlay.emphasis.extend(others);
    }
}
