//! What a view may know of the net, and do to the canvas.

use rustc_hash::FxHashSet;

use super::game::UntimedGame;
use crate::analysis::{Marking, ModelPair, Step};
use crate::app::context::AppContext;

use crate::drawing::{Emphasis, Overlay};
use crate::editor::Editor;
use crate::engine::{InstanceIx, Model, PlaceIx, TransitionIx};
use crate::net::{Element, Net};
use crate::playback::{containing_instance, open_instance, transition_element};

/// A view is only shown while the net has no errors.
pub struct ViewContext<'a> {
    pub net: &'a Net,
    pub subject: &'a ModelPair,
    /// Changes with the net's meaning, and is never 0.
    pub revision: u64,
    pub app: &'a mut AppContext,
    game: &'a mut UntimedGame,
    lit: &'a mut Lit,
}

#[derive(Default)]
pub(super) struct Lit {
    places: Vec<(PlaceIx, Emphasis)>,
    transitions: Vec<(TransitionIx, Emphasis)>,
}

impl<'a> ViewContext<'a> {
    pub(super) fn new(
        net: &'a Net,
        subject: &'a ModelPair,
        app: &'a mut AppContext,
        game: &'a mut UntimedGame,
        lit: &'a mut Lit,
    ) -> Self {
        Self { net, subject, revision: app.checked().revision, app, game, lit }
    }

    /// For this frame only, so call it for as long as they are to shine.
    pub fn light(
        &mut self,
        places: impl IntoIterator<Item = PlaceIx>,
        transitions: impl IntoIterator<Item = TransitionIx>,
    ) {
        self.light_as(Emphasis::Selected, places, transitions);
    }

    pub fn light_as(
        &mut self,
        emphasis: Emphasis,
        places: impl IntoIterator<Item = PlaceIx>,
        transitions: impl IntoIterator<Item = TransitionIx>,
    ) {
        self.lit.places.extend(places.into_iter().map(|p| (p, emphasis)));
        self.lit.transitions.extend(transitions.into_iter().map(|t| (t, emphasis)));
    }

    /// Of the token game on the canvas. `None` for a moment after the net has changed.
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

impl Lit {
    /// What lies inside an instance lights the instance. What a view lights shows nothing else,
    /// such as the reasons why a transition cannot fire.
    pub fn shine(self, model: &Model, editor: &Editor, overlay: &mut Overlay) {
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
        let lit: FxHashSet<_> = overlay.emphasis.iter().map(|(element, _)| *element).collect();
        others.retain(|(element, _)| !lit.contains(element));
        overlay.emphasis.extend(others);
    }
}
