//! Hands the user's files to `import`. To cancel, the page ends the worker.

use std::io;
use std::sync::Arc;

use js_sys::futures::spawn_local;
use web_sys::Blob;

use super::file::File;
use super::messages::Reply;
use super::{STATE, reply};
use crate::import::{self, Imported, Importer, Options, Refusal, sample, sample_cache};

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

pub fn import(files: Vec<Blob>, names: Vec<String>, options: Options) {
    spawn_local(async move {
        let imported = if files.is_empty() {
            let log = sample_cache::Site::named(&names[0]).map_or_else(sample::log, sample_cache::Site::log);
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
