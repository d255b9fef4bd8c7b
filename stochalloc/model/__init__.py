"""What a project is: its network, activities, duration laws and formulas, and what can be wrong with them."""
