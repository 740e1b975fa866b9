//! The answers of the queries, in the protocol's types.

use lsp_types::{
    CallHierarchyItem, CodeAction, CodeActionKind, Diagnostic, DiagnosticRelatedInformation,
    DiagnosticSeverity, DiagnosticTag, DocumentChanges, HoverContents, MarkupContent, MarkupKind,
    NumberOrString, OneOf, OptionalVersionedTextDocumentIdentifier, SymbolKind, TextDocumentEdit,
    TextEdit, WorkspaceEdit,
};
use serde_json::{Value, json};

use super::client::Client;
use crate::file::Place;
use crate::project::{Edit, Finding, Project, Severity};
use crate::queries::{Callable, Kind, Symbol};

impl Client {
    pub fn diagnostic(&self, finding: &Finding) -> Diagnostic {
        let step = |(place, message): &(Place, String)| DiagnosticRelatedInformation {
            location: self.location(place),
            message: message.clone(),
        };
        let (severity, tags) = match finding.severity {
            Severity::Error => (DiagnosticSeverity::ERROR, None),
            Severity::Warning => (DiagnosticSeverity::WARNING, None),
            Severity::Unnecessary => {
                (DiagnosticSeverity::HINT, Some(vec![DiagnosticTag::UNNECESSARY]))
            }
        };
        Diagnostic {
            range: self.range(&finding.place),
            severity: Some(severity),
            code: finding.rule.map(|rule| NumberOrString::String(rule.name().to_owned())),
            source: Some("cfa".to_owned()),
            message: finding.message.clone(),
            related_information: Some(finding.related.iter().map(step).collect()),
            tags,
            ..Diagnostic::default()
        }
    }

    pub fn hover(&self, text: String) -> HoverContents {
        if !self.has_markdown {
            return HoverContents::Markup(MarkupContent {
                kind: MarkupKind::PlainText,
                value: text,
            });
        }
        // A name can hold anything, so the fence is longer than any run of backquotes in it.
        let fence =
            "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or_default().max(2) + 1);
        HoverContents::Markup(MarkupContent {
            kind: MarkupKind::Markdown,
            value: format!("{fence}text\n{text}\n{fence}"),
        })
    }

    /// Its `data` names the entry, so that a hierarchy stays in the project in which it has started.
    pub fn item(&self, callable: &Callable, project: &Project) -> CallHierarchyItem {
        let (place, file_name) = (
            &callable.place,
            callable.place.file.path.file_name().unwrap_or_default().to_string_lossy(),
        );
        CallHierarchyItem {
            name: callable.name.clone().unwrap_or_else(|| "top level".to_owned()),
            kind: if callable.name.is_some() { SymbolKind::FUNCTION } else { SymbolKind::FILE },
            tags: None,
            detail: Some(format!("{file_name}:{}", self.range(place).start.line + 1)),
            uri: self.uri(&place.file.path),
            range: self.range(place),
            selection_range: self.range(&callable.title()),
            data: Some(json!(self.uri(&project.entry))),
        }
    }

    /// As JSON, since the structs for symbols have a deprecated field that must be filled in.
    pub fn symbols(&self, symbols: &[Symbol], container: Option<&str>) -> Vec<Value> {
        let entries = |symbol: &Symbol| {
            let (name, kind) = (
                symbol.name.text(),
                match symbol.kind {
                    Kind::Variable => SymbolKind::VARIABLE,
                    Kind::Function => SymbolKind::FUNCTION,
                    Kind::Macro => SymbolKind::OPERATOR,
                },
            );
            let inner = self.symbols(&symbol.inner, Some(name));
            if self.has_nested_symbols {
                return vec![
                    json!({ "name": name, "kind": kind, "range": self.range(&symbol.form), "selectionRange": self.range(&symbol.name), "children": inner }),
                ];
            }
            let mut flat =
                json!({ "name": name, "kind": kind, "location": self.location(&symbol.form) });
            container.into_iter().for_each(|container| flat["containerName"] = container.into());
            [flat].into_iter().chain(inner).collect()
        };
        symbols.iter().flat_map(entries).collect()
    }

    pub fn action(&self, finding: &Finding, edit: &Edit) -> CodeAction {
        let (path, change) =
            (&edit.place.file.path, TextEdit::new(self.range(&edit.place), edit.text.clone()));
        let (uri, version) =
            (self.uri(path), self.documents.get(path).map(|document| document.version));
        let changes = match self.has_versioned_edits {
            true => {
                let edit = TextDocumentEdit {
                    text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
                    edits: vec![OneOf::Left(change)],
                };
                WorkspaceEdit {
                    document_changes: Some(DocumentChanges::Edits(vec![edit])),
                    ..WorkspaceEdit::default()
                }
            }
            false => WorkspaceEdit::new([(uri, vec![change])].into()),
        };
        CodeAction {
            title: edit.title.clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![self.diagnostic(finding)]),
            edit: Some(changes),
            is_preferred: Some(finding.fixes.first() == Some(edit)),
            ..CodeAction::default()
        }
    }
}
