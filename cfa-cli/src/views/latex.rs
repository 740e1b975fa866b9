//! The C and r table for LaTeX. It needs no package.

use std::io::{self, Write};

use cfa_core::internal::{Inspect, join};
use cfa_core::{Point, Solution, Values};

/// A `tabular` cannot break across pages, so a new one starts after about this many lines.
const LINES: usize = 36;
const CHARACTERS_PER_LINE: usize = 20;

/// `\@nodocument` is `\relax` inside a document, so the file also compiles alone.
const OPENING: &str = r"% Compile this file as it is, or \input it.
\expandafter\ifx\csname @nodocument\endcsname\relax \def\cfaend{}\else
  \def\cfaend{\end{document}}\documentclass{article}\pagestyle{empty}\begin{document}\fi";
const COLUMNS: &str =
    r"\noindent\begin{tabular}{@{}p{0.15\linewidth}p{0.44\linewidth}p{0.33\linewidth}@{}}";
const END: &str = "\\hline\n\\end{tabular}\\par\\medskip";

const GREEK: [&str; 25] = [
    r"\alpha",
    r"\beta",
    r"\gamma",
    r"\delta",
    r"\varepsilon",
    r"\zeta",
    r"\eta",
    r"\theta",
    r"\iota",
    r"\kappa",
    r"\lambda",
    r"\mu",
    r"\nu",
    r"\xi",
    "o",
    r"\pi",
    r"\rho",
    r"\varsigma",
    r"\sigma",
    r"\tau",
    r"\upsilon",
    r"\varphi",
    r"\chi",
    r"\psi",
    r"\omega",
];

pub fn write(solution: &Solution, contexts: bool, out: &mut impl Write) -> io::Result<()> {
    let program = solution.program();
    let expressions = program.labels().map(|(label, point)| {
        (format!(r"$\widehat{{\mathsf{{C}}}}({label})$"), program.excerpt(point, 26), point)
    });
    let variables = program.variables().map(|(name, point)| {
        (format!(r"$\widehat{{\rho}}(\mbox{{{}}})$", code(&name)), String::new(), point)
    });
    let heading =
        format!(r"\hline & expression & {} \\ \hline", code(&solution.analysis().to_string()));

    writeln!(out, "{OPENING}\n{COLUMNS}\n{heading}")?;
    let mut lines = 0;
    for (name, excerpt, point) in expressions.chain(variables) {
        for (name, excerpt, names) in rows(solution, contexts, name, &excerpt, point) {
            if lines >= LINES {
                writeln!(out, "{END}\n{COLUMNS}\n{heading}")?;
                lines = 0;
            }
            lines += 1 + names.0 / CHARACTERS_PER_LINE;
            writeln!(
                out,
                r"{name} & \raggedright {excerpt} & \raggedright {} \tabularnewline",
                names.1
            )?;
        }
    }
    writeln!(out, "{END}\n\\cfaend")
}

/// The cells of a point's rows. A set comes in parts that fit a page, each with its length.
fn rows(
    solution: &Solution,
    contexts: bool,
    name: String,
    excerpt: &str,
    point: Point,
) -> Vec<(String, String, (usize, String))> {
    let mut sets = vec![(name, code(excerpt), solution.values(point))];
    if contexts {
        let row = |(context, values): (cfa_core::Context, _)| {
            (String::new(), format!(r"\quad in {}", code(&context.to_string())), values)
        };
        sets.extend(solution.by_context(point).into_iter().map(row));
    }
    let mut rows = Vec::new();
    for (mut name, mut excerpt, values) in sets {
        for part in parts(&values) {
            rows.push((std::mem::take(&mut name), std::mem::take(&mut excerpt), part));
        }
    }
    rows
}

fn parts(values: &Values) -> Vec<(usize, String)> {
    const MEMBERS: usize = 12;
    let names = values.names();
    if names.is_empty() {
        return vec![(0, r"$\emptyset$".to_owned())];
    }
    let last = (names.len() - 1) / MEMBERS;
    let part = |(index, names): (usize, &[String])| {
        let (open, close) =
            (if index == 0 { r"$\{$" } else { "" }, if index == last { r"$\}$" } else { "," });
        let length = names.iter().map(|name| name.chars().count() + 2).sum();
        (length, format!("{open}{}{close}", join(names.iter().map(|name| code(name)), ", ")))
    };
    names.chunks(MEMBERS).enumerate().map(part).collect()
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
