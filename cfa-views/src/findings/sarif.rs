//! The Static Analysis Results Interchange Format, 2.1.0.

use std::path::{MAIN_SEPARATOR, Path};

use cfa_core::lint::Rule;
use cfa_core::source::{Location, Related};
use itertools::Itertools;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Finding, Findings, LIST};

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The log around the results.
pub(super) fn frame(findings: &Findings) -> Value {
    let rule = |(id, description)| json!({ "id": id, "shortDescription": message(description) });
    let rules: Vec<_> = findings.0.iter().map(Finding::rule).unique().map(rule).collect();
    json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "cfa", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "invocations": [{ "executionSuccessful": findings.is_complete() }],
            "columnKind": "unicodeCodePoints",
            "results": LIST,
        }],
    })
}

pub(super) fn result(finding: &Finding) -> Value {
    let found = &finding.diagnostic;
    let mut result = json!({
        "ruleId": finding.rule().0,
        "level": finding.severity(),
        "message": message(&format!("{}\nhelp: {}", found.message(), found.help())),
        "locations": Vec::from_iter(location(finding, found.location())),
    });
    let step = |(id, step): (usize, &Related)| {
        let mut place = location(finding, Some(step.location()))?;
        (place["id"], place["message"]) = (id.into(), message(step.message()));
        Some(place)
    };
    let steps: Vec<_> = found.related().iter().enumerate().filter_map(step).collect();
    let is_chain =
        !matches!(finding.rule().0, "input" | "limit") && found.rule() != Some(Rule::UnboundName);
    if is_chain && !steps.is_empty() {
        let flow: Vec<_> = steps.iter().map(|step| json!({ "location": step })).collect();
        result["codeFlows"] = json!([{ "threadFlows": [{ "locations": flow }] }]);
    }
    result["relatedLocations"] = steps.into();
    result
}

fn location(finding: &Finding, at: Option<&Location>) -> Option<Value> {
    let mut physical = json!({ "artifactLocation": { "uri": uri(finding.path(at)?) } });
    if let Some((start, end)) = at.map(|at| (at.position(), at.end())) {
        physical["region"] = json!({
            "startLine": start.line(), "startColumn": start.column(), "endLine": end.line(), "endColumn": end.column(),
        });
    }
    Some(json!({ "physicalLocation": physical }))
}

fn uri(path: &str) -> String {
    let slashed = path.replace(MAIN_SEPARATOR, "/");
    let encoded =
        utf8_percent_encode(slashed.trim_start_matches("./"), ESCAPED_IN_PATHS).to_string();
    if Path::new(path).is_absolute() {
        format!("file:///{}", encoded.trim_start_matches('/'))
    } else {
        encoded
    }
}

/// A reader of SARIF takes `{0}` for a placeholder, and `[a](b)` for a link.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    let text =
        if text.contains("](") { text.replace('[', "\\[").replace(']', "\\]") } else { text };
    json!({ "text": text })
}
