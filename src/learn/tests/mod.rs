mod habits;
mod parts;
mod predictions;
