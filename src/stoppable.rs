//! Inputs and outputs that a limit can interrupt, although reading a silent pipe blocks.

use std::{
    io::{self, Cursor, Read, Write},
    path::Path,
    sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender},
    thread,
    time::Duration,
};

use maxcert_common::{Control, open};

const CHUNK_BYTES: usize = 1 << 16;
const CHUNKS_AHEAD: usize = 16;
/// How long a silent input is waited for before each look at the limits.
const PATIENCE: Duration = Duration::from_millis(100);

pub fn stopped() -> io::Error {
    io::Error::other("a limit was reached")
}

/// A reader or a writer that fails once the control stops.
pub struct Obeying<T>(pub T, pub Control);

impl<R: Read> Read for Obeying<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.is_stopped() { Err(stopped()) } else { self.0.read(buffer) }
    }
}

impl<W: Write> Write for Obeying<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.is_stopped() { Err(stopped()) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The same for a file that may block: a thread does the opening and the reading.
pub struct Stoppable {
    chunks: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
    control: Control,
}

impl Stoppable {
    /// `None` if `control` stops before the file opens, as a named pipe may never do.
    pub fn open(path: &Path, control: &Control) -> io::Result<Option<Self>> {
        let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
        let path = path.to_owned();
        thread::Builder::new()
            .spawn(move || forward(&path, &sender).map_err(|error| sender.send(Err(error))))?;
        let input = Self { chunks, current: Cursor::default(), control: control.clone() };
        Ok(input.next_chunk()?.map(|_| input))
    }

    /// Empty at the start and at the end, and `None` if it was stopped.
    fn next_chunk(&self) -> io::Result<Option<Vec<u8>>> {
        loop {
            match self.chunks.recv_timeout(PATIENCE) {
                Ok(chunk) => return chunk.map(Some),
                Err(RecvTimeoutError::Disconnected) => return Ok(Some(Vec::new())),
                Err(RecvTimeoutError::Timeout) if self.control.is_stopped() => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

/// Sends an empty chunk once the file is open, and then its contents.
fn forward(path: &Path, sender: &SyncSender<io::Result<Vec<u8>>>) -> io::Result<()> {
    let (mut input, mut chunk) = (open(path)?, Vec::new());
    while sender.send(Ok(chunk)).is_ok() {
        chunk = Vec::with_capacity(CHUNK_BYTES);
        if input.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut chunk)? == 0 {
            break;
        }
    }
    Ok(())
}

impl Read for Stoppable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64 {
            let chunk = self.next_chunk()?.filter(|_| !self.control.is_stopped());
            self.current = Cursor::new(chunk.ok_or_else(stopped)?);
        }
        self.current.read(buffer)
    }
}
