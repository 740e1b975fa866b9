//! `lint` as a whole: alarms, what a front end has reported, and warnings, as one list of findings.

mod dead_code;

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use crate::base::error::{Diagnostic, Error, MAX_MISTAKES};
use crate::base::rule::Rule;
use crate::base::sorting::{Sort, distinct};
use crate::base::text::{shortened, slip_for};
use crate::engine::analysis::Analysis;
use crate::ir::Program;
use crate::solution::Solution;

/// Which findings to list. For Fun these are all that an analysis cannot rule out, as in
/// [`Program::lint`]. For Scheme and other built programs they are only what goes wrong whenever it is reached.
///
/// ```
/// use cfa::lint::{Lint, Rule};
///
/// let program = cfa::parse("let f = fn x => x; g = fn y => y in f (1, 2)")?;
/// let findings = Lint::new().with(Rule::Unused).findings(&program, &cfa::Analysis::auto())?;
/// let rules: Vec<_> = findings.iter().filter_map(|finding| finding.rule()).collect();
/// assert_eq!(rules, [Rule::Unused, Rule::Unused, Rule::WrongArgumentCount]);
/// assert_eq!(findings[1].message(), "`g` is never called");
/// # Ok::<(), cfa::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Lint {
    rules: Vec<Rule>,
    /// By default the language decides.
    is_possible: Option<bool>,
}

impl Default for Lint {
    fn default() -> Self {
        Self::new()
    }
}

impl Lint {
    /// Every rule but the warnings.
    pub fn new() -> Self {
        Self { rules: Rule::all().filter(|rule| !rule.is_warning()).collect(), is_possible: None }
    }

    /// Adds a rule.
    pub fn with(mut self, rule: Rule) -> Self {
        self.rules.push(rule);
        self
    }

    /// Leaves out a rule.
    pub fn without(mut self, rule: Rule) -> Self {
        self.rules.retain(|&each| each != rule);
        self
    }

    /// Whether to list all that cannot be ruled out, or only what goes wrong whenever it is reached.
    pub fn with_possible(self, is_possible: bool) -> Self {
        Self { is_possible: Some(is_possible), ..self }
    }

    /// The findings in source order, each with its [`rule`](Diagnostic::rule), and with its chain as
    /// [`related`](Diagnostic::related) places.
    ///
    /// # Errors
    /// As for [`Program::lint`].
    pub fn findings(
        &self,
        program: &Program,
        analysis: &Analysis,
    ) -> Result<Vec<Diagnostic>, Error> {
        self.findings_in(&program.analyze_with_data(analysis)?)
    }

    /// The same for a solution at hand. One without a domain is solved again.
    ///
    /// # Errors
    /// As for [`Program::lint`].
    pub fn findings_in(&self, solution: &Solution) -> Result<Vec<Diagnostic>, Error> {
        let program = solution.program();
        if !solution.analysis().tracks_data() {
            return self.findings(program, solution.analysis());
        }
        let wants = |rule: Option<Rule>| rule.is_none_or(|rule| self.rules.contains(&rule));
        let mut findings = program.tree().annotations.findings.clone();
        suggest_names(&mut findings, program);
        let is_possible = self.is_possible.unwrap_or(!program.is_built());
        let certain =
            if program.is_built() || !is_possible { solution.certain_alarms() } else { Vec::new() };
        let possible = if is_possible { solution.possible_alarms()? } else { Vec::new() };
        // A macro can put many calls at one place, and what is certain is possible too.
        let mut taken: FxHashSet<_> = findings
            .iter()
            .filter_map(|finding| finding.location().map(|at| (at.position(), at.range())))
            .collect();
        for alarm in certain.iter().chain(&possible).filter(|alarm| wants(alarm.kind().rule())) {
            let (site, at) = (alarm.site().point(), alarm.site().location());
            let is_new = !program.is_built()
                || !program.tree().has_text(site)
                || taken.insert((at.position(), at.range()));
            findings.extend(is_new.then(|| alarm.diagnostic()));
        }
        if wants(Some(Rule::ConstructorParameter)) || wants(Some(Rule::RustConstant)) {
            findings
                .extend(program.lookalikes().iter().map(|&each| program.lookalike_warning(each)));
        }
        if wants(Some(Rule::Unused)) || wants(Some(Rule::UnreachableArm)) {
            findings.extend(dead_code::warnings(solution)?);
        }
        findings.retain(|finding| wants(finding.rule()));
        // A position is found by reading the text, so each is found only once.
        let mut placed: Vec<_> = findings.into_iter().map(|each| (each.position(), each)).collect();
        placed.order_by(|&(position, _)| position);
        Ok(placed.into_iter().map(|(_, finding)| finding).collect())
    }
}

/// Adds to each finding about an unbound name the variable that it may be a slip for.
fn suggest_names(findings: &mut [Diagnostic], program: &Program) {
    let (tree, is_unbound) =
        (program.tree(), |finding: &&mut Diagnostic| finding.rule == Some(Rule::UnboundName));
    let names = LazyCell::new(|| {
        let variables = tree.visible_binders().map(|binder| tree.binder(binder).name);
        let names =
            distinct(variables.chain(tree.annotations.built_ins.values().copied()).collect());
        names.into_iter().map(|name| tree.name(name)).collect::<Vec<_>>()
    });
    // Each suggestion reads all the names.
    for finding in findings.iter_mut().filter(is_unbound).take(MAX_MISTAKES) {
        let Some(at) = finding.location() else { continue };
        let slip = slip_for(&at.file().text()[at.range()], &names);
        finding.notes.extend(slip.map(|name| format!("did you mean `{}`?", shortened(name, 60))));
    }
}
