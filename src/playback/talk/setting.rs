//! A scene looked up in the net. What no longer fits is left out and reported.

use std::sync::Arc;

use super::compile;
use crate::drawing::Rect;
use crate::engine::{InstanceIx, Model, Options};
use crate::formats::definitions::Notation;
use crate::net::{Element, Net, Scene};
use crate::playback::{holder, transition_element};

pub struct Setting {
    /// With the scene's marking as its initial one.
    pub net: Net,
    pub model: Arc<Model>,
    pub notation: Notation,
    pub open: InstanceIx,
    /// `None` fits the page.
    pub view: Option<Rect>,
    pub highlight: Vec<Element>,
    /// Clauses that say what does not fit.
    pub troubles: Vec<String>,
    pub(super) steps: usize,
}

impl Setting {
    /// `model` is `net`, compiled with `options`.
    pub fn new(net: &Net, model: &Arc<Model>, options: &Options, scene: &Scene) -> Self {
        let mut troubles = Vec::new();
        let marked = (!scene.marking.is_empty()).then(|| {
            let net = net.with_marking(&scene.marking).map_err(|error| error.to_string())?;
            compile(&net, options).map(|model| (net, model))
        });
        let blame = |fault| troubles.push(format!("its marking cannot be set ({fault})"));
        let marked = marked.and_then(|marked| marked.map_err(blame).ok());
        let (net, model) = marked.unwrap_or_else(|| (net.clone(), Arc::clone(model)));

        let found = instance_named(&model, &scene.inside);
        troubles.extend(found.is_none().then(|| format!("there is no instance {}", scene.inside)));
        let open = found.unwrap_or(InstanceIx::TOP);
        let mut highlight = Vec::new();
        for name in &scene.highlight {
            match drawn(&model, open, name) {
                Some(elements) => highlight.extend(elements),
                None => troubles.push(format!("there is no {name} to highlight")),
            }
        }
        let unknown =
            scene.steps.iter().find(|step| model.transition_named(&step.transition).is_none());
        troubles.extend(unknown.map(|step| format!("there is no transition {}", step.transition)));

        let view =
            scene.view.filter(|view| found.is_some() && view.size.x > 0.0 && view.size.y > 0.0);
        Self {
            notation: Notation::new(&net, Arc::clone(&model)),
            view: view.map(|view| Rect::spanning(view.at, view.at + view.size)),
            steps: scene.steps.len(),
            net,
            model,
            open,
            highlight,
            troubles,
        }
    }
}

fn instance_named(model: &Model, name: &str) -> Option<InstanceIx> {
    let mut instances = model.instances.iter();
    instances.position(|each| each.prefix.trim_end_matches('.') == name).map(InstanceIx::new)
}

/// What stands for a name on the open page, if the net has that name at all.
fn drawn(model: &Model, open: InstanceIx, name: &str) -> Option<Vec<Element>> {
    if let Some(p) = model.place_named(name) {
        let places = model.instances[open].places.iter().filter(|(_, place)| **place == p);
        return Some(places.map(|(id, _)| Element::Place(*id)).collect());
    }
    let element = match model.transition_named(name) {
        Some(t) => transition_element(model, open, t),
        None => holder(model, open, instance_named(model, name)?).map(Element::Instance),
    };
    Some(element.into_iter().collect())
}
