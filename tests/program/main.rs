//! The built program and the shape of its source, in one test binary.

mod analyses;
mod commands;
mod converting;
mod experiments;
mod grading;
mod layers;
mod slides;
mod starting;

use std::process::Command;

struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Outcome {
    fn of(mut program: Command) -> Self {
        let output = program.output().unwrap();
        Self {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("{}{}", self.stdout, self.stderr))
    }
}

/// Runs a command on a file that holds `net`.
fn tokenplay(command: &str, net: &str, options: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a net.ron");
    std::fs::write(&file, net).unwrap();
    let mut program = Command::new(env!("CARGO_BIN_EXE_tokenplay"));
    program.arg(command).arg(file).args(options.split_whitespace());
    Outcome::of(program)
}
