//! The files that a program imports, as generated code carries them.

use std::ops::Range;

use cfa_core::Program;
use cfa_core::internal::ImportedFile;
use cfa_core::source::{FileSystem, Loader, SourceFile};
use proc_macro2::TokenStream;
use quote::quote;

pub struct Imports {
    pub files: Vec<ImportedFile>,
    /// The index of the file that each `import` has found.
    pub targets: Vec<Option<usize>>,
}

impl Imports {
    /// Where the entry's text has the `import` that leads to `file`.
    pub fn leading_to(&self, file: &SourceFile) -> Range<usize> {
        let canonical = file.path().map(|path| FileSystem.canonical(path.as_ref()));
        let found = self.files.iter().find(|each| Some(&each.canonical) == canonical.as_ref());
        found.map_or(0..0, |file| file.imported_at..file.imported_at)
    }

    /// The full path of each, if that is Unicode.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.files.iter().filter_map(|file| file.canonical.to_str())
    }

    /// A constant expression of type `Replay<'static>`.
    pub fn replay(&self, program: &Program) -> TokenStream {
        let (paths, texts): (Vec<_>, Vec<_>) =
            program.files().skip(1).map(|file| (file.path(), file.text())).unzip();
        let targets = self
            .targets
            .iter()
            .map(|target| target.map_or(quote!(None), |index| quote!(Some(#index))));
        quote!(Replay { files: &[#((#paths, #texts)),*], targets: &[#(#targets),*] })
    }
}
