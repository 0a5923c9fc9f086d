//! Reads Tina's firing intervals, which it writes in MathML.

use roxmltree::Node;

use super::labels::{literal, real, unreadable};
use crate::formats::xml::Element;
use crate::formats::{FileError, Omissions};
use crate::net::{Net, Timing, TransitionId};

const UNBOUNDED: &str = "inf";

pub fn is_time_net(net: Node) -> bool {
    net.attribute("type").is_some_and(|kind| kind.ends_with("tina/tpn"))
}

/// In a time net a transition without an interval may wait for ever; it is not immediate.
pub fn time(
    source: Node,
    transitions: &[(Node, TransitionId)],
    net: &mut Net,
    omissions: &mut Omissions,
) -> Result<(), FileError> {
    if !is_time_net(source) && transitions.iter().all(|(node, _)| interval(*node).is_none()) {
        return Ok(());
    }
    for &(node, id) in transitions {
        let transition = &mut net.top.transitions[&id];
        let Some(interval) = interval(node) else {
            transition.timing = Timing::Interval("0".into(), UNBOUNDED.into());
            continue;
        };
        let bounds: Vec<_> = interval.elements().map(bound).collect();
        let [Some(from), Some(to)] = &bounds[..] else {
            return Err(unreadable(node, "delay", "an interval between two numbers"));
        };
        let closure = interval.attribute("closure").unwrap_or("closed");
        if closure.starts_with("open") || closure.ends_with("open") && to != UNBOUNDED {
            omissions.add("Open ends of intervals were closed", &transition.name);
        }
        transition.timing = Timing::Interval(from.clone(), to.clone());
    }
    Ok(())
}

pub fn interval<'a, 'i>(transition: Node<'a, 'i>) -> Option<Node<'a, 'i>> {
    transition.child("delay")?.child("interval")
}

fn bound(node: Node) -> Option<String> {
    let text = node.content();
    if node.tag() == "infinity" || matches!(&*text, "infty" | "infinity" | "inf" | "w" | "∞") {
        return Some(UNBOUNDED.into());
    }
    real(&text).map(literal)
}
