//! A safe layer over R's C interface. It knows nothing of processes or arguments.

#![allow(improper_ctypes, reason = "R's objects are only ever passed by pointer")]

mod cache;
mod entry;
mod free_memory;
mod guard;
mod memory;
mod random;
mod session;
mod thread_bound;
mod value;

pub(crate) use entry::external;
pub use entry::{entry, external_entry};
pub use free_memory::system_memory;
pub use random::Law;
pub use session::Session;
pub use thread_bound::ThreadBound;
pub use value::{Data, NA, Value};
