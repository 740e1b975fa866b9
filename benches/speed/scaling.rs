//! How time and memory grow with the program.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use cfa::{Analysis, Solver};
use wait4::Wait4;

use crate::common::LISTS;
use crate::common::families::generate;
use crate::{in_turns, report, scheme_shapes};

/// Solving alone, at two sizes.
pub fn growth() {
    for (family, small, times) in [("cubic", 400, 2), ("stored", 400, 2), ("lists", LISTS / 10, 10)]
    {
        let sizes = [small, small * times];
        let [first, second] = sizes.map(|n| {
            let program = cfa::parse(&generate(family, n)).unwrap();
            move || {
                drop(Solver::new(program.table(), &Analysis::zero_cfa()).unwrap().solve().unwrap())
            }
        });
        let [short, long] = in_turns(times as u32, first, second);
        let [small, large] = sizes.map(|n| format!("{family} {n}"));
        report("growth, 0cfa", (&small, short), (&large, long));
    }
}

/// Gives the path of `cfa`.
pub fn build_command() -> PathBuf {
    let mut build = Command::new(env!("CARGO"));
    build.args(["build", "--quiet", "--release", "--package", "cfa-cli"]);
    assert!(build.status().unwrap().success());
    Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("release").join("cfa")
}

/// Whole commands, from reading the file to the end of the process, on a program and on ten times that.
pub fn command() {
    let (scratch, cfa) = (Path::new(env!("CARGO_TARGET_TMPDIR")), build_command());
    for (family, small, arguments) in [
        ("modules", 1500, "analyze --format summary"),
        ("modules", 1500, "analyze --format summary -a mcfa(1)+sign"),
        ("modules", 1000, "types"),
        ("doubling", 80, "types"),
        ("machine", 2000, "run"),
        ("cps", 400, "analyze --format summary -a mcfa(1)"),
        ("switch", 1000, "analyze --format summary -a 0cfa+sign"),
        ("cases", 1000, "analyze --format summary -a 0cfa+sign"),
        ("messages", 1000, "analyze --format summary -a 0cfa+tags"),
        ("compared", 1000, "analyze --format summary -a 0cfa+tags"),
        ("objects", 1000, "analyze --format summary -a 0cfa+tags"),
        ("asserted", 2000, "check"),
        ("wide", 1000, "analyze --format html"),
        ("helper", 1000, "compare"),
        ("arms", 2000, "types"),
        ("folds", 1000, "analyze --format summary"),
        ("pushes.scm", 1000, "analyze"),
        ("guards.scm", 1000, "analyze"),
        ("messages.scm", 1000, "analyze --format dot --graph constraints"),
        ("maps.scm", 1000, "analyze --format summary"),
        ("applies.scm", 1000, "analyze --format summary"),
        ("appends.scm", 2000, "analyze --format summary"),
    ] {
        let (sizes, mut peaks) = ([small, 10 * small], [0.0; 2]);
        let [first, second] = &mut peaks;
        let [small, large] = [(sizes[0], first), (sizes[1], second)].map(|(n, peak)| {
            let text = scheme_shapes::generate(family, n).unwrap_or_else(|| generate(family, n));
            // The extension of a family of Scheme programs tells the command their language.
            let file = scratch.join(format!("{n}-{family}"));
            std::fs::write(&file, text).unwrap();
            let mut command = Command::new(&cfa);
            command.args(arguments.split(' ')).arg(file);
            move || {
                let usage = command.stdout(Stdio::null()).spawn().unwrap().wait4().unwrap();
                assert!(usage.status.success());
                *peak = usage.rusage.maxrss as f64 / f64::from(1 << 20);
            }
        });
        let [small, large] = in_turns(10, small, large);
        let names = sizes.map(|n| format!("{family} {n}"));
        report(&format!("command, {arguments}"), (&names[0], small), (&names[1], large));
        println!("{:32} {:.0} MiB, {:.0} MiB: {:.1}×", "", peaks[0], peaks[1], peaks[1] / peaks[0]);
    }
}

/// What `tags`, `+flow` and `+path` cost.
pub fn additions() {
    let program = cfa::parse(&generate("modules", 10_000)).unwrap();
    let solve = |name: &str| {
        let (program, analysis) = (&program, name.parse().unwrap());
        move || drop(program.analyze(&analysis).unwrap())
    };
    for (plain, addition) in [
        ("0cfa", "+tags"),
        ("mcfa(1)", "+tags"),
        ("0cfa", "+flow"),
        ("0cfa+sign", "+flow"),
        ("0cfa+sign", "+path"),
        ("mcfa(1)", "+flow"),
        ("mcfa(1)+const", "+flow"),
        ("mcfa(1)+const", "+path"),
    ] {
        let [without, with] = in_turns(1, solve(plain), solve(&format!("{plain}{addition}")));
        report("additions modules 10000", (plain, without), (addition, with));
    }
}
