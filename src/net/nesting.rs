//! Finds which modules use which. A file may hold a module that contains itself, so every search
//! here allows for cycles.

use std::collections::{BTreeMap, VecDeque};

use super::{InstanceId, ModuleId, Net, PageId};

impl Net {
    /// Searches breadth first for each page that `from` holds at any depth, itself included, with
    /// the page and instance through which it is first reached.
    fn reachable_pages(&self, from: PageId) -> BTreeMap<PageId, Option<(PageId, InstanceId)>> {
        let mut reached = BTreeMap::from([(from, None)]);
        let mut queue = VecDeque::from([from]);
        while let Some(outer) = queue.pop_front() {
            for (&id, instance) in self.page(outer).into_iter().flat_map(|page| &page.instances) {
                let inner = PageId::Module(instance.module);
                reached.entry(inner).or_insert_with(|| {
                    queue.push_back(inner);
                    Some((outer, id))
                });
            }
        }
        reached
    }

    /// Whether an instance of `module` can go on `page` without a module containing itself.
    pub fn can_hold(&self, page: PageId, module: ModuleId) -> bool {
        self.modules.contains_key(&module)
            && !self.reachable_pages(PageId::Module(module)).contains_key(&page)
    }

    /// Returns the modules that take no part in a run.
    pub fn unused_modules(&self) -> Vec<ModuleId> {
        let used = self.reachable_pages(PageId::Top);
        self.modules.keys().copied().filter(|id| !used.contains_key(&PageId::Module(*id))).collect()
    }

    /// Counts the instances of a module that are drawn, on all pages.
    pub fn instance_count(&self, module: ModuleId) -> usize {
        let instances = self.pages().flat_map(|(_, page)| page.instances.values());
        instances.filter(|instance| instance.module == module).count()
    }

    /// Returns the shortest chain of instances from the top to a page. It is empty if none leads
    /// there.
    pub fn path_to(&self, mut page: PageId) -> Vec<InstanceId> {
        let (reached, mut path) = (self.reachable_pages(PageId::Top), Vec::new());
        while let Some(&Some((outer, instance))) = reached.get(&page) {
            path.push(instance);
            page = outer;
        }
        path.reverse();
        path
    }

    /// Returns the page at the end of a chain of instances.
    pub fn page_at(&self, path: &[InstanceId]) -> Option<PageId> {
        path.iter().try_fold(PageId::Top, |page, id| {
            Some(PageId::Module(self.page(page)?.instances.get(id)?.module))
        })
    }
}
