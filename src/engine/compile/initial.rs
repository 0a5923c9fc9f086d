//! Compiles only the places, to show the initial marking of a net that has no model.

use super::{Report, flatten, place, size};
use crate::engine::model::InstanceModel;
use crate::engine::{InstanceIx, PlaceModel, limits};
use crate::lang::Declarations;
use crate::net::{Instance, InstanceId, Net, PageId, PlaceId};

/// The places whose colour sets are known. Each has its initial tokens if its own marking can be
/// evaluated, whatever is wrong elsewhere.
#[derive(Debug, Default)]
pub struct InitialPlaces {
    places: Vec<Option<PlaceModel>>,
    instances: Vec<InstanceModel>,
}

impl InitialPlaces {
    pub fn new(net: &Net) -> Self {
        let net = &with_every_module_used(net);
        if size::check(net).is_err() {
            return Self::default();
        }
        let mut report = Report::default();
        let flat = flatten::flatten(net, &mut report);
        let top = flat.names(InstanceIx::TOP);
        let (declarations, _) = Declarations::compile_with(&net.declarations, &[], &[], &top);
        let (mut places, mut groups) = (Vec::new(), 0);
        for place in &flat.places {
            if report.check_error_limit().is_none() || groups > limits::INITIAL_GROUPS {
                break;
            }
            let model = place::compile(place, &flat, &declarations, &mut report);
            groups += model.as_ref().map_or(0, |model| model.initial.len());
            places.push(model);
        }
        Self { places, instances: flat.instances }
    }

    /// The places of the instance of `page` at the end of `trail`, or else of its first instance.
    pub fn on_page(
        &self,
        page: PageId,
        trail: &[InstanceId],
    ) -> impl Iterator<Item = (PlaceId, &PlaceModel)> {
        let opened = trail.iter().fold(self.instances.first(), |outer, id| {
            Some(&self.instances[*outer?.children.get(id)?])
        });
        let instance = opened.into_iter().chain(&self.instances).find(|each| each.page == page);
        let places = instance.into_iter().flat_map(|instance| &instance.places);
        places.filter_map(|(id, p)| Some((*id, self.places.get(p.get())?.as_ref()?)))
    }
}

fn with_every_module_used(net: &Net) -> Net {
    let mut used = net.clone();
    for module in net.unused_modules() {
        let id: InstanceId = used.fresh_id();
        let name = format!("unused{}", used.top.instances.len());
        let (label, sockets) = Default::default();
        used.top.instances.insert(id, Instance { name, label, module, sockets, at: None });
    }
    used
}
