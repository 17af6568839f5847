//! The work of a run that is not yet in its results file.
//!
//! An open HDF5 file does not survive a kill, and rewriting it often is quadratic. So finished work
//! is appended to `FILE.journal` in blocks of (length, CRC-32, entry). A kill can tear only the
//! last block, which the checksum then rejects.

mod block;
mod bytes;
mod entry;
mod lock;
mod pilot;
mod rows;

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::StoreError;
pub use entry::Entry;
use lock::Lock;
pub use pilot::{PilotPlane, PilotTrial};

const MAGIC: &[u8] = b"slipfield journal 4\n";
/// Each version reads the entries of those before it, so an older journal is carried on under the new line.
const EARLIER_MAGICS: [&[u8]; 3] =
    [b"slipfield journal 1\n", b"slipfield journal 2\n", b"slipfield journal 3\n"];
/// A kill loses nothing that was appended; this bounds what a power cut can lose.
const SYNC_PERIOD: Duration = Duration::from_secs(5);

fn journal_path(results: &Path) -> PathBuf {
    beside(results, ".journal")
}

fn beside(results: &Path, ending: &str) -> PathBuf {
    let mut path = results.as_os_str().to_owned();
    path.push(ending);
    path.into()
}

/// The journal of one results file, locked for writing.
pub struct Journal {
    file: File,
    results: PathBuf,
    length: u64,
    /// Whether this run has written the first line.
    is_begun: bool,
    synced_at: Instant,
    _lock: Lock,
}

impl Journal {
    /// Opens or creates the journal. A torn end is dropped at the first append.
    pub fn lock(results: &Path) -> Result<Self, StoreError> {
        let lock = Lock::take(results)?;
        let path = journal_path(results);
        let options = File::options().read(true).write(true).create(true).truncate(false).clone();
        let file = options.open(&path).map_err(|error| StoreError::unwritable(results, error))?;
        let length = match JournalReader::open(results) {
            Ok(None) => 0,
            Ok(Some(mut reader)) => {
                while reader.next_block().is_some() {}
                reader.offset
            }
            // Whoever reads it next is refused. Until then it counts as work, which can be cleared.
            Err(_) => u64::MAX,
        };
        Ok(Self {
            file,
            results: results.into(),
            length,
            is_begun: false,
            synced_at: Instant::now(),
            _lock: lock,
        })
    }

    /// Whether it holds no entry.
    pub fn is_empty(&self) -> bool {
        self.length <= MAGIC.len() as u64
    }

    /// Forgets every entry.
    pub fn clear(&mut self) -> Result<(), StoreError> {
        self.length = 0;
        self.is_begun = false;
        self.file.set_len(0).map_err(|error| StoreError::unwritable(&self.results, error))
    }

    /// Adds an entry, and gives its offset.
    pub fn append(&mut self, entry: &Entry) -> Result<u64, StoreError> {
        let offset = self.length.max(MAGIC.len() as u64);
        let payload = entry.encode();
        let block = [
            &(payload.len() as u32).to_le_bytes()[..],
            &crc32fast::hash(&payload).to_le_bytes(),
            &payload,
        ]
        .concat();
        self.write(&block)
            .map_err(|error| StoreError::unwritable(&journal_path(&self.results), error))?;
        Ok(offset)
    }

    /// Deletes the journal, once its work is in the results file.
    pub fn remove(self) -> Result<(), StoreError> {
        let path = journal_path(&self.results);
        drop(self.file);
        std::fs::remove_file(&path).map_err(|error| StoreError::unwritable(&path, error))
    }

    fn write(&mut self, block: &[u8]) -> std::io::Result<()> {
        if !self.is_begun {
            self.file.rewind()?;
            self.file.write_all(MAGIC)?;
            self.length = self.length.max(MAGIC.len() as u64);
            self.is_begun = true;
        }
        if self.file.seek(SeekFrom::End(0))? != self.length {
            self.file.set_len(self.length)?;
            self.file.seek(SeekFrom::End(0))?;
        }
        self.file.write_all(block)?;
        self.length += block.len() as u64;
        if self.synced_at.elapsed() > SYNC_PERIOD {
            self.file.sync_data()?;
            self.synced_at = Instant::now();
        }
        Ok(())
    }
}

/// Reads a journal's whole entries, even while a run appends to it.
pub struct JournalReader {
    file: BufReader<File>,
    offset: u64,
}

impl JournalReader {
    /// Opens the journal of a results file; none if it has no journal.
    pub fn open(results: &Path) -> Result<Option<Self>, StoreError> {
        let path = journal_path(results);
        let mut file = match File::open(&path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            opened => BufReader::new(opened.map_err(|error| StoreError::unreadable(&path, error))?),
        };
        let mut head = Vec::new();
        (&mut file)
            .take(MAGIC.len() as u64)
            .read_to_end(&mut head)
            .map_err(|error| StoreError::unreadable(&path, error))?;
        if !MAGIC.starts_with(&head) && !EARLIER_MAGICS.iter().any(|magic| magic.starts_with(&head))
        {
            return Err(StoreError::unreadable(
                &path,
                "it is damaged, or is not a journal of this version of slipfield",
            ));
        }
        Ok((head.len() == MAGIC.len()).then_some(Self { file, offset: MAGIC.len() as u64 }))
    }

    /// The next entry and its offset; none at the end or at a torn block.
    pub fn next_entry(&mut self) -> Option<(u64, Entry)> {
        Some((self.offset, Entry::decode(&self.next_block()?)?))
    }

    /// The entry at an offset that `next_entry` gave.
    pub fn entry_at(&mut self, offset: u64) -> Option<Entry> {
        self.offset = self.file.seek(SeekFrom::Start(offset)).ok()?;
        Entry::decode(&self.next_block()?)
    }

    fn next_block(&mut self) -> Option<Vec<u8>> {
        let mut head = [[0; 4]; 2];
        self.file.read_exact(head.as_flattened_mut()).ok()?;
        let [length, checksum] = head.map(u32::from_le_bytes);
        let mut payload = Vec::new();
        (&mut self.file).take(length.into()).read_to_end(&mut payload).ok()?;
        let whole =
            length > 0 && payload.len() == length as usize && crc32fast::hash(&payload) == checksum;
        whole.then(|| {
            self.offset += 8 + u64::from(length);
            payload
        })
    }
}
