//! Each layer uses only those declared before it in lib.rs, and only `app` knows the toolkit.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The file without its tests, which may use any layer to set a scene.
fn product_code(path: &Path) -> String {
    if path.iter().any(|part| part == "tests" || part == "tests.rs") {
        return String::new();
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    code.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

#[test]
fn layers_only_look_down() {
    let library = fs::read_to_string("src/lib.rs").unwrap();
    let layers: Vec<_> =
        library.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert!(layers.len() > 5);
    for (position, layer) in layers.iter().enumerate() {
        for path in sources(&Path::new("src").join(layer)) {
            let code = product_code(&path);
            let later = layers[position + 1..].iter().map(|later| format!("crate::{later}"));
            let toolkit = ["egui", "eframe", "rfd::"].into_iter().filter(|_| *layer != "app");
            for forbidden in later.chain(toolkit.map(String::from)).chain(["crate::{".into()]) {
                assert!(!code.contains(&forbidden), "{} uses {forbidden}", path.display());
            }
        }
    }
}

/// The floor of each module of `app`, in the order of app/mod.rs, which heads each with a comment.
fn app_modules() -> Vec<(String, String)> {
    let mut floor = "";
    let mut modules = Vec::new();
    let text = fs::read_to_string("src/app/mod.rs").unwrap();
    for line in text.lines().take_while(|line| !line.starts_with("#[cfg")) {
        if let Some((name, _)) = line.strip_prefix("// ").and_then(|rest| rest.split_once(':')) {
            floor = name;
        } else if let Some(name) = line.strip_prefix("mod ") {
            modules.push((name.trim_end_matches(';').to_owned(), floor.to_owned()));
        }
    }
    modules
}

/// The first segment of a path, or of each path in a group such as `{a::{b, c}, d}`.
fn first_segments(path: &str) -> Vec<&str> {
    fn word(text: &str) -> &str {
        text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
    }
    if !path.starts_with('{') {
        return vec![word(path)];
    }
    let mut segments = Vec::new();
    let mut depth = 0;
    for (at, character) in path.char_indices() {
        depth += i32::from(character == '{') - i32::from(character == '}');
        if depth == 0 {
            break;
        }
        if depth == 1 && matches!(character, '{' | ',') {
            segments.push(word(&path[at + 1..]));
        }
    }
    segments.retain(|segment| !segment.is_empty());
    segments
}

/// The children of `app` that are named by the code of a module `depth` levels below `app`.
fn app_imports(code: &str, depth: usize) -> Vec<&str> {
    let mut imports = Vec::new();
    for prefix in ["crate::app::".to_owned(), "super::".repeat(depth)] {
        for (at, _) in code.match_indices(&prefix) {
            imports.extend(first_segments(&code[at + prefix.len()..]));
        }
    }
    imports
}

#[test]
fn imports_are_found_however_they_are_written() {
    let code = "use crate::app::{a::{x, y}, b,\n}; use super::z; super::super::c::f();";
    assert_eq!(app_imports(code, 2), ["a", "b", "c"]);
}

#[test]
fn floors_of_the_app_only_look_down_and_no_feature_uses_another() {
    let modules = app_modules();
    let mut floors: Vec<_> = modules.iter().map(|(_, floor)| floor.as_str()).collect();
    floors.dedup();
    assert_eq!(floors, ["Widgets", "Context", "Features", "Shell"]);
    let app = Path::new("src/app");
    let mut violations = Vec::new();
    for path in sources(app) {
        let module = path.strip_prefix(app).unwrap().with_extension("");
        let segments: Vec<_> = module.iter().filter(|segment| *segment != "mod").collect();
        let Some(&owner) = segments.first() else { continue };
        if owner == "tests" || owner == "bench" {
            continue;
        }
        let position = modules.iter().position(|(name, _)| owner == name.as_str()).unwrap();
        let is_feature = |index: usize| modules[index].1 == "Features";
        for import in app_imports(&product_code(&path), segments.len()) {
            let is_allowed = match modules.iter().position(|(name, _)| name == import) {
                Some(used) if is_feature(used) && is_feature(position) => used == position,
                Some(used) => used <= position,
                None => false,
            };
            if !is_allowed {
                violations.push(format!("{} uses app::{import}", path.display()));
            }
        }
    }
    assert!(violations.is_empty(), "{violations:#?}");
}
