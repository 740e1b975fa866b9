//! Solutions and constraints for LaTeX.
//!
//! Each row is a paragraph, not a row of a `tabular`, so that TeX can break it across lines, columns
//! and pages, whatever their size.

mod text;

use std::fmt;

use cfa_core::textbook::Listing;
use cfa_core::{Solution, Values};
use itertools::Itertools;

use self::text::{code, constraint};
use crate::text::shortened;

/// TeX holds a paragraph in memory, so a larger set goes on in another.
const MEMBERS_PER_ROW: usize = 120;
/// The cell before a set cannot be broken across pages.
const LONGEST_CELL: usize = 120;

/// `\@nodocument` is `\relax` inside a document, so the file also compiles alone.
const OPENING: &str = r"% Compile this file as it is, or \input it.
\expandafter\ifx\csname @nodocument\endcsname\relax \def\cfaend{}\else
  \def\cfaend{\end{document}}\documentclass{article}\pagestyle{empty}\begin{document}\fi
\par\begingroup\raggedright\parskip=0pt";
const ROWS: &str = r"\def\cfarow#1{\par\noindent\hangindent=0.58\linewidth
  \hbox to 0.58\linewidth{\parbox[b]{0.55\linewidth}{\raggedright\hangindent=5em\strut#1\strut}\hss}\ignorespaces}
\def\cfaset#1{\makebox[5em][l]{#1}}
\def\cfarule{\par\nobreak\noindent\rule[0.8ex]{\linewidth}{0.4pt}\par}";
const CLOSING: &str = "\\par\\endgroup\n\\cfaend";

/// The C, r and F table for LaTeX. It needs no package, and compiles alone or with `\input`.
///
/// ```
/// let solution = cfa::parse("fn x => x")?.analyze(&cfa::Analysis::zero_cfa())?;
/// assert!(cfa::views::Latex::new(&solution).to_string().contains(r"\texttt{fn x}"));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Latex<'a> {
    solution: &'a Solution,
    contexts: bool,
}

impl<'a> Latex<'a> {
    /// The sets of `solution`, joined over contexts.
    pub fn new(solution: &'a Solution) -> Self {
        Self { solution, contexts: false }
    }

    /// Whether to give the sets in each context as well.
    #[must_use]
    pub fn with_contexts(self, contexts: bool) -> Self {
        Self { contexts, ..self }
    }
}

impl fmt::Display for Latex<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { solution, contexts } = *self;
        let (program, cell) =
            (solution.program(), |text: &str| code(&shortened(text, LONGEST_CELL)));
        let made_by = |set: String, point| {
            (format!(r"\cfaset{{${set}$}}{}", cell(&program.site(point).excerpt(26))), point)
        };
        let expressions = program
            .labels()
            .map(|(label, point)| made_by(format!(r"\widehat{{\mathsf{{C}}}}({label})"), point));
        let variables = program.variables().map(|(_, point)| {
            (format!(r"$\widehat{{\rho}}(${}$)$", cell(&program.site(point).to_string())), point)
        });
        let fields = program.records().flat_map(|record| record.fields());
        let fields = fields.map(|field| {
            made_by(field.set_name().replacen('F', r"\widehat{\mathsf{F}}", 1), field.point())
        });

        writeln!(out, "{OPENING}\n{ROWS}")?;
        writeln!(
            out,
            r"\cfarow{{\cfaset{{}}expression}} {}\cfarule\nobreak",
            code(&solution.analysis().to_string())
        )?;
        for (name, point) in expressions.chain(variables).chain(fields) {
            row(out, solution, name, &solution.values(point))?;
            if !contexts {
                continue;
            }
            let mut kept = solution.kept_by_context(point).into_iter().peekable();
            for (context, values) in solution.by_context(point) {
                row(
                    out,
                    solution,
                    format!(r"\cfaset{{}}in {}", cell(&context.to_string())),
                    &values,
                )?;
                for value in kept.next_if(|row| row.0 == context).into_iter().flat_map(|row| row.1)
                {
                    writeln!(
                        out,
                        r"\cfarow{{}} {}",
                        code(&shortened(&value.to_string(), 10 * LONGEST_CELL))
                    )?;
                }
            }
        }
        writeln!(out, "\\cfarule{CLOSING}")
    }
}

fn row(
    out: &mut fmt::Formatter,
    solution: &Solution,
    mut name: String,
    values: &Values,
) -> fmt::Result {
    if values.is_empty() {
        return writeln!(out, r"\cfarow{{{name}}} $\emptyset$");
    }
    let rows = values.iter().as_slice().chunks(MEMBERS_PER_ROW);
    let last = rows.len() - 1;
    for (index, members) in rows.enumerate() {
        let open = if index == 0 { r"$\{$" } else { "" };
        let close = if index == last { r"$\}$" } else { "," };
        let members = members.iter().map(|value| code(&solution.program().value_name(value)));
        writeln!(
            out,
            r"\cfarow{{{}}} {open}{}{close}",
            std::mem::take(&mut name),
            members.format(",\n  ")
        )?;
    }
    Ok(())
}

/// Constraints for LaTeX, one to a line. It needs no package, and compiles alone or with `\input`.
///
/// ```
/// let (program, analysis) = (cfa::parse("fn x => x")?, cfa::Analysis::zero_cfa());
/// let listing = cfa::textbook::Listing::written_out(&program, &analysis)?;
/// assert!(cfa::views::LatexListing::new(&listing).to_string().contains(r"\subseteq"));
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct LatexListing<'a>(&'a Listing<'a>);

impl<'a> LatexListing<'a> {
    /// The lines of `listing`.
    pub fn new(listing: &'a Listing<'a>) -> Self {
        Self(listing)
    }
}

impl fmt::Display for LatexListing<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{OPENING}")?;
        self.0.lines().try_for_each(|line| {
            writeln!(out, r"\par\noindent\hangindent=2em {}", constraint(&line))
        })?;
        writeln!(out, "{CLOSING}")
    }
}
