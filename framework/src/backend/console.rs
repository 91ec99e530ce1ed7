//! A running program's input and output, as UTF-16 units over UTF-8 streams.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read, Write};
use std::sync::mpsc;
use std::time::Instant;

use super::{Failure, Limits, Streams};
use crate::diagnostic::Code;
use crate::ir::Fault;

const CHUNK: usize = 1 << 15;
const LINE_END: u16 = b'\n' as u16;

/// The reading and printing primitives, for a back end that runs programs inside this process.
/// A fault that it returns has no place yet: see [`Failure::at`].
pub struct Console<'a> {
    output: &'a mut (dyn Write + Send),
    is_interactive: bool,
    unwritten: Vec<u8>,
    /// The first half of a surrogate pair, waiting for the second.
    high_surrogate: Option<u16>,
    input: Input,
    decoder: encoding_rs::Decoder,
    /// Input that is decoded and not yet read, with every line end as LF.
    unread: VecDeque<u16>,
    last_decoded: u16,
    longest_line: usize,
}

enum Input {
    Open(Box<dyn Read + Send>, Option<Instant>),
    Ended,
}

impl<'a> Console<'a> {
    /// A console on `streams`. The time limit, which also ends a read that waits, starts now.
    pub fn new(streams: Streams<'a>, limits: &Limits) -> Console<'a> {
        Console {
            output: streams.output,
            is_interactive: streams.is_interactive,
            unwritten: Vec::new(),
            high_surrogate: None,
            input: Input::Open(streams.input, limits.timeout.and_then(|timeout| Instant::now().checked_add(timeout))),
            decoder: encoding_rs::UTF_8.new_decoder_with_bom_removal(),
            unread: VecDeque::new(),
            last_decoded: LINE_END,
            longest_line: usize::try_from(limits.max_memory / 2).unwrap_or(usize::MAX).max(2 * CHUNK),
        }
    }

    /// Writes what is left, however the program ended, and gives the outcome of the whole run.
    pub fn finish(mut self, outcome: Result<(), Failure>) -> Result<(), Failure> {
        self.drop_high_surrogate();
        let flushed = self.flush();
        outcome.and(flushed)
    }

    /// Prints an integer in decimal.
    pub fn print_int(&mut self, value: i32) -> Result<(), Failure> {
        self.drop_high_surrogate();
        self.unwritten.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
        self.flush_if_due()
    }

    /// Prints UTF-16 units. A surrogate pair may span two calls, and half of one prints as `?`.
    pub fn print(&mut self, units: &[u16]) -> Result<(), Failure> {
        if self.high_surrogate.is_none() && units.iter().all(|&unit| unit < 0x80) {
            self.unwritten.extend(units.iter().map(|&unit| unit as u8));
        } else {
            units.iter().for_each(|&unit| self.encode(unit));
        }
        self.flush_if_due()
    }

    /// Reads a word, which must be an optional sign and digits that fit.
    pub fn read_int(&mut self) -> Result<i32, Failure> {
        let word = String::from_utf16_lossy(&self.read_word()?);
        word.parse().map_err(|_| Fault::standard(Code::NotANumber).with_details(&[word]).into())
    }

    /// Skips white space and reads up to the next. If the rest of that line is blank, it is consumed too.
    pub fn read_word(&mut self) -> Result<Vec<u16>, Failure> {
        let is_space = |unit: u16| matches!(unit, 9..=13 | 32);
        while is_space(self.peek(0)?) {
            self.unread.pop_front();
        }
        let length = self.count_while(|unit| !is_space(unit))?;
        let word = self.unread.drain(..length).collect();
        let blanks = self.count_while(is_space)?;
        if self.unread[blanks] == LINE_END {
            self.unread.drain(..=blanks);
        }
        Ok(word)
    }

    /// Reads one unit, with any line end as LF.
    pub fn read_char(&mut self) -> Result<u16, Failure> {
        let unit = self.peek(0)?;
        self.unread.pop_front();
        Ok(unit)
    }

    /// Reads the rest of the line, without its end.
    pub fn read_line(&mut self) -> Result<Vec<u16>, Failure> {
        let length = self.count_while(|_| true)?;
        let line = self.unread.drain(..length).collect();
        self.unread.pop_front();
        Ok(line)
    }

    /// How many of the next units of this line pass the test.
    fn count_while(&mut self, test: impl Fn(u16) -> bool) -> Result<usize, Failure> {
        let mut count = 0;
        while self.peek(count).map(|unit| unit != LINE_END && test(unit))? {
            count += 1;
        }
        Ok(count)
    }

    fn peek(&mut self, ahead: usize) -> Result<u16, Failure> {
        while self.unread.len() <= ahead {
            if ahead > self.longest_line {
                return Err(Fault::standard(Code::OutOfMemory).into());
            }
            self.decode_more()?;
        }
        Ok(self.unread[ahead])
    }

    fn decode_more(&mut self) -> Result<(), Failure> {
        self.flush()?;
        let bytes = self.input.next_chunk()?;
        let mut units = vec![0; bytes.len() + 4];
        let (_, _, length, _) = self.decoder.decode_to_utf16(&bytes, &mut units, bytes.is_empty());
        for &unit in &units[..length] {
            match (std::mem::replace(&mut self.last_decoded, unit), unit) {
                (0x0d, LINE_END) => {}
                (_, 0x0d) => self.unread.push_back(LINE_END),
                _ => self.unread.push_back(unit),
            }
        }
        if bytes.is_empty() && !matches!(self.last_decoded, 0x0d | LINE_END) {
            self.unread.push_back(LINE_END);
        }
        Ok(())
    }

    fn encode(&mut self, unit: u16) {
        let held = self.high_surrogate.take();
        let is_high = (0xd800..0xdc00).contains(&unit);
        self.high_surrogate = is_high.then_some(unit);
        for character in char::decode_utf16(held.into_iter().chain((!is_high).then_some(unit))) {
            self.unwritten.extend_from_slice(character.unwrap_or('?').encode_utf8(&mut [0; 4]).as_bytes());
        }
    }

    fn drop_high_surrogate(&mut self) {
        if self.high_surrogate.take().is_some() {
            self.unwritten.push(b'?');
        }
    }

    fn flush_if_due(&mut self) -> Result<(), Failure> {
        let is_due = self.unwritten.len() >= CHUNK || self.is_interactive && self.unwritten.contains(&b'\n');
        if is_due { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), Failure> {
        let written = self.output.write_all(&self.unwritten).and_then(|()| self.output.flush());
        self.unwritten.clear();
        written.map_err(|error| match error.kind() {
            ErrorKind::BrokenPipe => Failure::OutputClosed,
            _ => Failure::Environment(format!("cannot write the program's output: {error}")),
        })
    }
}

impl Input {
    /// The next bytes. The end of the input gives no bytes once, and a fault after that.
    fn next_chunk(&mut self) -> Result<Vec<u8>, Failure> {
        let Input::Open(mut reader, deadline) = std::mem::replace(self, Input::Ended) else {
            return Err(Fault::standard(Code::EndOfInput).into());
        };
        let read = move || {
            let mut bytes = vec![0; CHUNK];
            let mut attempts = std::iter::repeat_with(|| reader.read(&mut bytes));
            let length = attempts.find(|it| !matches!(it, Err(error) if error.kind() == ErrorKind::Interrupted));
            bytes.truncate(length.and_then(Result::ok).unwrap_or(0));
            (reader, bytes)
        };
        let (reader, bytes) = match deadline {
            None => read(),
            // A read cannot be interrupted portably, so another thread does the waiting.
            Some(deadline) => {
                let (sender, receiver) = mpsc::channel();
                std::thread::spawn(move || sender.send(read()).is_ok());
                let waited = receiver.recv_timeout(deadline.saturating_duration_since(Instant::now()));
                waited.map_err(|_| Fault::standard(Code::TimeLimit))?
            }
        };
        if !bytes.is_empty() {
            *self = Input::Open(reader, deadline);
        }
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_follows_words_and_lines() {
        let mut output = Vec::new();
        let input = "\u{feff} -1 \r\n+2 rest\rè".as_bytes();
        let mut console = Console::new(Streams::new(input, &mut output), &Limits::default());
        assert_eq!((console.read_int(), console.read_int()), (Ok(-1), Ok(2)));
        assert_eq!(String::from_utf16_lossy(&console.read_line().unwrap()), " rest");
        assert_eq!((console.read_char(), console.read_char()), (Ok(0xe8), Ok(LINE_END)));
        assert_eq!(console.read_char(), Err(Fault::standard(Code::EndOfInput).into()));
    }

    #[test]
    fn surrogates_pair_up_across_calls_or_print_as_question_marks() {
        let mut output = Vec::new();
        let mut console = Console::new(Streams::new(std::io::empty(), &mut output), &Limits::default());
        for unit in [0xd83d, 0xde00, 0xde00, 0xd83d, 0x41, 0xd83d, 0xd83d] {
            console.print(&[unit]).unwrap();
        }
        console.finish(Ok(())).unwrap();
        assert_eq!(String::from_utf8(output).unwrap(), "😀??A??");
    }
}
