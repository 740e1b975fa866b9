//! Folders of Scheme programs.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use cfa::{Analysis, Program};
use wait4::Wait4;

use crate::common::Contest;
use crate::{race, report, timed};

const ANALYSES: [&str; 3] = ["0cfa", "auto", "mcfa(1)"];
/// So many programs get lines of their own.
const LARGEST: usize = 10;

fn files(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = path.read_dir() else {
        assert!(path.exists(), "there is no {}; give an absolute path", path.display());
        let is_scheme =
            path.extension().is_some_and(|x| ["scm", "sch", "ss"].iter().any(|e| x == *e));
        return is_scheme.then(|| path.to_owned()).into_iter().collect();
    };
    entries.flat_map(|entry| files(&entry.unwrap().path())).collect()
}

fn read(path: &Path) -> Option<Program> {
    cfa::scheme::SchemeFile::new(path).parse().ok().map(cfa::scheme::Parsed::into_program)
}

/// The best time of the whole command, and its peak memory in mebibytes.
fn run(cfa: &Path, file: &Path, arguments: &[&str]) -> (Duration, f64) {
    let mut command = Command::new(cfa);
    command.args(arguments).arg(file);
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let runs = (0..3).map(|_| timed(|| command.spawn().unwrap().wait4().unwrap()));
    let (usage, time) = runs.min_by_key(|run| run.1).unwrap();
    (time, usage.rusage.maxrss as f64 / f64::from(1 << 20))
}

fn name(path: &Path) -> String {
    path.file_name().unwrap().to_string_lossy().into()
}

/// `lint` beside `analyze -a auto`, for the largest programs and for all.
fn compare_lint(cfa: &Path, files: &[PathBuf]) {
    let both = |file: &PathBuf| {
        [&["analyze", "-a", "auto"][..], &["lint"]].map(|command| run(cfa, file, command).0)
    };
    let times: Vec<_> = files.iter().map(both).collect();
    let all = [0, 1].map(|side| times.iter().map(|pair| pair[side]).sum());
    for (name, [analyze, lint]) in
        files.iter().map(|file| name(file)).zip(times).take(LARGEST).chain([("all".into(), all)])
    {
        report(&format!("lint, {name}"), ("analyze", analyze), ("lint", lint));
    }
}

pub fn measure(paths: &[String]) {
    let cfa = crate::scaling::build_command();
    let mut files: Vec<_> = paths.iter().flat_map(|path| files(Path::new(path))).collect();
    files.sort_by_key(|file| (Reverse(file.metadata().unwrap().len()), file.clone()));
    // First, since a child's peak memory starts at its parent's.
    let runs: Vec<_> = files
        .iter()
        .map(|file| {
            ANALYSES
                .map(|analysis| run(&cfa, file, &["analyze", "--format", "calls", "-a", analysis]))
        })
        .collect();
    compare_lint(&cfa, &files);
    files.iter().take(1).for_each(|file| crate::editor::keeps_up(&cfa, file));
    let programs: Vec<_> = files
        .iter()
        .zip(runs)
        .filter_map(|(file, runs)| Some((name(file), read(file)?, runs)))
        .collect();
    println!("{} of {} programs are read", programs.len(), files.len());

    for (column, analysis) in ANALYSES.iter().enumerate() {
        let (mut total, mut spent) = (Duration::ZERO, 0);
        for (rank, (name, program, runs)) in programs.iter().enumerate() {
            let (time, peak) = runs[column];
            total += time;
            spent += usize::from(program.analyze(&analysis.parse().unwrap()).is_err());
            if rank < LARGEST {
                let lines = program.text().lines().count();
                println!("{analysis}, {name:28} {lines:5} lines {time:9.2?} {peak:4.0} MiB");
            }
        }
        println!("{analysis}, all: {total:.2?}; {spent} out of budget");
    }
    let contests = programs.into_iter().take(LARGEST).map(|(name, program, _)| {
        Contest::new(format!("0cfa, {name}"), program, Analysis::zero_cfa())
    });
    let times: Vec<_> = contests.map(|contest| race(&contest)).collect();
    let [ours, theirs] = [0, 1].map(|side| times.iter().map(|pair| pair[side]).sum());
    report("0cfa, those together", ("cfa", ours), ("Ascent", theirs));
}
