//! Explains how ignoring time can affect an answer.

use super::ModelPair;
use crate::net::{Queue, Timing};
use crate::text::listed;

impl ModelPair {
    /// Whether the untimed model leaves anything out.
    pub fn ignores_time(&self) -> bool {
        self.timed.is_timed() || self.timed.reads_clock()
    }

    /// Says which way an answer from the untimed model may be wrong, if the net has time.
    pub fn time_caveat(&self) -> Option<String> {
        if !self.ignores_time() {
            return None;
        }
        let fewer = "Time is ignored. With time, a marking or run found here may be impossible, \
                     and a live transition may starve.";
        let causes = self.causes_of_more_behaviour();
        Some(if causes.is_empty() {
            format!("{fewer} What cannot happen here cannot happen with time either.")
        } else {
            let causes = listed(causes.into_iter().map(String::from));
            format!("{fewer} What cannot happen here may also happen with time, because {causes}.")
        })
    }

    /// Returns the features that let time add behaviour. Without them, every run of the timed net
    /// is also a run of the untimed net.
    fn causes_of_more_behaviour(&self) -> Vec<&'static str> {
        let model = &self.timed;
        let holds = model.transitions.iter().any(|t| matches!(t.timing, Timing::Hold(_)));
        let priorities = model.transitions.windows(2).any(|t| t[0].priority != t[1].priority);
        let queues = model.places.iter().any(|place| place.queue != Queue::Any);
        let causes = [
            (holds, "tokens are in no place during a Hold"),
            (priorities, "a delay can let a lower priority go first"),
            (queues, "delays can change the order in a queue"),
            (model.reads_clock(), "an inscription reads the clock"),
        ];
        causes.into_iter().filter(|(applies, _)| *applies).map(|(_, cause)| cause).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Options;
    use crate::engine::tests::net;

    fn caveat(initial: &str, transition: &str, output: &str) -> Option<String> {
        let fields = format!(
            r#"places: [(name: "P", initial: "{initial}"), (name: "Q")],
               transitions: [(name: "t", {transition}), (name: "u")]"#
        );
        let net = net(&fields, &format!("P>t | t>Q: {output} | P>u"));
        ModelPair::new(&net, &Options::default()).unwrap().time_caveat()
    }

    #[test]
    fn every_source_of_time_counts() {
        assert_eq!(caveat("1", "priority: 1", "1"), None);
        for (initial, transition, output) in [
            ("1", r#"timing: Race("2")"#, "1"),
            ("1", r#"timing: Rate("2")"#, "1"),
            ("1", "", "1 @+ 2"),
            ("1 @ 2", "", "1"),
        ] {
            let caveat = caveat(initial, transition, output).unwrap();
            assert!(caveat.ends_with("cannot happen with time either."), "{caveat}");
        }
    }

    #[test]
    fn it_says_when_time_can_also_add_behaviour() {
        for (transition, cause) in [
            (r#"timing: Hold("2")"#, "during a Hold"),
            (r#"timing: Race("2"), priority: 1"#, "lower priority"),
            (r#"guard: "time() > 1.0""#, "reads the clock"),
            (r#"guard: "last(u) > 1.0""#, "reads the clock"),
        ] {
            let caveat = caveat("1", transition, "1").unwrap();
            assert!(caveat.contains("may also happen") && caveat.contains(cause), "{caveat}");
        }
    }
}
