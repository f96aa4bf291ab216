mod claims;
mod curve;
mod misses;
mod views;
