//! From a name or a position to the function that a question is about.

use super::lookup::holder;
use super::questions::spelled_function;
use crate::base::error::{Diagnostic, Error};
use crate::base::text::{count, join, shortened, suggest};
use crate::engine::table::{FunctionId, Point};
use crate::ir::{Place, Program, SiteId};

/// A message offers so many functions of one name.
const MOST_CHOICES: usize = 12;

impl Program {
    /// A function, spelled as in assertions: `g`, `fn y` or `^4`. A position, such as `12:5`, stands for
    /// the function that is named there, or else for the innermost one around it.
    ///
    /// # Errors
    /// That is not exactly one function.
    pub fn function(&self, name: &str) -> Result<FunctionId, Error> {
        Ok(find_function(self, name)?)
    }
}

/// The function that starts at `place`, that is named there, or that is around it.
fn function_at(program: &Program, place: &Place) -> Result<FunctionId, Diagnostic> {
    let tree = program.tree();
    let function = |at: Point| match tree.site(at) {
        SiteId::Expr(expr) => tree.as_function(expr),
        SiteId::Binder(binder) => tree.function_named_by(binder),
        _ => None,
    };
    let is_named = |id| {
        place.name.is_none_or(|name| {
            tree.given_name(tree.function(id).expr).unwrap_or("function") == name
        })
    };
    let found = place.find(tree, program.source(), "function", &|at| {
        !tree.is_hidden(at) && function(at).is_some_and(is_named)
    })?;
    Ok(function(found[0]).expect("it has been found as a function"))
}

/// A function of a built program, by the name that it was given.
fn function_called(program: &Program, name: &str) -> Option<Result<FunctionId, Diagnostic>> {
    let tree = program.tree();
    let mut fits: Vec<_> = tree
        .visible_functions()
        .filter(|&id| tree.given_name(tree.function(id).expr) == Some(name))
        .collect();
    // Those that share their text are one function to the reader.
    fits.dedup_by_key(|id| tree.function_name(*id));
    let choices = fits.iter().take(MOST_CHOICES).map(|&id| format!("`{}`", tree.function_name(id)));
    let more = (fits.len() > MOST_CHOICES).then(|| "…".to_owned());
    let message = format!("{} are named `{}`", count(fits.len(), "function"), shortened(name, 60));
    match fits[..] {
        [] => None,
        [only] => Some(Ok(only)),
        _ => Some(Err(Diagnostic::new(
            message,
            format!("pick one: {}", join(choices.chain(more), ", ")),
        ))),
    }
}

fn find_function(program: &Program, text: &str) -> Result<FunctionId, Diagnostic> {
    let tree = program.tree();
    if let Some(found) = function_called(program, text) {
        return found;
    }
    if let Some(place) = Place::parse(text, program.source())? {
        return function_at(program, &place);
    }
    let spelled = spelled_function(program, text);
    if tree.is_fun() {
        return spelled;
    }
    spelled.or_else(|_| tree.find_function(&text.into())).map_err(|_| {
        holder(program, &text.into()).unwrap_or_else(|| {
            let names =
                tree.visible_functions().filter_map(|id| tree.given_name(tree.function(id).expr));
            let help = suggest(text, names, "give a position in it, as in `3:1` or `lib.scm:3:1`");
            Diagnostic::new(format!("there is no function named `{}`", shortened(text, 60)), help)
        })
    })
}
