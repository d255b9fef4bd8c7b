"""Which activity matters: for the spread of the finish, and as something to find out before planning."""
