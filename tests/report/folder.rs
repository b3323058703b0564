//! What a report does to the files around it.

use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};

use stg2_lab::internals::Results;
use stg2_lab::internals::report::{ReportError, check_folder, write};
use tempfile::TempDir;

use crate::grid::{Report, grid, two_variants};

/// Results with tables and no plots, which are quick to write.
fn unfinished(instances: usize) -> Results {
    grid(instances, &[("ch", 1)], |_, _| None)
}

#[test]
fn the_same_results_give_the_same_bytes_and_rewrite_nothing() {
    let results = two_variants(3);
    let (report, twin) = (Report::of(&results), Report::of(&results));
    let folder = report.0.path();
    let plots = report.files("plots").into_iter().map(|plot| format!("plots/{plot}"));
    let names: Vec<String> =
        plots.chain(["runs.csv", "report.html", ".report-manifest"].map(Into::into)).collect();
    let inodes = || names.iter().map(|name| folder.join(name).metadata().unwrap().ino()).collect::<Vec<_>>();
    let before = inodes();
    assert_eq!(write(&results, folder).unwrap().changed, 0);
    assert_eq!(inodes(), before);
    for name in &names {
        assert!(
            fs::read(folder.join(name)).unwrap() == fs::read(twin.0.path().join(name)).unwrap(),
            "{name}"
        );
    }
}

#[test]
fn new_results_repaint_a_picture_and_a_lost_one_comes_back() {
    let report = Report::of(&two_variants(1));
    let picture = report.0.path().join("plots/time.png");
    let first = fs::read(&picture).unwrap();
    fs::remove_file(&picture).unwrap();
    assert_eq!(write(&two_variants(1), report.0.path()).unwrap().changed, 1);
    assert!(fs::read(&picture).unwrap() == first);
    write(&two_variants(2), report.0.path()).unwrap();
    assert!(fs::read(&picture).unwrap() != first);
}

#[test]
fn a_foreign_file_in_the_way_is_refused_before_anything_is_written() {
    for name in ["runs.csv", "report.html", "tables/summary.tex", "plots"] {
        let folder = TempDir::new().unwrap();
        fs::create_dir(folder.path().join("tables")).unwrap();
        fs::write(folder.path().join(name), "mine").unwrap();
        for refusal in
            [check_folder(folder.path()).unwrap_err(), write(&unfinished(1), folder.path()).unwrap_err()]
        {
            assert!(matches!(&refusal, ReportError::Foreign(path) if path.ends_with(name)), "{refusal}");
        }
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), "mine");
        assert!(!folder.path().join("tables/summary.csv").exists());
    }
}

#[test]
fn a_link_in_place_of_an_output_is_not_followed() {
    let report = Report::of(&unfinished(1));
    let folder = report.0.path();
    fs::write(folder.join("thesis.txt"), "mine").unwrap();
    fs::remove_file(folder.join("runs.csv")).unwrap();
    symlink("thesis.txt", folder.join("runs.csv")).unwrap();
    assert!(matches!(write(&unfinished(1), folder), Err(ReportError::Foreign(_))));
    assert_eq!(report.text("thesis.txt"), "mine");
}

#[test]
fn stale_outputs_go_while_other_files_and_edits_stay() {
    let report = Report::of(&two_variants(1));
    let folder = report.0.path();
    for name in ["plots/mine.svg", "plots/time.svg", "tables/summary.tex"] {
        fs::write(folder.join(name), "mine").unwrap();
    }
    let written = write(&unfinished(1), folder).unwrap();
    assert_eq!(report.files("plots"), ["mine.svg", "time.svg"]);
    assert_eq!(report.text("tables/summary.edited-1.tex"), "mine");
    assert!(report.text("tables/summary.tex").contains(r"\toprule"));
    assert!(matches!(&written.notes[..], [note] if note.ends_with("summary.edited-1.tex")));
    check_folder(folder).unwrap();
    assert_eq!(write(&unfinished(1), folder).unwrap().changed, 0);
}

#[test]
fn a_damaged_manifest_loses_nothing_and_a_newer_one_is_refused() {
    let report = Report::of(&unfinished(1));
    let (folder, before) = (report.0.path(), report.text("tables/instances.csv"));
    fs::write(folder.join(".report-manifest"), &report.text(".report-manifest")[..100]).unwrap();
    check_folder(folder).unwrap();
    write(&unfinished(2), folder).unwrap();
    assert_eq!(report.text("tables/instances.edited-1.csv"), before);
    fs::write(folder.join(".report-manifest"), "stg2-report-manifest 2\n").unwrap();
    assert!(matches!(check_folder(folder), Err(ReportError::Newer(_))));
}

#[test]
fn a_version_1_manifest_of_an_update_that_was_cut_short_still_opens() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(".report-manifest"), include_str!("../samples/report-manifest")).unwrap();
    fs::write(folder.path().join("runs.csv"), "").unwrap();
    assert!(write(&unfinished(1), folder.path()).unwrap().notes.is_empty());
    assert!(fs::read_to_string(folder.path().join("runs.csv")).unwrap().starts_with("instance,"));
}

#[test]
fn reports_written_at_once_leave_one_of_them_whole() {
    let report = Report(TempDir::new().unwrap());
    let folder = report.0.path();
    std::thread::scope(|scope| {
        for instances in 1..=4 {
            scope.spawn(move || assert!(write(&unfinished(instances), folder).unwrap().notes.is_empty()));
        }
    });
    assert_eq!(write(&unfinished(report.rows("tables/instances.csv").len()), folder).unwrap().changed, 0);
}
