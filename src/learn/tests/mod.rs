mod captures;
mod causes;
mod habits;
mod jumbles;
mod limits;
mod parts;
mod predictions;
