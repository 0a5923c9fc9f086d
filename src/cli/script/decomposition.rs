//! The conflict classes that a run meets, kept as TPNsim's tree of decompositions.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::output::{Output, Split};
use crate::engine::{RunError, Simulation};
use crate::formats::tpn::Import;

/// Occurrences, by their positions in [`Import::occurrences`], in rising order.
type List = Vec<usize>;

#[derive(Default)]
pub struct Decompositions {
    /// For each list of enabled occurrences, the class of its first. That can differ with the
    /// marking, since occurrences do not compete while there are tokens for all.
    lists: BTreeMap<List, BTreeSet<List>>,
    /// The number of nodes in the tree, where lists that begin alike share nodes.
    pub nodes: u64,
}

/// The positions of the occurrences that can be in conflict, by transition and binding.
pub struct Rivals(FxHashMap<(String, String), usize>);

impl Rivals {
    pub fn of(import: &Import) -> Self {
        let rivals = import.occurrences.values().enumerate().filter(|(_, own)| own.has_conflicts);
        let keyed = rivals
            .map(|(i, own)| ((own.transition.clone(), own.binding.clone().unwrap_or_default()), i));
        Self(keyed.collect())
    }
}

fn common_prefix(a: &[usize], b: &[usize]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

impl Decompositions {
    /// Records the conflict classes among what can fire next.
    pub fn record(&mut self, run: &mut Simulation, rivals: &Rivals) -> Result<(), RunError> {
        let known = run.choices(usize::MAX).into_iter().filter_map(|choice| {
            let transition = &run.model().transitions[choice.transition];
            let key = (transition.name.clone(), transition.show(&choice.binding));
            Some((*rivals.0.get(&key)?, choice))
        });
        let (mut list, choices): (List, Vec<_>) =
            known.collect::<BTreeMap<_, _>>().into_iter().unzip();
        if list.len() < 2 {
            return Ok(());
        }
        let classes = run.analyse_conflicts(&choices)?.classes.into_iter();
        let classes = classes.map(|class| class.members.iter().map(|&(i, _)| list[i]).collect());
        for class in classes.collect::<BTreeSet<BTreeSet<_>>>() {
            if list.len() > 1 {
                self.insert(&list, class.iter().copied().collect());
            }
            list.retain(|i| !class.contains(i));
        }
        Ok(())
    }

    fn insert(&mut self, list: &List, class: List) {
        let before = self.lists.range::<List, _>(..list).next_back();
        let neighbours = before.into_iter().chain(self.lists.range::<List, _>(list..).next());
        let shared = neighbours.map(|(other, _)| common_prefix(list, other)).max().unwrap_or(0);
        self.nodes += (list.len() - shared) as u64;
        self.lists.entry(list.clone()).or_default().insert(class);
    }

    pub fn output(&self, import: &Import) -> Output {
        let names: Vec<_> = import.occurrences.keys().map(ToString::to_string).collect();
        let (mut tree, mut decompositions, mut path) = (String::new(), Vec::new(), &[][..]);
        for (list, classes) in &self.lists {
            let shared = common_prefix(path, list);
            for (depth, &i) in list.iter().enumerate().skip(shared) {
                let indent = "    ".repeat(depth);
                if depth == shared && shared < path.len() {
                    tree += &format!("{},\n{indent}", ")".repeat(path.len() - 1 - shared));
                } else if depth == shared && depth > 0 {
                    tree += &format!("\n{}(", &indent[1..]);
                } else if depth > 0 {
                    tree.push('(');
                }
                tree += &format!("#{}", names[i]);
            }
            for class in classes {
                let named = |inside: bool| {
                    let members = list.iter().filter(|i| class.binary_search(i).is_ok() == inside);
                    members.map(|&i| names[i].clone()).collect()
                };
                let split = Split { class: named(true), rest: named(false) };
                tree += &split.to_string();
                decompositions.push(split);
            }
            path = list;
        }
        tree += &")".repeat(path.len().saturating_sub(1));
        Output::Decomp { decompositions, tree }
    }
}
