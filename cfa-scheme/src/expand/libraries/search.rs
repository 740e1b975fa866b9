//! Finding the definition of a library by its name.

use std::path::{Path, PathBuf};

use super::{Name, shown};
use crate::expand::{Expanded, Expander};
use crate::library::DEFINITIONS;
use crate::mistake::quoted;
use crate::place::FileId;
use crate::read::{Datum, Kind};

/// One spelling for `(srfi 1)`, `(srfi :1 lists)` and `(srfi srfi-1)`.
pub fn canonical(name: Name) -> Name {
    match name[..] {
        ["srfi", number, _] if number.starts_with(':') => vec!["srfi", &number[1..]],
        ["srfi", number] => {
            vec!["srfi", number.trim_start_matches(':').trim_start_matches("srfi-")]
        }
        _ => name,
    }
}

fn relative_path(name: &[&str], ending: &str) -> PathBuf {
    format!("{}.{ending}", name.join("/").trim_start_matches('/')).into()
}

impl<'a> Expander<'a> {
    /// The parts of a name, without R6RS's version. Chicken writes a name of one part without a list.
    pub(super) fn library_name(&mut self, written: Datum<'a>) -> Expanded<Name<'a>> {
        self.spend(written.width(), written)?;
        let parts = match written.list() {
            Some([parts @ .., version]) if version.list().is_some() => parts,
            parts => parts.unwrap_or(std::slice::from_ref(&written)),
        };
        let word = |part: &Datum<'a>| match part.kind {
            Kind::Symbol(symbol) => Some(self.symbols.name(symbol)),
            Kind::Atom(number) if number.bytes().all(|byte| byte.is_ascii_digit()) => Some(number),
            _ => None,
        };
        match parts.iter().map(word).collect::<Option<Name>>() {
            Some(name) if !name.is_empty() => Ok(name),
            _ => self.fail(
                written,
                "this is not the name of a library",
                "write it as in `(scheme base)`",
            ),
        }
    }

    /// Whether `cond-expand` is to find this library.
    pub(in crate::expand) fn has_library(&mut self, written: Datum<'a>) -> Expanded<bool> {
        let spelled = self.library_name(written)?;
        Ok(self.find_library(&spelled, written)?.is_some())
    }

    /// The name under which the library has been declared, if it can be found.
    pub(super) fn find_library(
        &mut self,
        spelled: &Name<'a>,
        written: Datum<'a>,
    ) -> Expanded<Option<Name<'a>>> {
        self.declare_built_in_libraries();
        let name = canonical(spelled.clone());
        let is_declared = |this: &Self, name: &Name| this.libraries.states.contains_key(name);
        let built_in = [&["built-in"], &name[..]].concat();
        // Built-in libraries import only each other.
        if self.files.is_built_in(written.place.file) && is_declared(self, &built_in) {
            return Ok(Some(built_in));
        }
        for path in if is_declared(self, &name) { vec![] } else { self.candidates(spelled, &name) }
        {
            if let Some(file) = self.open(&path, written)? {
                self.declare_libraries_of(file);
            }
            if is_declared(self, &name) {
                break;
            }
        }
        Ok([name, built_in].into_iter().find(|name| is_declared(self, name)))
    }

    fn candidates(&self, spelled: &Name, name: &Name) -> Vec<PathBuf> {
        let mut files = ["sld", "sls", "scm"].map(|ending| relative_path(spelled, ending)).to_vec();
        if spelled != name {
            files.extend(["sld", "sls", "scm"].map(|ending| relative_path(name, ending)));
        }
        self.search_path().flat_map(|folder| files.iter().map(|file| folder.join(file))).collect()
    }

    /// The folders that libraries are looked for in.
    pub(in crate::expand) fn search_path(&self) -> impl Iterator<Item = &Path> {
        let given = self.options.library_path.iter().map(PathBuf::as_path);
        given.chain([self.files.folder(FileId::ENTRY)]).chain(self.root_folder.as_deref())
    }

    /// If the entry is the library `(a b)` in `a/b.sld`, the folder that has `a`.
    pub(in crate::expand) fn find_root_folder(&mut self) {
        let (Some(entry), Some((name, _))) =
            (self.files.path(FileId::ENTRY), self.libraries.declared.first())
        else {
            return;
        };
        let entry = std::path::absolute(entry).unwrap_or_default();
        if entry.with_extension("").ends_with(name.join("/")) {
            self.root_folder = entry.ancestors().nth(name.len()).map(Path::to_owned);
        }
    }

    /// Declares the libraries in a file that is not run.
    fn declare_libraries_of(&mut self, file: FileId) {
        // A file of this name need not be a library at all, and then its mistakes do not matter.
        let is_candidate = self.files.source(file).text().contains("library");
        if file == FileId::ENTRY || !is_candidate || !self.libraries.searched.insert(file) {
            return;
        }
        let (before, mut left_out) = (self.libraries.declared.len(), None);
        let mut unseen: Vec<_> = self.forms(file, false).iter().rev().copied().collect();
        while let Some(form) = unseen.pop() {
            match self.head_word(form) {
                _ if self.is_library(form) => _ = self.declare_library(form),
                "cond-expand" => {
                    unseen.extend(self.cond_expand(form).unwrap_or_default().iter().rev())
                }
                "import" => {}
                _ => left_out = left_out.or(Some(form)),
            }
        }
        if let Some(form) = left_out.filter(|_| self.libraries.declared.len() > before) {
            self.warn(
                form,
                "this is outside the file's libraries, and is left out",
                "move it into one of them",
            );
        }
    }

    /// Those of the reports come before any file. A SRFI waits under another name, in case no file has it.
    fn declare_built_in_libraries(&mut self) {
        if std::mem::replace(&mut self.libraries.has_built_ins, true) {
            return;
        }
        for &(text, is_standard) in DEFINITIONS {
            let file = self.files.add_built_in(text);
            for &form in self.forms(file, false) {
                let name = self.library_name(form.items()[1]).unwrap_or_default();
                let name = if is_standard { name } else { [&["built-in"], &name[..]].concat() };
                self.libraries.states.entry(name).or_insert(super::State::Declared(form));
            }
        }
    }

    pub(super) fn warn_of_missing_library(&mut self, name: &Name<'a>, written: Datum) {
        if self.libraries.missing.insert(name.clone()) {
            let file = quoted(&relative_path(name, "sld").display().to_string());
            let help = format!(
                "give the folder that has {file} with `-L`; till then any name that no other import has may be its, and is `?`"
            );
            self.warn(written, format!("the library {} is not found", shown(name)), help);
        }
    }
}
