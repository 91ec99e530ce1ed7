//! The protocol: its life cycle, and which message goes where.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::analysis::Checked;
use crate::diagnostics::Published;
use crate::documents::Documents;
use crate::position::offset_at;
use crate::transport::{Inbox, Outbox, failure};
use crate::{LanguageOf, completion, navigation, semantic_tokens, symbols};

type Answer = Result<Value, ResponseError>;

pub(crate) struct Server<'a> {
    outbox: Outbox<'a>,
    documents: Documents<'a>,
    published: Published,
    /// What the editor can do. It says so in its first request.
    editor: Option<Value>,
    is_shut_down: bool,
}

impl<'a> Server<'a> {
    pub fn new(outbox: Outbox<'a>, language_of: LanguageOf<'a>) -> Server<'a> {
        let (documents, published) = (Documents::new(language_of), Published::default());
        Server { outbox, documents, published, editor: None, is_shut_down: false }
    }

    /// A change only marks documents as stale. They are checked when no message is waiting, so a burst of changes
    /// costs one check.
    pub fn run(mut self, mut inbox: Inbox) -> bool {
        while let Some(incoming) = inbox.next().filter(|_| !self.outbox.is_closed) {
            match incoming {
                Ok(Message::Notification(notification)) if notification.method == "exit" => break,
                Ok(Message::Notification(notification)) => self.take_note(&notification),
                Ok(Message::Request(request)) => {
                    let response_result = match inbox.cancels(&request.id) {
                        true => Err(failure(ErrorCode::RequestCanceled, "the request was cancelled")),
                        false => guarded(|| self.answer(&request)),
                    };
                    self.outbox.send(Response { id: request.id, response_result });
                }
                Ok(Message::Response(_)) => {}
                Err((id, error)) => self.outbox.reject(&id, &error),
            }
            self.catch_up(|| inbox.is_empty());
        }
        self.is_shut_down
    }

    /// Checks stale documents for as long as there is time, and publishes the diagnostics once none is left.
    fn catch_up(&mut self, mut has_time: impl FnMut() -> bool) {
        while has_time() {
            if !self.documents.check_one() {
                return self.published.update(&mut self.documents, &mut self.outbox);
            }
        }
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> Answer {
        match (method.as_str(), &self.editor) {
            ("initialize", None) => {
                self.editor = Some(params["capabilities"].clone());
                return Ok(introduction());
            }
            (_, None) => return Err(failure(ErrorCode::ServerNotInitialized, "`initialize` comes first")),
            ("initialize", _) => return Err(failure(ErrorCode::InvalidRequest, "`initialize` comes only once")),
            _ if self.is_shut_down => return Err(failure(ErrorCode::InvalidRequest, "the server has shut down")),
            _ => self.catch_up(|| true),
        }
        match method.as_str() {
            "shutdown" => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            "textDocument/hover" => self.at_position(params, navigation::hover),
            "textDocument/definition" => {
                self.at_position(params, |checked, offset| navigation::definition(checked, offset, &self.documents))
            }
            "textDocument/completion" => {
                self.at_position(params, |checked, offset| completion::complete(checked, offset, &self.documents))
            }
            "textDocument/documentSymbol" => {
                let is_nested = self.editor_can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport");
                let uri = &params["textDocument"]["uri"];
                self.in_document(params, |it| Some(if is_nested { symbols::tree(it) } else { symbols::list(it, uri) }))
            }
            "textDocument/semanticTokens/full" => self.in_document(params, |it| Some(semantic_tokens::encode(it))),
            _ => Err(failure(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    /// The answer is null for a document that is not open, or could not be checked.
    fn in_document(&self, params: &Value, answer: impl FnOnce(&Checked) -> Option<Value>) -> Answer {
        let uri: String = parameter(params, "/textDocument/uri")?;
        Ok(self.documents.checked(&uri).and_then(answer).unwrap_or_default())
    }

    fn at_position(&self, params: &Value, answer: impl FnOnce(&Checked, usize) -> Option<Value>) -> Answer {
        let position = parameter(params, "/position")?;
        self.in_document(params, |checked| answer(checked, offset_at(checked.file().text(), position)))
    }

    /// A notification has no answer, so what is wrong with one goes to the editor's log.
    fn take_note(&mut self, Notification { method, params }: &Notification) {
        if self.editor.is_some()
            && !self.is_shut_down
            && let Err(error) = guarded(|| self.apply(method, params))
        {
            let message = format!("{method}: {}", error.message);
            self.outbox.notify("window/logMessage", json!({ "type": 1, "message": message }));
        }
    }

    fn apply(&mut self, method: &str, params: &Value) -> Result<(), ResponseError> {
        let uri = || parameter::<String>(params, "/textDocument/uri");
        let version = params["textDocument"]["version"].as_i64();
        match method {
            "initialized" => self.watch_files(),
            "textDocument/didOpen" => self.documents.open(uri()?, version, parameter(params, "/textDocument/text")?),
            "textDocument/didChange" => self.documents.change(&uri()?, version, parameter(params, "/contentChanges")?),
            "textDocument/didClose" => self.documents.close(&uri()?),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.documents.mark_all_stale(),
            _ => {}
        }
        Ok(())
    }

    fn watch_files(&mut self) {
        if !self.editor_can("/workspace/didChangeWatchedFiles/dynamicRegistration") {
            return;
        }
        let options = json!({ "watchers": [{ "globPattern": "**/*" }] });
        let watch = json!({ "id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": options });
        self.outbox.send(Request::new(
            1.into(),
            "client/registerCapability".into(),
            json!({ "registrations": [watch] }),
        ));
    }

    fn editor_can(&self, capability: &str) -> bool {
        self.editor.as_ref().and_then(|editor| editor.pointer(capability)) == Some(&Value::Bool(true))
    }
}

fn introduction() -> Value {
    const INCREMENTAL: u8 = 2;
    json!({
        "serverInfo": { "name": "lcc", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "completionProvider": { "triggerCharacters": ["."] },
            "semanticTokensProvider": { "legend": semantic_tokens::legend(), "full": true },
        },
    })
}

fn parameter<T: DeserializeOwned>(params: &Value, path: &str) -> Result<T, ResponseError> {
    T::deserialize(params.pointer(path).unwrap_or_default())
        .map_err(|error| failure(ErrorCode::InvalidParams, format!("the parameter `{}` is wrong: {error}", &path[1..])))
}

/// A plugin's grammar is anybody's code, and its panic should cost one answer, not the server.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T, ResponseError>) -> Result<T, ResponseError> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(failure(ErrorCode::InternalError, format!("internal error: {}", message.unwrap_or("a panic"))))
    })
}
