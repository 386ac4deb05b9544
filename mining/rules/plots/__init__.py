"""Pictures of association rules."""
