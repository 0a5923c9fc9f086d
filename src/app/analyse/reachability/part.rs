//! The part of the graph that is drawn.

use std::sync::Arc;

use crate::analysis::{Failure, Marking, ModelPair, PartialGraph, Step};
use crate::drawing::diagram::{Diagram, Kind, Notation};
use crate::net::Net;
use crate::task::Progress;

/// The most states drawn round the current one.
const NEARBY: usize = 18;

#[derive(Clone)]
pub enum Part {
    /// What the search found, and the two markings that show the net to be unbounded.
    Found(Arc<PartialGraph>, Option<[Marking; 2]>),
    /// These states have been expanded, in this order.
    Grown(Vec<usize>),
    /// Round the end of this trail.
    Nearby(Vec<Step>),
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Found(a, _), Self::Found(b, _)) => Arc::ptr_eq(a, b),
            (Self::Grown(a), Self::Grown(b)) => a == b,
            (Self::Nearby(a), Self::Nearby(b)) => a == b,
            _ => false,
        }
    }
}

pub struct Drawn {
    pub part: Part,
    pub excerpt: Arc<PartialGraph>,
}

impl Part {
    pub fn draw(
        self,
        net: &Net,
        subject: &ModelPair,
        notation: Notation,
        progress: &Progress,
    ) -> Result<(Drawn, Diagram), Failure> {
        let excerpt = match &self {
            Self::Found(excerpt, _) => Arc::clone(excerpt),
            Self::Nearby(trail) => {
                Arc::new(PartialGraph::neighbourhood(subject, trail, NEARBY, progress)?)
            }
            Self::Grown(expanded) => {
                let mut excerpt = PartialGraph::new(subject)?;
                for &state in expanded {
                    progress.report(excerpt.states().len())?;
                    excerpt.expand(state, Diagram::MAX_NODES)?;
                }
                Arc::new(excerpt)
            }
        };
        let mut diagram = Diagram::of_states(&excerpt, net, notation);
        match &self {
            Self::Found(_, Some(pair)) => {
                if let [Some(from), Some(to)] = pair.each_ref().map(|each| excerpt.find(each)) {
                    diagram.nodes[to].name += &format!(" · covers M{from}");
                    diagram.nodes[from].kind = Kind::Notable;
                }
            }
            Self::Nearby(trail) => name_by_distance(&mut diagram, &excerpt, trail),
            Self::Found(_, None) | Self::Grown(_) => {}
        }
        Ok((Drawn { part: self, excerpt }, diagram))
    }
}

/// Numbers would change with every firing, and pass for those of the whole graph.
fn name_by_distance(diagram: &mut Diagram, excerpt: &PartialGraph, trail: &[Step]) {
    let last = excerpt.states()[0].edges.iter().find(|(step, _)| Some(step) == trail.last());
    let present = last.map_or(0, |(_, state)| *state);
    for (state, node) in diagram.nodes.iter_mut().enumerate() {
        node.name = match excerpt.path(state).len().checked_sub(present) {
            None => "before".into(),
            Some(0) => "now".into(),
            Some(1) => "in 1 step".into(),
            Some(steps) => format!("in {steps} steps"),
        };
    }
}

impl Drawn {
    /// From the initial marking.
    pub fn way_to(&self, state: usize) -> Vec<Step> {
        let start = match &self.part {
            Part::Nearby(trail) => &trail[..trail.len().saturating_sub(1)],
            Part::Found(..) | Part::Grown(_) => &[],
        };
        [start, &self.excerpt.path(state)].concat()
    }
}
