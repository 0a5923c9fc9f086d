//! Runs the peer simulators, whose drivers print `peer workload firings seconds` in processor time.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Outcome;

#[derive(clap::Args)]
pub struct Peers {
    /// The folder with the peers' drivers: the crate rust/ and the script timed.py
    #[arg(long = "peers", value_name = "DIR")]
    folder: Option<PathBuf>,
    /// Where that crate is built and kept [default: peers in the target folder]
    #[arg(long = "peers-build", value_name = "DIR")]
    build: Option<PathBuf>,
}

impl Peers {
    /// Returns the firings per second of a peer in the Rust crate.
    pub fn rust(&self, peer: &str, workload: &str) -> Outcome<f64> {
        speed(Command::new(self.built()?).args([peer, workload]))
    }

    /// Returns the firings per second of a peer in the Python script.
    pub fn python(&self, peer: &str, workload: &str) -> Outcome<f64> {
        speed(Command::new("python3").arg(self.folder()?.join("timed.py")).args([peer, workload]))
    }

    fn folder(&self) -> Outcome<&Path> {
        Ok(self.folder.as_deref().ok_or("give `--peers DIR`")?)
    }

    /// Builds from a copy, because cargo writes beside the manifest and the folder may be read-only.
    fn built(&self) -> Outcome<PathBuf> {
        let source = self.folder()?.join("rust");
        let build = match &self.build {
            Some(build) => build.clone(),
            None => Path::new(env!("CARGO_MANIFEST_DIR")).join("target/peers"),
        };
        let program = build.join(format!("release/peers{}", std::env::consts::EXE_SUFFIX));
        let files = files(&source).map_err(|error| format!("{}: {error}", source.display()))?;
        let changed = |path: &PathBuf| path.metadata().and_then(|file| file.modified()).ok();
        if changed(&program) <= files.iter().filter_map(changed).max() {
            eprintln!("Building the peers in {}", build.display());
            let copy = build.join("source");
            for file in &files {
                let target = copy.join(file.strip_prefix(&source)?);
                fs::create_dir_all(target.parent().unwrap_or(&copy))?;
                // `fs::copy` would make the copy read-only too.
                fs::write(target, fs::read(file)?)?;
            }
            let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
            cargo.args(["build", "--release", "--manifest-path"]).arg(copy.join("Cargo.toml"));
            output(cargo.arg("--target-dir").arg(&build))?;
        }
        Ok(program)
    }
}

fn files(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        match entry?.path() {
            path if path.ends_with("target") => {}
            path if path.is_dir() => found.extend(files(&path)?),
            path => found.push(path),
        }
    }
    Ok(found)
}

/// Returns a command's output, or on failure its last line of stderr, which fits a table cell.
fn output(command: &mut Command) -> Outcome<String> {
    let program = command.get_program().display().to_string();
    let ended = command.output().map_err(|error| format!("{program}: {error}"))?;
    if !ended.status.success() {
        let told = String::from_utf8_lossy(&ended.stderr);
        return Err(told.trim().lines().last().unwrap_or("it failed without a word").into());
    }
    Ok(String::from_utf8(ended.stdout)?)
}

fn speed(driver: &mut Command) -> Outcome<f64> {
    let line = output(driver)?;
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        [_, _, firings, seconds] => Ok(firings.parse::<f64>()? / seconds.parse::<f64>()?),
        _ => Err("its driver did not print `peer workload firings seconds`".into()),
    }
}
