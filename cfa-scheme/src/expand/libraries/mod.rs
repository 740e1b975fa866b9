//! Libraries: their declarations, and what they export.

mod import;
mod search;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::import::Imports;
use super::keyword::Keyword;
use super::scope::Meaning;
use super::top_level::{Unit, UnitId};
use super::{Expanded, Expander};
use crate::mistake::quoted;
use crate::place::FileId;
use crate::read::{Datum, Symbol};

/// Such as `["scheme", "base"]`.
type Name<'a> = Vec<&'a str>;

/// The names that an import set gives.
#[derive(Clone, Default)]
pub struct Interface<'a> {
    pub names: Vec<(Symbol, Meaning<'a>)>,
    /// If its library cannot be read, it may give any name that starts with this.
    unknown_prefix: Option<String>,
    /// Whether its library is built in, and has further names that are not.
    is_partial: bool,
    /// Whether its library has Scheme's basic forms.
    has_basics: bool,
}

#[derive(Clone)]
enum State<'a> {
    Declared(Datum<'a>),
    Expanding,
    Expanded(Interface<'a>),
}

#[derive(Default)]
pub struct Libraries<'a> {
    states: FxHashMap<Name<'a>, State<'a>>,
    /// The definitions that have been met.
    declared: Vec<(Name<'a>, Datum<'a>)>,
    /// The files that have been searched for definitions.
    searched: FxHashSet<FileId>,
    /// Each library that is being expanded, which the one before it imports.
    expanding: Vec<Name<'a>>,
    /// Those that a warning has named.
    missing: FxHashSet<Name<'a>>,
    has_built_ins: bool,
}

/// The parts of a library's definition.
#[derive(Default)]
struct Declarations<'a> {
    /// Each with its name outside.
    exports: Vec<[Datum<'a>; 2]>,
    body: Vec<Datum<'a>>,
    /// What a built-in library exports besides.
    interface: Interface<'a>,
}

impl<'a> Interface<'a> {
    pub fn meanings(&self) -> Vec<Meaning<'a>> {
        self.names.iter().map(|entry| entry.1).collect()
    }
}

impl<'a> Libraries<'a> {
    /// Those of the libraries that have been imported.
    pub fn all_exports(&self) -> Vec<Meaning<'a>> {
        let exports = |state: &State<'a>| {
            if let State::Expanded(interface) = state { interface.meanings() } else { Vec::new() }
        };
        self.states.values().flat_map(exports).collect()
    }
}

fn shown(name: &[&str]) -> String {
    quoted(&format!("({})", name.join(" ")))
}

impl<'a> Expander<'a> {
    /// Whether `form` is written as R7RS's `define-library` or R6RS's `library`.
    pub(super) fn is_library(&self, form: Datum<'a>) -> bool {
        match form.head().map(|head| self.symbols.word(head)) {
            Some("define-library") => true,
            Some("library") => {
                form.items().get(2).is_some_and(|&exports| self.head_word(exports) == "export")
            }
            _ => false,
        }
    }

    /// Notes the library that `form` defines. It is expanded when it is first imported.
    pub(super) fn declare_library(&mut self, form: Datum<'a>) -> Expanded<()> {
        let Some(&written) = form.items().get(1) else { return self.malformed(form, form) };
        let name = search::canonical(self.library_name(written)?);
        if !self.libraries.states.contains_key(&name) {
            self.libraries.states.insert(name.clone(), State::Declared(form));
            self.libraries.declared.push((name, form));
            return Ok(());
        }
        self.spend(self.libraries.declared.len() / 8, form)?;
        let first =
            self.libraries.declared.iter().find(|known| known.0 == name).map(|known| known.1.place);
        match first.filter(|first| first.file == form.place.file && *first != form.place) {
            Some(first) => {
                let message = format!("the library {} is defined twice", shown(&name));
                self.fail_with(
                    written,
                    message,
                    "rename or remove one",
                    [(first, "it is first defined here".to_owned())],
                )
            }
            None => Ok(()),
        }
    }

    /// What the library gives that an import names.
    fn library(&mut self, written: Datum<'a>) -> Expanded<Interface<'a>> {
        let spelled = self.library_name(written)?;
        self.units[self.unit.0].imports.has_r6rs |= spelled[0] == "rnrs";
        match self.find_library(&spelled, written)? {
            Some(name) => self.interface(name, written),
            None => {
                self.warn_of_missing_library(&spelled, written);
                Ok(Interface { unknown_prefix: Some(String::new()), ..Interface::default() })
            }
        }
    }

    fn interface(&mut self, name: Name<'a>, written: Datum<'a>) -> Expanded<Interface<'a>> {
        let form = match self.libraries.states[&name].clone() {
            State::Declared(form) => form,
            State::Expanded(interface) => {
                return self.spend(interface.names.len() / 8, written).map(|()| interface);
            }
            State::Expanding => {
                let cycle = self
                    .libraries
                    .expanding
                    .iter()
                    .skip_while(|&other| *other != name)
                    .chain([&name]);
                let cycle: Vec<_> = cycle.map(|name| shown(name)).collect();
                let message =
                    format!("libraries import each other in a cycle: {}", cycle.join(" → "));
                return self.fail(written, message, "move what they share to a library of its own");
            }
        };
        self.libraries.states.insert(name.clone(), State::Expanding);
        self.libraries.expanding.push(name.clone());
        let importer = std::mem::replace(&mut self.unit, UnitId(self.units.len()));
        self.units.push(Unit::default());
        let interface = self.nested(form, |this| Ok(this.expand_library(form))).unwrap_or_default();
        self.unit = importer;
        self.libraries.expanding.pop();
        self.libraries.states.insert(name, State::Expanded(interface.clone()));
        Ok(interface)
    }

    fn expand_library(&mut self, form: Datum<'a>) -> Interface<'a> {
        let (mut parts, mut found) = (&form.items()[2..], Declarations::default());
        if self.head_word(form) == "library" {
            let count =
                1 + usize::from(parts.get(1).is_some_and(|&part| self.head_word(part) == "import"));
            (parts, found.body) = (&parts[..count], parts[count..].to_vec());
        }
        let mut unseen: Vec<_> = parts.iter().rev().copied().collect();
        while let Some(declaration) = unseen.pop() {
            unseen
                .extend(self.declaration(declaration, &mut found).unwrap_or_default().iter().rev());
        }
        self.top_level(&found.body);

        let is_built_in = self.files.is_built_in(form.place.file);
        for [inner, outer] in found.exports {
            let (Some(symbol), Some(exported)) = (inner.symbol(), outer.symbol()) else { continue };
            let meaning = self.exported(symbol).unwrap_or_else(|| {
                if !is_built_in {
                    let message = format!(
                        "{} is exported, but not defined",
                        quoted(self.symbols.name(symbol))
                    );
                    self.warn(inner, message, "define it or take it out; till then it is `?`");
                }
                Meaning::Unbound
            });
            self.mention_use(inner, meaning);
            found.interface.names.push((exported, meaning));
        }
        let is_lambda = |entry: &(_, Meaning)| entry.1.is_same(Meaning::Keyword(Keyword::Lambda));
        Interface { has_basics: found.interface.names.iter().any(is_lambda), ..found.interface }
    }

    /// Takes in one declaration, and gives those that it stands for.
    fn declaration(
        &mut self,
        form: Datum<'a>,
        found: &mut Declarations<'a>,
    ) -> Expanded<Vec<Datum<'a>>> {
        self.spend(1 + form.width(), form)?;
        let (operands, is_built_in) =
            (form.items().get(1..).unwrap_or_default(), self.files.is_built_in(form.place.file));
        match self.head_word(form) {
            "cond-expand" => return Ok(self.cond_expand(form)?.to_vec()),
            "include-library-declarations" => return self.included(form, false),
            "include" => found.body.extend(self.included(form, false)?),
            "include-ci" => found.body.extend(self.included(form, true)?),
            "begin" => found.body.extend(operands),
            "import" => self.import(operands),
            "export" => {
                operands.iter().for_each(|&spec| _ = self.export(form, spec, &mut found.exports))
            }
            "re-export" if is_built_in => {
                for &set in operands {
                    found.interface.names.extend(self.import_set(set)?.names);
                }
            }
            "partial" if is_built_in => found.interface.is_partial = true,
            _ => {
                let help =
                    "put code inside `(begin ...)`; till then any name that this may define is `?`";
                self.warn(form, "this is no declaration of a library, and is left out", help);
                self.units[self.unit.0].imports.add_unknown("");
            }
        }
        Ok(Vec::new())
    }

    fn export(
        &mut self,
        form: Datum<'a>,
        spec: Datum<'a>,
        exports: &mut Vec<[Datum<'a>; 2]>,
    ) -> Expanded<()> {
        let renamings = match (spec.symbol(), self.head_word(spec), spec.items()) {
            (Some(_), ..) => vec![[spec, spec]],
            (_, "rename", &[_, inner, outer]) if inner.symbol().is_some() => vec![[inner, outer]],
            // R6RS has any number of pairs.
            (_, "rename", [_, pairs @ ..]) => self.pairs(form, pairs)?,
            _ => return self.malformed(form, spec),
        };
        renamings.iter().flatten().try_for_each(|&name| self.check_names(form, [name]))?;
        exports.extend(renamings);
        Ok(())
    }

    /// Expands the libraries that the entry file defines but does not import. If the file has nothing
    /// else, unknown code gets all that they export.
    pub(super) fn finish_libraries(&mut self, has_program: bool) {
        let own =
            self.libraries.declared.iter().filter(|entry| entry.1.place.file == FileId::ENTRY);
        for (name, form) in own.cloned().collect::<Vec<_>>() {
            // Nothing says that such a library runs, or that it returns.
            self.runs_out_of_order |= matches!(self.libraries.states[&name], State::Declared(_));
            let interface = self.interface(name, form).unwrap_or_default();
            if !has_program {
                self.hand_over(&interface.meanings());
            }
        }
    }
}
