//! The language server. It holds only text: each analysis runs in a process of its own, so an edit
//! cancels it by ending it, and the symbols that it interned go with it.

mod features;
mod index;
mod positions;
mod worker;

pub use worker::main as work;

use crossbeam_channel::{Receiver, Sender, select, unbounded};
use index::Index;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams, TextDocumentPositionParams, Uri};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::time::{Duration, Instant};
use worker::{Job, Problem, Report, Task, Worker};

/// Typing is left in peace for this long.
const PAUSE: Duration = Duration::from_millis(30);
/// A request for hints waits this long for slow commands; the client is told when more have come.
const PATIENCE: Duration = Duration::from_secs(2);

struct Document {
    text: String,
    version: i32,
    /// When its analysis is to start.
    due: Option<Instant>,
    /// By their numbers: the analysis, and any search for a hovered theory's verdicts.
    workers: HashMap<u64, (Task, Worker)>,
    index: Option<Index>,
    problems: Vec<Problem>,
    /// Where a command ends, its answer, and the reason.
    hints: Vec<(usize, String, String)>,
    verdicts: HashMap<Task, String>,
    /// Requests that cannot be answered yet, and since when.
    waiting: Vec<(Request, Instant)>,
}

struct Server {
    client: Sender<Message>,
    documents: HashMap<String, Document>,
    reports: Sender<(u64, Report)>,
    count: u64,
    timeout: Option<Duration>,
    refreshes_hints: bool,
}

/// Serves one client on standard input and output, and returns the exit status.
pub fn serve(timeout: Option<Duration>) -> u8 {
    let (connection, threads) = Connection::stdio();
    let Ok((id, parameters)) = connection.initialize_start() else { return 1 };
    let about = json!({"name": "combo-repl", "version": env!("CARGO_PKG_VERSION")});
    if connection
        .initialize_finish(id, json!({"capabilities": features::capabilities(), "serverInfo": about}))
        .is_err()
    {
        return 1;
    }
    let (reports, reported) = unbounded();
    let refreshes_hints = parameters["capabilities"]["workspace"]["inlayHint"]["refreshSupport"] == true;
    let mut server = Server {
        client: connection.sender.clone(),
        documents: HashMap::new(),
        reports,
        count: 0,
        timeout,
        refreshes_hints,
    };
    let was_shut_down = server.run(&connection, &reported);
    drop((server, connection));
    let _ = threads.join();
    u8::from(!was_shut_down)
}

impl Server {
    fn run(&mut self, connection: &Connection, reported: &Receiver<(u64, Report)>) -> bool {
        let mut is_shut_down = false;
        loop {
            let is_busy = self.documents.values().any(|own| own.due.is_some() || !own.waiting.is_empty());
            select! {
                recv(connection.receiver) -> message => match message {
                    Ok(Message::Request(request)) if request.method == "shutdown" => {
                        self.documents.keys().cloned().collect::<Vec<_>>().iter().for_each(|uri| self.forget(uri));
                        is_shut_down = true;
                        self.send(Response::new_ok(request.id, ()));
                    }
                    Ok(Message::Request(request)) if is_shut_down => self.refuse(request.id, ErrorCode::InvalidRequest, "the server is shut down"),
                    Ok(Message::Request(request)) => self.request(request),
                    Ok(Message::Notification(own)) if own.method != "exit" => drop(self.notification(own)),
                    Ok(Message::Response(_)) => {}
                    _ => return is_shut_down,
                },
                recv(reported) -> report => report.into_iter().for_each(|(number, report)| self.report(number, report)),
                default(if is_busy { PAUSE / 3 } else { Duration::from_secs(3600) }) => {}
            }
            self.documents.keys().cloned().collect::<Vec<_>>().iter().for_each(|uri| self.advance(uri));
        }
    }

    fn send(&self, message: impl Into<Message>) {
        // A client that has gone is noticed when its input ends.
        let _ = self.client.send(message.into());
    }

    fn refuse(&self, id: RequestId, code: ErrorCode, why: &str) {
        self.send(Response::new_err(id, code as i32, why.into()));
    }

    fn request(&mut self, request: Request) {
        let document =
            request.params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get_mut(uri));
        match (features::METHODS.contains(&&*request.method), document) {
            (false, _) => self.refuse(request.id, ErrorCode::MethodNotFound, "this method is not supported"),
            (_, None) => self.send(Response::new_ok(request.id, ())),
            (_, Some(document)) => {
                document.due = document.due.map(|_| Instant::now());
                document.waiting.push((request, Instant::now()));
            }
        }
    }

    /// `None` for one that is malformed, or about a document that is not open.
    fn notification(&mut self, Notification { method, params }: Notification) -> Option<()> {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default().to_string();
        match &*method {
            "textDocument/didOpen" => {
                let opened = serde_json::from_value::<DidOpenTextDocumentParams>(params).ok()?.text_document;
                self.open(uri, opened.text, opened.version);
            }
            "textDocument/didChange" => {
                let changed: DidChangeTextDocumentParams = serde_json::from_value(params).ok()?;
                let mut text = std::mem::take(&mut self.documents.get_mut(&uri)?.text);
                for change in changed.content_changes {
                    let lines = positions::Lines::new(&text);
                    let range = change.range.map_or(0..text.len(), |own| {
                        lines.offset(own.start)..lines.offset(own.end.max(own.start))
                    });
                    text.replace_range(range, &change.text);
                }
                self.open(uri, text, changed.text_document.version);
            }
            // It may be imported by the others.
            "textDocument/didSave" => {
                let others = self
                    .documents
                    .iter()
                    .filter(|(own, other)| **own != uri && other.text.contains("import"));
                let others: Vec<_> =
                    others.map(|(own, other)| (own.clone(), other.text.clone(), other.version)).collect();
                others.into_iter().for_each(|(uri, text, version)| self.open(uri, text, version));
            }
            "textDocument/didClose" => {
                self.forget(&uri);
                self.send(Notification::new(
                    "textDocument/publishDiagnostics".into(),
                    json!({"uri": uri, "diagnostics": []}),
                ));
            }
            "$/cancelRequest" => {
                let id: RequestId = serde_json::from_value(params["id"].clone()).ok()?;
                let mut waiting = self.documents.values_mut().map(|own| &mut own.waiting);
                waiting.find_map(|own| own.extract_if(.., |(request, _)| request.id == id).next())?;
                self.refuse(id, ErrorCode::RequestCanceled, "cancelled");
            }
            _ => {}
        }
        Some(())
    }

    fn forget(&mut self, uri: &str) {
        for (request, _) in self.documents.remove(uri).into_iter().flat_map(|own| own.waiting) {
            self.refuse(request.id, ErrorCode::ContentModified, "the document has changed");
        }
    }

    fn open(&mut self, uri: String, text: String, version: i32) {
        self.forget(&uri);
        let document = Document {
            text: crate::syntax::Source::new("", &text, 1).text.clone(),
            version,
            due: Some(Instant::now() + PAUSE),
            workers: HashMap::new(),
            index: None,
            problems: Vec::new(),
            hints: Vec::new(),
            verdicts: HashMap::new(),
            waiting: Vec::new(),
        };
        self.documents.insert(uri, document);
    }

    fn start(&mut self, uri: &str, task: Task) {
        let Some(document) =
            self.documents.get_mut(uri).filter(|own| own.workers.values().all(|(other, _)| *other != task))
        else {
            return;
        };
        self.count += 1;
        let path = uri.parse::<Uri>().ok().and_then(|own| positions::path(&own));
        let job = Job { task: task.clone(), text: document.text.clone(), path, timeout: self.timeout };
        document.workers.insert(self.count, (task, Worker::start(job, self.count, self.reports.clone())));
    }

    /// Starts the analysis if it is due, and answers the requests that can be answered.
    fn advance(&mut self, uri: &str) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        let mut waiting = std::mem::take(&mut document.waiting);
        let mut tasks: Vec<Task> =
            document.due.take_if(|due| *due <= Instant::now()).map(|_| Task::Analysis).into_iter().collect();
        let (document, mut responses) = (&*document, Vec::new());
        waiting.retain(|(request, since)| {
            let Some(index) = &document.index else { return true };
            let is_running = document.workers.values().any(|(task, _)| *task == Task::Analysis);
            let place = serde_json::from_value::<TextDocumentPositionParams>(request.params.clone());
            let result = match (&*request.method, place) {
                ("textDocument/inlayHint", _) if is_running && since.elapsed() < PATIENCE => return true,
                ("textDocument/inlayHint", _) => Ok(features::hints(document, &request.params["range"])),
                (method, Ok(place)) => features::at(method, document, index, &place),
                (_, Err(why)) => {
                    responses.push(Response::new_err(
                        request.id.clone(),
                        ErrorCode::InvalidParams as i32,
                        why.to_string(),
                    ));
                    return false;
                }
            };
            result
                .map(|value: Value| responses.push(Response::new_ok(request.id.clone(), value)))
                .map_err(|task| tasks.push(task))
                .is_err()
        });
        self.documents.entry(uri.into()).and_modify(|own| own.waiting = waiting);
        responses.into_iter().for_each(|response| self.send(response));
        tasks.into_iter().for_each(|task| self.start(uri, task));
    }

    fn report(&mut self, number: u64, report: Report) {
        let Some((uri, document)) =
            self.documents.iter_mut().find(|(_, own)| own.workers.contains_key(&number))
        else {
            return;
        };
        let task = document.workers[&number].0.clone();
        let (mut has_problems, mut has_hints) = (false, false);
        match report {
            Report::Read(index, problems) => {
                (document.index, document.problems, has_problems) = (Some(index), problems, true)
            }
            Report::Failed(problem) => {
                document.problems.push(problem);
                has_problems = true;
            }
            Report::Answer(end, answer, reason) => {
                document.hints.push((end, answer, reason));
                has_hints = true;
            }
            Report::Verdicts(text) => drop(document.verdicts.insert(task, text)),
            // A worker that broke down must not leave a request waiting.
            Report::Done => {
                document.workers.remove(&number);
                document.index.get_or_insert_default();
                document.verdicts.entry(task).or_default();
            }
        }
        let published = has_problems.then(|| json!({"uri": uri, "version": document.version, "diagnostics": features::diagnostics(document)}));
        published
            .into_iter()
            .for_each(|own| self.send(Notification::new("textDocument/publishDiagnostics".into(), own)));
        if has_hints && self.refreshes_hints {
            self.count += 1;
            self.send(Request::new(
                format!("refresh {}", self.count).into(),
                "workspace/inlayHint/refresh".into(),
                (),
            ));
        }
    }
}
