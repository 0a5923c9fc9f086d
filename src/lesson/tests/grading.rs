//! Tests of finding a class's submissions and of counting their points.

use std::fs;
use std::path::Path;

use super::*;
use crate::lesson::grading::{Plan, grade, submissions};

fn names(folder: &Path, skip: &[&Path]) -> Vec<String> {
    let found = submissions(&[folder.into()], skip);
    found.into_iter().map(|each| each.name.replace('\\', "/")).collect()
}

#[test]
fn a_folder_is_searched_in_depth_and_in_natural_order() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("late")).unwrap();
    for name in ["s10.ron", "s9.ron", ".hidden", "sheet.ron", "late/s1.ron"] {
        fs::write(folder.path().join(name), "").unwrap();
    }
    let found = names(folder.path(), &[&folder.path().join("late/../sheet.ron")]);
    assert_eq!(found, ["late/s1.ron", "s9.ron", "s10.ron"]);
}

#[test]
fn only_the_teachers_points_count() {
    let teacher = with_task(LOCKS, "Enabled()");
    let mut forged = hand_out(&teacher);
    forged.worksheet.exercises[0].points = 100;
    let folder = tempfile::tempdir().unwrap();
    for (file, ticked) in [("a.ron", &["l1"][..]), ("b.ron", &["l1", "r1"])] {
        let answer = Answer::Enabled(ticked.iter().map(|&name| name.into()).collect());
        forged.worksheet.answers = vec![("Q".into(), answer)];
        formats::save(&forged, &folder.path().join(file)).unwrap();
    }
    let files = submissions(&[folder.path().into(), folder.path().join("gone.ron")], &[]);
    let progress = Progress::default();
    let grades = grade(&teacher, &files, Plan::default(), &progress);
    let rows: Vec<_> = grades.rows.iter().map(|row| (row.total(), row.needs_review())).collect();
    assert_eq!(rows, [(0, false), (1, false), (0, true)]);

    progress.cancel();
    assert_eq!(grade(&teacher, &files, Plan::default(), &progress).rows, []);
}
