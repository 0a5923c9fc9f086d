//! Tests that every example must pass.

mod control;
mod results;
mod run;

use super::ALL;
use crate::engine::{Options, compile};
use crate::formats::to_ron;

#[test]
fn every_net_in_the_folder_is_built_in() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/nets")).unwrap();
    let mut stored: Vec<_> = folder.map(|entry| entry.unwrap().file_name()).collect();
    let mut built_in: Vec<_> = ALL.iter().map(|example| example.file).collect();
    stored.retain(|name| name.to_string_lossy().ends_with(".ron"));
    stored.sort();
    built_in.sort();
    assert_eq!(stored, built_in);
}

#[test]
fn each_is_stored_as_saving_would_write_it() {
    for example in ALL {
        // Git may check text out with Windows line ends.
        assert_eq!(to_ron(&example.net()), example.text.replace("\r\n", "\n"), "{}", example.file);
    }
}

#[test]
fn each_is_described_and_laid_out() {
    for example in ALL {
        let (net, file) = (example.net(), example.file);
        assert!(!net.name.is_empty(), "{file}");
        assert!(net.description.to_lowercase().contains("watch"), "{file}");
        assert!(net.top.places.values().all(|place| place.at.is_some()), "{file}");
        assert!(net.top.transitions.values().all(|transition| transition.at.is_some()), "{file}");
    }
}

#[test]
fn each_compiles_without_diagnostics() {
    for example in ALL {
        let diagnostics = compile(&example.net(), &Options::default()).diagnostics;
        assert!(diagnostics.is_empty(), "{}: {diagnostics:?}", example.file);
    }
}

#[test]
fn plots_and_monitors_name_elements_that_exist() {
    for example in ALL {
        let net = example.net();
        let model = compile(&net, &Options::default()).model.unwrap();
        for series in net.plots.markings.as_ref().unwrap() {
            assert!(model.place_named(&series.place).is_some(), "{}: {series:?}", example.file);
        }
        let monitored = net.monitors.iter().flat_map(|monitor| &monitor.on);
        for name in net.plots.throughput.as_ref().unwrap().iter().chain(monitored) {
            assert!(model.transition_named(name).is_some(), "{}: {name}", example.file);
        }
    }
}
