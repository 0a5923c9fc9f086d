//! Resolves the names in a scene, which is one slide of a lecture, against the net. Whatever does
//! not match the net is left out and reported.

use std::sync::Arc;

use super::compile;
use crate::drawing::Rect;
use crate::engine::{InstanceIx, Model, Options};
use crate::formats::definitions::Notation;
use crate::net::{Element, Net, Scene};
use crate::playback::{containing_instance, transition_element};

pub struct ResolvedScene {
    /// The net with the scene's marking as its initial one.
    pub net: Net,
    pub model: Arc<Model>,
    pub notation: Notation,
    /// The instance whose page is shown.
    pub open: InstanceIx,
    /// The region to show, or `None` to fit the whole page.
    pub view: Option<Rect>,
    pub highlight: Vec<Element>,
    /// A phrase for each mismatch with the net, such as "there is no instance left".
    pub mismatches: Vec<String>,
    /// The number of firings that the scene plays.
    pub(super) steps: usize,
}

impl ResolvedScene {
    /// Resolves `scene`. `model` must be `net`, compiled with `options`.
    pub fn new(net: &Net, model: &Arc<Model>, options: &Options, scene: &Scene) -> Self {
        let mut mismatches = Vec::new();
        let mut net = net.clone();
        let mut model = Arc::clone(model);
        if !scene.marking.is_empty() {
            let marked = net.with_marking(&scene.marking).map_err(|error| error.to_string());
            match marked.and_then(|net| Ok((compile(&net, options)?, net))) {
                Ok(marked) => (model, net) = marked,
                Err(fault) => mismatches.push(format!("its marking cannot be set ({fault})")),
            }
        }

        let found = instance_named(&model, &scene.inside);
        if found.is_none() {
            mismatches.push(format!("there is no instance {}", scene.inside));
        }
        let open = found.unwrap_or(InstanceIx::TOP);
        let mut highlight = Vec::new();
        for name in &scene.highlight {
            match drawn(&model, open, name) {
                Some(elements) => highlight.extend(elements),
                None => mismatches.push(format!("there is no {name} to highlight")),
            }
        }
        let unknown =
            scene.steps.iter().find(|step| model.transition_named(&step.transition).is_none());
        mismatches
            .extend(unknown.map(|step| format!("there is no transition {}", step.transition)));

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
            mismatches,
        }
    }
}

fn instance_named(model: &Model, name: &str) -> Option<InstanceIx> {
    let mut instances = model.instances.iter();
    instances.position(|each| each.prefix.trim_end_matches('.') == name).map(InstanceIx::new)
}

/// The elements that stand for a name on the open page, or `None` if the net lacks that name.
fn drawn(model: &Model, open: InstanceIx, name: &str) -> Option<Vec<Element>> {
    if let Some(p) = model.place_named(name) {
        let places = model.instances[open].places.iter().filter(|(_, place)| **place == p);
        return Some(places.map(|(id, _)| Element::Place(*id)).collect());
    }
    let element = match model.transition_named(name) {
        Some(t) => transition_element(model, open, t),
        None => {
            containing_instance(model, open, instance_named(model, name)?).map(Element::Instance)
        }
    };
    Some(element.into_iter().collect())
}
