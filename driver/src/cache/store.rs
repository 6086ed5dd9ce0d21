//! One cache folder, which any number of builds may use at once.
//!
//! | Path | Holds |
//! |---|---|
//! | `items/KEY` | An entry: a checksum, then a value |
//! | `items/HASH.EXTENSION` | A product, such as an object file, named by its content |
//! | `scratch/` | Work in progress, which reaches `items/` by rename |
//! | `lock` | Shared by builds; nothing is deleted without holding it alone |
//! | `growth` | A byte for each [`GROWTH_UNIT`] added since the last trim |

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::TempDir;

use super::Key;
use super::trim::{self, Limit};
use crate::error::{Error, Result};

/// The number is the version of the layout.
const FOLDER: &str = "store-1";

const GROWTH_UNIT: u64 = 4096;

/// An item's time of modification says when it was last used, to within this.
const USE_RESOLUTION: Duration = Duration::from_secs(600);

/// An open cache folder. Dropping it brings the folder back within its limit.
pub struct Store {
    root: PathBuf,
    limit: Limit,
    lock: File,
    /// The size of each item that this process has read or written.
    used: Mutex<FxHashMap<PathBuf, u64>>,
    retired: Mutex<Vec<PathBuf>>,
    added: AtomicU64,
}

impl Store {
    pub fn open(parent: &Path, limit: Limit) -> Result<Store> {
        let root = parent.join(FOLDER);
        let open = || {
            fs::create_dir_all(root.join("items"))?;
            fs::create_dir_all(root.join("scratch"))?;
            File::options().create(true).append(true).read(true).open(root.join("lock"))
        };
        let lock = open().map_err(Error::io("create", parent))?;
        // Where there are no locks, nobody can take this one alone either.
        lock.lock_shared().ok();
        let (used, retired, added) = Default::default();
        Ok(Store { root, limit, lock, used, retired, added })
    }

    /// Waits for the builds that use the store in `parent`, and runs `work` before any other starts.
    pub fn while_unused<T>(parent: &Path, work: impl FnOnce(&Path) -> T) -> T {
        let root = parent.join(FOLDER);
        let lock = File::options().write(true).open(root.join("lock"));
        lock.iter().for_each(|lock| drop(lock.lock()));
        work(&root)
    }

    pub fn get<T: DeserializeOwned>(&self, key: Key) -> Option<T> {
        self.get_with_bytes(key).map(|(value, _)| value)
    }

    pub fn get_with_bytes<T: DeserializeOwned>(&self, key: Key) -> Option<(T, Vec<u8>)> {
        let path = self.item(key.to_string());
        let file = fs::read(&path).ok()?;
        self.note_use(&path);
        decode_entry(key, &file).map(|(value, bytes)| (value, bytes.to_owned()))
    }

    pub fn put(&self, key: Key, value: &impl Serialize) {
        self.put_with_bytes(key, value, &[]);
    }

    /// An entry that cannot be written is only a miss for a later build.
    pub fn put_with_bytes(&self, key: Key, value: &impl Serialize, bytes: &[u8]) {
        let mut payload = postcard::to_stdvec(value).expect("entries are plain data");
        payload.extend_from_slice(bytes);
        let write = || -> io::Result<()> {
            let mut file = shareable_file_in(&self.root.join("scratch"))?;
            file.write_all(&checksum(key, &payload).0)?;
            file.write_all(&payload)?;
            self.place(&file.into_temp_path(), self.item(key.to_string()))
        };
        write().ok();
    }

    /// Moves a file from a scratch folder into the store.
    pub fn adopt(&self, file: &Path, extension: &str) -> Result<Key> {
        let hash = Key::of_file(file).map_err(Error::io("read", file))?;
        let path = self.product_path(hash, extension);
        self.place(file, path.clone()).map_err(Error::io("write", &path))?;
        Ok(hash)
    }

    pub fn product_path(&self, hash: Key, extension: &str) -> PathBuf {
        self.item(format!("{hash}.{extension}"))
    }

    /// Whether the product is there and undamaged.
    pub fn has_product(&self, hash: Key, extension: &str) -> bool {
        let path = self.product_path(hash, extension);
        self.note_use(&path);
        Key::of_file(&path).is_ok_and(|found| found == hash)
    }

    /// Puts an item last in the order of deletion.
    pub fn note_use(&self, path: &Path) {
        let Ok(metadata) = fs::metadata(path) else { return };
        if metadata.modified().is_ok_and(|it| it.elapsed().is_ok_and(|age| age > USE_RESOLUTION)) {
            File::open(path).and_then(|file| file.set_modified(SystemTime::now())).ok();
        }
        self.used.lock().unwrap().insert(path.to_owned(), metadata.len());
    }

    /// Says that a product has been superseded, so that it can go before the store is full.
    pub fn retire(&self, hash: Key, extension: &str) {
        self.retired.lock().unwrap().push(self.product_path(hash, extension));
    }

    pub fn scratch(&self) -> Result<TempDir> {
        let parent = self.root.join("scratch");
        TempDir::with_prefix_in("", &parent).map_err(Error::io("write", &parent))
    }

    fn item(&self, name: String) -> PathBuf {
        self.root.join("items").join(name)
    }

    fn place(&self, file: &Path, path: PathBuf) -> io::Result<()> {
        let size = fs::metadata(file)?.len();
        if fs::rename(file, &path).is_err() {
            // Damage may have left a folder in the way.
            fs::remove_dir_all(&path).ok();
            fs::rename(file, &path)?;
        }
        self.added.fetch_add(size.div_ceil(GROWTH_UNIT), Ordering::Relaxed);
        self.used.lock().unwrap().insert(path, size);
        Ok(())
    }

    fn collect_garbage(&mut self) -> io::Result<()> {
        let added = *self.added.get_mut();
        if added == 0 {
            return Ok(());
        }
        let mut growth =
            File::options().create(true).append(true).open(self.root.join("growth"))?;
        let counted = growth.write_all(&vec![b'.'; added as usize]).is_ok();
        self.lock.unlock()?;
        self.lock.try_lock()?;

        // Nobody else is at work, so whatever is in scratch was left by a killed build.
        for entry in fs::read_dir(self.root.join("scratch"))?.flatten() {
            fs::remove_dir_all(entry.path()).or_else(|_| fs::remove_file(entry.path())).ok();
        }
        let used = self.used.get_mut().unwrap();
        for path in self.retired.get_mut().unwrap().drain(..) {
            used.remove(&path);
            fs::remove_file(path).ok();
        }
        let limit = self.limit.bytes(used.values().sum());
        // Trimming to 7/8 after each 1/8 of growth keeps within the limit, at a small cost a byte.
        if !counted || growth.metadata()?.len() * GROWTH_UNIT > limit / 8 {
            trim::evict(&self.root.join("items"), limit - limit / 8, |path| {
                used.contains_key(path)
            })?;
            growth.set_len(0)?;
        }
        Ok(())
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        // What cannot be deleted now is left to the next build.
        self.collect_garbage().ok();
    }
}

/// Unlike an ordinary temporary file, it has the permissions that the umask asks for.
fn shareable_file_in(folder: &Path) -> io::Result<tempfile::NamedTempFile> {
    let permissions = std::os::unix::fs::PermissionsExt::from_mode(0o666);
    tempfile::Builder::new().permissions(permissions).tempfile_in(folder)
}

/// It covers the key, so that an entry under another's name is a miss too.
fn checksum(key: Key, payload: &[u8]) -> Key {
    Key::from(blake3::Hasher::new().update(&key.0).update(payload).finalize())
}

/// The value in an entry's file and the bytes after it, unless the file is damaged.
pub fn decode_entry<T: DeserializeOwned>(key: Key, file: &[u8]) -> Option<(T, &[u8])> {
    let (sum, payload) = file.split_first_chunk()?;
    (Key(*sum) == checksum(key, payload)).then(|| postcard::take_from_bytes(payload).ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    fn size_of_items(store_parent: &Path) -> u64 {
        let items = fs::read_dir(store_parent.join(FOLDER).join("items")).unwrap();
        items.map(|item| item.unwrap().metadata().unwrap().len()).sum()
    }

    #[test]
    fn every_truncation_and_every_changed_byte_is_a_miss() {
        let folder = TempDir::new().unwrap();
        let store = Store::open(folder.path(), Limit::FollowsUse).unwrap();
        let key = Key::of(&"key");
        store.put(key, &"value");
        let file = fs::read(store.item(key.to_string())).unwrap();
        assert_eq!(decode_entry(key, &file), Some(("value".to_owned(), &[][..])));
        assert_eq!(decode_entry::<String>(Key::of(&"another"), &file), None);
        for at in 0..file.len() {
            assert_eq!(decode_entry::<String>(key, &file[..at]), None);
            let mut changed = file.clone();
            changed[at] ^= 1;
            assert_eq!(decode_entry::<String>(key, &changed), None);
        }
    }

    #[test]
    fn stays_within_its_limit_and_keeps_what_is_in_use() {
        let folder = TempDir::new().unwrap();
        let limit = 400_000;
        for round in 0..60u32 {
            let store = Store::open(folder.path(), Limit::Bytes(limit)).unwrap();
            store.put_with_bytes(Key::of(&round), &(), &[0; 20_000]);
            assert!(store.get::<()>(Key::of(&0u32)).is_some());
            drop(store);
            assert!(size_of_items(folder.path()) <= limit);
        }
        assert!(size_of_items(folder.path()) > limit / 2);
    }

    #[test]
    fn deletes_nothing_under_another_build() {
        let folder = TempDir::new().unwrap();
        let open = || Store::open(folder.path(), Limit::Bytes(0)).unwrap();
        let first = open();
        first.put(Key::of(&1), &());
        let scratch = first.scratch().unwrap();
        open().put(Key::of(&2), &());
        assert!(scratch.path().exists());
        assert!(first.get::<()>(Key::of(&1)).is_some());
    }
}
