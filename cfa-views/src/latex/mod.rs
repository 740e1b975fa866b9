//! The C, r and F table for LaTeX.

use std::fmt;

use cfa_core::{SiteKind, Solution, Values};
use itertools::Itertools;

/// A `tabular` cannot break across pages, so a new one starts after about this many lines.
const LINES: usize = 36;
const MEMBERS_PER_ROW: usize = 12;
const CHARACTERS_PER_LINE: usize = 20;

/// `\@nodocument` is `\relax` inside a document, so the file also compiles alone.
const OPENING: &str = r"% Compile this file as it is, or \input it.
\expandafter\ifx\csname @nodocument\endcsname\relax \def\cfaend{}\else
  \def\cfaend{\end{document}}\documentclass{article}\pagestyle{empty}\begin{document}\fi";
const COLUMNS: &str =
    r"\noindent\begin{tabular}{@{}p{0.15\linewidth}p{0.44\linewidth}p{0.33\linewidth}@{}}";
const END: &str = "\\hline\n\\end{tabular}\\par\\medskip";

/// α to ω, in the order of their code points.
#[rustfmt::skip]
const GREEK: [&str; 25] = [
    r"\alpha", r"\beta", r"\gamma", r"\delta", r"\varepsilon", r"\zeta", r"\eta", r"\theta",
    r"\iota", r"\kappa", r"\lambda", r"\mu", r"\nu", r"\xi", "o", r"\pi", r"\rho", r"\varsigma",
    r"\sigma", r"\tau", r"\upsilon", r"\varphi", r"\chi", r"\psi", r"\omega",
];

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
        let program = solution.program();
        let expressions = program.labels().map(|(label, point)| {
            (
                format!(r"$\widehat{{\mathsf{{C}}}}({label})$"),
                program.site(point).excerpt(26),
                point,
            )
        });
        let variables = program.variables().map(|(name, point)| {
            (format!(r"$\widehat{{\rho}}(\mbox{{{}}})$", code(&name)), String::new(), point)
        });
        let sites = program.points().map(|point| program.site(point));
        let fields =
            sites.filter(|site| site.kind() == SiteKind::Field && !site.is_hidden()).map(|field| {
                let name = field.set_name().replacen('F', r"\widehat{\mathsf{F}}", 1);
                (format!("${name}$"), field.excerpt(26), field.point())
            });
        let heading =
            format!(r"\hline & expression & {} \\ \hline", code(&solution.analysis().to_string()));

        let mut rows = Vec::new();
        for (name, excerpt, point) in expressions.chain(variables).chain(fields) {
            add_rows(
                &mut rows,
                format!(r"{name} & \raggedright {}", code(&excerpt)),
                &solution.values(point),
            );
            for (context, values) in
                contexts.then(|| solution.by_context(point)).into_iter().flatten()
            {
                let cells = format!(r"& \raggedright \quad in {}", code(&context.to_string()));
                add_rows(&mut rows, cells, &values);
            }
        }

        writeln!(out, "{OPENING}\n{COLUMNS}\n{heading}")?;
        let mut lines = 0;
        for row in rows {
            if lines >= LINES {
                writeln!(out, "{END}\n{COLUMNS}\n{heading}")?;
                lines = 0;
            }
            lines += row.lines;
            writeln!(out, r"{} & \raggedright {} \tabularnewline", row.cells, row.set)?;
        }
        writeln!(out, "{END}\n\\cfaend")
    }
}

struct Row {
    /// The first two.
    cells: String,
    set: String,
    /// About how many it takes.
    lines: usize,
}

/// A large set goes on over several rows, so that a page can end within it.
fn add_rows(rows: &mut Vec<Row>, mut cells: String, values: &Values) {
    let names = values.names();
    if names.is_empty() {
        return rows.push(Row { cells, set: r"$\emptyset$".into(), lines: 1 });
    }
    let last = (names.len() - 1) / MEMBERS_PER_ROW;
    for (index, names) in names.chunks(MEMBERS_PER_ROW).enumerate() {
        let open = if index == 0 { r"$\{$" } else { "" };
        let close = if index == last { r"$\}$" } else { "," };
        let length: usize = names.iter().map(|name| name.chars().count() + 2).sum();
        rows.push(Row {
            cells: std::mem::replace(&mut cells, "&".into()),
            set: format!("{open}{}{close}", names.iter().map(|name| code(name)).format(", ")),
            lines: 1 + length / CHARACTERS_PER_LINE,
        });
    }
}

/// Any text, in typewriter type.
fn code(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        let math = |formula: &str| format!("${formula}$");
        escaped += &match character {
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' => {
                format!(r"{{\char{}}}", u32::from(character))
            }
            '′' | '’' => "'".to_owned(),
            '−' => "-".to_owned(),
            '…' => math(r"\ldots"),
            '⇒' => math(r"\Rightarrow"),
            '→' => math(r"\rightarrow"),
            '≤' => math(r"\leq"),
            '≥' => math(r"\geq"),
            '≠' => math(r"\neq"),
            '×' => math(r"\times"),
            '÷' => math(r"\div"),
            '𝜆' => math(r"\lambda"),
            'α'..='ω' => math(GREEK[character as usize - 'α' as usize]),
            // The default font has the rest of Latin-1's letters.
            ' '..='~' | 'À'..='ÿ' if !"ÐðÞþ".contains(character) => character.to_string(),
            _ => match "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == character) {
                Some(digit) => math(&format!("{{}}^{digit}")),
                None => format!("<U+{:04X}>", u32::from(character)),
            },
        };
    }
    format!(r"\texttt{{{escaped}}}")
}
