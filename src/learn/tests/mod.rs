mod habits;
mod predictions;
