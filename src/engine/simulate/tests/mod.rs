mod budgets;
mod miniatures;
mod traces;
