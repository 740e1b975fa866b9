//! The command line. The doc comments here are its `--help`.

use std::path::PathBuf;

use cfa_core::lint::Rule;
use cfa_core::{Analysis, Limits};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

const OVERVIEW: &str = "\
Examples:
  echo '(fn x => x) (fn y => y)' | cfa analyze -
  cfa analyze program.fun -a 'kcfa(1)+sign' --contexts
  cfa analyze program.fun --format html > program.html
  cfa why program.fun 'calls(^site)' h
  cfa compare tests/events.rs:12
  cfa callers main.scm checkout -L lib
  cfa lint main.scm -L lib --warn unused

Exit status:
  0  done
  1  an assertion fails, `lint` has a finding, a guess is not acceptable, or the program goes wrong
  2  bad input or usage
  3  a limit was reached";

/// Control-flow analysis for the functional language Fun, and for Scheme: which functions a call may reach, and why
#[derive(Parser)]
#[command(name = "cfa", version, after_help = OVERVIEW)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program and print its value
    #[command(after_help = "Example:\n  echo '(fn n => n * 2) 21' | cfa run -")]
    Run {
        #[command(flatten)]
        file: File,
        #[command(flatten)]
        limits: RunLimits,
    },
    /// Print a program with its labels
    #[command(after_help = "Example:\n  echo '(fn x => x) (fn y => y)' | cfa labels -")]
    Labels(File),
    /// Print a program's constraints
    #[command(after_help = "Examples:
  cfa constraints program.fun --textbook
  cfa constraints program.fun --textbook -a 0cfa+sign --format latex")]
    Constraints {
        #[command(flatten)]
        file: File,
        /// Write each call out for each function, as Nielson, Nielson and Hankin do
        #[arg(long)]
        textbook: bool,
        /// 0cfa, alone or with a domain: +origin, +tags, +sign or +const
        #[arg(short, long, default_value = "0cfa")]
        analysis: Analysis,
        /// How to print them
        #[arg(long, value_enum, default_value_t = ListingFormat::Text)]
        format: ListingFormat,
    },
    /// Find what each expression may yield, and what each call may call
    #[command(
        visible_alias = "analyse",
        after_help = "Examples:
  cfa analyze program.fun -a 'uniform(1)' --contexts
  cfa analyze program.fun --format dot | dot -Tsvg > calls.svg
  cfa analyze main.scm -a auto --format dot --focus checkout --depth 2
  cfa analyze program.fun --format html > program.html"
    )]
    Analyze(Analyze),
    /// Check the assertions of programs
    #[command(after_help = "Examples:
  cfa check programs/*.fun
  cfa check tests/*.rs --format sarif > cfa.sarif")]
    Check(Check),
    /// List what is broken: in Fun all that may go wrong, and in Scheme what fails whenever it is reached
    #[command(after_help = "Examples:
  cfa lint program.fun
  cfa lint library.fun -a 'mcfa(1)+sign+path+open'
  cfa lint main.scm -L lib --warn unused
  cfa lint main.scm --format sarif > cfa.sarif")]
    Lint(Lint),
    /// Say whether a guess is an acceptable 0-CFA solution, and whether it is the least
    #[command(after_help = r#"Examples:
  echo 'C(2) = {fn x}, r(x) = ∅' | cfa accept program.fun -
  echo '{"cache": {"2": ["fn@2"]}, "env": {"x": []}}' | cfa accept program.fun -"#)]
    Accept {
        #[command(flatten)]
        file: File,
        /// Equations as on paper, or JSON as `analyze` writes it; a missing set is empty
        #[arg(value_name = "GUESS")]
        guess: PathBuf,
        /// 0cfa, alone or with a domain (+origin, +tags, +sign or +const) and +open
        #[arg(short, long, default_value = "0cfa")]
        analysis: Analysis,
        #[command(flatten)]
        budget: Budget,
    },
    /// Print the steps of the worklist algorithm
    #[command(after_help = "Example:\n  echo '(fn x => x) (fn y => y)' | cfa trace -")]
    Trace(File),
    /// Print a program with one copy of a function for each of its uses
    #[command(after_help = "Example:\n  echo 'let f = fn x => x in f f' | cfa expand - f")]
    Expand {
        #[command(flatten)]
        file: File,
        /// The let-bound functions to copy [default: all]
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        #[command(flatten)]
        budget: Budget,
    },
    /// Rank the let-bound functions by the call targets that expanding each removes
    #[command(after_help = "Example:\n  cfa refine program.fun")]
    Refine {
        #[command(flatten)]
        file: File,
        #[command(flatten)]
        budget: Budget,
    },
    /// Give each let-bound name a polymorphic type whose arrows name their functions
    #[command(after_help = "Example:\n  echo 'let id = fn x => x in id id' | cfa types -")]
    Types {
        #[command(flatten)]
        file: File,
        /// How to print the types
        #[arg(long, value_enum, default_value_t = TypesFormat::Text)]
        format: TypesFormat,
        #[command(flatten)]
        budget: Budget,
    },
    /// Explain how a value gets to a point
    #[command(after_help = "Examples:
  cfa why program.fun 'calls(^site)' h
  cfa why program.fun result 'fn y' -a 'kcfa(1)'
  cfa why program.scm 'calls(12:5)' 3:1")]
    Why {
        #[command(flatten)]
        file: File,
        /// `calls(^site)`, `values(x)`, `values(^5)`, `result` or `escapes`; for short, `x` or `^5`.
        /// A position can stand for a label: `calls(12:5)`
        point: String,
        /// `g`, `fn y`, `^4`, a position, `?`, or a datum of the domain
        #[arg(allow_negative_numbers = true)]
        value: String,
        #[command(flatten)]
        analysis: Choice,
    },
    /// List the calls that may reach a function
    #[command(after_help = "Examples:
  cfa callers main.scm checkout
  cfa callers main.scm lib/cart.scm:12:5 --depth 3")]
    Callers(Question),
    /// List what a function may call
    #[command(after_help = "Example:\n  cfa callees main.scm checkout --depth 2")]
    Callees(Question),
    /// Put analyses and a real run side by side
    #[command(after_help = "Examples:
  cfa compare program.fun
  cfa compare program.fun -a 0cfa -a 'mcfa(3)' -a 'expand(f)+sign'")]
    Compare {
        #[command(flatten)]
        file: File,
        /// An analysis to compare; repeat it for more [default: one of each kind]
        #[arg(short, long = "analysis", value_name = "ANALYSIS")]
        analyses: Vec<Analysis>,
        #[command(flatten)]
        budget: Budget,
        #[command(flatten)]
        limits: RunLimits,
    },
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[command(after_help = "The settings are in docs/editors.md.")]
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a script that completes this command in a shell
    #[command(after_help = "Example:\n  source <(cfa completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct File {
    /// A program; `FILE.rs:LINE` is the `fun!` around that line, and `-` is standard input
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

/// How to read a program.
#[derive(Args, Clone)]
pub struct Reading {
    /// Allow free variables; each holds `?`, a value from unknown code
    #[arg(long)]
    pub free: bool,
    /// [default: scheme for a file that ends in .scm, .sld, .sls, .sps, .sch, .ss or .rkt, rust for .rs, and else fun]
    #[arg(long, value_enum)]
    pub language: Option<Language>,
    /// Look for libraries in this folder, before that of the program; repeat it for more
    #[arg(short = 'L', long = "library-path", value_name = "DIR", help_heading = "Scheme")]
    pub library_path: Vec<PathBuf>,
    /// A feature for `cond-expand`, besides r7rs; repeat it for more
    #[arg(long = "feature", value_name = "NAME", help_heading = "Scheme")]
    pub features: Vec<String>,
    /// The steps that expanding macros may take [default: grows with the program]
    #[arg(long, value_name = "STEPS", value_parser = count, help_heading = "Scheme")]
    pub max_expansion: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Language {
    Fun,
    /// R5RS, R7RS-small or the core of R6RS
    Scheme,
    /// The `fun!` programs in a Rust file
    Rust,
}

#[derive(Args)]
pub struct Question {
    #[command(flatten)]
    pub file: File,
    /// Its name, or a position in it, such as `12:5` or `lib/cart.scm:12:5`
    pub function: String,
    /// Follow the calls for so many levels
    #[arg(long, value_name = "N", default_value = "1", value_parser = depth)]
    pub depth: usize,
    /// As for `analyze`
    #[arg(short, long, default_value = "auto")]
    pub analysis: Analysis,
    #[command(flatten)]
    pub budget: Budget,
}

#[derive(Args)]
pub struct Check {
    /// Fun programs, or Rust files with `fun!`; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub budget: Budget,
    /// How to print the failed assertions
    #[arg(long, value_enum, default_value_t = FindingsFormat::Text)]
    pub format: FindingsFormat,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Lint {
    /// Programs, or Rust files with `fun!`; of a Scheme project, its entry; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// As for `analyze` [default: 0cfa for Fun, and auto for Scheme]
    #[arg(short, long)]
    pub analysis: Option<Analysis>,
    #[command(flatten)]
    pub budget: Budget,
    /// In Scheme too, list all that the analysis cannot rule out
    #[arg(long)]
    pub possible: bool,
    /// Add a warning; repeat it for more
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = warnings())]
    pub warn: Vec<Warnings>,
    /// Leave out one kind of finding; repeat it for more
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = rule())]
    pub allow: Vec<Rule>,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t = FindingsFormat::Text)]
    pub format: FindingsFormat,
    #[command(flatten)]
    pub reading: Reading,
}

/// One warning, or all.
#[derive(Clone)]
pub struct Warnings(pub Vec<Rule>);

fn warnings() -> impl TypedValueParser<Value = Warnings> {
    let all = || Rule::all().filter(|rule| rule.is_warning());
    let names = all().map(|rule| PossibleValue::new(rule.name()).help(rule.description()));
    PossibleValuesParser::new(names.chain([PossibleValue::new("all")])).map(move |name| {
        Warnings(all().filter(|rule| name == "all" || name == rule.name()).collect())
    })
}

fn rule() -> impl TypedValueParser<Value = Rule> {
    PossibleValuesParser::new(Rule::all().map(Rule::name))
        .try_map(|name| Rule::named(&name).ok_or("no such rule"))
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum FindingsFormat {
    /// For people
    Text,
    /// For programs
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

#[derive(Args)]
pub struct Analyze {
    #[command(flatten)]
    pub file: File,
    #[command(flatten)]
    pub analysis: Choice,
    /// How to print the solution [default: table; on a terminal, an overview if that is long]
    #[arg(long, value_enum)]
    pub format: Option<Format>,
    /// Also list the values in each context (table, json, latex)
    #[arg(long)]
    pub contexts: bool,
    /// The graph that `--format dot` draws [default: calls]
    #[arg(long, value_enum)]
    pub graph: Option<Graph>,
    /// Keep only the calls of this function, and those in it (dot, calls); give its name or a position in it
    #[arg(long, value_name = "FUNCTION")]
    pub focus: Option<String>,
    /// Follow the calls of `--focus` for so many levels [default: 1]
    #[arg(long, value_name = "N", value_parser = depth, requires = "focus")]
    pub depth: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// For people
    Table,
    /// For programs, and for `cfa accept`
    Json,
    /// A line for each call and target, by position
    Calls,
    /// Sizes only
    Summary,
    /// A graph for Graphviz
    Dot,
    /// The C and r table, to compile or to \input
    Latex,
    /// A page to explore, in one file
    Html,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ListingFormat {
    /// For people
    #[value(alias = "table")]
    Text,
    /// To compile or to \input
    Latex,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TypesFormat {
    /// For people
    #[value(alias = "table")]
    Text,
    /// For programs
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Graph {
    /// Which function calls which
    Calls,
    /// Which set flows into which
    Constraints,
}

#[derive(Args)]
pub struct Choice {
    /// auto, 0cfa, kcfa(k), uniform(k), mcfa(m), cpa, expand or expand(f, g), then a domain (+origin,
    /// +tags, +sign or +const) and any of +flow, +path and +open
    #[arg(short, long, default_value = "0cfa")]
    analysis: Analysis,
    #[command(flatten)]
    pub budget: Budget,
}

impl Choice {
    pub fn get(&self) -> Analysis {
        self.budget.apply(self.analysis.clone())
    }
}

#[derive(Args, Clone, Copy)]
pub struct Budget {
    /// The steps that one analysis may take [default: grows with the program]
    #[arg(long = "budget", value_name = "STEPS", value_parser = count)]
    pub steps: Option<u64>,
}

impl Budget {
    pub fn apply(self, analysis: Analysis) -> Analysis {
        self.steps.into_iter().fold(analysis, Analysis::with_budget)
    }
}

#[derive(Args)]
pub struct RunLimits {
    /// The calls that the run may make [default: 10000000; in `compare`, 1000000]
    #[arg(long, value_name = "CALLS", value_parser = count)]
    max_calls: Option<u64>,
    /// The unfinished calls that the run may have at once [default: 250000]
    #[arg(long, value_name = "CALLS", value_parser = count)]
    max_depth: Option<u64>,
    /// The bytes of all strings that the run may make with `++` [default: 1000000000]
    #[arg(long, value_name = "BYTES", value_parser = count)]
    max_string_bytes: Option<u64>,
}

impl RunLimits {
    pub fn apply(&self, limits: Limits) -> Limits {
        let limits = self.max_calls.into_iter().fold(limits, Limits::with_calls);
        let limits = self.max_string_bytes.into_iter().fold(limits, Limits::with_string_bytes);
        self.max_depth.into_iter().fold(limits, Limits::with_depth)
    }
}

/// Takes a number as messages print it, too.
fn count(text: &str) -> Result<u64, &'static str> {
    text.replace([',', '_'], "").parse().map_err(|_| "write a whole number, such as 1_000_000")
}

fn depth(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&depth| depth > 0).ok_or("write a whole number from 1 up")
}
