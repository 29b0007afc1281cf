"""A study as people and programs see it: result sheets, diagrams, terminal tables, JSON."""
