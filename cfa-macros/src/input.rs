//! The three ways in, and where each one's errors point.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use cfa_core::internal::{CommandInput, Search, Source, body, parse_source};
use cfa_core::source::{FileSystem, Location};
use cfa_core::{Diagnostic, Error, Program, decode};
use proc_macro2::{Punct, Spacing, Span, TokenStream};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{LitStr, Token};

use crate::imports::Imports;
use crate::layout::Layout;
use crate::{advice, table};

/// An error shows at most this many characters on either side of its place.
const MARGIN: usize = 40;

pub enum Input {
    Tokens(Layout),
    Text { text: String, literal: LitStr, path: Option<String> },
}

impl Input {
    pub fn inline(tokens: TokenStream) -> syn::Result<Self> {
        Ok(match literal(tokens.clone()) {
            Ok(literal) => Self::Text { text: literal.value(), literal, path: None },
            Err(_) => Self::Tokens(Layout::of(tokens)),
        })
    }

    pub fn file(tokens: TokenStream) -> syn::Result<Self> {
        let literal = literal(tokens).map_err(|error| {
            let message = "expected the path of a file, as a string literal\n\
                           help: write `include_fun!(\"program.fun\")`";
            syn::Error::new(error.span(), message)
        })?;
        let name = literal.value();
        let fail = |why| syn::Error::new(literal.span(), format!("cannot read `{name}`: {why}"));
        let path = locate(&name, literal.span());
        let mut bytes = Vec::new();
        File::open(&path)
            .and_then(|file| file.take(Program::MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| {
                let help = "give its path from this source file, or from the crate's Cargo.toml";
                fail(format!("{error}\nhelp: {help}"))
            })?;
        let text = decode(&bytes, Program::MAX_BYTES).map_err(|error| fail(error.to_string()))?;
        let path = std::path::absolute(&path).unwrap_or(path).into_os_string().into_string();
        let path = path.map_err(|_| fail("its full path is not Unicode\nhelp: move it".into()))?;
        Ok(Self::Text { text, literal, path: Some(path) })
    }

    pub fn parse(&self) -> (Result<Program, Error>, Imports) {
        let written_in = |offset| match self {
            Self::Tokens(layout) => source_file(layout.spans(offset..offset)[0]),
            Self::Text { path: Some(path), .. } => path.into(),
            Self::Text { literal, .. } => source_file(literal.span()),
        };
        let mut search = Search::new(&FileSystem, self.path().map(Path::new), &written_in);
        search.names_as_rustc = true;
        let input = self.command_input();
        let parsed = match self {
            Self::Tokens(Layout { text, anchors, paths, entry, .. }) => {
                let paths: Vec<_> = paths.iter().map(String::as_str).collect();
                parse_source(
                    Source::Tokens { text, anchors, paths: &paths, entry },
                    &mut search,
                    input,
                )
            }
            Self::Text { text, .. } => parse_source(Source::Text(text), &mut search, input),
        };
        (parsed, Imports { files: search.files, targets: search.targets })
    }

    fn command_input(&self) -> CommandInput {
        match self {
            Self::Tokens(layout) => {
                let [first, last] = layout.spans(0..layout.text.len());
                advice::command_input(first, last, &layout.text)
            }
            Self::Text { path: Some(path), .. } => {
                let folder = std::env::current_dir().unwrap_or_default();
                CommandInput::Argument(
                    Path::new(path)
                        .strip_prefix(folder)
                        .unwrap_or(path.as_ref())
                        .display()
                        .to_string(),
                )
            }
            Self::Text { literal, .. } => {
                advice::command_input(literal.span(), literal.span(), &literal.token().to_string())
            }
        }
    }

    /// A constant expression of type `Source<'static>`. Once expanded, `file!()` knows the entry file.
    pub fn source(&self) -> TokenStream {
        match self {
            Self::Tokens(Layout { text, anchors, paths, .. }) => {
                let anchors = table::arrays(anchors);
                quote!(Source::Tokens { text: #text, anchors: &#anchors, paths: &[#(#paths),*], entry: source_path!() })
            }
            Self::Text { text, .. } => quote!(Source::Text(#text)),
        }
    }

    /// The file that the program is from.
    pub fn path(&self) -> Option<&str> {
        match self {
            Self::Tokens(_) => None,
            Self::Text { path, .. } => path.as_deref(),
        }
    }

    pub fn report(&self, error: &Error, imports: &Imports) -> syn::Error {
        let errors = error.diagnostics().iter().map(|mistake| self.locate(mistake, imports));
        let combined = errors.reduce(|mut all, next| {
            all.combine(next);
            all
        });
        combined.expect("an error has a diagnostic")
    }

    fn locate(&self, mistake: &Diagnostic, imports: &Imports) -> syn::Error {
        let body = body(mistake);
        let imported = mistake.location().filter(|location| location.file().path().is_some());
        if let Some(location) = imported {
            let span = match self {
                Self::Tokens(layout) => layout.spans(imports.leading_to(location.file()))[0],
                Self::Text { literal, .. } => literal.span(),
            };
            return syn::Error::new(
                span,
                placed(&body, &location.position().to_string(), location),
            );
        }
        match (self, mistake.location()) {
            (Self::Tokens(_), None) => syn::Error::new(Span::call_site(), body),
            (Self::Text { literal, .. }, None) => syn::Error::new(literal.span(), body),
            (Self::Tokens(layout), Some(location)) => {
                let ends = layout.spans(location.range()).map(|span| {
                    let mut end = Punct::new('.', Spacing::Alone);
                    end.set_span(span);
                    end
                });
                syn::Error::new_spanned(quote!(#(#ends)*), spaced(&body))
            }
            (Self::Text { literal, path, .. }, Some(location)) => {
                let position = location.position();
                let place = match path {
                    Some(_) => format!("{}:{position}", literal.value()),
                    None => format!("{position} of the text"),
                };
                syn::Error::new(literal.span(), placed(&body, &place, location))
            }
        }
    }
}

/// Stable Rust cannot point into a literal or another file, so there the message shows the place.
fn placed(body: &str, place: &str, location: &Location) -> String {
    let (message, rest) = body.split_once('\n').unwrap_or((body, ""));
    let snippet = snippet(location.file().text(), location.range());
    format!("{message}\nat {place}:\n{snippet}\n{rest}")
}

/// The Rust file in which a token was written.
fn source_file(token: Span) -> PathBuf {
    token.unwrap().local_file().unwrap_or_default()
}

/// Beside the source file that has the literal, or else beside the crate's manifest.
fn locate(name: &str, literal: Span) -> PathBuf {
    let source = literal.unwrap().local_file();
    let beside = source.as_deref().and_then(Path::parent).map(|folder| folder.join(name));
    let in_crate = std::env::var_os("CARGO_MANIFEST_DIR").map(|root| Path::new(&root).join(name));
    beside.into_iter().chain(in_crate).find(|path| path.exists()).unwrap_or_else(|| name.into())
}

/// With names that can be pasted among Rust tokens, where `x#2` must be `x #2`.
fn spaced(body: &str) -> String {
    let mut parts = body.split('#');
    let mut spaced = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let is_ordinal = part.starts_with(|c: char| c.is_ascii_digit()) && !spaced.ends_with(' ');
        spaced = spaced + if is_ordinal { " #" } else { "#" } + part;
    }
    spaced
}

/// A string literal, with or without a comma after it.
fn literal(tokens: TokenStream) -> syn::Result<LitStr> {
    let read = |input: ParseStream| Ok((input.parse()?, input.parse::<Option<Token![,]>>()?));
    read.parse2(tokens).map(|(literal, _)| literal)
}

/// The line on which `range` starts, with carets under it.
fn snippet(text: &str, range: std::ops::Range<usize>) -> String {
    let before = text[..range.start].rsplit('\n').next().unwrap_or_default().trim_start();
    let before = before.char_indices().nth_back(MARGIN).map_or(before, |(at, _)| &before[at..]);
    let after: String =
        text[range.start..].chars().take_while(|&c| c != '\n').take(MARGIN).collect();
    let marked = after.char_indices().take_while(|&(at, _)| at < range.len()).count();
    let (indent, carets) = (" ".repeat(before.chars().count()), "^".repeat(marked.max(1)));
    format!("  {before}{after}\n  {indent}{carets}").replace('\t', " ")
}
