mod combinations;
mod jobs;
mod levers;
mod measure;
mod reasons;
mod sizing;
mod times;
mod trace_fit;
