//! What each command does. The longer ones have files of their own.

mod analyze;
mod compare;
mod findings;
mod overview;
mod trace;

use std::io::{self, Write};
use std::path::Path;

use cfa_core::textbook::{self, Acceptability, Listing};
use cfa_core::{Analysis, Diagnostic, ErrorKind, Function, Label, Limits, Solution};
use cfa_views::{CallTree, LatexListing, TypesJson, read_guess};
use clap::CommandFactory;

use crate::arguments::{
    Arguments, Budget, Command, File, Language, ListingFormat, Question, TypesFormat,
};
use crate::failure::{self, Failure, Status};
use crate::input::{Loaded, Text};
use crate::output::{Output, Palette, count};

type Outcome = Result<Status, Failure>;

pub fn run(command: Command, out: &mut Output) -> Outcome {
    match command {
        Command::Run { file, limits } => {
            return evaluate(&load(&file, out)?, limits.apply(Limits::default()), out);
        }
        Command::Check(request) => return findings::check(request, out),
        Command::Accept { file, guess, analysis, budget } => {
            return accept(&file, &guess, &budget.apply(analysis), out);
        }
        Command::Lint(request) => return findings::lint(request, out),
        Command::Labels(file) => {
            let Loaded { program, .. } = load(&file, out)?;
            writeln!(out, "{program}")?;
        }
        Command::Constraints { file, textbook, analysis, format } => {
            let file = load(&file, out)?;
            out.progress("writing the constraints");
            let list = if textbook { Listing::written_out } else { Listing::table };
            let listing = file.report(list(&file.program, &analysis))?;
            match format {
                ListingFormat::Text => write!(out, "{listing}")?,
                ListingFormat::Latex => write!(out, "{}", LatexListing::new(&listing))?,
            }
        }
        Command::Analyze(request) => analyze::run(&request, out)?,
        Command::Trace(file) => trace::run(&load(&file, out)?, out)?,
        Command::Expand { file, names, budget } => {
            let file = load(&file, out)?;
            let analysis =
                if names.is_empty() { Analysis::expand_all() } else { Analysis::expand(names) };
            out.progress("expanding");
            writeln!(out, "{}", file.report(file.program.expanded(&budget.apply(analysis)))?)?;
        }
        Command::Refine { file, budget } => refine(&load(&file, out)?, budget, out)?,
        Command::Types { file, format, budget } => {
            let file = load(&file, out)?;
            out.progress("inferring types");
            let types = file.report(match budget.steps {
                Some(steps) => file.program.types_with_budget(steps),
                None => file.program.types(),
            })?;
            match format {
                TypesFormat::Text => write!(out, "{types}")?,
                TypesFormat::Json => write!(out, "{}", TypesJson::new(&types))?,
            }
        }
        Command::Why { file, point, value, analysis } => {
            why(&load_any(&file, out)?, &point, &value, &analysis.get(), out)?;
        }
        Command::Callers(question) => {
            call_tree(&question, |solution, f| CallTree::callers(solution, f), out)?
        }
        Command::Callees(question) => {
            call_tree(&question, |solution, f| CallTree::callees(solution, f), out)?
        }
        Command::Compare { file, analyses, budget, limits } => {
            compare::run(&load_any(&file, out)?, analyses, budget, &limits, out)?;
        }
        Command::Lsp { .. } => {
            // The protocol asks for status 1 if the editor leaves without a `shutdown`.
            let ending =
                cfa_lsp::serve(io::BufReader::new(io::stdin()), io::BufWriter::new(io::stdout()))?;
            return Ok(if ending == cfa_lsp::Ending::Orderly {
                Status::Done
            } else {
                Status::Refuted
            });
        }
        Command::Completions { shell } => {
            // `generate` panics if it cannot write.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "cfa", &mut script);
            out.write_all(&script)?;
        }
    }
    Ok(Status::Done)
}

fn refuse_scheme(file: &File) -> Result<(), Failure> {
    if file.reading.language_of(&file.path) == Language::Scheme {
        let message = "this command is for Fun; a Scheme program is only analysed, and never run";
        return Err(Failure::new(
            message,
            "use `cfa lint`, `cfa analyze`, `cfa why` or `cfa compare`",
        ));
    }
    Ok(())
}

fn start_reading(file: &File, out: &mut Output) {
    // Someone may be typing the program.
    if file.path != Path::new("-") {
        out.progress("reading the program");
    }
}

/// A Fun program.
fn load(file: &File, out: &mut Output) -> Result<Loaded, Failure> {
    refuse_scheme(file)?;
    load_any(file, out)
}

fn load_any(file: &File, out: &mut Output) -> Result<Loaded, Failure> {
    start_reading(file, out);
    let loaded = Loaded::one(file)?;
    warn(&loaded, loaded.warnings.iter().chain(&loaded.unknown_names), out);
    Ok(loaded)
}

fn warn<'a>(file: &Loaded, warnings: impl IntoIterator<Item = &'a Diagnostic>, out: &mut Output) {
    warnings
        .into_iter()
        .for_each(|warning| out.complain(&failure::render(warning, Some(&file.name))));
}

fn evaluate(file: &Loaded, limits: Limits, out: &mut Output) -> Outcome {
    out.progress("running");
    let value = file.program.eval_with(limits).map_err(|error| {
        let mistake = error.diagnostic();
        let status =
            if mistake.kind() == ErrorKind::Limit { Status::Limit } else { Status::Refuted };
        Failure::Report {
            status,
            name: Some(file.name.clone()),
            diagnostics: vec![mistake.clone()],
        }
    })?;
    writeln!(out, "{value}")?;
    Ok(Status::Done)
}

fn accept(file: &File, guess_path: &Path, analysis: &Analysis, out: &mut Output) -> Outcome {
    if file.path == Path::new("-") && guess_path == file.path {
        let message = "the program and the guess cannot both come from standard input";
        return Err(Failure::new(message, "put one of them in a file"));
    }
    let (Text { name, text }, file) = (Text::guess(guess_path)?, load(file, out)?);
    out.progress("checking the guess");
    let guess = read_guess(&text, &file.program, analysis).map_err(|error| {
        let mistake = &error.diagnostics()[0];
        Failure::new(&format!("`{name}` is no guess: {}", mistake.message()), mistake.help())
    })?;
    let verdict = file.report(textbook::accept(&guess, analysis))?;
    writeln!(out, "{verdict}")?;
    let fails = matches!(verdict, Acceptability::Unacceptable { .. });
    Ok(if fails { Status::Refuted } else { Status::Done })
}

fn call_tree(
    question: &Question,
    tree: fn(&Solution, Function) -> CallTree,
    out: &mut Output,
) -> Result<(), Failure> {
    let (file, analysis) =
        (load_any(&question.file, out)?, question.budget.apply(question.analysis.clone()));
    let function = file.function(&question.function)?;
    out.progress(format!("solving under {analysis}"));
    Ok(write!(out, "{}", tree(&file.solve(&analysis)?, function).with_depth(question.depth))?)
}

fn refine(file: &Loaded, budget: Budget, out: &mut Output) -> Result<(), Failure> {
    let (program, Palette { heading, faint, values }) = (&file.program, out.palette);
    out.progress("trying each function");
    let refinements = file.report(program.refine(&budget.apply(Analysis::zero_cfa())))?;
    if refinements.is_empty() {
        writeln!(out, "no let-bound function removes a call target when it alone is expanded")?;
    }
    for found in refinements {
        let removed = count(found.removed_targets(), "call target");
        writeln!(out, "{heading}expand({}){heading:#} removes {removed}", found.function())?;
        for call in found.monomorphic_calls() {
            let (point, targets) = (call.point(), call.targets());
            let (name, code) = (program.site(point).name(), program.site(point).excerpt(40));
            write!(out, "  {faint}{}{faint:#}  {name} `{code}`", program.position(point))?;
            writeln!(out, " becomes monomorphic: {values}{targets}{values:#}")?;
        }
    }
    Ok(())
}

fn why(
    file: &Loaded,
    point: &str,
    value: &str,
    analysis: &Analysis,
    out: &mut Output,
) -> Result<(), Failure> {
    out.progress(format!("solving under {analysis}"));
    let explanation = file.report(file.solve(analysis)?.why(point, value))?;
    writeln!(out, "{explanation}")?;

    let (mut questions, faint) = (Vec::new(), out.palette.faint);
    for call in explanation.steps().iter().filter_map(|step| step.call()) {
        if !questions.contains(&call) && questions.len() < 5 {
            questions.push(call);
        }
    }
    let spelled = |label: Label| match file.program.is_built() {
        true => {
            file.report(file.program.label(label)).map(|at| file.program.position(at).to_string())
        }
        false => Ok(format!("^{label}")),
    };
    let escaped = explanation.steps().first().and_then(|step| step.escaped());
    if !questions.is_empty() || escaped.is_some() {
        writeln!(
            out,
            "\n{faint}to see why a call on the way is made, ask in turn about:{faint:#}"
        )?;
    }
    if let Some((value, label)) = escaped.and_then(|value| Some((value, value.label()?))) {
        let name = file.program.value_name(value);
        writeln!(out, "  '?' '{}'  {faint}# how {name} escapes{faint:#}", spelled(label)?)?;
    }
    for (site, function) in questions {
        let code = file.program.site(file.report(file.program.label(site))?).excerpt(36);
        let (site, function) = (spelled(site)?, spelled(function)?);
        writeln!(out, "  'calls({site})' '{function}'  {faint}# {code}{faint:#}")?;
    }
    Ok(())
}
