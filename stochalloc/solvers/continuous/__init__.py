"""Methods for continuous projects: least expected cost, goal attainment and the Pareto front."""
