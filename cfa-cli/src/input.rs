//! Reading files.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use cfa_core::source::FunFile;
use cfa_core::{Analysis, Diagnostic, Error, Function, Program, Solution, decode};
use cfa_rust::{Choice, RustFile};
use cfa_scheme::SchemeFile;

use crate::arguments;
use crate::arguments::{Language, Reading};
use crate::failure::Failure;
use crate::output::printable;

/// A solution in JSON can be far larger than its program.
const MAX_GUESS_BYTES: usize = 512 << 20;

/// A file's name for messages, and its text.
pub struct Text {
    pub name: String,
    pub text: String,
}

impl Text {
    pub fn guess(path: &Path) -> Result<Self, Failure> {
        Self::read(path, MAX_GUESS_BYTES)
    }

    fn read(path: &Path, most: usize) -> Result<Self, Failure> {
        let is_piped = path == Path::new("-");
        let name = if is_piped { "<stdin>".to_owned() } else { path.display().to_string() };
        let mut bytes = Vec::new();
        // One byte past the limit shows that it is passed, even by an endless stream.
        let mut read = |reader: &mut dyn Read| reader.take(most as u64 + 1).read_to_end(&mut bytes);
        let outcome = match is_piped {
            true => read(&mut io::stdin()),
            false => File::open(path).and_then(|mut file| read(&mut file)),
        };
        if let Err(error) = outcome {
            let (why, help) = match error.kind() {
                io::ErrorKind::NotFound => {
                    ("no such file".into(), "check the path, or write `-` for standard input")
                }
                io::ErrorKind::IsADirectory => ("it is a directory".into(), "name a file in it"),
                _ => (error.to_string(), "check that the file can be read"),
            };
            return Err(Failure::new(&format!("cannot read `{name}`: {why}"), help));
        }
        match decode(&bytes, most) {
            Ok(text) => Ok(Self { name, text }),
            Err(error) => Err(Failure::in_file(&error, &name)),
        }
    }
}

impl Reading {
    pub fn language_of(&self, path: &Path) -> Language {
        let by_name = match path.extension() {
            _ if SchemeFile::has_scheme_ending(path) => Language::Scheme,
            Some(ending) if ending == "rs" => Language::Rust,
            _ => Language::Fun,
        };
        self.language.unwrap_or(by_name)
    }

    fn scheme_file(&self, path: &Path) -> Result<SchemeFile<'static>, Failure> {
        if let Some(folder) = self.library_path.iter().find(|folder| !folder.is_dir()) {
            let message =
                format!("there is no folder `{}` to look for libraries in", folder.display());
            return Err(Failure::new(&message, "check the path after `-L`"));
        }
        let file =
            self.library_path.iter().fold(SchemeFile::new(path), SchemeFile::with_library_folder);
        let file = self.features.iter().fold(file, SchemeFile::with_feature);
        Ok(self.max_expansion.into_iter().fold(file, SchemeFile::with_expansion_budget))
    }
}

fn looks_like_scheme(text: &str) -> bool {
    let starts = [
        "(define",
        "(import (",
        "(library (",
        "(lambda ",
        "((lambda ",
        "(let (",
        "(display ",
        "(load ",
        ";;",
        "#lang ",
    ];
    text.lines().any(|line| starts.iter().any(|start| line.trim_start().starts_with(start)))
}

/// A program, and what to call it.
pub struct Loaded {
    /// That of its file.
    pub name: String,
    /// The same, but with the line of a `fun!`.
    pub title: String,
    pub program: Program,
    /// Those of reading it. The one that lists unknown names is apart, since `lint` may say more.
    pub warnings: Vec<Diagnostic>,
    pub unknown_names: Option<Diagnostic>,
}

impl Loaded {
    /// The one program that `file` names.
    pub fn one(file: &arguments::File) -> Result<Self, Failure> {
        let mut programs = Self::read(file, false)?;
        programs.pop().expect("a file that can be read has a program")
    }

    /// As [`Self::one`], but of a Rust file without a line, each `fun!`.
    pub fn all(file: &arguments::File) -> Vec<Result<Self, Failure>> {
        Self::read(file, true).unwrap_or_else(|failure| vec![Err(failure)])
    }

    fn read(
        file: &arguments::File,
        takes_all: bool,
    ) -> Result<Vec<Result<Self, Failure>>, Failure> {
        let (path, choice) = Choice::split(&file.path);
        let Text { name, text } = Text::read(&path, Program::MAX_BYTES)?;
        let fail = |error: Error| Failure::in_file(&error, &name);
        let loaded = |title: String, program| Self {
            name: name.clone(),
            title: printable(&title),
            program,
            warnings: Vec::new(),
            unknown_names: None,
        };
        let fun_file = || FunFile::new(&path).with_free_variables(file.reading.free);
        if file.reading.language_of(&path) == Language::Scheme {
            let (parsed, mistakes) =
                file.reading.scheme_file(&path)?.with_text(&text).parse_tolerant().map_err(fail)?;
            let unknown_names = parsed.warning().cloned();
            let warnings =
                parsed.warnings()[..parsed.warnings().len() - unknown_names.iter().len()].to_vec();
            if !mistakes.is_empty() {
                // A library that is not found is often the cause: its macros were taken for procedures.
                return Err(Failure::of(warnings.iter().chain(&mistakes), &name));
            }
            return Ok(vec![Ok(Self {
                warnings,
                unknown_names,
                ..loaded(name.clone(), parsed.into_program())
            })]);
        }
        if file.reading.language_of(&path) == Language::Fun {
            let hinted = |error: Error| {
                let help = "if it is, add `--language scheme`";
                let hint = Diagnostic::warning("this was read as Fun, but looks like Scheme", help);
                let hint =
                    (file.reading.language.is_none() && looks_like_scheme(&text)).then_some(&hint);
                // The further mistakes of a text in another language would only hide the hint.
                let mistakes =
                    error.diagnostics().iter().take(if hint.is_some() { 1 } else { usize::MAX });
                Failure::of(mistakes.chain(hint), &name)
            };
            return Ok(vec![Ok(loaded(
                name.clone(),
                fun_file().with_text(&text).parse().map_err(hinted)?,
            ))]);
        }
        let refuse = |mistake: Diagnostic| fail(mistake.into());
        let rust = RustFile::lex(&text).map_err(refuse)?;
        let all = rust.programs().map_err(refuse)?;
        let chosen = match takes_all && choice.is_none() {
            true => all.clone(),
            false => vec![rust.program(&name, choice).map_err(refuse)?],
        };
        let load = |call| {
            let ((text, anchors), title) =
                (rust.text_of(call).map_err(refuse)?, call.argument(&name, &all));
            let program =
                fun_file().with_embedded_text(&title, &text, &anchors).parse().map_err(fail)?;
            Ok(loaded(title, program))
        };
        Ok(chosen.into_iter().map(load).collect())
    }

    /// Puts an error about this program into words.
    pub fn report<T>(&self, outcome: Result<T, Error>) -> Result<T, Failure> {
        outcome.map_err(|error| Failure::in_file(&error, &self.name))
    }

    pub fn function(&self, name: &str) -> Result<Function, Failure> {
        self.report(self.program.function(name)).map(|id| self.program.function_by_id(id))
    }

    pub fn solve(&self, analysis: &Analysis) -> Result<Solution, Failure> {
        self.report(self.program.analyze(analysis))
    }
}
