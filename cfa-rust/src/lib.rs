//! The `fun!` programs in a Rust file.
//!
//! This serves the `cfa` command and its language server alone, and may change in any release.

mod tolerant;

use std::path::{Path, PathBuf};

use cfa_core::Diagnostic;
use cfa_core::source::{Anchor, SourceFile};
use itertools::Itertools;
use proc_macro2::{Group, Literal, Span, TokenStream, TokenTree};

pub use self::tolerant::{Embedded, embedded_programs};

/// A message lists so many programs.
const MOST_LISTED: usize = 12;

/// What follows a Rust file's name, as in `FILE.rs:12` or `FILE.rs:12:5`.
#[derive(Clone, Copy)]
pub struct Choice {
    line: usize,
    column: Option<usize>,
}

impl Choice {
    /// Splits an argument into its path and its choice, if it has one.
    pub fn split(argument: &Path) -> (PathBuf, Option<Self>) {
        let chosen = argument.to_str().and_then(|text| {
            let (stem, numbers) = text.rsplit_once(".rs:")?;
            let mut numbers = numbers.trim_end_matches(':').splitn(2, ':').map(str::parse);
            let (line, column) = (numbers.next()?.ok()?, numbers.next().transpose().ok()?);
            Some((format!("{stem}.rs").into(), Some(Self { line, column })))
        });
        chosen.filter(|_| !argument.exists()).unwrap_or((argument.into(), None))
    }
}

/// A call of a macro.
pub struct Invocation {
    name: String,
    name_span: Span,
    arguments: Group,
    /// The `macro_rules!` that it stands in.
    definition: Option<String>,
}

/// A Rust file that has been lexed.
pub struct RustFile {
    file: SourceFile,
    /// In source order.
    invocations: Vec<Invocation>,
}

impl RustFile {
    /// Fails if a bracket, a string or a comment is not closed.
    pub fn lex(text: &str) -> Result<Self, Diagnostic> {
        let file = SourceFile::entry(text);
        // Blanks in place of a first line like `#!/bin/sh` keep every offset.
        let shebang =
            text.lines().next().filter(|line| line.starts_with("#!/")).map_or(0, str::len);
        let tokens: TokenStream = (" ".repeat(shebang) + &text[shebang..]).parse().map_err(|error| {
            let at = proc_macro2::LexError::span(&error).byte_range();
            let help = "look here for a bracket, string or comment that is not closed; `cargo check` says more";
            Diagnostic::new("Rust's tokens cannot be read from here on", help).with_location(file.location(at))
        })?;
        Ok(Self { file, invocations: invocations(tokens) })
    }

    /// Every `fun!`, of which there is at least one.
    pub fn programs(&self) -> Result<Vec<&Invocation>, Diagnostic> {
        let programs: Vec<_> = self.invocations.iter().filter(|call| call.name == "fun").collect();
        let help = "name a file that has one, or the `.fun` file of an `include_fun!`";
        if programs.is_empty() {
            Err(Diagnostic::new("this file has no `fun!`", help))
        } else {
            Ok(programs)
        }
    }

    /// The `fun!` that `choice` picks, or without one the only `fun!`. `name` is that of the file.
    pub fn program(&self, name: &str, choice: Option<Choice>) -> Result<&Invocation, Diagnostic> {
        let is_chosen = |call: &&Invocation| choice.is_none_or(|choice| call.contains(choice));
        let (all, is_use) = (self.programs()?, |call: &&Invocation| self.wraps_fun(call));
        let chosen: Vec<_> = all.iter().copied().filter(is_chosen).collect();
        let (message, listed) = match (&chosen[..], choice) {
            ([only], _) => return Ok(only),
            (_, None) => (format!("this file has {} `fun!` programs", all.len()), &all),
            ([], Some(choice)) => match self.invocations.iter().filter(is_chosen).find(is_use) {
                Some(call) => return Err(self.not_whole(call.name_span, &call.name)),
                None => (format!("there is no `fun!` around line {}", choice.line), &all),
            },
            (_, Some(choice)) => {
                (format!("line {} has several `fun!` programs", choice.line), &chosen)
            }
        };
        let arguments =
            listed.iter().take(MOST_LISTED).map(|call| format!("`{}`", call.argument(name, &all)));
        let more = (listed.len() > MOST_LISTED).then(|| "…".to_owned());
        Err(Diagnostic::new(message, format!("pick one: {}", arguments.chain(more).join(", "))))
    }

    /// Whether `call` is of a macro that this file defines around a `fun!`.
    fn wraps_fun(&self, call: &Invocation) -> bool {
        self.invocations
            .iter()
            .any(|inner| inner.name == "fun" && inner.definition.as_ref() == Some(&call.name))
    }

    fn not_whole(&self, at: Span, wrapper: &str) -> Diagnostic {
        let message =
            format!("this program is whole only after `macro_rules! {wrapper}` is expanded");
        let help = "`cargo check` checks its assertions; for the command to read it, put the shared part in a \
                    `.fun` file and `import` that";
        Diagnostic::new(message, help).with_location(self.file.location(at.byte_range()))
    }

    /// The Fun text of `call`, and where its pieces are in this file.
    pub fn text_of(&self, call: &Invocation) -> Result<(String, Vec<Anchor>), Diagnostic> {
        let group = &call.arguments;
        if let Some((wrapper, at)) = call.definition.as_ref().zip(first_fragment(group.stream())) {
            return Err(self.not_whole(at, wrapper));
        }
        let mut tokens = group.stream().into_iter();
        if let Some(TokenTree::Literal(literal)) = tokens.next()
            && tokens.next().is_none_or(|after| after.to_string() == ",")
            && tokens.next().is_none()
            && let Some(text_form) = string_contents(&literal)
        {
            return Ok(text_form);
        }
        let inside = group.span_open().byte_range().end..group.span_close().byte_range().start;
        let start = group.span_open().end();
        Ok((self.file.text()[inside].to_owned(), vec![anchor(0, start.line, start.column)]))
    }
}

impl Invocation {
    fn contains(&self, Choice { line, column }: Choice) -> bool {
        let (start, end) = (self.name_span.start(), self.arguments.span().end());
        match column {
            Some(column) => {
                ((start.line, start.column + 1)..=(end.line, end.column)).contains(&(line, column))
            }
            None => (start.line..=end.line).contains(&line),
        }
    }

    /// What picks it among `all` the programs of the file `name`, which are in source order.
    pub fn argument(&self, name: &str, all: &[&Self]) -> String {
        let start = self.name_span.start();
        let first = all.partition_point(|call| call.arguments.span().end().line < start.line);
        match all.get(first + 1).is_some_and(|next| next.name_span.start().line <= start.line) {
            true => format!("{name}:{}:{}", start.line, start.column + 1),
            false => format!("{name}:{}", start.line),
        }
    }
}

/// `column` counts from 0, as Rust's tokens do.
fn anchor(offset: usize, line: usize, column: usize) -> Anchor {
    Anchor::new(offset, line as u32, column as u32 + 1)
}

fn invocations(tokens: TokenStream) -> Vec<Invocation> {
    use TokenTree::{Group, Ident, Punct};
    let (mut found, mut unseen) = (Vec::new(), vec![(tokens, None)]);
    while let Some((tokens, definition)) = unseen.pop() {
        let tokens: Vec<_> = tokens.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            let Group(group) = token else { continue };
            match &tokens[..index] {
                [.., Ident(word), Punct(_), Ident(name)] if word == "macro_rules" => {
                    unseen.push((group.stream(), Some(name.to_string())));
                }
                [.., Ident(name), Punct(bang)] if bang.as_char() == '!' => {
                    unseen.extend((name != "fun").then(|| (group.stream(), definition.clone())));
                    let (arguments, definition) = (group.clone(), definition.clone());
                    found.push(Invocation {
                        name: name.to_string(),
                        name_span: name.span(),
                        arguments,
                        definition,
                    });
                }
                _ => unseen.push((group.stream(), definition.clone())),
            }
        }
    }
    found.sort_by_cached_key(|call| call.name_span.start());
    found
}

/// The first `$` among `tokens`, at any depth.
fn first_fragment(tokens: TokenStream) -> Option<Span> {
    let mut open = vec![tokens.into_iter()];
    loop {
        match open.last_mut()?.next() {
            Some(TokenTree::Punct(sign)) if sign.as_char() == '$' => return Some(sign.span()),
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
}

/// The value of a string literal, with an anchor at its start and after each escape.
fn string_contents(literal: &Literal) -> Option<(String, Vec<Anchor>)> {
    let syn::Lit::Str(string) = syn::Lit::new(literal.clone()) else { return None };
    let (text, written, start) = (string.value(), literal.to_string(), literal.span().start());
    let opening = written.find('"')? + 1;
    let (mut line, mut column) = (start.line, start.column + opening);
    let (mut anchors, mut rest, mut offset) =
        (vec![anchor(0, line, column)], &written[opening..], 0);
    while offset < text.len() {
        let width = text[offset..].chars().next()?.len_utf8();
        let is_escape = rest.starts_with('\\') && !written.starts_with('r');
        let (length, yields) = match rest.as_bytes() {
            _ if !is_escape => (width, width),
            [_, b'\n', ..] => {
                (rest.len() - rest[1..].trim_start_matches([' ', '\t', '\n']).len(), 0)
            }
            [_, b'u', ..] => (rest.find('}')? + 1, width),
            [_, b'x', ..] => (4, width),
            _ => (2, width),
        };
        for character in rest[..length].chars() {
            (line, column) = if character == '\n' { (line + 1, 0) } else { (line, column + 1) };
        }
        (rest, offset) = (&rest[length..], offset + yields);
        if is_escape {
            anchors.push(anchor(offset, line, column));
        }
    }
    Some((text, anchors))
}
