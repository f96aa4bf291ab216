mod claims;
mod conditions;
mod cross_check;
mod curve;
mod misses;
mod views;
