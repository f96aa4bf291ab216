// Loads the worker that its name says. The build's id in the query keeps a cache from serving an old one.
importScripts(`./${self.name}.js${location.search}`);
// Rethrown, because the page hears of a worker's errors but not of its rejected promises.
wasm_bindgen({ module_or_path: `./${self.name}_bg.wasm${location.search}` }).catch(reportError);
