//! Collects the file's pages, nodes and arcs, resolves references and names every node.

use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::{label, title};
use crate::formats::xml::Element;
use crate::formats::{FileError, Omissions};
use crate::net::{NameAllocator, is_identifier};

#[derive(Default)]
pub struct Structure<'a, 'i> {
    /// The net itself, then each page.
    pub pages: Vec<Node<'a, 'i>>,
    pub nodes: Vec<NetNode<'a, 'i>>,
    /// Each arc with the index of its page.
    pub arcs: Vec<(Node<'a, 'i>, usize)>,
    /// For the id of a node or of a reference to it, its index in `nodes`.
    index: FxHashMap<&'a str, usize>,
    references: Vec<Node<'a, 'i>>,
    /// WoPeD's transitions that stand for a page, whose contents replace them.
    subprocesses: FxHashSet<&'a str>,
}

/// A place or a transition.
pub struct NetNode<'a, 'i> {
    pub source: Node<'a, 'i>,
    pub page: usize,
    pub name: String,
    pub label: String,
}

impl NetNode<'_, '_> {
    pub fn is_place(&self) -> bool {
        self.source.tag() == "place"
    }
}

impl<'a, 'i> Structure<'a, 'i> {
    pub fn read(net: Node<'a, 'i>, omissions: &mut Omissions) -> Result<Self, FileError> {
        let mut structure = Self::default();
        structure.add_page(net, false, omissions)?;
        structure.resolve_references()?;
        structure.name_nodes(omissions);
        Ok(structure)
    }

    pub fn find(&self, id: &str) -> Option<usize> {
        self.index.get(id).copied()
    }

    /// The name of the node with this id, or else the id.
    pub fn name_of<'s>(&'s self, id: &'s str) -> &'s str {
        self.find(id).map_or(id, |index| &self.nodes[index].name)
    }

    pub fn describe_arc(&self, arc: Node) -> String {
        let end = |end| self.name_of(arc.attribute(end).unwrap_or_default());
        format!("{} to {}", end("source"), end("target"))
    }

    fn add_page(
        &mut self,
        page: Node<'a, 'i>,
        is_subprocess: bool,
        omissions: &mut Omissions,
    ) -> Result<(), FileError> {
        let number = self.pages.len();
        self.pages.push(page);
        // WoPeD wraps a page's contents in a net of their own.
        let contents = page.child("net").unwrap_or(page);
        let filled =
            |page: &Node| page.child("net").is_some_and(|n| n.child("transition").is_some());
        let refined: FxHashSet<_> =
            contents.all("page").filter(filled).filter_map(|page| page.attribute("id")).collect();
        for child in contents.elements() {
            let id = child.attribute("id").unwrap_or_default();
            match child.tag() {
                "transition" if refined.contains(id) => {
                    self.subprocesses.insert(id);
                    let what = "Subprocess transitions were replaced by their contents";
                    omissions.add(what, title(child).unwrap_or_default());
                }
                // A subprocess repeats the places around its transition.
                "place" if is_subprocess && self.index.contains_key(id) => {}
                "place" | "transition" => {
                    self.declare(child, self.nodes.len())?;
                    let (name, label) = Default::default();
                    self.nodes.push(NetNode { source: child, page: number, name, label });
                }
                "referencePlace" | "referenceTransition" => self.references.push(child),
                _ => {}
            }
        }
        let replaced =
            |arc: &Node, end| arc.attribute(end).is_some_and(|id| self.subprocesses.contains(id));
        let arcs =
            contents.all("arc").filter(|arc| !replaced(arc, "source") && !replaced(arc, "target"));
        self.arcs.extend(arcs.map(|arc| (arc, number)));
        contents
            .all("page")
            .try_for_each(|page| self.add_page(page, page.child("net").is_some(), omissions))
    }

    fn declare(&mut self, node: Node<'a, 'i>, index: usize) -> Result<(), FileError> {
        let fault = match node.attribute("id") {
            Some(id) if self.index.insert(id, index).is_none() => return Ok(()),
            Some(id) => format!("the id `{id}` is used twice"),
            None => format!("this <{}> has no id", node.tag()),
        };
        Err(node.error(fault).help("Give each node an id of its own"))
    }

    /// Works outwards from the real nodes, so that chains take linear time and cycles are left
    /// over.
    fn resolve_references(&mut self) -> Result<(), FileError> {
        let mut waiting: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for reference in &self.references {
            waiting
                .entry(reference.attribute("ref").unwrap_or_default())
                .or_default()
                .push(*reference);
        }
        let ids = self.nodes.iter().map(|node| node.source.attribute("id"));
        let mut known: Vec<_> = ids.zip(0..).collect();
        while let Some((id, index)) = known.pop() {
            for reference in id.and_then(|id| waiting.remove(id)).unwrap_or_default() {
                self.declare(reference, index)?;
                known.push((reference.attribute("id"), index));
            }
        }
        match waiting.into_iter().map(|(id, all)| (id, all[0])).min_by_key(|(_, r)| r.range().start)
        {
            Some((id, reference)) => Err(reference
                .error(format!("the reference to `{id}` leads to no place or transition"))
                .help("Make its `ref` the id of a node")),
            None => Ok(()),
        }
    }

    /// Valid names are reserved first, then valid ids, so that a generated name never displaces
    /// one.
    fn name_nodes(&mut self, omissions: &mut Omissions) {
        let given: Vec<_> = self.nodes.iter().map(|node| label(node.source, "name")).collect();
        let mut kept = FxHashSet::default();
        for by_id in [false, true] {
            for (node, given) in self.nodes.iter_mut().zip(&given) {
                let wanted = match given {
                    Some(name) if !by_id => name,
                    None if by_id => node.source.attribute("id").unwrap_or_default(),
                    _ => continue,
                };
                if is_identifier(wanted) && kept.insert(wanted) {
                    node.name = wanted.to_owned();
                }
            }
        }
        let mut names: NameAllocator = kept.into_iter().collect();
        for (node, given) in self.nodes.iter_mut().zip(&given) {
            let prefix = if node.is_place() { "p" } else { "t" };
            match given {
                _ if !node.name.is_empty() => {}
                None => node.name = names.numbered(prefix),
                Some(given) => {
                    node.name = match given.chars().find(|c| c.is_alphanumeric()) {
                        Some(first) if first.is_numeric() => {
                            names.claim(&format!("{prefix}{given}"))
                        }
                        Some(_) => names.claim(given),
                        None => names.numbered(prefix),
                    };
                    node.label.clone_from(given);
                    let what =
                        "Names that are not unique identifiers became labels, on nodes now named";
                    omissions.add(what, &node.name);
                }
            }
            // Tina's label is the action that a node stands for.
            if let Some(action) = label(node.source, "label") {
                node.label = format!("{}: {action}", given.as_ref().unwrap_or(&node.name));
            }
        }
    }
}
