//! The requests about a file: which project each needs, and how it is answered.

use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use lsp_server::{ErrorCode, Request};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CallHierarchyIncomingCall, CallHierarchyItem, CallHierarchyOutgoingCall, CodeActionKind,
    CodeActionParams, Hover, Range, ServerCapabilities, SymbolKind, TextDocumentPositionParams,
    TextDocumentSyncKind, TextDocumentSyncOptions, Uri,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::client::Client;
use crate::file::{File, Place};
use crate::project::{Finding, Project};
use crate::queries::{Callable, Calls};

type Answer = Box<dyn Fn(&Client, &Project, &Arc<File>) -> Value>;

/// A request whose parameters have been read.
pub struct Question {
    /// The file that it is about.
    pub path: PathBuf,
    /// The file whose project is to answer.
    pub project: PathBuf,
    pub answer: Answer,
}

pub type Refusal = (ErrorCode, String);

pub fn capabilities(client: &Client) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    ServerCapabilities {
        position_encoding: Some(Client::name_of(client.encoding)),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(lsp_types::OneOf::Left(true)),
        implementation_provider: Some(true.into()),
        references_provider: Some(lsp_types::OneOf::Left(true)),
        document_symbol_provider: Some(lsp_types::OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        code_action_provider: Some(true.into()),
        ..ServerCapabilities::default()
    }
}

pub fn parameters<T: DeserializeOwned>(value: Value) -> Result<T, Refusal> {
    serde_json::from_value(value)
        .map_err(|error| (ErrorCode::InvalidParams, format!("the parameters are wrong: {error}")))
}

impl Question {
    pub fn of(Request { method, params, .. }: Request, client: &Client) -> Result<Self, Refusal> {
        let locations = |client: &Client, places: Vec<Place>| {
            json!(places.iter().map(|place| client.location(place)).collect_vec())
        };
        Ok(match &*method {
            request::HoverRequest::METHOD => {
                Self::at(parameters(params)?, client, |client, project, cursor| {
                    json!(project.hover(cursor).map(|(place, text)| Hover {
                        contents: client.hover(text),
                        range: Some(client.range(&place))
                    }))
                })
            }
            request::GotoImplementation::METHOD => {
                Self::at(parameters(params)?, client, move |client, project, cursor| {
                    locations(
                        client,
                        project
                            .targets(cursor)
                            .into_iter()
                            .map(|target| target.place)
                            .unique()
                            .collect(),
                    )
                })
            }
            request::GotoDefinition::METHOD => {
                Self::at(parameters(params)?, client, move |client, project, cursor| {
                    locations(client, project.definitions(cursor))
                })
            }
            request::References::METHOD => {
                let with_definitions = params["context"]["includeDeclaration"] == true;
                Self::at(parameters(params)?, client, move |client, project, cursor| {
                    locations(client, project.references(cursor, with_definitions))
                })
            }
            request::CallHierarchyPrepare::METHOD => {
                Self::at(parameters(params)?, client, |client, project, cursor| {
                    let items = project
                        .callables_at(cursor)
                        .iter()
                        .map(|callable| client.item(callable, project))
                        .collect_vec();
                    json!(Some(items).filter(|items| !items.is_empty()))
                })
            }
            request::CallHierarchyIncomingCalls::METHOD => Self::about(
                parameters(params["item"].clone())?,
                client,
                Project::callers,
                |from, from_ranges| json!(CallHierarchyIncomingCall { from, from_ranges }),
            ),
            request::CallHierarchyOutgoingCalls::METHOD => Self::about(
                parameters(params["item"].clone())?,
                client,
                |project, callable| project.callees(callable),
                |to, from_ranges| json!(CallHierarchyOutgoingCall { to, from_ranges }),
            ),
            request::DocumentSymbolRequest::METHOD => Self::new(
                &parameters(params["textDocument"]["uri"].clone())?,
                client,
                |client, project, file| json!(client.symbols(&project.outline(file), None)),
            ),
            request::CodeActionRequest::METHOD => Self::for_actions(parameters(params)?, client),
            _ => {
                return Err((ErrorCode::MethodNotFound, format!("cfa does not answer `{method}`")));
            }
        })
    }

    fn new(
        uri: &Uri,
        client: &Client,
        answer: impl Fn(&Client, &Project, &Arc<File>) -> Value + 'static,
    ) -> Self {
        let path = client.path(uri);
        Self { project: path.clone(), path, answer: Box::new(answer) }
    }

    /// One about a position.
    fn at(
        at: TextDocumentPositionParams,
        client: &Client,
        answer: impl Fn(&Client, &Project, &Place) -> Value + 'static,
    ) -> Self {
        let cursor = Range::new(at.position, at.position);
        Self::new(&at.text_document.uri, client, move |client, project, file| {
            answer(client, project, &client.place(file, cursor))
        })
    }

    /// One about an item of a call hierarchy.
    fn about(
        item: CallHierarchyItem,
        client: &Client,
        find: fn(&Project, &Callable) -> Vec<Calls>,
        entry: fn(CallHierarchyItem, Vec<Range>) -> Value,
    ) -> Self {
        let CallHierarchyItem { name, kind, uri, range, data, .. } = item;
        let question = Self::new(&uri, client, move |client, project, file| {
            let function =
                || Callable { name: Some(name.clone()), place: client.place(file, range) };
            let callable =
                if kind == SymbolKind::FILE { Callable::top_level(file) } else { function() };
            let entry = |Calls { other, places }| {
                entry(
                    client.item(&other, project),
                    places.iter().map(|place| client.range(place)).collect(),
                )
            };
            find(project, &callable).into_iter().map(entry).collect()
        });
        let entry = data.and_then(|data| parameters::<Uri>(data).ok());
        Self { project: entry.map_or(question.project, |entry| client.path(&entry)), ..question }
    }

    fn for_actions(
        CodeActionParams { text_document, range, context, .. }: CodeActionParams,
        client: &Client,
    ) -> Self {
        let is_wanted = context.only.is_none_or(|kinds| {
            kinds
                .iter()
                .any(|kind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind))
        });
        Self::new(&text_document.uri, client, move |client, project, file| {
            let selection = client.place(file, range).range;
            let meets = |place: &Place| {
                place.is_in(file)
                    && place.range.start <= selection.end
                    && selection.start <= place.range.end
            };
            let is_selected = |finding: &&Finding| {
                is_wanted
                    && (meets(&finding.place)
                        || finding.fixes.iter().any(|edit| meets(&edit.place)))
            };
            let edits = project
                .findings
                .iter()
                .filter(is_selected)
                .flat_map(|finding| finding.fixes.iter().map(move |edit| (finding, edit)));
            json!(
                edits
                    .unique_by(|entry| entry.1)
                    .map(|(finding, edit)| client.action(finding, edit))
                    .collect_vec()
            )
        })
    }
}
