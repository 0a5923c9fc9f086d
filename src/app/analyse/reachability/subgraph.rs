//! The subgraph of the reachability graph that is drawn.

use std::sync::Arc;

use crate::analysis::{Failure, Marking, ModelPair, PartialGraph, Step};
use crate::drawing::diagram::{Diagram, Kind, Notation};
use crate::net::Net;
use crate::task::Progress;

/// The most states drawn around the current one.
const MAX_NEARBY_STATES: usize = 18;

#[derive(Clone)]
pub enum Subgraph {
    /// What the search found, and the two markings that show the net to be unbounded.
    Explored(Arc<PartialGraph>, Option<[Marking; 2]>),
    /// The graph that results from expanding these states in order.
    Stepwise(Vec<usize>),
    /// The neighbourhood of the state at the end of this trail.
    Nearby(Vec<Step>),
}

impl PartialEq for Subgraph {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Explored(a, _), Self::Explored(b, _)) => Arc::ptr_eq(a, b),
            (Self::Stepwise(a), Self::Stepwise(b)) => a == b,
            (Self::Nearby(a), Self::Nearby(b)) => a == b,
            _ => false,
        }
    }
}

pub struct Drawn {
    pub subgraph: Subgraph,
    pub graph: Arc<PartialGraph>,
}

impl Subgraph {
    pub fn draw(
        self,
        net: &Net,
        models: &ModelPair,
        notation: Notation,
        progress: &Progress,
    ) -> Result<(Drawn, Diagram), Failure> {
        let graph = match &self {
            Self::Explored(graph, _) => Arc::clone(graph),
            Self::Nearby(trail) => {
                Arc::new(PartialGraph::neighbourhood(models, trail, MAX_NEARBY_STATES, progress)?)
            }
            Self::Stepwise(expanded) => {
                let mut graph = PartialGraph::new(models)?;
                for &state in expanded {
                    progress.report(graph.states().len())?;
                    graph.expand(state, Diagram::MAX_NODES)?;
                }
                Arc::new(graph)
            }
        };
        let mut diagram = Diagram::of_states(&graph, net, notation);
        match &self {
            Self::Explored(_, Some(pair)) => {
                if let [Some(from), Some(to)] = pair.each_ref().map(|each| graph.find(each)) {
                    diagram.nodes[to].name += &format!(" · covers M{from}");
                    diagram.nodes[from].kind = Kind::Notable;
                }
            }
            Self::Nearby(trail) => name_by_distance(&mut diagram, &graph, trail),
            Self::Explored(_, None) | Self::Stepwise(_) => {}
        }
        Ok((Drawn { subgraph: self, graph }, diagram))
    }
}

/// Names states by distance, since numbers would change with every firing and mislead.
fn name_by_distance(diagram: &mut Diagram, graph: &PartialGraph, trail: &[Step]) {
    let last = graph.states()[0].edges.iter().find(|(step, _)| Some(step) == trail.last());
    let current = last.map_or(0, |(_, state)| *state);
    for (state, node) in diagram.nodes.iter_mut().enumerate() {
        node.name = match graph.path(state).len().checked_sub(current) {
            None => "before".into(),
            Some(0) => "now".into(),
            Some(1) => "in 1 step".into(),
            Some(steps) => format!("in {steps} steps"),
        };
    }
}

impl Drawn {
    /// The steps from the initial marking to `state`.
    pub fn path_to(&self, state: usize) -> Vec<Step> {
        let start = match &self.subgraph {
            Subgraph::Nearby(trail) => &trail[..trail.len().saturating_sub(1)],
            Subgraph::Explored(..) | Subgraph::Stepwise(_) => &[],
        };
        [start, &self.graph.path(state)].concat()
    }
}
