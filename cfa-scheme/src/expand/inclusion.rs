//! Forms that bring in other text: `include`, `load` and `cond-expand`.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Scan, Scanned};
use super::scope::Meaning;
use super::{Expanded, Expander, Reported};
use crate::library::primitive;
use crate::mistake::quoted;
use crate::place::FileId;
use crate::read::{self, Datum, Input, Kind, Reading, string_contents};
use crate::tree::{Expr, Form, Outer, VariableId};

#[derive(Default)]
pub struct Inclusions<'a> {
    /// Those of each file that has been read, with or without folding case.
    forms: FxHashMap<(FileId, bool), &'a [Datum<'a>]>,
    /// The files that each one includes or loads.
    edges: FxHashMap<FileId, FxHashSet<FileId>>,
}

/// A file that a top level has loaded.
#[derive(Clone, Copy)]
pub struct Loaded {
    /// It holds the value of the last form.
    result: VariableId,
    /// How many keywords had changed their meaning by its end.
    redefinitions: usize,
}

fn literal_path(datum: Datum) -> Option<PathBuf> {
    if let Kind::Atom(text) = datum.kind { string_contents(text).map(PathBuf::from) } else { None }
}

impl<'a> Expander<'a> {
    pub(super) fn forms(&mut self, file: FileId, folds_case: bool) -> &'a [Datum<'a>] {
        if let Some(forms) = self.inclusions.forms.get(&(file, folds_case)) {
            return forms;
        }
        let source = self.files.source(file).clone();
        let Reading { forms, mistake, warning } =
            read::read(Input { file, text: source.text(), folds_case }, &mut self.symbols);
        // Forms that were not read as they were meant have mistakes that are not the user's.
        self.refusal = self.refusal.take().or(mistake.map(|mistake| mistake.located(&source)));
        // The reader warns only of Racket.
        self.lacks_imports |= warning.is_some();
        self.warnings.extend(warning.map(|warning| warning.located(&source)));
        self.budget.allow_for(source.text());
        let forms = self.many(&forms);
        self.inclusions.forms.insert((file, folds_case), forms);
        forms
    }

    /// The file at `path`, if there is one. `cause` asks for it.
    pub(super) fn open(&mut self, path: &Path, cause: Datum) -> Expanded<Option<FileId>> {
        self.spend(20, cause)?;
        self.files.open(path).or_else(|mistake| self.refuse(cause, mistake))
    }

    /// The file that `path` names, from the file that has `cause`, the entry, or the search path.
    fn find_file(&mut self, path: &Path, cause: Datum) -> Expanded<Option<FileId>> {
        let near = [cause.place.file, FileId::ENTRY].map(|file| self.files.folder(file));
        let paths: Vec<_> =
            near.into_iter().chain(self.search_path()).map(|folder| folder.join(path)).collect();
        paths.iter().find_map(|path| self.open(path, cause).transpose()).transpose()
    }

    /// Notes that `cause` brings in `file`, unless that would close a cycle.
    fn link(&mut self, cause: Datum, file: FileId) -> Expanded<bool> {
        let (mut unseen, mut seen) = (vec![file], FxHashSet::default());
        while let Some(next) = unseen.pop() {
            if next == cause.place.file {
                return Ok(false);
            }
            unseen.extend(
                self.inclusions
                    .edges
                    .get(&next)
                    .into_iter()
                    .flatten()
                    .filter(|&&to| seen.insert(to)),
            );
        }
        self.inclusions.edges.entry(cause.place.file).or_default().insert(file);
        self.spend(seen.len(), cause).map(|()| true)
    }

    /// The forms of the files that an `include` or one of its kin names.
    pub(super) fn included(
        &mut self,
        form: Datum<'a>,
        folds_case: bool,
    ) -> Expanded<Vec<Datum<'a>>> {
        let mut forms = Vec::new();
        for &name in &form.items()[1..] {
            let Some(path) = literal_path(name) else { return self.malformed(form, name) };
            let shown = quoted(&path.display().to_string());
            if name.place.rule.is_some() {
                let message = format!(
                    "a template names {shown}, and Schemes differ in which bindings that file sees"
                );
                return self.fail(
                    name,
                    message,
                    "pass the path to the macro, or put the file's forms in the template",
                );
            }
            let Some(file) = self.find_file(&path, name)? else {
                return self.fail(
                    name,
                    format!("cannot include {shown}: no such file"),
                    "give its path from the including file",
                );
            };
            if !self.link(name, file)? {
                let message = format!("{shown} includes itself, directly or through other files");
                return self.fail(name, message, "take out one `include` of the cycle");
            }
            forms.extend(self.forms(file, folds_case));
            self.spend(forms.len(), name)?;
        }
        Ok(forms)
    }

    /// The operand of `form`, if that is a `load` of a literal path.
    fn load_operand(&self, form: Datum<'a>) -> Option<Datum<'a>> {
        let &[head, path @ Datum { kind: Kind::Atom(text), .. }] =
            (form.width() == 2).then(|| form.list())??
        else {
            return None;
        };
        let is_load = || {
            self.meaning(head)
                .is_some_and(|meaning| meaning.is_same(Meaning::BuiltIn(primitive("load"))))
        };
        (text.starts_with('"') && is_load()).then_some(path)
    }

    /// Many Schemes add the ending themselves.
    fn loaded_file(&mut self, operand: Datum) -> Expanded<Option<FileId>> {
        let path = literal_path(operand).ok_or(Reported)?;
        let with_ending = path.extension().is_none().then(|| path.with_extension("scm"));
        with_ending
            .iter()
            .chain([&path])
            .find_map(|path| self.find_file(path, operand).transpose())
            .transpose()
    }

    /// Scans the files that a form of the top level loads, as if they stood before it. A `load` inside
    /// another form may run at any later time, or never.
    pub(super) fn scan_loaded(&mut self, form: Datum<'a>, scan: &mut Scan<'a>) -> Expanded<()> {
        if let Some(operand) = self.load_operand(form) {
            return self.scan_file(operand, scan);
        }
        // A library's functions load into the top level of whoever calls them.
        let mut unseen = if self.unit.is_entry() && self.symbols.find("load").is_some() {
            vec![form]
        } else {
            vec![]
        };
        while let Some(part) = unseen.pop() {
            self.spend(part.width(), form)?;
            if let Some(operand) = self.load_operand(part) {
                let around = std::mem::replace(&mut scan.is_optional, true);
                let outcome = self.scan_file(operand, scan);
                scan.is_optional = around;
                outcome?;
            } else if part.list().is_some() && self.head_word(part) != "quote" {
                unseen.extend(part.items().iter().rev().filter(|item| item.width() > 0));
            }
        }
        Ok(())
    }

    fn scan_file(&mut self, operand: Datum<'a>, scan: &mut Scan<'a>) -> Expanded<()> {
        let Some(file) = self.loaded_file(operand)? else { return Ok(()) };
        let earlier = self.units[self.unit.0].loaded.get(&file).copied();
        self.has_optional_load |= scan.is_optional;
        self.runs_out_of_order |= scan.is_optional || earlier.is_some() || file == FileId::ENTRY;
        if !self.link(operand, file)? {
            let message = "this file loads itself, directly or through other files";
            self.warn(
                operand,
                message,
                "check that something ends the cycle; each file is analysed once",
            );
            return Ok(());
        }
        // To run a file again adds nothing, unless its macros now mean something else.
        let forms = self.forms(file, false);
        if let Some(earlier) = earlier
            && (earlier.redefinitions == self.redefinitions
                || !self.may_use_macros(forms, operand)?)
        {
            return Ok(());
        }
        let result = earlier.map_or_else(|| self.new_variable(None), |earlier| earlier.result);
        self.units[self.unit.0].loaded.insert(file, Loaded { result, redefinitions: 0 });
        let before = scan.found.len();
        self.declare_libraries(forms);
        self.nested(operand, |this| {
            this.scan_more(forms, scan);
            Ok(())
        })?;
        let has_forms = scan.found.len() > before;
        let value =
            match scan.found.pop_if(|last| has_forms && matches!(last.1, Scanned::Expression(_))) {
                Some((_, Scanned::Expression(last))) => Some(last),
                _ => None,
            };
        self.found(Scanned::Result { form: operand, variable: result, value }, scan);
        self.units[self.unit.0]
            .loaded
            .insert(file, Loaded { result, redefinitions: self.redefinitions });
        Ok(())
    }

    fn may_use_macros(&mut self, forms: &[Datum<'a>], cause: Datum) -> Expanded<bool> {
        let mut unseen = forms.to_vec();
        while let Some(part) = unseen.pop() {
            self.spend(part.width() / 4 + usize::from(part.width() > 0), cause)?;
            let is_macro =
                part.symbol().is_some_and(|symbol| self.units[self.unit.0].has_been_macro(symbol));
            if is_macro || ["load", "include", "include-ci"].contains(&self.symbols.word(part)) {
                return Ok(true);
            }
            unseen.extend(part.items());
        }
        Ok(false)
    }

    /// What is left of a `load` whose file has been scanned. Any other is a call of unknown code.
    pub(super) fn finished_load(&mut self, form: Datum<'a>) -> Expanded<Option<Expr<'a>>> {
        let Some(operand) = self.load_operand(form) else { return Ok(None) };
        let Some(file) = self.loaded_file(operand)? else {
            let message = format!(
                "cannot load {}: no such file",
                quoted(&literal_path(operand).unwrap_or_default().display().to_string())
            );
            self.warn(
                operand,
                message,
                "give its path from the loading file; till then it is unknown code",
            );
            return Ok(None);
        };
        let result = match self.units[self.unit.0].loaded.get(&file) {
            Some(loaded) => Form::Read(loaded.result),
            None if file == FileId::ENTRY && self.unit.is_entry() => Form::Unspecified,
            None => return Ok(None),
        };
        let callee =
            Form::Read(self.new_global("load", Some(Outer::BuiltIn(primitive("%loaded")))))
                .hidden();
        Ok(Some(Form::Call(self.one(callee), self.many(&[result.hidden()])).hidden()))
    }

    /// The forms of the first clause whose requirement is met.
    pub(super) fn cond_expand(&mut self, form: Datum<'a>) -> Expanded<&'a [Datum<'a>]> {
        let (mut taken, mut passes_import): (&[_], _) = (&[], false);
        for &clause in &form.items()[1..] {
            let Some((&requirement, forms)) = clause.list().and_then(<[_]>::split_first) else {
                return self.malformed(form, clause);
            };
            if self.is_met(form, requirement)? {
                taken = forms;
                break;
            }
            passes_import |= forms.iter().any(|&form| self.head_word(form) == "import");
        }
        self.lacks_imports |=
            passes_import && taken.iter().all(|&form| self.head_word(form).ends_with("error"));
        Ok(taken)
    }

    fn is_met(&mut self, form: Datum<'a>, requirement: Datum<'a>) -> Expanded<bool> {
        if requirement.symbol().is_some() {
            let feature = self.symbols.word(requirement);
            return Ok(["else", "r7rs"].contains(&feature)
                || self.options.features.iter().any(|given| given == feature));
        }
        self.nested(requirement, |this| match (this.head_word(requirement), requirement.items()) {
            ("library", &[_, name]) => this.has_library(name),
            ("not", &[_, inner]) => Ok(!this.is_met(form, inner)?),
            (operator @ ("and" | "or"), [_, parts @ ..]) => {
                let decisive = operator == "or";
                for &part in parts {
                    if this.is_met(form, part)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            _ => this.malformed(form, requirement),
        })
    }
}
