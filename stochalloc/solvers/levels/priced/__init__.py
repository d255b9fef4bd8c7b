"""Resource levels with a second limit, the budget, or with a cost as the objective."""
