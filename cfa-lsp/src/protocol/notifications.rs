//! What the editor tells the server: texts, and settings.

use std::io::{self, Write};

use lsp_server::{ErrorCode, Notification, RequestId};
use lsp_types::notification::{self, Notification as _};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    MessageType, TextDocumentItem,
};
use serde_json::Value;

use super::client::Document;
use super::requests::{Refusal, parameters};
use super::server::Server;
use crate::file::File;
use crate::project::Language;
use crate::settings::Settings;

impl<W: Write> Server<W> {
    /// Any other notification, such as that a file is saved, only has the server look at the disk.
    pub fn take_note(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let noted = match &*method {
            notification::DidOpenTextDocument::METHOD => {
                parameters(params).map(|opened| self.open(opened))
            }
            notification::DidChangeTextDocument::METHOD => {
                parameters(params).and_then(|changed| self.change(changed))
            }
            notification::DidCloseTextDocument::METHOD => {
                parameters(params).map(|closed| self.close(closed))
            }
            notification::DidChangeConfiguration::METHOD => {
                return self.configure(params.get("settings").cloned().unwrap_or_default(), false);
            }
            notification::Cancel::METHOD => {
                parameters(params.get("id").cloned().unwrap_or_default()).map(|id: RequestId| {
                    self.give_up(
                        |waiting| waiting.0 == id,
                        (ErrorCode::RequestCanceled, "the request was cancelled".to_owned()),
                    );
                })
            }
            _ => Ok(()),
        };
        noted.or_else(|(_, why)| {
            self.show(MessageType::ERROR, format!("cfa cannot follow `{method}`: {why}"))
        })
    }

    fn open(&mut self, opened: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, language_id, version, text } = opened.text_document;
        let path = self.client.path(&uri);
        self.workspace.open(File::new(&path, &text), Language::of(&path, &language_id));
        let earlier = self
            .client
            .documents
            .remove(&path)
            .into_iter()
            .flat_map(|earlier| earlier.aliases.into_iter().chain([earlier.uri]));
        let aliases = earlier.filter(|alias| *alias != uri).collect();
        self.client.documents.insert(path, Document { uri, version, aliases });
        self.has_news = true;
    }

    fn change(&mut self, changed: DidChangeTextDocumentParams) -> Result<(), Refusal> {
        let path = self.client.path(&changed.text_document.uri);
        let not_open = || (ErrorCode::InvalidParams, format!("{} is not open", path.display()));
        let mut file = self.workspace.open_file(&path).ok_or_else(not_open)?.clone();
        for change in changed.content_changes {
            let range = change
                .range
                .map_or(0..file.text.len(), |range| self.client.place(&file, range).range);
            file = File::new(
                &path,
                &[&file.text[..range.start], &change.text, &file.text[range.end..]].concat(),
            );
        }
        self.client.documents.get_mut(&path).ok_or_else(not_open)?.version =
            changed.text_document.version;
        self.workspace.change(file);
        self.give_up(
            |waiting| waiting.1.path == path,
            (ErrorCode::ContentModified, "the text has changed".to_owned()),
        );
        self.restart();
        Ok(())
    }

    fn close(&mut self, closed: DidCloseTextDocumentParams) {
        let path = self.client.path(&closed.text_document.uri);
        if let Some(document) =
            self.client.documents.get_mut(&path).filter(|document| !document.aliases.is_empty())
        {
            document.aliases.push(document.uri.clone());
            document.aliases.retain(|alias| *alias != closed.text_document.uri);
            document.uri = document.aliases.pop().unwrap_or(closed.text_document.uri);
            self.has_news = true;
            return;
        }
        self.workspace.close(&path);
        self.client.documents.remove(&path);
        self.give_up(
            |waiting| waiting.1.path == path,
            (ErrorCode::ContentModified, "the file was closed".to_owned()),
        );
        self.has_news = true;
    }

    /// The settings stand under `cfa`, or by themselves. Unless `are_ours`, they may be those of other servers.
    pub fn configure(&mut self, mut all: Value, are_ours: bool) -> io::Result<()> {
        let is_flat = |all: &Value| {
            all.as_object().is_some_and(|all| {
                are_ours || Settings::NAMES.iter().any(|&name| all.contains_key(name))
            })
        };
        let Some(ours) = all.get_mut("cfa").map(Value::take).or_else(|| Some(all).filter(is_flat))
        else {
            return Ok(());
        };
        // Lua has one table for lists and objects, and sends an empty one as a list.
        let ours = if ours.is_null() || ours.as_array().is_some_and(Vec::is_empty) {
            Value::Object(Default::default())
        } else {
            ours
        };
        match Settings::read(ours, &self.root) {
            Ok(settings) => self.workspace.configure(settings),
            Err(why) => {
                return self
                    .show(MessageType::ERROR, format!("cfa keeps its earlier settings: {why}"));
            }
        }
        self.restart();
        Ok(())
    }
}
