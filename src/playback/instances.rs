//! Converts between the instances and transitions of a model and the elements drawn on a page.

use crate::editor::Editor;
use crate::engine::{InstanceIx, Model, TransitionIx};
use crate::net::{Element, InstanceId, PageId};

/// The instance of `page` at the end of a chain of instances from the top.
pub fn instance_at(model: &Model, page: PageId, trail: &[InstanceId]) -> Option<InstanceIx> {
    let inward = |outer: InstanceIx, id| model.instances[outer].children.get(id).copied();
    trail.iter().try_fold(InstanceIx::TOP, inward).filter(|end| model.instances[*end].page == page)
}

/// The instance drawn on the page of `outer` that contains `inner`, at any depth.
pub fn containing_instance(
    model: &Model,
    outer: InstanceIx,
    inner: InstanceIx,
) -> Option<InstanceId> {
    let prefix = &model.instances[inner].prefix;
    let mut children = model.instances[outer].children.iter();
    children.find(|(_, child)| prefix.starts_with(&model.instances[**child].prefix)).map(|c| *c.0)
}

/// The chain of instances from the top to `inner`.
pub fn trail_to(model: &Model, inner: InstanceIx) -> Vec<InstanceId> {
    let mut outer = InstanceIx::TOP;
    let mut trail = Vec::new();
    while let Some(id) = containing_instance(model, outer, inner) {
        trail.push(id);
        outer = model.instances[outer].children[&id];
    }
    trail
}

/// The element that stands for a transition on the page of `open`: the transition itself, or the
/// instance that contains it.
pub fn transition_element(model: &Model, open: InstanceIx, t: TransitionIx) -> Option<Element> {
    let transition = &model.transitions[t];
    if transition.instance == open {
        Some(Element::Transition(transition.id))
    } else {
        containing_instance(model, open, transition.instance).map(Element::Instance)
    }
}

/// The instance that the canvas shows.
pub fn open_instance(model: &Model, editor: &Editor) -> Option<InstanceIx> {
    instance_at(model, editor.page_id(), &editor.trail())
}

/// The transition that an element of the open page stands for.
pub fn transition_at(model: &Model, editor: &Editor, element: Element) -> Option<TransitionIx> {
    let Element::Transition(id) = element else { return None };
    model.instances[open_instance(model, editor)?].transitions.get(&id).copied()
}

/// Opens the transition's instance and selects it there.
pub fn select_transition(editor: &mut Editor, model: &Model, t: TransitionIx) {
    let transition = &model.transitions[t];
    if open_instance(model, editor) != Some(transition.instance) {
        editor.open_trail(trail_to(model, transition.instance));
    }
    editor.select([Element::Transition(transition.id)]);
}
