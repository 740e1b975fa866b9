//! A server that has been initialised. It starts analyses, answers the requests that have waited for them,
//! and publishes diagnostics.

use std::collections::{HashMap, VecDeque};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::thread;
use std::time::Instant;

use cfa_core::Cancellation;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self, LogMessage, PublishDiagnostics, ShowMessage};
use lsp_types::{LogMessageParams, MessageType, PublishDiagnosticsParams, ShowMessageParams};
use serde_json::Value;

use super::Event;
use super::client::Client;
use super::requests::{Question, Refusal};
use crate::project::Project;
use crate::workspace::{Job, Workspace};

pub struct Server<W> {
    pub output: W,
    pub client: Client,
    pub workspace: Workspace,
    /// Where the paths of settings start.
    pub root: PathBuf,
    /// Whether the diagnostics may differ from those that have been published.
    pub has_news: bool,
    events: Sender<Event>,
    /// The one analysis that is under way, and since when.
    running: Option<(Cancellation, Instant)>,
    waiting: VecDeque<(RequestId, Question)>,
    /// The requests that will get no answer, and why.
    refused: Vec<(RequestId, Refusal)>,
    /// What the editor has for each file that is open or has diagnostics.
    published: HashMap<PathBuf, PublishDiagnosticsParams>,
}

pub fn respond(
    output: &mut impl Write,
    id: RequestId,
    answer: Result<Value, Refusal>,
) -> io::Result<()> {
    Message::from(match answer {
        Ok(value) => Response { id, response_result: Ok(value) },
        Err((code, message)) => Response::new_err(id, code as i32, message),
    })
    .write(output)
}

impl<W: Write> Server<W> {
    pub fn new(output: W, client: Client, root: PathBuf, events: Sender<Event>) -> Self {
        let (workspace, running, waiting, refused, published) = Default::default();
        Self {
            output,
            client,
            workspace,
            root,
            has_news: false,
            events,
            running,
            waiting,
            refused,
            published,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    pub fn has_waiting_requests(&self) -> bool {
        !self.waiting.is_empty()
    }

    fn notify<N: notification::Notification>(&mut self, params: N::Params) -> io::Result<()> {
        Message::from(Notification::new(N::METHOD.to_owned(), params)).write(&mut self.output)
    }

    pub fn show(&mut self, typ: MessageType, message: String) -> io::Result<()> {
        self.notify::<ShowMessage>(ShowMessageParams { typ, message })
    }

    pub fn take_request(&mut self, request: Request) -> io::Result<()> {
        let id = request.id.clone();
        match Question::of(request, &self.client) {
            Ok(question) => self.waiting.push_back((id, question)),
            Err(refusal) => self.refused.push((id, refusal)),
        }
        self.answer_ready()
    }

    pub fn give_up(&mut self, is_it: impl Fn(&(RequestId, Question)) -> bool, why: Refusal) {
        let (given_up, kept): (VecDeque<_>, _) = self.waiting.drain(..).partition(is_it);
        self.refused.extend(given_up.into_iter().map(|(id, _)| (id, why.clone())));
        self.waiting = kept;
    }

    /// Cancels the analysis under way, whose text or settings may be old.
    pub fn restart(&mut self) {
        self.running.iter().for_each(|(cancellation, _)| cancellation.cancel());
        self.has_news = true;
    }

    /// Takes the end of the analysis under way.
    pub fn finish(&mut self, project: Option<Project>) -> io::Result<()> {
        let running = self.running.take().filter(|(cancellation, _)| !cancellation.is_cancelled());
        let Some(((_, started), project)) = running.zip(project) else { return Ok(()) };
        let message = format!("analysed {} in {:.0?}", project.entry.display(), started.elapsed());
        self.notify::<LogMessage>(LogMessageParams { typ: MessageType::LOG, message })?;
        project
            .failure
            .iter()
            .try_for_each(|failure| self.show(MessageType::ERROR, failure.clone()))?;
        self.workspace.add(project);
        self.has_news = true;
        Ok(())
    }

    /// Does all that can be done, once no message is left to read.
    pub fn catch_up(&mut self) -> io::Result<()> {
        self.answer_ready()?;
        if self.running.is_none() {
            let asked = self.waiting.front().map(|waiting| &*waiting.1.project);
            self.workspace.next_job(asked).into_iter().try_for_each(|job| self.start(job))?;
        }
        if std::mem::take(&mut self.has_news) { self.publish() } else { Ok(()) }
    }

    /// Each analysis has a thread of its own, since Rust's lexer keeps all its texts until its thread ends.
    fn start(&mut self, job: Job) -> io::Result<()> {
        let (cancellation, events) = (Cancellation::new(), self.events.clone());
        self.running = Some((cancellation.clone(), Instant::now()));
        let work = move || _ = events.send(Event::Analysed(cancellation.run(|| job.run().into())));
        thread::Builder::new().spawn(work).map(drop)
    }

    fn answer_ready(&mut self) -> io::Result<()> {
        self.has_news |= self.workspace.drop_stale();
        for (id, refusal) in self.refused.drain(..) {
            respond(&mut self.output, id, Err(refusal))?;
        }
        for (id, question) in std::mem::take(&mut self.waiting) {
            let Ok(project) = self.workspace.project_for(&question.project) else {
                self.waiting.push_back((id, question));
                continue;
            };
            let answer = || {
                project
                    .sources
                    .file(&question.path)
                    .map_or(Value::Null, |file| (question.answer)(&self.client, project, file))
            };
            let crashed = |_| {
                (
                    ErrorCode::InternalError,
                    "the answer has crashed; this is a fault in cfa".to_owned(),
                )
            };
            respond(&mut self.output, id, catch_unwind(AssertUnwindSafe(answer)).map_err(crashed))?;
        }
        Ok(())
    }

    fn publish(&mut self) -> io::Result<()> {
        let (mut findings, client) = (self.workspace.findings(), &self.client);
        // The diagnostics of a file stay until it is known that no project has any for it.
        if self.running.is_none() {
            self.published.keys().for_each(|path| _ = findings.entry(path.clone()).or_default());
        }
        let mut changed = Vec::new();
        for (path, findings) in findings {
            let (document, earlier) = (client.documents.get(&path), self.published.get(&path));
            // A file that has just been closed may have gone by another name.
            let uri = earlier
                .filter(|_| document.is_none())
                .map_or_else(|| client.uri(&path), |earlier| earlier.uri.clone());
            let diagnostics = findings.iter().map(|finding| client.diagnostic(finding)).collect();
            let params = PublishDiagnosticsParams::new(
                uri,
                diagnostics,
                document.map(|document| document.version),
            );
            // The editor may have opened the file through a link.
            let old_name = earlier
                .filter(|earlier| earlier.uri != params.uri)
                .map(|earlier| earlier.uri.clone());
            changed
                .extend(old_name.map(|uri| PublishDiagnosticsParams::new(uri, Vec::new(), None)));
            changed.extend((earlier != Some(&params)).then(|| params.clone()));
            match document.is_none() && params.diagnostics.is_empty() {
                true => self.published.remove(&path),
                false => self.published.insert(path, params),
            };
        }
        changed.sort_by(|one, other| one.uri.cmp(&other.uri));
        changed.into_iter().try_for_each(|params| self.notify::<PublishDiagnostics>(params))
    }
}
