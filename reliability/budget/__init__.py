"""From values and costs to the best set within a budget."""
