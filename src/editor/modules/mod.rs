//! Edits of modules, their instances and ports. No edit leaves a dangling socket or makes a module
//! contain itself.

mod dissolve;
mod extract;
mod fusion;
mod navigation;
mod paths;
mod ports;
#[cfg(test)]
pub(super) mod tests;

pub use fusion::fusion_members;

use super::naming::NameError;
use super::{GRID, PageEdit, position, snap};
use crate::net::{
    Element, Instance, InstanceId, ModuleId, NameAllocator, Net, PlaceId, Point, is_identifier,
};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ModuleError {
    #[error("A module needs something that fires. Select at least one transition or instance.")]
    NothingFires,
    #[error("The selection mentions {0}, which a module could not see. Select that too.")]
    NotVisible(String),
    #[error("An instance cannot go here, because its module would contain itself.")]
    ContainsItself,
}

/// Checks that `module` may be called `name`.
pub fn check_module_name(net: &Net, module: ModuleId, name: &str) -> Result<(), NameError> {
    if name.is_empty() {
        Err(NameError::Empty)
    } else if !is_identifier(name) {
        Err(NameError::ModuleNotIdentifier)
    } else if net.modules.iter().any(|(id, other)| *id != module && other.name == name) {
        Err(NameError::Taken(name.into()))
    } else {
        Ok(())
    }
}

impl PageEdit<'_> {
    /// Adds an instance with no port joined, at `wanted` or the first clear spot beneath it.
    pub fn add_instance(
        &mut self,
        module: ModuleId,
        wanted: Point,
    ) -> Result<InstanceId, ModuleError> {
        if !self.net.can_hold(self.id, module) {
            return Err(ModuleError::ContainsItself);
        }
        let page = self.page();
        let taken: Vec<_> = page.names().filter_map(|(node, _)| position(page, node)).collect();
        let mut spots = (0..=2 * taken.len())
            .map(|row| snap(wanted) + Point::new(0.0, row as f32 * 6.0 * GRID));
        let at = spots.find(|spot| taken.iter().all(|at| (*at - *spot).length() >= 5.0 * GRID));
        Ok(self.insert_instance(module, at.unwrap_or(wanted)))
    }

    fn insert_instance(&mut self, module: ModuleId, at: Point) -> InstanceId {
        let stem = self.net.modules.get(&module).map_or("", |module| &module.name);
        let stem = stem.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
        let stem = if is_identifier(&stem) { &stem } else { "instance" };
        // A name that no page has can neither shadow another nor be shadowed.
        let everywhere = self.net.pages().flat_map(|(_, page)| page.names().map(|(_, name)| name));
        let name = everywhere.collect::<NameAllocator>().numbered(stem);
        let id = self.net.fresh_id();
        let sockets = Default::default();
        let instance = Instance { name, label: String::new(), module, sockets, at: Some(at) };
        self.page().instances.insert(id, instance);
        id
    }

    pub fn rename_module(&mut self, module: ModuleId, name: &str) -> Result<(), NameError> {
        check_module_name(self.net, module, name)?;
        if let Some(module) = self.net.modules.get_mut(&module) {
            module.name = name.into();
        }
        Ok(())
    }

    /// Removes a module with all its instances.
    pub fn delete_module(&mut self, module: ModuleId) {
        for (id, page) in self.net.clone().pages() {
            let uses = page.instances.iter().filter(|(_, instance)| instance.module == module);
            let uses = uses.map(|(id, _)| Element::Instance(*id)).collect();
            PageEdit::new(self.net, id).delete(&uses);
        }
        self.net.modules.remove(&module);
    }

    /// Unjoins a place of this page from every instance's sockets, once it is no longer a port.
    pub fn unjoin_unless_port(&mut self, place: PlaceId) {
        if self.page().places.get(&place).is_some_and(|place| place.port.is_some()) {
            return;
        }
        for (page, contents) in self.net.clone().pages() {
            for (id, _) in contents.instances.iter().filter(|(_, i)| i.sockets.contains_key(&place))
            {
                PageEdit::new(self.net, page).set_socket(*id, place, None);
            }
        }
    }
}
