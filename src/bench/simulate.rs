//! Runs this program's own `simulate` as a child process, and measures what it takes.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use serde::Deserialize;

use super::{Outcome, machine};

/// The environment variable that makes the child print its peak memory last on stderr.
const TELLS_MEMORY: &str = "TOKENPLAY_BENCH_MEMORY";

/// How long a run should last.
const SPAN: Duration = Duration::from_secs(2);

#[derive(Clone)]
pub struct Simulate {
    net: PathBuf,
    options: Vec<String>,
}

pub struct Measured {
    pub output: Vec<u8>,
    /// The firings of all replications together.
    firings: f64,
    pub wall_time: Duration,
    /// The processor time, or the wall time where the system does not report it.
    pub processor_time: Duration,
    pub peak_bytes: Option<u64>,
}

impl Simulate {
    pub fn new(net: &Path) -> Self {
        Self { net: net.into(), options: Vec::new() }
    }

    pub fn with(&self, option: &str, value: impl ToString) -> Self {
        let mut longer = self.clone();
        longer.options.extend([option.into(), value.to_string()]);
        longer
    }

    /// Sets `limit` (`--steps` or `--until`) so that one thread takes about two seconds.
    pub fn calibrated(&self, limit: &str) -> Outcome<Self> {
        let time = |amount: u64| self.with(limit, amount).run(1).map(|run| run.processor_time);
        let (start_up, mut amount) = (time(1)?, 100_u64);
        loop {
            let spent = time(amount)?.saturating_sub(start_up);
            if spent >= SPAN / 10 {
                return Ok(self.with(limit, (amount as f64 * SPAN.div_duration_f64(spent)) as u64));
            }
            amount = amount.checked_mul(4).ok_or("the net stops too soon to be measured")?;
        }
    }

    pub fn run(&self, threads: usize) -> Outcome<Measured> {
        #[derive(Deserialize)]
        struct Totals {
            steps: f64,
            replications: f64,
        }

        let mut command = Command::new(std::env::current_exe()?);
        command.arg("simulate").arg(&self.net).args(&self.options).env(TELLS_MEMORY, "1");
        command.args(["--json", "--jobs", &threads.to_string()]);
        let (start, before) = (Instant::now(), machine::time_of_children());
        let ended = command.output()?;
        let (wall_time, after) = (start.elapsed(), machine::time_of_children());
        let told = String::from_utf8_lossy(&ended.stderr);
        if !ended.status.success() {
            return Err(format!("{command:?} failed: {told}").into());
        }
        let Totals { steps, replications } = serde_json::from_slice(&ended.stdout)?;
        Ok(Measured {
            output: ended.stdout,
            firings: steps * replications,
            wall_time,
            processor_time: after.zip(before).map_or(wall_time, |(after, before)| after - before),
            peak_bytes: told.lines().last().and_then(|line| line.parse().ok()),
        })
    }

    /// Returns the firings per second of processor time, on one thread.
    pub fn speed(&self) -> Outcome<f64> {
        self.run(1).map(|run| run.firings_per(run.processor_time))
    }
}

impl Measured {
    pub fn firings_per(&self, time: Duration) -> f64 {
        self.firings / time.as_secs_f64()
    }
}

/// Prints the child's peak memory, since a parent that polled would miss the end of a short run.
pub fn tell_memory_if_asked() {
    if let Some(bytes) = std::env::var_os(TELLS_MEMORY).and_then(|_| machine::peak_bytes()) {
        eprintln!("{bytes}");
    }
}
