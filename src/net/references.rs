//! Finds where scenes, exercises and answers refer to the net, so that a rename can update them.

use super::{Answer, Goal, Move, Net, PlaceTokens, Prediction, Requirement, Task};

#[derive(Default)]
pub struct TeachingReferences<'a> {
    /// Qualified names of places, transitions and instances.
    pub paths: Vec<&'a mut String>,
    /// Conditions, tokens and bindings, read from the top page.
    pub inscriptions: Vec<&'a mut String>,
}

impl Net {
    /// Collects the references in scenes, exercises and answers. A student's questions and answers
    /// are left out, because they are about the handout.
    pub fn teaching_references(&mut self) -> TeachingReferences<'_> {
        let mut all = TeachingReferences::default();
        for scene in &mut self.scenes {
            all.paths.push(&mut scene.inside);
            all.paths.extend(&mut scene.highlight);
            all.holdings(&mut scene.marking);
            all.moves(&mut scene.steps);
        }
        if self.worksheet.handout.is_none() {
            self.worksheet.exercises.iter_mut().for_each(|each| all.task(&mut each.task));
            self.worksheet.answers.iter_mut().for_each(|(_, answer)| all.answer(answer));
        }
        all
    }
}

impl<'a> TeachingReferences<'a> {
    fn task(&mut self, task: &'a mut Task) {
        match task {
            Task::Predict { after, question } => {
                self.moves(after);
                match question {
                    Prediction::Enabled => {}
                    Prediction::Bindings(name) => self.paths.push(name),
                    Prediction::Marking(step) | Prediction::Clock(step) => self.moves([step]),
                }
            }
            Task::Reach { goal, within: _ } => match goal {
                Goal::Marking(marking) => self.holdings(marking),
                Goal::Condition(text) => self.inscriptions.push(text),
                Goal::Deadlock => {}
            },
            Task::Build(all) => all.iter_mut().for_each(|each| self.requirement(each)),
        }
    }

    fn requirement(&mut self, requirement: &'a mut Requirement) {
        use Requirement::*;
        match requirement {
            Bounded | Safe | Live | NoDeadlock | Reversible => {}
            Exclusive(one, other) => self.paths.extend([one, other]),
            Always(text) | Reachable(text) => self.inscriptions.push(text),
            Possible(moves) | Impossible(moves) => self.moves(moves),
            Throughput { transition, above: _, at_most: _ } => self.paths.push(transition),
            Keep(names) => self.paths.extend(names),
        }
    }

    fn answer(&mut self, answer: &'a mut Answer) {
        match answer {
            Answer::Enabled(names) => self.paths.extend(names),
            Answer::Bindings(bindings) => self.inscriptions.extend(bindings),
            Answer::Marking(marking) => self.holdings(marking),
            Answer::Clock(_) => {}
            Answer::Played(moves) => self.moves(moves),
        }
    }

    fn moves(&mut self, moves: impl IntoIterator<Item = &'a mut Move>) {
        for Move { transition, binding } in moves {
            self.paths.push(transition);
            self.inscriptions.push(binding);
        }
    }

    fn holdings(&mut self, holdings: &'a mut [PlaceTokens]) {
        for PlaceTokens { place, tokens } in holdings {
            self.paths.push(place);
            self.inscriptions.push(tokens);
        }
    }
}
