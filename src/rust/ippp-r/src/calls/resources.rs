//! What a job takes from its surroundings: R's generator, threads and memory.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::support::threads::Host;

use crate::r::{NA, Value, entry, system_memory};

#[extendr]
fn core_key() -> Robj {
    entry(|r| r.copy(&r.key_words()?))
}

#[extendr]
fn core_reload_generator() -> Robj {
    entry(|r| r.reload_generator().map(|()| Value::null()))
}

// What a large job may use: its `threads`, and the free and total `bytes` by the files under `root`.
#[extendr]
fn core_resources(root: Robj) -> Robj {
    entry(|r| {
        let memory = system_memory(r.argument(&root).text().unwrap_or_default());
        let bytes = memory.map_or([NA; 2], Into::into);
        r.list(&[("threads", r.copy(&[r.threads()? as f64])?), ("bytes", r.copy(&bytes)?)])
    })
}

extendr_module! {
    mod resources;
    fn core_key;
    fn core_reload_generator;
    fn core_resources;
}
