mod captures;
mod causes;
mod habits;
mod limits;
mod parts;
mod predictions;
