//! The examples at the foot of each `--help`.

pub const PROGRAM: &str = "Examples:
  tokenplay                  # the window
  tokenplay model.pnml       # the window, on a file
  tokenplay examples nets    # some nets to try
  tokenplay simulate nets/queue.ron --until 10000
  tokenplay states nets/hasty-philosophers.ron --properties";

pub const CHECK: &str = "Examples:
  tokenplay check nets/philosophers.ron
  tokenplay check model.cpn --json";

pub const SIMULATE: &str = "Examples:
  tokenplay simulate nets/queue.ron --until 10000 --set load=0.5
  tokenplay simulate nets/queue.ron --until 10000 --replications 20 --csv figures.csv
  tokenplay simulate bank.ron --study busy_day --seed 7
  tokenplay simulate nets/mutual-exclusion.ron --steps 10 --trace
  tokenplay simulate nets/freight-yards.ron --until 1000000 --jobs 2";

pub const SWEEP: &str = "Examples:
  tokenplay sweep nets/queue.ron --vary load=0.1:0.9:0.1 --until 10000 --plot load.png
  tokenplay sweep bank.ron --study busy_day";

pub const SCRIPT: &str = "Example:
  tokenplay script protocol.tpn --seed 7";

pub const MERGE: &str = "Examples:
  tokenplay simulate nets/queue.ron --until 1000 --replications 10 --save part0
  tokenplay simulate nets/queue.ron --until 1000 --replications 10 --first 10 --save part1
  tokenplay merge part0 part1";

pub const CONVERT: &str = "Examples:
  tokenplay convert model.cpn model.ron
  tokenplay convert nets/philosophers.ron philosophers.pdf
  tokenplay convert nets/philosophers.ron plain.pnml --unfold";

pub const SLIDES: &str = "Examples:
  tokenplay slides nets/mutual-exclusion.ron mutex.html --fire enter1,leave1,enter2
  tokenplay slides nets/philosophers.ron philosophers.gif --steps 20";

pub const STATES: &str = "Example:
  tokenplay states nets/hasty-philosophers.ron --properties";

pub const SOLVE: &str = "Example:
  tokenplay solve nets/philosophers.ron";

pub const COVER: &str = "Example:
  tokenplay cover nets/tandem.ron";

pub const STRUCTURE: &str = "Example:
  tokenplay structure nets/mutual-exclusion.ron";

pub const GRADE: &str = "Example:
  tokenplay grade sheet.ron submissions --csv grades.csv";

pub const EXAMPLES: &str = "Example:
  tokenplay examples nets";

pub const COMPLETIONS: &str = "Examples:
  tokenplay completions bash > ~/.local/share/bash-completion/completions/tokenplay
  tokenplay completions fish > ~/.config/fish/completions/tokenplay.fish";

#[cfg(test)]
mod tests {
    use clap::{CommandFactory, Parser};

    use crate::cli::Arguments;

    #[test]
    fn every_example_is_a_valid_use() {
        let program = Arguments::command();
        let helps = program.get_subcommands().chain([&program]).filter_map(|c| c.get_after_help());
        let helps: Vec<_> = helps.map(ToString::to_string).collect();
        assert_eq!(helps.len(), 15);
        for line in helps.iter().flat_map(|help| help.lines().skip(1)) {
            let words = line.split_whitespace().take_while(|word| !matches!(*word, "#" | ">"));
            assert!(Arguments::try_parse_from(words).is_ok(), "{line}");
        }
    }
}
