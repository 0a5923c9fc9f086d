//! Reads what Linux reports about the hardware and this process. Other systems return `None`.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::time::Duration;

/// The unit of times in `/proc`.
const TICK: Duration = Duration::from_millis(10);

fn field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim().into())
}

fn bytes(file: &str, name: &str) -> Option<u64> {
    Some(field(file, name)?.strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}

/// The most resident memory that this process has had.
pub fn peak_bytes() -> Option<u64> {
    bytes("/proc/self/status", "VmHWM")
}

/// The user and system time of the children that have ended.
pub fn time_of_children() -> Option<Duration> {
    let text = fs::read_to_string("/proc/self/stat").ok()?;
    // The times are fields 16 and 17. Field 2 is the program's name, which may hold spaces.
    let ticks = text.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    Some(TICK * ticks.map(|ticks| ticks.parse::<u32>().ok()).sum::<Option<u32>>()?)
}

pub fn description() -> String {
    let cores = std::thread::available_parallelism().map(|cores| format!("{cores} cores"));
    let memory = bytes("/proc/meminfo", "MemTotal").map(|bytes| bytes as f64 / 1e9);
    let parts = [
        field("/proc/cpuinfo", "model name"),
        cores.ok(),
        memory.map(|gigabytes| format!("{gigabytes:.0} GB")),
        Some(format!("{OS} on {ARCH}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
