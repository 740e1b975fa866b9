//! Reading files.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use cfa_core::source::FunFile;
use cfa_core::{Analysis, Error, Program, Solution, decode};

use crate::arguments::{Language, Reading};
use crate::failure::{self, Failure};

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
    pub fn language_of(self, path: &Path) -> Language {
        let is_scheme =
            |ending: &OsStr| ["scm", "sch", "ss"].iter().any(|x| ending.eq_ignore_ascii_case(x));
        let by_name =
            if path.extension().is_some_and(is_scheme) { Language::Scheme } else { Language::Fun };
        self.language.unwrap_or(by_name)
    }
}

/// A program, and the name of its file.
pub struct Loaded {
    pub name: String,
    pub program: Program,
}

impl Loaded {
    /// Gives a warning too, if there is one.
    pub fn from(path: &Path, reading: Reading) -> Result<(Self, Option<String>), Failure> {
        let Text { name, text } = Text::read(path, Program::MAX_BYTES)?;
        let mut warning = None;
        let parsed = match reading.language_of(path) {
            Language::Fun => {
                FunFile::new(path).with_text(&text).with_free_variables(reading.free).parse()
            }
            Language::Scheme => cfa_scheme::parse(&text).map(|parsed| {
                warning = parsed.warning().map(|warning| failure::render(warning, &name));
                parsed.into_program()
            }),
        };
        match parsed {
            Ok(program) => Ok((Self { name, program }, warning)),
            Err(error) => Err(Failure::in_file(&error, &name)),
        }
    }

    /// Puts an error about this program into words.
    pub fn report<T>(&self, outcome: Result<T, Error>) -> Result<T, Failure> {
        outcome.map_err(|error| Failure::in_file(&error, &self.name))
    }

    pub fn solve(&self, analysis: &Analysis) -> Result<Solution, Failure> {
        self.report(self.program.analyze(analysis))
    }
}
