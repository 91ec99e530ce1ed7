//! As much HTTP as one page needs: one request a connection, of bounded size.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

const LARGEST_HEAD: u64 = 64 << 10;
const LARGEST_BODY: u64 = 2 << 20;

/// How long a client has to send its request, or to take a part of the response.
const PATIENCE: Duration = Duration::from_secs(10);

const SAFETY_HEADERS: &str = "\
    Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'\r\n\
    Cross-Origin-Opener-Policy: same-origin\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    Referrer-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Cache-Control: no-store\r\n\
    Connection: close\r\n";

/// A connection from a client.
pub struct Connection(BufReader<Impatient>);

/// A request, up to its body.
pub struct Head {
    pub method: String,
    pub target: String,
    headers: Vec<(String, String)>,
}

pub struct Response {
    status: Status,
    content_type: &'static str,
    body: String,
}

#[derive(Clone, Copy)]
pub enum Status {
    Ok,
    BadRequest,
    Forbidden,
    NotFound,
    TooLarge,
    InternalError,
}

impl Connection {
    pub fn new(stream: TcpStream) -> Connection {
        Connection(BufReader::new(Impatient { stream, deadline: Instant::now() + PATIENCE }))
    }

    /// Whether the client asks for anything. Browsers open spare connections that they may never use.
    pub fn has_request(&mut self) -> bool {
        self.0.fill_buf().is_ok_and(|bytes| !bytes.is_empty())
    }

    pub fn read_head(&mut self) -> Result<Head, Response> {
        let malformed = || Response::refusal(Status::BadRequest, "this is not an HTTP request of a usual size");
        let (mut source, mut bytes) = ((&mut self.0).take(LARGEST_HEAD), Vec::new());
        while !bytes.ends_with(b"\n\r\n") && !bytes.ends_with(b"\n\n") {
            source.read_until(b'\n', &mut bytes).ok().filter(|&length| length > 0).ok_or_else(malformed)?;
        }
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut request = httparse::Request::new(&mut headers);
        request.parse(&bytes).ok().filter(httparse::Status::is_complete).ok_or_else(malformed)?;
        let owned = |it: &httparse::Header| (it.name.to_lowercase(), String::from_utf8_lossy(it.value).into_owned());
        Ok(Head {
            method: request.method.unwrap_or_default().to_owned(),
            target: request.path.unwrap_or_default().to_owned(),
            headers: request.headers.iter().map(owned).collect(),
        })
    }

    pub fn read_body(&mut self, head: &Head) -> Result<Vec<u8>, Response> {
        let length = head.values("content-length").next().and_then(|length| length.parse::<u64>().ok());
        let length = length.ok_or_else(|| Response::refusal(Status::BadRequest, "the request has no length"))?;
        if length > LARGEST_BODY {
            let message = format!("the explorer takes up to {} MiB of program and input", LARGEST_BODY >> 20);
            return Err(Response::refusal(Status::TooLarge, message));
        }
        let mut body = vec![0; length as usize];
        self.0.read_exact(&mut body).map_err(|_| Response::refusal(Status::BadRequest, "the request is cut short"))?;
        Ok(body)
    }

    /// Answers and hangs up. A client that has gone away is no error.
    pub fn respond(mut self, Response { status, content_type, body }: Response) {
        let status = match status {
            Status::Ok => "200 OK",
            Status::BadRequest => "400 Bad Request",
            Status::Forbidden => "403 Forbidden",
            Status::NotFound => "404 Not Found",
            Status::TooLarge => "413 Content Too Large",
            Status::InternalError => "500 Internal Server Error",
        };
        let text = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {content_type}; charset=utf-8\r\nContent-Length: {}\r\n\
             {SAFETY_HEADERS}\r\n{body}",
            body.len()
        );
        let stream = &mut self.0.get_mut().stream;
        _ = stream.set_write_timeout(Some(PATIENCE)).and_then(|()| stream.write_all(text.as_bytes()));
        _ = stream.shutdown(Shutdown::Write);
        // Closing with bytes unread would reset the connection, and the client could lose the response.
        _ = std::io::copy(&mut self.0, &mut std::io::sink());
    }
}

impl Head {
    /// The values of a header, whose name is given in lower case.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers.iter().filter(move |(known, _)| known == name).map(|(_, value)| value.as_str())
    }
}

impl Response {
    pub fn new(content_type: &'static str, body: impl Into<String>) -> Response {
        Response { status: Status::Ok, content_type, body: body.into() }
    }

    pub fn refusal(status: Status, message: impl Into<String>) -> Response {
        Response { status, content_type: "text/plain", body: message.into() }
    }
}

/// A stream that cannot be read after a deadline, however slowly the bytes trickle in.
struct Impatient {
    stream: TcpStream,
    deadline: Instant,
}

impl Read for Impatient {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        // A timeout of zero is refused, which is the error wanted here.
        self.stream.set_read_timeout(Some(self.deadline.saturating_duration_since(Instant::now())))?;
        self.stream.read(buffer)
    }
}
