//! Messages to and from the editor. `lsp_server`'s own connection ends at the first malformed message, so only its
//! messages are used.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc::{Receiver, channel};

use lsp_server::{ErrorCode, Message, Notification, RequestId, ResponseError};
use serde_json::{Value, json};

/// A message, or what is wrong with it and the id to answer to.
pub(crate) type Incoming = Result<Message, (Value, ResponseError)>;

/// The messages that have arrived. A thread reads them, so that the server can tell when more are waiting.
pub(crate) struct Inbox {
    receiver: Receiver<Incoming>,
    waiting: VecDeque<Incoming>,
}

impl Inbox {
    pub fn new(input: impl Read + Send + 'static) -> Inbox {
        let (sender, receiver) = channel();
        std::thread::spawn(move || {
            let mut input = BufReader::new(input);
            std::iter::from_fn(|| read_body(&mut input)).try_for_each(|body| sender.send(decode(&body)).ok())
        });
        Inbox { receiver, waiting: VecDeque::new() }
    }

    /// Waits for the next message. There is none once the editor has gone.
    pub fn next(&mut self) -> Option<Incoming> {
        self.waiting.pop_front().or_else(|| self.receiver.recv().ok())
    }

    pub fn is_empty(&mut self) -> bool {
        self.waiting.extend(self.receiver.try_iter());
        self.waiting.is_empty()
    }

    /// Whether a message that is still waiting cancels this request.
    pub fn cancels(&mut self, id: &RequestId) -> bool {
        let is_cancellation = |incoming: &Incoming| matches!(incoming, Ok(Message::Notification(it)) if it.method == "$/cancelRequest" && it.params["id"] == json!(id));
        !self.is_empty() && self.waiting.iter().any(is_cancellation)
    }
}

/// Reads the next body. The length is looked for anywhere in a line, which finds the way back after garbage.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok()?;
            return Some(body);
        }
    }
}

fn decode(body: &[u8]) -> Incoming {
    let value: Value = serde_json::from_str(&String::from_utf8_lossy(body))
        .map_err(|error| (Value::Null, failure(ErrorCode::ParseError, format!("the message is not JSON: {error}"))))?;
    let id = value.get("id").cloned().unwrap_or_default();
    match serde_json::from_value(value) {
        Ok(Message::Notification(_)) if !id.is_null() => {
            Err((id, failure(ErrorCode::InvalidRequest, "an id is a string or a 32-bit integer")))
        }
        Ok(message) => Ok(message),
        Err(_) => Err((id, failure(ErrorCode::InvalidRequest, "this is no request, response or notification"))),
    }
}

pub(crate) fn failure(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

/// The way to the editor.
pub(crate) struct Outbox<'a> {
    output: &'a mut dyn Write,
    pub is_closed: bool,
}

impl<'a> Outbox<'a> {
    pub fn new(output: &'a mut dyn Write) -> Outbox<'a> {
        Outbox { output, is_closed: false }
    }

    pub fn send(&mut self, message: impl Into<Message>) {
        self.is_closed |= message.into().write(&mut self.output).is_err();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification { method: method.to_owned(), params });
    }

    /// Answers a message that could not be understood. Its id may be null, which no `Response` can have.
    pub fn reject(&mut self, id: &Value, error: &ResponseError) {
        let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
        let written = write!(self.output, "Content-Length: {}\r\n\r\n{body}", body.len());
        self.is_closed |= written.and_then(|()| self.output.flush()).is_err();
    }
}
