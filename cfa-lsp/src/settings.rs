//! What a user can set.

use std::path::{Path, PathBuf};

use cfa_core::Analysis;
use cfa_core::lint::{Lint, Rule};
use itertools::Itertools;
use serde::Deserialize;

/// As the editor sends them.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
struct Written {
    analysis: Option<String>,
    budget: Option<u64>,
    entry: Option<Paths>,
    library_path: Option<Paths>,
    features: Vec<String>,
    free: bool,
    allow: Vec<String>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a path, or a list of paths")]
enum Paths {
    One(PathBuf),
    Many(Vec<PathBuf>),
}

#[derive(Clone)]
pub struct Settings {
    pub analysis: Analysis,
    pub budget: Option<u64>,
    pub entries: Vec<PathBuf>,
    pub library_path: Vec<PathBuf>,
    pub features: Vec<String>,
    pub has_free_variables: bool,
    pub lint: Lint,
}

impl Default for Settings {
    fn default() -> Self {
        Self::of(Written::default(), Path::new("")).expect("the defaults are valid")
    }
}

impl Settings {
    pub const NAMES: [&str; 7] =
        ["analysis", "budget", "entry", "libraryPath", "features", "free", "allow"];

    /// Paths start at `root`.
    pub fn read(written: serde_json::Value, root: &Path) -> Result<Self, String> {
        Self::of(serde_json::from_value(written).map_err(|error| error.to_string())?, root)
    }

    fn of(
        Written { analysis, budget, entry, library_path, features, free, allow }: Written,
        root: &Path,
    ) -> Result<Self, String> {
        let analysis: Analysis = analysis
            .as_deref()
            .unwrap_or("auto")
            .parse()
            .map_err(|error: cfa_core::Error| error.to_string())?;
        let paths = |paths| match paths {
            Some(Paths::One(path)) => vec![root.join(path)],
            Some(Paths::Many(paths)) => paths.iter().map(|path| root.join(path)).collect(),
            None => Vec::new(),
        };
        let mut lint = Rule::all().fold(Lint::new(), Lint::with);
        for name in allow {
            let unknown =
                || format!("there is no rule `{name}`; there are {}", Rule::all().format(", "));
            lint = lint.without(Rule::named(&name).ok_or_else(unknown)?);
        }
        Ok(Self {
            analysis: budget.into_iter().fold(analysis, Analysis::with_budget),
            budget,
            entries: paths(entry),
            library_path: paths(library_path),
            features,
            has_free_variables: free,
            lint,
        })
    }
}
