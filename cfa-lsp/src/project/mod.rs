//! An entry file with all that it brings in, analysed once. Nothing in it changes afterwards.

mod findings;
mod reading;
mod sources;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use cfa_core::{FlowTypes, Site, SiteKind, Solution};
use itertools::Itertools;

pub use self::findings::{Edit, Finding, Severity};
pub use self::reading::{Language, Reading};
pub use self::sources::{OpenFiles, canonical};
use self::sources::{Recorder, Sources};
use crate::file::Place;
use crate::queries::Name;
use crate::settings::Settings;

/// A hover waits for so many steps of inferring types at most.
const STEPS_FOR_TYPES: u64 = 5_000_000;

pub struct Project {
    pub entry: PathBuf,
    pub sources: Sources,
    /// A Rust file has one for each `fun!`.
    pub programs: Vec<Analysed>,
    pub findings: Vec<Finding>,
    /// Why it has no programs, if something has gone wrong.
    pub failure: Option<String>,
    /// Both are worked out for the first request that needs them.
    parts: OnceLock<Vec<Part>>,
    pub names: OnceLock<Vec<Name>>,
}

pub struct Analysed {
    pub reading: Reading,
    /// `None` if the analysis has failed, which a finding says.
    pub solution: Option<Solution>,
    types: OnceLock<Option<FlowTypes>>,
}

/// An expression or a binder that the user has written.
pub struct Part {
    pub place: Place,
    pub site: Site,
    /// Its index in [`Project::programs`].
    program: usize,
}

/// Whether a binder has a name to refer to, unlike `_`.
pub fn is_named(binder: &Site) -> bool {
    binder.name().split('#').next() != Some("_")
}

impl Project {
    pub fn analyse(
        entry: &Path,
        language: Language,
        settings: &Settings,
        open: &OpenFiles,
    ) -> Self {
        let loader = Recorder::new(open);
        let work = || {
            let file = loader
                .load(entry)
                .map_err(|error| format!("cannot read {}: {error}", entry.display()))?;
            let readings = Reading::all(&file, language, settings, &loader)
                .map_err(|error| error.to_string())?;
            Ok(readings.into_iter().map(|reading| Analysed::of(reading, settings)).unzip())
        };
        let crashed = |_| {
            Err(format!("the analysis of {} has crashed; this is a fault in cfa", entry.display()))
        };
        let outcome: Result<(Vec<_>, Vec<_>), String> =
            catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(crashed);
        let (failure, (programs, findings)) =
            (outcome.as_ref().err().cloned(), outcome.unwrap_or_default());
        // What one `fun!` leaves unused in an imported file, another may use.
        let has_several = programs.len() > 1;
        let counts = |finding: &Finding| {
            !has_several
                || finding.severity != Severity::Unnecessary
                || finding.place.file.path == entry
        };
        let findings = findings.into_iter().flatten().filter(counts).unique().collect();
        let (parts, names) = Default::default();
        Self {
            entry: entry.to_owned(),
            sources: loader.sources.into_inner(),
            programs,
            findings,
            failure,
            parts,
            names,
        }
    }

    pub fn parts(&self) -> &[Part] {
        self.parts.get_or_init(|| {
            let mut parts = Vec::new();
            for (program, Analysed { reading, .. }) in self.programs.iter().enumerate() {
                let is_written = |site: &Site| match site.kind() {
                    SiteKind::Field | SiteKind::Pattern | SiteKind::Escapes => false,
                    SiteKind::Binder => is_named(site),
                    // The root of a Scheme program only holds its forms together.
                    SiteKind::Let | SiteKind::LetRec if reading.program.is_built() => {
                        *site != reading.program.root()
                            || site.makes_calls()
                            || site.built_in().is_some()
                    }
                    _ => true,
                };
                let part = |site: Site| {
                    Some(Part { place: reading.place(&site.location())?, site, program })
                };
                parts.extend(reading.program.sites().filter(is_written).filter_map(part));
            }
            parts
        })
    }

    pub fn program_of(&self, part: &Part) -> &Analysed {
        &self.programs[part.program]
    }

    /// The smallest parts at `cursor` that `fit`. A macro or several programs can make more than one of a piece of text.
    pub fn innermost(&self, cursor: &Place, fit: impl Fn(&Part) -> bool) -> Vec<&Part> {
        let around = self.parts().iter().filter(|part| part.place.covers(cursor) && fit(part));
        // The cursor may also stand just after a part, unless it is on another.
        around.min_set_by_key(|part| {
            (part.place.range.end == cursor.range.start, part.place.range.len())
        })
    }
}

impl Analysed {
    fn of(reading: Reading, settings: &Settings) -> (Self, Vec<Finding>) {
        let solution = reading.program.analyze(&settings.analysis);
        let findings = findings::of(&reading, &solution, settings);
        (Self { reading, solution: solution.ok(), types: OnceLock::new() }, findings)
    }

    /// Only Fun has them.
    pub fn types(&self) -> Option<&FlowTypes> {
        let program = Some(&self.reading.program).filter(|program| !program.is_built())?;
        self.types.get_or_init(|| program.types_with_budget(STEPS_FOR_TYPES).ok()).as_ref()
    }
}
