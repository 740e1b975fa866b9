//! How time and memory grow with the program.

use std::path::Path;
use std::process::{Command, Stdio};

use cfa::{Analysis, Solver};
use wait4::Wait4;

use crate::common::families::generate;
use crate::{best, in_turns, report};

pub fn doubling() {
    let [small, large] = [400, 800].map(|n| {
        let program = cfa::parse(&generate("cubic", n)).unwrap();
        best(|| Solver::new(program.table(), &Analysis::zero_cfa()).unwrap().solve().unwrap()).1
    });
    report("doubling, 0cfa", ("cubic 400", small), ("cubic 800", large));
}

/// `cfa analyze --format summary`, from reading the file to the end of the process.
pub fn command() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let mut build = Command::new(env!("CARGO"));
    build.args(["build", "--quiet", "--release", "--package", "cfa-cli"]);
    assert!(build.status().unwrap().success());
    let cfa = scratch.with_file_name("release").join("cfa");
    for analysis in ["0cfa", "mcfa(1)+sign"] {
        let mut peaks = [0.0; 2];
        let [first, second] = &mut peaks;
        let [small, large] = [(1500, first), (15_000, second)].map(|(n, peak)| {
            let file = scratch.join(format!("modules{n}.fun"));
            std::fs::write(&file, generate("modules", n)).unwrap();
            let mut command = Command::new(&cfa);
            command.arg("analyze").arg(file).args(["--format", "summary", "-a", analysis]);
            move || {
                let usage = command.stdout(Stdio::null()).spawn().unwrap().wait4().unwrap();
                assert!(usage.status.success());
                *peak = usage.rusage.maxrss as f64 / f64::from(1 << 20);
            }
        });
        let [small, large] = in_turns(10, small, large);
        report(&format!("command, {analysis}"), ("modules 1500", small), ("modules 15000", large));
        println!("{:32} {:.0} MiB, {:.0} MiB: {:.1}×", "", peaks[0], peaks[1], peaks[1] / peaks[0]);
    }
}
