//! Reads CPN Tools' `.cpn` files. Inscriptions carry over as text, since our language is part of
//! CPN ML; `recovery` then disables whatever goes beyond it.

mod declarations;
mod graphics;
mod pages;
mod recovery;
#[cfg(test)]
mod tests;

use roxmltree::Node;

use super::xml::{self, Element};
use super::{FileError, Omissions};
use crate::net::Net;
use crate::text::on_one_line;

const SAVE_AGAIN: &str = "Open the model in CPN Tools and save it again";

pub fn recognises(text: &str) -> bool {
    xml::root_name(text) == Some("workspaceElements")
}

pub fn read(text: &str, omissions: &mut Omissions) -> Result<Net, FileError> {
    xml::parse(text, |root| {
        let Some(source) = root.child("cpnet") else {
            return Err(root.error("the file has no <cpnet>, so it holds no net").help(SAVE_AGAIN));
        };
        let mut net = Net::default();
        net.declarations = declarations::read(source, omissions);
        pages::read(source, &mut net, omissions)?;
        recovery::disable_faulty_inscriptions(&mut net, omissions);
        for monitor in source.descendants().filter(|node| node.has_tag_name("monitor")) {
            let name = monitor.attribute("name").unwrap_or("one without a name");
            omissions.add("Monitors were left out", on_one_line(name));
        }
        Ok(net)
    })
}

/// Returns the content of an element's `<text>`.
fn text(element: Node) -> String {
    element.child("text").map(Element::content).unwrap_or_default()
}

fn inscription(element: Node, tag: &str) -> String {
    element.child(tag).map(text).unwrap_or_default()
}

/// Wraps `text` in a comment that nothing in it can end early or leave open.
fn comment(text: &str) -> String {
    format!("(* {} *)", text.replace("(*", "( *").replace("*)", "* )"))
}
