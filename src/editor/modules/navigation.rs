//! Navigation into and out of module instances.

use crate::editor::Editor;
use crate::net::{Element, InstanceId, PageId};

impl Editor {
    /// The instances that lead from the top page to the open one: those that the user opened if
    /// they still exist, or else the nearest. It is empty on the top page and in an unused module.
    pub fn trail(&self) -> Vec<InstanceId> {
        if self.net().page_at(&self.trail) == Some(self.page) {
            self.trail.clone()
        } else {
            self.net().path_to(self.page)
        }
    }

    pub fn open_trail(&mut self, trail: Vec<InstanceId>) {
        if let Some(page) = self.net().page_at(&trail) {
            self.trail = trail;
            self.open_page(page);
        }
    }

    /// Opens an instance that is on the open page.
    pub fn open_instance(&mut self, id: InstanceId) {
        if let Some(module) = self.page().instances.get(&id).map(|instance| instance.module) {
            self.trail = [self.trail(), vec![id]].concat();
            self.open_page(PageId::Module(module));
        }
    }

    /// Goes up one level, and selects the instance that was open.
    pub fn close_instance(&mut self) {
        let mut trail = self.trail();
        let left = trail.pop();
        self.open_trail(trail);
        self.select(left.map(Element::Instance));
    }

    pub fn selected_instance(&self) -> Option<InstanceId> {
        match self.selected()? {
            Element::Instance(id) => Some(id),
            _ => None,
        }
    }
}
