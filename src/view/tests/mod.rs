mod conditions;
mod cross_check;
mod curve;
mod guess;
mod misses;
mod views;
