//! Hands the user's files to `import`. To cancel, the page ends the worker.

use std::io;
use std::sync::Arc;

use js_sys::futures::spawn_local;
use web_sys::Blob;

use super::file::File;
use super::messages::{Order, Reply};
use super::{STATE, reply};
use crate::engine::Results;
use crate::engine::complete::complete;
use crate::import::sample_cache::Site;
use crate::import::{self, Imported, Importer, Journaling, Options, Refusal, sample};
use crate::scenario::{Now, Scenario, View};
use crate::view;

async fn read(files: &[Blob], names: &[String], options: &Options) -> Result<Imported, Refusal> {
    let mut importer = Importer::new(options);
    for (index, name) in names.iter().enumerate() {
        let file = File::open(files, index);
        let mut steps = importer.steps(name, Box::new(&file), files.len() > 1);
        loop {
            file.top_up().await;
            if let Some(result) = steps.take_one() {
                break result?;
            }
        }
    }
    importer.finish(names)
}

pub fn obey(order: Order, files: Vec<Blob>) {
    match order {
        Order::Rehearse => rehearse(),
        Order::Import { names, options } => import(files, names, options),
        Order::Pause | Order::Run { .. } => {}
    }
}

/// Diagnoses a short made-up log and drops the result. A browser compiles code only when it is first used, and again
/// once it is busy, so this spares the user's file that wait.
fn rehearse() {
    let log = Site { lines: 8000, size: 8 << 20, ..Site::SAMPLE }.log();
    let mut options = Options::with_memory(64 << 20);
    options.journaling = Journaling::Always;
    let Ok(Imported { data, trace, .. }) = import::read(log.as_bytes(), "", &options) else {
        return;
    };
    let mut scenario = Scenario::default();
    scenario.use_data(data);
    scenario.view = View::Misses;
    scenario.set_now(Some(Now::Auto));
    complete(&trace.map(Arc::new), &mut Results::default(), &mut |_| {}, |work| view::report(&scenario, work));
}

/// Imports files by their names, or the sample if there is none.
fn import(files: Vec<Blob>, names: Vec<String>, options: Options) {
    spawn_local(async move {
        let imported = if files.is_empty() {
            let log = Site::named(&names[0]).map_or_else(sample::log, Site::log);
            import::read(io::Cursor::new(log), &names[0], &options)
        } else {
            read(&files, &names, &options).await
        };
        reply(&Reply::Imported(imported.map(|Imported { data, reading, trace }| {
            STATE.with_borrow_mut(|state| state.env = trace.map(Arc::new));
            Box::new((data, reading))
        })));
    });
}
